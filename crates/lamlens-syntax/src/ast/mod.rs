//! A typed view of the tree. Any part of a node may be missing, so every accessor gives an
//! `Option`.

mod node;

pub use node::{Node, Token};

use crate::SyntaxKind::{
    self, AsKw, Bar, CaseKw, Colon, Comma, DirectiveName, ElseKw, Equals, IfKw, InKw, LParen,
    LetrecKw, MiddleDot, OfKw, RecKw, SubtypeOf, ThenKw, Times, TryKw, WithKw,
};

/// A node of a known kind.
pub trait AstNode<'t>: Copy {
    fn cast(node: Node<'t>) -> Option<Self>;
    fn syntax(self) -> Node<'t>;
}

macro_rules! nodes {
    ($($name:ident)*) => {$(
        #[derive(Clone, Copy, Debug)]
        pub struct $name<'t> { node: Node<'t> }

        impl<'t> AstNode<'t> for $name<'t> {
            fn cast(node: Node<'t>) -> Option<Self> { (node.kind() == SyntaxKind::$name).then_some(Self { node }) }
            fn syntax(self) -> Node<'t> { self.node }
        }
    )*};
}

macro_rules! choice {
    ($choice:ident: $($name:ident)*) => {
        nodes!($($name)*);

        #[derive(Clone, Copy, Debug)]
        pub enum $choice<'t> { $($name($name<'t>),)* }

        impl<'t> AstNode<'t> for $choice<'t> {
            fn cast(node: Node<'t>) -> Option<Self> {
                match node.kind() {
                    $(SyntaxKind::$name => Some(Self::$name($name { node })),)*
                    _ => None,
                }
            }
            fn syntax(self) -> Node<'t> { match self { $(Self::$name(variant) => variant.node,)* } }
        }
    };
}

/// Declares each node's parts, as `name: Type = how to find it`.
macro_rules! parts {
    ($($node:ident { $($part:ident: $ty:ident = $find:ident($($argument:expr)?),)* })*) => {$(
        impl<'t> $node<'t> {$(
            pub fn $part(self) -> Option<$ty<'t>> { $find(self.node $(, $argument)?) }
        )*}
    )*};
}

choice!(Item: TermItem Definition RecursiveDefinition TypeDefinition TypeDeclaration PackageDefinition
    FreeVariable Import Directive ByHand);
choice!(Term: Lambda Mu Let If Try Case Binary Extension Apply Deref Project Restrict Ascribe Variable Literal Hole Inert
    Paren Sequence Tuple List Record Variant TypeApply Pack Unpack Substitution);
choice!(Type: BinaryType CellType NamedType ParenType RecordType VariantType BinderType ApplyType);
choice!(Kind: StarKind ArrowKind ParenKind);
choice!(Parameter: Param TypeParam);
choice!(Pattern: NamePattern LiteralPattern PrefixPattern VariantPattern TuplePattern RecordPattern ListPattern
    ConsPattern ParenPattern);
choice!(Judgement: Typing Subtyping Kinding Reduction);
nodes!(Ident Binding Arm Field Inference Premises RuleName Context Assumption State StoreCell Link);

parts! {
    TermItem { term: Term = child(), }
    Binding {
        name: Ident = child(),
        pattern: Pattern = child(),
        colon: Token = token(Colon),
        annotation: Type = child(),
        equals: Token = token(Equals),
        term: Term = child(),
    }
    TypeDefinition { name: Ident = child(), equals: Token = token(Equals), ty: Type = child(), }
    TypeDeclaration { parameter: TypeParam = child(), }
    PackageDefinition { type_name: Ident = child(), name: Ident = second(), package: Term = child(), }
    FreeVariable {
        name: Ident = child(),
    }
    Import {
        path: Literal = child(),
    }
    Directive {
        name: Token = token(DirectiveName),
        term: Term = child(),
        ty: Type = after(DirectiveName),
        supertype: Type = after(SubtypeOf),
    }

    ByHand { name: Token = token(DirectiveName), inference: Inference = child(), }
    Inference { rule: RuleName = child(), premises: Premises = child(), }
    Typing { context: Context = child(), term: Term = child(), ty: Type = child(), }
    Subtyping { context: Context = child(), sub: Type = child(), sup: Type = after(SubtypeOf), }
    Kinding { context: Context = child(), ty: Type = child(), kind: Kind = child(), }
    Reduction { context: Context = child(), from: State = child(), to: State = second(), }
    Assumption { name: Ident = child(), }
    State { term: Term = child(), }
    StoreCell { name: Ident = child(), content: Term = child(), }
    Link { rule: RuleName = child(), }
    Substitution { name: Ident = child(), value: Term = child(), body: Term = after(SyntaxKind::RBracket), }

    Param { name: Ident = child(), pattern: Pattern = child(), colon: Token = token(Colon), annotation: Type = child(), }
    TypeParam { name: Ident = child(), sign: Token = token(SubtypeOf), bound: Type = child(), kind: Kind = child(), }
    Lambda { body: Term = child(), }
    Mu { param: Param = child(), body: Term = child(), }
    Let {
        binding: Binding = child(),
        with: Token = token(WithKw),
        handler: Term = after(WithKw),
        body: Term = after(InKw),
    }
    If { condition: Term = after(IfKw), then: Term = after(ThenKw), otherwise: Term = after(ElseKw), }
    Try { body: Term = after(TryKw), with: Token = token(WithKw), handler: Term = after(WithKw), }
    Case { scrutinee: Term = after(CaseKw), of: Token = token(OfKw), }
    Arm { pattern: Pattern = child(), body: Term = child(), }
    Binary { left: Term = first(), operator: Token = first_token(), right: Term = after_first_token(), }
    Extension {
        value: Term = after(LParen),
        name: Ident = child(),
        dot: Token = token(MiddleDot),
        environment: Term = after(MiddleDot),
    }
    Apply { function: Term = first(), argument: Term = second(), }
    Deref { cell: Term = child(), }
    Project { record: Term = child(), label: Ident = child(), }
    Restrict { record: Term = child(), label: Ident = child(), }
    Ascribe { term: Term = child(), ty: Type = child(), }
    Ident { token: Token = first_token(), }
    Variable { token: Token = first_token(), }
    Literal { token: Token = first_token(), }
    Hole { token: Token = first_token(), }
    Inert { ty: Type = child(), }
    Paren { inner: Term = child(), }
    Record { bar: Token = token(Bar), tail: Term = after(Bar), }
    Variant { field: Field = child(), }
    TypeApply { function: Term = first(), argument: Type = child(), }
    Pack { hidden: Type = after(Times), term: Term = after(Comma), ty: Type = after(AsKw), }
    Unpack {
        type_name: Ident = child(),
        name: Ident = after(Comma),
        package: Term = after(Equals),
        body: Term = after(InKw),
    }
    Field { label: Ident = child(), term: Term = child(), pattern: Pattern = child(), ty: Type = child(), }

    NamePattern { name: Ident = child(), }
    LiteralPattern { token: Token = first_token(), }
    PrefixPattern { prefix: Ident = child(), operand: Pattern = child(), }
    VariantPattern { label: Ident = child(), payload: Pattern = child(), }
    ConsPattern { head: Pattern = first(), tail: Pattern = after_first_token(), }
    ParenPattern { inner: Pattern = child(), }

    BinaryType { left: Type = first(), operator: Token = first_token(), right: Type = after_first_token(), }
    CellType { constructor: Token = first_token(), content: Type = child(), }
    NamedType { token: Token = first_token(), }
    ParenType { inner: Type = child(), }
    RecordType { bar: Token = token(Bar), tail: Type = after(Bar), }
    VariantType { bar: Token = token(Bar), tail: Type = after(Bar), }
    BinderType { body: Type = child(), }
    ApplyType { operator: Type = first(), argument: Type = second(), }
    ArrowKind { parameter: Kind = first(), result: Kind = after_first_token(), }
    ParenKind { inner: Kind = child(), }
}

/// The children of one type: a λ's parameters, a record's fields, a sequence's terms.
pub fn all<'t, N: AstNode<'t>>(parent: impl AstNode<'t>) -> impl Iterator<Item = N> {
    parent.syntax().children().filter_map(N::cast)
}

/// A node's first token of its own: its keyword, or its operator.
pub fn first_token(node: Node<'_>) -> Option<Token<'_>> {
    node.tokens().next()
}

impl BinderType<'_> {
    /// The kind of its `∀`, `∃`, `μ` or `λ`.
    pub fn sign(self) -> Option<SyntaxKind> {
        self.node
            .tokens()
            .map(Token::kind)
            .find(|kind| kind.is_keyword())
    }
}

impl<'t> Definition<'t> {
    /// A definition has the parts of a binding itself, and may lack the term.
    pub fn binding(self) -> Binding<'t> {
        Binding { node: self.node }
    }
}

impl Let<'_> {
    pub fn is_recursive(self) -> bool {
        self.node
            .tokens()
            .any(|token| matches!(token.kind(), LetrecKw | RecKw))
    }
}

fn child<'t, N: AstNode<'t>>(node: Node<'t>) -> Option<N> {
    node.children().find_map(N::cast)
}

fn token(node: Node<'_>, wanted: SyntaxKind) -> Option<Token<'_>> {
    node.tokens().find(|token| token.kind() == wanted)
}

fn first<'t, N: AstNode<'t>>(node: Node<'t>) -> Option<N> {
    N::cast(node.elements().next()?.into_node()?)
}

fn second<'t, N: AstNode<'t>>(node: Node<'t>) -> Option<N> {
    N::cast(node.children().nth(1)?)
}

fn after<'t, N: AstNode<'t>>(node: Node<'t>, sign: SyntaxKind) -> Option<N> {
    following(node, |token| token.kind() == sign)
}

fn after_first_token<'t, N: AstNode<'t>>(node: Node<'t>) -> Option<N> {
    following(node, |_| true)
}

/// The child that comes next after the first sign.
fn following<'t, N: AstNode<'t>>(
    node: Node<'t>,
    is_sign: impl Fn(&Token<'t>) -> bool,
) -> Option<N> {
    let mut elements = node.elements();
    elements.find(|element| element.as_token().is_some_and(&is_sign))?;
    N::cast(elements.next()?.into_node()?)
}

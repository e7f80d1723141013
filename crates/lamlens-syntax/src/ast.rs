//! A typed view of the tree. Any part of a node may be missing, so every accessor gives an `Option`.

use std::cell::Cell;
use std::iter::successors;

pub use rowan::ast::AstNode;

use crate::SyntaxKind::{
    self, Bar, CaseKw, Colon, DirectiveName, ElseKw, Equals, IfKw, InKw, LAngle, LParen, LetrecKw, MiddleDot, OfKw,
    RecKw, SubtypeOf, ThenKw, TryKw, WithKw,
};
use crate::kind::Lam;
use crate::{SyntaxNode, SyntaxToken};

macro_rules! nodes {
    ($($name:ident)*) => {$(
        #[derive(Clone, Debug)]
        pub struct $name { node: SyntaxNode }

        impl AstNode for $name {
            type Language = Lam;
            fn can_cast(kind: SyntaxKind) -> bool { kind == SyntaxKind::$name }
            fn cast(node: SyntaxNode) -> Option<Self> { Self::can_cast(node.kind()).then_some(Self { node }) }
            fn syntax(&self) -> &SyntaxNode { &self.node }
        }
    )*};
}

macro_rules! choice {
    ($choice:ident: $($name:ident)*) => {
        nodes!($($name)*);

        #[derive(Clone, Debug)]
        pub enum $choice { $($name($name),)* }

        impl AstNode for $choice {
            type Language = Lam;
            fn can_cast(kind: SyntaxKind) -> bool { matches!(kind, $(SyntaxKind::$name)|*) }
            fn cast(node: SyntaxNode) -> Option<Self> {
                match node.kind() {
                    $(SyntaxKind::$name => Some(Self::$name($name { node })),)*
                    _ => None,
                }
            }
            fn syntax(&self) -> &SyntaxNode { match self { $(Self::$name(it) => &it.node,)* } }
        }
    };
}

/// Declares each node's parts, as `name: Type = how to find it`.
macro_rules! parts {
    ($($node:ident { $($part:ident: $ty:ty = $find:ident($($argument:expr)?),)* })*) => {$(
        impl $node {$(
            pub fn $part(&self) -> Option<$ty> { $find(&self.node $(, $argument)?) }
        )*}
    )*};
}

choice!(Item: TermItem Definition TypeDefinition FreeVariable Import Directive);
choice!(Term: Lambda Mu Let If Try Case Binary Extension Apply Deref Project Restrict Ascribe Variable Literal Hole Inert
    Paren Sequence Tuple Record Variant);
choice!(Type: BinaryType CellType NamedType ParenType RecordType VariantType);
nodes!(Ident Param Arm Pattern Field);

parts! {
    TermItem { term: Term = child(), }
    Definition {
        name: Ident = child(),
        colon: SyntaxToken = token(Colon),
        annotation: Type = child(),
        equals: SyntaxToken = token(Equals),
        term: Term = child(),
    }
    TypeDefinition { name: Ident = child(), equals: SyntaxToken = token(Equals), ty: Type = child(), }
    FreeVariable {
        name: Ident = child(),
    }
    Import {
        path: Literal = child(),
    }
    Directive {
        name: SyntaxToken = token(DirectiveName),
        term: Term = child(),
        ty: Type = after(DirectiveName),
        supertype: Type = after(SubtypeOf),
    }

    Param { name: Ident = child(), colon: SyntaxToken = token(Colon), annotation: Type = child(), }
    Lambda { body: Term = child(), }
    Mu { param: Param = child(), body: Term = child(), }
    Let {
        name: Ident = child(),
        colon: SyntaxToken = token(Colon),
        annotation: Type = child(),
        bound: Term = after(Equals),
        with: SyntaxToken = token(WithKw),
        handler: Term = after(WithKw),
        body: Term = after(InKw),
    }
    If { condition: Term = after(IfKw), then: Term = after(ThenKw), otherwise: Term = after(ElseKw), }
    Try { body: Term = after(TryKw), with: SyntaxToken = token(WithKw), handler: Term = after(WithKw), }
    Case { scrutinee: Term = after(CaseKw), of: SyntaxToken = token(OfKw), }
    Arm { pattern: Pattern = child(), body: Term = child(), }
    Pattern { angle: SyntaxToken = token(LAngle), label: Ident = child(), binder: Ident = second(), }
    Binary { left: Term = first(), operator: SyntaxToken = first_token(), right: Term = after_first_token(), }
    Extension {
        value: Term = after(LParen),
        name: Ident = child(),
        dot: SyntaxToken = token(MiddleDot),
        environment: Term = after(MiddleDot),
    }
    Apply { function: Term = first(), argument: Term = second(), }
    Deref { cell: Term = child(), }
    Project { record: Term = child(), label: Ident = child(), }
    Restrict { record: Term = child(), label: Ident = child(), }
    Ascribe { term: Term = child(), ty: Type = child(), }
    Ident { token: SyntaxToken = first_token(), }
    Variable { token: SyntaxToken = first_token(), }
    Literal { token: SyntaxToken = first_token(), }
    Hole { token: SyntaxToken = first_token(), }
    Inert { ty: Type = child(), }
    Paren { inner: Term = child(), }
    Record { bar: SyntaxToken = token(Bar), tail: Term = after(Bar), }
    Variant { field: Field = child(), }
    Field { label: Ident = child(), term: Term = child(), ty: Type = child(), }

    BinaryType { left: Type = first(), operator: SyntaxToken = first_token(), right: Type = after_first_token(), }
    CellType { constructor: SyntaxToken = first_token(), content: Type = child(), }
    NamedType { token: SyntaxToken = first_token(), }
    ParenType { inner: Type = child(), }
    RecordType { bar: SyntaxToken = token(Bar), tail: Type = after(Bar), }
}

/// The children of one type: a λ's parameters, a record's fields, a sequence's terms.
pub fn all<N: AstNode<Language = Lam>>(parent: &impl AstNode<Language = Lam>) -> impl Iterator<Item = N> {
    successors(parent.syntax().first_child_by_kind(&N::can_cast), |node| node.next_sibling_by_kind(&N::can_cast))
        .filter_map(N::cast)
}

/// A node's first token of its own: its keyword, or its operator.
pub fn first_token(node: &SyntaxNode) -> Option<SyntaxToken> {
    node.first_child_or_token_by_kind(&|kind| kind.is_token() && !kind.is_trivia())?.into_token()
}

impl Let {
    pub fn is_recursive(&self) -> bool {
        token(&self.node, LetrecKw).is_some() || token(&self.node, RecKw).is_some()
    }
}

// These search by kind, which unlike rowan's `support` makes no cursor for the children that it passes.
fn child<N: AstNode<Language = Lam>>(node: &SyntaxNode) -> Option<N> {
    N::cast(node.first_child_by_kind(&N::can_cast)?)
}

fn token(node: &SyntaxNode, wanted: SyntaxKind) -> Option<SyntaxToken> {
    node.first_child_or_token_by_kind(&|kind| kind == wanted)?.into_token()
}

fn first<N: AstNode<Language = Lam>>(node: &SyntaxNode) -> Option<N> {
    N::cast(node.first_child_or_token()?.into_node()?)
}

fn second<N: AstNode<Language = Lam>>(node: &SyntaxNode) -> Option<N> {
    N::cast(node.first_child()?.next_sibling()?)
}

fn after<N: AstNode<Language = Lam>>(node: &SyntaxNode, sign: SyntaxKind) -> Option<N> {
    following(node, |kind| kind == sign)
}

fn after_first_token<N: AstNode<Language = Lam>>(node: &SyntaxNode) -> Option<N> {
    following(node, SyntaxKind::is_token)
}

/// The child that comes next after the first sign, trivia aside.
fn following<N: AstNode<Language = Lam>>(node: &SyntaxNode, is_sign: impl Fn(SyntaxKind) -> bool) -> Option<N> {
    let was_sign = Cell::new(false);
    N::cast(
        node.first_child_or_token_by_kind(&|kind| !kind.is_trivia() && was_sign.replace(is_sign(kind)))?.into_node()?,
    )
}

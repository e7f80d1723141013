//! The kinds of token and node, with every spelling of each token.

use logos::{Lexer, Logos};

use crate::scan::{Scanned, block_comment, brace, parenthesis, string};

macro_rules! syntax_kinds {
    ($($(#[$attribute:meta])* $kind:ident,)*) => {
        #[derive(Logos, Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[logos(subpattern rest = r"[[\p{L}\p{N}\p{M}_']--[λμµ𝜆𝛌𝝀𝝺𝞴𝜇𝛍𝝁𝝻𝞵]]")]
        #[repr(u16)]
        pub enum SyntaxKind { $($(#[$attribute])* $kind,)* }

        const KINDS: &[SyntaxKind] = &[$(SyntaxKind::$kind),*];
    };
}

syntax_kinds! {
    #[regex(r"[\s\u{FEFF}]+")] Whitespace,
    #[regex(r"//[^\r\n]*", allow_greedy = true)] LineComment,
    #[token("/*", |it| take(it, block_comment, SyntaxKind::BlockComment, SyntaxKind::UnclosedComment))]
    BlockComment,
    UnclosedComment,
    /// Another language's. It is one token so that its words cause no further errors.
    #[regex(r"--([^>;)\r\n][^\r\n]*)?", allow_greedy = true)]
    #[regex(r"#[ \t#!][^\r\n]*", allow_greedy = true)]
    ForeignComment,

    #[regex(r"[[\p{L}_]--[\p{Lu}λμµ𝜆𝛌𝝀𝝺𝞴𝜇𝛍𝝁𝝻𝞵]](?&rest)*")] LowerName,
    #[regex(r"\p{Lu}(?&rest)*")] UpperName,
    #[regex(r"'[a-zA-Z](?&rest)*")] QuotedName,
    #[regex(r"\?(?&rest)*")] HoleName,
    #[regex(r"#[a-zA-Z]*")] DirectiveName,
    #[regex(r"[0-9]+")] Numeral,
    #[regex(r"[0-9]+\.[0-9]+")] Decimal,
    #[token("\"", |it| take(it, string, SyntaxKind::Quoted, SyntaxKind::UnclosedQuote))]
    Quoted,
    UnclosedQuote,

    #[token("λ")] #[token("lambda")] #[token("\\")] LambdaSign,
    #[token("μ")] #[token("µ")] MuSign,
    #[token("∀")]
    ForAll,
    #[token("∃")]
    Exists,
    #[token("let")] LetKw,
    #[token("letrec")] LetrecKw,
    #[token("in")] InKw,
    #[token("with")] WithKw,
    #[token("if")] IfKw,
    #[token("then")] ThenKw,
    #[token("else")] ElseKw,
    #[token("try")] TryKw,
    #[token("case")] CaseKw,
    #[token("of")] OfKw,
    #[token("as")] AsKw,
    #[token("true")] TrueKw,
    #[token("false")] FalseKw,
    // Keywords only where the parser says so; elsewhere they are names.
    RecKw,
    AndKw,
    InertKw,
    ByKw,
    ImportKw,

    #[token("(", |it| take(it, parenthesis, SyntaxKind::ForeignComment, SyntaxKind::LParen))]
    // A blank's brackets are parentheses to all but `Token::is_blank`.
    #[token("⟦")] #[token("[|")]
    LParen,
    #[token(")")] #[token("⟧")] #[token("|]")] RParen,
    #[token("{", |it| take(it, brace, SyntaxKind::ForeignComment, SyntaxKind::LBrace))]
    LBrace,
    #[token("}")] RBrace,
    #[token("[")] LBracket,
    #[token("]")] RBracket,
    #[regex("[<\u{27E8}\u{2329}\u{3008}]")] LAngle,
    #[regex("[>\u{27E9}\u{232A}\u{3009}]")] RAngle,
    #[token(",")] Comma,
    #[token(";")] Semicolon,
    #[token(":")] Colon,
    #[token("::")]
    DoubleColon,
    #[token(".")] Dot,
    #[token("·")] MiddleDot,
    #[token("=")] Equals,
    #[token("==")] DoubleEquals,
    #[token("<=")] #[token("≤")] LessOrEqual,
    /// The parser also makes it of `>` and `=`, which may instead end a variant's type and begin a term.
    #[token("≥")] GreaterOrEqual,
    #[token("!=")] #[token("≠")] NotEquals,
    // Angles, where the parser finds that they compare.
    Less,
    Greater,
    #[token("&&")] DoubleAmpersand,
    #[token("||")] DoubleBar,
    #[token("++")] DoublePlus,
    #[token("<:")] SubtypeOf,
    #[token(":=")] ColonEquals,
    #[token("→")] #[token("->")] Arrow,
    #[token("⇒")] #[token("=>")] #[token("==>")] FatArrow,
    #[token("∘")] #[token("@")] Circle,
    #[token("/")] Slash,
    #[token("∖")] #[token("\\\\")] SetMinus,
    #[token("+")] Plus,
    #[token("-")] Minus,
    #[token("*")] #[token("×")] Times,
    #[token("!")] Bang,
    #[token("|")] Bar,
    // The signs of work by hand.
    #[token("⟶")] #[token("-->")] LongArrow,
    #[token("⟶*")] #[token("-->*")] StarredArrow,
    #[token("↦")] #[token("|->")] MapsTo,
    #[token("⊢")] #[token("|-")] Turnstile,
    #[token("…")] #[token("...")] Ellipsis,
    #[token("∅")] EmptySet,
    /// A name elsewhere.
    Gamma,
    /// A character that is no part of the language, or a terminal's colour code.
    #[regex(r"\x1B\[[0-9;]*m")]
    Stray,
    /// The rest of an item that the parser gave up on.
    Unread,
    /// What the parser sees at an item's `;` and beyond. Never in a tree.
    End,

    SourceFile,
    TermItem,
    Definition,
    RecursiveDefinition,
    TypeDefinition,
    TypeDeclaration,
    PackageDefinition,
    FreeVariable,
    Import,
    Directive,
    /// `#steps`, `#prove` or `#rule`
    ByHand,

    Ident,
    Param,
    TypeParam,
    Lambda,
    Mu,
    Let,
    Binding,
    If,
    Try,
    Case,
    Arm,
    Binary,
    Extension,
    Apply,
    Deref,
    Project,
    Restrict,
    Ascribe,
    Variable,
    Literal,
    Hole,
    Inert,
    Paren,
    Sequence,
    Tuple,
    List,
    Record,
    Variant,
    TypeApply,
    Pack,
    Unpack,
    Field,

    /// `[x ↦ v]t`
    Substitution,

    /// A judgement, its rule and its premises.
    Inference,
    Premises,
    RuleName,
    Typing,
    Subtyping,
    Kinding,
    Reduction,
    Context,
    /// `x:T` or `x:∀α. T`
    Assumption,
    /// A term and its store.
    State,
    StoreCell,
    Link,

    NamePattern,
    LiteralPattern,
    /// `succ p`, `inl p` or `inr p`
    PrefixPattern,
    VariantPattern,
    TuplePattern,
    RecordPattern,
    ListPattern,
    ConsPattern,
    ParenPattern,

    BinaryType,
    CellType,
    NamedType,
    ParenType,
    RecordType,
    VariantType,
    BinderType,
    ApplyType,
    StarKind,
    ArrowKind,
    ParenKind,

    /// Text that the parser passed over.
    Error,
}

/// Takes the rest of a token, which is of one kind if `scan` finds its end, and else of another.
fn take(
    lexer: &mut Lexer<SyntaxKind>,
    scan: impl Fn(&str) -> Scanned,
    closed: SyntaxKind,
    otherwise: SyntaxKind,
) -> SyntaxKind {
    let scanned = scan(lexer.remainder());
    let (Ok(length) | Err(length)) = scanned;
    lexer.bump(length);
    if scanned.is_ok() { closed } else { otherwise }
}

impl SyntaxKind {
    pub fn is_keyword(self) -> bool {
        (Self::LambdaSign..=Self::ImportKw).contains(&self)
    }

    /// Whether a term or a type can end with this token.
    pub fn ends_phrase(self) -> bool {
        use SyntaxKind::*;
        matches!(
            self,
            LowerName
                | UpperName
                | QuotedName
                | HoleName
                | Numeral
                | Decimal
                | Quoted
                | TrueKw
                | FalseKw
                | RParen
                | RBrace
                | RBracket
                | RAngle
        )
    }

    pub fn is_trivia(self) -> bool {
        matches!(
            self,
            Self::Whitespace | Self::LineComment | Self::BlockComment
        )
    }
}

impl From<SyntaxKind> for rowan::SyntaxKind {
    fn from(kind: SyntaxKind) -> Self {
        Self(kind as u16)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Lam {}

impl rowan::Language for Lam {
    type Kind = SyntaxKind;

    fn kind_from_raw(raw: rowan::SyntaxKind) -> SyntaxKind {
        KINDS[usize::from(raw.0)]
    }

    fn kind_to_raw(kind: SyntaxKind) -> rowan::SyntaxKind {
        kind.into()
    }
}

pub type SyntaxNode = rowan::SyntaxNode<Lam>;
pub type SyntaxElement = rowan::SyntaxElement<Lam>;
pub type SyntaxToken = rowan::SyntaxToken<Lam>;

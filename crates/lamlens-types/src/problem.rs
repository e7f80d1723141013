//! Type errors and warnings, as data. `lamlens-ide` puts them into words.

use lamlens_hir::{
    Ascription, Calculus, IdentId, ItemId, Kind, Name, PatternId, PatternTree, Site, Strategy,
    Switch, TermId,
};

use crate::solver::Fixed;
use crate::solver::subtype::Failure;
use crate::ty::{Field, Origin, Type};

macro_rules! codes {
    ($($code:ident = $text:literal,)*) => {
        /// The public name of a kind of diagnostic.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Code { $($code,)* }

        impl Code {
            pub const ALL: &[Code] = &[$(Code::$code),*];

            pub fn as_str(self) -> &'static str {
                match self { $(Code::$code => $text,)* }
            }
        }
    };
}

codes! {
    Syntax = "syntax",
    UnboundName = "unbound-name",
    UnboundType = "unbound-type",
    TypeMismatch = "type-mismatch",
    InfiniteType = "infinite-type",
    NotAFunction = "not-a-function",
    NotARecord = "not-a-record",
    NotAReference = "not-a-reference",
    NotAVariant = "not-a-variant",
    NotPolymorphic = "not-polymorphic",
    NotAPackage = "not-a-package",
    KindMismatch = "kind-mismatch",
    EscapingType = "escaping-type",
    NotContractive = "not-contractive",
    MissingAnnotation = "missing-annotation",
    MissingField = "missing-field",
    DuplicateLabel = "duplicate-label",
    DuplicateBinder = "duplicate-binder",
    MissingArm = "missing-arm",
    NotGeneralisable = "not-generalisable",
    Shadowing = "shadowing",
    Directive = "directive",
    Import = "import",
    WrongStep = "wrong-step",
    WrongRule = "wrong-rule",
    Unsupported = "unsupported",
    Limit = "limit",
    Hole = "hole",
    JoinTop = "join-top",
    UnreachableArm = "unreachable-arm",
    SequenceScope = "sequence-scope",
    UnusedBinding = "unused-binding",
    RecursiveAbbreviation = "recursive-abbreviation",
    MisspeltType = "misspelt-type",
    FreeVariable = "free-variable",
    RedeclaredType = "redeclared-type",
    Precedence = "precedence",
    InfixWord = "infix-word",
    HiddenDeclaration = "hidden-declaration",
    RepeatedAllocation = "repeated-allocation",
    Encoding = "encoding",
    Expectation = "expectation",
}

impl Code {
    pub fn is_warning(self) -> bool {
        matches!(
            self,
            Code::Hole
                | Code::JoinTop
                | Code::UnreachableArm
                | Code::SequenceScope
                | Code::UnusedBinding
                | Code::MisspeltType
                | Code::FreeVariable
                | Code::RedeclaredType
                | Code::Precedence
                | Code::InfixWord
                | Code::HiddenDeclaration
                | Code::RepeatedAllocation
                | Code::Encoding
                | Code::Expectation
                | Code::RecursiveAbbreviation
        )
    }
}

#[derive(Debug)]
pub struct Problem {
    pub site: Site,
    /// The term whose rule was being applied.
    pub owner: Option<TermId>,
    pub kind: ProblemKind,
}

impl Problem {
    pub fn is_error(&self) -> bool {
        !self.kind.code().is_warning()
    }
}

#[derive(Debug)]
pub enum ProblemKind {
    /// `nearby` has the locals and labels in scope; `environment` is the type on the right of the
    /// enclosing `∘`.
    UnboundName {
        name: Name,
        nearby: Vec<Name>,
        environment: Option<Type>,
    },
    /// A definition, or with `is_local` a `let`, uses its own name.
    SelfReference {
        binder: IdentId,
        is_local: bool,
    },
    HiddenByEnvironment {
        binder: IdentId,
        composition: TermId,
    },
    TypeAsTerm(Name),
    LowerCaseType(Name),
    VariableInAbbreviation(Name),
    /// What follows the `|` of a variant type is not a variable, or is one that ranges over records.
    BadVariantTail,
    /// The tail of a variant type also stands somewhere else.
    MisplacedTail(Name),
    /// A name that nothing defines, where it can't be a base type.
    UndefinedType {
        name: Name,
        is_applied: bool,
    },
    /// An abbreviation mentions its own name, which nothing above defines.
    RecursiveAbbreviation {
        is_applied: bool,
    },
    /// Without `wanted`, the type is applied to an argument, and is no operator.
    KindMismatch {
        ty: Type,
        kind: Kind,
        wanted: Option<Kind>,
    },
    NotContractive(Type),
    /// A type argument, or the type that a package hides, is not below this variable's bound.
    OutsideBound {
        variable: Name,
        failure: Box<Failure>,
    },
    /// The body of an unpacking has type `ty`, which mentions the variable of `binder`.
    EscapingType {
        binder: IdentId,
        ty: Type,
    },
    MissingTypeArguments(Box<MissingTypeArguments>),
    /// For a name or a pattern. The type is the one that inference finds.
    MissingAnnotation {
        binder: Site,
        ty: Type,
    },
    /// The construct's typing rule is switched off.
    SwitchedOff(Switch),
    /// Under `#total`, a declaration, or a setting that would undo it.
    NotTotal,
    /// `#compare` can't make or compare values of this type.
    NotFirstOrder(Type),
    /// The construct is about types, and the file has none.
    NeedsTypes,
    /// The construct or the item is not one of `#calculus lambda`.
    NotInPureCalculus,
    /// A setting asks for a calculus, and this other one is in force.
    OtherCalculus(Calculus),
    Mismatch(Box<Mismatch>),
    WrongShape {
        wanted: Shape,
        ty: Type,
        fixed: Option<Fixed>,
    },
    MissingField {
        label: Name,
        record: TermId,
        ty: Type,
        fixed: Option<Fixed>,
    },
    DuplicateLabel {
        first: IdentId,
    },
    /// A pattern, or a `letrec`, has a name twice.
    DuplicateBinder {
        first: IdentId,
    },
    /// The pattern can match no value of this type.
    PatternMismatch {
        pattern: PatternId,
        ty: Type,
    },
    /// A record pattern names a field that its type lacks.
    MissingPatternField {
        label: Name,
        ty: Type,
    },
    MissingArms(Box<MissingArms>),
    NotGeneralisable(Type, Monomorphic),
    Shadowing {
        label: Name,
        older: Origin,
    },
    UnknownDirective(Name),
    UnknownArgument {
        directive: Name,
    },
    /// A setting after this item, which is no setting, or is the `#strategy` already in force.
    LateSetting {
        after: ItemId,
        is_repeated: bool,
    },
    /// The item makes sense only with types, or with `is_untyped` false, only without.
    WrongCalculus {
        is_untyped: bool,
    },
    /// A cell or an exception is written here, or is inside an imported `definition`.
    NeedsCallByValue {
        strategy: Strategy,
        definition: Option<ItemId>,
    },
    NotPure(&'static str),
    OpenExceptionType,
    LateException(ExceptionConflict),
    Import(ImportFault),
    /// An `#exception` differs from the type that an import above brought.
    ImportedException {
        import: ItemId,
        theirs: Type,
    },
    Limit(Limit),
    Hole(Hole),
    TypeHole,
    JoinTop {
        earlier: TermId,
        earlier_type: Type,
        ty: Type,
    },
    /// The arms above take all its values. If one of them alone does, this is its pattern.
    CoveredArm {
        by: Option<PatternId>,
    },
    /// This part of its pattern is for a case that the type there lacks.
    ImpossibleArm {
        part: PatternId,
        ty: Type,
    },
    SequenceScope {
        binder: IdentId,
    },
    UnusedBinding(IdentId),
    /// A base type that nothing declares has nearly the name of this built-in type.
    MisspeltType(&'static str),
    /// Under `#calculus lambda`. It is shown only if a definition seems to have been meant.
    FreeVariable(Name),
    /// `S <: T` hides the abbreviation `S` that this item defines.
    RedeclaredType(ItemId),
    /// In `f n - 1`, this application was probably meant to take all of `n - 1`.
    Precedence {
        call: TermId,
        repeats_itself: bool,
    },
    /// `n mod 2` applies the parameter `n` to `mod`.
    InfixWord,
    /// The next item defines the name that this one declares. No check of one item finds that.
    HiddenDeclaration,
    /// This name of a `letrec` may make a cell, and is run again by this use.
    RepeatedAllocation(TermId),
}

#[derive(Debug)]
pub struct Mismatch {
    pub failure: Failure,
    pub role: Role,
    /// The term that has the whole type.
    pub whole: TermId,
    /// The smallest part of it at fault, and how many of the failure's steps lead there.
    pub part: TermId,
    pub depth: usize,
}

/// A `case`, or the pattern of a `let` or a parameter, misses some values.
#[derive(Debug)]
pub struct MissingArms {
    /// No arm takes a value that one of these matches.
    pub examples: Vec<PatternTree>,
    /// Between them, they match all that is missed.
    pub are_all: bool,
    /// If the whole is a variant, its cases that no arm is for.
    pub cases: Vec<Field>,
    /// The labels in patterns that their types lack.
    pub spare: Vec<IdentId>,
}

/// A term of a `∀` type is used as one of its instances would be.
#[derive(Debug)]
pub struct MissingTypeArguments {
    pub ty: Type,
    /// The type that it is used at. Without one, it is applied to a term.
    pub expected: Option<Type>,
    /// Each variable's name and bound, and the argument that would fit if one is found.
    pub arguments: Vec<(Name, Type, Option<Type>)>,
}

/// Why a definition is not generalised.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Monomorphic {
    Allocates,
    /// The hidden type could depend on the variables.
    Unpacks,
    WithoutInference,
}

/// Why a term must have a certain type.
#[derive(Clone, Copy, Debug)]
pub enum Role {
    Argument {
        function: TermId,
    },
    Operand {
        operation: TermId,
    },
    Condition,
    Discarded,
    Annotated(IdentId),
    Ascribed,
    /// The body of `f x : T = t`.
    Result(IdentId),
    /// A branch of a term whose type is known from outside.
    HandedDown,
    /// In `[…]`, or before `::`.
    Element,
    /// After `::`.
    Tail,
    /// The term inside a package.
    Packed,
    Stored {
        cell: TermId,
    },
    Handler,
    /// The body of a `μ` or `let rec`, or the function under `fix`.
    Recursive(Option<IdentId>),
    Scrutinee,
    /// What a `case` on a variant takes apart.
    Matched,
    /// A branch that has no join with those before it, with the switched-off rule that this is due to,
    /// if any.
    Branch(Option<Switch>),
    /// A later field of a record whose earlier field was already reported.
    Field(IdentId),
}

impl Role {
    pub(crate) fn of_ascription(form: Ascription) -> Role {
        match form {
            Ascription::Result(function) => Role::Result(function),
            Ascription::Bare | Ascription::Parenthesised => Role::Ascribed,
        }
    }
}

/// What a term was used as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Function,
    Record,
    Environment,
    Readable,
    Writable,
    Variant,
    /// A `∀` type.
    Polymorphic,
    /// An `∃` type.
    Package,
    /// A `μ` type.
    Recursive,
}

/// The item that already settled the type of exception payloads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ExceptionConflict {
    Declared(ItemId),
    Used(ItemId),
    /// It may be declared again, as the same type.
    Imported(ItemId),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ImportFault {
    /// With the reason.
    Unreadable(String),
    Cycle,
    /// Only one of the two files is `#untyped`: this one, or else the other.
    Calculus {
        is_untyped: bool,
    },
    /// Only one of the two has `#calculus lambda`: this one, or else the other.
    Purity {
        is_blackboard: bool,
    },
    /// Recursive types are iso-recursive in only one of the two files: this one, or else the other.
    Recursion {
        is_iso: bool,
    },
    Exceptions {
        ours: Type,
        theirs: Type,
    },
    /// The imported file does without this safeguard, and this one doesn't.
    Unsound(Switch),
    /// Only the imported file does without this, which loosens what is imposed on every file.
    Loosens(Switch),
    /// Only this file is `#total`.
    Partial,
    /// The file is imported, but one of its own imports fails.
    Inherited,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    TypeSize,
    TypeDepth,
    KindSize,
    Work,
    Number,
    /// Finding which values the patterns of a `case` miss.
    Patterns,
    Problems,
}

#[derive(Clone, Debug)]
pub struct Hole {
    pub wanted: Type,
    /// Innermost first.
    pub bindings: Vec<(Name, Type)>,
    pub has_more_bindings: bool,
}

impl ProblemKind {
    /// The whole types that it is about.
    pub fn types(&self) -> Vec<&Type> {
        match self {
            Self::UnboundName { environment, .. } => environment.iter().collect(),
            Self::Mismatch(mismatch) => {
                vec![&mismatch.failure.at(0).sub, &mismatch.failure.at(0).sup]
            }
            Self::WrongShape { ty, .. }
            | Self::MissingField { ty, .. }
            | Self::PatternMismatch { ty, .. }
            | Self::MissingPatternField { ty, .. }
            | Self::ImpossibleArm { ty, .. }
            | Self::KindMismatch { ty, .. }
            | Self::NotContractive(ty)
            | Self::NotFirstOrder(ty)
            | Self::EscapingType { ty, .. }
            | Self::MissingAnnotation { ty, .. }
            | Self::NotGeneralisable(ty, _) => vec![ty],
            Self::OutsideBound { failure, .. } => vec![&failure.at(0).sub, &failure.at(0).sup],
            Self::MissingTypeArguments(missing) => {
                [&missing.ty].into_iter().chain(&missing.expected).collect()
            }
            Self::Hole(hole) => hole
                .bindings
                .iter()
                .map(|(_, ty)| ty)
                .chain([&hole.wanted])
                .collect(),
            Self::JoinTop {
                earlier_type, ty, ..
            } => vec![earlier_type, ty],
            Self::ImportedException { theirs, .. } => vec![theirs],
            Self::Import(ImportFault::Exceptions { ours, theirs }) => vec![ours, theirs],
            _ => Vec::new(),
        }
    }

    pub fn code(&self) -> Code {
        use crate::solver::subtype::Reason;
        match self {
            Self::UnboundName { .. }
            | Self::SelfReference { .. }
            | Self::HiddenByEnvironment { .. } => Code::UnboundName,
            Self::TypeAsTerm(_) => Code::Syntax,
            Self::LowerCaseType(_) | Self::VariableInAbbreviation(_) => Code::UnboundType,
            Self::UndefinedType { .. } | Self::RecursiveAbbreviation { is_applied: true } => {
                Code::UnboundType
            }
            Self::RecursiveAbbreviation { is_applied: false } => Code::RecursiveAbbreviation,
            Self::KindMismatch { .. } | Self::BadVariantTail | Self::MisplacedTail(_) => {
                Code::KindMismatch
            }
            Self::NotContractive(_) => Code::NotContractive,
            Self::EscapingType { .. } => Code::EscapingType,
            Self::MissingAnnotation { .. } => Code::MissingAnnotation,
            Self::MissingTypeArguments(missing) if missing.expected.is_none() => Code::NotAFunction,
            Self::MissingTypeArguments(_) | Self::OutsideBound { .. } => Code::TypeMismatch,
            Self::NotTotal | Self::NotFirstOrder(_) => Code::Unsupported,
            Self::SwitchedOff(_) | Self::NeedsTypes | Self::NotInPureCalculus => Code::Unsupported,
            Self::OtherCalculus(_) => Code::Directive,
            Self::Mismatch(mismatch)
                if matches!(mismatch.failure.reason, Reason::Infinite { .. }) =>
            {
                Code::InfiniteType
            }
            Self::Mismatch(mismatch)
                if matches!(mismatch.failure.reason, Reason::Escapes { .. }) =>
            {
                Code::EscapingType
            }
            Self::Mismatch(_) | Self::PatternMismatch { .. } => Code::TypeMismatch,
            Self::WrongShape { wanted, .. } => match wanted {
                Shape::Function => Code::NotAFunction,
                Shape::Record | Shape::Environment => Code::NotARecord,
                Shape::Readable | Shape::Writable => Code::NotAReference,
                Shape::Variant => Code::NotAVariant,
                Shape::Polymorphic => Code::NotPolymorphic,
                Shape::Package => Code::NotAPackage,
                Shape::Recursive => Code::TypeMismatch,
            },
            Self::MissingField { .. } | Self::MissingPatternField { .. } => Code::MissingField,
            Self::DuplicateBinder { .. } => Code::DuplicateBinder,
            Self::DuplicateLabel { .. } => Code::DuplicateLabel,
            Self::MissingArms(_) => Code::MissingArm,
            Self::NotGeneralisable(..) => Code::NotGeneralisable,
            Self::UnknownDirective(_) | Self::OpenExceptionType | Self::LateException(_) => {
                Code::Directive
            }
            Self::UnknownArgument { .. }
            | Self::LateSetting { .. }
            | Self::WrongCalculus { .. } => Code::Directive,
            Self::Import(_) | Self::ImportedException { .. } => Code::Import,
            Self::NeedsCallByValue { .. } | Self::NotPure(_) => Code::Unsupported,
            Self::Shadowing { .. } => Code::Shadowing,
            Self::Limit(_) => Code::Limit,
            Self::Hole(_) | Self::TypeHole => Code::Hole,
            Self::JoinTop { .. } => Code::JoinTop,
            Self::CoveredArm { .. } | Self::ImpossibleArm { .. } => Code::UnreachableArm,
            Self::SequenceScope { .. } => Code::SequenceScope,
            Self::UnusedBinding(_) => Code::UnusedBinding,
            Self::FreeVariable(_) => Code::FreeVariable,
            Self::MisspeltType(_) => Code::MisspeltType,
            Self::RedeclaredType(_) => Code::RedeclaredType,
            Self::InfixWord => Code::InfixWord,
            Self::HiddenDeclaration => Code::HiddenDeclaration,
            Self::RepeatedAllocation(_) => Code::RepeatedAllocation,
            Self::Precedence { .. } => Code::Precedence,
        }
    }
}

//! Elaborated terms. They keep what checking decided: what each name means, the kind of each
//! `with`, and on request each cell's type.
//!
//! These are what is evaluated and reduced, and values are read back into them to be printed.

use std::cell::Cell;
use std::mem;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use lamlens_hir::{Builtin, CONS, ItemId, Literal, NIL, Name, Operator, PatternTree, Spelling};
use lamlens_syntax::{drop_deep, with_stack};
use lamlens_types::ty::{Abstract, AbstractId, Origin, Type, TypeKind, VariableId};
use smallvec::{SmallVec, smallvec};

use crate::suspects::Suspects;

#[derive(Clone)]
pub struct Expr(Arc<Node>);

struct Node {
    kind: ExprKind,
    typing: Option<Arc<Typing>>,
    suspects: Suspects,
    /// Only a variant has another than the default. Evaluation never looks at it.
    spelling: Spelling,
    is_value: bool,
    has_cell_types: bool,
    has_abstract_types: bool,
    is_sealed: AtomicBool,
}

/// The types that the checker gave a term and its parts. A term keeps them while its parts are
/// replaced, so they tell what was substituted into a value, and at which type. Evaluation never
/// looks at them.
pub struct Typing {
    pub ty: Type,
    /// The type of the parameter of a λ or a `μ`, or the type variable that the term binds.
    pub binder: Option<Type>,
    pub parts: Vec<Option<Arc<Typing>>>,
}

impl Drop for Typing {
    fn drop(&mut self) {
        drop_deep(mem::take(&mut self.parts));
    }
}

thread_local! {
    static BYTES_MADE: Cell<isize> = const { Cell::new(0) };
}

/// About the memory of the terms that this thread has made, less those that it has dropped.
pub fn bytes_made() -> isize {
    BYTES_MADE.get()
}

/// Identifies a binder within its item.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LocalId(pub u32);

impl LocalId {
    /// For a parameter that evaluation adds, and that nothing mentions.
    const UNUSED: LocalId = LocalId((1 << 30) - 1);

    /// The machine keeps a type variable as it does any local.
    pub fn of_type(variable: AbstractId) -> LocalId {
        LocalId(1 << 30 | variable.serial())
    }
}

/// `fold [T]` or `unfold [T]`.
#[derive(Clone)]
pub struct Coercion {
    pub ty: Type,
    /// With iso-recursive types a `fold` stays on its value. Otherwise neither does anything.
    pub is_iso: bool,
}

#[derive(Clone)]
pub struct Binding {
    pub id: LocalId,
    pub name: Name,
    pub annotation: Option<Type>,
    /// The variables that an [`ExprKind::Instance`] of this name replaces.
    pub quantified: Box<[VariableId]>,
}

#[derive(Clone)]
pub enum ExprKind {
    Local(LocalId),
    /// A name that is a label of the enclosing environment.
    Label(Expr, Name),
    /// Without types: the environment's label if it has one when run, and otherwise the other
    /// meaning.
    Search {
        environment: Expr,
        name: Name,
        otherwise: Option<Expr>,
    },
    /// If the item is a `letrec` of several names, its value is a record, and this is a field of that.
    Global(ItemId, Name),
    /// A name that is only a name: a free variable of `#calculus lambda`, a variable in weak
    /// reduction, or where checking found no meaning.
    Plain(Name),
    Builtin(Builtin),
    /// `ref`, with the type that its cells hold.
    Allocator(Type),
    /// A polymorphic name that may allocate, with the types of this use.
    Instance(Expr, Arc<[Type]>),
    /// What `id` holds: the locals, innermost first, and then the enclosing environment.
    Identity(Vec<(Name, Expr)>, Option<Expr>),
    /// `term ∘ environment`, where `term` knows the environment as the local `id`.
    Compose {
        id: LocalId,
        term: Expr,
        environment: Expr,
    },
    Literal(Literal),
    /// A cell of the store, counted from 0.
    Location(usize),
    /// An argument that call by need shares, counted from 0.
    Shared(usize),
    Hole(Name),
    Inert(Type),
    Lambda(Box<Binding>, Expr),
    /// `λ(p:T). t`
    PatternLambda(Option<Type>, Box<Arm>),
    Mu(Box<Binding>, Expr),
    Apply(Expr, Expr),
    Let {
        binding: Box<Binding>,
        bound: Expr,
        handler: Option<Handler>,
        body: Expr,
    },
    /// `let p = t in u`
    PatternLet(Expr, Box<Arm>),
    /// `letrec f = a and g = b in body`, where all the parts see all the bindings.
    LetRec {
        bindings: Vec<Binding>,
        terms: Vec<Expr>,
        body: Expr,
    },
    If(Expr, Expr, Expr),
    Try(Expr, Handler),
    Case(Expr, Vec<Arm>),
    Operator(Operator, Expr, Expr),
    Deref(Expr),
    Assign(Expr, Expr),
    Sequence(Vec<Expr>),
    /// In a value, a label may repeat.
    Record {
        fields: Vec<(Name, Expr)>,
        tail: Option<Expr>,
        is_extension: bool,
    },
    Project(Expr, Name),
    Restrict(Expr, Name),
    /// Lists are made of these too: see [`Expr::cons`].
    Variant(Name, Expr),
    Ascribe(Expr, Type),
    TypeLambda(Arc<Abstract>, Expr),
    TypeApply(Expr, Type),
    /// `{*hidden, term} as ty`
    Pack {
        hidden: Type,
        term: Expr,
        ty: Type,
    },
    /// `let {X, x} = package in body`
    Unpack {
        variable: Arc<Abstract>,
        binding: Box<Binding>,
        package: Expr,
        body: Expr,
    },
    Fold(Coercion),
    Unfold(Coercion),
    /// A type argument, as the machine passes it.
    Type(Type),
    /// The printer says where this part is.
    Marked(Expr),
    /// A part that is too large to show, or didn't parse.
    Elided,
}

#[derive(Clone)]
pub struct Handler {
    pub expr: Expr,
    /// A function gets the payload of `raise`, and lets `error` pass. Otherwise it is a fallback
    /// value for both.
    pub is_function: bool,
}

#[derive(Clone)]
pub struct Arm {
    pub pattern: Arc<PatternTree>,
    /// One for each variable of the pattern.
    pub bindings: Vec<Binding>,
    pub body: Expr,
}

/// The subterms of `$kind` in the order that they are written, shared or mutable as `$kind` is.
macro_rules! parts {
    ($kind:expr, $($mutable:tt)?) => {
        match $kind {
            ExprKind::Local(_)
            | ExprKind::Global(..)
            | ExprKind::Plain(_)
            | ExprKind::Builtin(_)
            | ExprKind::Allocator(_)
            | ExprKind::Literal(_)
            | ExprKind::Location(_)
            | ExprKind::Shared(_)
            | ExprKind::Hole(_)
            | ExprKind::Inert(_)
            | ExprKind::Fold(_)
            | ExprKind::Unfold(_)
            | ExprKind::Type(_)
            | ExprKind::Elided => smallvec![],
            ExprKind::Label(a, _)
            | ExprKind::Instance(a, _)
            | ExprKind::Lambda(_, a)
            | ExprKind::Mu(_, a)
            | ExprKind::Deref(a)
            | ExprKind::Project(a, _)
            | ExprKind::Restrict(a, _)
            | ExprKind::Variant(_, a)
            | ExprKind::Ascribe(a, _)
            | ExprKind::TypeLambda(_, a)
            | ExprKind::TypeApply(a, _)
            | ExprKind::Pack { term: a, .. }
            | ExprKind::Marked(a) => smallvec![a],
            ExprKind::Compose {
                term: a,
                environment: b,
                ..
            }
            | ExprKind::Apply(a, b)
            | ExprKind::Operator(_, a, b)
            | ExprKind::Try(a, Handler { expr: b, .. })
            | ExprKind::Assign(a, b)
            | ExprKind::Unpack {
                package: a,
                body: b,
                ..
            }
            | ExprKind::Let {
                bound: a,
                handler: None,
                body: b,
                ..
            } => smallvec![a, b],
            ExprKind::If(a, b, c)
            | ExprKind::Let {
                bound: a,
                handler: Some(Handler { expr: b, .. }),
                body: c,
                ..
            } => {
                smallvec![a, b, c]
            }
            ExprKind::Search {
                environment,
                otherwise,
                ..
            } => [environment].into_iter().chain(otherwise).collect(),
            ExprKind::Case(scrutinee, arms) => [scrutinee]
                .into_iter()
                .chain(arms.into_iter().map(|Arm { body, .. }| body))
                .collect(),
            ExprKind::PatternLambda(_, arm) => smallvec![&$($mutable)? arm.body],
            ExprKind::PatternLet(bound, arm) => smallvec![bound, &$($mutable)? arm.body],
            ExprKind::LetRec { terms, body, .. } => terms.into_iter().chain([body]).collect(),
            ExprKind::Sequence(parts) => parts.into_iter().collect(),
            ExprKind::Identity(fields, tail) | ExprKind::Record { fields, tail, .. } => fields
                .into_iter()
                .map(|(_, expr)| expr)
                .chain(tail)
                .collect(),
        }
    };
}

/// The bindings that the part of `$kind` at `$index` is under, shared or mutable as `$kind` is.
macro_rules! bindings_over {
    ($kind:expr, $index:expr, $slice:ident, $($mutable:tt)?) => {
        match ($kind, $index) {
            (ExprKind::Lambda(binding, _) | ExprKind::Mu(binding, _), _)
            | (ExprKind::Unpack { binding, .. }, 1)
            | (ExprKind::Let { binding, handler: None, .. }, 1)
            | (ExprKind::Let { binding, .. }, 2) => std::slice::$slice(&$($mutable)? **binding),
            (ExprKind::PatternLambda(_, arm), _) | (ExprKind::PatternLet(_, arm), 1) => {
                &$($mutable)? arm.bindings[..]
            }
            (ExprKind::Case(_, arms), 1..) => &$($mutable)? arms[$index - 1].bindings[..],
            (ExprKind::LetRec { bindings, .. }, _) => &$($mutable)? bindings[..],
            _ => Default::default(),
        }
    };
}

impl Binding {
    pub fn untyped(id: LocalId, name: Name) -> Box<Binding> {
        Box::new(Binding {
            id,
            name,
            annotation: None,
            quantified: Box::default(),
        })
    }
}

impl ExprKind {
    /// `{fields | tail}`
    pub fn record(fields: Vec<(Name, Expr)>, tail: Option<Expr>) -> ExprKind {
        ExprKind::Record {
            fields,
            tail,
            is_extension: false,
        }
    }

    pub fn pair(first: Expr, second: Expr) -> ExprKind {
        ExprKind::record(vec![("1".into(), first), ("2".into(), second)], None)
    }

    /// What follows the `with` of a `try` or a `let`.
    pub fn handler(&self) -> Option<&Handler> {
        match self {
            ExprKind::Try(_, handler) => Some(handler),
            ExprKind::Let { handler, .. } => handler.as_ref(),
            _ => None,
        }
    }

    pub fn parts(&self) -> SmallVec<[&Expr; 3]> {
        parts!(self,)
    }

    pub fn parts_mut(&mut self) -> SmallVec<[&mut Expr; 3]> {
        parts!(self, mut)
    }

    /// The types that are written in this term itself.
    pub fn types(&self) -> SmallVec<[&Type; 2]> {
        match self {
            ExprKind::Lambda(binding, _)
            | ExprKind::Mu(binding, _)
            | ExprKind::Let { binding, .. } => binding.annotation.iter().collect(),
            ExprKind::PatternLambda(annotation, _) => annotation.iter().collect(),
            ExprKind::LetRec { bindings, .. } => (bindings.iter())
                .filter_map(|binding| binding.annotation.as_ref())
                .collect(),
            ExprKind::Allocator(ty)
            | ExprKind::Inert(ty)
            | ExprKind::Ascribe(_, ty)
            | ExprKind::TypeApply(_, ty)
            | ExprKind::Fold(Coercion { ty, .. })
            | ExprKind::Unfold(Coercion { ty, .. })
            | ExprKind::Type(ty) => smallvec![ty],
            ExprKind::Instance(_, types) => types.iter().collect(),
            ExprKind::TypeLambda(variable, _) => smallvec![&variable.bound],
            ExprKind::Pack { hidden, ty, .. } => smallvec![hidden, ty],
            _ => smallvec![],
        }
    }

    /// The variables in those that a term binds, as `λX. t` does.
    pub fn type_variables(&self) -> impl Iterator<Item = AbstractId> {
        self.types().into_iter().flat_map(Type::local_abstracts)
    }

    /// Replaces each of [`types`](Self::types).
    pub fn change_types(&mut self, mut change: impl FnMut(&Type) -> Type) {
        match self {
            ExprKind::Lambda(binding, _)
            | ExprKind::Mu(binding, _)
            | ExprKind::Let { binding, .. } => {
                binding.annotation = binding.annotation.as_ref().map(change);
            }
            ExprKind::PatternLambda(annotation, _) => *annotation = annotation.as_ref().map(change),
            ExprKind::LetRec { bindings, .. } => {
                for binding in bindings {
                    binding.annotation = binding.annotation.as_ref().map(&mut change);
                }
            }
            ExprKind::Allocator(ty)
            | ExprKind::Inert(ty)
            | ExprKind::Ascribe(_, ty)
            | ExprKind::TypeApply(_, ty)
            | ExprKind::Fold(Coercion { ty, .. })
            | ExprKind::Unfold(Coercion { ty, .. })
            | ExprKind::Type(ty) => *ty = change(ty),
            ExprKind::Instance(_, types) => *types = types.iter().map(change).collect(),
            ExprKind::TypeLambda(variable, _) => {
                *variable = variable.with_bound(change(&variable.bound))
            }
            ExprKind::Pack { hidden, ty, .. } => (*hidden, *ty) = (change(hidden), change(ty)),
            _ => {}
        }
    }

    /// The type variable that the part at `index` has, and the term itself hasn't.
    pub fn type_binder_over(&self, index: usize) -> Option<&Arc<Abstract>> {
        match (self, index) {
            (ExprKind::TypeLambda(variable, _), 0) | (ExprKind::Unpack { variable, .. }, 1) => {
                Some(variable)
            }
            _ => None,
        }
    }

    /// Whether the part at `index` is under the same binders as the part before it. A `letrec` has as
    /// many binders as parts, so going through them for each would be quadratic.
    pub fn keeps_binders_at(&self, index: usize) -> bool {
        index > 0 && matches!(self, ExprKind::LetRec { .. })
    }

    /// The locals that the part at `index` has, and the term itself hasn't.
    pub fn binders_over(&self, index: usize) -> impl Iterator<Item = LocalId> {
        let environment = match *self {
            ExprKind::Compose { id, .. } if index == 0 => Some(id),
            _ => None,
        };
        let named = self.bindings_over(index).iter();
        named.map(|binding| binding.id).chain(environment)
    }

    /// Those of [`binders_over`](Self::binders_over) that have names.
    pub fn bindings_over(&self, index: usize) -> &[Binding] {
        bindings_over!(self, index, from_ref,)
    }

    pub fn bindings_over_mut(&mut self, index: usize) -> &mut [Binding] {
        bindings_over!(self, index, from_mut, mut)
    }

    fn bytes(&self) -> isize {
        let listed = match self {
            ExprKind::Identity(fields, _) | ExprKind::Record { fields, .. } => {
                size_of_val(&fields[..])
            }
            ExprKind::Case(_, arms) => arms.iter().map(Arm::bytes).sum(),
            ExprKind::PatternLambda(_, arm) | ExprKind::PatternLet(_, arm) => arm.bytes(),
            ExprKind::LetRec { bindings, .. } => size_of_val(&bindings[..]),
            ExprKind::Sequence(parts) => size_of_val(&parts[..]),
            ExprKind::Lambda(..) | ExprKind::Mu(..) | ExprKind::Let { .. } => size_of::<Binding>(),
            ExprKind::Literal(literal) => literal.heap_bytes(),
            _ => 0,
        };
        (2 * size_of::<usize>() + size_of::<Node>() + listed) as isize
    }
}

impl Arm {
    fn bytes(&self) -> usize {
        size_of::<Arm>() + size_of_val(&self.bindings[..])
    }
}

impl From<ExprKind> for Expr {
    fn from(kind: ExprKind) -> Expr {
        Expr::new(kind, None, Suspects::default())
    }
}

impl Expr {
    fn new(kind: ExprKind, typing: Option<Arc<Typing>>, suspects: Suspects) -> Expr {
        let is_value = match &kind {
            ExprKind::Builtin(builtin) => *builtin != Builtin::Error,
            ExprKind::Lambda(..)
            | ExprKind::PatternLambda(..)
            | ExprKind::Plain(_)
            | ExprKind::Literal(_)
            | ExprKind::Location(_)
            | ExprKind::TypeLambda(..)
            | ExprKind::Fold(_)
            | ExprKind::Unfold(_)
            | ExprKind::Allocator(_) => true,
            ExprKind::Record { fields, tail, .. } => {
                tail.is_none() && fields.iter().all(|(_, field)| field.is_value())
            }
            ExprKind::Variant(_, payload) | ExprKind::Pack { term: payload, .. } => {
                payload.is_value()
            }
            ExprKind::Apply(function, argument) => {
                matches!(
                    function.kind(),
                    ExprKind::Builtin(
                        Builtin::Inl
                            | Builtin::Inr
                            | Builtin::TimesFloat
                            | Builtin::Div
                            | Builtin::Mod
                    ) | ExprKind::Fold(Coercion { is_iso: true, .. })
                ) && argument.is_value()
            }
            _ => false,
        };
        let mut has_cell_types = match &kind {
            ExprKind::Allocator(_) | ExprKind::Instance(..) => true,
            ExprKind::TypeApply(_, ty) | ExprKind::Pack { hidden: ty, .. } => ty.has_variables(),
            _ => false,
        };
        let mut has_abstract_types = kind.types().iter().any(|ty| ty.newest_local() > 0);
        for part in kind.parts() {
            has_cell_types |= part.has_cell_types();
            has_abstract_types |= part.has_abstract_types();
        }
        BYTES_MADE.set(bytes_made() + kind.bytes());
        Expr(Arc::new(Node {
            kind,
            typing,
            suspects,
            spelling: Spelling::default(),
            is_value,
            has_cell_types,
            has_abstract_types,
            is_sealed: AtomicBool::new(false),
        }))
    }

    /// A term as the checker saw it. `binder` is the type of its variable.
    pub(crate) fn typed(kind: ExprKind, ty: Type, binder: Option<Type>) -> Expr {
        let parts = kind
            .parts()
            .iter()
            .map(|part| part.0.typing.clone())
            .collect();
        let typing = Arc::new(Typing { ty, binder, parts });
        Expr::new(kind, Some(typing), Suspects::default())
    }

    pub fn number(value: u32) -> Expr {
        ExprKind::Literal(Literal::Nat(value.into())).into()
    }

    /// A predefined function with its argument.
    pub fn applied(function: Builtin, argument: Expr) -> Expr {
        ExprKind::Apply(ExprKind::Builtin(function).into(), argument).into()
    }

    /// `<nil=unit>`, which prints as `[]`.
    pub fn nil() -> Expr {
        let unit = ExprKind::Literal(Literal::Unit).into();
        Expr::from(ExprKind::Variant(NIL.into(), unit)).spelt(Spelling::List)
    }

    /// `<cons={head, tail}>`, which prints as a list does.
    pub fn cons(spelling: Spelling, head: Expr, tail: Expr) -> Expr {
        let pair = ExprKind::pair(head, tail).into();
        Expr::from(ExprKind::Variant(CONS.into(), pair)).spelt(spelling)
    }

    pub fn spelling(&self) -> Spelling {
        self.0.spelling
    }

    /// This new term, to be printed in another way.
    pub fn spelt(mut self, spelling: Spelling) -> Expr {
        if let Some(node) = Arc::get_mut(&mut self.0) {
            node.spelling = spelling;
        }
        self
    }

    /// The fields of a record that has no tail.
    pub fn fields(&self) -> Option<&[(Name, Expr)]> {
        match self.kind() {
            ExprKind::Record { fields, tail, .. } if tail.is_none() => Some(fields),
            _ => None,
        }
    }

    /// The newest of those with this label.
    pub fn field(&self, label: &Name) -> Option<&Expr> {
        let (_, value) = self.fields()?.iter().find(|(other, _)| other == label)?;
        Some(value)
    }

    pub fn as_builtin(&self) -> Option<Builtin> {
        match *self.kind() {
            ExprKind::Builtin(builtin) => Some(builtin),
            _ => None,
        }
    }

    pub fn typing(&self) -> Option<&Arc<Typing>> {
        self.0.typing.as_ref()
    }

    /// This term after a change within it.
    pub fn with_kind(&self, kind: ExprKind) -> Expr {
        Expr::new(kind, self.0.typing.clone(), self.0.suspects.clone()).spelt(self.spelling())
    }

    /// This `letrec` of several names, with the name of one member for its body.
    pub fn selecting(&self, member: usize) -> Expr {
        let mut kind = self.kind().clone();
        let ExprKind::LetRec { bindings, body, .. } = &mut kind else {
            return self.clone();
        };
        let name = ExprKind::Local(bindings[member].id);
        let typing = self.typing().and_then(|whole| {
            let ty = whole.parts[member].as_ref()?.ty.clone();
            *body = Expr::typed(name.clone(), ty.clone(), None);
            let mut parts = whole.parts.clone();
            parts[bindings.len()] = body.typing().cloned();
            let binder = None;
            Some(Arc::new(Typing { ty, binder, parts }))
        });
        if typing.is_none() {
            *body = name.into();
        }
        Expr::new(kind, typing, Suspects::default())
    }

    /// This `letrec` of several names, with `λ_. t` for each member `t` that is no value. The uses of
    /// their names are left as they are.
    pub fn with_members_delayed(&self) -> Expr {
        let mut kind = self.kind().clone();
        let ExprKind::LetRec {
            bindings, terms, ..
        } = &mut kind
        else {
            return self.clone();
        };
        let unit = Type::new(TypeKind::Unit, Origin::Unknown);
        let delayed = |ty: &Type| Type::arrow(unit.clone(), ty.clone(), Origin::Unknown);
        let mut parts = self
            .typing()
            .map_or(Vec::new(), |whole| whole.parts.clone());
        for (member, (binding, term)) in bindings.iter_mut().zip(terms).enumerate() {
            if term.is_value() {
                continue;
            }
            binding.annotation = binding.annotation.as_ref().map(delayed);
            let typing = parts.get_mut(member).and_then(Option::as_mut).map(|own| {
                let (ty, binder) = (delayed(&own.ty), Some(unit.clone()));
                let parts = vec![Some(own.clone())];
                *own = Arc::new(Typing { ty, binder, parts });
                own.clone()
            });
            let mut parameter = Binding::untyped(LocalId::UNUSED, "_".into());
            parameter.annotation = binding.annotation.as_ref().map(|_| unit.clone());
            let function = ExprKind::Lambda(parameter, term.clone());
            *term = Expr::new(function, typing, Suspects::default());
        }
        let typing = self.typing().map(|whole| {
            let (ty, binder) = (whole.ty.clone(), None);
            Arc::new(Typing { ty, binder, parts })
        });
        Expr::new(kind, typing, Suspects::default())
    }

    pub fn suspects(&self) -> &Suspects {
        &self.0.suspects
    }

    /// This term, with further suspects.
    pub fn with_suspects(self, further: &Suspects) -> Expr {
        if further.is_empty() {
            return self;
        }
        let suspects = self.suspects().union(further);
        let copy =
            Expr::new(self.kind().clone(), self.0.typing.clone(), suspects).spelt(self.spelling());
        if self.is_sealed() {
            copy.sealed()
        } else {
            copy
        }
    }

    pub fn kind(&self) -> &ExprKind {
        &self.0.kind
    }

    /// Whether call by value has nothing left to do here.
    pub fn is_value(&self) -> bool {
        self.0.is_value
    }

    pub fn has_cell_types(&self) -> bool {
        self.0.has_cell_types
    }

    /// Whether a type in it has a variable that a term binds.
    pub fn has_abstract_types(&self) -> bool {
        self.0.has_abstract_types
    }

    /// This term with type variables replaced in the types that it has itself, and not in its parts.
    pub fn with_own_types(&self, replacement: impl Fn(&Abstract) -> Option<Type>) -> Expr {
        if self.kind().types().iter().all(|ty| ty.newest_local() == 0) {
            return self.clone();
        }
        let mut kind = self.kind().clone();
        kind.change_types(|ty| ty.with_abstracts(&replacement));
        self.with_kind(kind)
    }

    /// Notes that no variable in this term will be substituted for. Substitution then passes it by,
    /// which keeps a value that is used twice shared.
    pub fn sealed(self) -> Expr {
        self.0.is_sealed.store(true, Ordering::Relaxed);
        self
    }

    pub fn is_sealed(&self) -> bool {
        self.0.is_sealed.load(Ordering::Relaxed)
    }

    pub fn is(&self, other: &Expr) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// The same construct over new subterms, which are given with their indices. If none is new, it
    /// is this very term.
    pub fn map(&self, mut part: impl FnMut(usize, &Expr) -> Expr) -> Expr {
        let old = self.kind().parts();
        let new: SmallVec<[Expr; 3]> = old
            .iter()
            .enumerate()
            .map(|(index, old)| with_stack(|| part(index, old)))
            .collect();
        if new.iter().zip(old).all(|(new, old)| new.is(old)) {
            return self.clone();
        }
        let mut kind = self.kind().clone();
        for (slot, new) in kind.parts_mut().into_iter().zip(new) {
            *slot = new;
        }
        self.with_kind(kind)
    }

    pub fn with_part(&self, index: usize, new: &Expr) -> Expr {
        self.map(|other, old| Expr::clone(if other == index { new } else { old }))
    }

    /// This term, less any wrapper that doesn't show in print.
    pub fn bare(&self) -> &Expr {
        match self.kind() {
            ExprKind::Marked(inner) | ExprKind::Instance(inner, _) => inner.bare(),
            _ => self,
        }
    }

    /// Calls `visit` on this term and all within it.
    pub fn walk(&self, mut visit: impl FnMut(&Expr)) {
        let mut pending = vec![self];
        while let Some(expr) = pending.pop() {
            visit(expr);
            pending.extend(expr.kind().parts());
        }
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        BYTES_MADE.set(bytes_made() - self.kind.bytes());
        drop_deep(mem::replace(&mut self.kind, ExprKind::Elided));
    }
}

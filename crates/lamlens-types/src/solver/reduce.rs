//! Finds the constructor that a type stands for, by β-reducing, unfolding and promoting its head.
//!
//! Nothing is normalised, since a normal form may be vast. Each reduct is remembered, so a recursive
//! type has only as many different parts as it was written with.

use std::borrow::Cow;
use std::sync::Arc;

use lamlens_hir::{Quantifier, Switch, Switches};
use lamlens_syntax::with_stack;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Solver;
use crate::ty::{Abstract, AbstractId, Origin, Parameter, Position, Type, TypeKind};
use crate::work::{COST_OF_BINDER, COST_OF_NODE, COST_OF_PART, COST_OF_RULE};

/// A result for each type, by its address. Holding the type keeps its address its own.
type Results = FxHashMap<usize, (Type, Type)>;

#[derive(Default)]
pub(super) struct Reducts {
    reduced: Results,
    /// By the addresses of the type and of the `μ` that it stands for.
    unfolded: FxHashMap<(usize, usize), ([Type; 2], Type)>,
    promoted: Results,
}

/// What a term of this type is used as: [`Solver::exposed`], for a check that has ended.
pub fn exposed(ty: &Type, without: Switches) -> Type {
    Solver::frozen(without).exposed(ty).into_owned()
}

/// [`Solver::reduced`], for a check that has ended.
pub fn reduced(ty: &Type) -> Type {
    Solver::frozen(Switches::NONE).reduced(ty).into_owned()
}

/// [`Solver::unfolding`], for a check that has ended.
pub fn unfolding(ty: &Type) -> Option<Type> {
    Solver::frozen(Switches::NONE).unfolding(ty)
}

impl Type {
    /// Whether this reduced type shows its shape only once it is unfolded or promoted.
    pub(crate) fn is_opaque(&self) -> bool {
        matches!(
            self.kind(),
            TypeKind::Recursive(..) | TypeKind::Abstract(_) | TypeKind::Apply(..)
        )
    }
}

impl Solver<'_> {
    /// A new abstract variable, which no unknown that exists now can be solved to.
    pub(crate) fn new_abstract(
        &mut self,
        parameter: Arc<Parameter>,
        bound: Type,
        rank: u32,
        origin: Origin,
    ) -> Type {
        self.spend(COST_OF_BINDER);
        self.newest_local += 1;
        let id = AbstractId::Local {
            namespace: (self.namespace >> 32) as u32,
            serial: self.newest_local,
        };
        let variable = Abstract {
            id,
            parameter,
            bound,
            rank,
        };
        let variable = Type::new(TypeKind::Abstract(variable.into()), origin);
        if let Some(widener) = &mut self.widener {
            widener.note_type_variable(&variable);
        }
        variable
    }

    /// A variable to look under a binder with.
    pub(crate) fn fresh(
        &mut self,
        parameter: &Arc<Parameter>,
        bound: Option<&Type>,
        origin: Origin,
    ) -> Type {
        let bound = bound
            .cloned()
            .unwrap_or_else(|| Type::top(&parameter.kind, origin));
        let rank = u32::MAX - self.newest_local;
        self.new_abstract(parameter.clone(), bound, rank, origin)
    }

    /// `[X ↦ argument] body`, for the body of the binder of `X`.
    pub fn open(&mut self, body: &Type, argument: &Type) -> Type {
        if self.is_exhausted() {
            return Type::error();
        }
        let (opened, nodes) = body.opened(argument);
        self.spend(nodes * (COST_OF_NODE + COST_OF_PART));
        opened
    }

    /// `ty` as the body of a binder for `variable`.
    pub(crate) fn close(&mut self, ty: &Type, variable: &Type) -> Type {
        let Some(variable) = variable.as_abstract().filter(|_| !self.is_exhausted()) else {
            return Type::error();
        };
        let (closed, nodes) = self.solved(ty).closed(variable.id);
        self.spend(nodes * (COST_OF_NODE + COST_OF_PART));
        closed
    }

    /// `∀X<:T. body` or `{∃X<:T, body}`, for the variable `X<:T`.
    pub(crate) fn quantified(
        &mut self,
        quantifier: Quantifier,
        variable: &Type,
        body: &Type,
        origin: Origin,
    ) -> Type {
        let Some(x) = variable.as_abstract() else {
            return Type::error();
        };
        let body = self.close(body, variable);
        let kind = TypeKind::Quantified(quantifier, x.parameter.clone(), x.bound.clone(), body);
        Type::new(kind, origin)
    }

    /// `μX. body` or `λX. body`, for the variable `X`.
    pub(crate) fn binding(
        &mut self,
        binder: fn(Arc<Parameter>, Type) -> TypeKind,
        variable: &Type,
        body: &Type,
        origin: Origin,
    ) -> Type {
        match variable.as_abstract() {
            Some(known) if !body.is_error() => Type::new(
                binder(known.parameter.clone(), self.close(body, variable)),
                origin,
            ),
            _ => Type::error(),
        }
    }

    /// The `T` of a type that is `List T` by name.
    pub(crate) fn element(&mut self, ty: &Type) -> Option<Type> {
        self.follow(ty).element().cloned()
    }

    /// The weak head normal form: `ty` past unknowns, abbreviations and β-redexes at its head.
    #[inline]
    pub fn reduced<'t>(&mut self, ty: &'t Type) -> Cow<'t, Type> {
        let ty = ty.expanded();
        match ty.kind() {
            TypeKind::Variable(_) | TypeKind::Apply(..) => self.reduced_further(ty),
            _ => Cow::Borrowed(ty),
        }
    }

    fn reduced_further<'t>(&mut self, ty: &'t Type) -> Cow<'t, Type> {
        let head = match self.follow(ty) {
            Cow::Borrowed(ty) => Cow::Borrowed(ty.expanded()),
            Cow::Owned(ty) if matches!(ty.kind(), TypeKind::Abbreviation(..)) => {
                Cow::Owned(ty.expanded().clone())
            }
            followed => followed,
        };
        if !matches!(head.kind(), TypeKind::Apply(..)) {
            return head;
        }
        let reduct = self.beta(&head);
        match reduct.kind() {
            TypeKind::Variable(_) => Cow::Owned(with_stack(|| self.reduced(&reduct).into_owned())),
            _ => Cow::Owned(reduct),
        }
    }

    /// Q-AppAbs, for as long as it applies at the head. It stops at an unknown, whose solution may
    /// yet be undone.
    fn beta(&mut self, application: &Type) -> Type {
        if let Some((_, known)) = self.reducts.reduced.get(&application.address()) {
            return known.clone();
        }
        let (mut head, mut arguments, mut has_reduced) = (application.clone(), Vec::new(), false);
        while self.spend(COST_OF_RULE) {
            head = match head.expanded().kind() {
                TypeKind::Apply(operator, argument) => {
                    arguments.push(argument.clone());
                    operator.clone()
                }
                TypeKind::Operator(_, body) if let Some(argument) = arguments.pop() => {
                    has_reduced = true;
                    self.open(body, &argument)
                }
                _ => break,
            };
        }
        let reduct = match head.expanded() {
            _ if self.is_exhausted() => return Type::error(),
            head if matches!(head.kind(), TypeKind::Error) => head.clone(),
            head if has_reduced => applied(head.clone(), arguments, application.origin()),
            _ => application.clone(),
        };
        self.reducts
            .reduced
            .insert(application.address(), (application.clone(), reduct.clone()));
        reduct
    }

    /// `[X ↦ ty] T`, if `ty` stands for `μX. T`. So `List Nat` unfolds to a type that has `List Nat`
    /// in it.
    pub fn unfolding(&mut self, ty: &Type) -> Option<Type> {
        let ty = self.follow(ty);
        let head = self.reduced(&ty);
        let TypeKind::Recursive(_, body) = head.kind() else {
            return None;
        };
        let key = (ty.address(), head.address());
        if let Some((_, known)) = self.reducts.unfolded.get(&key) {
            return Some(known.clone());
        }
        let unfolded = self.open(body, &ty);
        let held = [Type::clone(&ty), Type::clone(&head)];
        self.reducts.unfolded.insert(key, (held, unfolded.clone()));
        Some(unfolded)
    }

    /// If a reduced type is `X T₁ … Tₙ`, the same with the bound of `X` in its place.
    pub(crate) fn promotion(&mut self, reduced: &Type) -> Option<Type> {
        let (mut head, mut arguments) = (reduced, Vec::new());
        while let TypeKind::Apply(operator, argument) = head.kind() {
            arguments.push(argument.clone());
            head = operator.expanded();
        }
        let bound = &head.as_abstract()?.bound;
        if arguments.is_empty() {
            return Some(bound.clone());
        }
        self.spend(COST_OF_NODE * arguments.len() as u64);
        let promote = || applied(bound.clone(), arguments, bound.origin());
        let entry = self.reducts.promoted.entry(reduced.address());
        let (_, promoted) = entry.or_insert_with(|| (reduced.clone(), promote()));
        Some(promoted.clone())
    }

    /// `ty` with each abstract variable after `newest_local` promoted, where that gives a supertype
    /// of the whole.
    pub(super) fn promoted_after(
        &mut self,
        ty: &Type,
        newest_local: u32,
        position: Position,
    ) -> Type {
        if ty.newest_local() <= newest_local || !self.spend_on_copy(ty.kind()) {
            return ty.clone();
        }
        if ty.is_opaque() {
            let can_promote = position == Position::Produced && ty.binders_needed() == 0;
            return match can_promote.then(|| self.useful_promotion(ty)).flatten() {
                Some(bound) => with_stack(|| self.promoted_after(&bound, newest_local, position)),
                None => ty.clone(),
            };
        }
        let kind = ty.kind().map_indexed(|index, part| {
            let position = position.of_part(ty.kind(), index);
            with_stack(|| self.promoted_after(part, newest_local, position))
        });
        Type::new(kind, ty.origin())
    }

    pub(crate) fn is_equi_recursive(&self) -> bool {
        !self.without.has(Switch::EquiRecursion)
    }

    /// The constructor that `ty` is equal to.
    pub fn head<'t>(&mut self, ty: &'t Type) -> Cow<'t, Type> {
        self.chase(ty, self.without.with(Switch::Sub))
    }

    /// The nearest constructor that `ty` is below: TAPL's exposure (28.1). Promotion is subtyping,
    /// so without T-Sub this is only [`head`](Self::head).
    pub fn exposed<'t>(&mut self, ty: &'t Type) -> Cow<'t, Type> {
        self.chase(ty, self.without)
    }

    /// Whether unfolding and promoting `ty` reaches a constructor. If not, that is noted.
    pub(crate) fn is_contractive(&mut self, ty: &Type) -> bool {
        !matches!(self.chase(ty, Switches::NONE).kind(), TypeKind::Error)
    }

    #[inline]
    fn chase<'t>(&mut self, ty: &'t Type, without: Switches) -> Cow<'t, Type> {
        let head = self.reduced(ty);
        if head.is_opaque() {
            self.chase_further(ty, without)
        } else {
            head
        }
    }

    /// A type that comes back to itself is noted in `not_contractive`, and gives the error type.
    fn chase_further<'t>(&mut self, ty: &'t Type, without: Switches) -> Cow<'t, Type> {
        let (mut written, mut head) = (Cow::Borrowed(ty), self.reduced(ty));
        let mut unfolded = FxHashSet::default();
        loop {
            let next = match head.kind() {
                TypeKind::Recursive(..) if !without.has(Switch::EquiRecursion) => {
                    if !unfolded.insert(head.address()) {
                        self.not_contractive.get_or_insert(head.into_owned());
                        return Cow::Owned(Type::error());
                    }
                    self.unfolding(&written)
                }
                TypeKind::Abstract(_) | TypeKind::Apply(..) if !without.has(Switch::Sub) => {
                    self.promotion(&head)
                }
                _ => None,
            };
            let Some(next) = next else {
                return head;
            };
            if !self.spend(COST_OF_RULE) {
                return Cow::Owned(Type::error());
            }
            head = Cow::Owned(self.reduced(&next).into_owned());
            written = Cow::Owned(next);
        }
    }

    /// Looks for a `μ` anywhere in `ty` that is not contractive, now that an operator in it is known.
    pub(crate) fn check_contractive(&mut self, ty: &Type) {
        let (mut pending, mut seen) = (vec![ty.clone()], Results::default());
        while let Some(ty) = pending.pop() {
            if !ty.has_recursion() || !self.spend(COST_OF_RULE) {
                continue;
            }
            let head = self.reduced(&ty).into_owned();
            if seen.insert(head.address(), (ty, head.clone())).is_some() {
                continue;
            }
            let (parameter, bound, body) = match head.kind() {
                TypeKind::Recursive(..) if !self.is_contractive(&head) => return,
                TypeKind::Recursive(parameter, body) | TypeKind::Operator(parameter, body) => {
                    (parameter, None, body)
                }
                TypeKind::Quantified(_, parameter, bound, body) => (parameter, Some(bound), body),
                kind => {
                    pending.extend(kind.parts().cloned());
                    continue;
                }
            };
            let variable = self.fresh(parameter, bound, Origin::Unknown);
            pending.push(self.open(body, &variable));
            pending.extend(bound.cloned());
        }
    }

    /// A type equal to `ty` that doesn't mention `variable`, the newest in scope, if there is one.
    pub(crate) fn without_variable(&mut self, ty: &Type, variable: &Type) -> Option<Type> {
        let Some(variable) = variable.as_abstract() else {
            return Some(ty.clone());
        };
        let solved = self.solved(ty);
        let reduced = self.reduced_around(&solved, variable);
        (reduced.newest_local() < variable.id.serial()).then_some(reduced)
    }

    /// `ty` with the applications that mention `variable` reduced, which may make it vanish.
    fn reduced_around(&mut self, ty: &Type, variable: &Abstract) -> Type {
        if ty.newest_local() < variable.id.serial() {
            return ty.clone();
        }
        let head = self.reduced(ty);
        if !self.spend_on_copy(head.kind()) {
            return Type::error();
        }
        let parameter = match head.kind() {
            TypeKind::Quantified(_, parameter, ..)
            | TypeKind::Recursive(parameter, _)
            | TypeKind::Operator(parameter, _) => Some(parameter),
            _ => None,
        };
        let kind = head.kind().map_indexed(|index, part| {
            with_stack(|| match parameter {
                Some(parameter) if head.kind().index_of_body() == Some(index) => {
                    let inner = self.fresh(parameter, None, Origin::Unknown);
                    let opened = self.open(part, &inner);
                    let reduced = self.reduced_around(&opened, variable);
                    self.close(&reduced, &inner)
                }
                _ => self.reduced_around(part, variable),
            })
        });
        Type::new(kind, head.origin())
    }

    /// `μX. [variable ↦ X] body`, or just `body` if it doesn't have the variable.
    pub(super) fn recursive(&mut self, variable: &Type, body: Type) -> Type {
        let closed = self.close(&body, variable);
        match variable.as_abstract() {
            Some(variable) if closed.binders_needed() > 0 => Type::new(
                TypeKind::Recursive(variable.parameter.clone(), closed),
                body.origin(),
            ),
            _ => body,
        }
    }
}

/// `arguments` has the last first.
fn applied(operator: Type, arguments: Vec<Type>, origin: Origin) -> Type {
    let apply = |operator, argument| Type::new(TypeKind::Apply(operator, argument), origin);
    arguments.into_iter().rev().fold(operator, apply)
}

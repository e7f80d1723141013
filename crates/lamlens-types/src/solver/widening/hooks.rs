//! Each place where a check that widens differs from a first check, with a program that needs it.

use lamlens_hir::{Cell, TermId};

use crate::solver::rows::Row;
use crate::solver::subtype::{Failure, Judgement, Reason};
use crate::solver::tails::can_open;
use crate::solver::{Direction, Solver, Subject};
use crate::ty::{Field, Origin, Position, Scheme, Type, TypeKind, Variable};

impl Solver<'_> {
    /// Runs `widen` in a check that widens. A first check notes that it came to a hook, so that a second
    /// is tried, and gets `None`.
    fn hook<T>(&mut self, widen: impl FnOnce(&mut Self) -> T) -> Option<T> {
        if self.widener.is_none() {
            self.has_met_hook = true;
            return None;
        }
        Some(widen(self))
    }

    /// Looks for a seed for the outermost unknown on the way to a failure, whose steps are innermost
    /// first. Gives whether it found one.
    pub(crate) fn seed_after(&mut self, failure: &Failure) -> bool {
        let steps = failure.steps.iter().rev();
        let mut judgements = (steps.map(|step| (&step.judgement, step.needs_equality)))
            .chain([(&failure.leaf, failure.needs_equality)]);
        let has_seed = self.hook(|solver| {
            judgements
                .any(|(judgement, needs_equality)| !needs_equality && solver.widen_for(judgement))
        });
        has_seed == Some(true)
    }

    /// Looks for a seed that puts `ty` below `wanted`, in which the error type leaves gaps. In
    /// `λv. {v as Source Nat, v := 1}`, that is `Ref Nat`. Gives whether it found one.
    pub(crate) fn seed_below(&mut self, ty: &Type, wanted: &Type) -> bool {
        ty.has_variables()
            && self.hook(|solver| solver.widen_for(&Judgement::new(ty, wanted))) == Some(true)
    }

    /// The solution for an unknown above `ty`. In `pick true <none=unit> <some=1>`, it is
    /// `<none:Unit | σ>`, which `some` can still join.
    pub(crate) fn leave_room_for_cases(&mut self, ty: &Type) -> Type {
        let followed = self.follow(ty);
        if can_open(&followed)
            && let Some(opened) = self.hook(|solver| solver.opened(&followed))
        {
            return opened;
        }
        ty.clone()
    }

    /// Keeps a join or a meet from solving an unknown to a type with no room to grow, or to shrink. In
    /// `λx. if true then x else error`, `x` needn't be `Bot`.
    pub(crate) fn keep_room_for_join(&mut self, sub: &Type, sup: &Type) -> Result<(), Reason> {
        if self.is_comparing
            && self.commits_needlessly(sub, sup)
            && let Some(reason) = self.hook(|_| Reason::Unrelated)
        {
            return Err(reason);
        }
        Ok(())
    }

    fn commits_needlessly(&mut self, sub: &Type, sup: &Type) -> bool {
        let (t, is_unknown) = (self.follow(sup), self.as_unknown(sub).is_some());
        match (sub.kind(), t.expanded().kind()) {
            (TypeKind::Top, _) => self.as_unknown(&t).is_some(),
            (_, TypeKind::Bot) => is_unknown,
            (TypeKind::Variant(_, Some(_)), TypeKind::Variant(..)) => {
                let tail = self.cases(sub).tail;
                tail.is_some_and(|tail| self.as_unknown(&tail).is_some())
                    && self.cases(&t).tail.is_none()
            }
            _ => is_unknown && can_open(&t),
        }
    }

    /// `solution` with bounds for the variables that are newer than `unknown`. In
    /// `λf. λY<:{a:Nat}. λy:Y. f y`, `f` takes `{a:Nat}`, since it can't know `Y`.
    pub(crate) fn promote_into_scope(
        &mut self,
        unknown: &Variable,
        solution: &Type,
        position: Position,
    ) -> Option<Type> {
        if self.is_comparing || !self.has_structural_rules() {
            return None;
        }
        let scope = self.newest_local_for(unknown);
        self.hook(|solver| solver.promoted_after(solution, scope, position))
    }

    /// The join, if `unknown` is one. In `λx. if true then x else <none=unit>`, `x` may have more cases.
    pub(crate) fn join_with_unknown(&mut self, unknown: &Type, known: &Type) -> Option<Type> {
        let (unknown, known) = (self.follow(unknown), self.follow(known));
        self.as_unknown(&unknown)?;
        if !can_open(&known) && !matches!(known.expanded().kind(), TypeKind::Record(..)) {
            return None;
        }
        let joined = self.hook(|solver| solver.opened(&known))?;
        self.try_subtype(&unknown, &joined).then_some(joined)
    }

    /// The branches in another order, with those whose types are still unknown last. In
    /// `λx. case v of <a=_> ⇒ x | <b=_> ⇒ {p=1, q=2} | <c=_> ⇒ {p=3}`, `x` needs no `q`.
    pub(crate) fn put_unknowns_last(
        &mut self,
        branches: &[(TermId, Type)],
    ) -> Option<Vec<(TermId, Type)>> {
        if branches.len() < 3 {
            return None;
        }
        let (unknown, known): (Vec<_>, Vec<_>) = branches.iter().cloned().partition(|(_, ty)| {
            let head = self.follow(ty);
            self.as_unknown(&head).is_some()
        });
        if unknown.is_empty() || known.len() < 2 {
            return None;
        }
        self.hook(|_| [known, unknown].concat())
    }

    /// The tail of two rows, if they end in the same one and all their labels are `common`, as in
    /// `λr. if true then {a=<b=1> | r} else {a=<c=1> | r}`.
    pub(crate) fn keep_shared_tail(
        &mut self,
        left: &Row,
        right: &Row,
        common: &[Field],
    ) -> Option<Type> {
        let is_whole = |row: &Row| row.fields.len() == common.len();
        let tail = left.tail.as_ref()?;
        if left.tail != right.tail || !is_whole(left) || !is_whole(right) {
            return None;
        }
        self.hook(|_| tail.clone())
    }

    /// The meet of `{a:Nat | ρ}` and `{b:Nat}` is `{a:Nat, b:Nat | ρ'}`, and in a first check `Bot`.
    pub(crate) fn meet_open_records(
        &mut self,
        left: &Row,
        right: &Row,
        origin: Origin,
    ) -> TypeKind {
        let met = self.hook(|solver| {
            let fields = solver.union(&left.fields, &right.fields, Direction::Meet, origin);
            let tail = solver.unknown_record(Subject::Other, origin);
            TypeKind::Record(fields, Some(tail))
        });
        met.unwrap_or(TypeKind::Bot)
    }

    /// The meet of `Source Nat` and `Sink Nat` is `Ref Nat`, and in a first check `Bot`.
    pub(crate) fn meet_source_and_sink(&mut self, read: &Type, written: &Type) -> TypeKind {
        match self.hook(|solver| solver.try_subtype(written, read)) {
            Some(true) => TypeKind::Cell(Cell::Ref, read.clone()),
            Some(false) | None => TypeKind::Bot,
        }
    }

    /// A first check sees each definition at the type that its own first check gave it. So what ML's
    /// way accepts stays accepted, however much better a type widening has found for the definition.
    pub(crate) fn pick_scheme<'s>(
        &mut self,
        first: Option<&'s Scheme>,
        best: &'s Scheme,
    ) -> &'s Scheme {
        match first {
            Some(first) => self.hook(|_| best).unwrap_or(first),
            None => best,
        }
    }
}

//! Matches the arms of a `case` with the cases that its term can be.

use indexmap::IndexMap;
use lamlens_hir::{Arm, IdentId, Name, PatternKind, Rule, Site, Switch, TermId};
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::Checker;
use super::operands::Absorbed;
use crate::problem::{ProblemKind, Role, Shape};
use crate::solver::rows::Row;
use crate::solver::{Solver, Subject};
use crate::ty::{Field, Origin, Type, TypeKind};

/// The cases that need an arm, or else the type at which every arm binds its variable.
pub(super) type Cases = Result<IndexMap<Name, Field, FxBuildHasher>, Absorbed>;

impl Checker<'_> {
    /// The cases of `ty`, which is the type of `scrutinee`. The first arm says whether that is a number.
    pub(super) fn as_cases(
        &mut self,
        id: TermId,
        scrutinee: TermId,
        ty: &Type,
        arms: &[Arm],
    ) -> Cases {
        if arms.is_empty() || arms.iter().any(|arm| arm.kind == PatternKind::Broken) {
            return Err(Absorbed(Type::error()));
        }
        let cases = if arms[0].kind.is_number() {
            self.as_number(scrutinee, ty, Site::Ident(arms[0].label))?
        } else {
            self.as_variant(id, scrutinee, ty, arms)?
        };
        Ok(cases
            .into_iter()
            .map(|case| (case.label.clone(), case))
            .collect())
    }

    fn as_number(
        &mut self,
        scrutinee: TermId,
        ty: &Type,
        at: Site,
    ) -> Result<Vec<Field>, Absorbed> {
        let (nat, head) = (Type::new(TypeKind::Nat, at), self.solver.exposed(ty));
        if matches!(head.kind(), TypeKind::Bot) && !self.settings.without.has(Switch::Sub) {
            self.refine_rule(Rule::on_bot);
            return Err(Absorbed(head.into_owned()));
        }
        self.subsume(scrutinee, ty, &nat, Role::Scrutinee);
        Ok(["0", "succ"]
            .map(|label| Field::new(label, nat.clone(), Origin::Unknown))
            .into())
    }

    fn as_variant(
        &mut self,
        id: TermId,
        scrutinee: TermId,
        ty: &Type,
        arms: &[Arm],
    ) -> Result<Vec<Field>, Absorbed> {
        let body = self.body;
        // A closed variant of these cases, and of the further ones that the arms handle.
        let handled = |solver: &mut Solver<'_>, subject, mut cases: Vec<Field>| {
            let mut seen: FxHashSet<Name> = cases.iter().map(|case| case.label.clone()).collect();
            for arm in arms {
                let label = body.name(arm.label);
                if !arm.kind.is_number() && seen.insert(label.clone()) {
                    let ty = solver.unknown_at(subject, Site::Ident(arm.binder));
                    cases.push(Field::new(label, ty, Site::Ident(arm.label)));
                }
            }
            Type::variant(cases, None, Site::Head(id))
        };
        if self.is_top(ty) {
            let wanted = handled(&mut self.solver, Subject::Other, Vec::new());
            self.narrow(scrutinee, wanted);
        }
        let variant = self.shaped((id, scrutinee, ty), Shape::Variant, |solver, subject| {
            handled(solver, subject, Vec::new())
        })?;
        let Row { fields, tail } = self.solver.cases(&variant);
        if tail.is_none() {
            return Ok(fields);
        }
        // The arms close an open variant.
        let closed = handled(&mut self.solver, Subject::Other, fields);
        self.subsume(scrutinee, ty, &closed, Role::Matched);
        Ok(closed.fields().cloned().collect())
    }

    /// The type of the variable of `arm`. One that no value reaches has `Bot`.
    pub(super) fn payload_of(&mut self, arm: &Arm, first: &Arm, cases: &Cases) -> Type {
        let (label, site) = (self.body.name(arm.label), Site::Ident(arm.label));
        let payload = match cases {
            Err(Absorbed(ty)) => ty.clone(),
            Ok(cases)
                if let Some(case) = cases.get(label)
                    && arm.kind.is_number() == first.kind.is_number() =>
            {
                self.facts.selected.insert(arm.label, case.origin);
                case.ty.clone()
            }
            Ok(_) if self.settings.without.has(Switch::Sub) => {
                self.solver.unknown(Subject::Other, site)
            }
            Ok(_) => Type::new(TypeKind::Bot, site),
        };
        if !arm.kind.is_number() {
            self.facts.idents.insert(arm.label, payload.clone());
        }
        payload
    }

    pub(super) fn require_arm_for_each(
        &mut self,
        id: TermId,
        scrutinee: TermId,
        arms: &[Arm],
        cases: Cases,
    ) {
        let Ok(cases) = cases else { return };
        let (used, spare): (Vec<IdentId>, _) = (arms.iter().map(|arm| arm.label))
            .partition(|&label| self.facts.selected.contains_idx(label));
        let used: FxHashSet<&Name> = used
            .into_iter()
            .map(|label| self.body.name(label))
            .collect();
        let (handled, missing): (Vec<Field>, _) =
            (cases.into_values()).partition(|case| used.contains(&case.label));
        if missing.is_empty() {
            return;
        }
        self.solver.cause = Some(id);
        let handled = Type::variant(handled, None, Site::Head(id));
        // A join is a new type, so the unknowns to narrow are those of its branches.
        let mut sources = vec![scrutinee];
        while let Some(source) = sources.pop() {
            self.narrow(source, handled.clone());
            sources.extend(self.branches(self.result_of(source)));
        }
        let is_number = arms[0].kind.is_number();
        self.report(
            Site::Head(id),
            ProblemKind::MissingArms {
                missing,
                is_number,
                spare,
            },
        );
    }
}

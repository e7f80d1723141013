//! T-Case, and the join of branches that it shares with T-If and T-Try.

use lamlens_hir::{Arm, IdentId, Name, PatternKind, Site, Switch, TermId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Checker;
use super::operands::Shaped;
use super::scope::Local;
use crate::problem::{ProblemKind, Role, Shape};
use crate::solver::Subject;
use crate::solver::rows::Row;
use crate::ty::{Field, Origin, Type, TypeKind};

impl Checker<'_> {
    pub(super) fn case(&mut self, id: TermId, scrutinee: TermId, arms: &[Arm]) -> Type {
        let allocations = self.allocations;
        let ty = self.infer(scrutinee);
        let code = (self.allocations == allocations).then_some(scrutinee);
        let is_number = arms.first().is_some_and(|arm| arm.kind.is_number());
        let cases = self.cases(id, scrutinee, &ty, arms, is_number);
        let by_label: FxHashMap<&Name, &Field> = cases
            .iter()
            .flatten()
            .map(|case| (&case.label, case))
            .collect();
        let (mut handled, mut spare) = (FxHashMap::<&Name, IdentId>::default(), Vec::new());
        let mut branches = Vec::with_capacity(arms.len());
        for arm in arms {
            let (label, site) = (self.body.name(arm.label), Site::Ident(arm.label));
            let case = by_label
                .get(label)
                .filter(|_| arm.kind.is_number() == is_number);
            let payload = match (&cases, case) {
                (Err(absorbing), _) => absorbing.clone(),
                (_, Some(case)) => {
                    self.facts.selected.insert(arm.label, case.origin);
                    match *handled.entry(label).or_insert(arm.label) {
                        first if first == arm.label => {}
                        first => self.report(site, ProblemKind::RepeatedArm { first }),
                    }
                    case.ty.clone()
                }
                (_, None) => {
                    spare.push(arm.label);
                    if self.settings.without.has(Switch::Sub) {
                        self.solver.unknown(Subject::Other, site)
                    } else {
                        Type::new(TypeKind::Bot, site)
                    }
                }
            };
            if !arm.kind.is_number() {
                self.facts.idents.insert(arm.label, payload.clone());
            }
            let local = Local {
                code,
                ..Local::new(self.body.name(arm.binder), arm.binder, payload.into())
            };
            branches.push((arm.body, self.infer_with(local, arm.body)));
        }
        let missing: Vec<Field> = cases
            .iter()
            .flatten()
            .filter(|case| !handled.contains_key(&case.label))
            .cloned()
            .collect();
        if missing.is_empty() {
            for label in spare {
                let scrutinee = self.solver.solved(&ty);
                self.report(Site::Ident(label), ProblemKind::ImpossibleArm { scrutinee });
            }
        } else {
            let handled = cases
                .iter()
                .flatten()
                .filter(|case| handled.contains_key(&case.label));
            self.solver.cause = Some(id);
            let handled = Type::variant(handled.cloned().collect(), None, Site::Head(id));
            // A join is a new type, so the unknowns to narrow are those of its branches.
            let mut sources = vec![scrutinee];
            while let Some(source) = sources.pop() {
                self.narrow(source, handled.clone());
                sources.extend(self.branches(self.result_of(source)));
            }
            self.report(
                Site::Head(id),
                ProblemKind::MissingArms {
                    missing,
                    is_number,
                    spare,
                },
            );
        }
        self.join_branches(id, &branches)
    }

    /// The cases that need an arm, or else the type at which every arm binds its variable.
    fn cases(
        &mut self,
        id: TermId,
        scrutinee: TermId,
        ty: &Type,
        arms: &[Arm],
        is_number: bool,
    ) -> Result<Vec<Field>, Type> {
        if arms.is_empty() || arms.iter().any(|arm| arm.kind == PatternKind::Broken) {
            return Err(Type::error());
        }
        if is_number {
            let (nat, head) = (
                Type::new(TypeKind::Nat, Site::Ident(arms[0].label)),
                self.solver.exposed(ty),
            );
            if matches!(head.kind(), TypeKind::Bot) && !self.settings.without.has(Switch::Sub) {
                return Err(head.into_owned());
            }
            self.expect(scrutinee, ty, &nat, Role::Scrutinee);
            return Ok(["0", "succ"]
                .map(|label| Field {
                    label: label.into(),
                    ty: nat.clone(),
                    origin: Origin::Unknown,
                })
                .into());
        }
        let make = |this: &mut Self, subject: Subject| this.handled(id, arms, Vec::new(), subject);
        if self.is_top(ty) {
            let wanted = make(self, Subject::Other);
            self.narrow(scrutinee, wanted);
        }
        let Row { fields, tail } = match self.shaped((id, scrutinee, ty), Shape::Variant, make) {
            Shaped::Fits(variant) => self.solver.cases(&variant),
            Shaped::Absorbs(ty) => return Err(ty),
        };
        if tail.is_none() {
            return Ok(fields);
        }
        // The arms close an open variant.
        let closed = self.handled(id, arms, fields, Subject::Other);
        self.expect(scrutinee, ty, &closed, Role::Matched);
        Ok(closed.fields().cloned().collect())
    }

    /// A closed variant of these cases, and of the further ones that the arms handle.
    fn handled(
        &mut self,
        id: TermId,
        arms: &[Arm],
        mut cases: Vec<Field>,
        subject: Subject,
    ) -> Type {
        let mut seen: FxHashSet<Name> = cases.iter().map(|case| case.label.clone()).collect();
        for arm in arms {
            let label = self.body.name(arm.label);
            if !arm.kind.is_number() && seen.insert(label.clone()) {
                cases.push(Field {
                    label: label.clone(),
                    ty: self.solver.unknown_at(subject, Site::Ident(arm.binder)),
                    origin: Site::Ident(arm.label).into(),
                });
            }
        }
        Type::variant(cases, None, Site::Head(id))
    }

    /// The join of the branches of `id`, from left to right.
    pub(super) fn join_branches(&mut self, id: TermId, branches: &[(TermId, Type)]) -> Type {
        let ordered = self.solver.put_unknowns_last(branches);
        let Some(((first, ty), later)) = ordered.as_deref().unwrap_or(branches).split_first()
        else {
            return Type::error();
        };
        let mut joined = ty.clone();
        let mut may_warn = !branches.iter().any(|(_, ty)| self.is_top(ty));
        for (branch, ty) in later {
            self.solver.cause = Some(*branch);
            let next = match self.join(id, &joined, ty) {
                Ok(next) => next,
                Err(missing) => {
                    if let Some(judgement) =
                        self.require(*branch, ty, &joined, Role::Branch(missing))
                    {
                        self.facts.rejected.insert(*branch, judgement);
                    }
                    continue;
                }
            };
            if may_warn && self.is_top(&next) {
                may_warn = false;
                let (earlier_type, ty) = (self.solver.solved(&joined), self.solver.solved(ty));
                self.report(
                    Site::Term(*branch),
                    ProblemKind::JoinTop {
                        earlier: *first,
                        earlier_type,
                        ty,
                    },
                );
            }
            joined = next;
        }
        if self.solver.events.is_some() {
            self.facts
                .joins
                .insert(id, branches.iter().map(|(_, ty)| ty.clone()).collect());
        }
        // It is a handler's result that enters the join, not the handler.
        let terms = branches
            .iter()
            .map(|&(branch, _)| branch)
            .filter(|&branch| !self.facts.handlers.contains_idx(branch));
        self.facts
            .used_at
            .extend(terms.map(|branch| (branch, joined.clone())));
        joined
    }

    /// The join of two types. If they have none unless they are equal, the switched-off rule that is
    /// to blame, if one is.
    fn join(&mut self, id: TermId, left: &Type, right: &Type) -> Result<Type, Option<Switch>> {
        let without = self.settings.without;
        if without.has(Switch::Sub) {
            return Err(Some(Switch::Sub));
        }
        // An outer unknown that can't be `X` could still be `Top`, but nobody means that.
        if self.solver.would_escape(right, left) {
            return Err(None);
        }
        let joined = self.solver.join(left, right, Site::Head(id).into());
        let is_bound = !without.has(Switch::Top)
            || self.solver.try_subtype(left, &joined) && self.solver.try_subtype(right, &joined);
        if is_bound {
            Ok(joined)
        } else {
            Err(Some(Switch::Top))
        }
    }

    fn is_top(&mut self, ty: &Type) -> bool {
        matches!(self.solver.head(ty).kind(), TypeKind::Top)
    }
}

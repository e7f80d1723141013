//! The problems found so far, and the limits on an item.

use std::mem::discriminant;

use lamlens_hir::{Fidelity, Site, TermId};
use lamlens_syntax::max_type_depth;

use super::Checker;
use crate::MAX_TYPE_SIZE;
use crate::problem::{Limit, Problem, ProblemKind};
use crate::ty::Type;
use crate::work::COST_OF_PART;

/// The most errors, and the most warnings, reported in one item.
pub const MAX_PROBLEMS: usize = 200;

#[derive(Default)]
pub(super) struct Report {
    pub(super) problems: Vec<Problem>,
    pub(super) errors: usize,
    pub(super) limit: Option<Limit>,
    /// How many terms were checked before the first error.
    pub(super) progress: u32,
    /// A type didn't fit, and the item has a construct that its calculus lacks.
    pub(super) is_outside_calculus: bool,
    /// The annotations of an untyped term are being read, and nothing is wrong with those.
    pub(super) is_muted: bool,
}

impl Report {
    fn push(&mut self, owner: Option<TermId>, site: Site, kind: ProblemKind) {
        if !self.is_muted {
            self.errors += usize::from(!kind.code().is_warning());
            self.problems.push(Problem { site, owner, kind });
        }
    }
}

impl Checker<'_> {
    pub(super) fn report(&mut self, site: Site, kind: ProblemKind) {
        let (is_error, errors) = (!kind.code().is_warning(), self.report.errors);
        let count = if is_error {
            errors
        } else {
            self.report.problems.len() - errors
        };
        // Wording a problem may walk the whole of a type.
        let size = kind.types().iter().map(|ty| ty.size()).max().unwrap_or(0);
        if !self
            .solver
            .spend(COST_OF_PART * u64::from(size.min(MAX_TYPE_SIZE)))
        {
            // Types are no longer to be trusted.
        } else if count >= MAX_PROBLEMS {
            if is_error {
                self.hit_limit(site, Limit::Problems);
            }
        } else if self.may_be_due_to_calculus(&kind) {
            self.report.is_outside_calculus = true;
        } else {
            self.report.push(self.current, site, kind);
        }
    }

    /// In `fullpoly`, `λX<:{a:Nat}. λx:X. x as {a:Nat}` has one mistake, which is the bound. The mismatch
    /// only follows from the lack of subtyping. Any written type counts, and any term that has been reached.
    fn may_be_due_to_calculus(&self, kind: &ProblemKind) -> bool {
        use ProblemKind::{Mismatch, MissingField, PatternMismatch, WrongShape};
        let without = self.settings.without;
        matches!(
            kind,
            Mismatch(_) | WrongShape { .. } | MissingField { .. } | PatternMismatch { .. }
        ) && (self.report.is_outside_calculus
            || self
                .facts
                .switched_off_construct(self.body, without)
                .is_some())
    }

    /// Reports a problem, and gives the type of what it poisons.
    pub(super) fn fail(&mut self, site: Site, kind: ProblemKind) -> Type {
        self.report(site, kind);
        Type::error()
    }

    /// Only an item's first limit is reported.
    pub(super) fn hit_limit(&mut self, site: Site, limit: Limit) -> Type {
        if self.report.limit.is_none() && !self.report.is_muted {
            self.report.limit = Some(limit);
            self.report
                .push(self.current, site, ProblemKind::Limit(limit));
        }
        Type::error()
    }

    /// `ty`, unless it is too large, took too long, or led to a `μ` that means nothing.
    pub(super) fn within_limits(&mut self, ty: Type, site: Site) -> Type {
        if !self.solver.spend(1) {
            self.hit_limit(site, Limit::Work)
        } else if let Some(endless) = self.solver.not_contractive.take() {
            self.report_once(site, ProblemKind::NotContractive(endless));
            Type::error()
        } else if ty.size() > MAX_TYPE_SIZE {
            self.hit_limit(site, Limit::TypeSize)
        } else if ty.depth() > max_type_depth() {
            self.hit_limit(site, Limit::TypeDepth)
        } else {
            ty
        }
    }

    /// For a mistake that is met at each mention of a type, so that one edit mends them all. An error
    /// is still reported after a warning of its kind.
    pub(super) fn report_once(&mut self, site: Site, kind: ProblemKind) {
        let is_like = |old: &Problem| {
            discriminant(&old.kind) == discriminant(&kind)
                && (old.is_error() || kind.code().is_warning())
        };
        if !self.report.problems.iter().any(is_like) {
            self.report(site, kind);
        }
    }

    pub(super) fn has_type_error(&self) -> bool {
        self.report.errors > 0 || self.report.is_outside_calculus
    }

    pub(super) fn has_error(&self) -> bool {
        self.has_type_error() || self.body.has_syntax_error
    }

    /// Whether the items below may be checked against what was found.
    pub(super) fn is_reliable(&self) -> bool {
        !self.has_type_error()
            && (!self.body.has_syntax_error || self.body.fidelity == Fidelity::AsMeant)
    }
}

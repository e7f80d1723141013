//! Types the patterns of a `case`, a `let` or a parameter, and sees that each value matches one.

mod columns;
mod constructors;
mod coverage;
mod values;
mod variants;

use lamlens_hir::{Arm, Pattern, PatternId, Site, Term, TermId};
use lamlens_syntax::with_stack;

use super::Checker;
use crate::problem::{Limit, MissingArms, Problem, ProblemKind};
use crate::ty::{Field, Origin, Type};
use coverage::{Coverage, Reach, UnknownTails};
use values::Values;

/// The patterns of one term, as they are typed.
pub(super) struct Matching {
    term: TermId,
    scrutinee: Option<TermId>,
    /// For each arm, a part of its pattern that no value of its type can match.
    impossible: Vec<Option<PatternId>>,
    /// Some variant's pattern is inside another pattern, so two columns may share a tail.
    has_inner_variants: bool,
    /// The variants that have no catch-all, and are open only until all columns are typed.
    to_close: Vec<Type>,
    /// If the whole is a variant, its cases that have an arm, and those that have none.
    handled: Vec<Field>,
    unhandled: Vec<Field>,
    /// A pattern looks at a `Bot`, so nothing is said of the arms that it hides.
    meets_bot: bool,
    is_faulty: bool,
    coverage: Option<Coverage>,
}

/// The patterns that are tried on one part of a value, each with the number of its arm.
struct Column {
    ty: Type,
    patterns: Vec<(usize, PatternId)>,
    /// The term, if this part is all of it.
    scrutinee: Option<TermId>,
    /// Some arm takes any value here.
    has_catch_all: bool,
}

impl Checker<'_> {
    /// `⊢ p : ty ⇒ Δ` for each pattern of `term`. It records the type of each name.
    pub(super) fn match_patterns(
        &mut self,
        term: TermId,
        scrutinee: Option<TermId>,
        ty: &Type,
    ) -> Matching {
        let arms = self.body.terms[term].arms();
        for arm in arms {
            self.forbid_repeats(arm);
        }
        let is_faulty = arms.is_empty() || arms.iter().any(|arm| self.is_broken(arm.pattern));
        let mut matching = Matching {
            term,
            scrutinee,
            impossible: vec![None; arms.len()],
            has_inner_variants: arms.iter().any(|arm| self.has_inner_variant(arm.pattern)),
            to_close: Vec::new(),
            handled: Vec::new(),
            unhandled: Vec::new(),
            meets_bot: false,
            is_faulty,
            coverage: None,
        };
        let column = Column {
            ty: if is_faulty { Type::error() } else { ty.clone() },
            patterns: arms.iter().map(|arm| arm.pattern).enumerate().collect(),
            scrutinee,
            has_catch_all: false,
        };
        let values = self.column(&mut matching, column);
        self.close_variants(&matching.to_close);
        if !matching.is_faulty {
            matching.coverage = self.coverage(&matching, values);
        }
        matching
    }

    /// A pattern may repeat no name, and a record in it no label.
    pub(super) fn forbid_repeats(&mut self, arm: &Arm) {
        if arm.binders.len() > 1 {
            self.forbid_repeated_binders(&arm.binders);
        }
        let mut pending = vec![arm.pattern];
        while let Some(pattern) = pending.pop().map(|id| &self.body.patterns[id]) {
            if let Pattern::Record(_, fields) = pattern {
                self.fields(fields, |_, _, _| Type::error());
            }
            pending.extend(pattern.parts());
        }
    }

    fn is_broken(&self, pattern: PatternId) -> bool {
        let pattern = &self.body.patterns[pattern];
        *pattern == Pattern::Broken
            || (pattern.parts().into_iter()).any(|part| with_stack(|| self.is_broken(part)))
    }

    fn has_inner_variant(&self, pattern: PatternId) -> bool {
        let patterns = &self.body.patterns;
        patterns[pattern].parts().into_iter().any(|part| {
            matches!(patterns[part], Pattern::Variant(..))
                || with_stack(|| self.has_inner_variant(part))
        })
    }

    /// Leaves each of these variants, or tails, with the cases that it has by now.
    fn close_variants(&mut self, variants: &[Type]) {
        let nothing = || Type::variant(Vec::new(), None, Origin::Unknown);
        for variant in variants {
            if let Some(tail) = self.solver.cases(variant).tail
                && let Some(unknown) = self.solver.as_unknown(&tail)
            {
                self.solver.solve_fresh(unknown, &nothing());
            }
        }
    }

    /// As in OCaml, a catch-all leaves a variant open only if it does catch all the other labels.
    ///
    /// The arms' bodies may go on to solve a tail. That is safe: one stays unknown only if every label
    /// that it might gain has an arm.
    fn coverage(&mut self, matching: &Matching, mut values: Values) -> Option<Coverage> {
        let mut tails = Vec::new();
        values.refresh(&mut self.solver, &mut tails);
        let open = self.analyse(matching, &values, UnknownTails::Open)?;
        if open.missing.is_empty() || tails.is_empty() {
            return Some(open);
        }
        let closed = self.analyse(matching, &values, UnknownTails::Closed)?;
        if !closed.missing.is_empty() {
            // The tails stay open, so a catch-all is still reached.
            return Some(Coverage {
                missing: closed.missing,
                are_all: false,
                ..open
            });
        }
        if closed.arms != open.arms {
            return Some(open);
        }
        self.close_variants(&tails);
        Some(closed)
    }

    fn analyse(
        &mut self,
        matching: &Matching,
        values: &Values,
        tails: UnknownTails,
    ) -> Option<Coverage> {
        let arms = self.body.terms[matching.term].arms().iter();
        let patterns = (arms.zip(&matching.impossible))
            .map(|(arm, impossible)| impossible.is_none().then_some(arm.pattern));
        let coverage = coverage::analyse(self.body, &mut self.solver, values, patterns, tails);
        if coverage.is_none() && !self.solver.is_exhausted() {
            self.hit_limit(Site::Head(matching.term), Limit::Patterns);
        }
        coverage
    }

    /// Reports the values that no arm takes, or else notes the arms that no value reaches.
    pub(super) fn require_arm_for_each(&mut self, mut matching: Matching) {
        let Some(coverage) = matching.coverage.take() else {
            return;
        };
        if !matching.meets_bot {
            self.note_dead_arms(&matching, &coverage);
        }
        if coverage.missing.is_empty() {
            return;
        }
        let (term, body) = (matching.term, self.body);
        self.solver.cause = Some(term);
        if !matching.unhandled.is_empty() {
            let handled = Type::variant(matching.handled, None, Site::Head(term));
            // A join is a new type, so the unknowns to narrow are those of its branches.
            let mut sources = Vec::from_iter(matching.scrutinee);
            while let Some(source) = sources.pop() {
                self.narrow(source, handled.clone());
                sources.extend(self.branches(self.result_of(source)));
            }
        }
        let impossible = matching.impossible.into_iter().flatten();
        let missing = MissingArms {
            examples: coverage.missing,
            are_all: coverage.are_all,
            cases: matching.unhandled,
            spare: impossible.filter_map(|part| body.label_of(part)).collect(),
        };
        let site = match &body.terms[term] {
            Term::PatternLambda(_, arm) | Term::PatternLet(_, arm) => Site::Pattern(arm.pattern),
            _ => Site::Head(term),
        };
        self.report(site, ProblemKind::MissingArms(missing.into()));
    }

    /// If a value has no arm, that error already names the labels that are left over.
    fn note_dead_arms(&mut self, matching: &Matching, coverage: &Coverage) {
        let (body, owner) = (self.body, Some(matching.term));
        let arms = body.terms[matching.term].arms();
        for (index, arm) in arms.iter().enumerate() {
            let (site, kind) = match (matching.impossible[index], coverage.arms[index]) {
                (Some(part), _) if coverage.missing.is_empty() => {
                    let ty = self.facts.patterns[part].clone();
                    let site = body.label_of(part).map_or(Site::Pattern(part), Site::Ident);
                    (site, ProblemKind::ImpossibleArm { part, ty })
                }
                (Some(_), _) | (None, Reach::Reached) => continue,
                (None, Reach::Behind(other)) => {
                    let by = Some(arms[other].pattern);
                    (body.site_of(arm), ProblemKind::CoveredArm { by })
                }
                (None, Reach::Unseen | Reach::BehindSeveral) => {
                    (body.site_of(arm), ProblemKind::CoveredArm { by: None })
                }
            };
            self.facts.dead_arms.push(Problem { site, owner, kind });
        }
    }
}

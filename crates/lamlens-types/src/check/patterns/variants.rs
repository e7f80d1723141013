//! The rules for the patterns of variants, and so of lists.

use lamlens_hir::{Body, IdentId, Name, Pattern, PatternId, Site, Sort, Spelling};
use rustc_hash::FxHashSet;

use super::values::{ByLabel, Tail, Values};
use super::{Column, Matching};
use crate::check::Checker;
use crate::check::operands::Absorbed;
use crate::problem::{Role, Shape};
use crate::solver::rows::Row;
use crate::solver::{Solver, Subject};
use crate::ty::{Field, Type};

impl Checker<'_> {
    //         ⊢ p : T ⇒ Δ
    //  ────────────────────── P-Variant
    //  ⊢ <l=p> : <l:T, …> ⇒ Δ
    // P-List and P-Cons are this, at the unfolding of `List T`.
    pub(super) fn variants(
        &mut self,
        matching: &mut Matching,
        column: &Column,
    ) -> Result<Values, Absorbed> {
        let (spelling, cases, tail) = match self.first_list(&column.patterns) {
            Some(pattern) => {
                let cases = self.list_cases(matching, column, pattern)?;
                (Spelling::Cons, cases, Tail::Nothing)
            }
            None => {
                let (cases, tail) = self.variant_cases(matching, column)?;
                let (spelling, ..) = parts(self.body, column.first());
                (spelling, cases, tail)
            }
        };
        let mut payloads: ByLabel<(Field, Vec<_>)> = (cases.into_iter())
            .map(|case| (case.label.clone(), (case, Vec::new())))
            .collect();
        for &(arm, pattern) in &column.patterns {
            let (_, label, payload) = parts(self.body, pattern);
            let Some((case, patterns)) = payloads.get_mut(self.body.name(label)) else {
                self.never_matches(matching, arm, pattern);
                continue;
            };
            self.facts.selected.insert(label, case.origin);
            self.facts.idents.insert(label, case.ty.clone());
            patterns.push((arm, payload));
        }
        let mut values = ByLabel::default();
        for (label, (case, patterns)) in payloads {
            let part = column.part(case.ty.clone(), patterns);
            match column.scrutinee {
                Some(_) if part.patterns.is_empty() => matching.unhandled.push(case),
                Some(_) => matching.handled.push(case),
                None => {}
            }
            values.insert(label, self.column(matching, part));
        }
        Ok(Values::Variant(spelling, values, tail))
    }

    pub(super) fn first_list(&self, patterns: &[(usize, PatternId)]) -> Option<PatternId> {
        let is_list = |&pattern: &PatternId| matches!(self.body.patterns[pattern], Pattern::Variant(spelling, ..) if spelling.is_list());
        patterns.iter().map(|&(_, pattern)| pattern).find(is_list)
    }

    fn list_cases(
        &mut self,
        matching: &Matching,
        column: &Column,
        pattern: PatternId,
    ) -> Result<Vec<Field>, Absorbed> {
        if let Some(cases) = self.solver.follow(&column.ty).list_cases() {
            return Ok(cases);
        }
        let (site, head) = (Site::Pattern(pattern), self.solver.follow(&column.ty));
        let new_list =
            |solver: &mut Solver<'_>, subject| Type::list(solver.unknown_at(subject, site), site);
        let list = match self.solver.as_unknown(&head) {
            Some(unknown) if unknown.sort == Sort::Type => {
                self.give_shape(matching.term, unknown, new_list)
            }
            _ => new_list(&mut self.solver, Subject::Other),
        };
        self.use_at(matching, column, &list, pattern)?;
        for &(_, pattern) in &column.patterns {
            self.facts.patterns.insert(pattern, list.clone());
        }
        Ok(list.list_cases().unwrap_or_default())
    }

    /// An unknown becomes the variant of the patterns' labels, and an unknown tail gains them. Beside a
    /// catch-all the variant stays open, and otherwise the patterns close it. If another column may have
    /// the same type, that waits until each has added its labels.
    fn variant_cases(
        &mut self,
        matching: &mut Matching,
        column: &Column,
    ) -> Result<(Vec<Field>, Tail), Absorbed> {
        if let Some(cases) = self.solver.follow(&column.ty).list_cases() {
            if let Some(scrutinee) = column.scrutinee {
                let unfolding = Type::variant(cases.clone(), None, column.ty.origin());
                self.facts.used_at.insert(scrutinee, unfolding);
            }
            return Ok((cases, Tail::Nothing));
        }
        let (body, site) = (self.body, Site::Head(matching.term));
        let stays_open = column.has_catch_all || matching.has_inner_variants;
        let handled = |solver: &mut Solver<'_>, subject, cases: Vec<Field>, is_open: bool| {
            let cases = with_labels(body, column, cases, |at| solver.unknown_at(subject, at));
            let open = || solver.unknown_of(Sort::Variant, subject, site);
            Type::variant(cases, is_open.then(open), site)
        };
        if let Some(scrutinee) = column.scrutinee
            && self.is_top(&column.ty)
        {
            let wanted = handled(
                &mut self.solver,
                Subject::Other,
                Vec::new(),
                column.has_catch_all,
            );
            self.narrow(scrutinee, wanted);
        }
        let variant = self.shaped_column(matching, column, Shape::Variant, |solver, subject| {
            handled(solver, subject, Vec::new(), stays_open)
        })?;
        let Row { fields, tail } = self.solver.cases(&variant);
        let Some(tail) = tail else {
            return Ok((fields, Tail::Nothing));
        };
        // A written tail can't be closed, now or later.
        let is_open = column.has_catch_all || stays_open && self.solver.as_unknown(&tail).is_some();
        let wanted = handled(&mut self.solver, Subject::Other, fields, is_open);
        if is_open && !column.has_catch_all {
            matching.to_close.push(wanted.clone());
        }
        match column.scrutinee {
            Some(scrutinee) => self.subsume(scrutinee, &column.ty, &wanted, Role::Matched),
            None => self.use_at(matching, column, &wanted, column.first())?,
        }
        let Row { fields, tail } = self.solver.cases(&wanted);
        Ok((fields, Tail::of(tail, &self.solver)))
    }
}

/// The spelling, the label and the payload of a variant's pattern.
fn parts(body: &Body, pattern: PatternId) -> (Spelling, IdentId, PatternId) {
    match body.patterns[pattern] {
        Pattern::Variant(spelling, label, payload) => (spelling, label, payload),
        _ => unreachable!("a column has patterns of one family"),
    }
}

/// These cases, and one for each further label of a column.
fn with_labels(
    body: &Body,
    column: &Column,
    mut cases: Vec<Field>,
    mut new_type: impl FnMut(Site) -> Type,
) -> Vec<Field> {
    let mut seen: FxHashSet<Name> = cases.iter().map(|case| case.label.clone()).collect();
    for &(_, pattern) in &column.patterns {
        let (_, label, payload) = parts(body, pattern);
        if seen.insert(body.name(label).clone()) {
            let ty = new_type(match body.patterns[payload] {
                Pattern::Name(name) => Site::Ident(name),
                _ => Site::Pattern(payload),
            });
            cases.push(Field::new(body.name(label), ty, Site::Ident(label)));
        }
    }
    cases
}

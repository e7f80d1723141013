//! The rules for patterns. All those that are tried on one part of a value are typed together, since
//! on an unknown it takes all their labels to say which variant it is. The first says what sort of value
//! that part is.

use lamlens_hir::{Brackets, IdentId, Literal, Pattern, PatternId, Rule, Site, Sort, Switch};
use lamlens_syntax::with_stack;

use super::values::{ByLabel, Values};
use super::{Column, Matching};
use crate::check::Checker;
use crate::check::operands::Absorbed;
use crate::problem::{ProblemKind, Role, Shape};
use crate::solver::subtype::Question;
use crate::solver::{Lookup, Solver, Subject};
use crate::ty::{Field, Type, TypeKind};

/// What sort of value a pattern is for.
#[derive(PartialEq)]
enum Family {
    Constant(TypeKind),
    Record,
    Variant,
}

/// `None` for a pattern that takes any value.
fn family(pattern: &Pattern) -> Option<Family> {
    match pattern {
        Pattern::Name(_) | Pattern::Broken => None,
        Pattern::Literal(literal) => Some(Family::Constant(TypeKind::of_literal(literal))),
        Pattern::Succ(_) => Some(Family::Constant(TypeKind::Nat)),
        Pattern::Record(..) => Some(Family::Record),
        Pattern::Variant(..) => Some(Family::Variant),
    }
}

impl Column {
    /// The column of a part of this one's values.
    pub(super) fn part(&self, ty: Type, patterns: Vec<(usize, PatternId)>) -> Column {
        Column {
            ty,
            patterns,
            scrutinee: None,
            has_catch_all: self.has_catch_all,
        }
    }

    pub(super) fn first(&self) -> PatternId {
        self.patterns[0].1
    }
}

impl Checker<'_> {
    //  ⊢ x : T ⇒ x:T   P-Var (exercise 11.8.2)
    pub(super) fn column(&mut self, matching: &mut Matching, mut column: Column) -> Values {
        let (patterns, mut first, mut strays) = (&self.body.patterns, None, Vec::new());
        for (arm, pattern) in std::mem::take(&mut column.patterns) {
            let Some(own) = family(&patterns[pattern]) else {
                self.bind_all_at(pattern, &column.ty);
                column.has_catch_all = true;
                continue;
            };
            self.facts.patterns.insert(pattern, column.ty.clone());
            if first.as_ref().is_none_or(|first| *first == own) {
                column.patterns.push((arm, pattern));
                first = Some(own);
            } else {
                strays.push((arm, pattern, own));
            }
        }
        let Some(first) = first else {
            return Values::Unseen;
        };
        let typed = with_stack(|| match &first {
            _ if let Some(absorbed) = self.absorbed(&column) => Err(absorbed),
            Family::Constant(kind) => self.constants(matching, &column, kind),
            Family::Record => self.records(matching, &column),
            Family::Variant => self.variants(matching, &column),
        });
        let has_list = self.first_list(&column.patterns).is_some();
        for (arm, pattern, own) in strays {
            match &typed {
                Err(Absorbed(ty)) => self.bind_all_at(pattern, ty),
                Ok(_) => match (&first, own) {
                    (Family::Variant, Family::Constant(TypeKind::Nat))
                    | (Family::Constant(TypeKind::Nat), Family::Variant)
                        if !has_list && self.first_list(&[(arm, pattern)]).is_none() =>
                    {
                        self.never_matches(matching, arm, pattern);
                    }
                    _ => {
                        let Absorbed(error) = self.mismatch(pattern, &column.ty);
                        self.bind_all_at(pattern, &error);
                        matching.is_faulty = true;
                    }
                },
            }
        }
        typed.unwrap_or_else(|Absorbed(ty)| {
            matching.is_faulty |= ty.is_error();
            matching.meets_bot = true;
            for &(_, pattern) in &column.patterns {
                self.bind_parts_at(pattern, &ty);
            }
            Values::Unseen
        })
    }

    /// Every pattern fits `Bot`, and the error type.
    fn absorbed(&mut self, column: &Column) -> Option<Absorbed> {
        let head = self.solver.exposed(&column.ty).into_owned();
        let is_bot =
            matches!(head.kind(), TypeKind::Bot) && !self.settings.without.has(Switch::Sub);
        if is_bot && let Some(scrutinee) = column.scrutinee {
            self.note_exposure(scrutinee, &column.ty, &head);
            self.refine_rule(Rule::on_bot);
        }
        (is_bot || head.is_error()).then_some(Absorbed(head))
    }

    fn bind_all_at(&mut self, pattern: PatternId, ty: &Type) {
        self.facts.patterns.insert(pattern, ty.clone());
        self.bind_parts_at(pattern, ty);
    }

    fn bind_parts_at(&mut self, pattern: PatternId, ty: &Type) {
        let pattern = &self.body.patterns[pattern];
        if let Pattern::Name(ident) | Pattern::Variant(_, ident, _) = *pattern {
            self.facts.idents.insert(ident, ty.clone());
        }
        for part in pattern.parts() {
            with_stack(|| self.bind_all_at(part, ty));
        }
    }

    /// A pattern for a case that its type lacks is no error, but its arm is never taken. Its names have
    /// type `Bot`.
    pub(super) fn never_matches(
        &mut self,
        matching: &mut Matching,
        arm: usize,
        pattern: PatternId,
    ) {
        matching.impossible[arm].get_or_insert(pattern);
        let site = Site::Pattern(pattern);
        if !self.settings.without.has(Switch::Sub) {
            return self.bind_parts_at(pattern, &Type::new(TypeKind::Bot, site));
        }
        let ty = self.solver.unknown(Subject::Other, site);
        self.bind_parts_at(pattern, &ty);
        for part in self.body.patterns[pattern].parts() {
            let column = Column {
                ty: ty.clone(),
                patterns: vec![(arm, part)],
                scrutinee: None,
                has_catch_all: false,
            };
            self.column(matching, column);
        }
    }

    fn mismatch(&mut self, pattern: PatternId, ty: &Type) -> Absorbed {
        let ty = self.solver.solved(ty);
        let problem = ProblemKind::PatternMismatch { pattern, ty };
        Absorbed(self.fail(Site::Pattern(pattern), problem))
    }

    /// Uses the values of a column at a type, for the sake of `pattern`.
    pub(super) fn use_at(
        &mut self,
        matching: &Matching,
        column: &Column,
        wanted: &Type,
        pattern: PatternId,
    ) -> Result<(), Absorbed> {
        self.solver.cause = Some(column.scrutinee.unwrap_or(matching.term));
        let outcome = (self.solver).decide(&column.ty, wanted, Question::Subsumption);
        if let Some(scrutinee) = column.scrutinee {
            match &outcome {
                Ok(()) => _ = self.facts.used_at.insert(scrutinee, wanted.clone()),
                Err(failure) if failure.has_seed => {}
                Err(_) => _ = self.narrow(scrutinee, wanted.clone()),
            }
        }
        outcome.map_err(|_| self.mismatch(pattern, &column.ty))
    }

    /// As [`shaped`](Self::shaped), for a record or a variant that may be only a part of a term's value.
    pub(super) fn shaped_column(
        &mut self,
        matching: &Matching,
        column: &Column,
        wanted: Shape,
        make: impl FnOnce(&mut Solver<'_>, Subject) -> Type,
    ) -> Result<Type, Absorbed> {
        if let Some(scrutinee) = column.scrutinee {
            return self.shaped((matching.term, scrutinee, &column.ty), wanted, make);
        }
        let head = self.solver.exposed(&column.ty).into_owned();
        match (self.solver.as_unknown(&head), head.kind(), wanted) {
            (Some(unknown), ..) if unknown.sort == Sort::Type => {
                Ok(self.give_shape(matching.term, unknown, make))
            }
            (_, TypeKind::Variant(..), Shape::Variant) => Ok(head),
            (.., Shape::Record) if head.is_record() => Ok(head),
            _ => Err(self.mismatch(column.first(), &column.ty)),
        }
    }

    //  c is a constant of type T            ⊢ p : Nat ⇒ Δ
    //  ───────────────────────── P-Const    ────────────────── P-Succ
    //        ⊢ c : T ⇒ ∅                    ⊢ succ p : Nat ⇒ Δ
    fn constants(
        &mut self,
        matching: &mut Matching,
        column: &Column,
        kind: &TypeKind,
    ) -> Result<Values, Absorbed> {
        let ty = Type::new(kind.clone(), Site::Pattern(column.first()));
        match column.scrutinee {
            Some(scrutinee) if *kind == TypeKind::Nat => {
                self.subsume(scrutinee, &column.ty, &ty, Role::Scrutinee);
            }
            _ => self.use_at(matching, column, &ty, column.first())?,
        }
        let mut predecessors = Vec::new();
        for &(arm, pattern) in &column.patterns {
            self.facts.patterns.insert(pattern, ty.clone());
            if let Pattern::Succ(inner) = self.body.patterns[pattern] {
                predecessors.push((arm, inner));
            }
        }
        self.column(matching, column.part(ty, predecessors));
        Ok(match self.body.patterns[column.first()] {
            Pattern::Literal(Literal::Unit) => Values::Unit,
            Pattern::Literal(Literal::Bool(_)) => Values::Bool,
            Pattern::Literal(Literal::String(_)) => Values::String,
            _ => Values::Nat,
        })
    }

    //       ⊢ pᵢ : Tᵢ ⇒ Δᵢ for each i
    //  ────────────────────────────────── P-Rcd (exercise 11.8.2)
    //  ⊢ {lᵢ=pᵢ} : {lᵢ:Tᵢ, …} ⇒ Δ₁, …, Δₙ
    // On an unknown, a tuple pattern gives exactly that tuple.
    fn records(&mut self, matching: &mut Matching, column: &Column) -> Result<Values, Absorbed> {
        let (body, site) = (self.body, Site::Pattern(column.first()));
        let Pattern::Record(mut brackets, ref first_fields) = body.patterns[column.first()] else {
            unreachable!("the first pattern gave the column its family");
        };
        let record = self.shaped_column(matching, column, Shape::Record, |solver, subject| {
            if brackets == Brackets::Labelled {
                return solver.unknown_record(subject, site);
            }
            let fields = first_fields.iter().map(|&(label, part)| {
                let ty = solver.unknown_at(subject, Site::Pattern(part));
                Field::new(body.name(label), ty, Site::Ident(label))
            });
            Type::record(fields.collect(), None, site)
        })?;
        let mut parts: ByLabel<Column> = ByLabel::default();
        for &(arm, pattern) in &column.patterns {
            let Pattern::Record(own, fields) = &body.patterns[pattern] else {
                continue;
            };
            if *own == Brackets::Labelled {
                brackets = Brackets::Labelled;
            }
            for &(label, part) in fields {
                let ty = self.field_of_pattern(matching, column, &record, label);
                let new = || column.part(ty, Vec::new());
                let entry = parts.entry(body.name(label).clone()).or_insert_with(new);
                entry.patterns.push((arm, part));
            }
        }
        let fields = parts.into_iter().map(|(label, mut part)| {
            part.has_catch_all |= part.patterns.len() < column.patterns.len();
            (label, self.column(matching, part))
        });
        Ok(Values::Record(brackets, fields.collect()))
    }

    /// Reads a field, as projection does.
    fn field_of_pattern(
        &mut self,
        matching: &mut Matching,
        column: &Column,
        record: &Type,
        ident: IdentId,
    ) -> Type {
        let (label, site) = (self.body.name(ident), Site::Ident(ident));
        self.solver.cause = Some(matching.term);
        let lookup = self.solver.field(record, label, site);
        if let Lookup::Found(field) = lookup {
            self.facts.idents.insert(ident, field.ty.clone());
            self.facts.selected.insert(ident, field.origin);
            return field.ty;
        }
        matching.is_faulty = true;
        if let Lookup::Missing = lookup {
            let wanted = Type::record(vec![Field::new(label, Type::error(), site)], None, site);
            match column.scrutinee {
                Some(scrutinee) => self.narrow(scrutinee, wanted),
                None => self.solver.seed_below(&column.ty, &wanted),
            };
            let (label, ty) = (label.clone(), self.solver.solved(&column.ty));
            self.report(site, ProblemKind::MissingPatternField { label, ty });
        }
        Type::error()
    }
}

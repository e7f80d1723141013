//! A mistake whose cause is where a cell was made, or should have been.

use lamlens_hir::{Builtin, Item, Site, Term, TermId};
use lamlens_print::TypePrinter;
use lamlens_syntax::{SyntaxKind, TextRange};
use lamlens_types::check::{Facts, Meaning};
use lamlens_types::problem::{Problem, ProblemKind, Role, Shape};
use lamlens_types::solver::join_of;

use super::{Advice, Adviser};
use crate::common::edit::Edit;
use crate::common::reports::TYPE_WIDTH;
use crate::common::trial;
use crate::common::view::ItemView;

impl<'a> Adviser<'a> {
    pub(super) fn cell(&self, problem: &Problem) -> Option<Advice> {
        match (&problem.kind, problem.site) {
            (
                ProblemKind::WrongShape {
                    wanted: Shape::Readable | Shape::Writable,
                    ..
                },
                Site::Term(name),
            ) => {
                let (owner, bound) = self.bound_term(&self.view.facts(), name)?;
                let new = format!("ref {}", as_operand(owner, bound)?);
                self.made_as(
                    problem,
                    owner,
                    bound,
                    &new,
                    "a name can't be assigned; it must stand for a cell",
                )
            }
            (ProblemKind::Mismatch(mismatch), _) if let Role::Stored { cell } = mismatch.role => {
                let (owner, bound) = self.bound_term(&self.view.facts(), cell)?;
                let Term::Apply(function, first) = owner.body().terms[bound] else {
                    return None;
                };
                owner
                    .facts()
                    .meanings
                    .get(function)
                    .filter(|&&meaning| meaning == Meaning::Builtin(Builtin::Ref))?;
                let types = mismatch.failure.at(0);
                let joined = join_of(
                    &types.sup,
                    &types.sub,
                    self.view.source().settings().without,
                )?;
                let spelling = owner.spelling(self.notation);
                let ty = spelling.ty(&TypePrinter::new(
                    owner.style(spelling.variables, TYPE_WIDTH),
                )
                .print(&joined));
                let new = format!("ref ({} as {ty})", as_operand(owner, first)?);
                self.made_as(
                    problem,
                    owner,
                    bound,
                    &new,
                    "a new cell gets the exact type of its first value",
                )
            }
            _ => None,
        }
    }

    /// The term that a `let`, or a definition in this file, gives a name.
    fn bound_term(&self, facts: &Facts, name: TermId) -> Option<(ItemView<'a>, TermId)> {
        match *facts.meanings.get(name)? {
            Meaning::Local(binder) => self.view.body().terms.values().find_map(|term| match term {
                Term::Let(own) if own.binder.name == binder => Some((self.view, own.bound)),
                _ => None,
            }),
            Meaning::Global(item) => {
                let owner = self
                    .view
                    .other(item)
                    .filter(|&owner| owner.file == self.view.file && self.can_afford(owner))?;
                let Item::Definition { term, .. } = owner.body().item else {
                    return None;
                };
                Some((owner, term?))
            }
            _ => None,
        }
    }

    fn made_as(
        &self,
        problem: &Problem,
        owner: ItemView<'_>,
        bound: TermId,
        new: &str,
        why: &str,
    ) -> Option<Advice> {
        let location = owner.location(Site::Term(bound))?;
        let edits = vec![Edit {
            range: location.range,
            text: new.to_owned(),
        }];
        let between = &owner.source().text()[location.range.cover(self.view.range())];
        let trial = self
            .pay(between)
            .then(|| trial::after(self.view, &edits, Vec::new()))??;
        trial::mends(self.view, problem.kind.code(), &trial).then(|| Advice {
            notes: vec![format!("{why}: make it with `{new}`")],
            related: vec![(location, "it is made here".to_owned())],
            fixes: vec![(format!("Make the cell with `{new}`"), edits)],
            ..Advice::default()
        })
    }
}

/// A term's text, in parentheses if it needs them as an argument.
fn as_operand(view: ItemView<'_>, term: TermId) -> Option<String> {
    let range: TextRange = view.site_range(Site::Term(term))?;
    let text = &view.source().text()[range];
    let is_bracketed = matches!(
        view.body().terms[term],
        Term::Record {
            is_extension: false,
            ..
        } | Term::Variant(..)
    );
    let is_word = view
        .tokens(range)
        .skip(1)
        .all(|token| token.kind == SyntaxKind::RParen);
    Some(if is_bracketed || is_word {
        text.to_owned()
    } else {
        format!("({text})")
    })
}

//! A slip in one item that shows in those below: a definition without its name or its `=`, or a `;`
//! that cuts an item in two.

use lamlens_db::Binding;
use lamlens_hir::{Name, Site};
use lamlens_syntax::{TextRange, TextSize};
use lamlens_types::problem::{Code, Problem, ProblemKind};

use super::{Advice, Adviser};
use crate::common::edit::{Edit, applied};
use crate::common::reports::syntax_code;
use crate::common::view::ItemView;

/// How many items below are looked at.
const REACH: usize = 100;

impl<'a> Adviser<'a> {
    /// `= λx. x;`
    pub(super) fn lost_name(&self) -> Option<Advice> {
        if !self.view.text().starts_with('=') {
            return None;
        }
        let unbound = self
            .below()
            .flat_map(|view| view.summary().problems.iter().filter_map(unbound_name));
        unbound.take(3).find_map(|name| {
            let edit = Edit::insert(self.view.range().start(), format!("{name} "));
            self.as_definition(name, edit, "a definition starts with its name")
        })
    }

    /// `same λx. x;`
    pub(super) fn lost_equals(&self, problem: &Problem) -> Option<Advice> {
        let (name, range) = (unbound_name(problem)?, self.view.site_range(Site::Start)?);
        if self.view.site_range(problem.site)? != range {
            return None;
        }
        let mut advice = self.as_definition(
            name,
            Edit::insert(range.end(), " ="),
            "a definition has `=` after its name",
        )?;
        advice.settled.extend(findings(self.view));
        Some(advice)
    }

    /// `f = λx. ; x + 1;`
    pub(super) fn early_semicolon(&self) -> Option<Advice> {
        let (view, next) = (self.view, self.below().next()?);
        let end = view.range().end();
        let edits = vec![Edit {
            range: TextRange::new(end - TextSize::of(';'), end),
            text: String::new(),
        }];
        let whole = &view.source().text()[view.range().cover(next.range())];
        if !view.text().ends_with(';') || view.db.head(next.item()).is_some() || !self.pay(whole) {
            return None;
        }
        let joined = view.db.check_text(
            view.place(),
            &applied(whole, view.range().start(), &edits),
            &[],
        );
        if joined.summary.signature.has_error || !next.summary().signature.has_error {
            return None;
        }

        Some(Advice {
            notes: vec!["remove it, and the item goes on with what follows".to_owned()],
            fixes: vec![("Remove the `;`".to_owned(), edits)],
            settled: findings(next).collect(),
            ..Advice::default()
        })
    }

    pub(super) fn below(&self) -> impl Iterator<Item = ItemView<'a>> + use<'a> {
        let view = self.view;
        let positions = (view.position + 1..view.source().items().len()).take(REACH);
        positions.map(move |position| ItemView { position, ..view })
    }

    /// Advice to make the edit, if the item then defines `name`, and that mends an item below.
    fn as_definition(&self, name: &Name, edit: Edit, why: &str) -> Option<Advice> {
        let (view, edits) = (self.view, vec![edit]);
        let is_its_use = |problem: &&Problem| unbound_name(problem) == Some(name);
        let users: Vec<_> = self
            .below()
            .filter(|user| {
                user.summary()
                    .problems
                    .iter()
                    .any(|problem| is_its_use(&problem))
            })
            .collect();
        let first = users
            .first()
            .filter(|&&first| self.can_afford(first) && self.can_afford(view))?;
        let defined = view
            .db
            .check_text(
                view.place(),
                &applied(view.text(), view.range().start(), &edits),
                &[],
            )
            .summary;
        let is_right = !defined.signature.has_error;
        let binding = Binding {
            name: name.clone(),
            item: view.item(),
            signature: defined.signature,
        };
        if !is_right
            || view
                .db
                .check_text(first.place(), first.text(), &[binding])
                .summary
                .signature
                .has_error
        {
            return None;
        }
        let uses = users.iter().flat_map(|user| {
            user.summary()
                .problems
                .iter()
                .filter(is_its_use)
                .filter_map(|problem| user.location(problem.site))
        });
        let related: Vec<_> = uses
            .map(|location| (location, format!("`{name}` is used here")))
            .collect();
        Some(Advice {
            notes: vec![format!("{why}: write `{name} = ...`")],
            replaces_notes: true,
            settled: related
                .iter()
                .map(|(location, _)| (Code::UnboundName, location.range))
                .collect(),
            related,
            fixes: vec![(format!("Make it the definition of `{name}`"), edits)],
            ..Advice::default()
        })
    }
}

/// An item's syntax errors and problems.
pub(super) fn findings(view: ItemView<'_>) -> impl Iterator<Item = (Code, TextRange)> {
    let errors = view
        .map()
        .errors
        .iter()
        .map(move |error| (syntax_code(error), error.range + view.range().start()));
    let problems = view.summary().problems.iter();
    errors.chain(
        problems
            .filter_map(move |problem| Some((problem.kind.code(), view.site_range(problem.site)?))),
    )
}

fn unbound_name(problem: &Problem) -> Option<&Name> {
    match &problem.kind {
        ProblemKind::UnboundName { name, .. } => Some(name),
        _ => None,
    }
}

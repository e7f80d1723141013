//! A definition without its name or its `=`, which shows in the items below that use it.

use lamlens_db::Binding;
use lamlens_hir::{Name, Site};
use lamlens_syntax::{SyntaxKind, TextRange};
use lamlens_types::problem::{Code, Problem, ProblemKind};

use crate::common::advice::adviser::{Adviser, Cause};
use crate::common::certainty::all_mistakes;
use crate::common::edit::{Edit, Fix};
use crate::common::trial;
use crate::common::view::ItemView;

impl<'a> Adviser<'a> {
    /// `= λx. x;`, or `letrec (n:Nat) = …`
    pub(super) fn lost_name(&self, error: TextRange) -> Option<Cause> {
        let (before, rest) = self.view.text().split_at(error.start().into());
        if !(before.is_empty() && rest.starts_with('=') || before.trim_end() == "letrec") {
            return None;
        }
        let unbound = self
            .below()
            .flat_map(|view| view.summary().problems.iter().filter_map(unbound_name));
        unbound.take(3).find_map(|name| {
            let edit = Edit::insert(
                self.view.range().start() + error.start(),
                format!("{name} "),
            );
            self.as_definition(name, edit, "a definition starts with its name")
        })
    }

    /// A `letrec` with a stray token may read as no definition. Its names are still missed only for that.
    pub(crate) fn explain_lost_recursions(&self, cause: &mut Cause) {
        let (view, mut is_in_group, mut wants_name) = (self.view, false, false);
        for token in view.tokens(view.range()) {
            match (token.kind, view.text_at(token.range)) {
                (SyntaxKind::LetrecKw, _) if !is_in_group => {
                    (is_in_group, wants_name) = (true, true)
                }
                (SyntaxKind::Equals, _) if !is_in_group => return,
                (SyntaxKind::LowerName, "and") => wants_name = is_in_group,
                (SyntaxKind::LowerName, name) if wants_name => {
                    if view.summary().names().all(|own| own != name) {
                        self.explain_uses_below(name, cause);
                    }
                    wants_name = false;
                }
                _ => {}
            }
        }
    }

    /// `same λx. x;`
    pub(super) fn lost_equals(&self, problem: &Problem) -> Option<Cause> {
        let (name, range) = (unbound_name(problem)?, self.view.site_range(Site::Start)?);
        if self.view.site_range(problem.site)? != range {
            return None;
        }
        let edit = Edit::insert(range.end(), " =");
        let mut cause = self.as_definition(name, edit, "a definition has `=` after its name")?;
        cause.explains.extend(all_mistakes(self.view));
        Some(cause)
    }

    /// The cause, if the edit makes the item define `name`, and that mends an item below.
    fn as_definition(&self, name: &Name, edit: Edit, why: &str) -> Option<Cause> {
        let (view, edits) = (self.view, vec![edit]);
        let uses = |user: ItemView<'a>| {
            let problems = user.summary().problems.iter();
            problems.filter(|problem| unbound_name(problem) == Some(name))
        };
        let first = self.below().find(|&user| uses(user).next().is_some())?;
        if !self.can_afford(first) || !self.can_afford(view) {
            return None;
        }
        let defined = trial::edited(view, &edits).summary.signature;
        if defined.has_error {
            return None;
        }
        let binding = Binding::new(name, view.item(), defined);
        let trial = view.db.check_text(first.place(), first.text(), &[binding]);
        if trial.summary.signature.has_error {
            return None;
        }
        let title = format!("Make it the definition of `{name}`");
        let mut cause = Cause {
            notes: vec![format!("{why}: write `{name} = ...`")],
            replaces_notes: true,
            fixes: vec![Fix::new(title, edits)],
            ..Cause::default()
        };
        for user in self.below() {
            for at in uses(user).filter_map(|problem| user.location(problem.site)) {
                cause.explains.push((Code::UnboundName, at.range));
                cause.related.push((at, format!("`{name}` is used here")));
            }
        }
        Some(cause)
    }
}

pub(super) fn unbound_name(problem: &Problem) -> Option<&Name> {
    match &problem.kind {
        ProblemKind::UnboundName { name, .. } => Some(name),
        _ => None,
    }
}

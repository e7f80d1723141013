//! A mistake whose cause is a name that hides the one that was meant.

use lamlens_db::{Binding, ItemPlace};
use lamlens_hir::{Body, Builtin, IdentId, Name, Site, Term, TermId};
use lamlens_types::check::{Facts, Meaning};
use lamlens_types::problem::{Code, Problem, ProblemKind, Role};
use lamlens_types::ty::TypeKind;

use super::{Advice, Adviser};
use crate::common::edit::Edit;
use crate::common::trial;
use crate::common::view::Location;

impl Adviser<'_> {
    pub(super) fn hiding(&self, problem: &Problem) -> Option<Advice> {
        let (own, function) = match (&problem.kind, problem.site) {
            // These come of how the name is used, whichever it is.
            _ if matches!(problem.kind.code(), Code::InfiniteType | Code::EscapingType) => {
                return None;
            }
            (ProblemKind::Mismatch(mismatch), _) => match mismatch.role {
                Role::Argument { function } => (mismatch.part, Some(function)),
                _ => (mismatch.part, None),
            },
            (ProblemKind::WrongShape { .. }, Site::Term(term)) => (term, None),
            (&ProblemKind::MissingField { record, .. }, _) => (record, None),
            _ => return None,
        };
        let facts = self.view.facts();
        let mut suspects = [own]
            .into_iter()
            .chain(function)
            .filter_map(|term| self.head_name(term));
        suspects.find_map(|(term, name)| match *facts.meanings.get(term)? {
            Meaning::Local(binder) => self.hidden_by_local(problem, &facts, term, binder),
            Meaning::Global(_) => self.hidden_by_definition(problem, name),
            _ => None,
        })
    }

    /// The `f` of `f a b`.
    fn head_name(&self, mut term: TermId) -> Option<(TermId, &Name)> {
        loop {
            match &self.view.body().terms[term] {
                &Term::Apply(function, _) => term = function,
                Term::Var(name) => return Some((term, name)),
                _ => return None,
            }
        }
    }

    /// Renames the binder, and all its uses but the one at fault.
    fn hidden_by_local(
        &self,
        problem: &Problem,
        facts: &Facts,
        term: TermId,
        binder: IdentId,
    ) -> Option<Advice> {
        let (view, body) = (self.view, self.view.body());
        let name = body.name(binder);
        let binders = body
            .path_to(term)
            .into_iter()
            .filter_map(|(_, binder, _)| binder);
        let own = view.site_range(Site::Ident(binder))?;
        let outer = binders
            .filter(|&other| body.name(other) == name)
            .filter_map(|other| Some((other, view.location(Site::Ident(other))?)));
        let uses = facts
            .meanings
            .iter()
            .filter(|&(other, meaning)| other != term && *meaning == Meaning::Local(binder));
        let mut uses = uses.peekable();
        let hidden = match outer
            .filter(|(_, other)| other.range != own)
            .max_by_key(|(_, other)| other.range.start())
        {
            // A name of which nothing is known would fit anywhere.
            Some((outer, _)) if is_unknown(facts, outer) => return None,
            Some((_, outer)) => Some(outer),
            None if let Some(item) = view.db.visible(name, view.file, view.position).next() => {
                // A binder was written to be used. And if only inference gave it its type, then
                // its uses disagree with each other.
                if uses.peek().is_none() || !has_stated_type(body, binder) {
                    return None;
                }
                view.definition(item, name)
            }
            None => Builtin::named(name).map(|_| None)?,
        };
        let mut fresh = format!("{name}'");
        while body.names().any(|(_, name)| *name == fresh) || self.is_defined(&fresh) {
            fresh.push('\'');
        }
        let ranges = uses
            .filter_map(|(other, _)| view.site_range(Site::Term(other)))
            .chain([own]);
        let mut edits: Vec<Edit> = ranges
            .map(|range| Edit {
                range,
                text: fresh.clone(),
            })
            .collect();
        edits.sort_by_key(|edit| edit.range.start());
        if !self.can_afford(view)
            || !trial::mends(view, problem.kind.code(), &trial::edited(view, &edits))
        {
            return None;
        }
        let fix = (format!("Rename the inner `{name}` to `{fresh}`"), edits);
        Some(Advice {
            fixes: vec![fix],
            ..hides(name, view.location(Site::Ident(binder))?, hidden)
        })
    }

    /// Checks the item with what the name meant before its latest definition.
    fn hidden_by_definition(&self, problem: &Problem, name: &Name) -> Option<Advice> {
        let (view, db) = (self.view, self.view.db);
        let mut definitions = db.visible(name, view.file, view.position);
        let (latest, earlier) = (view.other(definitions.next()?)?, definitions.next());
        let signature = match earlier {
            Some(item) => db.summary(item).signature.clone(),
            None => {
                db.check_text(latest.place(), Builtin::named(name)?.name(), &[])
                    .summary
                    .signature
            }
        };
        if signature.has_error || !self.can_afford(view) {
            return None;
        }
        let binding = Binding {
            name: name.clone(),
            item: earlier.unwrap_or(ItemPlace::NEW_ITEM),
            signature,
        };
        let trial = db.check_text(view.place(), view.text(), &[binding]);
        let hidden = earlier.and_then(|item| view.definition(item, name));
        trial::mends(view, problem.kind.code(), &trial).then_some(hides(
            name,
            view.definition(latest.item(), name)?,
            hidden,
        ))
    }
}

fn is_unknown(facts: &Facts, binder: IdentId) -> bool {
    (facts.idents.get(binder))
        .is_some_and(|ty| matches!(ty.kind(), TypeKind::Variable(own) if own.written.is_none()))
}

/// Whether it is anything but a parameter without an annotation.
fn has_stated_type(body: &Body, binder: IdentId) -> bool {
    !body.terms.values().any(
        |term| matches!(term, Term::Lambda(own, _) | Term::Mu(own, _) if own.name == binder && own.annotation.is_none()),
    )
}

/// Without `hidden`, it is a predefined name.
fn hides(name: &str, hider: Location, hidden: Option<Location>) -> Advice {
    let other = if hidden.is_some() {
        "an earlier"
    } else {
        "the predefined"
    };
    let mut related = vec![(hider, format!("this `{name}` hides the other"))];
    if let Some(hidden) = hidden {
        related.push((hidden, format!("this `{name}` would fit")));
    }
    Advice {
        notes: vec![format!(
            "this `{name}` hides {other} `{name}`, which would fit; rename one of them"
        )],
        replaces_notes: true,
        related,
        ..Advice::default()
    }
}

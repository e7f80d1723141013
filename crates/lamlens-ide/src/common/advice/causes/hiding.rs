//! A mistake whose cause is a name that hides the one that was meant.

use lamlens_db::{Binding, ItemPlace};
use lamlens_hir::{Body, Builtin, IdentId, Name, Site, Term, TermId};
use lamlens_types::check::{Facts, Meaning};
use lamlens_types::problem::{Code, Problem, ProblemKind, Role};
use lamlens_types::ty::TypeKind;

use crate::common::advice::adviser::{Adviser, Cause};
use crate::common::advice::report::head_and_arity;
use crate::common::edit::{Edit, Fix};
use crate::common::trial;
use crate::common::view::Location;

impl Adviser<'_> {
    pub(super) fn hiding(&self, problem: &Problem) -> Option<Cause> {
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
        let (body, facts) = (self.view.body(), self.view.facts());
        let suspects = [own].into_iter().chain(function);
        let mut heads = suspects.map(|term| head_and_arity(body, term).0);
        heads.find_map(
            |term| match (&body.terms[term], *facts.meanings.get(term)?) {
                (Term::Var(_), Meaning::Local(by)) => {
                    self.hidden_by_local(problem, &facts, term, by)
                }
                (Term::Var(name), Meaning::Global(_)) => self.hidden_by_definition(problem, name),
                _ => None,
            },
        )
    }

    /// Renames the binder, and all its uses but the one at fault.
    fn hidden_by_local(
        &self,
        problem: &Problem,
        facts: &Facts,
        term: TermId,
        binder: IdentId,
    ) -> Option<Cause> {
        let (view, body) = (self.view, self.view.body());
        let (name, own) = (body.name(binder), view.location(Site::Ident(binder))?);
        let outer = (body.path_to(term).into_iter())
            .flat_map(|(_, binders, _)| binders.iter().copied())
            .filter(|&other| body.name(other) == name)
            .filter_map(|other| Some((other, view.location(Site::Ident(other))?)))
            .filter(|(_, other)| *other != own)
            .max_by_key(|(_, other)| other.range.start());
        let mut uses = (facts.meanings.iter())
            .filter(|&(other, meaning)| other != term && *meaning == Meaning::Local(binder))
            .peekable();
        let hidden = match outer {
            // A name of which nothing is known would fit anywhere.
            Some((outer, _)) if is_unknown(facts, outer) => return None,
            Some((_, outer)) => Some(outer),
            None if let Some(item) = view.visible(name).next() => {
                // In `x = 1; λx:Bool. succ x`, the only use must mean the parameter. And in
                // `λx. {x true, succ x}`, the two uses just disagree with each other.
                if uses.peek().is_none() || !has_stated_type(body, binder) {
                    return None;
                }
                view.definition(item, name)
            }
            None => Builtin::named(name).map(|_| None)?,
        };
        let mut fresh = format!("{name}'");
        while body.names().any(|(_, name)| *name == fresh) || self.view.is_defined(&fresh) {
            fresh.push('\'');
        }
        let ranges = uses.filter_map(|(other, _)| view.site_range(Site::Term(other)));
        let mut edits = Vec::from_iter(ranges.map(|range| Edit::replace(range, &fresh)));
        edits.push(Edit::replace(own.range, &fresh));
        edits.sort_by_key(|edit| edit.range.start());
        if !self.can_afford(view) || !trial::mends(view, problem, &trial::edited(view, &edits)) {
            return None;
        }
        let fix = Fix::new(format!("Rename the inner `{name}` to `{fresh}`"), edits);
        Some(Cause {
            fixes: vec![fix],
            ..hides(name, own, hidden)
        })
    }

    /// Checks the item with what the name meant before its latest definition.
    fn hidden_by_definition(&self, problem: &Problem, name: &Name) -> Option<Cause> {
        let (view, db) = (self.view, self.view.db);
        let mut definitions = view.visible(name);
        let (latest, earlier) = (view.other(definitions.next()?)?, definitions.next());
        let signature = match earlier {
            Some(item) => db.summary(item).signature.clone(),
            None => {
                let trial = db.check_text(latest.place(), Builtin::named(name)?.name(), &[]);
                trial.summary.signature
            }
        };
        if signature.has_error || !self.can_afford(view) {
            return None;
        }
        let binding = Binding::new(name, earlier.unwrap_or(ItemPlace::NEW_ITEM), signature);
        let trial = db.check_text(view.place(), view.text(), &[binding]);
        let hidden = earlier.and_then(|item| view.definition(item, name));
        let hider = view.definition(latest.item(), name)?;
        trial::mends(view, problem, &trial).then(|| hides(name, hider, hidden))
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
fn hides(name: &str, hider: Location, hidden: Option<Location>) -> Cause {
    let mut other = "the predefined";
    let mut related = vec![(hider, format!("this `{name}` hides the other"))];
    if let Some(hidden) = hidden {
        other = "an earlier";
        related.push((hidden, format!("this `{name}` would fit")));
    }
    Cause {
        notes: vec![format!(
            "this `{name}` hides {other} `{name}`, which would fit; rename one of them"
        )],
        replaces_notes: true,
        related,
        ..Cause::default()
    }
}

//! Type-checks an item as if an edit had been made, to decide whether to offer that edit.

use std::collections::BTreeSet;
use std::mem::{Discriminant, discriminant};

use lamlens_db::{Binding, Trial};
use lamlens_hir::{Ascription, Body, ItemId, Term, TermId};
use lamlens_types::check::{Answer, Facts, Meaning, Summary};
use lamlens_types::problem::{Code, Problem};
use lamlens_types::solver::has_instance;
use lamlens_types::ty::{Origin, Type};

use crate::common::edit::{Edit, applied};
use crate::common::view::ItemView;

/// The most items that are checked besides the one that is edited.
const MAX_BETWEEN: usize = 100;

/// What would come of an item after edits to it or to items above, with `overrides` above those.
pub(crate) fn after(
    view: ItemView<'_>,
    edits: &[Edit],
    mut overrides: Vec<Binding>,
) -> Option<Trial> {
    let span = edits
        .first()
        .map_or(view.range(), |first| first.range.cover(view.range()));
    for above in ItemView::within(view.db, view.file, span)
        .take_while(|above| above.position <= view.position)
    {
        let own: Vec<Edit> = edits
            .iter()
            .filter(|edit| above.range().contains_range(edit.range))
            .cloned()
            .collect();
        let is_affected = || {
            above
                .summary()
                .uses
                .iter()
                .any(|&used| overrides.iter().any(|binding| binding.item == used))
        };
        if above.position == view.position || !own.is_empty() || is_affected() {
            let text = applied(above.text(), above.range().start(), &own);
            let trial = view.db.check_text(above.place(), &text, &overrides);
            if above.position == view.position {
                return Some(trial);
            }
            if overrides.len() >= MAX_BETWEEN
                || trial.summary.signature.has_error && !above.summary().signature.has_error
            {
                return None;
            }
            overrides.extend(bindings(above.item(), &trial.summary));
        } else {
            overrides.retain(|binding| above.summary().names().all(|name| binding.name != *name));
        }
    }
    None
}

/// One for each name that an item would define.
pub(crate) fn bindings(item: ItemId, summary: &Summary) -> impl Iterator<Item = Binding> {
    (summary.names()).map(move |name| Binding::new(name, item, summary.signature.clone()))
}

/// Whether the item would have fewer problems like this one, and no more errors of other kinds.
pub(crate) fn mends(view: ItemView<'_>, problem: &Problem, trial: &Trial) -> bool {
    let code = problem.kind.code();
    let count = |problems: &[Problem], code: Code| {
        let codes = problems.iter().map(|problem| problem.kind.code());
        codes.filter(|&own| own == code).count()
    };
    let (old, new) = (&view.summary().problems, &trial.summary.problems);
    let mut codes = new.iter().map(|problem| problem.kind.code());
    count(new, code) < count(old, code)
        && codes.all(|other| other.is_warning() || count(new, other) <= count(old, other))
        && trial.map.errors.len() <= view.map().errors.len()
}

/// What would come of an item after edits to it alone.
pub(crate) fn edited(view: ItemView<'_>, edits: &[Edit]) -> Trial {
    joined(view, view, edits)
}

/// The same for the items from `first` to `last`, if the edits make them one.
pub(crate) fn joined(first: ItemView<'_>, last: ItemView<'_>, edits: &[Edit]) -> Trial {
    let whole = first.range().cover(last.range());
    let text = applied(first.text_at(whole), whole.start(), edits);
    first.db.check_text(first.place(), &text, &[])
}

/// How an edit changes the type of an item.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Change {
    Nothing,
    /// The old type is an instance of the new one.
    Generalises,
    /// The type is another, or the item has other errors.
    Breaks,
}

pub(crate) fn change_of_type(view: ItemView<'_>, trial: &Trial) -> Change {
    let errors = |summary: &Summary| {
        summary
            .problems
            .iter()
            .filter(|problem| !problem.kind.code().is_warning())
            .count()
    };
    let (old, new) = (shown_type(view.summary()), shown_type(&trial.summary));
    let has_same_errors = errors(view.summary()) == errors(&trial.summary)
        && view.map().errors.len() == trial.map.errors.len()
        && old.has_error() == new.has_error();
    if !has_same_errors || !has_instance(&new, &old) {
        Change::Breaks
    } else if has_instance(&old, &new) {
        Change::Nothing
    } else {
        Change::Generalises
    }
}

fn shown_type(summary: &Summary) -> Type {
    match summary.answer.as_deref() {
        Some(Answer::Typing { environment, ty }) => {
            Type::arrow(environment.clone(), ty.clone(), Origin::Unknown)
        }
        _ => summary.signature.scheme.ty.clone(),
    }
}

/// A term's construct, its number of parts, what kind of name it is, and whether it is a handler.
type Reading = (
    Discriminant<Term>,
    usize,
    Option<Discriminant<Meaning>>,
    bool,
);

fn readings(body: &Body, facts: &Facts, is_kept: impl Fn(TermId) -> bool) -> Vec<Reading> {
    // The type of a function's result is an annotation, though it is lowered to a term.
    let is_annotation = |term: &Term| {
        matches!(
            term,
            Term::Ascribe {
                form: Ascription::Result(_),
                ..
            }
        )
    };
    let kept = (body.terms.iter()).filter(|&(id, term)| is_kept(id) && !is_annotation(term));
    kept.map(|(id, term)| {
        (
            discriminant(term),
            term.parts().len(),
            facts.meanings.get(id).map(discriminant),
            facts.handlers.contains_idx(id),
        )
    })
    .collect()
}

/// Whether the terms that an edit keeps are grouped as they were, and mean what they did.
pub(crate) fn reads_alike(
    view: ItemView<'_>,
    facts: &Facts,
    is_kept: impl Fn(TermId) -> bool,
    trial: &Trial,
) -> bool {
    readings(view.body(), facts, is_kept) == readings(&trial.body, &trial.facts, |_| true)
}

/// Whether the items below, once `trial` has made this one's type more general, at most become more
/// general too.
pub(crate) fn suits_users(view: ItemView<'_>, trial: Trial) -> bool {
    let (mut overrides, mut pending) = (Vec::<Binding>::new(), BTreeSet::new());
    let mut generalised = Some((view, trial.summary));
    for _ in 0..MAX_BETWEEN {
        if let Some((changed, summary)) = generalised.take() {
            let users = summary.names().flat_map(|name| view.db.users(name));
            let users = users.filter_map(|user| view.other(user));
            let below = users.filter(|user| {
                user.file == view.file && user.summary().uses.contains(&changed.item())
            });
            pending.extend(below.map(|user| user.position));
            overrides.extend(bindings(changed.item(), &summary));
        }
        let Some(position) = pending.pop_first() else {
            return true;
        };
        let user = ItemView { position, ..view };
        let used: Vec<Binding> = overrides
            .iter()
            .filter(|binding| user.summary().uses.contains(&binding.item))
            .cloned()
            .collect();
        let trial = view.db.check_text(user.place(), user.text(), &used);
        match change_of_type(user, &trial) {
            Change::Breaks => return false,
            _ if !reads_alike(user, &user.facts(), |_| true, &trial) => return false,
            Change::Generalises => generalised = Some((user, trial.summary)),
            Change::Nothing => {}
        }
    }
    false
}

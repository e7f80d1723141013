//! Whether the answer in a blank is written out. Otherwise `not tru; //= ⟦not tru⟧` would be right.

use lamlens_db::{Database, File, ItemPlace};
use lamlens_hir::{Body, Builtin, Item, Literal, Term, TermId};
use rustc_hash::FxHashSet;

/// Whether `answer` is a value with no redex in it, or a definition's name. That must not be the very term that
/// the item at `position` asks about.
pub(crate) fn is_written_out(db: &Database, file: File, position: usize, answer: &str) -> bool {
    let item = ItemPlace::NEW_ITEM;
    let place = ItemPlace {
        file,
        position,
        item,
    };
    let Some(trial) = db.check_if_it_parses(place, &format!("({answer});"), &[]) else {
        return false;
    };
    let (body, asked) = (&trial.body, db.body(db.source(file).items()[position]));
    if let Item::Term(ours) = body.item
        && let name @ Term::Var(_) = &body.terms[ours]
    {
        return asked
            .item
            .term()
            .is_none_or(|theirs| asked.terms[theirs] != *name);
    }
    // The names that would compute, if they were applied.
    let mut functions = FxHashSet::default();
    for (id, name, _) in body.variables().into_iter().filter(|it| it.2.is_none()) {
        let definition = db.visible(name, file, position).next();
        if definition.is_some_and(|it| !is_plain_value(db.body(it))) {
            return false;
        }
        let is_constructor =
            |it: Builtin| matches!(it, Builtin::Inl | Builtin::Inr | Builtin::Fold);
        let builtin = Builtin::spelt(name).filter(|_| !db.source(file).settings().is_blackboard());
        if definition.is_some() || builtin.is_some_and(|it| !is_constructor(it)) {
            functions.insert(id);
        }
    }
    let is_succ_predefined = db
        .visible(Builtin::Succ.name(), file, position)
        .next()
        .is_none();
    body.terms.iter().all(|(id, term)| match *term {
        _ if is_succ_predefined && is_numeral_of_book(body, id) => true,
        Term::Apply(function, _) | Term::TypeApply(function, _) => {
            matches!(
                body.terms[function],
                Term::Apply(..) | Term::TypeApply(..) | Term::Var(_)
            ) && !functions.contains(&function)
        }
        Term::Var(_)
        | Term::Literal(_)
        | Term::Lambda(..)
        | Term::TypeLambda(..)
        | Term::Record { tail: None, .. }
        | Term::Variant(..)
        | Term::List(_)
        | Term::Cons(..)
        | Term::Pack { .. }
        | Term::Ascribe { .. } => true,
        _ => false,
    })
}

/// Whether a definition's name can be part of a value, as `tru` can and `x = 6 * 7` can't.
fn is_plain_value(definition: &Body) -> bool {
    let Some(mut pending) = definition.item.term().map(|term| vec![term]) else {
        return true;
    };
    while let Some(id) = pending.pop() {
        match &definition.terms[id] {
            term if term.is_abstraction() => {}
            Term::Literal(_) => {}
            term @ (Term::Record { tail: None, .. }
            | Term::Variant(..)
            | Term::List(_)
            | Term::Cons(..)
            | Term::Ascribe { .. }) => {
                pending.extend(term.parts().into_iter().map(|(_, part)| part))
            }
            _ => return false,
        }
    }
    true
}

/// `succ (succ 0)`
fn is_numeral_of_book(body: &Body, mut term: TermId) -> bool {
    while let Term::Apply(function, argument) = body.terms[term]
        && matches!(&body.terms[function], Term::Var(name) if name == Builtin::Succ.name())
    {
        term = argument;
    }
    matches!(&body.terms[term], Term::Literal(Literal::Nat(number)) if number.is_zero())
}

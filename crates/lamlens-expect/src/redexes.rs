//! Whether the answer in a blank is written out. Otherwise `not tru; //= ⟦not tru⟧` would be right.

use lamlens_db::{Database, File, ItemPlace};
use lamlens_hir::{Body, Builtin, Item, Term, TermId};

/// Whether `answer` is a value with no redex in it. A definition's name is one, unless it is the very term
/// that the item at `position` asks about.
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
    if let (Item::Term(ours), Item::Term(theirs)) = (&body.item, &asked.item)
        && matches!(body.terms[*ours], Term::Var(_))
    {
        return body.terms[*ours] != asked.terms[*theirs];
    }
    let computes = |name: &str| {
        let is_constructor =
            |it: Builtin| matches!(it, Builtin::Inl | Builtin::Inr | Builtin::Fold);
        let is_predefined = !db.source(file).settings().is_blackboard()
            && Builtin::spelt(name).is_some_and(|it| !is_constructor(it));
        is_predefined || db.visible(name, file, position).next().is_some()
    };
    body.terms.values().all(|term| match *term {
        Term::Apply(function, _) | Term::TypeApply(function, _) => match &body.terms[function] {
            Term::Apply(..) | Term::TypeApply(..) => true,
            Term::Var(name) => is_bound(body, function, name) || !computes(name),
            _ => false,
        },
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

fn is_bound(body: &Body, variable: TermId, name: &str) -> bool {
    let path = body.path_to(variable);
    let mut binders = path.iter().flat_map(|(_, binders, _)| *binders);
    binders.any(|&binder| body.name(binder) == name)
}

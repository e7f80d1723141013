//! Inside a `letrec`, each use of one of its names runs that name's term again. This warns where that
//! would make a new cell.

use lamlens_hir::{Binder, Body, Builtin, IdentId, Item, Site, Term, TermId};
use rustc_hash::FxHashMap;

use super::TypedItem;
use crate::check::Meaning;
use crate::problem::ProblemKind;

pub(super) fn find(item: &mut TypedItem<'_, '_>) {
    let mut uses = None;
    for (name, term, last) in members(item.body) {
        // A term comes after its parts, so the first use is inside the `letrec` if any is.
        if may_allocate(item, term)
            && let Some(&used) = uses.get_or_insert_with(|| first_uses(item)).get(&name)
            && used <= last
        {
            let problem = ProblemKind::RepeatedAllocation(used);
            item.report(None, Site::Ident(name), problem);
        }
    }
}

/// Each name of a `letrec`, with its own term and that of the last name.
fn members(body: &Body) -> Vec<(IdentId, TermId, TermId)> {
    let single = |binder: Binder, bound: TermId| match body.terms[bound] {
        Term::Mu(own, term) if body.name(own.name) == body.name(binder.name) => {
            Some((own.name, term, term))
        }
        _ => None,
    };
    let mut all = Vec::new();
    if let Item::Definition { binder, term } = body.item {
        all.extend(term.and_then(|term| single(binder, term)));
    }
    for term in body.terms.values() {
        match term {
            Term::Let(binding) => all.extend(single(binding.binder, binding.bound)),
            Term::LetRec(group) if let Some(&(_, last)) = group.members.last() => {
                let members = group.members.iter();
                all.extend(members.map(|&(own, term)| (own.name, term, last)));
            }
            _ => {}
        }
    }
    all
}

fn first_uses(item: &TypedItem<'_, '_>) -> FxHashMap<IdentId, TermId> {
    let mut uses = FxHashMap::default();
    for (term, &meaning) in item.facts.meanings.iter() {
        if let Meaning::Local(name) = meaning {
            uses.entry(name).or_insert(term);
        }
    }
    uses
}

/// Whether, outside any λ, it calls `ref` or a definition that has one.
fn may_allocate(item: &TypedItem<'_, '_>, term: TermId) -> bool {
    let terms = &item.body.terms;
    let allocates = |function: TermId| match (&terms[function], item.facts.meanings.get(function)) {
        (Term::Var(name), Some(Meaning::Global(_))) => {
            (item.context.lookup(name)).is_some_and(|(_, signature)| signature.allocates)
        }
        (_, meaning) => meaning == Some(&Meaning::Builtin(Builtin::Ref)),
    };
    let mut pending = vec![term];
    while let Some(id) = pending.pop() {
        match &terms[id] {
            &Term::Apply(function, _) if allocates(function) => return true,
            term if term.is_abstraction() => {}
            term => pending.extend(term.parts().into_iter().map(|(_, part)| part)),
        }
    }
    false
}

//! Warnings about bindings, arms, joins and holes. They hold even if the item has an error elsewhere.

use lamlens_hir::{Builtin, Group, IdentId, Site, Term, TermId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::TypedItem;
use crate::check::Meaning;
use crate::check::facts::{Binding, TopJoin};
use crate::problem::{Problem, ProblemKind};
use crate::solver::Memo;
use crate::ty::Origin;

pub(super) fn find(item: &mut TypedItem<'_, '_>) {
    let mut used = None;
    for (id, term) in item.body.terms.iter() {
        match *term {
            // The terms of `#reduce` and `#translate` are never typed.
            _ if !item.facts.terms.contains_idx(id) => {}
            Term::Let(_) | Term::PatternLet(..) | Term::LetRec(Group { body: Some(_), .. }) => {
                let used = used.get_or_insert_with(|| used_locals(item));
                let (binders, body) = term.parts().pop().expect("a `let` has a body");
                for &binder in binders.iter().filter(|binder| !used.contains(binder)) {
                    unused_binding(item, id, binder, body);
                }
            }
            _ => {}
        }
    }
    for Problem {
        owner,
        site,
        mut kind,
    } in std::mem::take(&mut item.facts.dead_arms)
    {
        if let ProblemKind::ImpossibleArm { ty, .. } = &mut kind {
            *ty = item.solver.solved(ty);
        }
        item.report(owner, site, kind);
    }
    uses_past_semicolons(item);
    for TopJoin {
        term,
        earlier,
        branch,
    } in std::mem::take(&mut item.facts.top_joins)
    {
        let ((earlier, earlier_type), (branch, ty)) = (earlier, branch);
        let problem = ProblemKind::JoinTop {
            earlier,
            earlier_type,
            ty,
        };
        item.report(term, Site::Term(branch), problem);
    }
}

/// `id` uses all the locals that it has as fields.
fn used_locals(item: &TypedItem<'_, '_>) -> FxHashSet<IdentId> {
    let mut used = FxHashSet::default();
    for (term, &meaning) in item.facts.meanings.iter() {
        if let Meaning::Local(binder) = meaning {
            used.insert(binder);
        } else if meaning == Meaning::Builtin(Builtin::Id) {
            for field in item.facts.terms[term].fields() {
                if let Origin::Here(Site::Ident(binder)) = field.origin {
                    used.insert(binder);
                }
            }
        }
    }
    used
}

fn unused_binding(item: &mut TypedItem<'_, '_>, id: TermId, binder: IdentId, body: TermId) {
    // After an error, the use may be the very thing that is misspelt or missing.
    let is_error_inside = |problem: &Problem| {
        problem.is_error()
            && problem
                .owner
                .is_some_and(|owner| item.body.contains(body, owner))
    };
    if !item.body.name(binder).starts_with('_')
        && !item.body.has_syntax_error
        && !item.report.is_outside_calculus
        && !item.report.problems.iter().any(is_error_inside)
    {
        let problem = ProblemKind::UnusedBinding(binder);
        item.report(id, Site::Ident(binder), problem);
    }
}

/// In `(let x = 1 in f x; g x)`, the last `x` may have been meant for an outer one.
fn uses_past_semicolons(item: &mut TypedItem<'_, '_>) {
    let mut semicolons = FxHashMap::default();
    for term in item.body.terms.values() {
        if let Term::Let(binding) = term
            && let Some(last) = binding.before_semicolon
        {
            semicolons.insert(binding.binder.name, last);
        }
    }
    if semicolons.is_empty() {
        return;
    }
    for &Binding {
        binder, shadowed, ..
    } in &item.facts.bindings
    {
        let name = item.body.name(binder);
        if shadowed.is_none()
            && item.context.lookup(name).is_none()
            && Builtin::named(name).is_none()
        {
            semicolons.remove(&binder);
        }
    }
    for (term, _) in item.body.terms.iter() {
        if let Some(&Meaning::Local(binder)) = item.facts.meanings.get(term)
            && semicolons.get(&binder).is_some_and(|&last| term > last)
        {
            semicolons.remove(&binder);
            let problem = ProblemKind::SequenceScope { binder };
            item.report(term, Site::Term(term), problem);
        }
    }
}

/// What is wanted of a hole is only known at the end.
pub(super) fn holes(item: &mut TypedItem<'_, '_>) {
    let (mut holes, memo) = (std::mem::take(&mut item.facts.holes), &mut Memo::default());
    for (term, hole) in &mut holes {
        let wanted = item.facts.used_at.get(*term).unwrap_or(&hole.wanted);
        hole.wanted = item.solver.solved_with(wanted, memo);
        for (_, ty) in &mut hole.bindings {
            *ty = item.solver.solved_with(ty, memo);
        }
        item.report(None, Site::Term(*term), ProblemKind::Hole(hole.clone()));
    }
    item.facts.holes = holes;
    // Those of work by hand are in its verdict.
    if item.body.item.by_hand().is_none() {
        for &hole in &item.body.type_holes {
            item.report(None, Site::Type(hole), ProblemKind::TypeHole);
        }
    }
}

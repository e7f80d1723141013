//! Programs that check, and yet probably don't say what was meant.

use lamlens_hir::{Builtin, IdentId, ItemKind, Let, Site, Term, TermId};
use lamlens_syntax::{SyntaxKind, TextRange, TextSize};
use lamlens_types::check::{Facts, Meaning, Summary};
use lamlens_types::ty::Type;

use crate::common::advice::fixer::Fixer;
use crate::common::advice::report::Report;
use crate::common::edit::{Edit, Fix};
use crate::common::phrases::PARENTHESISE_SEQUENCE;
use crate::common::trial::{self, Change};
use crate::common::view::ItemView;
use crate::common::{blanks, comments};

pub(super) fn join_top(
    report: &mut Report<'_, '_>,
    earlier: TermId,
    so_far: &Type,
    ty: &Type,
) -> String {
    let (so_far, ty) = (report.ty(so_far), report.ty(ty));
    report.relate(Site::Term(earlier), format!("the type so far is {so_far}"));
    report.note(
        "nothing can be done with a value of type `Top`; if that is meant, write `as Top` on a \
         branch",
    );
    format!("the branches have types {so_far} and {ty}, whose only common supertype is `Top`")
}

/// `f n - 1`. In the definition of `f n`, that has an `endless_call`.
pub(super) fn precedence(report: &mut Report<'_, '_>, endless_call: Option<TermId>) -> String {
    if let Some(call) = endless_call {
        let label = "this call has the argument that the function was given, so it may never end";
        report.relate(Site::Term(call), label);
    }
    report.note("to pass it all, put the argument in parentheses");
    "this operator works on the function's result, and not on its argument".to_owned()
}

/// `n mod 2`
pub(super) fn infix_word(report: &Report<'_, '_>) -> String {
    let word = report.name();
    format!("`{word}` is no operator, so what comes before it is applied to it, as a function")
}

/// `letrec c = ref 0 and get () = !c`
pub(super) fn repeated_allocation(report: &mut Report<'_, '_>, used: TermId) -> String {
    report.relate(Site::Term(used), "this runs its term again");
    report.note("to share one cell, make it before the `letrec`");
    let name = report.name();
    format!("`{name}` is no function, and each use of it inside its `letrec` may make a new cell")
}

/// `λx. (let x = 1 in unit; x)`
pub(super) fn sequence_scope(report: &mut Report<'_, '_>, binder: IdentId) -> String {
    report.fix(move |fixer| {
        let (_, binding) = fixer.view.find_let(binder)?;
        let body = fixer.view.site_range(Site::Term(binding.body))?;
        fixer.checked(PARENTHESISE_SEQUENCE, Edit::around(body, "(", ")"))
    });
    let label = "this `let` reaches to the closing parenthesis";
    report.relate(Site::Ident(binder), label);
    report.note("put parentheses around the body of the `let`, and both read it alike");
    let name = report.body.name(binder);
    format!(
        "this `{name}` is the one that the `let` binds; TAPL's checker, which ends a `let` at \
         `;`, would take the outer `{name}`"
    )
}

pub(super) fn unused_binding(report: &mut Report<'_, '_>, binder: IdentId) -> String {
    report.fix(move |fixer| drop_unused(fixer, binder));
    report.note(match report.view.find_let(binder) {
        Some(_) => "if only its effect is wanted, name it `_`",
        None => "if that is meant, name it `_`",
    });
    format!("`{}` is never used", report.name())
}

/// A `let` whose term may have an effect, or decides a type, keeps its term.
fn drop_unused(fixer: &Fixer<'_>, binder: IdentId) -> Option<Fix> {
    let (view, facts) = (fixer.view, &fixer.facts);
    let name = view.site_range(Site::Ident(binder))?;
    let shown = view.text_at(name);
    let Some((id, binding)) = view.find_let(binder) else {
        let edits = vec![Edit::replace(name, "_")];
        return (trial::change_of_type(view, &trial::edited(view, &edits)) == Change::Nothing)
            .then(|| Fix::new(format!("Write `_` for `{shown}`"), edits));
    };
    let has_effects = binding.handler.is_some() || may_have_effect(view, facts, binding.bound);
    if !has_effects && let Some(edits) = removal(view, facts, id, binding) {
        return Some(Fix::new(format!("Remove the unused `{shown}`"), edits));
    }
    let edits = vec![Edit::replace(name, "_")];
    let kept = if has_effects { "effects" } else { "term" };
    let title = format!("Name it `_`, and keep the {kept} of `{shown}`");
    (trial::change_of_type(view, &trial::edited(view, &edits)) == Change::Nothing)
        .then(|| Fix::new(title, edits))
}

/// Leaves the body of a `let`, in parentheses if it would otherwise be grouped with its neighbours.
fn removal(view: ItemView<'_>, facts: &Facts, id: TermId, binding: Let) -> Option<Vec<Edit>> {
    let whole = view.site_range(Site::Term(id))?;
    let bound = view.site_range(Site::Term(binding.bound))?;
    let mut rest = view.tokens(TextRange::new(bound.end(), whole.end()));
    let keyword = rest.find(|token| token.kind == SyntaxKind::InKw)?.range;
    let body = view.source().text()[TextRange::new(keyword.end(), whole.end())].trim_start();
    let range = TextRange::new(whole.start(), whole.end() - TextSize::of(body));
    let comments = comments::within(view, range);
    let bare = vec![Edit::replace(range, &comments)];
    let parenthesised = vec![
        Edit::replace(range, format!("({comments}")),
        Edit::insert(whole.end(), ")"),
    ];
    let is_kept = |term: TermId| term != id && !view.body().contains(binding.bound, term);
    [bare, parenthesised].into_iter().find(|edits| {
        let trial = trial::edited(view, edits);
        blanks::are_kept(view.source(), edits)
            && trial::change_of_type(view, &trial) == Change::Nothing
            && trial::reads_alike(view, facts, is_kept, &trial)
    })
}

/// Not ending, and getting stuck at a name that is only declared, count as effects.
fn may_have_effect(view: ItemView<'_>, facts: &Facts, bound: TermId) -> bool {
    let body = view.body();
    let function = match body.terms[bound] {
        Term::Mu(_, inner) => inner,
        _ => bound,
    };
    if matches!(
        body.terms[function],
        Term::Lambda(..) | Term::PatternLambda(..)
    ) {
        return false;
    }
    let parts = || (body.terms.iter()).filter(|&(id, _)| body.contains(bound, id));
    let has_call = parts().any(|(_, term)| matches!(term, Term::Apply(..)));
    let may_act =
        |above: &Summary| above.signature.has_effects || above.kind == ItemKind::Declaration;
    let is_recursion = |local: IdentId| {
        body.terms.values().any(|term| match term {
            Term::Mu(own, _) => own.name == local,
            Term::LetRec(group) => group.names.contains(&local),
            _ => false,
        })
    };
    parts().any(|(id, term)| match (term, facts.meanings.get(id)) {
        (Term::Assign(..) | Term::Hole(_) | Term::Inert(_), _) => true,
        (_, Some(Meaning::Builtin(builtin))) => {
            matches!(
                builtin,
                Builtin::Ref | Builtin::Raise | Builtin::Error | Builtin::Fix
            )
        }
        (_, Some(&Meaning::Global(item))) if may_act(view.db.summary(item)) => true,
        // Each use of a `μ`'s variable runs its body again.
        (_, Some(&Meaning::Local(local))) if is_recursion(local) => true,
        // Nothing is known of what a function from outside does.
        (_, Some(Meaning::Local(_) | Meaning::Label(_) | Meaning::Global(_))) => {
            let is_compound = |ty: &Type| ty.expanded().kind().parts().next().is_some();
            has_call && facts.terms.get(id).is_none_or(is_compound)
        }
        _ => false,
    })
}

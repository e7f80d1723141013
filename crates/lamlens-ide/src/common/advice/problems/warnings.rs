//! Quick fixes for a binding: making it recursive, and removing one that is unused.

use lamlens_hir::{Builtin, IdentId, Let, Site, Term, TermId};
use lamlens_syntax::{SyntaxKind, TextRange, TextSize};
use lamlens_types::check::{Facts, Meaning};

use super::CandidateFix;
use crate::common::comments;
use crate::common::edit::Edit;
use crate::common::spelling::Spelling;
use crate::common::trial::{self, Change};
use crate::common::view::ItemView;

pub(super) fn find_let(view: ItemView<'_>, binder: IdentId) -> Option<(TermId, Let)> {
    view.body().terms.iter().find_map(|(id, term)| match *term {
        Term::Let(binding) if binding.binder.name == binder => Some((id, binding)),
        _ => None,
    })
}

pub(super) fn make_recursive(
    view: ItemView<'_>,
    binder: IdentId,
    is_local: bool,
    spelling: Spelling<'_>,
) -> Option<CandidateFix> {
    let (text, name) = (view.source().text(), view.site_range(Site::Ident(binder))?);
    if is_local {
        return Some((
            "Make it a `let rec`".to_owned(),
            vec![Edit::insert(name.start(), "rec ")],
        ));
    }
    let mut term = view
        .tokens(view.range())
        .skip_while(|token| token.kind != SyntaxKind::Equals);
    let (equals, start) = (term.next()?.range, term.next()?.range.start());
    let is_last_semicolon = |token: &lamlens_syntax::Token| {
        token.kind == SyntaxKind::Semicolon && token.range.end() == view.range().end()
    };
    let end = view
        .tokens(view.range())
        .filter(|token| !is_last_semicolon(token))
        .last()?
        .range
        .end();
    let annotation = without_comments(view, TextRange::new(name.end(), equals.start()));
    let (name, lambda) = (&text[name], spelling.lambda);
    let parameter = format!("{name}{}", annotation.replacen(": ", ":", 1));
    let (keyword, before, after) = if !lambda.is_ascii() {
        ("μ", format!("μ{parameter}. "), String::new())
    } else if view
        .db
        .visible(Builtin::Fix.name(), view.file, view.position)
        .next()
        .is_none()
    {
        ("fix", format!("fix ({lambda}{parameter}. "), ")".to_owned())
    } else {
        (
            "let rec",
            format!("let rec {parameter} = "),
            format!(" in {name}"),
        )
    };
    let edits = [Edit::insert(start, before), Edit::insert(end, after)]
        .into_iter()
        .filter(|edit| !edit.text.is_empty());
    Some((
        format!("Make it recursive, with `{keyword}`"),
        edits.collect(),
    ))
}

/// The code of a stretch, on one line.
fn without_comments(view: ItemView<'_>, range: TextRange) -> String {
    let tokens = view.tokens_with_trivia(range);
    let code: String = tokens
        .map(|token| {
            if token.kind.is_trivia() {
                " "
            } else {
                &view.source().text()[token.range]
            }
        })
        .collect();
    code.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// A `let` whose term may have an effect, or decides a type, keeps its term. These fixes have been
/// tried.
pub(super) fn drop_unused(
    view: ItemView<'_>,
    facts: &Facts,
    binder: IdentId,
) -> Option<CandidateFix> {
    let ((id, binding), name) = (
        find_let(view, binder)?,
        view.site_range(Site::Ident(binder))?,
    );
    let shown = &view.source().text()[name];
    let has_effects = binding.handler.is_some() || may_have_effect(view, facts, binding.bound);
    if !has_effects && let Some(edits) = removal(view, facts, id, binding) {
        return Some((format!("Remove the unused `{shown}`"), edits));
    }
    let edits = vec![Edit {
        range: name,
        text: "_".to_owned(),
    }];
    let title = format!(
        "Name it `_`, and keep the {} of `{shown}`",
        if has_effects { "effects" } else { "term" }
    );
    (trial::change_of_type(view, &trial::edited(view, &edits)) == Change::Nothing)
        .then_some((title, edits))
}

/// Leaves the body of a `let`, in parentheses if it would otherwise be grouped with its neighbours.
fn removal(view: ItemView<'_>, facts: &Facts, id: TermId, binding: Let) -> Option<Vec<Edit>> {
    let whole = view.site_range(Site::Term(id))?;
    let after_bound = TextRange::new(
        view.site_range(Site::Term(binding.bound))?.end(),
        whole.end(),
    );
    let keyword = view
        .tokens(after_bound)
        .find(|token| token.kind == SyntaxKind::InKw)?
        .range;
    let body = view.source().text()[TextRange::new(keyword.end(), whole.end())].trim_start();
    let range = TextRange::new(whole.start(), whole.end() - TextSize::of(body));
    let comments = comments::within(view, range);
    let bare = vec![Edit {
        range,
        text: comments.clone(),
    }];
    let parenthesised = vec![
        Edit {
            range,
            text: format!("({comments}"),
        },
        Edit::insert(whole.end(), ")"),
    ];
    let is_kept = |term: TermId| term != id && !view.body().contains(binding.bound, term);
    [bare, parenthesised].into_iter().find(|edits| {
        let trial = trial::edited(view, edits);
        trial::change_of_type(view, &trial) == Change::Nothing
            && trial::reads_alike(view, facts, is_kept, &trial)
    })
}

fn may_have_effect(view: ItemView<'_>, facts: &Facts, bound: TermId) -> bool {
    let body = view.body();
    let function = if let Term::Mu(_, inner) = body.terms[bound] {
        inner
    } else {
        bound
    };
    if matches!(body.terms[function], Term::Lambda(..)) {
        return false;
    }
    let parts = || {
        body.terms
            .iter()
            .filter(|&(id, _)| body.contains(bound, id))
    };
    let has_call = parts().any(|(_, term)| matches!(term, Term::Apply(..)));
    let is_recursion = |local: IdentId| {
        body.terms
            .values()
            .any(|term| matches!(term, Term::Mu(own, _) if own.name == local))
    };
    parts().any(|(id, term)| match (term, facts.meanings.get(id)) {
        (Term::Assign(..) | Term::Hole(_) | Term::Inert(_), _) => true,
        (_, Some(Meaning::Builtin(builtin))) => {
            matches!(builtin, Builtin::Ref | Builtin::Raise | Builtin::Error)
        }
        (_, Some(&Meaning::Global(item))) => view.db.summary(item).signature.has_effects,
        // Each use of a `μ`'s variable runs its body again.
        (_, Some(&Meaning::Local(local))) if is_recursion(local) => true,
        // Nothing is known of what a function from outside does.
        (_, Some(Meaning::Local(_) | Meaning::Label(_))) => {
            has_call
                && facts
                    .terms
                    .get(id)
                    .is_none_or(|ty| ty.expanded().kind().parts().next().is_some())
        }
        _ => false,
    })
}

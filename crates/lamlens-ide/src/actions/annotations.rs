//! Erases the annotations of a term's binders, or writes the inferred ones in.

use lamlens_hir::{Site, Term};
use lamlens_print::Notation;
use lamlens_syntax::ast::{self, AstNode};
use lamlens_syntax::{SyntaxKind, SyntaxNode, TextRange};

use super::action::{Action, rewrite};
use crate::common::annotator::Annotator;
use crate::common::comments;
use crate::common::edit::Edit;
use crate::common::spelling::is_word_character;
use crate::common::trial::{self, Change};
use crate::common::view::{ItemView, selected_term};

/// The selected term, or else the item.
fn scope(view: ItemView<'_>, selection: TextRange) -> TextRange {
    selected_term(view, selection)
        .and_then(|term| view.site_range(Site::Term(term)))
        .unwrap_or(view.range())
}

/// Ascriptions stay: they change the types of terms, and a variant's can't be inferred. It is
/// offered only if inference then finds the same types or more general ones, here and below.
pub(super) fn erase(view: ItemView<'_>, selection: TextRange) -> Option<Action> {
    if view.summary().signature.has_error || view.body().item.term().is_none() {
        return None;
    }
    let (parse, scope) = (view.parse(), scope(view, selection));
    let annotated = parse.syntax().descendants().filter(|node| {
        matches!(
            node.kind(),
            SyntaxKind::Param | SyntaxKind::Let | SyntaxKind::Definition
        )
    });
    let mut edits: Vec<Edit> = annotated
        .filter_map(|node| erasure(view, &node))
        .filter(|edit| scope.contains_range(edit.range))
        .collect();
    if edits.is_empty() {
        return None;
    }
    edits.sort_by_key(|edit| edit.range.start());
    let trial = trial::edited(view, &edits);
    let title = match trial::change_of_type(view, &trial) {
        _ if !trial::reads_alike(view, &view.facts(), |_| true, &trial) => return None,
        Change::Nothing => "Erase the annotations",
        Change::Generalises if trial::suits_users(view, trial) => {
            "Erase the annotations, for a more general type"
        }
        Change::Generalises | Change::Breaks => return None,
    };
    rewrite(title, edits)
}

/// Takes the annotation off a parameter, a `let` or a definition.
fn erasure(view: ItemView<'_>, node: &SyntaxNode) -> Option<Edit> {
    let (green, start, text) = (node.green(), view.range().start(), view.source().text());
    let parts = || ast::Node::new(&green, node.text_range().start() + start).children();
    let name = parts().find_map(ast::Ident::cast)?.syntax().text_range();
    let ty = parts().find_map(ast::Type::cast)?.syntax().text_range();
    let range = if node.kind() == SyntaxKind::Param {
        node.text_range() + start
    } else {
        name.cover(ty)
    };
    let before = comments::within(view, TextRange::new(range.start(), name.start()));
    let after = comments::within(view, TextRange::new(name.end(), range.end()));
    let mut kept = format!("{before}{} {after}", &text[name]);
    if !kept.trim_end_matches([' ', '\t']).ends_with(['\n', '\r']) {
        kept.truncate(kept.trim_end().len());
    }
    // Without its parentheses, `(y:T)` must not run into its neighbours.
    if text[..range.start().into()].ends_with(|last: char| is_word_character(last) || last == ')') {
        kept.insert(0, ' ');
    }
    if text[range.end().into()..].starts_with(is_word_character) {
        kept.push(' ');
    }
    Some(Edit { range, text: kept })
}

/// Offered only if the item then has the very same type.
pub(super) fn write(
    view: ItemView<'_>,
    selection: TextRange,
    notation: Notation,
) -> Option<Action> {
    let (body, scope) = (view.body(), scope(view, selection));
    let unannotated = || {
        body.terms.iter().filter(|(_, term)| match term {
            Term::Lambda(binder, _) | Term::Mu(binder, _) => binder.annotation.is_none(),
            _ => false,
        })
    };
    if view.summary().signature.has_error || unannotated().next().is_none() {
        return None;
    }
    let facts = view.facts();
    let mut annotator = Annotator::new(&view, &facts, notation);
    let mut edits = Vec::new();
    for (_, term) in unannotated() {
        let binder = term.binder()?.name;
        if scope.contains_range(view.site_range(Site::Ident(binder))?) {
            edits.extend(annotator.edits(binder)?);
        }
    }
    rewrite("Write the inferred annotations in", edits)
        .filter(|action| annotator.are_harmless(action.edits()))
}

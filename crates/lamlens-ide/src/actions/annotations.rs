//! Erases the annotations of a term's binders, or writes the inferred ones in.

use lamlens_hir::Site;
use lamlens_print::Notation;
use lamlens_syntax::ast::{self, AstNode};
use lamlens_syntax::{SyntaxKind, SyntaxNode, TextRange, may_have_blanks};

use super::action::{Action, rewrite};
use crate::common::annotator::Annotator;
use crate::common::comments;
use crate::common::edit::Edit;
use crate::common::slots::{Role, slots};
use crate::common::spelling::is_word_character;
use crate::common::trial::{self, Change};
use crate::common::view::{ItemView, selected_term};

/// The selected term, or else the item.
fn scope(view: ItemView<'_>, selection: TextRange) -> TextRange {
    selected_term(view, selection)
        .and_then(|term| view.site_range(Site::Term(term)))
        .unwrap_or(view.range())
}

/// Blanks stay, and so do ascriptions: they change the types of terms, and a variant's can't be inferred. It is
/// offered only if inference then finds the same types or more general ones, here and below.
pub(super) fn erase(view: ItemView<'_>, selection: TextRange) -> Option<Action> {
    if view.summary().signature.has_error || view.body().item.term().is_none() {
        return None;
    }
    let (parse, scope) = (view.parse(), scope(view, selection));
    let annotated = parse.syntax().descendants().filter(|node| {
        matches!(
            node.kind(),
            SyntaxKind::Param | SyntaxKind::Binding | SyntaxKind::Definition
        )
    });
    let mut edits: Vec<Edit> = annotated
        .filter_map(|node| erasure(view, &node))
        .filter(|edit| scope.contains_range(edit.range))
        .filter(|edit| !may_have_blanks(view.text_at(edit.range)))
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

/// Takes the annotation off a parameter, a `let` or a definition, or the result's off a function.
fn erasure(view: ItemView<'_>, node: &SyntaxNode) -> Option<Edit> {
    let (green, start, text) = (node.green(), view.range().start(), view.source().text());
    let parts = || ast::Node::new(&green, node.text_range().start() + start).children();
    let ty = parts().find_map(ast::Type::cast)?.syntax().text_range();
    let annotated = parts().take_while(|part| part.text_range() != ty).last()?;
    let own = annotated.text_range();
    let (name, range) = match (node.kind(), annotated.kind()) {
        (SyntaxKind::Param, _) => (own, node.text_range() + start),
        (_, SyntaxKind::Param) => {
            let range = TextRange::new(own.end(), ty.end());
            let kept = trimmed(format!(" {}", comments::within(view, range)));
            return Some(Edit::replace(range, kept));
        }
        _ => (own, own.cover(ty)),
    };
    let stands_alone = text[name] == *"()"
        || matches!(
            annotated.kind(),
            SyntaxKind::Ident
                | SyntaxKind::TuplePattern
                | SyntaxKind::RecordPattern
                | SyntaxKind::ParenPattern
        );
    let (open, close) = if stands_alone { ("", "") } else { ("(", ")") };
    let before = comments::within(view, TextRange::new(range.start(), name.start()));
    let after = comments::within(view, TextRange::new(name.end(), range.end()));
    let mut kept = trimmed(format!("{before}{open}{}{close} {after}", &text[name]));
    // Without its parentheses, `(y:T)` must not run into its neighbours.
    if text[..range.start().into()].ends_with(|last: char| is_word_character(last) || last == ')') {
        kept.insert(0, ' ');
    }
    if text[range.end().into()..].starts_with(is_word_character) {
        kept.push(' ');
    }
    Some(Edit { range, text: kept })
}

/// Without the spaces at its end, unless they start the line after a comment.
fn trimmed(mut text: String) -> String {
    if !text.trim_end_matches([' ', '\t']).ends_with(['\n', '\r']) {
        text.truncate(text.trim_end().len());
    }
    text
}

/// Annotates the parameters and the recursive names. Offered only if the item then has the very same type.
pub(super) fn write(
    view: ItemView<'_>,
    selection: TextRange,
    notation: Notation,
) -> Option<Action> {
    let (mut slots, scope) = (slots(view), scope(view, selection));
    slots.retain(|slot| slot.role != Role::Definition && scope.contains_range(slot.range));
    if view.summary().signature.has_error || slots.is_empty() {
        return None;
    }
    let facts = view.facts();
    let mut annotator = Annotator::new(&view, &facts, notation);
    let mut edits = Vec::new();
    for slot in &slots {
        edits.extend(annotator.fill(slot)?);
    }
    rewrite("Write the inferred annotations in", edits)
        .filter(|action| annotator.are_harmless(action.edits()))
}

//! Erases the annotations of a term's binders, or writes the inferred ones in.

use lamlens_syntax::ast::{self, AstNode};
use lamlens_syntax::{SyntaxKind, TextRange, parse_item};
use lamlens_types::lower::BinderForm;
use lamlens_types::print::{Notation, TypePrinter};
use lamlens_types::term::{Site, Term};

use super::{Action, Edit, Effect, applied, rewrite};
use crate::explain::selected_term;

use crate::view::View;

/// A longer type is not written out.
const MAX_ANNOTATION: usize = 2000;

/// The selected term, or else the item.
fn scope(view: View<'_>, selection: TextRange) -> TextRange {
    selected_term(view, selection).and_then(|term| view.site_range(Site::Term(term))).unwrap_or(view.range())
}

/// Ascriptions stay: they change the types of terms, and a variant's can't be inferred.
pub(super) fn erase(view: View<'_>, selection: TextRange) -> Option<Action> {
    if view.body().has_syntax_error || view.body().item.term().is_none() {
        return None;
    }
    let (parse, start, scope) = (parse_item(view.text(), false), view.range().start(), scope(view, selection));
    let annotated = parse
        .syntax()
        .descendants()
        .filter(|node| matches!(node.kind(), SyntaxKind::Param | SyntaxKind::Let | SyntaxKind::Definition));
    let edits = annotated.filter_map(|node| {
        let green = node.green();
        let parts = || ast::Node::new(&green, node.text_range().start()).children();
        let name = parts().find_map(ast::Ident::cast)?.syntax();
        let ty = parts().find_map(ast::Type::cast)?.syntax().text_range();
        if node.kind() != SyntaxKind::Param {
            return Some(Edit {
                range: TextRange::new(name.text_range().end(), ty.end()) + start,
                text: String::new(),
            });
        }
        // Without its parentheses, `(y:T)` must not run into its neighbours.
        let range = node.text_range() + start;
        let text = view.source().text();
        let space = |is_needed: bool| if is_needed { " " } else { "" };
        let before = space(
            text[..range.start().into()]
                .ends_with(|it: char| it != 'λ' && it != 'μ' && (it.is_alphanumeric() || "_')".contains(it))),
        );
        Some(Edit {
            range,
            text: format!(
                "{before}{name}{}",
                space(text[range.end().into()..].starts_with(|it: char| it.is_alphabetic() || it == '_'))
            ),
        })
    });
    rewrite("Erase the annotations", edits.filter(|edit| scope.contains_range(edit.range)).collect())
}

/// Offered only if the item then has the very same type.
pub(super) fn write(view: View<'_>, selection: TextRange, notation: Notation) -> Option<Action> {
    let (body, scope) = (view.body(), scope(view, selection));
    let unannotated = || {
        body.terms.iter().filter(
            |(_, term)| matches!(term, Term::Lambda(binder, _) | Term::Mu(binder, _) if binder.annotation.is_none()),
        )
    };
    if view.summary().signature.has_error || unannotated().next().is_none() {
        return None;
    }
    let facts = view.facts();
    let mut types = TypePrinter::with_naming(view.style(notation, MAX_ANNOTATION), &facts.naming);
    let mut edits = Vec::new();
    for (_, term) in unannotated() {
        let binder = term.binder()?.name;
        let name = view.site_range(Site::Ident(binder))?;
        if scope.contains_range(name) {
            edits.extend(annotating(view, name, &types.print(facts.idents.get(binder)?)));
        }
    }
    let action = rewrite("Write the inferred annotations in", edits)?;
    let Effect::Edit { edits, .. } = &action.effect else { return None };
    keeps_type(view, edits).then_some(action)
}

/// The edits that give the parameter or `let` name at `name` an annotation.
pub(crate) fn annotating(view: View<'_>, name: TextRange, ty: &str) -> Vec<Edit> {
    match view.map().binder_form(name.start() - view.range().start()) {
        BinderForm::Let => vec![Edit::insert(name.end(), format!(" : {ty}"))],
        BinderForm::Alone => vec![Edit::insert(name.end(), format!(":{ty}"))],
        BinderForm::AmongSeveral => {
            vec![Edit::insert(name.start(), "("), Edit::insert(name.end(), format!(":{ty})"))]
        }
    }
}

/// Whether edits to an item leave its type and its problems as they are.
pub(crate) fn keeps_type(view: View<'_>, edits: &[Edit]) -> bool {
    let trial = view.db.check_text(view.spot(), &applied(view.text(), view.range().start(), edits), &[]);
    let (old, new) = (&view.summary().signature, &trial.summary.signature);
    trial.summary.problems.len() == view.summary().problems.len()
        && new.has_error == old.has_error
        && new.scheme.ty.has_layout_of(&old.scheme.ty)
}

//! Checks that each name of a rewritten item has the binder that it had.
//!
//! The original has no tree to compare with. But a name that the author wrote is bound by the
//! author, and before its use unless a pattern says otherwise; and a template's name never is.

use lamlens_syntax::SyntaxKind::*;
use lamlens_syntax::ast::Node;
use lamlens_syntax::{BUILT_IN_TYPES, Parse, TextRange, is_type_variable};

use crate::grouping::nodes;
use crate::library;
use crate::rewritten::{Rewritten, Scope};

struct Binder<'t> {
    name: &'t str,
    /// It starts where the original text first sees the name.
    range: TextRange,
    scope: TextRange,
}

/// The names that templates wrote and the item doesn't bind. `None` if a name has changed its binder.
pub(crate) fn free_names_of_templates(text: &Rewritten, parse: &Parse) -> Option<Vec<String>> {
    let mut binders = Vec::new();
    for node in nodes(parse.node()) {
        add_binders(node, text.text(), &mut binders);
    }
    let written = |range| Some(text.written(range)).filter(|range| !range.is_empty());
    let mut free = Vec::new();
    for node in nodes(parse.node()).filter(|node| matches!(node.kind(), Variable | NamedType)) {
        let range = node.text_range();
        let name = &text.text()[range];
        let binder = binders
            .iter()
            .filter(|binder| binder.name == name && binder.scope.contains_range(range))
            .max_by_key(|binder| binder.scope.start());
        let is_kept = match (written(range), binder.map(|binder| written(binder.range))) {
            _ if name == "_" => false,
            (Some(_), Some(None)) | (None, Some(Some(_))) => false,
            (Some(used), binder) => had_binder(&text.meaning.scopes, name, used, binder.flatten()),
            (None, Some(None)) => true,
            (None, None) => {
                free.push(name.to_owned());
                node.kind() == Variable || needs_no_binder(name)
            }
        };
        if !is_kept {
            return None;
        }
    }
    Some(free)
}

fn needs_no_binder(ty: &str) -> bool {
    BUILT_IN_TYPES.contains(&ty)
        || is_type_variable(ty)
        || ty == "List"
        || library::definition(ty).is_some()
}

/// Whether, in the original text, the name at `used` can have had this binder, or with `None` none.
fn had_binder(scopes: &[Scope], name: &str, used: TextRange, binder: Option<TextRange>) -> bool {
    let scopes = || scopes.iter().filter(|scope| scope.name == name);
    let is_seen = |binder: TextRange| {
        let mut own = scopes().filter(|scope| scope.binder == binder).peekable();
        match own.peek() {
            Some(_) => own.all(|scope| scope.range.contains_range(used)),
            None => binder.start() <= used.start(),
        }
    };
    let is_passed_over = |scope: &Scope| {
        scope.range.contains_range(used)
            && !binder.is_some_and(|own| own == scope.binder || scope.range.contains_range(own))
    };
    binder.is_none_or(is_seen) && !scopes().any(is_passed_over)
}

fn add_binders<'t>(node: Node<'_>, text: &'t str, binders: &mut Vec<Binder<'t>>) {
    let whole = node.text_range();
    let is_recursive = (node.tokens()).any(|token| matches!(token.kind(), RecKw | LetrecKw));
    let is_group = node.tokens().any(|token| token.kind() == AndKw);
    let body = node.children().last().map_or(whole, Node::text_range);
    for (index, child) in node.children().enumerate() {
        let (bound, from) = match (node.kind(), child.kind(), child.children().next()) {
            (_, Param | TypeParam, Some(first)) => (first, child.text_range().end()),
            (_, Binding, Some(first)) if is_recursive => (first, whole.start()),
            (_, Binding, Some(first)) => (first, body.start()),
            (Unpack, Ident, _) => (child, body.start()),
            (Arm, ..) if index == 0 => (child, body.start()),
            _ => continue,
        };
        let is_name = |part: &Node<'_>| part.kind() == NamePattern || bound.kind() == Ident;
        for name in nodes(bound).filter(is_name).map(Node::text_range) {
            let is_seen_early = is_group && child.kind() == Binding;
            binders.push(Binder {
                name: &text[name],
                range: if is_seen_early { whole } else { name },
                scope: TextRange::new(from, whole.end()),
            });
        }
    }
}

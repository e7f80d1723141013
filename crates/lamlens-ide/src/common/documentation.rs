//! What hover and completion say about a name: the comment above its definition, or a sentence if
//! it is predefined.

use lamlens_hir::Builtin;
use lamlens_syntax::SyntaxKind;

use crate::common::comments;
use crate::common::view::ItemView;

/// The comments directly above an item, without their markers.
pub(crate) fn documentation(view: ItemView<'_>) -> Option<String> {
    let mut lines = Vec::new();
    for comment in comments::above(view) {
        let text = &view.source().text()[comment.range];
        if comment.kind == SyntaxKind::LineComment {
            lines.push(text.trim_start_matches('/').trim());
            continue;
        }
        for line in text[2..text.len() - 2]
            .trim_matches('*')
            .lines()
            .flat_map(|line| line.split('\r'))
            .map(str::trim)
        {
            lines.push(
                line.strip_prefix("* ")
                    .unwrap_or(if line == "*" { "" } else { line }),
            );
        }
    }
    Some(lines.join("\n").trim().to_owned()).filter(|text| !text.is_empty())
}

pub(crate) fn describe(builtin: Builtin) -> &'static str {
    match builtin {
        Builtin::Unit => "The one value of type `Unit`, also written `()`.",
        Builtin::Succ => "Adds one.",
        Builtin::Pred => "Takes one away, and stops at 0.",
        Builtin::IsZero => "Whether a number is 0.",
        Builtin::TimesFloat => "Multiplies two floats.",
        Builtin::Fix => "Recursion: `fix (λx. t)` is `t`, with itself for `x`.",
        Builtin::Ref => "Makes a new cell. `!` reads it, and `:=` writes it.",
        Builtin::Raise => "Raises an exception, whose payload a handler after `with` gets.",
        Builtin::Error => {
            "An exception with no payload. A fallback value after `with` catches it; a \
             handler doesn't."
        }
        Builtin::Inl => "Injects into the left of a sum.",
        Builtin::Inr => "Injects into the right of a sum.",
        Builtin::Fold => {
            "`fold [T]` takes a value of the unfolding of `T` to the recursive type `T`."
        }
        Builtin::Unfold => "`unfold [T]` takes a value of the recursive type `T` to its unfolding.",
        Builtin::Id => {
            "The inferred environment type: `id` is the record of the local bindings in \
             scope, innermost first."
        }
    }
}

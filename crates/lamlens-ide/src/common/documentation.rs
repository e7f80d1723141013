//! What hover and completion say about a name: the comment above its definition, or a sentence if
//! it is predefined.

use lamlens_hir::{Builtin, Operator, Site};
use lamlens_syntax::SyntaxKind;

use crate::common::comments;
use crate::common::view::ItemView;

pub(crate) const ABOUT_LIST: &str =
    "The predefined type of lists: a `List T` is `[]`, or `h :: t` with a `T` in front.";
pub(crate) const ABOUT_CONS: &str = "`::` puts an element in front of a list.";

/// The comments directly above the item that defines a name, or above its `and`, without their markers.
pub(crate) fn documentation(view: ItemView<'_>, name: &str) -> Option<String> {
    let comments = if (view.summary().further_names.iter()).any(|further| further == name) {
        comments::above_and(view, view.site_range(Site::Ident(view.defining(name)?))?)
    } else {
        comments::above(view)
    };
    let mut lines = Vec::new();
    for comment in comments {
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
        Builtin::Not => "The opposite of a boolean.",
        Builtin::Div => "Divides, rounding down. `div n 0` is 0.",
        Builtin::Mod => "What is left over after dividing. `mod n 0` is `n`.",
        Builtin::Id => {
            "The inferred environment type: `id` is the record of the local bindings in \
             scope, innermost first."
        }
    }
}

pub(crate) fn describe_operator(operator: Operator) -> String {
    let action = match operator {
        Operator::Multiply => "multiplies two numbers",
        Operator::Add => "adds two numbers",
        Operator::Subtract => "subtracts, and stops at 0",
        Operator::Append => "joins two strings",
        Operator::Equal => "says whether two numbers, booleans or strings are equal",
        Operator::Unequal => "says whether two numbers, booleans or strings differ",
        Operator::Below => "says whether a number is less than another",
        Operator::AtMost => "says whether a number is at most another",
        Operator::Above => "says whether a number is greater than another",
        Operator::AtLeast => "says whether a number is at least another",
        Operator::And => {
            "says whether both hold. Its right side is evaluated only if the left is true"
        }
        Operator::Or => {
            "says whether either holds. Its right side is evaluated only if the left is false"
        }
    };
    format!("`{}` {action}.", operator.symbol())
}

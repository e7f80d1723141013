//! What is said of a syntax error, whose words are the parser's, and its fixes.

use lamlens_syntax::{ErrorClass, SyntaxError, SyntaxKind, TextRange, parse_item, pasted};

use super::adviser::Adviser;
use crate::common::certainty::syntax_code;
use crate::common::diagnostic::Diagnostic;
use crate::common::edit::{Edit, Fix};
use crate::common::view::ItemView;

pub(super) fn describe(adviser: Adviser<'_>, error: &SyntaxError, range: TextRange) -> Diagnostic {
    let spell = |text: &str| adviser.notation.spell(text);
    let headline = match error.class {
        ErrorClass::Habit => spell(&error.message),
        _ => error.message.clone(),
    };
    Diagnostic {
        notes: error.help.iter().map(|help| spell(help)).collect(),
        ..Diagnostic::new(syntax_code(error), range, headline)
    }
}

pub(super) fn fix(view: ItemView<'_>, error: &SyntaxError, range: TextRange) -> Option<Fix> {
    let pasted = view.tokens(view.range()).filter_map(|token| {
        let meant = match token.kind {
            SyntaxKind::Stray => pasted::first_in(view.text_at(token.range))?.meant,
            SyntaxKind::LowerName => pasted::disguised_keyword(view.text_at(token.range))?,
            _ => return None,
        };
        Some(Edit::replace(token.range, meant))
    });
    let edits: Vec<_> = pasted.collect();
    if !edits.is_empty() {
        return Some(Fix::new("Replace the pasted characters", edits));
    }
    let parse = || parse_item(view.text(), view.body().dialect);
    let lacks_only_semicolon = view.db.lacks_semicolon(view.item())
        && error.class == ErrorClass::Local
        && parse().errors.is_empty();
    lacks_only_semicolon.then(|| Fix::new("Add the `;`", vec![Edit::insert(range.end(), ";")]))
}

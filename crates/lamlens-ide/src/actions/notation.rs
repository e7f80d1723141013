//! Converts a file between the Unicode and the ASCII spellings. Names, strings and comments stay as they are.

use lamlens_db::{Database, File};
use lamlens_syntax::{SyntaxKind, SyntaxNode, SyntaxToken, parse_item};
use lamlens_types::print::Notation;
use lamlens_types::term::{Body, TypeExpr};
use rustc_hash::FxHashMap;

use super::{Action, Edit, rewrite};
use crate::view::View;

pub(crate) fn conversions(db: &Database, file: File) -> Vec<Action> {
    let (mut ascii, mut unicode) = (Vec::new(), Vec::new());
    for view in View::all(db, file) {
        let parse = parse_item(view.text(), false);
        let tokens: Vec<SyntaxToken> =
            parse.syntax().descendants_with_tokens().filter_map(|element| element.into_token()).collect();
        for (notation, edits) in [(Notation::Ascii, &mut ascii), (Notation::Unicode, &mut unicode)] {
            let converter = Converter { view, notation, variables: variables(view.body(), notation) };
            let mut closing = Vec::new();
            for (index, token) in tokens.iter().enumerate() {
                edits.extend(converter.respell(token, tokens.get(index + 1), &mut closing));
            }
            edits.extend(closing.into_iter().rev());
        }
    }
    [("Convert the file to ASCII", ascii), ("Convert the file to Unicode", unicode)]
        .into_iter()
        .filter_map(|(title, edits)| rewrite(title, edits))
        .collect()
}

struct Converter<'db> {
    view: View<'db>,
    notation: Notation,
    variables: FxHashMap<&'db str, String>,
}

impl Converter<'_> {
    /// `closing` gets the parentheses that a later place needs.
    fn respell(&self, token: &SyntaxToken, next: Option<&SyntaxToken>, closing: &mut Vec<Edit>) -> Option<Edit> {
        use SyntaxKind::*;
        let (start, parent, is_ascii) = (self.view.range().start(), token.parent()?, self.notation == Notation::Ascii);
        let (mut range, space) = (token.text_range() + start, next.filter(|next| next.kind() == Whitespace));
        let is_after_word = self.view.source().text()[..range.start().into()]
            .ends_with(|it: char| it.is_alphanumeric() || "_'?".contains(it));
        let text = match (token.kind(), is_ascii) {
            (_, true) if token.text().is_ascii() => return None,
            (LambdaSign, true) => {
                format!("{}lambda{}", if is_after_word { " " } else { "" }, if space.is_some() { "" } else { " " })
            }
            (LambdaSign, false) if token.text() != "λ" => {
                range = space
                    .filter(|space| space.text() == " ")
                    .map_or(range, |space| range.cover(space.text_range() + start));
                "λ".to_owned()
            }
            (MuSign, true) if parent.kind() == Mu && self.can_use_fix() => {
                let is_argument = parent.parent().is_some_and(|it| it.kind() == Apply);
                closing.push(Edit::insert(parent.text_range().end() + start, if is_argument { "))" } else { ")" }));
                format!(
                    "{}fix (lambda ",
                    if is_argument {
                        "("
                    } else if is_after_word {
                        " "
                    } else {
                        ""
                    }
                )
            }
            (LowerName | QuotedName, _) if parent.kind() == NamedType => self.variables.get(token.text())?.clone(),
            (kind, _) => sign(kind, &parent, is_ascii)?.to_owned(),
        };
        Some(Edit { range, text }).filter(|edit| edit.text != token.text())
    }

    fn can_use_fix(&self) -> bool {
        let view = self.view;
        view.db.visible("fix", view.file, view.position).next().is_none()
            && view.body().idents.values().all(|ident| ident.name != "fix")
    }
}

fn sign(kind: SyntaxKind, parent: &SyntaxNode, is_ascii: bool) -> Option<&'static str> {
    use SyntaxKind::*;
    let (ascii, unicode) = match kind {
        Arrow => ("->", Some("→")),
        FatArrow => ("=>", Some("⇒")),
        Circle => ("@", Some("∘")),
        MiddleDot => (".", Some("·")),
        SetMinus => ("\\\\", Some("∖")),
        Times => ("*", (parent.kind() == BinaryType).then_some("×")),
        LessOrEqual => ("<=", None),
        LAngle => ("<", None),
        RAngle => (">", None),
        _ => return None,
    };
    if is_ascii { Some(ascii) } else { unicode }
}

/// New spellings for an item's type variables, each different from all the others.
fn variables(body: &Body, notation: Notation) -> FxHashMap<&str, String> {
    const GREEK: &str = "αβγδεζηθικνξπρστυφχψω";
    const LATIN: &str = "abcdefghiknxprstuvwyz";
    let (from, to) = if notation == Notation::Ascii { (GREEK, LATIN) } else { (LATIN, GREEK) };
    let mut spellings: FxHashMap<&str, String> = FxHashMap::default();
    for (index, variable) in body.type_variables.iter().enumerate() {
        let bare = variable.name.strip_prefix('\'').unwrap_or(&variable.name);
        let Some((letter, first)) = from.chars().zip(to.chars()).find(|&(letter, _)| bare.starts_with(letter)) else {
            continue;
        };
        let mut new =
            format!("{}{first}{}", if notation == Notation::Ascii { "'" } else { "" }, &bare[letter.len_utf8()..]);
        while body.type_variables.iter().any(|other| other.name == new) || spellings.values().any(|other| *other == new)
        {
            new.push('1');
        }
        // Only `ρ`, or standing as a tail, makes a variable range over records.
        let is_tail = body
            .types
            .values()
            .any(|ty| matches!(ty, TypeExpr::Record(_, Some(tail)) if body.types[*tail] == TypeExpr::Variable(index)));
        match (new.starts_with('ρ') || is_tail, variable.is_record) {
            (false, true) => _ = spellings.insert(&variable.name, format!("{{| {new}}}")),
            (true, false) => {}
            _ => _ = spellings.insert(&variable.name, new),
        }
    }
    spellings
}

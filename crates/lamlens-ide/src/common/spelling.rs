//! How a file spells the signs that have several spellings, so that what we insert can follow it.

use lamlens_print::Notation;
use lamlens_syntax::{SyntaxKind, TextSize, Token, tokenize};

/// How many tokens of a text are looked at.
const SAMPLE: usize = 2000;

#[derive(Clone, Copy)]
pub(crate) struct Spelling<'t> {
    /// With the space that a word needs after it.
    pub(crate) lambda: &'t str,
    pub(crate) arrow: &'t str,
    pub(crate) fat_arrow: &'t str,
    pub(crate) angles: [&'t str; 2],
    /// Whether type variables are `α` or `'a`.
    pub(crate) variables: Notation,
    /// That of the signs that have no field here.
    pub(crate) notation: Notation,
}

impl<'t> Spelling<'t> {
    /// Each sign is spelt as in the item, or else as in the file. One that neither has goes with
    /// those that they do have, and failing any with `default`.
    pub(crate) fn of(item: &'t str, file: &'t str, default: Notation) -> Spelling<'t> {
        use SyntaxKind::{
            Arrow, Circle, FatArrow, LambdaSign, LongArrow, MuSign, QuotedName, Turnstile,
        };
        let sample = |text: &'t str| {
            tokenize(text)
                .take(SAMPLE)
                .map(move |Token { kind, range }| (kind, &text[range]))
        };
        let tokens: Vec<(SyntaxKind, &str)> = sample(item).chain(sample(file)).collect();
        let first = |kinds: &[SyntaxKind]| {
            tokens
                .iter()
                .find(|(kind, _)| kinds.contains(kind))
                .map(|&(_, text)| text)
        };
        let notation = match first(&[
            LambdaSign, MuSign, Arrow, FatArrow, Circle, LongArrow, Turnstile,
        ]) {
            Some(sign) if sign.is_ascii() => Notation::Ascii,
            Some(_) => Notation::Unicode,
            None => default,
        };
        let has_greek_variable = sample(item)
            .any(|(_, text)| !text.is_ascii() && lamlens_syntax::is_type_variable(text));
        Spelling {
            lambda: match first(&[LambdaSign]) {
                Some("lambda") => "lambda ",
                sign => sign.unwrap_or(notation.symbol("λ")),
            },
            arrow: first(&[Arrow]).unwrap_or(notation.symbol("→")),
            fat_arrow: first(&[FatArrow]).unwrap_or(if notation == Notation::Ascii {
                "=>"
            } else {
                "⇒"
            }),
            angles: angles(&tokens),
            notation,
            variables: match first(&[QuotedName]) {
                _ if has_greek_variable => Notation::Unicode,
                Some(_) => Notation::Ascii,
                None => notation,
            },
        }
    }

    /// A printed type, with the file's arrows.
    pub(crate) fn ty(&self, printed: &str) -> String {
        printed.replace(self.variables.symbol("→"), self.arrow)
    }

    /// A printed term or judgement, with the file's signs. Its strings stay as they are.
    pub(crate) fn printed(&self, printed: &str) -> String {
        let (mut text, mut follows_lambda) = (String::new(), false);
        for Token { kind, range } in tokenize(printed) {
            text += match kind {
                SyntaxKind::LambdaSign => self.lambda,
                SyntaxKind::Arrow => self.arrow,
                SyntaxKind::FatArrow => self.fat_arrow,
                SyntaxKind::Whitespace if follows_lambda => "",
                _ => &printed[range],
            };
            follows_lambda = kind == SyntaxKind::LambdaSign;
        }
        text
    }

    /// Code of our own, as the file would have it.
    pub(crate) fn code(&self, code: &str) -> String {
        let mut code = code
            .replace('λ', self.lambda)
            .replace('⇒', self.fat_arrow)
            .replace('→', self.arrow);
        if self.variables == Notation::Ascii {
            code = code
                .replace('μ', Notation::Ascii.recursive_type_sign())
                .replace('α', "'a")
                .replace('β', "'b");
            for symbol in ["∀", "∃", "×", "∖"] {
                code = code.replace(symbol, Notation::Ascii.symbol(symbol));
            }
        }
        code
    }
}

/// Those of the first variant. A `<` may also compare.
fn angles<'t>(tokens: &[(SyntaxKind, &'t str)]) -> [&'t str; 2] {
    use SyntaxKind::{Colon, Equals, LAngle};
    let code = Vec::from_iter(tokens.iter().filter(|(kind, _)| !kind.is_trivia()));
    let opener = code
        .windows(3)
        .find_map(|three| match (three[0], three[2]) {
            (&(LAngle, opener), (Equals | Colon, _)) => Some(opener),
            _ => None,
        });
    match opener {
        Some("\u{27E8}") => ["\u{27E8}", "\u{27E9}"],
        Some("\u{2329}") => ["\u{2329}", "\u{232A}"],
        Some("\u{3008}") => ["\u{3008}", "\u{3009}"],
        _ => ["<", ">"],
    }
}

/// Whether a name that stood next to this character would run into it.
pub(crate) fn is_word_character(character: char) -> bool {
    character.is_alphanumeric() && !"λμµ".contains(character) || "_'?".contains(character)
}

/// What keeps a word that is written at `offset` from running into the one before.
pub(crate) fn space_before_word(text: &str, offset: TextSize) -> &'static str {
    let touches = text[..offset.into()].ends_with(is_word_character);
    if touches { " " } else { "" }
}

//! Sets text in LaTeX, with no package. Each sort of word has a macro for its font, and nothing that
//! is written here depends on which font that is.

use std::ops::Range;

use lamlens_syntax::{SyntaxKind, is_type_variable, tokenize};

const SYMBOLS: &str = "λ lambda,μ mu,→ rightarrow,⟶ longrightarrow,⇒ Rightarrow,∘ circ,· cdot,∖ setminus,× times,⊢ vdash,↦ mapsto,∀ forall,∃ exists,Λ Lambda,Ω Omega,∨ vee,\
    … ldots,∅ emptyset,Γ Gamma,α alpha,β beta,γ gamma,δ delta,ε varepsilon,ζ zeta,η eta,θ theta,ι iota,κ kappa,ν nu,ξ xi,π pi,\
    ρ rho,σ sigma,τ tau,υ upsilon,φ varphi,χ chi,ψ psi,ω omega";
/// What LaTeX can set in its default fonts.
const ACCENTED: &str = "àáâãäåæçèéêëìíîïñòóôõöøùúûüýÿßÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝ";

/// TeX reads no line of over 200,000 bytes.
const LONG_LINE: usize = 2000;

/// The macros, for a document that doesn't define them. None has a `#`, which a Beamer frame refuses.
pub const FONTS: &str = "\
\\providecommand{\\lamKeyword}{\\texttt}\\providecommand{\\lamVariable}{\\texttt}
\\providecommand{\\lamType}{\\texttt}\\providecommand{\\lamLiteral}{\\texttt}
\\providecommand{\\lamSymbol}{\\texttt}\\providecommand{\\lamRule}{\\textsc}
\\providecommand{\\lamText}{\\textrm}\\providecommand{\\lamFails}{\\textbf}
\\providecommand{\\lamRedex}{\\underline}\\providecommand{\\lamTreeSize}{\\footnotesize}
";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Font {
    Keyword,
    Variable,
    Type,
    Literal,
    Symbol,
    Rule,
    Text,
}

impl Font {
    /// `text` as it is, in this font.
    pub fn set(self, text: &str) -> String {
        let name = match self {
            Font::Keyword => "Keyword",
            Font::Variable => "Variable",
            Font::Type => "Type",
            Font::Literal => "Literal",
            Font::Symbol => "Symbol",
            Font::Rule => "Rule",
            Font::Text => "Text",
        };
        let mut out = format!("\\lam{name}{{");
        for (at, character) in text.char_indices() {
            match (self, character) {
                (Font::Rule | Font::Text, ' ') => out.push(' '),
                _ => escape(character, &mut out),
            }
            // Most fonts make a dash of `--`.
            if text[at..].starts_with("--") {
                out.push_str("{}");
            }
        }
        out + "}"
    }
}

fn symbol(character: char) -> Option<&'static str> {
    let mut entries = SYMBOLS.split(',');
    entries.find_map(|entry| entry.strip_prefix(character)?.strip_prefix(' '))
}

fn is_plain(character: char) -> bool {
    character.is_ascii_alphanumeric()
        || "()[].,:;=+-*/!?@".contains(character)
        || ACCENTED.contains(character)
}

fn escape(character: char, out: &mut String) {
    let code = u32::from(character);
    match character {
        ' ' => out.push_str("\\ "),
        _ if is_plain(character) => out.push(character),
        // Of TeX's own fonts, only the typewriter has the rest of ASCII.
        _ if character.is_ascii_graphic() => out.push_str(&format!("\\texttt{{\\char{code}}}")),
        _ if let Some(name) = symbol(character) => {
            out.push_str(&format!("\\ensuremath{{\\{name}}}"))
        }
        _ => out.push_str(&format!(
            "\\ensuremath{{\\langle}}U+{code:04X}\\ensuremath{{\\rangle}}"
        )),
    }
}

/// About the room that a character takes, in those of a typewriter. A symbol is set in mathematics,
/// where it is up to twice as wide, and an unknown one as its code.
pub fn width(character: char) -> usize {
    match character {
        '…' | '⟶' => 3,
        _ if character.is_ascii_graphic() || character == ' ' => 1,
        _ if is_plain(character) || symbol(character).is_some() => 2,
        _ => 8,
    }
}

/// What upper-case names are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Capitals {
    Types,
    Variables,
}

/// A term, a type or a judgement. It is read as a whole, so that a part of it, such as one line or
/// the redex, is set as it would be there.
pub struct Code<'t> {
    text: &'t str,
    /// They cover the text. Spaces have no font.
    words: Vec<(Range<usize>, Option<Font>)>,
}

impl<'t> Code<'t> {
    pub fn new(text: &'t str, capitals: Capitals) -> Code<'t> {
        let mut words = Vec::<(Range<usize>, Option<Font>)>::new();
        for token in tokenize(text) {
            let font = font_of(token.kind, &text[token.range], capitals);
            match words.last_mut() {
                Some((last, Some(Font::Symbol))) if font == Some(Font::Symbol) => {
                    last.end = token.range.end().into();
                }
                _ => words.push((token.range.into(), font)),
            }
        }
        Code { text, words }
    }

    pub fn whole(&self) -> String {
        self.part(0..self.text.len())
    }

    pub fn part(&self, part: Range<usize>) -> String {
        let first = self
            .words
            .partition_point(|(word, _)| word.end <= part.start);
        let (mut out, mut line_start) = (String::new(), 0);
        for (word, font) in &self.words[first..] {
            let shown = word.start.max(part.start)..word.end.min(part.end);
            if shown.is_empty() {
                break;
            }
            let text = &self.text[shown.clone()];
            match font {
                None if out.len() - line_start > LONG_LINE => {
                    out.push_str("\\\n");
                    line_start = out.len();
                }
                None => out.extend(text.chars().map(|_| "\\ ")),
                Some(font @ (Font::Variable | Font::Type)) if shown == *word => {
                    out.push_str(&name(text, *font));
                }
                Some(font) => out.push_str(&font.set(text)),
            }
        }
        out
    }
}

fn font_of(kind: SyntaxKind, word: &str, capitals: Capitals) -> Option<Font> {
    use SyntaxKind::*;
    let has_types = capitals == Capitals::Types;
    Some(match kind {
        Whitespace => return None,
        UpperName | QuotedName if has_types => Font::Type,
        LowerName if has_types && is_type_variable(word) => Font::Type,
        LowerName | UpperName | QuotedName | HoleName => Font::Variable,
        Numeral | Decimal | Quoted | UnclosedQuote | TrueKw | FalseKw => Font::Literal,
        _ if kind.is_keyword() && word.starts_with(|it: char| it.is_ascii_alphabetic()) => {
            Font::Keyword
        }
        _ => Font::Symbol,
    })
}

/// `x12'` has the subscript 12, and a prime.
fn name(word: &str, font: Font) -> String {
    let unprimed = word.trim_end_matches('\'');
    let stem = unprimed.trim_end_matches(|it: char| index_digit(it).is_some());
    if !stem.ends_with(char::is_alphabetic) || stem.len() == word.len() {
        return font.set(word);
    }
    let index = String::from_iter(unprimed[stem.len()..].chars().filter_map(index_digit));
    let subscript = match &index[..] {
        "" => String::new(),
        index => format!("_{{{index}}}"),
    };
    format!("{}${subscript}{}$", font.set(stem), &word[unprimed.len()..])
}

fn index_digit(character: char) -> Option<char> {
    match character {
        '0'..='9' => Some(character),
        '₀'..='₉' => char::from_digit(u32::from(character) - u32::from('₀'), 10),
        _ => None,
    }
}

//! Characters that come with text pasted from a PDF, a slide or a word processor, and what was
//! meant by each.

use unicode_normalization::UnicodeNormalization;

/// Characters, what they are called, and what to write for them.
const SIGNS: [(&str, &str, &str); 25] = [
    ("\u{200B}", "a zero-width space", ""),
    ("\u{200C}\u{200D}\u{2060}", "a zero-width joiner", ""),
    ("\u{AD}", "a soft hyphen", ""),
    (
        "\u{200E}\u{200F}\u{202A}\u{202B}\u{202C}\u{202D}\u{202E}\u{2066}\u{2067}\u{2068}\u{2069}",
        "a mark of text direction",
        "",
    ),
    ("\u{2061}\u{2062}\u{2063}", "an invisible operator", ""),
    ("\u{1A}", "an end-of-file mark", ""),
    ("\u{1B}", "the start of a terminal's colour code", ""),
    ("“”„‟«»", "a curly quote", "\""),
    ("‘’‚‛′", "a curly apostrophe", "'"),
    ("−", "a minus sign", "-"),
    ("‐‑‒–—", "a dash", "-"),
    ("⟶➝➞➔⇾↦", "an arrow", "→"),
    ("⟹⇨", "an arrow", "⇒"),
    ("𝜆𝛌𝝀𝝺𝞴", "a mathematical lambda", "λ"),
    ("𝜇𝛍𝝁𝝻𝞵", "a mathematical mu", "μ"),
    ("◦○°∙", "a ring", "∘"),
    ("⋅•", "a dot", "·"),
    ("∗⋆✕⨯", "a sign of multiplication", "*"),
    ("≔", "a colon and an equals sign in one", ":="),
    ("⩽≦", "a less-or-equal sign", "≤"),
    ("∣│", "a vertical line", "|"),
    ("∶", "a ratio sign", ":"),
    ("⊤", "a down tack", "Top"),
    ("⊥", "an up tack", "Bot"),
    ("\u{37E}", "a Greek question mark", ";"),
];

/// Letters of other alphabets, and the Latin ones that they look like.
const LOOK_ALIKES: [(&str, &str, &str); 2] = [
    (
        "a Cyrillic letter",
        "аеорсухіјѕԁһАВЕКМНОРСТХІЈЅ",
        "aeopcyxijsdhABEKMHOPCTXIJS",
    ),
    ("a Greek letter", "οΑΒΕΖΗΙΚΜΝΟΡΤΥΧ", "oABEZHIKMNOPTYX"),
];

pub struct Pasted {
    pub character: char,
    pub name: &'static str,
    /// Empty if it should be deleted.
    pub meant: String,
}

impl Pasted {
    pub fn of(character: char) -> Option<Pasted> {
        if character.is_ascii_graphic() {
            return None;
        }
        let sign = SIGNS
            .iter()
            .find(|(signs, ..)| signs.contains(character))
            .map(|&(_, name, meant)| (name, meant.to_owned()));
        let letter = || {
            LOOK_ALIKES.iter().find_map(|(name, foreign, latin)| {
                foreign
                    .chars()
                    .zip(latin.chars())
                    .find(|&(foreign, _)| foreign == character)
                    .map(|(_, latin)| (*name, latin.to_string()))
            })
        };
        let styled = || {
            let name = match character {
                '\u{FB00}'..='\u{FB06}' => "a ligature",
                '\u{1D400}'..='\u{1D7FF}' | '\u{2100}'..='\u{214F}' => "a mathematical letter",
                '\u{FF01}'..='\u{FF5E}' => "a full-width form",
                _ => return None,
            };
            Some((name, character.nfkc().collect::<String>()))
                .filter(|(_, plain)| !plain.contains(character))
        };
        sign.or_else(letter)
            .or_else(styled)
            .map(|(name, meant)| Pasted {
                character,
                name,
                meant,
            })
    }

    /// "`−` (U+2212), a minus sign"
    pub fn describe(&self) -> String {
        let code = format!("U+{:04X}", u32::from(self.character));
        if self.meant.is_empty() {
            format!("{code}, {}", self.name)
        } else {
            format!("`{}` ({code}), {}", self.character, self.name)
        }
    }
}

/// `text` with what was meant for each such character.
pub fn plain(text: &str) -> String {
    text.chars()
        .map(|character| Pasted::of(character).map_or(character.to_string(), |pasted| pasted.meant))
        .collect()
}

pub fn first_in(text: &str) -> Option<Pasted> {
    text.chars().find_map(Pasted::of)
}

/// The keyword that a name only looks like.
pub fn disguised_keyword(name: &str) -> Option<String> {
    let plain = first_in(name).map(|_| plain(name))?;
    let mut kinds = crate::tokenize(&plain).map(|token| token.kind);
    kinds
        .next()
        .is_some_and(crate::SyntaxKind::is_keyword)
        .then_some(plain.clone())
}

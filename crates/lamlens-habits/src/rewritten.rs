//! A text that remembers where each of its bytes was before it was rewritten.

use lamlens_syntax::{TextRange, TextSize, blank_brackets};

#[derive(Clone)]
pub struct Rewritten {
    text: String,
    sources: Vec<Source>,
    pub(crate) meaning: Meaning,
}

/// What the steps so far rely on.
#[derive(Clone, Default)]
pub(crate) struct Meaning {
    /// The ranges of the rewritten text that must each be read as one term or type.
    pub(crate) parts: Vec<TextRange>,
    pub(crate) scopes: Vec<Scope>,
    /// Where each term whose `return` was dropped starts, in the original text.
    pub(crate) returned: Vec<TextSize>,
    /// The words that were taken for no name: a misspelt keyword, or a constructor.
    pub(crate) undefined: Vec<String>,
    /// A step has dropped a word, cut a part in two, or chosen between two meanings.
    pub(crate) is_lost: bool,
}

/// All of the original text that sees a binder, in the language that it was written in.
#[derive(Clone)]
pub(crate) struct Scope {
    pub(crate) name: String,
    pub(crate) binder: TextRange,
    pub(crate) range: TextRange,
}

#[derive(Clone, Copy)]
enum Source {
    Kept(TextSize),
    /// It is part of what replaced this range.
    New(TextRange),
}

/// A part of a replacement.
#[derive(Clone)]
pub(crate) enum Piece {
    Kept(TextRange),
    New(String),
}

impl Piece {
    pub(crate) fn length(&self) -> TextSize {
        match self {
            Piece::Kept(range) => range.len(),
            Piece::New(text) => TextSize::of(text),
        }
    }
}

impl From<&str> for Piece {
    fn from(text: &str) -> Piece {
        Piece::New(text.to_owned())
    }
}

impl Rewritten {
    pub fn new(text: &str) -> Rewritten {
        let offsets = (0..text.len() as u32).map(TextSize::new);
        Rewritten {
            text: text.to_owned(),
            sources: offsets.map(Source::Kept).collect(),
            meaning: Meaning::default(),
        }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    fn sources(&self, range: TextRange) -> &[Source] {
        &self.sources[range.start().into()..range.end().into()]
    }

    /// All of the original text that a range comes from.
    pub fn origin(&self, range: TextRange) -> TextRange {
        let ranges = self.sources(range).iter().map(|&source| match source {
            Source::Kept(offset) => TextRange::at(offset, TextSize::new(1)),
            Source::New(replaced) => replaced,
        });
        ranges.reduce(TextRange::cover).unwrap_or_default()
    }

    /// Where the author wrote what is in a range. It is empty if all of that is new.
    pub fn written(&self, range: TextRange) -> TextRange {
        if self
            .sources(range)
            .iter()
            .any(|source| matches!(source, Source::Kept(_)))
        {
            self.origin(range)
        } else {
            TextRange::default()
        }
    }

    pub fn with_text(&self, range: TextRange, text: &str) -> Rewritten {
        self.with(range, &[text.into()])
    }

    pub(crate) fn with(&self, range: TextRange, replacement: &[Piece]) -> Rewritten {
        let new = Source::New(self.origin(if range.is_empty() {
            self.byte_near(range.start())
        } else {
            range
        }));
        let before = Piece::Kept(TextRange::up_to(range.start()));
        let after = Piece::Kept(TextRange::new(range.end(), TextSize::of(&self.text)));
        let mut result = Rewritten::new("");
        result.meaning = self.meaning.clone();
        for part in &mut result.meaning.parts {
            let moved = moved(*part, range, replacement);
            result.meaning.is_lost |= moved.is_none();
            *part = moved.unwrap_or_default();
        }
        for piece in [&before].into_iter().chain(replacement).chain([&after]) {
            match piece {
                &Piece::Kept(kept) => {
                    result.text.push_str(&self.text[kept]);
                    result.sources.extend(self.sources(kept));
                }
                Piece::New(text) => {
                    result.text.push_str(text);
                    result.sources.resize(result.text.len(), new);
                }
            }
        }
        result
    }

    /// The character before an offset, or at the start the one after it.
    fn byte_near(&self, offset: TextSize) -> TextRange {
        let (before, after) = self.text.split_at(offset.into());
        match before.chars().next_back() {
            Some(last) => TextRange::new(offset - TextSize::of(last), offset),
            None => TextRange::up_to(after.chars().next().map(TextSize::of).unwrap_or_default()),
        }
    }

    /// Whether it has just the brackets of the blanks of `original`, in their order, and all that
    /// it has kept is in the same blank as before, or in none.
    pub fn keeps_blanks_of(&self, original: &str) -> bool {
        let brackets = |text: &str| {
            let found = blank_brackets(text).into_iter();
            Vec::from_iter(found.map(|token| token.range))
        };
        let blank_at = |brackets: &[TextRange], offset: TextSize| {
            Some(brackets.partition_point(|it| it.start() <= offset)).filter(|count| count % 2 == 1)
        };
        let (old, new) = (brackets(original), brackets(&self.text));
        let stays = |(index, source): (usize, &Source)| match *source {
            Source::Kept(from) => {
                blank_at(&old, from) == blank_at(&new, TextSize::new(index as u32))
            }
            Source::New(_) => true,
        };
        new.iter()
            .map(|&it| self.written(it))
            .eq(old.iter().copied())
            && self.sources.iter().enumerate().all(stays)
    }

    /// The text, with each new stretch passed through `spell`.
    pub fn spelled(&self, spell: impl Fn(&str) -> String) -> String {
        let is_new = |source: &Source| matches!(source, Source::New(_));
        let (mut spelled, mut rest) = (String::new(), self.text.as_str());
        for stretch in self
            .sources
            .chunk_by(|left, right| is_new(left) == is_new(right))
        {
            let text;
            (text, rest) = rest.split_at(stretch.len());
            if is_new(&stretch[0]) {
                spelled += &spell(text);
            } else {
                spelled += text;
            }
        }
        spelled
    }
}

/// Where a part is once `replacement` stands for `range`. `None` if that takes it apart.
fn moved(part: TextRange, range: TextRange, replacement: &[Piece]) -> Option<TextRange> {
    let length: TextSize = replacement.iter().map(Piece::length).sum();
    if part.end() <= range.start() {
        return Some(part);
    }
    if range.end() <= part.start() {
        return Some(part + length - range.len());
    }
    if part.contains_range(range) {
        return Some(TextRange::at(
            part.start(),
            part.len() + length - range.len(),
        ));
    }
    let mut start = range.start();
    for piece in replacement {
        match *piece {
            Piece::Kept(kept) if kept.contains_range(part) => {
                return Some(part - kept.start() + start);
            }
            _ => start += piece.length(),
        }
    }
    None
}

//! Finds the expectations in a text, and the lines that divide it into programs.

use lamlens_syntax::{Blank, SyntaxKind, TextRange, TextSize, blanks, may_have_blanks, tokenize};

/// What an expectation is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    Type,
    Value,
    Status,
    Diagnostic,
    Steps,
    Derivation,
    /// No comment has it. An item that has a blank or a `#compare` must at least be done, and have no error.
    Answer,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Expectation {
    pub mark: Mark,
    pub wanted: String,
    /// From its `//` to the end of what is wanted.
    pub range: TextRange,
}

impl Mark {
    /// The mark that `text` starts with.
    fn at_start_of(text: &str) -> Option<Mark> {
        Some(match text.strip_prefix("//")?.chars().next()? {
            ':' => Mark::Type,
            '=' => Mark::Value,
            '?' => Mark::Status,
            '!' => Mark::Diagnostic,
            '>' => Mark::Steps,
            '^' => Mark::Derivation,
            _ => return None,
        })
    }

    /// As JSON has it.
    pub fn name(self) -> &'static str {
        match self {
            Mark::Type => "type",
            Mark::Value => "value",
            Mark::Status => "status",
            Mark::Diagnostic => "diagnostic",
            Mark::Steps => "steps",
            Mark::Derivation => "derivation",
            Mark::Answer => "answer",
        }
    }
}

const MARK_LENGTH: usize = "//=".len();

impl Expectation {
    /// What is wanted, with the space before it.
    pub fn answer_range(&self) -> TextRange {
        let start = self.range.start() + TextSize::new(MARK_LENGTH as u32);
        TextRange::new(start, self.range.end())
    }

    /// The blanks in what is wanted, with their ranges in that.
    pub fn own_blanks(&self) -> Vec<Blank> {
        let mut found = blanks(&self.wanted);
        // Between backquotes, it is the text that a diagnostic underlines.
        found.retain(|blank| {
            self.mark != Mark::Diagnostic || blank.range.start() == TextSize::new(0)
        });
        found
    }

    pub fn start_of_wanted(&self) -> TextSize {
        self.range.end() - TextSize::of(&self.wanted)
    }

    /// The blanks in what is wanted, with their ranges in the file.
    pub fn blanks(&self) -> Vec<Blank> {
        let start = self.start_of_wanted();
        Vec::from_iter(
            self.own_blanks()
                .into_iter()
                .map(|blank| blank.shifted(start)),
        )
    }

    /// What is wanted, without the brackets of a blank that is around all of it.
    pub fn answer(&self) -> &str {
        &self.wanted[self.answer_in_wanted()]
    }

    pub(crate) fn start_of_answer(&self) -> TextSize {
        self.start_of_wanted() + self.answer_in_wanted().start()
    }

    fn answer_in_wanted(&self) -> TextRange {
        let whole = TextRange::up_to(TextSize::of(&self.wanted));
        match self.own_blanks()[..] {
            [blank] if blank.range == whole => {
                let rest = self.wanted[blank.inside].trim_start();
                let start = blank.inside.end() - TextSize::of(rest);
                TextRange::at(start, TextSize::of(rest.trim_end()))
            }
            _ => whole,
        }
    }

    /// Whether its answer is still to be written.
    pub fn is_open(&self) -> bool {
        let is_type_with_hole = self.mark == Mark::Type
            && tokenize(&self.wanted).any(|it| it.kind == SyntaxKind::HoleName);
        self.wanted == "?"
            || is_type_with_hole
            || self.own_blanks().iter().any(|blank| blank.is_open)
    }

    /// Whether the reader is to find its answer, which then must not be told.
    pub fn is_asked(&self) -> bool {
        self.is_open() || !self.own_blanks().is_empty()
    }
}

/// A quick test. If it says no, the text has no expectation, blank or question.
pub fn has_checks(text: &str) -> bool {
    let mut comments = memchr::memmem::find_iter(text.as_bytes(), "//");
    comments.any(|at| Mark::at_start_of(&text[at..]).is_some())
        || may_have_blanks(text)
        || text.contains("#question")
}

pub fn expectations(text: &str) -> Vec<Expectation> {
    expectations_around(text, &[])
}

/// An editor asks at each key, so the `items` that can have no comment in them are passed over.
fn expectations_around(text: &str, items: &[TextRange]) -> Vec<Expectation> {
    let (mut found, mut start) = (Vec::new(), TextSize::new(0));
    let only_code = items.iter().filter(|&&item| !text[item].contains("//"));
    for code in only_code.chain([&TextRange::empty(TextSize::of(text))]) {
        read_stretch(text, TextRange::new(start, code.start()), &mut found);
        start = code.end();
    }
    found
}

/// It starts at the top of the text, or after an item.
fn read_stretch(text: &str, stretch: TextRange, found: &mut Vec<Expectation>) {
    let mut follows_code = stretch.start() > TextSize::new(0);
    for token in tokenize(&text[stretch.start().into()..]) {
        let range = token.range + stretch.start();
        if range.start() >= stretch.end() {
            break;
        }
        let written = &text[range];
        if token.kind == SyntaxKind::LineComment && (follows_code || is_misplaced(written)) {
            read_comment(written, range.start(), found);
        } else if token.kind == SyntaxKind::Whitespace {
            follows_code &= !written.contains(['\n', '\r']);
        } else {
            follows_code = true;
        }
    }
}

/// Each with the position of its item, which is the last of `items` that ends before it on its line.
pub fn placed_expectations(text: &str, items: &[TextRange]) -> Vec<(Option<usize>, Expectation)> {
    // For the expectation before, so that a line with many is read once.
    let (mut read_to, mut position) = (TextSize::new(0), None);
    let place = |expectation: Expectation| {
        let start = expectation.range.start();
        let last = items
            .partition_point(|item| item.end() <= start)
            .checked_sub(1);
        if let Some(last) = last.filter(|&last| items[last].end() > read_to) {
            (read_to, position) = (items[last].end(), Some(last));
        }
        position.take_if(|_| text[TextRange::new(read_to, start)].contains(['\n', '\r']));
        read_to = start;
        (position, expectation)
    };
    expectations_around(text, items)
        .into_iter()
        .map(place)
        .collect()
}

/// Whether a comment that has a line to itself was meant as an expectation. Prose, code that is
/// commented out, and a rule such as `//=====` were not.
fn is_misplaced(comment: &str) -> bool {
    Mark::at_start_of(comment).is_some() && comment.as_bytes().get(3) != comment.as_bytes().get(2)
}

fn read_comment(mut rest: &str, mut start: TextSize, found: &mut Vec<Expectation>) {
    while !rest.is_empty() {
        let mark = Mark::at_start_of(rest);
        let (piece, after) = rest.split_at(length_of_piece(rest, mark));
        if let Some(mark) = mark {
            found.push(Expectation {
                mark,
                wanted: piece[MARK_LENGTH..].trim().to_owned(),
                range: TextRange::at(start, TextSize::of(piece.trim_end())),
            });
        }
        (rest, start) = (after, start + TextSize::of(piece));
    }
}

/// A piece of a comment ends at the next `//` that is not quoted.
fn length_of_piece(comment: &str, mark: Option<Mark>) -> usize {
    let quote = match mark {
        Some(Mark::Diagnostic) => Some('`'),
        Some(Mark::Value) => Some('"'),
        _ => None,
    };
    let (mut is_quoted, mut is_escaped) = (false, false);
    for (at, character) in comment.char_indices().skip(2) {
        if !is_quoted && comment[at..].starts_with("//") {
            return at;
        }
        is_quoted ^= Some(character) == quote && !is_escaped;
        is_escaped = character == '\\' && quote == Some('"') && !is_escaped;
    }
    comment.len()
}

/// A line `//// title` starts a new program.
pub fn programs(text: &str) -> Vec<TextRange> {
    let mut starts = vec![TextSize::new(0)];
    for token in tokenize(text) {
        let (before, rest) = text.split_at(token.range.start().into());
        if rest.starts_with("//// ") && before.ends_with(['\n', '\r']) {
            starts.push(token.range.start());
        }
    }
    starts.push(TextSize::of(text));
    let between = |ends: &[TextSize]| TextRange::new(ends[0], ends[1]);
    starts.windows(2).map(between).collect()
}

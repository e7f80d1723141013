//! Reads an item that doesn't parse as what was meant, by rewriting habits until it does.

use lamlens_syntax::{
    BUILT_IN_TYPES, Dialect, ErrorClass, Parse, SyntaxError, SyntaxKind, TextRange, TextSize,
    is_by_hand, parse_item, pasted, tokenize,
};
use rustc_hash::FxHashSet;

use crate::rewritten::Piece;
use crate::table::{COMMENT, COMMENTS, ONE_SEMICOLON};
use crate::words::Words;
use crate::{Habit, Kind, Rewritten, faithful, foreign_type, is_foreign_word, rewrites};

/// A longer item is not rewritten.
pub const MAX_LENGTH: usize = 8 << 10;
/// The most rewritings of one item that are parsed, and the most that follow from its first.
const MAX_ATTEMPTS: usize = 120;
const MAX_ATTEMPTS_IN_BRANCH: usize = 40;

/// A long item gets fewer.
const MAX_BYTES_PARSED: usize = 128 << 10;

pub struct Reading {
    pub text: Rewritten,
    /// The tree of `text`. It has errors if some mistake is no habit.
    pub parse: Parse,
    /// Each with its place in the original text, in order.
    pub habits: Vec<(&'static Habit, TextRange)>,
    /// If it is [`faithful`], what that [assumes](crate::Faithful::assumed).
    pub assumed: Option<Vec<String>>,
}

/// What was meant by `text`, if `parse` has errors and a habit explains the first.
pub fn read(text: &str, parse: &Parse) -> Option<Reading> {
    let is_hopeless = |error: &SyntaxError| error.class == ErrorClass::Limit;
    let is_misread = || text.starts_with("def ") && misread_sign(text).is_some();
    if parse.errors.is_empty() && !is_misread()
        || text.len() > MAX_LENGTH
        || is_by_hand(text)
        || parse.errors.iter().any(is_hopeless)
        || has_pasted_character(text)
    {
        return None;
    }
    search(tidied(text, parse.dialect))
}

/// What was meant by an item that parses, if its first word is another language's keyword. As it
/// stands, `val x = 1` defines `val`.
pub fn read_keyword(text: &str, dialect: Dialect) -> Option<Reading> {
    let first = tokenize(text).next()?.range;
    if text.len() > MAX_LENGTH || !is_foreign_word(&text[first]) {
        return None;
    }
    let mut start = tidied(text, dialect);
    start.parse.errors.push(misread(first));
    let is_of_keyword = |&(habit, _): &(&Habit, _)| habit.has_word(&text[first]);
    search(start).filter(|reading| is_of_keyword(&reading.habits[0]))
}

fn search(start: Reading) -> Option<Reading> {
    let limit = MAX_ATTEMPTS.min(MAX_BYTES_PARSED / start.text.text().len().max(1));
    let first_error = start
        .first_error()
        .map(|error| start.text.origin(error.range).start());
    let mut search = Search {
        first_error,
        seen: FxHashSet::default(),
        unfaithful: None,
        partial: None,
    };
    let mut reading = search
        .complete(start, limit)
        .or(search.unfaithful)
        .or(search.partial)?;
    reading.habits.sort_by_key(|(_, focus)| focus.start());
    Some(reading).filter(|reading| !reading.habits.is_empty())
}

/// Such a character is the one mistake, and has a message of its own.
fn has_pasted_character(text: &str) -> bool {
    tokenize(text).any(|token| match (token.kind, &text[token.range]) {
        (SyntaxKind::Stray, sign) => pasted::first_in(sign).is_some() && !is_foreign_word(sign),
        (SyntaxKind::LowerName, name) => pasted::disguised_keyword(name).is_some(),
        _ => false,
    })
}

struct Search {
    first_error: Option<TextSize>,
    seen: FxHashSet<String>,
    /// The first reading that parses, if it may be another program. It still names the habits.
    unfaithful: Option<Reading>,
    /// A reading that is sure as far as it goes, and stops at a mistake that is no habit.
    partial: Option<Reading>,
}

impl Search {
    /// Rewrites at the first error, depth first, until it has `seen` this many texts.
    fn complete(&mut self, reading: Reading, limit: usize) -> Option<Reading> {
        let Some(error) = reading.first_error().map(|error| error.range) else {
            return self.verified(reading);
        };
        for rewrite in rewrites(&reading.text, error, |habit| {
            matches!(habit.kind, Kind::Notation | Kind::Operator)
        }) {
            if self.seen.len() < limit && self.seen.insert(rewrite.text.text().to_owned()) {
                let habits = [&reading.habits[..], &[(rewrite.habit, rewrite.focus)]].concat();
                let next = Reading::new(rewrite.text, habits, reading.parse.dialect);
                if !rewrite.is_of_item && next.mistake() == reading.mistake() {
                    continue;
                }
                if let Some(complete) =
                    self.complete(next, limit.min(self.seen.len() + MAX_ATTEMPTS_IN_BRANCH))
                {
                    return Some(complete);
                }
            }
        }
        let written = reading.text.written(error);
        let has_got_further = !written.is_empty() && Some(written.start()) > self.first_error;
        let is_sure = matches!(reading.habits[..], [(habit, _)] if habit.kind == Kind::Notation && (has_got_further || *habit == COMMENT));
        if is_sure && self.partial.is_none() {
            self.partial = Some(reading);
        }
        None
    }

    /// After an unfaithful reading, only another form of the same habits is believed.
    fn verified(&mut self, reading: Reading) -> Option<Reading> {
        let has_same_habits = |first: &Reading| {
            let mut habits = reading.habits.iter();
            habits.all(|(habit, _)| first.habits.iter().any(|(own, _)| own.says == habit.says))
        };
        if !self.unfaithful.as_ref().is_none_or(has_same_habits) {
            return None;
        }
        if reading.habits.iter().any(|(habit, _)| !habit.has_fix) {
            return self.unfaithful.take().or(Some(reading));
        }
        if is_blank(reading.text.text()) {
            return Some(Reading {
                assumed: Some(Vec::new()),
                ..reading
            });
        }
        let Some(faithful) = faithful(&reading.text, reading.parse.dialect) else {
            self.unfaithful.get_or_insert(reading);
            return None;
        };
        Some(Reading {
            text: faithful.text,
            parse: faithful.parse,
            assumed: Some(faithful.assumed),
            ..reading
        })
    }
}

/// Coq's `a <=? b` parses, as a hole that is applied to `b`. So does Haskell's `n :: Int`, as a list,
/// and Python's `def f(n):`, with the `a = …` of its next line as a type and a term.
fn misread_sign(text: &str) -> Option<SyntaxError> {
    let words = text.contains(['?', ':']).then(|| Words::new(text))?;
    let is_misread = |&at: &usize| match words.sign(at) {
        "<=?" | "<?" => words.is_between(at),
        "::" => at == 1 && words.is_signature(2),
        ":" if words.sign(0) == "def" && words.sign(2) == "(" && at == words.skip(2) => {
            (words.get(at + 1)).is_some_and(|next| next.starts_line && next.is_name())
        }
        _ => false,
    };
    Some(misread(
        words.all[(0..words.all.len()).find(is_misread)?].range,
    ))
}

fn misread(range: TextRange) -> SyntaxError {
    let message = "this means something else here";
    SyntaxError::new(ErrorClass::Structural, range, message)
}

fn is_blank(text: &str) -> bool {
    tokenize(text).all(|token| token.kind.is_trivia())
}

impl Reading {
    fn new(text: Rewritten, habits: Vec<(&'static Habit, TextRange)>, dialect: Dialect) -> Reading {
        let mut parse = parse_item(text.text(), dialect);
        if is_blank(text.text()) {
            parse.errors.clear();
        }
        parse.errors.extend(misread_sign(text.text()));
        Reading {
            text,
            parse,
            habits,
            assumed: None,
        }
    }

    fn first_error(&self) -> Option<&SyntaxError> {
        self.parse
            .errors
            .iter()
            .min_by_key(|error| error.range.start())
    }

    /// Its first error, in a form that rewriting other parts leaves as it is.
    fn mistake(&self) -> Option<(TextRange, &str)> {
        let first = self.first_error()?;
        Some((self.text.origin(first.range), &first.message))
    }

    /// Whether its types are those that the author meant, so that later items may rely on them.
    pub fn is_certain(&self) -> bool {
        // Only the items above can tell whether `Int` is a slip.
        let is_foreign =
            |word: &str| word.starts_with(char::is_uppercase) && foreign_type(word).is_some();
        let text = self.text.text();
        let may_be_defined = |name: &String| {
            name.starts_with(char::is_uppercase) && !BUILT_IN_TYPES.contains(&name.as_str())
        };
        (self.assumed.as_ref()).is_some_and(|names| !names.iter().any(may_be_defined))
            && !tokenize(text).any(|token| is_foreign(&text[token.range]))
    }

    /// The one error that stands for all its habits.
    pub fn syntax_error(&self) -> SyntaxError {
        let (habit, focus) = self.habits[0];
        SyntaxError::new(ErrorClass::Habit, focus, habit.says)
    }
}

/// Comments and `;;` are rewritten first, so that no pattern has to allow for them.
fn tidied(original: &str, dialect: Dialect) -> Reading {
    let (mut text, mut habits) = (Rewritten::new(original), Vec::new());
    let doubled = TextRange::new(
        TextSize::of(original.strip_suffix(';').unwrap_or(original)),
        TextSize::of(original),
    );
    if original.ends_with(";;") {
        text = text.with(doubled, &[]);
        habits.push((&ONE_SEMICOLON, doubled));
    }
    let comments: Vec<_> = tokenize(original)
        .filter(|token| token.kind == SyntaxKind::ForeignComment)
        .collect();
    for range in comments.iter().rev().map(|token| token.range) {
        let (comment, after) = (&original[range], &original[range.end().into()..]);
        let Some(&(opener, closer)) = COMMENTS
            .iter()
            .find(|(opener, _)| comment.starts_with(opener))
        else {
            continue;
        };
        // The `--` of `n--;` is no comment.
        if closer.is_empty() && !after.is_empty() && !after.starts_with(['\n', '\r']) {
            continue;
        }
        let closer = if comment[opener.len()..].ends_with(closer) {
            closer
        } else {
            ""
        };
        let inside = TextRange::new(
            range.start() + TextSize::of(opener),
            range.end() - TextSize::of(closer),
        );
        let (open, close) = if closer.is_empty() && !comment.contains(['\n', '\r']) {
            ("//", "")
        } else {
            ("/*", "*/")
        };
        text = text.with(range, &[open.into(), Piece::Kept(inside), close.into()]);
        habits = vec![(&COMMENT, TextRange::at(range.start(), TextSize::of(opener)))];
    }
    Reading::new(text, habits, dialect)
}

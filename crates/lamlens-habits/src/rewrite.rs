//! Applies the rules of the table at a place in a text.

use std::sync::LazyLock;

use lamlens_syntax::{TextRange, TextSize};
use rustc_hash::FxHashSet;

use crate::pattern::{Match, Pattern};
use crate::rewritten::Piece;
use crate::template::Filling;
use crate::words::Words;
use crate::{HABITS, Habit, Rewritten};

/// The most matches of one pattern that are tried at one place.
const MAX_MATCHES: usize = 6;
/// How many words before a place a match may start, other than at the start of the item.
const REACH: usize = 200;

struct Rule {
    habit: &'static Habit,
    pattern: Pattern,
    template: &'static str,
}

/// Those of each habit.
static RULES: LazyLock<Vec<Vec<Rule>>> = LazyLock::new(|| {
    let rules = |habit: &'static Habit| {
        habit
            .rules
            .iter()
            .map(move |&(pattern, template)| Rule {
                habit,
                pattern: Pattern::new(pattern),
                template,
            })
            .collect()
    };
    HABITS.iter().map(rules).collect()
});

pub struct Rewrite {
    pub habit: &'static Habit,
    pub text: Rewritten,
    /// What to underline, in the original text.
    pub focus: TextRange,
    /// It is about the form of the whole item, and not about the place.
    pub is_of_item: bool,
}

/// What the wanted habits make of `text` at `place`, in the order of the table.
pub fn rewrites(
    text: &Rewritten,
    place: TextRange,
    is_wanted: impl Fn(&Habit) -> bool,
) -> Vec<Rewrite> {
    let words = Words::new(text.text());
    let present: FxHashSet<&str> = words
        .all
        .iter()
        .flat_map(|word| [word.text, word.sign()])
        .collect();
    let index = |offset: TextSize| words.all.partition_point(|word| word.range.end() <= offset);
    let (first, last) = (index(place.start()), index(place.end()));
    let mut all = Vec::new();
    let wanted = HABITS
        .iter()
        .zip(RULES.iter())
        .filter(|(habit, _)| is_wanted(habit));
    for rule in wanted.flat_map(|(_, rules)| rules) {
        if !rule.pattern.is_possible(|word| present.contains(word)) {
            continue;
        }
        let is_anywhere = rule.pattern.has("$anywhere");
        let starts = match (rule.pattern.has("$start"), is_anywhere) {
            (true, _) => 0..1,
            (_, true) => 0..words.all.len(),
            _ => first.saturating_sub(REACH)..words.all.len().min(last + 1),
        };
        let mut matches = rule.pattern.matches(&words, starts);
        matches.retain(|found| is_anywhere || rule.reaches(found, first));
        let filled = matches
            .iter()
            .filter_map(|found| rule.apply(text, &words, found));
        all.extend(filled.take(MAX_MATCHES));
    }
    all
}

impl Rule {
    /// Whether a match, or the place that it ends at, gets as far as a word.
    fn reaches(&self, found: &Match, word: usize) -> bool {
        let looks_further = self.pattern.has("$end") || self.pattern.has("$stop");
        self.pattern.has("$start") || word < found.span.end + usize::from(looks_further)
    }

    fn apply(&self, text: &Rewritten, words: &Words<'_>, found: &Match) -> Option<Rewrite> {
        let mut filling = Filling::new(words, found);
        filling.fill(self.template)?;
        filling.keep_comments();
        let range = words.range(&found.span);
        if let Some(Piece::New(last)) = filling.pieces.last_mut()
            && words.text[range.end().into()..].starts_with(char::is_whitespace)
        {
            last.truncate(last.trim_end().len());
        }
        let mut focus = found.focus.clone();
        if focus.is_empty() {
            focus = focus.start.saturating_sub(1)..focus.end.max(1).min(words.all.len());
        }
        Some(Rewrite {
            habit: self.habit,
            text: filling.applied_to(text),
            focus: text.origin(words.range(&focus)),
            is_of_item: self.pattern.has("$start") || self.pattern.has("$anywhere"),
        })
    }
}

//! Matches the patterns of the table.
//!
//! A pattern is elements with spaces between. `$term` and `$term2` are [phrases](crate::phrases),
//! and a second `$term` must repeat the first. Anything else is a word, or with `¦` one of several,
//! or after `≈` a slip for it.
//! `~` before an element makes it optional, and `‸` makes it the one to underline, which is
//! otherwise the first word. A match must reach the error, unless it has `$start` or `$anywhere`.
//!
//! A binder is taken to be seen only after it. Where the other language says otherwise, `$from` and
//! `$to` go around all that sees `$name` and `$name2`.

use crate::phrases::{self, Phrase};
use crate::slips::is_slip;
use crate::words::{Span, Words};

/// The most steps spent on one pattern in one text.
const FUEL: usize = 20_000;

pub(crate) struct Pattern {
    elements: Vec<Element>,
    focus: usize,
}

struct Element {
    /// As it is written, without its marks.
    text: &'static str,
    phrase: Option<Phrase>,
    is_optional: bool,
}

pub(crate) struct Match {
    pub(crate) span: Span,
    pub(crate) focus: Span,
    captures: Vec<(&'static str, Span)>,
}

impl Match {
    /// The words of the element that is written as `name`.
    pub(crate) fn capture(&self, name: &str) -> Option<Span> {
        let found = self.captures.iter().find(|(own, _)| *own == name);
        found.map(|(_, span)| span.clone())
    }

    /// The words of each element that starts with `mark`, and repeats no earlier one.
    pub(crate) fn marked(&self, mark: &str) -> impl Iterator<Item = usize> {
        let captures = self.captures.iter();
        captures
            .filter(move |(name, span)| {
                name.starts_with(mark) && self.capture(name).as_ref() == Some(span)
            })
            .flat_map(|(_, span)| span.clone())
    }
}

impl Element {
    fn new(written: &'static str) -> Element {
        let text = written.trim_start_matches(['‸', '~']);
        let name = text
            .strip_prefix('$')
            .map(|name| name.trim_end_matches(|last: char| last.is_ascii_digit()));
        Element {
            text,
            phrase: name.and_then(phrases::named),
            is_optional: written.contains('~'),
        }
    }

    fn is_word(&self, words: &Words<'_>, at: usize) -> bool {
        words
            .get(at)
            .is_some_and(|word| match self.text.strip_prefix('≈') {
                Some(keyword) => is_slip(word.text, keyword) && words.is_new_name(at),
                None => self
                    .text
                    .split('¦')
                    .any(|own| own == word.text || own == word.sign()),
            })
    }

    fn ends(&self, words: &Words<'_>, at: usize) -> Vec<usize> {
        let mut ends = match self.phrase {
            Some(phrase) => phrase(words, at),
            None => Vec::from_iter(self.is_word(words, at).then_some(at + 1)),
        };
        if self.is_optional {
            ends.push(at);
        }
        ends
    }
}

impl Pattern {
    pub(crate) fn new(written: &'static str) -> Pattern {
        let elements: Vec<Element> = written.split(' ').map(Element::new).collect();
        let marked = written
            .split(' ')
            .position(|element| element.starts_with('‸'));
        let first_word = elements
            .iter()
            .position(|element| element.phrase.is_none() && !element.is_optional);
        Pattern {
            focus: marked.or(first_word).unwrap_or(0),
            elements,
        }
    }

    /// Whether it is tied to a place that is not among its words.
    pub(crate) fn has(&self, place: &str) -> bool {
        self.elements.iter().any(|element| element.text == place)
    }

    /// Whether each word that it needs is somewhere, which is quick to tell.
    pub(crate) fn is_possible(&self, is_present: impl Fn(&str) -> bool) -> bool {
        let mut needed = self
            .elements
            .iter()
            .filter(|element| element.phrase.is_none() && !element.is_optional);
        needed.all(|element| {
            element.text.starts_with('≈') || element.text.split('¦').any(&is_present)
        })
    }

    /// The matches that start at these indices, in order.
    pub(crate) fn matches(
        &self,
        words: &Words<'_>,
        starts: impl Iterator<Item = usize>,
    ) -> Vec<Match> {
        let mut search = Search {
            pattern: self,
            words,
            spans: Vec::new(),
            found: Vec::new(),
            fuel: FUEL,
        };
        for start in starts {
            search.continue_at(start);
        }
        search.found
    }
}

struct Search<'a> {
    pattern: &'a Pattern,
    words: &'a Words<'a>,
    /// What each element so far has matched.
    spans: Vec<Span>,
    found: Vec<Match>,
    fuel: usize,
}

impl Search<'_> {
    fn continue_at(&mut self, at: usize) {
        let Pattern { elements, focus } = self.pattern;
        let Some(element) = elements.get(self.spans.len()) else {
            let names = elements.iter().map(|element| element.text);
            return self.found.push(Match {
                span: self.spans[0].start..at,
                focus: self.spans[*focus].clone(),
                captures: names.zip(self.spans.iter().cloned()).collect(),
            });
        };
        if self.fuel == 0 {
            return;
        }
        let ends = element.ends(self.words, at);
        self.fuel = self.fuel.saturating_sub(1 + ends.len());
        for end in ends {
            if self.repeats_earlier(element, &(at..end)) {
                self.spans.push(at..end);
                self.continue_at(end);
                self.spans.pop();
            }
        }
    }

    fn repeats_earlier(&self, element: &Element, span: &Span) -> bool {
        let text = |span: &Span| &self.words.text[self.words.range(span)];
        let mut earlier = self.pattern.elements.iter().zip(&self.spans);
        element.phrase.is_none()
            || earlier.all(|(other, own)| other.text != element.text || text(own) == text(span))
    }
}

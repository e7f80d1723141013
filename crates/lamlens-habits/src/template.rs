//! Fills in the templates of the table.
//!
//! `$term` copies a capture, and `$term:atom` passes it through a [filter](crate::filters). `$fresh`
//! is a name that the item doesn't have. `⟪…⟫` defines `$name`, and gets a `letrec` if it mentions that.
//!
//! A copied capture stays one term or type, and so does `⟦…⟧`: each gets parentheses if its place
//! needs them. `$any:raw` copies words that are no such thing, as the arms of a `case` are not.

use std::ops::Range;

use lamlens_syntax::{SyntaxKind, TextRange, tokenize};

use crate::pattern::Match;
use crate::rewritten::{Piece, Rewritten, Scope};
use crate::words::{Role, Span, Words};

pub(crate) struct Filling<'a> {
    pub(crate) words: &'a Words<'a>,
    pub(crate) found: &'a Match,
    /// The match means different things in different languages.
    pub(crate) is_ambiguous: bool,
    pub(crate) pieces: Vec<Piece>,
    /// The stretches of pieces that are each one term or type.
    parts: Vec<Range<usize>>,
    /// The words that a filter has put in another form, or has found to say nothing.
    pub(crate) translated: Vec<usize>,
    /// The words that are taken for no name.
    pub(crate) undefined: Vec<usize>,
}

impl<'a> Filling<'a> {
    pub(crate) fn new(words: &'a Words<'a>, found: &'a Match) -> Self {
        Filling {
            words,
            found,
            is_ambiguous: false,
            pieces: Vec::new(),
            parts: Vec::new(),
            translated: Vec::new(),
            undefined: found.marked("≈").collect(),
        }
    }

    /// The text with the match replaced, and with a note of what that relies on.
    pub(crate) fn applied_to(&self, text: &Rewritten) -> Rewritten {
        let (words, found) = (self.words, self.found);
        let range = words.range(&found.span);
        let mut result = text.with(range, &self.pieces);
        let meaning = &mut result.meaning;
        let offset = |index: usize| {
            let before = self.pieces[..index].iter();
            before.fold(range.start(), |offset, piece| offset + piece.length())
        };
        let parts = self.parts.iter();
        (meaning.parts)
            .extend(parts.map(|part| TextRange::new(offset(part.start), offset(part.end))));
        let undefined = self.undefined.iter();
        (meaning.undefined).extend(undefined.map(|&word| words.sign(word).to_owned()));
        meaning.is_lost |= self.is_ambiguous || found.marked("$").any(|word| self.loses(word));
        let returned = (words.all[found.span.clone()].windows(2))
            .filter(|pair| pair[0].text == "return" && !self.keeps(pair[0].range));
        (meaning.returned).extend(returned.map(|pair| text.origin(pair[1].range).start()));
        meaning.scopes.extend(self.scopes(text));
        result
    }

    /// What the binders of the match see, where that is not just the text after them.
    fn scopes(&self, text: &Rewritten) -> Vec<Scope> {
        let (words, found) = (self.words, self.found);
        let scope = |binder: usize, span: Span| Scope {
            name: words.sign(binder).to_owned(),
            binder: text.origin(words.all[binder].range),
            range: text.origin(words.range(&span)),
        };
        let mut scopes = Vec::new();
        if let (Some(from), Some(to)) = (found.capture("$from"), found.capture("$to")) {
            scopes.extend((found.marked("$name")).map(|name| scope(name, from.start..to.end)));
        }
        // A definition's parameters are seen in its `where`, and those of a λ are not.
        let clause = found.span.clone().find(|&word| words.sign(word) == "where");
        let Some(clause) = clause.filter(|_| found.capture("$body").is_some()) else {
            return scopes;
        };
        let is_beside = |word: usize| words.all[word].bracket == words.all[clause].bracket;
        let lambdas = (0..found.span.start).filter(|&at| words.sign(at) == "λ" && is_beside(at));
        let names =
            lambdas.flat_map(|at| (at + 1..clause).take_while(|&at| words.all[at].is_name()));
        scopes.extend(names.map(|name| scope(name, name..clause)));
        scopes
    }

    /// Whether a word is a name or a literal of which nothing is left.
    fn loses(&self, index: usize) -> bool {
        let word = &self.words.all[index];
        word.role == Role::Atom && !self.translated.contains(&index) && !self.keeps(word.range)
    }

    fn keeps(&self, range: TextRange) -> bool {
        let mut pieces = self.pieces.iter();
        pieces.any(|piece| matches!(piece, Piece::Kept(kept) if kept.contains_range(range)))
    }

    /// `None` if a filter can make nothing of its capture.
    pub(crate) fn fill(&mut self, mut template: &str) -> Option<()> {
        while let Some(at) = template.find(['$', '⟦', '⟪']) {
            self.write(&template[..at]);
            template = if let Some(rest) = template[at..].strip_prefix('⟦') {
                let (inside, rest) = rest.split_once('⟧')?;
                self.parenthesised_if_needed(inside)?;
                rest
            } else if let Some(rest) = template[at..].strip_prefix('⟪') {
                let (inside, rest) = rest.split_once('⟫')?;
                self.recursive_if_needed(inside)?;
                rest
            } else {
                self.capture(&template[at..])?
            };
        }
        self.write(template);
        Some(())
    }

    /// Writes the capture that `template` starts with, and gives the rest.
    fn capture<'t>(&mut self, template: &'t str) -> Option<&'t str> {
        let word = |text: &'t str| {
            text.split_at(
                text[1..]
                    .find(|next: char| !next.is_ascii_alphanumeric())
                    .map_or(text.len(), |end| end + 1),
            )
        };
        let (name, rest) = word(template);
        if name == "$fresh" {
            self.write(&self.fresh(["x", "y", "z"], 0));
            return Some(rest);
        }
        let span = self.found.capture(name)?;
        self.keep_line_break(&span);
        if rest
            .strip_prefix(':')
            .is_some_and(|filter| filter.starts_with(|first: char| first.is_ascii_lowercase()))
        {
            let (filter, rest) = word(rest);
            self.filter(&filter[1..], span)?;
            return Some(rest);
        }
        self.keep_whole(&span);
        Some(rest)
    }

    pub(crate) fn write(&mut self, text: &str) {
        if !text.is_empty() {
            self.pieces.push(text.into());
        }
    }

    pub(crate) fn keep(&mut self, span: &Span) {
        self.pieces.push(Piece::Kept(self.words.range(span)));
    }

    /// Keeps a term or a type, which must stay one.
    pub(crate) fn keep_whole(&mut self, span: &Span) {
        if span.len() > 1 {
            self.parts.push(self.pieces.len()..self.pieces.len() + 1);
        }
        self.keep(span);
    }

    fn insert(&mut self, at: usize, pieces: Vec<Piece>) {
        for part in self.parts.iter_mut().filter(|part| part.start >= at) {
            *part = part.start + pieces.len()..part.end + pieces.len();
        }
        self.pieces.splice(at..at, pieces);
    }

    /// An indented capture that started a line still does.
    pub(crate) fn keep_line_break(&mut self, span: &Span) {
        let Some(first) = self
            .words
            .get(span.start)
            .filter(|first| first.starts_line && !span.is_empty())
        else {
            return;
        };
        let gap = TextRange::new(
            self.words.range(&(span.start..span.start)).end(),
            first.range.start(),
        );
        if let Some(Piece::New(last)) = self.pieces.last_mut()
            && span.start > self.found.span.start
            && last.ends_with(' ')
            && self.words.text[gap].ends_with([' ', '\t'])
        {
            last.pop();
            self.pieces.push(Piece::Kept(gap));
        }
    }

    /// A name that the item doesn't have. Each `index` gives another.
    pub(crate) fn fresh(&self, liked: [&str; 3], index: usize) -> String {
        let is_free = |name: &String| self.words.all.iter().all(|word| word.text != name);
        let all = (0..).flat_map(|primes| liked.map(|name| name.to_owned() + &"'".repeat(primes)));
        all.filter(is_free).nth(index).unwrap_or_default()
    }

    /// The parentheses that are plain to see are added now, so that later patterns see them.
    fn parenthesised_if_needed(&mut self, inside: &str) -> Option<()> {
        let (words, Span { start, end }) = (self.words, self.found.span.clone());
        let extends_right = ["if ", "let ", "λ", "case ", "try ", "$param"]
            .iter()
            .any(|keyword| inside.starts_with(keyword));
        let is_needed = if extends_right {
            !words.begins_term(start) || !words.stops_term(end)
        } else {
            words.follows_atom(start)
                || words.before(start).is_some_and(|word| word.text == "!")
                || words.sign(end) == "."
        };
        let (open, close) = if is_needed { ("(", ")") } else { ("", "") };
        let first = self.pieces.len();
        self.fill(&format!("{open}{inside}{close}"))?;
        self.parts.push(first..self.pieces.len());
        Some(())
    }

    fn recursive_if_needed(&mut self, inside: &str) -> Option<()> {
        let (own, start) = (self.found.capture("$name")?, self.pieces.len());
        let name = self.words.sign(own.start);
        self.fill(inside)?;
        let words = self.words;
        let mut others = (own.end..words.all.len()).filter(|&at| words.sign(at) == name);
        if others.any(|at| !words.is_label(at) && self.keeps(words.all[at].range)) {
            self.insert(start, vec!["letrec ".into()]);
        }
        Some(())
    }

    /// Puts the comments that the template would drop in front of it.
    pub(crate) fn keep_comments(&mut self) {
        let whole = self.words.range(&self.found.span);
        let mut dropped = Vec::new();
        for token in tokenize(&self.words.text[whole]) {
            let range = token.range + whole.start();
            let after = match token.kind {
                SyntaxKind::LineComment => format!("{}  ", self.words.line_ending()),
                SyntaxKind::BlockComment => " ".to_owned(),
                _ => continue,
            };
            if !self.keeps(range) {
                dropped.extend([Piece::Kept(range), Piece::New(after)]);
            }
        }
        self.insert(0, dropped);
    }
}

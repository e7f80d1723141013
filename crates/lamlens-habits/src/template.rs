//! Fills in the templates of the table.
//!
//! `$term` copies a capture, and `$term:atom` passes it through a [filter](crate::filters). `$fresh`
//! and `$tuple` are names that the item doesn't have. `⟪…⟫` goes under `fix` if it mentions `$name`.
//!
//! A copied capture stays one term or type, and so does `⟦…⟧`: each gets parentheses if its place
//! needs them. `$any:raw` copies words that are no such thing, as the arms of a `case` are not.

use std::ops::Range;

use lamlens_syntax::{SyntaxKind, TextRange, tokenize};

use crate::pattern::Match;
use crate::rewritten::{Piece, Rewritten, Scope};
use crate::words::{Role, Span, Words};

/// What `f(x, y)` defines.
#[derive(Clone, Copy, PartialEq)]
pub enum Parameters {
    /// A function that takes `x`, and then `y`.
    Curried,
    /// A function of one pair.
    Tupled,
}

pub(crate) struct Filling<'a> {
    pub(crate) words: &'a Words<'a>,
    pub(crate) found: &'a Match,
    pub(crate) parameters: Parameters,
    /// It has met a list of parameters, which can be read in two ways.
    pub(crate) has_parameter_list: bool,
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
    pub(crate) fn new(words: &'a Words<'a>, found: &'a Match, parameters: Parameters) -> Self {
        Filling {
            words,
            found,
            parameters,
            has_parameter_list: false,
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
        let Some(clause) = found.span.clone().find(|&word| words.sign(word) == "where") else {
            return scopes;
        };
        if found.capture("$body").is_none() {
            let parameters = found.marked("$params");
            scopes.extend(parameters.map(|name| scope(name, name..found.span.end)));
            return scopes;
        }
        let is_beside = |word: usize| words.all[word].bracket == words.all[clause].bracket;
        let lambdas = (0..found.span.start).filter(|&at| words.sign(at) == "λ" && is_beside(at));
        let names =
            lambdas.flat_map(|at| (at + 1..clause).take_while(|&at| words.all[at].is_name()));
        let is_new = |new: &Scope| {
            text.meaning
                .scopes
                .iter()
                .all(|old| old.binder != new.binder)
        };
        scopes.extend(names.map(|name| scope(name, name..clause)).filter(is_new));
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
        if let "$fresh" | "$tuple" = name {
            self.write(&if name == "$tuple" {
                self.tuple()
            } else {
                self.fresh(["x", "y", "z"])
            });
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
    fn keep_line_break(&mut self, span: &Span) {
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

    pub(crate) fn tuple(&self) -> String {
        self.fresh(["p", "q", "r"])
    }

    pub(crate) fn fresh(&self, liked: [&str; 3]) -> String {
        let is_free = |name: &str| self.words.all.iter().all(|word| word.text != name);
        let mut name = liked
            .into_iter()
            .find(|name| is_free(name))
            .unwrap_or(liked[0])
            .to_owned();
        while !is_free(&name) {
            name.push('\'');
        }
        name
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
        let mentions = |piece: &Piece| match *piece {
            Piece::Kept(range) => self
                .words
                .all
                .iter()
                .any(|word| word.text == name && range.contains_range(word.range)),
            Piece::New(_) => false,
        };
        if self.pieces[start..].iter().any(mentions) {
            let binder = vec![
                "fix (λ".into(),
                Piece::Kept(self.words.range(&own)),
                ". ".into(),
            ];
            self.insert(start, binder);
            self.write(")");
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
                SyntaxKind::LineComment if self.words.text.contains('\r') => "\r\n  ",
                SyntaxKind::LineComment => "\n  ",
                SyntaxKind::BlockComment => " ",
                _ => continue,
            };
            if !self.keeps(range) {
                dropped.extend([Piece::Kept(range), after.into()]);
            }
        }
        self.insert(0, dropped);
    }
}

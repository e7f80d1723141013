//! Fills in the templates of the table.
//!
//! `$term` copies a capture, and `$term:atom` passes it through a [filter](crate::filters). `$fresh`
//! and `$tuple` are names that the item doesn't have. `⟦…⟧` gets parentheses if its place needs them, and `⟪…⟫`
//! goes under `fix` if it mentions `$name`.

use lamlens_syntax::{SyntaxKind, TextRange, tokenize};

use crate::Parameters;
use crate::pattern::Match;
use crate::rewritten::Piece;
use crate::words::{Span, Words};

pub(crate) struct Filling<'a> {
    pub(crate) words: &'a Words<'a>,
    pub(crate) found: &'a Match,
    pub(crate) parameters: Parameters,
    /// It has met a list of parameters, which can be read in two ways.
    pub(crate) has_parameter_list: bool,
    pub(crate) pieces: Vec<Piece>,
}

impl Filling<'_> {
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
        self.keep(&span);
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

    fn parenthesised_if_needed(&mut self, inside: &str) -> Option<()> {
        let (words, Span { start, end }) = (self.words, self.found.span.clone());
        let extends_right = ["if ", "let ", "λ", "case ", "$param"]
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
        self.fill(&format!("{open}{inside}{close}"))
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
            let binder = [
                "fix (λ".into(),
                Piece::Kept(self.words.range(&own)),
                ". ".into(),
            ];
            self.pieces.splice(start..start, binder);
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
            if !self
                .pieces
                .iter()
                .any(|piece| matches!(piece, Piece::Kept(kept) if kept.contains_range(range)))
            {
                dropped.extend([Piece::Kept(range), after.into()]);
            }
        }
        self.pieces.splice(0..0, dropped);
    }
}

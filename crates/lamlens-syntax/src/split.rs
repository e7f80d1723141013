//! Finds where items begin and end, from tokens alone.
//!
//! An item ends at a `;` outside brackets. Further rules keep a mistake within one item:
//!
//! - An item whose bracket is never closed ends at the first `;` that a token in column 1 follows.
//! - A directive, or `name =`, in column 1 starts an item wherever it couldn't continue one.
//! - A `;` before a word that can't start an item, such as `else`, ends nothing.
//! - A line that looks like a definition starts an item, if the line above could end one.
//! - What is written in another language is one item as it would be there: a run of comments, the
//!   equations of one function, an indented body, or a phrase with its `;;`.

use crate::SyntaxKind::{self, *};
use crate::brackets::{OpenBrackets, partners};
use crate::heads::{
    is_binding, is_operator_definition, is_package_definition, is_type_declaration, recursive_names,
};
use crate::layout::Line;
use crate::lexer::significant_tokens;
use crate::{MAX_TOKENS, TextRange, TextSize, Token, is_type_variable};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ItemSpan {
    /// From the first token through the `;`.
    pub range: TextRange,
    /// The name that the item defines, or its directive.
    pub head: Option<TextRange>,
    /// The `X` of `{X, x} = t`, whose head is `x`.
    pub type_head: Option<TextRange>,
    /// The `g` and `h` of `letrec f = … and g = … and h = …`, whose head is `f`.
    pub further_heads: Vec<TextRange>,
    pub is_import: bool,
    pub ending: Ending,
    /// Splitting from here gives what splitting from the top does.
    pub is_restart_point: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// It has its `;`, or needs none because nothing follows.
    Complete,
    /// The next item begins before this one's `;`.
    LacksSemicolon,
}

pub fn split(text: &str) -> impl Iterator<Item = ItemSpan> + '_ {
    split_from(text, TextSize::new(0))
}

/// The items from `start`, which is the start of the text or of an item that is a restart point.
pub fn split_from(text: &str, start: TextSize) -> impl Iterator<Item = ItemSpan> + '_ {
    let tokens = significant_tokens(&text[start.into()..]);
    let mut tokens = tokens.map(move |token| Token {
        range: token.range + start,
        ..token
    });
    let ahead = [tokens.next(), tokens.next()];
    Splitter {
        text,
        tokens,
        ahead,
        run: Vec::new(),
        ready: Vec::new(),
    }
}

/// A change at `offset` can alter no token that starts before the offset given, but for one that
/// ends there.
pub fn earliest_affected(text: &str, offset: usize) -> usize {
    // An unclosed string was searched for its quote up to the end of a line with a `;`.
    let line_break = text[..offset].rfind(['\n', '\r']).unwrap_or(0);
    text[..line_break].rfind(';').unwrap_or(0)
}

struct Splitter<'a, I> {
    text: &'a str,
    tokens: I,
    ahead: [Option<Token>; 2],
    /// The tokens up to the next place where an item certainly ends.
    run: Vec<Token>,
    /// Items found and not yet given out, last first.
    ready: Vec<ItemSpan>,
}

/// What has been read of a run.
#[derive(Default)]
struct Progress {
    /// The last token that is no comment.
    last: Option<Token>,
    first_line: Option<Line>,
    /// Outside brackets, the `let`s that have no `in` yet, and Haskell's `where`.
    open_bindings: usize,
    has_equals: bool,
    /// Outside brackets, and after nothing but a name and its parameters.
    has_colon: bool,
    is_past_parameters: bool,
    has_only_names: bool,
}

impl Progress {
    fn feed(&mut self, token: Token, text: &str, is_outside_brackets: bool) {
        match token.kind {
            ForeignComment => return,
            // A guard, as in `sign n | n == 0 = 0`.
            Bar if self.has_only_names => self.first_line = Some(Line::Clause),
            _ if !is_outside_brackets => {}
            LetKw | LetrecKw => self.open_bindings += 1,
            LowerName if text == "where" => self.open_bindings += 1,
            InKw => self.open_bindings = self.open_bindings.saturating_sub(1),
            Equals => self.has_equals = true,
            Colon if !self.is_past_parameters => self.has_colon = true,
            _ => {}
        }
        self.is_past_parameters |=
            is_outside_brackets && !matches!(token.kind, LowerName | RParen | RBrace);
        self.has_only_names =
            token.kind == LowerName && (self.has_only_names || self.last.is_none());
        self.last = Some(token);
    }
}

impl<I: Iterator<Item = Token>> Iterator for Splitter<'_, I> {
    type Item = ItemSpan;

    fn next(&mut self) -> Option<ItemSpan> {
        if let Some(item) = self.ready.pop() {
            return Some(item);
        }
        self.ahead[0]?;
        if self.read_run() {
            return Some(self.span(&self.run));
        }
        self.divide_unclosed_run();
        self.ready.pop()
    }
}

impl<I: Iterator<Item = Token>> Splitter<'_, I> {
    /// Fills `run`, and says whether all its brackets were closed.
    fn read_run(&mut self) -> bool {
        self.run.clear();
        let (mut open, mut progress) = (OpenBrackets::default(), Progress::default());
        while let Some(token) = self.ahead[0] {
            self.ahead = [self.ahead[1], self.tokens.next()];
            open.feed(self.run.len(), token.kind);
            self.run.push(token);
            progress.feed(token, &self.text[token.range], open.is_empty());
            if self.ends_here(&mut progress, open.is_empty()) {
                break;
            }
            if self.run.len() > MAX_TOKENS {
                self.pass_over_run(open.depth());
                break;
            }
        }
        open.is_empty()
    }

    fn ends_here(&self, progress: &mut Progress, is_closed: bool) -> bool {
        let Some(next) = self.ahead[0] else {
            return true;
        };
        let Some(last) = progress.last else {
            return next.kind != ForeignComment;
        };
        if last.kind == Semicolon && is_closed {
            let is_doubled = next.kind == Semicolon && next.range.start() == last.range.end();
            return !is_doubled
                && !continues_item(next.kind)
                && !self.is_further_clause(next, progress);
        }
        self.item_must_start_after(last) || is_closed && self.line_starts_item(last, next, progress)
    }

    fn line(&self, first: Token) -> Line {
        Line::of(&self.text[first.range.start().into()..])
    }

    fn first_line(&self, progress: &mut Progress) -> Line {
        *progress
            .first_line
            .get_or_insert_with(|| self.line(self.run[0]))
    }

    fn is_further_clause(&self, next: Token, progress: &mut Progress) -> bool {
        self.text[next.range] == self.text[self.run[0].range]
            && self.first_line(progress) == Line::Clause
            && matches!(self.line(next), Line::Clause | Line::Equation)
    }

    fn line_starts_item(&self, last: Token, next: Token, progress: &mut Progress) -> bool {
        let gap = &self.text[TextRange::new(last.range.end(), next.range.start())];
        if gap == " "
            || !gap.contains(['\n', '\r'])
            || continues_item(next.kind)
            || next.kind == Semicolon
        {
            return false;
        }
        let (first, word) = (self.run[0], &self.text[next.range]);
        let is_in_binding = matches!(&self.text[last.range], "rec" | "and") || word == "and";
        if word == "where" || is_in_binding && progress.open_bindings > 0 {
            return false;
        }
        let could_end = last.kind.ends_phrase();
        if first.kind == LowerName
            && *word == self.text[first.range]
            && !["val", "fun", "const", "var", "type", "data"].contains(&word)
            && matches!(self.line(next), Line::Clause | Line::Equation)
        {
            progress.first_line = Some(Line::Clause);
            return false;
        }
        match self.first_line(progress) {
            line if line.is_foreign() => {
                (could_end || last.kind == Dot && first.kind == UpperName)
                    && self.in_first_column(next)
                    && word != "end"
            }
            Line::Let if next.kind == LetKw => could_end && self.in_first_column(next),
            // A `letrec` needs no `in`.
            Line::Let if matches!(self.line(next), Line::Let | Line::Equation) => {
                could_end && self.in_first_column(next)
            }
            _ => {
                let is_in_head = !progress.has_equals
                    && (progress.has_colon || matches!(first.kind, UpperName | LBrace));
                let is_no_argument = matches!(next.kind, IfKw | TryKw | CaseKw | LetKw)
                    && self.in_first_column(next);
                could_end
                    && progress.open_bindings == 0
                    && !is_in_head
                    && (is_no_argument || self.line(next) != Line::Other)
            }
        }
    }

    /// A run that is too long to keep ends at a `;` that is outside brackets or before a token in
    /// column 1. Of the rest of it, only the last token is kept.
    fn pass_over_run(&mut self, mut depth: usize) {
        let mut last = None;
        while let Some(token) = self.ahead[0] {
            (self.ahead, last) = ([self.ahead[1], self.tokens.next()], Some(token));
            match token.kind {
                LParen | LBrace | LBracket => depth += 1,
                RParen | RBrace | RBracket => depth = depth.saturating_sub(1),
                Semicolon
                    if depth == 0
                        || self.ahead[0].is_some_and(|next| self.in_first_column(next)) =>
                {
                    break;
                }
                _ => {}
            }
        }
        if let Some(last) = last {
            self.run.push(last);
        }
    }

    fn item_must_start_after(&self, previous: Token) -> bool {
        let [Some(first), second] = &self.ahead else {
            return false;
        };
        let defines = matches!(first.kind, LowerName | UpperName)
            && second.is_some_and(|token| token.kind == Equals);
        if !(defines || first.kind == DirectiveName) || !self.in_first_column(*first) {
            return false;
        }
        let could_be_type = first.kind == UpperName || is_type_variable(&self.text[first.range]);
        match previous.kind {
            _ if !defines => true,
            LetKw | LetrecKw | LAngle | LBrace | Comma => false,
            LowerName => !matches!(&self.text[previous.range], "rec" | "and"),
            Colon | Arrow | Plus | Times => !could_be_type,
            UpperName => !matches!(&self.text[previous.range], "Ref" | "Source" | "Sink"),
            _ => true,
        }
    }

    fn divide_unclosed_run(&mut self) {
        let partners = partners(self.run.iter().map(|token| token.kind));
        let (mut start, mut at, mut unclosed) = (0, 0, false);
        while let Some(token) = self.run.get(at) {
            unclosed |= matches!(token.kind, LParen | LBrace | LBracket) && partners[at].is_none();
            at = partners[at].unwrap_or(at) + 1;
            let ends = self.run.get(at).is_none_or(|&next| {
                token.kind == Semicolon
                    && !continues_item(next.kind)
                    && (!unclosed || self.in_first_column(next))
            });
            if ends {
                self.ready.push(self.span(&self.run[start..at]));
                (start, unclosed) = (at, false);
            }
        }
        self.ready.reverse();
    }

    fn in_first_column(&self, token: Token) -> bool {
        self.text[..token.range.start().into()].ends_with(['\n', '\r'])
    }

    fn span(&self, tokens: &[Token]) -> ItemSpan {
        let (first, last) = (tokens[0], tokens[tokens.len() - 1]);
        let kinds = || tokens.iter().map(|token| token.kind);
        let words = || (tokens.iter()).map(|token| (token.kind, &self.text[token.range]));
        let mut recursive = (recursive_names(words()).into_iter().flatten())
            .filter_map(|index| tokens.get(index))
            .filter(|token| matches!(token.kind, LowerName | UpperName))
            .map(|token| token.range);
        let has_head = matches!(
            (first.kind, tokens.get(1).map(|second| second.kind)),
            (DirectiveName, _)
                | (LowerName | UpperName, Some(Equals | Colon | Slash))
                | (UpperName, Some(Semicolon) | None)
        ) || is_binding(words())
            || is_operator_definition(kinds())
            || is_type_declaration(&self.text[first.range], kinds());
        let (head, type_head) = if is_package_definition(kinds()) {
            (Some(tokens[3].range), Some(tokens[1].range))
        } else {
            (recursive.next().or(has_head.then_some(first.range)), None)
        };
        ItemSpan {
            range: first.range.cover(last.range),
            head,
            type_head,
            further_heads: recursive.collect(),
            is_import: &self.text[first.range] == "import"
                && tokens.get(1).is_some_and(|second| second.kind == Quoted),
            is_restart_point: first == self.run[0],
            ending: if last.kind != Semicolon
                && kinds().any(|kind| kind != ForeignComment)
                && self.ahead[0].is_some()
            {
                Ending::LacksSemicolon
            } else {
                Ending::Complete
            },
        }
    }
}

/// Whether a token can be in an item, and never start one.
pub fn continues_item(kind: SyntaxKind) -> bool {
    matches!(kind, InKw | ThenKw | ElseKw | WithKw | OfKw | Bar)
}

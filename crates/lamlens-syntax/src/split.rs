//! Finds where items begin and end, from tokens alone.
//!
//! An item ends at a `;` outside brackets. Further rules keep a mistake within one item:
//!
//! - An item whose bracket is never closed ends at the first `;` that a token in column 1 follows.
//! - A directive, or `name =`, in column 1 starts an item wherever it couldn't continue one.
//! - A `;` before a word that can't start an item, such as `else`, ends nothing.
//! - Work by hand goes on past a `;` if the rest of that line can only be more of it.
//! - A line that looks like a definition starts an item, if the line above could end one, and it
//!   can't be the rest of a head such as `f x`.
//! - What is written in another language is one item as it would be there: a run of comments, the
//!   equations of one function, an indented body, or a phrase with its `;;`.

use crate::SyntaxKind::{self, *};
use crate::brackets::{OpenBrackets, partners};
use crate::heads::{
    is_binding, is_operator_definition, is_package_definition, is_type_declaration, recursive_names,
};
use crate::layout::{Line, is_guarded};
use crate::lexer::significant_tokens;
use crate::progress::Progress;
use crate::{BY_HAND, MAX_TOKENS, TextRange, TextSize, Token, is_type_variable, tokenize};

/// How many tokens of a line are looked at.
const MAX_LINE: usize = 200;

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
            open.feed(self.run.len(), token);
            self.run.push(token);
            progress.feed(token, &self.text[token.range], open.depth());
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
                && !self.is_further_clause(next, progress)
                && !self.continues_work_by_hand(next);
        }
        self.item_must_start_after(last, progress)
            || is_closed && self.line_starts_item(last, next, progress)
    }

    fn is_by_hand(&self) -> bool {
        BY_HAND.contains(&&self.text[self.run[0].range])
    }

    fn continues_work_by_hand(&self, next: Token) -> bool {
        if !self.is_by_hand() || self.in_first_column(next) && next.kind != RBrace {
            return false;
        }
        let rest = &self.text[next.range.start().into()..];
        let on_line = |token: &Token| {
            !rest[token.range].contains(['\n', '\r']) && token.kind != DirectiveName
        };
        let mut line = tokenize(rest).take(MAX_LINE).take_while(on_line);
        matches!(next.kind, RBrace | RParen)
            || line.any(|token| {
                matches!(token.kind, Turnstile | LongArrow | StarredArrow | MapsTo)
                    || ["by S-", "by E-"]
                        .iter()
                        .any(|it| rest[token.range.start().into()..].starts_with(it))
            })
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
            && matches!(
                (self.first_line(progress), self.line(next)),
                (Line::Clause, Line::Clause | Line::Equation) | (Line::Equation, Line::Clause)
            )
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
        if self.is_by_hand() && !self.in_first_column(next) {
            return false;
        }
        if word == "where" || word == "and" && progress.open_bindings > 0 {
            return false;
        }
        let (line, is_in_first_column) = (self.line(next), self.in_first_column(next));
        let is_equation = matches!(line, Line::Clause | Line::Equation)
            || self.first_line(progress) == Line::Clause
                && is_guarded(&self.text[next.range.start().into()..]);
        if first.kind == LowerName
            && *word == self.text[first.range]
            && !["val", "fun", "def", "const", "var", "type", "data"].contains(&word)
            && is_equation
            && (progress.is_in_type() || !progress.is_in_head())
        {
            progress.first_line = Some(Line::Clause);
            return false;
        }
        if self.first_line(progress).is_foreign() {
            return (progress.could_end() || last.kind == Dot && first.kind == UpperName)
                && is_in_first_column
                && word != "end";
        }
        let is_no_argument = matches!(next.kind, IfKw | TryKw | CaseKw | LetKw | LetrecKw);
        let may_be_in_head = progress.continues_head(next.kind, word) && !line.is_foreign()
            || progress.is_in_head() && (!is_in_first_column || next.kind == LBrace)
            || progress.is_in_type();
        let starts_item = match line {
            _ if is_no_argument && is_in_first_column => true,
            Line::Other => false,
            line => line == Line::Let || !may_be_in_head,
        };
        // A `let` that starts an item may be a definition, which needs no `in`.
        let is_recursive = first.kind == LetrecKw
            || self
                .run
                .get(1)
                .is_some_and(|it| &self.text[it.range] == "rec");
        let open_bindings = match first.kind {
            LetKw | LetrecKw if is_in_first_column => 0,
            _ => (progress.open_bindings).saturating_sub(usize::from(is_recursive)),
        };
        progress.could_end() && open_bindings == 0 && starts_item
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

    fn item_must_start_after(&self, previous: Token, progress: &Progress) -> bool {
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
            _ if progress.continues_head(first.kind, &self.text[first.range]) => false,
            LAngle | LBrace | Comma => false,
            Colon | Arrow | Plus | Times => !could_be_type,
            UpperName => !matches!(&self.text[previous.range], "Ref" | "Source" | "Sink"),
            _ => true,
        }
    }

    fn divide_unclosed_run(&mut self) {
        let partners = partners(&self.run);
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

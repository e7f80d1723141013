//! The machinery under the grammar: a cursor over one item's tokens, the tree being built, and
//! error recovery.

use std::cell::OnceCell;

use rowan::{GreenNode, GreenToken, NodeOrToken};

use crate::ErrorClass::{Limit, Local, Structural};
use crate::SyntaxKind::{self, *};
use crate::heads::Word;
use crate::lexer::significant_tokens;
use crate::pasted::{self, Pasted};
use crate::split::Ending;
use crate::split::continues_item;
use crate::stack::drop_tree;
use crate::{
    BY_HAND, Dialect, ErrorClass, MAX_TOKENS, Parse, SyntaxError, TextRange, TextSize, Token,
    brackets, interner, max_depth, tokenize, with_stack,
};

/// After an error, this many tokens must fit before another is believed.
const TOKENS_TO_RECOVER: u32 = 3;

/// Room for this many saves most items from growing their lists.
const USUAL_TOKENS: usize = 64;

/// Where a node will start. One marker can be finished several times, each node wrapping the last.
#[derive(Clone, Copy)]
pub(crate) struct Marker(usize);

/// An opening bracket that [`Parser::close`] will pair.
#[derive(Clone, Copy)]
pub(crate) struct Opener {
    position: usize,
    outer: SyntaxKind,
}

pub(crate) struct Parser<'a> {
    text: &'a str,
    /// Without trivia, and without the item's own `;`.
    tokens: Vec<Token>,
    terminator: Option<Token>,
    partners: OnceCell<Vec<Option<usize>>>,
    position: usize,
    /// The rules see no token from here on.
    horizon: usize,
    /// The tree holds the text up to here.
    built_to: TextSize,
    /// Finished elements that have no parent yet, each with its depth.
    pending: Vec<(NodeOrToken<GreenNode, GreenToken>, u32)>,

    nesting: u32,
    /// The innermost bracket that is open, or the `<` of a variant.
    pub(crate) enclosure: SyntaxKind,
    errors: Vec<SyntaxError>,
    tokens_since_error: u32,
    /// Why the rest of the item is not read.
    abandoned: Option<SyntaxError>,
    is_oversized: bool,
    pub(crate) dialect: Dialect,
    pub(crate) is_ambiguous: bool,
    pub(crate) is_by_hand: bool,
}

/// Outside work by hand, its signs are no part of the language. Inside, two names are its own.
fn settle_kinds(tokens: &mut [Token], text: &str, is_by_hand: bool) {
    for at in 0..tokens.len() {
        let word = &text[tokens[at].range];
        let is_label = || {
            (tokens.get(at + 1)).is_some_and(|next| matches!(next.kind, Equals | Colon))
                || text[..tokens[at].range.start().into()].ends_with('.')
        };
        tokens[at].kind = match tokens[at].kind {
            LowerName if is_by_hand && word == "by" && !is_label() => ByKw,
            UpperName if is_by_hand && word == "Γ" => Gamma,
            LongArrow | StarredArrow | MapsTo | Turnstile | Ellipsis | EmptySet
                if !is_by_hand && !word.is_ascii() =>
            {
                Stray
            }
            kind => kind,
        };
    }
}

impl<'a> Parser<'a> {
    pub(crate) fn new(text: &'a str, dialect: Dialect) -> Self {
        let is_oversized = text.len() > MAX_TOKENS && tokenize(text).nth(MAX_TOKENS).is_some();
        let mut tokens = Vec::with_capacity(text.len().min(USUAL_TOKENS));
        // Two are enough to say what an item defines.
        tokens.extend(significant_tokens(text).take(if is_oversized { 2 } else { MAX_TOKENS }));
        if is_oversized {
            let end = tokens
                .last()
                .map(|token| token.range.end())
                .unwrap_or_default();
            if let Some(last) = tokenize(text)
                .last()
                .filter(|last| last.kind == Semicolon && last.range.start() >= end)
            {
                tokens.push(last);
            }
        }
        let terminator = tokens.pop_if(|last| last.kind == Semicolon);
        let is_by_hand =
            (tokens.first()).is_some_and(|first| BY_HAND.contains(&&text[first.range]));
        settle_kinds(&mut tokens, text, is_by_hand);
        Parser {
            text,
            horizon: tokens.len(),
            is_by_hand,
            tokens,
            terminator,
            partners: OnceCell::new(),
            position: 0,
            built_to: TextSize::new(0),
            pending: Vec::with_capacity(USUAL_TOKENS),
            nesting: 0,
            enclosure: End,
            errors: Vec::new(),
            tokens_since_error: TOKENS_TO_RECOVER,
            abandoned: None,
            is_oversized,
            dialect,
            is_ambiguous: false,
        }
    }

    fn token(&self, ahead: usize) -> Option<Token> {
        self.visible().get(ahead).copied()
    }

    fn visible(&self) -> &[Token] {
        (self.tokens.get(self.position..self.horizon)).unwrap_or_default()
    }

    pub(crate) fn is_in_rule(&self) -> bool {
        (self.tokens.first()).is_some_and(|first| &self.text[first.range] == "#rule")
    }

    /// Whether a `:` or an `=` here may follow a term or a type, as in `f x : T`.
    pub(crate) fn is_in_judgement(&self) -> bool {
        self.is_by_hand && self.enclosure == End
    }

    /// Runs a rule on the next `count` tokens alone, so that a mistake in them spoils nothing else. If
    /// they have one, they become an `Error` node.
    pub(crate) fn confined(
        &mut self,
        count: usize,
        wanted_next: &str,
        rule: impl FnOnce(&mut Self),
    ) {
        let (marker, errors) = (self.start(), self.errors.len());
        let horizon = std::mem::replace(&mut self.horizon, self.position + count);
        let enclosure = std::mem::replace(&mut self.enclosure, End);
        self.tokens_since_error = TOKENS_TO_RECOVER;
        rule(self);
        if !self.at(End) {
            self.report(self.expected(Local, wanted_next));
            self.skip_rest();
        }
        (self.horizon, self.enclosure) = (horizon, enclosure);
        self.errors.truncate(errors + 1);
        if let Some(error) = self.errors.get_mut(errors) {
            error.class = Local;
            self.finish(marker, Error);
            self.tokens_since_error = 0;
        }
    }

    /// From the first error on, the shape of the tree is a guess.
    pub(crate) fn doubt_shape(&mut self) {
        if let Some(first) = self.errors.first_mut() {
            first.class = Structural;
        }
    }

    /// Whether the token that is `ahead` tokens on is the first of its line.
    pub(crate) fn starts_line(&self, ahead: usize) -> bool {
        let at = self.position + ahead;
        let pair = at
            .checked_sub(1)
            .and_then(|last| self.tokens.get(last..=at));
        pair.is_some_and(|pair| {
            self.text[TextRange::new(pair[0].range.end(), pair[1].range.start())]
                .contains(['\n', '\r'])
        })
    }

    /// Whether nothing at all parts the current token from the last.
    pub(crate) fn touches_last(&self) -> bool {
        let last = self.tokens[..self.position].last();
        last.is_some_and(|last| last.range.end() == self.range(1).start())
    }

    /// The error for lacking `wanted` after the last token.
    pub(crate) fn expected_after(&self, class: ErrorClass, wanted: &str) -> SyntaxError {
        let last = self.tokens[..self.position].last().map(|token| token.range);
        SyntaxError::new(
            class,
            last.unwrap_or_default(),
            format!("expected {wanted} after this"),
        )
    }

    pub(crate) fn nth(&self, ahead: usize) -> SyntaxKind {
        self.token(ahead).map_or(End, |token| token.kind)
    }

    pub(crate) fn nth_text(&self, ahead: usize) -> &'a str {
        self.token(ahead)
            .map_or("", |token| &self.text[token.range])
    }

    /// The kinds of the tokens that are left.
    pub(crate) fn rest(&self) -> impl Iterator<Item = SyntaxKind> {
        self.visible().iter().map(|token| token.kind)
    }

    /// The tokens from the one `ahead` on.
    pub(crate) fn words(&self, ahead: usize) -> impl Iterator<Item = Word<'a>> + Clone {
        let tokens = self.visible().get(ahead..).unwrap_or_default();
        (tokens.iter()).map(|token| (token.kind, &self.text[token.range]))
    }

    /// How far ahead the next token is, if a bracket at `ahead` counts as one with all that it holds.
    pub(crate) fn past(&self, ahead: usize) -> usize {
        let partner = self.partner(self.position + ahead);
        1 + partner.map_or(ahead, |partner| partner - self.position)
    }

    fn partner(&self, position: usize) -> Option<usize> {
        let all = || brackets::partners(&self.tokens);
        let partner = *self.partners.get_or_init(all).get(position)?;
        partner.filter(|&partner| partner < self.horizon)
    }

    /// Whether the next two tokens have nothing between them.
    pub(crate) fn at_joined(&self) -> bool {
        self.is_joined(0)
    }

    /// Whether nothing is between the `n`th token and the one after it.
    pub(crate) fn is_joined(&self, n: usize) -> bool {
        let pair = self.token(n).zip(self.token(n + 1));
        pair.is_some_and(|(first, second)| first.range.end() == second.range.start())
    }

    /// Takes the next two tokens as one.
    pub(crate) fn bump_joined(&mut self, kind: SyntaxKind) {
        let range = self.range(2);
        self.push_token(Token { kind, range });
        self.advance();
        self.advance();
    }

    pub(crate) fn peek(&self) -> SyntaxKind {
        self.nth(0)
    }

    pub(crate) fn at(&self, kind: SyntaxKind) -> bool {
        self.peek() == kind
    }

    /// The range of the next `count` tokens. At the end it is the `;`, or failing that the last
    /// token.
    pub(crate) fn range(&self, count: usize) -> TextRange {
        let at_end = || {
            self.terminator
                .or(self.tokens.last().copied())
                .map(|token| token.range)
                .unwrap_or_default()
        };
        (0..count)
            .filter_map(|ahead| Some(self.token(ahead)?.range))
            .reduce(TextRange::cover)
            .unwrap_or_else(at_end)
    }

    pub(crate) fn bump(&mut self) {
        self.bump_as(self.peek());
    }

    pub(crate) fn bump_as(&mut self, kind: SyntaxKind) {
        if let Some(token) = self.token(0) {
            self.push_token(Token { kind, ..token });
            self.advance();
        }
    }

    fn advance(&mut self) {
        self.position += 1;
        self.tokens_since_error += 1;
    }

    pub(crate) fn eat(&mut self, kind: SyntaxKind) -> bool {
        let found = self.at(kind);
        if found {
            self.bump();
        }
        found
    }

    /// Takes the first `length` bytes of the current token as a token of their own, and leaves the
    /// rest as `rest`.
    pub(crate) fn bump_part(&mut self, kind: SyntaxKind, length: usize, rest: SyntaxKind) {
        let Some(Token { range, .. }) = self.token(0) else {
            return;
        };
        let part = TextRange::at(range.start(), TextSize::new(length as u32));
        self.push_token(Token { kind, range: part });
        self.tokens[self.position] = Token {
            kind: rest,
            range: TextRange::new(part.end(), range.end()),
        };
    }

    fn push_token(&mut self, token: Token) {
        self.push_trivia(token.range.start());
        self.pending.push((
            interner::token(token.kind, &self.text[token.range]).into(),
            0,
        ));
        self.built_to = token.range.end();
    }

    fn push_trivia(&mut self, up_to: TextSize) {
        if up_to == self.built_to {
            return;
        }
        let gap = &self.text[TextRange::new(self.built_to, up_to)];
        self.built_to = up_to;
        // Most gaps are one space, which needs no lexer.
        if gap == " " {
            self.pending
                .push((interner::token(Whitespace, " ").into(), 0));
            return;
        }
        for token in tokenize(gap) {
            self.pending
                .push((interner::token(token.kind, &gap[token.range]).into(), 0));
        }
    }

    /// Trivia stays outside, so that a node's range is exactly its tokens.
    pub(crate) fn start(&mut self) -> Marker {
        if let Some(token) = self.token(0) {
            self.push_trivia(token.range.start());
        }
        Marker(self.pending.len())
    }

    pub(crate) fn finish(&mut self, Marker(start): Marker, kind: SyntaxKind) {
        if self.abandoned.is_some() {
            return;
        }
        let Some(deepest) = self.pending[start..].iter().map(|&(_, depth)| depth).max() else {
            return;
        };
        if deepest >= max_depth() {
            return self.too_deep();
        }
        let node = GreenNode::new(
            kind.into(),
            self.pending.drain(start..).map(|(element, _)| element),
        );
        self.pending.push((node.into(), deepest + 1));
    }

    /// Makes a node of the next token alone.
    pub(crate) fn leaf(&mut self, kind: SyntaxKind) {
        if let Some(token) = self.token(0) {
            self.push_trivia(token.range.start());
            let leaf = interner::token(token.kind, &self.text[token.range]);
            self.pending
                .push((GreenNode::new(kind.into(), [leaf.into()]).into(), 1));
            self.built_to = token.range.end();
            self.advance();
        }
    }

    /// Runs a rule that is `levels` deeper in the program than its caller.
    pub(crate) fn nested(&mut self, levels: u32, rule: impl FnOnce(&mut Self)) {
        self.nesting += levels;
        if self.nesting > max_depth() {
            self.too_deep();
        } else {
            with_stack(|| rule(self));
        }
        self.nesting -= levels;
    }

    fn too_deep(&mut self) {
        let message = format!(
            "this item passes the nesting limit: its syntax tree is over {} levels deep",
            max_depth()
        );
        self.abandon(SyntaxError::new(Limit, self.range(1), message).help(SIZE_HELP));
    }

    /// Stops reading: every rule now sees the end of the item.
    pub(crate) fn abandon(&mut self, reason: SyntaxError) {
        self.abandoned.get_or_insert(reason);
        self.position = self.tokens.len();
    }

    pub(crate) fn report(&mut self, error: SyntaxError) {
        if self.tokens_since_error >= TOKENS_TO_RECOVER && self.abandoned.is_none() {
            self.errors.push(error);
        } else if let Some(last) = self.errors.last_mut().filter(|_| error.class == Structural) {
            last.class = Structural;
        }
        self.tokens_since_error = 0;
    }

    /// The error for finding the current token where `wanted` should be.
    pub(crate) fn expected(&self, class: ErrorClass, wanted: &str) -> SyntaxError {
        let error = |message: String| SyntaxError::new(class, self.range(1), message);
        match self.peek() {
            End if self.horizon < self.tokens.len() => self.expected_after(class, wanted),
            End if self.terminator.is_some() => {
                error(format!("expected {wanted}, but this `;` ends the item"))
            }
            End => error(format!("expected {wanted} after this")),
            Stray | UnclosedComment | UnclosedQuote => self.malformed_token(),
            _ => error(format!(
                "expected {wanted}, found `{}`",
                abbreviate(self.nth_text(0))
            )),
        }
    }

    pub(crate) fn malformed_token(&self) -> SyntaxError {
        let range = self.range(1);
        match (self.peek(), self.nth_text(0).chars().next()) {
            (UnclosedComment, _) => SyntaxError::new(
                Structural,
                TextRange::at(range.start(), 2.into()),
                "this comment is never closed",
            )
            .help("comments nest: each `/*` needs its own `*/`"),
            (UnclosedQuote, _) => {
                SyntaxError::new(Structural, range, "this string is never closed")
            }
            (_, Some('⊢')) => SyntaxError::new(
                Structural,
                range,
                "`⊢` has a meaning only in `#prove` and `#rule`",
            ),
            (_, character) => {
                let character = character.unwrap_or_default();
                let shown = if character == '\'' {
                    "'".to_owned()
                } else {
                    character.escape_debug().to_string()
                };
                let message = format!(
                    "`{shown}` (U+{:04X}) is not part of the language",
                    u32::from(character)
                );
                SyntaxError::new(Structural, range, message)
            }
        }
    }

    /// Takes a keyword or sign that the construct needs. Without it the parser goes on as if it
    /// were there.
    pub(crate) fn expect(&mut self, kind: SyntaxKind, wanted: &str) -> bool {
        self.skip_early_semicolon();
        if self.eat(kind) {
            return true;
        }
        let error = self.expected(Structural, wanted);
        self.report(match self.peek() {
            End if self.terminator.is_some() && continues_item(kind) && !self.is_by_hand => {
                error.help(SEQUENCE_HELP)
            }
            _ => error,
        });
        false
    }

    pub(crate) fn at_early_semicolon(&self) -> bool {
        self.at(Semicolon) && continues_item(self.nth(1))
    }

    pub(crate) fn skip_early_semicolon(&mut self) {
        if self.at_early_semicolon() {
            let message = format!(
                "this `;` would end the item before its `{}`",
                self.nth_text(1)
            );
            self.report(
                SyntaxError::new(Local, self.range(1), message)
                    .help(format!("remove it: {SEQUENCE_HELP}")),
            );
            self.bump();
        }
    }

    /// Whether the token that is `ahead` tokens on is a blank's bracket of this kind.
    pub(crate) fn is_blank(&self, ahead: usize, kind: SyntaxKind) -> bool {
        self.token(ahead)
            .is_some_and(|it| it.kind == kind && it.is_blank())
    }

    pub(crate) fn open(&mut self) -> Opener {
        if self.is_blank(0, LParen) {
            let help =
                "a blank is around a term, a type, what follows a `by`, or links of `#steps`";
            self.report(
                SyntaxError::new(Local, self.range(1), "a blank can't stand here").help(help),
            );
        }
        self.open_blank_or_bracket()
    }

    pub(crate) fn open_blank_or_bracket(&mut self) -> Opener {
        let (position, bracket) = (self.position, self.peek());
        let outer = std::mem::replace(&mut self.enclosure, bracket);
        self.bump();
        Opener { position, outer }
    }

    /// Takes the partner of `opener`, passing over whatever stands before it.
    pub(crate) fn close(&mut self, opener: Opener, kind: SyntaxKind, wanted: &str) {
        self.enclosure = opener.outer;
        let is_blank = self
            .tokens
            .get(opener.position)
            .is_some_and(|it| it.is_blank());
        let wanted = if is_blank {
            "the end of the blank"
        } else {
            wanted
        };
        if self.is_blank(0, kind) == is_blank && self.eat(kind) || self.abandoned.is_some() {
            return;
        }
        match self.partner(opener.position) {
            Some(partner) => {
                self.report(self.expected(Structural, wanted));
                self.skip_to(partner);
                self.eat(kind);
            }
            None => {
                let range = self.tokens[opener.position].range;
                let message = format!("this `{}` is never closed", &self.text[range]);
                let error = SyntaxError::new(Structural, range, message);
                let rest = &self.text[usize::from(range.end())..];
                self.report(if is_blank && has_end_of_blank_in_comment(rest) {
                    error.help(
                        "a comment runs over its closing bracket: put the comment after the `;`",
                    )
                } else {
                    error
                });
            }
        }
    }

    fn skip_to(&mut self, position: usize) {
        let marker = self.start();
        while self.position < position && !self.at(End) {
            self.bump();
        }
        self.finish(marker, Error);
        self.tokens_since_error = 0;
    }

    pub(crate) fn skip_rest(&mut self) {
        self.skip_to(self.tokens.len());
    }

    /// A pasted character is the one mistake, whatever the parser made of it.
    fn pasted_cause(&self) -> Option<SyntaxError> {
        self.tokens.iter().find_map(|token| {
            let text = &self.text[token.range];
            let pasted =
                matches!(token.kind, Stray | LowerName).then(|| pasted::first_in(text))??;
            let meant = if token.kind == Stray {
                pasted.meant.clone()
            } else {
                pasted::disguised_keyword(text)?
            };
            // The `>` of `−>` is part of the slip.
            let is_arrow = meant == "-" && self.text[token.range.end().into()..].starts_with('>');
            Some(pasted_error(
                token.range,
                &pasted,
                if is_arrow { "->" } else { &meant },
            ))
        })
    }

    /// Wraps everything in the item's node.
    pub(crate) fn finish_item(mut self, kind: SyntaxKind, ending: Ending) -> Parse {
        if self.is_oversized {
            let message = format!("this item passes the limit of {MAX_TOKENS} tokens");
            let first = self
                .tokens
                .first()
                .map(|token| token.range)
                .unwrap_or_default();
            (self.errors, self.abandoned) = (
                Vec::new(),
                Some(SyntaxError::new(Limit, first, message).help(SIZE_HELP)),
            );
        }
        if let Some(reason) = self.abandoned.take() {
            // Only the head of an abandoned item is kept as syntax, since its meaning is unknown.
            let head = self
                .pending
                .iter()
                .position(|(element, _)| element.kind() == Equals.into());
            let kept = head
                .filter(|_| matches!(kind, Definition | TypeDefinition | PackageDefinition))
                .map_or(0, |equals| equals + 1);
            let depth = self.pending.iter().map(|&(_, depth)| depth).max();
            drop_tree(self.pending.split_off(kept), depth.unwrap_or(0));
            self.built_to = self
                .pending
                .iter()
                .map(|(element, _)| element.text_len())
                .sum();
            let end = self
                .terminator
                .map_or(TextSize::of(self.text), |terminator| {
                    terminator.range.start()
                });
            self.push_token(Token {
                kind: Unread,
                range: TextRange::new(self.built_to, end),
            });
            self.errors.push(reason);
        }
        if !self.errors.is_empty()
            && let Some(cause) = self.pasted_cause()
        {
            self.errors = vec![cause];
        }
        if ending == Ending::LacksSemicolon && self.errors.is_empty() {
            self.errors.push(SyntaxError::new(
                Local,
                self.range(1),
                "expected `;` after this, to end the item",
            ));
        }
        if let Some(terminator) = self.terminator {
            self.push_token(terminator);
        }
        self.push_trivia(TextSize::of(self.text));
        let depth = self
            .pending
            .iter()
            .map(|&(_, depth)| depth)
            .max()
            .unwrap_or(0)
            + 1;
        let green = GreenNode::new(
            kind.into(),
            self.pending.into_iter().map(|(element, _)| element),
        );
        Parse {
            green: Some(green),
            depth,
            errors: self.errors,
            dialect: self.dialect,
            is_ambiguous: self.is_ambiguous,
        }
    }
}

const SIZE_HELP: &str = "split it into several definitions";
const SEQUENCE_HELP: &str =
    "outside parentheses a `;` ends the whole item; a sequence is written `(first; second)`";

fn pasted_error(range: TextRange, pasted: &Pasted, meant: &str) -> SyntaxError {
    let fix = if meant.is_empty() {
        "delete it".to_owned()
    } else {
        format!("write `{meant}`")
    };
    SyntaxError::new(
        Structural,
        range,
        format!("{}, is not part of the language", pasted.describe()),
    )
    .help(format!(
        "{fix}; such characters come with text pasted from a PDF, a slide or a terminal"
    ))
}

fn abbreviate(token: &str) -> String {
    let shown: String = token
        .chars()
        .take_while(|character| !character.is_control())
        .take(40)
        .collect();
    if shown.len() < token.len() {
        shown + "..."
    } else {
        shown
    }
}

/// As in `m n // a remark⟧;`. An expectation has both brackets of its blank.
fn has_end_of_blank_in_comment(text: &str) -> bool {
    let mut comments = crate::tokenize(text).filter(|it| it.kind == LineComment);
    comments.any(|it| {
        let comment = &text[it.range];
        (comment.contains('⟧') || comment.contains("|]")) && !crate::may_have_blanks(comment)
    })
}

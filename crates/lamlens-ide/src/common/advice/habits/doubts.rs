//! A faithful rewriting may still be another program, for a reason that is outside the item, or
//! that holds only in the language that the item came from. It then has no fix.

use lamlens_habits::{HANDLER, Habit, Kind, Reading, returns_early};
use lamlens_syntax::SyntaxKind::*;
use lamlens_syntax::{ErrorClass, TextRange, Token, tokenize};

use super::draft::Draft;
use crate::common::advice::adviser::{Adviser, indentation};
use crate::common::view::ItemView;

/// The most items that are looked at as parts of one phrase.
const REACH: usize = 32;

/// Words of Python and JavaScript, in which `^` is "exclusive or" and `/` gives a fraction.
const SCRIPT_WORDS: [&str; 7] = [
    "def", "function", "const", "var", "return", "print", "console",
];

/// What comes before a `=>` that is not JavaScript's.
const BEFORE_OTHER_ARROWS: [&str; 6] = ["fun", "fn", "of", "with", "λ", "\\"];

impl<'a> Adviser<'a> {
    /// Whether the item is part of one of ML's phrases, such as `let f x = a; b;;`, which goes on
    /// past a single `;`.
    pub(super) fn is_in_cut_phrase(&self) -> bool {
        let view = self.view;
        let mut run = (self.above().take(REACH)).take_while(|&it| continuation(it).is_some());
        is_cut(view) || view.text().ends_with(";;") && run.any(is_cut)
    }

    /// The definitions after the item's `;` that its `where` would take in Haskell, since they start no
    /// line of their own or are indented.
    pub(super) fn further_bindings(&self) -> impl Iterator<Item = ItemView<'a>> {
        let (view, source) = (self.view, self.view.source().text());
        let has_where = has_word(view.text(), "where");
        let mut end = view.range().end();
        self.below().take(REACH).take_while(move |next| {
            let start = next.range().start();
            let gap = TextRange::new(std::mem::replace(&mut end, next.range().end()), start);
            let is_inside = !view.text_at(gap).contains(['\n', '\r'])
                || indentation(source, start) > indentation(source, view.range().start());
            has_where && is_inside && next.summary().name.is_some()
        })
    }

    /// Whether it has a sign or a name that means something else in Python or JavaScript.
    pub(super) fn is_misread_script(&self, reading: &Reading) -> bool {
        let text = self.view.text();
        let has = |word: &str| has_word(text, word);
        // The `:` of `lambda n: a`, or the `if` of `a if test else b`.
        let shows_python = |&(habit, focus): &(&Habit, TextRange)| match &text[focus] {
            ":" => has("lambda"),
            word => word == "if" && habit.kind == Kind::Notation,
        };
        let is_python = has("def") || reading.habits.iter().any(shows_python);
        let has_arrow_function = has("=>") && !BEFORE_OTHER_ARROWS.into_iter().any(has);
        let is_script = is_python || has_arrow_function || SCRIPT_WORDS.into_iter().any(has);
        is_script && (has("^") || has("/") || has_subscript(text) || self.mentions_what_it_hides())
            || is_python && self.has_comment_after_operand()
    }

    /// In a script, the function of `f = a => f(a)` calls itself, and not an earlier `f`.
    fn mentions_what_it_hides(&self) -> bool {
        let text = self.view.text();
        text.split_once('=').is_some_and(|(name, term)| {
            has_word(term, name.trim()) && self.view.is_defined(name.trim())
        })
    }

    /// In Python, `n // 2` divides. The comment may be past the item's last token.
    fn has_comment_after_operand(&self) -> bool {
        let (view, source) = (self.view, self.view.source().text());
        view.tokens(view.range()).any(|token| {
            let after = source[token.range.end().into()..].trim_start_matches([' ', '\t']);
            token.kind.ends_phrase() && after.starts_with("//")
        })
    }

    /// Whether a draft would check, and yet do something else than what was written.
    pub(super) fn is_doubtful(&self, draft: &Draft) -> bool {
        has_label_after_call(draft.text.text())
            || self.further_bindings().next().is_some()
            || returns_early(&draft.text, self.view.body().dialect)
            || has_sequence_in_arm(self.view.text(), draft)
            || self.may_miss_error(draft)
            || self.hides_type(draft.text.text())
            || self.drops_own_name(draft.text.text())
            || self.may_be_power(draft.text.text())
    }

    /// The `var` of `var x = …` is no keyword, if the program goes on to use it.
    fn drops_own_name(&self, text: &str) -> bool {
        let own = self.view.text();
        tokenize(own).next().is_some_and(|Token { kind, range }| {
            let is_head = self.view.parse().node().kind() == Definition;
            kind == LowerName
                && is_head
                && !has_word(text, &own[range])
                && self.is_used_below(&own[range])
        })
    }

    pub(crate) fn is_used_below(&self, name: &str) -> bool {
        (self.below()).any(|view| view.body().mentions.iter().any(|own| own == name))
    }

    /// `a ^ b` joins strings in ML, and is a power elsewhere.
    fn may_be_power(&self, text: &str) -> bool {
        let (own, file) = (self.view.text(), self.view.source().text());
        has_word(own, "^")
            && has_word(text, "++")
            && !["\"", "String", "string"]
                .iter()
                .any(|it| file.contains(it))
    }

    /// `type t = …` becomes `T = …`, which would hide a `T` above from the items below.
    fn hides_type(&self, text: &str) -> bool {
        let name = tokenize(text).next().map_or("", |first| &text[first.range]);
        name.starts_with(char::is_uppercase)
            && !has_word(self.view.text(), name)
            && self.view.is_defined(name)
    }

    /// A handler that is a function doesn't catch `error`, though `with _ ->` catches everything.
    /// The two may be in any items, since a function that fails can be passed to one that handles.
    fn may_miss_error(&self, draft: &Draft) -> bool {
        let is_in_file = |word| has_word(self.view.source().text(), word);
        if draft.notes.contains(&HANDLER) {
            // The library's `head` ends in `error`, and our `div` doesn't fail where ML's does.
            return !draft.definitions.is_empty()
                || ["error", "failwith", "import", "div", "mod", "/", "%"]
                    .into_iter()
                    .any(is_in_file);
        }
        let writes_error =
            has_word(self.view.text(), "failwith") && !has_word(draft.text.text(), "failwith");
        writes_error && ["try", "handle"].into_iter().any(is_in_file)
    }
}

/// `xs[0]` would be `xs`, applied to a list.
fn has_subscript(text: &str) -> bool {
    let mut pairs = tokenize(text).zip(tokenize(text).skip(1));
    pairs.any(|(last, next)| last.kind.ends_phrase() && next.kind == LBracket)
}

fn has_word(text: &str, word: &str) -> bool {
    text.contains(word) && tokenize(text).any(|token| &text[token.range] == word)
}

/// In `(match a with p -> b; c)`, OCaml's last arm takes the `c`, and ours doesn't. So does the `let`
/// of `(if a then let x = 1 in b; c)`.
fn has_sequence_in_arm(text: &str, draft: &Draft) -> bool {
    let has_handler = draft.notes.contains(&HANDLER);
    let lacks_else = has_word(text, "then") && !has_word(text, "else");
    // For each open bracket, whether arms have begun in it.
    let mut has_arms = Vec::new();
    for token in tokenize(text) {
        match (&text[token.range], has_arms.last_mut()) {
            ("(" | "{" | "[", _) => has_arms.push(false),
            (")" | "}" | "]", _) => _ = has_arms.pop(),
            ("match" | "function", Some(own)) => *own = true,
            ("try", Some(own)) => *own |= has_handler,
            ("let", Some(own)) => *own |= lacks_else,
            (";", Some(true)) => return true,
            _ => {}
        }
    }
    false
}

/// `f(a).x` is `(f a).x` where calls are written so, and `f (a.x)` here and in ML.
fn has_label_after_call(text: &str) -> bool {
    let tokens: Vec<Token> = tokenize(text)
        .filter(|token| !token.kind.is_trivia())
        .collect();
    let mut are_calls = Vec::new();
    tokens.iter().enumerate().any(|(at, token)| {
        let kind_ahead = |by: usize| tokens.get(at + by).map(|next| next.kind);
        match token.kind {
            LParen => {
                let touches = |last: &Token| last.range.end() == token.range.start();
                let last = tokens[..at].last();
                are_calls.push(last.is_some_and(|last| last.kind.ends_phrase() && touches(last)));
                false
            }
            RParen => {
                are_calls.pop() == Some(true)
                    && kind_ahead(1) == Some(Dot)
                    && matches!(kind_ahead(2), Some(LowerName | Numeral | Decimal))
            }
            _ => false,
        }
    })
}

/// The next item, if only a single `;` parts the two, and it is a term.
fn continuation(view: ItemView<'_>) -> Option<ItemView<'_>> {
    let goes_on = view.text().ends_with(';') && !view.text().ends_with(";;");
    (view.below().next()).filter(|next| goes_on && next.summary().name.is_none())
}

/// Whether its `;` ends a body that goes on: the next line is indented, or a `;;` is still to come.
fn is_cut(view: ItemView<'_>) -> bool {
    let is_foreign = (view.map().errors.iter()).any(|error| error.class == ErrorClass::Habit);
    let first = view.tokens(view.range()).next().map(|token| token.kind);
    let body = view.body();
    let has_open_body = matches!(first, Some(LetKw | LetrecKw))
        || is_foreign && (body.defines_function() || body.binders_open_at_end().next().is_some());
    let rest = || std::iter::successors(continuation(view), |&last| continuation(last));
    let is_indented = |next: ItemView<'_>| {
        let source = view.source().text();
        indentation(source, next.range().start()) > indentation(source, view.range().start())
    };
    // A `let rec` that is ours as it stands does end, if the next item starts its own line.
    let is_apart = |next: ItemView<'_>| {
        let gap = TextRange::new(view.range().end(), next.range().start());
        !body.has_syntax_error && view.text_at(gap).ends_with(['\n', '\r'])
    };
    has_open_body
        && !rest().next().is_some_and(is_apart)
        && (rest().next().is_some_and(is_indented)
            || rest().take(REACH).any(|later| later.text().ends_with(";;")))
}

//! Completion. The word at the cursor is replaced by a placeholder, and the item is checked with
//! that; what the placeholder turns out to be decides what is offered.

mod goals;
mod labels;
mod paths;
mod patterns;
mod readings;
mod rules;
mod snippets;
mod terms;
mod types;
mod words;

use lamlens_db::{Database, File, ItemPlace, Trial};
use lamlens_hir::{ItemId, Site};
use lamlens_print::{Definitions, Notation, Style};
use lamlens_syntax::SyntaxKind::{self, *};
use lamlens_syntax::{
    TextRange, TextSize, Token, blank_brackets, is_by_hand, may_have_blanks, tokenize,
};
use lamlens_types::solver::reduce::exposed;
use lamlens_types::ty::Type;

use crate::common::edit::Edit;
use crate::common::spelling::Spelling;
use crate::common::view::{ItemView, is_word, times_hidden};

const PLACEHOLDER: &str = "lamlensPlaceholder";
/// How many names are tried against the wanted type, and how many are offered. Typing on narrows
/// the choice.
const MAX_TRIED: usize = 1000;
const MAX_OFFERED: usize = 100;
const TYPE_WIDTH: usize = 200;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Completions {
    /// The part of the word that is before the cursor, and all of that word.
    pub range: TextRange,
    pub word: TextRange,
    /// Best first.
    pub items: Vec<Completion>,
    pub is_incomplete: bool,
    /// The word starts with a `?`, which is to be replaced, and which no label has.
    pub fills_hole: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Completion {
    pub label: String,
    /// What is written, if it is not the label.
    pub insertion: Option<String>,
    /// The same with places to fill in, for a client that has snippets. Its lines are indented from
    /// that of the word.
    pub template: Option<String>,
    /// What is also written, further on.
    pub further_edit: Option<Edit>,
    pub kind: CompletionKind,
    pub detail: Option<String>,
    pub documentation: Option<String>,
    /// Where its item starts, if it is a top-level name of this file.
    pub definition: Option<TextSize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CompletionKind {
    Variable,
    Function,
    Field,
    Case,
    Type,
    Keyword,
    Rule,
    File,
    Folder,
    /// Its insertion has places to fill in.
    Snippet,
}

impl Completion {
    fn new(label: impl Into<String>, kind: CompletionKind) -> Completion {
        Completion {
            label: label.into(),
            insertion: None,
            template: None,
            further_edit: None,
            kind,
            detail: None,
            documentation: None,
            definition: None,
        }
    }
}

struct Completing<'db> {
    db: &'db Database,
    place: ItemPlace,
    notation: Notation,
    spelling: Spelling<'db>,
    /// The item's text on either side of the word.
    before: &'db str,
    after: &'db str,
    /// The part of the word that is before the cursor.
    typed: &'db str,
    items: Vec<Completion>,
    is_incomplete: bool,
}

/// What asked for completions.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Trigger {
    User,
    /// A typed sign, such as `<`, which only sometimes calls for a name.
    Sign,
}

pub(crate) fn completion(
    db: &Database,
    file: File,
    offset: TextSize,
    trigger: Trigger,
    notation: Notation,
) -> Option<Completions> {
    let (place, region) = region(db, file, offset);
    let text = db.source(file).text();
    let tokens = tokenize(&text[region]).map(|token| Token {
        range: token.range + region.start(),
        ..token
    });
    let tokens: Vec<Token> = tokens
        .take_while(|token| token.range.start() < offset)
        .collect();
    let mut word = match tokens[..] {
        [
            ..,
            Token {
                kind: LineComment | UnclosedComment,
                ..
            },
        ] => return None,
        [
            ..,
            Token {
                kind: BlockComment,
                range,
            },
        ] if offset < range.end() => return None,
        [
            ..,
            Token {
                kind: kind @ (Quoted | UnclosedQuote),
                range,
            },
        ] => {
            let mut code = tokens
                .iter()
                .filter(|token| !token.kind.is_trivia())
                .map(|token| &text[token.range]);
            let is_path = code.next() == Some("import")
                && code.count() == 1
                && (kind == UnclosedQuote || offset < range.end());
            return if is_path {
                paths::complete(db, file, range, offset)
            } else {
                None
            };
        }
        [.., Token { kind, range }]
            if is_word(kind)
                || kind.is_keyword()
                    && text[range].starts_with(|first: char| first.is_ascii_alphabetic()) =>
        {
            range
        }
        _ => TextRange::empty(offset),
    };
    let previous = tokens
        .iter()
        .rfind(|token| token.range.end() <= word.start() && !token.kind.is_trivia())
        .map(|token| token.kind);
    let by_hand = is_by_hand(&text[region]);
    let rule_name = by_hand.then(|| rules::name_at(text, &tokens, offset));
    let rule_name = rule_name.flatten().and_then(|it| it.intersect(region));
    word = rule_name.unwrap_or(word);
    // There a `?` is what the reader is to replace.
    let has_goals = by_hand || may_have_blanks(&text[region]);
    if has_goals && word.is_empty() && text[word.end().into()..region.end().into()].starts_with('?')
    {
        word = TextRange::at(offset, TextSize::of('?'));
    }
    let mut range = TextRange::new(word.start(), offset);
    let fills_hole = has_goals && text[range].starts_with('?');
    let (before, after) = (
        &text[TextRange::new(region.start(), word.start())],
        &text[TextRange::new(word.end(), region.end())],
    );
    // A rule is chosen by its node, which must be whole.
    let is_in_unclosed = rule_name.is_some() && blank_brackets(&text[region]).len() % 2 == 1;
    let closed = is_in_unclosed.then(|| format!("⟧{after}"));
    let after = closed.as_deref().unwrap_or(after);
    let mut completing = Completing {
        db,
        place,
        notation,
        spelling: Spelling::of(&text[region], text, notation),
        before,
        after,
        typed: &text[range][usize::from(fills_hole)..],
        items: Vec::new(),
        is_incomplete: false,
    };
    if rule_name.is_some() {
        completing.rules(word);
    } else if let Some(directive) = words::setting(before) {
        // An argument may have hyphens.
        let start = before
            .trim_end_matches(|character: char| character == '-' || character.is_alphabetic())
            .len();
        range = TextRange::new(region.start() + TextSize::new(start as u32), offset);
        let rest = after
            .trim_start_matches(|character: char| character == '-' || character.is_alphabetic());
        word = TextRange::new(range.start(), region.end() - TextSize::of(rest));
        completing.typed = &text[range];
        completing.offer(words::arguments(directive));
    } else if before.ends_with('\\') && !before.ends_with("\\\\") {
        let backslash = word.start() - TextSize::of('\\');
        (range, word) = (range.cover_offset(backslash), word.cover_offset(backslash));
        (completing.items, completing.is_incomplete) =
            (words::symbols(completing.typed).collect(), true);
    } else if completing.typed.starts_with('#') {
        if previous.is_none() {
            completing.directives();
        }
    } else {
        completing.name(previous, trigger);
    }
    Some(Completions {
        range,
        word,
        items: completing.items,
        is_incomplete: completing.is_incomplete || fills_hole,
        fills_hole,
    })
}

/// The item that the cursor is in, or the gap in which it starts a new one.
fn region(db: &Database, file: File, offset: TextSize) -> (ItemPlace, TextRange) {
    let source = db.source(file);
    let position = source
        .ranges()
        .partition_point(|range| range.start() < offset);
    let last = position
        .checked_sub(1)
        .map(|position| ItemView { db, file, position });
    match last {
        Some(view) if offset < view.range().end() || !view.text().ends_with(';') => {
            let whole = view.range().cover_offset(offset);
            (view.place(), without_item_below(view, whole, offset))
        }
        _ => (
            ItemPlace {
                file,
                position,
                item: ItemPlace::NEW_ITEM,
            },
            TextRange::new(
                last.map(|view| view.range().end()).unwrap_or_default(),
                offset,
            ),
        ),
    }
}

/// A name that is being typed above `x = 1;` parses as a function of `x`, but is a term of its own.
fn without_item_below(view: ItemView<'_>, whole: TextRange, offset: TextSize) -> TextRange {
    let rest = view.text_at(TextRange::new(offset, whole.end()));
    let (line, below) = rest.split_at(rest.find(['\n', '\r']).unwrap_or(rest.len()));
    let own = TextRange::new(whole.start(), offset + TextSize::of(line));
    let is_above_item = (below.trim_start_matches(['\n', '\r'])).starts_with(char::is_alphabetic)
        && view.tokens(own).all(|token| token.kind != Equals)
        && view.summary().name.is_some();
    if is_above_item { own } else { whole }
}

/// Whether the letters of `typed` are in `name`, in order.
pub fn matches(typed: &str, name: &str) -> bool {
    let mut rest = name.chars();
    typed
        .chars()
        .all(|wanted| rest.any(|character| character.eq_ignore_ascii_case(&wanted)))
}

impl Completing<'_> {
    fn offer(&mut self, items: impl IntoIterator<Item = Completion>) {
        let typed = self.typed;
        let mut items = items.into_iter().filter(|item| matches(typed, &item.label));
        self.items.extend(items.by_ref().take(MAX_OFFERED));
        // What doesn't match now may match after a backspace, so the client can't keep the list.
        self.is_incomplete |= items.next().is_some() || !typed.is_empty();
    }

    /// Checks the item with `filling` for the word, and gives the site that starts it.
    fn trial(&self, filling: &str) -> Option<(Trial, Site)> {
        let first = tokenize(self.before).find(|token| !token.kind.is_trivia());
        let before = first.map_or("", |first| &self.before[first.range.start().into()..]);
        let trial = self.db.check_text(
            self.place,
            &[before, filling, " ", self.after].concat(),
            &[],
        );
        let site = trial.map.site_at(&trial.body, TextSize::of(before))?;
        Some((trial, site))
    }

    /// The first token after the word.
    fn next(&self) -> Option<SyntaxKind> {
        (tokenize(self.after).map(|token| token.kind)).find(|kind| !kind.is_trivia())
    }

    fn exposed(&self, ty: &Type) -> Type {
        exposed(ty, self.db.source(self.place.file).settings().without)
    }

    fn name(&mut self, previous: Option<SyntaxKind>, trigger: Trigger) {
        let rest = self.rest(previous);
        let found = (self.type_argument(rest)).or_else(|| self.named_trial(PLACEHOLDER, rest));
        let pattern = found
            .as_ref()
            .and_then(|(trial, site)| patterns::named(&trial.body, *site));
        let starts_field = matches!(previous, Some(LBrace | Comma));
        match &found {
            Some((trial, Site::Ident(label))) if pattern.is_none() => self.label(trial, *label),
            // A `[` is always followed by a type, a term or a pattern.
            _ if trigger == Trigger::Sign && previous != Some(LBracket) => {}
            Some((trial, _)) if let Some(pattern) = pattern => {
                if starts_field {
                    self.field_labels("_");
                }
                self.patterns(trial, pattern, previous);
            }
            _ if self.typed.starts_with(|first: char| first.is_ascii_digit()) => {}
            Some((trial, Site::Type(at))) => self.type_names(trial, *at),
            Some((_, Site::Term(_))) => {
                if starts_field {
                    self.field_labels("?");
                }
                if let Some((mut trial, Site::Term(hole))) = self.trial(&["?", rest].concat()) {
                    self.recover_pattern_types(&mut trial, hole);
                    self.terms(&trial, hole);
                }
                self.keywords(previous);
                if !self.is_blackboard() {
                    self.offer(snippets::snippets(previous.is_none(), self.spelling));
                }
                if previous.is_some_and(SyntaxKind::ends_phrase) && words::is_in_letrec(self.before)
                {
                    self.offer([words::word("and"), snippets::further_binding()]);
                }
            }
            _ => self.keywords(previous),
        }
    }

    fn is_blackboard(&self) -> bool {
        self.db.source(self.place.file).settings().is_blackboard()
    }

    fn keywords(&mut self, previous: Option<SyntaxKind>) {
        let (all, is_blackboard) = (
            words::keywords(previous, self.spelling),
            self.is_blackboard(),
        );
        self.offer(all.filter(|word| !is_blackboard || words::is_pure(&word.label)));
        match previous {
            None => self.directives(),
            Some(kind) if kind.ends_phrase() && is_by_hand(self.before) => {
                self.offer([words::word("by")]);
            }
            Some(_) => {}
        }
    }

    /// One that is alone on its line may bring the rest of its item.
    fn directives(&mut self) {
        let mut line = self.after.split(['\n', '\r']);
        let is_alone = line.next().is_none_or(|rest| rest.trim().is_empty());
        let settings = self.db.source(self.place.file).settings();
        let notation = self.spelling.notation;
        self.offer(words::directives(self.notation).map(|directive| {
            Completion {
                template: snippets::directive(&directive.label, settings.is_untyped, notation)
                    .filter(|_| is_alone),
                ..directive
            }
        }));
    }

    /// As [`trial`](Self::trial), if `name` is then read as one.
    fn named_trial(&self, name: &str, rest: &str) -> Option<(Trial, Site)> {
        let found = self.trial(&[name, rest].concat());
        found.filter(|(trial, site)| trial.body.name_at(*site).is_some_and(|own| own == name))
    }

    /// The labels that the word could be, if it starts a field with this content.
    fn field_labels(&mut self, content: &str) {
        if let Some((trial, Site::Ident(label))) = self.trial(&format!("{PLACEHOLDER}={content}")) {
            self.label(&trial, label);
        }
    }
}

/// The type names in force just above a place.
struct Above<'db>(&'db Database, ItemPlace);

impl Above<'_> {
    fn style(&self, notation: Notation) -> Style<'_> {
        Style {
            notation,
            names: self,
            width: TYPE_WIDTH,
        }
    }
}

impl Definitions for Above<'_> {
    fn times_hidden(&self, name: &str, definition: Option<ItemId>) -> usize {
        times_hidden(self.0, self.1.file, self.1.position, name, definition)
    }

    fn is_taken(&self, name: &str) -> bool {
        self.0.is_in_use(name, self.1.file)
    }
}

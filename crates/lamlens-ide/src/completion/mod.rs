//! Completion. The word at the cursor is replaced by a placeholder, and the item is checked with
//! that; what the placeholder turns out to be decides what is offered.

mod paths;
mod snippets;
mod types;
mod words;

use lamlens_db::{Database, File, ItemPlace, Trial};
use lamlens_hir::{Builtin, IdentId, ItemId, Site, Term, TermId};
use lamlens_print::{Definitions, Notation, Style, TypePrinter};
use lamlens_syntax::SyntaxKind::{self, *};
use lamlens_syntax::{TextRange, TextSize, Token, tokenize};
use lamlens_types::solver::reduce::{exposed, unfolding};
use lamlens_types::ty::{Field, Scheme, Type, TypeKind};
use rustc_hash::FxHashSet;

use crate::common::candidates::{Candidate, Provenance, candidates, fits, is_function, wanted};
use crate::common::documentation::{describe, documentation};
use crate::common::spelling::{Scrutinee, Spelling};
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
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Completion {
    pub label: String,
    /// What is written, if it is not the label.
    pub insertion: Option<String>,
    pub kind: CompletionKind,
    pub detail: Option<String>,
    pub documentation: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CompletionKind {
    Variable,
    Function,
    Field,
    Case,
    Type,
    Keyword,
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
            kind,
            detail: None,
            documentation: None,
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
    let mut range = TextRange::new(word.start(), offset);
    let (before, after) = (
        &text[TextRange::new(region.start(), word.start())],
        &text[TextRange::new(word.end(), region.end())],
    );
    let mut completing = Completing {
        db,
        place,
        notation,
        spelling: Spelling::of(&text[region], text, notation),
        before,
        after,
        typed: &text[range],
        items: Vec::new(),
        is_incomplete: false,
    };
    if let Some(directive) = words::setting(before) {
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
        completing.offer(words::directives(notation).filter(|_| previous.is_none()));
    } else {
        completing.name(previous, trigger);
    }
    Some(Completions {
        range,
        word,
        items: completing.items,
        is_incomplete: completing.is_incomplete,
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
            (view.place(), view.range().cover_offset(offset))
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

    fn name(&mut self, previous: Option<SyntaxKind>, trigger: Trigger) {
        let next = tokenize(self.after)
            .map(|token| token.kind)
            .find(|kind| !kind.is_trivia());
        let rest = match (previous, next) {
            (_, Some(Equals | Colon)) => "",
            (Some(LAngle), Some(RAngle)) => "=_",
            (Some(LAngle), _) => "=_>",
            (Some(LBracket), None | Some(Semicolon)) => "]",
            _ => "",
        };
        let found = self
            .trial(&[PLACEHOLDER, rest].concat())
            .filter(|(trial, site)| {
                trial
                    .body
                    .name_at(*site)
                    .is_some_and(|name| name == PLACEHOLDER)
            });
        match &found {
            Some((trial, Site::Ident(label))) => self.label(trial, *label),
            // Only a type can follow a `[`, so there they are offered unasked.
            _ if trigger == Trigger::Sign && previous != Some(LBracket) => {}
            _ if self.typed.starts_with(|first: char| first.is_ascii_digit()) => {}
            Some((trial, Site::Type(at))) => self.type_names(trial, *at),
            Some((_, Site::Term(_))) => {
                if matches!(previous, Some(LBrace | Comma))
                    && let Some((trial, Site::Ident(label))) =
                        self.trial(&format!("{PLACEHOLDER}=?"))
                {
                    self.label(&trial, label);
                }
                if let Some((trial, Site::Term(hole))) = self.trial("?") {
                    self.terms(&trial, hole);
                }
                self.offer(words::keywords(previous, self.notation, self.spelling));
                self.offer(snippets::snippets(previous.is_none(), self.spelling));
            }
            _ if matches!(previous, Some(OfKw | Bar)) => {
                if let Some((trial, Site::Term(_) | Site::Ident(_))) =
                    self.trial(&format!("<{PLACEHOLDER}=_> ⇒ ?"))
                {
                    self.patterns(&trial);
                }
            }
            _ => self.offer(words::keywords(previous, self.notation, self.spelling)),
        }
    }

    /// The names for a hole: those that fit it first, and among equals the one that is typed in
    /// full, then the nearest.
    fn ranked(&self, Trial { body, facts, .. }: &Trial, hole: TermId) -> Vec<Candidate> {
        let (db, place, typed, wanted) = (self.db, self.place, self.typed, wanted(facts, hole));
        // Neighbouring definitions often have one type.
        let mut last: Option<(Scheme, bool)> = None;
        let mut misfits = |scheme: &Scheme| {
            last.take_if(|(known, _)| known != scheme);
            last.get_or_insert_with(|| {
                (
                    scheme.clone(),
                    wanted.is_some_and(|wanted| !fits(db, place, scheme, wanted)),
                )
            })
            .1
        };
        let (mut found, mut fitting) = (Vec::new(), 0);
        for candidate in candidates(db, place, body, facts, hole, move |name| {
            matches(typed, name)
        })
        .take(MAX_TRIED)
        {
            if fitting > MAX_OFFERED && matches!(candidate.provenance, Provenance::Item(_)) {
                break;
            }
            let misfits = misfits(&candidate.scheme);
            fitting += usize::from(!misfits);
            found.push((misfits, candidate));
        }
        let is_left_out = !typed.starts_with(char::is_uppercase)
            && found.iter().all(|(_, candidate)| candidate.name != typed);
        if let Some(item) = db
            .visible(typed, place.file, place.position)
            .next()
            .filter(|_| is_left_out)
        {
            let exact = Candidate::defined(db, typed.into(), item);
            found.push((misfits(&exact.scheme), exact));
        }
        found.sort_by_key(|(misfits, candidate)| (*misfits, candidate.name != typed));
        found.into_iter().map(|(_, candidate)| candidate).collect()
    }

    fn terms(&mut self, trial @ Trial { facts, .. }: &Trial, hole: TermId) {
        let (db, place, typed, found) = (self.db, self.place, self.typed, self.ranked(trial, hole));
        let is_free = |name: &str| {
            matches(typed, name)
                && found.iter().all(|candidate| candidate.name != name)
                && db
                    .visible(name, place.file, place.position)
                    .next()
                    .is_none()
        };
        let (above, notation) = (Above(db, place), self.notation);
        let style = above.style(notation);
        let mut own_types = TypePrinter::with_naming(style, &facts.naming);
        own_types.stand_at(&trial.body, Site::Term(hole));
        let named = found.iter().map(|candidate| {
            let ty = &candidate.scheme.ty;
            let (shown, documentation) = match candidate.provenance {
                Provenance::Item(item) => (
                    TypePrinter::for_summary(style, db.summary(item)).print(ty),
                    ItemView::of(db, item).and_then(documentation),
                ),
                provenance => (
                    own_types.print(ty),
                    (provenance == Provenance::Environment)
                        .then(|| "A label of the environment.".to_owned()),
                ),
            };
            let kind = match candidate.provenance {
                Provenance::Environment => CompletionKind::Field,
                _ if is_function(ty) => CompletionKind::Function,
                _ => CompletionKind::Variable,
            };
            Completion {
                detail: Some(shown).filter(|shown| shown != "?"),
                documentation,
                ..Completion::new(candidate.name.as_str(), kind)
            }
        });
        self.offer(named);
        let predefined = Builtin::ALL
            .into_iter()
            .filter(|(_, name)| is_free(name))
            .map(|(builtin, name)| {
                let ty = db.check_text(place, name, &[]).summary.signature.scheme.ty;
                let detail = (builtin != Builtin::Id && !ty.has_error())
                    .then(|| TypePrinter::new(style).print(&ty));
                Completion {
                    detail,
                    documentation: Some(notation.spell(describe(builtin))),
                    ..Completion::new(name, CompletionKind::Function)
                }
            });
        self.offer(predefined);
    }

    /// The labels that could be where `label` is.
    fn label(&mut self, trial: &Trial, label: IdentId) {
        let Trial { body, facts, .. } = trial;
        let fields = |ty: Option<&Type>, taken: &[IdentId]| -> Vec<Field> {
            let mut seen: FxHashSet<_> = taken
                .iter()
                .map(|&taken| body.name(taken))
                .cloned()
                .collect();
            let head = ty.map(|ty| exposed(ty, self.db.source(self.place.file).settings().without));
            head.iter()
                .flat_map(Type::fields)
                .filter(|field| seen.insert(field.label.clone()))
                .cloned()
                .collect()
        };
        let found = body.terms.iter().find_map(|(id, term)| {
            Some(match term {
                &Term::Project(record, own) | &Term::Restrict(record, own) if own == label => (
                    fields(facts.terms.get(record), &[label]),
                    CompletionKind::Field,
                ),
                Term::Record {
                    fields: written, ..
                } if written.iter().any(|&(own, _)| own == label) => (
                    fields(
                        wanted(facts, id),
                        &written.iter().map(|&(own, _)| own).collect::<Vec<_>>(),
                    ),
                    CompletionKind::Field,
                ),
                &Term::Variant(own, _) if own == label => (
                    wanted(facts, id)
                        .map_or_else(|| self.cases_above(), |ty| fields(Some(ty), &[label])),
                    CompletionKind::Case,
                ),
                Term::Case(scrutinee, arms) if arms.iter().any(|arm| arm.label == label) => (
                    fields(
                        facts.terms.get(*scrutinee),
                        &arms.iter().map(|arm| arm.label).collect::<Vec<_>>(),
                    ),
                    CompletionKind::Case,
                ),
                _ => return None,
            })
        });
        let Some((fields, kind)) = found else { return };
        let above = Above(self.db, self.place);
        let mut types = TypePrinter::with_naming(above.style(self.notation), &facts.naming);
        self.offer(fields.iter().map(|field| Completion {
            detail: Some(types.print(&field.ty)),
            ..Completion::new(field.label.as_str(), kind)
        }));
    }

    /// Whole patterns, for the cases that have no arm yet.
    fn patterns(&mut self, trial: &Trial) {
        let typed = std::mem::take(&mut self.typed);
        for (label, _) in trial
            .body
            .idents
            .iter()
            .filter(|(_, ident)| ident.name == PLACEHOLDER)
        {
            self.label(trial, label);
        }
        let cases = std::mem::take(&mut self.items).into_iter();
        self.typed = typed;
        let spelling = self.spelling;
        self.offer(cases.map(|case| Completion {
            label: Scrutinee::Variant.pattern(&case.label, spelling.angles),
            ..case
        }));
    }

    /// The cases of the variant types that are defined above.
    fn cases_above(&self) -> Vec<Field> {
        let (mut seen, mut cases) = (FxHashSet::default(), Vec::new());
        for item in self.db.items_above(self.place.file, self.place.position) {
            let ty = self.db.summary(item).signature.scheme.ty.expanded();
            let unfolded = ty.has_recursion().then(|| unfolding(ty)).flatten();
            if let TypeKind::Variant(own, _) = unfolded.as_ref().unwrap_or(ty).kind() {
                cases.extend(
                    own.iter()
                        .filter(|case| seen.insert(case.label.clone()))
                        .cloned(),
                );
            }
            if cases.len() >= MAX_TRIED {
                break;
            }
        }
        cases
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

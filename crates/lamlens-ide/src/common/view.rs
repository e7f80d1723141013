//! A handle on one item of a file. It gives the item's body and types, and turns the checker's
//! sites and origins into ranges of text.

use lamlens_db::{Database, File, ItemPlace, Source, Unit};
use lamlens_hir::lower::SourceMap;
use lamlens_hir::{Body, IdentId, ItemId, Let, Site, Term, TermId};
use lamlens_print::{Definitions, Notation, Style, TypePrinter};
use lamlens_syntax::{Parse, SyntaxKind, TextRange, TextSize, Token, tokenize};
use lamlens_types::check::{Facts, Summary};
use lamlens_types::ty::{Origin, Type};

use crate::common::spelling::Spelling;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Location {
    pub file: File,
    pub range: TextRange,
}

#[derive(Clone, Copy)]
pub(crate) struct ItemView<'db> {
    pub(crate) db: &'db Database,
    pub(crate) file: File,
    pub(crate) position: usize,
}

impl<'db> ItemView<'db> {
    /// What the cursor is on. Just after a word counts as on it, unless another word follows.
    pub(crate) fn at(
        db: &'db Database,
        file: File,
        offset: TextSize,
    ) -> Option<(ItemView<'db>, Site)> {
        let position = db
            .source(file)
            .ranges()
            .partition_point(|range| range.start() <= offset)
            .checked_sub(1)?;
        let view = ItemView { db, file, position };
        let offset = offset - view.range().start();
        let touching: Vec<_> = (tokenize(view.text())
            .skip_while(|token| token.range.end() < offset))
        .take_while(|token| token.range.start() <= offset)
        .collect();
        let on_word = touching.iter().rev().find(|token| is_word(token.kind));
        let is_operator =
            |kind: SyntaxKind| matches!(kind, SyntaxKind::Circle | SyntaxKind::MiddleDot);
        let offset = match (on_word, touching.last()?) {
            (Some(word), next) if !is_operator(next.kind) => {
                offset.min(word.range.end() - TextSize::new(1))
            }
            (_, next)
                if matches!(
                    next.kind,
                    SyntaxKind::LineComment | SyntaxKind::BlockComment
                ) =>
            {
                return None;
            }
            _ => offset,
        };
        Some((view, view.map().site_at(view.body(), offset)?))
    }

    pub(crate) fn of(db: &'db Database, item: ItemId) -> Option<ItemView<'db>> {
        db.place(item)
            .map(|(file, position)| ItemView { db, file, position })
    }

    /// The items that touch a range.
    pub(crate) fn within(
        db: &'db Database,
        file: File,
        range: TextRange,
    ) -> impl Iterator<Item = ItemView<'db>> {
        let ranges = db.source(file).ranges();
        let positions = ranges.partition_point(|item| item.end() < range.start())
            ..ranges.partition_point(|item| item.start() <= range.end());
        positions.map(move |position| {
            db.stop_if_cancelled();
            ItemView { db, file, position }
        })
    }

    pub(crate) fn all(db: &'db Database, file: File) -> impl Iterator<Item = ItemView<'db>> {
        ItemView::within(
            db,
            file,
            TextRange::up_to(TextSize::of(db.source(file).text())),
        )
    }

    pub(crate) fn source(&self) -> &'db Source {
        self.db.source(self.file)
    }

    pub(crate) fn item(&self) -> ItemId {
        self.source().items()[self.position]
    }

    pub(crate) fn text(&self) -> &'db str {
        &self.source().text()[self.range()]
    }

    pub(crate) fn text_at(&self, range: TextRange) -> &'db str {
        &self.source().text()[range]
    }

    /// A line break, and as much indentation as the line of `offset` has.
    pub(crate) fn new_line(&self, offset: TextSize) -> String {
        let lines = self.source().lines();
        let line = &lines.text()[lines.line(lines.position(offset, Unit::Utf8).line)];
        let indentation = &line[..line.len() - line.trim_start().len()];
        [lamlens_fmt::line_ending(lines.text()), indentation].concat()
    }

    /// The items below, in order.
    pub(crate) fn below(self) -> impl Iterator<Item = ItemView<'db>> {
        let positions = self.position + 1..self.source().items().len();
        positions.map(move |position| ItemView { position, ..self })
    }

    /// The items above that define `name`, latest first.
    pub(crate) fn visible(&self, name: &str) -> impl Iterator<Item = ItemId> + use<'db> {
        self.db.visible(name, self.file, self.position)
    }

    pub(crate) fn is_defined(&self, name: &str) -> bool {
        self.visible(name).next().is_some()
    }

    pub(crate) fn find_let(&self, binder: IdentId) -> Option<(TermId, Let)> {
        self.body().terms.iter().find_map(|(id, term)| match *term {
            Term::Let(binding) if binding.binder.name == binder => Some((id, binding)),
            _ => None,
        })
    }

    /// The tokens of a stretch of the file.
    pub(crate) fn tokens_with_trivia(
        &self,
        range: TextRange,
    ) -> impl Iterator<Item = Token> + use<'db> {
        tokenize(&self.source().text()[range]).map(move |token| Token {
            range: token.range + range.start(),
            ..token
        })
    }

    pub(crate) fn tokens(&self, range: TextRange) -> impl Iterator<Item = Token> + use<'db> {
        self.tokens_with_trivia(range)
            .filter(|token| !token.kind.is_trivia())
    }

    /// `default` decides if the file has no signs yet.
    pub(crate) fn spelling(&self, default: Notation) -> Spelling<'db> {
        Spelling::of(self.text(), self.source().text(), default)
    }

    pub(crate) fn body(&self) -> &'db Body {
        self.db.body(self.item())
    }

    pub(crate) fn parse(&self) -> Parse {
        self.db.parse(self.item())
    }

    pub(crate) fn map(&self) -> &'db SourceMap {
        self.db.source_map(self.item())
    }

    pub(crate) fn summary(&self) -> &'db Summary {
        self.db.summary(self.item())
    }

    pub(crate) fn facts(&self) -> Facts {
        self.db.inspect(self.item())
    }

    pub(crate) fn range(&self) -> TextRange {
        self.source().ranges()[self.position]
    }

    pub(crate) fn other(&self, item: ItemId) -> Option<ItemView<'db>> {
        ItemView::of(self.db, item)
    }

    pub(crate) fn place(&self) -> ItemPlace {
        ItemPlace {
            file: self.file,
            position: self.position,
            item: self.item(),
        }
    }

    pub(crate) fn location(&self, site: Site) -> Option<Location> {
        Some(Location {
            file: self.file,
            range: self.site_range(site)?,
        })
    }

    /// The place of `name` among those that this item defines.
    pub(crate) fn defining(&self, name: &str) -> Option<IdentId> {
        let body = self.body();
        let mut own = (body.defined_names().iter().copied()).chain(body.defined_type_name());
        own.find(|&ident| body.name(ident) == name)
    }

    /// Where `item` writes a name that it defines.
    pub(crate) fn definition(&self, item: ItemId, name: &str) -> Option<Location> {
        let owner = self.other(item)?;
        let written = (owner.defining(name)).and_then(|ident| owner.location(Site::Ident(ident)));
        written.or_else(|| owner.location(Site::Start))
    }

    /// `None` for a part that is missing from the text.
    pub(crate) fn site_range(&self, site: Site) -> Option<TextRange> {
        Some(self.map().range(site))
            .filter(|range| !range.is_empty())
            .map(|range| range + self.range().start())
    }

    /// Follows an origin through the signatures that passed it on, to the item where it was
    /// written.
    pub(crate) fn trace(&self, mut origin: Origin) -> Option<(ItemView<'db>, Site)> {
        let mut view = *self;
        loop {
            match origin {
                Origin::Unknown => return None,
                Origin::Here(site) => return Some((view, site)),
                Origin::Exported(item, index) => {
                    view = view.other(item)?;
                    origin = *view.summary().origins.get(index as usize)?;
                }
            }
        }
    }

    pub(crate) fn origin_location(&self, origin: Origin) -> Option<Location> {
        self.trace(origin)
            .and_then(|(view, site)| view.location(site))
    }

    pub(crate) fn style(&self, notation: Notation, width: usize) -> Style<'_> {
        Style {
            notation,
            names: self,
            width,
        }
    }

    pub(crate) fn summary_printer(&self, notation: Notation, width: usize) -> TypePrinter<'_> {
        TypePrinter::for_summary(self.style(notation, width), self.summary())
    }
}

impl Definitions for ItemView<'_> {
    fn times_hidden(&self, name: &str, definition: Option<ItemId>) -> usize {
        // A type's own definition counts, since what it prints is read below it. A term is read in
        // its own place.
        let is_type = name.starts_with(char::is_uppercase) && !self.source().settings().is_untyped;
        let end = self.position + usize::from(is_type);
        times_hidden(self.db, self.file, end, name, definition)
    }

    fn is_taken(&self, name: &str) -> bool {
        self.db.is_in_use(name, self.file)
    }

    fn has_free_variables(&self) -> bool {
        self.source().settings().is_blackboard()
    }

    fn names_unfoldings(&self) -> bool {
        self.db.names_unfoldings(self.file)
    }

    fn recursive_types(&self) -> Vec<Type> {
        self.db.recursive_types(self.file, self.position)
    }
}

pub(crate) fn times_hidden(
    db: &Database,
    file: File,
    position: usize,
    name: &str,
    definition: Option<ItemId>,
) -> usize {
    db.visible(name, file, position)
        .take_while(|&item| Some(item) != definition)
        .count()
}

pub(crate) fn is_word(kind: SyntaxKind) -> bool {
    use SyntaxKind::{
        Decimal, DirectiveName, FalseKw, HoleName, LowerName, Numeral, Quoted, QuotedName, TrueKw,
        UpperName,
    };
    matches!(
        kind,
        LowerName
            | UpperName
            | QuotedName
            | HoleName
            | DirectiveName
            | Numeral
            | Decimal
            | Quoted
            | TrueKw
            | FalseKw
    )
}

/// The item at an offset: the one that it is in, or else the next on its line, or else the last on
/// its line.
pub(crate) fn item_at(db: &Database, file: File, offset: TextSize) -> Option<usize> {
    let (ranges, text) = (db.source(file).ranges(), db.source(file).text());
    let next = ranges.partition_point(|range| range.end() <= offset);
    let is_on_line = |from: TextSize, to: TextSize| {
        from >= to || !text[TextRange::new(from, to)].contains(['\n', '\r'])
    };
    let before = next
        .checked_sub(1)
        .filter(|&before| is_on_line(ranges[before].end(), offset));
    ranges
        .get(next)
        .filter(|range| is_on_line(offset, range.start()))
        .map(|_| next)
        .or(before)
}

/// The smallest term that holds all of a selection. An empty selection, or one outside any term,
/// means the whole item.
pub(crate) fn selected_term(view: ItemView<'_>, selection: TextRange) -> Option<TermId> {
    let selected = &view.source().text()[selection];
    let start = selection.end() - TextSize::of(selected.trim_start());
    let trimmed = TextRange::at(start, TextSize::of(selected.trim()))
        .checked_sub(view.range().start())
        .filter(|trimmed| !trimmed.is_empty())?;
    view.map().term_around(trimmed)
}

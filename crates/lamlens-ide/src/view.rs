//! One item in its file: the step from the checker's sites and origins to ranges of text, which every feature takes.

use lamlens_db::{Db, File, Item, Outline, body, check_through, outline, source_map, summary};
use lamlens_syntax::{SyntaxKind, TextRange, TextSize, tokenize};
use lamlens_types::ItemId;
use lamlens_types::check::Summary;
use lamlens_types::lower::SourceMap;
use lamlens_types::print::{Notation, Style, TypeNames};
use lamlens_types::term::{Body, Site};
use lamlens_types::ty::Origin;

#[derive(Clone, Copy)]
pub(crate) struct View<'db> {
    pub(crate) db: &'db dyn Db,
    pub(crate) file: File,
    pub(crate) position: usize,
}

impl<'db> View<'db> {
    /// What the cursor is on, with its item checked. Just after a word counts as on it, unless another word follows.
    pub(crate) fn at(db: &'db dyn Db, file: File, offset: TextSize) -> Option<(View<'db>, Site)> {
        let position = file.ranges(db).partition_point(|range| range.start() <= offset).checked_sub(1)?;
        let view = View { db, file, position };
        let offset = offset - view.range().start();
        let touching: Vec<_> = (tokenize(view.item().text(db)).skip_while(|token| token.range.end() < offset))
            .take_while(|token| token.range.start() <= offset)
            .collect();
        let on_word = touching.iter().rev().find(|token| is_word(token.kind));
        let is_operator = |kind: SyntaxKind| matches!(kind, SyntaxKind::Circle | SyntaxKind::MiddleDot);
        let offset = match (on_word, touching.last()?) {
            (Some(word), next) if !is_operator(next.kind) => offset.min(word.range.end() - TextSize::new(1)),
            (_, next) if matches!(next.kind, SyntaxKind::LineComment | SyntaxKind::BlockComment) => return None,
            _ => offset,
        };
        check_through(db, file, position);
        Some((view, view.map().site_at(view.body(), offset)?))
    }

    pub(crate) fn item(&self) -> Item {
        self.file.items(self.db)[self.position]
    }

    pub(crate) fn outline(&self) -> &'db Outline {
        outline(self.db, self.file)
    }

    pub(crate) fn body(&self) -> &'db Body {
        body(self.db, self.item())
    }

    pub(crate) fn map(&self) -> &'db SourceMap {
        source_map(self.db, self.item())
    }

    pub(crate) fn summary(&self) -> &'db Summary {
        summary(self.db, self.item())
    }

    pub(crate) fn range(&self) -> TextRange {
        self.file.ranges(self.db)[self.position]
    }

    pub(crate) fn other(&self, item: ItemId) -> Option<View<'db>> {
        Some(View { position: self.outline().position(item)?, ..*self })
    }

    /// `None` for a part that is missing from the text.
    pub(crate) fn site_range(&self, site: Site) -> Option<TextRange> {
        Some(self.map().range(site)).filter(|range| !range.is_empty()).map(|range| range + self.range().start())
    }

    /// Follows an origin through the signatures that passed it on, to the item where it was written.
    pub(crate) fn trace(&self, mut origin: Origin) -> Option<(View<'db>, Site)> {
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

    pub(crate) fn origin_range(&self, origin: Origin) -> Option<TextRange> {
        self.trace(origin).and_then(|(view, site)| view.site_range(site))
    }

    pub(crate) fn style(&self, notation: Notation, width: usize) -> Style<'_> {
        Style { notation, names: self, width }
    }
}

impl TypeNames for View<'_> {
    fn times_hidden(&self, name: &str, definition: Option<ItemId>) -> usize {
        times_hidden(self.outline(), self.position, name, definition)
    }
}

/// An item's own definition counts: what it prints is read below it.
pub(crate) fn times_hidden(outline: &Outline, position: usize, name: &str, definition: Option<ItemId>) -> usize {
    let (above, _) = outline.definitions(name, position + 1);
    let own = definition.and_then(|item| outline.position(item));
    above.len() - own.map_or(0, |own| above.partition_point(|&defined| defined as usize <= own))
}

fn is_word(kind: SyntaxKind) -> bool {
    use SyntaxKind::{
        Decimal, DirectiveName, FalseKw, HoleName, LowerName, Numeral, Quoted, QuotedName, TrueKw, UpperName,
    };
    matches!(
        kind,
        LowerName | UpperName | QuotedName | HoleName | DirectiveName | Numeral | Decimal | Quoted | TrueKw | FalseKw
    )
}

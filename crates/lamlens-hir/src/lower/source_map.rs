//! Maps each part of a [`Body`] to its range of text. All ranges count from the start of the item.

use la_arena::ArenaMap;
use lamlens_syntax::{SyntaxError, TextRange, TextSize};
use rustc_hash::FxHashMap;

use crate::{Body, IdentId, Item, PatternId, Site, TermId, TypeId};

#[derive(Debug, Default, PartialEq, Eq)]
pub struct SourceMap {
    pub errors: Vec<SyntaxError>,
    pub(super) start: TextRange,
    pub(super) terms: ArenaMap<TermId, TextRange>,
    pub(super) heads: ArenaMap<TermId, TextRange>,
    pub(super) types: ArenaMap<TypeId, TextRange>,
    pub(super) patterns: ArenaMap<PatternId, TextRange>,
    pub(super) idents: ArenaMap<IdentId, TextRange>,
    /// Parentheses, each with what it holds.
    pub(super) parentheses: Vec<(Site, TextRange)>,
    /// The parameters, and the names that have some, by where their names start.
    pub(super) parameters: FxHashMap<TextSize, BinderForm>,
}

/// How a binder is written, which decides how an annotation is added to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinderForm {
    Let,
    /// A parameter by itself, or in parentheses of its own.
    Alone,
    /// One of several of a λ, or any of a definition.
    AmongSeveral,
    /// The `f` of `f x = t`, which has no place for its own type.
    Function,
}

impl SourceMap {
    /// A term's range leaves out its parentheses.
    pub fn range(&self, site: Site) -> TextRange {
        match site {
            Site::Term(term) => self.terms[term],
            Site::Head(term) => self.heads.get(term).copied().unwrap_or(self.terms[term]),
            Site::Type(ty) => self.types[ty],
            Site::Pattern(pattern) => self.patterns[pattern],
            Site::Ident(ident) => self.idents[ident],
            Site::Start => self.start,
        }
    }

    /// For a body that was lowered from a rewritten text: makes this a map to the original, whose
    /// one syntax error is `error`.
    pub fn move_to_original(&mut self, error: SyntaxError, moved: impl Fn(TextRange) -> TextRange) {
        let sites = (self.terms.values_mut().chain(self.heads.values_mut()))
            .chain(self.types.values_mut())
            .chain(self.patterns.values_mut())
            .chain(self.idents.values_mut());
        let parentheses = self.parentheses.iter_mut().map(|(_, range)| range);
        for range in sites.chain(parentheses).chain([&mut self.start]) {
            *range = moved(*range);
        }
        if self.start.is_empty() {
            self.start = error.range;
        }
        self.errors = vec![error];
        self.parameters.clear();
    }

    pub fn binder_form(&self, name_start: TextSize) -> BinderForm {
        self.parameters
            .get(&name_start)
            .copied()
            .unwrap_or(BinderForm::Let)
    }

    /// The smallest term that holds all of `range`, with or without its parentheses.
    pub fn term_around(&self, range: TextRange) -> Option<TermId> {
        let parenthesised = self.parentheses.iter().filter_map(|&(site, range)| {
            if let Site::Term(term) = site {
                Some((term, range))
            } else {
                None
            }
        });
        let terms = self
            .terms
            .iter()
            .map(|(term, &range)| (term, range))
            .chain(parenthesised);
        terms
            .filter(|(_, around)| around.contains_range(range))
            .min_by_key(|(_, around)| around.len())
            .map(|(term, _)| term)
    }

    /// The smallest thing that holds the character at `offset`.
    pub fn site_at(&self, body: &Body, offset: TextSize) -> Option<Site> {
        let is_directive = matches!(body.item, Item::Infer(_) | Item::Subtype(..));
        // Among equal ranges the first wins: a name before the term or type that it is all of.
        let idents = self
            .idents
            .iter()
            .filter(|&(id, _)| body.idents[id].is_written);
        (idents.map(|(id, &range)| (Site::Ident(id), range)))
            .chain(
                self.types
                    .iter()
                    .map(|(id, &range)| (Site::Type(id), range)),
            )
            .chain((self.patterns.iter()).map(|(id, &range)| (Site::Pattern(id), range)))
            .chain(
                self.terms
                    .iter()
                    .map(|(id, &range)| (Site::Term(id), range)),
            )
            .chain(self.parentheses.iter().copied())
            .chain(is_directive.then_some((Site::Start, self.start)))
            .filter(|(_, range)| range.contains(offset))
            .min_by_key(|(_, range)| range.len())
            .map(|(site, _)| site)
    }
}

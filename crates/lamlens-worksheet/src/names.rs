//! Where a text has the names of top-level definitions, so that one can be renamed.

use lamlens_expect::Mark;
use lamlens_hir::lower::{SourceMap, lower};
use lamlens_hir::{Body, Name, Site, TypeExpr};
use lamlens_syntax::{Dialect, TextRange, TextSize, parse_item};

#[derive(Clone)]
pub(crate) struct Mention {
    pub(crate) name: Name,
    pub(crate) range: TextRange,
    /// It is the name that the item defines, and not one from above.
    pub(crate) is_own: bool,
}

pub(crate) fn mentions(body: &Body, map: &SourceMap) -> Vec<Mention> {
    let own = Vec::from_iter(
        body.defined_names()
            .iter()
            .copied()
            .chain(body.defined_type_name()),
    );
    let mut found = Vec::from_iter(
        own.iter()
            .map(|&name| (body.name(name), Site::Ident(name), true)),
    );
    for (id, name, binder) in body.variables() {
        // A `letrec` binds its own name.
        if binder.is_none_or(|binder| own.contains(&binder)) {
            found.push((name, Site::Term(id), binder.is_some()));
        }
    }
    for (id, ty) in body.types.iter() {
        if let TypeExpr::Named(name) = ty {
            found.push((name, Site::Type(id), false));
        }
    }
    let mut found = Vec::from_iter(found.into_iter().map(|(name, site, is_own)| Mention {
        name: name.clone(),
        range: map.range(site),
        is_own,
    }));
    found.sort_by_key(|mention| mention.range.start());
    found.dedup_by_key(|mention| mention.range);
    found
}

/// Those in what an expectation wants.
pub(crate) fn mentions_in_answer(mark: Mark, answer: &str, dialect: Dialect) -> Vec<Mention> {
    let start = match mark {
        Mark::Type => "_ : (",
        Mark::Value => "(",
        _ => return Vec::new(),
    };
    // The two sides of a typing are read as those of an arrow, which is as long.
    let text = format!(
        "{start}{})",
        answer.replacen('⊢', "→", 1).replacen("|-", "->", 1)
    );
    let (body, map) = lower(&parse_item(&text, dialect));
    let inside = TextRange::at(TextSize::of(start), TextSize::of(answer));
    within(mentions(&body, &map), inside)
}

/// Those in a range, counted from its start.
pub(crate) fn within(mut mentions: Vec<Mention>, range: TextRange) -> Vec<Mention> {
    mentions.retain(|mention| range.contains_range(mention.range));
    for mention in &mut mentions {
        mention.range -= range.start();
    }
    mentions
}

//! Rename. The renamed program is checked in a database of its own, and is accepted only if every
//! name means what it did and every item has its type, labels aside. Expectations need a run, so
//! the caller judges those that are at stake.

mod comparison;

use comparison::Comparison;
use lamlens_db::{Database, File, Unit};
use lamlens_hir::{Fidelity, Item, Name, Site, name};
use lamlens_syntax::{BUILT_IN_TYPES, SyntaxKind, TextRange, TextSize, is_type_variable, tokenize};
use rustc_hash::FxHashSet;

use crate::common::edit::{Changes, Edit};
use crate::common::occurrences::{
    Mention, Referent, Symbol, SymbolKind, involved, mention_at, symbol, symbol_kind,
};
use crate::common::view::{ItemView, Location};
use crate::common::wanted::expectations_with_names;

#[derive(Default)]
pub struct Renaming {
    pub changes: Changes,
    /// The program as it would be.
    pub renamed: Database,
    pub stakes: Vec<Stake>,
}

/// The items of a file whose expectations a rename might make pass or fail.
pub struct Stake {
    pub file: File,
    /// The same file in the renamed program.
    pub copy: File,
    /// In order.
    pub positions: Vec<usize>,
}

/// The name at `offset`, if there is one. The error says why it can't be renamed.
pub(crate) fn prepare(
    db: &Database,
    file: File,
    offset: TextSize,
) -> Option<Result<TextRange, String>> {
    let mention = mention_at(db, file, offset)?;
    Some(obstacle(&mention, &symbol(&mention, &[file])?).map_or(Ok(mention.range), Err))
}

/// The cursor is in the first of `files`. The error says why the rename is refused.
pub(crate) fn rename(
    db: &Database,
    files: &[File],
    offset: TextSize,
    new_text: &str,
) -> Result<Renaming, String> {
    let found = mention_at(db, files[0], offset).and_then(|it| Some((symbol(&it, files)?, it)));
    let (symbol, mention) = found.ok_or("there is no name here")?;
    let is_untyped = mention.view.source().settings().is_untyped;
    let names = [symbol.name.clone(), name(new_text)];
    if names[0] == names[1] {
        return Ok(Renaming::default());
    }
    if symbol.referents.iter().any(
        |referent| matches!(referent, Referent::Written(place) if !files.contains(&place.file)),
    ) {
        return Err(format!(
            "`{}` comes from a file that this document is no part of",
            symbol.name
        ));
    }
    let views = involved(db, files, &names);
    let refusal = obstacle(&mention, &symbol)
        .or_else(|| misspelling(&names[0], new_text, is_untyped))
        .or_else(|| stray_bytes(db, &symbol))
        .or_else(|| unfollowed(&symbol, &views))
        .or_else(|| label_by_hand(&symbol, &views))
        .or_else(|| collision(&symbol, &views, &names[1]));
    refusal.map_or(Ok(()), Err)?;
    let edits = |file: File| {
        let own = symbol
            .references
            .iter()
            .filter(|it| it.location.file == file);
        own.map(|reference| Edit {
            range: reference.location.range,
            text: new_text.to_owned(),
        })
        .collect::<Vec<_>>()
    };
    let edits: Vec<_> = files.iter().map(|&file| (file, edits(file))).collect();
    let at_stake = at_stake(db, &edits, symbol.kind, &names);
    let comparison = Comparison::new(db, &edits, names);
    let difference = (comparison.difference(&views)).or_else(|| {
        at_stake
            .iter()
            .find_map(|&(file, _)| comparison.capture_in_expectation(file))
    });
    difference.map_or(Ok(()), Err)?;
    let stakes = at_stake.into_iter().map(|(file, positions)| Stake {
        file,
        copy: comparison.copies[&file],
        positions,
    });
    Ok(Renaming {
        changes: edits
            .into_iter()
            .filter(|(_, edits)| !edits.is_empty())
            .collect(),
        stakes: stakes.collect(),
        renamed: comparison.new,
    })
}

/// The positions of the items whose expectations might change their verdicts. Only a local must be
/// spelt in one: a label may be in a value that it names, and a type that was hidden is printed anew.
fn at_stake(
    db: &Database,
    edits: &Changes,
    kind: SymbolKind,
    names: &[Name; 2],
) -> Vec<(File, Vec<usize>)> {
    let edited = edits.iter().filter(|(_, edits)| !edits.is_empty());
    let edited = FxHashSet::from_iter(edited.map(|&(file, _)| file));
    let of_file = |&(file, _): &(File, _)| {
        if !db.with_imported(file).iter().any(|it| edited.contains(it)) {
            return None;
        }
        let mut all = expectations_with_names(db, file);
        all.retain(|(_, it)| {
            kind != SymbolKind::Local || names.iter().any(|name| it.wanted.contains(name.as_str()))
        });
        let mut positions = Vec::from_iter(all.iter().map(|(view, _)| view.position));
        positions.dedup();
        (!positions.is_empty()).then_some((file, positions))
    };
    edits.iter().filter_map(of_file).collect()
}

/// Why a symbol can't be given any other name.
fn obstacle(mention: &Mention<'_>, symbol: &Symbol<'_>) -> Option<String> {
    let (view, name) = (mention.view, &symbol.name);
    let is_searched = |&(view, site, _): &(ItemView<'_>, Site, _)| match site {
        Site::Term(term) => view.facts().searched.contains_idx(term),
        _ => false,
    };
    Some(match symbol.kind {
        _ if matches!(view.body().item, Item::Reduce(_) | Item::Translate(_)) => {
            "in `#reduce` and `#translate` a variable is only its name, \
             so its uses can't be told from others"
                .to_owned()
        }
        SymbolKind::Global if symbol.referents.contains(&Referent::Fixed) => {
            format!("`{name}` is predefined")
        }
        _ if symbol.referents.contains(&Referent::Fixed)
            || name.starts_with(|first: char| first.is_ascii_digit()) =>
        {
            format!("`{name}` is a label that pairs, sums or lists have without its being written")
        }
        SymbolKind::Label if view.body().item.by_hand().is_some() => {
            format!("`{name}` is a label or a cell, and in work by hand those can't be followed")
        }
        _ if view.source().settings().is_untyped
            && (symbol.kind == SymbolKind::Label || symbol.sites.iter().any(is_searched)) =>
        {
            format!("`{name}` may be a label, and without types a label can't be followed")
        }
        _ if mention.is_undefined => {
            format!("`{name}` is not defined")
        }
        _ => return None,
    })
}

fn misspelling(old: &str, new: &str, is_untyped: bool) -> Option<String> {
    let kind = tokenize(new)
        .next()
        .filter(|token| token.range.len() == TextSize::of(new))
        .map(|token| token.kind);
    let (fits, wanted) = match kind {
        _ if is_untyped => (
            matches!(kind, Some(SyntaxKind::LowerName | SyntaxKind::UpperName)) && new != "_",
            "a name: it must be one word, and not a keyword",
        ),
        _ if is_type_variable(old) && old.starts_with('\'') => (
            kind.is_some() && is_type_variable(new),
            "a type variable, such as `'a` or `α`",
        ),
        _ if old.starts_with(char::is_uppercase) => (
            kind == Some(SyntaxKind::UpperName) && !BUILT_IN_TYPES.contains(&new),
            "a type name: it must start upper-case, and not be built in",
        ),
        _ => (
            kind == Some(SyntaxKind::LowerName) && new != "_"
                || is_type_variable(old) && kind == Some(SyntaxKind::QuotedName),
            "a name: it must start lower-case, and not be a keyword",
        ),
    };
    (!fits).then(|| format!("`{new}` can't be {wanted}"))
}

/// A place, as a refusal names it.
pub(crate) fn place(db: &Database, Location { file, range }: Location) -> String {
    let source = db.source(file);
    let name = source
        .path()
        .and_then(|path| path.file_name())
        .map(|name| format!(" of {}", name.display()))
        .unwrap_or_default();
    format!(
        "line {}{name}",
        source.lines().position(range.start(), Unit::Scalar).line + 1
    )
}

/// An editor would open such a file in an encoding of its choice, and might save it in another.
fn stray_bytes(db: &Database, symbol: &Symbol<'_>) -> Option<String> {
    symbol.references.iter().find_map(|reference| {
        let file = reference.location.file;
        let range = db.source(file).stray_bytes()?;
        Some(format!(
            "{} is not valid UTF-8, and an edit could garble it. Save that file as UTF-8 first",
            place(db, Location { file, range })
        ))
    })
}

/// A place with the old name that an error keeps from being judged.
fn unfollowed(symbol: &Symbol<'_>, involved: &[ItemView<'_>]) -> Option<String> {
    let (own, ..) = *symbol.sites.first()?;
    let views = if symbol.kind == SymbolKind::Local {
        vec![own]
    } else {
        involved.to_vec()
    };
    views.into_iter().find_map(|view| {
        let summary = view.summary();
        let is_poisoned = summary
            .uses
            .iter()
            .any(|&used| view.db.summary(used).signature.scheme.ty.has_error());
        let has_unknown_labels =
            symbol.kind == SymbolKind::Label && (summary.signature.has_error || is_poisoned);
        if !has_unknown_labels && !view.body().has_syntax_error {
            return None;
        }
        let parsed: Vec<_> = view
            .body()
            .names()
            .filter_map(|(site, _)| view.site_range(site))
            .filter(|_| !has_unknown_labels && view.body().fidelity == Fidelity::AsWritten)
            .collect();
        let spelt =
            tokenize(view.text()).filter(|token| name(&view.text()[token.range]) == symbol.name);
        let mut locations = spelt.map(|token| Location {
            file: view.file,
            range: token.range + view.range().start(),
        });
        let stray = locations.find(|location| {
            !symbol.referents.contains(&Referent::Written(*location))
                && !parsed.contains(&location.range)
        })?;
        Some(format!(
            "the `{}` at {} can't be followed until an error is mended",
            symbol.name,
            place(view.db, stray)
        ))
    })
}

/// Work by hand has no types to follow a label by, so one there may be that of a definition that it uses.
fn label_by_hand(symbol: &Symbol<'_>, involved: &[ItemView<'_>]) -> Option<String> {
    let may_share = |view: &&ItemView<'_>| {
        symbol.kind == SymbolKind::Label
            && view.body().item.by_hand().is_some()
            && !view.summary().uses.is_empty()
    };
    involved.iter().filter(may_share).find_map(|&view| {
        let (site, name) = view.body().names().find(|&(site, name)| {
            *name == symbol.name && symbol_kind(view, site) == SymbolKind::Label
        })?;
        let at = place(view.db, view.location(site)?);
        Some(format!(
            "the `{name}` at {at} is in work by hand, where a label can't be followed"
        ))
    })
}

/// Something that has the new name already, and would be hidden or merged though no use of it
/// changes.
fn collision(symbol: &Symbol<'_>, involved: &[ItemView<'_>], new: &Name) -> Option<String> {
    let (own, site, _) = *symbol.sites.first()?;
    let is_rival = |view: &ItemView<'_>| match (symbol.kind, site) {
        (SymbolKind::Local, Site::Type(_)) if !new.starts_with(char::is_uppercase) => {
            view.item() == own.item()
                && view
                    .body()
                    .type_variables
                    .iter()
                    .any(|variable| variable.name == *new)
        }
        (SymbolKind::Global, _) if new.starts_with(char::is_uppercase) => {
            view.body().names().any(|(_, name)| name == new)
        }
        (SymbolKind::Global, _) => view.summary().names().any(|name| name == new),
        _ => false,
    };
    let rival = involved.iter().find(|view| is_rival(view))?;
    Some(format!(
        "`{new}` is taken, at {}",
        place(own.db, rival.location(Site::Start)?)
    ))
}

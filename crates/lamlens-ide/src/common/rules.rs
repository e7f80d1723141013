//! The rules that are named after `by`: which is meant, and how it is shown.

use lamlens_db::{Database, File};
use lamlens_hand::ShownRule;
use lamlens_hir::{Card, IdentId, Rule, Site, is_same_rule_name};
use lamlens_print::Notation;
use lamlens_syntax::{TextRange, TextSize};

use crate::common::view::ItemView;

/// Premises that would make a wider line than this are set one above another.
const FIGURE_WIDTH: usize = 60;

/// What follows a `by`, if the cursor is on that. It may be a `?`.
pub(crate) fn rule_name_at(
    db: &Database,
    file: File,
    offset: TextSize,
) -> Option<(ItemView<'_>, IdentId, TextRange)> {
    let view = ItemView::within(db, file, TextRange::empty(offset)).last()?;
    let mut names = view.body().item.by_hand()?.rule_names().into_iter();
    names.find_map(|name| {
        let range = view.site_range(Site::Ident(name))?;
        (range.contains_inclusive(offset)).then_some((view, name, range))
    })
}

/// A `#rule` hides the earlier rules of its name.
pub(crate) fn meant_rule(view: ItemView<'_>, name: &str) -> Option<ShownRule> {
    let mut items = [view.item()].into_iter().chain(view.visible("#rule"));
    let added = items.find(|&item| {
        let body = view.db.body(item);
        let own = body.item.by_hand().and_then(|it| it.added_name());
        own.is_some_and(|own| is_same_rule_name(body.name(own), name))
    });
    let own = || Rule::named(name).map(|(_, rule)| ShownRule::Own(rule));
    added.map(ShownRule::Added).or_else(own)
}

/// A rule as a book sets it, with its premises over a line.
pub(crate) fn figure(card: &Card, notation: Notation) -> String {
    let width_of = |line: &String| line.chars().count();
    let mut lines = Vec::from_iter(card.premises.iter().map(|it| notation.spell(it)));
    let side_by_side = lines.join("    ");
    if !lines.is_empty() && width_of(&side_by_side) <= FIGURE_WIDTH {
        lines = vec![side_by_side];
    }
    lines.push(notation.spell(card.conclusion));
    let width = lines.iter().map(width_of).max().unwrap_or_default();
    for line in &mut lines {
        line.insert_str(0, &" ".repeat((width - width_of(line)) / 2));
    }
    let stroke = match notation {
        Notation::Unicode => "─",
        Notation::Ascii => "-",
    };
    let bar = format!("{} {}", stroke.repeat(width), card.name);
    lines.insert(lines.len() - 1, bar);
    lines.join("\n")
}

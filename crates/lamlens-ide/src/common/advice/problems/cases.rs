//! Quick fixes that add what is missing: the arms of a `case`, or the fields of a record.

use lamlens_hir::{Site, Term, TermId};
use lamlens_syntax::{SyntaxKind, TextRange, Token};

use super::{CandidateFix, new_line};
use crate::common::comments::{self, is_comment};
use crate::common::edit::Edit;
use crate::common::view::ItemView;

/// The ways to give a `case` these further arms, best first.
pub(super) fn arms(view: ItemView<'_>, case: TermId, new: &[String]) -> Option<Vec<CandidateFix>> {
    let Term::Case(_, arms) = &view.body().terms[case] else {
        return None;
    };
    let (whole, head) = (
        view.site_range(Site::Term(case))?,
        view.site_range(Site::Head(case))?,
    );
    let (label, body) = (
        view.site_range(Site::Ident(arms.last()?.label))?,
        view.site_range(Site::Term(arms.last()?.body))?,
    );
    let (before_last, trail) = (
        TextRange::new(head.end(), label.start()),
        comments::trail(view, whole.end()),
    );
    let is_on_lines = view.source().text()[before_last].contains(['\n', '\r']);
    let mut gap = if is_on_lines || trail.ends_line {
        new_line(view, label.start())
    } else {
        " ".to_owned()
    };
    // The bars stand out to the left of a first arm that has none.
    if is_on_lines
        && view
            .tokens(before_last)
            .all(|token| token.kind != SyntaxKind::Bar)
        && gap.ends_with("  ")
    {
        gap.truncate(gap.len() - 2);
    }
    let at_end = Edit::insert(
        trail.end,
        new.iter()
            .map(|arm| format!("{gap}| {arm}"))
            .collect::<String>(),
    );
    // If the last arm ends in a `case` of its own, that would take them.
    let first = view
        .tokens(before_last.cover(label))
        .find(|token| token.kind != SyntaxKind::Bar)?
        .range
        .start();
    let otherwise = if view
        .tokens_with_trivia(TextRange::new(head.end(), first))
        .any(|token| is_comment(token.kind))
    {
        vec![
            Edit::insert(body.start(), "("),
            Edit::insert(whole.end(), ")"),
            at_end.clone(),
        ]
    } else {
        vec![Edit::insert(
            first,
            new.iter()
                .map(|arm| format!("{arm}{gap}| "))
                .collect::<String>(),
        )]
    };
    let title = format!(
        "Add the missing arm{}",
        if new.len() == 1 { "" } else { "s" }
    );
    Some(vec![(title.clone(), vec![at_end]), (title, otherwise)])
}

/// Adds `fields` to the record or record type at `site`: at the end, or if it has a tail, at the
/// start.
pub(super) fn fields(
    view: ItemView<'_>,
    site: Site,
    has_tail: bool,
    fields: &str,
) -> Option<Vec<Edit>> {
    let all: Vec<Token> = view.tokens(view.site_range(site)?).collect();
    let [
        open @ Token {
            kind: SyntaxKind::LBrace,
            ..
        },
        ..,
        _,
    ] = all[..]
    else {
        return None;
    };
    let previous = if has_tail { open } else { all[all.len() - 2] };
    let (end, trail) = (
        previous.range.end(),
        comments::trail(view, previous.range.end()),
    );
    let fields = if has_tail {
        format!("{fields}, ")
    } else {
        fields.to_owned()
    };
    let comma = if matches!(previous.kind, SyntaxKind::LBrace | SyntaxKind::Comma) {
        ""
    } else {
        ","
    };
    Some(if trail.ends_line {
        let on_next_line = Edit::insert(trail.end, new_line(view, end) + fields.trim_end());
        [Edit::insert(end, comma), on_next_line]
            .into_iter()
            .filter(|edit| !edit.text.is_empty())
            .collect()
    } else if previous.kind == SyntaxKind::LBrace {
        // A comment here is about the field after it.
        vec![Edit::insert(end, fields)]
    } else {
        vec![Edit::insert(trail.end, format!("{comma} {fields}"))]
    })
}

//! Reads what a student wrote, and refuses whatever would reach outside its blank.

use lamlens_expect::{Expectation, Mark, expectations};
use lamlens_hir::lower::lower;
use lamlens_hir::{Body, Item, ItemKind, Name, Sort};
use lamlens_ide::{Edit, applied};
use lamlens_syntax::{
    BlankSort, Dialect, Parse, SyntaxKind, TextRange, TextSize, blanks, parse_item, split,
};

use crate::handout::{Slot, emptying};
use crate::master::Master;
use crate::names::{Mention, mentions, mentions_in_answer, within};
use crate::sheet::{flattened, tokens};

/// An answer, or a definition of the student's own.
#[derive(Clone)]
pub(crate) struct Written {
    pub(crate) text: String,
    pub(crate) mentions: Vec<Mention>,
    /// Then it may name only the master's definitions.
    pub(crate) is_expected_value: bool,
}

/// The answer for a slot of the master's entry at `position`. The error says why it is none.
pub(crate) fn answer(
    master: &Master<'_>,
    position: usize,
    slot: Slot,
    written: &str,
) -> Result<Written, String> {
    let entry = &master.sheet.entries[position];
    match entry
        .expectations
        .iter()
        .find(|it| it.range.contains_range(slot.blank.range))
    {
        Some(expectation) => in_expectation(master, expectation, slot, written.trim().to_owned()),
        None => in_item(master, position, slot, flattened(written)),
    }
}

/// `range` of the master with `answer` in one blank, and where the answer is in that.
fn spliced(master: &Master<'_>, range: TextRange, slot: Slot, answer: &str) -> (String, TextRange) {
    let edit = Edit {
        range: slot.blank.inside,
        text: format!(" {answer} "),
    };
    let start = slot.blank.inside.start() - range.start() + TextSize::of(" ");
    (
        applied(&master.sheet.text[range], range.start(), &[edit]),
        TextRange::at(start, TextSize::of(answer)),
    )
}

fn in_expectation(
    master: &Master<'_>,
    expectation: &Expectation,
    slot: Slot,
    text: String,
) -> Result<Written, String> {
    let (comment, _) = spliced(master, expectation.range, slot, &text);
    match &expectations(&format!("0; {comment}"))[..] {
        [only]
            if only.blanks().len() == expectation.blanks().len()
                && only.range.len() == TextSize::of(&comment) => {}
        _ => return Err("the answer doesn't stay within its blank".to_owned()),
    }
    let mentions = mentions_in_answer(expectation.mark, &text, master.dialect);
    Ok(Written {
        is_expected_value: expectation.mark == Mark::Value,
        text,
        mentions,
    })
}

fn in_item(
    master: &Master<'_>,
    position: usize,
    slot: Slot,
    text: String,
) -> Result<Written, String> {
    let (entry, (dialect, _)) = (&master.sheet.entries[position], master.readings[position]);
    if text.ends_with(';') {
        return Err("it ends in a `;`, which belongs after the blank".to_owned());
    }
    let (item, place) = spliced(master, entry.range, slot, &text);
    let own = blanks(&item)
        .into_iter()
        .find(|blank| blank.inside.contains_range(place));
    let is_of_sort = |parse: &Parse| own.is_some_and(|blank| blank.sort(parse) == slot.sort);
    let mut parse = parse_item(&item, dialect);
    // After `as T`, the checker decides whether what follows is an argument of `T`.
    if parse.is_ambiguous && !is_of_sort(&parse) {
        parse = parse_item(
            &item,
            if dialect == Dialect::Typed {
                Dialect::Greedy
            } else {
                Dialect::Typed
            },
        );
    }
    require_whole(&item, &parse)?;
    if !is_of_sort(&parse) {
        return Err(format!("this blank is for {}", name_of(slot.sort)));
    }
    if slot.sort == Some(BlankSort::Links) {
        forbid_shortcuts(&master.sheet.text[slot.blank.inside], &text)?;
    }
    let (body, map) = lower(&parse);
    keep_sorts_of_variables(master, position, &body)?;
    let mut mentions = within(mentions(&body, &map), place);
    // The name of the master's `letrec` is not the student's to rename.
    mentions.retain(|mention| !mention.is_own);
    Ok(Written {
        text,
        mentions,
        is_expected_value: false,
    })
}

fn require_whole(item: &str, parse: &Parse) -> Result<(), String> {
    match parse.errors.first() {
        Some(error) => Err(format!("it has a syntax error: {}", error.message)),
        None if split(item).count() != 1 => Err("it is more than one item".to_owned()),
        None => Ok(()),
    }
}

fn name_of(sort: Option<BlankSort>) -> &'static str {
    match sort {
        Some(BlankSort::Type) => "a type",
        Some(BlankSort::Rule) => "a rule",
        Some(BlankSort::Links) => "links, each with its `⟶`",
        Some(BlankSort::Term) | None => "a term",
    }
}

/// `⟶*` and `⟶ …` skip the work, unless the master's answer does so too.
fn forbid_shortcuts(masters: &str, students: &str) -> Result<(), String> {
    for (kind, sign) in [
        (SyntaxKind::StarredArrow, "⟶*"),
        (SyntaxKind::Ellipsis, "⟶ …"),
    ] {
        let has_it = |text: &str| tokens(text).any(|token| token.kind == kind);
        if has_it(students) && !has_it(masters) {
            return Err(format!("`{sign}` doesn't count here: write each step"));
        }
    }
    Ok(())
}

/// To use the item's `α` as the tail of a record would make it range over records only.
fn keep_sorts_of_variables(
    master: &Master<'_>,
    position: usize,
    answered: &Body,
) -> Result<(), String> {
    if answered
        .type_variables
        .iter()
        .all(|it| it.sort == Sort::Type)
    {
        return Ok(());
    }
    let (sheet, entry) = (&master.sheet, &master.sheet.entries[position]);
    let holes = emptying(sheet, &master.slots[position][..entry.blanks.len()]);
    let (given, _) = lower(&parse_item(
        &applied(&sheet.text[entry.range], entry.range.start(), &holes),
        answered.dialect,
    ));
    let is_narrowed = |name: &Name| {
        answered
            .type_variables
            .iter()
            .any(|it| it.name == *name && it.sort != Sort::Type)
    };
    match given
        .type_variables
        .iter()
        .find(|it| it.sort == Sort::Type && is_narrowed(&it.name))
    {
        Some(variable) => Err(format!(
            "`{}` must stand for any type, and not only for a tail",
            variable.name
        )),
        None => Ok(()),
    }
}

/// An item that is no copy of the master's. `None` if it defines nothing, and an error if it can't be used.
pub(crate) fn definition(item: &str, dialect: Dialect) -> Option<Result<Written, String>> {
    let text = format!("{};", flattened(item).trim_end_matches(';'));
    let parse = parse_item(&text, dialect);
    let (body, map) = lower(&parse);
    if let Err(why) = require_whole(&text, &parse) {
        return Some(Err(why));
    }
    match body.kind() {
        ItemKind::Declaration if !matches!(body.item, Item::FreeVariable(_)) => {
            Some(Err("it is only declared".to_owned()))
        }
        ItemKind::Definition | ItemKind::TypeDefinition | ItemKind::Declaration => {
            Some(Ok(Written {
                mentions: mentions(&body, &map),
                is_expected_value: false,
                text,
            }))
        }
        _ => None,
    }
}

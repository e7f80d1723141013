//! An item's reduction as a `#steps`.

use lamlens_core::judgement::State;
use lamlens_db::{Database, File};
use lamlens_hand::Lack;
use lamlens_hir::{ItemKind, Strategy};
use lamlens_kernel::{End, has_hole};
use lamlens_print::judgement::print_state;
use lamlens_print::{Notation, TypePrinter};

use super::marking::{MAX_TEXT, marked};
use crate::common::view::ItemView;

/// For all the steps. Judging them takes about as much, and must stay within its own limit.
const FUEL: u64 = 2_000_000;
/// The chain is cut before a state of more bytes than this.
const MAX_STATE: usize = 50_000;

/// Past `most` steps, or the limits on work and text, it ends in `⟶ …`.
pub(crate) fn chain(
    db: &Database,
    file: File,
    position: usize,
    most: u64,
    notation: Notation,
) -> Result<String, &'static str> {
    let view = ItemView { db, file, position };
    let summary = view.summary();
    if summary.signature.has_error || view.body().has_syntax_error {
        return Err("this item has an error, so it is not run");
    }
    let term = (db.elaborated(view.item()))
        .filter(|_| matches!(summary.kind, ItemKind::Term | ItemKind::Definition))
        .ok_or("this item has no term for `#steps` to reduce")?;
    let (system, unavailable) = db.system(file, position, &summary.uses);
    let strategy = system.settings.strategy;
    match summary.uses.iter().find_map(|it| unavailable.get(it)) {
        _ if strategy == Strategy::Need => return Err("steps by need can't be written by hand"),
        _ if has_hole(term) => return Err(HAS_HOLE),
        Some(Lack::Effects) => {
            return Err(
                "it uses a definition that has effects, and `#steps` has a store of its own",
            );
        }
        Some(Lack::Limit) => {
            return Err("finding the value of a definition that it uses passes the limit on work");
        }
        Some(Lack::Error) => return Err("it uses a definition that has no value"),
        None => {}
    }
    let mut types =
        TypePrinter::for_summary(view.style(notation, MAX_STATE), summary).reading_back();
    let mut print = |state: &State| {
        Some(print_state(state, &mut types))
            .filter(|text| text.len() <= MAX_STATE && !types.has_cut())
    };
    system.refuel(FUEL);
    system.use_values_of_reducer();
    let mut state = State::from(term.clone());
    let mut text = format!(
        "#steps {}",
        print(&state).ok_or("this term is too large to write out")?
    );
    let (arrow, and_so_on) = (notation.symbol("⟶"), notation.symbol("…"));
    let mut taken = 0;
    let is_cut = loop {
        // Each step starts afresh, as it does when the chain is judged.
        let step = match system.step_by(&state.with_term(system.copied(&state.term)), strategy) {
            Ok(step) => step,
            Err(end) => break end == End::Limit,
        };
        if step.to.terms().any(has_hole) {
            return Err(HAS_HOLE);
        }
        let has_room = taken < most && text.len() < MAX_TEXT / 4;
        let Some(written) = has_room.then(|| print(&step.to)).flatten() else {
            break true;
        };
        text += &format!("\n  {arrow} {written} by {}", step.rule.name());
        (state, taken) = (step.to, taken + 1);
    };
    if is_cut {
        text += &format!("\n  {arrow} {and_so_on}");
    }
    marked(view, text + ";\n", &types)
}

const HAS_HOLE: &str = "its steps have a hole in them, so they would be unfinished";

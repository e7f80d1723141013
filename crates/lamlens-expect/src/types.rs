//! Compares the type in an expectation with an item's, up to equivalence and the names of variables.

use lamlens_db::{Database, File, ItemPlace};
use lamlens_hir::Item;
use lamlens_syntax::{Dialect, parse_item};
use lamlens_types::check::Answer;
use lamlens_types::problem::Code;
use lamlens_types::solver::are_same_up_to_renaming;
use lamlens_types::ty::{Origin, Type};

/// For `//: none`. The error says why the item's errors don't show that.
pub(crate) fn has_no_type(
    db: &Database,
    file: File,
    position: usize,
) -> Result<bool, &'static str> {
    let item = db.source(file).items()[position];
    let errors = db.summary(item).problems.iter().filter(|it| it.is_error());
    let codes = Vec::from_iter(errors.map(|problem| problem.kind.code()));
    let has = |code: Code| codes.contains(&code);
    if db.source(file).settings().is_untyped {
        Err("this file has no types")
    } else if db.body(item).has_syntax_error || has(Code::Syntax) {
        Err("a syntax error doesn't count")
    } else if has(Code::UnboundName) || has(Code::UnboundType) {
        Err("an unbound name doesn't count")
    } else if has(Code::Limit) {
        Err("checking it passes a limit")
    } else {
        Ok(!codes.is_empty())
    }
}

/// For `#infer`, `wanted` is `E ⊢ T`. The error says why it is no type.
pub(crate) fn has_type(
    db: &Database,
    file: File,
    position: usize,
    wanted: &str,
) -> Result<bool, String> {
    let source = db.source(file);
    let summary = db.summary(source.items()[position]);
    // A typing is compared as a function of its environment, so that both share their variables.
    let (actual, parts) = match summary.answer.as_deref() {
        Some(Answer::Typing { environment, ty }) => {
            let parts = wanted.split_once('⊢').or(wanted.split_once("|-"));
            let (left, right) = parts.ok_or("the typing of an `#infer` is written `E ⊢ T`")?;
            let whole = Type::arrow(environment.clone(), ty.clone(), Origin::Unknown);
            (whole, vec![left, right])
        }
        _ => {
            let first_name = summary.name.as_deref().unwrap_or_default();
            (summary.signature.scheme_of(first_name).ty, vec![wanted])
        }
    };
    let mut operands = Vec::new();
    for part in parts {
        if let Some(error) = parse_item(&format!("x : {part}"), Dialect::Typed)
            .errors
            .first()
        {
            return Err(error.message.clone());
        }
        operands.push(format!("({part})"));
    }
    // It is read below the item, which may define a name that its own type has.
    let place = ItemPlace {
        file,
        position: position + 1,
        item: ItemPlace::NEW_ITEM,
    };
    let trial = db.check_text(place, &format!("x : {};", operands.join(" → ")), &[]);
    let written = match trial.body.item {
        Item::Definition { binder, term: None } => binder.annotation,
        _ => None,
    };
    match written.and_then(|written| trial.facts.types.get(written)) {
        Some(wanted) if !wanted.has_error() => {
            let without = source.settings().without;
            Ok(!actual.has_error()
                && are_same_up_to_renaming(wanted, &actual, without, &|| db.stop_if_cancelled()))
        }
        _ => Err(format!("`{wanted}` is not a type here")),
    }
}

//! The machine and the reducer give the same value or exception, and the same store, after every
//! item.

use std::sync::atomic::AtomicBool;

use lamlens_core::expr::{Expr, ExprKind};
use lamlens_eval::machine::{Session, Value};
use lamlens_eval::reducer::World;
use lamlens_eval::{Budget, Halt, Meter, Reduction};
use lamlens_hir::{Builtin, Item, ItemId, Strategy};
use lamlens_print::{Definitions, Notation, Style, print_expr};
use lamlens_types::check::Summary;

pub(crate) const BUDGET: Budget = Budget {
    steps: 200_000,
    effort: 20_000_000,
    memory: 64 << 20,
    time: None,
};
pub(crate) static NEVER_CANCELLED: AtomicBool = AtomicBool::new(false);

struct NothingHidden;

impl Definitions for NothingHidden {
    fn times_hidden(&self, _: &str, _: Option<ItemId>) -> usize {
        0
    }

    fn is_taken(&self, _: &str) -> bool {
        false
    }
}

pub(crate) const STYLE: Style<'static> = Style {
    notation: Notation::Unicode,
    names: &NothingHidden,
    width: 1_000_000,
};

/// `<inl=v>` and `inl v` are one value, as are the spellings of a list, and the reducer keeps whichever
/// was written.
fn shown(value: &Expr) -> String {
    fn respelt(expr: &Expr) -> Expr {
        match expr.kind() {
            ExprKind::Variant(label, payload)
                if let Some(injection @ (Builtin::Inl | Builtin::Inr)) = Builtin::named(label) =>
            {
                ExprKind::Apply(ExprKind::Builtin(injection).into(), respelt(payload)).into()
            }
            ExprKind::Variant(label, payload) => {
                ExprKind::Variant(label.clone(), respelt(payload)).into()
            }
            _ => expr.map(|_, part| respelt(part)),
        }
    }
    print_expr(&respelt(value), STYLE)
}

/// `None` if the budget ran out, which the two count differently.
pub(crate) fn describe(outcome: &Result<Expr, Halt<Expr>>) -> Option<String> {
    Some(match outcome {
        Ok(value) => shown(value),
        Err(Halt::Raised(payload)) => format!("raised {:?}", payload.as_ref().map(shown)),
        Err(Halt::Stuck(why)) => format!("stuck: {why:?}"),
        Err(Halt::Limit(_) | Halt::Cancelled) => return None,
    })
}

pub(crate) fn define_in_session(
    session: &mut Session,
    item: ItemId,
    summary: &Summary,
    value: Value,
) {
    if summary.signature.is_group {
        session.define_group(item, value);
    } else {
        session.define(item, value);
    }
}

pub(crate) fn define_in_world(world: &mut World, item: ItemId, summary: &Summary, value: Expr) {
    let quantified = summary.quantified.clone();
    if summary.signature.is_group {
        world.define_group(item, &value, quantified);
    } else {
        world.define(item, value, quantified);
    }
}

/// Gives how many items were compared.
pub(crate) fn compare(program: &str) -> usize {
    let (db, file) = crate::checked(program);
    if db.source(file).settings().is_untyped
        || db.source(file).settings().strategy != Strategy::Value
    {
        return 0;
    }
    let (mut session, mut world, mut compared) = (Session::default(), World::default(), 0);
    for &item in db.source(file).items() {
        let is_run = matches!(
            db.body(item).item,
            Item::Term(_) | Item::Definition { .. } | Item::Group(_)
        );
        let Some(term) = db
            .elaborated(item)
            .filter(|_| is_run && !db.summary(item).signature.has_error)
        else {
            continue;
        };
        let evaluation = session.evaluate(term, BUDGET, &NEVER_CANCELLED);
        if let Ok(value) = evaluation {
            define_in_session(&mut session, item, db.summary(item), value);
        }
        let read = |value| session.readback(100_000).value(value);
        let fast = evaluation.map(read).map_err(|halt| halt.map(read));
        let mut reducer = world.reduce(
            term.clone(),
            Strategy::Value,
            Meter::new(BUDGET, &NEVER_CANCELLED),
        );
        let slow = reducer.finish().and_then(|()| reducer.into_term());
        match describe(&fast).zip(describe(&slow)) {
            Some((fast, slow)) => assert_eq!(fast, slow, "{}", db.text(item)),
            None => break,
        }
        let cells: Vec<_> = session
            .store()
            .iter()
            .map(|&value| shown(&read(value)))
            .collect();
        assert_eq!(
            cells,
            world.store().map(shown).collect::<Vec<_>>(),
            "{}",
            db.text(item)
        );
        if let Ok(value) = slow {
            define_in_world(&mut world, item, db.summary(item), value);
        }
        compared += 1;
    }
    compared
}

#[test]
fn machine_and_reducer_agree_on_every_example() {
    assert!(
        crate::examples()
            .iter()
            .map(|program| compare(program))
            .sum::<usize>()
            > 500
    );
}

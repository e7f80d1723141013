//! `#prove` and `#steps` accept what is right, and nothing else.

mod beta;
mod chains;
mod sizes;
mod trees;

use std::sync::Arc;

use lamlens_hand::{Outcome, Verdict};
use lamlens_hir::Calculus;
use proptest::prelude::*;

use crate::checked;
use crate::generate::{EVERYTHING, Features, programs};

/// That on a program's last item. `None` if it has an error before it is judged.
fn verdict(program: &str) -> Option<Arc<Verdict>> {
    let (db, file) = checked(program);
    let &item = db.source(file).items().last()?;
    let has_error = db.summary(item).signature.has_error || db.body(item).has_syntax_error;
    db.verdict(item).filter(|_| !has_error)
}

fn is_right(program: &str) -> bool {
    verdict(program).is_some_and(|it| it.outcome == Outcome::Right)
}

/// The generator knows of no calculus, so each gets programs with and without the rarer features.
fn programs_in_any_calculus() -> impl Strategy<Value = String> {
    let calculi = Vec::from_iter(
        Calculus::typed()
            .chain([Calculus::UNTYPED])
            .map(Calculus::name),
    );
    let features = any::<[bool; 3]>().prop_map(|[effects, binders, everyday]| Features {
        effects,
        binders,
        everyday,
        environments: false,
    });
    let in_calculus = (
        prop::sample::select(calculi),
        features.prop_flat_map(programs),
    )
        .prop_map(|(calculus, program)| format!("#calculus {calculus};\n{program}"));
    prop_oneof![2 => in_calculus, 1 => programs(EVERYTHING)]
}

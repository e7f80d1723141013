//! Well-typed programs don't go wrong, and their types do nothing at run time.

use std::collections::BTreeSet;

use lamlens_core::elaborate::elaborate_with_cell_types;
use lamlens_core::expr::{Binding, Expr, ExprKind};
use lamlens_db::{Database, File};
use lamlens_eval::machine::Session;
use lamlens_eval::reducer::World;
use lamlens_eval::{Halt, Meter, Reduction};
use lamlens_hir::{ItemId, Literal, Strategy as Order};
use lamlens_print::print_expr;
use lamlens_run::Status;
use lamlens_types::check::Facts;
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use crate::agreement::{
    BUDGET, NEVER_CANCELLED, STYLE, compare, define_in_session, define_in_world, describe,
};
use crate::generate::{EVERYTHING, Features, programs, self_nesting_functions};
use crate::model::Ty;
use crate::reducts::Typing;
use crate::{checked, derivations, results, types};

const MAX_STEPS: u64 = 500;
/// A term that grows without end would take minutes to type at each of its steps.
const MAX_NODES: usize = 1000;

/// Gives each λ, `μ` and `letrec` its inferred annotations, or with no facts, takes every annotation
/// away.
fn annotated(term: &Expr, facts: Option<&Facts>) -> Expr {
    let annotate = |binding: &mut Binding| {
        let mut all = facts.into_iter().flat_map(|facts| facts.idents.iter());
        let own = all.find(|(ident, _)| ident.into_raw().into_u32() == binding.id.0);
        binding.annotation = own.map(|(_, ty)| ty.clone());
    };
    let mut kind = term.map(|_, part| annotated(part, facts)).kind().clone();
    match &mut kind {
        ExprKind::Ascribe(inner, _) if facts.is_none() => return inner.clone(),
        ExprKind::Lambda(binding, _) | ExprKind::Mu(binding, _) => annotate(binding),
        ExprKind::LetRec { bindings, .. } => bindings.iter_mut().for_each(annotate),
        ExprKind::PatternLambda(annotation, _) => {
            *annotation = facts.and_then(|_| term.typing()?.binder.clone());
        }
        _ => {}
    }
    kind.into()
}

/// The items that have a term, up to the first with an error.
fn runnable(db: &Database, file: File) -> impl Iterator<Item = ItemId> {
    let items = db.source(file).items().iter().copied();
    items
        .filter(|&item| db.body(item).item.term().is_some())
        .take_while(|&item| !db.summary(item).signature.has_error)
}

/// Reduces the items up to the first that has an error or gives no value. Gives the rules that were
/// used.
pub(crate) fn reduce_safely(program: &str) -> BTreeSet<&'static str> {
    let ((db, file), mut world, mut typing, mut rules) = (
        checked(program),
        World::default(),
        Typing::default(),
        BTreeSet::new(),
    );
    for item in runnable(&db, file) {
        let (facts, ty) = (
            db.inspect(item),
            Ty::of(&db.summary(item).signature.scheme.ty),
        );
        let term = annotated(
            &elaborate_with_cell_types(db.body(item), &facts).unwrap(),
            Some(&facts),
        );
        let mut reducer = world.reduce(term, Order::Value, Meter::new(BUDGET, &NEVER_CANCELLED));
        loop {
            let (next, state) = (reducer.find(), reducer.picture());
            let cells = || {
                (state.hidden_cells..)
                    .zip(&state.cells)
                    .map(|(index, cell)| (index, &cell.content, Ty::of(cell.ty.as_ref().unwrap())))
            };
            for (index, _, ty) in cells() {
                assert_eq!(
                    *typing.store.entry(index).or_insert(ty.clone()),
                    ty,
                    "a store typing only grows"
                );
            }
            for (term, ty) in cells()
                .map(|(_, content, ty)| (content, ty))
                .chain([(&state.term, ty.clone())])
            {
                assert!(
                    typing.has_type(term, &ty),
                    "preservation: {} is no {ty}",
                    print_expr(term, STYLE)
                );
            }
            let mut nodes = 0;
            state.term.walk(|_| nodes += 1);
            match next {
                Err(Halt::Stuck(why)) => panic!(
                    "progress: {} is stuck: {why:?}",
                    print_expr(&state.term, STYLE)
                ),
                Ok(None) => break assert!(state.term.is_value()),
                Ok(Some(rule)) if reducer.steps_taken() < MAX_STEPS && nodes < MAX_NODES => {
                    _ = rules.insert(rule.name())
                }
                _ => return rules,
            }
            reducer.take();
        }
        let Ok(value) = reducer.into_term() else {
            break;
        };
        let summary = db.summary(item);
        define_in_world(&mut world, item, summary, value);
        for name in summary.names() {
            let ty = Ty::of(&summary.signature.scheme_of(name).ty);
            typing.globals.insert((item.0, name.clone()), ty);
        }
    }
    rules
}

/// With a name for each copy of a `letrec` that selects it, and for a call of that with `unit`. A copy delays
/// a member such as `[] as T`, which is a value once it is erased.
fn with_members_named(term: &Expr) -> Expr {
    let term = term.map(|_, part| with_members_named(part));
    match term.kind() {
        ExprKind::LetRec { bindings, body, .. }
            if let ExprKind::Local(id) = body.kind()
                && let Some(member) = bindings.iter().find(|binding| binding.id == *id) =>
        {
            ExprKind::Plain(member.name.clone()).into()
        }
        ExprKind::Apply(function, argument)
            if let (ExprKind::Plain(_), ExprKind::Literal(Literal::Unit)) =
                (function.kind(), argument.kind()) =>
        {
            function.clone()
        }
        _ => term,
    }
}

/// What the machine gives for each item, with or without its annotations, and then the store.
fn outcomes(program: &str, is_erased: bool) -> Vec<Option<String>> {
    let ((db, file), mut session, mut all) = (checked(program), Session::default(), Vec::new());
    let read = |session: &Session, value| {
        with_members_named(&annotated(&session.readback(100_000).value(value), None))
    };
    for item in runnable(&db, file) {
        let term = annotated(
            db.elaborated(item).unwrap(),
            (!is_erased).then(|| db.inspect(item)).as_ref(),
        );
        let outcome = session.evaluate(&term, BUDGET, &NEVER_CANCELLED);
        if let Ok(value) = outcome {
            define_in_session(&mut session, item, db.summary(item), value);
        }
        all.push(describe(
            &outcome
                .map(|value| read(&session, value))
                .map_err(|halt| halt.map(|value| read(&session, value))),
        ));
    }
    all.into_iter()
        .chain(
            session
                .store()
                .iter()
                .map(|&value| describe(&Ok(read(&session, value)))),
        )
        .collect()
}

#[test]
fn most_generated_programs_are_well_typed_and_they_use_the_whole_language() {
    let mut runner = TestRunner::deterministic();
    let sample: Vec<String> = (0..300)
        .map(|_| {
            programs(EVERYTHING)
                .new_tree(&mut runner)
                .unwrap()
                .current()
        })
        .collect();
    let healthy = sample
        .iter()
        .filter(|program| types(program).iter().all(Option::is_some))
        .count();
    assert!((200..300).contains(&healthy), "{healthy} of 300");
    let rules: BTreeSet<_> = sample
        .iter()
        .flat_map(|program| reduce_safely(program))
        .collect();
    for rule in [
        "E-Assign",
        "E-Comp",
        "E-Def",
        "E-Extn",
        "E-FixBeta",
        "E-RestrictRcd",
        "E-TryError",
        "E-TryRaise",
        "E-CaseVariant",
        "E-TappTabs",
        "E-UnpackPack",
        "E-UnfldFld",
        "E-CaseMatch",
        "E-LetRec",
    ] {
        assert!(rules.contains(rule), "{rule}");
    }
}

proptest! {
    #![proptest_config(crate::seeded(1000))]

    #[test]
    fn progress_and_preservation(program in programs(EVERYTHING)) {
        reduce_safely(&program);
    }

    #[test]
    fn every_derivation_follows_the_rules(program in programs(EVERYTHING)) {
        prop_assert_eq!(derivations::verify(&program, &mut BTreeSet::new()), Vec::<String>::new());
    }

    #[test]
    fn machine_and_reducer_agree(program in programs(EVERYTHING)) {
        compare(&program);
    }

    #[test]
    fn erasing_types_changes_no_result(program in programs(EVERYTHING)) {
        prop_assert_eq!(outcomes(&program, true), outcomes(&program, false));
    }

    #[test]
    fn a_normal_form_does_what_its_function_does(function in self_nesting_functions()) {
        if let Some(normal) = results(&format!("#strategy normal; {function}")).remove(1).value {
            let found = results(&[&function, &normal].map(|it| format!("({it}) (λf. f 1 + 3 * f 10) 7;")).concat());
            prop_assert_eq!(&found[0].value, &found[1].value, "{}", normal);
        }
    }

    #[test]
    fn every_strategy_gives_the_same_data(program in programs(Features { effects: false, ..EVERYTHING })) {
        let last = |strategy: &str| results(&format!("#strategy {strategy}; {program}")).pop().unwrap();
        let by_value = last("value");
        for other in ["name", "need", "normal"].map(last).into_iter().filter(|it| it.status != Status::Limit) {
            prop_assert_eq!(other.status, by_value.status);
            // What is in a package may be printed with ascriptions, as the body of a λ may.
            let has_code = by_value.value.as_ref().is_none_or(|value| value.contains(['λ', '∃']));
            // `<inl=v>` and `inl v` are one value.
            let bare = |value: &Option<String>| value.as_ref().map(|value| value.replace(['<', '=', '>', '(', ')', ' '], ""));
            prop_assert!(has_code || bare(&other.value) == bare(&by_value.value), "{:?} and {:?}", other.value, by_value.value);
        }
    }
}

//! The other theorems do meet patterns, groups, lists and the operators. Those never make a cell
//! polymorphic, and a signature says all that its parameters' annotations would.

use std::collections::BTreeSet;

use lamlens_hir::{Ascription, Item, Pattern, PatternId, Term};
use lamlens_run::Status;
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use crate::generate::{
    EVERYTHING, Features, definitions_under_signatures, misuses_of_cells, programs,
};
use crate::safety::reduce_safely;
use crate::{checked, derivations, results, types};

fn is_accepted(program: &str) -> bool {
    types(program).iter().all(Option::is_some)
}

/// The names of the forms in a program, of those that are not plain from its derivations.
fn forms(program: &str) -> BTreeSet<String> {
    let ((db, file), mut all) = (checked(program), BTreeSet::new());
    for body in db.source(file).items().iter().map(|&item| db.body(item)) {
        all.extend(
            matches!(body.item, Item::Group(_)).then(|| "a group of definitions".to_owned()),
        );
        for term in body.terms.values() {
            let is_nested = |pattern: PatternId| {
                body.patterns[pattern]
                    .parts()
                    .iter()
                    .any(|&part| !body.patterns[part].parts().is_empty())
            };
            let has_nested = term.arms().iter().any(|arm| is_nested(arm.pattern));
            all.insert(match term {
                Term::Case(..) if has_nested => "a nested arm".to_owned(),
                Term::PatternLet(..) if has_nested => "a nested let".to_owned(),
                Term::PatternLambda(..) if has_nested => "a nested parameter".to_owned(),
                Term::LetRec(group) if group.body.is_some() => "a local group".to_owned(),
                Term::Ascribe {
                    form: Ascription::Result(_),
                    ..
                } => "a result type".to_owned(),
                Term::Operator(operator, ..) => operator.symbol().to_owned(),
                Term::Var(name) => name.to_string(),
                _ => continue,
            });
        }
        let spellings = body.patterns.values().filter_map(|pattern| match pattern {
            Pattern::Record(brackets, _) => Some(format!("{brackets:?}")),
            Pattern::Variant(spelling, ..) if spelling.is_list() => Some(format!("{spelling:?}")),
            _ => None,
        });
        all.extend(spellings);
    }
    all
}

const FORMS: &str = "a group of definitions, a local group, a nested arm, a nested let, a nested parameter, \
    a result type, Tuple, Positional, Labelled, List, Cons, <, >, >=, !=, &&, ||, ++, not, div, mod, \
    T-List, T-Cons, T-LetRec, S-List, P-Var, P-Const, P-Succ, P-Rcd, P-Variant, P-List, P-Cons";

/// Those of [`FORMS`] that are in the well-typed programs of a sample.
fn forms_in_sample(features: Features) -> Vec<&'static str> {
    let (mut runner, mut rules, mut found) = (
        TestRunner::deterministic(),
        BTreeSet::new(),
        BTreeSet::new(),
    );
    for _ in 0..400 {
        let program = programs(features).new_tree(&mut runner).unwrap().current();
        if is_accepted(&program) {
            assert_eq!(
                derivations::verify(&program, &mut rules),
                Vec::<String>::new()
            );
            found.extend(forms(&program));
        }
    }
    FORMS
        .split(", ")
        .filter(|form| found.contains(*form) || rules.contains(form))
        .collect()
}

#[test]
fn well_typed_generated_programs_have_every_everyday_form() {
    assert_eq!(forms_in_sample(EVERYTHING).join(", "), FORMS);
}

#[test]
fn the_programs_that_are_given_to_a_release_have_none() {
    assert_eq!(
        forms_in_sample(Features {
            everyday: false,
            ..EVERYTHING
        }),
        [""; 0]
    );
}

#[test]
fn no_pattern_or_group_makes_a_cell_polymorphic() {
    let mut stuck = 0;
    for program in misuses_of_cells() {
        let (db, file) = checked(&program);
        assert!(
            db.source(file)
                .items()
                .iter()
                .all(|&item| !db.body(item).has_syntax_error),
            "{program}"
        );
        assert!(!is_accepted(&program), "{program}");
        let unsound = results(&format!("#unsound Generalisation; {program}"))
            .pop()
            .unwrap();
        stuck += usize::from(unsound.status == Status::Stuck);
    }
    // So it is the restriction that stops them, and nothing else.
    assert!(stuck >= 50, "only {stuck} go wrong without it");
}

#[test]
fn many_generated_definitions_need_their_signatures() {
    let (mut runner, mut needing) = (TestRunner::deterministic(), 0);
    for _ in 0..100 {
        let [_, bare] = definitions_under_signatures()
            .new_tree(&mut runner)
            .unwrap()
            .current();
        let (_, term) = bare.split_once(" = ").unwrap();
        needing += usize::from(is_accepted(&bare) && !is_accepted(term));
    }
    assert!(needing > 15, "{needing} of 100");
}

proptest! {
    #![proptest_config(crate::seeded(400))]

    #[test]
    fn a_parameter_under_a_signature_needs_no_annotation([annotated, bare] in definitions_under_signatures()) {
        prop_assert!(is_accepted(&bare) || !is_accepted(&annotated));
        reduce_safely(&bare);
        prop_assert_eq!(derivations::verify(&bare, &mut BTreeSet::new()), Vec::<String>::new());
    }
}

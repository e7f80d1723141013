//! Has the kernel mark each derivation: as `explain --proof` writes it, and each subtyping also as it is shown.

mod cards;

use std::collections::BTreeSet;

use cards::{is_poisoned, unlike_its_card};
use lamlens_core::judgement::{self, Judgement};
use lamlens_hir::{self as hir, Rule, Switch, Switches};
use lamlens_ide::{Analysis, Notation, TextRange};
use lamlens_kernel::{Ancestors, Named, System, check, goals};
use lamlens_proof::{Claim, Proof, ProofStyle, prove_subtype, prove_typing};
use lamlens_types::check::Answer;

use crate::model::Ty;

fn subtyping(proof: &Proof) -> Option<Judgement> {
    let Claim::Subtype(it, _) = &proof.claim else {
        return None;
    };
    let claim = judgement::Claim::Subtyping(it.sub.clone(), it.sup.clone());
    Some(Judgement {
        context: Default::default(),
        claim,
    })
}

/// Whether a subtyping, as `explain` shows it, is an instance of its rule.
fn is_instance(
    system: &System,
    ancestors: Ancestors<'_>,
    proof: &Proof,
    conclusion: &Judgement,
) -> bool {
    use Rule::*;
    let (Some(rule), Claim::Subtype(it, _)) = (proof.rule, &proof.claim) else {
        return false;
    };
    let named = Named::Own(rule.name(), rule);
    let premises = Vec::from_iter(proof.premises.iter().filter_map(subtyping));
    let holds = || Ty::of(&it.sub).is_below(&Ty::of(&it.sup));
    match rule {
        // These don't mind the order of fields.
        SRefl => Ty::of(&it.sub) == Ty::of(&it.sup),
        SAssumption => check(system, ancestors, named, conclusion, &[]).is_ok() || holds(),
        // These show no context, and an equivalence in one direction.
        SAll | SSome | SAbs | SAmber | SApp => {
            goals(system, ancestors, named, conclusion).is_some()
        }
        _ => check(system, ancestors, named, conclusion, &premises).is_ok(),
    }
}

/// Gives the rules of the subtypings that claim to hold and are wrong, and of a failure that has no cause.
fn faults(
    system: &System,
    ancestors: Ancestors<'_>,
    proof: &Proof,
    seen: &mut BTreeSet<&'static str>,
) -> Vec<&'static str> {
    let has_cause = matches!(
        proof.claim,
        Claim::Problem(_) | Claim::Unparsed | Claim::Subtype(_, Some(_))
    ) || proof.premises.iter().any(|premise| !premise.holds);
    let own = subtyping(proof);
    let is_right = proof.holds != has_cause
        && (has_cause
            || is_poisoned(proof)
            || own
                .iter()
                .all(|it| is_instance(system, ancestors, proof, it)));
    seen.insert(proof.rule_name());
    let mut all = Vec::from_iter((!is_right).then_some(proof.rule_name()));
    let rule = proof.rule.map(|rule| Named::Own(rule.name(), rule));
    for premise in &proof.premises {
        let mut within = |ancestors: Ancestors<'_>| faults(system, ancestors, premise, seen);
        all.extend(match &own {
            Some(own) => ancestors.above(system, (own, rule), own, within),
            None => within(ancestors),
        });
    }
    all
}

/// Verifies every derivation of a program, in both forms, and gives what is wrong.
pub(crate) fn verify(program: &str, seen: &mut BTreeSet<&'static str>) -> Vec<String> {
    let (mut db, file) = crate::checked(program);
    let analysis = Analysis::of(&mut db, file);
    let (without, mut all) = (db.source(file).settings().without, Vec::new());
    for (position, &item) in db.source(file).items().iter().enumerate() {
        let (body, summary, facts) = (db.body(item), db.summary(item), db.inspect(item));
        let (system, _) = db.system(file, position, &[]);
        for is_declarative in [false, true] {
            let style = ProofStyle {
                without,
                is_declarative,
            };
            let (proof, should_hold) = match summary.answer.as_deref() {
                Some(Answer::Subtype(outcome)) => {
                    let judgement = outcome.as_ref().unwrap_or_else(|failure| failure.at(0));
                    let holds = Ty::of(&judgement.sub).is_below(&Ty::of(&judgement.sup));
                    let is_whole = without == Default::default()
                        && !judgement.sub.has_error()
                        && !judgement.sup.has_error();
                    (
                        Some(prove_subtype(judgement.clone(), style)),
                        if is_whole { holds } else { outcome.is_ok() },
                    )
                }
                _ => (
                    prove_typing(body, &facts, &summary.problems, None, style),
                    !summary.signature.has_error,
                ),
            };
            let Some(proof) = proof.filter(|_| !body.has_syntax_error) else {
                continue;
            };
            system.refuel(u64::MAX);
            let mut wrong = faults(&system, Ancestors::default(), &proof, seen);
            wrong.extend(unlike_its_card(&proof));
            wrong.extend((proof.holds != should_hold).then_some("the verdict"));
            // To save time, ASCII is tried with the declarative form, and only where that may differ.
            let is_new = !is_declarative || has_subsumption(&proof);
            if is_new
                && proof.holds
                && !is_poisoned(&proof)
                && facts.holes.is_empty()
                && system.added.is_empty()
            {
                let at = TextRange::empty(db.source(file).ranges()[position].start());
                let notation = if is_declarative {
                    Notation::Ascii
                } else {
                    Notation::Unicode
                };
                let refusal = analysis
                    .derivation_by_hand(file, at, is_declarative, notation)
                    .unwrap()
                    .err();
                wrong.extend(refusal.filter(|why| !is_excused(why, without)));
            }
            all.extend((!wrong.is_empty()).then(|| format!("{wrong:?} in {}", db.text(item))));
        }
    }
    all
}

/// Whether `explain --proof` may refuse an item that checks for this reason.
fn is_excused(why: &str, without: Switches) -> bool {
    why.starts_with("it would need a name") || why.starts_with("it uses a definition that has an error")
        || why.contains("the simpler T-LetPoly")
        || why.ends_with("has a `?` for a type")
        // Each inferred `μ` is minimised by itself, so a name's type is an instance only up to unfolding.
        || without.has(Switch::OccursCheck) && why.contains("can't follow")
}

fn has_subsumption(proof: &Proof) -> bool {
    subtyping(proof).is_some() || proof.premises.iter().any(has_subsumption)
}

#[test]
fn every_derivation_of_every_example_follows_the_rules() {
    let mut seen = BTreeSet::new();
    let faults: Vec<_> = crate::examples()
        .iter()
        .flat_map(|program| verify(program, &mut seen))
        .collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert!(seen.len() > 50, "the examples use only {seen:?}");
}

#[test]
fn a_subtyping_that_was_tampered_with_is_refused() {
    let (db, file) = crate::checked("(λr:{x:Nat}. r.x) {x=1, y=2};");
    let (item, (system, _)) = (db.source(file).items()[0], db.system(file, 0, &[]));
    let tamperings: [fn(&mut Proof); 3] = [
        |_| {},
        |proof| proof.premises.clear(),
        |proof| proof.rule = Some(Rule::SRcdDepth),
    ];
    system.refuel(u64::MAX);
    for (number, tamper) in tamperings.into_iter().enumerate() {
        let (body, facts) = (db.body(item), db.inspect(item));
        let mut proof = prove_typing(body, &facts, &[], None, ProofStyle::default()).unwrap();
        tamper(&mut proof.premises[1].premises[1]);
        let found = faults(&system, Ancestors::default(), &proof, &mut BTreeSet::new());
        assert_eq!(found.is_empty(), number == 0, "{number}");
    }
}

#[test]
fn a_spoilt_row_is_not_taken_apart_declaratively() {
    assert_eq!(
        verify("{a=1 | 2} as {a:Nat, b:Nat};", &mut BTreeSet::new()),
        Vec::<String>::new()
    );
}

#[test]
fn a_failed_recursion_has_the_types_that_were_solved_after_it() {
    assert_eq!(
        verify("(μf:Bool. λx. x) 1;", &mut BTreeSet::new()),
        Vec::<String>::new()
    );
}

#[test]
fn any_part_of_an_ascribed_injection_has_a_true_derivation() {
    let (db, file) = crate::checked("inl 1 as Nat + Bool as Nat + Bool;");
    let item = db.source(file).items()[0];
    let (body, facts) = (db.body(item), db.inspect(item));
    let rule = |(term, _)| {
        prove_typing(body, &facts, &[], Some(term), ProofStyle::default())
            .unwrap()
            .rule_name()
    };
    let rules: Vec<_> = body.terms.iter().map(rule).collect();
    assert_eq!(
        rules,
        ["T-Var", "T-Nat", "T-Ascribe", "T-Ascribe", "T-Ascribe"]
    );
    let inner = body.terms.iter().nth(2).map(|(term, _)| term);
    let proof = prove_typing(body, &facts, &[], inner, ProofStyle::default()).unwrap();
    assert_eq!(proof.premises[0].rule_name(), "T-Inl");
}

#[test]
fn bot_becomes_a_record_only_by_subsumption() {
    let mut seen = BTreeSet::new();
    assert_eq!(
        verify("{a=1 | error}; (1/a)·error; succ a ∘ error;", &mut seen),
        Vec::<String>::new()
    );
    assert!(seen.contains("S-Bot"));
}

#[test]
fn every_rule_and_switch_has_a_name_of_its_own() {
    let names: BTreeSet<_> = hir::Rule::ALL.iter().map(|rule| rule.name()).collect();
    assert_eq!(names.len(), hir::Rule::ALL.len());
    for &switch in Switch::RULES {
        assert_eq!(Switch::named(switch.name()), Some(switch));
    }
}

#[test]
fn a_fold_that_the_calculus_lacks_fails_in_the_tree_too() {
    let program = "#calculus fullrecon; fold [μX. Nat] 1; unfold [μX. Nat];";
    assert_eq!(verify(program, &mut BTreeSet::new()), Vec::<String>::new());
}

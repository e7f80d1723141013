//! Reads each derivation as a marker would: every node must be an instance of the rule that it
//! names.

mod cards;
mod claims;
mod patterns;
mod premises;
mod subtypes;
mod typing;

use std::collections::{BTreeMap, BTreeSet};

use cards::unlike_its_card;
use claims::{ensure, gamma, is_in_scope, is_poisoned, scheme, subtyping};
use lamlens_hir::{self as hir, Kind, Switch};
use lamlens_proof::{Claim, Proof, ProofStyle, prove_subtype, prove_typing};
use lamlens_types::check::Answer;
use patterns::pattern_step;
use premises::{File, Step};
use subtypes::{assumes_only_its_goals, subtyping_step};

use crate::model::{Ty, atom};

fn kinding_step(proof: &Proof) -> Option<()> {
    let kind = |proof: &Proof| match &proof.claim {
        Claim::Kinding { kind, .. } => kind.clone(),
        _ => None,
    };
    let (own, given): (_, Vec<Kind>) = (
        kind(proof)?,
        proof.premises.iter().map(kind).collect::<Option<_>>()?,
    );
    ensure(match (proof.rule_name(), &given[..]) {
        ("K-TVar", []) => true,
        ("K-App", [operator, argument]) => *operator == Kind::arrow(argument.clone(), own),
        ("K-Abs", [body]) => own.split()?.1 == *body,
        ("K-All" | "K-Some", [.., body]) => own.is_star() && body.is_star(),
        _ => own.is_star() && given.iter().all(Kind::is_star),
    })
}

impl File {
    fn empty() -> File {
        File {
            globals: BTreeMap::new(),
            payload: atom("Nat"),
            has_subtyping: true,
        }
    }

    fn step(&self, proof: &Proof) -> Option<()> {
        match &proof.claim {
            Claim::Subtype(judgement, _) => {
                subtyping_step(proof.rule_name(), judgement, &proof.premises)
            }
            Claim::Join { branches, joined } => {
                let bounds = branches
                    .iter()
                    .map(|branch| Some((Ty::of(branch), Ty::of(joined))));
                ensure(proof.premises.iter().map(subtyping).eq(bounds))
            }
            Claim::Typing { context, term, ty } => {
                let premises = proof.premises.iter().peekable();
                let mut step = Step {
                    file: self,
                    gamma: gamma(context),
                    ty: Ty::of(ty),
                    premises,
                };
                ensure(
                    step.conclusion(proof.rule_name(), term)? == Ty::of(ty)
                        && step.premises.next().is_none()
                        && is_in_scope(&Ty::of(ty), context),
                )
            }
            Claim::Pattern { .. } => {
                pattern_step(proof, |ty| !self.has_subtyping || *ty == atom("Bot"))
            }
            Claim::Kinding { .. } => kinding_step(proof),
            Claim::Problem(_) | Claim::Unparsed | Claim::Omitted => None,
        }
    }

    /// Gives the rules of the nodes that claim to hold and are wrong, and of a failure that has no
    /// cause.
    fn faults(&self, proof: &Proof, seen: &mut BTreeSet<&'static str>) -> Vec<&'static str> {
        let has_cause = matches!(
            proof.claim,
            Claim::Problem(_) | Claim::Unparsed | Claim::Subtype(_, Some(_))
        ) || proof.premises.iter().any(|premise| !premise.holds);
        let is_right = if proof.holds {
            !has_cause && (is_poisoned(proof) || self.step(proof).is_some())
        } else {
            has_cause
        };
        seen.insert(proof.rule_name());
        let below: Vec<_> = proof
            .premises
            .iter()
            .flat_map(|premise| self.faults(premise, seen))
            .collect();
        (!is_right)
            .then_some(proof.rule_name())
            .into_iter()
            .chain(below)
            .collect()
    }
}

/// Verifies every derivation of a program, in both forms, and gives what is wrong.
pub(crate) fn verify(program: &str, seen: &mut BTreeSet<&'static str>) -> Vec<String> {
    let (db, file) = crate::checked(program);
    let (without, mut faults) = (db.source(file).settings().without, Vec::new());
    let has_subtyping = !without.has(Switch::Sub);
    let mut above = File {
        has_subtyping,
        ..File::empty()
    };
    for &item in db.source(file).items() {
        let (body, summary, facts) = (db.body(item), db.summary(item), db.inspect(item));
        for style in [false, true].map(|is_declarative| ProofStyle {
            without,
            is_declarative,
        }) {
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
            let mut wrong = above.faults(&proof, seen);
            // Each inferred `μ` is minimised by itself, so a rule's types agree only up to unfolding.
            wrong.retain(|rule| !(without.has(Switch::OccursCheck) && rule.starts_with("T-")));
            wrong.extend((!assumes_only_its_goals(&proof, &[])).then_some("S-Assumption"));
            wrong.extend(unlike_its_card(&proof));
            wrong.extend((proof.holds != should_hold).then_some("the verdict"));
            faults.extend((!wrong.is_empty()).then(|| format!("{wrong:?} in {}", db.text(item))));
        }
        for name in summary.names() {
            let scheme = scheme(&summary.signature.scheme_of(name));
            above.globals.insert((item.0, name.clone()), scheme);
        }
        if matches!(body.item, hir::Item::Exception(_)) && !summary.signature.has_error {
            above.payload = Ty::of(&summary.signature.scheme.ty);
        }
    }
    faults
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
fn a_derivation_that_was_tampered_with_is_refused() {
    let (db, file) = crate::checked("(λr:{x:Nat}. r.x) {x=1, y=2};");
    let (item, above) = (db.source(file).items()[0], File::empty());
    let tamperings: [fn(&mut Proof); 4] = [
        |proof| proof.premises.reverse(),
        |proof| proof.premises[1] = proof.premises[1].premises.remove(0),
        |proof| proof.premises[1].premises[1].premises.clear(),
        |proof| proof.premises[0].rule = Some(hir::Rule::TLet),
    ];
    for tamper in tamperings {
        let mut proof = prove_typing(
            db.body(item),
            &db.inspect(item),
            &[],
            None,
            ProofStyle::default(),
        )
        .unwrap();
        tamper(&mut proof);
        assert!(!above.faults(&proof, &mut BTreeSet::new()).is_empty());
    }
}

#[test]
fn a_pattern_or_a_group_that_was_tampered_with_is_refused() {
    let text =
        "letrec f (p:{Nat, List Bool}) = case p of (n, [_]) ⇒ n | _ ⇒ 0 and g (b:Bool) = [b] in f;";
    let (db, file) = crate::checked(text);
    let (item, above) = (db.source(file).items()[0], File::empty());
    fn case(proof: &mut Proof) -> &mut Vec<Proof> {
        &mut proof.premises[0].premises[0].premises
    }
    let tamperings: [fn(&mut Proof); 6] = [
        |_| {},
        |proof| proof.premises.swap(0, 1),
        |proof| proof.premises[1].premises[0].premises.clear(),
        |proof| case(proof).swap(1, 3),
        |proof| case(proof)[1].premises.reverse(),
        |proof| case(proof)[1].premises[1].rule = Some(hir::Rule::PCons),
    ];
    for (number, tamper) in tamperings.into_iter().enumerate() {
        let (body, facts) = (db.body(item), db.inspect(item));
        let mut proof = prove_typing(body, &facts, &[], None, ProofStyle::default()).unwrap();
        tamper(&mut proof);
        assert_eq!(
            above.faults(&proof, &mut BTreeSet::new()).is_empty(),
            number == 0,
            "{number}"
        );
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

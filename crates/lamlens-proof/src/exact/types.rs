//! Subtyping and kinding. Neither leaves anything to infer, so the kernel's rules are tried in turn.

use lamlens_core::judgement::{Claim, Judgement};
use lamlens_hir::Rule::{self, *};
use lamlens_kernel::{Ancestors, goals};
use lamlens_syntax::with_stack;
use lamlens_types::solver::subtype;
use lamlens_types::ty::Type;

use super::{Found, Node, Obstacle, Prover, named};
use crate::{MAX_DEPTH, ProofStyle, prove_subtype};

/// What a node costs besides the kernel's own work, so that fuel bounds the size of a tree.
const FUEL_PER_NODE: u64 = 200;

/// In the order that they are tried.
#[rustfmt::skip]
const SUBTYPING: &[Rule] = &[
    SRefl, STop, SBot, SAssumption, SList, SArrow, SUnsoundArrow, SRcd, SVariant, SRef, SUnsoundRef,
    SSource, SSink, SRefSource, SRefSink, SAll, SSome, SAbs, STVar, SAmber, SUnfoldL, SUnfoldR, SApp,
];
const KINDING: &[Rule] = &[
    KTVar, KBase, KList, KArrow, KRcd, KVariant, KRef, KAll, KSome, KRec, KAbs, KApp,
];

/// A rule, and the premises that it needs.
type Step = (Rule, Vec<Judgement>);

impl Prover<'_> {
    pub(super) fn about_types(
        &self,
        mut goal: Judgement,
        ancestors: Ancestors<'_>,
        depth: usize,
    ) -> Found {
        let system = self.system;
        if depth > 2 * MAX_DEPTH || !system.spend(FUEL_PER_NODE) {
            return Err(Obstacle::Size);
        }
        if let Claim::Kinding(ty, kind @ None) = &mut goal.claim {
            *kind = Some(ty.own_kind());
        }
        let (declarative, rules) = match &goal.claim {
            Claim::Subtyping(sub, sup) => (self.declarative_step(&goal, sub, sup), SUBTYPING),
            _ => (None, KINDING),
        };
        let fitting = (rules.iter())
            .filter_map(|&rule| Some((rule, goals(system, ancestors, named(rule), &goal)?)));
        for (rule, premises) in declarative.into_iter().chain(fitting) {
            let premises = premises.into_iter().map(|premise| {
                ancestors.above(system, (&goal, Some(named(rule))), &premise, |ancestors| {
                    with_stack(|| self.about_types(premise.clone(), ancestors, depth + 1))
                })
            });
            match premises.collect() {
                Ok(premises) => {
                    let judgement = goal.clone();
                    return Ok(Node {
                        judgement,
                        rule,
                        premises,
                    });
                }
                Err(Obstacle::NoRule) => {}
                Err(other) => return Err(other),
            }
        }
        Err(Obstacle::NoRule)
    }

    /// The last step of the declarative tree, if that was asked for and has a rule of its own here.
    fn declarative_step(&self, goal: &Judgement, sub: &Type, sup: &Type) -> Option<Step> {
        let system = self.system;
        if !self.is_declarative || system.are_same(sub, sup) {
            return None;
        }
        let style = ProofStyle {
            without: system.settings.without,
            is_declarative: true,
        };
        let proof = prove_subtype(subtype::Judgement::new(sub, sup), style);
        system.spend(FUEL_PER_NODE * proof.size() as u64 / 10);
        let rule = proof.rule.filter(|_| proof.holds)?;
        let premises = match (rule, proof.premises.first().map(|it| &it.claim)) {
            (STrans, Some(crate::Claim::Subtype(lower, _))) => {
                // The kernel sees no difference where there is only a reduction.
                if [sub, sup]
                    .iter()
                    .any(|end| system.are_same(end, &lower.sup))
                {
                    return None;
                }
                let link = |(sub, sup): (&Type, &Type)| Judgement {
                    context: goal.context.clone(),
                    claim: Claim::Subtyping(sub.clone(), sup.clone()),
                };
                [(sub, &lower.sup), (&lower.sup, sup)].map(link).into()
            }
            _ if SUBTYPING.contains(&rule) => return None,
            _ => goals(system, Ancestors::default(), named(rule), goal)?,
        };
        Some((rule, premises))
    }
}

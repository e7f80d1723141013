//! A subtyping derivation as a proof tree: as the algorithm found it, or recast in the declarative
//! rules.

use lamlens_hir::{Cell, Rule, Site};
use lamlens_types::solver::derivation::{Derivation, Deriving, derive};
use lamlens_types::solver::rows::claim;
use lamlens_types::solver::subtype::{Judgement, Reason::*};
use lamlens_types::ty::{Field, Origin, Type, TypeKind};
use lamlens_types::work::MAX_BORROWED;

use crate::{Claim, MAX_DEPTH, MAX_NODES, Proof, ProofStyle};

pub fn prove_subtype(judgement: Judgement, style: ProofStyle) -> Proof {
    prove_within(judgement, style, false, None, MAX_NODES, &mut {
        MAX_BORROWED
    })
}

pub(crate) fn prove_within(
    judgement: Judgement,
    style: ProofStyle,
    needs_equality: bool,
    site: Option<Site>,
    size: usize,
    work: &mut u64,
) -> Proof {
    let ProofStyle {
        without,
        is_declarative,
    } = style;
    // The declarative form takes up to three levels for one.
    let how = Deriving {
        without,
        needs_equality,
        minds_order: is_declarative,
        depth: MAX_DEPTH / 3,
        size,
    };
    convert(derive(judgement, how, work), is_declarative, site)
}

fn convert(derivation: Derivation, is_declarative: bool, site: Option<Site>) -> Proof {
    let Derivation {
        judgement,
        rule,
        premises,
        holds,
        is_cut,
    } = derivation;
    let mut premises: Vec<Proof> = premises
        .into_iter()
        .map(|(_, premise)| convert(premise, is_declarative, site))
        .collect();
    if is_cut {
        premises.push(Proof::omitted(holds, site));
    }
    let rule = match rule {
        Ok(rule) => rule,
        Err(reason) => {
            let rule = match (&reason, is_declarative) {
                (MissingFields(_) | ExtraFields(_) | DifferentTails, true) => Some(Rule::SRcdWidth),
                (MissingFields(_) | ExtraFields(_) | DifferentTails, false) => Some(Rule::SRcd),
                (ExtraCase(_) | OpenVariant(_), true) => Some(Rule::SVariantWidth),
                (ExtraCase(_) | OpenVariant(_), false) => Some(Rule::SVariant),
                (Unrelated | Infinite { .. } | Escapes { .. } | DifferentKinds, _) => None,
            };
            let claim = Claim::Subtype(judgement, Some(reason));
            return Proof::new(rule, claim, site, Vec::new());
        }
    };
    let mut chain = Chain {
        reached: judgement.sub.clone(),
        links: Vec::new(),
        site,
    };
    match rule {
        // A row that an error has poisoned may seem to lack the fields that it is taken to have.
        Rule::SRcd
            if is_declarative && !judgement.sub.has_error() && !judgement.sup.has_error() =>
        {
            chain.record(&judgement, premises)
        }
        Rule::STVar if is_declarative => chain.variable(premises),
        Rule::SVariant if is_declarative => chain.variant(&judgement, premises),
        Rule::SRefSource | Rule::SRefSink if is_declarative => {
            chain.cell(&judgement, rule, premises)
        }
        _ => return Proof::new(rule, Claim::Subtype(judgement, None), site, premises),
    }
    chain.transitive(judgement)
}

/// Steps from a subtype up towards a supertype, to be put together by S-Trans.
struct Chain {
    reached: Type,
    links: Vec<Proof>,
    site: Option<Site>,
}

impl Chain {
    /// A step that changes nothing is left out.
    fn step(&mut self, rule: Rule, next: Type, premises: Vec<Proof>) {
        if !self.reached.has_layout_of(&next) {
            let judgement = Judgement {
                sub: std::mem::replace(&mut self.reached, next.clone()),
                sup: next,
            };
            self.links.push(Proof::new(
                rule,
                Claim::Subtype(judgement, None),
                self.site,
                premises,
            ));
        }
    }

    /// Brings the wanted fields to the front, drops the others, and then widens each.
    fn record(&mut self, Judgement { sub, sup }: &Judgement, premises: Vec<Proof>) {
        let (have, want) = (fields(sub), fields(sup));
        let claims = claim(&want, &have);
        let kept: Vec<Field> = claims
            .pairs
            .iter()
            .filter_map(|&(_, present)| present.cloned())
            .collect();
        let permuted = kept.iter().chain(claims.unclaimed).cloned().collect();
        self.step(
            Rule::SRcdPerm,
            Type::record(permuted, sub.record_tail().cloned(), Origin::Unknown),
            Vec::new(),
        );
        self.step(
            Rule::SRcdWidth,
            Type::record(kept, sup.record_tail().cloned(), Origin::Unknown),
            Vec::new(),
        );
        self.step(Rule::SRcdDepth, sup.clone(), premises);
    }

    /// Widens each case, adds the further ones, and then puts them in order.
    fn variant(&mut self, Judgement { sub, sup }: &Judgement, premises: Vec<Proof>) {
        let (cases, allowed) = (fields(sub), fields(sup));
        let claims = claim(&cases, &allowed);
        let widened: Vec<Field> = claims
            .pairs
            .iter()
            .filter_map(|&(_, allowed)| allowed.cloned())
            .collect();
        let all = widened.iter().chain(claims.unclaimed).cloned().collect();
        self.step(
            Rule::SVariantDepth,
            Type::new(
                TypeKind::Variant(widened, sub.variant_tail().cloned()),
                Origin::Unknown,
            ),
            premises,
        );
        self.step(
            Rule::SVariantWidth,
            Type::new(
                TypeKind::Variant(all, sup.variant_tail().cloned()),
                Origin::Unknown,
            ),
            Vec::new(),
        );
        self.step(Rule::SVariantPerm, sup.clone(), Vec::new());
    }

    /// Goes to the variable's bound, and on from there.
    fn variable(&mut self, premises: Vec<Proof>) {
        for premise in premises {
            if let Claim::Subtype(Judgement { sub: bound, .. }, _) = &premise.claim {
                self.step(Rule::STVar, bound.clone(), Vec::new());
            }
            if !premise.is_by(Rule::SRefl) {
                self.links.push(premise);
            }
        }
    }

    /// Gives up a right, and then changes the content.
    fn cell(&mut self, Judgement { sub, sup }: &Judgement, rule: Rule, premises: Vec<Proof>) {
        let (cell, then) = if rule == Rule::SRefSource {
            (Cell::Source, Rule::SSource)
        } else {
            (Cell::Sink, Rule::SSink)
        };
        if let TypeKind::Cell(_, content) = sub.expanded().kind() {
            self.step(
                rule,
                Type::new(TypeKind::Cell(cell, content.clone()), Origin::Unknown),
                Vec::new(),
            );
        }
        self.step(then, sup.clone(), premises);
    }

    fn transitive(self, Judgement { sub, sup }: Judgement) -> Proof {
        let site = self.site;
        let whole = self.links.into_iter().reduce(|lower, upper| {
            let Claim::Subtype(Judgement { sup, .. }, _) = &upper.claim else {
                return lower;
            };
            Proof::new(
                Rule::STrans,
                Claim::Subtype(
                    Judgement {
                        sub: sub.clone(),
                        sup: sup.clone(),
                    },
                    None,
                ),
                site,
                vec![lower, upper],
            )
        });
        // The conclusion keeps the abbreviations that it was asked with.
        let claim = Claim::Subtype(Judgement { sub, sup }, None);
        match whole {
            Some(whole) => Proof { claim, ..whole },
            None => Proof::new(Rule::SRefl, claim, site, Vec::new()),
        }
    }
}

fn fields(ty: &Type) -> Vec<Field> {
    ty.fields().cloned().collect()
}

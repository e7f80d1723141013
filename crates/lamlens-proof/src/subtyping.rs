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
    let derivation = derive(judgement, deriving(style, MAX_NODES), &mut { MAX_BORROWED });
    convert(derivation, style, None)
}

/// How to derive a tree of about `size` nodes.
pub(crate) fn deriving(style: ProofStyle, size: usize) -> Deriving {
    Deriving {
        without: style.without,
        needs_equality: false,
        minds_order: style.is_declarative,
        // The declarative form takes up to three levels for one.
        depth: MAX_DEPTH / 3,
        size,
    }
}

pub(crate) fn convert(derivation: Derivation, style: ProofStyle, site: Option<Site>) -> Proof {
    let (judgement, is_declarative) = (derivation.judgement, style.is_declarative);
    let premises = derivation.premises.into_iter();
    let mut premises = Vec::from_iter(premises.map(|(_, premise)| convert(premise, style, site)));
    if derivation.is_cut {
        premises.push(Proof::omitted(derivation.holds, site));
    }
    let rule = match derivation.rule {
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
        _ => return Proof::subtyping(rule, judgement, site, premises),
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
            let link = Judgement::new(&self.reached, &next);
            self.links
                .push(Proof::subtyping(rule, link, self.site, premises));
            self.reached = next;
        }
    }

    /// Brings the wanted fields to the front, drops the others, and then widens each.
    fn record(&mut self, Judgement { sub, sup }: &Judgement, premises: Vec<Proof>) {
        let (have, want) = (fields(sub), fields(sup));
        let claims = claim(&want, &have);
        let kept = Vec::from_iter(claims.matched().map(|(_, present)| present.clone()));
        let like =
            |ty: &Type, fields| Type::record(fields, ty.record_tail().cloned(), Origin::Unknown);
        let permuted = [kept.clone(), claims.extra()].concat();
        self.step(Rule::SRcdPerm, like(sub, permuted), Vec::new());
        self.step(Rule::SRcdWidth, like(sup, kept), Vec::new());
        self.step(Rule::SRcdDepth, sup.clone(), premises);
    }

    /// Widens each case, adds the further ones, and then puts them in order.
    fn variant(&mut self, Judgement { sub, sup }: &Judgement, premises: Vec<Proof>) {
        let (cases, allowed) = (fields(sub), fields(sup));
        let claims = claim(&cases, &allowed);
        let widened = Vec::from_iter(claims.matched().map(|(_, allowed)| allowed.clone()));
        let like = |ty: &Type, cases| {
            Type::new(
                TypeKind::Variant(cases, ty.variant_tail().cloned()),
                Origin::Unknown,
            )
        };
        let all = [widened.clone(), claims.extra()].concat();
        self.step(Rule::SVariantDepth, like(sub, widened), premises);
        self.step(Rule::SVariantWidth, like(sup, all), Vec::new());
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
            let weaker = Type::new(TypeKind::Cell(cell, content.clone()), Origin::Unknown);
            self.step(rule, weaker, Vec::new());
        }
        self.step(then, sup.clone(), premises);
    }

    fn transitive(self, Judgement { sub, sup }: Judgement) -> Proof {
        let site = self.site;
        let whole = self.links.into_iter().reduce(|lower, upper| {
            let Claim::Subtype(Judgement { sup, .. }, _) = &upper.claim else {
                return lower;
            };
            let judgement = Judgement::new(&sub, sup);
            Proof::subtyping(Rule::STrans, judgement, site, vec![lower, upper])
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

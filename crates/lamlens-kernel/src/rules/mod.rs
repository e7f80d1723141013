//! The rules, by the form of their conclusions.

mod binders;
mod data;
mod kinding;
mod patterns;
mod reduction;
mod subtyping;
mod typing;
mod variables;

use lamlens_core::judgement::{Claim, Judgement};
use lamlens_hir::Rule;

use crate::ancestors::Ancestors;
use crate::premises::Instance;
use crate::system::{Named, System};
use crate::why::{Checked, Why};

/// Whether a judgement follows from these premises by a rule.
pub fn check(
    system: &System,
    ancestors: Ancestors<'_>,
    rule: Named<'_>,
    conclusion: &Judgement,
    premises: &[Judgement],
) -> Checked {
    let mut instance = Instance::new(system, ancestors, &conclusion.context, premises);
    with_either_values(system, conclusion, || {
        instance.judge(&|it| it.conclude(rule, conclusion))
    })
}

/// Whether it would, with at most this many further premises.
pub fn is_instance_but_for(
    lacking: usize,
    system: &System,
    ancestors: Ancestors<'_>,
    rule: Named<'_>,
    conclusion: &Judgement,
    premises: &[Judgement],
) -> bool {
    let mut instance = Instance::new(system, ancestors, &conclusion.context, premises);
    let apply = || instance.apply(&|it| it.conclude(rule, conclusion), lacking);
    with_either_values(system, conclusion, apply).is_ok()
}

/// The premises that a rule needs for this conclusion, with `?` for what it leaves open. `None` if the
/// conclusion doesn't fit it.
pub fn goals(
    system: &System,
    ancestors: Ancestors<'_>,
    rule: Named<'_>,
    conclusion: &Judgement,
) -> Option<Vec<Judgement>> {
    goals_besides(&[], system, ancestors, rule, conclusion)
}

/// Those that it needs besides these. `None` also if it has no use for one of these.
pub fn goals_besides(
    premises: &[Judgement],
    system: &System,
    ancestors: Ancestors<'_>,
    rule: Named<'_>,
    conclusion: &Judgement,
) -> Option<Vec<Judgement>> {
    let mut instance = Instance::new(system, ancestors, &conclusion.context, premises);
    let apply = || instance.apply(&|it| it.conclude(rule, conclusion), usize::MAX);
    with_either_values(system, conclusion, apply).ok()?;
    Some(
        instance
            .supposed
            .into_iter()
            .map(|it| it.judgement)
            .collect(),
    )
}

/// A step may be one of the reducer, or one of the book.
fn with_either_values(
    system: &System,
    conclusion: &Judgement,
    mut judge: impl FnMut() -> Checked,
) -> Checked {
    judge().or_else(|why| match conclusion.claim {
        Claim::Step(..) => system.with_other_values(judge).or(Err(why)),
        _ => Err(why),
    })
}

impl Instance<'_> {
    fn conclude(&mut self, rule: Named<'_>, conclusion: &Judgement) -> Checked {
        let (spelling, rule) = match rule {
            Named::Added(rule) => return self.added_rule(rule, conclusion),
            Named::Own(spelling, rule) => (spelling, rule),
        };
        let subject = match &conclusion.claim {
            Claim::Typing(term, _) => Some(self.system.as_defined(term)),
            Claim::Step(from, _) => Some(self.system.unfolded(&from.term)),
            Claim::Subtyping(..) | Claim::Kinding(..) => None,
        };
        if let Some(term) = subject.filter(|term| !self.system.fits_spelling(spelling, term)) {
            let says = "is the book's name for one case of {}, and {} is not that case";
            return Err(Why::new(says, [rule.name().into(), self.shown(term)]));
        }
        let about = |sort: &'static str, other: &'static str| {
            Err(Why::new(
                "is a rule about {}, and this judgement is about {}",
                [sort.into(), other.into()],
            ))
        };
        let own = match conclusion.claim {
            Claim::Typing(..) => "typing",
            Claim::Subtyping(..) => "subtyping",
            Claim::Kinding(..) => "kinds",
            Claim::Step(..) => "a step",
        };
        match (
            rule.name().split('-').next().unwrap_or_default(),
            &conclusion.claim,
        ) {
            _ if rule == Rule::THole => Err(Why::new(
                "proves nothing; an open goal is written `by ?`",
                [],
            )),
            ("Join", _) => Err(Why::new(
                "is the checker's way; by hand, T-Sub gives the branches one type",
                [],
            )),
            ("P", _) => Err(Why::new(
                "is not written: what a pattern binds is a side condition of its term's rule",
                [],
            )),
            _ if !self.system.has(rule) => Err(Why::new("is no rule of this file's calculus", [])),
            ("T", Claim::Typing(term, ty)) => self.typing_rule(spelling, rule, term, ty),
            ("S", Claim::Subtyping(sub, sup)) => self.subtyping_rule(rule, sub, sup),
            ("K", Claim::Kinding(ty, kind)) => self.kinding_rule(rule, ty, kind.as_ref()),
            ("E" | "Eta", Claim::Step(from, to)) => self.reduction_rule(rule, from, to),
            ("T", _) => about("typing", own),
            ("S", _) => about("subtyping", own),
            ("K", _) => about("kinds", own),
            ("E" | "Eta", _) => about("a step", own),
            _ => Err(Why::new(
                "is a rule of weak reduction, which only `#reduce` uses",
                [],
            )),
        }
    }
}

//! One item, while it is judged.

use lamlens_core::elaborate::elaborate_by_hand;
use lamlens_core::expr::{Expr, ExprKind};
use lamlens_core::judgement::State;
use lamlens_hir::{Body, ByHand, Site, Strategy, Term, TermId, WrittenState, cell_named};
use lamlens_kernel::{Piece, System, Why, has_hole};
use lamlens_types::check::{Facts, MAX_PROBLEMS, Summary};
use lamlens_types::problem::Code;
use lamlens_types::ty::Origin;

use crate::definitions::{Lack, Unavailable};
use crate::verdict::{Finding, Outcome, Verdict};

/// What one item may use, besides a share for its size: about a fifth of a second.
const FUEL: u64 = 5_000_000;
const FUEL_PER_PART: u64 = 200;

/// False if the checker has refused the item as a whole.
pub fn is_judged(summary: &Summary) -> bool {
    let mut problems = summary.problems.iter();
    !problems.any(|it| it.site == Site::Start || it.kind.code() == Code::Limit)
}

pub(crate) struct Worked<'a> {
    pub(crate) body: &'a Body,
    pub(crate) by_hand: &'a ByHand,
    pub(crate) system: &'a System,
    summary: &'a Summary,
    pub(crate) verdict: Verdict,
}

impl<'a> Worked<'a> {
    /// `None` if the checker has refused the item as a whole.
    pub(crate) fn new(
        body: &'a Body,
        summary: &'a Summary,
        facts: &Facts,
        system: &'a System,
    ) -> Option<Self> {
        let by_hand = body.item.by_hand()?;
        if !is_judged(summary) {
            return None;
        }
        system.refuel(FUEL + FUEL_PER_PART * (body.terms.len() + body.types.len()) as u64);
        let written = elaborate_by_hand(body, facts, by_hand);
        let verdict = Verdict {
            written,
            ..Verdict::default()
        };
        Some(Worked {
            body,
            by_hand,
            system,
            summary,
            verdict,
        })
    }

    /// After a limit, what is left still gets a little.
    pub(crate) fn refuel_after_limit(&self) {
        let limits = self
            .verdict
            .findings
            .iter()
            .filter(|it| it.code == Code::Limit)
            .count() as u64;
        self.system.refuel(FUEL / 20 / limits.max(1));
    }

    pub(crate) fn add(&mut self, finding: Finding) {
        let outcome = match finding.code {
            Code::Hole => Outcome::Open,
            Code::Limit => Outcome::Limit,
            _ => Outcome::Wrong,
        };
        // However many warnings there are, the first error is kept.
        if self.verdict.findings.len() < MAX_PROBLEMS || outcome > self.verdict.outcome {
            self.verdict.findings.push(finding);
        }
        self.verdict.outcome = self.verdict.outcome.max(outcome);
    }

    pub(crate) fn finish(self) -> Verdict {
        self.verdict
    }

    pub(crate) fn note_holes(&mut self) {
        let terms = self
            .body
            .terms
            .iter()
            .filter(|(_, it)| matches!(it, Term::Hole(_)));
        let terms = terms.map(|(id, _)| (Site::Term(id), "this term is still to be written"));
        let types = self
            .body
            .type_holes
            .iter()
            .map(|&id| (Site::Type(id), "this type is still to be written"));
        for (site, says) in terms.chain(types) {
            self.add(Finding::saying(Code::Hole, site, says));
        }
    }

    /// Whether the checker has found fault with a name or a form in a term.
    pub(crate) fn has_error_in(&self, term: TermId) -> bool {
        self.summary
            .problems
            .iter()
            .any(|problem| match problem.site {
                Site::Term(part) | Site::Head(part) => {
                    problem.is_error() && self.body.contains(term, part)
                }
                _ => false,
            })
    }

    /// The first of these parts that is written in the item.
    pub(crate) fn site_of(&self, parts: &[Piece]) -> Option<Site> {
        parts.iter().find_map(|part| match part {
            Piece::Term(_, term) => self.site_of_term(term),
            Piece::Type(ty) if let Origin::Here(site @ Site::Type(_)) = ty.origin() => Some(site),
            _ => None,
        })
    }

    pub(crate) fn site_of_term(&self, term: &Expr) -> Option<Site> {
        let (id, _) = self
            .verdict
            .written
            .terms
            .iter()
            .find(|(_, it)| it.is(term))?;
        Some(Site::Term(id))
    }

    /// Reports what keeps any step from being taken, and says whether there is nothing.
    pub(crate) fn can_take_steps(&mut self, unavailable: &Unavailable) -> bool {
        if self.system.settings.strategy == Strategy::Need {
            let says =
                "steps by need can't be written by hand, since its terms share their arguments";
            self.add(
                Finding::saying(Code::Unsupported, Site::Start, says)
                    .with_note("`#strategy name` has the same results"),
            );
            return false;
        }
        let lacking = self
            .verdict
            .written
            .terms
            .iter()
            .find_map(|(id, term)| match term.kind() {
                ExprKind::Global(item, name) => {
                    Some((Site::Term(id), Piece::from(name), *unavailable.get(item)?))
                }
                _ => None,
            });
        let Some((site, name, lack)) = lacking else {
            return true;
        };
        self.add(match lack {
            Lack::Effects => Finding::new(
                Code::Unsupported,
                site,
                Why::new(
                    "{} has effects, so it has no value in steps by hand",
                    [name],
                ),
            )
            .with_note(
                "these steps have a store of their own: write the cell in it, as in `!l1 | l1 ↦ 0`",
            ),
            Lack::Limit => Finding::new(
                Code::Limit,
                site,
                Why::new("finding the value of {} passes the limit on work", [name]),
            ),
            Lack::Error => Finding::new(
                Code::Hole,
                site,
                Why::new(
                    "{} has no value yet, so these steps are not checked",
                    [name],
                ),
            ),
        });
        false
    }

    /// What is wrong with a store by itself, or with the cells of its term.
    pub(crate) fn fault_of_store(
        &self,
        written: &WrittenState,
        state: &State,
    ) -> Option<(Site, Box<Why>)> {
        for (index, &(cell, _)) in written.store.iter().enumerate() {
            let name = self.body.name(cell);
            let is_repeated = self.system.spend(index as u64)
                && written.store[..index]
                    .iter()
                    .any(|it| self.body.name(it.0) == name);
            let says = match cell_named(name) {
                None => "{} is no name for a cell; they are `l1`, `l2` and so on",
                Some(_) if is_repeated => "{} is in this store twice",
                Some(_) => continue,
            };
            return Some((Site::Ident(cell), Why::new(says, [name.into()])));
        }
        let system = self.system;
        let is_value =
            |term| system.is_value(term) || system.with_other_values(|| system.is_value(term));
        for (&(cell, _), (_, content)) in written.store.iter().zip(&state.store) {
            if !has_hole(content) && !is_value(content) && system.fuel() > 0 {
                let why = Why::new(
                    "a cell holds a value, and what {} has here is none",
                    [self.body.name(cell).into()],
                );
                return Some((Site::Ident(cell), why));
            }
        }
        let mut dangling = None;
        for term in state.terms() {
            term.walk(|part| {
                if matches!(*part.kind(), ExprKind::Location(cell) if state.store.iter().all(|it| it.0 != cell)) {
                    dangling = Some(part.clone());
                }
            });
        }
        let name = Piece::Term(Default::default(), dangling?);
        let why = Why::new(
            "{} is not in the store, which is written after the term, as in `!l1 | l1 ↦ 0`",
            [name],
        );
        Some((Site::Ident(written.place), why))
    }
}

//! The judgements in a hover: why a term fits where it is used, and the answers of directives.

use lamlens_hir::{IdentId, Rule, Site, Term, TermId};
use lamlens_print::typing::typing;
use lamlens_types::check::Answer;
use lamlens_types::solver::derivation::{Derivation, Deriving, are_equivalent, derive};
use lamlens_types::solver::subtype::Judgement;
use lamlens_types::work::MAX_BORROWED;

use super::{Block, Hovering};
use crate::common::phrases::missing_rules_note;
use crate::common::subtyping::{explain_derivation, explain_failure};

const DERIVATION_DEPTH: usize = 8;
const MAX_ARGUMENTS_AROUND: usize = 8;

impl Hovering<'_> {
    fn derive(&self, judgement: Judgement) -> Option<Derivation> {
        let without = self.view.source().settings().without;
        let how = Deriving {
            without,
            needs_equality: false,
            minds_order: false,
            depth: DERIVATION_DEPTH,
            size: usize::MAX,
        };
        Some(derive(judgement, how, &mut { MAX_BORROWED })).filter(|derivation| derivation.holds)
    }

    /// Why the term at a site fits where it is used, or else why the nearest argument around it does.
    pub(super) fn subsumption_around(&mut self, site: Site) -> Option<()> {
        let (own, is_term) = match site {
            Site::Term(term) | Site::Head(term) => (term, true),
            _ => {
                let around = self.view.map().term_around(self.view.map().range(site))?;
                // On the label of `p.x`, the term is the projection.
                (around, matches!(self.body.terms[around], Term::Project(..)))
            }
        };
        let is_argument = |&(outer, _, part): &(TermId, &[IdentId], TermId)| matches!(self.body.terms[outer], Term::Apply(_, argument) if argument == part);
        let arguments: Vec<TermId> = self
            .body
            .path_to(own)
            .into_iter()
            .filter(is_argument)
            .map(|(.., part)| part)
            .collect();
        if is_term && self.subsumption(own, "Used here").is_some() {
            return Some(());
        }
        let mut around = arguments.into_iter().rev().take(MAX_ARGUMENTS_AROUND);
        around.find_map(|argument| self.subsumption(argument, "The argument around this is used"))
    }

    fn subsumption(&mut self, id: TermId, subject: &str) -> Option<()> {
        let (ty, used_at) = (self.facts.terms.get(id)?, self.facts.used_at.get(id)?);
        if ty.has_error() || used_at.has_error() || matches!(self.body.terms[id], Term::Hole(_)) {
            return None;
        }
        let derivation = self.derive(Judgement {
            sub: ty.clone(),
            sup: used_at.clone(),
        });
        let derivation =
            derivation.filter(|derivation| !matches!(derivation.rule, Ok(Rule::SRefl)))?;
        let how = if are_equivalent(ty, used_at) {
            "at an equal type"
        } else {
            "at a supertype, by T-Sub"
        };
        self.remark(&format!("{subject} {how}:"));
        self.blocks.push(Block::Table(explain_derivation(
            &derivation,
            &mut self.types,
        )));
        Some(())
    }

    pub(super) fn directive(&mut self) -> Option<()> {
        let summary = self.view.summary();
        match summary.answer.as_deref()? {
            Answer::Typing { environment, ty } => {
                let term = self.view.db.elaborated(self.view.item());
                self.blocks.push(Block::Code(
                    typing(environment, term, ty, &mut self.types).answer,
                ));
                self.remark(
                    "The inferred environment type, which has what the term \
                    requires of its free names:",
                );
                self.show(environment);
            }
            Answer::Subtype(_) if summary.signature.has_error => {
                return None;
            }
            Answer::Subtype(Ok(judgement)) => {
                let derivation = self
                    .derive(judgement.clone())
                    .filter(|_| !judgement.sub.has_error() && !judgement.sup.has_error())?;
                self.blocks.push(Block::Code("true".to_owned()));
                self.blocks.push(Block::Table(explain_derivation(
                    &derivation,
                    &mut self.types,
                )));
            }
            Answer::Subtype(Err(failure)) => {
                self.blocks.push(Block::Code("false".to_owned()));
                self.blocks
                    .push(Block::Table(explain_failure(failure, &mut self.types)));
                if let Some(block) =
                    missing_rules_note(failure.missing_rules, self.view.source().settings())
                        .map(Block::Remark)
                {
                    self.blocks.push(block);
                }
            }
        }
        Some(())
    }
}

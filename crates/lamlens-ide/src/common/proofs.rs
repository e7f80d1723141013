//! The derivation that there is to show of an item.

use lamlens_hir::{Item, TermId};
use lamlens_proof::{Proof, ProofStyle, prove_kinding, prove_subtype, prove_typing};
use lamlens_types::check::{Answer, Facts};

use crate::common::view::ItemView;

/// The error says why there is none.
pub(crate) fn proof_of(
    view: ItemView<'_>,
    facts: &Facts,
    subterm: Option<TermId>,
    is_declarative: bool,
) -> Result<Proof, &'static str> {
    let (body, summary, settings) = (view.body(), view.summary(), view.source().settings());
    let style = ProofStyle {
        without: settings.without,
        is_declarative,
    };
    match summary.answer.as_deref() {
        _ if summary.has_type_hole => Err("this item has a `?` for a type"),
        Some(Answer::Subtype(_)) if summary.signature.has_error => Err("this item has an error"),
        Some(Answer::Subtype(outcome)) => {
            let judgement = outcome.as_ref().unwrap_or_else(|failure| failure.at(0));
            Ok(prove_subtype(judgement.clone(), style))
        }
        _ => prove_typing(body, facts, &summary.problems, subterm, style)
            .or_else(|| prove_kinding(body, facts, &summary.problems))
            .ok_or(match body.item {
                Item::Term(_) | Item::Definition { .. } if settings.is_untyped => {
                    "this file is #untyped, so its terms have no derivations"
                }
                _ => "this item has no typing to derive",
            }),
    }
}

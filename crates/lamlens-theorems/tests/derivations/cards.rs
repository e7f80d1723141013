//! A node's premises are those that its rule's card shows.

use lamlens_proof::{Claim, Proof};

/// A type that an error has left unknown obeys no rule.
pub(super) fn is_poisoned(proof: &Proof) -> bool {
    proof.premises.iter().any(is_poisoned)
        || match &proof.claim {
            Claim::Typing { ty, .. } | Claim::Pattern { ty, .. } => ty.has_error(),
            Claim::Subtype(it, _) => it.sub.has_error() || it.sup.has_error(),
            _ => false,
        }
}

/// Each premise on a card has the first of these that is in it.
const SIGNS: [&str; 5] = [" ⇒ Δ", " : ", " :: ", " <: ", " ∨ "];

/// Whether these judgements, each given by its sign, are the premises that a card shows.
fn are_shown(given: &[&str], shown: &[&str]) -> bool {
    let Some((premise, later)) = shown.split_first() else {
        return given.is_empty();
    };
    let is_repeated = premise.contains("for each i");
    let sign = SIGNS.into_iter().find(|sign| premise.contains(sign));
    let takes_first = sign.is_some() && given.first().copied() == sign;
    takes_first && are_shown(&given[1..], if is_repeated { shown } else { later })
        || (is_repeated || sign.is_none() || premise.contains(", if ")) && are_shown(given, later)
}

/// The rule of a node that holds, and whose premises are not those on the rule's card.
pub(super) fn unlike_its_card(proof: &Proof) -> Option<&'static str> {
    let card = proof.rule?.card();
    let mut given = Vec::from_iter(proof.premises.iter().map(|premise| match premise.claim {
        Claim::Pattern { .. } => SIGNS[0],
        Claim::Typing { .. } => SIGNS[1],
        Claim::Kinding { .. } => SIGNS[2],
        Claim::Subtype(..) => SIGNS[3],
        _ => SIGNS[4],
    }));
    // A tree has each pattern beside its arm, and the card has all the patterns first.
    if card.name.starts_with("T-Case") && !given.is_empty() {
        given[1..].sort_by_key(|sign| *sign != SIGNS[0]);
    }
    if proof.holds && !is_poisoned(proof) && !are_shown(&given, card.premises) {
        return Some(card.name);
    }
    proof.premises.iter().find_map(unlike_its_card)
}

#[test]
fn a_card_with_a_premise_too_many_or_too_few_is_noticed() {
    assert!(!are_shown(&[" : "], &["Γ ⊢ f : S → T", "T <: S"]));
    assert!(!are_shown(&[" <: ", " <: "], &["S <: T, given X<:B"]));
}

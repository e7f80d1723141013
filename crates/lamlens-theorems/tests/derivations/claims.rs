//! What the nodes of a derivation claim, in the model's terms.

use lamlens_core::expr::LocalId;
use lamlens_proof::{Claim, Context, Entry, Proof};
use lamlens_types::solver::subtype::Judgement;
use lamlens_types::ty::Scheme;

use crate::model::Ty;

/// A binder with its quantified variables and its type, innermost first. An environment has no
/// name.
pub(super) type Gamma = Vec<(LocalId, Option<String>, Vec<u64>, Ty)>;

pub(super) fn scheme(scheme: &Scheme) -> (Vec<u64>, Ty) {
    (
        scheme
            .quantified
            .iter()
            .map(|variable| variable.id.0)
            .collect(),
        Ty::of(&scheme.ty),
    )
}

pub(super) fn gamma(context: &Context) -> Gamma {
    let entries = context.entries().filter_map(|entry| match entry {
        Entry::Local(id, name, it) => {
            Some((*id, Some(name.to_string()), scheme(it).0, scheme(it).1))
        }
        Entry::Environment(id, ty) => Some((*id, None, Vec::new(), Ty::of(ty))),
        Entry::TypeVariable(_) => None,
    });
    entries.collect()
}

pub(super) fn ensure(holds: bool) -> Option<()> {
    holds.then_some(())
}

pub(super) fn subtyping(proof: &Proof) -> Option<(Ty, Ty)> {
    let Claim::Subtype(Judgement { sub, sup }, _) = &proof.claim else {
        return None;
    };
    Some((Ty::of(sub), Ty::of(sup)))
}

/// A type that an error has left unknown obeys no rule.
pub(super) fn is_poisoned(proof: &Proof) -> bool {
    proof.premises.iter().any(is_poisoned)
        || match &proof.claim {
            Claim::Typing { ty, .. } | Claim::Pattern { ty, .. } => ty.has_error(),
            Claim::Subtype(Judgement { sub, sup }, _) => sub.has_error() || sup.has_error(),
            _ => false,
        }
}

/// Whether the context binds every type variable of `ty` that no item declares.
pub(super) fn is_in_scope(ty: &Ty, context: &Context) -> bool {
    ty.abstracts().iter().all(|variable| {
        let binds = |entry: &Entry| matches!(entry, Entry::TypeVariable(it) if Ty::of_abstract(it) == *variable);
        variable.to_string().starts_with("Declared") || context.entries().any(binds)
    })
}

//! A derivation writes one variable many times: as a binder in each copy of its term, and as an entry of
//! each context that is spelt out. To its author, these are one.

use lamlens_hir::{Body, ByHand, IdentId, Name, Site, TermId};
use lamlens_syntax::with_stack;

type Pairs = Vec<(IdentId, IdentId)>;

/// Each binder or entry of a premise that has this name, with the one in its conclusion that it repeats.
pub(crate) fn counterparts(body: &Body, name: &Name) -> Pairs {
    let mut pairs = Vec::new();
    if let Some(by_hand) = body.item.by_hand() {
        for conclusion in 0..by_hand.nodes().len() {
            pairs.extend(of_premises(body, by_hand, conclusion, name));
        }
    }
    pairs.retain(|&(one, other)| body.name(one) == name && body.name(other) == name);
    pairs
}

fn of_premises(body: &Body, by_hand: &ByHand, conclusion: usize, name: &Name) -> Pairs {
    let (nodes, mut pairs) = (by_hand.nodes(), Vec::new());
    let whole = nodes[conclusion].subject();
    let mut parts = whole.map_or(Vec::new(), |whole| scopes(body, whole));
    // T-Sub's premise has the whole term again.
    parts.extend(whole.map(|whole| (Vec::new(), whole)));
    for premise in nodes[conclusion].premises.iter().map(|&it| &nodes[it]) {
        let copied = parts.iter().enumerate().find_map(|(at, &(_, part))| {
            Some((at, binders_of_copy(body, part, premise.subject()?)?))
        });
        let binders = match copied {
            Some((at, inner)) => {
                pairs.extend(inner);
                parts.remove(at).0
            }
            None => Vec::new(),
        };
        let mut binders = binders.into_iter().filter(|&it| body.name(it) == name);
        for (at, entry) in premise.context.entries.iter().enumerate() {
            let Some(own) = entry.name().filter(|&it| body.name(it) == name) else {
                continue;
            };
            let restated = (!premise.context.inherits)
                .then(|| by_hand.context(conclusion).get(at)?.name())
                .flatten();
            pairs.extend(restated.or_else(|| binders.next()).map(|it| (own, it)));
        }
    }
    pairs
}

/// A term's parts, each with the term and type variables that it binds there.
fn scopes(body: &Body, term: TermId) -> Vec<(Vec<IdentId>, TermId)> {
    let term = &body.terms[term];
    let parts = term.parts().into_iter().map(|(binders, part)| {
        let of_type = term.type_binder().filter(|&(_, scope)| scope == part);
        let of_type = of_type.map(|(binder, _)| binder).into_iter();
        (of_type.chain(binders.iter().copied()).collect(), part)
    });
    parts.collect()
}

/// The binders of two terms in pairs, if the terms have one shape and the same variables.
fn binders_of_copy(body: &Body, one: TermId, other: TermId) -> Option<Pairs> {
    let head = |term: TermId| {
        let form = std::mem::discriminant(&body.terms[term]);
        (form, body.name_at(Site::Term(term)))
    };
    let (ours, theirs) = (scopes(body, one), scopes(body, other));
    if head(one) != head(other) || ours.len() != theirs.len() {
        return None;
    }
    let mut pairs = Vec::new();
    for ((our_binders, one), (their_binders, other)) in ours.into_iter().zip(theirs) {
        pairs.extend(our_binders.into_iter().zip(their_binders));
        pairs.extend(with_stack(|| binders_of_copy(body, one, other))?);
    }
    Some(pairs)
}

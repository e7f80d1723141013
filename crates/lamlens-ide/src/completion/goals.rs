//! The text of a rule's premises, as open goals.

use lamlens_core::context::{Context, Entry};
use lamlens_core::expr::ExprKind;
use lamlens_core::judgement::{Claim, Judgement};
use lamlens_hand::Named;
use lamlens_hir::Rule;
use lamlens_print::judgement::{print_entry, with_context};
use lamlens_print::{Notation, TypePrinter};
use lamlens_syntax::{SyntaxKind, tokenize};

/// `Γ, x:T ⊢ t : U by ?`, under a conclusion that has the context `outer`.
pub(super) fn goal(premise: &Judgement, outer: &Context, types: &mut TypePrinter<'_>) -> String {
    // `Γ` hides its type variables, whose names a new one must not take.
    for entry in outer
        .entries()
        .filter(|it| matches!(it, Entry::TypeVariable(_)))
    {
        print_entry(entry, types);
    }
    let (mut entries, mut rest) = (Vec::new(), &premise.context);
    while let Some((entry, before)) = rest.split().filter(|_| !rest.is(outer)) {
        entries.push(print_entry(entry, types));
        rest = before;
    }
    let is_subtyping = matches!(premise.claim, Claim::Subtyping(..));
    let notation = types.style().notation;
    // A bare `S <: T` has its conclusion's context.
    if !(rest.is_empty() || is_subtyping && entries.is_empty()) {
        entries.push(
            if notation == Notation::Ascii {
                "..."
            } else {
                "Γ"
            }
            .to_owned(),
        );
    }
    entries.reverse();
    let mut text = with_context(&entries.join(", "), premise, types);
    if is_subtyping && premise.context.is_empty() && !outer.is_empty() {
        text = format!("{} {text}", notation.symbol("⊢"));
    }
    text + " by ?"
}

/// Whether a rule leaves open just one type, which both of its premises have.
pub(super) fn shares_a_type(rule: Named<'_>, conclusion: &Judgement) -> bool {
    match (rule, &conclusion.claim) {
        (Named::Own(_, Rule::TApp | Rule::TSub | Rule::TEq | Rule::STrans), _) => true,
        (Named::Own(_, Rule::TLet), Claim::Typing(term, _)) => {
            matches!(term.kind(), ExprKind::Let { .. })
        }
        _ => false,
    }
}

/// The goals in the protocol's snippet syntax, with a stop at each `?`. The two places of a shared type
/// are one stop, so that it is typed once. The last is the final stop, or there would be one more, after the
/// brace, on the way to the next goal.
pub(super) fn with_stops(goals: &[String], shares_a_type: bool) -> Vec<String> {
    let holes = |goal: &String| {
        let tokens = tokenize(goal);
        tokens.filter(|it| it.kind == SyntaxKind::HoleName).count()
    };
    // Each goal has another after its `by`.
    let is_linked = shares_a_type && goals.len() == 2 && goals.iter().all(|it| holes(it) == 2);
    let mut linked = [1, 2, 1, 0].into_iter().filter(|_| is_linked);
    let (mut count, total) = (0, goals.iter().map(holes).sum::<usize>());
    let mut with_own_stops = |goal: &String| {
        let mut template = String::new();
        for token in tokenize(goal) {
            let text = &goal[token.range];
            if token.kind == SyntaxKind::HoleName {
                count += 1;
                template += &format!("${{{}:{text}}}", linked.next().unwrap_or(count % total));
            } else {
                template += &text.replace('\\', "\\\\").replace('$', "\\$");
            }
        }
        template
    };
    goals.iter().map(&mut with_own_stops).collect()
}

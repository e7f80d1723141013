//! Contexts and judgements, as `#prove` reads them.

use lamlens_core::context::{Context, Entry};
use lamlens_core::expr::Expr;
use lamlens_core::judgement::{Claim, Judgement, State};

use crate::Notation;
use crate::terms::print_open;
use crate::types::{TypePrinter, print_kind};

/// A context is elided past this many entries, and in a narrow style a scheme past this many variables.
const MAX_ENTRIES: usize = 40;
const BYTES_PER_VARIABLE: usize = 15;

pub fn print_judgement(judgement: &Judgement, types: &mut TypePrinter<'_>) -> String {
    let context = print_context(&judgement.context, types);
    with_context(&context, judgement, types)
}

/// `context` is the text that stands for the judgement's context. It may be empty.
pub fn with_context(context: &str, judgement: &Judgement, types: &mut TypePrinter<'_>) -> String {
    let claim = print_claim(judgement, types);
    let turnstile = types.style().notation.symbol("⊢");
    match judgement.claim {
        Claim::Step(..) => claim,
        Claim::Subtyping(..) if context.is_empty() => claim,
        _ if context.is_empty() => format!("{turnstile} {claim}"),
        _ => format!("{context} {turnstile} {claim}"),
    }
}

/// What stands after `⊢`.
pub fn print_claim(
    Judgement { context, claim }: &Judgement,
    types: &mut TypePrinter<'_>,
) -> String {
    let notation = types.style().notation;
    match claim {
        Claim::Typing(term, ty) => {
            format!("{} : {}", print_in(context, term, types), types.print(ty))
        }
        Claim::Subtyping(sub, sup) => format!("{} <: {}", types.print(sub), types.print(sup)),
        Claim::Kinding(ty, None) => format!("{} :: ?", types.print(ty)),
        Claim::Kinding(ty, Some(kind)) => {
            format!("{} :: {}", types.print(ty), print_kind(kind, notation))
        }
        Claim::Step(from, to) => {
            let (from, to) = (print_state(from, types), print_state(to, types));
            format!("{from} {} {to}", notation.symbol("⟶"))
        }
    }
}

/// `t | l1 ↦ v, l2 ↦ w`
pub fn print_state(state: &State, types: &mut TypePrinter<'_>) -> String {
    let mut text = print_open(&state.term, None, &[], types);
    let maps_to = types.style().notation.symbol("↦");
    for (index, (cell, content)) in state.store.iter().enumerate() {
        let (separator, content) = (
            if index == 0 { " |" } else { "," },
            print_open(content, None, &[], types),
        );
        text += &format!("{separator} l{} {maps_to} {content}", cell + 1);
    }
    text
}

/// A term whose free variables are those of a context.
pub fn print_in(context: &Context, term: &Expr, types: &mut TypePrinter<'_>) -> String {
    let (mut locals, mut environment) = (Vec::new(), None);
    for entry in context.entries() {
        match entry {
            Entry::Local(id, name, _) => locals.push((*id, name)),
            Entry::Environment(id, _) => {
                environment = Some(*id);
                break;
            }
            Entry::TypeVariable(_) => {}
        }
    }
    locals.reverse();
    print_open(term, environment, &locals, types)
}

/// Outermost entry first. An empty context has no text.
pub fn print_context(context: &Context, types: &mut TypePrinter<'_>) -> String {
    let innermost = Vec::from_iter(context.entries().take(MAX_ENTRIES));
    let elision = (context.len() > MAX_ENTRIES).then(|| types.style().notation.spell("…"));
    let entries = innermost
        .iter()
        .rev()
        .map(|entry| print_entry(entry, types));
    Vec::from_iter(elision.into_iter().chain(entries)).join(", ")
}

pub fn print_entry(entry: &Entry, types: &mut TypePrinter<'_>) -> String {
    match entry {
        Entry::Environment(_, ty) => types.print(ty),
        Entry::TypeVariable(variable) => types.print_declaration(variable),
        Entry::Local(_, name, scheme) if scheme.quantified.is_empty() => {
            format!("{name}:{}", types.print(&scheme.ty))
        }
        Entry::Local(_, name, scheme) => {
            let shown = scheme
                .quantified
                .iter()
                .take(MAX_ENTRIES.max(types.style().width / BYTES_PER_VARIABLE));
            let variables = Vec::from_iter(shown.map(|variable| types.name(variable))).join(" ");
            let is_ascii = types.style().notation == Notation::Ascii;
            let all = if is_ascii { "forall " } else { "∀" };
            format!("{name}:{all}{variables}. {}", types.print(&scheme.ty))
        }
    }
}

//! A term that doesn't fit: what is at fault, the path there, and where both types came from.

use lamlens_hir::{Binder, Body, Class, IdentId, Site, Switch, Term, TermId};
use lamlens_types::problem::{Mismatch, Role};
use lamlens_types::solver::subtype::{Failure, Judgement, Part, Reason, Step};
use lamlens_types::ty::{Type, TypeKind};

use super::inference::{explain_fixed, why_monomorphic};
use super::misspellings::{ask, nearest};
use super::records::{explain_missing_fields, has_only};
use super::recursion::ask_for_signature;
use super::type_names::explain_opaque;
use crate::common::advice::report::{Report, head_and_arity};
use crate::common::phrases::{listed, listed_labels, missing_rules_note};
use crate::common::subtyping::{explain_failure, variance_notes};

/// How many parts of a type are looked at for a hint.
const MAX_SEARCHED: usize = 1000;

pub(super) fn mismatch<'a>(report: &mut Report<'a, '_>, mismatch: &'a Mismatch) -> String {
    let Mismatch { failure, whole, .. } = mismatch;
    let message = headline(report, mismatch);
    if let Reason::Infinite { solution, .. } = &failure.reason
        && !report.settings.without.has(Switch::OccursCheck)
        && has_part(solution, is_data)
        && ask_for_signature(report)
    {
        return message;
    }
    // That a list is a variant underneath says nothing of why it is no string.
    let is_of_list = |step: &Step| {
        let Judgement { sub, sup } = &step.judgement;
        step.part.is_whole() && (sub.element().is_some() || sup.element().is_some())
    };
    let is_plain = failure.steps.iter().all(is_of_list)
        && matches!(
            failure.reason,
            Reason::Unrelated | Reason::Infinite { .. } | Reason::Escapes { .. }
        );
    let is_abbreviated = |ty: &Type| matches!(ty.kind(), TypeKind::Abbreviation(..));
    if !is_plain || is_abbreviated(&failure.leaf.sub) || is_abbreviated(&failure.leaf.sup) {
        report.notes.push(explain_failure(failure, report.types));
    }
    report.notes.extend(variance_notes(failure));
    origins(report, failure);
    if !matches!(failure.reason, Reason::Infinite { .. })
        && explain_fixed(report, &failure.fixed, *whole)
        && let Some(((earlier_use, _), origins)) = report.related.split_last()
        && let Some(index) = origins.iter().position(|(place, _)| place == earlier_use)
    {
        // The earlier use is the better account of the place that it shares with an origin.
        report.related.remove(index);
    }
    let missing = match mismatch.role {
        Role::Branch(Some(switch)) => failure.missing_rules.with(switch),
        _ => failure.missing_rules,
    };
    (report.notes).extend(missing_rules_note(missing, report.settings));
    explain_reason(report, failure);
    explain_common_mistake(report, mismatch);
    explain_new_cell(report, mismatch);
    message
}

fn headline(report: &mut Report<'_, '_>, mismatch: &Mismatch) -> String {
    let Mismatch { failure, depth, .. } = mismatch;
    let (subject, leaf) = (report.term(mismatch.part), &failure.leaf);
    match (&failure.reason, path_of_fields(&failure.steps[*depth..])) {
        (Reason::Infinite { unknown, solution }, _) => {
            let [unknown, solution] = [unknown, solution].map(|ty| report.types.print(ty));
            format!("{subject} would need an infinite type: `{unknown} = {solution}`")
        }
        (
            Reason::Escapes {
                unknown,
                solution,
                variable,
            },
            _,
        ) => {
            let [unknown, solution] = [unknown, solution].map(|ty| report.types.print(ty));
            let variable = report.ty(variable);
            format!("{subject} would take {variable} out of its scope, by `{unknown} = {solution}`")
        }
        (Reason::MissingFields(missing), Some(path)) => {
            let paths = missing.iter().map(|field| format!("{path}{}", field.label));
            format!("{subject} has no field {}", listed(paths, "or"))
        }
        (Reason::Unrelated, Some(path)) if !path.is_empty() => {
            let (sub, sup) = (report.ty(&leaf.sub), report.ty(&leaf.sup));
            let path = path.trim_end_matches('.');
            format!("the field `{path}` of {subject} has type {sub}, but {sup} is required")
        }
        _ => {
            let Judgement { sub, sup } = failure.at(*depth);
            let (sub, sup) = (report.ty(sub), report.ty(sup));
            if sub == sup && *depth < failure.steps.len() {
                // They are long, and differ only in what is elided.
                let (sub, sup) = (report.ty(&leaf.sub), report.ty(&leaf.sup));
                return format!(
                    "the type of {subject} doesn't fit: in one part, {sub} would have to be below \
                     {sup}"
                );
            }
            let demand = demand_on_part(report, mismatch, &sup);
            format!("{subject} has type {sub}, but {demand}")
        }
    }
}

/// `at.x.`, if the steps go into fields alone.
fn path_of_fields(steps: &[Step]) -> Option<String> {
    let mut path = String::new();
    for step in steps.iter().filter(|step| !step.part.is_whole()) {
        let Part::Field(label, _) = &step.part else {
            return None;
        };
        path += &format!("{label}.");
    }
    (path.len() < 200).then_some(path)
}

/// What wants the part at fault to have the type `wanted`, as the end of a sentence.
fn demand_on_part(report: &Report<'_, '_>, mismatch: &Mismatch, wanted: &str) -> String {
    let Mismatch { role, depth, .. } = *mismatch;
    let is_in_recursion = matches!(role, Role::Recursive(name) if !name.is_some_and(|it| is_annotated(report.body, it)))
        && depth == 1
        && mismatch.whole != mismatch.part;
    let mut parts = mismatch.failure.steps[..depth].iter().map(|it| &it.part);
    match parts.rfind(|part| !part.is_whole()) {
        None => demand(report, role, wanted),
        Some(Part::Field(label, _)) => format!("the field `{label}` must have type {wanted}"),
        Some(Part::Case(label)) => format!("the case `{label}` must carry {wanted}"),
        Some(Part::Result) if is_in_recursion => format!("the recursion needs {wanted}"),
        Some(Part::Result) => format!("the function must return {wanted}"),
        Some(Part::Element) => format!("the elements must have type {wanted}"),
        Some(Part::Body) => format!("the body must have type {wanted}"),
        Some(_) => format!("the cell must hold {wanted}"),
    }
}

/// The same, for a whole term.
fn demand(report: &Report<'_, '_>, role: Role, wanted: &str) -> String {
    let name = |ident| report.body.name(ident);
    match role {
        Role::Argument { function } => {
            let (head, earlier) = head_and_arity(report.body, function);
            let name = report.as_written(head);
            let function = name.map_or("the function".to_owned(), |name| format!("`{name}`"));
            match earlier {
                0 => format!("{function} takes {wanted}"),
                _ => format!("{function} takes {wanted} as argument {}", earlier + 1),
            }
        }
        Role::Operand { operation } => match report.body.terms[operation] {
            Term::Operator(operator, ..) if operator.class() == Class::Equality => format!(
                "`{}` compares two numbers, two booleans or two strings, and here needs {wanted}",
                operator.symbol()
            ),
            Term::Operator(operator, ..) => format!("`{}` works on {wanted}", operator.symbol()),
            _ => format!("{wanted} is required"),
        },
        Role::Condition => format!("the condition of an `if` must be {wanted}"),
        Role::Discarded => format!("a term before `;` in a sequence must be {wanted}"),
        Role::Annotated(binder) => format!("`{}` is declared as {wanted}", name(binder)),
        Role::Packed => format!("the package must hold {wanted}"),
        Role::Ascribed => format!("the ascription requires {wanted}"),
        Role::Result(function) => format!("`{}` is declared to return {wanted}", name(function)),
        Role::HandedDown => format!("each branch must have type {wanted}"),
        Role::Element => format!("the list's elements have type {wanted}"),
        Role::Tail => format!("what follows `::` must be {wanted}"),
        Role::Stored { cell } => match report.as_written(cell) {
            Some(name) => format!("the cell `{name}` holds {wanted}"),
            None => format!("the cell holds {wanted}"),
        },
        Role::Handler => format!("a handler gets the exception's payload, and so must be {wanted}"),
        Role::Recursive(Some(binder)) if is_annotated(report.body, binder) => {
            format!("`{}` is declared as {wanted}", name(binder))
        }
        Role::Recursive(Some(binder)) => {
            format!("it is used recursively, as `{}`, at {wanted}", name(binder))
        }
        Role::Recursive(None) => format!("`fix` needs {wanted}"),
        Role::Branch(_) => format!("the branch before it has type {wanted}"),
        Role::Matched => format!("the arms handle only {wanted}"),
        Role::Scrutinee => format!("the patterns match {wanted}"),
        Role::Field(label) => format!("the field `{}` must have type {wanted}", name(label)),
    }
}

/// Whether the name of a recursion has its type written.
fn is_annotated(body: &Body, name: IdentId) -> bool {
    let has_it = |binder: &Binder| binder.name == name && binder.annotation.is_some();
    body.terms.values().any(|term| match term {
        Term::Mu(binder, _) => has_it(binder),
        Term::LetRec(group) => group.members.iter().any(|(binder, _)| has_it(binder)),
        _ => false,
    })
}

/// Points at where each side of the failing judgement came from.
fn origins(report: &mut Report<'_, '_>, failure: &Failure) {
    let Judgement { sub, sup } = &failure.leaf;
    let (sub_shown, sup_shown) = (report.ty(sub), report.ty(sup));
    let (required, supplied) = match &failure.reason {
        Reason::MissingFields(missing) => (
            (missing[0].origin, "required here".to_owned()),
            (sub.expanded().origin(), has_only(sub)),
        ),
        Reason::ExtraCase(case) => {
            let allowed = match listed_labels(sup.fields()) {
                labels if labels.is_empty() => "this variant has no cases".to_owned(),
                labels => format!("this allows only {labels}"),
            };
            let supplied = format!("`{}` comes from here", case.label);
            ((sup.expanded().origin(), allowed), (case.origin, supplied))
        }
        Reason::Infinite { .. } => (
            (sup.origin(), format!("this needs {sup_shown}")),
            (sub.origin(), format!("this gives {sub_shown}")),
        ),
        _ => (
            (sup.origin(), format!("{sup_shown} is required here")),
            (sub.origin(), format!("{sub_shown} comes from here")),
        ),
    };
    // Where the direction has flipped, the two places have swapped roles, which needs saying.
    let flips = || failure.steps.iter().filter(|step| step.part.flips());
    let last_flip = flips().next_back().filter(|_| flips().count() % 2 == 1);
    let (why_required, why_supplied) = match last_flip.map(|step| &step.part) {
        Some(Part::Parameter) => (", of the argument", ", and may be the argument"),
        Some(_) => (
            ", of whatever the cell holds",
            ", and may be written to the cell",
        ),
        None => ("", ""),
    };
    report.relate(required.0, required.1 + why_required);
    report.relate(supplied.0, supplied.1 + why_supplied);
}

/// Says why the innermost judgement fails.
fn explain_reason<'a>(report: &mut Report<'a, '_>, failure: &'a Failure) {
    let Judgement { sub, sup } = &failure.leaf;
    if failure.missing_rules.has(Switch::EquiRecursion) {
        report.note(
            "`fold [T]` makes a value of the recursive type `T`, and `unfold [T]` takes one apart",
        );
    }
    match &failure.reason {
        Reason::MissingFields(missing) => explain_missing_fields(report, sub, sup, missing),
        Reason::ExtraCase(case) => {
            let meant = nearest(&case.label, sup.fields().map(|case| case.label.clone()));
            ask(report, case.origin, &case.label, meant);
        }
        Reason::ExtraFields(_)
            if sup.record_tail().is_none() && !matches!(sup.kind(), TypeKind::Variable(_)) => {}
        Reason::ExtraFields(_) | Reason::DifferentTails => report.note(
            "a record variable stands for exactly the other fields, so width subtyping doesn't \
             apply",
        ),
        Reason::OpenVariant(_) => {
            report.note("a variable after a variant's `|` stands for cases that the caller chooses")
        }
        Reason::Infinite { unknown, solution } if is_element_of(unknown, solution) => report.note(
            "a list is in the place of one of its elements: `::` takes an element and then a list, \
             and `[x]` takes an element",
        ),
        Reason::Infinite { .. } if report.settings.without.has(Switch::OccursCheck) => report.note(
            "even without the occurs check, a row can't be its own tail, and no iso-recursive \
             type is inferred",
        ),
        Reason::Infinite { .. } => {
            report.note("inference never gives a type that contains itself");
            report.note(
                "it would with `#without OccursCheck;`, and under `#calculus untyped;` the term \
                 needs no type",
            );
        }
        Reason::Escapes { variable, .. } => {
            let name = report.ty(variable);
            report.relate(variable.origin(), format!("{name} comes from here"));
            report.note(format!(
                "that unknown belongs to something outside the binder of {name}, so it must be \
                 one type whatever {name} is"
            ));
        }
        Reason::DifferentKinds => {}
        Reason::Unrelated => {
            let why = (failure.ungeneralised).and_then(|by| why_monomorphic(report, by));
            report.notes.extend(why);
            explain_opaque(report, sub);
            explain_opaque(report, sup);
        }
    }
}

/// Without a record or a variant, `α = List α` or `α = α → β` is rather a slip.
fn is_data(ty: &Type) -> bool {
    matches!(ty.kind(), TypeKind::Record(..) | TypeKind::Variant(..))
}

fn is_element_of(unknown: &Type, solution: &Type) -> bool {
    has_part(solution, |part| {
        (part.element()).is_some_and(|element| element.kind() == unknown.kind())
    })
}

fn has_part(ty: &Type, is_wanted: impl Fn(&Type) -> bool) -> bool {
    let mut pending = vec![ty];
    for _ in 0..MAX_SEARCHED {
        match pending.pop() {
            Some(part) if is_wanted(part) => return true,
            Some(part) => pending.extend(part.kind().parts()),
            None => break,
        }
    }
    false
}

/// Such as a cell that isn't read, or a function that isn't called.
fn explain_common_mistake(report: &mut Report<'_, '_>, mismatch: &Mismatch) {
    let (failure, part) = (&mismatch.failure, &report.body.terms[mismatch.part]);
    let (whole, Judgement { sub, sup }) = (&failure.at(0).sub, &failure.leaf);
    let is_here = failure.steps[mismatch.depth..]
        .iter()
        .all(|step| step.part.is_whole())
        && matches!(failure.reason, Reason::Unrelated);
    let note = match (sub.expanded().kind(), sup.expanded().kind(), mismatch.role) {
        (.., Role::Argument { function }) if is_named(report.body, function, "raise") => {
            return explain_payload(report, whole);
        }
        (.., Role::Handler) if let TypeKind::Arrow(payload, _) = whole.expanded().kind() => {
            return explain_payload(report, payload);
        }
        (TypeKind::String | TypeKind::Bool, TypeKind::Nat, _)
            if is_default_of_equality(report, sup) =>
        {
            "`==` and `!=` compare numbers unless one side says otherwise; annotate one side with \
             its type"
        }
        _ if !is_here => return,
        (TypeKind::Cell(_, content), wanted, _) if content.expanded().kind() == wanted => {
            "this is a cell; `!` reads what it holds"
        }
        (TypeKind::Cell(..), TypeKind::Cell(..), _) => {
            "a `Ref` can be used as a `Source` or a `Sink`, but neither of those gives the other \
             right"
        }
        (TypeKind::Arrow(..), _, Role::Argument { function })
            if matches!(part, Term::Var(_)) && has_further_argument(report.body, function) =>
        {
            "this function is passed, not called: `f g x` means `(f g) x`; to call it, write \
             `f (g x)`"
        }
        (TypeKind::Arrow(..), ..) if matches!(part, Term::Apply(..)) => {
            "this is still a function; is an argument missing?"
        }
        (_, TypeKind::String, Role::Operand { .. }) if whole.element().is_some() => {
            "`++` joins only strings; to join lists, write a function with `case` and `::`"
        }
        (.., Role::Tail) if mismatch.depth == 0 => {
            "`::` puts one element before a list; a list of one is written `[x]`"
        }
        (.., Role::Discarded) => "to drop a value on purpose, write `let _ = ... in`",
        _ => return,
    };
    report.note(note);
}

/// Whether this `Nat` is what `==` took for want of any other type.
fn is_default_of_equality(report: &Report<'_, '_>, nat: &Type) -> bool {
    matches!(report.view.trace(nat.origin()), Some((view, Site::Head(term)))
        if matches!(view.body().terms[term], Term::Operator(it, ..) if it.class() == Class::Equality))
}

fn explain_payload(report: &mut Report<'_, '_>, ty: &Type) {
    let ty = if ty.has_variables() {
        "T".to_owned()
    } else {
        report.types.print(ty)
    };
    report.note(format!(
        "all exceptions of a file carry one type; to make it this one, write `#exception {ty};` at the top"
    ));
}

/// Whether `function` is the `f` of `f g x`.
fn has_further_argument(body: &Body, function: TermId) -> bool {
    let terms = &body.terms;
    terms.values().any(|term| {
        matches!(*term, Term::Apply(call, _) if matches!(terms[call], Term::Apply(own, _) if own == function))
    })
}

/// `ref {x=1, y=2}`, where a `Ref {x:Nat}` is wanted.
fn explain_new_cell(report: &mut Report<'_, '_>, mismatch: &Mismatch) {
    let Mismatch { failure, depth, .. } = mismatch;
    if (failure.steps.get(*depth)).is_some_and(|step| step.part == Part::Written)
        && let Term::Apply(function, _) = report.body.terms[mismatch.part]
        && is_named(report.body, function, "ref")
    {
        let wanted = report.types.print(&failure.at(depth + 1).sub);
        let label = "a new cell gets the exact type of its first value";
        report.relate(Site::Term(function), label);
        report.note(format!(
            "to make the cell at the type wanted, write `ref (... as {wanted})`"
        ));
    }
}

fn is_named(body: &Body, term: TermId, name: &str) -> bool {
    matches!(&body.terms[term], Term::Var(own) if own == name)
}

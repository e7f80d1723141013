//! The message for a term that doesn't fit: what is at fault, the path there, and both origins.

use lamlens_hir::{Site, Switch, Term, TermId};
use lamlens_types::problem::{Mismatch, Role};
use lamlens_types::solver::subtype::{Failure, Judgement, Part, Reason};
use lamlens_types::ty::{Field, Type, TypeKind};

use super::{Place, Wording, fields_label, listed};
use crate::common::subtyping::{explain_failure, missing_rules_note, variance_notes};

impl Wording<'_, '_> {
    pub(crate) fn mismatch(&mut self, mismatch: &Mismatch) -> String {
        let Mismatch { failure, whole, .. } = mismatch;
        let message = self.headline(mismatch);
        let is_plain = failure.steps.is_empty()
            && matches!(
                failure.reason,
                Reason::Unrelated | Reason::Infinite { .. } | Reason::Escapes { .. }
            );
        let Judgement { sub, sup } = &failure.leaf;
        let is_abbreviated = [sub, sup]
            .iter()
            .any(|ty| matches!(ty.kind(), TypeKind::Abbreviation(..)));
        if !is_plain || is_abbreviated {
            let explanation = explain_failure(failure, self.types, self.style.notation);
            self.note(explanation);
        }
        self.notes
            .extend(variance_notes(failure).into_iter().map(String::from));
        self.origins(failure);
        if !matches!(failure.reason, Reason::Infinite { .. })
            && self.explain_fixed(&failure.fixed, *whole)
        {
            // The earlier use is the better account of the place that it shares with an origin.
            let place = self.related[self.related.len() - 1].0;
            if let Some(index) = self
                .related
                .iter()
                .position(|(other, _)| *other == place)
                .filter(|&index| index + 1 < self.related.len())
            {
                self.related.remove(index);
            }
        }
        let missing = if let Role::Branch(Some(switch)) = mismatch.role {
            failure.missing_rules.with(switch)
        } else {
            failure.missing_rules
        };
        if let Some(note) = missing_rules_note(missing, self.surroundings.settings()) {
            self.notes.push(note);
        }
        self.advice(mismatch);
        message
    }

    fn headline(
        &mut self,
        Mismatch {
            failure,
            role,
            whole,
            part,
            depth,
        }: &Mismatch,
    ) -> String {
        let subject = self.term(*part);
        let Judgement { sub, sup } = failure.at(*depth);
        // The path that is left, if it runs through fields alone: `at.`
        let path: Option<String> = failure.steps[*depth..]
            .iter()
            .filter(|step| !step.part.is_whole())
            .map(|step| {
                if let Part::Field(label, _) = &step.part {
                    Some(format!("{label}."))
                } else {
                    None
                }
            })
            .collect::<Option<String>>()
            .filter(|path| path.len() < 200);
        match (&failure.reason, path) {
            (Reason::Infinite { unknown, solution }, _) => {
                let (unknown, solution) = (self.types.print(unknown), self.types.print(solution));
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
                let (unknown, solution) = (self.types.print(unknown), self.types.print(solution));
                format!(
                    "{subject} would take {} out of its scope, by `{unknown} = {solution}`",
                    self.ty(variable)
                )
            }
            (Reason::MissingFields(missing), Some(path)) => {
                format!(
                    "{subject} has no field {}",
                    listed(
                        missing.iter().map(|field| format!("{path}{}", field.label)),
                        "or"
                    )
                )
            }
            (Reason::Unrelated, Some(path)) if !path.is_empty() => {
                let (sub, sup, path) = (
                    self.ty(&failure.leaf.sub),
                    self.ty(&failure.leaf.sup),
                    path.trim_end_matches('.'),
                );
                format!("the field `{path}` of {subject} has type {sub}, but {sup} is required")
            }
            _ => {
                let (sub, sup) = (self.ty(sub), self.ty(sup));
                if sub == sup && *depth < failure.steps.len() {
                    // They are long, and differ only in what is elided.
                    let (sub, sup) = (self.ty(&failure.leaf.sub), self.ty(&failure.leaf.sup));
                    return format!(
                        "the type of {subject} doesn't fit: in one part, {sub} would have \
                         to be below {sup}"
                    );
                }
                let outer = failure.steps[..*depth]
                    .iter()
                    .rfind(|step| !step.part.is_whole());
                let demand = match outer.map(|step| &step.part) {
                    None => self.demand(*role, &sup),
                    Some(Part::Field(label, _)) => {
                        format!("the field `{label}` must have type {sup}")
                    }
                    Some(Part::Case(label)) => format!("the case `{label}` must carry {sup}"),
                    Some(Part::Result)
                        if matches!(role, Role::Recursive(_)) && *depth == 1 && whole != part =>
                    {
                        format!("the recursion needs {sup}")
                    }
                    Some(Part::Result) => format!("the function must return {sup}"),
                    Some(Part::Body) => format!("the body must have type {sup}"),
                    Some(_) => format!("the cell must hold {sup}"),
                };
                format!("{subject} has type {sub}, but {demand}")
            }
        }
    }

    /// Who wants the type `wanted`, as the end of a sentence.
    fn demand(&self, role: Role, wanted: &str) -> String {
        match role {
            Role::Argument { function } => {
                let (mut head, mut earlier) = (function, 0);
                while let Term::Apply(function, _) = self.body.terms[head] {
                    (head, earlier) = (function, earlier + 1);
                }
                let name = self
                    .spelling(head)
                    .map_or("the function".to_owned(), |name| format!("`{name}`"));
                let position = if earlier == 0 {
                    String::new()
                } else {
                    format!(" as argument {}", earlier + 1)
                };
                format!("{name} takes {wanted}{position}")
            }
            Role::Operand { operation } => match self.body.terms[operation] {
                Term::Operator(operator, ..) => {
                    format!("`{}` works on {wanted}", operator.symbol())
                }
                _ => format!("{wanted} is required"),
            },
            Role::Condition => format!("the condition of an `if` must be {wanted}"),
            Role::Discarded => format!("a term before `;` in a sequence must be {wanted}"),
            Role::Annotated(binder) => {
                format!("`{}` is declared as {wanted}", self.body.name(binder))
            }
            Role::Packed => format!("the package must hold {wanted}"),
            Role::Ascribed => format!("the ascription requires {wanted}"),
            Role::Stored { cell } => match self.spelling(cell) {
                Some(name) => format!("the cell `{name}` holds {wanted}"),
                None => format!("the cell holds {wanted}"),
            },
            Role::Handler => {
                format!("a handler gets the exception's payload, and so must be {wanted}")
            }
            Role::Recursive(Some(binder)) => {
                format!(
                    "it is used recursively, as `{}`, at {wanted}",
                    self.body.name(binder)
                )
            }
            Role::Recursive(None) => format!("`fix` needs {wanted}"),
            Role::Branch(_) => format!("the branch before it has type {wanted}"),
            Role::Matched => format!("the arms handle only {wanted}"),
            Role::Scrutinee => format!("the patterns `0` and `succ` match {wanted}"),
            Role::Field(label) => format!(
                "the field `{}` must have type {wanted}",
                self.body.name(label)
            ),
        }
    }

    /// Points at where each side of the failing judgement came from.
    fn origins(&mut self, failure: &Failure) {
        let Judgement { sub, sup } = &failure.leaf;
        let (sub_shown, sup_shown) = (self.ty(sub), self.ty(sup));
        let (required, supplied) = match &failure.reason {
            Reason::MissingFields(missing) => (
                (missing[0].origin, "required here".to_owned()),
                (sub.expanded().origin(), fields_label(sub)),
            ),
            Reason::ExtraCase(case) => {
                let allowed = match listed(sup.fields().map(|case| &case.label), "and") {
                    labels if labels.is_empty() => "this variant has no cases".to_owned(),
                    labels => format!("this allows only {labels}"),
                };
                (
                    (sup.expanded().origin(), allowed),
                    (case.origin, format!("`{}` comes from here", case.label)),
                )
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
        let (why_required, why_supplied) =
            match flips().next_back().filter(|_| flips().count() % 2 == 1) {
                Some(step) if step.part == Part::Parameter => {
                    (", of the argument", ", and may be the argument")
                }
                Some(_) => (
                    ", of whatever the cell holds",
                    ", and may be written to the cell",
                ),
                None => ("", ""),
            };
        let both = [(required, why_required), (supplied, why_supplied)];
        self.related
            .extend(both.map(|((origin, label), why)| (Place::Origin(origin), label + why)));
    }

    fn explain_occurs_check(&mut self) {
        let without = self.surroundings.settings().without;
        if without.has(Switch::OccursCheck) {
            return self.note("even without the occurs check, a row can't be its own tail, and no iso-recursive type is inferred");
        }
        self.note("inference never gives a type that contains itself");
        self.note("it would with `#without OccursCheck;`, and under `#calculus untyped;` the term needs no type");
    }

    fn explain_escape(&mut self, variable: &Type) {
        let name = self.ty(variable);
        self.relate(
            Place::Origin(variable.origin()),
            format!("{name} comes from here"),
        );
        self.note(format!("that unknown belongs to something outside the binder of {name}, so it must be one type whatever {name} is"));
    }

    fn explain_payload(&mut self, ty: &Type) {
        let ty = if ty.has_variables() {
            "T".to_owned()
        } else {
            self.types.print(ty)
        };
        self.note(format!(
            "all exceptions of a file carry one type; to make it this one, write `#exception {ty};` at the top"
        ));
    }

    /// Whether `function` is the `f` of `f g x`.
    fn has_further_argument(&self, function: TermId) -> bool {
        let terms = &self.body.terms;
        terms.values().any(|term| {
            matches!(*term, Term::Apply(call, _) if matches!(terms[call], Term::Apply(own, _) if own == function))
        })
    }

    fn advice(
        &mut self,
        Mismatch {
            failure,
            role,
            part,
            depth,
            ..
        }: &Mismatch,
    ) {
        let Judgement { sub, sup } = &failure.leaf;
        if failure.missing_rules.has(Switch::EquiRecursion) {
            self.note("`fold [T]` makes a value of the recursive type `T`, and `unfold [T]` takes one apart");
        }
        let labels = |fields: &mut dyn Iterator<Item = &Field>| {
            fields.map(|field| field.label.clone()).collect::<Vec<_>>()
        };
        match &failure.reason {
            Reason::MissingFields(missing) => {
                let wanted = labels(&mut sup.fields());
                let spare = sub
                    .fields()
                    .take(1000)
                    .filter(|field| !wanted.contains(&field.label));
                if let Some(slip) =
                    super::names::nearest(&missing[0].label, spare.map(|field| field.label.clone()))
                {
                    self.note(format!(
                        "it has `{slip}`; is that meant to be `{}`?",
                        missing[0].label
                    ));
                    self.explain_look_alike(&slip, &missing[0].label);
                    self.respellings.extend(
                        sub.fields()
                            .find(|field| field.label == slip)
                            .map(|field| (field.origin, missing[0].label.clone())),
                    );
                }
            }
            Reason::ExtraCase(case) => {
                self.suggest_at(case.origin, &case.label, labels(&mut sup.fields()));
            }
            Reason::ExtraFields(_)
                if sup.record_tail().is_none() && !matches!(sup.kind(), TypeKind::Variable(_)) => {}
            Reason::ExtraFields(_) | Reason::DifferentTails => {
                self.note(
                    "a record variable stands for exactly the other fields, so width \
                    subtyping doesn't apply",
                );
            }
            Reason::OpenVariant(_) => self
                .note("a variable after a variant's `|` stands for cases that the caller chooses"),
            Reason::Infinite { .. } => self.explain_occurs_check(),
            Reason::Escapes { variable, .. } => self.explain_escape(variable),
            Reason::DifferentKinds => {}
            Reason::Unrelated => {
                if let Some(why) = (failure.ungeneralised).and_then(|by| self.why_monomorphic(by)) {
                    self.note(why);
                }
                self.explain_opaque(sub);
                self.explain_opaque(sup);
            }
        }
        let is_here = failure.steps.len() == *depth && matches!(failure.reason, Reason::Unrelated);
        match (sub.expanded().kind(), sup.expanded().kind(), role) {
            (_, _, Role::Argument { function })
                if self.spelling(*function).as_deref() == Some("raise") =>
            {
                self.explain_payload(&failure.at(0).sub);
            }
            (_, _, Role::Handler)
                if let TypeKind::Arrow(payload, _) = failure.at(0).sub.expanded().kind() =>
            {
                self.explain_payload(payload);
            }
            _ if !is_here => {}
            (TypeKind::Cell(_, content), wanted, _) if content.expanded().kind() == wanted => {
                self.note("this is a cell; `!` reads what it holds");
            }
            (TypeKind::Cell(..), TypeKind::Cell(..), _) => {
                self.note(
                    "a `Ref` can be used as a `Source` or a `Sink`, but neither of \
                    those gives the other right",
                );
            }
            (TypeKind::Arrow(..), _, Role::Argument { function })
                if matches!(self.body.terms[*part], Term::Var(_))
                    && self.has_further_argument(*function) =>
            {
                self.note(
                    "this function is passed, not called: `f g x` means `(f g) x`; to \
                    call it, write `f (g x)`",
                );
            }
            (TypeKind::Arrow(..), ..) if matches!(self.body.terms[*part], Term::Apply(..)) => {
                self.note("this is still a function; is an argument missing?");
            }
            (_, _, Role::Discarded) => {
                self.note("to drop a value on purpose, write `let _ = ... in`")
            }
            _ => {}
        }
        if let (Some(step), Term::Apply(function, _)) =
            (failure.steps.get(*depth), &self.body.terms[*part])
            && step.part == Part::Written
            && self.spelling(*function).as_deref() == Some("ref")
        {
            let wanted = self.types.print(&failure.at(depth + 1).sub);
            self.relate(
                Site::Term(*function),
                "a new cell gets the exact type of its first value",
            );
            self.note(format!(
                "to make the cell at the type wanted, write `ref (... as {wanted})`"
            ));
        }
    }
}

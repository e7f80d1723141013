//! Directives, and what `#calculus`, `#without` and `#strategy` rule out.

use lamlens_hir::{Calculus, Item, ItemId, Name, Site, Strategy, Switch, Switches, Term, TypeExpr};
use lamlens_syntax::DIRECTIVES;
use lamlens_types::problem::ExceptionConflict;
use lamlens_types::ty::Type;

use super::misspellings::suggest;
use crate::common::advice::report::{Place, Report};
use crate::common::phrases::other_calculus;

const WHY_TOTAL: &str = "it could give a term of every type, and then a term would prove nothing";

pub(super) fn switched_off(report: &mut Report<'_, '_>, switch: Switch) -> String {
    if report.settings.is_total && Switches::PARTIAL.has(switch) {
        report.note(WHY_TOTAL);
    } else {
        report.notes.extend(other_calculus(switch, report.settings));
    }
    let (rule, setting) = (switch.name(), report.setting_without(switch));
    if is_about_lists(report) && matches!(switch, Switch::RecursiveType | Switch::EquiRecursion) {
        return format!("lists need equi-recursive types, which {setting} switches off");
    }
    format!("this needs {rule}, which {setting} switches off")
}

fn is_about_lists(report: &Report<'_, '_>) -> bool {
    match report.problem.site {
        Site::Head(term) => matches!(report.body.terms[term], Term::List(_) | Term::Cons(..)),
        Site::Type(ty) => matches!(report.body.types[ty], TypeExpr::Apply(..)),
        site => matches!(site, Site::Pattern(_)),
    }
}

pub(super) fn not_total(report: &mut Report<'_, '_>) -> String {
    report.note(WHY_TOTAL);
    match (&report.body.item, report.problem.site) {
        (Item::Definition { .. }, _) => "under `#total`, a name can't be declared without its term",
        (_, Site::Start) => "a file can't be both `#total` and untyped",
        _ => "under `#total`, this setting is refused",
    }
    .to_owned()
}

pub(super) fn not_first_order(report: &mut Report<'_, '_>, ty: &Type) -> String {
    report.note("it takes numbers, booleans, strings, records, variants and recursive ones; apply the term to any other arguments yourself");
    format!(
        "`#compare` can't make or compare values of type {}",
        report.ty(ty)
    )
}

pub(super) fn unknown_directive(report: &mut Report<'_, '_>, name: &Name) -> String {
    let directives = DIRECTIVES.map(|(name, _)| name);
    if !suggest(report, name, directives.map(Name::new)) {
        report.note(format!(
            "the directives are {}; a comment starts with `//`",
            directives.join(", ")
        ));
    }
    format!("there is no directive `{name}`")
}

pub(super) fn unknown_argument(report: &mut Report<'_, '_>, directive: &Name) -> String {
    let (argument, known) = (report.name(), lamlens_hir::directive_arguments(directive));
    if !suggest(report, argument, known.iter().map(Name::new)) {
        report.note(format!("it takes {}", known.join(", ")));
    }
    format!("`{directive}` doesn't know `{argument}`")
}

pub(super) fn second_calculus(report: &mut Report<'_, '_>, in_force: Calculus) -> String {
    report.note(
        "the first that is asked for holds, and `--calculus` or the editor's setting comes first",
    );
    format!("the calculus is already `{}`", in_force.name())
}

pub(super) fn second_strategy(report: &mut Report<'_, '_>, first: ItemId) -> String {
    report.relate(Place::StartOf(first), "this one is in force");
    "a file has only one `#strategy`".to_owned()
}

pub(super) fn late_setting(report: &mut Report<'_, '_>, after: ItemId) -> String {
    report.relate(Place::StartOf(after), "move it above this");
    "a setting holds for the whole file, so it must come before the other items".to_owned()
}

pub(super) fn free_variable(report: &mut Report<'_, '_>) -> String {
    report.note("with types, a name is declared as `x : T;`");
    "a free variable can only be declared in an `#untyped` file".to_owned()
}

pub(super) fn needs_call_by_value(
    report: &mut Report<'_, '_>,
    strategy: Strategy,
    definition: Option<ItemId>,
) -> String {
    if let (Some(item), Some(name)) = (definition, report.body.name_at(report.problem.site)) {
        report.relate(Place::StartOf(item), format!("`{name}` is defined here"));
        report.note(format!(
            "`{name}` uses them, itself or through another definition"
        ));
    }
    report.note("what they do depends on the order of evaluation");
    let name = strategy.name();
    format!(
        "references and exceptions need `#strategy value`, and this file has `#strategy {name}`"
    )
}

pub(super) fn not_pure(report: &Report<'_, '_>, directive: &str) -> String {
    let message =
        format!("`{directive}` takes only variables, `λ`, application, `id`, `·` and `∘`");
    report.notation.spell(&message)
}

pub(super) fn open_exception_type(report: &mut Report<'_, '_>) -> String {
    report.note("every `raise` and every handler must agree on one type");
    "the type of exceptions can't have variables".to_owned()
}

pub(super) fn late_exception(report: &mut Report<'_, '_>, conflict: ExceptionConflict) -> String {
    match conflict {
        ExceptionConflict::Declared(item) => {
            report.relate(Place::StartOf(item), "the first `#exception`");
            "a file has only one `#exception`".to_owned()
        }
        ExceptionConflict::Used(item) | ExceptionConflict::Imported(item) => {
            let label = "this item already fixed the type at `Nat`";
            report.relate(Place::StartOf(item), label);
            "`#exception` must come before any `raise` or `with`".to_owned()
        }
    }
}

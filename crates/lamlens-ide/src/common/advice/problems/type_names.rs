//! Names of types that are not defined, or don't mean what their author thinks.

use lamlens_hir::{Body, IdentId, Item, ItemId, Name, Site, TypeExpr, TypeId};
use lamlens_print::Notation;
use lamlens_syntax::{BUILT_IN_TYPES, is_type_variable, pasted};
use lamlens_types::ty::{Origin, Type, TypeKind};

use super::misspellings::{ask, mention_definition_below, names_above, nearest};
use crate::common::advice::fixer::Fixer;
use crate::common::advice::report::{Place, Report};
use crate::common::edit::{Edit, Fix};

pub(super) fn lower_case(report: &mut Report<'_, '_>, name: &Name) -> String {
    if !suggest_type(report, report.problem.site.into(), name) {
        report.note(match report.notation {
            Notation::Unicode => format!("a type variable is written `'{name}` or `α`"),
            Notation::Ascii => format!("a type variable is written `'{name}`"),
        });
    }
    format!("`{name}` is not a type: type names start upper-case")
}

fn suggest_type(report: &mut Report<'_, '_>, place: Origin, name: &str) -> bool {
    let foreign = lamlens_habits::foreign_type(name).map(Name::new);
    let variable = Some(Name::from(pasted::plain(name))).filter(|plain| is_type_variable(plain));
    let meant = foreign.or(variable).or_else(|| {
        let above = names_above(report).into_iter();
        let types = above.filter(|name| name.starts_with(char::is_uppercase));
        nearest(name, types.chain(BUILT_IN_TYPES.map(Name::new)))
    });
    ask(report, place, name, meant)
}

/// Looks for what was meant by a name that nothing above defines.
fn explain_undefined(report: &mut Report<'_, '_>, place: Origin, name: &str) {
    if !mention_definition_below(report, name) {
        suggest_type(report, place, name);
    }
}

pub(super) fn undefined(report: &mut Report<'_, '_>, name: &Name) -> String {
    explain_undefined(report, report.problem.site.into(), name);
    report.note(format!(
        "without BaseTypes it would be an unknown, which only a term's annotation may have; \
         `{name};` declares a base type"
    ));
    format!("the type `{name}` is not defined")
}

pub(super) fn undefined_operator(report: &mut Report<'_, '_>, name: &Name) -> String {
    explain_undefined(report, report.problem.site.into(), name);
    report.note(format!(
        "a name that nothing defines is a base type, which takes no argument; define it, as in \
         `{name} X = ...;`"
    ));
    format!("the type `{name}` is not defined")
}

pub(super) fn misspelt(report: &mut Report<'_, '_>, meant: &str) -> String {
    let name = report.name();
    ask(report, report.problem.site.into(), name, Some(meant.into()));
    report.note(format!(
        "if a base type is meant, declare it above: `{name};`"
    ));
    is_base_type(name)
}

fn is_base_type(name: &str) -> String {
    format!("no type `{name}` is defined above, so it is a base type, of which nothing is known")
}

pub(super) fn variable_in_abbreviation(report: &mut Report<'_, '_>, name: &Name) -> String {
    report.note(
        "an abbreviation stands for one fixed type; write the variable in a term's annotation",
    );
    format!("the type variable `{name}` is not bound here")
}

/// `S = Nat; S <: Top;`
pub(super) fn redeclared(report: &mut Report<'_, '_>, hidden: ItemId) -> String {
    report.fix(|fixer| {
        let edit = Edit::insert(fixer.range.start(), "#subtype ");
        fixer.checked("Ask it, with `#subtype`", vec![edit])
    });
    let name = report.name();
    let label = format!("this `{name}` is hidden from here on");
    report.relate(Place::StartOf(hidden), label);
    report.note("to ask whether one type is below another, write `#subtype S <: T`");
    format!("this declares a new abstract type `{name}`, and asks nothing")
}

/// `L = <nil:Unit, cons:L>;`
pub(super) fn recursive_abbreviation(report: &mut Report<'_, '_>) -> String {
    report.fix(make_recursive);
    let (name, sign) = (report.name(), report.notation.recursive_type_sign());
    report.note(format!(
        "to make it recursive, write `{name} = {sign}{name}. ...`"
    ));
    format!(
        "an abbreviation is not recursive, so this `{name}` is a base type, of which nothing is \
         known"
    )
}

/// `L X = <nil:Unit, cons:{X, L X}>;`
pub(super) fn recursive_operator(report: &mut Report<'_, '_>) -> String {
    report.fix(make_recursive);
    let (name, sign) = (report.name(), report.notation.recursive_type_sign());
    report.note(format!(
        "to make it recursive, start its body with `{sign}R.`, and write `R` for `{name}` and its \
         arguments"
    ));
    format!("`{name}` is used in its own definition, which is not recursive")
}

/// `T = …T…` becomes `T = μT. …T…`, and `F X = …F X…` becomes `F X = μR. …R…`.
fn make_recursive(fixer: &Fixer<'_>) -> Option<Fix> {
    let (view, body) = (fixer.view, fixer.view.body());
    let Item::TypeDefinition { name, ty } = body.item else {
        return None;
    };
    let (mut ty, mut parameters) = (ty?, Vec::new());
    while let TypeExpr::Operator(binder, inner) = &body.types[ty] {
        parameters.push(binder.name);
        ty = *inner;
    }
    let (mut variable, mut edits) = (body.name(name).to_string(), Vec::new());
    if !parameters.is_empty() {
        variable = "R".to_owned();
        while body.names().any(|(_, name)| *name == variable) {
            variable.push('\'');
        }
        for (id, _) in body.types.iter() {
            if is_own_application(body, id, name, &parameters) {
                edits.push(Edit::replace(view.site_range(Site::Type(id))?, &variable));
            }
        }
    }
    let sign = fixer.spelling.variables.recursive_type_sign();
    let start = view.site_range(Site::Type(ty))?.start();
    edits.insert(0, Edit::insert(start, format!("{sign}{variable}. ")));
    let title = format!("Make it recursive, with `{sign}{variable}.`");
    fixer.checked(title, edits)
}

/// Whether a type is the operator that is being defined, applied to its own parameters.
fn is_own_application(body: &Body, mut ty: TypeId, name: IdentId, parameters: &[IdentId]) -> bool {
    for &parameter in parameters.iter().rev() {
        match body.types[ty] {
            TypeExpr::Apply(operator, argument)
                if body.types[argument] == TypeExpr::Local(parameter) =>
            {
                ty = operator
            }
            _ => return false,
        }
    }
    matches!(&body.types[ty], TypeExpr::Named(own) if own == body.name(name))
}

/// Says why nothing can be assumed of a type that looks as if it might fit.
pub(super) fn explain_opaque(report: &mut Report<'_, '_>, ty: &Type) {
    let note = match ty.expanded().kind() {
        TypeKind::Variable(variable) if variable.written.is_some() => format!(
            "{} is a written variable: it stands for every type, and is never solved to one",
            report.ty(ty)
        ),
        TypeKind::Abstract(variable) if variable.bound.is_top() => {
            let name = report.ty(ty);
            format!("{name} is abstract: it may be any type, so nothing is known of it")
        }
        TypeKind::Abstract(variable) => {
            let (name, bound) = (report.ty(ty), report.ty(&variable.bound));
            format!("{name} is abstract: all that is known is that it is below {bound}")
        }
        TypeKind::Base(name, item) => return explain_base_type(report, name, *item, ty.expanded()),
        _ => return,
    };
    report.note(note);
}

fn explain_base_type(
    report: &mut Report<'_, '_>,
    name: &Name,
    declared: Option<ItemId>,
    ty: &Type,
) {
    if report.types.style().names.times_hidden(name, declared) > 0 {
        let shown = report.ty(ty);
        let caution = match declared {
            None => "; an abbreviation can't mention itself",
            Some(_) => "",
        };
        report.note(format!(
            "{shown} is the base type that `{name}` meant before its latest definition{caution}"
        ));
    } else if declared.is_none() {
        report.note(is_base_type(name));
        explain_undefined(report, ty.origin(), name);
    }
}

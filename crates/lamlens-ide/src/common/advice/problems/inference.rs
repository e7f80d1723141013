//! What inference couldn't do, and how an earlier use settled an unknown type.

use lamlens_hir::lower::BinderForm;
use lamlens_hir::{IdentId, Site, Switch, TermId};
use lamlens_types::problem::Monomorphic;
use lamlens_types::solver::{Fixed, Subject};
use lamlens_types::ty::Type;

use crate::common::advice::fixer::Fixer;
use crate::common::advice::report::Report;
use crate::common::annotator::Annotator;
use crate::common::edit::Fix;
use crate::common::phrases::other_calculus;
use crate::common::view::ItemView;

pub(super) fn missing_annotation(report: &mut Report<'_, '_>, binder: Site, ty: &Type) -> String {
    let written = can_be_written(ty).then(|| report.types.print(ty));
    let (subject, note) = match binder {
        Site::Ident(name) if has_parameters(report.view, name) => (
            format!("`{}`", report.name()),
            Some("give each of its parameters a type, and its result: `f (x:S) : T = ...`".into()),
        ),
        Site::Ident(name) => {
            report.fix(move |fixer| annotate(fixer, name));
            let name = report.name();
            let note = written.map(|ty| format!("write `{name}:{ty}`"));
            (format!("`{name}`"), note)
        }
        _ => (
            "this parameter".to_owned(),
            written.map(|ty| format!("write `(... : {ty})`")),
        ),
    };
    report.notes.extend(note);
    let other = other_calculus(Switch::Inference, report.settings);
    report.notes.extend(other);
    let setting = report.setting_without(Switch::Inference);
    format!("{subject} needs a type, since {setting} switches Inference off")
}

/// Whether this is the `f` of `f x = t`.
pub(super) fn has_parameters(view: ItemView<'_>, name: IdentId) -> bool {
    let map = view.map();
    map.binder_form(map.range(Site::Ident(name)).start()) == BinderForm::Function
}

fn annotate(fixer: &Fixer<'_>, binder: IdentId) -> Option<Fix> {
    let facts = &fixer.facts;
    let ty = facts.idents.get(binder).filter(|ty| can_be_written(ty))?;
    let edits = Annotator::new(&fixer.view, facts, fixer.spelling.variables).edits(binder)?;
    fixer.checked(format!("Annotate it with `{}`", fixer.print(ty)), edits)
}

fn can_be_written(ty: &Type) -> bool {
    !ty.has_variables() && !ty.has_error()
}

pub(super) fn not_generalisable(
    report: &mut Report<'_, '_>,
    ty: &Type,
    why: Monomorphic,
) -> String {
    let (name, ty) = (report.name(), report.ty(ty));
    match why {
        Monomorphic::Allocates => {
            report.note(
                "it may allocate a cell, and a cell holds values of one type, so it can't be \
                 polymorphic",
            );
            report.note(format!(
                "say which type with an annotation, `{name} : Type = ...`, or make it a function"
            ));
        }
        Monomorphic::Unpacks => report.note(
            "the hidden type is one type, so the package can't be polymorphic; give it a type \
             without variables",
        ),
        Monomorphic::WithoutInference => report.note(format!(
            "nothing is generalised, since {} switches Inference off; say which type with `as`",
            report.setting_without(Switch::Inference)
        )),
    }
    format!("the type of `{name}`, {ty}, has variables left over")
}

/// Says that an earlier use solved the unknown which `term` now disagrees with, as `f 1` does in
/// `λf. {f 1, f true}`. Gives whether one did.
pub(super) fn explain_fixed<'f>(
    report: &mut Report<'_, '_>,
    fixed: impl IntoIterator<Item = &'f Fixed>,
    term: TermId,
) -> bool {
    let is_earlier =
        |it: &&Fixed| it.subject != Subject::Other && !report.body.contains(term, it.by);
    let Some(fixed) = fixed.into_iter().find(is_earlier) else {
        return false;
    };
    let solution = report.ty(&fixed.solution);
    let label = format!("this earlier use fixed the unknown type at {solution}");
    report.relate(Site::Term(fixed.by), label);
    report.note(match fixed.subject {
        Subject::Parameter(binder) => format!(
            "`{}` has no annotation, so its type is inferred from its uses, and an earlier use \
             already fixed it; a parameter has one type, and only a name bound by `let` or a \
             definition can be used at several types",
            report.body.name(binder)
        ),
        Subject::Instance(name) => format!(
            "{} is polymorphic, but one use of it has one type, which an earlier term already fixed",
            report.term(name)
        ),
        subject => match why_monomorphic(report, subject) {
            Some(why) => format!("{why}, and an earlier use already fixed its type"),
            None => return false,
        },
    });
    true
}

pub(super) fn why_monomorphic(report: &Report<'_, '_>, subject: Subject) -> Option<String> {
    let (binder, why) = match subject {
        Subject::Ungeneralised(binder) => (binder, "may allocate a cell, so it is not polymorphic"),
        Subject::TypeArgument(binder) => (
            binder,
            "is not polymorphic in its type arguments, since a polymorphic function from \
             outside may allocate a cell for them",
        ),
        Subject::Monomorphic(binder) => (
            binder,
            "is not polymorphic, since `#without` switches off T-LetPoly",
        ),
        Subject::Parameter(_) | Subject::Instance(_) | Subject::Other => return None,
    };
    Some(format!("`{}` {why}", report.body.name(binder)))
}

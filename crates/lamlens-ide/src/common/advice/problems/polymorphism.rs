//! Kinds, quantifiers and recursive types.

use std::iter::successors;

use lamlens_hir::{IdentId, Kind, Name, Site, Term, TypeExpr, TypeId};
use lamlens_print::print_kind;
use lamlens_syntax::MAX_KIND_SIZE;
use lamlens_types::problem::MissingTypeArguments;
use lamlens_types::solver::subtype::{Failure, Judgement, Reason};
use lamlens_types::ty::Type;

use crate::common::advice::fixer::Fixer;
use crate::common::advice::report::Report;
use crate::common::edit::{Edit, Fix};
use crate::common::phrases::{listed, missing_rules_note};
use crate::common::subtyping::{explain_failure, variance_notes};

pub(super) fn kind_mismatch(
    report: &mut Report<'_, '_>,
    ty: &Type,
    kind: &Kind,
    wanted: &Kind,
) -> String {
    match kind.parameters().len() {
        0 => report.note("an operator is wanted here, without its arguments"),
        _ if !wanted.is_star() => {}
        1 => report.note("it is an operator: give it an argument to get a type"),
        count => report.note(format!(
            "it is an operator: give it {count} arguments to get a type"
        )),
    }
    let [kind, wanted] = [kind, wanted].map(|kind| print_kind(kind, report.notation));
    let shown = report.ty(ty);
    format!("{shown} has kind `{kind}`, but kind `{wanted}` is required")
}

/// `Nat Bool`
pub(super) fn not_an_operator(report: &mut Report<'_, '_>, ty: &Type, kind: &Kind) -> String {
    let (shown, kind) = (report.ty(ty), print_kind(kind, report.notation));
    report
        .note("two types side by side are an application, and only an operator takes an argument");
    if let Site::Type(operator) = report.problem.site
        && ty.as_abstract().is_some_and(|it| it.bound.is_top())
    {
        explain_applied_variable(report, operator, ty);
    }
    format!("{shown} has kind `{kind}`, so it can't be applied")
}

fn explain_applied_variable(report: &mut Report<'_, '_>, operator: TypeId, ty: &Type) {
    let (body, name) = (report.body, report.types.print(ty));
    let binds = |binder: IdentId| body.types[operator] == TypeExpr::Local(binder);
    if (body.types.values()).any(|ty| matches!(ty, TypeExpr::Recursive(own, _) if binds(own.name)))
    {
        return report.note(format!(
            "`{name}` stands for the whole recursive type, and takes no arguments"
        ));
    }
    let is_unpacked = |term: &Term| matches!(term, Term::Unpack(own, _) if binds(own.type_name));
    // The kind of an unpacked type is the package's to say.
    let has_own_kind =
        matches!(body.types[operator], TypeExpr::Local(_)) && !body.terms.values().any(is_unpacked);
    if !has_own_kind {
        return;
    }
    let applied = |&inner: &TypeId| {
        let applies_it = |ty: &TypeExpr| matches!(*ty, TypeExpr::Apply(own, _) if own == inner);
        Some(body.types.iter().find(|(_, ty)| applies_it(ty))?.0)
    };
    let kind = successors(applied(&operator), applied)
        .take(MAX_KIND_SIZE)
        .fold(Kind::STAR, |result, _| Kind::arrow(Kind::STAR, result));
    let kind = print_kind(&kind, report.notation);
    report.note(format!(
        "to make it an operator, bind it as `{name}::{kind}`"
    ));
}

pub(super) fn not_contractive(report: &mut Report<'_, '_>, ty: &Type) -> String {
    report.note(format!(
        "the variable of a `{}` must be under a constructor, such as `{}`, a record or a variant",
        report.notation.recursive_type_sign().trim_end(),
        report.notation.symbol("→")
    ));
    let ty = report.ty(ty);
    format!("{ty} unfolds for ever without reaching a constructor")
}

pub(super) fn outside_bound(
    report: &mut Report<'_, '_>,
    variable: &Name,
    failure: &Failure,
) -> String {
    let Judgement { sub, sup } = failure.at(0);
    let (argument, bound) = (report.ty(sub), report.ty(sup));
    if !failure.steps.is_empty() || !matches!(failure.reason, Reason::Unrelated) {
        report.notes.push(explain_failure(failure, report.types));
    }
    report.notes.extend(variance_notes(failure));
    let missing = missing_rules_note(failure.missing_rules, report.settings);
    report.notes.extend(missing);
    report.relate(sup.origin(), format!("the bound of `{variable}`"));
    format!("{argument} is not a subtype of {bound}, the bound of `{variable}`")
}

pub(super) fn escaping_type(report: &mut Report<'_, '_>, binder: IdentId, ty: &Type) -> String {
    let (name, ty) = (report.body.name(binder), report.ty(ty));
    let label = format!("`{name}` exists only inside this `let`");
    report.relate(Site::Ident(binder), label);
    report.note(format!(
        "use the package's operations to get a result that doesn't mention `{name}`, pack it \
         again, or ascribe a supertype"
    ));
    format!("the result has type {ty}, which would take `{name}` out of its scope")
}

pub(super) fn missing_type_arguments<'a>(
    report: &mut Report<'a, '_>,
    missing: &'a MissingTypeArguments,
) -> String {
    report.fix(move |fixer| add_type_arguments(fixer, missing));
    let (subject, written) = match report.problem.site {
        Site::Term(term) => (report.term(term), report.as_written(term)),
        _ => ("this".to_owned(), None),
    };
    let ty = report.ty(&missing.ty);
    let (mut written, mut unknown) = (written.unwrap_or("...".to_owned()), Vec::new());
    for (name, _, argument) in &missing.arguments {
        if let Some(argument) = argument {
            written += &format!(" [{}]", report.types.print(argument));
        } else {
            written += &format!(" [{name}]");
            unknown.push(name);
        }
    }
    let mut note = format!("type arguments are never inferred: write `{written}`");
    if !unknown.is_empty() {
        note += &format!(", choosing {}", listed(unknown, "and"));
    }
    report.note(note);
    let needed = match missing.arguments.len() {
        1 => "a type argument".to_owned(),
        count => format!("{count} type arguments"),
    };
    match missing.expected.as_ref().map(|ty| report.ty(ty)) {
        Some(wanted) => {
            format!("{subject} has type {ty}, and needs {needed} to be used as {wanted}")
        }
        None => format!("{subject} has type {ty}, so it takes {needed} first"),
    }
}

/// A term that is itself an argument also needs parentheses.
fn add_type_arguments(fixer: &Fixer<'_>, missing: &MissingTypeArguments) -> Option<Fix> {
    let mut written = String::new();
    for (.., argument) in &missing.arguments {
        written += &format!(" [{}]", fixer.print(argument.as_ref()?));
    }
    let title = format!("Add `{}`", written.trim_start());
    let bare = fixer.checked(&title, vec![Edit::insert(fixer.range.end(), &written)]);
    bare.or_else(|| fixer.checked(title, Edit::around(fixer.range, "(", &(written + ")"))))
}

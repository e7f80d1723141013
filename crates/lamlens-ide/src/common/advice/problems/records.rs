//! Fields that a record lacks, or has twice.

use lamlens_hir::{IdentId, Name, Site, TermId};
use lamlens_syntax::{SyntaxKind, Token};
use lamlens_types::solver::Fixed;
use lamlens_types::solver::reduce::exposed;
use lamlens_types::ty::{Field, Origin, Type, TypeKind};

use super::inference::explain_fixed;
use super::misspellings::{explain_look_alike, nearest, suggest};
use crate::common::advice::fixer::Fixer;
use crate::common::advice::report::Report;
use crate::common::comments;
use crate::common::edit::{Edit, Fix};
use crate::common::phrases::listed_labels;
use crate::common::view::ItemView;

/// `{x=1}.y`
pub(super) fn missing_field<'a>(
    report: &mut Report<'a, '_>,
    label: &'a Name,
    record: TermId,
    ty: &Type,
    fixed: Option<&Fixed>,
) -> String {
    let (shown, head) = (report.ty(ty), exposed(ty, report.settings.without));
    report.relate(head.expanded().origin(), has_only(&head));
    suggest(report, label, head.fields().map(|it| it.label.clone()));
    explain_fixed(report, fixed, record);
    report.note(format!("its type is {shown}"));
    report.fix(move |fixer| add_fields(fixer, &head, &[(label, type_of_projection(fixer))]));
    format!("{} has no field `{label}`", report.term(record))
}

/// `let {y=a} = {x=1}`, or `let (a, b, c) = (1, 2)`
pub(super) fn missing_in_pattern(report: &mut Report<'_, '_>, label: &Name, ty: &Type) -> String {
    let (shown, head) = (report.ty(ty), exposed(ty, report.settings.without));
    report.relate(head.expanded().origin(), has_only(&head));
    if matches!(report.problem.site, Site::Ident(it) if !report.body.idents[it].is_written) {
        return format!("this is part {label} of a tuple, but the value has type {shown}");
    }
    suggest(report, label, head.fields().map(|it| it.label.clone()));
    format!("the value has type {shown}, which has no field `{label}`")
}

fn type_of_projection(fixer: &Fixer<'_>) -> Option<Type> {
    fixer.wanted_at(fixer.view.site_range(Site::Term(fixer.problem.owner?))?)
}

/// For a mismatch, in which the record type `sub` lacks the `missing` fields of `sup`.
pub(super) fn explain_missing_fields<'a>(
    report: &mut Report<'a, '_>,
    sub: &'a Type,
    sup: &Type,
    missing: &'a [Field],
) {
    report.fix(move |fixer| {
        let fields = missing.iter().map(|it| (&it.label, Some(it.ty.clone())));
        add_fields(fixer, sub, &Vec::from_iter(fields))
    });
    let is_spare = |field: &&Field| sup.fields().all(|wanted| wanted.label != field.label);
    let (meant, spare) = (&missing[0].label, sub.fields().take(1000).filter(is_spare));
    if let Some(label) = nearest(meant, spare.map(|field| field.label.clone()))
        && let Some(field) = sub.fields().find(|field| field.label == label)
    {
        report.note(format!("it has `{label}`; is that meant to be `{meant}`?"));
        explain_look_alike(report, &label, meant);
        report.respellings.push((field.origin, meant.clone()));
    }
}

pub(super) fn has_only(record: &Type) -> String {
    match listed_labels(record.fields()) {
        labels if labels.is_empty() => "this record has no fields".to_owned(),
        labels => format!("this record has only {labels}"),
    }
}

/// Adds to the record or record type that `ty` came from. A field's value is a hole.
fn add_fields(fixer: &Fixer<'_>, ty: &Type, missing: &[(&Name, Option<Type>)]) -> Option<Fix> {
    let (owner, site) = fixer.view.trace(ty.expanded().origin())?;
    if owner.file != fixer.view.file {
        return None;
    }
    let field = |(label, ty): &(&Name, Option<Type>)| match (site, ty) {
        (Site::Type(_), Some(ty)) if !ty.has_variables() => format!("{label}:{}", fixer.print(ty)),
        (Site::Type(_), _) => format!("{label}:Top"),
        _ => format!("{label}=?"),
    };
    let fields: Vec<_> = missing.iter().map(field).collect();
    let labels = missing.iter().map(|(label, _)| format!("`{label}`"));
    let labels = Vec::from_iter(labels.take(5)).join(", ");
    let plural = if missing.len() == 1 { "" } else { "s" };
    let edits = insertion(owner, site, ty, fields.join(", "))?;
    fixer.checked(format!("Add the missing field{plural} {labels}"), edits)
}

/// Puts `fields` at the end of the record at `site`, or if its type has a tail, at the start.
fn insertion(view: ItemView<'_>, site: Site, ty: &Type, fields: String) -> Option<Vec<Edit>> {
    let all: Vec<Token> = view.tokens(view.site_range(site)?).collect();
    if all.len() < 2 || all[0].kind != SyntaxKind::LBrace {
        return None;
    }
    let (previous, fields) = match ty.expanded().kind() {
        TypeKind::Record(_, Some(_)) => (all[0], fields + ", "),
        _ => (all[all.len() - 2], fields),
    };
    let end = previous.range.end();
    let trail = comments::trail(view, end);
    let comma = match previous.kind {
        SyntaxKind::LBrace | SyntaxKind::Comma => "",
        _ => ",",
    };
    Some(if trail.ends_line {
        let on_next_line = Edit::insert(trail.end, view.new_line(end) + fields.trim_end());
        let mut edits = vec![Edit::insert(end, comma), on_next_line];
        edits.retain(|edit| !edit.text.is_empty());
        edits
    } else if previous.kind == SyntaxKind::LBrace {
        // A comment here is about the field after it.
        vec![Edit::insert(end, fields)]
    } else {
        vec![Edit::insert(trail.end, format!("{comma} {fields}"))]
    })
}

pub(super) fn duplicate_label(report: &mut Report<'_, '_>, first: IdentId) -> String {
    report.relate(Site::Ident(first), "first used here");
    format!("the label `{}` is used twice", report.name())
}

pub(super) fn shadowing(report: &mut Report<'_, '_>, label: &Name, older: Origin) -> String {
    report.relate(older, format!("the `{label}` that would be hidden"));
    report.note("`#without Shadowing` allows no environment or record to have a label twice");
    format!("this `{label}` would shadow another")
}

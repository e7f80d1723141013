//! Guesses at fixes that write a type: a missing argument, or the `μ` of a recursive abbreviation.

use lamlens_hir::{Body, IdentId, Item, Site, TypeExpr, TypeId};

use lamlens_syntax::TextRange;

use super::CandidateFix;
use crate::common::edit::Edit;
use crate::common::spelling::Spelling;
use crate::common::view::ItemView;

/// The ways to apply the term in `range` to types: as it stands, and with the parentheses that an
/// argument needs.
pub(super) fn type_arguments(range: TextRange, arguments: &[String]) -> [CandidateFix; 2] {
    let written: String = arguments.iter().map(|ty| format!(" [{ty}]")).collect();
    let title = format!("Add `{}`", written.trim_start());
    [
        (title.clone(), vec![Edit::insert(range.end(), &written)]),
        (
            title,
            vec![
                Edit::insert(range.start(), "("),
                Edit::insert(range.end(), written + ")"),
            ],
        ),
    ]
}

/// `T = …T…` becomes `T = μT. …T…`, and `F X = …F X…` becomes `F X = μR. …R…`.
pub(super) fn make_recursive(view: ItemView<'_>, spelling: Spelling<'_>) -> Option<CandidateFix> {
    let body = view.body();
    let Item::TypeDefinition {
        name,
        ty: Some(mut ty),
    } = body.item
    else {
        return None;
    };
    let mut parameters = Vec::new();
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
        for (id, _) in body
            .types
            .iter()
            .filter(|&(id, _)| is_own_application(body, id, name, &parameters))
        {
            edits.push(Edit {
                range: view.site_range(Site::Type(id))?,
                text: variable.clone(),
            });
        }
    }
    let sign = spelling.variables.recursive_type_sign();
    let start = view.site_range(Site::Type(ty))?.start();
    edits.insert(0, Edit::insert(start, format!("{sign}{variable}. ")));
    Some((
        format!("Make it recursive, with `{sign}{variable}.`"),
        edits,
    ))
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

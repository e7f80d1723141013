//! A term that is used as a function, a record, a cell or the like, and is none.

use lamlens_hir::{Cell, Quantifier, Site, Switch, TermId};
use lamlens_types::problem::Shape;
use lamlens_types::solver::Fixed;
use lamlens_types::solver::reduce::{exposed, unfolding};
use lamlens_types::ty::{Type, TypeKind};

use super::inference::explain_fixed;
use super::type_names::explain_opaque;
use crate::common::advice::report::{Report, head_and_arity};

pub(super) fn wrong_shape(
    report: &mut Report<'_, '_>,
    wanted: Shape,
    ty: &Type,
    fixed: Option<&Fixed>,
) -> String {
    let shown = report.ty(ty);
    let Site::Term(term) = report.problem.site else {
        let demand = match wanted {
            Shape::Package => "a package must have an existential type",
            Shape::Recursive => "`fold` and `unfold` take a recursive type",
            _ => "the tail of a record type must be a record",
        };
        return format!("{demand}, but this is {shown}");
    };
    explain_fixed(report, fixed, term);
    explain_opaque(report, ty);
    if matches!(ty.expanded().kind(), TypeKind::Bot) {
        let setting = report.setting_without(Switch::Sub);
        report.note(format!(
            "`Bot` fits everywhere only by T-Sub, which {setting} switches off"
        ));
    }
    let (subject, head) = (report.term(term), exposed(ty, report.settings.without));
    let is_explained = explain_first_step(report, ty, &head);
    let consequence = match (wanted, head.kind()) {
        (Shape::Polymorphic | Shape::Package, TypeKind::Variable(it)) if it.written.is_none() => {
            report
                .note("inference never guesses a quantifier: annotate the variable with its type");
            return format!("the type of {subject} is not known here, so it needs an annotation");
        }
        (Shape::Polymorphic, _) => {
            if ty.has_variables() && !is_explained {
                report.note("an inferred type is instantiated at each use, with no `[T]`");
            }
            "takes no type argument"
        }
        (Shape::Package, _) => "is not a package",
        (Shape::Recursive, _) => "is not recursive",
        (Shape::Function, _) => {
            if !is_explained && ty.as_abstract().is_none() {
                explain_not_a_function(report, term);
            }
            "is not a function"
        }
        (Shape::Record, _) => "is not a record",
        (Shape::Environment, _) => {
            &(report.notation).spell("is not a record, and so can't be the environment of `∘`")
        }
        (Shape::Variant, _) => "is not a variant",
        (Shape::Readable, TypeKind::Cell(Cell::Sink, _)) => "can be written but not read",
        (Shape::Writable, TypeKind::Cell(Cell::Source, _)) => "can be read but not written",
        (Shape::Readable | Shape::Writable, _) => {
            report.note("only a cell can be read with `!` or assigned with `:=`; `ref` makes one");
            "is not a reference"
        }
    };
    format!("{subject} has type {shown}, which {consequence}")
}

/// Says what must be done first to a term of a `∀`, `∃` or `μ` type. Gives whether `head` is one.
fn explain_first_step(report: &mut Report<'_, '_>, ty: &Type, head: &Type) -> bool {
    match head.kind() {
        TypeKind::Quantified(Quantifier::All, ..) => {
            report.note("it is polymorphic: apply it to a type first, as in `t [Nat]`")
        }
        TypeKind::Quantified(Quantifier::Some, ..) => {
            report.note("it is a package: open it first, with `let {X, x} = ... in`")
        }
        TypeKind::Recursive(..) if unfolding(head).is_some() => {
            let shown = report.types.print(ty);
            let setting = report.setting_without(Switch::EquiRecursion);
            report.note(format!(
                "under {setting} a recursive type differs from its unfolding: apply \
                 `unfold [{shown}]` first"
            ));
        }
        _ => return false,
    }
    true
}

fn explain_not_a_function(report: &mut Report<'_, '_>, term: TermId) {
    let (head, taken) = head_and_arity(report.body, term);
    let Some(name) = report.as_written(head).filter(|_| taken > 0) else {
        return report.note(
            "two terms side by side are an application; is an operator, a `,` or a `;` missing \
             after it?",
        );
    };
    let arguments = match taken {
        1 => "one argument".to_owned(),
        _ => format!("{taken} arguments"),
    };
    report.note(format!(
        "`{name}` takes {arguments} here, and is given more; `f x y` means `(f x) y`"
    ));
}

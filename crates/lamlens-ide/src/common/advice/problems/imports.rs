//! An import that fails.

use lamlens_hir::ItemId;
use lamlens_types::problem::ImportFault;
use lamlens_types::ty::Type;

use crate::common::advice::report::{Place, Report};

pub(super) fn failed(report: &mut Report<'_, '_>, fault: &ImportFault) -> String {
    let path = report.name();
    let quoted = lamlens_syntax::strings::quote(&path[..path.floor_char_boundary(200)]);
    match fault {
        ImportFault::Unreadable(why) => {
            // In `"lib\new.lam"` and `"lib\types.lam"`, the backslash has become part of an escape.
            if path.contains(['\\', '\n', '\t']) {
                report.note("write `/` between folders, on Windows too");
            }
            format!("can't import {quoted}: {why}")
        }
        ImportFault::Cycle => {
            report.note("move what the files share into another, which imports neither");
            format!("this import makes a cycle: {quoted} leads back to this file")
        }
        ImportFault::Calculus { is_untyped } => {
            report.note("a file and its imports must agree on `#untyped`");
            if *is_untyped {
                format!("this file is `#untyped`, and {quoted} is not")
            } else {
                format!("{quoted} is `#untyped`, and this file is not")
            }
        }
        ImportFault::Purity { is_blackboard } => {
            report.note("a file and its imports must agree on `#calculus lambda`");
            if *is_blackboard {
                format!("this file has `#calculus lambda`, and {quoted} doesn't")
            } else {
                format!("{quoted} has `#calculus lambda`, and this file doesn't")
            }
        }
        ImportFault::Recursion { is_iso } => {
            report.note("a file and its imports must agree on EquiRecursion");
            let (ours, theirs) = if *is_iso {
                ("iso", "equi")
            } else {
                ("equi", "iso")
            };
            format!("types are {ours}-recursive here, but {theirs}-recursive in {quoted}")
        }
        ImportFault::Exceptions { ours, theirs } => {
            report.note(
                "a file and its imports must agree on the type of exceptions, \
                which `#exception T;` sets",
            );
            let (theirs, ours) = (report.ty(theirs), report.ty(ours));
            format!("exceptions carry {theirs} in {quoted}, but {ours} here")
        }
        ImportFault::Unsound(safeguard) => {
            report.note("its types can't be trusted, so a file that imports it must say the same");
            let rule = safeguard.name();
            format!("{quoted} has `#unsound {rule}`, and this file doesn't")
        }
        ImportFault::Loosens(switch) => {
            report.note("that accepts more than the settings for every file do, so a file that imports it must say the same");
            let rule = switch.name();
            format!("{quoted} does without {rule}, and this file doesn't")
        }
        ImportFault::Partial => {
            report.note("it could define a term of any type; add `#total;` to it");
            format!("this file is `#total`, and {quoted} is not")
        }
        ImportFault::Inherited => format!("{quoted} has an import that fails"),
    }
}

pub(super) fn other_exception(
    report: &mut Report<'_, '_>,
    import: ItemId,
    theirs: &Type,
) -> String {
    report.relate(Place::StartOf(import), "this import brings that type");
    report.note("a file and its imports must agree on the type of exceptions");
    let theirs = report.ty(theirs);
    format!("exceptions already carry {theirs}, in an imported file")
}

//! Variants, and the arms of a `case`.

use lamlens_hir::{IdentId, Name, Site, Term, TermId};
use lamlens_syntax::{SyntaxKind, TextRange};
use lamlens_types::ty::{Field, Type};

use super::misspellings::nearest;
use crate::common::advice::fixer::Fixer;
use crate::common::advice::report::Report;
use crate::common::comments;
use crate::common::edit::{Edit, Fix};
use crate::common::phrases::{MAX_LISTED, listed};
use crate::common::spelling::Scrutinee;

/// `spare` has the labels of the arms that match no case.
pub(super) fn missing_arms<'a>(
    report: &mut Report<'a, '_>,
    missing: &'a [Field],
    scrutinee: Scrutinee,
    spare: &[IdentId],
) -> String {
    if let Site::Head(case) = report.problem.site {
        report.fix(move |fixer| add_arms(fixer, case, missing, scrutinee));
    }
    for case in missing.iter().take(MAX_LISTED) {
        let label = format!("`{}` is possible because of this", case.label);
        report.relate(case.origin, label);
    }
    for &arm in spare.iter().take(MAX_LISTED) {
        let name = report.body.name(arm);
        let mut label = format!("there is no case `{name}`");
        if let Some(meant) = nearest(name, missing.iter().map(|case| case.label.clone())) {
            label += &format!("; did you mean `{meant}`?");
            report.respellings.push((Site::Ident(arm).into(), meant));
        }
        report.relate(Site::Ident(arm), label);
    }
    let pattern = |case: &Field| scrutinee.pattern(&case.label, ["<", ">"]);
    let patterns = listed(missing.iter().map(pattern), "or");
    format!("this `case` has no arm for {patterns}")
}

fn add_arms(fixer: &Fixer<'_>, case: TermId, missing: &[Field], of: Scrutinee) -> Option<Fix> {
    let (view, spelling) = (fixer.view, fixer.spelling);
    let Term::Case(_, arms) = &view.body().terms[case] else {
        return None;
    };
    let whole = view.site_range(Site::Term(case))?;
    let head = view.site_range(Site::Head(case))?;
    let last_label = view.site_range(Site::Ident(arms.last()?.label))?;
    let last_body = view.site_range(Site::Term(arms.last()?.body))?;
    let before_last = TextRange::new(head.end(), last_label.start());
    let trail = comments::trail(view, whole.end());
    let is_on_lines = view.text_at(before_last).contains(['\n', '\r']);
    let mut gap = if is_on_lines || trail.ends_line {
        view.new_line(last_label.start())
    } else {
        " ".to_owned()
    };
    // The bars stand out to the left of a first arm that has none.
    let has_bar = (view.tokens(before_last)).any(|token| token.kind == SyntaxKind::Bar);
    if is_on_lines && !has_bar && gap.ends_with("  ") {
        gap.truncate(gap.len() - 2);
    }
    let arm = |case: &Field| {
        let pattern = of.pattern(&case.label, spelling.angles);
        format!("{pattern} {} ?", spelling.fat_arrow)
    };
    let (new, bar) = (Vec::from_iter(missing.iter().map(arm)), format!("{gap}| "));
    let at_end = Edit::insert(trail.end, format!("{bar}{}", new.join(&bar)));
    // If the last arm ends in a `case` of its own, that would take them.
    let mut tokens = view.tokens(before_last.cover(last_label));
    let first = tokens.find(|token| token.kind != SyntaxKind::Bar)?.range;
    let otherwise = if comments::are_in(view, TextRange::new(head.end(), first.start())) {
        let mut edits = Edit::around(TextRange::new(last_body.start(), whole.end()), "(", ")");
        edits.push(at_end.clone());
        edits
    } else {
        vec![Edit::insert(first.start(), new.join(&bar) + &bar)]
    };
    let plural = if new.len() == 1 { "" } else { "s" };
    let title = format!("Add the missing arm{plural}");
    (fixer.checked(&title, vec![at_end])).or_else(|| fixer.checked(title, otherwise))
}

pub(super) fn repeated_arm(report: &mut Report<'_, '_>, first: IdentId) -> String {
    report.relate(Site::Ident(first), "this arm is taken instead");
    let label = report.name();
    format!("this arm is never taken: `{label}` already has one")
}

pub(super) fn impossible_arm(report: &mut Report<'_, '_>, scrutinee: &Type) -> String {
    let (ty, label) = (report.ty(scrutinee), report.name());
    format!("this arm is never taken: {ty} has no case `{label}`")
}

pub(super) fn bad_tail(report: &mut Report<'_, '_>) -> String {
    report
        .note("an open variant is written `<none:Unit | σ>`; list any known cases before the `|`");
    "a variant can end only in a variable that stands for further cases".to_owned()
}

pub(super) fn misplaced_tail(report: &mut Report<'_, '_>, name: &Name) -> String {
    report.note(format!(
        "write `<| {name}>` for a variant of just those cases"
    ));
    format!("`{name}` stands for the further cases of a variant, so it is no type by itself")
}

//! Variants, patterns, and the arms of a `case`.

use lamlens_hir::{Brackets, Literal, Name, Pattern, PatternId, PatternTree, Site, Term, TermId};
use lamlens_print::print_pattern;
use lamlens_syntax::{SyntaxKind, TextRange};
use lamlens_types::problem::MissingArms;
use lamlens_types::solver::reduce::exposed;
use lamlens_types::ty::{Type, TypeKind};

use super::misspellings::nearest;
use super::type_names::explain_opaque;
use crate::common::advice::fixer::Fixer;
use crate::common::advice::report::Report;
use crate::common::comments;
use crate::common::edit::{Edit, Fix};
use crate::common::phrases::{MAX_LISTED, listed};

pub(super) fn missing_arms<'a>(report: &mut Report<'a, '_>, missing: &'a MissingArms) -> String {
    for case in missing.cases.iter().take(MAX_LISTED) {
        let label = format!("`{}` is possible because of this", case.label);
        report.relate(case.origin, label);
    }
    for &arm in missing.spare.iter().take(MAX_LISTED) {
        let name = report.body.name(arm);
        let mut label = format!("there is no case `{name}`");
        if let Some(meant) = nearest(name, missing.cases.iter().map(|case| case.label.clone())) {
            label += &format!("; did you mean `{meant}`?");
            report.respellings.push((Site::Ident(arm).into(), meant));
        }
        report.relate(Site::Ident(arm), label);
    }
    let notation = report.notation;
    let examples = missing.examples.iter();
    let mut examples = listed(examples.map(|it| print_pattern(it, notation)), "or");
    if !missing.are_all {
        examples += ", among others";
    }
    let Site::Head(case) = report.problem.site else {
        report.note("the pattern of a `let` or a parameter must match every value; use a `case`");
        return format!("this pattern doesn't match {examples}");
    };
    report.fix(move |fixer| add_arms(fixer, case, missing));
    format!("this `case` has no arm for {examples}")
}

/// Where the examples are not all that is missed, one arm takes the rest.
fn add_arms(fixer: &Fixer<'_>, case: TermId, missing: &MissingArms) -> Option<Fix> {
    let (view, spelling) = (fixer.view, fixer.spelling);
    let Term::Case(_, arms) = &view.body().terms[case] else {
        return None;
    };
    let whole = view.site_range(Site::Term(case))?;
    let head = view.site_range(Site::Head(case))?;
    let last_pattern = view.site_range(Site::Pattern(arms.last()?.pattern))?;
    let last_body = view.site_range(Site::Term(arms.last()?.body))?;
    let before_last = TextRange::new(head.end(), last_pattern.start());
    let trail = comments::trail(view, whole.end());
    let is_on_lines = view.text_at(before_last).contains(['\n', '\r']);
    let mut gap = if is_on_lines || trail.ends_line {
        view.new_line(last_pattern.start())
    } else {
        " ".to_owned()
    };
    // The bars stand out to the left of a first arm that has none.
    let has_bar = (view.tokens(before_last)).any(|token| token.kind == SyntaxKind::Bar);
    if is_on_lines && !has_bar && gap.ends_with("  ") {
        gap.truncate(gap.len() - 2);
    }
    let arm = |pattern: &PatternTree| {
        let mut text = print_pattern(pattern, spelling.variables);
        if !text.contains('"') {
            text = (text.replace('<', spelling.angles[0])).replace('>', spelling.angles[1]);
        }
        format!("{text} {} ?", spelling.fat_arrow)
    };
    let patterns = if missing.are_all {
        &missing.examples[..]
    } else {
        &[PatternTree::Wildcard]
    };
    let (new, bar) = (Vec::from_iter(patterns.iter().map(arm)), format!("{gap}| "));
    let at_end = Edit::insert(trail.end, format!("{bar}{}", new.join(&bar)));
    // If the last arm ends in a `case` of its own, that would take them.
    let mut tokens = view.tokens(before_last.cover(last_pattern));
    let first = tokens.find(|token| token.kind != SyntaxKind::Bar)?.range;
    let has_comment = comments::are_in(view, TextRange::new(head.end(), first.start()));
    let otherwise = if has_comment || !missing.are_all {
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

pub(super) fn covered_arm(report: &mut Report<'_, '_>, by: Option<PatternId>) -> String {
    let Some(by) = by else {
        return "this arm is never taken: those above it take all its values".to_owned();
    };
    let body = report.body;
    let site = (body.owner_of(by)).map_or(Site::Pattern(by), |(_, arm)| body.site_of(arm));
    report.relate(site, "this arm is taken instead");
    match (site, report.problem.site, &body.patterns[by]) {
        (Site::Ident(_), Site::Ident(_), _) => {
            format!(
                "this arm is never taken: `{}` already has one",
                report.name()
            )
        }
        (.., &Pattern::Name(name)) if body.name(name) != "_" => {
            let name = body.name(name);
            report.note(format!(
                "a name in a pattern is a new variable, even if one is already called `{name}`"
            ));
            format!("this arm is never taken: `{name}`, above it, matches every value")
        }
        _ => "this arm is never taken: one above it takes all its values".to_owned(),
    }
}

pub(super) fn impossible_arm(report: &mut Report<'_, '_>, part: PatternId, ty: &Type) -> String {
    let ty = report.ty(ty);
    match report.body.label_of(part).map(|it| report.body.name(it)) {
        Some(label) => format!("this arm is never taken: {ty} has no case `{label}`"),
        None => format!("this arm is never taken: {ty} has no numbers"),
    }
}

pub(super) fn pattern_mismatch(
    report: &mut Report<'_, '_>,
    pattern: PatternId,
    ty: &Type,
) -> String {
    let (shown, head) = (report.ty(ty), exposed(ty, report.settings.without));
    report.relate(ty.origin(), format!("{shown} comes from here"));
    explain_opaque(report, ty);
    let matched = match &report.body.patterns[pattern] {
        Pattern::Literal(Literal::Unit) => "`()`",
        Pattern::Literal(Literal::Bool(_)) => "a boolean",
        Pattern::Literal(Literal::String(_)) => "a string",
        Pattern::Literal(_) | Pattern::Succ(_) => "a number",
        Pattern::Variant(spelling, ..) if spelling.is_list() => "a list",
        Pattern::Variant(..) if matches!(head.kind(), TypeKind::Variant(_, Some(_))) => {
            report
                .note("a variable after a variant's `|` stands for cases that the caller chooses");
            return format!(
                "the patterns here must be for the listed cases of {shown}, and end in `_`"
            );
        }
        Pattern::Variant(..) => "a variant",
        Pattern::Record(Brackets::Labelled, _) => "a record",
        Pattern::Record(..) => "a tuple",
        Pattern::Name(_) | Pattern::Broken => "anything",
    };
    format!("this pattern matches {matched}, but the value has type {shown}")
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

//! An inner `case` that takes the arms which were meant for the one around it.

use lamlens_hir::Term;
use lamlens_syntax::SyntaxKind::{Arm, Bar, Case, NamePattern};
use lamlens_syntax::ast::Node;
use lamlens_syntax::{Dialect, TextRange, parse_item};
use lamlens_types::problem::Code;

use crate::common::advice::adviser::{Adviser, Cause, indentation};
use crate::common::advice::habits::draft::{Draft, Fault};
use crate::common::edit::Fix;
use crate::common::view::Location;

/// The most inner `case`s that one fix closes.
const MAX_CLOSED: usize = 16;

/// A place where an inner `case` could end, and leave its further arms to the outer one.
struct Cut {
    /// From the `case` through the last arm that it keeps.
    kept: TextRange,
    /// The next arm starts a line, no further right than the outer arm does.
    is_shown_by_layout: bool,
    is_before_catch_all: bool,
}

impl Adviser<'_> {
    pub(super) fn inner_case(&self, first: &Draft, fault: &Fault) -> Option<Cause> {
        let (view, dialect) = (self.view, self.view.body().dialect);
        let terms = view.body().terms.values();
        terms.filter(|term| matches!(term, Term::Case(..))).nth(1)?;
        let is_about_arms = |it: &Fault| matches!(it.code, Code::MissingArm | Code::UnreachableArm);
        let if_it_mends = |draft: Draft| {
            (self.checked(draft))
                .filter(|it| it.mends(first, fault) && !it.faults.iter().any(is_about_arms))
        };
        // The inner `case` may have seemed complete only with the arms that it took.
        let may_remain = |it: &Fault| match it.code {
            Code::MissingArm => fault.is_serious() && !first.has(it),
            Code::UnreachableArm => false,
            _ => !it.is_serious() || first.has(it),
        };
        let all = cuts(view.text(), dialect);
        let by_layout = || {
            let cut = all.iter().find(|cut| cut.is_shown_by_layout)?;
            let draft = self.checked(closed_by_layout(first, dialect))?;
            (!draft.has(fault) && draft.faults.iter().all(may_remain)).then_some((cut, draft))
        };
        let by_trial = || {
            first.faults.iter().find(|it| is_about_arms(it))?;
            // A catch-all would make up for any arm that the outer `case` simply lacks.
            let has_spare_arm = (first.faults.iter()).any(|it| it.code == Code::UnreachableArm);
            let likely = all
                .iter()
                .filter(|cut| has_spare_arm || !cut.is_before_catch_all);
            let mut mended = likely.filter_map(|cut| Some((cut, if_it_mends(closed(first, cut))?)));
            mended.next().filter(|_| mended.next().is_none())
        };
        let (cut, draft) = by_layout().or_else(by_trial)?;
        let (file, range) = (view.file, cut.kept + view.range().start());
        let note = "an inner `case` takes every arm after it, unless it is in parentheses";
        Some(Cause {
            notes: vec![note.to_owned()],
            replaces_notes: true,
            related: vec![(
                Location { file, range },
                "this `case` needs parentheses".to_owned(),
            )],
            fixes: vec![Fix::new(
                "Put the inner `case` in parentheses",
                self.fix(&draft)?.edits,
            )],
            explains: self.explained(first, &draft),
            ..Cause::default()
        })
    }
}

fn closed(draft: &Draft, cut: &Cut) -> Draft {
    let (start, end) = (
        TextRange::empty(cut.kept.start()),
        TextRange::empty(cut.kept.end()),
    );
    draft.replacing([(start, "("), (end, ")")].into_iter())
}

fn closed_by_layout(first: &Draft, dialect: Dialect) -> Draft {
    let mut draft = first.clone();
    for _ in 0..MAX_CLOSED {
        let all = cuts(draft.text.text(), dialect);
        match all.iter().find(|cut| cut.is_shown_by_layout) {
            Some(cut) => draft = closed(&draft, cut),
            None => break,
        }
    }
    draft
}

/// In the order of the text.
fn cuts(text: &str, dialect: Dialect) -> Vec<Cut> {
    let (parse, mut all) = (parse_item(text, dialect), Vec::new());
    // Each node, with the innermost arm around it.
    let mut pending: Vec<(Node<'_>, Option<TextRange>)> = vec![(parse.node(), None)];
    while let Some((node, arm)) = pending.pop() {
        let range = node.text_range();
        if let Some(outer) = arm.filter(|arm| node.kind() == Case && arm.end() == range.end()) {
            all.extend(cuts_of_case(text, node, indentation(text, outer.start())));
        }
        let arm = if node.kind() == Arm { Some(range) } else { arm };
        pending.extend(node.children().map(|child| (child, arm)));
    }
    all.sort_by_key(|cut| cut.kept.end());
    all
}

fn cuts_of_case(text: &str, case: Node<'_>, outer_indentation: usize) -> Vec<Cut> {
    let arms = Vec::from_iter(case.children().filter(|child| child.kind() == Arm));
    let mut bars = Vec::from_iter(case.tokens().filter(|token| token.kind() == Bar));
    // The first arm may have one too.
    bars.drain(..(bars.len() + 1).saturating_sub(arms.len()).min(bars.len()));
    let cuts = arms.windows(2).zip(bars).map(|(pair, bar)| {
        let (end, bar) = (pair[0].text_range().end(), bar.text_range().start());
        Cut {
            kept: TextRange::new(case.text_range().start(), end),
            is_shown_by_layout: text[TextRange::new(end, bar)].contains(['\n', '\r'])
                && indentation(text, bar) <= outer_indentation,
            is_before_catch_all: (pair[1].children().next())
                .is_some_and(|it| it.kind() == NamePattern),
        }
    });
    cuts.collect()
}

//! A `;` that ends an item too early, or is missing between two items.

use lamlens_hir::Site;
use lamlens_syntax::{SyntaxKind, TextRange, TextSize, continues_item, tokenize};
use lamlens_types::problem::{Code, Problem, ProblemKind, Role};

use crate::common::advice::adviser::{Adviser, Cause};
use crate::common::advice::habits::draft::{Draft, Fault};
use crate::common::advice::report::{Place, Report};
use crate::common::certainty::all_mistakes;
use crate::common::diagnostic::Diagnostic;
use crate::common::edit::{Edit, Fix};
use crate::common::phrases::{PARENTHESISE_SEQUENCE, SEQUENCE};
use crate::common::trial;
use crate::common::view::ItemView;

/// The most items that are put together, and the most places tried for the opening parenthesis.
const REACH: usize = 16;

impl Adviser<'_> {
    /// `f = λx. ; x + 1;`
    pub(super) fn early_semicolon(&self) -> Option<Cause> {
        let (view, next) = (self.view, self.below().next()?);
        let whole = view.text_at(view.range().cover(next.range()));
        if !view.text().ends_with(';') || view.db.head(next.item()).is_some() || !self.pay(whole) {
            return None;
        }
        let semicolon = TextRange::new(view.range().end() - TextSize::of(';'), view.range().end());
        let edits = vec![Edit::replace(semicolon, "")];
        let joined = trial::joined(view, next, &edits).summary;
        (!joined.signature.has_error && next.summary().signature.has_error).then(|| Cause {
            notes: vec!["remove it, and the item goes on with what follows".to_owned()],
            fixes: vec![Fix::new("Remove the `;`", edits)],
            explains: all_mistakes(next).collect(),
            ..Cause::default()
        })
    }

    /// `let x = 1; in x`
    pub(super) fn stray_semicolon(&self, error: TextRange) -> Option<Cause> {
        let whole = self.view.range();
        let mut rest =
            (self.view).tokens(TextRange::new(whole.start() + error.start(), whole.end()));
        let (own, next) = (rest.next()?, rest.next()?);
        (own.kind == SyntaxKind::Semicolon && continues_item(next.kind)).then(|| Cause {
            fixes: vec![Fix::new(
                "Remove the `;`",
                vec![Edit::replace(own.range, "")],
            )],
            ..Cause::default()
        })
    }

    /// `f x = let a = 1; a + x;`
    pub(super) fn semicolon_for_in(&self) -> Option<Cause> {
        let (view, mut edits, mut explains) = (self.view, Vec::new(), Vec::new());
        let mut last = Some(view).filter(|_| self.lacks_in())?;
        for next in self.below().take(REACH) {
            let (end, whole) = (last.range().end(), view.range().cover(next.range()));
            let is_apart = view
                .text_at(TextRange::new(end, next.range().start()))
                .contains(['\n', '\r'])
                && self.indentation(next.range().start()) <= self.indentation(whole.start());
            if is_apart || !last.text().ends_with(';') || !self.pay(view.text_at(whole)) {
                return None;
            }
            edits.push(Edit::replace(
                TextRange::new(end - TextSize::of(';'), end),
                " in",
            ));
            explains.extend(all_mistakes(next));
            if !trial::joined(view, next, &edits)
                .summary
                .signature
                .has_error
            {
                return (!explains.is_empty()).then(|| Cause {
                    notes: vec!["a `let` is followed by `in`, and no `;`".to_owned()],
                    replaces_notes: true,
                    fixes: vec![Fix::new("Write `in` for the `;`", edits)],
                    explains,
                    ..Cause::default()
                });
            }
            last = next;
        }
        None
    }

    /// `if c then a; b else d`
    pub(super) fn cut_before_keyword(&self) -> Option<Cause> {
        use SyntaxKind::{Equals, IfKw, ThenKw, TryKw};
        let own = Vec::from_iter(self.view.tokens(self.view.range()));
        let semicolon = own.last().filter(|_| self.can_afford(self.view))?.range;
        let (last, end) = following(self.view).find_map(|view| {
            let error = view.map().errors.first()?.range + view.range().start();
            (view.tokens(error).next()).filter(|token| continues_item(token.kind))?;
            let before = TextRange::new(view.range().start(), error.start());
            Some((view, view.tokens(before).last()?.range.end()))
        })?;
        let mut cause = own
            .windows(2)
            .rev()
            .filter(|pair| matches!(pair[0].kind, ThenKw | Equals | TryKw | IfKw))
            .take(REACH)
            .find_map(|pair| as_sequence(self.view, last, pair[1].range.start(), end))?;
        let headline = "this `;` ends the item too early".to_owned();
        cause.restatement = Some(Diagnostic::new(Code::Syntax, semicolon, headline));
        cause.notes.push(SEQUENCE.to_owned());
        Some(cause)
    }

    /// `λr. r := 1; !r;`, where this item has a name that the `first` binds.
    pub(super) fn cut_off(&self, report: &Report<'_, '_>) -> Option<Cause> {
        let first = report.related.iter().find_map(|(place, _)| match place {
            Place::EndOf(item) => self.view.other(*item),
            _ => None,
        })?;
        if !self.can_afford(first) {
            return None;
        }
        let body = first.body();
        let binders: Vec<_> = body.binders_open_at_end().collect();
        let mut parts = body.terms.values().flat_map(|term| term.parts());
        let (_, innermost) =
            parts.find(|(own, _)| !own.is_empty() && own.last() == binders.last())?;
        let lacks_binder = |problem: &Problem| {
            matches!(&problem.kind, ProblemKind::UnboundName { name, .. }
                if binders.iter().any(|&binder| body.name(binder) == name))
        };
        let last = following(first)
            .filter(|later| later.summary().problems.iter().any(lacks_binder))
            .last()
            .filter(|last| last.position >= self.view.position)?;
        let tokens = last.tokens(last.range());
        let code = tokens.filter(|token| token.kind != SyntaxKind::Semicolon);
        let start = first.site_range(Site::Term(innermost))?.start();
        as_sequence(first, last, start, code.last()?.range.end())
    }

    /// `a = 1` and then `a + 1;` on the next line, which still parse as one item.
    pub(super) fn missing_semicolon(&self, first: &Draft, fault: &Fault) -> Option<Cause> {
        let (view, start) = (self.view, self.view.range().start());
        let column = |offset: TextSize| {
            let before = view.text_at(TextRange::up_to(offset));
            before.len() - before.rfind(['\n', '\r']).map_or(0, |at| at + 1)
        };
        let is_run_together = first.faults.iter().any(|fault| fault.suggests_two_items);
        for rewrite in first.divisions(fault.place) {
            let (range, says) = (rewrite.focus + start, rewrite.habit.says);
            let mut rest = tokenize(&view.text()[rewrite.focus.end().into()..]);
            let next = range.end() + rest.find(|token| !token.kind.is_trivia())?.range.start();
            // An indented line is more often meant to go on.
            if (is_run_together || column(next) <= column(start))
                && let Some(draft) = self.checked(first.rewritten(rewrite))
                && draft.mends(first, fault)
            {
                let note = "without it, the next line is read as further arguments";
                let fix = self.fix(&draft);
                return Some(Cause {
                    restatement: Some(Diagnostic::new(Code::Syntax, range, says.to_owned())),
                    notes: vec![note.to_owned()],
                    replaces_notes: true,
                    fixes: Vec::from_iter(fix.map(|fix| Fix::new("Add the `;`", fix.edits))),
                    explains: self.explained(first, &draft),
                    ..Cause::default()
                });
            }
        }
        None
    }
}

/// The items after `first` that define nothing.
fn following(first: ItemView<'_>) -> impl Iterator<Item = ItemView<'_>> {
    let views = first.below().take(REACH);
    views.take_while(|view| view.db.head(view.item()).is_none())
}

/// Puts parentheses at `start` and `end`, if the items from `first` to `last` then make one that
/// parses, finds its names and drops only units.
fn as_sequence(
    first: ItemView<'_>,
    last: ItemView<'_>,
    start: TextSize,
    end: TextSize,
) -> Option<Cause> {
    let edits = Edit::around(TextRange::new(start, end), "(", ")");
    let trial = trial::joined(first, last, &edits);
    let refutes_it = |problem: &Problem| match &problem.kind {
        ProblemKind::Mismatch(mismatch) => matches!(mismatch.role, Role::Discarded),
        kind => kind.code() == Code::UnboundName,
    };
    let later = following(first).take_while(|view| view.range().start() < end);
    (trial.map.errors.is_empty() && !trial.summary.problems.iter().any(refutes_it)).then(|| Cause {
        explains: later.flat_map(all_mistakes).collect(),
        fixes: vec![Fix::new(PARENTHESISE_SEQUENCE, edits)],
        ..Cause::default()
    })
}

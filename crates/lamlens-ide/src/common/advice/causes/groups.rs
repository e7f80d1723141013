//! Functions that belong in one `letrec`, and are items of their own.

use lamlens_hir::{Name, Site};
use lamlens_syntax::SyntaxKind::{LetKw, LetrecKw, LowerName};
use lamlens_syntax::{TextRange, TextSize};
use lamlens_types::problem::{Code, Problem};

use super::definitions::unbound_name;
use crate::common::advice::adviser::{Adviser, Cause};
use crate::common::certainty::all_mistakes;
use crate::common::diagnostic::Diagnostic;
use crate::common::edit::{Edit, Fix};
use crate::common::trial;
use crate::common::view::ItemView;

/// The most items that are put together.
const REACH: usize = 16;

impl<'a> Adviser<'a> {
    /// `f x = …`, and `and g y = …` on the next line.
    pub(super) fn lost_letrec(&self) -> Option<Cause> {
        let view = self.view;
        let next = view
            .below()
            .next()
            .filter(|_| view.db.lacks_semicolon(view.item()))?;
        name_after_and(next)?;
        let headline = "definitions that are joined by `and` start with `letrec`".to_owned();
        let range = view.site_range(Site::Start)?;
        Some(Cause {
            restatement: Some(Diagnostic::new(Code::Syntax, range, headline)),
            notes: Vec::new(),
            ..self.group_from(view)?
        })
    }

    /// A `;` before an `and`, or functions that call each other and have no `and`.
    pub(super) fn divided_group(&self, problem: &Problem) -> Option<Cause> {
        let (view, lacked) = (self.view, unbound_name(problem).map(Name::as_str));
        let is_inside = name_after_and(view).is_some();
        let defines_it = |it: &ItemView<'_>| lacked.is_some() && name_after_and(*it) == lacked;
        let member = self.above().find(defines_it).or(is_inside.then_some(view));
        let first = match member {
            Some(member) => (self.above())
                .find(|it| it.position < member.position && name_after_and(*it).is_none())?,
            None => lacked.map(|_| view)?,
        };
        let cause = self.group_from(first)?;
        let own = (problem.kind.code(), view.site_range(problem.site)?);
        cause.explains.contains(&own).then_some(cause)
    }

    /// Makes one item of `first` and the fewest after it with which it checks.
    fn group_from(&self, first: ItemView<'a>) -> Option<Cause> {
        // In a group, a name that meant an earlier definition would mean another.
        let can_join = |it: &ItemView<'_>| {
            let is_new = |name: &Name| name == "and" || !first.is_defined(name);
            it.summary().defines_function && it.summary().names().all(is_new)
        };
        let mut last = Some(first).filter(can_join)?;
        let mut cause = Cause::default();
        cause.explains.extend(all_mistakes(first));
        let lacks_keyword = keyword(first).is_empty();
        let mut edits =
            Vec::from_iter(lacks_keyword.then(|| Edit::insert(first.range().start(), "letrec ")));
        let mut lacks_and = false;
        for next in first.below().take(REACH).take_while(can_join) {
            if last.text().ends_with(';') {
                let end = last.range().end();
                let touches = end == next.range().start();
                let semicolon = TextRange::new(end - TextSize::of(';'), end);
                edits.push(Edit::replace(semicolon, if touches { " " } else { "" }));
            }
            if name_after_and(next).is_none() {
                edits.push(Edit::replace(keyword(next), "and "));
                lacks_and = true;
            }
            cause.explains.extend(all_mistakes(next));
            last = next;
            let goes_on = next.below().next().and_then(name_after_and).is_some();
            // Only a name that is defined further down is a reason to join items without an `and`.
            if goes_on || lacks_and && !lacks_name_of(first, next) {
                continue;
            }
            if !self.pay(first.text_at(first.range().cover(next.range()))) {
                return None;
            }
            let trial = trial::joined(first, next, &edits);
            // A function that the others don't call would only lose its polymorphism.
            let is_cycle = (trial.summary.names()).all(|name| trial.body.mentions.contains(name));
            if trial.summary.signature.has_error || lacks_and && !is_cycle {
                continue;
            }
            for name in trial.summary.names() {
                Adviser {
                    view: next,
                    ..*self
                }
                .explain_uses_below(name, &mut cause);
            }
            let title = match (lacks_and, lacks_keyword) {
                (false, false) => "Remove the `;`",
                _ => "Make them one `letrec`",
            };
            if !lacks_and {
                let note =
                    "a `letrec` is one item: after a `;`, `and` is the name of a new function";
                cause.notes.push(note.to_owned());
                let and = first.below().next()?.location(Site::Start)?;
                cause
                    .related
                    .push((and, "this starts a new item".to_owned()));
                cause.replaces_notes = true;
            }
            cause.fixes.push(Fix::new(title, edits));
            return Some(cause);
        }
        None
    }
}

/// Whether an item from `first` on uses a name too early, which `last` defines.
fn lacks_name_of(first: ItemView<'_>, last: ItemView<'_>) -> bool {
    let earlier = (first.position..last.position).map(|position| ItemView { position, ..first });
    let mut lacked = earlier.flat_map(|it| it.summary().problems.iter().filter_map(unbound_name));
    lacked.any(|name| last.summary().names().any(|own| own == name))
}

/// The `g` of an item `and g y = …`.
fn name_after_and(view: ItemView<'_>) -> Option<&str> {
    view.summary().name.as_ref().filter(|name| *name == "and")?;
    let second = view.tokens(view.range()).nth(1)?;
    (second.kind == LowerName).then(|| view.text_at(second.range))
}

/// An item's `letrec` or `let rec`, with the space after it. It is empty if there is none.
fn keyword(view: ItemView<'_>) -> TextRange {
    let tokens = Vec::from_iter(view.tokens(view.range()).take(2));
    let start = view.range().start();
    let end = match tokens[..] {
        [only, _] if only.kind == LetrecKw => only.range.end(),
        [first, rec] if first.kind == LetKw => rec.range.end(),
        _ => return TextRange::empty(start),
    };
    let has_space = view.source().text()[end.into()..].starts_with(' ');
    TextRange::new(start, end + TextSize::new(has_space.into()))
}

//! A name that was to be defined, and is read as a parameter: after another language's keyword, as in
//! `val x = 1`, or after an item that lacks its `;`.

use lamlens_habits::read_keyword;
use lamlens_hir::lower::lower;
use lamlens_hir::{Name, Site};
use lamlens_syntax::{SyntaxKind, TextRange, Token, parse_item};
use lamlens_types::problem::Problem;

use super::definitions::unbound_name;
use crate::common::advice::adviser::{Adviser, Cause};
use crate::common::advice::habits::draft::{Draft, Fault};
use crate::common::edit::{Edit, Fix};
use crate::common::view::{ItemView, Location};

impl Adviser<'_> {
    /// For a use of the name, in an item below.
    pub(super) fn read_as_parameter(&self, problem: &Problem) -> Option<Cause> {
        let name = unbound_name(problem)?;
        let (owner, before, own) = self.above().find_map(|view| parameter(view, name))?;
        let adviser = Adviser {
            view: owner,
            ..*self
        };
        let mut cause = match adviser.without_keyword() {
            Some((draft, defined)) if defined == *name => adviser.cause_of_draft(&draft),
            _ => adviser.ended_after(before, own)?,
        };
        let function = owner.text_at(owner.site_range(Site::Start)?);
        let label = format!("this defines `{function}`, with `{name}` as a parameter");
        let location = Location {
            file: owner.file,
            range: own,
        };
        cause.related.push((location, label));
        cause.replaces_notes = true;
        adviser.explain_uses_below(name, &mut cause);
        Some(cause)
    }

    /// For an error in the item itself, as in `type t = int`.
    pub(super) fn foreign_keyword(&self, first: &Draft, fault: &Fault) -> Option<Cause> {
        let (draft, name) = self.without_keyword()?;
        if draft.is_approximate || !draft.mends(first, fault) {
            return None;
        }
        let mut cause = self.cause_of_draft(&draft);
        cause.replaces_notes = true;
        cause.explains.extend(self.explained(first, &draft));
        self.explain_uses_below(&name, &mut cause);
        Some(cause)
    }

    /// The item as it was meant, and the name that it then defines.
    fn without_keyword(&self) -> Option<(Draft, Name)> {
        let (view, keyword) = (self.view, self.view.summary().name.as_ref()?);
        if !lamlens_habits::is_foreign_word(keyword)
            || self.is_used_below(keyword)
            || !self.can_afford(view)
        {
            return None;
        }
        let reading = read_keyword(view.text(), view.body().dialect)?;
        let (body, _) = lower(&reading.parse);
        let name = body.name(body.defined_name()?).clone();
        Some((self.finished(&reading), name))
    }

    /// A `;` between two tokens, if the second starts a line and is not indented.
    fn ended_after(&self, last: TextRange, next: TextRange) -> Option<Cause> {
        let (view, whole) = (self.view, self.view.range());
        let parses = |range| {
            parse_item(view.text_at(range), view.body().dialect)
                .errors
                .is_empty()
        };
        let is_new_item = view.text_at(last.cover(next)).contains(['\n', '\r'])
            && self.indentation(next.start()) <= self.indentation(whole.start())
            && self.can_afford(view)
            && parses(TextRange::new(whole.start(), last.end()))
            && parses(TextRange::new(next.start(), whole.end()));
        is_new_item.then(|| Cause {
            notes: vec!["expected `;` to end the item before its definition".to_owned()],
            fixes: vec![Fix::new("Add the `;`", vec![Edit::insert(last.end(), ";")])],
            ..Cause::default()
        })
    }
}

/// If the item's head has this name after its own: the item, the token before the name, and the name.
fn parameter<'a>(view: ItemView<'a>, name: &str) -> Option<(ItemView<'a>, TextRange, TextRange)> {
    use SyntaxKind::{Colon, Equals, LowerName};
    view.summary().name.as_ref()?;
    let is_in_head = |token: &Token| !matches!(token.kind, Equals | Colon);
    let head = Vec::from_iter(view.tokens(view.range()).take_while(is_in_head));
    let pair = head
        .windows(2)
        .rfind(|pair| view.text_at(pair[1].range) == name)?;
    (head[0].kind == LowerName).then_some((view, pair[0].range, pair[1].range))
}

//! Puts a sequence in parentheses, where a `;` was read as the end of the item.

use crate::common::advice::problems::{Place, Report};
use lamlens_hir::Site;
use lamlens_syntax::{SyntaxKind, TextRange, continues_item};
use lamlens_types::problem::{Code, ProblemKind};

use super::neighbours::findings;
use super::{Advice, Adviser};
use crate::common::edit::{CandidateFix, Edit, applied};
use crate::common::view::ItemView;

/// The most items that are put together, and the most places tried for the opening parenthesis.
const REACH: usize = 16;

pub(super) const SEQUENCE: &str = "a sequence is written in parentheses: `(first; second)`";

impl Adviser<'_> {
    /// `if c then a; b else d`
    pub(super) fn cut_before_keyword(&self) -> Option<Advice> {
        let view = self.view;
        let semicolon = view
            .tokens(view.range())
            .last()
            .filter(|_| self.can_afford(view))?
            .range;
        Some(Advice {
            restatement: Some((
                Code::Syntax,
                semicolon,
                "this `;` ends the item too early".to_owned(),
            )),
            notes: vec![SEQUENCE.to_owned()],
            ..self.joined(view, before_keyword(view)?)
        })
    }

    /// `λr. r := 1; !r;`
    pub(super) fn cut_off(&self, report: &Report) -> Option<Advice> {
        let first = report.related.iter().find_map(|(place, _)| match place {
            Place::EndOf(item) => self.view.other(*item),
            _ => None,
        })?;
        let fix = self
            .can_afford(first)
            .then(|| across_items(first, self.view))??;
        Some(self.joined(first, fix))
    }

    fn joined(&self, first: ItemView<'_>, fix: CandidateFix) -> Advice {
        let whole = fix
            .1
            .iter()
            .fold(first.range(), |whole, edit| whole.cover(edit.range));
        let later = following(first).take_while(|view| view.range().start() < whole.end());
        Advice {
            settled: later.flat_map(findings).collect(),
            fixes: vec![fix],
            ..Advice::default()
        }
    }
}

pub(crate) fn around(range: TextRange) -> Option<CandidateFix> {
    Some((
        "Put the sequence in parentheses".to_owned(),
        vec![
            Edit::insert(range.start(), "("),
            Edit::insert(range.end(), ")"),
        ],
    ))
}

/// The items after `first` that define nothing.
fn following(first: ItemView<'_>) -> impl Iterator<Item = ItemView<'_>> {
    let views = (first.position + 1..first.source().items().len())
        .map(move |position| ItemView { position, ..first });
    views
        .take(REACH)
        .take_while(|view| view.db.head(view.item()).is_none())
}

/// The guess for `range`, if the items from `first` to `last` then make one that parses and finds
/// its names.
fn joining(first: ItemView<'_>, last: ItemView<'_>, range: TextRange) -> Option<CandidateFix> {
    let whole = first.range().cover(last.range());
    around(range).filter(|(_, edits)| {
        let trial = first.db.check_text(
            first.place(),
            &applied(&first.source().text()[whole], whole.start(), edits),
            &[],
        );
        trial.map.errors.is_empty()
            && !trial
                .summary
                .problems
                .iter()
                .any(|problem| matches!(problem.kind, ProblemKind::UnboundName { .. }))
    })
}

/// `λr. r := 1; !r;`, where `view` has a name that `first` binds.
fn across_items(first: ItemView<'_>, view: ItemView<'_>) -> Option<CandidateFix> {
    let body = first.body();
    let binders: Vec<_> = body.binders_open_at_end().collect();
    let (_, innermost) = body
        .terms
        .values()
        .flat_map(|term| term.parts())
        .find(|(binder, _)| binder.as_ref() == binders.last())?;
    let lacks_binder = |later: &ItemView<'_>| {
        later
            .summary()
            .problems
            .iter()
            .any(|problem| match &problem.kind {
                ProblemKind::UnboundName { name, .. } => {
                    binders.iter().any(|&binder| body.name(binder) == name)
                }
                _ => false,
            })
    };
    let last = following(first)
        .filter(lacks_binder)
        .last()
        .filter(|last| last.position >= view.position)?;
    let end = last
        .tokens(last.range())
        .filter(|token| token.kind != SyntaxKind::Semicolon)
        .last()?
        .range
        .end();
    joining(
        first,
        last,
        TextRange::new(first.site_range(Site::Term(innermost))?.start(), end),
    )
}

/// `if c then a; b else d`, where `first` ends at that `;`.
fn before_keyword(first: ItemView<'_>) -> Option<CandidateFix> {
    use SyntaxKind::{Equals, IfKw, ThenKw, TryKw};
    let (last, end) = following(first).find_map(|view| {
        let error = view.map().errors.first()?.range + view.range().start();
        view.tokens(error)
            .next()
            .filter(|token| continues_item(token.kind))?;
        Some((
            view,
            view.tokens(TextRange::new(view.range().start(), error.start()))
                .last()?
                .range
                .end(),
        ))
    })?;
    let own: Vec<_> = first.tokens(first.range()).collect();
    let starts = own
        .windows(2)
        .rev()
        .filter(|pair| matches!(pair[0].kind, ThenKw | Equals | TryKw | IfKw));
    starts
        .take(REACH)
        .find_map(|pair| joining(first, last, TextRange::new(pair[1].range.start(), end)))
}

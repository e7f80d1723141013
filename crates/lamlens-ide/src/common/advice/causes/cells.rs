//! A mistake whose cause is where a cell was made, or should have been.

use lamlens_hir::{Builtin, Item, Site, Term, TermId};
use lamlens_print::TypePrinter;
use lamlens_syntax::SyntaxKind;
use lamlens_types::check::Meaning;
use lamlens_types::problem::{Problem, ProblemKind, Role, Shape};
use lamlens_types::solver::join_of;

use crate::common::advice::adviser::{Adviser, Cause, TYPE_WIDTH};
use crate::common::edit::{Edit, Fix};
use crate::common::trial;
use crate::common::view::ItemView;

impl<'a> Adviser<'a> {
    pub(super) fn cell(&self, problem: &Problem) -> Option<Cause> {
        match &problem.kind {
            // `n = 0; n := 1;`
            ProblemKind::WrongShape {
                wanted: Shape::Readable | Shape::Writable,
                ..
            } if let Site::Term(name) = problem.site => {
                let (owner, bound) = self.bound_term(name)?;
                let new = format!("ref {}", as_operand(owner, bound)?);
                let why = "a name can't be assigned; it must stand for a cell";
                self.made_as(problem, owner, bound, &new, why)
            }
            // `r = ref {x=1, y=2}; r := {x=3};`
            ProblemKind::Mismatch(mismatch) if let Role::Stored { cell } = mismatch.role => {
                let (owner, bound) = self.bound_term(cell)?;
                let Term::Apply(function, first) = owner.body().terms[bound] else {
                    return None;
                };
                if owner.facts().meanings.get(function) != Some(&Meaning::Builtin(Builtin::Ref)) {
                    return None;
                }
                let (types, settings) = (mismatch.failure.at(0), self.view.source().settings());
                let joined = join_of(&types.sup, &types.sub, settings.without)?;
                let spelling = owner.spelling(self.notation);
                let mut printer = TypePrinter::new(owner.style(spelling.variables, TYPE_WIDTH));
                let ty = spelling.ty(&printer.print(&joined));
                let new = format!("ref ({} as {ty})", as_operand(owner, first)?);
                let why = "a new cell gets the exact type of its first value";
                self.made_as(problem, owner, bound, &new, why)
            }
            _ => None,
        }
    }

    /// The term that a `let`, or a definition in this file, gives a name.
    fn bound_term(&self, name: TermId) -> Option<(ItemView<'a>, TermId)> {
        match *self.view.facts().meanings.get(name)? {
            Meaning::Local(binder) => Some((self.view, self.view.find_let(binder)?.1.bound)),
            Meaning::Global(item) => {
                let is_usable =
                    |&it: &ItemView<'_>| it.file == self.view.file && self.can_afford(it);
                let owner = self.view.other(item).filter(is_usable)?;
                let Item::Definition { term, .. } = owner.body().item else {
                    return None;
                };
                Some((owner, term?))
            }
            _ => None,
        }
    }

    fn made_as(
        &self,
        problem: &Problem,
        owner: ItemView<'_>,
        bound: TermId,
        new: &str,
        why: &str,
    ) -> Option<Cause> {
        let location = owner.location(Site::Term(bound))?;
        let edits = vec![Edit::replace(location.range, new)];
        if !self.pay(owner.text_at(location.range.cover(self.view.range()))) {
            return None;
        }
        let trial = trial::after(self.view, &edits, Vec::new())?;
        trial::mends(self.view, problem, &trial).then(|| Cause {
            notes: vec![format!("{why}: make it with `{new}`")],
            related: vec![(location, "it is made here".to_owned())],
            fixes: vec![Fix::new(format!("Make the cell with `{new}`"), edits)],
            ..Cause::default()
        })
    }
}

/// A term's text, in parentheses if it needs them as an argument.
fn as_operand(view: ItemView<'_>, term: TermId) -> Option<String> {
    let range = view.site_range(Site::Term(term))?;
    let (text, mut rest) = (view.text_at(range), view.tokens(range).skip(1));
    Some(match view.body().terms[term] {
        Term::Record { is_extension, .. } if !is_extension => text.to_owned(),
        Term::Variant(..) => text.to_owned(),
        _ if rest.all(|token| token.kind == SyntaxKind::RParen) => text.to_owned(),
        _ => format!("({text})"),
    })
}

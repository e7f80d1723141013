//! A hole, `?`: what is wanted there, and the names that would fit.

use lamlens_hir::{Site, TermId};
use lamlens_types::problem::Hole;

use crate::common::advice::fixer::Fixer;
use crate::common::advice::report::Report;
use crate::common::candidates::{candidates, fits, wanted};
use crate::common::edit::{Edit, Fix};
use crate::common::spelling::space_before_word;

const MAX_FILLINGS: usize = 8;
const MAX_CANDIDATES: usize = 1000;

pub(super) fn hole(report: &mut Report<'_, '_>, hole: &Hole) -> String {
    let wanted = report.ty(&hole.wanted);
    if !hole.bindings.is_empty() {
        let mut lines: Vec<_> = hole
            .bindings
            .iter()
            .map(|(name, ty)| format!("  {name} : {}", report.types.print(ty)))
            .collect();
        if hole.has_more_bindings {
            lines.push(format!("  {}", report.notation.symbol("…")));
        }
        report.note(format!("in scope:\n{}", lines.join("\n")));
    }
    if let Site::Term(term) = report.problem.site {
        report.fix(move |fixer| fill(fixer, term));
    }
    if hole.wanted.is_error() {
        return "this term is still to be written".to_owned();
    }
    format!("this hole wants a term of type {wanted}")
}

fn fill(fixer: &Fixer<'_>, hole: TermId) -> Vec<Fix> {
    let (view, facts) = (fixer.view, &fixer.facts);
    let (place, wanted) = (view.place(), wanted(facts, hole));
    let space = space_before_word(view.source().text(), fixer.range.start());
    candidates(view.db, place, view.body(), facts, hole, |_| true)
        .take(MAX_CANDIDATES)
        .filter(|it| wanted.is_none_or(|wanted| fits(view.db, place, &it.scheme, wanted)))
        .take(MAX_FILLINGS)
        .filter_map(|it| {
            let edit = Edit::replace(fixer.range, format!("{space}{}", it.name));
            fixer.checked(format!("Fill the hole with `{}`", it.name), vec![edit])
        })
        .collect()
}

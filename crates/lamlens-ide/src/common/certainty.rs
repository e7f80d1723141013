//! Near a syntax error the tree is a guess, and so is what the parser and the checker go on to say
//! of it. This decides what is still believed.

use lamlens_hir::Site;
use lamlens_syntax::{ErrorClass, SyntaxError, TextRange};
use lamlens_types::problem::{Problem, ProblemKind};

use crate::common::view::ItemView;

/// The first, and after a local one, those on later lines.
pub(crate) fn believed_errors<'db>(view: ItemView<'db>) -> Vec<&'db SyntaxError> {
    let mut believed: Vec<&SyntaxError> = Vec::new();
    for error in &view.map().errors {
        let is_apart = |last: &&SyntaxError| {
            last.class == ErrorClass::Local && are_on_different_lines(view, last.range, error.range)
        };
        if believed.last().is_none_or(is_apart) {
            believed.push(error);
        }
    }
    believed
}

/// Each with its range in the file.
pub(crate) fn believed_problems<'db>(
    view: ItemView<'db>,
) -> impl Iterator<Item = (&'db Problem, TextRange)> {
    let believed = view.summary().problems.iter().filter(move |problem| {
        view.map()
            .errors
            .iter()
            .all(|error| is_independent(view, problem, error))
    });
    believed.filter_map(move |problem| Some((problem, view.site_range(problem.site)?)))
}

fn is_independent(view: ItemView<'_>, problem: &Problem, error: &SyntaxError) -> bool {
    let own = view.map().range(problem.site);
    match error.class {
        ErrorClass::Habit => false,
        ErrorClass::Local => {
            let whole = problem
                .owner
                .map_or(own, |owner| own.cover(view.map().range(Site::Term(owner))));
            !between(view, whole, error.range).trim().is_empty()
        }
        // What a bracket or a `;` finds missing may have been left out anywhere, and the arms that seem to
        // be missing may be past the error.
        _ if view.text()[error.range].ends_with([')', ']', '}', ';']) => false,
        _ if matches!(problem.kind, ProblemKind::MissingArms { .. }) => false,
        _ => own.end() < error.range.start() && are_on_different_lines(view, own, error.range),
    }
}

fn are_on_different_lines(view: ItemView<'_>, one: TextRange, other: TextRange) -> bool {
    between(view, one, other).contains(['\n', '\r'])
}

/// The text that parts two ranges of an item.
fn between<'db>(view: ItemView<'db>, one: TextRange, other: TextRange) -> &'db str {
    let (start, end) = (one.end().min(other.end()), one.start().max(other.start()));
    &view.text()[TextRange::new(start, end.max(start))]
}

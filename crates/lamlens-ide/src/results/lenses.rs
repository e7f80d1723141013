//! Which items have a result to show beside them. That takes no plan, and neither does a function's result.

use lamlens_db::{Database, File};
use lamlens_syntax::TextRange;

use super::plan::{is_typed_by_value, steps};
use super::selection::Selection;
use super::{ItemResult, RunOptions};
use crate::view::View;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lens {
    pub position: usize,
    pub range: TextRange,
    pub defines_function: bool,
    /// It keeps its lens even so, or the lines below would jump at every keystroke.
    pub has_error: bool,
}

/// Those of the items that end within a range.
pub(crate) fn lenses(db: &Database, file: File, range: TextRange) -> impl Iterator<Item = Lens> {
    let (ranges, states) = (db.source(file).ranges(), db.source(file).states());
    let [first, end] =
        [ranges.partition_point(|it| it.end() < range.start()), ranges.partition_point(|it| it.end() <= range.end())];
    (first..).zip(&states[first..end]).zip(&ranges[first..end]).filter(|((_, state), _)| state.has_result).map(
        |((position, state), &range)| Lens {
            position,
            range,
            defines_function: state.defines_function,
            has_error: state.has_error,
        },
    )
}

/// For each of some lenses, which are in order, its result if a plan for [`Evaluated`](super::Goal::Evaluated) may lack it.
pub(crate) fn function_results(
    db: &Database,
    file: File,
    lenses: &[Lens],
    options: RunOptions,
) -> Vec<Option<ItemResult>> {
    let is_wanted = is_typed_by_value(db, file);
    let is_known = |lens: &&Lens| is_wanted && lens.defines_function;
    let functions = lenses.iter().filter(is_known).map(|lens| db.source(file).items()[lens.position]);
    let selection = Selection::leading_to_errors(db, file, functions.collect());
    let end = lenses.iter().rfind(is_known).map_or(0, |last| last.position + 1);
    let steps = steps(db, file, end, |item| selection.has(item));
    let mut own = steps.iter().filter(|step| step.is_own);
    let results = lenses.iter().map(|lens| {
        let view = View { db, file, position: Some(lens).filter(is_known)?.position };
        let step = own.find(|step| step.position == lens.position)?;
        Some(ItemResult::new(step, view.style(options.notation, options.width)))
    });
    results.collect()
}

//! All that is said of a mistake: its message, its notes and its fixes. Diagnostics and code actions
//! both get them from [`advise`], which takes two steps.
//!
//! 1. `problems` or `syntax` describes what the checker or the parser found.
//! 2. `causes` looks for a mistake behind that, by checking the item as if it had been put right.
//!    One such cause is the way of another language, which `habits` rewrites.

mod adviser;
mod causes;
mod fixer;
mod habits;
mod problems;
mod report;
mod syntax;

pub(crate) use adviser::{Adviser, Budget, TYPE_WIDTH};

use lamlens_habits::is_foreign_word;
use lamlens_print::TypePrinter;
use lamlens_syntax::{ErrorClass, TextRange};
use lamlens_types::problem::{Code, ImportFault, Problem, ProblemKind};

use crate::common::certainty::{Mistake, MistakeKind};
use crate::common::diagnostic::Diagnostic;
use crate::common::edit::Fix;
use crate::common::view::ItemView;
use adviser::Cause;
use fixer::Fixer;
use problems::misspellings::respell;
use report::Report;

pub(crate) struct Advice<'a> {
    pub(crate) diagnostic: Diagnostic,
    /// For a problem with a name, the headline that each other use of that name will have too.
    pub(crate) headline_about_name: Option<String>,
    /// On a closer look, there is no mistake.
    pub(crate) is_dismissed: bool,
    /// The other problems that have the same cause, in this item or those below.
    pub(crate) explains: Vec<(Code, TextRange)>,
    pub(crate) fixes_of_cause: Vec<Fix>,
    /// They are checked by trial, so they are made only on demand.
    other_fixes: Option<Box<dyn FnOnce() -> Vec<Fix> + 'a>>,
}

impl Advice<'_> {
    fn new(described: Diagnostic, cause: Cause) -> Self {
        let mut diagnostic = cause.restatement.unwrap_or(described);
        if cause.replaces_notes {
            diagnostic.notes.clear();
        }
        diagnostic.notes.extend(cause.notes);
        for (location, label) in cause.related {
            diagnostic.related.retain(|it| it.location != location);
            diagnostic.relate(location, label);
        }
        Advice {
            diagnostic,
            headline_about_name: None,
            is_dismissed: false,
            explains: cause.explains,
            fixes_of_cause: cause.fixes,
            other_fixes: None,
        }
    }

    pub(crate) fn all_fixes(self) -> impl Iterator<Item = Fix> {
        let others = self.other_fixes.map_or(Vec::new(), |make| make());
        self.fixes_of_cause.into_iter().chain(others)
    }
}

/// `types` is the item's printer, so that a variable has one name in all its messages.
pub(crate) fn advise<'a>(
    adviser: Adviser<'a>,
    Mistake { kind, range }: Mistake<'a>,
    types: &'a mut TypePrinter<'_>,
) -> Advice<'a> {
    let error = match kind {
        MistakeKind::Problem(problem) => {
            return on_problem(adviser, Report::new(adviser, problem, types), range);
        }
        MistakeKind::Syntax(error) => error,
    };
    if let Some(described) = problems::blackboard::reserved_name(adviser.view) {
        return Advice::new(described, Cause::default());
    }
    let described = syntax::describe(adviser, error, range);
    let fix = move || Vec::from_iter(syntax::fix(adviser.view, error, range));
    let found = adviser.cause_of_syntax_error(error);
    let lacks_cause = found.is_none();
    let mut cause = found.unwrap_or_default();
    adviser.explain_lost_recursions(&mut cause);
    let mut advice = Advice::new(described, cause);
    if lacks_cause {
        advice.other_fixes = Some(Box::new(fix));
    }
    advice
}

fn on_problem<'a>(
    adviser: Adviser<'a>,
    mut report: Report<'a, '_>,
    range: TextRange,
) -> Advice<'a> {
    let (view, problem, kind) = (adviser.view, report.problem, &report.problem.kind);
    let mut described = Diagnostic::new(kind.code(), range, problems::describe(&mut report));
    let cause = adviser.cause_of_problem(&report).unwrap_or_default();
    described.is_inherited = matches!(kind, ProblemKind::Import(ImportFault::Inherited));
    described.notes = report.notes;
    for (place, label) in report.related {
        if let Some(location) = place.location(view) {
            described.relate(location, label);
        }
    }
    let is_about_name = view.body().name_at(problem.site).is_some()
        && matches!(
            kind,
            ProblemKind::UnboundName { .. }
                | ProblemKind::WrongShape { .. }
                | ProblemKind::FreeVariable(_)
        );
    let headline_about_name = is_about_name.then(|| described.headline.clone());

    let (mut respellings, mut own_fixes) = (report.respellings, report.fixes);
    if cause.replaces_notes {
        // The message no longer asks "did you mean".
        respellings.clear();
        let would_hide_cause = match kind {
            ProblemKind::UnboundName { name, .. } => {
                !cause.fixes.is_empty() || is_foreign_word(name)
            }
            ProblemKind::MissingArms(_) => cause.explains.len() > 1,
            _ => false,
        };
        // As it would to declare `failwith`, or to add arms when the patterns are wrong.
        if would_hide_cause {
            own_fixes = None;
        }
    }
    let mut advice = Advice::new(described, cause);
    advice.headline_about_name = headline_about_name;
    advice.is_dismissed = report.is_dismissed;
    let is_tree_sure = (view.map().errors.iter()).all(|error| error.class == ErrorClass::Local);
    if is_tree_sure && advice.diagnostic.code == kind.code() {
        advice.other_fixes = Some(Box::new(move || {
            let fixer = Fixer {
                view,
                problem,
                range,
                facts: view.facts(),
                spelling: view.spelling(adviser.notation),
            };
            let respelt =
                (respellings.iter()).filter_map(|(at, meant)| respell(&fixer, *at, meant));
            let own = own_fixes.map_or(Vec::new(), |make| make(&fixer));
            respelt.chain(own).collect()
        }));
    }
    advice
}

/// The first line of a problem's message, without the search for its cause.
pub(crate) fn headline(
    view: ItemView<'_>,
    problem: &Problem,
    types: &mut TypePrinter<'_>,
) -> String {
    let nothing = Budget::default();
    let adviser = Adviser::new(view, types.style().notation, &nothing);
    problems::describe(&mut Report::new(adviser, problem, types))
}

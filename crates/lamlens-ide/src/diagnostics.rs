//! Collects the errors and warnings of a file, each with its message and its range.

use std::cell::Cell;

use crate::common::advice::problems::{Place, Report, word};
use lamlens_db::{Database, File, MAX_ITEMS, Oversize};
use lamlens_disk::MAX_FILE_SIZE;
use lamlens_hir::{Item, Site};
use lamlens_print::Notation;
use lamlens_syntax::{ErrorClass, SyntaxError, TextRange, TextSize};
use lamlens_types::problem::{Code, ImportFault, ProblemKind};
use rustc_hash::FxHashSet;

use crate::common::advice::{Advice, Adviser, TRIAL_BYTES};
use crate::common::certainty;
use crate::common::edit::Edit;
use crate::common::reports::{NEAR_MISS_COMPARISONS, Neighbourhood, TYPE_WIDTH, syntax_code};
use crate::common::view::{ItemView, Location};

const MAX_DIAGNOSTICS: usize = 20_000;
/// How many of an imported file's errors are linked to from its import.
const MAX_RELATED: usize = 5;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub code: Code,
    pub range: TextRange,
    /// One line.
    pub headline: String,
    pub notes: Vec<String>,
    pub related: Vec<Related>,
    /// It only passes on a diagnostic of an imported file.
    pub is_inherited: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Related {
    pub location: Location,
    pub label: String,
}

impl Diagnostic {
    pub fn new(code: Code, range: TextRange, headline: String) -> Diagnostic {
        Diagnostic {
            code,
            range,
            headline,
            notes: Vec::new(),
            related: Vec::new(),
            is_inherited: false,
        }
    }

    fn add_recurrence(&mut self, view: ItemView<'_>, range: TextRange) {
        let location = Location {
            file: view.file,
            range,
        };
        self.related.push(Related {
            location,
            label: "the same mistake shows here too".to_owned(),
        });
    }

    fn take(&mut self, advice: Advice) {
        if let Some((code, range, headline)) = advice.restatement {
            *self = Diagnostic::new(code, range, headline);
        }
        if advice.replaces_notes {
            self.notes.clear();
        }
        self.notes.extend(advice.notes);
        for (location, label) in advice.related {
            self.related.retain(|related| related.location != location);
            self.related.push(Related { location, label });
        }
    }

    /// The headline and the notes, as one text.
    pub fn message(&self) -> String {
        [&self.headline]
            .into_iter()
            .chain(&self.notes)
            .map(String::as_str)
            .collect::<Vec<_>>()
            .join("\n")
    }
}

pub(crate) fn diagnostics(db: &Database, file: File, notation: Notation) -> Vec<Diagnostic> {
    of_items(db, file, db.source(file).items_with_problems(), notation)
}

pub(crate) fn first_errors(
    db: &Database,
    file: File,
    count: usize,
    notation: Notation,
) -> Vec<Diagnostic> {
    let source = db.source(file);
    let faulty = source
        .items_with_problems()
        .filter(|&position| source.states()[position].has_error);
    let mut errors = of_items(db, file, faulty.take(count), notation);
    errors.retain(|error| !error.code.is_warning() && !error.is_inherited);
    errors.truncate(count);
    errors
}

fn of_items(
    db: &Database,
    file: File,
    positions: impl Iterator<Item = usize>,
    notation: Notation,
) -> Vec<Diagnostic> {
    let (comparisons_left, bytes_left) = (Cell::new(NEAR_MISS_COMPARISONS), Cell::new(TRIAL_BYTES));
    let mut found = Found::default();
    for position in positions {
        let (view, first) = (ItemView { db, file, position }, found.all.len());
        if first >= MAX_DIAGNOSTICS {
            // Warnings must not add up to an error.
            let Some(range) = view
                .summary()
                .signature
                .has_error
                .then(|| view.site_range(Site::Start))
                .flatten()
            else {
                continue;
            };
            let headline = format!(
                "this file passes the limit of {MAX_DIAGNOSTICS} diagnostics; from this \
                 error on, none is shown"
            );
            found
                .all
                .push(Diagnostic::new(Code::Limit, range, headline));
            break;
        }
        let adviser = Adviser {
            view,
            notation,
            bytes_left: &bytes_left,
        };
        found.start_item();
        found.add_syntax_errors(adviser);
        found.add_problems(adviser, &comparisons_left);
        found.all[first..].sort_by_key(|diagnostic| diagnostic.range.start());
    }
    if let Some(diagnostic) = db.source(file).oversize().map(oversize_diagnostic) {
        found.all.push(diagnostic);
    }
    found.all
}

/// The diagnostics of a file so far, one for each mistake.
#[derive(Default)]
struct Found {
    all: Vec<Diagnostic>,
    /// Where those of the current item start.
    first_of_item: usize,
    /// The problems whose cause has been reported.
    settled: FxHashSet<(Code, TextRange)>,
    /// The fixes that advice has given. Problems with the same fix have the same cause.
    fixes: Vec<(Vec<Edit>, Location)>,
}

impl Found {
    fn start_item(&mut self) {
        self.first_of_item = self.all.len();
    }

    fn add_syntax_errors(&mut self, adviser: Adviser<'_>) {
        let Adviser { view, notation, .. } = adviser;
        for error in certainty::believed_errors(view) {
            let diagnostic = syntax_diagnostic(error, view.range().start(), notation);
            if !self.settled.contains(&(diagnostic.code, diagnostic.range)) {
                self.add(
                    view,
                    diagnostic,
                    adviser.on_syntax_error(error).unwrap_or_default(),
                );
            }
        }
    }

    fn add_problems(&mut self, adviser: Adviser<'_>, comparisons_left: &Cell<usize>) {
        let Adviser { view, notation, .. } = adviser;
        let neighbourhood = Neighbourhood {
            view,
            comparisons_left,
        };
        let mut types = view.summary_printer(notation, TYPE_WIDTH);
        for (problem, range) in certainty::believed_problems(view) {
            if self.settled.contains(&(problem.kind.code(), range)) {
                continue;
            }
            let report = word(problem, view.body(), &mut types, &neighbourhood);
            let advice = adviser.on_problem(problem, &report).unwrap_or_default();
            let mut diagnostic = placed(view, range, report);
            diagnostic.is_inherited =
                matches!(problem.kind, ProblemKind::Import(ImportFault::Inherited));
            let is_about_name = matches!(
                problem.kind,
                ProblemKind::UnboundName { .. } | ProblemKind::WrongShape { .. }
            ) && view.body().name_at(problem.site).is_some();
            let mut own = self.all[self.first_of_item..].iter_mut();
            match own.find(|earlier| is_about_name && earlier.headline == diagnostic.headline) {
                Some(earlier) => earlier.add_recurrence(view, range),
                None => self.add(view, diagnostic, advice),
            }
        }
    }

    fn add(&mut self, view: ItemView<'_>, mut diagnostic: Diagnostic, advice: Advice) {
        if let Some((_, edits)) = advice.fixes.first() {
            let first = self.fixes.iter().find(|(earlier, _)| earlier == edits);
            if let Some(earlier) = first.and_then(|(_, place)| {
                self.all
                    .iter_mut()
                    .find(|earlier| earlier.range == place.range)
            }) {
                return earlier.add_recurrence(view, diagnostic.range);
            }
            self.fixes.push((
                edits.clone(),
                Location {
                    file: view.file,
                    range: diagnostic.range,
                },
            ));
        }
        let own = self.all.split_off(self.first_of_item).into_iter();
        self.all
            .extend(own.filter(|earlier| !advice.settled.contains(&(earlier.code, earlier.range))));
        self.settled.extend(&advice.settled);
        diagnostic.take(advice);
        self.all.push(diagnostic);
    }
}

/// An editor shows diagnostics only for open files. These stand in, on each import, for the errors
/// of the others.
pub(crate) fn of_closed_imports(db: &Database, file: File, notation: Notation) -> Vec<Diagnostic> {
    let (mut all, mut seen) = (Vec::new(), FxHashSet::default());
    for (import, target) in db.imports(file) {
        let Some(view) =
            ItemView::of(db, import).filter(|view| !view.summary().signature.has_error)
        else {
            continue;
        };
        let Item::Import(path) = view.body().item else {
            continue;
        };
        let Some(range) = view.site_range(Site::Ident(path)) else {
            continue;
        };
        for imported in db.with_imported(target) {
            let source = db.source(imported);
            if !seen.insert(imported)
                || source.is_open()
                || source.states().iter().all(|state| !state.has_error)
            {
                continue;
            }
            if let Some(diagnostic) = closed_import_diagnostic(db, imported, range, notation) {
                all.push(diagnostic);
            }
        }
    }
    all
}

fn closed_import_diagnostic(
    db: &Database,
    imported: File,
    range: TextRange,
    notation: Notation,
) -> Option<Diagnostic> {
    let mut errors = diagnostics(db, imported, notation);
    errors.retain(|diagnostic| !diagnostic.code.is_warning());
    let (name, first) = (
        db.source(imported).path()?.file_name()?.display(),
        &errors.first()?.headline,
    );
    let headline = match errors.len() {
        1 => format!("\"{name}\" has an error: {first}"),
        count => format!("\"{name}\" has {count} errors, of which the first is: {first}"),
    };
    let related = errors.into_iter().take(MAX_RELATED).map(|error| Related {
        location: Location {
            file: imported,
            range: error.range,
        },
        label: error.headline,
    });
    Some(Diagnostic {
        notes: vec!["whatever uses a definition that has an error is skipped".to_owned()],
        related: related.collect(),
        is_inherited: true,
        ..Diagnostic::new(Code::Import, range, headline)
    })
}

fn syntax_diagnostic(error: &SyntaxError, item_start: TextSize, notation: Notation) -> Diagnostic {
    let notes = error.help.iter().map(|help| notation.spell(help)).collect();
    Diagnostic {
        notes,
        ..Diagnostic::new(
            syntax_code(error),
            error.range + item_start,
            if error.class == ErrorClass::Habit {
                notation.spell(&error.message)
            } else {
                error.message.clone()
            },
        )
    }
}

fn oversize_diagnostic(oversize: Oversize) -> Diagnostic {
    let (range, headline) = match oversize {
        Oversize::Bytes => (
            TextRange::default(),
            format!(
                "this file passes the limit of {} MiB, and is not read",
                MAX_FILE_SIZE >> 20
            ),
        ),
        Oversize::Items(range) => (
            range,
            format!("this file passes the limit of {MAX_ITEMS} items; the rest are not read"),
        ),
    };
    Diagnostic::new(Code::Limit, range, headline)
}

fn placed(view: ItemView<'_>, range: TextRange, report: Report) -> Diagnostic {
    let locate = |place: Place| match place {
        Place::Origin(origin) => view.origin_location(origin),
        Place::StartOf(item) => view.other(item)?.location(Site::Start),
        Place::EndOf(item) => view.other(item).map(|view| Location {
            file: view.file,
            range: TextRange::at(view.range().end() - TextSize::new(1), TextSize::new(1)),
        }),
    };
    let related = report.related.into_iter().filter_map(|(place, label)| {
        Some(Related {
            location: locate(place)?,
            label,
        })
    });
    Diagnostic {
        notes: report.notes,
        related: related.collect(),
        ..Diagnostic::new(report.code, range, report.message)
    }
}

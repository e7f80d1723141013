//! Collects the errors and warnings of a file, each with its message and its range.

use std::cell::Cell;

use lamlens_db::{Database, File, MAX_ITEMS, Oversize};
use lamlens_disk::MAX_FILE_SIZE;
use lamlens_hir::term::{Item, Site};
use lamlens_messages::{Place, Report, word};
use lamlens_print::Notation;
use lamlens_syntax::{ErrorClass, SyntaxError, TextRange, TextSize};
use lamlens_types::problem::{Code, ImportFault, ProblemKind};
use rustc_hash::FxHashSet;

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
    fn new(code: Code, range: TextRange, headline: String) -> Diagnostic {
        Diagnostic {
            code,
            range,
            headline,
            notes: Vec::new(),
            related: Vec::new(),
            is_inherited: false,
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
    let comparisons_left = Cell::new(NEAR_MISS_COMPARISONS);
    let mut all = Vec::new();
    for position in db.source(file).items_with_problems() {
        let (view, first) = (ItemView { db, file, position }, all.len());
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
            all.push(Diagnostic::new(Code::Limit, range, headline));
            break;
        }
        let errors = &view.map().errors;
        all.extend(
            errors
                .iter()
                .map(|error| syntax_diagnostic(error, view.range().start(), notation)),
        );
        // Past a structural error the tree is a guess, and what the checker says of it would be
        // too.
        let structural = errors
            .iter()
            .filter(|error| error.class != ErrorClass::Local);
        let certain_until = structural
            .map(|error| error.range.start() + view.range().start())
            .min();
        let neighbourhood = Neighbourhood {
            view,
            comparisons_left: &comparisons_left,
        };
        let mut types = view.summary_printer(notation, TYPE_WIDTH);
        for problem in &view.summary().problems {
            let Some(range) = view.site_range(problem.site) else {
                continue;
            };
            if certain_until.is_none_or(|syntax_error| is_well_before(view, range, syntax_error)) {
                let report = word(problem, view.body(), &mut types, &neighbourhood);
                all.push(Diagnostic {
                    is_inherited: matches!(
                        problem.kind,
                        ProblemKind::Import(ImportFault::Inherited)
                    ),
                    ..placed(view, range, report)
                });
            }
        }
        all[first..].sort_by_key(|diagnostic| diagnostic.range.start());
    }
    if let Some(diagnostic) = db.source(file).oversize().map(oversize_diagnostic) {
        all.push(diagnostic);
    }
    all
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

/// The term just before a syntax error may be only the first half of what was meant.
fn is_well_before(view: ItemView<'_>, range: TextRange, syntax_error: TextSize) -> bool {
    range.end() < syntax_error
        && !view.source().text()[TextRange::new(range.end(), syntax_error)]
            .trim()
            .is_empty()
}

fn syntax_diagnostic(error: &SyntaxError, item_start: TextSize, notation: Notation) -> Diagnostic {
    let notes = error.help.iter().map(|help| notation.spell(help)).collect();
    Diagnostic {
        notes,
        ..Diagnostic::new(
            syntax_code(error),
            error.range + item_start,
            error.message.clone(),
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

//! Collects the errors and warnings of a file, each with its message and its range.

use lamlens_db::{Database, File, MAX_ITEMS, Oversize};
use lamlens_disk::MAX_FILE_SIZE;
use lamlens_hir::{Item, Site};
use lamlens_print::Notation;
use lamlens_syntax::TextRange;
use lamlens_types::problem::Code;
use rustc_hash::FxHashSet;

use crate::common::advice::{Advice, Adviser, Budget, TYPE_WIDTH, advise};
use crate::common::certainty::{believed_errors, believed_problems, may_have_mistakes};
use crate::common::diagnostic::Diagnostic;
use crate::common::edit::Edit;
use crate::common::findings::findings;
use crate::common::view::{ItemView, Location};

const MAX_DIAGNOSTICS: usize = 20_000;
/// How many of an imported file's errors are linked to from its import.
const MAX_RELATED: usize = 5;

pub(crate) fn diagnostics(db: &Database, file: File, notation: Notation) -> Vec<Diagnostic> {
    let by_hand = db.items_by_hand(file);
    let faulty = ItemView::all(db, file)
        .filter(|&view| may_have_mistakes(view) || by_hand.binary_search(&view.position).is_ok());
    let mut all = of_items(db, file, faulty.map(|view| view.position), notation);
    if let Some(place) = db.source(file).stray_bytes() {
        let index = all.partition_point(|it| it.range.start() < place.start());
        all.insert(index, encoding_diagnostic(place));
    }
    all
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

pub(crate) fn of_items(
    db: &Database,
    file: File,
    positions: impl Iterator<Item = usize>,
    notation: Notation,
) -> Vec<Diagnostic> {
    let (budget, mut found) = (Budget::full(), Found::default());
    for position in positions {
        let view = ItemView { db, file, position };
        if found.all.len() < MAX_DIAGNOSTICS {
            found.add_item(Adviser::new(view, notation, &budget));
        } else if view.summary().signature.has_error
            && let Some(range) = view.site_range(Site::Start)
        {
            // Only an error is replaced by this one: warnings must not add up to an error.
            let headline = format!(
                "this file passes the limit of {MAX_DIAGNOSTICS} diagnostics; from this error on, \
                 none is shown"
            );
            (found.all).push(Diagnostic::new(Code::Limit, range, headline));
            break;
        }
    }
    let oversize = db.source(file).oversize();
    found.all.extend(oversize.map(oversize_diagnostic));
    found.all
}

/// The diagnostics of a file so far, one for each mistake.
#[derive(Default)]
struct Found {
    all: Vec<Diagnostic>,
    /// Where those of the current item start.
    first_of_item: usize,
    /// The problems whose cause has been reported.
    explained: FxHashSet<(Code, TextRange)>,
    /// The fix of each cause, and where it was reported. Problems with one fix have one cause.
    fixes: Vec<(Vec<Edit>, TextRange)>,
}

impl Found {
    fn add_item(&mut self, adviser: Adviser<'_>) {
        let (view, file) = (adviser.view, adviser.view.file);
        let mut types = view.summary_printer(adviser.notation, TYPE_WIDTH);
        self.first_of_item = self.all.len();
        for mistake in believed_errors(view).chain(believed_problems(view)) {
            let range = mistake.range;
            if self.explained.contains(&(mistake.code(), range)) {
                continue;
            }
            let advice = advise(adviser, mistake, &mut types);
            if advice.is_dismissed {
                continue;
            }
            match self.same_mistake(&advice) {
                Some(earlier) => self.all[earlier]
                    .relate(Location { file, range }, "the same mistake shows here too"),
                None => self.add(advice, range),
            }
        }
        let findings = findings(view, adviser.notation).into_iter();
        self.all.extend(findings.map(|(diagnostic, _)| diagnostic));
        self.all[self.first_of_item..].sort_by_key(|diagnostic| diagnostic.range.start());
    }

    /// The index of a diagnostic of this item about the same name, or of one with the same fix.
    fn same_mistake(&self, advice: &Advice<'_>) -> Option<usize> {
        if let Some(headline) = &advice.headline_about_name {
            let mut own = self.first_of_item..self.all.len();
            if let Some(index) = own.find(|&index| self.all[index].headline == *headline) {
                return Some(index);
            }
        }
        let fix = advice.fixes_of_cause.first()?;
        let (_, range) = self.fixes.iter().find(|(edits, _)| *edits == fix.edits)?;
        let is_error = !advice.diagnostic.code.is_warning();
        // A warning must not stand in for an error.
        let stands_in = |earlier: &Diagnostic| !(is_error && earlier.code.is_warning());
        (self.all.iter()).position(|earlier| earlier.range == *range && stands_in(earlier))
    }

    fn add(&mut self, advice: Advice<'_>, range: TextRange) {
        if let Some(fix) = advice.fixes_of_cause.first() {
            self.fixes.push((fix.edits.clone(), range));
        }
        let mut own = self.all.split_off(self.first_of_item);
        own.retain(|earlier| !advice.explains.contains(&(earlier.code, earlier.range)));
        self.all.extend(own);
        self.all.push(advice.diagnostic);
        self.explained.extend(advice.explains);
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
            all.extend(closed_import_diagnostic(db, imported, range, notation));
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
    let name = db.source(imported).path()?.file_name()?.display();
    let first = &errors.first()?.headline;
    let headline = match errors.len() {
        1 => format!("\"{name}\" has an error: {first}"),
        count => format!("\"{name}\" has {count} errors, of which the first is: {first}"),
    };
    let mut diagnostic = Diagnostic::new(Code::Import, range, headline);
    diagnostic.is_inherited = true;
    diagnostic.notes = vec!["whatever uses a definition that has an error is skipped".to_owned()];
    for error in errors.into_iter().take(MAX_RELATED) {
        let (file, range) = (imported, error.range);
        diagnostic.relate(Location { file, range }, error.headline);
    }
    Some(diagnostic)
}

/// For the first place in a file where a comment is not UTF-8.
pub fn encoding_diagnostic(place: TextRange) -> Diagnostic {
    let headline = "this comment is not valid UTF-8; it may be in a legacy code page, such as \
        Windows-1252. Save the file as UTF-8";
    Diagnostic::new(Code::Encoding, place, headline.to_owned())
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

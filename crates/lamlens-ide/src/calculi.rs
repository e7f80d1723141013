//! Which calculus a file has, and which would suit it better. That is found by trial: a copy of the
//! file is checked under each.

use lamlens_db::{Database, File};
use lamlens_hir::{Calculus, Item, Switch, Term};
use lamlens_syntax::{TextRange, TextSize};
use lamlens_types::problem::{Code, ProblemKind};
use rustc_hash::FxHashSet;

use crate::common::edit::{Edit, applied};
use crate::common::expectations::{Mark, expectations};
use crate::common::view::ItemView;

/// A file of more bytes than this is not tried.
const MAX_TRIED: usize = 20_000;

/// What has given a file its calculus.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CalculusOrigin {
    /// It holds for every file.
    Imposed,
    Directive,
    /// It has none, and takes no choice, since marking knows of none.
    Worksheet,
    /// What is chosen for the file or a folder, or else nothing.
    Choice,
}

pub(crate) fn origin(db: &Database, file: File) -> CalculusOrigin {
    if db.imposed().calculus.is_some() {
        CalculusOrigin::Imposed
    } else if directive(db, file).is_some() {
        CalculusOrigin::Directive
    } else if db.is_worksheet(file) {
        CalculusOrigin::Worksheet
    } else {
        CalculusOrigin::Choice
    }
}

/// The first calculus under which a file with errors has none.
pub(crate) fn without_errors(db: &Database, file: File) -> Option<Calculus> {
    if is_too_long(db, file) || !faulty_items(db, file).contains(&true) {
        return None;
    }
    let is_clean = |trial: Trial| !trial.faulty.contains(&true);
    candidates(db, file).find(|&other| Trial::of(db, file, Some(other)).is_some_and(is_clean))
}

/// A calculus that takes away an item's error and breaks no other item of its file, with the edit
/// that writes it. `None` is the whole language.
pub(crate) fn mending(view: ItemView<'_>) -> Option<(Option<Calculus>, Edit)> {
    let ItemView { db, file, position } = view;
    if is_too_long(db, file) {
        return None;
    }
    let before = faulty_items(db, file);
    let own = directive(db, file).map(|it| it.position);
    let index = position - usize::from(own.is_some_and(|own| own < position));
    // `fullrecon` takes any unknown type for a variable, which would hide a missing definition.
    let is_bare =
        |term: &Term| matches!(term, Term::Lambda(binder, _) if binder.annotation.is_none());
    let needs_inference = db.source(file).settings().without.has(Switch::Inference)
        && view.body().terms.values().any(is_bare);
    let is_fair = |other: &Calculus| needs_inference || !other.without().has(Switch::BaseTypes);
    candidates(db, file)
        .filter(is_fair)
        .map(Some)
        .chain([None])
        .find_map(|other| {
            let Trial { edit, faulty } = Trial::of(db, file, other)?;
            let breaks_none = faulty.iter().zip(&before).all(|(now, then)| now <= then);
            let mends = own != Some(position) && faulty.len() == before.len() && !faulty[index];
            (mends && breaks_none).then_some((other, edit))
        })
}

fn is_too_long(db: &Database, file: File) -> bool {
    db.source(file).text().len() > MAX_TRIED
}

/// The untyped ones if the file asks for that, and then the typed: smallest first, but those that take
/// nothing away from the file's calculus before the rest.
fn candidates(db: &Database, file: File) -> impl Iterator<Item = Calculus> {
    let lacking = db.source(file).settings().calculus.map(Calculus::without);
    let mut typed = Vec::from_iter(Calculus::typed());
    typed.sort_by_key(|other| lacking.is_some_and(|it| other.without().union(it) != it));
    let untyped = wants_no_types(db, file).then_some([Calculus::UNTYPED, Calculus::LAMBDA]);
    untyped.into_iter().flatten().chain(typed)
}

/// Without types nothing is ill-typed, so the file itself must show that it is meant to have none.
fn wants_no_types(db: &Database, file: File) -> bool {
    // `K = λx. x` may have been read as a type, in an item that doesn't parse.
    let writes_type =
        |view: ItemView<'_>| !view.body().has_syntax_error && !view.body().types.is_empty();
    let expected = expectations(db.source(file).text());
    ItemView::all(db, file).any(is_of_untyped_calculus)
        && !ItemView::all(db, file).any(writes_type)
        && expected.iter().all(|it| it.mark != Mark::Type)
}

/// It declares a free variable, as in `x/;`, or is a pure term that no finite type fits.
fn is_of_untyped_calculus(view: ItemView<'_>) -> bool {
    let is_pure = |term: &Term| matches!(term, Term::Var(_) | Term::Lambda(..) | Term::Apply(..));
    view.summary().problems.iter().any(|problem| {
        matches!(
            problem.kind,
            ProblemKind::WrongCalculus { is_untyped: false }
        ) || problem.kind.code() == Code::InfiniteType && view.body().terms.values().all(is_pure)
    })
}

fn directive(db: &Database, file: File) -> Option<ItemView<'_>> {
    let settings = ItemView::all(db, file).map_while(|view| match &view.body().item {
        Item::Setting(name, _) => Some((view, name)),
        _ => None,
    });
    let mut naming = settings.filter(|(_, name)| matches!(name.as_str(), "#calculus" | "#untyped"));
    naming.next().map(|(view, _)| view)
}

/// For each item but the one that names the calculus, whether it or a definition that it rests on
/// has an error. Such a definition may hide the errors of its users.
fn faulty_items(db: &Database, file: File) -> Vec<bool> {
    let own = directive(db, file).map(|view| view.position);
    let (mut faulty, mut all) = (FxHashSet::default(), Vec::new());
    for view in ItemView::all(db, file).filter(|view| Some(view.position) != own) {
        let summary = view.summary();
        let is_faulty = summary.signature.has_error
            || summary
                .uses
                .iter()
                .any(|&used| faulty.contains(&used) || db.summary(used).signature.has_error);
        if is_faulty {
            faulty.insert(view.item());
        }
        all.push(is_faulty);
    }
    all
}

/// A file as it would be with another `#calculus`.
struct Trial {
    edit: Edit,
    faulty: Vec<bool>,
}

impl Trial {
    /// There is none if no directive can give the file that calculus, or it already has it.
    fn of(db: &Database, file: File, calculus: Option<Calculus>) -> Option<Trial> {
        let source = db.source(file);
        if source.settings().calculus == calculus {
            return None;
        }
        let edit = writing(db, file, calculus)?;
        let mut other = db.blank_copy();
        for imported in db.with_imported(file).into_iter().filter(|&it| it != file) {
            let imported = db.source(imported);
            other.open(imported.path()?, imported.text().to_owned());
        }
        let text = applied(source.text(), TextSize::new(0), std::slice::from_ref(&edit));
        let copy = match source.path() {
            Some(path) => other.open(path, text),
            None => other.open_unnamed(source.folder(), text),
        };
        other.update(copy, &|| {
            db.stop_if_cancelled();
            false
        });
        let is_in_force = other.source(copy).settings().calculus == calculus;
        let is_accepted =
            directive(&other, copy).is_none_or(|it| !it.summary().signature.has_error);
        let faulty = faulty_items(&other, copy);
        (is_in_force && is_accepted).then_some(Trial { edit, faulty })
    }
}

fn writing(db: &Database, file: File, calculus: Option<Calculus>) -> Option<Edit> {
    let text = calculus.map(|calculus| format!("#calculus {};", calculus.name()));
    if let Some(own) = directive(db, file).map(|view| view.range()) {
        let rest = &db.source(file).text()[usize::from(own.end())..];
        let space = TextSize::of(rest) - TextSize::of(rest.trim_start());
        return Some(match text {
            Some(text) => Edit::replace(own, text),
            None => Edit::replace(TextRange::new(own.start(), own.end() + space), ""),
        });
    }
    let line_end = if db.source(file).text().contains("\r\n") {
        "\r\n"
    } else {
        "\n"
    };
    Some(Edit::insert(TextSize::new(0), text? + line_end))
}

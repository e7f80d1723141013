//! Near a syntax error the tree is a guess, and so is what the parser and the checker go on to say
//! of it. This decides what is still believed.

use lamlens_hir::{Item, ItemKind, Site};
use lamlens_syntax::{ErrorClass, SyntaxError, TextRange};
use lamlens_types::problem::{Code, Problem, ProblemKind};
use lamlens_types::ty::{Field, Type, TypeKind};

use crate::common::view::ItemView;

/// A syntax error, or a problem that the checker found.
#[derive(Clone, Copy)]
pub(crate) struct Mistake<'db> {
    pub(crate) kind: MistakeKind<'db>,
    /// In the file.
    pub(crate) range: TextRange,
}

#[derive(Clone, Copy)]
pub(crate) enum MistakeKind<'db> {
    Syntax(&'db SyntaxError),
    Problem(&'db Problem),
}

impl Mistake<'_> {
    pub(crate) fn code(&self) -> Code {
        match self.kind {
            MistakeKind::Syntax(error) => syntax_code(error),
            MistakeKind::Problem(problem) => problem.kind.code(),
        }
    }
}

pub(crate) fn syntax_code(error: &SyntaxError) -> Code {
    match error.class {
        ErrorClass::Local | ErrorClass::Structural | ErrorClass::Habit => Code::Syntax,
        ErrorClass::Unsupported => Code::Unsupported,
        ErrorClass::Limit => Code::Limit,
    }
}

/// Those of an item, believed or not.
pub(crate) fn all_mistakes(view: ItemView<'_>) -> impl Iterator<Item = (Code, TextRange)> {
    let (errors, start) = (view.map().errors.iter(), view.range().start());
    let errors = errors.map(move |error| (syntax_code(error), error.range + start));
    let placed = move |it: &Problem| Some((it.kind.code(), view.site_range(it.site)?));
    errors.chain(view.summary().problems.iter().filter_map(placed))
}

/// The first, and after a local one, those on later lines.
pub(crate) fn believed_errors(view: ItemView<'_>) -> impl Iterator<Item = Mistake<'_>> {
    let mut believed: Vec<&SyntaxError> = Vec::new();
    // The source map takes another parse, so it is made only if there are errors in it.
    let errors: &[SyntaxError] = if view.body().has_syntax_error {
        &view.map().errors
    } else {
        &[]
    };
    for error in errors {
        let is_apart = |last: &&SyntaxError| {
            last.class == ErrorClass::Local && are_on_different_lines(view, last.range, error.range)
        };
        if believed.last().is_none_or(is_apart) {
            believed.push(error);
        }
    }
    believed.into_iter().map(move |error| Mistake {
        kind: MistakeKind::Syntax(error),
        range: error.range + view.range().start(),
    })
}

pub(crate) fn believed_problems(view: ItemView<'_>) -> impl Iterator<Item = Mistake<'_>> {
    static HIDDEN: Problem = Problem {
        site: Site::Start,
        owner: None,
        kind: ProblemKind::HiddenDeclaration,
    };
    let hidden = is_hidden_declaration(view).then_some(&HIDDEN);
    view.summary()
        .problems
        .iter()
        .chain(hidden)
        .filter_map(move |problem| {
            let (kind, range) = (
                MistakeKind::Problem(problem),
                view.site_range(problem.site)?,
            );
            let mut errors = view.map().errors.iter();
            let is_believed = errors.all(|error| is_independent(view, problem, error))
                && !is_in_broken_line(view, problem)
                && !is_about_broken_field(problem);
            is_believed.then_some(Mistake { kind, range })
        })
}

/// Whether [`believed_errors`] or [`believed_problems`] may have any. It is quick to tell.
pub(crate) fn may_have_mistakes(view: ItemView<'_>) -> bool {
    view.source().states()[view.position].has_problems || is_hidden_declaration(view)
}

fn is_hidden_declaration(view: ItemView<'_>) -> bool {
    !view.source().states()[view.position].has_error && hider(view).is_some()
}

/// If the item is `f : T;`, a definition of `f` that comes next.
pub(crate) fn hider(view: ItemView<'_>) -> Option<ItemView<'_>> {
    let is_declaration = view.source().states()[view.position].is_declaration;
    let next = view.below().next().filter(|_| is_declaration)?;
    let (own, summary) = (view.summary().name.as_ref()?, next.summary());
    let hides = summary.kind == ItemKind::Definition
        && summary.names().any(|name| name == own)
        && !next.body().has_syntax_error
        && matches!(view.body().item, Item::Definition { .. });
    hides.then_some(next)
}

/// In work by hand, a judgement or a term of a chain that didn't parse may lack some of its binders.
fn is_in_broken_line(view: ItemView<'_>, problem: &Problem) -> bool {
    let Some(by_hand) = view
        .body()
        .item
        .by_hand()
        .filter(|_| view.body().has_syntax_error)
    else {
        return false;
    };
    let nodes = by_hand
        .nodes()
        .iter()
        .map(|it| (it.place, it.has_syntax_error));
    let states = by_hand
        .states()
        .into_iter()
        .map(|it| (it.place, it.has_syntax_error));
    let own = view.map().range(problem.site);
    (nodes.chain(states)).any(|(place, is_broken)| {
        is_broken && view.map().range(Site::Ident(place)).contains_range(own)
    })
}

/// `{head a}` lacks the field `head` only for the mistake that is reported inside it.
fn is_about_broken_field(problem: &Problem) -> bool {
    let has_broken_field = |ty: &Type| {
        let is_broken = |it: &Field| it.ty.is_error() && it.label.starts_with(char::is_numeric);
        matches!(ty.kind(), TypeKind::Record(fields, _) if fields.iter().any(is_broken))
    };
    matches!(&problem.kind, ProblemKind::Mismatch(it)
        if has_broken_field(&it.failure.leaf.sub) && matches!(it.failure.leaf.sup.expanded().kind(), TypeKind::Record(..)))
}

fn is_independent(view: ItemView<'_>, problem: &Problem, error: &SyntaxError) -> bool {
    let own = view.map().range(problem.site);
    let whole = (problem.owner).map_or(own, |owner| own.cover(view.map().range(Site::Term(owner))));
    match error.class {
        _ if between(view, whole, error.range).trim().is_empty() => false,
        ErrorClass::Habit => false,
        ErrorClass::Local => true,
        // What a bracket or a `;` finds missing may have been left out anywhere, and the arms that seem to
        // be missing may be past the error.
        _ if view.text()[error.range].ends_with([')', ']', '}', '⟧', ';']) => false,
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

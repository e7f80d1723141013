//! Functions that call themselves: without a `letrec`, or on a recursive type that nothing names.

use lamlens_hir::lower::BinderForm;
use lamlens_hir::{
    Ascription, Body, Builtin, IdentId, Name, Pattern, PatternId, Site, Spelling, Term, TermId,
};
use lamlens_syntax::{SyntaxKind, TextRange};
use lamlens_types::problem::Code;

use super::inference::has_parameters;
use crate::common::advice::fixer::Fixer;
use crate::common::advice::report::Report;
use crate::common::edit::{Edit, Fix};
use crate::common::trial;
use crate::common::view::ItemView;

/// How many items above are searched for a recursive type, and how many such types are tried.
const ITEMS_SEARCHED: usize = 500;
const TYPES_TRIED: usize = 4;
/// How many of a function's parameters are tried, besides its result.
const PARAMETERS_TRIED: usize = 4;
/// An item that is longer, in bytes, is too dear to check so many times.
const LONGEST_TRIED: usize = 4000;

/// `let f = λx. f x in …`
pub(super) fn in_let(report: &mut Report<'_, '_>, binder: IdentId) -> String {
    not_recursive(report, binder, ("rec ", "let rec"))
}

/// `f = λx. f x;`
pub(super) fn in_definition(report: &mut Report<'_, '_>, binder: IdentId) -> String {
    not_recursive(report, binder, ("letrec ", "letrec"))
}

/// `lacking` goes before the name, which gives the whole `keyword`.
fn not_recursive(
    report: &mut Report<'_, '_>,
    binder: IdentId,
    (lacking, keyword): (&'static str, &'static str),
) -> String {
    report.fix(move |fixer| {
        let start = fixer.view.site_range(Site::Ident(binder))?.start();
        let title = format!("Make it a `{keyword}`");
        fixer.checked(title, vec![Edit::insert(start, lacking)])
    });
    let name = report.body.name(binder);
    let label = format!("`{name}` is only defined after its own term");
    report.relate(Site::Ident(binder), label);
    report.note(format!(
        "to make it recursive, write `{keyword} {name} ...`, which stands for a use of `fix`"
    ));
    format!("`{name}` is used in its own definition, which is not recursive")
}

/// For an infinite type in a recursive function, says that it needs a signature. Gives whether the
/// problem is in one.
pub(super) fn ask_for_signature(report: &mut Report<'_, '_>) -> bool {
    let body = report.body;
    let functions = (report.problem.owner).map_or(Vec::new(), |at| recursions_around(body, at));
    let Some(&(name, _)) = functions.first() else {
        return false;
    };
    report.note(format!(
        "inference never guesses a recursive type: if `{}` works on one, give that type a name, and \
         write it on the parameter or the result",
        body.name(name)
    ));
    report.fix(move |fixer| annotations(fixer, &functions));
    true
}

/// The name and the term of each function of the innermost recursion that has `inner`.
fn recursions_around(body: &Body, inner: TermId) -> Vec<(IdentId, TermId)> {
    let is_fix =
        |name: TermId| matches!(&body.terms[name], Term::Var(it) if it == Builtin::Fix.name());
    let outer = body
        .path_to(inner)
        .into_iter()
        .rev()
        .map(|(outer, ..)| outer);
    for term in [inner].into_iter().chain(outer) {
        match body.terms[term] {
            Term::Mu(own, function) => return vec![(own.name, function)],
            Term::Apply(name, argument)
                if is_fix(name)
                    && let Term::Lambda(own, function) = body.terms[argument] =>
            {
                return vec![(own.name, function)];
            }
            Term::LetRec(ref group) if group.body.is_none_or(|it| !body.contains(it, inner)) => {
                return Vec::from_iter(group.members.iter().map(|&(own, term)| (own.name, term)));
            }
            _ => {}
        }
    }
    Vec::new()
}

/// A place for a type: the edits that write it there, with `{}` where it goes.
struct Gap {
    title: String,
    edits: Vec<Edit>,
}

/// For each recursive type in scope, the fewest annotations with it that leave the item no error but
/// missing arms.
fn annotations(fixer: &Fixer<'_>, functions: &[(IdentId, TermId)]) -> Vec<Fix> {
    let view = fixer.view;
    if view.text().len() > LONGEST_TRIED {
        return Vec::new();
    }
    let gaps = functions
        .iter()
        .flat_map(|&(name, term)| gaps(view, name, term));
    let gaps: Vec<Gap> = gaps.take(PARAMETERS_TRIED + 1).collect();
    let mut choices: Vec<u32> = (1..1 << gaps.len()).collect();
    choices.sort_by_key(|choice| choice.count_ones());
    let fix = |(name, arity): (Name, usize)| {
        choices.iter().find_map(|choice| {
            let chosen = (0..gaps.len()).filter(|index| choice >> index & 1 == 1);
            let chosen: Vec<&Gap> = chosen.map(|index| &gaps[index]).collect();
            let mut ways = spellings(fixer, &name, arity, chosen.len()).into_iter();
            ways.find_map(|types| fill(view, &chosen, &types))
        })
    };
    recursive_types(view).filter_map(fix).collect()
}

/// The names in scope that stand for recursive types, nearest first, each with its number of parameters.
fn recursive_types(view: ItemView<'_>) -> impl Iterator<Item = (Name, usize)> {
    let above = view.db.items_above(view.file, view.position);
    let types = above.take(ITEMS_SEARCHED).filter_map(move |item| {
        let summary = view.db.summary(item);
        let (name, ty) = (summary.name.clone()?, summary.signature.defined_type()?);
        let is_meant = ty.has_recursion() && view.visible(&name).next() == Some(item);
        is_meant.then(|| (name, ty.own_kind().parameters().len()))
    });
    types.take(TYPES_TRIED)
}

/// The ways to write a type in `count` places, the most general first.
fn spellings(fixer: &Fixer<'_>, name: &str, arity: usize, count: usize) -> Vec<Vec<String>> {
    let applied = |argument: &str| fixer.spelling.code(&format!("{name} {argument}"));
    match arity {
        0 => vec![vec![name.to_owned(); count]],
        1 => {
            let mut changing = vec![applied("α"); count];
            changing[count - 1] = applied(if count > 1 { "β" } else { "α" });
            let same = ["α", "Nat", "Bool", "String"].map(|it| vec![applied(it); count]);
            let mut all = Vec::from_iter([changing].into_iter().chain(same));
            all.dedup();
            all
        }
        _ => Vec::new(),
    }
}

fn fill(view: ItemView<'_>, gaps: &[&Gap], types: &[String]) -> Option<Fix> {
    let (mut edits, mut titles) = (Vec::new(), Vec::new());
    for (gap, ty) in gaps.iter().zip(types) {
        let filled = |edit: &Edit| Edit::replace(edit.range, edit.text.replace("{}", ty));
        edits.extend(gap.edits.iter().map(filled));
        titles.push(format!("{} with `{ty}`", gap.title));
    }
    edits.sort_by_key(|edit| edit.range.start());
    let trial = trial::edited(view, &edits);
    // A type that lacks the label of an arm is the wrong one.
    let is_possible = |pattern: &Pattern| match *pattern {
        Pattern::Variant(Spelling::Angles, label, _) => trial.facts.selected.contains_idx(label),
        _ => true,
    };
    let mut errors = trial.summary.problems.iter().filter(|it| it.is_error());
    let is_mended = !trial.summary.signature.has_error
        || trial.map.errors.is_empty()
            && errors.all(|it| it.kind.code() == Code::MissingArm)
            && trial.body.patterns.values().all(is_possible);
    is_mended.then(|| Fix::new(format!("Annotate {}", titles.join(", and ")), edits))
}

/// The parameters of a function that have no type yet, and its result.
fn gaps(view: ItemView<'_>, name: IdentId, mut term: TermId) -> Vec<Gap> {
    let (body, mut gaps) = (view.body(), Vec::new());
    loop {
        term = match body.terms[term] {
            Term::Lambda(parameter, inner) => {
                gaps.extend(
                    parameter_gap(view, parameter.name).filter(|_| parameter.annotation.is_none()),
                );
                inner
            }
            Term::PatternLambda(annotation, ref arm) => {
                gaps.extend(pattern_gap(view, arm.pattern).filter(|_| annotation.is_none()));
                arm.body
            }
            Term::Ascribe {
                form: Ascription::Result(_),
                ..
            } => return gaps,
            _ => break,
        };
    }
    gaps.extend(result_gap(view, name, term));
    gaps
}

fn parameter_gap(view: ItemView<'_>, parameter: IdentId) -> Option<Gap> {
    let name = view.site_range(Site::Ident(parameter))?;
    let edits = match view.map().binder_form(name.start() - view.range().start()) {
        BinderForm::AmongSeveral => Edit::around(name, "(", ":{})"),
        _ => vec![Edit::insert(name.end(), ":{}")],
    };
    let title = format!("`{}`", view.text_at(name));
    Some(Gap { title, edits })
}

fn pattern_gap(view: ItemView<'_>, pattern: PatternId) -> Option<Gap> {
    let range = view.site_range(Site::Pattern(pattern))?;
    let edits = Edit::around(range, "(", " : {})");
    let title = format!("`{}`", view.text_at(range));
    Some(Gap { title, edits })
}

fn result_gap(view: ItemView<'_>, function: IdentId, result: TermId) -> Option<Gap> {
    let (name, result) = (
        view.site_range(Site::Ident(function))?,
        view.site_range(Site::Term(result))?,
    );
    let head: Vec<_> = view
        .tokens(TextRange::new(name.start(), result.start()))
        .collect();
    let sign = head
        .iter()
        .rposition(|token| token.kind != SyntaxKind::LParen)?;
    let edits = if has_parameters(view, function) && head[sign].kind == SyntaxKind::Equals {
        vec![Edit::insert(head[sign - 1].range.end(), " : {}")]
    } else {
        Edit::around(result, "(", ") as {}")
    };
    let title = format!("the result of `{}`", view.text_at(name));
    Some(Gap { title, edits })
}

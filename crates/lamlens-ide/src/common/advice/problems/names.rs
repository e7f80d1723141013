//! Names of terms that are not in scope.

use lamlens_db::{Binding, ItemPlace};
use lamlens_habits::is_operator_word;
use lamlens_hir::{
    Builtin, IdentId, ItemId, Name, Pattern, Site, Term, TermId, WrittenJudgement, WrittenNode,
};
use lamlens_syntax::{SyntaxKind, TextRange};
use lamlens_types::ty::Type;

use super::misspellings::{mention_definition_below, names_above, suggest};
use crate::common::advice::fixer::Fixer;
use crate::common::advice::report::{Place, Report};
use crate::common::edit::{Edit, Fix};
use crate::common::view::ItemView;
use crate::common::{comments, trial};

pub(super) fn unbound<'a>(
    report: &mut Report<'a, '_>,
    name: &'a Name,
    nearby: &[Name],
    environment: Option<&Type>,
) -> String {
    if name == "_" {
        report.note("to leave a term for later, write the hole `?`");
        return "`_` binds nothing, so it can't be used".to_owned();
    }
    if is_lacking_from_context(report, name) {
        report.note(format!(
            "each judgement writes its own context, as in `{name}:T ⊢ …`; `Γ` stands for that of the conclusion"
        ));
        return format!("`{name}` is not in the context of this judgement");
    }
    if Builtin::coercion_named(name).is_some() {
        report.note(format!(
            "the predefined `{name}` is always written with its recursive type: `{name} [T] t`"
        ));
    }
    if let Some(list) = type_argument(report, name) {
        report.relate(Site::Term(list), "without types, this is a list");
        report.note("a type argument is about types, and the file is untyped");
    } else if let Some(item) = item_that_binds(report.view, name).filter(|_| environment.is_none())
    {
        report.fix(move |fixer| declare(fixer, name));
        let label = format!("this `;` ends the item in which `{name}` is bound");
        report.relate(Place::EndOf(item), label);
        report.note(
            "if that `;` ended the item too early, put the sequence in parentheses: \
             `(first; second)`",
        );
    } else if !mention_definition_below(report, name) {
        report.fix(move |fixer| declare(fixer, name));
        let candidates = nearby.iter().cloned().chain(term_names(report));
        suggest(report, name, candidates);
    }
    match environment.map(|ty| report.ty(ty)) {
        Some(ty) => format!("`{name}` is not defined, and is not in the environment {ty}"),
        None => format!("`{name}` is not defined"),
    }
}

/// Whether a derivation by hand binds the name, but somewhere else.
fn is_lacking_from_context(report: &Report<'_, '_>, name: &Name) -> bool {
    let body = report.body;
    let is_typing =
        |node: &WrittenNode| matches!(node.judgement, Some(WrittenJudgement::Typing(..)));
    body.item
        .by_hand()
        .is_some_and(|it| it.nodes().iter().any(is_typing))
        && body.idents.values().any(|it| it.name == *name)
}

/// The `[Nat]` of `f [Nat]`, which is read as a term only in an untyped file.
fn type_argument(report: &Report<'_, '_>, name: &str) -> Option<TermId> {
    let (terms, site) = (&report.body.terms, report.problem.site);
    let has_only_it = |list: TermId| matches!(&terms[list], Term::List(all) if all.len() == 1 && site == Site::Term(all[0]));
    if !name.starts_with(char::is_uppercase) {
        return None;
    }
    terms.values().find_map(|term| match *term {
        Term::Apply(_, list) if has_only_it(list) => Some(list),
        _ => None,
    })
}

fn term_names(report: &Report<'_, '_>) -> impl Iterator<Item = Name> + use<> {
    let built_in = Builtin::ALL.iter().map(|&(_, name)| name);
    let predefined = built_in.chain(["true", "false", "lambda"]).map(Name::new);
    let above = names_above(report).into_iter();
    let terms = above.filter(|name| !name.starts_with(char::is_uppercase));
    terms.chain(predefined)
}

/// The item above whose `;` ended the scope of `name`. `λr. a; b; !r;` is three items, so this
/// looks back across those that are bare terms.
fn item_that_binds(view: ItemView<'_>, name: &str) -> Option<ItemId> {
    for position in (view.position.saturating_sub(8)..view.position).rev() {
        if view.db.head(view.source().items()[position + 1]).is_some() {
            return None;
        }
        let above = ItemView { position, ..view };
        let mut binders = above.body().binders_open_at_end();
        if binders.any(|binder| above.body().name(binder) == name) {
            return Some(above.item()).filter(|&item| !view.db.lacks_semicolon(item));
        }
    }
    None
}

/// Declares a name above the item, at the type that its uses ask for.
fn declare(fixer: &Fixer<'_>, name: &Name) -> Option<Fix> {
    let view = fixer.view;
    // The declaration would become part of an item that has no `;`.
    let previous = view.source().items()[..view.position].last();
    let follows_open_item = previous.is_some_and(|&item| view.db.lacks_semicolon(item));
    if follows_open_item || is_operator_word(name) || is_end_of_number(fixer) {
        return None;
    }
    let types = [fixer.wanted_at(fixer.range), type_as_parameter(view, name)];
    let types = types.into_iter().flatten().filter(|ty| !ty.has_error());
    let typed = types.map(|ty| format!("{name} : {}", fixer.print(&ty)));
    let is_untyped = view.source().settings().is_untyped;
    let mut ways = is_untyped
        .then(|| format!("{name}/"))
        .into_iter()
        .chain(typed);
    let declaration = ways.find(|declaration| is_mended_by(fixer, name, declaration))?;
    let line = format!("{declaration};{}", view.new_line(view.range().start()));
    let edit = Edit::insert(comments::start_above(view), line);
    Some(Fix::new(format!("Declare `{declaration}`"), vec![edit]))
}

/// The `_000` of `1_000` and the `x10` of `0x10` were not meant as names.
fn is_end_of_number(fixer: &Fixer<'_>) -> bool {
    let before = TextRange::new(fixer.view.range().start(), fixer.range.start());
    let last = fixer.view.tokens_with_trivia(before).last();
    last.is_some_and(|token| matches!(token.kind, SyntaxKind::Numeral | SyntaxKind::Decimal))
}

/// What is inferred for `x` in `λx. t`, where `t` is the item's term.
fn type_as_parameter(view: ItemView<'_>, name: &str) -> Option<Type> {
    let term = view.site_range(Site::Term(view.body().item.term()?))?;
    let function = format!("λ{name}. {}", view.text_at(term));
    let trial = view.db.check_text(view.place(), &function, &[]);
    trial.facts.idents.values().next().cloned()
}

fn is_mended_by(fixer: &Fixer<'_>, name: &Name, declaration: &str) -> bool {
    let (view, item) = (fixer.view, ItemPlace::NEW_ITEM);
    let place = ItemPlace {
        item,
        ..view.place()
    };
    let declared = view.db.check_text(place, declaration, &[]).summary;
    !declared.signature.has_error
        && trial::after(
            view,
            &[],
            vec![Binding::new(name, item, declared.signature)],
        )
        .is_some_and(|trial| trial::mends(view, fixer.problem, &trial))
}

pub(super) fn duplicate_binder(report: &mut Report<'_, '_>, first: IdentId) -> String {
    report.relate(Site::Ident(first), "first bound here");
    let (name, mut patterns) = (report.name(), report.body.patterns.values());
    if !patterns.any(|pattern| *pattern == Pattern::Name(first)) {
        return format!("`{name}` is defined twice in this `letrec`");
    }
    report.note("to ask that two parts are equal, give each a name, and compare them with `==`");
    format!("`{name}` is bound twice in this pattern")
}

pub(super) fn hidden_by_environment(
    report: &mut Report<'_, '_>,
    binder: IdentId,
    composition: TermId,
) -> String {
    let name = report.body.name(binder);
    let (circle, dot) = (report.notation.symbol("∘"), report.notation.symbol("·"));
    report.relate(Site::Ident(binder), format!("this `{name}` is outside"));
    let label = "the environment on the right replaces all local bindings";
    report.relate(Site::Head(composition), label);
    report.note(format!(
        "to keep it, put it in the environment: `({name}/{name}){dot}...`"
    ));
    format!(
        "`{name}` is hidden: on the left of `{circle}`, only the environment's labels are in scope"
    )
}

pub(super) fn type_as_term(report: &mut Report<'_, '_>, name: &Name) -> String {
    let locals = report.body.idents.values().map(|ident| ident.name.clone());
    let differs_in_case = |other: &Name| other.to_lowercase() == name.to_lowercase();
    let candidates = locals.chain(term_names(report)).filter(differs_in_case);
    if !suggest(report, name, candidates) {
        report.note("upper-case names are for types; term names start lower-case");
        let site = report.problem.site;
        let is_given_it =
            |term: &Term| matches!(*term, Term::Apply(_, it) if site == Site::Term(it));
        if report.body.terms.values().any(is_given_it) {
            report.note(format!("a type argument goes in brackets: `[{name}]`"));
        }
    }
    format!("expected a term, but `{name}` starts upper-case, as only type names do")
}

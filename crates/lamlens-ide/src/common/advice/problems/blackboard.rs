//! `#calculus lambda`: what it lacks, and free variables that were not meant to be free.

use lamlens_hir::{Item, Literal, Name, Site, Term};
use lamlens_syntax::SyntaxKind::{Equals, FalseKw, IfKw, Numeral, TrueKw};
use lamlens_types::problem::Code;

use super::misspellings::{names_above, suggest};
use crate::common::advice::report::{Place, Report};
use crate::common::diagnostic::Diagnostic;
use crate::common::view::ItemView;

const USE_COMBINATOR: &str = "for recursion, make the name a parameter, and apply a fixed-point \
    combinator such as `Y = λf. (λx. f (x x)) (λx. f (x x));`";

pub(super) fn impure(report: &mut Report<'_, '_>) -> String {
    let term = match report.problem.site {
        Site::Head(term) => Some(&report.body.terms[term]),
        _ => None,
    };
    let instead = match term {
        Some(Term::Literal(Literal::Nat(_)) | Term::OversizedNumber) => {
            Some("a number is encoded as a function: `two = λs. λz. s (s z);`")
        }
        Some(Term::Literal(Literal::Bool(_)) | Term::If(..)) => Some(
            "a truth value is a function that chooses: `tru = λt. λf. t;` and `fls = λt. λf. f;`",
        ),
        Some(Term::Let(_)) => Some("`let x = a in b` is written `(λx. b) a`"),
        Some(Term::Mu(..) | Term::LetRec(_)) => Some(USE_COMBINATOR),
        _ => None,
    };
    if let Some(instead) = instead {
        report.note(report.notation.spell(instead));
    }
    report.note("`#untyped` has the whole language, without types");
    let headline = match report.body.item {
        Item::Reduce(_) | Item::Translate(_) => {
            "this directive is about environments, which `#calculus lambda` doesn't have"
        }
        _ if term.is_none() => "this item is about types, which `#calculus lambda` doesn't have",
        _ => "`#calculus lambda` has only variables, `λ` and application",
    };
    report.notation.spell(headline)
}

pub(super) fn free_variable(report: &mut Report<'_, '_>, name: &Name) -> String {
    let (view, below) = (report.view, report.view.position + 1..usize::MAX);
    if view.summary().names().any(|own| own == name) {
        report.note(report.notation.spell(USE_COMBINATOR));
        return format!("`{name}` is a free variable here: an abbreviation can't use itself");
    }
    if let Some(&item) = view.db.definitions(name, view.file, below).first() {
        report.relate(Place::StartOf(item), "it is defined here, further down");
        report.note("an item sees only the items above it");
    } else if name.chars().count() > 1 && suggest(report, name, names_above(report)) {
        report.note(format!(
            "if a free variable is meant, declare it above: `{name}/;`"
        ));
    } else {
        // One letter is the usual name of a free variable: `y` is no slip for `Y`.
        report.is_dismissed = true;
    }
    format!("`{name}` is not defined, so it is a free variable")
}

/// Books define `true`, `if` and `0`, which are no names here. Such an item doesn't parse.
pub(in crate::common::advice) fn reserved_name(view: ItemView<'_>) -> Option<Diagnostic> {
    let mut tokens = view.tokens(view.range());
    let (word, sign) = (tokens.next()?, tokens.next()?);
    let written = view.text_at(word.range);
    let instead = match word.kind {
        _ if sign.kind != Equals || !view.source().settings().is_blackboard() => return None,
        TrueKw | FalseKw | IfKw => written.to_uppercase(),
        Numeral => format!("c{written}"),
        _ => return None,
    };
    let headline = format!("`{written}` is not a name, so it can't be defined");
    let mut diagnostic = Diagnostic::new(Code::Syntax, word.range, headline);
    (diagnostic.notes).push(format!("call it `{instead}`, here and where it is used"));
    Some(diagnostic)
}

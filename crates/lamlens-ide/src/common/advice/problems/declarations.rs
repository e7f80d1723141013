//! A declaration that was meant as the signature of the definition after it.

use lamlens_hir::Site;
use lamlens_syntax::SyntaxKind::{Colon, Equals, LBrace, LParen, RBrace, RParen};
use lamlens_syntax::{TextRange, TextSize, Token};

use crate::common::advice::report::{Place, Report};
use crate::common::certainty::hider;
use crate::common::edit::{Edit, Fix};
use crate::common::spelling::Spelling;
use crate::common::view::ItemView;
use crate::common::{comments, trial};

pub(super) fn hidden(report: &mut Report<'_, '_>) -> String {
    report.fix(|fixer| merge(fixer.view, fixer.view.text(), &fixer.spelling));
    let view = report.view;
    let name = view
        .summary()
        .name
        .as_ref()
        .map_or("", |name| name.as_str());
    if let Some(next) = hider(view) {
        let label = format!("this defines another `{name}`");
        report.relate(Place::StartOf(next.item()), label);
        if next.summary().uses.contains(&view.item()) {
            report.note(format!(
                "the `{name}` inside the definition is the declared one, which has no value"
            ));
        }
    }
    report.note(format!(
        "a type is given in the definition itself: `{name} : T = term;`"
    ));
    format!("the definition below hides this `{name}`, and is not checked against its type")
}

/// `f : T = λx. t` for `f : T; f x = t`. That may show a type error, as a signature is meant to.
pub(crate) fn merge(view: ItemView<'_>, declaration: &str, spelling: &Spelling<'_>) -> Option<Fix> {
    let next = hider(view)?;
    let name = next.defining(view.summary().name.as_ref()?)?;
    let name = next.site_range(Site::Ident(name))?;
    let is_recursive = next.summary().uses.contains(&view.item());
    if is_recursive && !next.summary().defines_function || comments::are_in(view, view.range()) {
        return None;
    }
    let (_, ty) = declaration.trim_end_matches(';').split_once(':')?;
    let gap = view.text_at(TextRange::new(view.range().end(), next.range().start()));
    let space = TextSize::of(gap) - TextSize::of(gap.trim_start());
    let removed = TextRange::new(view.range().start(), view.range().end() + space);
    let mut edits = vec![Edit::replace(removed, "")];
    if is_recursive && name.start() == next.range().start() {
        edits.push(Edit::insert(name.start(), "letrec "));
    }
    edits.push(Edit::insert(name.end(), format!(" : {}", ty.trim())));
    let head = TextRange::new(name.end(), next.range().end());
    let (parameters, equals) = parameters(next.tokens(head))?;
    if let Some(all) = parameters {
        let sign = TextRange::new(all.end(), equals.end());
        if comments::are_in(next, sign) {
            return None;
        }
        edits.push(Edit::insert(all.start(), spelling.code("= λ")));
        edits.push(Edit::replace(sign, "."));
    }
    let parses = trial::joined(view, next, &edits).map.errors.is_empty();
    parses.then(|| Fix::new("Give the type in the definition", edits))
}

/// The range of those that `tokens` start with, and that of the `=`. `None` if a type comes between.
fn parameters(tokens: impl Iterator<Item = Token>) -> Option<(Option<TextRange>, TextRange)> {
    let (mut all, mut depth) = (None::<TextRange>, 0);
    for Token { kind, range } in tokens {
        match kind {
            Equals if depth == 0 => return Some((all, range)),
            Colon if depth == 0 => break,
            LParen | LBrace => depth += 1,
            RParen | RBrace => depth -= 1,
            _ => {}
        }
        all = Some(all.map_or(range, |all| all.cover(range)));
    }
    None
}

//! Puts into words what is found of a reduction or a derivation by hand.

use lamlens_hand::{Finding, Piece, ShownRule, Why};
use lamlens_hir::{Card, Site};
use lamlens_print::judgement::{print_context, print_in, print_judgement};
use lamlens_print::{Notation, TypePrinter, print_kind, print_pattern};
use lamlens_syntax::{SyntaxKind, tokenize};

use crate::common::diagnostic::Diagnostic;
use crate::common::edit::{Edit, Fix};
use crate::common::view::ItemView;

/// A term or a type in a message is elided past about this many bytes.
const WIDTH: usize = 120;

/// Each diagnostic of an item that is worked by hand, with its fix. Any other item has none.
pub(crate) fn findings(view: ItemView<'_>, notation: Notation) -> Vec<(Diagnostic, Option<Fix>)> {
    let Some(verdict) = view.db.verdict(view.item()) else {
        return Vec::new();
    };
    let mut types = printer(&view, notation, WIDTH);
    let described = verdict.findings.iter().filter_map(|finding| {
        Some((
            describe(view, finding, &mut types)?,
            fix(view, finding, notation),
        ))
    });
    described.collect()
}

/// Prints types as they were written: here, unfolding is a step of its own.
pub(crate) fn printer<'v>(
    view: &'v ItemView<'_>,
    notation: Notation,
    width: usize,
) -> TypePrinter<'v> {
    view.summary_printer(notation, width).keeping_unfoldings()
}

fn describe(
    view: ItemView<'_>,
    finding: &Finding,
    types: &mut TypePrinter<'_>,
) -> Option<Diagnostic> {
    let notation = types.style().notation;
    let range = (view.site_range(finding.site)).or_else(|| view.site_range(Site::Start))?;
    let subject = finding.subject.as_ref().map(|rule| format!("{rule} "));
    let pieces = Vec::from_iter(finding.why.pieces.iter().map(|it| piece(it, types)));
    let headline = subject.unwrap_or_default() + &sentence(finding.why.says, &pieces, notation);
    let mut diagnostic = Diagnostic::new(finding.code, range, headline);
    diagnostic
        .notes
        .extend(note_on_namesakes(view, &finding.why, &pieces).map(str::to_owned));
    diagnostic.notes.extend(
        finding
            .rule
            .and_then(|rule| statement(view, rule, notation)),
    );
    diagnostic
        .notes
        .extend(finding.notes.iter().map(|note| notation.spell(note)));
    for &(site, label) in &finding.related {
        if let Some(location) = view.location(site).filter(|it| it.range != range) {
            diagnostic.relate(location, label);
        }
    }
    Some(diagnostic)
}

fn fix(view: ItemView<'_>, finding: &Finding, notation: Notation) -> Option<Fix> {
    let (site, text) = finding.fix?;
    let text = view.spelling(notation).notation.spell(text);
    let title = format!("Write `{text}`");
    Some(Fix::new(
        title,
        vec![Edit::replace(view.site_range(site)?, text)],
    ))
}

fn sentence(says: &str, pieces: &[String], notation: Notation) -> String {
    let mut pieces = pieces.iter().map(String::as_str);
    let parts = says
        .split("{}")
        .map(|words| notation.spell(words) + pieces.next().unwrap_or_default());
    parts.collect()
}

/// For a message that is about two variables of one name.
fn note_on_namesakes(view: ItemView<'_>, why: &Why, printed: &[String]) -> Option<&'static str> {
    let pieces = || why.pieces.iter().zip(printed);
    let terms = Vec::from_iter(pieces().filter(|it| matches!(it.0, Piece::Term(..))));
    if matches!(terms[..], [(_, one), (_, other)] if one == other) {
        return Some(
            "they are spelt alike, but the new entry has captured a variable: give that entry a name that is not in use",
        );
    }
    let has_our_prime = |text: &str| {
        let mut names = tokenize(text)
            .filter(|it| it.kind == SyntaxKind::UpperName)
            .map(|it| &text[it.range]);
        names.any(|name| name.ends_with('\'') && !view.source().text().contains(name))
    };
    let mut types = pieces().filter(|it| matches!(it.0, Piece::Type(_)));
    types.any(|it| has_our_prime(it.1)).then_some(
        "a prime marks another type variable of the same name: one that a premise adds is new, and means nothing outside that premise",
    )
}

fn piece(piece: &Piece, types: &mut TypePrinter<'_>) -> String {
    let notation = types.style().notation;
    let code = match piece {
        Piece::Words(words) => return notation.spell(words),
        Piece::Count(1, noun) => return format!("1 {noun}"),
        Piece::Count(count, noun) => return format!("{count} {noun}s"),
        Piece::Context(context) if context.is_empty() => notation.spell("∅"),
        Piece::Context(context) => print_context(context, types),
        Piece::Name(name) => name.to_string(),
        Piece::Term(context, term) => print_in(context, term, types),
        Piece::Type(ty) => types.print(ty),
        Piece::Kind(kind) => print_kind(kind, notation),
        Piece::Pattern(pattern) => print_pattern(pattern, notation),
        Piece::Judgement(judgement) => print_judgement(judgement, types),
    };
    format!("`{code}`")
}

/// A rule, on one line.
fn statement(view: ItemView<'_>, rule: ShownRule, notation: Notation) -> Option<String> {
    match rule {
        ShownRule::Own(rule) => Some(notation.spell(&statement_of_card(&rule.declarative_card()))),
        ShownRule::Added(item) => {
            let text = view.other(item)?.text();
            let words = tokenize(text).map(|it| {
                if it.kind.is_trivia() {
                    " "
                } else {
                    &text[it.range]
                }
            });
            let text = String::from_iter(words);
            let text = Vec::from_iter(text.split_whitespace()).join(" ");
            Some(format!("the rule is `{}`", text.trim_end_matches(';')))
        }
    }
}

fn statement_of_card(
    Card {
        name,
        premises,
        conclusion,
        ..
    }: &Card,
) -> String {
    let premises = Vec::from_iter(premises.iter().map(|premise| format!("`{premise}`")));
    match premises.split_last() {
        None => format!("{name} gives `{conclusion}`"),
        Some((only, [])) => format!("{name} gives `{conclusion}` from {only}"),
        Some((last, others)) => format!(
            "{name} gives `{conclusion}` from {} and {last}",
            others.join(", ")
        ),
    }
}

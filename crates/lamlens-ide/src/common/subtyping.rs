//! Subtype explanations: one judgement a line, each indented under the one that needs it, with the
//! rule beside it.

use lamlens_hir::Rule;
use lamlens_print::{Notation, TypePrinter};
use lamlens_types::solver::derivation::Derivation;
use lamlens_types::solver::subtype::{Failure, Judgement, Part, Reason, Step};
use lamlens_types::ty::{Type, TypeKind};

use crate::common::phrases::listed_labels;

/// A longer explanation loses its middle, or for a derivation its end.
const MAX_LINES: usize = 12;
/// If the comments don't all fit beside their judgements in this many columns, each goes on the
/// next line.
const MAX_WIDTH: usize = 92;

const RESTATED: &str = "which is";

struct Line {
    depth: usize,
    judgement: String,
    comment: String,
}

impl Line {
    fn new(depth: usize, judgement: impl Into<String>, comment: impl Into<String>) -> Line {
        Line {
            depth,
            judgement: judgement.into(),
            comment: comment.into(),
        }
    }
}

/// The path from the two whole types down to the part that fails.
pub(crate) fn explain_failure(failure: &Failure, types: &mut TypePrinter<'_>) -> String {
    let notation = types.style().notation;
    let mut lines = Vec::new();
    let omitted = MAX_LINES / 2..failure.steps.len().saturating_sub(MAX_LINES / 2);
    for (index, step) in failure.steps.iter().enumerate() {
        if !omitted.contains(&index) {
            let (rule, place) = (step.rule.name(), place(&step.part, notation));
            let comment = format!("fails by {rule}, {place}:");
            push_judgement(&mut lines, &step.judgement, comment, types);
        } else if index == omitted.start {
            let comment = format!("{} more steps", omitted.len());
            lines.push(Line::new(lines.len(), notation.symbol("…"), comment));
        }
    }
    let why = explain_reason(&failure.reason, types);
    let comment = match failure.reason {
        Reason::Unrelated if failure.needs_equality => "fails: here they must be equal".to_owned(),
        Reason::Unrelated
        | Reason::Infinite { .. }
        | Reason::Escapes { .. }
        | Reason::DifferentKinds => format!("fails: {why}"),
        Reason::ExtraCase(_) | Reason::OpenVariant(_) => {
            format!("fails by S-Variant: {why}")
        }
        Reason::MissingFields(_) | Reason::ExtraFields(_) | Reason::DifferentTails => {
            format!("fails by S-Rcd: {why}")
        }
    };
    push_judgement(&mut lines, &failure.leaf, comment, types);
    layout(&lines, notation)
}

/// Adds a judgement, and before it the same with its abbreviations, if it has any at the top.
fn push_judgement(
    lines: &mut Vec<Line>,
    Judgement { sub, sup }: &Judgement,
    comment: String,
    types: &mut TypePrinter<'_>,
) {
    let depth = lines.last().map_or(0, |line| line.depth + 1);
    let written = show(sub, sup, types);
    let unfolded = show(sub.expanded(), sup.expanded(), types);
    if written != unfolded {
        lines.push(Line::new(depth, written, RESTATED));
    }
    lines.push(Line::new(depth, unfolded, comment));
}

/// Unfolding is a step of its own, so an unfolding keeps its form.
fn show(sub: &Type, sup: &Type, types: &mut TypePrinter<'_>) -> String {
    format!(
        "{} <: {}",
        types.print_as_found(sub),
        types.print_as_found(sup)
    )
}

fn place(part: &Part, notation: Notation) -> String {
    match part {
        Part::Parameter => "in the parameter, where the direction flips".to_owned(),
        Part::CovariantParameter => {
            "in the parameter, where `#unsound Arrow` keeps the direction".to_owned()
        }
        Part::Result => "in the result".to_owned(),
        Part::Field(label, _) => format!("in field `{label}`"),
        Part::Case(label) => format!("in case `{label}`"),
        Part::Element => "in the elements".to_owned(),
        Part::Bound => "in the bounds, which must be equal".to_owned(),
        Part::Body => "in the body".to_owned(),
        Part::Operator => "in the operator".to_owned(),
        Part::Argument => "in the argument, which must be equal".to_owned(),
        Part::Reduct => "with the operator applied".to_owned(),
        Part::Unfolding => format!(
            "with the `{}` unfolded",
            notation.recursive_type_sign().trim_end()
        ),
        Part::Promotion => "with the variable promoted to its bound".to_owned(),
        Part::Read => "in what is read".to_owned(),
        Part::Written => "in what is written, where the direction flips".to_owned(),
    }
}

/// Why no rule gives a judgement.
pub(crate) fn explain_reason(reason: &Reason, types: &mut TypePrinter<'_>) -> String {
    match reason {
        Reason::Unrelated => "no rule relates them".to_owned(),
        Reason::MissingFields(fields) => {
            let verb = if fields.len() == 1 { "is" } else { "are" };
            format!("{} {verb} missing", listed_labels(fields))
        }
        Reason::ExtraCase(case) => format!("`{}` is not allowed", case.label),
        Reason::ExtraFields(fields) => {
            format!("{} can't be forgotten", listed_labels(fields))
        }
        Reason::DifferentTails => "the rest of the record is not that variable".to_owned(),
        Reason::OpenVariant(tail) => {
            format!("`{}` may stand for any further cases", types.print(tail))
        }
        Reason::DifferentKinds => "their variables have different kinds".to_owned(),
        Reason::Escapes {
            unknown, variable, ..
        } => format!(
            "`{}` is not in scope where `{}` is",
            types.print(variable),
            types.print(unknown)
        ),
        Reason::Infinite { unknown, .. } => {
            format!("`{}` would contain itself", types.print(unknown))
        }
    }
}

/// Why the direction flips, or a cell is invariant, wherever the path depends on it.
pub(crate) fn variance_notes(failure: &Failure) -> Vec<String> {
    const PARAMETER: &str = "the direction flips at a parameter: a function can stand in for \
        another only if it accepts every argument that the other does";
    const REF: &str = "`Ref` is invariant: a cell is read, which needs its type to be a subtype, \
        and written, which needs it to be a supertype; `Source` asks only for reading, and `Sink` \
        only for writing";
    const SINK: &str = "the direction flips under `Sink`: the cell must accept every value \
        that may be written to it";
    const KERNEL: &str = "by the kernel rule, two quantifiers are related only if their bounds are equal; \
        letting a bound vary, as full F<: does, makes subtyping undecidable";
    const ARGUMENT: &str = "an operator that is not known might use its argument in any way, so the arguments must be equal";
    const AMBER: &str = "by the Amber rule the bodies are compared assuming only that the one variable is below the other, \
        so neither may stand where the direction flips";
    let passes = |test: fn(&Step) -> bool| failure.steps.iter().any(test);
    let notes = [
        (passes(|step| step.part == Part::Parameter), PARAMETER),
        (passes(|step| step.rule == Rule::SRef), REF),
        (passes(|step| step.part == Part::Bound), KERNEL),
        (passes(|step| step.part == Part::Argument), ARGUMENT),
        (
            passes(|step| step.rule == Rule::SAmber && !step.needs_equality)
                && passes(|step| step.part.flips()),
            AMBER,
        ),
        (
            passes(|step| matches!(step.rule, Rule::SSink | Rule::SRefSink)),
            SINK,
        ),
    ];
    let applying = notes.into_iter().filter(|(applies, _)| *applies);
    applying.map(|(_, note)| note.to_owned()).collect()
}

/// Why a subtyping holds. Premises between equal types are left out.
pub(crate) fn explain_derivation(derivation: &Derivation, types: &mut TypePrinter<'_>) -> String {
    let notation = types.style().notation;
    let (mut lines, mut pending) = (Vec::new(), vec![(0, None, derivation)]);
    while let Some((depth, part, derivation)) = pending.pop() {
        if lines.len() == MAX_LINES {
            lines.push(Line::new(depth, notation.symbol("…"), ""));
            break;
        }
        let Judgement { sub, sup } = &derivation.judgement;
        let place = part
            .filter(|part: &&Part| !part.is_whole())
            .map(|part| format!("{}, ", place(part, notation)))
            .unwrap_or_default();
        let comment = match &derivation.rule {
            Ok(rule) => format!("{place}by {}{}", rule.name(), gloss(*rule, sub, sup)),
            Err(_) => format!("{place}by no rule"),
        };
        lines.push(Line::new(depth, show(sub, sup, types), comment));
        let premises =
            derivation.premises.iter().rev().filter(|(part, premise)| {
                part.is_whole() || !matches!(premise.rule, Ok(Rule::SRefl))
            });
        pending.extend(premises.map(|(part, premise)| (depth + 1, Some(part), premise)));
    }
    layout(&lines, notation)
}

fn gloss(rule: Rule, sub: &Type, sup: &Type) -> String {
    let only_in = |this: &Type, other: &Type| {
        let others: rustc_hash::FxHashSet<_> = other.fields().map(|field| &field.label).collect();
        let own = this.fields().filter(|it| !others.contains(&it.label));
        Some(listed_labels(own)).filter(|labels| !labels.is_empty())
    };

    let gloss = match rule {
        Rule::STop => Some("every type is below `Top`".to_owned()),
        Rule::SBot => Some("`Bot` is below every type".to_owned()),
        Rule::SRcd if matches!(sub.expanded().kind(), TypeKind::Variable(_)) => {
            Some("its fields are forgotten".to_owned())
        }
        Rule::SRcd => only_in(sub, sup).map(|labels| format!("forgetting {labels}")),
        Rule::SVariant => only_in(sup, sub).map(|labels| format!("also allowing {labels}")),
        Rule::SEq => Some("applying the operator".to_owned()),
        Rule::STVar => Some("a variable is below its bound".to_owned()),
        Rule::SUnfoldL | Rule::SUnfoldR => Some("a recursive type equals its unfolding".to_owned()),
        Rule::SAmber => Some("assuming that the one variable is below the other".to_owned()),
        Rule::SAssumption => Some("this pair was met above".to_owned()),
        Rule::SRefSource => Some("giving up writing".to_owned()),
        Rule::SRefSink => Some("giving up reading".to_owned()),
        _ => None,
    };
    gloss.map(|gloss| format!(": {gloss}")).unwrap_or_default()
}

fn layout(lines: &[Line], notation: Notation) -> String {
    let (branch, indent) = match notation {
        Notation::Ascii => ("`- ", "   "),
        Notation::Unicode => ("└─ ", "   "),
    };
    // A line that restates the one before it is no premise of that.
    let start = |index: usize| match lines[index].depth {
        0 => String::new(),
        depth if index > 0 && lines[index - 1].comment == RESTATED => indent.repeat(depth),
        depth => indent.repeat(depth - 1) + branch,
    };
    let width = |line: &Line| indent.len() * line.depth + line.judgement.chars().count();
    let column = lines.iter().map(width).max().unwrap_or(0) + 3;
    let fits = lines
        .iter()
        .all(|line| column + line.comment.chars().count() <= MAX_WIDTH);
    let text = lines.iter().enumerate().map(|(index, line)| {
        let gap = if fits {
            " ".repeat(column - width(line))
        } else {
            format!("\n{}", indent.repeat(line.depth))
        };
        format!("{}{}{gap}{}", start(index), line.judgement, line.comment)
            .trim_end()
            .to_owned()
    });
    text.collect::<Vec<_>>().join("\n")
}

//! `lamlens run`.

use std::io::{self, Write};
use std::path::Path;
use std::sync::atomic::AtomicBool;

use lamlens_ide::ItemKind;
use lamlens_run::{Goal, ItemResult, RunOptions, Status};

use crate::check::Checked;
use crate::limits::Fuel;
use crate::{Common, Exit, json, until_error};

/// The longest type or value that is printed, in bytes.
const PRINT_WIDTH: usize = 2_000_000;

pub(crate) fn run(path: &Path, fuel: Fuel, common: &Common, exit: &mut Exit) -> io::Result<()> {
    let (checked, output) = (Checked::new(path, common, exit)?, common.output);
    let source = checked.source();
    let options = RunOptions {
        budget: fuel.budget(),
        notation: output.notation(),
        width: PRINT_WIDTH,
        elision_is_limit: true,
    };
    let goal = if output.json {
        Goal::Everything
    } else {
        Goal::Shown
    };
    let plan = source.analysis.plan(source.file, goal);
    let plan = fuel.bounded(plan.map_err(io::Error::other)?);
    if output.json {
        let mut report = json::Report::with_items(source, &plan, options);
        for (file, diagnostic) in &checked.diagnostics {
            report.add_diagnostic(source.of(*file), diagnostic);
        }
        return json::print(&report);
    }
    // Each item's diagnostics come just before its result.
    let (mut pending, mut written) = (checked.diagnostics.iter().peekable(), Ok(()));
    plan.run(options, &AtomicBool::new(false), |result| {
        while let Some(due) = pending.next_if(|(file, diagnostic)| {
            *file != source.file || diagnostic.range.start() < result.range.end()
        }) {
            checked.show(due);
        }
        let start = source.line_of(result.range.start());
        let mut lines = Vec::from_iter(result.members().map(|it| result_line(&it, start)));
        lines.dedup();
        let line = lines.join("\n");
        // A setting or an import has no result.
        if !line.is_empty() {
            written = writeln!(io::stdout(), "{line}");
        }
        until_error(&written)
    });
    written?;
    for due in pending {
        checked.show(due);
    }
    Ok(())
}

/// A result as TAPL's checkers print it. What they have no form for goes in a comment.
fn result_line(result: &ItemResult, line: u32) -> String {
    let [name, value, reason] = [&result.name, &result.value, &result.reason]
        .map(|part| part.as_deref().unwrap_or_default());
    let typed = |subject: &str| match &result.ty {
        Some(ty) => format!("{subject} : {ty}"),
        None => subject.to_owned(),
    };
    let kinded = (result.defined_type.as_ref()).map(|(name, kind)| format!("{name} :: {kind}"));
    let unfinished = |how: &str| match result.kind {
        ItemKind::Definition => format!("{}  // {how}: {reason}", typed(name)),
        _ => format!("// line {line} {how}: {reason}"),
    };
    match (result.status, result.kind) {
        (Status::Ok, ItemKind::Definition) if let Some(kinded) = kinded => {
            format!("{kinded}\n{}", typed(name))
        }
        (Status::Ok, ItemKind::Definition | ItemKind::Declaration) => typed(name),
        (Status::Ok, ItemKind::TypeDefinition) => kinded.unwrap_or_default(),
        (Status::Ok, ItemKind::Exception) => {
            format!("#exception {}", result.ty.as_deref().unwrap_or_default())
        }
        (Status::Ok, ItemKind::Term) if !result.called.is_empty() => {
            format!("{value}  // = {}", result.called.join(" = "))
        }
        (Status::Ok, ItemKind::Term) => typed(value),
        (Status::Ok, ItemKind::Question | ItemKind::Other) => value.to_owned(),
        (Status::Ok, ItemKind::ByHand) => format!("// line {line} is right: {value}"),
        (Status::Stuck, ItemKind::ByHand) => unfinished("is unfinished"),
        (Status::Error, _) if result.reason.is_some() => unfinished("is wrong"),
        (Status::Raised, ItemKind::Definition) => {
            format!("{}  // raised, and not caught: {value}", typed(name))
        }
        (Status::Raised, _) => format!("{}  // raised, and not caught", typed(value)),
        (Status::Stuck, ItemKind::Term) if result.value.is_some() => {
            format!("{value}  // is stuck: {reason}")
        }
        (Status::Stuck, _) => unfinished("is stuck"),
        (Status::Limit, _) => unfinished("is cut short"),
        (Status::Skipped, _) => unfinished("is skipped"),
        (Status::Error, _) => format!("// line {line} has an error"),
    }
}

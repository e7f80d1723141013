//! `lamlens explain` and `lamlens trace`.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;
use std::str::FromStr;
use std::sync::atomic::AtomicBool;

use clap::Args;
use lamlens_ide::{
    Code, ExplainOptions, Layout, Position, TextRange, TextSize, Unit, manual_entry,
};
use lamlens_run::{Extent, Goal, RunOptions, TraceWriter};

use crate::check::Checked;
use crate::limits::Fuel;
use crate::{Common, Exit, Output, json, snippets, until_error};

/// The longest term in a trace, in bytes.
const TERM_WIDTH: usize = 20_000;

#[derive(Args)]
pub(crate) struct ExplainArgs {
    /// The item on this line; with a column, the smallest term there; or a code, such as
    /// type-mismatch
    #[arg(value_name = "FILE:LINE[:COLUMN] | CODE", allow_hyphen_values = true)]
    topic: Topic,
    /// Print LaTeX for the bussproofs package
    #[arg(long, conflicts_with = "json")]
    latex: bool,
    /// Print a `#prove` item, to paste below this one
    #[arg(long, conflicts_with_all = ["json", "latex", "width"])]
    proof: bool,
    /// Derive subtyping by S-Trans, and separate rules for width, depth and permutation
    #[arg(long)]
    declarative: bool,
    /// Abridge nothing, name no context or type, and keep the tree in one piece
    #[arg(long)]
    full: bool,
    /// Fit the tree into this many characters [default: 100, or in LaTeX 79, an article's page]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(20..=3000))]
    width: Option<u16>,
    #[command(flatten)]
    common: Common,
}

#[derive(Args)]
pub(crate) struct TraceArgs {
    /// The item on this line
    #[arg(value_name = "FILE:LINE", allow_hyphen_values = true)]
    place: Place,
    /// Print LaTeX
    #[arg(long, conflicts_with = "json")]
    latex: bool,
    /// Print a `#steps` item, to paste below this one
    #[arg(long, conflicts_with_all = ["json", "latex", "fuel"])]
    proof: bool,
    /// Show every term and the store whole, as --json does
    #[arg(long)]
    full: bool,
    /// The most steps to show; the rest are only counted
    #[arg(long, value_name = "N", default_value_t = 10_000)]
    show: u64,
    #[command(flatten)]
    fuel: Fuel,
    #[command(flatten)]
    common: Common,
}

/// `FILE:LINE`, or `FILE:LINE:COLUMN`.
#[derive(Clone)]
struct Place {
    file: PathBuf,
    line: u32,
    column: Option<u32>,
}

impl FromStr for Place {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Place, &'static str> {
        fn numbered(text: &str) -> Option<(&str, u32)> {
            let (rest, number) = text.rsplit_once(':')?;
            Some((rest, number.parse().ok().filter(|&number| number > 0)?))
        }
        let (rest, last) = numbered(text).ok_or("expected FILE:LINE, where lines count from 1")?;
        let (file, line, column) = match numbered(rest) {
            Some((file, line)) => (file.into(), line, Some(last)),
            None => (rest.into(), last, None),
        };
        Ok(Place { file, line, column })
    }
}

/// What `lamlens explain` is asked about.
#[derive(Clone)]
enum Topic {
    Item(Place),
    Code(Code),
}

impl FromStr for Topic {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Topic, &'static str> {
        match Code::ALL.iter().find(|code| code.as_str() == text) {
            Some(&code) => Ok(Topic::Code(code)),
            None => text.parse().map(Topic::Item).map_err(|_| "expected FILE:LINE, where lines count from 1, or a diagnostic's code, such as type-mismatch"),
        }
    }
}

fn explain_code(code: Code, output: Output) -> io::Result<()> {
    let text = manual_entry(code, output.notation());
    if output.json {
        json::print(&serde_json::json!({ "code": code.as_str(), "explanation": text }))
    } else {
        io::stdout().write_all(text.as_bytes())
    }
}

/// The offset of a place, and the position of its item, whose diagnostics are shown.
fn find(checked: &Checked, place: &Place, output: Output) -> io::Result<(TextSize, usize)> {
    let source = checked.source();
    let (line, column) = (place.line - 1, place.column.map_or(0, |column| column - 1));
    let offset = (source.lines()).offset(Position { line, column }, Unit::Scalar);
    let position = source.analysis.item_at(source.file, offset);
    let Some(position) = position.filter(|_| source.line_of(offset) == place.line) else {
        let why = format!("{} has no item on line {}", source.name(), place.line);
        return Err(io::Error::other(why));
    };
    let item = source.analysis.source(source.file).ranges()[position];
    let own = checked.diagnostics.iter().filter(|(file, diagnostic)| {
        let is_in_item = *file == source.file && item.contains_range(diagnostic.range);
        (is_in_item || diagnostic.code == Code::Encoding) && !output.json
    });
    for diagnostic in own {
        checked.show(diagnostic);
    }
    Ok((offset, position))
}

/// If the program has errors, they are the likely cause, and the exit status stays 1. Otherwise it
/// is wrong usage, such as the trace of a type's definition.
fn nothing_to_show(why: &str, output: Output, exit: Exit) -> io::Result<()> {
    match exit {
        Exit::HasErrors if output.json => json::print(&serde_json::json!({ "message": why })),
        Exit::HasErrors => writeln!(anstream::stderr(), "{}", snippets::failure(why)),
        Exit::Fine | Exit::Unusable => Err(io::Error::other(why)),
    }
}

fn print_work_by_hand(found: Result<String, &str>, output: Output, exit: Exit) -> io::Result<()> {
    match found {
        Ok(text) => io::stdout().write_all(text.as_bytes()),
        Err(why) => nothing_to_show(why, output, exit),
    }
}

pub(crate) fn explain(args: &ExplainArgs, exit: &mut Exit) -> io::Result<()> {
    let common = &args.common;
    let place = match &args.topic {
        Topic::Item(place) => place,
        Topic::Code(code) => return explain_code(*code, common.output),
    };
    let (checked, output) = (Checked::new(&place.file, common, exit)?, common.output);
    let (source, (offset, _)) = (checked.source(), find(&checked, place, output)?);
    // A column selects the character there, and so the smallest term around it.
    let selected = place
        .column
        .and_then(|_| source.lines().text()[offset.into()..].chars().next());
    let selection = TextRange::at(offset, selected.map(TextSize::of).unwrap_or_default());
    if args.proof {
        let found = (source.analysis).derivation_by_hand(
            source.file,
            selection,
            args.declarative,
            output.notation(),
        );
        return print_work_by_hand(found.map_err(io::Error::other)?, output, *exit);
    }
    let options = ExplainOptions {
        layout: Layout {
            notation: output.notation(),
            is_full: args.full,
            width: args.width.map(usize::from),
        },
        is_declarative: args.declarative,
    };
    let found = source.analysis.explain(source.file, selection, options);
    match found.map_err(io::Error::other)? {
        Ok(found) if output.json => json::print(&json::explanation(source, found)),
        Ok(found) if args.latex => io::stdout().write_all(found.latex().as_bytes()),
        Ok(found) => io::stdout().write_all(found.text(source.lines()).as_bytes()),
        Err(why) => nothing_to_show(why, output, *exit),
    }
}

pub(crate) fn trace(args: &TraceArgs, exit: &mut Exit) -> io::Result<()> {
    let (place, common) = (&args.place, &args.common);
    let (checked, output) = (Checked::new(&place.file, common, exit)?, common.output);
    let (source, (_, position)) = (checked.source(), find(&checked, place, output)?);
    if args.proof {
        let found =
            (source.analysis).steps_by_hand(source.file, position, args.show, output.notation());
        return print_work_by_hand(found.map_err(io::Error::other)?, output, *exit);
    }
    let plan = source.analysis.plan(source.file, Goal::Trace(position));
    let plan = args.fuel.bounded(plan.map_err(io::Error::other)?);
    let options = RunOptions {
        budget: args.fuel.budget(),
        notation: output.notation(),
        width: TERM_WIDTH,
        elision_is_limit: false,
    };
    let extent = if args.full || output.json {
        Extent::Whole
    } else {
        Extent::Abridged
    };
    let mut stdout = BufWriter::new(io::stdout());
    let mut writer = TraceWriter::new(output.notation(), args.latex, extent);
    let (mut states, mut written) = (Vec::new(), Ok(()));
    let window = (0..args.show.saturating_add(1), extent);
    let traced = plan.trace(options, window, &AtomicBool::new(false), |state| {
        if output.json {
            states.push(state);
        } else {
            written = stdout.write_all(writer.state(&state).as_bytes());
            // The steps after the last one shown may take a while to count.
            if written.is_ok() && state.index == args.show {
                written = stdout.flush();
            }
        }
        until_error(&written)
    });
    written?;
    match traced {
        Ok(result) if output.json => json::print(&json::trace(&states, &result, output.notation())),
        Ok(result) => stdout
            .write_all(writer.end(&result).as_bytes())
            .and_then(|()| stdout.flush()),
        Err(why) => nothing_to_show(&why, output, *exit),
    }
}

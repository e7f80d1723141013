//! `lamlens explain` and `lamlens trace`.

use std::io::{self, BufWriter, Write};
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::str::FromStr;
use std::sync::atomic::AtomicBool;

use lamlens_eval::Budget;
use lamlens_ide::{Code, ExplainOptions, Position, TextRange, TextSize, Unit, manual_entry};
use lamlens_run::{Extent, Goal, RunOptions, TraceWriter};

use crate::check::Checked;
use crate::{Common, Fuel, Output, Verdict, json, snippets};

/// The longest term in a trace, in bytes.
const TERM_WIDTH: usize = 20_000;

/// `FILE:LINE`, or `FILE:LINE:COLUMN`.
#[derive(Clone)]
pub(crate) struct Place {
    file: PathBuf,
    line: u32,
    column: Option<u32>,
}

impl FromStr for Place {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Place, &'static str> {
        fn numbered(text: &str) -> Option<(&str, u32)> {
            text.rsplit_once(':').and_then(|(rest, number)| {
                Some((rest, number.parse().ok().filter(|&number| number > 0)?))
            })
        }
        let (rest, last) = numbered(text).ok_or("expected FILE:LINE, where lines count from 1")?;
        Ok(match numbered(rest) {
            Some((file, line)) => Place {
                file: file.into(),
                line,
                column: Some(last),
            },
            None => Place {
                file: rest.into(),
                line: last,
                column: None,
            },
        })
    }
}

/// What `lamlens explain` is asked about.
#[derive(Clone)]
pub(crate) enum Topic {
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

pub(crate) fn explain_code(code: Code, output: Output) -> io::Result<()> {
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
    let offset = source.lines().offset(
        Position {
            line: place.line - 1,
            column: place.column.map_or(0, |column| column - 1),
        },
        Unit::Scalar,
    );
    let position = source
        .analysis
        .item_at(source.file, offset)
        .filter(|_| source.line_of(offset) == place.line);
    let position = position.ok_or_else(|| {
        io::Error::other(format!(
            "{} has no item on line {}",
            source.name(),
            place.line
        ))
    })?;
    let item = source.analysis.source(source.file).ranges()[position];
    let own = checked.diagnostics.iter().filter(|(file, diagnostic)| {
        *file == source.file && item.contains_range(diagnostic.range) && !output.json
    });
    for diagnostic in own {
        checked.show(diagnostic);
    }
    Ok((offset, position))
}

/// An item with an error has nothing to show for that reason. Any other was the wrong one to ask
/// about.
fn nothing_to_show(why: &str, output: Output, verdict: Verdict) -> io::Result<()> {
    match verdict {
        Verdict::HasErrors if output.json => json::print(&serde_json::json!({ "message": why })),
        Verdict::HasErrors => writeln!(anstream::stderr(), "{}", snippets::failure(why)),
        _ => Err(io::Error::other(why)),
    }
}

pub(crate) fn explain(
    place: &Place,
    is_latex: bool,
    is_declarative: bool,
    common: &Common,
    verdict: &mut Verdict,
) -> io::Result<()> {
    let (checked, output) = (Checked::new(&place.file, common, verdict)?, common.output);
    let (source, (offset, _)) = (checked.source(), find(&checked, place, output)?);
    // A column selects the character there, and so the smallest term around it.
    let selected = place
        .column
        .and_then(|_| source.lines().text()[offset.into()..].chars().next());
    let selection = TextRange::at(offset, selected.map(TextSize::of).unwrap_or_default());
    match source
        .analysis
        .explain(
            source.file,
            selection,
            ExplainOptions {
                notation: output.notation(),
                is_declarative,
            },
        )
        .map_err(io::Error::other)?
    {
        Ok(found) if output.json => json::print(&json::explanation(source, found)),
        Ok(found) => io::stdout().write_all(
            if is_latex {
                found.latex()
            } else {
                found.text(source.lines())
            }
            .as_bytes(),
        ),
        Err(why) => nothing_to_show(why, output, *verdict),
    }
}

pub(crate) fn trace(
    place: &Place,
    fuel: Fuel,
    (shown, extent): (u64, Extent),
    is_latex: bool,
    common: &Common,
    verdict: &mut Verdict,
) -> io::Result<()> {
    let (checked, output) = (Checked::new(&place.file, common, verdict)?, common.output);
    let (source, (_, position)) = (checked.source(), find(&checked, place, output)?);
    let plan = source
        .analysis
        .plan(source.file, Goal::Trace(position))
        .map_err(io::Error::other)?;
    let options = RunOptions {
        budget: fuel.budget(Budget::COMMAND_LINE),
        notation: output.notation(),
        width: TERM_WIDTH,
        elision_is_limit: false,
    };
    let (mut stdout, mut writer) = (
        BufWriter::new(io::stdout()),
        TraceWriter::new(output.notation(), is_latex, extent),
    );
    let (mut states, mut written) = (Vec::new(), Ok(()));
    let traced = fuel.bounded(plan).trace(
        options,
        (0..shown.saturating_add(1), extent),
        &AtomicBool::new(false),
        |state| {
            if output.json {
                states.push(state);
            } else {
                // The steps after the last one shown may take a while to count.
                written = stdout
                    .write_all(writer.state(&state).as_bytes())
                    .and_then(|()| {
                        if state.index == shown {
                            stdout.flush()
                        } else {
                            Ok(())
                        }
                    });
            }
            if written.is_ok() {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        },
    );
    written?;
    match traced {
        Ok(result) if output.json => json::print(&json::trace(&states, &result, output.notation())),
        Ok(result) => stdout
            .write_all(writer.end(&result).as_bytes())
            .and_then(|()| stdout.flush()),
        Err(why) => nothing_to_show(&why, output, *verdict),
    }
}

//! The `lamlens` command: arguments, and what each subcommand does.

mod json;
mod reasoning;
mod snippets;
mod sources;

use std::io::{self, Write};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::atomic::AtomicBool;

use clap::{Args, CommandFactory, Parser, Subcommand};
use lamlens_ide::{Analysis, Budget, Diagnostic, File, ItemKind, ItemResult, Notation, RunOptions, Status, Workspace};
use reasoning::Place;
use sources::Source;
use tracing_subscriber::EnvFilter;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// The longest type or value that is printed, in bytes.
const PRINT_WIDTH: usize = 2_000_000;

const AFTER_HELP: &str = "\
Try it:
  echo '(lambda x:Nat. succ x) 41;' | lamlens run -

The exit status is 0, or 1 if the program has errors, or 2 for wrong usage or an unreadable file.";

/// A checker, evaluator and language server for a small typed lambda calculus.
#[derive(Parser)]
#[command(
    version,
    after_help = AFTER_HELP
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Report errors and warnings, without evaluating anything
    Check {
        /// Files, folders of .lam files, or - for standard input
        #[arg(required = true, value_name = "PATH")]
        paths: Vec<PathBuf>,
        #[command(flatten)]
        output: Output,
    },
    /// Check and evaluate a file, printing one result for each item
    Run {
        /// A file, or - for standard input
        file: PathBuf,
        #[command(flatten)]
        fuel: Fuel,
        #[command(flatten)]
        output: Output,
    },
    /// Show the derivation of an item's type, or of a #subtype, even one that fails
    Explain {
        /// The item on this line; with a column, the smallest term there
        #[arg(value_name = "FILE:LINE[:COLUMN]", allow_hyphen_values = true)]
        place: Place,
        /// Print LaTeX for the bussproofs package
        #[arg(long, conflicts_with = "json")]
        latex: bool,
        /// Derive subtyping by S-Trans, and separate rules for width, depth and permutation
        #[arg(long)]
        declarative: bool,
        #[command(flatten)]
        output: Output,
    },
    /// Show an item's reduction, a step at a time
    Trace {
        /// The item on this line
        #[arg(value_name = "FILE:LINE", allow_hyphen_values = true)]
        place: Place,
        /// Print LaTeX
        #[arg(long, conflicts_with = "json")]
        latex: bool,
        /// The most steps to show; the rest are only counted
        #[arg(long, value_name = "N", default_value_t = 10_000)]
        show: u64,
        #[command(flatten)]
        fuel: Fuel,
        #[command(flatten)]
        output: Output,
    },
    /// Serve the Language Server Protocol on standard input and output
    ///
    /// Logs go to standard error. LAMLENS_LOG sets how much: error, warn (the default), info or debug.
    Lsp {
        /// Accepted because many clients pass it; there is no other transport
        #[arg(long)]
        stdio: bool,
    },
    /// Print a completion script for a shell
    ///
    /// For bash: lamlens completions bash > ~/.local/share/bash-completion/completions/lamlens
    Completions { shell: clap_complete::Shell },
}

#[derive(Args, Clone, Copy)]
struct Output {
    /// Print one JSON document on standard output
    #[arg(long)]
    json: bool,
    /// Print the ASCII spellings: lambda, ->, 'a
    #[arg(long)]
    ascii: bool,
}

#[derive(Args, Clone, Copy)]
struct Fuel {
    /// The most steps that each item may take; 0 for no bound
    #[arg(long, value_name = "N", default_value_t = Budget::COMMAND_LINE.steps)]
    fuel: u64,
}

impl Fuel {
    fn budget(self) -> Budget {
        let steps = if self.fuel == 0 { u64::MAX } else { self.fuel };
        Budget { steps, effort: steps.max(Budget::COMMAND_LINE.effort), ..Budget::COMMAND_LINE }
    }
}

impl Output {
    fn notation(self) -> Notation {
        if self.ascii { Notation::Ascii } else { Notation::Unicode }
    }
}

/// How a command went, worst last. These are its exit statuses.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Verdict {
    Fine = 0,
    HasErrors = 1,
    Unusable = 2,
}

fn main() -> ExitCode {
    let mut verdict = Verdict::Fine;
    let outcome = match Cli::parse().command {
        Command::Check { paths, output } => check(&paths, output, &mut verdict),
        Command::Run { file, fuel, output } => run(&file, fuel.budget(), output, &mut verdict),
        Command::Explain { place, latex, declarative, output } => {
            reasoning::explain(&place, latex, declarative, output, &mut verdict)
        }
        Command::Trace { place, latex, show, fuel, output } => {
            reasoning::trace(&place, fuel.budget(), show, latex, output, &mut verdict)
        }
        Command::Completions { shell } => {
            // Given the output itself, this would panic at a closed pipe.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "lamlens", &mut script);
            io::stdout().write_all(&script)
        }
        Command::Lsp { .. } => {
            let filter = EnvFilter::try_from_env("LAMLENS_LOG").unwrap_or_else(|_| EnvFilter::new("warn"));
            tracing_subscriber::fmt().with_env_filter(filter).with_writer(io::stderr).with_ansi(false).init();
            match lamlens_lsp::serve() {
                Ok(status) => return status,
                Err(error) => Err(error),
            }
        }
    };
    // Whoever closed the pipe has seen enough.
    if let Some(error) = outcome.err().filter(|error| error.kind() != io::ErrorKind::BrokenPipe) {
        complain(&error.to_string(), &mut verdict);
    }
    ExitCode::from(verdict as u8)
}

fn complain(message: &str, verdict: &mut Verdict) {
    *verdict = Verdict::Unusable;
    _ = writeln!(anstream::stderr(), "{}", snippets::failure(message));
}

fn analyse(source: &Source, output: Output, verdict: &mut Verdict) -> io::Result<(Analysis, File, Vec<Diagnostic>)> {
    let mut workspace = Workspace::default();
    let file = workspace.add_file(source.lines.text().clone());
    let analysis = workspace.analysis();
    let diagnostics = analysis.diagnostics(file, output.notation()).map_err(io::Error::other)?;
    if diagnostics.iter().any(|diagnostic| !diagnostic.code.is_warning()) {
        *verdict = Verdict::HasErrors.max(*verdict);
    }
    Ok((analysis, file, diagnostics))
}

fn check(paths: &[PathBuf], output: Output, verdict: &mut Verdict) -> io::Result<()> {
    let (mut report, mut tally) = (json::Report::default(), snippets::Tally::default());
    let mut stderr = anstream::stderr();
    let mut sources = paths.iter().flat_map(|path| sources::under(path)).peekable();
    while let Some(source) = sources.next() {
        let Ok(source) = source.map_err(|message| complain(&message, verdict)) else { continue };
        let (analysis, _, diagnostics) = analyse(&source, output, verdict)?;
        tally.add(&diagnostics);
        for diagnostic in &diagnostics {
            if output.json {
                report.add_diagnostic(&source, diagnostic);
            } else {
                writeln!(stderr, "{}\n", snippets::render(&source, diagnostic))?;
            }
        }
        if sources.peek().is_none() {
            // The process is about to end, which frees this sooner than dropping it would.
            std::mem::forget(analysis);
        }
    }
    if output.json {
        json::print(&report)
    } else {
        tally.summary().map_or(Ok(()), |summary| writeln!(stderr, "{summary}"))
    }
}

fn run(path: &Path, budget: Budget, output: Output, verdict: &mut Verdict) -> io::Result<()> {
    let source = sources::read(path).map_err(io::Error::other)?;
    let (analysis, file, diagnostics) = analyse(&source, output, verdict)?;
    let plan = analysis.plan(file).map_err(io::Error::other)?;
    drop(analysis);
    let options = RunOptions { budget, notation: output.notation(), width: PRINT_WIDTH, elision_is_limit: true };
    if output.json {
        let mut report = json::Report::with_items();
        diagnostics.iter().for_each(|diagnostic| report.add_diagnostic(&source, diagnostic));
        plan.run(options, &AtomicBool::new(false), |result| {
            report.add_item(&source, result);
            ControlFlow::Continue(())
        });
        return json::print(&report);
    }
    // Each item's diagnostics come just before its result.
    let (mut pending, mut written) = (diagnostics.iter().peekable(), Ok(()));
    let show =
        |diagnostic: &Diagnostic| _ = writeln!(anstream::stderr(), "{}\n", snippets::render(&source, diagnostic));
    plan.run(options, &AtomicBool::new(false), |result| {
        std::iter::from_fn(|| pending.next_if(|diagnostic| diagnostic.range.start() < result.range.end()))
            .for_each(show);
        let line = result_line(&result, source.line_of(result.range.start()));
        // A setting has no result.
        written = if line.is_empty() { Ok(()) } else { writeln!(io::stdout(), "{line}") };
        if written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    written.map(|()| pending.for_each(show))
}

/// A result as TAPL's checkers print it. What they have no form for goes in a comment.
fn result_line(result: &ItemResult, line: u32) -> String {
    let [name, value, reason] =
        [&result.name, &result.value, &result.reason].map(|part| part.as_deref().unwrap_or_default());
    let typed = |subject: &str| result.ty.as_ref().map_or(subject.to_owned(), |ty| format!("{subject} : {ty}"));
    let unfinished = |how: &str| match result.kind {
        ItemKind::Definition => format!("{}  // {how}: {reason}", typed(name)),
        _ => format!("// line {line} {how}: {reason}"),
    };
    match (result.status, result.kind) {
        (Status::Ok, ItemKind::Definition | ItemKind::Declaration) => typed(name),
        (Status::Ok, ItemKind::TypeDefinition) => format!("{name} :: *"),
        (Status::Ok, ItemKind::Exception) => format!("#exception {}", result.ty.as_deref().unwrap_or_default()),
        (Status::Ok, ItemKind::Term) => typed(value),
        (Status::Ok, ItemKind::Question | ItemKind::Other) => value.to_owned(),
        (Status::Raised, ItemKind::Definition) => format!("{}  // raised, and not caught: {value}", typed(name)),
        (Status::Raised, _) => format!("{}  // raised, and not caught", typed(value)),
        (Status::Stuck, ItemKind::Term) if result.value.is_some() => format!("{value}  // is stuck: {reason}"),
        (Status::Stuck, _) => unfinished("is stuck"),
        (Status::Limit, _) => unfinished("is cut short"),
        (Status::Skipped, _) => unfinished("is skipped"),
        (Status::Error, _) => format!("// line {line} has an error"),
    }
}

//! The `lamlens` command: arguments, and what each subcommand does.

mod check;
mod exported;
mod fmt;
mod grade;
mod handout;
mod json;
mod language;
mod limits;
mod notes;
mod parallel;
mod reasoning;
mod replace;
mod run;
mod snippets;
mod sources;
mod test;

use std::io::{self, Write};
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Args, CommandFactory, Parser, Subcommand};
use lamlens_ide::{Audience, Notation};
use language::Language;
use limits::Fuel;
use tracing_subscriber::filter::{LevelFilter, Targets};
use tracing_subscriber::prelude::*;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const AFTER_HELP: &str = "\
Try it:
  echo '(lambda x:Nat. succ x) 41;' | lamlens run -

The exit status is 0, or 1 if the program has errors, or 2 for wrong usage or an unreadable file.";

/// A checker, evaluator and language server for a small typed lambda calculus.
#[derive(Parser)]
#[command(version, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Report errors and warnings, without evaluating anything
    Check {
        /// Files, folders of .lam files (and .f files, with --calculus), or - for standard input
        #[arg(required = true, value_name = "PATH")]
        paths: Vec<PathBuf>,
        #[command(flatten)]
        common: Common,
    },
    /// Check and evaluate a file, printing one result for each item
    Run {
        /// A file, or - for standard input
        file: PathBuf,
        #[command(flatten)]
        fuel: Fuel,
        #[command(flatten)]
        common: Common,
    },
    /// Compare each item with the expectations in its comments, such as //= 42 and //: Nat
    Test(test::Options),
    /// Print a worksheet for its students: a hole in each blank, and no hidden part
    Handout(handout::Options),
    /// Mark submissions against a worksheet's master
    Grade(grade::Options),
    /// Show the derivation of an item's type, or of a #subtype, even one that fails; or say what a
    /// diagnostic's code means
    Explain(reasoning::ExplainArgs),
    /// Show an item's reduction, a step at a time
    Trace(reasoning::TraceArgs),
    /// Format files in place
    Fmt(fmt::Options),
    /// Serve the Language Server Protocol on standard input and output
    ///
    /// Logs go to standard error. LAMLENS_LOG sets how much: error, warn (the default), info or
    /// debug.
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

/// The options of every command that checks a program.
#[derive(Args)]
struct Common {
    #[command(flatten)]
    language: Language,
    #[command(flatten)]
    output: Output,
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

impl Output {
    fn audience(self) -> Audience {
        if self.json {
            Audience::Programs
        } else {
            Audience::People
        }
    }

    fn notation(self) -> Notation {
        if self.ascii {
            Notation::Ascii
        } else {
            Notation::Unicode
        }
    }
}

/// How a command went, worst last. These are its exit statuses.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Exit {
    Fine = 0,
    HasErrors = 1,
    Unusable = 2,
}

impl Exit {
    fn note_errors(&mut self) {
        *self = Exit::HasErrors.max(*self);
    }

    fn complain(&mut self, message: &str) {
        *self = Exit::Unusable;
        snippets::warn(&snippets::failure(message));
    }
}

fn main() -> ExitCode {
    let mut exit = Exit::Fine;
    let outcome = match Cli::parse().command {
        Command::Check { paths, common } => check::check(&paths, &common, &mut exit),
        Command::Run { file, fuel, common } => run::run(&file, fuel, &common, &mut exit),
        Command::Test(options) => test::test(&options, &mut exit),
        Command::Handout(options) => handout::handout(&options, &mut exit),
        Command::Grade(options) => grade::grade(&options, &mut exit),
        Command::Explain(args) => reasoning::explain(&args, &mut exit),
        Command::Trace(args) => reasoning::trace(&args, &mut exit),
        Command::Fmt(options) => fmt::fmt(&options, &mut exit),
        Command::Completions { shell } => {
            // Given the output itself, this would panic at a closed pipe.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "lamlens", &mut script);
            io::stdout().write_all(&script)
        }
        Command::Lsp { .. } => {
            start_logging();
            match lamlens_lsp::serve() {
                Ok(status) => return status,
                Err(error) => Err(error),
            }
        }
    };
    // Whoever closed the pipe has seen enough.
    if let Err(error) = outcome
        && error.kind() != io::ErrorKind::BrokenPipe
    {
        exit.complain(&error.to_string());
    }
    ExitCode::from(exit as u8)
}

/// A run goes on for as long as its results can be written.
fn until_error<E>(written: &Result<(), E>) -> ControlFlow<()> {
    match written {
        Ok(()) => ControlFlow::Continue(()),
        Err(_) => ControlFlow::Break(()),
    }
}

fn start_logging() {
    let asked = std::env::var("LAMLENS_LOG")
        .ok()
        .and_then(|filter| filter.parse().ok());
    let filter = asked.unwrap_or_else(|| Targets::new().with_default(LevelFilter::WARN));
    tracing_subscriber::registry()
        .with(tracing_subscriber::fmt::layer().with_writer(io::stderr))
        .with(filter)
        .init();
}

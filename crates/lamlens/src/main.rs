//! The `lamlens` command: arguments, and what each subcommand does.

mod check;
mod fmt;
mod json;
mod language;
mod reasoning;
mod replace;
mod run;
mod snippets;
mod sources;
mod test;

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Args, CommandFactory, Parser, Subcommand};
use lamlens_eval::Budget;
use lamlens_ide::Notation;
use lamlens_run::{Extent, Plan};
use language::Language;
use reasoning::{Place, Topic};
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
    /// Show the derivation of an item's type, or of a #subtype, even one that fails; or say what a
    /// diagnostic's code means
    Explain {
        /// The item on this line; with a column, the smallest term there; or a code, such as
        /// type-mismatch
        #[arg(value_name = "FILE:LINE[:COLUMN] | CODE", allow_hyphen_values = true)]
        topic: Topic,
        /// Print LaTeX for the bussproofs package
        #[arg(long, conflicts_with = "json")]
        latex: bool,
        /// Derive subtyping by S-Trans, and separate rules for width, depth and permutation
        #[arg(long)]
        declarative: bool,
        #[command(flatten)]
        common: Common,
    },
    /// Show an item's reduction, a step at a time
    Trace {
        /// The item on this line
        #[arg(value_name = "FILE:LINE", allow_hyphen_values = true)]
        place: Place,
        /// Print LaTeX
        #[arg(long, conflicts_with = "json")]
        latex: bool,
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
    },
    /// Format files in place
    Fmt {
        /// Files, folders of .lam files, or - to go from standard input to standard output
        #[arg(required = true, value_name = "PATH")]
        paths: Vec<PathBuf>,
        /// Change nothing, name the files that are not formatted, and exit with 1 if there are any
        #[arg(long)]
        check: bool,
    },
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

#[derive(Args, Clone, Copy)]
struct Fuel {
    /// The most steps that each item may take; 0 for no bound. Without it, the items also share
    /// a bound on their work, which ends a small file within seconds
    #[arg(long, value_name = "N")]
    fuel: Option<u64>,
}

impl Fuel {
    /// Whoever gives each item its fuel is willing to wait for all of them.
    fn bounded(self, plan: Plan) -> Plan {
        match self.fuel {
            Some(_) => plan,
            None => plan.with_reserve(),
        }
    }

    fn budget(self, default: Budget) -> Budget {
        let Some(steps) = self
            .fuel
            .map(|fuel| if fuel == 0 { u64::MAX } else { fuel })
        else {
            return default;
        };
        Budget {
            steps,
            effort: steps.max(Budget::COMMAND_LINE.effort),
            ..Budget::COMMAND_LINE
        }
    }
}

impl Output {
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
enum Verdict {
    Fine = 0,
    HasErrors = 1,
    Unusable = 2,
}

fn main() -> ExitCode {
    let mut verdict = Verdict::Fine;
    let outcome = match Cli::parse().command {
        Command::Check { paths, common } => check::check(&paths, &common, &mut verdict),
        Command::Run { file, fuel, common } => run::run(&file, fuel, &common, &mut verdict),
        Command::Test(options) => test::test(&options, &mut verdict),
        Command::Explain {
            topic,
            latex,
            declarative,
            common,
        } => match topic {
            Topic::Item(place) => {
                reasoning::explain(&place, latex, declarative, &common, &mut verdict)
            }
            Topic::Code(code) => reasoning::explain_code(code, common.output),
        },
        Command::Trace {
            place,
            latex,
            full,
            show,
            fuel,
            common,
        } => {
            let extent = if full || common.output.json {
                Extent::Whole
            } else {
                Extent::Abridged
            };
            reasoning::trace(&place, fuel, (show, extent), latex, &common, &mut verdict)
        }
        Command::Fmt { paths, check } => fmt::fmt(&paths, check, &mut verdict),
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
    if let Some(error) = outcome
        .err()
        .filter(|error| error.kind() != io::ErrorKind::BrokenPipe)
    {
        complain(&error.to_string(), &mut verdict);
    }
    ExitCode::from(verdict as u8)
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

fn complain(message: &str, verdict: &mut Verdict) {
    *verdict = Verdict::Unusable;
    snippets::warn(&snippets::failure(message));
}

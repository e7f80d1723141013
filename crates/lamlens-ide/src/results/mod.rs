//! The result of each item, for `lamlens run` and for code lenses. A [`Plan`] is taken from a snapshot and run outside it.

mod evaluator;
mod history;

mod plan;
mod run;

mod trace;
mod trace_text;
mod value;

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};

pub use evaluator::Evaluator;
use history::NamesAt;

use lamlens_core::elaborate::AMBIENT;
use lamlens_core::expr::Expr;
use lamlens_eval::Budget;
use lamlens_hir::term::ItemKind;
use lamlens_print::{Notation, Style, TypePrinter, print_open};
use lamlens_syntax::TextRange;
use lamlens_types::ty::Type;

use plan::Step;
pub(crate) use plan::plan;
pub use plan::{Goal, Plan, Reasoning};
use run::{Engine, Run};
pub use trace::{Line, State, StoreCell};
pub use trace_text::TraceWriter;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Ok,
    Error,
    Skipped,
    Raised,
    Stuck,
    Limit,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ItemResult {
    pub range: TextRange,
    pub kind: ItemKind,
    pub status: Status,
    pub name: Option<String>,
    pub ty: Option<String>,
    /// The value, the exception, or the directive's answer.
    pub value: Option<String>,
    pub environment: Option<String>,
    /// Why it was skipped, is stuck, or hit a limit.
    pub reason: Option<String>,
    /// How many steps it took, if it was reduced and not run by the machine.
    pub steps: Option<u64>,
    pub is_function: bool,
    /// It uses the store, and an item above that might have changed the store was cut short.
    pub follows_unfinished: bool,
    pub reasoning: Option<Reasoning>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RunOptions {
    pub budget: Budget,
    pub notation: Notation,
    /// Values and types are elided past about this many bytes.
    pub width: usize,
    /// Whether a term whose value had to be elided has hit a limit.
    pub elision_is_limit: bool,
}

impl Plan {
    /// Runs the items in order with one store, giving each result as it comes, until done, told to stop or cancelled.
    pub fn run(
        &self,
        options: RunOptions,
        cancelled: &AtomicBool,
        mut each: impl FnMut(ItemResult) -> ControlFlow<()>,
    ) {
        let mut run = Run { plan: self, engine: &mut Engine::new(self), options, cancelled };
        for step in self.steps.iter().filter(|step| step.is_own || step.is_needed) {
            let result = run.step(step, &self.history.at(step.position));
            if cancelled.load(Ordering::Relaxed) || step.is_own && each(result).is_break() {
                return;
            }
        }
    }

    /// The step of the item at a position, if its result needs no running.
    fn known(&self, position: usize) -> Option<&Step> {
        let step = &self.steps[*self.own.get(position)?];
        (!step.is_needed || step.summary.defines_function && self.is_for_machine).then_some(step)
    }

    pub fn is_known(&self, position: usize) -> bool {
        self.known(position).is_some()
    }

    pub fn known_result(&self, position: usize, options: RunOptions) -> Option<ItemResult> {
        Some(ItemResult::new(self.known(position)?, options.style(&self.history.at(position))))
    }
}

impl RunOptions {
    fn style<'n>(&self, names: &'n NamesAt<'_>) -> Style<'n> {
        Style { notation: self.notation, names, width: self.width }
    }
}

impl Status {
    /// As JSON has it.
    pub fn name(self) -> &'static str {
        match self {
            Status::Ok => "ok",
            Status::Error => "error",
            Status::Skipped => "skipped",
            Status::Raised => "raised",
            Status::Stuck => "stuck",
            Status::Limit => "limit",
        }
    }
}

pub(crate) struct Typing {
    environment: String,
    ty: String,
    /// `E ⊢ t : A`
    pub(crate) answer: String,
}

pub(crate) fn typing(environment: &Type, term: Option<&Expr>, ty: &Type, types: &mut TypePrinter<'_>) -> Typing {
    let (environment, ty, style) = (types.print(environment), types.print(ty), types.style());
    let term = term.map_or_else(|| style.notation.spell("…"), |term| print_open(term, Some(AMBIENT), &[], types));
    Typing { answer: format!("{environment} {} {term} : {ty}", style.notation.symbol("⊢")), environment, ty }
}

impl ItemResult {
    /// The result in one line, as a code lens shows it.
    pub fn title(&self, notation: Notation) -> String {
        let text = |part: &Option<String>| part.clone().unwrap_or_default();
        let (arrow, reason) = (notation.symbol("⇒"), text(&self.reason).replace('`', ""));
        let title = match self.status {
            Status::Ok if self.kind == ItemKind::Definition && self.is_function && self.ty.is_some() => {
                format!("{} : {}", text(&self.name), text(&self.ty))
            }
            Status::Ok => format!("{arrow} {}", text(&self.value)),
            Status::Raised => format!("{arrow} {} (raised, and not caught)", text(&self.value)),
            Status::Stuck if self.value.is_some() => format!("{arrow} {} (stuck: {reason})", text(&self.value)),
            Status::Stuck => format!("stuck: {reason}"),
            Status::Limit => format!("out of budget: {reason}"),
            Status::Skipped => format!("skipped: {reason}"),
            Status::Error => "not run: it has an error".to_owned(),
        };
        let title = match self.steps {
            Some(steps @ 1..) if self.status == Status::Ok && title.starts_with(arrow) => {
                format!("{title}  ({steps} step{})", if steps == 1 { "" } else { "s" })
            }
            _ => title,
        };
        if self.follows_unfinished { title + " (an item above that uses the store was cut short)" } else { title }
    }
}

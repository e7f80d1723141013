//! Evaluation. The [`reducer`] is the books' small-step rules. The [`machine`] is fast for typed
//! programs, and [`krivine`] for untyped ones; tests hold both to the reducer's answers. [`weak`] and
//! [`translate`] are the other two things done to a pure term.
//!
//! This crate is internal to lamlens: its API may change in any release.

mod arithmetic;
mod buffer;
mod deadline;
mod group;
pub mod krivine;
pub mod machine;
mod meter;
mod pattern;
pub mod reducer;
pub mod translate;
pub mod weak;
mod work;

use std::time::Duration;

pub use deadline::Deadline;
use lamlens_core::expr::Expr;
use lamlens_hir::{Name, Rule};
use lamlens_types::ty::Type;
pub use meter::Meter;
pub use work::Work;

/// The largest number that evaluation makes has this many bits: about 1.26 million digits.
pub const MAX_BITS: usize = 1 << 22;

/// What one item may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Budget {
    /// For the machine a step is a function call, and long functions, large records and large
    /// numbers count as several. For a reduction it is one use of a rule.
    pub steps: u64,
    /// Bounds the work of a reduction, in which visiting or rebuilding a node costs a few units.
    pub effort: u64,
    /// In bytes.
    pub memory: usize,
    /// Of the processor. It is only a backstop: where the others stop an item is the same on every
    /// machine.
    pub time: Option<Duration>,
}

impl Budget {
    /// Enough for a hundred million calls, and ends a divergent item within seconds.
    pub const COMMAND_LINE: Budget = Budget {
        steps: 250_000_000,
        effort: 60_000_000,
        memory: 512 << 20,
        time: None,
    };

    /// Ends a divergent item in a fraction of a second, for editors and for grading.
    pub const QUICK: Budget = Budget {
        steps: 20_000_000,
        effort: 4_000_000,
        memory: 128 << 20,
        time: None,
    };

    /// Under a lazy strategy, a definition that takes more steps than this stands for its term as
    /// written.
    pub fn for_lazy_definition(self) -> Budget {
        let steps = self.steps.min(10_000);
        Budget { steps, ..self }
    }
}

/// How an evaluation ends when it gives no value.
pub enum Halt<Value> {
    /// `raise` with its payload, or `error`.
    Raised(Option<Value>),
    Stuck(Stuck),
    Limit(Limit),
    Cancelled,
}

impl<Value> Halt<Value> {
    pub fn map<Other>(self, convert: impl FnOnce(Value) -> Other) -> Halt<Other> {
        match self {
            Halt::Raised(payload) => Halt::Raised(payload.map(convert)),
            Halt::Stuck(why) => Halt::Stuck(why),
            Halt::Limit(limit) => Halt::Limit(limit),
            Halt::Cancelled => Halt::Cancelled,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stuck {
    Hole(Name),
    Inert,
    /// The name was only declared, or its definition didn't finish.
    NoValue(Name),
    /// This can't happen to a well-typed term.
    NoRule,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Steps,
    Effort,
    Memory,
    Time,
    NumberSize,
    /// The [`Work`] that it shares with other items.
    Work,
    /// Only where the stack can't grow.
    Depth,
}

/// A term being reduced, a step at a time.
pub trait Reduction {
    /// Finds the next step, and gives its rule. `None` if the term is a result.
    fn find(&mut self) -> Result<Option<Rule>, Halt<Expr>>;
    /// Takes the step that was found.
    fn take(&mut self);
    /// The whole state, with the redex marked if one has been found.
    fn picture(&self) -> Picture;
    fn steps_taken(&self) -> u64;
    /// The way to the redex: the congruence rule at each level, outermost first, and which part it
    /// enters.
    fn path(&self) -> Box<dyn Iterator<Item = (Rule, usize)> + '_>;

    fn finish(&mut self) -> Result<(), Halt<Expr>> {
        while self.find()?.is_some() {
            self.take();
        }
        Ok(())
    }
}

pub struct Picture {
    pub term: Expr,
    /// The latest cells of the store, or the latest arguments that call by need shares.
    pub cells: Vec<Cell>,
    /// How many earlier cells are left out.
    pub hidden_cells: usize,
}

pub struct Cell {
    /// Its location, or its name if it is shared.
    pub name: Expr,
    pub content: Expr,
    pub ty: Option<Type>,
}

//! Call by value, fast: an environment machine with its stack on the heap and proper tail calls.
//!
//! An elaborated term is compiled to flat code over indexed variables (`compile`), run (`execute`), and its value read
//! back into a term to be printed (`readback`).

mod code;
mod compile;
mod execute;
mod numbers;
mod readback;
mod value;

use std::sync::atomic::AtomicBool;

use code::Program;
use lamlens_types::ItemId;
use lamlens_types::expr::Expr;
pub(crate) use numbers::calculate;
pub use readback::Readback;
use rustc_hash::FxHashMap;
pub use value::Value;

use crate::{Budget, Limit};

/// What all the items of a file may hold on to together.
const TOTAL_MEMORY: usize = 1 << 30;
/// What an item gets even when the total is used up.
const MINIMUM_MEMORY: usize = 1 << 20;

type Halt = crate::Halt<Value>;

pub struct Evaluation {
    pub result: Result<Value, Halt>,
    /// The term, or a definition that it uses, makes, reads or writes a cell.
    pub uses_store: bool,
}

struct Global {
    value: Value,
    uses_store: bool,
}

/// One run of a file: its definitions so far, and its store.
#[derive(Default)]
pub struct Session {
    program: Program,
    globals: FxHashMap<ItemId, Global>,
    store: Vec<Value>,
}

impl Session {
    /// Evaluates the term of `item`. If it gives a value, later terms can name it.
    pub fn evaluate(&mut self, item: ItemId, expr: &Expr, budget: Budget, cancelled: &AtomicBool) -> Evaluation {
        let Some((entry, uses_store)) = compile::compile(&mut self.program, &self.globals, expr) else {
            return Evaluation { result: Err(Halt::Limit(Limit::Memory)), uses_store: true };
        };
        let held = value::live_bytes() + size_of_val(&self.store[..]);
        let memory = budget.memory.min(TOTAL_MEMORY.max(budget.memory).saturating_sub(held).max(MINIMUM_MEMORY));
        let result = execute::run(&self.program, &mut self.store, entry, Budget { memory, ..budget }, cancelled);
        if let Ok(value) = &result {
            self.globals.insert(item, Global { value: value.clone(), uses_store });
        }
        Evaluation { result, uses_store }
    }

    /// The cells, in order of allocation.
    pub fn store(&self) -> &[Value] {
        &self.store
    }

    /// Turns values into terms, eliding what lies past about `size` nodes in all.
    pub fn readback(&self, size: usize) -> Readback<'_> {
        Readback::new(&self.program, size)
    }
}

//! The fast evaluator, for call by value: a register machine with flat closures, proper tail calls,
//! and its stack on the heap.
//!
//! An elaborated term is compiled to flat code (`compile`), run (`execute`, under `supervise`), and
//! its value read back into a term to be printed (`readback`).

mod code;
mod compile;
mod execute;
mod heap;
mod numbers;
mod readback;
mod records;
mod supervise;
mod value;

use std::sync::atomic::AtomicBool;

use code::{Program, push};
use lamlens_core::expr::Expr;
use lamlens_hir::ItemId;
pub(crate) use numbers::calculate;
pub use readback::Readback;
pub use value::Value;

use crate::{Budget, Limit};

type Halt = crate::Halt<Value>;

/// One run of a file: its definitions so far, and its store.
#[derive(Default)]
pub struct Session {
    program: Program,
    store: Vec<Value>,
    saved_stores: Vec<Vec<Value>>,
}

impl Session {
    pub fn evaluate(
        &mut self,
        expr: &Expr,
        budget: Budget,
        cancelled: &AtomicBool,
    ) -> Result<Value, Halt> {
        let entry = compile::item(&mut self.program, expr).ok_or(Halt::Limit(Limit::Memory))?;
        self.run(entry, budget, cancelled)
    }

    /// Lets later terms name a value.
    pub fn define(&mut self, item: ItemId, value: Value) {
        self.program
            .globals
            .insert(item, push(&mut self.program.constants, value));
    }

    /// Nothing that was evaluated with this definition may be used again.
    pub fn forget(&mut self, item: ItemId) {
        if let Some(index) = self.program.globals.remove(&item) {
            self.program.constants[index as usize] = Value::UNIT;
        }
    }

    /// The cells, in order of allocation.
    pub fn store(&self) -> &[Value] {
        &self.store
    }

    pub fn save_store(&mut self) {
        self.saved_stores.push(self.store.clone());
    }

    /// Goes back to the store that was saved as number `index`, counting from 0. That one and the
    /// later ones are dropped.
    pub fn restore_store(&mut self, index: usize) {
        self.store = self.saved_stores.drain(index..).next().unwrap_or_default();
    }

    /// Turns values into terms, eliding what lies past about `size` nodes in all.
    pub fn readback(&self, size: usize) -> Readback<'_> {
        Readback::new(&self.program, size)
    }
}

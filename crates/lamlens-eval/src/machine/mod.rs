//! The fast evaluator, for call by value: a register machine with flat closures, proper tail calls,
//! and its stack on the heap.
//!
//! An elaborated term is compiled to flat code (`compile`), run (`execute` and `uncommon`, under
//! `supervise`), and its value read back into a term to be printed (`readback`).

mod code;
mod compile;
mod execute;
mod heap;
mod numbers;
mod readback;
mod records;
mod state;
mod strings;
mod supervise;
mod uncommon;
mod value;

use std::sync::atomic::AtomicBool;

use code::{Global, Program, push};
use heap::Heap;
use lamlens_core::expr::Expr;
use lamlens_hir::ItemId;
pub use readback::Readback;
use state::Store;
pub use value::Value;

use crate::{Budget, Limit, Stuck, Work};

type Halt = crate::Halt<Value>;

const NO_RULE: Halt = Halt::Stuck(Stuck::NoRule);

/// One run of a file: its definitions so far, and its store.
#[derive(Default)]
pub struct Session {
    program: Program,
    heap: Heap,
    store: Store,
    saved_stores: Vec<Vec<Value>>,
    /// The last item made much of the heap, most of which may now be garbage.
    has_grown: bool,
}

impl Session {
    pub fn evaluate(
        &mut self,
        expr: &Expr,
        budget: Budget,
        cancelled: &AtomicBool,
    ) -> Result<Value, Halt> {
        self.evaluate_within(expr, budget, &Work::unbounded(), cancelled)
    }

    /// It also draws on `work`, and stops when that is used up.
    pub fn evaluate_within(
        &mut self,
        expr: &Expr,
        budget: Budget,
        work: &Work,
        cancelled: &AtomicBool,
    ) -> Result<Value, Halt> {
        let entry = compile::item(&mut self.program, &mut self.heap, expr)
            .ok_or(Halt::Limit(Limit::Memory))?;
        self.run(entry, budget, work, cancelled)
    }

    /// Lets later terms name a value.
    pub fn define(&mut self, item: ItemId, value: Value) {
        let index = push(&mut self.program.constants, value);
        self.program.globals.insert(item, Global::One(index));
    }

    /// For a `letrec` of several names, whose value is the record of its members.
    pub fn define_group(&mut self, item: ItemId, record: Value) {
        let Program {
            shapes,
            names,
            constants,
            globals,
            ..
        } = &mut self.program;
        let Some(labels) = shapes.labels(&self.heap, record) else {
            return;
        };
        let members = (labels.zip(self.heap.words(record)))
            .map(|(label, &value)| (names[label as usize].clone(), push(constants, value)));
        globals.insert(item, Global::Group(members.collect()));
    }

    /// Nothing that was evaluated with this definition may be used again.
    pub fn forget(&mut self, item: ItemId) {
        let indices = match self.program.globals.remove(&item) {
            Some(Global::One(index)) => vec![index],
            Some(Global::Group(members)) => members.into_values().collect(),
            None => return,
        };
        for index in indices {
            self.program.constants[index as usize] = Value::UNIT;
        }
    }

    /// The cells, in order of allocation.
    pub fn store(&self) -> &[Value] {
        &self.store.cells
    }

    pub fn save_store(&mut self) {
        self.saved_stores.push(self.store.cells.to_vec());
    }

    /// Drops the store that was saved last.
    pub fn drop_saved_store(&mut self) {
        self.saved_stores.pop();
    }

    /// Has [`bytes_held`](Self::bytes_held) collect garbage, of which there may now be much.
    pub fn expect_garbage(&mut self) {
        self.has_grown = true;
    }

    /// Goes back to the store that was saved as number `index`, counting from 0. That one and the
    /// later ones are dropped.
    pub fn restore_store(&mut self, index: usize) {
        self.store.cells.clear();
        let saved = self.saved_stores.drain(index..).next();
        self.store.cells.extend(saved.unwrap_or_default());
    }

    /// Turns values into terms, eliding what lies past about `size` nodes in all.
    pub fn readback(&self, size: usize) -> Readback<'_> {
        Readback::new(&self.program, &self.heap, size)
    }
}

//! The machine's instructions, and the tables that they index.
//!
//! A call's frame is a stretch of the value stack: the closure in slot 0, its argument in slot 1, then its `let`s and
//! intermediate results.

use std::rc::Rc;

use lamlens_types::Name;
use lamlens_types::expr::{Expr, LocalId};
use lamlens_types::term::{Builtin, Operator};
use rustc_hash::FxHashMap;

use super::value::Value;
use crate::Stuck;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct FunctionId(pub(crate) u32);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Label(u32);

/// Where a running function finds a variable.
#[derive(Clone, Copy)]
pub(crate) enum Slot {
    Frame(u32),
    Captured(u32),
}

/// A jump is forwards, by the number of instructions that it passes over.
#[derive(Clone, Copy)]
pub(crate) enum Op {
    Constant(u32),
    Nat(u32),
    Local(u32),
    Captured(u32),
    Closure(FunctionId),
    Call,
    TailCall,
    Return,
    /// Ends the item with the value on top.
    Finish,
    Fix,
    Jump(u32),
    JumpIfFalse(u32),
    /// Replaces a variant that has this label by its payload, and otherwise jumps.
    MatchLabel(Label, u32),
    /// Leaves a zero in place, and otherwise jumps.
    MatchZero(u32),
    /// Replaces a successor by its predecessor, and otherwise jumps.
    MatchSucc(u32),
    Pop,
    /// Drops the value under the top one: a `let` has ended.
    Unbind,
    Operator(Operator),
    /// The right operand is in the instruction.
    OperatorWith(Operator, u32),
    TimesFloat,
    Ref,
    Deref,
    Assign,
    /// Takes a value for each label of [`Program::shapes`] at this index.
    Record(u32),
    /// As `Record`, in front of the record on top.
    Extend(u32),
    Project(Label),
    Restrict(Label),
    Variant(Label),
    /// Installs a handler. An exception jumps to it with the payload on top, or `unit` for `error`.
    Try {
        handler: u32,
        catches_error: bool,
    },
    EndTry,
    Raise,
    Error,
    Stuck(u32),
}

/// A variable that a closure keeps.
#[derive(Clone, Copy)]
pub(crate) struct Capture {
    pub(crate) id: LocalId,
    /// Where it is in the function that makes the closure.
    pub(crate) slot: Slot,
    /// The variable is that of a recursive function, and so stands for its `μ` or `fix`, not for the λ inside.
    pub(crate) is_recursive: bool,
}

pub(crate) struct Function {
    pub(crate) entry: usize,
    /// The steps that one call counts as.
    pub(crate) cost: u64,
    pub(crate) captures: Vec<Capture>,
    /// The term that a closure prints as, once its captures are substituted.
    pub(crate) source: Expr,
    pub(crate) recursion: Recursion,
}

#[derive(Clone)]
pub(crate) enum Recursion {
    None,
    /// The function is the body of this `μ`, whose variable is its parameter.
    BodyOf(Expr),
    /// The function is the λ directly inside this `μ` or `fix`, and knows itself by this variable. Unrolling has no
    /// effects then, so the closure can stand for the recursion.
    Direct(LocalId, Expr),
}

#[derive(Default)]
pub(crate) struct Program {
    pub(crate) code: Vec<Op>,
    pub(crate) functions: Vec<Function>,
    pub(crate) constants: Vec<Value>,
    pub(crate) shapes: Vec<Rc<[Label]>>,
    pub(crate) stuck: Vec<Stuck>,
    pub(crate) builtins: FxHashMap<Builtin, FunctionId>,
    names: Vec<Name>,
    labels: FxHashMap<Name, Label>,
}

impl Program {
    pub(crate) fn label(&mut self, name: &str) -> Label {
        *self.labels.entry(name.into()).or_insert_with(|| Label(push(&mut self.names, name.into())))
    }

    pub(crate) fn name(&self, label: Label) -> &Name {
        &self.names[label.0 as usize]
    }

    pub(crate) fn function(&self, id: FunctionId) -> &Function {
        &self.functions[id.0 as usize]
    }
}

/// Adds to a table, and gives the index.
pub(crate) fn push<T>(table: &mut Vec<T>, entry: T) -> u32 {
    table.push(entry);
    table.len() as u32 - 1
}

//! The machine's instructions, and the tables that they index.
//!
//! A call's registers are a stretch of the stack: the closure, its argument, the way back, perhaps one
//! or two more arguments, and then its `let`s and intermediate results. Its result takes the closure's
//! place.

use std::cell::Cell;
use std::num::NonZeroU32;

use lamlens_core::expr::{Expr, LocalId};
use lamlens_hir::{Builtin, ItemId, Name};
use rustc_hash::FxHashMap;

use super::heap::{Header, Heap};
use super::records::{Offset, Shape, Shapes};
use super::value::{Label, Value};
use crate::Stuck;
use crate::arithmetic::Operation;

pub(super) type Register = u32;
pub(super) type FunctionId = u32;

pub(super) const CLOSURE: Register = 0;
/// An instruction that puts its result here returns from the call.
pub(super) const RESULT: Register = CLOSURE;
pub(super) const ARGUMENT: Register = 1;
pub(super) const LINK: Register = 2;
pub(super) const FIRST_FREE: Register = 3;
/// In a call with that many arguments.
pub(super) const SECOND_ARGUMENT: Register = FIRST_FREE;
pub(super) const THIRD_ARGUMENT: Register = FIRST_FREE + 1;

/// The labels of the records that stand for `{*HIDDEN, CONTENT} as PACKED_AS` and for
/// `fold [FOLDED_AS] CONTENT`.
pub(super) const CONTENT: &str = "*content";
pub(super) const HIDDEN: &str = "*hidden";
pub(super) const PACKED_AS: &str = "*packed as";
pub(super) const FOLDED_AS: &str = "*folded as";

/// Where a running function finds a variable.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Slot {
    Register(Register),
    Captured(u32),
}

impl Slot {
    /// `get` gives a register of the running call.
    #[inline(always)]
    pub(super) fn read(self, heap: &Heap, get: impl Fn(Register) -> Value) -> Value {
        match self {
            Slot::Register(register) => get(register),
            Slot::Captured(index) => heap.word(get(CLOSURE), index as usize),
        }
    }
}

/// Where a call finds its closure, with an inline cache for the header of the one that it called
/// last. On a hit, the processor can go on before it has read the closure.
pub(super) struct Callee {
    pub(super) slot: Slot,
    pub(super) last: Cell<(Header, Entry)>,
}

impl From<Slot> for Callee {
    fn from(slot: Slot) -> Callee {
        Callee {
            slot,
            last: Cell::new((Header::NONE, Entry::UNKNOWN)),
        }
    }
}

/// A jump is forwards, `by` the number of instructions that it passes over. A call's registers
/// start at `to`.
// A tag of its own is quicker to dispatch on than one that is packed into a field.
#[repr(u8)]
pub(super) enum Op {
    Move {
        to: Register,
        from: Register,
    },
    Immediate {
        to: Register,
        value: Value,
    },
    Constant {
        to: Register,
        index: u32,
    },
    Captured {
        to: Register,
        index: u32,
    },
    /// Makes a closure or a record, whose words come from the program's slots.
    Object {
        to: Register,
        first_slot: u32,
        header: Header,
    },
    /// An `Object` of two words that are in registers, which is the commonest.
    Pair {
        to: Register,
        header: Header,
        words: [Register; 2],
    },
    /// A `Variant` of a `Pair`, such as `h :: t`.
    LabelledPair {
        to: Register,
        header: Header,
        words: [Register; 2],
        label: Label,
    },
    Variant {
        to: Register,
        payload: Register,
        label: Label,
    },
    Project {
        to: Register,
        record: Register,
        label: Label,
        last: Cell<Offset>,
    },
    /// If the record is a pair of this shape, it takes both words, and skips the two `Project`s that
    /// follow.
    Unpair {
        to: [Register; 2],
        record: Register,
        header: Header,
    },
    Call {
        to: Register,
        callee: Callee,
        argument: Register,
    },
    TailCall {
        callee: Callee,
        argument: Register,
    },
    /// `f a b`. If `f` is `λx. λy. t`, no closure is made for `λy. t`.
    CallBinary {
        to: Register,
        callee: Callee,
        arguments: [Register; 2],
    },
    TailCallBinary {
        callee: Callee,
        arguments: [Register; 2],
    },
    /// The box, and the order of the next one's fields, keep an instruction to 40 bytes.
    CallTernary {
        to: Register,
        callee: Box<Callee>,
        arguments: [Register; 3],
    },
    TailCallTernary {
        arguments: [Register; 3],
        callee: Callee,
    },
    /// A call of the running code itself.
    Recur {
        to: Register,
        entry: Entry,
        argument: Register,
    },
    RecurBinary {
        to: Register,
        entry: Entry,
        arguments: [Register; 2],
    },
    /// With fewer than three arguments, the last is repeated.
    TailRecur {
        entry: Entry,
        arguments: [Register; 3],
    },
    /// E-FixBeta: runs a closure's body, in which each use of the parameter does this again.
    /// Without `to`, it is a tail call.
    Fix {
        to: Option<Register>,
        callee: Callee,
    },
    Jump {
        by: u32,
    },
    JumpUnless {
        condition: Register,
        by: u32,
    },
    JumpUnlessEqual {
        left: Register,
        right: u32,
        by: u32,
    },
    JumpUnlessAtMost {
        left: Register,
        right: u32,
        by: u32,
    },
    JumpUnlessAbove {
        left: Register,
        right: u32,
        by: u32,
    },
    /// Either way, a variant's payload goes `to` a register.
    JumpUnlessLabel {
        variant: Register,
        to: Register,
        label: Label,
        by: u32,
    },
    Add {
        to: Register,
        left: Register,
        right: Register,
    },
    AddSmall {
        to: Register,
        left: Register,
        right: u32,
    },
    SubtractSmall {
        to: Register,
        left: Register,
        right: u32,
    },
    Operate {
        operation: Operation,
        to: Register,
        left: Register,
        right: Register,
    },
    Deref {
        to: Register,
        cell: Register,
    },
    Assign {
        to: Register,
        cell: Register,
        content: Register,
    },
    Uncommon(Uncommon),
}

/// The instructions that need more than the inner loop has.
#[derive(Clone, Copy)]
pub(super) enum Uncommon {
    /// Ends the item.
    Finish {
        from: Register,
    },
    Ref {
        to: Register,
        content: Register,
    },
    TimesFloat {
        to: Register,
        left: Register,
        right: Register,
    },
    /// Puts the fields of one record in front of those of another.
    Extend {
        to: Register,
        newer: Register,
        older: Register,
    },
    Restrict {
        to: Register,
        record: Register,
        label: Label,
    },
    /// Sets a word of a new closure to a member of its group that was made after it.
    Tie {
        closure: Register,
        index: u32,
        later: Register,
    },
    /// Installs a handler. An exception jumps to it, with its payload in a register.
    Try {
        payload: Register,
        by: u32,
        catches_error: bool,
    },
    EndTry,
    Raise {
        payload: Register,
    },
    Error,
    Stuck {
        index: u32,
    },
}

/// What a variable stands for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Passing {
    Value,
    /// It holds a recursive function, and stands for the `μ`, `fix` or `letrec` around that λ.
    Recursive,
    /// It holds a closure, and stands for `fix` of it.
    Suspended,
    /// In a group's body, it holds a suspended member that is only an outer variable. How that prints
    /// depends on whether its value is a λ.
    Alias,
}

impl Passing {
    /// Whether each use runs the closure that the variable holds.
    pub(super) fn is_suspended(self) -> bool {
        matches!(self, Passing::Suspended | Passing::Alias)
    }
}

/// A variable that a closure keeps.
#[derive(Clone, Copy)]
pub(super) struct Capture {
    pub(super) id: LocalId,
    /// Where it is in the function that makes the closure.
    pub(super) slot: Slot,
    pub(super) passing: Passing,
    /// How many arguments it is known to take before it does anything.
    pub(super) arity: u8,
}

/// What a call needs to know of a function.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub(super) pc: u32,
    /// The steps that one call counts as.
    pub(super) cost: NonZeroU32,
}

impl Entry {
    /// Holds a place until the entry is known.
    pub(super) const UNKNOWN: Entry = Entry {
        pc: u32::MAX,
        cost: NonZeroU32::MIN,
    };
}

/// The ways to run a function. A closure starts with one, and the others are compiled when needed.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Version {
    Unary,
    /// With a suspended parameter.
    UnderFix,
    /// With two arguments at once.
    Binary,
    Ternary,
}

/// A function's entry in each [`Version`].
pub(super) type Entries = [Option<Entry>; 4];

pub(super) struct Function {
    pub(super) captures: Vec<Capture>,
    pub(super) source: Source,
}

#[derive(Clone)]
pub(super) struct Source {
    /// The term that a closure prints as, once its captures are substituted.
    pub(super) shown: Expr,
    pub(super) parameter: LocalId,
    pub(super) body: Expr,
    pub(super) recursion: Recursion,
}

#[derive(Clone)]
pub(super) enum Recursion {
    None,
    /// The function is shown as a `μ`, whose variable is its parameter.
    Mu,
    /// The function is the λ directly inside this `μ` or `fix`, and knows itself by this variable.
    /// Unrolling has no effects then, so the closure can stand for the recursion.
    Direct(LocalId, Expr),
    /// The function is the λ at this index of a group, and knows itself by this variable.
    Member(LocalId, usize),
    /// The function runs the member at this index of a group, whose variable is its parameter.
    SuspendedMember(usize),
}

impl Recursion {
    /// The variable that is the running closure itself.
    pub(super) fn own_name(&self) -> Option<LocalId> {
        match *self {
            Recursion::Direct(own, _) | Recursion::Member(own, _) => Some(own),
            Recursion::None | Recursion::Mu | Recursion::SuspendedMember(_) => None,
        }
    }
}

/// The constants that hold an item's values.
pub(super) enum Global {
    One(u32),
    Group(FxHashMap<Name, u32>),
}

#[derive(Default)]
pub(super) struct Program {
    pub(super) code: Vec<Op>,
    pub(super) functions: Vec<Function>,
    /// One for each function.
    pub(super) entries: Vec<Entries>,
    /// What each closure and record is made of.
    pub(super) slots: Vec<Slot>,
    /// The most that any function uses.
    pub(super) registers: usize,
    pub(super) captures: usize,
    /// The most code that one step of any function stands for.
    pub(super) weight_of_step: usize,
    pub(super) constants: Vec<Value>,
    pub(super) globals: FxHashMap<ItemId, Global>,
    pub(super) stuck: Vec<Stuck>,
    pub(super) builtins: FxHashMap<Builtin, FunctionId>,
    /// Labels.
    pub(super) names: Vec<Name>,
    indices: FxHashMap<Name, u32>,
    pub(super) shapes: Shapes,
}

impl Program {
    pub(super) fn intern(&mut self, name: &str) -> u32 {
        *self
            .indices
            .entry(name.into())
            .or_insert_with(|| push(&mut self.names, name.into()))
    }

    /// That of a record which is written with these labels.
    pub(super) fn shape<'l>(&mut self, labels: impl IntoIterator<Item = &'l Name>) -> Shape {
        let labels = labels.into_iter().map(|label| self.intern(label)).collect();
        self.shapes.intern(labels)
    }

    /// The constant that holds a definition's value.
    pub(super) fn global(&self, item: ItemId, name: &Name) -> Option<u32> {
        match self.globals.get(&item)? {
            Global::One(index) => Some(*index),
            Global::Group(members) => members.get(name).copied(),
        }
    }

    #[inline(always)]
    pub(super) fn entry(&self, function: FunctionId, version: Version) -> Option<Entry> {
        self.entries[function as usize][version as usize]
    }

    /// The size of the code, which only grows.
    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.code[..])
            + size_of_val(&self.slots[..])
            + size_of_val(&self.functions[..])
            + self.captures * size_of::<Capture>()
    }
}

/// Adds to a table, and gives the index.
pub(super) fn push<T>(table: &mut Vec<T>, entry: T) -> u32 {
    table.push(entry);
    table.len() as u32 - 1
}

impl From<Uncommon> for Op {
    fn from(op: Uncommon) -> Op {
        Op::Uncommon(op)
    }
}

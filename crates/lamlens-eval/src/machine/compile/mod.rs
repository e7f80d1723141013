//! Compiles an elaborated term to the machine's instructions. This module has registers, jumps,
//! variables and functions; the others have the code for each construct.

mod calls;
mod decisions;
mod groups;
mod matching;
mod operators;
mod terms;
mod types;

use std::num::NonZeroU32;

use lamlens_core::expr::{Expr, ExprKind, LocalId};
use rustc_hash::FxHashMap;

use super::code::{
    ARGUMENT, CLOSURE, Capture, Entries, Entry, FIRST_FREE, Function, FunctionId, Op, Passing,
    Program, RESULT, Recursion, Register, Slot, Source, THIRD_ARGUMENT, Uncommon, Version, push,
};
use super::heap::{Header, Heap, Kind};
use crate::Stuck;

/// A call is one step, and one more for this much code. Allocating counts for more than other
/// instructions.
const WEIGHT_OF_STEP: usize = 10;
const WEIGHT_OF_ALLOCATION: usize = 3;
/// Each of n nested λs may capture up to n variables.
const MAX_CAPTURES: usize = 13_000_000;

/// The parameters of the predefined functions.
const FIRST: LocalId = LocalId(u32::MAX - 1);
const SECOND: LocalId = LocalId(u32::MAX - 2);
/// The argument of a λ with a pattern, until it has been matched.
const SUBJECT: LocalId = LocalId(u32::MAX - 3);
/// The capture through which a member prints its group.
const GROUP: LocalId = LocalId(u32::MAX - 4);
/// The second and the third argument of a call.
const LATER_ARGUMENTS: [LocalId; 2] = [LocalId(u32::MAX - 5), LocalId(u32::MAX - 6)];

/// Gives where the item's code starts. `None` if its closures would be too large.
pub(super) fn item(program: &mut Program, heap: &mut Heap, expr: &Expr) -> Option<Entry> {
    let mut compiler = Compiler::new(program, heap);
    let from = compiler.operand(expr);
    compiler.emit(Uncommon::Finish { from });
    let unit = std::mem::take(&mut compiler.current);
    Some(compiler.finish(unit).0).filter(|_| compiler.captures <= MAX_CAPTURES)
}

/// Compiles a function again. Its closures serve every version. `None` as for [`item`].
pub(super) fn version(
    program: &mut Program,
    heap: &mut Heap,
    function: FunctionId,
    version: Version,
) -> Option<()> {
    let Function { captures, source } = &program.functions[function as usize];
    let (captures, source) = (captures.clone(), source.clone());
    let mut compiler = Compiler::new(program, heap);
    for (index, capture) in (0..).zip(captures) {
        compiler.declare(capture.id, 1, Slot::Captured(index), capture.passing);
        compiler.note_arity(capture.id, capture.arity);
    }
    let (entry, _) = compiler.body(&source, version);
    if compiler.captures > MAX_CAPTURES {
        return None;
    }
    program.entries[function as usize][version as usize] = Some(entry);
    Some(())
}

/// A function being compiled, or the item itself.
struct Unit {
    /// `None` for the item.
    version: Option<Version>,
    code: Vec<Op>,
    /// The first register that is free at this point of the code.
    free: Register,
    weight: usize,
    captures: Vec<Capture>,
}

impl Default for Unit {
    fn default() -> Unit {
        Unit {
            version: None,
            code: Vec::new(),
            free: FIRST_FREE,
            weight: 0,
            captures: Vec::new(),
        }
    }
}

struct Variable {
    /// How many functions are around its binder.
    depth: usize,
    /// Where it is in the function that binds it, and in each further in that has captured it so
    /// far.
    slots: Vec<Slot>,
    passing: Passing,
    /// How many arguments it is known to take before it does anything.
    arity: u8,
}

/// Where a term's value goes. A register is written only as the term's last act.
#[derive(Clone, Copy, PartialEq)]
enum Destination {
    Register(Register),
    Return,
}

impl Destination {
    fn register(self) -> Register {
        match self {
            Destination::Register(to) => to,
            Destination::Return => RESULT,
        }
    }
}

/// A jump whose target is not known yet.
struct Pending(usize);

struct Compiler<'a> {
    program: &'a mut Program,
    heap: &'a mut Heap,
    current: Unit,
    outer: Vec<Unit>,
    variables: FxHashMap<LocalId, Variable>,
    captures: usize,
}

impl<'a> Compiler<'a> {
    fn new(program: &'a mut Program, heap: &'a mut Heap) -> Self {
        Compiler {
            program,
            heap,
            current: Unit::default(),
            outer: Vec::new(),
            variables: FxHashMap::default(),
            captures: 0,
        }
    }

    fn emit(&mut self, op: impl Into<Op>) -> Pending {
        let op = op.into();
        let allocates = matches!(
            op,
            Op::Object { .. }
                | Op::Pair { .. }
                | Op::LabelledPair { .. }
                | Op::Variant { .. }
                | Op::Uncommon(Uncommon::Ref { .. } | Uncommon::TimesFloat { .. })
        );
        self.current.weight += if allocates { WEIGHT_OF_ALLOCATION } else { 1 };
        // A call from here writes the first registers of its own.
        self.program.registers = self
            .program
            .registers
            .max((self.current.free + THIRD_ARGUMENT + 1) as usize);
        Pending(push(&mut self.current.code, op) as usize)
    }

    /// Adds the instruction that makes a term's value.
    fn produce<O: Into<Op>>(&mut self, destination: Destination, op: impl FnOnce(Register) -> O) {
        self.emit(op(destination.register()));
    }

    fn deliver(&mut self, from: Register, destination: Destination) {
        if destination != Destination::Register(from) {
            self.produce(destination, |to| Op::Move { to, from });
        }
    }

    /// Makes a jump land here.
    fn land(&mut self, Pending(from): Pending) {
        let length = (self.current.code.len() - from - 1) as u32;
        if let Op::Jump { by }
        | Op::JumpUnless { by, .. }
        | Op::JumpUnlessEqual { by, .. }
        | Op::JumpUnlessAtMost { by, .. }
        | Op::JumpUnlessAbove { by, .. }
        | Op::JumpUnlessLabel { by, .. }
        | Op::Uncommon(Uncommon::Try { by, .. }) = &mut self.current.code[from]
        {
            *by = length;
        }
    }

    fn land_all(&mut self, jumps: impl IntoIterator<Item = Pending>) {
        for jump in jumps {
            self.land(jump);
        }
    }

    /// Ends a branch, unless it has returned.
    fn leave(&mut self, destination: Destination) -> Option<Pending> {
        (destination != Destination::Return).then(|| self.emit(Op::Jump { by: 0 }))
    }

    fn reserve(&mut self) -> Register {
        self.current.free += 1;
        self.current.free - 1
    }

    /// Puts a term's value in the first free register, which it then keeps.
    fn pushed(&mut self, expr: &Expr) -> Register {
        self.expr(expr, Destination::Register(self.current.free));
        self.reserve()
    }

    /// A register with a term's value: a variable's own, if it has one.
    fn operand(&mut self, expr: &Expr) -> Register {
        match self.plain_variable(expr) {
            Some(Slot::Register(register)) => register,
            _ => self.pushed(expr),
        }
    }

    /// Where a term's value is: where a variable already has it, or else in a new register.
    fn slot(&mut self, expr: &Expr) -> Slot {
        self.plain_variable(expr)
            .unwrap_or_else(|| Slot::Register(self.pushed(expr)))
    }

    /// Adds the instruction that makes a closure or a record of these words.
    fn object(&mut self, kind: Kind, tag: u32, words: Vec<Slot>, destination: Destination) {
        self.current.weight += words.len();
        let header = Header::new(kind, words.len(), tag);
        if let [Slot::Register(first), Slot::Register(second)] = words[..] {
            let words = [first, second];
            return self.produce(destination, |to| Op::Pair { to, header, words });
        }
        let first_slot = self.program.slots.len() as u32;
        self.program.slots.extend(words);
        self.produce(destination, |to| Op::Object {
            to,
            first_slot,
            header,
        });
    }

    fn stuck(&mut self, reason: Stuck) {
        let index = push(&mut self.program.stuck, reason);
        self.emit(Uncommon::Stuck { index });
    }

    fn bind(&mut self, id: LocalId, register: Register, passing: Passing) {
        self.declare(id, self.outer.len(), Slot::Register(register), passing);
    }

    fn declare(&mut self, id: LocalId, depth: usize, slot: Slot, passing: Passing) {
        let variable = Variable {
            depth,
            slots: vec![slot],
            passing,
            arity: 0,
        };
        self.variables.insert(id, variable);
    }

    fn note_arity(&mut self, id: LocalId, arity: u8) {
        self.variables
            .entry(id)
            .and_modify(|variable| variable.arity = arity);
    }

    /// Finds a variable, which every function between here and its binder must capture.
    fn find(&mut self, id: LocalId) -> Option<(Slot, Passing)> {
        if self.captures > MAX_CAPTURES {
            return None;
        }
        let variable = self.variables.get_mut(&id)?;
        let (mut slot, passing, arity) =
            (*variable.slots.last()?, variable.passing, variable.arity);
        let units = self.outer.iter_mut().chain([&mut self.current]);
        for unit in units.skip(variable.depth + variable.slots.len()) {
            slot = Slot::Captured(push(
                &mut unit.captures,
                Capture {
                    id,
                    slot,
                    passing,
                    arity,
                },
            ));
            variable.slots.push(slot);
            self.captures += 1;
        }
        Some((slot, passing))
    }

    /// Compiles a function in the version that it is sure to be run in.
    fn function(&mut self, source: Source, version: Version) -> FunctionId {
        let (entry, captures) = self.body(&source, version);
        let mut entries = Entries::default();
        entries[version as usize] = Some(entry);
        self.program.entries.push(entries);
        push(&mut self.program.functions, Function { captures, source })
    }

    fn make_closure(&mut self, function: FunctionId, destination: Destination) {
        let captures = &self.program.functions[function as usize].captures;
        let words = captures.iter().map(|capture| capture.slot).collect();
        self.object(Kind::Closure, function, words, destination);
    }

    fn body(&mut self, source: &Source, version: Version) -> (Entry, Vec<Capture>) {
        self.outer.push(std::mem::take(&mut self.current));
        self.current.version = Some(version);
        let passing = match version {
            Version::Unary | Version::Binary | Version::Ternary => Passing::Value,
            Version::UnderFix => Passing::Suspended,
        };
        self.bind(source.parameter, ARGUMENT, passing);
        self.capture_types(&source.shown);
        if let Some(own) = source.recursion.own_name() {
            self.bind(own, CLOSURE, Passing::Recursive);
            self.note_arity(own, 1 + parameters_of(&source.body));
        }
        if let Recursion::Direct(_, whole) = &source.recursion {
            self.capture_types(whole);
        }
        match version {
            Version::Unary | Version::UnderFix => self.expr(&source.body, Destination::Return),
            Version::Binary => self.applied_to_more(&source.body, 1),
            Version::Ternary => self.applied_to_more(&source.body, 2),
        }
        let enclosing = self.outer.pop().unwrap_or_default();
        let unit = std::mem::replace(&mut self.current, enclosing);
        self.finish(unit)
    }

    fn finish(&mut self, unit: Unit) -> (Entry, Vec<Capture>) {
        let (mut code, weight, captures) = (unit.code, unit.weight, unit.captures);
        for capture in &captures {
            self.variables.entry(capture.id).and_modify(|variable| {
                variable.slots.pop();
            });
        }
        let entry = Entry {
            pc: self.program.code.len() as u32,
            cost: NonZeroU32::MIN.saturating_add((weight / WEIGHT_OF_STEP) as u32),
        };
        let weight_of_step = weight.div_ceil(entry.cost.get() as usize);
        self.program.weight_of_step = self.program.weight_of_step.max(weight_of_step);
        for op in &mut code {
            if let Op::Recur { entry: own, .. }
            | Op::RecurBinary { entry: own, .. }
            | Op::TailRecur { entry: own, .. } = op
            {
                *own = entry;
            }
        }
        self.program.code.extend(code);
        self.program.captures += captures.len();
        (entry, captures)
    }
}

/// The parameter and body of `λx. t` or `λX. t`. `λp. t` is `λx. let p = x in t`.
fn as_function(expr: &Expr) -> Option<(LocalId, Expr)> {
    Some(match expr.kind() {
        ExprKind::Lambda(binding, body) => (binding.id, body.clone()),
        ExprKind::TypeLambda(variable, body) => (LocalId::of_type(variable.id), body.clone()),
        ExprKind::PatternLambda(_, arm) => {
            let subject = ExprKind::Local(SUBJECT).into();
            (SUBJECT, ExprKind::PatternLet(subject, arm.clone()).into())
        }
        _ => return None,
    })
}

/// How many λs a term or a function's body starts with, up to the most that a call can serve.
fn parameters_of(mut term: &Expr) -> u8 {
    let mut count = 0;
    while count < 3 {
        (term, count) = match term.kind() {
            ExprKind::Lambda(_, body) | ExprKind::TypeLambda(_, body) => (body, count + 1),
            ExprKind::PatternLambda(_, arm) => (&arm.body, count + 1),
            ExprKind::PatternLet(subject, arm) if let ExprKind::Local(SUBJECT) = subject.kind() => {
                (&arm.body, count)
            }
            _ => break,
        };
    }
    count
}

/// A function that is no recursion, and prints as `whole`.
fn source(whole: &Expr, parameter: LocalId, body: &Expr) -> Source {
    // `div x` and the like are functions too, and print so.
    let shown = match body.kind() {
        ExprKind::Apply(partial, _) if parameter == SECOND => partial,
        _ => whole,
    };
    Source {
        shown: shown.clone(),
        parameter,
        body: body.clone(),
        recursion: Recursion::None,
    }
}

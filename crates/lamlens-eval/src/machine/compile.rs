//! From an elaborated term to instructions. Environments cost nothing here: `id` is a record of locals, and `M ∘ N` is
//! a `let` whose labels are projections.

use std::rc::Rc;

use lamlens_types::expr::{Arm, Binding, Expr, ExprKind, Handler, LocalId};
use lamlens_types::term::{Builtin, Literal, Operator, PatternKind};
use lamlens_types::{ItemId, Name, with_stack};
use rustc_hash::FxHashMap;

use super::code::{Capture, Function, FunctionId, Op, Program, Recursion, Slot, push};
use super::value::Value;
use super::{Global, numbers};
use crate::Stuck;

/// A call is one step, and one more for this much code. Allocating counts for more than other instructions.
const WEIGHT_OF_STEP: usize = 18;
const WEIGHT_OF_ALLOCATION: usize = 24;
/// Each of n nested λs may capture up to n variables.
const MAX_CAPTURES: usize = 13_000_000;

/// Gives where the item's code starts, and whether it uses the store. `None` if its closures would be too large.
pub(super) fn compile(
    program: &mut Program,
    globals: &FxHashMap<ItemId, Global>,
    expr: &Expr,
) -> Option<(usize, bool)> {
    let mut compiler = Compiler {
        program,
        globals,
        current: Unit::default(),
        outer: Vec::new(),
        variables: FxHashMap::default(),
        captures: 0,
        uses_store: false,
    };
    compiler.value(expr);
    compiler.emit(Op::Finish, 0);
    let entry = compiler.program.code.len();
    compiler.program.code.append(&mut compiler.current.code);
    (compiler.captures <= MAX_CAPTURES).then_some((entry, compiler.uses_store))
}

/// A function being compiled, or the item itself.
#[derive(Default)]
struct Unit {
    code: Vec<Op>,
    /// How many values the frame holds at this point of the code.
    height: u32,
    weight: usize,
    captures: Vec<Capture>,
}

struct Variable {
    /// How many functions are around its binder.
    depth: usize,
    /// Where it is in the function that binds it, and in each further in that has captured it so far.
    slots: Vec<Slot>,
    /// It is a recursive function's own name.
    is_recursive: bool,
}

/// Whether a term's value is its function's result.
#[derive(Clone, Copy, PartialEq)]
enum Position {
    Tail,
    Inner,
}

/// A jump whose target is not known yet.
struct Pending(usize);

struct Compiler<'a> {
    program: &'a mut Program,
    globals: &'a FxHashMap<ItemId, Global>,
    current: Unit,
    outer: Vec<Unit>,
    variables: FxHashMap<LocalId, Variable>,
    captures: usize,
    uses_store: bool,
}

impl Compiler<'_> {
    /// Adds an instruction that takes `operands` values and leaves one.
    fn emit(&mut self, op: Op, operands: usize) {
        self.current.height = self.current.height + 1 - operands as u32;
        self.emit_bare(op);
    }

    /// Adds an instruction whose effect on the height is the caller's to track.
    fn emit_bare(&mut self, op: Op) -> Pending {
        let allocates =
            matches!(op, Op::Closure(_) | Op::Record(_) | Op::Extend(_) | Op::Restrict(_) | Op::Variant(_) | Op::Ref);
        self.uses_store |= matches!(op, Op::Ref | Op::Deref | Op::Assign);
        self.current.weight += if allocates { WEIGHT_OF_ALLOCATION } else { 1 };
        Pending(push(&mut self.current.code, op) as usize)
    }

    /// Makes a jump land here, where the frame holds `height` values.
    fn land(&mut self, Pending(from): Pending, height: u32) {
        let length = (self.current.code.len() - from - 1) as u32;
        if let Op::Jump(by)
        | Op::JumpIfFalse(by)
        | Op::MatchLabel(_, by)
        | Op::MatchZero(by)
        | Op::MatchSucc(by)
        | Op::Try { handler: by, .. } = &mut self.current.code[from]
        {
            *by = length;
        }
        self.current.height = height;
    }

    /// Ends a branch. One in tail position has already returned.
    fn leave(&mut self, position: Position) -> Option<Pending> {
        (position == Position::Inner).then(|| self.emit_bare(Op::Jump(0)))
    }

    fn join(&mut self, exits: impl IntoIterator<Item = Pending>, height: u32) {
        exits.into_iter().for_each(|exit| self.land(exit, height + 1));
        self.current.height = height + 1;
    }

    fn value(&mut self, expr: &Expr) {
        self.expr(expr, Position::Inner);
    }

    /// Leaves the term's value on top of the frame, or in tail position returns it.
    fn expr(&mut self, expr: &Expr, position: Position) {
        let height = self.current.height;
        with_stack(|| match expr.kind() {
            ExprKind::Ascribe(term, _) => self.expr(term, position),
            ExprKind::Apply(function, argument) if !is_primitive(function) => {
                self.value(function);
                self.value(argument);
                self.call(position);
            }
            ExprKind::If(condition, then, otherwise) => {
                self.value(condition);
                let to_otherwise = self.emit_bare(Op::JumpIfFalse(0));
                self.current.height = height;
                self.expr(then, position);
                let exit = self.leave(position);
                self.land(to_otherwise, height);
                self.expr(otherwise, position);
                self.join(exit, height);
            }
            ExprKind::Case(scrutinee, arms) => self.case(scrutinee, arms, position),
            ExprKind::Sequence(parts) if let Some((last, earlier)) = parts.split_last() => {
                for part in earlier {
                    self.value(part);
                    self.emit_bare(Op::Pop);
                    self.current.height = height;
                }
                self.expr(last, position);
            }
            ExprKind::Let { binding, bound: term, handler: None, body } => {
                self.value(term);
                self.under(binding.id, body, position);
            }
            ExprKind::Compose { id, term, environment } => {
                self.value(environment);
                self.under(*id, term, position);
            }
            ExprKind::Let { binding, bound, handler: Some(handler), body } => {
                self.guarded(bound, handler, position, |this| this.under(binding.id, body, position));
            }
            ExprKind::Try(body, handler) => self.guarded(body, handler, position, |this| this.conclude(position)),
            _ => {
                self.operation(expr);
                self.conclude(position);
            }
        });
    }

    fn conclude(&mut self, position: Position) {
        if position == Position::Tail {
            self.emit_bare(Op::Return);
        }
    }

    fn call(&mut self, position: Position) {
        self.emit(if position == Position::Tail { Op::TailCall } else { Op::Call }, 2);
    }

    /// The terms that have no subterm in tail position.
    fn operation(&mut self, expr: &Expr) {
        match expr.kind() {
            &ExprKind::Local(id) => self.variable(id),
            ExprKind::Global(item, name) => match self.globals.get(item) {
                Some(global) => {
                    self.uses_store |= global.uses_store;
                    self.constant(global.value.clone());
                }
                None => self.stuck(Stuck::NoValue(name.clone())),
            },
            ExprKind::Literal(literal) => self.literal(literal),
            &ExprKind::Location(index) => self.constant(Value::Location(index)),
            ExprKind::Builtin(Builtin::Unit) => self.constant(Value::Unit),
            ExprKind::Builtin(Builtin::Error) => self.emit(Op::Error, 0),
            &ExprKind::Builtin(builtin) => self.builtin_function(builtin),
            ExprKind::Lambda(binding, body) => self.lambda(expr, binding, body, Recursion::None),
            ExprKind::Mu(own, body) if let ExprKind::Lambda(binding, inner) = body.kind() => {
                self.lambda(body, binding, inner, Recursion::Direct(own.id, expr.clone()));
            }
            ExprKind::Mu(own, body) => {
                self.lambda(expr, own, body, Recursion::BodyOf(expr.clone()));
                self.emit(Op::Fix, 1);
            }
            ExprKind::Apply(function, argument) if let ExprKind::Builtin(builtin) = *function.kind() => {
                if let (Builtin::Fix, ExprKind::Lambda(own, body)) = (builtin, argument.kind())
                    && let ExprKind::Lambda(binding, inner) = body.kind()
                {
                    return self.lambda(body, binding, inner, Recursion::Direct(own.id, expr.clone()));
                }
                self.value(argument);
                self.primitive(builtin);
            }
            ExprKind::Operator(operator, left, right) => {
                self.value(left);
                if let ExprKind::Literal(Literal::Nat(number)) = right.kind()
                    && let Ok(small) = u32::try_from(number)
                {
                    return self.emit(Op::OperatorWith(*operator, small), 1);
                }
                self.value(right);
                self.emit(Op::Operator(*operator), 2);
            }
            ExprKind::Deref(cell) => {
                self.value(cell);
                self.emit(Op::Deref, 1);
            }
            ExprKind::Assign(cell, value) => {
                self.value(cell);
                self.value(value);
                self.emit(Op::Assign, 2);
            }
            ExprKind::Record { fields, tail, .. } | ExprKind::Identity(fields, tail) => {
                self.record(fields, tail.as_ref())
            }
            ExprKind::Project(record, label) | ExprKind::Label(record, label) => {
                self.labelled(record, label, Op::Project)
            }
            ExprKind::Restrict(record, label) => self.labelled(record, label, Op::Restrict),
            ExprKind::Variant(label, payload) => self.labelled(payload, label, Op::Variant),
            ExprKind::Hole(name) => self.stuck(Stuck::Hole(name.clone())),
            ExprKind::Inert(_) => self.stuck(Stuck::Inert),
            _ => self.stuck(Stuck::NoRule),
        }
    }

    /// Applies a predefined function to the value on top.
    fn primitive(&mut self, builtin: Builtin) {
        let op = match builtin {
            Builtin::Succ => Op::OperatorWith(Operator::Add, 1),
            Builtin::Pred => Op::OperatorWith(Operator::Subtract, 1),
            Builtin::IsZero => Op::OperatorWith(Operator::Equal, 0),
            Builtin::Fix => Op::Fix,
            Builtin::Ref => Op::Ref,
            Builtin::Raise => Op::Raise,
            _ => Op::Variant(self.program.label(builtin.name())),
        };
        self.emit(op, 1);
    }

    /// A predefined function as a value: a closure like any other, which prints as its name.
    fn builtin_function(&mut self, builtin: Builtin) {
        self.uses_store |= builtin == Builtin::Ref;
        let (first, second) = (LocalId(u32::MAX - 1), LocalId(u32::MAX - 2));
        let name = Expr::from(ExprKind::Builtin(builtin));
        let known = self.program.builtins.get(&builtin).copied();
        let function = known.unwrap_or_else(|| {
            self.function(name.clone(), first, Recursion::None, |this| {
                if builtin == Builtin::TimesFloat {
                    let partial = ExprKind::Apply(name, ExprKind::Local(first).into()).into();
                    let inner = this.function(partial, second, Recursion::None, |this| {
                        this.variable(first);
                        this.variable(second);
                        this.emit(Op::TimesFloat, 2);
                        this.conclude(Position::Tail);
                    });
                    this.emit(Op::Closure(inner), 0);
                } else {
                    this.variable(first);
                    this.primitive(builtin);
                }
                this.conclude(Position::Tail);
            })
        });
        self.program.builtins.insert(builtin, function);
        self.emit(Op::Closure(function), 0);
    }

    fn lambda(&mut self, source: &Expr, parameter: &Binding, body: &Expr, recursion: Recursion) {
        let function = self.function(source.clone(), parameter.id, recursion, |this| this.expr(body, Position::Tail));
        self.current.weight += 3 * self.program.function(function).captures.len();
        self.emit(Op::Closure(function), 0);
    }

    fn function(
        &mut self,
        source: Expr,
        parameter: LocalId,
        recursion: Recursion,
        body: impl FnOnce(&mut Self),
    ) -> FunctionId {
        self.outer.push(std::mem::replace(&mut self.current, Unit { height: 2, ..Unit::default() }));
        self.bind(parameter, 1, false);
        if let Recursion::Direct(own, _) = recursion {
            self.bind(own, 0, true);
        }
        body(self);
        let enclosing = self.outer.pop().unwrap_or_default();
        let Unit { mut code, weight, captures, .. } = std::mem::replace(&mut self.current, enclosing);
        for capture in &captures {
            self.variables.entry(capture.id).and_modify(|variable| _ = variable.slots.pop());
        }
        let (entry, cost) = (self.program.code.len(), 1 + (weight / WEIGHT_OF_STEP) as u64);
        self.program.code.append(&mut code);
        FunctionId(push(&mut self.program.functions, Function { entry, cost, captures, source, recursion }))
    }

    fn bind(&mut self, id: LocalId, index: u32, is_recursive: bool) {
        self.variables.insert(id, Variable { depth: self.outer.len(), slots: vec![Slot::Frame(index)], is_recursive });
    }

    /// Loads a variable, which every function between here and its binder must capture.
    fn variable(&mut self, id: LocalId) {
        let Some(Variable { depth, slots, is_recursive }) =
            self.variables.get_mut(&id).filter(|_| self.captures <= MAX_CAPTURES)
        else {
            return self.stuck(Stuck::NoRule);
        };
        let mut slot = slots[slots.len() - 1];
        for unit in self.outer.iter_mut().chain([&mut self.current]).skip(*depth + slots.len()) {
            slot = Slot::Captured(push(&mut unit.captures, Capture { id, slot, is_recursive: *is_recursive }));
            slots.push(slot);
            self.captures += 1;
        }
        match slot {
            Slot::Frame(index) => self.emit(Op::Local(index), 0),
            Slot::Captured(index) => self.emit(Op::Captured(index), 0),
        }
    }

    /// Compiles `body` with the value on top as the variable `id`.
    fn under(&mut self, id: LocalId, body: &Expr, position: Position) {
        let height = self.current.height;
        self.bind(id, height - 1, false);
        self.expr(body, position);
        if position == Position::Inner {
            self.emit_bare(Op::Unbind);
        }
        self.current.height = height;
    }

    fn case(&mut self, scrutinee: &Expr, arms: &[Arm], position: Position) {
        let height = self.current.height;
        self.value(scrutinee);
        let mut exits = Vec::new();
        for arm in arms {
            let test = match arm.kind {
                PatternKind::Number if arm.label == "0" => Op::MatchZero(0),
                PatternKind::Number => Op::MatchSucc(0),
                _ => Op::MatchLabel(self.program.label(&arm.label), 0),
            };
            let to_next = self.emit_bare(test);
            self.under(arm.binding.id, &arm.body, position);
            exits.extend(self.leave(position));
            self.land(to_next, height + 1);
        }
        self.stuck(Stuck::NoRule);
        self.join(exits, height);
    }

    /// Runs `term` under a handler, and then `on_success` with its value on top and the handler gone.
    fn guarded(&mut self, term: &Expr, handler: &Handler, position: Position, on_success: impl FnOnce(&mut Self)) {
        let height = self.current.height;
        let to_handler = self.emit_bare(Op::Try { handler: 0, catches_error: !handler.is_function });
        self.value(term);
        self.emit_bare(Op::EndTry);
        on_success(self);
        let exit = self.leave(position);
        self.land(to_handler, height + 1);
        if handler.is_function {
            self.value(&handler.expr);
            self.emit(Op::Local(height), 0);
            self.call(position);
        } else {
            self.expr(&handler.expr, position);
        }
        if position == Position::Inner {
            self.emit_bare(Op::Unbind);
        }
        self.join(exit, height);
    }

    fn record(&mut self, fields: &[(Name, Expr)], tail: Option<&Expr>) {
        fields.iter().map(|(_, value)| value).chain(tail).for_each(|part| self.value(part));
        let labels: Rc<[_]> = fields.iter().map(|(label, _)| self.program.label(label)).collect();
        self.current.weight += 3 * fields.len();
        let shape = push(&mut self.program.shapes, labels);
        match tail {
            Some(_) => self.emit(Op::Extend(shape), fields.len() + 1),
            None => self.emit(Op::Record(shape), fields.len()),
        }
    }

    fn labelled(&mut self, operand: &Expr, label: &Name, op: fn(super::code::Label) -> Op) {
        self.value(operand);
        let label = self.program.label(label);
        self.emit(op(label), 1);
    }

    fn literal(&mut self, literal: &Literal) {
        self.constant(match literal {
            Literal::Unit => Value::Unit,
            Literal::Bool(value) => Value::from(*value),
            Literal::Nat(number) => numbers::nat(number.clone()),
            Literal::Float(bits) => Value::Float(*bits),
            Literal::String(text) => Value::String(Rc::new(text.clone())),
        });
    }

    fn constant(&mut self, value: Value) {
        let op = match value {
            Value::Nat(number) if let Ok(small) = u32::try_from(number) => Op::Nat(small),
            _ => Op::Constant(push(&mut self.program.constants, value)),
        };
        self.emit(op, 0);
    }

    fn stuck(&mut self, reason: Stuck) {
        let index = push(&mut self.program.stuck, reason);
        self.emit(Op::Stuck(index), 0);
    }
}

/// Whether applying this term is one instruction.
fn is_primitive(function: &Expr) -> bool {
    use Builtin::{Fix, Inl, Inr, IsZero, Pred, Raise, Ref, Succ};
    matches!(function.kind(), ExprKind::Builtin(Succ | Pred | IsZero | Fix | Ref | Raise | Inl | Inr))
}

//! The code for `case`, and for the patterns of `let` and λ. Each part of the value that a pattern
//! looks at has a register, so an arm's body is compiled once however many ways lead to it.

use lamlens_core::expr::{Arm, Expr};
use lamlens_hir::{Literal, Operator};

use super::decisions::{Access, Decision, Patterns, Place, Test, WHOLE};
use super::{Compiler, Destination, Pending};
use crate::Stuck;
use crate::arithmetic::Operation;
use crate::machine::code::{Op, Passing, Register};
use crate::machine::heap::{Header, Kind};

/// A match that is being compiled.
struct Match<'p, 'a> {
    arms: &'a [Arm],
    patterns: &'p Patterns<'a>,
    destination: Destination,
    /// One for each place.
    registers: Vec<Register>,
    /// The first register that no place has, and the first that an arm may use if its variables allow.
    above_places: Register,
    above_value: Register,
    /// Whether each place is in its register at this point of the code, and in which order they came.
    is_loaded: Vec<bool>,
    loaded: Vec<Place>,
    exits: Vec<Pending>,
}

impl Match<'_, '_> {
    fn note_loaded(&mut self, place: Place) {
        if !std::mem::replace(&mut self.is_loaded[place], true) {
            self.loaded.push(place);
        }
    }

    /// Goes back to a point at which this many places were loaded.
    fn unload(&mut self, kept: usize) {
        for place in self.loaded.drain(kept..) {
            self.is_loaded[place] = false;
        }
    }
}

impl Compiler<'_> {
    pub(super) fn case(&mut self, subject: &Expr, arms: &[Arm], destination: Destination) {
        let patterns = Patterns::of(arms);
        let given = self.subject(subject, &patterns);
        let above_value = self.current.free;
        let mut state = Match {
            arms,
            patterns: &patterns,
            destination,
            registers: (given.iter())
                .map(|given| given.unwrap_or_else(|| self.reserve()))
                .collect(),
            above_places: self.current.free,
            above_value,
            is_loaded: given.iter().map(Option::is_some).collect(),
            loaded: Vec::new(),
            exits: Vec::new(),
        };
        match patterns.tree() {
            Some(tree) => self.decide(&tree, &mut state),
            None => self.try_in_turn(&mut state),
        }
        self.land_all(state.exits);
    }

    /// Evaluates what is matched, and gives the register of each place that this fills. The tuple of
    /// `case (a, b) of` is made only if a pattern needs all of it.
    fn subject(&mut self, subject: &Expr, patterns: &Patterns) -> Vec<Option<Register>> {
        let mut given = vec![None; patterns.places.len()];
        let needs_whole = patterns.rows.iter().any(|row| {
            row.variables.contains(&WHOLE) || row.tests.iter().any(|&(place, _)| place == WHOLE)
        });
        match subject.fields() {
            Some(fields) if !needs_whole => {
                for (label, field) in fields {
                    let register = self.operand(field);
                    if let Some(place) = patterns.find(WHOLE, Access::Field(label)) {
                        given[place].get_or_insert(register);
                    }
                }
            }
            _ => given[WHOLE] = Some(self.operand(subject)),
        }
        given
    }

    fn decide(&mut self, tree: &[Decision], state: &mut Match) {
        let mut last_leaves = vec![None; state.arms.len()];
        for (index, decision) in tree.iter().enumerate() {
            if let &Decision::Arm(arm) = decision {
                last_leaves[arm] = Some(index);
            }
        }
        let mut to_bodies: Vec<Vec<Pending>> = state.arms.iter().map(|_| Vec::new()).collect();
        let mut failures = Vec::new();
        for (index, decision) in tree.iter().enumerate() {
            let arm = match *decision {
                Decision::Test((place, test)) => {
                    failures.push((
                        self.jump_unless_passes(*place, test, state),
                        state.loaded.len(),
                    ));
                    continue;
                }
                Decision::Arm(arm) => arm,
            };
            self.load_variables(arm, state);
            // Jumps go forwards, so a body comes with the last way to it.
            if last_leaves[arm] != Some(index) {
                to_bodies[arm].push(self.emit(Op::Jump { by: 0 }));
            } else {
                self.land_all(std::mem::take(&mut to_bodies[arm]));
                self.arm_body(arm, state);
                if index + 1 < tree.len() || last_leaves.contains(&None) {
                    state.exits.extend(self.leave(state.destination));
                }
            }
            if let Some((failure, loaded)) = failures.pop() {
                self.land(failure);
                state.unload(loaded);
            }
        }
        // A closure prints with these arms too, so it must capture their variables.
        for arm in (0..state.arms.len()).filter(|&arm| last_leaves[arm].is_none()) {
            self.arm_body(arm, state);
        }
    }

    /// Where a tree would be too large, each arm makes all its own tests.
    fn try_in_turn(&mut self, state: &mut Match) {
        for (arm, row) in state.patterns.rows.iter().enumerate() {
            let mut failures =
                Vec::from_iter(row.is_impossible.then(|| self.emit(Op::Jump { by: 0 })));
            for (place, test) in &row.tests {
                failures.push(self.jump_unless_passes(*place, test, state));
            }
            self.load_variables(arm, state);
            self.arm_body(arm, state);
            state.exits.extend(self.leave(state.destination));
            self.land_all(failures);
            state.unload(0);
        }
        self.stuck(Stuck::NoRule);
    }

    fn load_variables(&mut self, arm: usize, state: &mut Match) {
        let variables = &state.patterns.rows[arm].variables;
        for (index, &place) in variables.iter().enumerate() {
            if let Some(&next) = variables.get(index + 1) {
                self.load_if_pair([place, next], state);
            }
            self.load(place, state);
        }
    }

    /// Loads two places if they are fields of one record. Where that has no others, as in `h :: t`, it
    /// takes one instruction.
    fn load_if_pair(&mut self, places: [Place; 2], state: &mut Match) {
        let ways =
            places.map(|place| state.patterns.places[place].filter(|_| !state.is_loaded[place]));
        if let [
            Some((outer, Access::Field(first))),
            Some((other, Access::Field(second))),
        ] = ways
            && outer == other
            && first != second
        {
            let (record, to) = (
                self.load(outer, state),
                places.map(|place| state.registers[place]),
            );
            let header = Header::new(Kind::Record, 2, self.program.shape([first, second]));
            self.emit(Op::Unpair { to, record, header });
            for place in places {
                self.load(place, state);
            }
        }
    }

    fn arm_body(&mut self, arm: usize, state: &Match) {
        let (Arm { bindings, body, .. }, row) = (&state.arms[arm], &state.patterns.rows[arm]);
        self.current.free = state.above_value;
        for (index, binding) in bindings.iter().enumerate() {
            // An impossible pattern may have no place for a variable.
            let place = row.variables.get(index).copied().unwrap_or(WHOLE);
            let register = state.registers[place];
            self.bind(binding.id, register, Passing::Value);
            self.current.free = self.current.free.max(register + 1);
        }
        self.expr(body, state.destination);
        self.current.free = state.above_places;
    }

    /// Puts a part of the value in its register, unless it is there.
    fn load(&mut self, place: Place, state: &mut Match) -> Register {
        let (mut way, mut at) = (Vec::new(), place);
        while !state.is_loaded[at]
            && let Some((outer, access)) = state.patterns.places[at]
        {
            way.push((state.registers[outer], access, at));
            at = outer;
        }
        for (from, access, inner) in way.into_iter().rev() {
            let to = state.registers[inner];
            match access {
                Access::Field(label) => self.project(from, label, Destination::Register(to)),
                Access::Minus(right) => {
                    self.emit(Op::SubtractSmall {
                        to,
                        left: from,
                        right,
                    });
                }
                // Whatever the label, this goes on to the next instruction.
                Access::Payload => {
                    self.emit(Op::JumpUnlessLabel {
                        variant: from,
                        to,
                        label: 0,
                        by: 0,
                    });
                }
            }
            state.note_loaded(inner);
        }
        state.registers[place]
    }

    fn jump_unless_passes(&mut self, place: Place, test: &Test, state: &mut Match) -> Pending {
        let (left, by) = (self.load(place, state), 0);
        let op = match test {
            Test::Label(label) => {
                let payload = state.patterns.find(place, Access::Payload);
                let payload = payload.expect("a variant's pattern has a place for its payload");
                state.note_loaded(payload);
                Op::JumpUnlessLabel {
                    variant: left,
                    to: state.registers[payload],
                    label: self.program.intern(label),
                    by,
                }
            }
            &Test::Above(right) => Op::JumpUnlessAbove { left, right, by },
            Test::Equals(Literal::Bool(true)) => Op::JumpUnless {
                condition: left,
                by,
            },
            Test::Equals(Literal::Nat(number)) if let Ok(right) = number.try_into() => {
                Op::JumpUnlessEqual { left, right, by }
            }
            Test::Equals(literal) => {
                let (to, operation) = (self.current.free, Operation::Infix(Operator::Equal));
                self.literal(literal, Destination::Register(to));
                self.emit(Op::Operate {
                    operation,
                    to,
                    left,
                    right: to,
                });
                Op::JumpUnless { condition: to, by }
            }
        };
        self.emit(op)
    }
}

//! The code for a `letrec` of several names.
//!
//! Each member is a closure that captures the others, so a call of one is an ordinary call. A member
//! that is no λ is suspended, and each use of it inside the group runs it. The last word of each is
//! one more closure, which is never called: it holds what the whole group prints with.

use lamlens_core::expr::{Binding, Expr, ExprKind, LocalId};
use rustc_hash::FxHashSet;

use super::{Compiler, Destination, FIRST, GROUP, as_function, parameters_of, source};
use crate::group::is_lambda;
use crate::machine::code::{
    Capture, Entries, Function, FunctionId, Passing, Recursion, Register, Slot, Uncommon, Version,
    push,
};

impl Compiler<'_> {
    pub(super) fn group(
        &mut self,
        whole: &Expr,
        bindings: &[Binding],
        terms: &[Expr],
        body: &Expr,
        destination: Destination,
    ) {
        let (shown, first) = (self.reserve(), self.current.free);
        for (binding, term) in bindings.iter().zip(terms) {
            let register = self.reserve();
            self.bind(binding.id, register, passing_in_group(term));
            self.note_arity(binding.id, parameters_of(term));
        }
        let mut members = Vec::new();
        for (index, (binding, term)) in bindings.iter().zip(terms).enumerate() {
            members.push(self.member(binding.id, index, term));
        }
        let group = self.group_as_shown(whole, bindings, &members);
        self.make_closure(group, Destination::Register(shown));
        self.make_members(&members, shown, first);

        for (register, (binding, term)) in (first..).zip(bindings.iter().zip(terms)) {
            if is_lambda(term) {
                continue;
            }
            if self.may_become_lambda(term, bindings) {
                self.bind(binding.id, register, Passing::Alias);
            } else {
                let to = self.current.free;
                self.fix(to, Slot::Register(register), Destination::Register(to));
                self.reserve();
                self.bind(binding.id, to, Passing::Value);
            }
        }
        self.expr(body, destination);
    }

    /// Whether a member is a variable that the reducer would have replaced by a value.
    fn may_become_lambda(&mut self, member: &Expr, bindings: &[Binding]) -> bool {
        match *member.kind() {
            ExprKind::Label(..) => true,
            ExprKind::Local(id) if bindings.iter().all(|binding| binding.id != id) => {
                matches!(self.find(id), Some((_, Passing::Value)))
            }
            _ => false,
        }
    }

    fn member(&mut self, own: LocalId, index: usize, term: &Expr) -> FunctionId {
        // In its own code a member is its closure, and in the others' it is captured.
        let outside = self.variables.remove(&own);
        let function = match as_function(term) {
            Some((parameter, body)) => {
                let mut source = source(term, parameter, &body);
                source.recursion = Recursion::Member(own, index);
                self.function(source, Version::Unary)
            }
            None => {
                let mut source = source(term, own, term);
                source.recursion = Recursion::SuspendedMember(index);
                self.function(source, Version::UnderFix)
            }
        };
        self.variables
            .extend(outside.map(|variable| (own, variable)));
        function
    }

    /// A function with no code, which captures all that is free in the members.
    fn group_as_shown(
        &mut self,
        whole: &Expr,
        bindings: &[Binding],
        members: &[FunctionId],
    ) -> FunctionId {
        let mut seen = FxHashSet::from_iter(bindings.iter().map(|binding| binding.id));
        let functions = members
            .iter()
            .map(|&member| &self.program.functions[member as usize]);
        let free: Vec<LocalId> = functions
            .flat_map(|function| function.captures.iter().map(|capture| capture.id))
            .chain(whole.kind().type_variables().map(LocalId::of_type))
            .filter(|&id| seen.insert(id))
            .collect();
        let capture = |id| {
            self.find(id).map(|(slot, passing)| Capture {
                id,
                slot,
                passing,
                arity: 0,
            })
        };
        let captures: Vec<Capture> = free.into_iter().filter_map(capture).collect();
        self.program.captures += captures.len() + members.len();
        self.program.entries.push(Entries::default());
        let source = source(whole, FIRST, whole);
        push(&mut self.program.functions, Function { captures, source })
    }

    /// Makes the closures, in the registers from `first` on. One that captures a later one is given it
    /// afterwards.
    fn make_members(&mut self, members: &[FunctionId], shown: Register, first: Register) {
        let (end, mut ties) = (first + members.len() as Register, Vec::new());
        for (closure, &member) in (first..).zip(members) {
            let captures = &mut self.program.functions[member as usize].captures;
            for (index, capture) in (0..).zip(captures.iter()) {
                if let Slot::Register(later) = capture.slot
                    && (closure..end).contains(&later)
                {
                    ties.push(Uncommon::Tie {
                        closure,
                        index,
                        later,
                    });
                }
            }
            captures.push(Capture {
                id: GROUP,
                slot: Slot::Register(shown),
                passing: Passing::Value,
                arity: 0,
            });
            self.make_closure(member, Destination::Register(closure));
        }
        for tie in ties {
            self.emit(tie);
        }
    }
}

fn passing_in_group(member: &Expr) -> Passing {
    if is_lambda(member) {
        Passing::Recursive
    } else {
        Passing::Suspended
    }
}

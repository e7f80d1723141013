//! Solves an unknown, with the occurs check, and with a check that no type variable leaves its scope.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use crate::ty::{Type, TypeKind, Variable, VariableId};
use crate::work::COST_OF_LOOKUP;
use lamlens_hir::Sort;
use lamlens_syntax::with_stack;

use super::{Event, Key, Reach, Solver, State, Subject};

#[derive(Default)]
struct Visited {
    variables: FxHashSet<VariableId>,
    addresses: FxHashSet<usize>,
    newest_local: u32,
}

/// Why an unknown can't be solved to a type.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Unsolvable {
    /// The type contains the unknown.
    Occurs,
    /// It has an abstract variable that is not in scope where the unknown is. This is its serial
    /// number.
    Escapes(u32),
}

impl Solver<'_> {
    /// As [`solve`](Self::solve), for a solution that was just made, and so can't contain the
    /// unknown.
    pub fn solve_fresh(&mut self, unknown: &Variable, solution: &Type) {
        let outcome = self.solve(unknown, solution);
        debug_assert!(outcome.is_ok(), "a fresh type contains an older unknown");
    }

    /// Makes `solution` the value of an unknown.
    pub(crate) fn solve(&mut self, unknown: &Variable, solution: &Type) -> Result<(), Unsolvable> {
        let mut solution = self.follow(solution);
        let mut entry = self.entry(unknown.id);
        let State::Free(reach) = entry.state else {
            return Ok(());
        };
        if let Some(other) = self.as_unknown(&solution) {
            self.merge(unknown, other);
            return Ok(());
        }
        let (mut variables, mut seen) = (Vec::new(), Visited::default());
        self.collect_variables(&solution, &mut seen, &mut variables);
        if seen.newest_local > reach.newest_local {
            return Err(Unsolvable::Escapes(seen.newest_local));
        }
        let is_cyclic = variables.iter().any(|variable| variable.id == unknown.id);
        if is_cyclic {
            solution = Cow::Owned(self.tied(unknown, &solution).ok_or(Unsolvable::Occurs)?);
        }
        // A search that was cut short can't rule out a cycle.
        let ty = if self.is_exhausted() {
            Type::error()
        } else {
            solution.into_owned()
        };
        for variable in &variables {
            self.bring_out(variable, reach, None);
        }
        let unknown_node = std::mem::replace(&mut entry.ty, ty.clone());
        entry.state = State::Solved { by: self.cause };
        self.table.union_value(Key::from(unknown.id), entry);
        if self.events.is_some() {
            let solution = if is_cyclic { self.shown(&ty) } else { ty };
            self.record(|by| Event::Solved(unknown_node, solution, by));
        }
        Ok(())
    }

    fn merge(&mut self, left: &Variable, right: &Variable) {
        let (older, newer) = if left.id < right.id {
            (left, right)
        } else {
            (right, left)
        };
        let (mut merged, other) = (self.entry(older.id), self.entry(newer.id));
        if let (State::Free(ours), State::Free(theirs)) = (merged.state, other.state) {
            merged.state = State::Free(ours.outer(theirs));
        }
        let gone = if older.sort == Sort::Type && newer.sort != Sort::Type {
            std::mem::replace(&mut merged.ty, other.ty)
        } else {
            other.ty
        };
        if left.id != right.id {
            self.record(|by| Event::Solved(gone, merged.ty.clone(), by));
        }
        if merged.subject == Subject::Other {
            merged.subject = other.subject;
        }
        self.table.union(Key::from(left.id), Key::from(right.id));
        self.table.union_value(Key::from(left.id), merged);
    }

    /// Lets a variable be seen as far out as `reach`. If its level changes, `because` may say why.
    pub(super) fn bring_out(
        &mut self,
        variable: &Variable,
        reach: Reach,
        because: Option<Subject>,
    ) {
        let mut entry = self.entry(variable.id);
        if let State::Free(old) = entry.state
            && (old.level > reach.level || old.newest_local > reach.newest_local)
        {
            entry.state = State::Free(old.outer(reach));
            entry.subject = because.unwrap_or(entry.subject);
            self.table.union_value(Key::from(variable.id), entry);
        }
    }

    /// Whether only the binding just left can reach a variable.
    pub(super) fn is_generalisable(&mut self, variable: &Variable) -> bool {
        matches!(self.entry(variable.id).state, State::Free(reach) if reach.level > self.level)
    }

    /// The unsolved variables of `ty`, each once.
    pub(crate) fn free_variables(&mut self, ty: &Type) -> Vec<Variable> {
        let mut found = Vec::new();
        self.collect_variables(ty, &mut Visited::default(), &mut found);
        found.sort_unstable_by_key(|variable| variable.id);
        found.dedup_by_key(|variable| variable.id);
        found
    }

    fn collect_variables(&mut self, ty: &Type, seen: &mut Visited, found: &mut Vec<Variable>) {
        seen.newest_local = seen.newest_local.max(ty.newest_local());
        let mut pending = Vec::from_iter(ty.has_variables().then_some(ty));
        while let Some(ty) = pending.pop().filter(|_| self.spend(2)) {
            match ty.kind() {
                TypeKind::Variable(variable)
                    if self.spend(COST_OF_LOOKUP) && seen.variables.insert(variable.id) =>
                {
                    let followed = self.follow(ty);
                    match followed.kind() {
                        TypeKind::Variable(unsolved) => found.push(unsolved.clone()),
                        _ => with_stack(|| self.collect_variables(&followed, seen, found)),
                    }
                }
                _ if ty.is_large() && !seen.addresses.insert(ty.address()) => {}
                kind => pending.extend(kind.parts().filter(|part| part.has_variables())),
            }
        }
    }
}

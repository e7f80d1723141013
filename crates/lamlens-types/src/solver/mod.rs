//! The unification table: unknown types and their solutions. The rules that solve them are in
//! [`subtype`] and `join`.
//!
//! Generalisation works by levels: a variable's level is the depth of the outermost `let` binding
//! that can reach it. Scope works likewise: an unknown records the newest abstract variable that
//! existed when it was made, and can't be solved to a type with a newer one.

pub mod builtins;
mod cycles;
pub mod derivation;
pub mod folding;
mod join;
mod recursive_join;
pub mod reduce;
pub mod rows;
mod schemes;
mod solved;
pub mod subtype;
mod tails;
mod unify;
mod widening;

pub use join::Direction;
pub use schemes::{
    Copies, are_same_up_to_renaming, has_instance, is_as_general, join_of, would_fit,
};
pub use solved::Memo;
pub(crate) use unify::Unsolvable;
pub use widening::Widening;
pub(crate) use widening::{Seeds, Widener};

use std::borrow::Cow;
use std::convert::Infallible;

use ena::unify::{InPlaceUnificationTable, NoError, UnifyKey, UnifyValue};
pub(crate) use rows::Lookup;
use rustc_hash::FxHashMap;

use crate::ty::{Field, Origin, Type, TypeKind, Variable, VariableId};
use crate::work::{COST_OF_LOOKUP, COST_OF_NODE, COST_OF_PART, MAX_BORROWED};
use lamlens_hir::{IdentId, Name, Site, Sort, Switches, TermId};
use lamlens_syntax::is_stack_low;

const WORK_BETWEEN_INTERRUPTS: u64 = 100_000;
/// The abstract variables of an item are numbered from 0. Any other solver numbers its own from
/// here, so that they are newer.
const AFTER_ANY_ITEM: u32 = 1 << 30;

/// What an unknown is the type of, or part of the type of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    /// A binder without an annotation.
    Parameter(IdentId),
    /// One use of a polymorphic name.
    Instance(TermId),
    /// A `let` that may allocate, and so was not generalised.
    Ungeneralised(IdentId),
    /// A `let` that gives it as a type argument, perhaps to a function that makes a cell for it.
    TypeArgument(IdentId),
    /// A `let` that was not generalised because T-LetPoly is switched off.
    Monomorphic(IdentId),
    Other,
}

/// One step of inference, in the order that they were taken.
#[derive(Clone, Debug)]
pub enum Event {
    /// A binder without an annotation, or a use of a polymorphic name, got this type with new
    /// unknowns.
    Assumed(Site, Type),
    /// An unknown, its solution, and the term that gave it.
    Solved(Type, Type, Option<TermId>),
    Failed(subtype::Judgement, TermId),
    /// An earlier check of the item found that this unknown must start at another type.
    Widened(Type, Widening),
}

/// Two fields, or two cases, that subtyping or a join took for the same.
#[derive(Clone, Debug)]
pub struct Match {
    pub label: Name,
    pub supplied: Origin,
    pub required: Origin,
}

/// An unknown that was solved, and the term that solved it.
#[derive(Clone, Debug)]
pub struct Fixed {
    pub subject: Subject,
    pub by: TermId,
    pub solution: Type,
}

#[derive(Clone, Debug)]
struct Entry {
    /// The solution, or the variable itself while it has none.
    ty: Type,
    state: State,
    subject: Subject,
}

#[derive(Clone, Copy, Debug)]
enum State {
    Free(Reach),
    Solved { by: Option<TermId> },
}

/// How far out an unsolved variable can be seen.
#[derive(Clone, Copy, Debug)]
struct Reach {
    /// The depth of the outermost `let` that can reach it.
    level: u32,
    /// The newest abstract variable that it can be solved to.
    newest_local: u32,
}

impl Reach {
    fn outer(self, other: Reach) -> Reach {
        Reach {
            level: self.level.min(other.level),
            newest_local: self.newest_local.min(other.newest_local),
        }
    }
}

/// The key of an [`Entry`].
#[derive(Clone, Copy, Debug, PartialEq)]
struct Key(u32);

impl From<VariableId> for Key {
    fn from(id: VariableId) -> Key {
        Key(id.0 as u32)
    }
}

impl UnifyKey for Key {
    type Value = Entry;

    fn index(&self) -> u32 {
        self.0
    }

    fn from_index(index: u32) -> Key {
        Key(index)
    }

    fn tag() -> &'static str {
        "variable"
    }
}

/// The solver works out the merged entry itself, and stores it after a union.
impl UnifyValue for Entry {
    type Error = NoError;

    fn unify_values(_: &Entry, newer: &Entry) -> Result<Entry, NoError> {
        Ok(newer.clone())
    }
}

pub struct Solver<'a> {
    table: InPlaceUnificationTable<Key>,
    /// The high half of the id of each variable.
    namespace: u64,
    pub(crate) without: Switches,
    /// Kept only on request.
    pub(crate) events: Option<Vec<Event>>,
    pub(crate) level: u32,
    /// The term on whose behalf unknowns are being solved.
    pub(crate) cause: Option<TermId>,
    /// Kept only with the events.
    pub(crate) matched_fields: Vec<Match>,
    /// Subtypings without variables that fail, by the addresses of their two sides.
    known_failures: FxHashMap<(usize, usize), subtype::Judgement>,
    /// Subtypings that hold, or are assumed while their premises are proved.
    proved: subtype::Proved,
    reducts: reduce::Reducts,
    /// The pairs of recursive types whose join or meet is being found, each with its variable.
    combining: FxHashMap<(usize, usize, join::Direction), Type>,
    /// Without one, the first use of an unknown fixes it for good.
    pub(crate) widener: Option<Widener>,
    /// Something was decided that a check with a widener would decide otherwise.
    pub(crate) has_met_hook: bool,
    pub(crate) has_made_tails: bool,
    /// A join or meet is comparing its two types.
    is_comparing: bool,
    /// How often a join or meet has had only `Top`, `Bot` or `<>` to give.
    extremes_made: u32,
    /// The serial number of the last abstract variable that was made.
    pub(crate) newest_local: u32,
    /// A `μ` that was found never to reach a constructor, until the checker reports it.
    pub(crate) not_contractive: Option<Type>,
    /// The types are final: their variables are in no table, and none can be solved.
    is_frozen: bool,
    pub(crate) work: u64,
    pub(crate) work_limit: u64,
    next_interrupt: u64,
    interrupt: &'a dyn Fn(),
}

impl<'a> Solver<'a> {
    /// `interrupt` is called now and then during long work, and may unwind.
    pub fn new(namespace: u32, without: Switches, interrupt: &'a dyn Fn()) -> Self {
        Solver {
            table: InPlaceUnificationTable::new(),
            namespace: u64::from(namespace) << 32,
            without,
            events: None,
            level: 1,
            cause: None,
            matched_fields: Vec::new(),
            known_failures: FxHashMap::default(),
            proved: subtype::Proved::default(),
            reducts: reduce::Reducts::default(),
            combining: FxHashMap::default(),
            widener: None,
            has_met_hook: false,
            has_made_tails: false,
            is_comparing: false,
            extremes_made: 0,
            newest_local: AFTER_ANY_ITEM,
            not_contractive: None,
            is_frozen: false,
            work: 0,
            work_limit: MAX_BORROWED,
            next_interrupt: WORK_BETWEEN_INTERRUPTS,
            interrupt,
        }
    }

    /// For types from a check that has ended.
    pub(crate) fn frozen(without: Switches) -> Solver<'static> {
        Solver {
            is_frozen: true,
            ..Solver::new(0, without, &|| ())
        }
    }

    /// Counts work, and says whether it is within the limit. Past it, every operation gives up at
    /// once.
    pub(crate) fn spend(&mut self, work: u64) -> bool {
        self.work += work;
        if is_stack_low() {
            self.work = self.work.max(self.work_limit + 1);
        }
        if self.work >= self.next_interrupt {
            self.next_interrupt = self.work + WORK_BETWEEN_INTERRUPTS;
            (self.interrupt)();
        }
        !self.is_exhausted()
    }

    /// As [`spend`](Self::spend), for making a node like this one.
    pub(crate) fn spend_on_copy(&mut self, kind: &TypeKind) -> bool {
        self.spend(COST_OF_NODE + COST_OF_PART * kind.parts().count() as u64)
    }

    pub(crate) fn is_exhausted(&self) -> bool {
        self.work > self.work_limit
    }

    pub fn unknown(&mut self, subject: Subject, origin: impl Into<Origin>) -> Type {
        self.unknown_of(Sort::Type, subject, origin)
    }

    pub fn unknown_record(&mut self, subject: Subject, origin: impl Into<Origin>) -> Type {
        self.unknown_of(Sort::Record, subject, origin)
    }

    pub fn unknown_of(&mut self, sort: Sort, subject: Subject, origin: impl Into<Origin>) -> Type {
        self.variable(sort, None, self.level, subject, origin.into())
    }

    /// An unknown that belongs to the whole item.
    pub(crate) fn outermost_unknown(&mut self, origin: Origin) -> Type {
        let newest_local = std::mem::take(&mut self.newest_local);
        let unknown = self.variable(Sort::Type, None, 1, Subject::Other, origin);
        self.newest_local = newest_local;
        unknown
    }

    pub fn rigid(&mut self, name: Name, sort: Sort, level: u32, origin: Origin) -> Type {
        self.variable(sort, Some(name), level, Subject::Other, origin)
    }

    fn variable(
        &mut self,
        sort: Sort,
        written: Option<Name>,
        level: u32,
        subject: Subject,
        origin: Origin,
    ) -> Type {
        self.spend(COST_OF_LOOKUP);
        self.has_made_tails |= sort == Sort::Variant;
        let id = VariableId(self.namespace | self.table.len() as u64);
        let ty = Type::new(TypeKind::Variable(Variable { id, sort, written }), origin);
        let newest_local = self.newest_local;
        let state = State::Free(Reach {
            level,
            newest_local,
        });
        self.table.new_key(Entry {
            ty: ty.clone(),
            state,
            subject,
        });
        ty
    }

    fn entry(&mut self, id: VariableId) -> Entry {
        self.table.probe_value(Key::from(id))
    }

    pub(crate) fn subject(&mut self, variable: &Variable) -> Subject {
        self.entry(variable.id).subject
    }

    /// The newest abstract variable that an unknown can be solved to.
    pub(crate) fn newest_local_for(&mut self, unknown: &Variable) -> u32 {
        match self.entry(unknown.id).state {
            State::Free(reach) => reach.newest_local,
            State::Solved { .. } => self.newest_local,
        }
    }

    /// Makes the parts of a solution for `unknown`, which can have no newer abstract variable than it can.
    pub(crate) fn in_scope_of<T>(
        &mut self,
        unknown: &Variable,
        make: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let scope = self.newest_local_for(unknown);
        let current = std::mem::replace(&mut self.newest_local, scope);
        let made = make(self);
        self.newest_local = current;
        made
    }

    /// An unknown that another solver made is not in this one's table, and stays as it is.
    fn can_solve(&self, id: VariableId) -> bool {
        !self.is_frozen && id.0 >> 32 == self.namespace >> 32
    }

    /// `ty`, or its solution if it is a solved unknown.
    pub(crate) fn follow<'t>(&mut self, ty: &'t Type) -> Cow<'t, Type> {
        match ty.kind() {
            // A solution is never itself an unknown: those are merged in the table.
            TypeKind::Variable(Variable {
                id, written: None, ..
            }) if self.can_solve(*id) => Cow::Owned(self.entry(*id).ty),
            _ => Cow::Borrowed(ty),
        }
    }

    /// The variable, if this head is one that can still be solved.
    pub fn as_unknown<'t>(&self, head: &'t Type) -> Option<&'t Variable> {
        match head.kind() {
            TypeKind::Variable(variable)
                if variable.written.is_none() && self.can_solve(variable.id) =>
            {
                Some(variable)
            }
            _ => None,
        }
    }

    /// Each unknown that has turned out to be another variable, with that variable.
    pub(crate) fn merged_variables(&mut self) -> Vec<(VariableId, Variable)> {
        let mut merged = Vec::new();
        for index in 0..self.table.len() as u64 {
            let id = VariableId(self.namespace | index);
            if let TypeKind::Variable(other) = self.entry(id).ty.kind()
                && other.id != id
            {
                merged.push((id, other.clone()));
            }
        }
        merged
    }

    /// If `ty` is an unknown that has been solved, how that came about.
    pub(crate) fn fixed(&mut self, ty: &Type) -> Option<Fixed> {
        let entry = self.entry(self.as_unknown(ty)?.id);
        let State::Solved { by: Some(by) } = entry.state else {
            return None;
        };
        Some(Fixed {
            subject: entry.subject,
            by,
            solution: entry.ty,
        })
    }

    /// If `ty` is a written variable that a `let` kept from being generalised, which `let` and why.
    fn ungeneralised(&mut self, ty: &Type) -> Option<Subject> {
        match self.follow(ty).kind() {
            TypeKind::Variable(variable)
                if variable.written.is_some() && self.can_solve(variable.id) =>
            {
                Some(self.subject(variable)).filter(|&subject| subject != Subject::Other)
            }
            _ => None,
        }
    }

    pub(crate) fn record(&mut self, event: impl FnOnce(Option<TermId>) -> Event) {
        if let Some(events) = &mut self.events {
            events.push(event(self.cause));
        }
    }

    fn note_match(&mut self, supplied: &Field, required: &Field) {
        if self.events.is_some() {
            self.matched_fields.push(Match {
                label: supplied.label.clone(),
                supplied: supplied.origin,
                required: required.origin,
            });
        }
    }

    /// Runs `solve` for its answer, and undoes what it solved.
    pub(crate) fn tentatively<T>(&mut self, solve: impl FnOnce(&mut Self) -> T) -> T {
        let Err(answer) = self.attempt(|solver| Err::<Infallible, T>(solve(solver)));
        answer
    }

    /// Runs `solve`, and undoes what it solved if it fails.
    pub(crate) fn attempt<T, E>(
        &mut self,
        solve: impl FnOnce(&mut Self) -> Result<T, E>,
    ) -> Result<T, E> {
        let (snapshot, matched) = (self.table.snapshot(), self.matched_fields.len());
        let (events, proved) = (self.events.as_ref().map_or(0, Vec::len), self.proved.len());
        let result = solve(self);
        if result.is_ok() {
            self.table.commit(snapshot);
        } else {
            self.table.rollback_to(snapshot);
            self.matched_fields.truncate(matched);
            self.proved.truncate(proved);
            if let Some(all) = &mut self.events {
                all.truncate(events);
            }
        }
        result
    }
}

//! What the checker records as it goes. Hovers, derivations, evaluation and the passes all read this.

use std::collections::BTreeSet;
use std::sync::Arc;

use la_arena::ArenaMap;
use lamlens_hir::{
    Body, Builtin, IdentId, ItemId, Kind, Name, PatternId, Rule, Settings, Switch, TermId, TypeId,
};
use rustc_hash::FxHashMap;

use super::naming::Naming;
use crate::problem::{Hole, Problem};
use crate::solver::subtype::Judgement;
use crate::solver::{Event, Match};
use crate::ty::{Origin, Scheme, Type, Variable, VariableId};

/// What a name was found to mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    Local(IdentId),
    /// A label of the environment of the enclosing `∘` or `#infer`, and where that label came from.
    Label(Origin),
    Global(ItemId),
    Builtin(Builtin),
}

/// What checking decided about each part of an item.
#[derive(Debug, Default)]
pub struct Facts {
    /// The typing rule that was applied to each term.
    pub rules: ArenaMap<TermId, Rule>,
    pub terms: ArenaMap<TermId, Type>,
    pub types: ArenaMap<TypeId, Type>,
    /// The type of the values that each pattern is tried on.
    pub patterns: ArenaMap<PatternId, Type>,
    /// The kind of each written type that has one. Only [`inspect`] keeps them.
    pub kinds: ArenaMap<TypeId, Kind>,
    /// For each type argument and hidden type, that it is below its bound, if it has one.
    pub bounds: ArenaMap<TypeId, Judgement>,
    /// The type of each binder and label. For the binder of a type, it is the variable itself.
    pub idents: ArenaMap<IdentId, Type>,
    pub meanings: ArenaMap<TermId, Meaning>,
    /// The scheme behind each use of a polymorphic name.
    pub schemes: ArenaMap<TermId, Scheme>,
    /// The item that each type name means.
    pub type_names: ArenaMap<TypeId, ItemId>,
    /// For a label that selects a field or a case, where that was introduced.
    pub selected: ArenaMap<IdentId, Origin>,
    /// The type that each term was used at, where subsumption was allowed.
    pub used_at: ArenaMap<TermId, Type>,
    /// The terms after `with` that are handlers. The others are fallback values.
    pub handlers: ArenaMap<TermId, ()>,
    pub matched_fields: Vec<Match>,
    pub holes: Vec<(TermId, Hole)>,
    /// The environment of an `#infer`.
    pub ambient: Option<Type>,
    /// Whether `fold` and `unfold` are those of iso-recursive types.
    pub is_iso_recursive: bool,
    /// The type that the left of each `∘` is checked in.
    pub environments: ArenaMap<TermId, Type>,
    /// The subsumptions that failed, with the types as they stood.
    pub rejected: ArenaMap<TermId, Judgement>,
    /// The types that entered the join of each `if`, `case` and `try`. Only [`inspect`] keeps them.
    pub joins: ArenaMap<TermId, Vec<Type>>,
    /// The variables of each `let` that is polymorphic.
    pub quantified: ArenaMap<IdentId, Arc<[Variable]>>,
    /// For each use of a polymorphic name whose variables may end up in the type of a cell, their
    /// types. `id` uses every local at once, so the key also has the local's binder.
    pub instances: FxHashMap<(TermId, Option<IdentId>), Vec<Type>>,
    /// Without types, the names that are looked for in the environment first.
    pub searched: ArenaMap<TermId, ()>,
    /// Without shadowing, the labels that each record variable may not have.
    pub prohibited: FxHashMap<VariableId, BTreeSet<Name>>,
    /// What inference assumed and solved, in order. The types are as they stood.
    pub events: Vec<Event>,
    /// Only [`inspect`] gives these three. The first says whether known types were handed down.
    pub is_handed_inward: bool,
    pub naming: Naming,
    pub unsound_uses: Vec<UnsoundUse>,
    pub(super) uses: Uses,
    /// Each local's binder, in the order that they were met.
    pub(super) bindings: Vec<Binding>,
    /// The warnings about arms that no value reaches.
    pub(super) dead_arms: Vec<Problem>,
    pub(super) top_joins: Vec<TopJoin>,
    /// The bindings that only `#unsound` lets be generalised, each with its term.
    pub(super) unrestricted: Vec<(IdentId, TermId)>,
}

/// What an item takes from those above it.
#[derive(Debug, Default)]
pub(super) struct Uses {
    pub(super) items: Vec<ItemId>,
    pub(super) exceptions: bool,
    /// One of them has a type that is not fully known, because of an error.
    pub(super) is_poisoned: bool,
    /// One was used at the type from its first check, though widening found it a better one.
    pub(super) first_types: bool,
}

#[derive(Debug)]
pub(super) struct Binding {
    pub(super) binder: IdentId,
    pub(super) shadowed: Option<IdentId>,
    /// The type of the enclosing `∘` or `#infer`.
    pub(super) environment: Option<Type>,
}

/// The branch of `term` at which its join became `Top`, though no branch has that type.
#[derive(Debug)]
pub(super) struct TopJoin {
    pub(super) term: TermId,
    /// The first branch, and the join of all before this one.
    pub(super) earlier: (TermId, Type),
    pub(super) branch: (TermId, Type),
}

/// A term of any item.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TermPlace {
    pub item: ItemId,
    pub term: TermId,
}

#[derive(Debug)]
pub struct UnsoundUse {
    pub place: TermPlace,
    /// The safeguard that would have refused it.
    pub safeguard: Switch,
    pub step: UnsoundStep,
}

/// What the unsound rule allowed.
#[derive(Debug)]
pub enum UnsoundStep {
    Subtyping(Judgement),
    /// This name is polymorphic, though its term may make a cell.
    Generalisation(IdentId, Type),
}

impl Facts {
    pub(super) fn new(body: &Body, settings: Settings) -> Facts {
        let (terms, idents) = (body.terms.len(), body.idents.len());
        Facts {
            rules: ArenaMap::with_capacity(terms),
            terms: ArenaMap::with_capacity(terms),
            meanings: ArenaMap::with_capacity(terms),
            used_at: ArenaMap::with_capacity(terms),
            idents: ArenaMap::with_capacity(idents),
            selected: ArenaMap::with_capacity(idents),
            bindings: Vec::with_capacity(idents),
            is_iso_recursive: settings.without.has(Switch::EquiRecursion),
            ..Facts::default()
        }
    }

    pub fn rule(&self, term: TermId) -> Option<Rule> {
        self.rules.get(term).copied()
    }

    /// The predefined name that a term is, if it is one.
    pub fn builtin(&self, term: TermId) -> Option<Builtin> {
        match self.meanings.get(term) {
            Some(&Meaning::Builtin(builtin)) => Some(builtin),
            _ => None,
        }
    }
}

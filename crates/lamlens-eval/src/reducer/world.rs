//! What lasts from one item to the next.

use std::cell::OnceCell;

use lamlens_core::expr::{Expr, ExprKind};
use lamlens_hir::{ItemId, Name, Rule, Strategy};
use lamlens_types::ty::{Type, VariableId};
use rustc_hash::FxHashMap;

use super::recursion::recursion_of;

/// Binders that are renamed get ids from here up, clear of those in any item.
const FIRST_FRESH_LOCAL: u32 = 1 << 31;

/// One run of a file: its definitions so far, and its store.
#[derive(Default)]
pub struct World {
    pub(super) strategy: Strategy,
    pub(crate) is_blackboard: bool,
    pub(super) globals: FxHashMap<ItemId, Definition>,
    pub(super) store: Vec<(Expr, Option<Type>)>,
    saved_stores: Vec<Vec<(Expr, Option<Type>)>>,
    /// The arguments that call by need shares, in the term being reduced.
    pub(super) shared: Vec<Expr>,
    next_local: std::cell::Cell<u32>,
}

impl World {
    /// That of `#calculus lambda`, where a term with no next step is a result, and only β-steps count.
    pub fn blackboard() -> World {
        World {
            is_blackboard: true,
            ..World::default()
        }
    }

    /// Whether a use of this rule counts, in a result and against the budget of steps.
    pub fn is_step(&self, rule: Rule) -> bool {
        !self.is_blackboard || rule == Rule::EAppAbs
    }

    pub fn define(&mut self, item: ItemId, value: Expr, quantified: Box<[VariableId]>) {
        let values = Values::One(value.sealed());
        self.globals.insert(item, Definition { values, quantified });
    }

    /// For a `letrec` of several names. `value` is the record of its members, or if that has no end,
    /// the `letrec` itself.
    pub fn define_group(&mut self, item: ItemId, value: &Expr, quantified: Box<[VariableId]>) {
        let values = match value.kind() {
            ExprKind::LetRec { bindings, .. } => {
                let members = (bindings.iter().enumerate())
                    .map(|(member, binding)| (binding.name.clone(), (member, OnceCell::new())));
                Values::Unfinished(value.clone(), members.collect())
            }
            _ => {
                let members = (value.fields().into_iter().flatten())
                    .map(|(name, member)| (name.clone(), member.clone().sealed()));
                Values::Group(members.collect())
            }
        };
        self.globals.insert(item, Definition { values, quantified });
    }

    pub(crate) fn fresh_id(&self) -> u32 {
        self.next_local
            .update(|last| last.wrapping_add(1).max(FIRST_FRESH_LOCAL));
        self.next_local.get()
    }

    pub fn value_of(&self, item: ItemId, name: &Name) -> Option<&Expr> {
        self.globals.get(&item)?.value(name)
    }

    /// Whether this is a name that `x/;` has declared, under `#calculus lambda`.
    pub(super) fn is_declared_free(&self, term: &Expr) -> bool {
        self.is_blackboard
            && matches!(term.kind(), ExprKind::Global(item, _) if !self.globals.contains_key(item))
    }

    pub fn forget(&mut self, item: ItemId) {
        self.globals.remove(&item);
    }

    pub fn save_store(&mut self) {
        self.saved_stores.push(self.store.clone());
    }

    /// Drops the store that was saved last.
    pub fn drop_saved_store(&mut self) {
        self.saved_stores.pop();
    }

    /// Goes back to the store that was saved as number `index`, and drops that and the later ones.
    pub fn restore_store(&mut self, index: usize) {
        self.store = self.saved_stores.drain(index..).next().unwrap_or_default();
    }

    pub fn set_store(&mut self, contents: impl IntoIterator<Item = Expr>) {
        self.store = contents
            .into_iter()
            .map(|content| (content, None))
            .collect();
    }

    pub fn store(&self) -> impl ExactSizeIterator<Item = &Expr> {
        self.store.iter().map(|(content, _)| content)
    }
}

pub(super) struct Definition {
    values: Values,
    /// The variables that an instance of it replaces.
    pub(super) quantified: Box<[VariableId]>,
}

enum Values {
    One(Expr),
    Group(FxHashMap<Name, Expr>),
    /// Each member stands for a copy of this `letrec`, which is made when it is first used.
    Unfinished(Expr, FxHashMap<Name, (usize, OnceCell<Expr>)>),
}

impl Definition {
    pub(super) fn value(&self, name: &Name) -> Option<&Expr> {
        match &self.values {
            Values::One(value) => Some(value),
            Values::Group(members) => members.get(name),
            Values::Unfinished(group, members) => {
                let (member, copy) = members.get(name)?;
                Some(copy.get_or_init(|| recursion_of(group, *member).sealed()))
            }
        }
    }
}

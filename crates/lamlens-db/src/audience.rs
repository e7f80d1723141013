//! Who reads the types that are printed, and which names they may be given for that.

use lamlens_hir::{ItemId, ItemKind, Switch};
use lamlens_types::solver::folding::defines_recursive_type;
use lamlens_types::ty::{Origin, Type, TypeKind};

use crate::database::Database;
use crate::index::Audience;
use crate::source::File;

/// How many items above a place are searched for definitions of recursive types.
const MAX_SEARCHED: usize = 5000;

impl Database {
    /// It changes how types are printed, and no result of checking.
    pub fn address(&mut self, audience: Audience) {
        self.index_mut().audience = audience;
    }

    /// Whether, in this file, a type that is the unfolding of a named one prints as that name.
    pub fn names_unfoldings(&self, file: File) -> bool {
        self.index.audience == Audience::People
            && !self
                .source(file)
                .settings()
                .without
                .has(Switch::EquiRecursion)
    }

    /// The name that an item gives a recursive type, or an operator that makes one.
    pub fn recursive_type(&self, item: ItemId) -> Option<Type> {
        let name = self
            .head(item)
            .filter(|name| name.starts_with(char::is_uppercase))?;
        let summary = self.summary(item);
        let definition = summary.signature.defined_type()?;
        let is_such = summary.kind == ItemKind::TypeDefinition
            && !summary.signature.has_error
            && defines_recursive_type(definition);
        let named = || TypeKind::Abbreviation(name.clone(), item, definition.clone());
        is_such.then(|| Type::new(named(), Origin::Unknown))
    }

    /// Those above a position, nearest first. Some may be hidden there.
    pub fn recursive_types(&self, file: File, position: usize) -> Vec<Type> {
        let above = self.items_above(file, position).take(MAX_SEARCHED);
        above.filter_map(|item| self.recursive_type(item)).collect()
    }
}

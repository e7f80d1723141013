//! The type variables in scope, and what a type's name means.

use lamlens_hir::{IdentId, Item, Kind, Name, Site, Switch, TypeExpr, TypeId, WrittenVariable};
use lamlens_syntax::BUILT_IN_TYPES;
use rustc_hash::FxHashMap;

use super::{Checker, Context};
use crate::problem::ProblemKind;
use crate::signature::Defines;
use crate::ty::{AbstractId, Parameter, Type, TypeKind};

#[derive(Default)]
pub(super) struct TypeScope {
    /// The rigid variable for each of the body's written ones, once it has been met.
    rigid: FxHashMap<usize, Type>,
    /// How many type variables of each name are in scope.
    pub(super) ranks: FxHashMap<Name, u32>,
    /// Without base types, the unknown that each undefined type name stands for.
    pub(super) undefined: FxHashMap<Name, Type>,
}

impl TypeScope {
    /// Gives the rank of a new variable of this name.
    pub(super) fn enter(&mut self, name: &Name) -> u32 {
        let count = self.ranks.entry(name.clone()).or_default();
        *count += 1;
        *count - 1
    }

    pub(super) fn leave(&mut self, name: &Name) {
        *self.ranks.entry(name.clone()).or_default() -= 1;
    }
}

impl Checker<'_> {
    /// If its bound has an error, nothing is known of it, not even its kind.
    pub(super) fn new_type_variable(&mut self, binder: IdentId, kind: Kind, bound: Type) -> Type {
        if bound.is_error() {
            return bound;
        }
        let name = self.body.name(binder).clone();
        let rank = self.type_scope.ranks.get(&name).copied().unwrap_or(0);
        let (parameter, origin) = (Parameter { name, kind }.into(), Site::Ident(binder).into());
        self.solver.new_abstract(parameter, bound, rank, origin)
    }

    pub(super) fn under_type_binder<T>(
        &mut self,
        binder: IdentId,
        variable: &Type,
        check: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let name = self.body.name(binder);
        self.facts.idents.insert(binder, variable.clone());
        self.type_scope.enter(name);
        let result = check(self);
        self.type_scope.leave(name);
        result
    }

    /// `α` is one rigid variable throughout its item.
    pub(super) fn written_variable(&mut self, index: usize, site: Site) -> TypeKind {
        let WrittenVariable { name, depth, sort } = &self.body.type_variables[index];
        let make = || {
            self.solver
                .rigid(name.clone(), *sort, 1 + depth, site.into())
        };
        let variable = self.type_scope.rigid.entry(index).or_insert_with(make);
        variable.kind().clone()
    }

    pub(super) fn named_type(&mut self, id: TypeId, name: &Name) -> Type {
        let kind = match name.as_str() {
            "Top" => TypeKind::Top,
            "Bot" => TypeKind::Bot,
            "Unit" => TypeKind::Unit,
            "Bool" => TypeKind::Bool,
            "Nat" => TypeKind::Nat,
            "Float" => TypeKind::Float,
            "String" => TypeKind::String,
            _ => self
                .defined_type(id, name)
                .unwrap_or_else(|| self.undefined_type(id, name)),
        };
        Type::new(kind, Site::Type(id))
    }

    fn defined_type(&mut self, id: TypeId, name: &Name) -> Option<TypeKind> {
        // A lower-case name whose definition was reported is not reported again.
        let (item, signature) = self
            .context
            .lookup(name)
            .filter(|(_, signature)| name.starts_with(char::is_uppercase) || signature.has_error)?;
        self.use_item(item, signature);
        self.facts.type_names.insert(id, item);
        let Some(ty) = signature.defined_type().filter(|ty| !ty.has_error()) else {
            return Some(TypeKind::Error);
        };
        Some(match ty.kind() {
            TypeKind::Base(_, declared) if *declared == Some(item) => ty.kind().clone(),
            TypeKind::Abstract(variable) if variable.id == AbstractId::Declared(item) => {
                ty.kind().clone()
            }
            _ => {
                debug_assert!(signature.defines == Defines::Type);
                TypeKind::Abbreviation(name.clone(), item, ty.clone())
            }
        })
    }

    fn undefined_type(&mut self, id: TypeId, name: &Name) -> TypeKind {
        let site = Site::Type(id);
        if !name.starts_with(char::is_uppercase) {
            self.report(site, ProblemKind::LowerCaseType(name.clone()));
            return TypeKind::Error;
        }
        if self.defer_to_failed_import() {
            return TypeKind::Error;
        }
        if self.is_own_name(name) {
            self.report_once(
                site,
                ProblemKind::RecursiveAbbreviation { is_applied: false },
            );
        }
        if !self.settings.without.has(Switch::BaseTypes) || self.body.item.by_hand().is_some() {
            return TypeKind::Base(name.clone(), None);
        }
        // The items below could not agree on an unknown in a type that they all share.
        if matches!(
            self.body.item,
            Item::TypeDefinition { .. } | Item::TypeDeclaration(_) | Item::Exception(_)
        ) {
            let (name, is_applied) = (name.clone(), false);
            self.report(site, ProblemKind::UndefinedType { name, is_applied });
            return TypeKind::Error;
        }
        let entry = self.type_scope.undefined.entry(name.clone());
        let unknown = entry.or_insert_with(|| self.solver.outermost_unknown(site.into()));
        unknown.kind().clone()
    }

    /// A base type has kind `*`, so a name that is applied must be defined.
    pub(super) fn undefined_operator(&mut self, id: TypeId) -> Type {
        let site = Site::Type(id);
        match self.body.name_at(site) {
            Some(_) if self.defer_to_failed_import() => {}
            Some(name) if self.is_own_name(name) => self.report_once(
                site,
                ProblemKind::RecursiveAbbreviation { is_applied: true },
            ),
            Some(name) => {
                let (name, is_applied) = (name.clone(), true);
                self.report(site, ProblemKind::UndefinedType { name, is_applied });
            }
            None => {}
        }
        Type::error()
    }

    pub(super) fn is_own_name(&self, name: &Name) -> bool {
        matches!(self.body.item, Item::TypeDefinition { name: own, .. } if self.body.name(own) == name)
    }
}

/// Whether a type is an upper-case name that nothing defines.
pub(super) fn is_undefined(ty: &TypeExpr, context: &dyn Context) -> bool {
    matches!(ty, TypeExpr::Named(name) if name.starts_with(char::is_uppercase)
        && !BUILT_IN_TYPES.contains(&name.as_str())
        && context.lookup(name).is_none())
}

//! What a type's name means, if no binder in the item gives it.

use lamlens_hir::{Item, Name, Site, Switch, TypeExpr, TypeId};
use lamlens_syntax::BUILT_IN_TYPES;

use super::Checker;
use crate::binders::AbstractId;
use crate::problem::ProblemKind;
use crate::signature::Defines;
use crate::ty::{Type, TypeKind};

impl Checker<'_> {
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
        if self.blames_import() {
            return TypeKind::Error;
        }
        if self.is_own_name(name) {
            self.report_own_name(site, false);
        }
        if !self.settings.without.has(Switch::BaseTypes) {
            return TypeKind::Base(name.clone(), None);
        }
        // The items below could not agree on an unknown in a type that they all share.
        if matches!(
            self.body.item,
            Item::TypeDefinition { .. } | Item::TypeDeclaration(_) | Item::Exception(_)
        ) {
            self.report(
                site,
                ProblemKind::UndefinedType {
                    name: name.clone(),
                    is_applied: false,
                },
            );
            return TypeKind::Error;
        }
        let unknown = self
            .undefined_types
            .entry(name.clone())
            .or_insert_with(|| self.solver.outermost_unknown(site.into()));
        unknown.kind().clone()
    }

    pub(super) fn is_undefined(&self, id: TypeId) -> bool {
        let TypeExpr::Named(name) = &self.body.types[id] else {
            return false;
        };
        name.starts_with(char::is_uppercase)
            && !BUILT_IN_TYPES.contains(&name.as_str())
            && self.context.lookup(name).is_none()
    }

    /// A base type has kind `*`, so a name that is applied must be defined.
    pub(super) fn undefined_operator(&mut self, id: TypeId) -> Type {
        let site = Site::Type(id);
        match self.body.name_at(site) {
            Some(_) if self.blames_import() => {}
            Some(name) if self.is_own_name(name) => self.report_own_name(site, true),
            Some(name) => self.report(
                site,
                ProblemKind::UndefinedType {
                    name: name.clone(),
                    is_applied: true,
                },
            ),
            None => {}
        }
        Type::error()
    }

    fn is_own_name(&self, name: &Name) -> bool {
        matches!(self.body.item, Item::TypeDefinition { name: own, .. } if self.body.name(own) == name)
    }

    /// One `μ` would mend every mention, so only the first is reported.
    fn report_own_name(&mut self, site: Site, is_applied: bool) {
        let is_reported = self.problems.iter().any(|problem| match problem.kind {
            ProblemKind::RecursiveAbbreviation {
                is_applied: was_applied,
            } => was_applied || !is_applied,
            _ => false,
        });
        if !is_reported {
            self.report(site, ProblemKind::RecursiveAbbreviation { is_applied });
        }
    }
}

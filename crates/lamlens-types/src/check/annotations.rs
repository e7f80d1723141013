//! Converts a type annotation to a type, resolving its names.

use lamlens_hir::Name;
use lamlens_hir::term::{IdentId, Site, TypeExpr, TypeId};
use lamlens_syntax::with_stack;
use rustc_hash::FxHashMap;

use super::Checker;
use crate::problem::{ProblemKind, Shape};
use crate::solver::subtype::is_record;
use crate::ty::{Field, Type, TypeKind};

impl Checker<'_> {
    pub(super) fn annotation(&mut self, id: TypeId) -> Type {
        let site = Site::Type(id);
        let ty = with_stack(|| match &self.body.types[id] {
            TypeExpr::Named(name) => self.named_type(id, name),
            &TypeExpr::Variable(index) => {
                let written = &self.body.type_variables[index];
                let make = || {
                    self.solver.rigid(
                        written.name.clone(),
                        written.is_record,
                        1 + written.depth,
                        site.into(),
                    )
                };
                Type::new(
                    self.rigid[index].get_or_insert_with(make).kind().clone(),
                    site,
                )
            }
            &TypeExpr::Arrow(parameter, result) => {
                Type::arrow(self.annotation(parameter), self.annotation(result), site)
            }
            &TypeExpr::Cell(cell, content) => {
                Type::new(TypeKind::Cell(cell, self.annotation(content)), site)
            }
            TypeExpr::Record(fields, tail) => {
                let fields = self.fields(fields, Self::annotation);
                Type::record(fields, tail.map(|tail| self.written_tail(tail)), site)
            }
            TypeExpr::Variant(fields) => Type::new(
                TypeKind::Variant(self.fields(fields, Self::annotation)),
                site,
            ),
            TypeExpr::Broken => Type::error(),
        });
        let ty = self.within_limits(ty, site);
        self.facts.types.insert(id, ty.clone());
        ty
    }

    fn named_type(&mut self, id: TypeId, name: &Name) -> Type {
        let is_upper_case = name.starts_with(char::is_uppercase);
        let kind = match name.as_str() {
            "Top" => TypeKind::Top,
            "Bot" => TypeKind::Bot,
            "Unit" => TypeKind::Unit,
            "Bool" => TypeKind::Bool,
            "Nat" => TypeKind::Nat,
            "Float" => TypeKind::Float,
            "String" => TypeKind::String,
            // A lower-case name whose definition was reported is not reported again.
            _ => match self
                .context
                .lookup(name)
                .filter(|(_, signature)| is_upper_case || signature.has_error)
            {
                Some((item, signature)) => {
                    self.use_item(item, signature);
                    self.facts.type_names.insert(id, item);
                    match signature.scheme.ty.kind() {
                        _ if signature.has_error || signature.scheme.ty.has_error() => {
                            TypeKind::Error
                        }
                        base @ TypeKind::Base(_, declared) if *declared == Some(item) => {
                            base.clone()
                        }
                        _ => {
                            TypeKind::Abbreviation(name.clone(), item, signature.scheme.ty.clone())
                        }
                    }
                }
                None if is_upper_case && self.blames_import() => TypeKind::Error,
                None if is_upper_case => TypeKind::Base(name.clone(), None),
                None => return self.fail(Site::Type(id), ProblemKind::LowerCaseType(name.clone())),
            },
        };
        Type::new(kind, Site::Type(id))
    }

    fn written_tail(&mut self, id: TypeId) -> Type {
        match self.annotation(id) {
            ty if is_record(ty.unfolded()) || matches!(ty.kind(), TypeKind::Error) => ty,
            ty => self.fail(
                Site::Type(id),
                ProblemKind::WrongShape {
                    wanted: Shape::Record,
                    ty,
                    fixed: None,
                },
            ),
        }
    }

    /// The fields in one pair of brackets, of a term or of a type. There a label may not repeat.
    pub(super) fn fields<T: Copy>(
        &mut self,
        written: &[(IdentId, T)],
        type_of: fn(&mut Self, T) -> Type,
    ) -> Vec<Field> {
        let mut seen: FxHashMap<&Name, (IdentId, usize)> = FxHashMap::default();
        let mut fields: Vec<Field> = Vec::with_capacity(written.len());
        for &(ident, content) in written {
            let (label, ty) = (self.body.name(ident), type_of(self, content));
            self.facts.idents.insert(ident, ty.clone());
            match *seen.entry(label).or_insert((ident, fields.len())) {
                (first, _) if first == ident => fields.push(Field {
                    label: label.clone(),
                    ty,
                    origin: Site::Ident(ident).into(),
                }),
                (first, index) => {
                    fields[index].ty =
                        self.fail(Site::Ident(ident), ProblemKind::DuplicateLabel { first })
                }
            }
        }
        fields
    }
}

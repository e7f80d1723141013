//! Lowers written types, and finds the binding that each type variable belongs to.

use lamlens_syntax::ast::{self, AstNode};
use lamlens_syntax::{SyntaxKind, TextRange, is_type_variable, with_stack};

use super::Lowering;
use crate::{
    Cell, IdentId, Kind, Name, Quantifier, Site, Sort, TypeBinder, TypeExpr, TypeId,
    WrittenVariable, name,
};

impl Lowering {
    pub(super) fn ty(&mut self, ty: Option<ast::Type>) -> TypeId {
        let range = ty.map(|ty| ty.syntax().text_range()).unwrap_or_default();
        if let Some(ast::Type::ParenType(node)) = ty {
            let inner = with_stack(|| self.ty(node.inner()));
            self.map.parentheses.push((Site::Type(inner), range));
            return inner;
        }
        if let Some(ast::Type::BinderType(node)) = ty {
            let make = |binder, body| match node.sign() {
                Some(SyntaxKind::ForAll) => TypeExpr::Quantified(Quantifier::All, binder, body),
                Some(SyntaxKind::Exists) => TypeExpr::Quantified(Quantifier::Some, binder, body),
                Some(SyntaxKind::MuSign) => TypeExpr::Recursive(binder, body),
                Some(SyntaxKind::LambdaSign) => TypeExpr::Operator(binder, body),
                _ => TypeExpr::Broken,
            };
            let outermost = with_stack(|| self.under_binders(node, node.body(), &make));
            self.map.types.insert(outermost, range);
            return outermost;
        }
        if let Some(ast::Type::NamedType(node)) = ty
            && node
                .token()
                .is_some_and(|it| it.kind() == SyntaxKind::HoleName)
        {
            let hole = self.add_type(TypeExpr::Broken, range);
            self.body.type_holes.push(hole);
            return hole;
        }
        // `ref Nat` is reported as the lower-case type name that it starts with.
        if let Some(ast::Type::CellType(node)) = ty
            && let Some(word) = node
                .constructor()
                .filter(|word| word.kind() == SyntaxKind::LowerName)
        {
            return self.add_type(TypeExpr::Named(word.text().into()), word.text_range());
        }
        let lowered = ty.and_then(|ty| with_stack(|| self.type_expr(ty)));
        self.add_type(lowered.unwrap_or(TypeExpr::Broken), range)
    }

    /// `body` under a binder for each of the node's variables: `∀X Y. T` is `∀X. ∀Y. T`.
    pub(super) fn under_binders<'t>(
        &mut self,
        node: impl AstNode<'t>,
        body: Option<ast::Type>,
        make: &dyn Fn(TypeBinder, TypeId) -> TypeExpr,
    ) -> TypeId {
        let mut binders = Vec::new();
        for parameter in ast::all::<ast::TypeParam>(node) {
            let binder = self.type_binder(parameter);
            self.bind_type(binder.name);
            binders.push((binder, parameter.syntax().text_range()));
        }
        let mut ty = self.ty(body);
        for (binder, start) in binders.into_iter().rev() {
            self.unbind_type(binder.name);
            let range = body.map_or(start, |body| start.cover(body.syntax().text_range()));
            ty = self.add_type(make(binder, ty), range);
        }
        ty
    }

    pub(super) fn type_binder(&mut self, parameter: ast::TypeParam) -> TypeBinder {
        TypeBinder {
            name: self.ident(parameter.name()),
            bound: parameter.sign().map(|_| self.ty(parameter.bound())),
            kind: kind(parameter.kind()),
        }
    }

    pub(super) fn bind_type(&mut self, binder: IdentId) {
        self.type_binders
            .entry(self.body.name(binder).clone())
            .or_default()
            .push(binder);
    }

    pub(super) fn unbind_type(&mut self, binder: IdentId) {
        if let Some(binders) = self.type_binders.get_mut(self.body.name(binder)) {
            binders.pop();
        }
    }

    pub(super) fn add_type(&mut self, ty: TypeExpr, range: TextRange) -> TypeId {
        let id = self.body.types.alloc(ty);
        self.map.types.insert(id, range);
        id
    }

    fn type_expr(&mut self, ty: ast::Type) -> Option<TypeExpr> {
        Some(match ty {
            ast::Type::NamedType(node) => match name(node.token()?.text()) {
                name if let Some(&binder) =
                    self.type_binders.get(&name).and_then(|all| all.last()) =>
                {
                    TypeExpr::Local(binder)
                }
                name if is_type_variable(&name) => TypeExpr::Variable(self.type_variable(name)),
                name => TypeExpr::Named(name),
            },
            ast::Type::BinaryType(node) => {
                let (left, right) = (self.ty(node.left()), self.ty(node.right()));
                match node.operator()?.kind() {
                    SyntaxKind::Plus => {
                        TypeExpr::Variant(self.pair([("inl", left), ("inr", right)]), None)
                    }
                    SyntaxKind::Times => {
                        TypeExpr::Record(self.pair([("1", left), ("2", right)]), None)
                    }
                    SyntaxKind::Arrow => TypeExpr::Arrow(left, right),
                    _ => return None,
                }
            }
            ast::Type::CellType(node) => {
                let cell = match node.constructor()?.text() {
                    "Source" => Cell::Source,
                    "Sink" => Cell::Sink,
                    "Ref" => Cell::Ref,
                    _ => return None,
                };
                TypeExpr::Cell(cell, self.ty(node.content()))
            }
            ast::Type::RecordType(node) => {
                let fields = self.field_types(ast::all(node));
                let tail = node.bar().map(|_| self.tail(node.tail(), Sort::Record));
                TypeExpr::Record(fields, tail)
            }
            ast::Type::VariantType(node) => {
                let cases = self.field_types(ast::all(node));
                let tail = node.bar().map(|_| self.tail(node.tail(), Sort::Variant));
                TypeExpr::Variant(cases, tail)
            }
            ast::Type::ApplyType(node) => {
                TypeExpr::Apply(self.ty(node.operator()), self.ty(node.argument()))
            }
            ast::Type::ParenType(_) | ast::Type::BinderType(_) => return None,
        })
    }

    /// Standing as a tail gives a variable its sort.
    fn tail(&mut self, written: Option<ast::Type>, sort: Sort) -> TypeId {
        let tail = self.ty(written);
        if let TypeExpr::Variable(index) = self.body.types[tail]
            && self.body.type_variables[index].sort == Sort::Type
        {
            self.body.type_variables[index].sort = sort;
        }
        tail
    }

    fn pair(&mut self, parts: [(&str, TypeId); 2]) -> Vec<(IdentId, TypeId)> {
        parts
            .map(|(label, ty)| (self.implied_ident(label.into(), self.map.types[ty]), ty))
            .into()
    }

    fn field_types<'t>(
        &mut self,
        fields: impl Iterator<Item = ast::Field<'t>>,
    ) -> Vec<(IdentId, TypeId)> {
        (fields.enumerate())
            .map(|(index, field)| {
                let label = self.label(field.label(), index, field.syntax().text_range());
                (label, self.ty(field.ty()))
            })
            .collect()
    }

    fn type_variable(&mut self, name: Name) -> usize {
        let variables = &mut self.body.type_variables;
        let &mut (index, entered_before) =
            self.type_variables.entry(name.clone()).or_insert_with(|| {
                variables.push(WrittenVariable {
                    sort: if name.starts_with('ρ') {
                        Sort::Record
                    } else {
                        Sort::Type
                    },
                    name,
                    depth: 0,
                });
                (variables.len() - 1, self.bindings_entered)
            });
        // The bindings that hold every occurrence are those entered before the first and still open
        // at the last.
        variables[index].depth =
            self.open_bindings
                .partition_point(|&binding| binding < entered_before) as u32;
        index
    }
}

pub(super) fn kind(written: Option<ast::Kind>) -> Kind {
    match written {
        Some(ast::Kind::ArrowKind(node)) => {
            Kind::arrow(kind(node.parameter()), kind(node.result()))
        }
        Some(ast::Kind::ParenKind(node)) => kind(node.inner()),
        Some(ast::Kind::StarKind(_)) | None => Kind::STAR,
    }
}

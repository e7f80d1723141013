//! The kinding rules (TAPL chapter 29), which also turn each written type into a [`Type`].

use lamlens_hir::{
    Body, IdentId, Kind, Name, Quantifier, Rule, Site, Sort, TypeBinder, TypeExpr, TypeId,
};
use lamlens_syntax::{MAX_KIND_SIZE, with_stack};
use rustc_hash::FxHashMap;

use crate::check::type_names::is_undefined;
use crate::check::{Checker, Facts};
use crate::problem::{Limit, ProblemKind, Shape};
use crate::ty::{Field, LIST, Parameter, Type, TypeKind};

impl Facts {
    /// The rule for a written type, unless it didn't parse.
    pub fn kinding_rule(&self, body: &Body, id: TypeId) -> Option<Rule> {
        let is_list = |id: TypeId| self.types.get(id).is_some_and(Type::is_list_operator);
        Some(match body.types[id] {
            TypeExpr::Apply(operator, _) if is_list(operator) => Rule::KList,
            TypeExpr::Named(_) if is_list(id) => Rule::KTVar,
            TypeExpr::Named(_) if !self.type_names.contains_idx(id) => Rule::KBase,
            TypeExpr::Named(_) | TypeExpr::Local(_) | TypeExpr::Variable(_) => Rule::KTVar,
            TypeExpr::Arrow(..) => Rule::KArrow,
            TypeExpr::Cell(..) => Rule::KRef,
            TypeExpr::Record(..) => Rule::KRcd,
            TypeExpr::Variant(..) => Rule::KVariant,
            TypeExpr::Quantified(Quantifier::All, ..) => Rule::KAll,
            TypeExpr::Quantified(Quantifier::Some, ..) => Rule::KSome,
            TypeExpr::Recursive(..) => Rule::KRec,
            TypeExpr::Operator(..) => Rule::KAbs,
            TypeExpr::Apply(..) => Rule::KApp,
            TypeExpr::Broken => return None,
        })
    }
}

impl Checker<'_> {
    /// A written type that a term is to have. One that is asked for twice is read, and reported, once.
    pub(crate) fn annotation(&mut self, id: TypeId) -> Type {
        match self.facts.types.get(id) {
            Some(ty) if ty.own_kind().is_star() => ty.clone(),
            Some(_) => Type::error(),
            None => self.of_kind(id, &Kind::STAR),
        }
    }

    pub(crate) fn of_kind(&mut self, id: TypeId, wanted: &Kind) -> Type {
        let (ty, kind) = if wanted.is_star() {
            self.kinded(id)
        } else {
            self.kinded_operator(id)
        };
        if kind == *wanted || ty.is_error() {
            return ty;
        }
        let wanted = Some(wanted.clone());
        let problem = ProblemKind::KindMismatch { ty, kind, wanted };
        self.fail(Site::Type(id), problem)
    }

    /// A written type and its kind. The error type has every kind.
    pub(crate) fn kinded(&mut self, id: TypeId) -> (Type, Kind) {
        let (ty, kind) = with_stack(|| self.apply_kinding_rule(id));
        let ty = self.within_limits(ty, Site::Type(id));
        self.facts.types.insert(id, ty.clone());
        if self.solver.events.is_some() && !ty.is_error() {
            self.facts.kinds.insert(id, kind.clone());
        }
        (ty, kind)
    }

    /// Where an operator is needed, `List` is the predefined one. Elsewhere it is a base type, as any
    /// name is that nothing defines.
    pub(crate) fn kinded_operator(&mut self, id: TypeId) -> (Type, Kind) {
        if !self.is_predefined_list(id) {
            return self.kinded(id);
        }
        let (ty, kind) = with_own_kind(Type::list_operator(Site::Type(id)));
        self.facts.types.insert(id, ty.clone());
        self.facts.kinds.insert(id, kind.clone());
        (ty, kind)
    }

    fn is_predefined_list(&self, id: TypeId) -> bool {
        matches!(&self.body.types[id], TypeExpr::Named(name) if name == LIST
            && self.context.lookup(name).is_none()
            && self.context.failed_import().is_none()
            && !self.is_own_name(name))
    }

    fn apply_kinding_rule(&mut self, id: TypeId) -> (Type, Kind) {
        let site = Site::Type(id);
        let proper = |kind: TypeKind| (Type::new(kind, site), Kind::STAR);
        match self.body.types[id] {
            //   X::K ∈ Γ
            //  ────────── K-TVar (figure 29-1)
            //  Γ ⊢ X :: K
            TypeExpr::Named(ref name) => with_own_kind(self.named_type(id, name)),
            TypeExpr::Local(binder) => {
                with_own_kind(Type::new(self.facts.idents[binder].kind().clone(), site))
            }
            TypeExpr::Variable(index) if self.body.type_variables[index].sort == Sort::Variant => {
                let name = self.body.type_variables[index].name.clone();
                self.report(site, ProblemKind::MisplacedTail(name));
                proper(TypeKind::Error)
            }
            TypeExpr::Variable(index) => proper(self.written_variable(index, site)),
            //  Γ ⊢ T₁ :: *    Γ ⊢ T₂ :: *
            //  ────────────────────────── K-Arrow (figure 29-1)
            //       Γ ⊢ T₁ → T₂ :: *
            TypeExpr::Arrow(parameter, result) => proper(TypeKind::Arrow(
                self.annotation(parameter),
                self.annotation(result),
            )),
            // K-Ref
            TypeExpr::Cell(cell, content) => proper(TypeKind::Cell(cell, self.annotation(content))),
            // K-Rcd
            TypeExpr::Record(ref fields, tail) => {
                let fields = self.field_types(fields);
                let tail = tail.map(|tail| self.written_tail(tail));
                (Type::record(fields, tail, site), Kind::STAR)
            }
            // K-Variant
            TypeExpr::Variant(ref cases, tail) => proper(TypeKind::Variant(
                self.field_types(cases),
                tail.map(|tail| self.further_cases(tail)),
            )),
            //  Γ, X::K₁ ⊢ T₂ :: *
            //  ─────────────────── K-All, and likewise K-Some (figures 30-1 and 30-2)
            //  Γ ⊢ ∀X::K₁. T₂ :: *
            TypeExpr::Quantified(quantifier, ref binder, body) => {
                let variable = self.type_variable(binder);
                let body =
                    self.under_type_binder(binder.name, &variable, |this| this.annotation(body));
                let ty = (self.solver).quantified(quantifier, &variable, &body, site.into());
                (ty, Kind::STAR)
            }
            // K-Rec
            TypeExpr::Recursive(ref binder, body) => {
                let variable = self.unbounded_variable(binder, Kind::STAR);
                let body =
                    self.under_type_binder(binder.name, &variable, |this| this.annotation(body));
                let ty = self
                    .solver
                    .binding(TypeKind::Recursive, &variable, &body, site.into());
                self.solver.is_contractive(&ty);
                (ty, Kind::STAR)
            }
            //     Γ, X::K₁ ⊢ T₂ :: K₂
            //  ───────────────────────── K-Abs (figure 29-1)
            //  Γ ⊢ λX::K₁. T₂ :: K₁ ⇒ K₂
            TypeExpr::Operator(ref binder, body) => {
                let variable = self.unbounded_variable(binder, binder.kind.clone());
                let (body, result) =
                    self.under_type_binder(binder.name, &variable, |this| this.kinded(body));
                if result.parameters().len() == MAX_KIND_SIZE {
                    return (self.hit_limit(site, Limit::KindSize), Kind::STAR);
                }
                let ty = self
                    .solver
                    .binding(TypeKind::Operator, &variable, &body, site.into());
                (ty, Kind::arrow(binder.kind.clone(), result))
            }
            //  Γ ⊢ T₁ :: K₁₁ ⇒ K₁₂    Γ ⊢ T₂ :: K₁₁
            //  ──────────────────────────────────── K-App (figure 29-1)
            //            Γ ⊢ T₁ T₂ :: K₁₂
            TypeExpr::Apply(operator, argument) => {
                self.operator_application(site, operator, argument)
            }
            TypeExpr::Broken => proper(TypeKind::Error),
        }
    }

    fn operator_application(
        &mut self,
        site: Site,
        operator: TypeId,
        argument: TypeId,
    ) -> (Type, Kind) {
        let (ty, kind) = if is_undefined(&self.body.types[operator], self.context)
            && !self.is_predefined_list(operator)
        {
            (self.undefined_operator(operator), Kind::STAR)
        } else {
            self.kinded_operator(operator)
        };
        let Some((parameter, result)) = kind.split().filter(|_| !ty.is_error()) else {
            if !ty.is_error() {
                let wanted = None;
                let problem = ProblemKind::KindMismatch { ty, kind, wanted };
                self.report(Site::Type(operator), problem);
            }
            self.kinded(argument);
            return (Type::error(), Kind::STAR);
        };
        let argument = self.of_kind(argument, parameter);
        if argument.is_error() {
            return (argument, result);
        }
        let applied = Type::new(TypeKind::Apply(ty, argument), site);
        if !parameter.is_star() {
            self.solver.check_contractive(&applied);
        }
        (applied, result)
    }

    /// The bound of a binder's variable, and what else the binder says of it.
    pub(crate) fn type_parameter(&mut self, binder: &TypeBinder) -> (Parameter, Type) {
        let origin = Site::Ident(binder.name).into();
        let (bound, kind) = match binder.bound {
            Some(bound) => self.kinded(bound),
            None => (Type::top(&binder.kind, origin), binder.kind.clone()),
        };
        let name = self.body.name(binder.name).clone();
        (Parameter { name, kind }, bound)
    }

    pub(crate) fn type_variable(&mut self, binder: &TypeBinder) -> Type {
        let (parameter, bound) = self.type_parameter(binder);
        self.new_type_variable(binder.name, parameter.kind, bound)
    }

    /// The parser has reported a bound here.
    fn unbounded_variable(&mut self, binder: &TypeBinder, kind: Kind) -> Type {
        let top = Type::top(&kind, Site::Ident(binder.name).into());
        self.new_type_variable(binder.name, kind, top)
    }

    fn written_tail(&mut self, id: TypeId) -> Type {
        let ty = self.annotation(id);
        if ty.expanded().is_record() || ty.is_error() {
            return ty;
        }
        let head = self.solver.head(&ty).into_owned();
        if head.is_record() {
            return head;
        }
        self.wrong_shape(id, ty, Shape::Record)
    }

    fn further_cases(&mut self, id: TypeId) -> Type {
        let site = Site::Type(id);
        let tail = match self.body.types[id] {
            TypeExpr::Variable(index) if self.body.type_variables[index].sort == Sort::Variant => {
                Type::new(self.written_variable(index, site), site)
            }
            TypeExpr::Broken => Type::error(),
            _ => self.fail(site, ProblemKind::BadVariantTail),
        };
        self.facts.types.insert(id, tail.clone());
        if self.solver.events.is_some() {
            self.facts.kinds.insert(id, Kind::STAR);
        }
        tail
    }

    fn field_types(&mut self, written: &[(IdentId, TypeId)]) -> Vec<Field> {
        self.fields(written, |this, _, ty| this.annotation(ty))
    }

    /// The fields in one pair of brackets, of a term or of a type. There a label may not repeat.
    pub(crate) fn fields<T: Copy>(
        &mut self,
        written: &[(IdentId, T)],
        mut type_of: impl FnMut(&mut Self, IdentId, T) -> Type,
    ) -> Vec<Field> {
        let mut seen: FxHashMap<&Name, (IdentId, usize)> = FxHashMap::default();
        let mut fields: Vec<Field> = Vec::with_capacity(written.len());
        for &(ident, content) in written {
            let (label, ty) = (self.body.name(ident), type_of(self, ident, content));
            self.facts.idents.insert(ident, ty.clone());
            match *seen.entry(label).or_insert((ident, fields.len())) {
                (first, _) if first == ident => {
                    fields.push(Field::new(label, ty, Site::Ident(ident)))
                }
                (first, index) => {
                    fields[index].ty =
                        self.fail(Site::Ident(ident), ProblemKind::DuplicateLabel { first })
                }
            }
        }
        fields
    }
}

fn with_own_kind(ty: Type) -> (Type, Kind) {
    let kind = ty.own_kind();
    (ty, kind)
}

//! Items: terms, definitions, declarations and abbreviations.

use lamlens_hir::{
    Binder, Fidelity, IdentId, Item, Site, Switch, Term, TermId, TypeBinder, TypeExpr, TypeId,
    Unpacking,
};
use rustc_hash::FxHashSet;

use super::operands::Quantified;
use super::{Answer, Checker, passes};
use crate::problem::{Monomorphic, ProblemKind};
use crate::ty::{Abstract, AbstractId, Parameter, Type, TypeKind, VariableId};

impl Checker<'_> {
    /// Checks the item. Gives the type that it has or defines, and the answer if it is a question.
    pub(super) fn item(&mut self) -> (Option<Type>, Option<Answer>) {
        let is_untyped = self.settings.is_untyped;
        let wrong_calculus = ProblemKind::WrongCalculus { is_untyped };
        let mut ty = None;
        match self.body.item {
            _ if self.is_impure_item() => self.report(Site::Start, ProblemKind::NotInPureCalculus),
            Item::Term(_) | Item::Definition { .. } | Item::Group(_) if is_untyped => {
                self.untyped_item()
            }
            Item::Infer(_) | Item::Exception(_) | Item::Compare(_) if is_untyped => {
                self.report(Site::Start, wrong_calculus)
            }
            Item::Unpack(_) if is_untyped => self.report(Site::Start, ProblemKind::NeedsTypes),
            Item::FreeVariable(_) if !is_untyped => self.report(Site::Start, wrong_calculus),
            Item::Term(term) => ty = Some(self.lone_term(term)),
            Item::Definition { binder, term } => ty = self.definition(binder, term),
            Item::Group(term) => ty = self.group_definition(term),
            Item::TypeDefinition { name, ty: written } => ty = self.type_definition(name, written),
            Item::TypeDeclaration(ref binder) => ty = self.type_declaration(binder),
            Item::Unpack(unpacking) => ty = self.package_definition(unpacking),
            Item::Exception(written) => ty = self.exception(written),
            Item::Infer(term) => return (None, Some(self.principal_typing(term))),
            Item::Subtype(sub, sup) => return (None, Some(self.subtype_question(sub, sup))),
            Item::Reduce(term) => self.pure_term(term, "#reduce"),
            Item::Translate(term) => self.pure_term(term, "#translate"),
            Item::Setting(ref directive, ref arguments) => self.setting(directive, arguments),
            Item::UnknownDirective(ref name) => {
                self.report(Site::Start, ProblemKind::UnknownDirective(name.clone()));
            }
            Item::Import(path) => {
                if let Some(fault) = self.context.import_fault() {
                    self.report(Site::Ident(path), ProblemKind::Import(fault));
                }
            }
            Item::ByHand(ref by_hand) => self.by_hand(by_hand),
            Item::Compare(term) => ty = Some(self.comparison(term)),
            Item::Question { .. }
            | Item::Hidden
            | Item::Store
            | Item::FreeVariable(_)
            | Item::Broken => {}
        }
        (ty, None)
    }

    pub(super) fn lone_term(&mut self, term: TermId) -> Type {
        let ty = self.infer(term);
        let generalises = self.cells.allocations == 0 || self.is_value(term);
        self.end_term(term, generalises.then_some(&ty));
        self.finished(&ty, Site::Term(term))
    }

    /// Follows the typing of the item's term, whose type may be `generalised`. An error that is found
    /// here still keeps the items below from seeing that type.
    pub(super) fn end_term(&mut self, term: TermId, generalised: Option<&Type>) {
        self.close_tails(term, generalised);
        self.run(passes::restrictions::require_annotations);
        self.run(passes::restrictions::require_call_by_value);
    }

    /// At the end of an item, a variant stays open only if a type that is generalised consumes it.
    fn close_tails(&mut self, term: TermId, generalised: Option<&Type>) {
        if !self.solver.has_made_tails {
            return;
        }
        self.solver.cause = Some(term);
        let quantified = self.facts.quantified.values().flat_map(|all| all.iter());
        let mut kept: FxHashSet<VariableId> = quantified.map(|variable| variable.id).collect();
        if let Some(ty) = generalised {
            self.solver.level -= 1;
            self.solver.close_produced_tails(ty);
            self.solver.level += 1;
            let free = self.solver.free_variables(ty);
            kept.extend(free.iter().map(|variable| variable.id));
        }
        self.solver.close_other_tails(&kept);
    }

    /// An item's type once nothing more can be solved.
    pub(super) fn finished(&mut self, ty: &Type, site: Site) -> Type {
        let solved = self.solver.solved(ty);
        self.within_limits(solved, site)
    }

    fn definition(&mut self, binder: Binder, term: Option<TermId>) -> Option<Type> {
        let Some(term) = term else {
            let ty = self.annotation(binder.annotation?);
            if self.settings.is_total {
                self.report(Site::Ident(binder.name), ProblemKind::NotTotal);
            }
            return self.defined_type_of(binder, &ty, self.lack_of_inference());
        };
        let ty = self.bound_term(binder, term);
        let monomorphic = self.end_definition(term, &ty, &[binder.name], &[term]);
        self.defined_type_of(binder, &ty, monomorphic)
    }

    /// Gives the record of the types of the names of a `letrec`.
    fn group_definition(&mut self, term: TermId) -> Option<Type> {
        let Term::LetRec(group) = &self.body.terms[term] else {
            return None;
        };
        let all = self.infer(term);
        let terms = Vec::from_iter(group.members.iter().map(|&(_, term)| term));
        let monomorphic = self.end_definition(term, &all, &group.names, &terms);
        let mut fields = Vec::new();
        for (&(binder, _), field) in group.members.iter().zip(all.fields()) {
            let ty = self.defined_type_of(binder, &field.ty, monomorphic);
            fields.push(field.with_type(ty.unwrap_or_else(Type::error)));
        }
        Some(Type::record(fields, None, Site::Term(term)))
    }

    /// Ends an item's term, in which `names` get their values from `terms`. Says why they are not
    /// generalised, if so.
    fn end_definition(
        &mut self,
        whole: TermId,
        ty: &Type,
        names: &[IdentId],
        terms: &[TermId],
    ) -> Option<Monomorphic> {
        if self.may_generalise(0, names, terms) {
            self.end_term(whole, Some(ty));
            self.lack_of_inference()
        } else {
            self.end_term(whole, None);
            Some(Monomorphic::Allocates)
        }
    }

    fn lack_of_inference(&self) -> Option<Monomorphic> {
        (self.settings.without.has(Switch::Inference) && self.facts.holes.is_empty())
            .then_some(Monomorphic::WithoutInference)
    }

    /// Gives the type that later items see. With an error, that is only what the author wrote down:
    /// a type inferred from a faulty term would spread the fault.
    fn defined_type_of(
        &mut self,
        binder: Binder,
        ty: &Type,
        monomorphic: Option<Monomorphic>,
    ) -> Option<Type> {
        let site = Site::Ident(binder.name);
        let mut ty = self.finished(ty, site);
        // The name of a `letrec` keeps the type that its own term assumed.
        (self.facts.idents.entry(binder.name)).or_insert_with(|| ty.clone());
        if let Some(why) = monomorphic {
            ty = self.monomorphic(ty, site, why);
        }
        let is_declared = binder.annotation.is_some() && self.body.fidelity == Fidelity::AsWritten;
        (is_declared || self.is_reliable()).then_some(ty)
    }

    /// The type of a definition that is not generalised, and so may have no variables.
    fn monomorphic(&mut self, ty: Type, site: Site, why: Monomorphic) -> Type {
        if !ty.has_variables() {
            return ty;
        }
        if !self.has_error() && !self.facts.uses.is_poisoned {
            self.report(site, ProblemKind::NotGeneralisable(ty, why));
        }
        Type::error()
    }

    /// `{X, x} = t`, by T-Unpack with the rest of the file for its body.
    fn package_definition(&mut self, unpacking: Unpacking) -> Option<Type> {
        let site = Site::Ident(unpacking.name);
        let package = self.infer(unpacking.package);
        let Quantified { x, bound, body } = self.contents(unpacking.package, &package);
        self.end_term(unpacking.package, None);
        let parameter = Parameter {
            name: self.body.name(unpacking.type_name).clone(),
            kind: x.kind.clone(),
        };
        let bound = self.finished(&bound, site);
        let variable = self.declare(unpacking.type_name, parameter, bound);
        let inside = self.solver.open(&body, &variable);
        let ty = self.finished(&inside, site);
        self.facts.idents.insert(unpacking.name, ty.clone());
        let open = if variable.has_variables() {
            variable
        } else {
            ty
        };
        let ty = self.monomorphic(open, site, Monomorphic::Unpacks);
        (!self.has_error()).then_some(ty)
    }

    fn type_declaration(&mut self, binder: &TypeBinder) -> Option<Type> {
        let (parameter, bound) = self.type_parameter(binder);
        self.forbid_written_variables();
        let variable = self.declare(binder.name, parameter, bound);
        (!self.has_error()).then_some(variable)
    }

    /// Makes the abstract type that the items below know by this name.
    fn declare(&mut self, name: IdentId, parameter: Parameter, bound: Type) -> Type {
        let ty = if bound.has_error() {
            Type::error()
        } else {
            let variable = Abstract {
                id: AbstractId::Declared(self.context.item()),
                parameter: parameter.into(),
                bound,
                rank: 0,
            };
            Type::new(TypeKind::Abstract(variable.into()), Site::Ident(name))
        };
        self.facts.idents.insert(name, ty.clone());
        ty
    }

    fn type_definition(&mut self, ident: IdentId, ty: Option<TypeId>) -> Option<Type> {
        let (name, item) = (self.body.name(ident).clone(), self.context.item());
        let kind = match ty {
            None => TypeKind::Base(name, Some(item)),
            Some(ty) => {
                let (expansion, _) = self.kinded(ty);
                self.forbid_written_variables();
                self.facts.idents.insert(ident, expansion.clone());
                // Each use wraps the signature in the abbreviation's name.
                return self.is_reliable().then_some(expansion);
            }
        };
        let base = Type::new(kind, Site::Ident(ident));
        self.facts.idents.insert(ident, base.clone());
        (!self.has_error()).then_some(base)
    }

    /// Reports the first occurrence of each.
    fn forbid_written_variables(&mut self) {
        let mut next = 0;
        for (id, ty) in self.body.types.iter() {
            if *ty == TypeExpr::Variable(next) {
                let name = self.body.type_variables[next].name.clone();
                self.report(Site::Type(id), ProblemKind::VariableInAbbreviation(name));
                next += 1;
            }
        }
    }
}

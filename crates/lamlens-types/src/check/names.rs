//! The typing rules for variables and environments: T-Var, T-Id and T-Comp.

use lamlens_hir::{Builtin, Item, ItemId, Name, Site, TermId};

use super::scope::Found;
use super::{Checker, MAX_PROBLEMS, Meaning};
use crate::problem::{Hole, ProblemKind, Shape};
use crate::signature::{Defines, Signature};
use crate::solver::{Event, Lookup, Subject};
use crate::ty::{Field, Origin, Scheme, Type, TypeKind};

/// The most bindings listed for a hole, or searched for a near miss.
const MAX_NEARBY: usize = 40;

impl Checker<'_> {
    /// T-Var. A name is the first of: a local, a label that the environment had when it was
    /// checked, a top-level definition, a predefined name, a new requirement on the environment.
    pub(super) fn variable(&mut self, term: TermId, name: &Name) -> Type {
        if let Some(ty) = self.local(term, name) {
            return ty;
        }
        if self
            .scope
            .environment()
            .is_some_and(|environment| environment.labels.contains(name))
        {
            return self.label(term, name).unwrap_or_else(Type::error);
        }
        let is_upper_case = name.starts_with(char::is_uppercase);
        // An upper-case name is a term's only without types, or if its definition was reported.
        if let Some((item, signature)) = self.context.lookup(name).filter(|(_, signature)| {
            !is_upper_case || signature.has_error || signature.defines == Defines::Term
        }) {
            self.use_item(item, signature);
            if signature.has_effects && !signature.has_error {
                self.effect(Site::Term(term), Some(item));
            }
            return self.global(term, item, signature);
        }
        if is_upper_case && (!self.settings.is_untyped || self.context.lookup(name).is_some()) {
            return self.fail(Site::Term(term), ProblemKind::TypeAsTerm(name.clone()));
        }
        if let Some(builtin) = Builtin::named(name) {
            self.facts.meanings.insert(term, Meaning::Builtin(builtin));
            return self.builtin(term, builtin);
        }
        if self.blames_import() {
            return Type::error();
        }
        self.label(term, name)
            .unwrap_or_else(|| self.unbound(term, name))
    }

    /// Whether a local, a label or a definition has this name.
    pub(super) fn is_bound(&mut self, name: &Name) -> bool {
        matches!(self.scope.find(name), Found::Visible { .. })
            || self
                .scope
                .environment()
                .is_some_and(|environment| environment.labels.contains(name))
            || self.context.lookup(name).is_some()
    }

    fn global(&mut self, term: TermId, item: ItemId, signature: &Signature) -> Type {
        let scheme = self.solver.pick_scheme(signature);
        let is_by_first_use = !std::ptr::eq(scheme, &signature.scheme);
        self.uses_lesser_types |= is_by_first_use;
        let (ty, unknowns) = self.instance(term, Meaning::Global(item), scheme.clone());
        self.type_arguments
            .note(&unknowns, signature.open_arguments);
        if signature.may_type_cells() && !is_by_first_use && !unknowns.is_empty() {
            self.facts.instances.insert((term, None), unknowns);
        }
        ty
    }

    fn local(&mut self, term: TermId, name: &Name) -> Option<Type> {
        let Found::Visible {
            local,
            shadows_local,
        } = self.scope.find(name)
        else {
            return None;
        };
        local.is_used = true;
        self.allocations += u32::from(local.allocates);
        let (binder, scheme) = (local.binder, local.scheme.clone());
        let (open_arguments, may_type_cells) = (local.open_arguments, local.may_type_cells());
        if local
            .before_semicolon
            .take_if(|last| term.into_raw() > last.into_raw())
            .is_some()
            && (shadows_local
                || self.context.lookup(name).is_some()
                || Builtin::named(name).is_some())
        {
            self.report(Site::Term(term), ProblemKind::SequenceScope { binder });
        }
        let (ty, unknowns) = self.instance(term, Meaning::Local(binder), scheme);
        self.type_arguments.note(&unknowns, open_arguments);
        if may_type_cells && !unknowns.is_empty() {
            self.facts.instances.insert((term, Some(binder)), unknowns);
        }
        Some(ty)
    }

    /// The type of one use of a name, and the unknown for each variable of its scheme.
    fn instance(&mut self, term: TermId, meaning: Meaning, scheme: Scheme) -> (Type, Vec<Type>) {
        self.facts.meanings.insert(term, meaning);
        if scheme.quantified.is_empty() {
            return (scheme.ty, Vec::new());
        }
        let (ty, unknowns) = self.solver.instantiate(&scheme, term);
        self.facts.schemes.insert(term, scheme);
        self.solver
            .record(|_| Event::Assumed(Site::Term(term), ty.clone()));
        for unknown in &unknowns {
            self.solver.allow_widening(Site::Term(term), unknown);
        }
        (ty, unknowns)
    }

    fn label(&mut self, term: TermId, name: &Name) -> Option<Type> {
        let environment = self.scope.environment().filter(|_| name != "_")?.ty.clone();
        self.solver.cause = Some(term);
        match self.solver.field(&environment, name, Site::Term(term)) {
            Lookup::Found(field) => {
                self.facts
                    .meanings
                    .insert(term, Meaning::Label(field.origin));
                Some(field.ty)
            }
            Lookup::Unknowable => Some(Type::error()),
            Lookup::Missing => None,
        }
    }

    fn unbound(&mut self, term: TermId, name: &Name) -> Type {
        if self.errors > MAX_PROBLEMS {
            return Type::error();
        }
        let environment = self
            .scope
            .environment()
            .map(|environment| (environment.ty.clone(), environment.composition));
        let own = self
            .defining
            .iter_mut()
            .rev()
            .find(|(binder, _)| self.body.name(*binder) == name && name != "_");
        let problem = match (self.scope.find(name), &environment, own) {
            (Found::Hidden(binder), &Some((_, Some(composition))), _) => {
                ProblemKind::HiddenByEnvironment {
                    binder,
                    composition,
                }
            }
            (_, _, Some((_, true))) => return Type::error(),
            (_, _, Some((binder, is_reported))) => {
                *is_reported = true;
                let is_local = match self.body.item {
                    Item::Definition { binder: top, .. } => top.name != *binder,
                    _ => true,
                };
                ProblemKind::SelfReference {
                    binder: *binder,
                    is_local,
                }
            }
            _ => ProblemKind::UnboundName {
                name: name.clone(),
                nearby: self
                    .bindings_in_scope()
                    .take(MAX_NEARBY)
                    .map(|(name, _)| name)
                    .collect(),
                environment: environment.map(|(ty, _)| self.solver.solved(&ty)),
            },
        };
        self.fail(Site::Term(term), problem)
    }

    /// The names that could be written here, other than top-level ones, innermost first.
    fn bindings_in_scope(&mut self) -> impl Iterator<Item = (Name, Type)> {
        let labels = self
            .scope
            .environment()
            .map(|environment| environment.ty.clone())
            .map(|ty| self.solver.row(&ty).fields);
        let locals = self
            .scope
            .locals()
            .map(|local| (local.name.clone(), local.scheme.ty.clone()));
        let mut seen = rustc_hash::FxHashSet::default();
        (locals.chain(
            labels
                .into_iter()
                .flatten()
                .map(|field| (field.label, field.ty)),
        ))
        .filter(move |(name, _)| seen.insert(name.clone()))
    }

    /// A hole has any type.
    pub(super) fn hole(&mut self, term: TermId) -> Type {
        let wanted = self.solver.unknown(Subject::Other, Site::Term(term));
        if self.facts.holes.len() < MAX_PROBLEMS {
            let mut bindings: Vec<_> = self.bindings_in_scope().take(MAX_NEARBY + 1).collect();
            let has_more_bindings = bindings.len() > MAX_NEARBY;
            bindings.truncate(MAX_NEARBY);
            self.facts.holes.push((
                term,
                Hole {
                    wanted: wanted.clone(),
                    bindings,
                    has_more_bindings,
                },
            ));
        }
        wanted
    }

    fn builtin(&mut self, term: TermId, builtin: Builtin) -> Type {
        if matches!(builtin, Builtin::Ref | Builtin::Raise | Builtin::Error) {
            self.effect(Site::Term(term), None);
        }
        let at = Origin::from(Site::Term(term));
        let payload = match builtin {
            Builtin::Id => return self.identity_environment(term),
            Builtin::Raise => Some(self.exception_type(at)),
            _ => None,
        };
        self.allocations += u32::from(builtin == Builtin::Ref);
        let scheme = self.solver.builtin_scheme(builtin, payload, at);
        self.instance(term, Meaning::Builtin(builtin), scheme).0
    }

    /// The type of payloads.
    pub(super) fn exception_type(&mut self, origin: Origin) -> Type {
        self.uses_exceptions = true;
        let Some((item, signature)) = self.context.exception() else {
            return Type::new(TypeKind::Nat, origin);
        };
        // A directive that came too late changed nothing, so its error isn't this item's concern.
        if !signature.has_error || signature.scheme.ty.has_error() {
            self.use_item(item, signature);
        }
        signature.scheme.ty.clone()
    }

    /// T-Id: the locals, each at a fresh instance, in front of the enclosing environment.
    fn identity_environment(&mut self, term: TermId) -> Type {
        let mut fields = Vec::new();
        for local in self.scope.locals() {
            local.is_used = true;
            self.allocations += u32::from(local.allocates);
            if !self.solver.spend(5) {
                break;
            }
            let (ty, unknowns) = self.solver.instantiate(&local.scheme, term);
            self.type_arguments.note(&unknowns, local.open_arguments);
            if local.may_type_cells() && !unknowns.is_empty() {
                self.facts
                    .instances
                    .insert((term, Some(local.binder)), unknowns);
            }
            fields.push(Field {
                label: local.name.clone(),
                ty,
                origin: Site::Ident(local.binder).into(),
            });
        }
        let tail = self
            .scope
            .environment()
            .map(|environment| environment.ty.clone());
        self.extended(fields, tail, Site::Term(term))
    }

    /// T-Comp: the environment first, and then the term with it in place of all local bindings.
    pub(super) fn composition(
        &mut self,
        composition: TermId,
        term: TermId,
        environment: TermId,
    ) -> Type {
        let ty = self.record_operand(environment, Shape::Environment);
        let labels = self
            .solver
            .row(&ty)
            .fields
            .into_iter()
            .map(|field| field.label)
            .collect();
        self.facts.environments.insert(composition, ty.clone());
        self.scope.enter_environment(ty, labels, Some(composition));
        let result = self.infer(term);
        self.scope.leave_environment();
        result
    }
}

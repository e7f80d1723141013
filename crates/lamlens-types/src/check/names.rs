//! Binds local names, and finds what a name means.

use lamlens_hir::{Binder, Builtin, IdentId, Item, ItemId, Name, PatternId, Site, TermId, TypeId};
use rustc_hash::FxHashMap;

use super::facts::Binding;
use super::inward::Known;
use super::scope::{Found, Local};
use super::{Checker, MAX_PROBLEMS, Meaning};
use crate::problem::{Hole, ProblemKind};
use crate::signature::{Defines, Signature};
use crate::solver::{Event, Lookup, Subject};
use crate::ty::{Field, Origin, Scheme, Type, TypeKind};

/// The most bindings listed for a hole, or searched for a near miss.
const MAX_NEARBY: usize = 40;

impl Checker<'_> {
    /// The type that a λ or a `μ` assumes: the one that is written, or else known, or else an unknown. It
    /// is the same if it is asked for again.
    pub(super) fn parameter(&mut self, x: Binder, known: Known) -> Type {
        if let Some(ty) = self.facts.idents.get(x.name) {
            return ty.clone();
        }
        let ty = self.assumed(
            x.annotation,
            known,
            Subject::Parameter(x.name),
            Site::Ident(x.name),
        );
        self.facts.idents.insert(x.name, ty.clone());
        ty
    }

    /// The same, for a parameter that is a pattern.
    pub(super) fn pattern_parameter(
        &mut self,
        annotation: Option<TypeId>,
        pattern: PatternId,
        known: Known,
    ) -> Type {
        if let Some(ty) = self.facts.patterns.get(pattern) {
            return ty.clone();
        }
        let ty = self.assumed(annotation, known, Subject::Other, Site::Pattern(pattern));
        self.facts.patterns.insert(pattern, ty.clone());
        ty
    }

    fn assumed(
        &mut self,
        annotation: Option<TypeId>,
        known: Known,
        subject: Subject,
        site: Site,
    ) -> Type {
        if let Some(annotation) = annotation {
            return self.annotation(annotation);
        }
        if let Some(ty) = known {
            self.solver.record(|_| Event::Assumed(site, ty.clone()));
            return ty.clone();
        }
        let unknown = self.solver.unknown(subject, site);
        self.solver
            .record(|_| Event::Assumed(site, unknown.clone()));
        self.solver.allow_widening(site, &unknown);
        unknown
    }

    /// `Γ, x:T ⊢ body : ?`
    pub(super) fn infer_under(
        &mut self,
        x: IdentId,
        ty: &Type,
        body: TermId,
        known: Known,
    ) -> Type {
        self.infer_with([self.monomorphic_local(x, ty)], body, known)
    }

    pub(super) fn monomorphic_local(&self, x: IdentId, ty: &Type) -> Local {
        Local::new(self.body.name(x), x, ty.clone().into())
    }

    pub(super) fn infer_with(
        &mut self,
        locals: impl IntoIterator<Item = Local>,
        body: TermId,
        known: Known,
    ) -> Type {
        self.with_locals(locals, |this| this.infer_toward(body, known))
    }

    pub(super) fn with_locals<T>(
        &mut self,
        locals: impl IntoIterator<Item = Local>,
        check: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let mut count = 0;
        for local in locals {
            let binder = local.binder;
            self.facts.idents.insert(binder, local.scheme.ty.clone());
            self.facts.bindings.push(Binding {
                binder,
                shadowed: self.scope.bind(local),
                environment: self.scope.environment_type(),
            });
            count += 1;
        }
        let result = check(self);
        for _ in 0..count {
            self.scope.unbind();
        }
        result
    }

    /// A name occurs once in a pattern, and once in a `letrec`.
    pub(super) fn forbid_repeated_binders(&mut self, binders: &[IdentId]) {
        let mut seen = FxHashMap::default();
        for &binder in binders {
            let name = self.body.name(binder);
            let first = *seen.entry(name).or_insert(binder);
            if first != binder && name != "_" {
                self.report(Site::Ident(binder), ProblemKind::DuplicateBinder { first });
            }
        }
    }

    /// `R ⊢ body : ?`, where the record `R` takes the place of all the locals.
    pub(super) fn infer_in_environment(
        &mut self,
        composition: TermId,
        ty: Type,
        body: TermId,
    ) -> Type {
        let fields = self.solver.row(&ty).fields;
        let labels = fields.into_iter().map(|field| field.label).collect();
        self.facts.environments.insert(composition, ty.clone());
        self.scope.enter_environment(ty, labels, Some(composition));
        let result = self.infer(body);
        self.scope.leave_environment();
        result
    }

    /// Whether a local, a label or a definition has this name.
    pub(super) fn is_bound(&self, name: &str) -> bool {
        matches!(self.scope.find(name), Found::Visible(_))
            || self.scope.has_label(name)
            || self.context.lookup(name).is_some()
    }

    /// The definition that a name means. An upper-case name is a term's only without types, or if its
    /// definition was reported.
    pub(super) fn defined(&mut self, term: TermId, name: &Name) -> Option<Type> {
        let (item, signature) = self.context.lookup(name)?;
        if name.starts_with(char::is_uppercase)
            && !signature.has_error
            && signature.defines != Defines::Term
        {
            return None;
        }
        self.use_item(item, signature);
        let first = signature.by_first_use.as_deref();
        let scheme = self.solver.pick_scheme(first, &signature.scheme);
        let is_first_type = !std::ptr::eq(scheme, &signature.scheme);
        self.facts.uses.first_types |= is_first_type;
        let (ty, unknowns) = self.instance(
            term,
            Meaning::Global(item),
            signature.part_for(name, scheme),
        );
        self.cells
            .note_arguments(&unknowns, signature.open_arguments);
        if signature.may_type_cells() && !is_first_type && !unknowns.is_empty() {
            self.facts.instances.insert((term, None), unknowns);
        }
        Some(ty)
    }

    pub(super) fn local(&mut self, term: TermId, name: &Name) -> Option<Type> {
        let Found::Visible(local) = self.scope.find(name) else {
            return None;
        };
        self.cells.allocations += u32::from(local.allocates);
        let (binder, scheme) = (local.binder, local.scheme.clone());
        let (open_arguments, may_type_cells) = (local.open_arguments, local.may_type_cells());
        let (ty, unknowns) = self.instance(term, Meaning::Local(binder), scheme);
        self.cells.note_arguments(&unknowns, open_arguments);
        if may_type_cells && !unknowns.is_empty() {
            self.facts.instances.insert((term, Some(binder)), unknowns);
        }
        Some(ty)
    }

    /// A field for each local, at a fresh instance, innermost first.
    pub(super) fn all_locals(&mut self, term: TermId) -> Vec<Field> {
        self.facts
            .meanings
            .insert(term, Meaning::Builtin(Builtin::Id));
        let mut fields = Vec::new();
        for local in self.scope.locals() {
            self.cells.allocations += u32::from(local.allocates);
            if !self.solver.spend(5) {
                break;
            }
            let (ty, unknowns) = self.solver.instantiate(&local.scheme, term);
            self.cells.note_arguments(&unknowns, local.open_arguments);
            if local.may_type_cells() && !unknowns.is_empty() {
                self.facts
                    .instances
                    .insert((term, Some(local.binder)), unknowns);
            }
            fields.push(Field::new(&local.name, ty, Site::Ident(local.binder)));
        }
        fields
    }

    /// The type of a predefined name that is used as a term by itself.
    pub(super) fn predefined(&mut self, term: TermId, builtin: Builtin) -> Type {
        let scheme = self.use_builtin(term, builtin);
        self.instance(term, Meaning::Builtin(builtin), scheme).0
    }

    pub(super) fn use_builtin(&mut self, name: TermId, builtin: Builtin) -> Scheme {
        let at = Origin::from(Site::Term(name));
        let payload = (builtin == Builtin::Raise).then(|| self.exception_type(at));
        self.cells.allocations += u32::from(builtin == Builtin::Ref);
        self.facts.meanings.insert(name, Meaning::Builtin(builtin));
        self.solver.builtin_scheme(builtin, payload, at)
    }

    /// The type of payloads.
    pub(super) fn exception_type(&mut self, origin: Origin) -> Type {
        self.facts.uses.exceptions = true;
        let Some((item, signature)) = self.context.exception() else {
            return Type::new(TypeKind::Nat, origin);
        };
        // A directive that came too late changed nothing, so its error isn't this item's concern.
        if !signature.has_error || signature.scheme.ty.has_error() {
            self.use_item(item, signature);
        }
        signature.scheme.ty.clone()
    }

    /// Notes the use of an item above.
    pub(super) fn use_item(&mut self, item: ItemId, signature: &Signature) {
        self.facts.uses.items.push(item);
        self.facts.uses.is_poisoned |= signature.scheme.ty.has_error();
        self.cells.allocations += u32::from(signature.allocates);
    }

    /// If an import has failed, that is the one mistake, and a name that is not found depends on it.
    pub(super) fn defer_to_failed_import(&mut self) -> bool {
        let import = self.context.failed_import();
        self.facts.uses.items.extend(import);
        self.facts.uses.is_poisoned |= import.is_some();
        import.is_some()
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

    pub(super) fn label(&mut self, term: TermId, name: &Name) -> Option<Type> {
        let environment = self.scope.environment_type().filter(|_| name != "_")?;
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

    /// A name that nothing defines is required of the environment, if there is one that can grow.
    pub(super) fn undefined(&mut self, term: TermId, name: &Name) -> Type {
        let is_upper_case = name.starts_with(char::is_uppercase);
        if is_upper_case && (!self.settings.is_untyped || self.context.lookup(name).is_some()) {
            return self.fail(Site::Term(term), ProblemKind::TypeAsTerm(name.clone()));
        }
        if self.defer_to_failed_import() {
            return Type::error();
        }
        self.label(term, name)
            .unwrap_or_else(|| self.unbound(term, name))
    }

    fn unbound(&mut self, term: TermId, name: &Name) -> Type {
        if self.report.errors > MAX_PROBLEMS {
            return Type::error();
        }
        let environment = self
            .scope
            .environment()
            .map(|environment| (environment.ty.clone(), environment.composition));
        let hidden = match self.scope.find(name) {
            Found::Hidden(binder) => Some(binder),
            Found::Visible(_) | Found::Nowhere => None,
        };
        let is_own =
            |(binder, _): &&mut (IdentId, bool)| self.body.name(*binder) == name && name != "_";
        let own = self.scope.defining.iter_mut().rfind(is_own);
        let problem = match (hidden, &environment, own) {
            (Some(binder), &Some((_, Some(composition))), _) => ProblemKind::HiddenByEnvironment {
                binder,
                composition,
            },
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
        let row = self.scope.environment_type().map(|ty| self.solver.row(&ty));
        let labels = row.into_iter().flat_map(|row| row.fields);
        let locals =
            (self.scope.locals()).map(|local| (local.name.clone(), local.scheme.ty.clone()));
        let mut seen = rustc_hash::FxHashSet::default();
        let all = locals.chain(labels.map(|field| (field.label, field.ty)));
        all.filter(move |(name, _)| seen.insert(name.clone()))
    }

    pub(super) fn note_hole(&mut self, term: TermId, wanted: &Type) {
        if self.facts.holes.len() < MAX_PROBLEMS {
            let mut bindings: Vec<_> = self.bindings_in_scope().take(MAX_NEARBY + 1).collect();
            let has_more_bindings = bindings.len() > MAX_NEARBY;
            bindings.truncate(MAX_NEARBY);
            let hole = Hole {
                wanted: wanted.clone(),
                bindings,
                has_more_bindings,
            };
            self.facts.holes.push((term, hole));
        }
    }
}

//! Elaboration: turns a checked [`Body`] into an [`Expr`], using what the checker found out about
//! it.

mod by_hand;

use std::mem;
use std::sync::Arc;

pub use by_hand::{Written, elaborate_by_hand};
use la_arena::ArenaMap;
use lamlens_hir::{
    Binder, Body, Builtin, CONS, Group, IdentId, Item, Kind, Let, Literal, NIL, Name, Rule,
    Spelling, Term, TermId, TypeId, Unpacking, cell_named,
};
use lamlens_syntax::with_stack;
use lamlens_types::check::{Facts, Meaning};
use lamlens_types::ty::{Abstract, AbstractId, Origin, Parameter, Type, TypeKind};

use crate::expr::{Arm, Binding, Coercion, Expr, ExprKind, Handler, LocalId};
use crate::suspects::Suspects;

/// The environment that `#infer` leaves unknown.
pub const AMBIENT: LocalId = LocalId(u32::MAX);

/// The term of an item, if it has one. The facts must be those of `inspect`.
pub fn elaborate(body: &Body, facts: &Facts) -> Option<Expr> {
    Elaboration::new(body, facts).item()
}

/// As [`elaborate`], with the types that cells are made at.
pub fn elaborate_with_cell_types(body: &Body, facts: &Facts) -> Option<Expr> {
    Elaboration {
        types_cells: true,
        ..Elaboration::new(body, facts)
    }
    .item()
}

/// Every subterm of an item.
pub fn elaborate_parts(body: &Body, facts: &Facts) -> ArenaMap<TermId, Expr> {
    let mut elaboration = Elaboration {
        parts: Some(ArenaMap::default()),
        ..Elaboration::new(body, facts)
    };
    body.item.term().map(|term| elaboration.term(term));
    elaboration.parts.unwrap_or_default()
}

struct Elaboration<'a> {
    body: &'a Body,
    facts: &'a Facts,
    /// What `id` holds here, outermost first.
    locals: Vec<IdentId>,
    /// With its type, if the file has types.
    environment: Option<(LocalId, Option<&'a Type>)>,
    types_cells: bool,
    parts: Option<ArenaMap<TermId, Expr>>,
    /// In work by hand, the id of each entry of a context.
    entries: ArenaMap<IdentId, LocalId>,
    /// A name like `l1` that nothing binds is a cell.
    has_cells: bool,
}

pub fn local(ident: IdentId) -> LocalId {
    LocalId(ident.into_raw().into_u32())
}

/// The environment of a `∘` is numbered after the binders, so that it is none of them.
pub fn environment_of(body: &Body, composition: TermId) -> LocalId {
    LocalId(body.idents.len() as u32 + composition.into_raw().into_u32())
}

fn typed(kind: ExprKind, ty: Option<&Type>, binder: Option<&Type>) -> Expr {
    match ty {
        Some(ty) => Expr::typed(kind, ty.clone(), binder.cloned()),
        None => kind.into(),
    }
}

/// `<cons={head, tail}>`, where the list has type `list`.
fn cons(head: Expr, tail: Expr, list: Option<&Type>) -> ExprKind {
    let pair = list.and_then(|list| Some(Type::pair(list.element()?, list, Origin::Unknown)));
    let payload = typed(ExprKind::pair(head, tail), pair.as_ref(), None);
    ExprKind::Variant(CONS.into(), payload)
}

impl<'a> Elaboration<'a> {
    fn new(body: &'a Body, facts: &'a Facts) -> Self {
        let environment =
            matches!(body.item, Item::Infer(_)).then_some((AMBIENT, facts.ambient.as_ref()));
        Elaboration {
            body,
            facts,
            locals: Vec::new(),
            environment,
            types_cells: false,
            parts: None,
            entries: ArenaMap::default(),
            has_cells: false,
        }
    }

    /// The result of `{X, x} = t` is that of `let {X, x} = t in x`.
    fn item(&mut self) -> Option<Expr> {
        let Item::Unpack(unpacking) = self.body.item else {
            return Some(self.term(self.body.item.term()?));
        };
        let package = self.term(unpacking.package);
        let ty = self.facts.idents.get(unpacking.name);
        let name = typed(ExprKind::Local(local(unpacking.name)), ty, None);
        Some(typed(self.unpack(unpacking, package, name), ty, None))
    }

    fn term(&mut self, id: TermId) -> Expr {
        let kind = with_stack(|| self.kind(id));
        self.keep(id, kind)
    }

    fn keep(&mut self, id: TermId, kind: ExprKind) -> Expr {
        let term = &self.body.terms[id];
        let binder = term
            .binder()
            .map(|binder| binder.name)
            .or(term.type_binder().map(|(name, _)| name));
        let binder = match term {
            Term::PatternLambda(_, arm) => self.facts.patterns.get(arm.pattern),
            _ => binder.and_then(|name| self.facts.idents.get(name)),
        };
        let mut expr = typed(kind, self.facts.terms.get(id), binder);
        match term {
            Term::List(_) => expr = expr.spelt(Spelling::List),
            Term::Cons(..) => expr = expr.spelt(Spelling::Cons),
            _ => {}
        }
        let mut unsound_uses = self.facts.unsound_uses.iter();
        if let Some(unsound) = unsound_uses.find(|unsound| unsound.place.term == id) {
            expr = expr.with_suspects(&Suspects::of(unsound.place));
        }
        if (self.body.item.by_hand()).is_some_and(|it| it.substitutions.contains(&id)) {
            expr = ExprKind::Marked(expr).into();
        }
        if let Some(parts) = &mut self.parts {
            parts.insert(id, expr.clone());
        }
        expr
    }

    fn kind(&mut self, id: TermId) -> ExprKind {
        let body = self.body;
        let name = |ident: IdentId| body.name(ident).clone();
        match body.terms[id] {
            Term::Var(ref name) => self.variable(id, name),
            Term::Literal(ref literal) => ExprKind::Literal(literal.clone()),
            Term::Hole(ref name) => ExprKind::Hole(name.clone()),
            Term::Inert(ty) => ExprKind::Inert(self.ty(ty)),
            Term::Lambda(binder, term) => {
                ExprKind::Lambda(self.binding(binder), self.under(&[binder.name], term))
            }
            Term::Mu(binder, term) => {
                ExprKind::Mu(self.binding(binder), self.under(&[binder.name], term))
            }
            Term::Apply(function, argument) => self.application(id, function, argument),
            Term::Let(Let {
                binder,
                bound,
                handler,
                body,
                ..
            }) => ExprKind::Let {
                binding: self.binding(binder),
                bound: self.term(bound),
                handler: handler.map(|handler| self.handler(handler)),
                body: self.under(&[binder.name], body),
            },
            Term::If(condition, then, otherwise) => {
                ExprKind::If(self.term(condition), self.term(then), self.term(otherwise))
            }
            Term::Try { body, handler } => ExprKind::Try(self.term(body), self.handler(handler)),
            Term::Case(scrutinee, ref arms) => {
                let scrutinee = self.term(scrutinee);
                ExprKind::Case(scrutinee, arms.iter().map(|arm| self.arm(arm)).collect())
            }
            Term::PatternLambda(annotation, ref arm) => {
                ExprKind::PatternLambda(annotation.map(|ty| self.ty(ty)), self.arm(arm).into())
            }
            Term::PatternLet(bound, ref arm) => {
                ExprKind::PatternLet(self.term(bound), self.arm(arm).into())
            }
            Term::LetRec(ref group) => self.group(id, group),
            Term::List(ref elements) => self.list(id, elements),
            Term::Cons(head, tail) => {
                let (head, tail) = (self.term(head), self.term(tail));
                cons(head, tail, self.facts.terms.get(id))
            }
            Term::Operator(operator, left, right) => {
                ExprKind::Operator(operator, self.term(left), self.term(right))
            }
            Term::Deref(cell) => ExprKind::Deref(self.term(cell)),
            Term::Assign(cell, value) => ExprKind::Assign(self.term(cell), self.term(value)),
            Term::Sequence(ref parts) => {
                ExprKind::Sequence(parts.iter().map(|&part| self.term(part)).collect())
            }
            Term::Record {
                ref fields,
                tail,
                is_extension,
            } => ExprKind::Record {
                fields: fields
                    .iter()
                    .map(|&(label, term)| (name(label), self.term(term)))
                    .collect(),
                tail: tail.map(|tail| self.term(tail)),
                is_extension,
            },
            Term::Project(record, label) => ExprKind::Project(self.term(record), name(label)),
            Term::Restrict(record, label) => ExprKind::Restrict(self.term(record), name(label)),
            Term::Variant(label, payload) => ExprKind::Variant(name(label), self.term(payload)),
            Term::Ascribe { term, ty, .. } => ExprKind::Ascribe(self.term(term), self.ty(ty)),
            Term::Compose { term, environment } => {
                let (id, ty, environment) = (
                    environment_of(body, id),
                    self.facts.environments.get(id),
                    self.term(environment),
                );
                let outer = (
                    mem::take(&mut self.locals),
                    self.environment.replace((id, ty)),
                );
                let term = self.term(term);
                (self.locals, self.environment) = outer;
                ExprKind::Compose {
                    id,
                    term,
                    environment,
                }
            }
            Term::TypeLambda(ref binder, term) => {
                ExprKind::TypeLambda(self.type_variable(binder.name), self.term(term))
            }
            Term::TypeApply(function, argument) => {
                let coercion = || Coercion {
                    ty: self.ty(argument),
                    is_iso: self.facts.is_iso_recursive,
                };
                match self.facts.meanings.get(function) {
                    Some(Meaning::Builtin(Builtin::Fold)) => ExprKind::Fold(coercion()),
                    Some(Meaning::Builtin(Builtin::Unfold)) => ExprKind::Unfold(coercion()),
                    _ => ExprKind::TypeApply(self.term(function), self.ty(argument)),
                }
            }
            Term::Pack { hidden, term, ty } => ExprKind::Pack {
                hidden: self.ty(hidden),
                term: self.term(term),
                ty: self.ty(ty),
            },
            Term::Unpack(unpacking, term) => {
                let package = self.term(unpacking.package);
                let term = self.under(&[unpacking.name], term);
                self.unpack(unpacking, package, term)
            }
            Term::OversizedNumber => ExprKind::Elided,
            Term::Broken(ref parts) => {
                for &part in parts {
                    self.term(part);
                }
                ExprKind::Elided
            }
        }
    }

    fn arm(&mut self, arm: &lamlens_hir::Arm) -> Arm {
        let bindings = arm.binders.iter().map(|&name| *self.unannotated(name));
        Arm {
            pattern: self.body.pattern_tree(arm).into(),
            bindings: bindings.collect(),
            body: self.under(&arm.binders, arm.body),
        }
    }

    fn group(&mut self, id: TermId, group: &Group) -> ExprKind {
        let members = group.members.iter();
        let field = |&name: &IdentId| {
            let member = typed(
                ExprKind::Local(local(name)),
                self.facts.idents.get(name),
                None,
            );
            (self.body.name(name).clone(), member)
        };
        let all = ExprKind::record(group.names.iter().map(field).collect(), None);
        ExprKind::LetRec {
            bindings: (members.clone().map(|&(binder, _)| *self.binding(binder))).collect(),
            terms: (members.map(|&(_, term)| self.under(&group.names, term))).collect(),
            body: match group.body {
                Some(body) => self.under(&group.names, body),
                None => typed(all, self.facts.terms.get(id), None),
            },
        }
    }

    fn list(&mut self, id: TermId, elements: &[TermId]) -> ExprKind {
        let ty = self.facts.terms.get(id);
        let elements = Vec::from_iter(elements.iter().map(|&element| self.term(element)));
        let unit = ty.map(|_| Type::new(TypeKind::Unit, Origin::Unknown));
        let unit = typed(ExprKind::Literal(Literal::Unit), unit.as_ref(), None);
        let mut list = ExprKind::Variant(NIL.into(), unit);
        for element in elements.into_iter().rev() {
            list = cons(element, typed(list, ty, None).spelt(Spelling::List), ty);
        }
        list
    }

    fn unpack(&self, unpacking: Unpacking, package: Expr, body: Expr) -> ExprKind {
        ExprKind::Unpack {
            variable: self.type_variable(unpacking.type_name),
            binding: self.unannotated(unpacking.name),
            package,
            body,
        }
    }

    /// After an error the checker has no variable, and one is made up for printing.
    fn type_variable(&self, binder: IdentId) -> Arc<Abstract> {
        let made_up = || {
            let parameter = Parameter {
                name: self.body.name(binder).clone(),
                kind: Kind::STAR,
            };
            let id = AbstractId::Local {
                namespace: 0,
                serial: 0,
            };
            Arc::new(Abstract {
                id,
                parameter: parameter.into(),
                bound: Type::error(),
                rank: 0,
            })
        };
        self.facts
            .idents
            .get(binder)
            .and_then(Type::as_abstract)
            .cloned()
            .unwrap_or_else(made_up)
    }

    fn ty(&self, written: TypeId) -> Type {
        self.facts
            .types
            .get(written)
            .cloned()
            .unwrap_or_else(Type::error)
    }

    fn variable(&self, id: TermId, name: &Name) -> ExprKind {
        let environment = self
            .environment
            .map(|(id, ty)| typed(ExprKind::Local(id), ty, None));
        let meant = self.facts.meanings.get(id).and_then(|&meaning| {
            Some(match meaning {
                Meaning::Local(binder) => self.instance(self.local(binder), id, Some(binder)),
                Meaning::Label(_) => ExprKind::Label(environment.clone()?, name.clone()),
                Meaning::Global(item) => {
                    self.instance(ExprKind::Global(item, name.clone()), id, None)
                }
                // The calculus of `#reduce` has `id` as a constant.
                Meaning::Builtin(Builtin::Id)
                    if !matches!(self.body.item, Item::Reduce(_) | Item::Translate(_)) =>
                {
                    let named = self
                        .locals
                        .iter()
                        .rev()
                        .filter(|&&binder| self.body.name(binder) != "_");
                    let mut types = self
                        .facts
                        .terms
                        .get(id)
                        .into_iter()
                        .flat_map(Type::fields)
                        .map(|field| &field.ty);
                    let field = |&binder| {
                        let local = self.instance(self.local(binder), id, Some(binder));
                        (
                            self.body.name(binder).clone(),
                            typed(local, types.next(), None),
                        )
                    };
                    ExprKind::Identity(named.map(field).collect(), environment.clone())
                }
                Meaning::Builtin(Builtin::Ref) if let Some(content) = self.cell_type(id) => {
                    ExprKind::Allocator(content)
                }
                Meaning::Builtin(builtin) => ExprKind::Builtin(builtin),
            })
        });
        match environment.filter(|_| self.facts.searched.contains_idx(id)) {
            Some(environment) => ExprKind::Search {
                environment,
                name: name.clone(),
                otherwise: meant.map(Expr::from),
            },
            None => meant.unwrap_or_else(|| match cell_named(name) {
                Some(cell) if self.has_cells => ExprKind::Location(cell),
                _ => ExprKind::Plain(name.clone()),
            }),
        }
    }

    fn local(&self, binder: IdentId) -> ExprKind {
        ExprKind::Local(self.entries.get(binder).copied().unwrap_or(local(binder)))
    }

    fn cell_type(&self, allocator: TermId) -> Option<Type> {
        match self.facts.terms.get(allocator)?.kind() {
            TypeKind::Arrow(content, _) if self.types_cells => Some(content.clone()),
            _ => None,
        }
    }

    fn instance(&self, name: ExprKind, at: TermId, binder: Option<IdentId>) -> ExprKind {
        match self.facts.instances.get(&(at, binder)) {
            Some(types) if self.types_cells => ExprKind::Instance(name.into(), types[..].into()),
            _ => name,
        }
    }

    fn application(&mut self, id: TermId, function: TermId, argument: TermId) -> ExprKind {
        let (argument, ascriptions) = match self.facts.rule(id) {
            Some(Rule::TInl | Rule::TInr) => self.body.injected(argument),
            _ => (argument, Vec::new()),
        };
        let mut term = ExprKind::Apply(self.term(function), self.term(argument));
        let mut ty = self
            .facts
            .terms
            .get(function)
            .and_then(|arrow| arrow.kind().parts().last());
        for (_, written) in ascriptions {
            term = ExprKind::Ascribe(typed(term, ty, None), self.ty(written));
            ty = self.facts.types.get(written);
        }
        term
    }

    fn binding(&self, binder: Binder) -> Box<Binding> {
        let mut binding = self.unannotated(binder.name);
        binding.annotation = binder.annotation.map(|ty| self.ty(ty));
        binding
    }

    fn unannotated(&self, name: IdentId) -> Box<Binding> {
        let mut binding = Binding::untyped(local(name), self.body.name(name).clone());
        if self.types_cells
            && let Some(quantified) = self.facts.quantified.get(name)
        {
            binding.quantified = quantified.iter().map(|variable| variable.id).collect();
        }
        binding
    }

    fn under(&mut self, binders: &[IdentId], term: TermId) -> Expr {
        self.locals.extend(binders);
        let expr = self.term(term);
        self.locals.truncate(self.locals.len() - binders.len());
        expr
    }

    fn handler(&mut self, term: TermId) -> Handler {
        Handler {
            expr: self.term(term),
            is_function: self.facts.handlers.contains_idx(term),
        }
    }
}

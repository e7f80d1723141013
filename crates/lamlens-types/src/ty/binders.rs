//! Type variables that `∀`, `∃`, `μ` and `λ` bind, in the locally nameless representation.
//!
//! Under its binder, a variable is a de Bruijn index: [`TypeKind::Bound`]. To look inside, the binder
//! is *opened*, which puts a type in the index's place. That is often a new [`Abstract`] variable,
//! which has an identity of its own. *Closing* turns such a variable back into an index. An index
//! is never free and an abstract variable is never bound, so substitution can't capture.

use std::sync::Arc;

use lamlens_hir::Kind;
use lamlens_syntax::with_stack;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Abstract, AbstractId, Origin, Parameter, Type, TypeKind};

/// One pass of substitution. Parts that are shared stay shared.
struct Rewrite<F> {
    /// Given a part and the number of binders around it, its replacement, or `None` to look inside.
    replace: F,
    copies: FxHashMap<(usize, u32), Type>,
    nodes_made: u64,
}

impl<F: FnMut(&Type, u32) -> Option<Type>> Rewrite<F> {
    /// Gives the new type, and how many nodes it took.
    fn run(ty: &Type, replace: F) -> (Type, u64) {
        let mut rewrite = Rewrite {
            replace,
            copies: FxHashMap::default(),
            nodes_made: 0,
        };
        (rewrite.ty(ty, 0), rewrite.nodes_made)
    }

    fn ty(&mut self, ty: &Type, depth: u32) -> Type {
        if let Some(replacement) = (self.replace)(ty, depth) {
            return replacement;
        }
        if let Some(copy) = self.copies.get(&(ty.address(), depth)) {
            return copy.clone();
        }
        let (body, mut index) = (ty.kind().index_of_body(), 0);
        let kind = ty.kind().map(|part| {
            let inner = depth + u32::from(body == Some(index));
            index += 1;
            with_stack(|| self.ty(part, inner))
        });
        self.nodes_made += 1 + index as u64 / 2;
        let copy = Type::new(kind, ty.origin());
        if ty.is_large() {
            self.copies.insert((ty.address(), depth), copy.clone());
        }
        copy
    }
}

impl Type {
    /// The largest type of a kind: `Top` for `*`, and `λX. Top` for `* ⇒ *`.
    pub fn top(kind: &Kind, origin: Origin) -> Type {
        let mut top = Type::new(TypeKind::Top, origin);
        for parameter in kind.parameters().iter().rev() {
            let parameter = Parameter {
                name: "X".into(),
                kind: parameter.clone(),
            };
            top = Type::new(TypeKind::Operator(parameter.into(), top), origin);
        }
        top
    }

    /// Whether this is written as [`top`](Self::top) of some kind, and so is no bound at all.
    pub fn is_top(&self) -> bool {
        let mut result = self;
        while let TypeKind::Operator(_, body) = result.kind() {
            result = body;
        }
        matches!(result.kind(), TypeKind::Top)
    }

    pub fn as_abstract(&self) -> Option<&Arc<Abstract>> {
        match self.kind() {
            TypeKind::Abstract(variable) => Some(variable),
            _ => None,
        }
    }

    /// `[X ↦ argument] self`, where this is the body of the binder of `X`. Also gives the number of
    /// nodes made.
    pub(crate) fn opened(&self, argument: &Type) -> (Type, u64) {
        Rewrite::run(self, |part: &Type, depth| match part.kind() {
            _ if part.binders_needed() <= depth => Some(part.clone()),
            TypeKind::Bound(_) => Some(argument.clone()),
            _ => None,
        })
    }

    /// `[X ↦ argument] self`, where this is the body of the binder of `X`.
    pub fn with_argument(&self, argument: &Type) -> Type {
        self.opened(argument).0
    }

    /// This type as the body of a binder for `variable`.
    pub fn as_body_for(&self, variable: AbstractId) -> Type {
        self.closed(variable).0
    }

    /// The variable that stands at this position of a context that is written by hand. Two judgements
    /// with the same context so have the same variables.
    pub fn at_level(level: usize, parameter: Arc<Parameter>, bound: Type, rank: u32) -> Type {
        let id = AbstractId::Local {
            namespace: u32::MAX,
            serial: level as u32 + 1,
        };
        let variable = Abstract {
            id,
            parameter,
            bound,
            rank,
        };
        Type::new(TypeKind::Abstract(variable.into()), Origin::Unknown)
    }

    /// This type as the body of a binder for `variable`. Also gives the number of nodes made.
    pub(crate) fn closed(&self, variable: AbstractId) -> (Type, u64) {
        Rewrite::run(self, |part: &Type, depth| match part.kind() {
            _ if part.newest_local() < variable.serial() => Some(part.clone()),
            TypeKind::Abstract(other) if other.id == variable => {
                Some(Type::new(TypeKind::Bound(depth), part.origin()))
            }
            TypeKind::Abstract(_) => Some(part.clone()),
            _ => None,
        })
    }

    /// This type with some of its local abstract variables replaced.
    pub fn with_abstracts(&self, mut replacement: impl FnMut(&Abstract) -> Option<Type>) -> Type {
        let replace = |part: &Type, _| match part.kind() {
            _ if part.newest_local() == 0 => Some(part.clone()),
            TypeKind::Abstract(variable) => Some(replacement(variable).unwrap_or(part.clone())),
            _ => None,
        };
        Rewrite::run(self, replace).0
    }

    /// The local abstract variables in this type. One may be given twice.
    pub fn local_abstracts(&self) -> Vec<AbstractId> {
        let (mut found, mut pending, mut seen) = (Vec::new(), vec![self], FxHashSet::default());
        while let Some(part) = pending.pop() {
            if part.newest_local() == 0 || part.is_large() && !seen.insert(part.address()) {
                continue;
            }
            match part.kind() {
                TypeKind::Abstract(variable) => found.push(variable.id),
                kind => pending.extend(kind.parts()),
            }
        }
        found
    }

    /// Whether a part passes a test, looking through abbreviations and bounds too.
    pub fn any(&self, test: impl Fn(&TypeKind) -> bool) -> bool {
        let (mut pending, mut seen) = (vec![self], FxHashSet::default());
        while let Some(part) = pending.pop().map(Type::expanded) {
            if !seen.insert(part.address()) {
                continue;
            }
            match part.kind() {
                kind if test(kind) => return true,
                TypeKind::Abstract(variable) => pending.push(&variable.bound),
                kind => pending.extend(kind.parts()),
            }
        }
        false
    }

    /// The kind of a type that is known to have one.
    pub fn own_kind(&self) -> Kind {
        // The kinds of the variables of the `λ`s that have been passed, and the arguments that wait.
        let (mut binders, mut arguments) = (Vec::<&Kind>::new(), 0_usize);
        let (mut parameters, mut head) = (Vec::new(), self.expanded());
        let rest = loop {
            match head.kind() {
                TypeKind::Apply(operator, _) => {
                    (head, arguments) = (operator.expanded(), arguments + 1)
                }
                TypeKind::Operator(parameter, body) => {
                    match arguments.checked_sub(1) {
                        Some(fewer) => arguments = fewer,
                        None => parameters.push(parameter.kind.clone()),
                    }
                    binders.push(&parameter.kind);
                    head = body.expanded();
                }
                TypeKind::Abstract(variable) => break Some(&variable.parameter.kind),
                &TypeKind::Bound(index) => break binders.iter().copied().nth_back(index as usize),
                _ => break None,
            }
        };
        let rest = rest.into_iter().flat_map(Kind::parameters).skip(arguments);
        parameters.into_iter().chain(rest.cloned()).collect()
    }
}

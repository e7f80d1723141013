//! The local bindings in scope, and the environments that `∘` puts in their place.

use lamlens_hir::{IdentId, Name, TermId};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::signature::OpenArguments;
use crate::ty::{Scheme, Type};

pub(super) struct Local {
    pub(super) name: Name,
    pub(super) binder: IdentId,
    pub(super) scheme: Scheme,
    /// The term that it gets its value from, if that is known and makes no cell unseen.
    pub(super) code: Option<TermId>,
    pub(super) allocates: bool,
    pub(super) open_arguments: OpenArguments,
    pub(super) is_used: bool,
    /// For a `let` whose body runs on past a `;`, the last term before it.
    pub(super) before_semicolon: Option<TermId>,
}

impl Local {
    pub(super) fn new(name: &Name, binder: IdentId, scheme: Scheme) -> Local {
        Local {
            name: name.clone(),
            binder,
            scheme,
            code: None,
            allocates: false,
            open_arguments: OpenArguments::None,
            is_used: false,
            before_semicolon: None,
        }
    }

    /// Whether its variables may end up in the type of a cell.
    pub(super) fn may_type_cells(&self) -> bool {
        self.allocates || self.open_arguments != OpenArguments::None
    }
}

pub(super) struct Environment {
    pub(super) ty: Type,
    /// The labels that its type had when it was checked.
    pub(super) labels: FxHashSet<Name>,
    /// `None` for the ambient environment of `#infer`.
    pub(super) composition: Option<TermId>,
    /// How many locals it hides.
    hidden: usize,
}

#[derive(Default)]
pub(super) struct Scope {
    /// Each with the index of the local that it shadows.
    locals: Vec<(Local, Option<usize>)>,
    /// The index of the local that each name means.
    innermost: FxHashMap<Name, usize>,
    environments: Vec<Environment>,
}

pub(super) enum Found<'s> {
    Visible {
        local: &'s mut Local,
        shadows_local: bool,
    },
    /// Bound outside the enclosing `∘`.
    Hidden(IdentId),
    Nowhere,
}

impl Scope {
    pub(super) fn bind(&mut self, local: Local) {
        let shadowed = self.innermost.insert(local.name.clone(), self.locals.len());
        self.locals.push((local, shadowed));
    }

    pub(super) fn unbind(&mut self) -> Local {
        let (local, shadowed) = self.locals.pop().expect("each `unbind` follows its `bind`");
        match shadowed {
            Some(index) => self.innermost.insert(local.name.clone(), index),
            None => self.innermost.remove(&local.name),
        };
        local
    }

    pub(super) fn enter_environment(
        &mut self,
        ty: Type,
        labels: FxHashSet<Name>,
        composition: Option<TermId>,
    ) {
        self.environments.push(Environment {
            ty,
            labels,
            composition,
            hidden: self.locals.len(),
        });
    }

    pub(super) fn leave_environment(&mut self) {
        self.environments.pop();
    }

    pub(super) fn environment(&self) -> Option<&Environment> {
        self.environments.last()
    }

    pub(super) fn environments(&self) -> &[Environment] {
        &self.environments
    }

    /// Those that an environment hides, too.
    pub(super) fn all_locals(&self) -> impl Iterator<Item = &Local> {
        self.locals.iter().map(|(local, _)| local)
    }

    fn hidden(&self) -> usize {
        self.environment()
            .map_or(0, |environment| environment.hidden)
    }

    pub(super) fn find(&mut self, name: &str) -> Found<'_> {
        let hidden = self.hidden();
        match self.innermost.get(name).copied().filter(|_| name != "_") {
            Some(index) if index >= hidden => {
                let (local, shadowed) = &mut self.locals[index];
                Found::Visible {
                    local,
                    shadows_local: shadowed.is_some_and(|index| index >= hidden),
                }
            }
            Some(index) => Found::Hidden(self.locals[index].0.binder),
            None => Found::Nowhere,
        }
    }

    /// What `id` holds: innermost first, shadowed ones too.
    pub(super) fn locals(&mut self) -> impl Iterator<Item = &mut Local> {
        let hidden = self.hidden();
        self.locals[hidden..]
            .iter_mut()
            .rev()
            .map(|(local, _)| local)
            .filter(|local| local.name != "_")
    }
}

//! The local bindings in scope, and the environments that `∘` puts in their place.

use lamlens_hir::{Builtin, IdentId, Name, TermId, cell_named};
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
    labels: FxHashSet<Name>,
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
    /// The names being defined, which their own terms can't see, and whether that has been reported.
    pub(super) defining: Vec<(IdentId, bool)>,
    pub(super) free: FreeNames,
}

/// The names that need no binder, in work by hand.
#[derive(Default)]
pub(super) enum FreeNames {
    #[default]
    None,
    /// Those like `l1`. The ones that the store lists are cells even if an item defines them.
    Cells(FxHashSet<Name>),
    /// All that nothing defines: metavariables, or the variables of a λ that a step is under.
    All(FxHashSet<Name>),
}

pub(super) enum Found<'s> {
    Visible(&'s Local),
    /// Bound outside the enclosing `∘`.
    Hidden(IdentId),
    Nowhere,
}

impl Scope {
    /// Gives the binder that it shadows.
    pub(super) fn bind(&mut self, local: Local) -> Option<IdentId> {
        let shadowed = self.innermost.insert(local.name.clone(), self.locals.len());
        self.locals.push((local, shadowed));
        let visible = shadowed.filter(|&index| index >= self.hidden());
        visible.map(|index| self.locals[index].0.binder)
    }

    pub(super) fn unbind(&mut self) {
        let (local, shadowed) = self.locals.pop().expect("each `unbind` follows its `bind`");
        match shadowed {
            Some(index) => self.innermost.insert(local.name.clone(), index),
            None => self.innermost.remove(&local.name),
        };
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

    pub(super) fn may_be_free(&self, name: &Name, is_defined: impl FnOnce() -> bool) -> bool {
        let (listed, is_allowed) = match &self.free {
            FreeNames::None => return false,
            FreeNames::Cells(listed) => (listed, cell_named(name).is_some()),
            FreeNames::All(listed) => (listed, Builtin::named(name).is_none()),
        };
        matches!(self.find(name), Found::Nowhere)
            && (listed.contains(name) || is_allowed && !is_defined())
    }

    fn hidden(&self) -> usize {
        self.environment()
            .map_or(0, |environment| environment.hidden)
    }

    pub(super) fn find(&self, name: &str) -> Found<'_> {
        match self.innermost.get(name).copied().filter(|_| name != "_") {
            Some(index) if index >= self.hidden() => Found::Visible(&self.locals[index].0),
            Some(index) => Found::Hidden(self.locals[index].0.binder),
            None => Found::Nowhere,
        }
    }

    /// What `id` holds: innermost first, shadowed ones too.
    pub(super) fn locals(&self) -> impl Iterator<Item = &Local> {
        let visible = self.locals[self.hidden()..].iter().rev();
        visible
            .map(|(local, _)| local)
            .filter(|local| local.name != "_")
    }

    /// Whether the environment had this label when it was checked.
    pub(super) fn has_label(&self, name: &str) -> bool {
        (self.environment()).is_some_and(|environment| environment.labels.contains(name))
    }

    pub(super) fn environment_type(&self) -> Option<Type> {
        self.environment().map(|environment| environment.ty.clone())
    }
}

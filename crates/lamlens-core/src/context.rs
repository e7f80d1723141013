//! `Γ`, as derivations have it.

use std::sync::Arc;

use lamlens_hir::Name;
use lamlens_types::ty::{Abstract, Scheme, Type};

use crate::expr::LocalId;

const FIRST_ID: u32 = 1 << 29;

/// Innermost entry first. An environment hides all the locals behind it.
#[derive(Clone, Default)]
pub struct Context(Option<Arc<Link>>);

struct Link {
    entry: Entry,
    outer: Context,
    /// A context further out, so placed that any entry is found in logarithmic time (Myers, 1983).
    jump: Context,
    length: usize,
}

#[derive(Clone)]
pub enum Entry {
    Local(LocalId, Name, Scheme),
    Environment(LocalId, Type),
    /// `X <: T` or `X :: K`
    TypeVariable(Arc<Abstract>),
}

impl Context {
    pub fn with(&self, entry: Entry) -> Context {
        let (outer, length) = (self.clone(), self.len() + 1);
        let (near, far) = (self.jump(), self.jump().jump());
        let is_balanced = self.len() - near.len() == near.len() - far.len();
        let jump = if is_balanced { far } else { self }.clone();
        Context(Some(Arc::new(Link {
            entry,
            outer,
            jump,
            length,
        })))
    }

    fn jump(&self) -> &Context {
        self.0.as_ref().map_or(self, |link| &link.jump)
    }

    /// With the variable that a type's binder brings, unless it has an error.
    pub fn with_type_variable(&self, variable: Option<&Type>) -> Context {
        match variable.and_then(Type::as_abstract) {
            Some(variable) => self.with(Entry::TypeVariable(variable.clone())),
            None => self.clone(),
        }
    }

    /// Its type variables, which are all that stay in scope on the left of `∘`.
    pub fn type_variables(&self) -> Context {
        let mut kept = Context::default();
        for entry in Vec::from_iter(self.entries()).into_iter().rev() {
            if let Entry::TypeVariable(_) = entry {
                kept = kept.with(entry.clone());
            }
        }
        kept
    }

    pub fn len(&self) -> usize {
        self.0.as_ref().map_or(0, |link| link.length)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    /// Whether the two are one, and not just alike.
    pub fn is(&self, other: &Context) -> bool {
        self.0.as_ref().map(Arc::as_ptr) == other.0.as_ref().map(Arc::as_ptr)
    }

    /// The innermost entry, and the context behind it.
    pub fn split(&self) -> Option<(&Entry, &Context)> {
        self.0.as_deref().map(|link| (&link.entry, &link.outer))
    }

    pub fn entries(&self) -> impl Iterator<Item = &Entry> {
        std::iter::successors(self.split(), |(_, rest)| rest.split()).map(|(entry, _)| entry)
    }

    /// The id of the next entry, in a context that is written by hand. Two judgements with the same
    /// context so have the same variables.
    pub fn next_id(&self) -> LocalId {
        LocalId(FIRST_ID | self.len() as u32)
    }

    /// The scheme of a variable whose id is a [`next_id`](Self::next_id).
    pub fn scheme_of(&self, id: LocalId) -> Option<&Scheme> {
        let (length, mut link) = ((id.0 ^ FIRST_ID) as usize + 1, self.0.as_ref()?);
        while link.length > length {
            let next = if link.jump.len() >= length {
                &link.jump
            } else {
                &link.outer
            };
            link = next.0.as_ref()?;
        }
        match &link.entry {
            Entry::Local(own, _, scheme) if *own == id => Some(scheme),
            _ => None,
        }
    }
}

/// A selected subterm may be under thousands of binders.
impl Drop for Context {
    fn drop(&mut self) {
        let mut next = self.0.take();
        while let Some(mut link) = next.and_then(Arc::into_inner) {
            next = link.outer.0.take();
        }
    }
}

//! Closures and environments: a term, and the substitutions that the reducer would have made in it.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use lamlens_core::expr::{Expr, LocalId};
use lamlens_hir::Literal;
use smallvec::SmallVec;

/// What a variable stands for.
#[derive(Clone)]
pub(super) enum Closure<'a> {
    /// A term, evaluated or not, with its free variables.
    Term(&'a Expr, Environment<'a>),
    /// `fix` of this λ.
    Fix(&'a Expr, Environment<'a>),
    /// `letrec … in x` for this member of this group.
    Member(&'a Expr, u32, Environment<'a>),
    /// The result of an operation.
    Literal(Rc<Literal>),
    /// By need, the argument that this binding holds.
    Shared(Rc<Binding<'a>>),
    /// In normal order, the variable of a λ whose body is being reduced.
    Free(LocalId),
}

/// Innermost first.
pub(super) type Environment<'a> = Option<Rc<Binding<'a>>>;

#[derive(PartialEq)]
pub(super) enum Sharing {
    /// Each use of the variable has a copy of the content.
    Copied,
    /// The content is an argument that is worked out once, and then replaced by its value.
    Shared,
}

pub(super) struct Binding<'a> {
    variable: LocalId,
    pub(super) content: RefCell<Closure<'a>>,
    sharing: Sharing,
    outer: Environment<'a>,
}

thread_local! {
    static BINDINGS: Cell<usize> = const { Cell::new(0) };
}

/// The memory of the bindings that are alive on this thread.
pub(super) fn bytes_in_use() -> usize {
    BINDINGS.get() * (2 * size_of::<usize>() + size_of::<Binding>())
}

/// `outer`, with one more binding.
pub(super) fn extended<'a>(
    outer: Environment<'a>,
    variable: LocalId,
    content: Closure<'a>,
    sharing: Sharing,
) -> Environment<'a> {
    BINDINGS.set(BINDINGS.get() + 1);
    Some(Rc::new(Binding {
        variable,
        content: content.into(),
        sharing,
        outer,
    }))
}

/// The binding of a variable, and how many others were passed.
pub(super) fn find<'e, 'a>(
    environment: &'e Environment<'a>,
    variable: LocalId,
) -> Option<(&'e Rc<Binding<'a>>, u64)> {
    let (mut binding, mut passed) = (environment.as_ref()?, 0);
    while binding.variable != variable {
        (binding, passed) = (binding.outer.as_ref()?, passed + 1);
    }
    Some((binding, passed))
}

impl<'a> Binding<'a> {
    /// What the reducer has substituted for the variable.
    pub(super) fn meaning(self: &Rc<Self>) -> Closure<'a> {
        if self.sharing == Sharing::Shared {
            Closure::Shared(self.clone())
        } else {
            self.content.borrow().clone()
        }
    }

    /// Leaves the binding empty, so that it keeps nothing alive while its content is worked out.
    pub(super) fn take_content(&self) -> Closure<'a> {
        self.content.replace(Closure::Free(self.variable))
    }

    /// Lets go of the other bindings, and keeps those that nothing else holds.
    fn release(&mut self, orphans: &mut SmallVec<[Rc<Binding<'a>>; 4]>) {
        let inner = match self.take_content() {
            Closure::Term(_, environment)
            | Closure::Fix(_, environment)
            | Closure::Member(_, _, environment) => environment,
            Closure::Shared(binding) => Some(binding),
            Closure::Literal(_) | Closure::Free(_) => None,
        };
        for other in [inner, self.outer.take()] {
            if let Some(other) = other
                && Rc::strong_count(&other) == 1
            {
                orphans.push(other);
            }
        }
    }
}

/// A chain of bindings may be millions long, so it is not dropped by recursion.
impl Drop for Binding<'_> {
    fn drop(&mut self) {
        BINDINGS.set(BINDINGS.get() - 1);
        let mut orphans = SmallVec::new();
        self.release(&mut orphans);
        while let Some(mut orphan) = orphans.pop() {
            if let Some(binding) = Rc::get_mut(&mut orphan) {
                binding.release(&mut orphans);
            }
        }
    }
}

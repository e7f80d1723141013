//! Closures: a term, and the substitutions that the reducer would have made in it.
//!
//! They are shared by counting references, and the memory of those that are alive is counted too.

mod data;
mod environment;

use std::cell::Cell;
use std::rc::Rc;

pub(crate) use data::{Data, Form, Parts};
pub(crate) use environment::{Binding, Environment, Sharing, extended, find};
use lamlens_core::expr::{Expr, ExprKind, LocalId};
use lamlens_hir::{Builtin, Literal};
use smallvec::SmallVec;

/// What a variable stands for.
#[derive(Clone)]
pub(crate) enum Closure<'a> {
    /// A term, evaluated or not, with its free variables.
    Term(&'a Expr, Environment<'a>),
    /// `fix` of this λ.
    Fix(&'a Expr, Environment<'a>),
    /// `letrec … in x` for this member of this group.
    Member(&'a Expr, u32, Environment<'a>),
    /// The result of an operation.
    Literal(Rc<Computed>),
    Data(Rc<Data<'a>>),
    /// By need, the argument that this binding holds.
    Shared(Rc<Binding<'a>>),
    /// In normal order, the variable of a λ whose body is being reduced.
    Free(LocalId),
    /// In normal order, a part of data that has been reduced all through.
    Normal(Expr),
}

impl<'a> Closure<'a> {
    /// Stands in for one that is being worked out, and keeps nothing alive.
    const TAKEN: Self = Closure::Free(LocalId(0));

    pub(crate) fn computed(literal: Literal) -> Self {
        hold(size_of::<Computed>() + literal.heap_bytes());
        Closure::Literal(Rc::new(Computed(literal)))
    }

    /// Whether call by value has nothing left to do here.
    pub(crate) fn is_value(&self) -> bool {
        match self {
            Closure::Term(term, _) => is_value(term),
            Closure::Literal(_) => true,
            Closure::Data(data) => data.is_value(),
            _ => false,
        }
    }

    pub(crate) fn as_builtin(&self) -> Option<Builtin> {
        match self {
            Closure::Term(term, _) => term.as_builtin(),
            _ => None,
        }
    }

    pub(crate) fn as_literal(&self) -> Option<&Literal> {
        match self {
            Closure::Literal(computed) => Some(&computed.0),
            Closure::Term(term, _) if let ExprKind::Literal(literal) = term.kind() => Some(literal),
            _ => None,
        }
    }
}

/// A free variable is no value here, since normal order must go on past it.
pub(crate) fn is_value(term: &Expr) -> bool {
    term.is_value() && !matches!(term.kind(), ExprKind::Plain(_))
}

pub(crate) struct Computed(pub(super) Literal);

impl Drop for Computed {
    fn drop(&mut self) {
        free(size_of::<Computed>() + self.0.heap_bytes());
    }
}

const BYTES_OF_REFERENCE_COUNTS: usize = 2 * size_of::<usize>();

thread_local! {
    static BYTES: Cell<usize> = const { Cell::new(0) };
}

/// The memory of the closures that are alive on this thread.
pub(crate) fn bytes_in_use() -> usize {
    BYTES.get()
}

fn hold(bytes: usize) {
    BYTES.set(BYTES.get() + BYTES_OF_REFERENCE_COUNTS + bytes);
}

fn free(bytes: usize) {
    BYTES.set(BYTES.get() - BYTES_OF_REFERENCE_COUNTS - bytes);
}

/// What nothing holds any more. A chain of bindings or a list may be millions long, so it is not
/// dropped by recursion.
#[derive(Default)]
struct Orphans<'a>(SmallVec<[Orphan<'a>; 4]>);

enum Orphan<'a> {
    Binding(Rc<Binding<'a>>),
    Data(Rc<Data<'a>>),
}

impl<'a> Orphans<'a> {
    /// Lets go of a closure, and keeps what only that held.
    fn release(&mut self, closure: Closure<'a>) {
        match closure {
            Closure::Term(_, environment)
            | Closure::Fix(_, environment)
            | Closure::Member(_, _, environment) => self.release_environment(environment),
            Closure::Shared(binding) => self.release_environment(Some(binding)),
            Closure::Data(data) if Rc::strong_count(&data) == 1 => self.0.push(Orphan::Data(data)),
            _ => {}
        }
    }

    fn release_environment(&mut self, environment: Environment<'a>) {
        if let Some(binding) = environment
            && Rc::strong_count(&binding) == 1
        {
            self.0.push(Orphan::Binding(binding));
        }
    }

    fn drop_all(mut self) {
        while let Some(orphan) = self.0.pop() {
            match orphan {
                Orphan::Binding(mut binding) => {
                    if let Some(binding) = Rc::get_mut(&mut binding) {
                        binding.empty(&mut self);
                    }
                }
                Orphan::Data(mut data) => Rc::make_mut(&mut data).empty(&mut self),
            }
        }
    }
}

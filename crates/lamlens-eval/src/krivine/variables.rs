//! Binds variables, and gives what stands for them in a term.

use lamlens_core::expr::{Expr, ExprKind, LocalId};
use lamlens_hir::Strategy;
use lamlens_syntax::with_stack;

use super::Machine;
use super::closure::{Closure, Environment};
use super::heap::{Binding, Sharing};

/// Passing this many bindings in search of a variable is one unit of effort.
const BINDINGS_PER_UNIT: u64 = 8;

impl<'a> Machine<'a> {
    /// `outer`, with one more binding.
    #[inline(always)]
    pub(super) fn extended(
        &mut self,
        outer: Environment,
        variable: LocalId,
        content: Closure<'a>,
        sharing: Sharing,
    ) -> Environment {
        self.meter.spend(1);
        Some(self.heap.bind(Binding {
            variable,
            content,
            sharing,
            outer,
        }))
    }

    /// By need, an argument with work left in it is shared.
    pub(super) fn sharing_of(&self, argument: Closure<'a>) -> Sharing {
        if self.strategy != Strategy::Need
            || argument.is_value()
            || matches!(argument, Closure::Shared(_))
        {
            return Sharing::Copied;
        }
        Sharing::Shared
    }

    #[inline(always)]
    pub(super) fn look_up(&mut self, variable: LocalId, environment: Environment) -> Closure<'a> {
        let Some((binding, passed)) = self.heap.find(environment, variable) else {
            return Closure::Free(variable);
        };
        self.meter.spend(passed / BINDINGS_PER_UNIT);
        self.heap.meaning(binding)
    }

    /// A term as it stands. A variable is what has been substituted for it.
    #[inline(always)]
    pub(super) fn suspend(&mut self, term: &'a Expr, environment: Environment) -> Closure<'a> {
        match *term.kind() {
            ExprKind::Local(variable) => self.look_up(variable, environment),
            ExprKind::Record { .. } | ExprKind::Variant(..) | ExprKind::Apply(..)
                if self.strategy != Strategy::Value =>
            {
                self.suspend_lazily(term, environment)
            }
            _ => Closure::Term(term, environment),
        }
    }

    /// Substitution can make a value of `{x, y}` or of `inl x`, and a lazy strategy must know whether
    /// it has. So data is constructed at once.
    fn suspend_lazily(&mut self, term: &'a Expr, environment: Environment) -> Closure<'a> {
        if environment.is_some()
            && !term.is_value()
            && self.is_constructor(term, environment)
            && !term.is_sealed()
            && self.meter.may_go_on()
            && let Some(data) = with_stack(|| self.construct(term, environment))
        {
            return Closure::Data(data);
        }
        Closure::Term(term, environment)
    }
}

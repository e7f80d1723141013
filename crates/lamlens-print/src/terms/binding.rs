//! Prints the terms that bind names: λs, `let`s, groups and arms.

use lamlens_core::expr::{Arm, Binding, Expr, Handler};
use lamlens_hir::Name;
use lamlens_syntax::operators::Precedence as Level;
use lamlens_types::ty::Type;

use super::{Next, Printer};
use crate::patterns::{print_after_let, print_parameter, print_pattern_with};

impl Printer<'_, '_> {
    fn bind(&mut self, bindings: &[Binding]) -> Vec<Name> {
        let bind = |binding: &Binding| self.names.binders.bind(binding.id, &binding.name);
        bindings.iter().map(bind).collect()
    }

    fn unbind(&mut self, bindings: &[Binding]) {
        for _ in bindings {
            self.names.binders.unbind();
        }
    }

    fn annotation(&mut self, colon: &str, annotation: Option<&Type>) {
        if let Some(ty) = annotation {
            self.text(colon);
            self.ty(ty);
        }
    }

    pub(super) fn abstraction(
        &mut self,
        sign: &'static str,
        binding: &Binding,
        body: &Expr,
        next: Next,
    ) {
        let name = self.names.binders.bind(binding.id, &binding.name);
        self.symbol(sign);
        self.text(&name);
        self.annotation(":", binding.annotation.as_ref());
        self.keyword(". ", body, next);
        self.names.binders.unbind();
    }

    pub(super) fn pattern_lambda(&mut self, annotation: Option<&Type>, arm: &Arm, next: Next) {
        let names = self.bind(&arm.bindings);
        self.symbol("λ");
        self.text(&print_parameter(&arm.pattern, &names, self.style.notation));
        self.annotation(":", annotation);
        self.keyword(". ", &arm.body, next);
        self.unbind(&arm.bindings);
    }

    /// The name is chosen with the body, but printed before the bound term, which can't see it.
    pub(super) fn named_let(
        &mut self,
        binding: &Binding,
        bound: &Expr,
        handler: Option<&Handler>,
        body: &Expr,
        next: Next,
    ) {
        self.text("let ");
        let name_at = self.out.len();
        self.annotation(" : ", binding.annotation.as_ref());
        self.keyword(" = ", bound, Next::Nothing);
        if let Some(handler) = handler {
            self.keyword(" with ", &handler.expr, Next::Nothing);
        }
        let name = self.names.binders.bind(binding.id, &binding.name);
        self.insert(name_at, &name);
        self.keyword(" in ", body, next);
        self.names.binders.unbind();
    }

    pub(super) fn pattern_let(&mut self, bound: &Expr, arm: &Arm, next: Next) {
        self.text("let ");
        let pattern_at = self.out.len();
        self.keyword(" = ", bound, Next::Nothing);
        let names = self.bind(&arm.bindings);
        let pattern = print_after_let(&arm.pattern, &names, self.style.notation);
        self.insert(pattern_at, &pattern);
        self.keyword(" in ", &arm.body, next);
        self.unbind(&arm.bindings);
    }

    pub(super) fn group(&mut self, bindings: &[Binding], terms: &[Expr], body: &Expr, next: Next) {
        let names = self.bind(bindings);
        self.text("letrec ");
        self.list(terms, " and ", |this, index, term| {
            this.text(&names[index]);
            this.annotation(" : ", bindings[index].annotation.as_ref());
            this.keyword(" = ", term, Next::Nothing);
        });
        self.keyword(" in ", body, next);
        self.unbind(bindings);
    }

    pub(super) fn arm(&mut self, arm: &Arm, next: Next) {
        let names = self.bind(&arm.bindings);
        self.text(&print_pattern_with(
            &arm.pattern,
            &names,
            self.style.notation,
        ));
        self.spaced("⇒");
        self.expr(&arm.body, Level::Open, next);
        self.unbind(&arm.bindings);
    }
}

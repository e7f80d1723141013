//! The typing rules that read the context.

use lamlens_core::context::Entry;
use lamlens_core::expr::{Expr, ExprKind};
use lamlens_hir::{Name, Switch};
use lamlens_types::solver::builtins::scheme_of_builtin;
use lamlens_types::ty::{Field, Origin, Scheme, Type};

use crate::premises::Instance;
use crate::types::{Row, any};
use crate::why::{Checked, Piece, Why, other_form, require};

impl Instance<'_> {
    //   x:T ∈ Γ
    //  ───────── T-Var
    //  Γ ⊢ x : T
    pub(super) fn variable(&mut self, x: &Expr, ty: &Type) -> Checked {
        let scheme = self.scheme_of(&self.resolved(x))?;
        if self.system.instance(&scheme, ty).is_some() {
            let is_assumed = matches!(x.bare().kind(), ExprKind::Local(_));
            return require(
                scheme.quantified.is_empty()
                    || !(is_assumed && self.system.lacks(Switch::Inference)),
                "can't instantiate {}, since this file's calculus has no type schemes",
                [self.shown(x)],
            );
        }
        let says = if scheme.quantified.is_empty() {
            "gives {} the type {}, and not {}"
        } else {
            "gives {} only the instances of {}, and {} is none"
        };
        let parts = self
            .system
            .same_types(&scheme.ty, ty)
            .err()
            .filter(|_| scheme.quantified.is_empty());
        let why = Why::new(says, [self.shown(x), (&scheme.ty).into(), ty.into()]);
        Err(why.marking(
            parts
                .unwrap_or(vec![ty.clone()])
                .into_iter()
                .map(Piece::Type),
        ))
    }

    fn scheme_of(&self, x: &Expr) -> Checked<Scheme> {
        let system = self.system;
        let found = match x.bare().kind() {
            &ExprKind::Local(id) => self.context.scheme_of(id).cloned(),
            ExprKind::Search { name, .. } => {
                let row = self.environment().and_then(|ty| system.record(ty));
                row.and_then(|row| Some(row.get(name)?.clone().into()))
            }
            ExprKind::Global(..) => system.definition(x).map(|it| it.scheme.clone()),
            &ExprKind::Builtin(builtin) => {
                let is_there = builtin.rule().is_none_or(|rule| system.has(rule));
                require(
                    is_there,
                    "can't type {}, which this file's calculus lacks",
                    [self.shown(x)],
                )?;
                Some(scheme_of_builtin(builtin, &system.payload))
            }
            ExprKind::Hole(_) => Some(any().into()),
            _ => return Err(other_form("a name", self.shown(x))),
        };
        found.ok_or_else(|| {
            Why::new("needs {} to be in the context", [self.shown(x)]).marking([self.shown(x)])
        })
    }

    /// On the left of `∘`, a name that the environment's type lacks has its outer meaning.
    pub(super) fn resolved(&self, term: &Expr) -> Expr {
        let is_label = |name: &Name| {
            let row = self.environment().and_then(|ty| self.system.record(ty));
            row.is_some_and(|row| row.get(name).is_some())
        };
        match term.bare().kind() {
            ExprKind::Search {
                name,
                otherwise: Some(meaning),
                ..
            } if !is_label(name) => meaning.clone(),
            _ => term.clone(),
        }
    }

    fn environment(&self) -> Option<&Type> {
        self.context.entries().find_map(|entry| match entry {
            Entry::Environment(_, ty) => Some(ty),
            _ => None,
        })
    }

    /// T-Id: the record of the locals, innermost first, in front of the environment.
    pub(super) fn identity(&mut self, ty: &Type) -> Checked {
        let is_visible = |entry: &&Entry| !matches!(entry, Entry::Environment(..));
        let mut written = self.system.record(ty);
        let mut fields = Vec::new();
        for entry in self.context.entries().take_while(is_visible) {
            if let Entry::Local(_, name, scheme) = entry {
                let own = written.as_mut().and_then(|row| row.remove(name));
                let instance = own.filter(|it| self.system.instance(scheme, it).is_some());
                fields.push(Field::new(
                    name,
                    instance.unwrap_or(scheme.ty.clone()),
                    Origin::Unknown,
                ));
            }
        }
        self.gives(
            &Row {
                fields,
                tail: self.environment().cloned(),
            }
            .into_record(),
            ty,
        )
    }
}

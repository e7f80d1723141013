//! One spelling for each term, and substitution.

use lamlens_core::expr::{Expr, ExprKind, LocalId};
use lamlens_hir::{Builtin, Literal};
use lamlens_syntax::with_stack;
use lamlens_types::ty::{AbstractId, Type};
use rustc_hash::FxHashMap;

use crate::system::System;

/// A term whose outermost form is spelt in the one way that the rules know.
pub(crate) fn spelt(term: &Expr) -> Expr {
    let term = term.bare();
    Expr::from(match term.kind() {
        ExprKind::Builtin(Builtin::Unit) => ExprKind::Literal(Literal::Unit),
        ExprKind::Allocator(_) => ExprKind::Builtin(Builtin::Ref),
        ExprKind::Apply(function, payload)
            if let Some(side @ (Builtin::Inl | Builtin::Inr)) = function.as_builtin() =>
        {
            ExprKind::Variant(side.name().into(), payload.clone())
        }
        ExprKind::Mu(binding, body) => {
            let function = ExprKind::Lambda(binding.clone(), body.clone());
            return Expr::applied(Builtin::Fix, function.into());
        }
        ExprKind::Sequence(parts)
            if let [earlier @ .., last] = &parts[..]
                && let ExprKind::Sequence(later) = with_stack(|| spelt(last)).kind() =>
        {
            ExprKind::Sequence([earlier, later].concat())
        }
        _ => return term.clone(),
    })
}

/// The record that a term is printed as, or that is printed as it. `{a=1 | {a=2}}` is the only way to write a
/// value with a label twice, and `id` is its record once something has been substituted into it.
pub(crate) fn as_printed(term: &Expr) -> Expr {
    let is_local = |it: &&Expr| matches!(it.kind(), ExprKind::Local(_));
    match term.bare().kind() {
        ExprKind::Identity(..) if !term.bare().kind().parts().iter().all(is_local) => {
            spelt_out(term)
        }
        ExprKind::Record {
            fields,
            tail: Some(tail),
            is_extension: false,
        } => {
            let tail = with_stack(|| as_printed(tail));
            match tail.kind() {
                ExprKind::Record {
                    fields: older,
                    tail: None,
                    ..
                } if older
                    .first()
                    .is_some_and(|first| fields.iter().any(|it| it.0 == first.0)) =>
                {
                    ExprKind::record([&fields[..], older].concat(), None).into()
                }
                _ => term.clone(),
            }
        }
        _ => term.clone(),
    }
}

/// For `id`, the record of what it holds.
pub(crate) fn spelt_out(term: &Expr) -> Expr {
    let ExprKind::Identity(locals, rest) = term.bare().kind() else {
        return term.clone();
    };
    Expr::from(match rest.as_ref().and_then(Expr::fields) {
        Some(older) => ExprKind::record([locals, older].concat(), None),
        None => ExprKind::record(locals.clone(), rest.clone()),
    })
}

/// Whether a `?` is in a term, or in one of its types. What didn't parse counts as one.
pub fn has_hole(term: &Expr) -> bool {
    let mut found = false;
    term.walk(|part| {
        found |= matches!(part.kind(), ExprKind::Hole(_) | ExprKind::Elided)
            || part.kind().types().iter().any(|ty| ty.has_error());
    });
    found
}

pub(crate) fn hole() -> Expr {
    ExprKind::Hole("?".into()).into()
}

pub(crate) fn local(id: LocalId) -> Expr {
    ExprKind::Local(id).into()
}

impl System {
    /// `[x ↦ value] term`. No binder of `term` may have the id of a free variable of `value`.
    pub fn substituted(&self, term: &Expr, x: LocalId, value: &Expr) -> Expr {
        match term.kind() {
            ExprKind::Local(id) if *id == x => value.clone(),
            _ if !self.spend(1) => term.clone(),
            kind => term.map(|index, part| {
                if kind.binders_over(index).any(|binder| binder == x) {
                    part.clone()
                } else {
                    self.substituted(part, x, value)
                }
            }),
        }
    }

    /// `[X ↦ ty] term`
    pub(crate) fn with_type(&self, term: &Expr, x: AbstractId, ty: &Type) -> Expr {
        if !term.has_abstract_types() || !self.spend(1) {
            return term.clone();
        }
        let own = term.with_own_types(|other| (other.id == x).then(|| ty.clone()));
        own.map(|index, part| match term.kind().type_binder_over(index) {
            Some(binder) if binder.id == x => part.clone(),
            _ => self.with_type(part, x, ty),
        })
    }

    /// A copy that shares nothing, in which each binder has an id of its own. Nothing that is substituted
    /// into it is captured, and the reducer may mark it as it likes.
    pub fn copied(&self, term: &Expr) -> Expr {
        self.copied_with(term, &mut FxHashMap::default())
    }

    fn copied_with(&self, term: &Expr, renamed: &mut FxHashMap<LocalId, LocalId>) -> Expr {
        let term = &as_printed(term);
        let mut kind = term.kind().clone();
        if let ExprKind::Local(id) = &mut kind {
            *id = renamed.get(id).copied().unwrap_or(*id);
        }
        let (fresh, mut parts) = (self.fresh_ids(term), Vec::new());
        if !self.spend(4) {
            return term.clone();
        }
        for (index, part) in term.kind().parts().into_iter().enumerate() {
            let mut hidden = Vec::new();
            for (binding, old) in
                (kind.bindings_over_mut(index).iter_mut()).zip(term.kind().bindings_over(index))
            {
                binding.id = fresh[&old.id];
                hidden.push((old.id, renamed.insert(old.id, binding.id)));
            }
            parts.push(with_stack(|| self.copied_with(part, renamed)));
            for (old, outer) in hidden {
                renamed.insert(old, outer.unwrap_or(old));
            }
        }
        for (slot, part) in kind.parts_mut().into_iter().zip(parts) {
            *slot = part;
        }
        term.with_kind(kind)
    }

    /// A new id for each name that a term itself binds.
    fn fresh_ids(&self, term: &Expr) -> FxHashMap<LocalId, LocalId> {
        let kind = term.kind();
        let bindings = (0..kind.parts().len()).flat_map(|index| kind.bindings_over(index));
        let ids = bindings
            .take_while(|_| self.spend(1))
            .map(|binding| binding.id);
        ids.map(|id| (id, LocalId(self.fresh()))).collect()
    }
}

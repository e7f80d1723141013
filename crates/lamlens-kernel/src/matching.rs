//! Finds what the variables of a scheme, or the metavariables of a `#rule`, stand for in one use.

use lamlens_core::expr::{Expr, ExprKind, LocalId};
use lamlens_hir::{Name, Sort};
use lamlens_syntax::with_stack;
use lamlens_types::ty::{Field, Origin, Scheme, Type, TypeKind, Variable, VariableId};
use rustc_hash::FxHashMap;

use crate::compare::have_same_form;
use crate::system::System;
use crate::terms::{hole, local, spelt};
use crate::types::{Row, any, new, variable_of};

impl System {
    /// The type for each variable of a scheme that occurs in it, if `ty` is an instance.
    pub(crate) fn instance(
        &self,
        scheme: &Scheme,
        ty: &Type,
    ) -> Option<FxHashMap<VariableId, Type>> {
        let mut found = FxHashMap::default();
        let is_instance = self.instantiate(&scheme.quantified, &scheme.ty, ty, &mut found);
        // The variable of a binder inside the type must not have got out.
        let instance = scheme.ty.substituted(&|id| found.get(&id).cloned());
        (is_instance && self.are_same(&instance, ty)).then_some(found)
    }

    /// The variables of `ty` that a scheme quantifies, if it is `ty` but for their names.
    pub(crate) fn generalised(&self, scheme: &Scheme, ty: &Type) -> Option<Vec<Variable>> {
        let mut variables = Vec::new();
        for image in self.instance(scheme, ty)?.into_values() {
            let TypeKind::Variable(variable) = self.head(&image).kind().clone() else {
                return None;
            };
            let is_free = !scheme.quantified.contains(&variable)
                && scheme
                    .ty
                    .any(|part| matches!(part, TypeKind::Variable(it) if *it == variable));
            if is_free || variables.contains(&variable) {
                return None;
            }
            variables.push(variable);
        }
        Some(variables)
    }

    fn instantiate(
        &self,
        quantified: &[Variable],
        general: &Type,
        ty: &Type,
        found: &mut FxHashMap<VariableId, Type>,
    ) -> bool {
        let (general, head) = (self.head(general), self.head(ty));
        let pairs = match general.kind() {
            _ if !general.has_variables() => return true,
            TypeKind::Variable(variable) if quantified.contains(variable) => {
                found.entry(variable.id).or_insert(ty.clone());
                return variable.sort != Sort::Record
                    || self.record(ty).is_some()
                    || head.is_error();
            }
            TypeKind::Record(_, Some(_))
                if let Some(rows) = self.record(&general).zip(self.record(ty)) =>
            {
                split(rows, Type::record)
            }
            TypeKind::Variant(_, Some(_))
                if let Some(rows) = self.variant(&general).zip(self.variant(ty)) =>
            {
                split(rows, Type::variant)
            }
            _ => self.parts_to_compare(&general, ty),
        };
        let mut fits =
            |(a, b): &(Type, Type)| with_stack(|| self.instantiate(quantified, a, b, found));
        pairs.is_some_and(|pairs| pairs.iter().all(&mut fits))
    }
}

/// The fields that the first row lists, and its tail with all the rest of the second.
fn split(
    (general, mut row): (Row, Row),
    rebuilt: fn(Vec<Field>, Option<Type>, Origin) -> Type,
) -> Option<Vec<(Type, Type)>> {
    let listed = (general.fields.iter()).map(|it| Some((it.ty.clone(), row.remove(&it.label)?)));
    let mut pairs = listed.collect::<Option<Vec<_>>>()?;
    pairs.extend(
        general
            .tail
            .map(|tail| (tail, rebuilt(row.fields, row.tail, Origin::Unknown))),
    );
    Some(pairs)
}

/// What the metavariables of a `#rule` have been found to be. In the rule, a binder's name is one too.
#[derive(Clone)]
pub(crate) struct Metavariables<'s> {
    system: &'s System,
    pub(crate) terms: FxHashMap<Name, Expr>,
    pub(crate) types: FxHashMap<Name, Type>,
    /// The names of the rule's own binders.
    pub(crate) names: FxHashMap<LocalId, Name>,
    /// What each of those is called in this use.
    pub(crate) spellings: FxHashMap<Name, Name>,
}

/// `v`, `v1` and `v'` are of the family `v`.
fn is_of_family(name: &str, letter: char) -> bool {
    (name.strip_prefix(letter))
        .is_some_and(|rest| rest.chars().all(|it| it.is_numeric() || it == '\''))
}

fn name_of_type(pattern: &Type) -> Option<&Name> {
    match pattern.kind() {
        TypeKind::Base(name, None) => Some(name),
        TypeKind::Abstract(variable) if variable.id.serial() > 0 => Some(&variable.parameter.name),
        TypeKind::Variable(variable) => variable.written.as_ref(),
        _ => None,
    }
}

impl<'s> Metavariables<'s> {
    pub(crate) fn new(system: &'s System) -> Self {
        Metavariables {
            system,
            terms: FxHashMap::default(),
            types: FxHashMap::default(),
            names: FxHashMap::default(),
            spellings: FxHashMap::default(),
        }
    }

    fn name_of_term(&self, pattern: &Expr) -> Option<Name> {
        match pattern.kind() {
            ExprKind::Plain(name) => Some(name.clone()),
            ExprKind::Local(id) => self.names.get(id).cloned(),
            _ => None,
        }
    }

    /// Gives a meaning to each metavariable that has none. Whether the two are then the same is to be seen.
    pub(crate) fn learn_type(&mut self, pattern: &Type, ty: &Type) {
        let system = self.system;
        if let Some(name) = name_of_type(pattern) {
            self.types.entry(name.clone()).or_insert(ty.clone());
            return;
        }
        let head = system.head(ty);
        let pairs = match (pattern.kind(), head.kind()) {
            (TypeKind::Quantified(_, x, _, a), TypeKind::Quantified(_, y, _, b))
            | (TypeKind::Recursive(x, a), TypeKind::Recursive(y, b))
            | (TypeKind::Operator(x, a), TypeKind::Operator(y, b)) => {
                let own = self
                    .types
                    .entry(x.name.clone())
                    .or_insert_with(|| system.fresh_variable(y));
                let bodies = (
                    system.opened(a, &new(TypeKind::Base(x.name.clone(), None))),
                    system.opened(b, own),
                );
                let bounds = pattern.kind().parts().zip(head.kind().parts());
                let bounds = bounds.take(pattern.kind().index_of_body().unwrap_or(0));
                Some(
                    bounds
                        .map(|(a, b)| (a.clone(), b.clone()))
                        .chain([bodies])
                        .collect(),
                )
            }
            (TypeKind::Record(_, Some(_)), _) => system
                .record(pattern)
                .zip(system.record(ty))
                .and_then(|rows| split(rows, Type::record)),
            _ => system.parts_to_compare(pattern, ty),
        };
        for (a, b) in pairs.unwrap_or_default() {
            with_stack(|| self.learn_type(&a, &b));
        }
    }

    /// As [`learn_type`](Self::learn_type). The error is a metavariable that can't stand for what is there.
    pub(crate) fn learn_term(&mut self, pattern: &Expr, term: &Expr) -> Result<(), (Name, Expr)> {
        let system = self.system;
        if let Some(name) = self.name_of_term(pattern) {
            let is_name = matches!(
                term.kind(),
                ExprKind::Local(_) | ExprKind::Global(..) | ExprKind::Plain(_)
            );
            let is_open = matches!(term.kind(), ExprKind::Hole(_));
            if !is_open
                && (is_of_family(&name, 'v') && !system.is_value(term)
                    || is_of_family(&name, 'x') && !is_name)
            {
                return Err((name, term.clone()));
            }
            if !is_open {
                self.terms.entry(name).or_insert(term.clone());
            }
            return Ok(());
        }
        let is_substitution = matches!(pattern.kind(), ExprKind::Marked(_));
        let (pattern, term) = (spelt(pattern), spelt(system.unfolded(term)));
        let term = system.respelt(&term, &pattern).unwrap_or(term);
        let (ours, theirs) = (pattern.kind(), term.kind());
        if is_substitution || !have_same_form(&pattern, &term) {
            return Ok(());
        }
        for (a, b) in ours.types().into_iter().zip(theirs.types()) {
            self.learn_type(a, b);
        }
        for (index, (a, b)) in ours.parts().into_iter().zip(theirs.parts()).enumerate() {
            let mut b = b.clone();
            for (x, y) in ours
                .bindings_over(index)
                .iter()
                .zip(theirs.bindings_over(index))
            {
                self.names.insert(x.id, x.name.clone());
                self.spellings
                    .entry(x.name.clone())
                    .or_insert(y.name.clone());
                let own = (self.terms.entry(x.name.clone()))
                    .or_insert_with(|| local(LocalId(system.fresh())));
                b = system.substituted(&b, y.id, own);
            }
            if let Some((x, y)) = ours
                .type_binder_over(index)
                .zip(theirs.type_binder_over(index))
            {
                let own =
                    (self.types.entry(x.parameter.name.clone())).or_insert_with(|| variable_of(y));
                b = system.with_type(&b, y.id, own);
            }
            with_stack(|| self.learn_term(a, &b))?;
        }
        Ok(())
    }

    /// A pattern with what is known in it, and `?` for the rest.
    pub(crate) fn ty(&self, pattern: &Type) -> Type {
        if let Some(name) = name_of_type(pattern) {
            return self.types.get(name).cloned().unwrap_or_else(any);
        }
        let mut kind = pattern.kind().map(|part| with_stack(|| self.ty(part)));
        if let TypeKind::Quantified(_, x, _, body)
        | TypeKind::Recursive(x, body)
        | TypeKind::Operator(x, body) = &mut kind
            && let Some(variable) = self.types.get(&x.name).and_then(Type::as_abstract)
        {
            // The metavariables in the body may have the variable.
            let named = new(TypeKind::Base(x.name.clone(), None));
            let written = pattern
                .kind()
                .parts()
                .last()
                .map(|it| self.system.opened(it, &named));
            *body = written
                .map_or(any(), |it| self.ty(&it))
                .as_body_for(variable.id);
        }
        new(kind)
    }

    /// The same, for a term.
    pub(crate) fn term(&mut self, pattern: &Expr) -> Expr {
        let system = self.system;
        if let Some(name) = self.name_of_term(pattern) {
            return self.terms.get(&name).cloned().unwrap_or_else(hole);
        }
        let mut kind = pattern.bare().kind().clone();
        let parts = kind.parts().len();
        for index in 0..parts {
            for binding in kind.bindings_over_mut(index) {
                self.names.entry(binding.id).or_insert(binding.name.clone());
                let own = (self.terms.entry(binding.name.clone()))
                    .or_insert_with(|| local(LocalId(system.fresh())));
                if let ExprKind::Local(id) = *own.kind() {
                    binding.id = id;
                }
            }
        }
        if let ExprKind::TypeLambda(x, _) | ExprKind::Unpack { variable: x, .. } = &mut kind {
            let own = self
                .types
                .entry(x.parameter.name.clone())
                .or_insert_with(|| variable_of(x));
            *x = own.as_abstract().unwrap_or(x).with_bound(x.bound.clone());
        }
        kind.change_types(|ty| self.ty(ty));
        for part in kind.parts_mut() {
            *part = with_stack(|| self.term(part));
        }
        match (pattern.kind(), kind) {
            (
                ExprKind::Marked(_),
                ExprKind::Let {
                    binding,
                    bound,
                    body,
                    ..
                },
            ) => system.substituted(&system.copied(&body), binding.id, &bound),
            (_, kind) => pattern.with_kind(kind),
        }
    }
}

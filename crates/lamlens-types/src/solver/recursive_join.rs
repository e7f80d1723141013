//! Joins and meets of recursive types: by unfolding where a `μ` equals its unfolding, and else by
//! the Amber rule.

use super::Solver;
use super::join::Direction;
use crate::ty::{Origin, Parameter, Type, TypeKind};

impl Solver<'_> {
    /// The join or meet, if recursion has a part in it.
    pub(super) fn recursive_types(
        &mut self,
        left: &Type,
        right: &Type,
        direction: Direction,
        origin: Origin,
    ) -> Option<Type> {
        if let (Some(s), Some(t)) = (self.element(left), self.element(right))
            && self.has_all_subtyping()
        {
            return Some(Type::list(self.combine(&s, &t, direction, origin), origin));
        }
        let [s, t] = [left, right].map(|ty| self.reduced(ty).into_owned());
        if let Some(variable) = self.combining.get(&(s.address(), t.address(), direction)) {
            return Some(variable.clone());
        }
        if self.is_equi_recursive() {
            self.by_unfolding(left, right, direction, origin)
        } else {
            self.by_amber(&s, &t, direction, origin)
        }
    }

    /// If either type is a `μ`, combines their unfoldings. A pair that is met again stands for the
    /// result, which makes that a `μ` too.
    fn by_unfolding(
        &mut self,
        left: &Type,
        right: &Type,
        direction: Direction,
        origin: Origin,
    ) -> Option<Type> {
        let unfolded = [left, right].map(|ty| self.unfolding(ty));
        if unfolded.iter().all(Option::is_none) {
            return None;
        }
        if !self.is_contractive(left) || !self.is_contractive(right) {
            return Some(Type::error());
        }
        let [s, t] = [left, right].map(|ty| self.reduced(ty).into_owned());
        let key = (s.address(), t.address(), direction);
        let variable = self.fresh(&Parameter::anonymous(), None, origin);
        self.combining.insert(key, variable.clone());
        let (left, right) = (
            unfolded[0].as_ref().unwrap_or(left),
            unfolded[1].as_ref().unwrap_or(right),
        );
        let body = self.combine(left, right, direction, origin);
        self.combining.remove(&key);
        Some(self.recursive(&variable, body))
    }

    /// `μX. S` and `μY. T` give `μZ. U`, where `U` combines `S` and `T`, and `Z` combines `X` and `Y`.
    fn by_amber(
        &mut self,
        left: &Type,
        right: &Type,
        direction: Direction,
        origin: Origin,
    ) -> Option<Type> {
        let (TypeKind::Recursive(parameter, s), TypeKind::Recursive(_, t)) =
            (left.kind(), right.kind())
        else {
            return None;
        };
        let z = self.fresh(parameter, None, origin);
        let bound = (direction == Direction::Join).then_some(&z);
        let [x, y] = [left, right].map(|ty| self.fresh(parameter, bound, ty.origin()));
        let keys = [(&x, &y), (&y, &x)].map(|(a, b)| (a.address(), b.address(), direction));
        self.combining.extend(keys.map(|key| (key, z.clone())));
        let (s, t) = (self.open(s, &x), self.open(t, &y));
        let mut body = self.combine(&s, &t, direction, origin);
        // A part that came from one side alone still has that side's variable. Combining the body
        // with its mirror image takes that out, by the variance of its place.
        if let Some(mirrored) = self.with_swapped(&body, [&x, &y]) {
            body = self.combine(&body, &mirrored, direction, origin);
        }
        for key in keys {
            self.combining.remove(&key);
        }
        let result = self.binding(TypeKind::Recursive, &z, &body, origin);
        let is_bound = [left, right].into_iter().all(|ty| match direction {
            Direction::Join => self.try_subtype(ty, &result),
            Direction::Meet => self.try_subtype(&result, ty),
        });
        is_bound.then_some(result)
    }

    /// `ty` with each of two abstract variables in the other's place, if it has either.
    fn with_swapped(&mut self, ty: &Type, [x, y]: [&Type; 2]) -> Option<Type> {
        let swaps = [(x.as_abstract()?.id, y), (y.as_abstract()?.id, x)];
        let (ty, mut has_either) = (self.solved(ty), false);
        self.spend(ty.size().into());
        let swapped = ty.with_abstracts(|variable| {
            let (_, other) = swaps.iter().find(|(id, _)| *id == variable.id)?;
            has_either = true;
            Some(Type::clone(other))
        });
        has_either.then_some(swapped)
    }
}

//! Gives recursive types their names back, for people to read. Subtyping and inference unfold `List B`
//! to `<nil:Unit, cons:{B, List B}>`, and with equi-recursive types the two are equal.

use std::cell::LazyCell;
use std::mem::discriminant;

use lamlens_hir::{ItemId, Name, Switches};
use lamlens_syntax::with_stack;

use super::Solver;
use super::subtype::Relation;
use crate::ty::{Origin, Type, TypeKind};
use crate::work::COST_OF_NODE;

/// A type that takes more work than this stays as it is.
const MAX_WORK: u64 = 3000 * COST_OF_NODE;
/// How many of the names inside a part are tried for the whole.
const MAX_CANDIDATES: usize = 6;

/// A type equal to `ty`, in which each part that is a named recursive type is that name. `definitions`
/// gives the abbreviations to try for a bare `μ`, best first.
pub fn folded(
    ty: &Type,
    is_visible: &dyn Fn(&Name, ItemId) -> bool,
    definitions: &dyn Fn() -> Vec<Type>,
) -> Type {
    if !ty.has_recursion() || ty.has_error() || ty.binders_needed() > 0 {
        return ty.clone();
    }
    let mut folder = Folder {
        solver: Solver::frozen(Switches::NONE),
        is_visible,
        definitions: LazyCell::new(definitions),
    };
    folder.solver.work_limit = MAX_WORK;
    let folded = folder.ty(ty, &mut Vec::new());
    if folder.solver.is_exhausted() {
        ty.clone()
    } else {
        folded
    }
}

/// Whether this is `μX. T`, or an operator that gives that.
pub fn defines_recursive_type(mut definition: &Type) -> bool {
    while let TypeKind::Operator(_, body) = definition.kind() {
        definition = body;
    }
    matches!(definition.kind(), TypeKind::Recursive(..))
}

struct Folder<'a> {
    solver: Solver<'static>,
    is_visible: &'a dyn Fn(&Name, ItemId) -> bool,
    definitions: LazyCell<Vec<Type>, &'a dyn Fn() -> Vec<Type>>,
}

impl Folder<'_> {
    /// Adds the named recursive types in the result to `names`. An unfolding has its own name in it.
    fn ty(&mut self, ty: &Type, names: &mut Vec<Type>) -> Type {
        if !ty.has_recursion() || !self.solver.spend(COST_OF_NODE) {
            return ty.clone();
        }
        let named = self.name_of_recursion(ty);
        let mut inside = Vec::new();
        let mut folded = with_stack(|| self.parts(named.as_ref().unwrap_or(ty), &mut inside));
        if self.is_named_recursion(&folded) {
            inside.insert(0, folded.clone());
        } else if let Some(name) = inside.iter().find(|name| self.unfolds_to(name, &folded)) {
            folded = name.clone();
        }
        for name in inside {
            // One with a variable that is bound in this part means nothing outside it.
            let is_in_scope = name.newest_local() <= ty.newest_local();
            if is_in_scope && names.len() < MAX_CANDIDATES && !names.contains(&name) {
                names.push(name);
            }
        }
        folded
    }

    fn parts(&mut self, ty: &Type, names: &mut Vec<Type>) -> Type {
        let (body, last) = (ty.kind().index_of_body(), ty.kind().parts().count());
        let kind = ty.kind().map_indexed(|index, part| match ty.kind() {
            // A tail must stay a record, and an operator has yet to get its argument.
            TypeKind::Record(_, Some(_)) if index + 1 == last => part.clone(),
            TypeKind::Apply(..) if index == 0 => self.parts(part, names),
            TypeKind::Quantified(_, parameter, ..)
            | TypeKind::Recursive(parameter, _)
            | TypeKind::Operator(parameter, _)
                if body == Some(index) =>
            {
                let variable = self.solver.fresh(parameter, None, Origin::Unknown);
                let opened = self.solver.open(part, &variable);
                let folded = self.ty(&opened, names);
                self.solver.close(&folded, &variable)
            }
            _ => self.ty(part, names),
        });
        Type::new(kind, ty.origin())
    }

    fn has_visible_head(&self, mut ty: &Type) -> bool {
        while let TypeKind::Apply(operator, _) = ty.kind() {
            ty = operator;
        }
        matches!(ty.kind(), TypeKind::Abbreviation(name, item, _) if (self.is_visible)(name, *item))
    }

    fn is_named_recursion(&mut self, ty: &Type) -> bool {
        self.has_visible_head(ty)
            && matches!(self.solver.reduced(ty).kind(), TypeKind::Recursive(..))
    }

    fn unfolds_to(&mut self, name: &Type, ty: &Type) -> bool {
        let head = self.solver.head(name);
        let labels = |ty: &Type| ty.fields().count();
        discriminant(head.kind()) == discriminant(ty.kind())
            && labels(&head) == labels(ty)
            && self.solver.surely_holds(name, ty, Relation::Equivalent)
    }

    /// The name of a bare `μ`, with its arguments.
    fn name_of_recursion(&mut self, ty: &Type) -> Option<Type> {
        if !matches!(ty.kind(), TypeKind::Recursive(..)) {
            return None;
        }
        for index in 0..self.definitions.len() {
            let definition = self.definitions[index].clone();
            if self.solver.spend(COST_OF_NODE)
                && let Some(named) = self.applied_to_fit(&definition, ty)
                && self.solver.surely_holds(&named, ty, Relation::Equivalent)
                && self.has_visible_head(&named)
            {
                return Some(named);
            }
        }
        None
    }

    /// `definition`, applied to what `ty` has where the definition has its parameters.
    fn applied_to_fit(&mut self, definition: &Type, ty: &Type) -> Option<Type> {
        let (mut body, mut parameters) = (definition.expanded(), 0);
        while let TypeKind::Operator(_, inner) = body.kind() {
            (body, parameters) = (inner, parameters + 1);
        }
        let mut applied = definition.clone();
        for index in (0..parameters).rev() {
            let argument = self.part_at_variable(body, index, ty)?;
            applied = Type::new(TypeKind::Apply(applied, argument.clone()), ty.origin());
        }
        Some(applied)
    }

    /// The first closed part of `ty` that stands where `pattern` has the variable with this index.
    fn part_at_variable<'t>(
        &mut self,
        pattern: &Type,
        index: u32,
        ty: &'t Type,
    ) -> Option<&'t Type> {
        if pattern.binders_needed() <= index || !self.solver.spend(COST_OF_NODE) {
            return None;
        }
        let pairs: Vec<_> = match (pattern.kind(), ty.kind()) {
            (&TypeKind::Bound(found), _) => {
                return (found == index && ty.binders_needed() == 0).then_some(ty);
            }
            (ours, theirs) if discriminant(ours) != discriminant(theirs) => return None,
            (TypeKind::Record(ours, _), TypeKind::Record(theirs, _))
            | (TypeKind::Variant(ours, _), TypeKind::Variant(theirs, _)) => {
                if !self.solver.spend((ours.len() * theirs.len()) as u64) {
                    return None;
                }
                let same = |label: &Name| theirs.iter().find(|field| field.label == *label);
                (ours.iter())
                    .filter_map(|field| Some((&field.ty, &same(&field.label)?.ty)))
                    .collect()
            }
            (ours, theirs) => ours.parts().zip(theirs.parts()).collect(),
        };
        let body = pattern.kind().index_of_body();
        (pairs.into_iter().enumerate()).find_map(|(at, (ours, theirs))| {
            let index = index + u32::from(body == Some(at));
            with_stack(|| self.part_at_variable(ours, index, theirs))
        })
    }
}

//! Let-polymorphism: generalises a type to a scheme, and instantiates a scheme.

use lamlens_hir::{Name, Site, Switch, Switches, TermId};
use lamlens_syntax::with_stack;
use rustc_hash::FxHashMap;

use super::subtype::Relation;
use super::{Reach, Solver, Subject};
use crate::ty::{Scheme, Type, TypeKind, Variable, VariableId};
use crate::work::COST_OF_NODE;

/// The copy of each large node, by the address of the original.
pub type Copies = FxHashMap<usize, Type>;

/// Whether a name of this scheme could be used at a type. Both come from a check that has ended.
pub fn would_fit(scheme: &Scheme, wanted: &Type, without: Switches) -> bool {
    let (mut solver, mut adopted) = (Solver::new(0, without, &|| ()), FxHashMap::default());
    let name = |old: &Variable| (old.written.clone()).filter(|_| !scheme.quantified.contains(old));
    let [sub, sup] = [&scheme.ty, wanted].map(|ty| solver.adopt(ty, &mut adopted, name));
    solver.surely_holds(&sub, &sup, solver.subsumption())
}

/// Whether replacing the variables of `general` can give `specific`. Both come from checks that
/// have ended.
pub fn has_instance(general: &Type, specific: &Type) -> bool {
    // Recursive types that differ only by unfolding are told apart, as they must be when they are
    // iso-recursive.
    let mut solver = Solver::new(0, Switches::of(&[Switch::EquiRecursion]), &|| ());
    solver.can_instantiate(general, specific, Relation::Equivalent)
}

/// Whether two types from checks that have ended are equivalent, but for the names of their variables.
pub fn are_same_up_to_renaming(
    left: &Type,
    right: &Type,
    without: Switches,
    interrupt: &dyn Fn(),
) -> bool {
    let has_instance = |general: &Type, specific: &Type| {
        Solver::new(0, without, interrupt).can_instantiate(general, specific, Relation::Equivalent)
    };
    has_instance(left, right) && has_instance(right, left)
}

/// As [`has_instance`], but a subtype of `specific` will do.
pub fn is_as_general(general: &Type, specific: &Type, without: Switches) -> bool {
    Solver::new(0, without, &|| ()).can_instantiate(general, specific, Relation::Subtype)
}

/// The join of two types from a check that has ended, unless they have variables or it needs `Top`.
pub fn join_of(left: &Type, right: &Type, without: Switches) -> Option<Type> {
    if left.has_variables() || right.has_variables() {
        return None;
    }
    let mut solver = Solver::new(0, without, &|| ());
    let joined = solver.join(left, right, right.origin());
    (solver.extremes_made == 0).then_some(joined)
}

impl Solver<'_> {
    fn can_instantiate(&mut self, general: &Type, specific: &Type, relation: Relation) -> bool {
        let general = self.adopt(general, &mut FxHashMap::default(), |_| None);
        let specific = self.adopt(specific, &mut FxHashMap::default(), |_| {
            Some(Name::default())
        });
        self.surely_holds(&general, &specific, relation)
    }

    /// A type of another solver's, with variables of this one's. Those that get a name are rigid.
    fn adopt(
        &mut self,
        ty: &Type,
        adopted: &mut FxHashMap<VariableId, Type>,
        name: impl Fn(&Variable) -> Option<Name>,
    ) -> Type {
        self.replace_variables(ty, &mut Copies::default(), &mut |solver, old, node| {
            let make = || solver.variable(old.sort, name(old), 0, Subject::Other, node.origin());
            adopted.entry(old.id).or_insert_with(make).clone()
        })
    }

    /// Quantifies the variables that only the binding just left can reach.
    pub(crate) fn generalise(&mut self, ty: &Type) -> Scheme {
        let mut quantified = self.free_variables(ty);
        quantified.retain(|variable| self.is_generalisable(variable));
        let ty = if quantified.is_empty() {
            ty.clone()
        } else {
            self.solved(ty)
        };
        Scheme::new(quantified, ty)
    }

    /// Hands the variables of a binding that doesn't generalise to the binding around it.
    pub(crate) fn keep_monomorphic(&mut self, ty: &Type, why: Subject) -> Scheme {
        let (level, newest_local) = (self.level, u32::MAX);
        for variable in self.free_variables(ty) {
            self.bring_out(
                &variable,
                Reach {
                    level,
                    newest_local,
                },
                Some(why),
            );
        }
        ty.clone().into()
    }

    /// Gives the instance, and the unknown that stands for each quantified variable.
    pub(crate) fn instantiate(&mut self, scheme: &Scheme, at: TermId) -> (Type, Vec<Type>) {
        if scheme.quantified.is_empty() {
            return (scheme.ty.clone(), Vec::new());
        }
        if !self.spend(COST_OF_NODE * scheme.quantified.len() as u64) {
            return (Type::error(), Vec::new());
        }
        let (subject, origin) = (Subject::Instance(at), Site::Term(at).into());
        let fresh: Vec<Type> = scheme
            .quantified
            .iter()
            .map(|old| self.variable(old.sort, None, self.level, subject, origin))
            .collect();
        let mut replace = |_: &mut Self, variable: &Variable, node: &Type| {
            let index = (scheme.quantified).binary_search_by_key(&variable.id, |own| own.id);
            index.map_or(node, |index| &fresh[index]).clone()
        };
        let instance = self.replace_variables(&scheme.ty, &mut Copies::default(), &mut replace);
        (instance, fresh)
    }

    /// `replacement` gets each variable, and the node that it is. Large parts that are shared stay
    /// shared.
    pub fn replace_variables(
        &mut self,
        ty: &Type,
        copies: &mut Copies,
        replacement: &mut impl FnMut(&mut Self, &Variable, &Type) -> Type,
    ) -> Type {
        match ty.kind() {
            _ if !ty.has_variables() => ty.clone(),
            TypeKind::Variable(variable) => replacement(self, variable, ty),
            _ if let Some(copy) = copies.get(&ty.address()) => copy.clone(),
            kind if !self.spend_on_copy(kind) => Type::error(),
            TypeKind::Abstract(variable) => {
                let bound =
                    with_stack(|| self.replace_variables(&variable.bound, copies, replacement));
                Type::new(TypeKind::Abstract(variable.with_bound(bound)), ty.origin())
            }
            kind => {
                let kind = kind
                    .map(|part| with_stack(|| self.replace_variables(part, copies, replacement)));
                let copy = Type::new(kind, ty.origin());
                if ty.is_large() {
                    copies.insert(ty.address(), copy.clone());
                }
                copy
            }
        }
    }
}

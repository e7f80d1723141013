//! Substitution. Variables go by id, and what is substituted has no variable that a binder here
//! could take, so nothing is captured; the printer finds names that keep it so.

use lamlens_core::expr::{Expr, ExprKind, LocalId};
use lamlens_syntax::with_stack;
use lamlens_types::ty::{Abstract, AbstractId, Origin, Type, TypeKind, VariableId};
use rustc_hash::FxHashMap;

use crate::Meter;

/// Rebuilding a type costs this much for each of its nodes, up to a size that is mostly shared.
const COST_OF_TYPE_NODE: u64 = 4;
const LARGEST_COUNTED: u32 = 1000;
/// The memory of types is not counted, so this is high enough to bound that too.
const WORK_OF_NEW_TYPE_NODE: u64 = 1200;

/// `[variable ↦ value] term`. An instance of the variable gives types for `quantified`.
pub(super) fn substitute(
    variable: LocalId,
    quantified: &[VariableId],
    value: Expr,
    term: &Expr,
    meter: &mut Meter<'_>,
) -> Expr {
    let substitution = Substitution {
        variable,
        quantified,
        value: value.sealed(),
    };
    substitution.within(term, meter)
}

struct Substitution<'a> {
    variable: LocalId,
    quantified: &'a [VariableId],
    value: Expr,
}

impl Substitution<'_> {
    fn within(&self, term: &Expr, meter: &mut Meter<'_>) -> Expr {
        let is_variable =
            |expr: &Expr| matches!(expr.kind(), ExprKind::Local(id) if *id == self.variable);
        match term.kind() {
            _ if term.is_sealed() || !meter.visit(term) => term.clone(),
            _ if is_variable(term) => self.value.clone().with_suspects(term.suspects()),
            ExprKind::Instance(name, types) if is_variable(name) => {
                retyped(&self.value, self.quantified, types, meter).with_suspects(term.suspects())
            }
            ExprKind::Label(environment, name)
            | ExprKind::Search {
                environment, name, ..
            } if is_variable(environment)
                && let Some(value) = self.value.field(name) =>
            {
                value.clone().sealed().with_suspects(term.suspects())
            }
            ExprKind::Search {
                environment,
                otherwise: Some(meaning),
                ..
            } if is_variable(environment) => self.within(meaning, meter),
            kind => term.map(|index, part| {
                if kind.binder_over(index) == Some(self.variable) {
                    part.clone()
                } else {
                    self.within(part, meter)
                }
            }),
        }
    }
}

/// `[variable ↦ ty] term`
pub(super) fn with_type(
    term: &Expr,
    variable: AbstractId,
    ty: &Type,
    meter: &mut Meter<'_>,
) -> Expr {
    if term.is_sealed() || !term.has_abstract_types() || !meter.visit(term) {
        return term.clone();
    }
    for own in term.kind().types() {
        let size = own.size().min(LARGEST_COUNTED);
        meter.spend(COST_OF_TYPE_NODE * u64::from(size));
        if own.newest_local() > 0 {
            // Leaves are shared, and about half of the nodes are leaves.
            meter.spend_work(WORK_OF_NEW_TYPE_NODE * u64::from((size / 2).max(own.depth())));
        }
    }
    let kind = term.kind();
    term.with_own_types(|other| (other.id == variable).then(|| ty.clone()))
        .map(|index, part| match kind.type_binder_over(index) {
            Some(binder) if binder.id == variable => part.clone(),
            _ => with_type(part, variable, ty, meter),
        })
}

/// Gives the type variable that `term` binds a new id.
pub(super) fn rename_type(term: &Expr, namespace: u32, meter: &mut Meter<'_>) -> Expr {
    let mut kind = term.kind().clone();
    let (ExprKind::TypeLambda(variable, body) | ExprKind::Unpack { variable, body, .. }) =
        &mut kind
    else {
        return term.clone();
    };
    let id = AbstractId::Local {
        namespace,
        serial: variable.id.serial(),
    };
    let renamed = Abstract {
        id,
        parameter: variable.parameter.clone(),
        bound: variable.bound.clone(),
        rank: variable.rank,
    };
    let old = std::mem::replace(variable, renamed.into());
    let ty = Type::new(TypeKind::Abstract(variable.clone()), Origin::Unknown);
    *body = with_type(body, old.id, &ty, meter);
    term.with_kind(kind)
}

/// A polymorphic value at one use: the types of the cells that it makes have `types` for
/// `quantified`.
pub(super) fn retyped(
    value: &Expr,
    quantified: &[VariableId],
    types: &[Type],
    meter: &mut Meter<'_>,
) -> Expr {
    let given = |id| types.get(quantified.iter().position(|&other| other == id)?);
    let retype = |ty: &Type| ty.substituted(&|id| given(id).cloned());
    let new = match value.kind() {
        _ if types.is_empty() || !value.has_cell_types() || !meter.visit(value) => {
            return value.clone();
        }
        ExprKind::Allocator(ty) => value.with_kind(ExprKind::Allocator(retype(ty))),
        ExprKind::Instance(name, inner) => value.with_kind(ExprKind::Instance(
            name.clone(),
            inner.iter().map(retype).collect(),
        )),
        // The function that is given a type may make a cell for it.
        kind @ (ExprKind::TypeApply(..) | ExprKind::Pack { .. }) => {
            let mut kind = kind.clone();
            kind.change_types(retype);
            (value.with_kind(kind)).map(|_, part| retyped(part, quantified, types, meter))
        }
        _ => value.map(|_, part| retyped(part, quantified, types, meter)),
    };
    if value.is_sealed() { new.sealed() } else { new }
}

/// Gives the binder over one part of `term` a new id.
pub(super) fn rename(
    term: &Expr,
    part: usize,
    old: LocalId,
    new: LocalId,
    meter: &mut Meter<'_>,
) -> Expr {
    let mut kind = term.kind().clone();
    let Some(binding) = kind.binding_over(part) else {
        return term.clone();
    };
    binding.id = new;
    let body = kind.parts_mut().swap_remove(part);
    *body = substitute(old, &[], ExprKind::Local(new).into(), body, meter);
    term.with_kind(kind)
}

/// A copy with each shared argument written out, and no part sealed.
pub(super) fn unshared(
    term: &Expr,
    shared: &[Expr],
    copies: &mut FxHashMap<usize, Expr>,
    meter: &mut Meter<'_>,
) -> Expr {
    match *term.kind() {
        _ if !meter.visit(term) => term.clone(),
        ExprKind::Shared(cell) => copies.get(&cell).cloned().unwrap_or_else(|| {
            let copy = with_stack(|| unshared(&shared[cell], shared, copies, meter));
            copies.entry(cell).or_insert(copy).clone()
        }),
        _ => {
            let mut kind = term.kind().clone();
            for part in kind.parts_mut() {
                *part = with_stack(|| unshared(part, shared, copies, meter));
            }
            term.with_kind(kind)
        }
    }
}

//! Substitution. Variables go by id, and what is substituted has no variable that a binder here
//! could take, so nothing is captured; the printer finds names that keep it so.

use std::borrow::Cow;

use lamlens_core::expr::{Binding, Expr, ExprKind, LocalId};
use lamlens_syntax::with_stack;
use lamlens_types::ty::{Abstract, AbstractId, Origin, Type, TypeKind, VariableId};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Meter;

/// Rebuilding a type costs this much for each of its nodes, up to a size that is mostly shared.
const COST_OF_TYPE_NODE: u64 = 4;
const LARGEST_COUNTED: u32 = 1000;
/// The memory of types is not counted, so this is high enough to bound that too.
const WORK_OF_NEW_TYPE_NODE: u64 = 1200;

/// Passing this many replacements in search of a variable is one unit of effort.
const REPLACEMENTS_PER_UNIT: usize = 16;

/// `variable ↦ value`. An instance of the variable gives types for `quantified`.
#[derive(Clone)]
pub(super) struct Replacement<'a> {
    variable: LocalId,
    quantified: &'a [VariableId],
    value: Expr,
}

impl<'a> Replacement<'a> {
    pub(super) fn new(variable: LocalId, value: Expr) -> Self {
        Replacement::open(variable, value.sealed())
    }

    /// `value` has variables that are still to be substituted for.
    pub(super) fn open(variable: LocalId, value: Expr) -> Self {
        Replacement {
            variable,
            quantified: &[],
            value,
        }
    }

    pub(super) fn of(binding: &'a Binding, value: Expr) -> Self {
        Replacement {
            quantified: &binding.quantified,
            ..Replacement::new(binding.id, value)
        }
    }
}

/// Makes all the replacements at once.
pub(super) fn substitute(
    replacements: &[Replacement<'_>],
    term: &Expr,
    meter: &mut Meter<'_>,
) -> Expr {
    if replacements.is_empty() || term.is_sealed() || !meter.visit(term) {
        return term.clone();
    }
    let effort_of_search = (replacements.len() / REPLACEMENTS_PER_UNIT) as u64;
    meter.spend(effort_of_search);
    let of_variable = |id: LocalId| replacements.iter().find(|other| other.variable == id);
    let of_term = |expr: &Expr| match *expr.kind() {
        ExprKind::Local(id) => of_variable(id),
        _ => None,
    };
    match term.kind() {
        _ if let Some(found) = of_term(term) => found.value.clone().with_suspects(term.suspects()),
        ExprKind::Instance(name, types) if let Some(found) = of_term(name) => {
            retyped(&found.value, found.quantified, types, meter).with_suspects(term.suspects())
        }
        ExprKind::Label(environment, name)
        | ExprKind::Search {
            environment, name, ..
        } if let Some(value) = of_term(environment).and_then(|found| found.value.field(name)) => {
            value.clone().sealed().with_suspects(term.suspects())
        }
        ExprKind::Search {
            environment,
            otherwise: Some(meaning),
            ..
        } if of_term(environment).is_some() => substitute(replacements, meaning, meter),
        kind => {
            let mut visible = Cow::Borrowed(replacements);
            term.map(|index, part| {
                if !kind.keeps_binders_at(index) {
                    visible = Cow::Borrowed(replacements);
                    for binder in kind.binders_over(index) {
                        meter.spend(effort_of_search);
                        if of_variable(binder).is_some() {
                            visible.to_mut().retain(|other| other.variable != binder);
                        }
                    }
                }
                substitute(&visible, part, meter)
            })
        }
    }
}

/// The variables that substitution would meet in a term, whether free or bound.
pub(super) fn locals_in(term: &Expr, meter: &mut Meter<'_>) -> FxHashSet<LocalId> {
    let (mut pending, mut locals) = (vec![term], FxHashSet::default());
    while let Some(part) = pending.pop() {
        if let ExprKind::Local(id) = *part.kind() {
            locals.insert(id);
        } else if !part.is_sealed() && meter.visit(part) {
            pending.extend(part.kind().parts());
        }
    }
    locals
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

/// Gives the binders over one part of `term` new ids.
pub(super) fn rename(
    term: &Expr,
    part: usize,
    fresh: impl Fn() -> LocalId,
    meter: &mut Meter<'_>,
) -> Expr {
    let mut kind = term.kind().clone();
    let renaming = |binding: &mut Binding| {
        let old = std::mem::replace(&mut binding.id, fresh());
        Replacement::new(old, ExprKind::Local(binding.id).into())
    };
    let renamings = Vec::from_iter(kind.bindings_over_mut(part).iter_mut().map(renaming));
    let body = kind.parts_mut().swap_remove(part);
    *body = substitute(&renamings, body, meter);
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

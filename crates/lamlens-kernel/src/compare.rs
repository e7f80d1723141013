//! Compares terms and stores, up to spelling, definitions, and the names of bound variables and new cells.

use std::cell::RefCell;
use std::mem::discriminant;

use lamlens_core::context::Context;
use lamlens_core::expr::{Expr, ExprKind, LocalId};
use lamlens_core::judgement::State;
use lamlens_hir::{Builtin, Literal, Name, PatternTree};
use lamlens_syntax::with_stack;
use lamlens_types::ty::{Field, Origin, Scheme, Type, TypeKind};

use crate::system::System;
use crate::terms::{as_printed, spelt, spelt_out};
use crate::types::variable_of;
use crate::why::Piece;

/// Where what is written departs from what is wanted.
#[derive(Default)]
pub struct Difference {
    /// The part, and then those around it.
    pub parts: Vec<Piece>,
    /// The name of a variable that is bound by the wrong binder, and the term that has that binder.
    pub captured: Option<(Name, Expr)>,
    /// A cell that only one store has, and whether that is the written one.
    pub cell: Option<(usize, bool)>,
}

/// A binder on each side, at the same place.
struct Pair {
    wanted: LocalId,
    written: LocalId,
    name: Option<Name>,
    owner: Expr,
}

struct Comparison<'s> {
    system: &'s System,
    binders: Vec<Pair>,
    /// Each wanted cell, with the written one. A new cell may have any name.
    cells: Vec<(usize, usize)>,
    /// A variable such as `α` belongs to its item, so a step that unfolds a definition must give it another.
    /// Between states, the annotations that have variables are put aside here, and compared together.
    open_types: Option<Vec<(Type, Type)>>,
    /// A name stands for its text, and not for its value.
    is_typing: bool,
    before: Option<&'s State>,
}

type Compared = Result<(), Box<Difference>>;

impl System {
    pub fn same_terms(&self, wanted: &Expr, written: &Expr) -> Compared {
        let cells = Vec::new();
        Comparison::new(self, cells).terms(wanted, written)
    }

    /// For the terms of typing judgements.
    pub(crate) fn same_subjects(&self, wanted: &Expr, written: &Expr) -> Compared {
        let mut comparison = Comparison::new(self, Vec::new());
        comparison.is_typing = true;
        comparison.terms(wanted, written)
    }

    /// The cells of `before` keep their names.
    pub fn same_states(&self, before: &State, wanted: &State, written: &State) -> Compared {
        let old = before.store.iter().map(|&(cell, _)| (cell, cell));
        let mut comparison = Comparison::new(self, old.collect());
        (comparison.open_types, comparison.before) = (Some(Vec::new()), Some(before));
        comparison.terms(&wanted.term, &written.term)?;
        comparison.stores(&wanted.store, &written.store)?;
        comparison.variables_correspond()
    }
}

fn content(store: &[(usize, Expr)], cell: usize) -> Option<&Expr> {
    store
        .iter()
        .find(|(own, _)| *own == cell)
        .map(|(_, content)| content)
}

fn only_in_one_store(cell: usize, is_written: bool) -> Box<Difference> {
    let cell = Some((cell, is_written));
    Box::new(Difference {
        cell,
        ..Difference::default()
    })
}

impl<'s> Comparison<'s> {
    fn new(system: &'s System, cells: Vec<(usize, usize)>) -> Self {
        let binders = Vec::new();
        Comparison {
            system,
            binders,
            cells,
            open_types: None,
            is_typing: false,
            before: None,
        }
    }

    /// Whether one renaming of variables serves for all the annotations.
    fn variables_correspond(self) -> Compared {
        let field = |ty: Type| Field::new(&Name::default(), ty, Origin::Unknown);
        let pairs = self.open_types.into_iter().flatten();
        let (ours, theirs): (Vec<_>, Vec<_>) = pairs.map(|(a, b)| (field(a), field(b))).unzip();
        let [ours, theirs] =
            [ours, theirs].map(|fields| Type::record(fields, None, Origin::Unknown));
        let renaming = self.system.generalised(&scheme_of(&ours), &theirs);
        renaming.map(drop).ok_or_else(Box::default)
    }

    fn stores(&mut self, wanted: &[(usize, Expr)], written: &[(usize, Expr)]) -> Compared {
        let mut compared = 0;
        while self.system.spend((wanted.len() + written.len()) as u64) {
            if let Some(&(ours, theirs)) = self.cells.get(compared) {
                let theirs = content(written, theirs).ok_or(only_in_one_store(theirs, false))?;
                self.terms(
                    content(wanted, ours).ok_or(only_in_one_store(ours, true))?,
                    theirs,
                )?;
                compared += 1;
                continue;
            }
            // The cells that nothing leads to are taken in order.
            let ours = wanted
                .iter()
                .find(|it| self.cells.iter().all(|pair| pair.0 != it.0));
            let theirs = written
                .iter()
                .find(|it| self.cells.iter().all(|pair| pair.1 != it.0));
            match (ours, theirs) {
                (Some(ours), Some(theirs)) => self.cells.push((ours.0, theirs.0)),
                (Some(&(cell, _)), None) => return Err(only_in_one_store(cell, false)),
                (None, Some(&(cell, _))) => return Err(only_in_one_store(cell, true)),
                (None, None) => break,
            }
        }
        Ok(())
    }

    fn terms(&mut self, wanted: &Expr, written: &Expr) -> Compared {
        with_stack(|| self.up_to_definitions(wanted, written)).map_err(|mut difference| {
            (difference.parts).push(Piece::Term(Context::default(), written.clone()));
            difference
        })
    }

    fn up_to_definitions(&mut self, wanted: &Expr, written: &Expr) -> Compared {
        let [ours, theirs] = [wanted, written].map(|it| spelt(&as_printed(&spelt_out(it))));
        let (system, is_typing) = (self.system, self.is_typing);
        // A recursive name stands for its recursion too, which is what its value calls.
        let meaning = |name: &Expr, other: &Expr| {
            let definition = system.definition(name)?;
            if is_typing {
                return definition.text.as_ref();
            }
            let is_alike = |it: &&Expr| have_same_form(&spelt(it), other);
            (definition.recursion.as_ref().filter(is_alike)).or(definition.value.as_ref())
        };
        match (ours.kind(), theirs.kind()) {
            _ if !system.spend(1) => Err(Box::default()),
            (ExprKind::Hole(_), _) | (_, ExprKind::Hole(_)) => Ok(()),
            (ExprKind::Global(a, x), ExprKind::Global(b, y)) if a == b && x == y => Ok(()),
            (_, &ExprKind::Local(id)) => self.variable(&ours, id),
            // On the left of `∘`, it is the environment that says what a name means.
            (ExprKind::Label(..) | ExprKind::Search { .. }, _)
            | (_, ExprKind::Label(..) | ExprKind::Search { .. })
                if free_name(&ours).is_some() && free_name(&ours) == free_name(&theirs) =>
            {
                Ok(())
            }
            _ if let Some(value) = meaning(&ours, &theirs) => {
                with_stack(|| self.up_to_definitions(value, written))
            }
            _ if let Some(value) = meaning(&theirs, &ours) => self.terms(wanted, value),
            _ if !is_typing && let Some(other) = system.respelt(&ours, &theirs) => {
                with_stack(|| self.up_to_definitions(&other, written))
            }
            _ if !is_typing
                && let Some(other) = system.respelt(&theirs, &ours)
                && system.was_annotated(&theirs, self.before) =>
            {
                self.terms(wanted, &other)
            }
            (&ExprKind::Location(a), &ExprKind::Location(b)) => self.cell(a, b),
            _ if have_same_form(&ours, &theirs) => self.parts(&ours, &theirs, written),
            _ => Err(Box::default()),
        }
    }

    fn variable(&self, wanted: &Expr, written: LocalId) -> Compared {
        self.system.spend(self.binders.len() as u64 / 16);
        let theirs = self
            .binders
            .iter()
            .rposition(|pair| pair.written == written);
        let name = match *wanted.kind() {
            ExprKind::Local(id) => match self.binders.iter().rposition(|pair| pair.wanted == id) {
                ours if ours == theirs && (ours.is_some() || id == written) => return Ok(()),
                ours => ours.and_then(|at| self.binders[at].name.as_deref()),
            },
            _ => free_name(wanted),
        };
        let binder = theirs.map(|at| &self.binders[at]);
        let captor = binder.filter(|pair| name.is_some() && pair.name.as_deref() == name);
        let captured = captor.and_then(|pair| Some((pair.name.clone()?, pair.owner.clone())));
        Err(Box::new(Difference {
            captured,
            ..Difference::default()
        }))
    }

    fn cell(&mut self, wanted: usize, written: usize) -> Compared {
        match self
            .cells
            .iter()
            .find(|pair| pair.0 == wanted || pair.1 == written)
        {
            Some(&pair) if pair != (wanted, written) => return Err(Box::default()),
            Some(_) => {}
            None => self.cells.push((wanted, written)),
        }
        Ok(())
    }

    /// `owner` is `written` as it is spelt in the text.
    fn parts(&mut self, wanted: &Expr, written: &Expr, owner: &Expr) -> Compared {
        let (ours, theirs, system) = (wanted.kind(), written.kind(), self.system);
        for (a, b) in ours.types().into_iter().zip(theirs.types()) {
            if let Some(open) = &mut self.open_types
                && a.has_variables()
                && system.generalised(&scheme_of(a), b).is_some()
            {
                open.push((a.clone(), b.clone()));
                continue;
            }
            system.same_types(a, b).map_err(|parts| Difference {
                parts: parts.into_iter().map(Piece::Type).collect(),
                ..Difference::default()
            })?;
        }
        for (index, (a, b)) in ours.parts().into_iter().zip(theirs.parts()).enumerate() {
            let a = match ours
                .type_binder_over(index)
                .zip(theirs.type_binder_over(index))
            {
                Some((x, y)) => system.with_type(a, x.id, &variable_of(y)),
                None => a.clone(),
            };
            let (outer, names) = (self.binders.len(), theirs.bindings_over(index));
            let ids = ours.binders_over(index).zip(theirs.binders_over(index));
            self.binders
                .extend(ids.enumerate().map(|(at, (wanted, written))| Pair {
                    wanted,
                    written,
                    name: names.get(at).map(|binding| binding.name.clone()),
                    owner: owner.clone(),
                }));
            let compared = self.terms(&a, b);
            self.binders.truncate(outer);
            compared?;
        }
        Ok(())
    }
}

/// With all its variables quantified.
fn scheme_of(ty: &Type) -> Scheme {
    let variables = RefCell::new(Vec::new());
    ty.any(|part| {
        if let TypeKind::Variable(variable) = part {
            variables.borrow_mut().push(variable.clone());
        }
        false
    });
    let mut variables = variables.into_inner();
    variables.sort_by_key(|variable| variable.id);
    variables.dedup();
    Scheme::new(variables, ty.clone())
}

fn free_name(term: &Expr) -> Option<&str> {
    match term.kind() {
        ExprKind::Label(_, name)
        | ExprKind::Search { name, .. }
        | ExprKind::Global(_, name)
        | ExprKind::Plain(name) => Some(name),
        ExprKind::Builtin(builtin) => Some(builtin.name()),
        ExprKind::Literal(Literal::Unit) => Some(Builtin::Unit.name()),
        _ => None,
    }
}

/// Whether two terms are alike but for their parts, their types and their binders.
pub(crate) fn have_same_form(one: &Expr, other: &Expr) -> bool {
    use ExprKind::*;
    let (one, other) = (one.kind(), other.kind());
    let is_alike = match (one, other) {
        (Builtin(a), Builtin(b)) => a == b,
        (Literal(a), Literal(b)) => a == b,
        (Operator(a, ..), Operator(b, ..)) => a == b,
        (Plain(a), Plain(b))
        | (Project(_, a), Project(_, b))
        | (Restrict(_, a), Restrict(_, b))
        | (Variant(a, _), Variant(b, _)) => a == b,
        (Record { fields: a, .. }, Record { fields: b, .. }) => {
            a.iter().map(|it| &it.0).eq(b.iter().map(|it| &it.0))
        }
        (TypeLambda(x, _), TypeLambda(y, _)) => x.parameter.kind == y.parameter.kind,
        (PatternLambda(_, a), PatternLambda(_, b)) | (PatternLet(_, a), PatternLet(_, b)) => {
            are_same_patterns(&a.pattern, &b.pattern)
        }
        (Case(_, a), Case(_, b)) => {
            (a.iter().zip(b)).all(|(a, b)| are_same_patterns(&a.pattern, &b.pattern))
        }
        (Local(_) | Global(..) | Label(..) | Search { .. } | Location(_) | Elided, _) => false,
        _ => discriminant(one) == discriminant(other),
    };
    is_alike && one.parts().len() == other.parts().len() && one.types().len() == other.types().len()
}

fn are_same_patterns(one: &PatternTree, other: &PatternTree) -> bool {
    use PatternTree::*;
    match (one, other) {
        (Succ(a), Succ(b)) => are_same_patterns(a, b),
        (Variant(_, l, a), Variant(_, m, b)) => l == m && are_same_patterns(a, b),
        (Record(_, a), Record(_, b)) => {
            a.len() == b.len()
                && (a.iter().zip(b)).all(|(a, b)| a.0 == b.0 && are_same_patterns(&a.1, &b.1))
        }
        _ => one == other,
    }
}

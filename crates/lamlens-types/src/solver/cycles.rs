//! The recursive types that inference gives without the occurs check.
//!
//! An unknown is solved to a type that contains it, so the table becomes a graph with cycles. Each
//! cycle passes through a `μ` whose variable is unused, so the rules treat it as any recursive type.
//! Written out with `μ`s, such a graph can be exponentially larger. So that is done only when a type
//! is read from the table, and after its equal nodes have been merged.

use std::sync::Arc;

use lamlens_hir::{Sort, Switch};
use lamlens_syntax::with_stack;
use rustc_hash::FxHashMap;

use super::rows::Row;
use super::{Memo, Solver};
use crate::ty::{Origin, Parameter, Type, TypeKind, Variable};
use crate::work::{COST_OF_LOOKUP, COST_OF_PART};

/// The most that is spent on showing one solution.
const WORK_OF_EVENT: u64 = 100_000;

/// What a part of a type leads to.
#[derive(Clone)]
enum Edge {
    /// A type with no recursion, solved.
    Finite(Type),
    Node(usize),
}

/// A constructor from which a cycle can be reached.
struct Node {
    /// With its row flattened, and its parts as they are in the table.
    ty: Type,
    /// That of the `μ` that unfolded to it.
    parameter: Option<Arc<Parameter>>,
    /// With its labels sorted, its finite parts solved, and the error type for the others.
    shape: Type,
    /// The nodes of those others.
    successors: Vec<usize>,
    is_being_visited: bool,
    starts_cycle: bool,
}

struct Graph<'g, 's> {
    solver: &'g mut Solver<'s>,
    memo: &'g mut Memo,
    nodes: Vec<Node>,
    /// By the address of each constructor. Holding it keeps its address its own.
    edges: FxHashMap<usize, (Type, Edge)>,
    /// For each node, a number that it shares with those that unfold to the same tree.
    classes: Vec<usize>,
    /// The classes that are being written, each with its variable once that is needed.
    open: FxHashMap<usize, Option<Type>>,
    /// The classes that were written without the variable of any `μ` around them.
    written: FxHashMap<usize, Type>,
    /// The variables of those `μ`s are newer than this.
    newest_outside: u32,
}

impl Solver<'_> {
    pub(crate) fn infers_recursion(&self) -> bool {
        self.without.has(Switch::OccursCheck) && self.is_equi_recursive() && !self.is_frozen
    }

    /// What to store for a solution that contains its unknown. A row can't be its own tail.
    pub(super) fn tied(&mut self, unknown: &Variable, solution: &Type) -> Option<Type> {
        if !self.infers_recursion() {
            return None;
        }
        let under_mu = |ty: &Type| {
            let kind = TypeKind::Recursive(Parameter::anonymous(), ty.clone());
            Type::new(kind, ty.origin())
        };
        // The rules step over a row's tail, so there the fields must have the `μ`.
        let (Row { mut fields, tail }, row): (_, fn(_, _) -> TypeKind) = match unknown.sort {
            Sort::Type => return Some(under_mu(solution)),
            Sort::Record => (self.row(solution), TypeKind::Record),
            Sort::Variant => (self.cases(solution), TypeKind::Variant),
        };
        if tail.as_ref().and_then(|tail| self.as_unknown(tail)) == Some(unknown) {
            return None;
        }
        for field in &mut fields {
            if self.free_variables(&field.ty).contains(unknown) {
                field.ty = under_mu(&field.ty);
            }
        }
        Some(Type::new(row(fields, tail), solution.origin()))
    }

    /// [`solved`](Self::solved), for an event. Showing a check must not change how it ends.
    pub(super) fn shown(&mut self, ty: &Type) -> Type {
        let before = (self.work, self.work_limit, self.newest_local);
        self.work_limit = self.work + WORK_OF_EVENT;
        let solved = self.solved(ty);
        (self.work, self.work_limit, self.newest_local) = before;
        solved
    }

    /// `ty` with every solved unknown replaced, and with as few constructors as it can have.
    pub(super) fn solved_graph(&mut self, ty: &Type, memo: &mut Memo) -> Type {
        let ty = self.follow(ty).into_owned();
        if !ty.has_variables() {
            return ty;
        }
        if let Some((_, solved)) = memo.get(&ty.address()) {
            return solved.clone();
        }
        let mut graph = Graph {
            newest_outside: self.newest_local,
            solver: self,
            memo,
            nodes: Vec::new(),
            edges: FxHashMap::default(),
            classes: Vec::new(),
            open: FxHashMap::default(),
            written: FxHashMap::default(),
        };
        graph.visit(&ty);
        graph.merge_equal_nodes();
        let solved = graph.write_function(&ty);
        memo.insert(ty.address(), (ty, solved.clone()));
        solved
    }
}

impl Graph<'_, '_> {
    fn visit(&mut self, ty: &Type) -> Edge {
        let (head, parameter) = self.constructor(ty);
        if let Some((_, edge)) = self.edges.get(&head.address()) {
            if let &Edge::Node(index) = edge {
                self.nodes[index].starts_cycle |= self.nodes[index].is_being_visited;
            }
            return edge.clone();
        }
        if self.is_known_finite(&head) {
            return Edge::Finite(self.solver.solved_tree(&head, self.memo));
        }
        if !self.solver.spend_on_copy(head.kind()) {
            return Edge::Finite(Type::error());
        }
        let (index, ty) = (self.nodes.len(), self.flattened(&head));
        self.edges
            .insert(head.address(), (head.clone(), Edge::Node(index)));
        self.nodes.push(Node {
            ty: ty.clone(),
            parameter,
            shape: Type::error(),
            successors: Vec::new(),
            is_being_visited: true,
            starts_cycle: false,
        });
        let (shape, successors) = self.shape(&ty);
        if successors.is_empty() {
            // Its parts have all left the list before it.
            self.nodes.truncate(index);
            let edge = Edge::Finite(self.finite(&head));
            self.edges.insert(head.address(), (head, edge.clone()));
            return edge;
        }
        let node = &mut self.nodes[index];
        (node.shape, node.successors, node.is_being_visited) = (shape, successors, false);
        Edge::Node(index)
    }

    /// `ty` past unknowns and `μ`s. One that has the variable of a binder around it can't be
    /// unfolded, and counts as a constructor.
    fn constructor(&mut self, ty: &Type) -> (Type, Option<Arc<Parameter>>) {
        let (mut head, mut outermost) = (self.solver.follow(ty).into_owned(), None);
        while let TypeKind::Recursive(parameter, _) = head.kind()
            && head.binders_needed() == 0
        {
            outermost.get_or_insert(parameter.clone());
            head = match self.solver.unfolding(&head) {
                Some(body) if self.solver.spend(COST_OF_LOOKUP) => {
                    self.solver.follow(&body).into_owned()
                }
                _ => Type::error(),
            };
        }
        (head, outermost)
    }

    fn is_known_finite(&self, head: &Type) -> bool {
        let solved = self.memo.get(&head.address()).map(|(_, solved)| solved);
        head.kind().parts().next().is_none()
            || !head.has_variables() && !head.has_recursion()
            || solved.is_some_and(|solved| !solved.has_recursion())
    }

    /// A constructor whose parts have been visited and are finite, solved.
    fn finite(&mut self, head: &Type) -> Type {
        let kind = head
            .kind()
            .map(|part| match with_stack(|| self.visit(part)) {
                Edge::Finite(solved) => solved,
                Edge::Node(_) => Type::error(),
            });
        let solved = Type::new(kind, head.origin());
        self.memo
            .insert(head.address(), (head.clone(), solved.clone()));
        solved
    }

    fn flattened(&mut self, head: &Type) -> Type {
        let (Row { fields, tail }, row): (_, fn(_, _) -> TypeKind) = match head.kind() {
            TypeKind::Record(_, Some(_)) => (self.solver.row(head), TypeKind::Record),
            TypeKind::Variant(_, Some(_)) => (self.solver.cases(head), TypeKind::Variant),
            _ => return head.clone(),
        };
        Type::new(row(fields, tail), head.origin())
    }

    fn shape(&mut self, ty: &Type) -> (Type, Vec<usize>) {
        let (mut kind, mut successors) = (ty.kind().clone(), Vec::new());
        if let TypeKind::Record(fields, _) | TypeKind::Variant(fields, _) = &mut kind {
            fields.sort_by(|left, right| left.label.cmp(&right.label));
        }
        let kind = kind.map(|part| match with_stack(|| self.visit(part)) {
            Edge::Finite(solved) => solved,
            Edge::Node(index) => {
                successors.push(index);
                Type::error()
            }
        });
        (Type::new(kind, Origin::Unknown), successors)
    }

    /// Moore's algorithm: nodes of one shape start in one class, and a class is split for as long as
    /// its nodes have successors in different classes.
    fn merge_equal_nodes(&mut self) {
        let mut shapes: Vec<&Type> = Vec::new();
        for node in &self.nodes {
            self.solver.spend(shapes.len() as u64);
            let class = shapes.iter().position(|shape| **shape == node.shape);
            self.classes.push(class.unwrap_or(shapes.len()));
            shapes.extend(class.is_none().then_some(&node.shape));
        }
        let edges: usize = self.nodes.iter().map(|node| node.successors.len()).sum();
        let mut count = shapes.len();
        while self.solver.spend(COST_OF_PART * edges as u64) {
            let mut numbers = FxHashMap::default();
            let refined = self.nodes.iter().zip(&self.classes).map(|(node, &class)| {
                let successors = node.successors.iter().map(|&index| self.classes[index]);
                let next = numbers.len();
                *(numbers.entry((class, successors.collect::<Vec<_>>()))).or_insert(next)
            });
            self.classes = refined.collect();
            if numbers.len() == count {
                break;
            }
            count = numbers.len();
        }
    }

    /// As [`write`](Self::write), but a function's own arrows stay in sight, so that `λx. x x` has
    /// the type `(μX. X → α) → α`, and not `μX. X → α`.
    fn write_function(&mut self, ty: &Type) -> Type {
        if let Edge::Node(index) = self.visit(ty)
            && !self.nodes[index].starts_cycle
            && let function = self.nodes[index].ty.clone()
            && let TypeKind::Arrow(parameter, result) = function.kind()
        {
            let parameter = self.write(parameter);
            let result = with_stack(|| self.write_function(result));
            return Type::arrow(parameter, result, function.origin());
        }
        self.write(ty)
    }

    /// The type of a node, with a `μ` at each class that is met again inside itself.
    fn write(&mut self, ty: &Type) -> Type {
        let index = match self.visit(ty) {
            Edge::Finite(solved) => return solved,
            Edge::Node(index) => index,
        };
        let (ty, class) = (self.nodes[index].ty.clone(), self.classes[index]);
        if let Some(known) = self.written.get(&class) {
            return known.clone();
        }
        if !self.solver.spend_on_copy(ty.kind()) {
            return Type::error();
        }
        if let Some(variable) = self.open.get_mut(&class) {
            let parameter = self.nodes[index].parameter.clone();
            let parameter = parameter.unwrap_or_else(Parameter::anonymous);
            let fresh = || self.solver.fresh(&parameter, None, ty.origin());
            return variable.get_or_insert_with(fresh).clone();
        }
        // A `μ` between a binder and its variable would change that variable's index.
        let can_recur = ty.binders_needed() == 0;
        self.open.extend(can_recur.then_some((class, None)));
        let kind = ty.kind().map(|part| with_stack(|| self.write(part)));
        let mut written = Type::new(kind, ty.origin());
        if let Some(Some(variable)) = self.open.remove(&class)
            && let Some(variable) = variable.as_abstract()
        {
            let (body, nodes) = written.closed(variable.id);
            self.solver.spend(COST_OF_PART * nodes);
            let kind = TypeKind::Recursive(variable.parameter.clone(), body);
            written = Type::new(kind, ty.origin());
        }
        if written.newest_local() <= self.newest_outside {
            self.written.insert(class, written.clone());
        }
        written
    }
}

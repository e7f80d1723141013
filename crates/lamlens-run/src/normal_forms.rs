//! Under `#calculus lambda`, finds the definitions whose normal form a result is.
//!
//! Any definition above may be one, whether or not the item uses it. So a result keeps only its
//! [`Form`], and each plan has its own table to look that up in.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use lamlens_core::expr::{Expr, ExprKind, LocalId};
use lamlens_eval::reducer::World;
use lamlens_eval::{Budget, Meter, Reduction, Work, krivine};
use lamlens_hir::{ItemId, Name, Strategy};
use rustc_hash::FxHashMap;

/// A larger term is called by no name.
const MAX_NODES: usize = 5000;
/// For each definition, which may have no normal form.
const BUDGET: Budget = Budget {
    steps: 10_000,
    effort: 100_000,
    memory: 16 << 20,
    time: None,
};
/// For all of them, from the top of the file.
const WORK: u64 = 300_000_000;
const WORK_OF_NODE: u64 = 100;

/// A pure term, up to the names of its bound variables: its nodes, each before its parts.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Form(Arc<[Node]>);

#[derive(Debug, PartialEq, Eq, Hash)]
enum Node {
    Lambda,
    Apply,
    /// By the number of binders around its own.
    Bound(usize),
    Free(Name),
    Global(ItemId),
}

impl Form {
    pub(crate) fn of(term: &Expr) -> Option<Form> {
        let (mut nodes, mut binders) = (Vec::new(), Vec::<LocalId>::new());
        let mut pending = vec![(term, 0)];
        while let Some((part, depth)) = pending.pop() {
            binders.truncate(depth);
            nodes.push(match part.kind() {
                _ if nodes.len() == MAX_NODES => return None,
                ExprKind::Lambda(binding, body) => {
                    binders.push(binding.id);
                    pending.push((body, depth + 1));
                    Node::Lambda
                }
                ExprKind::Apply(function, argument) => {
                    pending.extend([(argument, depth), (function, depth)]);
                    Node::Apply
                }
                ExprKind::Local(id) => Node::Bound(binders.iter().rposition(|own| own == id)?),
                ExprKind::Plain(name) => Node::Free(name.clone()),
                ExprKind::Global(item, _) => Node::Global(*item),
                _ => return None,
            });
        }
        Some(Form(nodes.into()))
    }
}

pub(crate) struct Abbreviation {
    pub(crate) item: ItemId,
    pub(crate) name: Name,
    pub(crate) term: Expr,
}

pub(crate) struct NormalForms {
    /// In the order that they are defined.
    abbreviations: Vec<Abbreviation>,
    strategy: Strategy,
    /// The indices of those that have each form. It is made when it is first needed.
    table: OnceLock<FxHashMap<Form, Vec<usize>>>,
}

impl NormalForms {
    pub(crate) fn new(abbreviations: Vec<Abbreviation>, strategy: Strategy) -> NormalForms {
        NormalForms {
            abbreviations,
            strategy,
            table: OnceLock::new(),
        }
    }

    /// The abbreviations that reduce to `form`, in order.
    pub(crate) fn having(
        &self,
        form: &Form,
        cancelled: &AtomicBool,
    ) -> impl Iterator<Item = &Abbreviation> {
        let table = self.table.get().or_else(|| {
            let table = self.reduce_all(cancelled);
            (!cancelled.load(Ordering::Relaxed)).then(|| self.table.get_or_init(|| table))
        });
        let indices = table.and_then(|table| table.get(form));
        (indices.into_iter().flatten()).map(|&index| &self.abbreviations[index])
    }

    fn reduce_all(&self, cancelled: &AtomicBool) -> FxHashMap<Form, Vec<usize>> {
        let (mut world, work) = (World::blackboard(), Work::new(WORK));
        let mut table = FxHashMap::<Form, Vec<usize>>::default();
        for (index, Abbreviation { item, term, .. }) in self.abbreviations.iter().enumerate() {
            if work.is_used_up() || cancelled.load(Ordering::Relaxed) {
                break;
            }
            let meter = || Meter::new(BUDGET, cancelled).within(&work);
            let outcome = match krivine::evaluate(&world, term, self.strategy, meter()) {
                Some((outcome, _)) => outcome,
                None => {
                    let mut reducer = world.reduce(term.clone(), self.strategy, meter());
                    reducer.finish().and_then(|()| reducer.into_term())
                }
            };
            if let Ok(normal) = outcome {
                let form = Form::of(&normal);
                let nodes = form.as_ref().map_or(MAX_NODES, |form| form.0.len());
                work.spend(WORK_OF_NODE * nodes as u64);
                if let Some(form) = form {
                    table.entry(form).or_default().push(index);
                }
            }
            world.define(*item, term.clone(), Box::default());
        }
        table
    }
}

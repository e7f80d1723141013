//! Gives the kernel the definitions and the added rules that an item can see.

use std::sync::atomic::AtomicBool;

use lamlens_core::elaborate::elaborate_by_hand;
use lamlens_core::expr::{Expr, ExprKind};
use lamlens_eval::reducer::World;
use lamlens_eval::{Budget, Halt, Meter, Reduction, Work};
use lamlens_hir::{Body, Builtin, ItemId, Settings, Strategy, Term, WrittenNode};
use lamlens_kernel::{AddedRule, Definition, System, has_hole};
use lamlens_types::check::{Facts, Summary};
use lamlens_types::signature::OpenArguments;
use rustc_hash::FxHashMap;

/// For all the definitions that one item needs: about a third of a second.
const MAX_WORK: u64 = 400_000_000;

/// An item that is used.
pub struct Above<'a> {
    pub id: ItemId,
    pub summary: &'a Summary,
    pub settings: Settings,
    pub term: Option<&'a Expr>,
    /// It is `x = t`, and so has the type of its term.
    pub is_plain: bool,
}

/// The definitions that a step can't use, and why.
pub type Unavailable = FxHashMap<ItemId, Lack>;

#[derive(Clone, Copy, PartialEq)]
pub enum Lack {
    Effects,
    Limit,
    Error,
}

/// Each item must come after those that it uses.
pub fn define<'a>(system: &mut System, items: impl Iterator<Item = Above<'a>>) -> Unavailable {
    let (work, mut unavailable) = (Work::new(MAX_WORK), Unavailable::default());
    for item in items {
        let (summary, world) = (item.summary, system.world.get_mut());
        let inherited = summary
            .uses
            .iter()
            .find_map(|used| unavailable.get(used).copied());
        // A hole is like any term, so it must not get into a step.
        let is_unfinished =
            summary.signature.has_error || summary.has_type_hole || item.term.is_some_and(has_hole);
        let lack = is_unfinished.then_some(Lack::Error).or(inherited);
        let may_unfold = item.is_plain && !is_unfinished && !summary.signature.allocates;
        let value = match (lack, item.term) {
            (Some(lack), _) => Some(Err(lack)),
            (None, term) => term.map(|term| value_of(world, term, item.settings, &work)),
        };
        match value {
            Some(Ok(value)) if summary.signature.is_group => {
                world.define_group(item.id, &value, Box::default())
            }
            Some(Ok(value)) => world.define(item.id, value, Box::default()),
            Some(Err(lack)) => _ = unavailable.insert(item.id, lack),
            None => {}
        }
        for (member, name) in summary.names().enumerate() {
            let value = world.value_of(item.id, name).cloned();
            let definition = Definition {
                scheme: summary.signature.scheme_of(name),
                recursion: item
                    .term
                    .filter(|_| value.is_some())
                    .and_then(|it| recursion(it, summary, member)),
                value,
                text: item.term.filter(|_| may_unfold).cloned(),
                allocates: summary.signature.allocates,
                has_open_arguments: summary.signature.open_arguments != OpenArguments::None,
            };
            system
                .definitions
                .insert((item.id, name.clone()), definition);
        }
    }
    unavailable
}

/// As a run of the file would have it.
fn value_of(world: &mut World, term: &Expr, settings: Settings, work: &Work) -> Result<Expr, Lack> {
    if settings.is_blackboard() {
        return Ok(term.clone());
    }
    let (is_lazy, cancelled) = (!settings.strategy.is_by_value(), AtomicBool::new(false));
    let budget = if is_lazy {
        Budget::QUICK.for_lazy_definition()
    } else {
        Budget::QUICK
    };
    let strategy = if settings.strategy == Strategy::Need {
        Strategy::Name
    } else {
        settings.strategy
    };
    let mut reducer = world.reduce(
        term.clone(),
        strategy,
        Meter::new(budget, &cancelled).within(work),
    );
    let value = match reducer.finish() {
        Ok(()) => reducer.into_term().map_err(|_| Lack::Limit),
        Err(Halt::Stuck(_)) if is_lazy => reducer.into_term().map_err(|_| Lack::Limit),
        Err(_) if is_lazy => Ok(term.clone()),
        Err(Halt::Raised(_)) => Err(Lack::Effects),
        Err(Halt::Stuck(_)) => Err(Lack::Error),
        Err(Halt::Limit(_) | Halt::Cancelled) => Err(Lack::Limit),
    };
    let has_cells = world.store().len() > 0;
    world.set_store([]);
    if has_cells { Err(Lack::Effects) } else { value }
}

fn recursion(term: &Expr, summary: &Summary, member: usize) -> Option<Expr> {
    match term.kind() {
        _ if summary.signature.is_group => Some(term.selecting(member)),
        ExprKind::Mu(..) => Some(term.clone()),
        ExprKind::Apply(fix, _) if fix.as_builtin() == Some(Builtin::Fix) => Some(term.clone()),
        _ => None,
    }
}

/// What a `#rule` adds.
pub fn added_rule(
    item: ItemId,
    body: &Body,
    summary: &Summary,
    facts: &Facts,
) -> Option<AddedRule> {
    let by_hand = body.item.by_hand()?;
    let (nodes, written) = (by_hand.nodes(), elaborate_by_hand(body, facts, by_hand));
    let is_usable = !summary.signature.has_error
        && body.type_holes.is_empty()
        && !body
            .terms
            .values()
            .any(|term| matches!(term, Term::Hole(_)))
        && by_hand.states().iter().all(|state| state.store.is_empty())
        && (!nodes.first().is_some_and(WrittenNode::is_step)
            || nodes.iter().all(WrittenNode::is_step));
    let mut judgements = written.judgements.into_iter().flatten();
    Some(AddedRule {
        item,
        name: body.name(nodes.first()?.rule?).clone(),
        conclusion: judgements.next()?,
        premises: judgements.collect(),
        have_gamma: nodes.iter().map(|node| node.context.inherits).collect(),
        has_error: !is_usable,
    })
}

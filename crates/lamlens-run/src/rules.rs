//! The rules by which some items of a file reduce. The items above them run once for all.

use std::sync::atomic::AtomicBool;
use std::sync::{Mutex, OnceLock, PoisonError};

use lamlens_db::{Database, File};
use lamlens_eval::weak::WeakReducer;
use lamlens_eval::{Budget, Halt, Limit, Reduction};

use crate::plan::{Goal, Plan, Step, Task, plan_examining};
use crate::recorder::which_limit;
use crate::reserve::Reserve;
use crate::result::RunOptions;
use crate::runner::{Core, Engine, Run};

const MAX_LISTED: usize = 10_000;

/// The rule of each step, with spaces between, or why there is no list.
type Listing = Result<String, String>;

pub struct RuleLists {
    plan: Plan,
    /// By position, in order.
    lists: Vec<(usize, OnceLock<Listing>)>,
    /// The state before the step with this index.
    progress: Mutex<(Engine, usize)>,
}

impl RuleLists {
    /// For the items at `positions`, which are in order.
    pub fn new(db: &Database, root: File, positions: &[usize]) -> RuleLists {
        let plan = plan_examining(db, root, Goal::Rules, positions);
        RuleLists {
            lists: positions.iter().map(|&at| (at, OnceLock::new())).collect(),
            progress: Mutex::new((Engine::new(&plan), 0)),
            plan,
        }
    }

    fn list(&self, position: usize) -> Option<&OnceLock<Listing>> {
        let index = self.lists.binary_search_by_key(&position, |&(at, _)| at);
        Some(&self.lists[index.ok()?].1)
    }

    /// Runs as far as that item, unless that has been done.
    pub fn of(&self, position: usize, options: RunOptions, cancelled: &AtomicBool) -> Listing {
        let plan = &self.plan;
        let wanted = self.list(position).ok_or("there is no item here")?;
        plan.steps[plan.own[position]].has_reduction()?;
        while wanted.get().is_none() {
            let (engine, next) = &mut *self.progress.lock().unwrap_or_else(PoisonError::into_inner);
            let Some(step) = plan.steps.get(*next) else {
                break;
            };
            *next += 1;
            let mut run = Run {
                plan,
                engine,
                options,
                reserve: &Reserve::new(plan, 1),
                cancelled,
            };
            if let Some(list) = self.list(step.position).filter(|_| step.is_own) {
                list.get_or_init(|| run.rules(step));
            }
            if step.is_needed {
                run.step_above(step);
            }
        }
        wanted.get().ok_or("there is no item here")?.clone()
    }
}

impl Run<'_> {
    /// It leaves the store as it was.
    fn rules(&mut self, step: &Step) -> Listing {
        step.has_reduction()?;
        let (meter, budget) = (self.meter(), self.options.budget);
        match (&step.task, &mut self.engine.core) {
            (Task::Evaluate(expr), Core::Reducer(world)) => {
                if step.uses_store {
                    world.save_store();
                }
                let strategy = step.settings.strategy;
                let rules = listed(&mut world.reduce(expr.clone(), strategy, meter), budget);
                if step.uses_store {
                    world.restore_store(0);
                }
                rules
            }
            (Task::Reduce(expr), _) => listed(&mut WeakReducer::new(expr.clone(), meter), budget),
            _ => Ok(String::new()),
        }
    }
}

fn listed(reduction: &mut dyn Reduction, budget: Budget) -> Listing {
    let mut rules = Vec::new();
    loop {
        match reduction.find() {
            Ok(Some(_)) if rules.len() == MAX_LISTED => {
                return Err(format!("it takes over {MAX_LISTED} steps"));
            }
            Ok(Some(rule)) => rules.push(rule.name()),
            // How far it has got depends on the machine.
            Err(Halt::Limit(Limit::Time)) => return Err(which_limit(Limit::Time, budget)),
            Ok(None) | Err(_) => return Ok(rules.join(" ")),
        }
        reduction.take();
    }
}

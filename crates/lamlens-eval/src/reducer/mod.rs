//! Small-step reduction by substitution, under any strategy. The rules that do the work are in
//! `rules`, and the congruence rules in `order`.
//!
//! The term is kept taken apart: a focus, and the frames around it. The next redex is then found
//! from the last one and not from the top, and no recursion is as deep as the program's.

mod binding;
mod contraction;
mod forms;
mod matching;
mod order;
mod recursion;
mod rules;
mod substitute;
mod suspects;
mod world;

use contraction::{Contraction, Effect};
use lamlens_core::expr::{Expr, ExprKind, LocalId};
use lamlens_hir::{Rule, Strategy};
use lamlens_types::ty::Type;
pub(crate) use recursion::recursion_of;
use rustc_hash::FxHashMap;
pub use world::World;

use crate::pattern::Path;
use crate::{Cell, Halt, Meter, Picture, Reduction, Stuck};

const CELLS_PICTURED: usize = 100;
/// What lies deeper would not be printed, and a copy of it might not fit in memory.
const FRAMES_PICTURED: usize = 50_000;

impl World {
    pub fn reduce<'a>(
        &'a mut self,
        term: Expr,
        strategy: Strategy,
        meter: Meter<'a>,
    ) -> Reducer<'a> {
        (self.strategy, self.shared) = (strategy, Vec::new());
        // The other strategies leave work inside a result, which is done at the end so that it can
        // be shown.
        let progress = if strategy.is_by_value() {
            Progress::fresh(Wanted::Head)
        } else {
            Progress::fresh(Wanted::Whole)
        };
        Reducer {
            world: self,
            meter,
            frames: Vec::new(),
            focus: term,
            progress,
            found: None,
            stuck: None,
            stuck_part: None,
        }
    }
}

/// How far the search has got within one term.
#[derive(Clone, Copy)]
struct Progress {
    /// The parts before this have been looked at.
    next_part: usize,
    /// The term's own head is settled, and it is its parts that are being finished.
    is_inside: bool,
    /// The term is data that a pattern has entered, on its way to a part that it must look at.
    is_passed_through: bool,
    wanted: Wanted,
}

/// How much of a term is to be reduced. By name, `{1 + 1}` has its head, but is not whole.
#[derive(Clone, Copy, PartialEq)]
enum Wanted {
    Head,
    Whole,
}

impl Progress {
    fn fresh(wanted: Wanted) -> Progress {
        Progress {
            next_part: 0,
            is_inside: false,
            is_passed_through: false,
            wanted,
        }
    }
}

/// A term with a hole where the focus is: its part just before `progress.next_part`, or what it
/// shares.
struct Frame {
    term: Expr,
    rule: Rule,
    progress: Progress,
}

pub struct Reducer<'a> {
    world: &'a mut World,
    meter: Meter<'a>,
    frames: Vec<Frame>,
    focus: Expr,
    progress: Progress,
    found: Option<Contraction>,
    /// Normal order goes on past a stuck part. This is the first.
    stuck: Option<Stuck>,
    stuck_part: Option<Expr>,
}

impl Reduction for Reducer<'_> {
    fn find(&mut self) -> Result<Option<Rule>, Halt<Expr>> {
        while self.found.is_none() {
            self.meter.visit(&self.focus);
            let has_more = self.search();
            if let Err(halt) = self
                .meter
                .check(size_of_val(&self.frames[..]) + size_of_val(&self.world.shared[..]))
            {
                self.found = None;
                return Err(halt);
            }
            if !has_more? {
                return Ok(None);
            }
        }
        let rule = self.found.as_ref().map(|found| found.rule);
        if rule.is_some_and(|rule| !self.world.is_step(rule)) {
            return Ok(rule);
        }
        self.meter
            .allow_step()
            .inspect_err(|_| self.found = None)
            .map(|()| rule)
    }

    fn take(&mut self) {
        let Some(Contraction {
            rule,
            result,
            effect,
        }) = self.found.take()
        else {
            return;
        };
        match effect {
            Effect::None => {}
            Effect::Allocate(content, ty) => self.world.store.push((content, ty)),
            Effect::Write(cell, content) => self.world.store[cell].0 = content,
            Effect::Share(terms) => self.world.shared.extend(terms),
        }
        if self.world.is_step(rule) {
            self.meter.steps += 1;
        } else {
            self.meter.uncounted += 1;
        }
        self.focus = result.with_suspects(self.focus.suspects());
        self.progress = Progress::fresh(self.progress.wanted);
    }

    fn picture(&self) -> Picture {
        let (term, in_progress) = self.assembled(FRAMES_PICTURED);
        let World { store, shared, .. } = &*self.world;
        let stored = store
            .iter()
            .enumerate()
            .map(|(index, (content, ty))| (ExprKind::Location(index), content, ty));
        let shared = shared.iter().enumerate();
        let hidden_cells = (store.len() + shared.len()).saturating_sub(CELLS_PICTURED);
        let shared = shared.map(|(index, content)| {
            (
                ExprKind::Shared(index),
                in_progress.get(&index).unwrap_or(content),
                &None,
            )
        });
        let cell = |(name, content, ty): (ExprKind, &Expr, &Option<Type>)| Cell {
            name: name.into(),
            content: content.clone(),
            ty: ty.clone(),
        };
        let mut cells: Vec<Cell> = stored
            .chain(shared)
            .rev()
            .take(CELLS_PICTURED)
            .map(cell)
            .collect();
        cells.reverse();
        Picture {
            term,
            cells,
            hidden_cells,
        }
    }

    fn path(&self) -> Box<dyn Iterator<Item = (Rule, usize)> + '_> {
        Box::new(
            self.frames
                .iter()
                .map(|frame| (frame.rule, frame.progress.next_part)),
        )
    }

    fn steps_taken(&self) -> u64 {
        self.meter.steps + self.meter.uncounted
    }
}

impl Reducer<'_> {
    /// Those of the steps taken that [count](World::is_step).
    pub fn steps_counted(&self) -> u64 {
        self.meter.steps
    }

    /// The whole term down to `depth`, and the shared arguments that are being worked on.
    fn assembled(&self, depth: usize) -> (Expr, FxHashMap<usize, Expr>) {
        let mut term = if self.frames.len() > depth {
            ExprKind::Elided.into()
        } else if self.found.is_some() {
            ExprKind::Marked(self.focus.clone()).into()
        } else {
            self.focus.clone()
        };
        let mut in_progress = FxHashMap::default();
        for frame in self.frames.iter().take(depth).rev() {
            term = match *frame.term.kind() {
                ExprKind::Shared(cell) => {
                    in_progress.insert(cell, term);
                    frame.term.clone()
                }
                _ => frame.term.with_part(frame.progress.next_part - 1, &term),
            };
        }
        (term, in_progress)
    }

    /// Moves the focus once, or finds a step. False when the whole term is a result.
    fn search(&mut self) -> Result<bool, Halt<Expr>> {
        if !self.progress.is_inside {
            if let Some((part, rule)) = self.next_strict_part() {
                self.descend(part, rule, Wanted::Head);
                return Ok(true);
            }
            if let Some(path) = self.demanded_part() {
                return self.descend_along(path).map(|()| true);
            }
            if let Some(payload) = rules::exception(&self.focus)
                .filter(|payload| payload.is_none_or(|payload| self.is_result(payload)))
            {
                return self.propagate(payload.cloned());
            }
            if let Some(record) = rules::environment_as_record(&self.focus) {
                (self.focus, self.progress.next_part) = (record, 0);
                return Ok(true);
            }
            if let ExprKind::Shared(cell) = *self.focus.kind() {
                self.enter(self.world.shared[cell].clone(), Rule::EShared, Wanted::Head);
                return Ok(true);
            }
            if let Some(redex) = suspects::propagated(&self.focus) {
                self.focus = redex;
            }
            self.found = self.contract()?;
            if self.found.is_some() {
                return Ok(true);
            }
            self.settle()?;
        }
        match (self.progress.wanted, self.next_inner_part()) {
            (Wanted::Whole, Some((part, rule))) => self.descend(part, rule, Wanted::Whole),
            (Wanted::Whole, None) | (Wanted::Head, _) => return self.ascend(),
        }
        Ok(true)
    }

    /// No rule applies to the focus itself: it is a result, or it is stuck.
    fn settle(&mut self) -> Result<(), Halt<Expr>> {
        (self.progress.next_part, self.progress.is_inside) = (0, true);
        if self.is_result(&self.focus) {
            return Ok(());
        }
        let why = match self.focus.bare().kind() {
            ExprKind::Hole(name) => Stuck::Hole(name.clone()),
            ExprKind::Inert(_) => Stuck::Inert,
            ExprKind::Global(_, name) | ExprKind::Search { name, .. } => {
                Stuck::NoValue(name.clone())
            }
            _ => Stuck::NoRule,
        };
        if why == Stuck::NoRule && self.world.is_blackboard {
            return Ok(());
        }
        let has_operands = !self.focus.bare().kind().parts().is_empty();
        if why == Stuck::NoRule
            && has_operands
            && self.next_strict_part().is_none()
            && self.demanded_part().is_none()
        {
            self.stuck_part.get_or_insert_with(|| self.focus.clone());
        }
        if self.world.strategy != Strategy::Normal {
            return Err(Halt::Stuck(why));
        }
        self.stuck.get_or_insert(why);
        Ok(())
    }

    fn descend(&mut self, part: usize, rule: Rule, wanted: Wanted) {
        // A term is about to be substituted under other binders with these variables free in it.
        if !self.focus.kind().bindings_over(part).is_empty() {
            let fresh = || LocalId(self.world.fresh_id());
            self.focus = substitute::rename(&self.focus, part, fresh, &mut self.meter);
        }
        if self.focus.kind().type_binder_over(part).is_some() {
            self.focus =
                substitute::rename_type(&self.focus, self.world.fresh_id(), &mut self.meter);
        }
        let inner = self.focus.kind().parts()[part].clone();
        self.progress.next_part = part + 1;
        self.enter(inner, rule, wanted);
    }

    /// Goes to the part that a pattern must look at.
    fn descend_along(&mut self, mut path: Path) -> Result<(), Halt<Expr>> {
        while let Some(part) = path.pop() {
            let rule = order::congruence(self.focus.kind(), part);
            self.descend(part, rule.ok_or(Halt::Stuck(Stuck::NoRule))?, Wanted::Head);
            self.progress.is_passed_through = !path.is_empty();
        }
        Ok(())
    }

    /// Puts the focus in a frame, and makes `inner` the focus.
    fn enter(&mut self, inner: Expr, rule: Rule, wanted: Wanted) {
        self.frames.push(Frame {
            term: std::mem::replace(&mut self.focus, inner),
            rule,
            progress: std::mem::replace(&mut self.progress, Progress::fresh(wanted)),
        });
    }

    fn ascend(&mut self) -> Result<bool, Halt<Expr>> {
        let Some(frame) = self.frames.last() else {
            let is_normal_form = self.world.is_blackboard && self.stuck.is_none();
            return if is_normal_form || self.is_result(&self.focus) {
                Ok(false)
            } else {
                Err(Halt::Stuck(self.stuck.clone().unwrap_or(Stuck::NoRule)))
            };
        };
        if let ExprKind::Shared(cell) = *frame.term.kind() {
            // The fields of a shared record must be shared too, or each use would work them out
            // again.
            self.found = self.share_parts();
            if self.found.is_none() {
                self.world.shared[cell] = self.focus.clone().sealed();
                self.found = Some(Contraction::new(Rule::ENeed, self.focus.clone()));
                self.leave_frame();
            }
        } else {
            let blocks = !self.is_result(&self.focus);
            self.leave_frame();
            while self.progress.is_passed_through {
                self.meter.visit(&self.focus);
                self.leave_frame();
            }
            if blocks && !self.progress.is_inside {
                self.settle()?;
            }
        }
        Ok(true)
    }

    fn leave_frame(&mut self) {
        if let Some(Frame { term, progress, .. }) = self.frames.pop() {
            self.focus = if let ExprKind::Shared(_) = term.kind() {
                term
            } else {
                term.with_part(progress.next_part - 1, &self.focus)
            };
            self.progress = progress;
        }
    }

    /// The focus is an exception, which meets the frame around it.
    fn propagate(&mut self, payload: Option<Expr>) -> Result<bool, Halt<Expr>> {
        if self.frames.is_empty() {
            return Err(Halt::Raised(payload));
        }
        let exception = self.focus.clone();
        self.leave_frame();
        self.found = Some(rules::catch(&self.focus, exception, payload));
        Ok(true)
    }

    /// The whole term and the store, between two steps.
    pub fn state(&self) -> (Expr, impl Iterator<Item = &Expr>) {
        (self.assembled(usize::MAX).0, self.world.store())
    }

    /// The part that the step which has been found will rewrite.
    pub fn redex(&self) -> &Expr {
        &self.focus
    }

    /// The first part that no rule applied to, though its operands were results.
    pub fn stuck_part(&self) -> Option<&Expr> {
        self.stuck_part.as_ref()
    }

    /// The term as it stands, as something that a later item can use: nothing in it is shared or
    /// sealed any more.
    pub fn into_term(mut self) -> Result<Expr, Halt<Expr>> {
        let (term, _) = self.assembled(usize::MAX);
        if !matches!(self.world.strategy, Strategy::Need | Strategy::Normal) {
            return Ok(term);
        }
        let copied = substitute::unshared(
            &term,
            &self.world.shared,
            &mut FxHashMap::default(),
            &mut self.meter,
        );
        self.meter.check(0).map(|()| copied)
    }
}

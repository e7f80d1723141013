//! Finds what the names and the written types of `#steps`, `#prove` and `#rule` mean. Nothing is inferred:
//! whether the work is right is for the kernel to say.

use std::mem;

use lamlens_hir::{
    Builtin, ByHand, IdentId, Kind, Name, Rule, Site, Strategy, Term, TermId, TypeExpr, Work,
    WrittenEntry, WrittenJudgement, WrittenNode, WrittenState,
};
use lamlens_syntax::with_stack;
use rustc_hash::FxHashSet;

use super::scope::FreeNames;
use super::{Checker, Meaning, passes};
use crate::problem::ProblemKind;
use crate::ty::Type;

/// Where a node stands in its tree.
#[derive(Clone, Copy)]
struct Place<'n> {
    nodes: &'n [WrittenNode],
    /// The length of the context that `Γ` stands for.
    level: usize,
    is_rule: bool,
    is_root: bool,
}

impl Checker<'_> {
    pub(super) fn by_hand(&mut self, by_hand: &ByHand) {
        let nodes = by_hand.nodes();
        let is_about_types = |node: &WrittenNode| {
            (node.judgement.as_ref()).is_some_and(|it| !matches!(it, WrittenJudgement::Step(..)))
        };
        if self.settings.is_untyped && nodes.iter().any(is_about_types) {
            return self.report(Site::Start, ProblemKind::NeedsTypes);
        }
        if let Some(root) = nodes.first() {
            let place = Place {
                nodes,
                level: 0,
                is_rule: matches!(by_hand.work, Work::Rule(_)),
                is_root: true,
            };
            self.node(root, place);
        } else {
            for state in by_hand.states() {
                self.report.is_muted = state.has_syntax_error;
                self.state(state, FreeNames::Cells);
            }
        }
        self.report.is_muted = false;
        if !nodes.iter().any(is_about_types) && self.settings.strategy != Strategy::Need {
            self.run(passes::restrictions::require_call_by_value);
        }
    }

    fn state(&mut self, state: &WrittenState, free: fn(FxHashSet<Name>) -> FreeNames) {
        let listed = state
            .store
            .iter()
            .map(|&(cell, _)| self.body.name(cell).clone());
        self.scope.free = free(listed.collect());
        self.resolve(state.term);
        for &(_, content) in &state.store {
            self.resolve(content);
        }
    }

    fn node(&mut self, node: &WrittenNode, mut place: Place<'_>) {
        let hidden = (!node.context.inherits).then(|| {
            place.level = 0;
            (
                mem::take(&mut self.scope),
                mem::take(&mut self.type_scope.ranks),
            )
        });
        self.report.is_muted = node.has_syntax_error;
        for entry in &node.context.entries {
            place.level += usize::from(self.enter(entry, place.level));
        }
        if let Some(judgement) = &node.judgement {
            self.judgement(judgement, place);
        }
        place.is_root = false;
        for &premise in &node.premises {
            with_stack(|| self.node(&place.nodes[premise], place));
        }
        for entry in node.context.entries.iter().rev() {
            match entry {
                WrittenEntry::Term { .. } => self.scope.unbind(),
                WrittenEntry::Type(binder) => self.type_scope.leave(self.body.name(binder.name)),
                WrittenEntry::Environment(_) => self.scope.leave_environment(),
            }
        }
        if let Some(outer) = hidden {
            (self.scope, self.type_scope.ranks) = outer;
        }
    }

    /// Brings an entry into scope, and says whether it takes a place in the context. `_` takes none.
    fn enter(&mut self, entry: &WrittenEntry, level: usize) -> bool {
        match *entry {
            WrittenEntry::Term {
                name,
                ref quantified,
                ty,
            } => {
                for &variable in quantified {
                    if let TypeExpr::Variable(index) = self.body.types[variable] {
                        let site = Site::Type(variable);
                        let ty = Type::new(self.written_variable(index, site), site);
                        self.facts.types.insert(variable, ty);
                    }
                }
                let ty = self.annotation(ty);
                self.scope.bind(self.monomorphic_local(name, &ty));
                self.facts.idents.insert(name, ty);
                self.body.name(name) != "_"
            }
            WrittenEntry::Type(ref binder) => {
                let (parameter, bound) = self.type_parameter(binder);
                let rank = self.type_scope.enter(&parameter.name);
                let variable = Type::at_level(level, parameter.into(), bound, rank);
                self.facts.idents.insert(binder.name, variable);
                true
            }
            WrittenEntry::Environment(ty) => {
                self.annotation(ty);
                (self.scope).enter_environment(Type::error(), FxHashSet::default(), None);
                true
            }
        }
    }

    fn judgement(&mut self, judgement: &WrittenJudgement, place: Place<'_>) {
        match *judgement {
            WrittenJudgement::Typing(term, ty) => {
                self.scope.free = if place.is_rule {
                    FreeNames::All(FxHashSet::default())
                } else {
                    FreeNames::None
                };
                self.resolve(term);
                self.annotation(ty);
            }
            WrittenJudgement::Subtyping(sub, sup) => {
                self.kinded_operator(sub);
                self.kinded_operator(sup);
            }
            WrittenJudgement::Kinding(ty, _) => _ = self.kinded_operator(ty),
            WrittenJudgement::Step(ref from, ref to) => {
                for state in [from, to] {
                    let is_closed = place.is_root && !place.is_rule;
                    self.state(
                        state,
                        if is_closed {
                            FreeNames::Cells
                        } else {
                            FreeNames::All
                        },
                    );
                }
            }
        }
    }

    /// The terms that bind a type, or are given one of any kind.
    pub(super) fn resolve_with_types(&mut self, id: TermId) {
        match self.body.terms[id] {
            Term::TypeLambda(ref binder, body) => {
                let variable = self.type_variable(binder);
                self.under_type_binder(binder.name, &variable, |this| this.resolve(body));
            }
            Term::TypeApply(function, argument) => {
                let coercion = match self.facts.rule(id) {
                    Some(Rule::TFld) => Some(Builtin::Fold),
                    Some(Rule::TUnfld) => Some(Builtin::Unfold),
                    _ => None,
                };
                match coercion {
                    Some(it) => _ = self.facts.meanings.insert(function, Meaning::Builtin(it)),
                    None => self.resolve(function),
                }
                self.kinded_operator(argument);
            }
            Term::Pack { hidden, term, ty } => {
                self.kinded_operator(hidden);
                self.resolve(term);
                self.annotation(ty);
            }
            Term::Unpack(unpacking, body) => {
                self.resolve(unpacking.package);
                let (name, kind) = (unpacking.type_name, self.kind_by_use(unpacking.type_name));
                let top = Type::top(&kind, Site::Ident(name).into());
                let variable = self.new_type_variable(name, kind, top);
                self.under_type_binder(name, &variable, |this| {
                    this.under(&[unpacking.name], |this| this.resolve(body));
                });
            }
            _ => {}
        }
    }

    /// The `X` of `let {X, x}` has no kind written. It takes as many proper types as it is ever given.
    fn kind_by_use(&mut self, variable: IdentId) -> Kind {
        let types = &self.body.types;
        self.solver.spend(types.len() as u64);
        let mut most = 0;
        for (mut ty, _) in types.iter().filter(|_| !self.solver.is_exhausted()) {
            let mut count = 0;
            while let TypeExpr::Apply(operator, _) = types[ty] {
                (ty, count) = (operator, count + 1);
            }
            if types[ty] == TypeExpr::Local(variable) {
                most = most.max(count);
            }
        }
        (0..most).map(|_| Kind::STAR).collect()
    }
}

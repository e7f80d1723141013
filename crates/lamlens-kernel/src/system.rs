//! The rules and the definitions that are in force at one item.

use std::cell::{Cell, RefCell};

use lamlens_core::expr::{Expr, ExprKind};
use lamlens_core::judgement::Judgement;
use lamlens_eval::reducer::World;
use lamlens_hir::{ItemId, Name, Rule, Settings, Switch, is_same_rule_name};
use lamlens_syntax::is_stack_low;
use lamlens_types::ty::{Scheme, Type};
use rustc_hash::FxHashMap;

pub struct System {
    pub settings: Settings,
    /// The type that exceptions carry.
    pub payload: Type,
    pub definitions: FxHashMap<(ItemId, Name), Definition>,
    /// It has the values of the definitions.
    pub world: RefCell<World>,
    /// The latest is first.
    pub added: Vec<AddedRule>,
    pub(crate) values_of_book: Cell<bool>,
    /// About how many more nodes may be visited.
    fuel: Cell<u64>,
    spent: Cell<u64>,
    fresh: Cell<u32>,
}

pub struct Definition {
    pub scheme: Scheme,
    /// `None` if it was only declared, or has effects.
    pub value: Option<Expr>,
    /// What it stands for in a typing judgement, where nothing is evaluated. `None` if that could be given
    /// a type that the name doesn't have.
    pub text: Option<Expr>,
    /// The `μ` or `letrec` that unfolds to the value, and that the value calls.
    pub recursion: Option<Expr>,
    pub allocates: bool,
    /// It passes its type variables to a polymorphic function.
    pub has_open_arguments: bool,
}

/// A `#rule`
#[derive(Clone)]
pub struct AddedRule {
    pub item: ItemId,
    pub name: Name,
    pub conclusion: Judgement,
    pub premises: Vec<Judgement>,
    /// Whether the context starts with `Γ`: that of the conclusion, and then that of each premise.
    pub have_gamma: Vec<bool>,
    /// Then nothing is said of a use of it.
    pub has_error: bool,
}

/// What a name after `by` means.
#[derive(Clone, Copy)]
pub enum Named<'s> {
    /// With the spelling that was meant, which may be the book's for a special case.
    Own(&'static str, Rule),
    Added(&'s AddedRule),
}

impl Named<'_> {
    pub fn name(&self) -> &str {
        match self {
            Named::Own(name, _) => name,
            Named::Added(rule) => &rule.name,
        }
    }
}

impl System {
    pub fn new(settings: Settings, payload: Type) -> System {
        System {
            settings,
            payload,
            definitions: FxHashMap::default(),
            world: RefCell::default(),
            added: Vec::new(),
            values_of_book: Cell::new(settings.calculus.is_some() && !settings.is_blackboard()),
            fuel: Cell::new(0),
            spent: Cell::new(0),
            fresh: Cell::new(0),
        }
    }

    pub fn rule(&self, name: &str) -> Option<Named<'_>> {
        let added = (self.added.iter()).find(|rule| is_same_rule_name(&rule.name, name));
        let own = || Rule::named(name).map(|(spelling, rule)| Named::Own(spelling, rule));
        added.map(Named::Added).or_else(own)
    }

    pub(crate) fn lacks(&self, switch: Switch) -> bool {
        self.settings.without.has(switch)
    }

    /// Whether a step may be taken at any redex.
    pub fn has_any_redex(&self) -> bool {
        self.settings.is_blackboard() && !self.settings.has_chosen_strategy
    }

    /// Whether the file's calculus has a rule. Without subtyping, those that keep two types equivalent
    /// stay, for T-Eq.
    pub fn has(&self, rule: Rule) -> bool {
        use Rule::*;
        let is_on = !rule.card().switches.iter().any(|&it| self.lacks(it));
        let needs_subtyping = matches!(
            rule,
            STop | SBot | SRcdWidth | SVariantWidth | SRefSource | SRefSink | STVar | SAmber
        ) || rule.name().ends_with("Bot");
        match rule {
            _ if needs_subtyping && self.lacks(Switch::Sub) => false,
            SAmber => self.lacks(Switch::EquiRecursion),
            SUnsoundRef => self.lacks(Switch::Invariance),
            SUnsoundArrow => self.lacks(Switch::Contravariance),
            TLetPoly => is_on && !self.lacks(Switch::Inference),
            Eta => self.has_any_redex(),
            _ => is_on,
        }
    }

    pub(crate) fn definition(&self, term: &Expr) -> Option<&Definition> {
        match term.bare().kind() {
            ExprKind::Global(item, name) => self.definitions.get(&(*item, name.clone())),
            _ => None,
        }
    }

    /// A name stands for its value.
    pub fn unfolded<'a>(&'a self, mut term: &'a Expr) -> &'a Expr {
        while let Some(value) = self.definition(term).and_then(|it| it.value.as_ref()) {
            term = value;
        }
        term.bare()
    }

    /// In a typing judgement, a name stands for its text.
    pub(crate) fn as_defined<'a>(&'a self, mut term: &'a Expr) -> &'a Expr {
        while let Some(text) = self.definition(term).and_then(|it| it.text.as_ref()) {
            term = text;
        }
        term.bare()
    }

    /// Allows this much work from here on.
    pub fn refuel(&self, fuel: u64) {
        self.fuel.set(fuel);
    }

    pub fn fuel(&self) -> u64 {
        self.fuel.get()
    }

    /// All the work that has been counted.
    pub fn spent(&self) -> u64 {
        self.spent.get()
    }

    /// Counts work, and says whether there may be more. Whoever is told no may give any answer, since
    /// only an answer with fuel left is believed.
    pub fn spend(&self, work: u64) -> bool {
        let work = if is_stack_low() { u64::MAX } else { work };
        self.spent.update(|spent| spent.saturating_add(work));
        self.fuel.update(|fuel| fuel.saturating_sub(work));
        self.fuel.get() > 0
    }

    /// A number for a variable that no other has.
    pub(crate) fn fresh(&self) -> u32 {
        self.fresh.update(|last| (last + 1) % (1 << 28));
        1 << 28 | self.fresh.get()
    }
}

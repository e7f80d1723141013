//! The result of one item, and the options that decide how far it runs and how it is printed.

use lamlens_eval::Budget;
use lamlens_hir::ItemKind;
use lamlens_print::{Notation, Style};
use lamlens_syntax::TextRange;

use crate::history::NamesAt;
use crate::normal_forms::Form;
use crate::plan::Reasoning;

const MAX_MEMBERS_IN_TITLE: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Ok,
    Error,
    Skipped,
    Raised,
    Stuck,
    Limit,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ItemResult {
    pub range: TextRange,
    pub kind: ItemKind,
    pub status: Status,
    pub name: Option<String>,
    pub ty: Option<String>,
    /// The type name that the item defines, and its kind.
    pub defined_type: Option<(String, String)>,
    /// The value, the exception, or the directive's answer.
    pub value: Option<String>,
    pub environment: Option<String>,
    /// Why it was skipped, is stuck, or hit a limit.
    pub reason: Option<String>,
    /// How many steps it took, if it was reduced and not run by the machine. Under
    /// `#calculus lambda` only β-steps count.
    pub steps: Option<u64>,
    /// How many steps its trace has, by any rule, if it was traced.
    pub trace_length: Option<u64>,
    /// Under `#calculus lambda`: the value, and the definitions whose normal form it is.
    pub form: Option<Form>,
    pub called: Vec<String>,
    /// It is a definition that is not reduced, and its value is its term.
    pub is_abbreviation: bool,
    pub is_function: bool,
    /// The value is worth showing: that of `1 + 2` is, but not that of `3`, or a record of long λs.
    pub is_value_informative: bool,
    /// Part of the value is left out.
    pub is_elided: bool,
    /// It uses the store, and an item above that might have changed the store was cut short.
    pub follows_unfinished: bool,
    pub reasoning: Option<Reasoning>,
    /// The names of a `letrec` after its first, of which the other fields speak.
    pub further: Vec<Member>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Member {
    pub name: String,
    pub ty: Option<String>,
    pub value: Option<String>,
    pub is_value_informative: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RunOptions {
    pub budget: Budget,
    pub notation: Notation,
    /// Values and types are elided past about this many bytes.
    pub width: usize,
    /// Whether a term whose value had to be elided has hit a limit.
    pub elision_is_limit: bool,
}

impl RunOptions {
    pub(crate) fn style<'n>(&self, names: &'n NamesAt<'_>) -> Style<'n> {
        Style {
            notation: self.notation,
            names,
            width: self.width,
        }
    }
}

impl Status {
    pub const ALL: [Status; 6] = [
        Status::Ok,
        Status::Error,
        Status::Skipped,
        Status::Raised,
        Status::Stuck,
        Status::Limit,
    ];
    /// As JSON has it.
    pub fn name(self) -> &'static str {
        match self {
            Status::Ok => "ok",
            Status::Error => "error",
            Status::Skipped => "skipped",
            Status::Raised => "raised",
            Status::Stuck => "stuck",
            Status::Limit => "limit",
        }
    }
}

impl ItemResult {
    /// What a lens says of the steps, if they were counted.
    pub fn step_count(&self) -> String {
        match self.steps {
            None | Some(0) => String::new(),
            Some(1) => "  (1 step)".to_owned(),
            Some(steps) => format!("  ({steps} steps)"),
        }
    }

    /// The value, after the names that it is also called by: the end of a lens may be cut off.
    pub fn named_value(&self) -> Option<String> {
        let parts = self.called.iter().chain([self.value.as_ref()?]);
        Some(Vec::from_iter(parts.map(String::as_str)).join(" = "))
    }

    /// A result for each of its names, or else just this one.
    pub fn members(&self) -> impl Iterator<Item = ItemResult> {
        let first = ItemResult {
            further: Vec::new(),
            ..self.clone()
        };
        let shared = (!self.further.is_empty()).then(|| ItemResult {
            ty: None,
            value: None,
            ..first.clone()
        });
        let further = self.further.iter().filter_map(move |member| {
            Some(ItemResult {
                name: Some(member.name.clone()),
                ty: member.ty.clone(),
                value: member.value.clone(),
                is_value_informative: member.is_value_informative,
                ..shared.clone()?
            })
        });
        [first].into_iter().chain(further)
    }

    /// What a lens says of one name among several.
    fn member_title(self, notation: Notation) -> String {
        let value = self.value.filter(|_| self.is_value_informative);
        let parts = [
            self.name,
            value.map(|value| format!("{} {value}", notation.symbol("⇒"))),
            self.ty.map(|ty| format!(": {ty}")),
        ];
        Vec::from_iter(parts.into_iter().flatten()).join(" ")
    }

    /// The result in one line, as a code lens shows it.
    pub fn title(&self, notation: Notation) -> String {
        let text = |part: &Option<String>| part.clone().unwrap_or_default();
        let (arrow, reason) = (notation.symbol("⇒"), text(&self.reason).replace('`', ""));
        let title = match self.status {
            Status::Ok if self.kind == ItemKind::ByHand => {
                format!("{} {}", notation.symbol("✓"), text(&self.value))
            }
            Status::Stuck if self.kind == ItemKind::ByHand => format!("unfinished: {reason}"),
            Status::Error if self.reason.is_some() => format!("{} {reason}", notation.symbol("✗")),
            Status::Ok if !self.further.is_empty() => {
                let shown = self.members().take(MAX_MEMBERS_IN_TITLE);
                let mut titles = Vec::from_iter(shown.map(|it| it.member_title(notation)));
                if self.further.len() >= MAX_MEMBERS_IN_TITLE {
                    titles.push(notation.spell("…"));
                }
                titles.join(";  ")
            }
            Status::Ok if self.is_abbreviation => format!("abbreviation {}", text(&self.name)),
            Status::Ok => match self.ty.as_ref().filter(|_| self.kind != ItemKind::Question) {
                None => format!("{arrow} {}", text(&self.named_value())),
                Some(ty) if self.is_value_informative && self.value.is_some() => {
                    format!("{arrow} {} : {ty}", text(&self.value))
                }
                Some(ty) => format!("{} : {ty}", text(&self.name))
                    .trim_start()
                    .to_owned(),
            },
            Status::Raised => format!("{arrow} {} (raised, and not caught)", text(&self.value)),
            Status::Stuck if self.value.is_some() => {
                format!("{arrow} {} (stuck: {reason})", text(&self.value))
            }
            Status::Stuck => format!("stuck: {reason}"),
            Status::Limit => format!("out of budget: {reason}"),
            Status::Skipped => format!("skipped: {reason}"),
            Status::Error if self.reasoning.is_some() => {
                "not run: it has an error (show the derivation)".to_owned()
            }
            Status::Error => "not run: it has an error".to_owned(),
        };
        let title = if self.status == Status::Ok && title.starts_with(arrow) {
            title + &self.step_count()
        } else {
            title
        };
        if self.follows_unfinished {
            title + " (an item above that uses the store was cut short)"
        } else {
            title
        }
    }
}

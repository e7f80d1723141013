//! Puts what an item gave into its result, as text that fits the limits on printing.

use lamlens_core::expr::{Expr, ExprKind};
use lamlens_eval::{Budget, Halt, Limit, MAX_BITS, Stuck};
use lamlens_hand::{Outcome, Verdict};
use lamlens_hir::{Builtin, EXCEPTION, ItemKind, Name};
use lamlens_print::typing::typing;
use lamlens_print::{Style, TypePrinter, print_expr, print_kind};
use lamlens_types::check::Answer;
use lamlens_types::ty::Type;

use crate::history::NamesAt;
use crate::lists::CellTypes;
use crate::normal_forms::Form;
use crate::plan::{Plan, Step, Task, WAITS_FOR_TYPE};
use crate::reserve::{Reserve, WORK_OF_PRINTED_BYTE, printed_size};
use crate::result::{ItemResult, Member, RunOptions, Status};
use crate::unsound;
use crate::value::{MAX_PRINTED_NODES, Printed, ValuePrinter};

/// The longest value that is compared with an expectation, in bytes.
const EXAMINED_WIDTH: usize = 100_000;
/// The value of a definition takes at most one part in this many of what may still be printed,
/// since it may not even be shown.
const PART_FOR_DEFINITION: usize = 3;
/// The names of a `letrec` share the width, but each gets this much of it.
const MIN_MEMBER_WIDTH: usize = 100;
/// Together, the types of the further names of a `letrec` take at most this many times the width.
const MAX_TYPES_OF_FULL_WIDTH: usize = 2;
const PAST_SHARED_WIDTH: &str = "it passes the limit on what the items of a file print together";
/// The most characters of a function that a lens shows beside its type.
const SHORT_FUNCTION: usize = 40;

pub(crate) struct Recorder<'a> {
    plan: &'a Plan,
    options: RunOptions,
    pub(crate) printer: ValuePrinter<'a>,
    pub(crate) result: ItemResult,
    /// The items above have left too little to print its type.
    is_type_cut: bool,
}

impl<'a> Recorder<'a> {
    pub(crate) fn new(plan: &'a Plan, options: RunOptions, printer: ValuePrinter<'a>) -> Self {
        let result = ItemResult::new(printer.step, printer.style);
        Recorder {
            plan,
            options,
            printer,
            result,
            is_type_cut: false,
        }
    }

    /// Prints what checking found, and leaves the value its share of the reserve.
    pub(crate) fn within(
        reserve: &'a Reserve,
        plan: &'a Plan,
        step: &'a Step,
        names: &'a NamesAt<'a>,
        options: RunOptions,
    ) -> Self {
        let own_width = match (step.is_examined, step.is_own) {
            (true, _) => options.width.max(EXAMINED_WIDTH),
            (false, true) => options.width,
            // The results of imported files are not shown.
            (false, false) => 0,
        };
        let share = |parts: usize| own_width.min(reserve.width() / parts);
        let spend = |bytes: usize| reserve.printing.spend(WORK_OF_PRINTED_BYTE * bytes as u64);
        // A typing has its type and its environment twice.
        let is_typing = matches!(step.task, Task::Typing(_));
        let width = share(if is_typing { 5 } else { 1 });
        let printer =
            ValuePrinter::new(step, names, options.style(names), &reserve.printing).within(width);
        let mut this = Recorder::new(plan, options, printer);
        let mut longest = this.result.ty.as_ref().map_or(0, String::len);
        let further_types = this.result.further.iter().flat_map(|member| &member.ty);
        spend(longest + further_types.map(String::len).sum::<usize>());
        this.printer = printer.within(match step.summary.kind {
            ItemKind::Definition => share(PART_FOR_DEFINITION),
            _ => share(1),
        });
        if let Task::Typing(term) = &step.task
            && let Some(Answer::Typing { environment, ty }) = step.summary.answer.as_deref()
        {
            let types = &mut TypePrinter::for_summary(printer.style, &step.summary);
            let typing = typing(environment, Some(term), ty, types);
            longest = typing.answer.len();
            spend(2 * longest);
            this.result.environment = Some(typing.environment);
            (this.result.ty, this.result.value) = (Some(typing.ty), Some(typing.answer));
        }
        this.is_type_cut = longest > width && width < own_width;
        this
    }

    pub(crate) fn finish(self) -> ItemResult {
        let mut result = self.result;
        if self.is_type_cut {
            if result.status == Status::Ok {
                result.end(Status::Limit, PAST_SHARED_WIDTH.to_owned());
            }
            (result.value, result.environment) = (None, None);
            result.ty = Some(self.options.notation.spell("…"));
        }
        result
    }

    /// `stuck_part` is the subterm that no rule applied to, if the reducer met one.
    pub(crate) fn outcome(&mut self, outcome: Result<Expr, Halt<Expr>>, stuck_part: Option<&Expr>) {
        match outcome {
            Ok(value) if self.printer.step.summary.signature.is_group => self.group(&value),
            Ok(value) => self.value(&value),
            Err(Halt::Raised(payload)) => {
                self.result.status = Status::Raised;
                let exception = || self.printer.names.lookup(EXCEPTION);
                let raised = match payload {
                    Some(payload) => {
                        let ty = exception().map(|(_, summary)| &summary.signature.scheme.ty);
                        Expr::applied(Builtin::Raise, self.spelt(&payload, ty))
                    }
                    None => ExprKind::Builtin(Builtin::Error).into(),
                };
                self.spelt_value(&raised, &raised);
            }
            Err(Halt::Stuck(stuck)) => {
                let reason = self.why_stuck(&stuck, stuck_part);
                self.result.end(Status::Stuck, reason);
            }
            Err(Halt::Limit(limit)) => {
                let reason = which_limit(limit, self.options.budget);
                self.result.end(Status::Limit, reason);
            }
            Err(Halt::Cancelled) => {}
        }
    }

    fn why_stuck(&self, stuck: &Stuck, part: Option<&Expr>) -> String {
        match stuck {
            // Only an unsound rule can let a term that has a type get stuck.
            _ if self.plan.is_unsound
                && let Some(part) = part =>
            {
                unsound::why_stuck(part, &self.plan.unsound_uses, self.printer.style)
            }
            Stuck::Hole(name) => format!("it reached the hole `{name}`"),
            Stuck::Inert => "it reached `inert`".to_owned(),
            Stuck::NoValue(name) => format!("`{name}` has no value"),
            Stuck::NoRule if self.plan.is_untyped => "no rule applies".to_owned(),
            Stuck::NoRule => "no rule applies, which is a fault in lamlens".to_owned(),
        }
    }

    /// With the lists in it spelt as such.
    fn spelt(&self, value: &Expr, ty: Option<&Type>) -> Expr {
        let (printer, ty) = (self.printer, ty.filter(|_| !self.plan.is_untyped));
        match printer.style.width {
            0 => value.clone(),
            width => printer.making(|| self.plan.lists.spelt(value, ty, width)),
        }
    }

    /// The record of the values of a `letrec`'s names. Each is shown as that of a definition is.
    fn group(&mut self, all: &Expr) {
        let (whole, mut members) = (self.printer, Vec::new());
        let width = whole.style.width / (self.result.further.len() + 1);
        for (index, (name, ty)) in whole.step.member_types().enumerate() {
            self.printer = whole
                .of_member(ty)
                .within(width.max(MIN_MEMBER_WIDTH).min(whole.style.width));
            match all.fields().and_then(|fields| fields.get(index)) {
                Some((_, value)) => self.value(value),
                // Under a lazy strategy, a definition may stand for its term.
                None => self.value(&ExprKind::Project(all.clone(), name.clone()).into()),
            }
            members.push((self.result.value.take(), self.result.is_value_informative));
        }
        let (mut members, result) = (members.into_iter(), &mut self.result);
        (result.value, result.is_value_informative) = members.next().unwrap_or_default();
        for (member, shown) in result.further.iter_mut().zip(members) {
            (member.value, member.is_value_informative) = shown;
        }
        self.printer = whole;
    }

    fn value(&mut self, value: &Expr) {
        if self.plan.is_blackboard && self.printer.step.is_own && !self.result.is_abbreviation {
            self.result.form = Form::of(value);
        }
        self.spelt_value(value, &self.spelt(value, self.printer.ty()));
    }

    fn spelt_value(&mut self, value: &Expr, spelt: &Expr) {
        let (printer, result) = (self.printer, &mut self.result);
        result.is_function = result.status == Status::Ok
            && matches!(
                value.kind(),
                ExprKind::Lambda(..) | ExprKind::PatternLambda(..) | ExprKind::Builtin(_)
            );
        let Printed { text, is_cut } = if printer.is_source(value) {
            printer.print_plainly(spelt)
        } else {
            printer.print(spelt)
        };
        // A function that was worked out is worth seeing while it is short, and always as a normal form.
        let is_short_function = result.is_function
            && result.kind == ItemKind::Term
            && (text.chars().count() <= SHORT_FUNCTION || result.steps.is_some());
        result.is_value_informative =
            !printer.is_source_value() && (is_short_function || !printer.has_closures(value));
        result.is_elided |= is_cut;
        self.text(text);
    }

    pub(crate) fn store(&mut self, cells: impl Iterator<Item = Expr>, types: &CellTypes) {
        let (printer, style, mut text) = (self.printer, self.printer.style, String::new());
        for (index, content) in cells.enumerate() {
            text.push_str(if index == 0 { "" } else { ", " });
            if text.len() > style.width || matches!(content.kind(), ExprKind::Elided) {
                self.result.is_elided = true;
                text.push_str(style.notation.symbol("…"));
                break;
            }
            let content = self.spelt(&content, types.get(index));
            let content = printer.within(style.width - text.len()).print(&content);
            let cell = print_expr(&ExprKind::Location(index).into(), style);
            let start = printer.counted(format!("{cell} {} ", style.notation.symbol("↦")));
            text.extend([start, content.text]);
            if content.is_cut {
                self.result.is_elided = true;
                break;
            }
        }
        if text.is_empty() {
            text = style.notation.spell("∅");
        }
        self.text(text);
    }

    /// Makes `text` the result's value, unless leaving a part of it out counts as a limit.
    fn text(&mut self, text: String) {
        let (result, width) = (&mut self.result, self.printer.style.width);
        let is_overspent = self.printer.work.is_used_up();
        // A few escapes are no reason to refuse a text that fits.
        result.is_elided |= text.len() > width || is_overspent && printed_size(&text) > 2 * width;
        if !(result.is_elided && self.options.elision_is_limit) {
            result.value = Some(text);
            return;
        }
        let is_shared_limit = width < self.options.width || is_overspent;
        let reason = if is_shared_limit {
            PAST_SHARED_WIDTH.to_owned()
        } else {
            format!(
                "the value passes the limit on printing: {MAX_PRINTED_NODES} nodes or {width} bytes"
            )
        };
        // A definition succeeded whether or not its value can be shown.
        if result.kind != ItemKind::Definition {
            result.end(Status::Limit, reason);
        } else if is_shared_limit {
            (result.value, result.reason) = (Some(self.options.notation.spell("…")), Some(reason));
        } else {
            result.value = Some(text);
        }
    }
}

impl ItemResult {
    /// Whether it was not run, for a `?` that stands for a type.
    pub fn waits_for_type(&self) -> bool {
        self.reason.as_deref() == Some(WAITS_FOR_TYPE)
    }

    /// What is known of a step without running it.
    pub(crate) fn new(step: &Step, style: Style<'_>) -> ItemResult {
        let (summary, ty) = (&step.summary, &step.summary.signature.scheme.ty);
        let (status, reason) = match &step.task {
            Task::Fail => (Status::Error, None),
            Task::Skip(culprit) => (
                Status::Skipped,
                Some(format!("it depends on `{culprit}`, which has an error")),
            ),
            Task::Wait => (Status::Stuck, Some(WAITS_FOR_TYPE.to_owned())),
            _ => (Status::Ok, None),
        };
        let print = |ty: Option<&Type>| {
            let ty = ty.filter(|ty| {
                !ty.has_error() && status != Status::Error && !matches!(step.task, Task::Wait)
            })?;
            Some(TypePrinter::for_summary(style, summary).print(ty))
        };
        let mut members = step.member_types();
        let ty = match members.next() {
            Some((_, first)) => first,
            None if matches!(summary.kind, ItemKind::TypeDefinition | ItemKind::ByHand) => None,
            None => Some(ty),
        };
        let mut room = style.width.saturating_mul(MAX_TYPES_OF_FULL_WIDTH);
        let further = members.map(|(name, ty)| {
            let ty = if room > 0 {
                print(ty)
            } else {
                ty.map(|_| style.notation.spell("…"))
            };
            room = room.saturating_sub(ty.as_ref().map_or(0, String::len));
            Member {
                name: name.to_string(),
                ty,
                value: None,
                is_value_informative: false,
            }
        });
        let mut result = ItemResult {
            range: step.range,
            kind: summary.kind,
            status,
            name: summary.name.as_ref().map(Name::to_string),
            ty: print(ty),
            further: further.collect(),
            defined_type: summary.signature.defined_type().and_then(|ty| {
                let name = ty
                    .as_abstract()
                    .filter(|_| summary.kind == ItemKind::Definition)
                    .map(|variable| &variable.parameter.name)
                    .or(summary.name.as_ref())?;
                Some((name.to_string(), print_kind(&ty.own_kind(), style.notation)))
            }),
            value: None,
            environment: None,
            reason,
            steps: None,
            trace_length: None,
            form: None,
            called: Vec::new(),
            is_abbreviation: step.is_abbreviation(),
            is_value_informative: false,
            is_elided: false,
            is_function: summary.defines_function,
            follows_unfinished: false,
            reasoning: step.reasoning(),
        };
        if let Task::Verdict(verdict) = &step.task {
            result.take_verdict(verdict);
        }
        result
    }

    fn take_verdict(&mut self, verdict: &Verdict) {
        let summary = verdict.summary.clone();
        self.steps = verdict.steps;
        match verdict.outcome {
            Outcome::Right => self.value = Some(summary),
            Outcome::Open => self.end(Status::Stuck, summary),
            Outcome::Limit => self.end(Status::Limit, summary),
            Outcome::Wrong => self.end(Status::Error, summary),
        }
    }

    fn end(&mut self, status: Status, reason: String) {
        (self.status, self.reason) = (status, Some(reason));
    }
}

pub(crate) fn which_limit(limit: Limit, budget: Budget) -> String {
    match limit {
        Limit::Steps => format!("it reached the limit of {} steps", budget.steps),
        Limit::Effort => format!(
            "it reached the limit on rewriting, which is {} units of work",
            budget.effort
        ),
        Limit::Work => {
            "it reached the limit on the work of a file's items together, which `--fuel` lifts"
                .to_owned()
        }
        Limit::Memory => format!(
            "it reached the limit of {} MiB of memory, or what the items above have left",
            budget.memory >> 20
        ),
        Limit::Time => format!(
            "it reached the time limit of {} s",
            budget.time.unwrap_or_default().as_secs_f64()
        ),
        Limit::Depth => "a term passed the limit on nesting in a browser".to_owned(),
        Limit::NumberSize => format!("a number passed the limit of {MAX_BITS} bits"),
    }
}

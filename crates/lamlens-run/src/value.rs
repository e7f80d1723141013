//! Prints a value so that, pasted in its item's place, it has the item's type and does the same.
//!
//! Most values do as they are. So the text is checked, and only one that fails gets more types
//! written into it.

use std::collections::VecDeque;

use lamlens_core::elaborate::elaborate;
use lamlens_core::expr::{Expr, ExprKind, bytes_made};
use lamlens_eval::Work;
use lamlens_hir::lower::lower;
use lamlens_hir::{Body, EXCEPTION, ItemId, ItemKind, Name, Settings, Switches, Term};
use lamlens_print::{Style, TypePrinter, print_with_types};
use lamlens_syntax::{Dialect, ErrorClass, Parse, parse_item};
use lamlens_types::check::{Context, Facts, Summary, inspect};
use lamlens_types::problem::Code;
use lamlens_types::signature::Signature;
use lamlens_types::solver::{Event, is_as_general};
use lamlens_types::ty::{Type, TypeKind};
use lamlens_types::work;

use crate::annotate::{Detail, annotate};
use crate::history::NamesAt;
use crate::plan::{Step, Task};
use crate::reserve::{WORK_OF_CHECKING, WORK_OF_PRINTED_BYTE, printed_size};

/// It follows a value that no annotations that we can find make right.
const CAUTION: &str = " /* doesn't check as written */";

/// The most nodes of a value that are read back to be printed, which bounds the depth of that
/// recursion too.
pub(crate) const MAX_PRINTED_NODES: usize = 500_000;
/// A value of more bytes than this is printed as it is.
const MAX_ANNOTATED: usize = 200_000;
const MAX_CHECKED_LIST: usize = 2000;

/// For each byte of memory in the terms that are made to be printed.
const WORK_OF_MADE_BYTE: u64 = 3;
/// For each byte of text that is parsed and checked again.
const WORK_OF_CHECKED_BYTE: u64 = 500;
/// Each pass over a deep type takes fresh stack.
const WORK_OF_TYPE_LEVEL: u64 = 2000;
/// For each time that the solver calls back, which it does at fixed intervals of work.
const WORK_OF_SOLVING: u64 = 100_000 * WORK_OF_CHECKING;

pub(crate) struct Printed {
    pub(crate) text: String,
    /// It is incomplete, even if it is short.
    pub(crate) is_cut: bool,
}

/// Prints the terms that one item gives.
#[derive(Clone, Copy)]
pub(crate) struct ValuePrinter<'a> {
    pub(crate) step: &'a Step,
    pub(crate) names: &'a NamesAt<'a>,
    /// `None` for the store, whose cells have types of their own.
    ty: Option<&'a Type>,
    pub(crate) style: Style<'a>,
    pub(crate) work: &'a Work,
}

impl<'a> ValuePrinter<'a> {
    pub(crate) fn new(
        step: &'a Step,
        names: &'a NamesAt<'a>,
        style: Style<'a>,
        work: &'a Work,
    ) -> Self {
        ValuePrinter {
            step,
            names,
            ty: (step.summary.kind != ItemKind::Question)
                .then_some(&step.summary.signature.scheme.ty),
            style,
            work,
        }
    }

    /// Counts the work of making terms by their size.
    pub(crate) fn making<T>(&self, make: impl FnOnce() -> T) -> T {
        let (before, made) = (bytes_made(), make());
        self.work.spend(work_of_terms_since(before));
        made
    }

    /// Counts the work of having printed a text.
    pub(crate) fn counted(&self, text: String) -> String {
        self.work
            .spend(WORK_OF_PRINTED_BYTE * printed_size(&text) as u64);
        text
    }

    fn annotated(
        &self,
        term: &Expr,
        ty: Option<&Type>,
        detail: Detail,
        types: &mut TypePrinter<'_>,
    ) -> Expr {
        let (work, before) = (self.work, bytes_made());
        work.spend(WORK_OF_TYPE_LEVEL * u64::from(ty.map_or(0, Type::depth)));
        let count = || work.spend(WORK_OF_SOLVING);
        let annotated = annotate(term, ty, detail, self.step.settings.without, types, &count);
        // It is copied twice, and has a type worked out for each node.
        work.spend(3 * work_of_terms_since(before));
        annotated
    }

    pub(crate) fn within(mut self, width: usize) -> Self {
        self.style.width = width;
        self
    }

    /// How many nodes of a value are worth reading back.
    pub(crate) fn nodes(&self) -> usize {
        self.style.width.min(MAX_PRINTED_NODES)
    }

    /// For one name of a `letrec`, which has this type.
    pub(crate) fn of_member(self, ty: Option<&'a Type>) -> Self {
        ValuePrinter { ty, ..self }
    }

    pub(crate) fn ty(&self) -> Option<&'a Type> {
        self.ty
    }

    /// The names that the item's type has given out.
    pub(crate) fn types(&self) -> TypePrinter<'a> {
        let summary = &self.step.summary;
        let mut types = TypePrinter::for_summary(self.style, summary);
        let numbered = summary.signature.scheme.quantified.iter();
        for (&own, numbered) in summary.quantified.iter().zip(numbered) {
            types.alias(own, numbered);
        }
        types
    }

    fn has_types(&self) -> bool {
        !self.step.settings.is_untyped && matches!(self.step.task, Task::Evaluate(_) | Task::Store)
    }

    /// A term on the way to the value, with its type variables instantiated.
    pub(crate) fn instantiated(
        &self,
        term: &Expr,
        ty: Option<&Type>,
        types: &mut TypePrinter<'_>,
    ) -> Expr {
        if self.has_types() {
            self.annotated(term, ty, Detail::Written, types)
        } else {
            term.clone()
        }
    }

    /// Whether a value is the item's very term.
    pub(crate) fn is_source(&self, value: &Expr) -> bool {
        matches!(&self.step.task, Task::Evaluate(term) if term.is(value))
    }

    fn printed(&self, term: &Expr, types: &mut TypePrinter<'_>) -> Printed {
        Printed {
            text: self.counted(print_with_types(term, types).0),
            is_cut: types.has_cut(),
        }
    }

    /// With no types written into it.
    pub(crate) fn print_plainly(&self, value: &Expr) -> Printed {
        self.printed(value, &mut self.types())
    }

    pub(crate) fn print(&self, value: &Expr) -> Printed {
        let plain = self.print_plainly(value);
        if plain.is_cut
            || !self.has_types()
            || self.style.width == 0
            || plain.text.len() > MAX_ANNOTATED
            || self.is_plain_data(value, plain.text.len())
            || self.ty().is_some_and(is_abstract)
        {
            return plain;
        }
        let annotated = |detail: Detail| {
            let types = &mut self.types();
            let annotated = self.annotated(value, self.ty(), detail, types);
            (self.printed(&annotated, types), annotated)
        };
        for detail in [Detail::Written, Detail::Subsumptions, Detail::Everything] {
            if self.work.is_used_up() {
                // As it stands, it might not check.
                return Printed {
                    is_cut: true,
                    ..plain
                };
            }
            let (printed, annotated) = annotated(detail);
            if printed.text.len() > self.style.width
                || is_elided(&annotated)
                || self.reads_back(&printed.text, &annotated)
            {
                return printed;
            }
        }
        let (mut written, _) = annotated(Detail::Written);
        written.text.push_str(CAUTION);
        written
    }

    /// Whether the item's term is a value as it is written.
    pub(crate) fn is_source_value(&self) -> bool {
        matches!(&self.step.task, Task::Evaluate(term) if term.is_value())
    }

    /// Whether the part of a value that would be printed has a λ in it.
    pub(crate) fn has_closures(&self, value: &Expr) -> bool {
        let mut pending = VecDeque::from([value]);
        for _ in 0..self.style.width {
            match pending.pop_front().map(Expr::kind) {
                Some(
                    ExprKind::Lambda(..)
                    | ExprKind::PatternLambda(..)
                    | ExprKind::TypeLambda(..)
                    | ExprKind::Mu(..)
                    | ExprKind::LetRec { .. },
                ) => {
                    return true;
                }
                Some(kind) => pending.extend(kind.parts()),
                None => break,
            }
        }
        false
    }

    /// Whether it has no code in it, and subtyping gives it any type that it has had. The elements of
    /// a list must also agree with each other, which is taken on trust in a long text without `Top`.
    fn is_plain_data(&self, value: &Expr, bytes: usize) -> bool {
        let has_top = |ty: &Type| ty.any(|kind| matches!(kind, TypeKind::Top));
        let doubts_lists = bytes <= MAX_CHECKED_LIST || self.ty().is_some_and(has_top);
        let mut pending = vec![value];
        for _ in 0..self.style.width {
            let next = pending.pop();
            if doubts_lists && next.is_some_and(|next| next.spelling().is_list()) {
                return false;
            }
            match next.map(Expr::kind) {
                None => break,
                Some(
                    ExprKind::Literal(_)
                    | ExprKind::Location(_)
                    | ExprKind::Builtin(_)
                    | ExprKind::Elided,
                ) => {}
                Some(
                    kind @ (ExprKind::Record { .. } | ExprKind::Variant(..) | ExprKind::Apply(..)),
                ) => pending.extend(kind.parts()),
                Some(_) => return false,
            }
        }
        self.step.settings.without.intersection(Switches::SUBTYPING) == Switches::NONE
    }

    /// Whether `text` has the item's type here, and means what `value` does.
    fn reads_back(&self, text: &str, value: &Expr) -> bool {
        let ty = self
            .ty()
            .map(|ty| self.types().print_as_found(ty))
            .filter(|ty| ty.len() <= self.style.width);
        let pasted = ty.map_or_else(|| format!("({text})"), |ty| format!("({text}) as ({ty})"));
        let (parse, body, summary, facts) = self.check(&pasted);
        let is_too_large = parse
            .errors
            .iter()
            .any(|error| error.class == ErrorClass::Limit)
            || summary
                .problems
                .iter()
                .any(|problem| problem.kind.code() == Code::Limit);
        // Pasted, it has no ascription around it to widen its unknowns.
        let pasted_term = match body.item.term().map(|whole| &body.terms[whole]) {
            Some(&Term::Ascribe { term, .. }) => Some(term),
            _ => None,
        };
        let needs_ascription = pasted_term.is_some()
            && facts.events.iter().any(
                |event| matches!(event, Event::Widened(_, widening) if widening.by == pasted_term),
            );
        is_too_large
            || !summary.signature.has_error
                && !needs_ascription
                && (!facts.is_handed_inward || self.fits_without_hints(text))
                && elaborate(&body, &facts).is_some_and(|read| decisions(&read) == decisions(value))
    }

    /// Pasted, a text has no ascription around it to hand its type inward.
    fn fits_without_hints(&self, text: &str) -> bool {
        let (_, _, Summary { signature, .. }, _) = self.check(&format!("({text})"));
        let fits = |ty: &Type| {
            let own = &signature.scheme.ty;
            own.has_error() || is_as_general(own, ty, self.step.settings.without)
        };
        !signature.has_error && self.ty().is_none_or(fits)
    }

    fn check(&self, text: &str) -> (Parse, Body, Summary, Facts) {
        let parse = parse_item(text, Dialect::Typed);
        let (body, _) = lower(&parse);
        let place = Place {
            printer: self,
            marked: Signature::of_error(),
        };
        let (summary, facts) = inspect(&body, &place);
        self.work.spend(
            WORK_OF_CHECKED_BYTE * text.len() as u64 + WORK_OF_CHECKING * summary.work_borrowed,
        );
        (parse, body, summary, facts)
    }
}

/// The work of making the terms that have been made since [`bytes_made`] gave `before`.
pub(crate) fn work_of_terms_since(before: isize) -> u64 {
    WORK_OF_MADE_BYTE * (bytes_made() - before).max(0) as u64
}

/// Whether it mentions a type that an item has hidden. Values show what that stands for, so no text
/// of theirs has this type.
fn is_abstract(ty: &Type) -> bool {
    ty.any(|kind| matches!(kind, TypeKind::Abstract(_)))
}

fn is_elided(term: &Expr) -> bool {
    let mut found = false;
    term.walk(|part| found |= matches!(part.kind(), ExprKind::Elided));
    found
}

/// What checking decides from types: which terms after `with` are handlers, and which names are
/// labels.
fn decisions(term: &Expr) -> (Vec<bool>, Vec<Name>) {
    let (mut handlers, mut labels) = (Vec::new(), Vec::new());
    term.walk(|part| {
        handlers.extend(part.kind().handler().map(|handler| handler.is_function));
        if let ExprKind::Label(_, name) = part.kind() {
            labels.push(name.clone());
        }
    });
    (handlers, labels)
}

/// What a pasted value would see.
struct Place<'a> {
    printer: &'a ValuePrinter<'a>,
    /// That of a cell, or of a name that is marked as hidden. It fits everywhere.
    marked: Signature,
}

impl Context for Place<'_> {
    fn item(&self) -> ItemId {
        self.printer.step.id
    }

    fn lookup(&self, name: &str) -> Option<(ItemId, &Signature)> {
        let is_cell = name
            .strip_prefix('l')
            .is_some_and(|number| number.parse::<usize>().is_ok());
        match self.printer.names.lookup(name) {
            Some((item, summary)) => Some((item, &summary.signature)),
            None if is_cell || name.ends_with('\'') || name == "inf" || name == "NaN" => {
                Some((self.item(), &self.marked))
            }
            None => None,
        }
    }

    fn exception(&self) -> Option<(ItemId, &Signature)> {
        self.lookup(EXCEPTION)
    }

    fn settings(&self) -> Settings {
        self.printer.step.settings
    }

    fn work_reserve(&self) -> u64 {
        work::reserve(0) / 10
    }

    fn interrupt(&self) {}
}

//! Prints a value so that, pasted in its item's place, it has the item's type and does the same.
//!
//! Most values do as they are. So the text is checked, and only one that fails gets more types
//! written into it.

use std::collections::VecDeque;

use lamlens_core::elaborate::elaborate;
use lamlens_core::expr::{Expr, ExprKind};
use lamlens_hir::lower::lower;
use lamlens_hir::settings::{Settings, Switches};
use lamlens_hir::term::Term;
use lamlens_hir::term::{EXCEPTION, ItemKind};
use lamlens_hir::{ItemId, Name};
use lamlens_print::annotate::{Detail, annotate};
use lamlens_print::{Style, TypePrinter, print_with_types};
use lamlens_syntax::{ErrorClass, parse_item};
use lamlens_types::check::{Context, inspect};
use lamlens_types::problem::{Code, ExceptionConflict, ImportFault};
use lamlens_types::signature::Signature;
use lamlens_types::solver::Event;
use lamlens_types::ty::{Type, TypeKind};
use lamlens_types::work;

use crate::history::NamesAt;
use crate::plan::{Step, Task};

/// It follows a value that no annotations that we can find make right.
const CAUTION: &str = " /* doesn't check as written */";

/// A value of more bytes than this is printed as it is.
const MAX_ANNOTATED: usize = 200_000;

/// Prints the terms that one item gives.
pub(crate) struct ValuePrinter<'a> {
    step: &'a Step,
    names: &'a NamesAt<'a>,
    pub(crate) style: Style<'a>,
}

impl<'a> ValuePrinter<'a> {
    pub(crate) fn new(step: &'a Step, names: &'a NamesAt<'a>, style: Style<'a>) -> Self {
        ValuePrinter { step, names, style }
    }

    pub(crate) fn within(&self, width: usize) -> Self {
        ValuePrinter {
            style: Style {
                width,
                ..self.style
            },
            ..*self
        }
    }

    /// `None` for the store, whose cells have types of their own.
    pub(crate) fn ty(&self) -> Option<&'a Type> {
        (self.step.summary.kind != ItemKind::Question)
            .then_some(&self.step.summary.signature.scheme.ty)
    }

    /// The names that the item's type has given out.
    pub(crate) fn types(&self) -> TypePrinter<'a> {
        let mut types = TypePrinter::for_summary(self.style, &self.step.summary);
        let summary = &self.step.summary;
        for (&own, numbered) in summary
            .quantified
            .iter()
            .zip(summary.signature.scheme.quantified.iter())
        {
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
            annotate(term, ty, Detail::Written, self.step.settings.without, types)
        } else {
            term.clone()
        }
    }

    pub(crate) fn print(&self, value: &Expr) -> String {
        let is_source = matches!(&self.step.task, Task::Evaluate(term) if term.is(value));
        let (plain, _) = print_with_types(value, &mut self.types());
        if is_source
            || !self.has_types()
            || self.style.width == 0
            || plain.len() > MAX_ANNOTATED
            || self.is_plain_data(value)
            || self.ty().is_some_and(is_abstract)
        {
            return plain;
        }
        let annotated = |detail: Detail| {
            let types = &mut self.types();
            let annotated = annotate(value, self.ty(), detail, self.step.settings.without, types);
            (print_with_types(&annotated, types).0, annotated)
        };
        for detail in [Detail::Written, Detail::Subsumptions, Detail::Everything] {
            let (text, annotated) = annotated(detail);
            if text.len() > self.style.width
                || is_elided(&annotated)
                || self.reads_back(&text, &annotated)
            {
                return text;
            }
        }
        annotated(Detail::Written).0 + CAUTION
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
                Some(ExprKind::Lambda(..) | ExprKind::TypeLambda(..) | ExprKind::Mu(..)) => {
                    return true;
                }
                Some(kind) => pending.extend(kind.parts()),
                None => break,
            }
        }
        false
    }

    /// Whether it has no code in it, and subtyping gives it any type that it has had.
    fn is_plain_data(&self, value: &Expr) -> bool {
        let mut pending = vec![value];
        for _ in 0..self.style.width {
            match pending.pop().map(Expr::kind) {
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
            .map(|ty| self.types().print(ty))
            .filter(|ty| ty.len() <= self.style.width);
        let pasted = ty.map_or_else(|| format!("({text})"), |ty| format!("({text}) as ({ty})"));
        let parse = parse_item(&pasted, false);
        let (body, _) = lower(&parse);
        let (summary, facts) = inspect(
            &body,
            &Place {
                printer: self,
                marked: Signature::of_error(),
            },
        );
        let is_too_large = parse
            .errors
            .iter()
            .any(|error| error.class == ErrorClass::Limit)
            || summary
                .problems
                .iter()
                .any(|problem| problem.kind.code() == Code::Limit);
        // Pasted, it has no ascription around it to widen its unknowns.
        let needs_ascription = facts.events.iter().any(|event| match (event, body.item.term()) {
    (Event::Widened(_, widening), Some(whole)) => {
        matches!(body.terms[whole], Term::Ascribe { term, .. } if widening.by == Some(term))
    }
    _ => false,
});
        is_too_large
            || !summary.signature.has_error
                && !needs_ascription
                && elaborate(&body, &facts).is_some_and(|read| decisions(&read) == decisions(value))
    }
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
    term.walk(|part| match part.kind() {
        ExprKind::Try(_, handler)
        | ExprKind::Let {
            handler: Some(handler),
            ..
        } => handlers.push(handler.is_function),
        ExprKind::Label(_, name) => labels.push(name.clone()),
        _ => {}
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

    fn exception_conflict(&self) -> Option<ExceptionConflict> {
        None
    }

    fn settings(&self) -> Settings {
        self.printer.step.settings
    }

    fn setting_conflict(&self) -> Option<(ItemId, bool)> {
        None
    }

    fn import_fault(&self) -> Option<ImportFault> {
        None
    }

    fn failed_import(&self) -> Option<ItemId> {
        None
    }

    fn work_reserve(&self) -> u64 {
        work::reserve(0) / 10
    }

    fn interrupt(&self) {}
}

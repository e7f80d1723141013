//! Prints elaborated terms, and so values, as source that reads back as the same term.

mod binding;
mod data;
mod lists;
mod parentheses;

use std::ops::Range;

use lamlens_core::expr::{Coercion, Expr, ExprKind, LocalId};
use lamlens_hir::{Builtin, ItemId, Name};
use lamlens_syntax::operators::{ASSIGN, COMPOSE, Infix, Precedence as Level, TYPE_OPERATORS};
use lamlens_syntax::{SyntaxKind, is_stack_low, with_stack};
use lamlens_types::ty::{Type, TypeKind};

use self::lists::{Finished, reads_as_type};
use crate::binders::Binders;
use crate::names::Names;
use crate::types::BoundVariable;
use crate::{Notation, Style, TypePrinter};

/// Each level of a term takes stack, even where the text so far is short, as in `f a b c …`.
const MAX_DEPTH: usize = 500_000;

pub fn print_expr(expr: &Expr, style: Style<'_>) -> String {
    print_with_types(expr, &mut TypePrinter::keeping(style, [])).0
}

/// Also gives the bytes of the part that is [`ExprKind::Marked`].
pub fn print_with_types(
    expr: &Expr,
    types: &mut TypePrinter<'_>,
) -> (String, Option<Range<usize>>) {
    print_with(Names::default(), Finished::InBrackets, expr, types)
}

/// Prints a term that has free locals, outermost first, in front of an environment.
pub fn print_open(
    expr: &Expr,
    environment: Option<LocalId>,
    locals: &[(LocalId, &Name)],
    types: &mut TypePrinter<'_>,
) -> String {
    let names = Names::inside(environment, locals);
    print_with(names, Finished::AsWritten, expr, types).0
}

fn print_with(
    names: Names,
    finished: Finished,
    expr: &Expr,
    types: &mut TypePrinter<'_>,
) -> (String, Option<Range<usize>>) {
    let mut printer = Printer {
        style: types.style(),
        types,
        names,
        finished,
        enclosure: Enclosure::Brackets,
        out: String::new(),
        marked: None,
        depth: 0,
    };
    loop {
        printer.enclosed(expr);
        if !(printer.names.binders.must_reprint() | printer.types.binders.must_reprint()) {
            printer.types.binders = Binders::default();
            return (printer.out, printer.marked);
        }
        (printer.out, printer.marked) = (String::new(), None);
        printer.types.tails.clear();
    }
}

/// What comes straight after a term, and might be swallowed by it.
#[derive(Clone, Copy, PartialEq)]
enum Next {
    /// A closing bracket, a keyword, or the end.
    Nothing,
    Bar,
    /// `+` or `*`, which a type after `as` would take.
    TypeOperator,
    /// `>` or `>=`, after which `a < b` would look like a variant.
    Angle,
    Operator,
    Argument,
}

/// The innermost pair of brackets around a term.
#[derive(Clone, Copy, PartialEq)]
enum Enclosure {
    /// `<l=…>`, which a `>` would close.
    Variant,
    Brackets,
}

struct Printer<'a, 't> {
    style: Style<'a>,
    types: &'t mut TypePrinter<'a>,
    names: Names,
    finished: Finished,
    enclosure: Enclosure,
    out: String,
    marked: Option<Range<usize>>,
    depth: usize,
}

impl Printer<'_, '_> {
    fn text(&mut self, text: &str) {
        self.out.push_str(text);
    }

    fn symbol(&mut self, symbol: &'static str) {
        self.text(self.style.notation.symbol(symbol));
    }

    fn spaced(&mut self, symbol: &'static str) {
        self.out
            .extend([" ", self.style.notation.symbol(symbol), " "]);
    }

    fn free(&mut self, name: &str) {
        self.names.free(name);
        self.text(name);
    }

    /// A top-level name, or with no `definition` one of ours. It is primed if it is hidden.
    fn defined(&mut self, name: &str, definition: Option<ItemId>) {
        let spelling = self.types.primes.spell(name, definition, self.style.names);
        self.free(&spelling);
    }

    fn is_hidden(&self, builtin: Builtin) -> bool {
        self.style.names.times_hidden(builtin.name(), None) > 0
    }

    fn ty(&mut self, ty: &Type) {
        let text = self
            .types
            .print_annotation(ty, self.style.width.saturating_sub(self.out.len()));
        self.text(&text);
    }

    fn is_full(&self) -> bool {
        self.out.len() > self.style.width
    }

    /// Prints a term that something closes.
    fn enclosed(&mut self, expr: &Expr) {
        self.expr(expr, Level::Open, Next::Nothing);
    }

    fn parenthesised(&mut self, expr: &Expr) {
        self.text("(");
        self.inside(Enclosure::Brackets, |this| this.enclosed(expr));
        self.text(")");
    }

    fn inside(&mut self, enclosure: Enclosure, print: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.enclosure, enclosure);
        print(self);
        self.enclosure = outer;
    }

    fn expr(&mut self, expr: &Expr, context: Level, next: Next) {
        if self.is_full() || is_stack_low() {
            return self.symbol("…");
        }
        if self.depth > self.style.width.min(MAX_DEPTH) {
            return self.cut();
        }
        let needs_parentheses = self.needs_parentheses(expr, context, next);
        self.depth += 1;
        with_stack(|| {
            if needs_parentheses {
                self.parenthesised(expr)
            } else {
                self.bare(expr, next)
            }
        });
        self.depth -= 1;
    }

    fn cut(&mut self) {
        self.types.has_cut = true;
        self.symbol("…");
    }

    /// A term without parentheses around it.
    fn bare(&mut self, expr: &Expr, next: Next) {
        match expr.kind() {
            ExprKind::Variant(..) if let Some(spine) = self.spine(expr) => {
                self.print_spine(&spine, next)
            }
            ExprKind::Sequence(parts) => {
                self.inside(Enclosure::Brackets, |this| this.sequence(parts))
            }
            ExprKind::Local(id) => match self.names.binders.bound(*id) {
                Some(name) => self.text(&name),
                None => self.bare_environment(),
            },
            ExprKind::Search {
                name,
                otherwise: Some(meaning),
                ..
            } => match meaning.kind() {
                &ExprKind::Global(item, _) => self.defined(name, Some(item)),
                _ => self.defined(name, None),
            },
            ExprKind::Label(_, name) | ExprKind::Search { name, .. } => self.free(name),
            ExprKind::Global(item, name) => self.defined(name, Some(*item)),
            ExprKind::Plain(name) if self.style.names.has_free_variables() => {
                self.defined(name, None)
            }
            ExprKind::Plain(name) => self.text(name),
            ExprKind::Allocator(_) => self.defined("ref", None),
            ExprKind::Shared(index) => self.defined(&format!("s{}", index + 1), None),
            ExprKind::Instance(name, _) => self.bare(name, next),
            ExprKind::Marked(inner) => {
                let start = self.out.len();
                self.bare(inner, next);
                self.marked = Some(start..self.out.len());
            }
            ExprKind::Builtin(Builtin::Unit) if self.is_hidden(Builtin::Unit) => self.text("()"),
            ExprKind::Builtin(builtin) => self.defined(builtin.name(), None),
            ExprKind::Identity(locals, rest)
                if self.names.is_identity(locals, rest.as_ref())
                    && !self.is_hidden(Builtin::Id) =>
            {
                self.free("id")
            }
            ExprKind::Identity(locals, rest) => match rest.as_ref().and_then(Expr::fields) {
                Some(fields) => self.record(&[&locals[..], fields].concat(), None),
                None => self.record(locals, rest.as_ref()),
            },
            ExprKind::Compose {
                id,
                term,
                environment,
            } => {
                let (left, right) = COMPOSE.operands();
                self.names.enter_environment(*id);
                self.expr(term, left, Next::Operator);
                self.names.leave_environment();
                self.spaced(COMPOSE.symbol);
                self.expr(environment, right, next);
            }
            ExprKind::Literal(literal) => self.literal(literal),
            ExprKind::Location(index) => self.defined(&format!("l{}", index + 1), None),
            ExprKind::Hole(name) => self.text(name),
            ExprKind::Inert(ty) => {
                self.text("inert[");
                self.ty(ty);
                self.text("]");
            }
            ExprKind::Lambda(binding, body) => self.abstraction("λ", binding, body, next),
            ExprKind::Mu(binding, body) if self.style.notation == Notation::Ascii => {
                self.defined("fix", None);
                self.text(" (");
                self.inside(Enclosure::Brackets, |this| {
                    this.abstraction("λ", binding, body, Next::Nothing)
                });
                self.text(")");
            }
            ExprKind::Mu(binding, body) => self.abstraction("μ", binding, body, next),
            ExprKind::Apply(_, payload) if let Some(label) = self.hidden_injection(expr.kind()) => {
                self.variant(label, payload)
            }
            ExprKind::Apply(function, argument) => self.application(function, argument, next),
            ExprKind::Let {
                binding,
                bound,
                handler,
                body,
            } => self.named_let(binding, bound, handler.as_ref(), body, next),
            ExprKind::PatternLambda(annotation, arm) => {
                self.pattern_lambda(annotation.as_ref(), arm, next)
            }
            ExprKind::PatternLet(bound, arm) => self.pattern_let(bound, arm, next),
            ExprKind::LetRec {
                bindings,
                terms,
                body,
            } => self.group(bindings, terms, body, next),
            ExprKind::If(condition, then, otherwise) => {
                self.keyword("if ", condition, Next::Nothing);
                self.keyword(" then ", then, Next::Nothing);
                self.keyword(" else ", otherwise, next);
            }
            ExprKind::Try(body, handler) => {
                self.keyword("try ", body, Next::Nothing);
                self.keyword(" with ", &handler.expr, next);
            }
            ExprKind::Case(scrutinee, arms) => {
                self.keyword("case ", scrutinee, Next::Nothing);
                self.text(" of ");
                self.list(arms, " | ", |this, index, arm| {
                    let is_last = index + 1 == arms.len();
                    this.arm(arm, if is_last { next } else { Next::Bar })
                });
            }
            ExprKind::Operator(operator, left, right) => {
                self.infix(left, operator.infix(), right, next)
            }
            ExprKind::Deref(cell) => {
                self.text("!");
                self.expr(cell, Level::Deref, next);
            }
            ExprKind::Assign(cell, value) => self.infix(cell, &ASSIGN, value, next),
            ExprKind::Record {
                fields,
                tail: Some(tail),
                is_extension: true,
            } => {
                for (label, value) in fields {
                    self.inside(Enclosure::Brackets, |this| {
                        this.keyword("(", value, Next::Nothing)
                    });
                    self.out
                        .extend(["/", label, ")", self.style.notation.symbol("·")]);
                }
                self.expr(tail, Level::Extension, next);
            }
            ExprKind::Record { fields, tail, .. } => self.record(fields, tail.as_ref()),
            ExprKind::Project(record, label) => {
                self.expr(record, Level::Postfix, Next::Operator);
                self.out.extend([".", label]);
            }
            ExprKind::Restrict(record, label) => {
                self.expr(record, Level::Postfix, Next::Operator);
                self.spaced("∖");
                self.text(label);
            }
            ExprKind::Variant(label, payload) => self.variant(label, payload),
            ExprKind::Ascribe(term, ty) => {
                // `inl x as T` needs no parentheses.
                let level = match injection(term.bare().kind()) {
                    Some((_, payload)) if self.level(payload) == Level::Postfix => {
                        Level::Application
                    }
                    _ => Level::Postfix,
                };
                self.expr(term, level, Next::Operator);
                self.ascription(ty);
            }
            ExprKind::TypeLambda(variable, body) => {
                self.symbol("λ");
                let binder = self
                    .types
                    .enter(variable, self.style.width.saturating_sub(self.out.len()));
                self.text(&binder);
                self.keyword(". ", body, next);
                self.types.binders.unbind();
            }
            ExprKind::TypeApply(function, ty) => {
                self.expr(function, Level::Application, Next::Operator);
                self.type_argument(ty);
            }
            ExprKind::Fold(Coercion { ty, .. }) => {
                self.defined("fold", None);
                self.type_argument(ty);
            }
            ExprKind::Unfold(Coercion { ty, .. }) => {
                self.defined("unfold", None);
                self.type_argument(ty);
            }
            ExprKind::Pack { hidden, term, ty } => {
                self.text("{*");
                self.ty(hidden);
                self.inside(Enclosure::Brackets, |this| {
                    this.keyword(", ", term, Next::Nothing)
                });
                self.text("}");
                self.ascription(ty);
            }
            ExprKind::Unpack {
                variable,
                binding,
                package,
                body,
            } => {
                self.text("let ");
                let names_at = self.out.len();
                self.keyword(" = ", package, Next::Nothing);
                let type_name = self.types.binders.bind(
                    BoundVariable::Abstract(variable.id),
                    &variable.parameter.name,
                );
                let name = self.names.binders.bind(binding.id, &binding.name);
                self.insert(names_at, &format!("{{{type_name}, {name}}}"));
                self.keyword(" in ", body, next);
                self.names.binders.unbind();
                self.types.binders.unbind();
            }
            ExprKind::Type(ty) => self.ty(ty),
            ExprKind::Elided => self.symbol("…"),
        }
    }

    fn infix(&mut self, left: &Expr, infix: &Infix, right: &Expr, next: Next) {
        let (left_level, right_level) = infix.operands();
        let after_left = match infix.token {
            SyntaxKind::Greater | SyntaxKind::GreaterOrEqual => Next::Angle,
            token if TYPE_OPERATORS.contains(&token) => Next::TypeOperator,
            _ => Next::Operator,
        };
        self.expr(left, left_level, after_left);
        self.spaced(infix.symbol);
        self.expr(right, right_level, next);
    }

    fn sequence(&mut self, parts: &[Expr]) {
        use ExprKind::*;
        self.text("(");
        self.list(parts, "; ", |this, index, part| match part.bare().kind() {
            Lambda(..)
            | PatternLambda(..)
            | Mu(..)
            | TypeLambda(..)
            | Let { .. }
            | PatternLet(..)
            | LetRec { .. }
            | Unpack { .. }
                if index + 1 < parts.len() =>
            {
                this.parenthesised(part)
            }
            _ => this.enclosed(part),
        });
        self.text(")");
    }

    /// Adds text further back.
    fn insert(&mut self, at: usize, text: &str) {
        self.out.insert_str(at, text);
        if let Some(marked) = self.marked.as_mut().filter(|marked| marked.start >= at) {
            *marked = marked.start + text.len()..marked.end + text.len();
        }
    }

    fn type_argument(&mut self, ty: &Type) {
        self.text(" [");
        self.ty(ty);
        self.text("]");
    }

    fn ascription(&mut self, ty: &Type) {
        // After `as`, an operator's argument may be read as a term.
        let is_applied = |it: &TypeKind| matches!(it, TypeKind::Apply(..));
        let is_enclosed = self.types.reads_back
            && !matches!(ty.kind(), TypeKind::Abbreviation(..))
            && ty.any(is_applied);
        self.text(if is_enclosed { " as (" } else { " as " });
        self.ty(ty);
        self.text(if is_enclosed { ")" } else { "" });
    }

    /// The label of a value `inl v` or `inr v` whose name is hidden, and which is therefore printed
    /// as a variant.
    fn hidden_injection(&self, kind: &ExprKind) -> Option<&'static str> {
        let (label, payload) = injection(kind)?;
        (payload.is_value() && self.is_hidden(label)).then(|| label.name())
    }

    fn variant(&mut self, label: &str, payload: &Expr) {
        self.out.extend(["<", label]);
        self.inside(Enclosure::Variant, |this| {
            this.keyword("=", payload, Next::Nothing)
        });
        self.text(">");
    }

    fn keyword(&mut self, keyword: &str, expr: &Expr, next: Next) {
        self.text(keyword);
        self.expr(expr, Level::Open, next);
    }

    fn application(&mut self, function: &Expr, argument: &Expr, next: Next) {
        self.expr(function, Level::Application, Next::Argument);
        self.text(" ");
        let start = self.out.len();
        match (function.kind(), argument.bare().kind()) {
            (ExprKind::Builtin(Builtin::Inl | Builtin::Inr), ExprKind::Ascribe(..)) => {
                self.parenthesised(argument)
            }
            _ => self.expr(argument, Level::Deref, next),
        }
        if reads_as_type(&self.out[start..]) {
            self.insert(start, "(");
            self.text(")");
        }
    }

    fn list<T>(
        &mut self,
        items: &[T],
        separator: &str,
        mut print: impl FnMut(&mut Self, usize, &T),
    ) {
        for (index, item) in items.iter().enumerate() {
            self.text(if index == 0 { "" } else { separator });
            if self.is_full() {
                return self.symbol("…");
            }
            print(self, index, item);
        }
    }
}

/// The label and the payload of `inl t` or `inr t`.
fn injection(kind: &ExprKind) -> Option<(Builtin, &Expr)> {
    let ExprKind::Apply(function, payload) = kind else {
        return None;
    };
    let label = function.as_builtin()?;
    matches!(label, Builtin::Inl | Builtin::Inr).then_some((label, payload))
}

//! Prints the variants that are spelt as lists. Nothing here recurses along a list.

use lamlens_core::expr::{Expr, ExprKind};
use lamlens_hir::{CONS, NIL, Spelling};
use lamlens_syntax::operators::{self, Precedence as Level};
use lamlens_syntax::{Dialect, SyntaxKind, parse_item};

use super::{Enclosure, Next, Printer};

/// How `1 :: [2]`, which has nothing left to evaluate, is printed.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Finished {
    AsWritten,
    /// `[1, 2]`
    InBrackets,
}

/// `a :: b :: [c, d]` or `a :: b :: rest`
pub(super) struct Spine<'e> {
    heads: Vec<&'e Expr>,
    /// How many of the heads stand before a `::`.
    infixes: usize,
    end: End<'e>,
}

enum End<'e> {
    Nil,
    /// Further elements, which are not shown.
    Elided,
    Rest(&'e Expr),
}

impl Spine<'_> {
    pub(super) fn level(&self) -> Level {
        match self.infixes {
            0 => Level::Postfix,
            _ => operators::CONS.precedence,
        }
    }
}

/// The head and the tail of a variant that is spelt as a list.
fn as_cons(expr: &Expr) -> Option<(&Expr, &Expr)> {
    match expr.kind() {
        ExprKind::Variant(label, pair) if label == CONS && expr.spelling().is_list() => {
            match pair.fields()? {
                [(_, head), (_, tail)] => Some((head, tail)),
                _ => None,
            }
        }
        _ => None,
    }
}

fn is_nil(expr: &Expr) -> bool {
    expr.spelling().is_list() && matches!(expr.kind(), ExprKind::Variant(label, _) if label == NIL)
}

impl Printer<'_, '_> {
    /// As much of a list as there is room for.
    pub(super) fn spine<'e>(&self, mut expr: &'e Expr) -> Option<Spine<'e>> {
        if as_cons(expr).is_none() && !is_nil(expr) {
            return None;
        }
        let room = self.style.width.saturating_sub(self.out.len());
        let (mut heads, mut infixes) = (Vec::new(), 0);
        while let Some((head, tail)) = as_cons(expr).filter(|_| heads.len() <= room) {
            heads.push(head);
            let is_finished = self.finished == Finished::InBrackets && expr.is_value();
            if expr.spelling() == Spelling::Cons && !is_finished {
                infixes = heads.len();
            }
            expr = tail;
        }
        let is_cut = as_cons(expr).is_some() || matches!(expr.kind(), ExprKind::Elided);
        let end = if is_nil(expr) {
            End::Nil
        } else if is_cut && infixes < heads.len() {
            End::Elided
        } else {
            infixes = heads.len();
            End::Rest(expr)
        };
        Some(Spine {
            heads,
            infixes,
            end,
        })
    }

    pub(super) fn print_spine(&mut self, spine: &Spine<'_>, next: Next) {
        let (left, right) = operators::CONS.operands();
        let (heads, mut elements) = spine.heads.split_at(spine.infixes);
        for head in heads {
            if self.is_full() {
                return self.symbol("…");
            }
            self.expr(head, left, Next::Operator);
            self.spaced(operators::CONS.symbol);
        }
        let dots = Expr::from(ExprKind::Elided);
        let mut last = None;
        match spine.end {
            End::Rest(rest) => return self.expr(rest, right, next),
            End::Nil => {}
            End::Elided => {
                while let [shown @ .., element] = elements
                    && matches!(element.kind(), ExprKind::Elided)
                {
                    elements = shown;
                }
                last = Some(&dots);
            }
        }
        let elements = Vec::from_iter(elements.iter().copied().chain(last));
        self.text("[");
        self.inside(Enclosure::Brackets, |this| {
            this.list(&elements, ", ", |this, _, element| this.enclosed(element))
        });
        self.text("]");
    }
}

/// Whether an argument starts with a list that would be read as a type, as in `f [{}]`.
pub(super) fn reads_as_type(argument: &str) -> bool {
    let Some(inside) = argument.strip_prefix('[') else {
        return false;
    };
    // A type has no brackets of this shape, and doesn't start as most elements do.
    if inside.starts_with(|first: char| {
        first.is_ascii_digit() || first.is_ascii_lowercase() && first != 'l'
    }) {
        return false;
    }
    let Some(end) = inside
        .find(['[', ']'])
        .filter(|&end| end > 0 && inside[end..].starts_with(']'))
    else {
        return false;
    };
    let parse = parse_item(&format!("f [{}];", &inside[..end]), Dialect::Typed);
    !parse
        .syntax()
        .descendants()
        .any(|node| node.kind() == SyntaxKind::List)
}

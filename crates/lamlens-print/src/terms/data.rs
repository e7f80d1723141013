//! Prints constants, records and environments.

use lamlens_core::expr::Expr;
use lamlens_hir::{Builtin, Literal, Name};
use lamlens_syntax::operators::Precedence as Level;
use lamlens_syntax::strings::quote;

use super::{Enclosure, Next, Printer};
use crate::{brace_groups, float, is_positional};

/// Finding the first digits of a number takes as long as finding all. That is quick for this many.
const FEW_DIGITS: usize = 5000;

impl Printer<'_, '_> {
    /// The enclosing environment without the locals in front of it: `(id ∖ x)`.
    pub(super) fn bare_environment(&mut self) {
        let minus = self.style.notation.symbol("∖");
        let removals: String = self
            .names
            .visible()
            .map(|(name, _)| format!(" {minus} {name}"))
            .collect();
        self.defined("id", None);
        self.text(&removals);
    }

    pub(super) fn record(&mut self, fields: &[(Name, Expr)], tail: Option<&Expr>) {
        let groups = brace_groups(fields, |(label, _)| label);
        let is_plain = tail.is_none() && groups.len() == 1;
        let outer = std::mem::replace(&mut self.enclosure, Enclosure::Brackets);
        let mut opened = 0;
        self.list(&groups, " | ", |this, number, group| {
            this.text("{");
            opened += 1;
            let bar_follows = tail.is_some() || number + 1 < groups.len();
            this.list(group, ", ", |this, index, (label, value)| {
                if !(is_plain && is_positional(label, index)) {
                    this.out.extend([label, "="]);
                }
                if bar_follows && index + 1 == group.len() {
                    this.expr(value, Level::Open, Next::Bar);
                } else {
                    this.enclosed(value);
                }
            });
        });
        if let Some(tail) = &tail {
            self.keyword(" | ", tail, Next::Nothing);
        }
        self.text(&"}".repeat(opened));
        self.enclosure = outer;
    }

    pub(super) fn literal(&mut self, literal: &Literal) {
        let text = match literal {
            Literal::Unit
                if self.is_hidden(Builtin::Unit) || self.names.may_be_captured("unit") =>
            {
                "()".to_owned()
            }
            Literal::Unit => return self.free("unit"),
            // `inf` and `NaN` have no literals.
            Literal::Float(bits) if !f64::from_bits(*bits).is_finite() => {
                return self.defined(&float(f64::from_bits(*bits)), None);
            }
            Literal::Bool(value) => value.to_string(),
            Literal::Nat(value)
                if size_of_val(value.as_words()) * 2 > self.style.width.max(FEW_DIGITS) =>
            {
                return self.cut();
            }
            Literal::Nat(value) => value.to_string(),
            Literal::Float(bits) => float(f64::from_bits(*bits)),
            Literal::String(text) => quote(text),
        };
        let shown =
            text.floor_char_boundary(self.style.width.saturating_sub(self.out.len()).max(24));
        self.text(&text[..shown]);
        if shown < text.len() {
            self.symbol("…");
        }
    }
}

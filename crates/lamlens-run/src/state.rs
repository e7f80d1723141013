//! Prints one state of a reduction, whole or abridged.

use std::ops::Range;

use lamlens_core::expr::{Expr, ExprKind, bytes_made};
use lamlens_eval::Reduction;
use lamlens_hir::Rule;
use lamlens_print::abridge::abridge;
use lamlens_print::{TypePrinter, print_expr, print_with_types};
use lamlens_syntax::is_stack_low;
use lamlens_types::ty::Type;

use crate::reserve::WORK_OF_PRINTED_BYTE;
use crate::value::{ValuePrinter, work_of_terms_since};

/// An abridged term has about this many characters at most.
const ABRIDGED_LENGTH: usize = 130;
/// The most nodes in which definitions are looked for.
const MAX_FOLDED: usize = 5000;
/// Once the cells of one state have taken this much work or text, the contents of the rest are left
/// out.
const MAX_BYTES_OF_CELLS: usize = 50_000;
const MAX_WORK_OF_CELLS: u64 = 30_000_000;
/// For each node in which definitions are looked for.
const WORK_OF_FOLDING: u64 = 200;
/// For each byte of an abridged term, which is laid out by the formatter.
const WORK_OF_LAID_OUT_BYTE: u64 = 900;

/// The term and the store after `index` steps.
#[derive(Clone, Debug)]
pub struct State {
    pub index: u64,
    pub term: Line,
    pub cells: Vec<StoreCell>,
    /// How many earlier cells are left out.
    pub hidden_cells: usize,
    /// The step from here: its rule, and the congruence rules that lead to it. `None` in the last
    /// state.
    pub next: Option<(&'static str, Vec<&'static str>)>,
    /// No later state was asked for. After any other, states are left out only at a limit.
    pub is_last_wanted: bool,
    pub(crate) is_untyped: bool,
}

impl State {
    /// About the bytes of its text.
    pub(crate) fn size(&self) -> usize {
        let context = self
            .next
            .iter()
            .flat_map(|(_, context)| context.iter().copied());
        let cells = self.cells.iter().map(|cell| cell.content.text.as_str());
        self.term.text.len() + context.chain(cells).map(str::len).sum::<usize>()
    }
}

#[derive(Clone, Debug)]
pub struct Line {
    pub text: String,
    /// The bytes of the redex, if it is in this line.
    pub redex: Option<Range<usize>>,
}

#[derive(Clone, Debug)]
pub struct StoreCell {
    pub name: String,
    pub content: Line,
    pub ty: Option<String>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Extent {
    Whole,
    /// Definitions keep their names until they are used, and what is far from the redex is left out.
    Abridged,
}

pub(crate) struct StatePrinter<'a> {
    pub(crate) values: &'a ValuePrinter<'a>,
    pub(crate) extent: Extent,
    /// The value of each definition above, and its name.
    pub(crate) definitions: &'a [(Expr, Expr)],
}

impl StatePrinter<'_> {
    pub(crate) fn state(
        &self,
        reduction: &dyn Reduction,
        rule: Option<Rule>,
        window: &Range<u64>,
    ) -> State {
        let index = reduction.steps_taken();
        let picture = self.values.making(|| reduction.picture());
        let types = &mut self.values.types();
        // The result is what the reader came for.
        let extent = if rule.is_some() {
            self.extent
        } else {
            Extent::Whole
        };
        let term = self.line(&picture.term, self.values.ty(), extent, types);
        let (work, mut bytes) = (self.values.work, 0);
        let enough = work.left().saturating_sub(MAX_WORK_OF_CELLS);
        let cells = picture.cells.iter().map(|cell| {
            let (ty, content) = if work.left() > enough && bytes < MAX_BYTES_OF_CELLS {
                (cell.ty.as_ref(), &cell.content)
            } else {
                (None, &ExprKind::Elided.into())
            };
            let printed = ty.map(|ty| types.print(ty));
            let content = self.line(content, ty, self.extent, types);
            let type_bytes = printed.as_ref().map_or(0, String::len);
            work.spend(WORK_OF_PRINTED_BYTE * type_bytes as u64);
            bytes += content.text.len() + type_bytes;
            StoreCell {
                name: print_expr(&cell.name, self.values.style),
                ty: printed,
                content,
            }
        });
        State {
            index,
            term,
            cells: cells.collect(),
            hidden_cells: picture.hidden_cells,
            next: rule.map(|rule| {
                let context = reduction.path().map(|(rule, _)| rule.name());
                (rule.name(), context.collect())
            }),
            is_last_wanted: index + 1 >= window.end,
            is_untyped: self.values.step.settings.is_untyped,
        }
    }

    fn line(
        &self,
        expr: &Expr,
        ty: Option<&Type>,
        extent: Extent,
        types: &mut TypePrinter<'_>,
    ) -> Line {
        if extent == Extent::Whole {
            return self.printed(&self.values.instantiated(expr, ty, types), types);
        }
        let folded = self
            .values
            .instantiated(&self.folded(expr, &mut { MAX_FOLDED }), ty, types);
        let before = bytes_made();
        let abridged = abridge(&folded, |term| {
            self.values.work.spend(work_of_terms_since(before));
            // No character has more than four bytes.
            let start = types.within(4 * ABRIDGED_LENGTH, |types| self.printed(term, types));
            start.text.chars().count() <= ABRIDGED_LENGTH
        });
        let line = self.printed(&abridged.term, types);
        let dots = self.values.style.notation.symbol("…");
        self.values
            .work
            .spend(WORK_OF_LAID_OUT_BYTE * line.text.len() as u64);
        if abridged.is_cropped {
            line.between(&format!("{dots} ("), &format!(") {dots}"))
        } else {
            line
        }
    }

    fn printed(&self, expr: &Expr, types: &mut TypePrinter<'_>) -> Line {
        let (text, redex) = print_with_types(expr, types);
        self.values
            .work
            .spend(WORK_OF_PRINTED_BYTE * text.len() as u64);
        Line { text, redex }
    }

    /// With a definition's name for its value, except where the redex takes that value apart.
    fn folded(&self, expr: &Expr, nodes_left: &mut usize) -> Expr {
        if let Some((_, name)) = self.definitions.iter().find(|(value, _)| value.is(expr)) {
            return name.clone();
        }
        let Some(left) = nodes_left.checked_sub(1).filter(|_| !is_stack_low()) else {
            return expr.clone();
        };
        *nodes_left = left;
        self.values
            .work
            .spend(WORK_OF_FOLDING + self.definitions.len() as u64);
        let fold_parts =
            |expr: &Expr, nodes_left: &mut usize| expr.map(|_, part| self.folded(part, nodes_left));
        let ExprKind::Marked(redex) = expr.kind() else {
            return fold_parts(expr, nodes_left);
        };
        let is_opened = |index: usize| match redex.kind() {
            ExprKind::Let { .. }
            | ExprKind::LetRec { .. }
            | ExprKind::Ascribe(..)
            | ExprKind::Assign(..) => false,
            ExprKind::Compose { .. } => index == 1,
            // It is the argument that `fix` and `unfold` take apart.
            ExprKind::Apply(function, _)
                if !matches!(function.bare().kind(), ExprKind::Lambda(..)) =>
            {
                true
            }
            _ => index == 0,
        };
        let redex = redex.map(|index, part| {
            if is_opened(index) {
                fold_parts(part, nodes_left)
            } else {
                self.folded(part, nodes_left)
            }
        });
        expr.with_part(0, &redex)
    }
}

impl Line {
    pub(crate) fn between(&self, before: &str, after: &str) -> Line {
        Line {
            text: [before, &self.text, after].concat(),
            redex: self
                .redex
                .clone()
                .map(|redex| redex.start + before.len()..redex.end + before.len()),
        }
    }

    /// With line breaks and indentation where the formatter puts them.
    pub fn in_columns(&self, columns: usize) -> Line {
        // A name of the same width parses wherever the dots stand.
        let source = self.text.replace('…', "x").replace("...", "xxx");
        let Some(laid_out) = (source.chars().count() > columns)
            .then(|| lamlens_fmt::in_columns(&source, columns))
            .flatten()
        else {
            return self.clone();
        };
        let mut own = self
            .text
            .char_indices()
            .filter(|(_, character)| !character.is_whitespace());
        let (mut text, mut redex) = (String::new(), None::<Range<usize>>);
        for character in laid_out.chars() {
            let start = text.len();
            let written = (!character.is_whitespace()).then(|| own.next()).flatten();
            text.push(written.map_or(character, |(_, written)| written));
            if written
                .zip(self.redex.as_ref())
                .is_some_and(|((at, _), own)| own.contains(&at))
            {
                redex = Some(redex.map_or(start, |redex| redex.start)..text.len());
            }
        }
        Line { text, redex }
    }
}

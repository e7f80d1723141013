//! Prints one state of a reduction, whole or abridged.

use std::ops::Range;

use lamlens_core::expr::{Expr, ExprKind};
use lamlens_eval::Picture;
use lamlens_print::abridge::abridge;
use lamlens_print::{TypePrinter, print_expr, print_with_types};
use lamlens_syntax::is_stack_low;
use lamlens_types::ty::Type;

use crate::value::ValuePrinter;

/// An abridged term has about this many characters at most.
const ABRIDGED_LENGTH: usize = 130;
/// The most nodes in which definitions are looked for.
const MAX_FOLDED: usize = 5000;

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
    pub(crate) definitions: Vec<(Expr, Expr)>,
}

impl StatePrinter<'_> {
    pub(crate) fn state(&self, index: u64, picture: Picture, rule: Option<&'static str>) -> State {
        let types = &mut self.values.types();
        // The result is what the reader came for.
        let extent = if rule.is_some() {
            self.extent
        } else {
            Extent::Whole
        };
        let term = self.line(&picture.term, self.values.ty(), extent, types);
        let cells = picture.cells.iter().map(|cell| StoreCell {
            name: print_expr(&cell.name, self.values.style),
            ty: cell.ty.as_ref().map(|ty| types.print(ty)),
            content: self.line(&cell.content, cell.ty.as_ref(), self.extent, types),
        });
        State {
            index,
            term,
            cells: cells.collect(),
            hidden_cells: picture.hidden_cells,
            next: rule.map(|rule| (rule, picture.context)),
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
            let (text, redex) = print_with_types(&self.values.instantiated(expr, ty, types), types);
            return Line { text, redex };
        }
        let folded = self
            .values
            .instantiated(&self.folded(expr, &mut { MAX_FOLDED }), ty, types);
        let abridged = abridge(&folded, |term| {
            print_with_types(term, types).0.chars().count() <= ABRIDGED_LENGTH
        });
        let (text, redex) = print_with_types(&abridged.term, types);
        let (line, dots) = (Line { text, redex }, self.values.style.notation.symbol("…"));
        if abridged.is_cropped {
            line.between(&format!("{dots} ("), &format!(") {dots}"))
        } else {
            line
        }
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
        let fold_parts =
            |expr: &Expr, nodes_left: &mut usize| expr.map(|_, part| self.folded(part, nodes_left));
        let ExprKind::Marked(redex) = expr.kind() else {
            return fold_parts(expr, nodes_left);
        };
        let is_opened = |index: usize| match redex.kind() {
            ExprKind::Let { .. } | ExprKind::Ascribe(..) | ExprKind::Assign(..) => false,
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

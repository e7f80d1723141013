//! Decides which variants of a value print as lists. Evaluation knows only variants, so this goes by
//! the value's type, and not by how the value was made: the machine and the reducer then print alike.

mod types;

use std::sync::Arc;

use lamlens_core::expr::{Expr, ExprKind, Typing};
use lamlens_db::{Database, File};
use lamlens_hir::{Builtin, CONS, Literal, NIL, Spelling};
use lamlens_syntax::{is_stack_low, with_stack};
use lamlens_types::ty::{LIST, Type};
use rustc_hash::FxHashMap;

use self::types::{Instance, Types};

/// Some nodes take no room in print, such as the locals that an `id` holds.
const UNPRINTED_NODES: usize = 1000;
/// How much of a value is searched for cells, and how many cells are searched for further ones.
pub(crate) const SEARCHED_NODES: usize = 500;
const SEARCHED_CELLS: usize = 500;

/// How a program's values are told to be lists.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Lists {
    Absent,
    ByType,
    /// Also by their labels, where they have no type that is known.
    ByTypeOrShape,
}

impl Lists {
    /// `has_values_without_types` is asked only if it matters.
    pub(crate) fn of(
        db: &Database,
        root: File,
        has_values_without_types: impl Fn() -> bool,
    ) -> Lists {
        // Most items are not kept parsed, so the text is looked at first.
        let may_have_syntax = |text: &str| text.contains('[') || text.contains("::");
        let sources = Vec::from_iter(
            db.with_imported(root)
                .into_iter()
                .map(|file| db.source(file)),
        );
        let mut texts = sources.iter().map(|source| source.text());
        if !texts.any(|text| may_have_syntax(text) || text.contains(LIST)) {
            return Lists::Absent;
        }
        let mut items = sources.iter().flat_map(|source| source.items());
        if has_values_without_types()
            && items.any(|&item| may_have_syntax(db.text(item)) && db.body(item).has_list_syntax())
        {
            Lists::ByTypeOrShape
        } else {
            Lists::ByType
        }
    }

    /// `value`, with the lists in its first `width` bytes spelt as such, and nothing else.
    pub(crate) fn spelt(self, value: &Expr, ty: Option<&Type>, width: usize) -> Expr {
        let mut speller = Speller::new(width + UNPRINTED_NODES);
        match (self, ty) {
            (Lists::Absent, _) => value.clone(),
            (_, Some(ty)) => speller.value(value, ty),
            (Lists::ByType, None) => speller.value(value, &Type::error()),
            (Lists::ByTypeOrShape, None) => speller.by_shape(value),
        }
    }
}

/// What the results so far have shown of the types of cells. The store itself has no types.
#[derive(Clone, Default)]
pub(crate) struct CellTypes(FxHashMap<usize, Type>);

impl CellTypes {
    /// Notes the cells in a value of this type, and gives those that are new.
    pub(crate) fn learn(&mut self, value: &Expr, ty: &Type) -> Vec<usize> {
        let mut speller = Speller::new(SEARCHED_NODES);
        speller.value(value, ty);
        let mut new = Vec::new();
        for (cell, ty) in speller.cells {
            self.0.entry(cell).or_insert_with(|| {
                new.push(cell);
                ty
            });
        }
        new
    }

    /// These, and those of the cells that the known ones now hold.
    pub(crate) fn with_inner_cells(
        &self,
        mut content: impl FnMut(usize) -> Option<Expr>,
    ) -> CellTypes {
        let mut pending =
            Vec::from_iter((0..SEARCHED_CELLS).filter(|cell| self.0.contains_key(cell)));
        let mut all = self.clone();
        for _ in 0..SEARCHED_CELLS {
            let Some(cell) = pending.pop() else { break };
            if let Some(content) = content(cell) {
                pending.extend(all.learn(&content, &all.0[&cell].clone()));
            }
        }
        all
    }

    pub(crate) fn get(&self, cell: usize) -> Option<&Type> {
        self.0.get(&cell)
    }

    pub(crate) fn keep_first(&mut self, count: usize) {
        self.0.retain(|&cell, _| cell < count);
    }
}

/// One link of a chain of variants that could be a list.
enum Link<'e> {
    Nil,
    Cons(&'e Expr, &'e Expr),
    /// A `cons` that has been cut off.
    Elided,
}

fn link(expr: &Expr) -> Option<Link<'_>> {
    let ExprKind::Variant(label, payload) = expr.kind() else {
        return None;
    };
    match (label.as_str(), payload.kind(), payload.fields()) {
        (NIL, ExprKind::Literal(Literal::Unit) | ExprKind::Builtin(Builtin::Unit), _) => {
            Some(Link::Nil)
        }
        (NIL | CONS, ExprKind::Elided, _) => Some(Link::Elided),
        (CONS, _, Some([(first, _)])) if first == "1" && !payload.is_value() => Some(Link::Elided),
        (CONS, _, Some([(first, head), (second, tail)])) if first == "1" && second == "2" => {
            Some(Link::Cons(head, tail))
        }
        _ => None,
    }
}

/// A type that is not known is the error type.
struct Speller {
    types: Types,
    /// A shared value may be a vast tree, of which only the start is printed.
    nodes_left: usize,
    cells: Vec<(usize, Type)>,
}

impl Speller {
    fn new(nodes_left: usize) -> Speller {
        Speller {
            types: Types::default(),
            nodes_left,
            cells: Vec::new(),
        }
    }

    fn spend(&mut self) -> bool {
        self.nodes_left = self.nodes_left.saturating_sub(1);
        self.nodes_left > 0 && !is_stack_low()
    }

    fn by_shape(&mut self, expr: &Expr) -> Expr {
        if link(expr).is_some() {
            self.list(expr, Self::by_shape, Self::by_shape)
        } else if self.spend() {
            expr.map(|_, part| self.by_shape(part))
        } else {
            expr.clone()
        }
    }

    /// Goes along a list in a loop, since it may be long.
    fn list(
        &mut self,
        mut rest: &Expr,
        element: impl Fn(&mut Self, &Expr) -> Expr,
        other_end: impl Fn(&mut Self, &Expr) -> Expr,
    ) -> Expr {
        let mut heads = Vec::new();
        let end = loop {
            match link(rest) {
                Some(Link::Nil) => break Expr::nil(),
                Some(Link::Cons(head, tail)) if self.spend() => {
                    // `x :: []` is code, and stays as it was written.
                    let is_code = rest.spelling() == Spelling::Cons && !rest.is_value();
                    let spelling = if is_code {
                        Spelling::Cons
                    } else {
                        Spelling::List
                    };
                    heads.push((spelling, with_stack(|| element(self, head))));
                    rest = tail;
                }
                Some(_) => break ExprKind::Elided.into(),
                None => break with_stack(|| other_end(self, rest)),
            }
        };
        (heads.into_iter()).rfold(end, |tail, (spelling, head)| {
            Expr::cons(spelling, head, tail)
        })
    }

    fn value(&mut self, expr: &Expr, ty: &Type) -> Expr {
        if link(expr).is_some()
            && let Some(element) = self.types.element(ty)
        {
            let head = |this: &mut Self, head: &Expr| this.value(head, &element);
            return self.list(expr, head, |this, rest| this.value(rest, ty));
        }
        if !self.spend() {
            return expr.clone();
        }
        match expr.kind() {
            ExprKind::Variant(label, payload) => {
                let case = self.types.labelled(ty, label, 0);
                let payload = with_stack(|| self.value(payload, &case));
                let variant = expr.with_kind(ExprKind::Variant(label.clone(), payload));
                variant.spelt(Spelling::Angles)
            }
            _ if let Some(fields) = expr.fields() => expr.map(|index, part| {
                let field = self.types.labelled(ty, &fields[index].0, index);
                self.value(part, &field)
            }),
            ExprKind::Apply(function, payload)
                if let Some(label @ (Builtin::Inl | Builtin::Inr)) = function.as_builtin() =>
            {
                let case = self.types.labelled(ty, label.name(), 0);
                expr.with_part(1, &with_stack(|| self.value(payload, &case)))
            }
            ExprKind::Pack { hidden, ty, .. } => {
                let content = self.types.content_of_package(ty, hidden);
                expr.map(|_, term| self.value(term, &content))
            }
            &ExprKind::Location(cell) => {
                let content = self.types.content_of_cell(ty);
                self.cells.extend(content.map(|content| (cell, content)));
                expr.clone()
            }
            _ => match expr.typing() {
                Some(typing) => {
                    let instance = self.types.instance(&typing.ty, ty);
                    self.code(expr, typing, &instance)
                }
                None => expr.map(|_, part| self.value(part, &Type::error())),
            },
        }
    }

    /// A piece of source stays as it was written, but for the values that were substituted into it.
    fn code(&mut self, expr: &Expr, typing: &Typing, instance: &Instance) -> Expr {
        if !self.spend() {
            return expr.clone();
        }
        expr.map(|index, part| match typing.parts.get(index) {
            Some(Some(original)) if part.typing().is_some_and(|own| Arc::ptr_eq(own, original)) => {
                self.code(part, original, instance)
            }
            Some(Some(original)) => {
                let ty = self.types.instantiated(&original.ty, instance);
                self.value(part, &ty)
            }
            _ => part.clone(),
        })
    }
}

//! Shortens a term by its structure: what is far from the part that matters becomes `…`. That part
//! is the marked one, or else the root.

use lamlens_core::expr::{Expr, ExprKind};
use lamlens_syntax::is_stack_low;

const MAX_REACH: usize = 40;
/// A part of this many nodes, such as `f x`, is hardly longer than the dots.
const SMALL: usize = 3;
/// The most nodes that are searched for the mark.
const MAX_SEARCHED: usize = 100_000;
/// This many more terms around the mark are shown than there are levels inside it.
const FURTHER_OUT: usize = 6;

pub struct Abridged {
    pub term: Expr,
    /// The terms around it are left out too.
    pub is_cropped: bool,
}

/// As much of a term as `fits`, and at least its outline.
pub fn abridge(whole: &Expr, mut fits: impl FnMut(&Expr) -> bool) -> Abridged {
    if fits(whole) {
        return Abridged {
            term: whole.clone(),
            is_cropped: false,
        };
    }
    let (path, centre) = path_to_mark(whole).unwrap_or((Vec::new(), whole));
    let mut best = around(&path, centre, 1);
    for reach in 2..MAX_REACH {
        let further = around(&path, centre, reach);
        if !fits(&further.term) {
            break;
        }
        best = further;
    }
    best
}

/// The terms around the mark, outermost first, each with the index of the part that holds it.
type Path<'e> = Vec<(&'e Expr, usize)>;

fn path_to_mark(whole: &Expr) -> Option<(Path<'_>, &Expr)> {
    let mut path: Path = vec![(whole, 0)];
    for _ in 0..MAX_SEARCHED {
        let &(expr, index) = path.last()?;
        if let ExprKind::Marked(_) = expr.kind() {
            path.pop();
            return Some((path, expr));
        }
        match expr.kind().parts().get(index).filter(|_| !expr.is_sealed()) {
            Some(&part) => path.push((part, 0)),
            None => {
                path.pop();
                path.last_mut()?.1 += 1;
            }
        }
    }
    None
}

fn around(path: &[(&Expr, usize)], centre: &Expr, reach: usize) -> Abridged {
    // A variable can't be printed without its binder.
    let first_binder = path.iter().position(|(outer, index)| {
        outer.kind().binders_over(*index).next().is_some()
            || outer.kind().type_binder_over(*index).is_some()
    });
    let mut start = path
        .len()
        .saturating_sub(reach + FURTHER_OUT)
        .min(first_binder.unwrap_or(path.len()));
    // The pair inside a list's variant is never shown by itself.
    if start > 0 && path[start - 1].0.spelling().is_list() {
        start -= 1;
    }
    let (mut term, mut left) = (down_to(centre, reach), reach);
    for &(outer, index) in path[start..].iter().rev() {
        left = left.saturating_sub(level_of(outer, index));
        term = outer.map(|other, part| {
            if other == index {
                term.clone()
            } else {
                down_to(part, left)
            }
        });
    }
    Abridged {
        term,
        is_cropped: start > 0,
    }
}

fn down_to(expr: &Expr, levels: usize) -> Expr {
    match expr.kind() {
        // Their parts are not printed.
        ExprKind::Label(..) | ExprKind::Search { .. } => expr.clone(),
        _ if is_small(expr) => expr.clone(),
        _ if levels == 0 || is_stack_low() => ExprKind::Elided.into(),
        _ => expr.map(|index, part| down_to(part, levels - level_of(expr, index))),
    }
}

/// How much deeper a part looks. `r.f a b` is one level.
fn level_of(outer: &Expr, index: usize) -> usize {
    match outer.kind() {
        ExprKind::Marked(_)
        | ExprKind::Instance(..)
        | ExprKind::Project(..)
        | ExprKind::Ascribe(..) => 0,
        ExprKind::Apply(..) | ExprKind::TypeApply(..) if index == 0 => 0,
        ExprKind::Variant(..) if outer.spelling().is_list() => 0,
        _ => 1,
    }
}

fn is_small(expr: &Expr) -> bool {
    let mut pending = vec![expr];
    for _ in 0..SMALL {
        if let Some(next) = pending.pop() {
            pending.extend(next.kind().parts().into_iter().take(SMALL));
        }
    }
    pending.is_empty()
}

//! Weak reduction, from Nishizaki's calculus of first-class environments: nine rules that pass an
//! environment down a term and never substitute, so every variable is only its name.

use lamlens_core::expr::{Binding, Expr, ExprKind, LocalId};
use lamlens_hir::{Builtin, Name, Rule};

use crate::{Halt, Meter, Picture, Reduction};

/// The six forms of the calculus.
pub(crate) enum Pure<'e> {
    Var(&'e Name),
    Lambda(&'e Binding, &'e Expr),
    Apply(&'e Expr, &'e Expr),
    Id,
    /// `(value/name)·environment`
    Extension(&'e Expr, &'e Name, &'e Expr),
    Compose(&'e Expr, &'e Expr),
}

use Pure::{Apply, Compose, Extension, Id, Lambda, Var};

/// `None` for any other form, which the checker refuses.
pub(crate) fn pure(term: &Expr) -> Option<Pure<'_>> {
    Some(match term.kind() {
        ExprKind::Plain(name) => Var(name),
        ExprKind::Lambda(binding, body) => Lambda(binding, body),
        ExprKind::Apply(function, argument) => Apply(function, argument),
        ExprKind::Record {
            fields,
            tail: Some(tail),
            ..
        } => Extension(&fields[0].1, &fields[0].0, tail),
        ExprKind::Compose {
            term, environment, ..
        } => Compose(term, environment),
        ExprKind::Builtin(Builtin::Id) => Id,
        _ => return None,
    })
}

fn apply(function: Expr, argument: Expr) -> Expr {
    ExprKind::Apply(function, argument).into()
}

fn compose(term: &Expr, environment: &Expr) -> Expr {
    ExprKind::Compose {
        id: LocalId(0),
        term: term.clone(),
        environment: environment.clone(),
    }
    .into()
}

fn extend(value: &Expr, name: &Name, environment: &Expr) -> Expr {
    ExprKind::Record {
        fields: vec![(name.clone(), value.clone())],
        tail: Some(environment.clone()),
        is_extension: true,
    }
    .into()
}

/// The first rule that fits the whole of `term`.
fn contract(term: &Expr) -> Option<(Rule, Expr)> {
    Some(match pure(term)? {
        Compose(left, n) => match (pure(left)?, pure(n)?) {
            (Compose(l, m), _) => (Rule::Ass, compose(l, &compose(m, n))),
            (Id, _) => (Rule::IdL, n.clone()),
            (_, Id) => (Rule::IdR, left.clone()),
            (Extension(l, x, m), _) => (Rule::DExtn, extend(&compose(l, n), x, &compose(m, n))),
            (Var(y), Extension(m, x, _)) if x == y => (Rule::VarRef, m.clone()),
            (Var(_), Extension(_, _, rest)) => (Rule::VarSkip, compose(left, rest)),
            (Apply(l, m), _) => (Rule::DApp, apply(compose(l, n), compose(m, n))),
            _ => return None,
        },
        Apply(function, n) => match pure(function)? {
            Compose(left, l) if let Lambda(x, m) = pure(left)? => {
                (Rule::Beta1, compose(m, &extend(n, &x.name, l)))
            }
            Lambda(x, m) => {
                let id = ExprKind::Builtin(Builtin::Id).into();
                (Rule::Beta2, compose(m, &extend(n, &x.name, &id)))
            }
            _ => return None,
        },
        _ => return None,
    })
}

fn congruence(term: &Expr, part: usize) -> Option<Rule> {
    match pure(term)? {
        Apply(..) => Some([Rule::EApp1, Rule::EApp2][part]),
        Extension(..) => Some([Rule::EExtn1, Rule::EExtn2][part]),
        Compose(..) => Some([Rule::EComp1, Rule::EComp2][part]),
        Lambda(..) => Some(Rule::EAbs),
        Var(_) | Id => None,
    }
}

/// Takes the leftmost outermost redex each time.
pub struct WeakReducer<'a> {
    meter: Meter<'a>,
    /// The terms around the focus, outermost first, each with the index of the part that leads to
    /// it.
    path: Vec<(Expr, usize)>,
    focus: Expr,
    found: Option<(Rule, Expr)>,
}

impl<'a> WeakReducer<'a> {
    pub fn new(term: Expr, meter: Meter<'a>) -> Self {
        WeakReducer {
            meter,
            path: Vec::new(),
            focus: term,
            found: None,
        }
    }

    /// Gives the index of the part that was left.
    fn ascend(&mut self) -> Option<usize> {
        let (outer, part) = self.path.pop()?;
        self.focus = outer.with_part(part, &self.focus);
        Some(part)
    }
}

impl Reduction for WeakReducer<'_> {
    fn find(&mut self) -> Result<Option<Rule>, Halt<Expr>> {
        let mut next_part = 0;
        loop {
            self.meter.visit(&self.focus);
            self.meter.check(size_of_val(&self.path[..]))?;
            if let Some((rule, result)) = contract(&self.focus).filter(|_| next_part == 0) {
                self.meter.allow_step()?;
                self.found = Some((rule, result));
                return Ok(Some(rule));
            }
            let inner = self.focus.kind().parts().get(next_part).copied().cloned();
            next_part = match inner {
                Some(inner) => {
                    self.path
                        .push((std::mem::replace(&mut self.focus, inner), next_part));
                    0
                }
                None if let Some(left) = self.ascend() => left + 1,
                None => return Ok(None),
            };
        }
    }

    fn take(&mut self) {
        let Some((_, result)) = self.found.take() else {
            return;
        };
        self.focus = result;
        self.meter.steps += 1;
        // No rule looks more than two levels down, so a step can make a redex of nothing further
        // out than that.
        self.ascend();
        self.ascend();
    }

    fn picture(&self) -> Picture {
        let focus = if self.found.is_some() {
            ExprKind::Marked(self.focus.clone()).into()
        } else {
            self.focus.clone()
        };
        let term = self
            .path
            .iter()
            .rev()
            .fold(focus, |inner, (outer, part)| outer.with_part(*part, &inner));
        Picture {
            term,
            cells: Vec::new(),
            hidden_cells: 0,
        }
    }

    fn path(&self) -> Box<dyn Iterator<Item = (Rule, usize)> + '_> {
        let path = self.path.iter();
        Box::new(path.filter_map(|(outer, part)| Some((congruence(outer, *part)?, *part))))
    }

    fn steps_taken(&self) -> u64 {
        self.meter.steps
    }
}

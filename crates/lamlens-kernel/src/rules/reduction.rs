//! The rules of evaluation. The reducer has them, and says which one a term's step ends in.

use lamlens_core::expr::{Expr, ExprKind};
use lamlens_core::judgement::{Claim, State};
use lamlens_hir::{Name, Rule};

use crate::book::annotated_variant;
use crate::premises::Instance;
use crate::stepping::Step;
use crate::terms::hole;
use crate::why::{Checked, Piece, Why, require};

impl Instance<'_> {
    /// `from ⟶ to`
    pub(super) fn reduction_rule(&mut self, rule: Rule, from: &State, to: &State) -> Checked {
        let system = self.system;
        let from = &from.with_term(system.unfolded(&from.term).clone());
        // The book's E-Inl and E-Variant keep the type, as in `inl t as T ⟶ inl t' as T`.
        if matches!(rule, Rule::EInl | Rule::EInr | Rule::EVariant)
            && let ExprKind::Ascribe(inner, _) = from.term.kind()
            && let ExprKind::Ascribe(after, _) = system.unfolded(&to.term).kind()
            && annotated_variant(&from.term).is_some()
        {
            self.changes_only(0, &from.term, &to.term)?;
            let (from, to) = (from.with_term(inner.clone()), to.with_term(after.clone()));
            return self.reduction_rule(rule, &from, &to);
        }
        // The book's name for the congruence rule is ours for the exception's step.
        let is_congruence = |it: Rule| it == rule || (it, rule) == (Rule::ERaise1, Rule::ERaise);
        let own = if system.has_any_redex() {
            let eta = system.eta_reduct(&from.term).map(|it| Step {
                to: it.into(),
                rule: Rule::Eta,
                path: Vec::new(),
            });
            system.contracted(from).into_iter().chain(eta).collect()
        } else {
            system.steps(from).unwrap_or_default()
        };
        let by_rule = own
            .iter()
            .filter(|step| step.rule == rule && step.path.is_empty());
        let compared = Vec::from_iter(by_rule.map(|step| system.same_states(from, &step.to, to)));
        if compared.iter().any(Result::is_ok) {
            return Ok(());
        }
        if let Some(Err(difference)) = compared.into_iter().next() {
            let why = match &difference.captured {
                Some((name, _)) => Why::new(
                    "must not let {} be captured: rename the binder first",
                    [name.into()],
                ),
                None if difference.cell.is_some() => Why::new("gives another store here", []),
                None => Why::new("gives another term here", []),
            };
            return Err(why.marking(difference.parts));
        }
        let parts = 0..from.term.kind().parts().len();
        let entered = parts.into_iter().find(|&part| {
            let way = if system.has_any_redex() {
                [Rule::EApp1, Rule::EApp2].get(part).copied().map(|it| {
                    if matches!(from.term.kind(), ExprKind::Lambda(..)) {
                        Rule::EAbs
                    } else {
                        it
                    }
                })
            } else {
                system.way_into(&from.term, part)
            };
            // Each earlier part that is a value could be entered too.
            let is_earlier_value = || {
                own.iter().any(|step| {
                    step.path
                        .first()
                        .is_some_and(|it| it.1 > part && is_congruence(it.0))
                })
            };
            way.is_some_and(is_congruence) && !is_earlier_value()
        });
        match entered {
            Some(part) => self.congruence(part, from, to),
            None => {
                let term = Piece::Term(self.context.clone(), from.term.clone());
                let why = match own.first() {
                    Some(step) if step.path.is_empty() || system.has_any_redex() => {
                        Why::new("doesn't apply to {}", [term])
                    }
                    Some(_) => Why::new(
                        "doesn't apply to {} yet, since the strategy first takes a step inside it",
                        [term],
                    ),
                    None => Why::new("doesn't apply to {}, which takes no step", [term]),
                };
                Err(why)
            }
        }
    }

    fn changes_only(&self, part: usize, from: &Expr, to: &Expr) -> Checked {
        let outline = from.with_part(part, &hole());
        self.system.same_terms(&outline, to).map_err(|difference| {
            let outline = Piece::Term(self.context.clone(), outline.clone());
            Why::new(
                "changes only one part, and so gives a term like {}",
                [outline],
            )
            .marking(difference.parts)
        })
    }

    //      t₁ ⟶ t₁'
    //  ──────────────── E-App1, and so for each part of each form
    //  t₁ t₂ ⟶ t₁' t₂
    fn congruence(&mut self, part: usize, from: &State, to: &State) -> Checked {
        let system = self.system;
        let after = system.unfolded(&to.term);
        let after = &system.respelt(after, &from.term).unwrap_or(after.clone());
        self.changes_only(part, &from.term, after)?;
        for x in from.term.kind().bindings_over(part) {
            self.require_apart(&x.name, [&from.term, after])?;
        }
        // Under a binder, the premise has its variable as a free name.
        let inside = |whole: &Expr| {
            let own = whole
                .kind()
                .parts()
                .get(part)
                .map_or_else(hole, |&it| it.clone());
            let names = whole
                .kind()
                .bindings_over(part)
                .iter()
                .zip(from.term.kind().bindings_over(part));
            names.fold(own, |term, (x, first)| {
                system.substituted(&term, x.id, &ExprKind::Plain(first.name.clone()).into())
            })
        };
        let claim = Claim::Step(
            from.with_term(inside(&from.term)),
            to.with_term(inside(after)),
        );
        self.premise("the part that takes the step", claim)
            .map(drop)
    }

    /// A premise under a binder has its variable as a free name, which must mean nothing else.
    pub(crate) fn require_apart(&self, bound: &Name, terms: [&Expr; 2]) -> Checked {
        let mut is_defined = false;
        for premise in self.others() {
            if let Claim::Step(from, _) = &premise.claim {
                from.term.walk(|it| {
                    is_defined |= matches!(it.kind(), ExprKind::Global(_, name) if name == bound);
                });
            }
        }
        let says = "must keep the bound {} apart from the definition of that name: rename the binder first";
        require(!is_defined, says, [bound.into()])?;
        let mut is_free = false;
        for term in terms {
            self.system.each_part(term, &|_, _| true, &mut |it, _| {
                is_free |= matches!(it.kind(), ExprKind::Plain(name) if name == bound);
            });
        }
        let says = "must keep the bound {} apart from the free one: rename the binder first";
        require(!is_free, says, [bound.into()])
    }
}

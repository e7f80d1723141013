//! Refuses the constructs whose rules `#without` or `#calculus` has switched off.

use lamlens_hir::{
    Builtin, Item, Let, Quantifier, Site, Switch, Switches, Term, TermId, TypeBinder, TypeExpr,
};

use super::Checker;
use crate::problem::ProblemKind;

impl Checker<'_> {
    /// The calculus is the one mistake, so only an item's first such construct is reported, and no
    /// mismatch that may follow from it.
    pub(super) fn refuse_constructs(&mut self) {
        let without = self.settings.without;
        if without == Switches::NONE {
            return;
        }
        let Some((site, switch)) = self
            .constructs()
            .into_iter()
            .find(|&(_, switch)| without.has(switch))
        else {
            return;
        };
        self.problems.retain(|problem| {
            !matches!(
                problem.kind,
                ProblemKind::Mismatch(_)
                    | ProblemKind::WrongShape { .. }
                    | ProblemKind::MissingField { .. }
            )
        });
        self.errors = self
            .problems
            .iter()
            .filter(|problem| !problem.kind.code().is_warning())
            .count();
        self.current = if let Site::Head(term) = site {
            Some(term)
        } else {
            None
        };
        self.report(site, ProblemKind::SwitchedOff(switch));
    }

    /// The rules that the item's syntax needs, each with its place.
    fn constructs(&self) -> Vec<(Site, Switch)> {
        let mut found = Vec::new();
        let mut need = |site: Site, switches: Vec<Switch>| {
            found.extend(switches.into_iter().map(|switch| (site, switch)))
        };
        for (id, _) in self.body.terms.iter() {
            need(Site::Head(id), self.rules_of_term(id));
        }
        for (id, ty) in self.body.types.iter() {
            need(Site::Type(id), rules_of_type(ty));
        }
        match &self.body.item {
            Item::Unpack(_) => need(Site::Start, vec![Switch::Unpack]),
            Item::TypeDeclaration(binder) => {
                need(Site::Start, Vec::from_iter(rule_of_binder(binder)))
            }
            _ => {}
        }
        found
    }

    fn rules_of_term(&self, id: TermId) -> Vec<Switch> {
        let switch = match self.body.terms[id] {
            Term::Var(_) => return Vec::from_iter(self.as_builtin(id).and_then(rule_of_builtin)),
            Term::TypeLambda(ref binder, _) => {
                return [Switch::TypeAbs]
                    .into_iter()
                    .chain(rule_of_binder(binder))
                    .collect();
            }
            Term::Let(Let {
                handler: Some(_), ..
            }) => return vec![Switch::Let, Switch::Try],
            // `succ t`, `fold [T] t` and `<l=t> as T` each have one rule, which is not this one.
            Term::Apply(function, _) | Term::TypeApply(function, _)
                if self.has_own_rule(function) =>
            {
                return Vec::new();
            }
            Term::Ascribe { term, .. }
                if self.facts.tagged.contains_idx(term) || self.facts.tagged.contains_idx(id) =>
            {
                return Vec::new();
            }
            Term::Literal(_) | Term::OversizedNumber | Term::Hole(_) | Term::Broken(_) => {
                return Vec::new();
            }
            Term::Inert(_) => Switch::Inert,
            Term::Lambda(..) => Switch::Abs,
            Term::Mu(..) => Switch::Fix,
            Term::Apply(..) => Switch::App,
            Term::Let(_) => Switch::Let,
            Term::If(..) => Switch::If,
            Term::Try { .. } => Switch::Try,
            Term::Case(..) => Switch::Case,
            Term::Operator(..) => Switch::Op,
            Term::Deref(_) => Switch::Deref,
            Term::Assign(..) => Switch::Assign,
            Term::Sequence(_) => Switch::Seq,
            Term::Record { tail: None, .. } => Switch::Record,
            Term::Record { .. } => Switch::Extend,
            Term::Project(..) => Switch::Project,
            Term::Restrict(..) => Switch::Restrict,
            Term::Variant(..) => Switch::Variant,
            Term::Ascribe { .. } => Switch::Ascribe,
            Term::Compose { .. } => Switch::Compose,
            Term::TypeApply(..) => Switch::TypeApp,
            Term::Pack { .. } => Switch::Pack,
            Term::Unpack(..) => Switch::Unpack,
        };
        vec![switch]
    }

    fn has_own_rule(&self, function: TermId) -> bool {
        match self.body.terms[function] {
            Term::TypeApply(name, _) => self.as_builtin(name).is_some_and(Builtin::is_coercion),
            _ => self.as_builtin(function).is_some(),
        }
    }
}

fn rule_of_builtin(builtin: Builtin) -> Option<Switch> {
    Some(match builtin {
        Builtin::Unit | Builtin::TimesFloat => return None,
        Builtin::Succ => Switch::Succ,
        Builtin::Pred => Switch::Pred,
        Builtin::IsZero => Switch::IsZero,
        Builtin::Fix => Switch::Fix,
        Builtin::Ref => Switch::Ref,
        Builtin::Raise => Switch::Raise,
        Builtin::Error => Switch::Error,
        Builtin::Inl => Switch::Inl,
        Builtin::Inr => Switch::Inr,
        Builtin::Id => Switch::Id,
        Builtin::Fold => Switch::Fold,
        Builtin::Unfold => Switch::Unfold,
    })
}

fn rules_of_type(ty: &TypeExpr) -> Vec<Switch> {
    let own = match ty {
        TypeExpr::Quantified(Quantifier::All, ..) => Switch::Universal,
        TypeExpr::Quantified(Quantifier::Some, ..) => Switch::Existential,
        TypeExpr::Recursive(..) => Switch::RecursiveType,
        TypeExpr::Operator(..) => Switch::Operator,
        TypeExpr::Apply(..) => Switch::OperatorApp,
        _ => return Vec::new(),
    };
    [own]
        .into_iter()
        .chain(ty.binder().and_then(|(binder, _)| rule_of_binder(binder)))
        .collect()
}

fn rule_of_binder(binder: &TypeBinder) -> Option<Switch> {
    match binder.bound {
        Some(_) => Some(Switch::Bounds),
        None if binder.kind.is_star() => None,
        None => Some(Switch::Operator),
    }
}

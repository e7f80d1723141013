//! Warnings for an item that checks, and probably doesn't say what was meant.

use lamlens_hir::{
    Binder, Builtin, Class, IdentId, Item, Operator, Pattern, Rule, Site, Switch, Term, TermId,
    TypeExpr,
};
use rustc_hash::FxHashSet;

use super::TypedItem;
use crate::check::Meaning;
use crate::check::type_names::is_undefined;
use crate::problem::ProblemKind;
use crate::ty::TypeKind;

/// Each recursive function's own name, with its first parameter.
type Recursions = FxHashSet<(IdentId, IdentId)>;

pub(super) fn find(item: &mut TypedItem<'_, '_>) {
    item.misspelt_types();
    item.redeclared_type();
    item.infix_words();
    let mut recursions = None;
    for (id, term) in item.body.terms.iter() {
        if let Term::Operator(operator, left, _) = *term {
            item.loose_argument(id, operator, left, &mut recursions);
        }
    }
}

impl TypedItem<'_, '_> {
    fn misspelt_types(&mut self) {
        if self.settings.without.has(Switch::BaseTypes) || self.context.failed_import().is_some() {
            return;
        }
        let mut reported = Vec::new();
        for (id, ty) in self.body.types.iter() {
            if let TypeExpr::Named(name) = ty
                && is_undefined(ty, self.context)
                && let Some(meant) = self.context.meant_type(name)
                && !reported.contains(&meant)
            {
                reported.push(meant);
                self.report(None, Site::Type(id), ProblemKind::MisspeltType(meant));
            }
        }
    }

    fn redeclared_type(&mut self) {
        if let Item::TypeDeclaration(binder) = &self.body.item
            && binder.bound.is_some()
            && let Some((item, signature)) = self.context.lookup(self.body.name(binder.name))
            && let Some(ty) = signature.defined_type()
            && !matches!(
                ty.kind(),
                TypeKind::Base(..) | TypeKind::Abstract(_) | TypeKind::Error
            )
        {
            let problem = ProblemKind::RedeclaredType(item);
            self.report(None, Site::Ident(binder.name), problem);
        }
    }

    /// `n mod 2` checks, if inference is free to make `n` a function.
    fn infix_words(&mut self) {
        let (terms, mut inferred) = (&self.body.terms, None);
        for (id, term) in terms.iter() {
            if let Term::Apply(call, _) = *term
                && let Term::Apply(mut left, word) = terms[call]
                && let Some(Meaning::Builtin(Builtin::Div | Builtin::Mod)) =
                    self.facts.meanings.get(word)
                && let Some(ty) = self.facts.terms.get(id)
                && !matches!(self.solver.head(ty).kind(), TypeKind::Arrow(..))
            {
                while let Term::Apply(part, _) | Term::Project(part, _) | Term::Deref(part) =
                    terms[left]
                {
                    left = part;
                }
                if let Some(&Meaning::Local(name)) = self.facts.meanings.get(left)
                    && (inferred.get_or_insert_with(|| self.bare_parameters())).contains(&name)
                {
                    self.report(None, Site::Term(word), ProblemKind::InfixWord);
                }
            }
        }
    }

    /// Those without an annotation, and the names in patterns.
    fn bare_parameters(&self) -> FxHashSet<IdentId> {
        let parameters = self.body.terms.values().filter_map(|term| match term {
            Term::Lambda(own, _) if own.annotation.is_none() => Some(own.name),
            _ => None,
        });
        let parts = self.body.patterns.values().filter_map(|part| match *part {
            Pattern::Name(name) => Some(name),
            _ => None,
        });
        parameters.chain(parts).collect()
    }

    /// `f n-1`, and in the definition of `f n`, also `f n - 1`.
    fn loose_argument(
        &mut self,
        operation: TermId,
        operator: Operator,
        mut call: TermId,
        recursions: &mut Option<Recursions>,
    ) {
        while let Term::Operator(_, _, last) = self.body.terms[call] {
            call = last;
        }
        let Term::Apply(function, argument) = self.body.terms[call] else {
            return;
        };
        let is_tight = operator.class() == Class::Arithmetic
            && self.body.tight_operations.binary_search(&operation).is_ok();
        let meanings = [function, argument].map(|term| self.facts.meanings.get(term));
        let repeats_itself = match (operator, meanings) {
            (Operator::Subtract, [Some(&Meaning::Local(own)), Some(&Meaning::Local(given))]) => {
                let terms = self.body.terms.iter();
                let all = || terms.flat_map(|(id, _)| self.recursions(id)).collect();
                recursions.get_or_insert_with(all).contains(&(own, given))
            }
            _ => false,
        };
        if (is_tight || repeats_itself)
            && let Some(ty) = self.facts.terms.get(argument)
            && matches!(self.solver.head(ty).kind(), TypeKind::Nat)
        {
            let problem = ProblemKind::Precedence {
                call,
                repeats_itself,
            };
            self.report(None, Site::Term(operation), problem);
        }
    }

    /// The `f` and `x` of `μf. λx. t`, of `fix (λf. λx. t)`, or of each `f x = t` of a `letrec`.
    fn recursions(&self, id: TermId) -> Vec<(IdentId, IdentId)> {
        let terms = &self.body.terms;
        let functions = match terms[id] {
            Term::Mu(own, body) => vec![(own, body)],
            Term::LetRec(ref group) => group.members.clone(),
            Term::Apply(_, function)
                if self.facts.rule(id) == Some(Rule::TFix)
                    && let Term::Lambda(own, body) = terms[function] =>
            {
                vec![(own, body)]
            }
            _ => Vec::new(),
        };
        let with_parameter = |(own, body): (Binder, TermId)| match terms[body] {
            Term::Lambda(parameter, _) => Some((own.name, parameter.name)),
            _ => None,
        };
        functions.into_iter().filter_map(with_parameter).collect()
    }
}

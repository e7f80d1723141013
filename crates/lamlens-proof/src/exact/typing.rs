//! Typing. Contexts and terms come from the kernel, and rules and open types from the checker's tree.

use lamlens_core::expr::{Expr, ExprKind};
use lamlens_core::judgement::{Claim, Judgement};
use lamlens_hir::Rule::{self, *};
use lamlens_hir::{Name, Switch};
use lamlens_kernel::{Ancestors, goals_besides};
use lamlens_syntax::with_stack;
use lamlens_types::solver::reduce::exposed;
use lamlens_types::ty::{Field, Origin, Scheme, Type, TypeKind};

use super::{Found, Node, Obstacle, Prover, named};
use crate::{Context, Entry, Proof};

/// A typing in the checker's tree.
#[derive(Clone, Copy)]
struct Part<'p> {
    proof: &'p Proof,
    context: &'p Context,
    ty: &'p Type,
}

impl<'p> Part<'p> {
    fn of(proof: &'p Proof) -> Option<Self> {
        match &proof.claim {
            crate::Claim::Typing { context, ty, .. } => Some(Part { proof, context, ty }),
            _ => None,
        }
    }
}

impl Prover<'_> {
    /// `context ⊢ term : wanted`, by the term's own rule and then, if that gives another type, by subsumption.
    pub(super) fn typing(
        &mut self,
        context: &Context,
        term: &Expr,
        wanted: &Type,
        mut proof: &Proof,
    ) -> Found {
        while proof.is_by(TSub) || proof.is_by(TEq) {
            proof = &proof.premises[0];
        }
        let (node, own) = with_stack(|| self.by_own_rule(context, term, proof))?;
        let judgement = typing(context, term, wanted);
        if self.system.are_same(&own, wanted) {
            return Ok(node);
        }
        let subtyping = self.outright(context, Claim::Subtyping(own, wanted.clone()))?;
        let rule = if self.system.settings.without.has(Switch::Sub) {
            TEq
        } else {
            TSub
        };
        Ok(Node {
            judgement,
            rule,
            premises: vec![node, subtyping],
        })
    }

    fn by_own_rule(
        &mut self,
        context: &Context,
        term: &Expr,
        proof: &Proof,
    ) -> Result<(Node, Type), Obstacle> {
        let is_cut = |it: &Proof| matches!(it.claim, crate::Claim::Omitted);
        let (Some(whole), Some(rule), false) = (
            Part::of(proof),
            proof.rule,
            proof.premises.iter().any(is_cut),
        ) else {
            return Err(Obstacle::Size);
        };
        if rule == THole {
            return Err(Obstacle::Hole);
        }
        if is_hidden_by_label(context, term) {
            return Err(Obstacle::HiddenName);
        }
        let mut parts = Vec::from_iter(proof.premises.iter().filter_map(Part::of));
        let ty = self.own_type(rule, context, term, whole, &parts);
        let judgement = typing(context, term, &ty);
        let mut premises = Vec::new();
        for ((part, ty), hint) in self.chosen(rule, term, &ty, &parts).iter().zip(&parts) {
            premises.push(self.typing(context, part, ty, hint.proof)?);
        }
        let chosen = Vec::from_iter(premises.iter().map(|it| it.judgement.clone()));
        let goals = match parts[..] {
            [] => Vec::new(),
            _ => goals_besides(
                &chosen,
                self.system,
                Ancestors::default(),
                named(rule),
                &judgement,
            )
            .ok_or(Obstacle::NoRule)?,
        };
        let (mut hints, mut bounds) = (parts.drain(chosen.len()..), Vec::new());
        for (index, goal) in goals.into_iter().enumerate() {
            let Claim::Typing(part, wanted) = &goal.claim else {
                bounds.push(self.outright(context, goal.claim)?);
                continue;
            };
            let hint = hints.next().ok_or(Obstacle::NoRule)?;
            let inner = self.filled(context, &goal.context, hint.context);
            let added = inner.len() - context.len();
            let wanted = match added
                .checked_sub(index + 1)
                .and_then(|at| inner.entries().nth(at))
            {
                _ if !wanted.has_error() => wanted.clone(),
                Some(Entry::Local(_, _, assumed)) if rule == TLetRec => assumed.ty.clone(),
                _ => self.renamed(hint.ty),
            };
            premises.push(self.typing(&inner, part, &wanted, hint.proof)?);
        }
        premises.extend(bounds);
        Ok((
            Node {
                judgement,
                rule,
                premises,
            },
            ty,
        ))
    }

    /// What a term's own rule concludes. The checker's type may be only equivalent to it or, for a name that
    /// a pattern binds, above it.
    fn own_type(
        &self,
        rule: Rule,
        context: &Context,
        term: &Expr,
        whole: Part<'_>,
        parts: &[Part<'_>],
    ) -> Type {
        let ty = self.renamed(whole.ty);
        let assumed = |term: &Expr| match term.kind() {
            ExprKind::Local(id) => context.entries().find_map(|entry| match entry {
                Entry::Local(own, _, scheme) if own == id && scheme.quantified.is_empty() => {
                    Some(scheme.ty.clone())
                }
                _ => None,
            }),
            _ => None,
        };
        let exact = match (rule, term.kind()) {
            (TVar, _) => assumed(term),
            (TId, ExprKind::Identity(locals, _)) => {
                let field = |((name, local), own): (&(Name, Expr), &Field)| {
                    Field::new(
                        name,
                        assumed(local).unwrap_or(own.ty.clone()),
                        Origin::Unknown,
                    )
                };
                let unfolded = self.unfolded(&ty);
                let fields = locals.iter().zip(unfolded.fields()).map(field).collect();
                Some(Type::record(
                    fields,
                    environment(context).cloned(),
                    Origin::Unknown,
                ))
            }
            (TProj, ExprKind::Project(_, label)) => parts.first().and_then(|record| {
                let record = self.unfolded(&self.renamed(record.ty));
                Some(record.fields().find(|it| it.label == *label)?.ty.clone())
            }),
            (TAbs | TRcd | TExtn | TRef, _) => Some(self.unfolded(&ty)),
            _ => None,
        };
        exact.unwrap_or(ty)
    }

    /// The first premises of a rule, with the types that its conclusion doesn't settle. The others follow.
    fn chosen(&self, rule: Rule, term: &Expr, ty: &Type, hints: &[Part<'_>]) -> Vec<(Expr, Type)> {
        let (terms, system) = (term.kind().parts(), self.system);
        let used =
            |index: usize| crate::or_error(hints.get(index).map(|it| self.renamed(it.ty)).as_ref());
        let arrow = |from: &Type| Type::arrow(from.clone(), ty.clone(), Origin::Unknown);
        let handler = term.kind().handler().map(|handler| {
            let has_only_fallbacks =
                (system.settings.calculus).is_some_and(|it| it.has_only_fallbacks());
            // Where the result is a function, a fallback that has type `Bot` is also a handler.
            let is_arrow =
                matches!(ty.expanded().kind(), TypeKind::Arrow(..)) && !has_only_fallbacks;
            if handler.is_function || is_arrow {
                arrow(&system.payload)
            } else {
                ty.clone()
            }
        });
        let types = match (rule, term.kind()) {
            (TApp, _) => {
                let argument = match self.unfolded(&used(0)).expanded().kind() {
                    TypeKind::Arrow(parameter, _) => parameter.clone(),
                    _ => used(1),
                };
                vec![arrow(&argument), argument]
            }
            (TSeq, _) => {
                let mut types = vec![Type::new(TypeKind::Unit, Origin::Unknown); terms.len() - 1];
                types.push(ty.clone());
                types
            }
            (TTry, _) => [ty.clone()].into_iter().chain(handler).collect(),
            (_, ExprKind::Let { binding, .. }) => {
                let bound = binding.annotation.clone().unwrap_or_else(|| used(0));
                [bound].into_iter().chain(handler).collect()
            }
            (TComp, ExprKind::Compose { environment, .. }) => {
                let ty = match hints.get(1).and_then(|it| it.context.split()) {
                    Some((Entry::Environment(_, ty), _)) => self.renamed(ty),
                    _ => used(0),
                };
                return vec![(environment.clone(), ty)];
            }
            (TUnpack | TProj | TRestrict | TDeref | TAssign | TTApp, _) => {
                vec![self.unfolded(&used(0))]
            }
            (TOp | TCase | TLet | TLetPoly, _) => vec![used(0)],
            _ => Vec::new(),
        };
        terms.into_iter().cloned().zip(types).collect()
    }

    /// The context that the kernel wants, with the checker's schemes, and its types for those left open.
    fn filled(&mut self, outer: &Context, wanted: &Context, hint: &Context) -> Context {
        let added = wanted
            .entries()
            .zip(hint.entries())
            .take(wanted.len() - outer.len());
        let mut context = outer.clone();
        for pair in Vec::from_iter(added).into_iter().rev() {
            context = context.with(match pair {
                (Entry::Local(id, name, own), Entry::Local(_, _, found)) => {
                    let ty = if own.ty.has_error() {
                        self.renamed(&found.ty)
                    } else {
                        own.ty.clone()
                    };
                    let quantified = found.quantified.clone();
                    Entry::Local(*id, name.clone(), Scheme { quantified, ty })
                }
                (entry @ Entry::TypeVariable(own), Entry::TypeVariable(found)) => {
                    let own = Type::new(TypeKind::Abstract(own.clone()), Origin::Unknown);
                    self.variables.insert(found.id, own);
                    entry.clone()
                }
                (entry, _) => entry.clone(),
            });
        }
        context
    }

    fn renamed(&self, ty: &Type) -> Type {
        ty.with_abstracts(|variable| self.variables.get(&variable.id).cloned())
    }

    /// The checker may have an equi-recursive type where a rule needs its unfolding.
    fn unfolded(&self, ty: &Type) -> Type {
        match ty.expanded().kind() {
            TypeKind::Recursive(..) | TypeKind::Apply(..) => {
                exposed(ty, self.system.settings.without)
            }
            _ => ty.clone(),
        }
    }
}

fn typing(context: &Context, term: &Expr, ty: &Type) -> Judgement {
    Judgement {
        context: context.clone(),
        claim: Claim::Typing(term.clone(), ty.clone()),
    }
}

/// Whether a term is, or applies, an outer name that inference later found to be in the environment too.
fn is_hidden_by_label(context: &Context, term: &Expr) -> bool {
    let head = match term.kind() {
        ExprKind::Apply(function, _) => function,
        _ => term,
    };
    let name = match head.kind() {
        ExprKind::Builtin(builtin) => builtin.name(),
        ExprKind::Global(_, name) => name,
        _ => return false,
    };
    environment(context).is_some_and(|ty| ty.fields().any(|field| field.label == name))
}

fn environment(context: &Context) -> Option<&Type> {
    context.entries().find_map(|entry| match entry {
        Entry::Environment(_, ty) => Some(ty),
        _ => None,
    })
}

//! The typing rules that add to the context.

use std::slice::from_ref;
use std::sync::Arc;

use lamlens_core::context::{Context, Entry};
use lamlens_core::expr::{Arm, Binding, Expr, ExprKind};
use lamlens_core::judgement::{Claim, Judgement};
use lamlens_hir::{Builtin, Quantifier, Rule, Switch};
use lamlens_types::ty::{Abstract, Parameter, Type, TypeKind};

use crate::premises::{Instance, Taken, Wanted};
use crate::terms::local;
use crate::types::{any, new};
use crate::why::{Checked, Piece, Why, require, type_is_not};

/// The names that a premise adds to the context, each with its type.
type Names<'b> = Vec<(&'b Binding, Type)>;

impl Instance<'_> {
    /// `None` if the term is not of the rule's form.
    pub(super) fn binder_rule(&mut self, rule: Rule, term: &Expr, ty: &Type) -> Option<Checked> {
        use ExprKind::*;
        use Rule::*;
        Some(match (rule, term.kind()) {
            (TAbs, Lambda(x, t2)) => {
                self.abstraction(x.annotation.as_ref(), ty, |this, t1, result| {
                    this.under("the body", vec![(x, t1.clone())], t2, result)
                        .map(drop)
                })
            }
            (TAbs, PatternLambda(annotation, arm)) => {
                self.abstraction(annotation.as_ref(), ty, |this, t1, result| {
                    this.arms(t1, from_ref(arm), result)
                })
            }
            (
                TLet | TLetPoly,
                Let {
                    binding,
                    bound,
                    handler: None,
                    body,
                },
            ) => self.let_in(rule, binding, bound, body, ty),
            (
                TLetWith,
                Let {
                    binding,
                    bound,
                    handler: Some(handler),
                    body,
                },
            ) => {
                let rule = if self.system.has(TLetPoly) {
                    TLetPoly
                } else {
                    TLet
                };
                self.handler(handler, ty)
                    .and_then(|()| self.let_in(rule, binding, bound, body, ty))
            }
            (TLet | TLetPoly, PatternLet(bound, arm)) => self.pattern_let(rule, bound, arm, ty),
            (
                TLetRec,
                LetRec {
                    bindings,
                    terms,
                    body,
                },
            ) => self.group(bindings, terms, body, ty),
            //  Γ ⊢ t₀ : <lᵢ:Tᵢ>    Γ, xᵢ:Tᵢ ⊢ tᵢ : T for each i
            //  ─────────────────────────────────────────────── T-Case, and so for any patterns
            //       Γ ⊢ case t₀ of <lᵢ=xᵢ> ⇒ tᵢ : T
            (TCase | TCaseBot, Case(t0, arms)) => {
                let wanted = if rule == TCase {
                    any()
                } else {
                    new(TypeKind::Bot)
                };
                let matched = self.typing("the matched term", t0, &wanted);
                matched.and_then(|it| self.arms(&it.ty(), arms, ty))
            }
            (TTAbs, TypeLambda(x, t2)) => self.type_abstraction(x, t2, ty),
            (
                TUnpack | TUnpackBot,
                Unpack {
                    variable,
                    binding,
                    package,
                    body,
                },
            ) => self.unpacking(rule, (variable, binding), package, body, ty),
            //  Γ ⊢ e : R    R ⊢ t : T
            //  ────────────────────── T-Comp
            //      Γ ⊢ t ∘ e : T
            (
                TComp,
                Compose {
                    id,
                    term,
                    environment,
                },
            ) => self
                .typing("the environment", environment, &any())
                .and_then(|e| {
                    if self.system.record(&e.ty()).is_none() && !e.ty().is_error() {
                        return Err(e.is_not("the environment", "that of a record"));
                    }
                    let outer = self
                        .context
                        .with(Entry::Environment(self.context.next_id(), e.ty()));
                    let term = self
                        .system
                        .substituted(term, *id, &local(self.context.next_id()));
                    self.premise_in("the term", outer, Claim::Typing(term, ty.clone()))
                        .map(drop)
                }),
            _ => return None,
        })
    }

    /// `Γ, x₁:T₁, …, xₙ:Tₙ ⊢ term : ty`, from `outer` on.
    fn wanted_under(
        &self,
        role: &'static str,
        outer: &Context,
        names: Names<'_>,
        term: &Expr,
        ty: &Type,
    ) -> Wanted {
        let (mut context, mut term) = (outer.clone(), term.clone());
        // `_` needs no entry, but it is only a variable that isn't used, and so may have one.
        let mut left = self.others().map(|it| it.context.len());
        let keeps_unused = left.next() == Some(outer.len() + names.len()) && left.next().is_none();
        for (x, ty) in names
            .into_iter()
            .filter(|(x, _)| x.name != "_" || keeps_unused)
        {
            term = self
                .system
                .substituted(&term, x.id, &local(context.next_id()));
            context = context.with(Entry::Local(context.next_id(), x.name.clone(), ty.into()));
        }
        let judgement = Judgement {
            context,
            claim: Claim::Typing(term, ty.clone()),
        };
        Wanted {
            role,
            judgement,
            generalises: false,
        }
    }

    fn under(
        &mut self,
        role: &'static str,
        names: Names<'_>,
        term: &Expr,
        ty: &Type,
    ) -> Checked<Taken> {
        self.take(self.wanted_under(role, self.context, names, term, ty))
    }

    //     Γ, x:T₁ ⊢ t₂ : T₂
    //  ─────────────────────── T-Abs
    //  Γ ⊢ λx:T₁. t₂ : T₁ → T₂
    fn abstraction(
        &mut self,
        annotation: Option<&Type>,
        ty: &Type,
        body: impl FnOnce(&mut Self, &Type, &Type) -> Checked,
    ) -> Checked {
        let (t1, t2) = match self.system.head(ty).kind() {
            TypeKind::Arrow(t1, t2) => (t1.clone(), t2.clone()),
            TypeKind::Error => (any(), any()),
            _ => return Err(type_is_not("that of a function", ty)),
        };
        let own = annotation.unwrap_or(&t1);
        self.system.same_types(own, &t1).map_err(|parts| {
            let why = Why::new(
                "gives a function from {}, which is the parameter's type, and not from {}",
                [own.into(), (&t1).into()],
            );
            why.marking(parts.into_iter().map(Piece::Type))
        })?;
        self.optional_kinding(own);
        body(self, own, &t2)
    }

    /// The arms for values of type `matched`, which must take them all.
    fn arms(&mut self, matched: &Type, arms: &[Arm], ty: &Type) -> Checked {
        for (arm, types) in arms.iter().zip(self.system.bound_by(arms, matched)?) {
            self.under(
                "an arm",
                arm.bindings.iter().zip(types).collect(),
                &arm.body,
                ty,
            )?;
        }
        Ok(())
    }

    //  Γ ⊢ t₁ : T₁    Γ, x:T₁ ⊢ t₂ : T₂      Γ ⊢ t₁ : T₁    Γ, x:∀α. T₁ ⊢ t₂ : T₂    α is not in Γ
    //  ────────────────────────────────    ────────────────────────────────────────────────────── T-Let, T-LetPoly
    //    Γ ⊢ let x = t₁ in t₂ : T₂                      Γ ⊢ let x = t₁ in t₂ : T₂
    // In the book, the second premise of T-LetPoly is `Γ ⊢ [x ↦ t₁]t₂ : T₂`.
    fn let_in(&mut self, rule: Rule, x: &Binding, t1: &Expr, t2: &Expr, ty: &Type) -> Checked {
        let own = self
            .typing(
                "the bound term",
                t1,
                x.annotation.as_ref().unwrap_or(&any()),
            )?
            .ty();
        let is_unextended = |it: &Judgement| it.context.len() == self.context.len();
        if rule == Rule::TLetPoly
            && x.name != "_"
            && x.annotation.is_none()
            && self.others().any(is_unextended)
        {
            self.require_no_cell(from_ref(t1))?;
            let body = self.system.substituted(&self.system.copied(t2), x.id, t1);
            return self.typing("the body", &body, ty).map(drop);
        }
        self.body_of_let(rule, vec![(x, own)], from_ref(t1), t2, ty)
    }

    fn pattern_let(&mut self, rule: Rule, t1: &Expr, arm: &Arm, ty: &Type) -> Checked {
        let own = self.typing("the bound term", t1, &any())?.ty();
        let types = self
            .system
            .bound_by(from_ref(arm), &own)?
            .into_iter()
            .flatten();
        self.body_of_let(
            rule,
            arm.bindings.iter().zip(types).collect(),
            from_ref(t1),
            &arm.body,
            ty,
        )
    }

    //  Γ, xⱼ:Sⱼ ⊢ tᵢ : Sᵢ for each i    Γ, xⱼ:∀α. Sⱼ ⊢ t : T
    //  ──────────────────────────────────────────────────── T-LetRec
    //              Γ ⊢ letrec xᵢ = tᵢ in t : T
    fn group(&mut self, bindings: &[Binding], terms: &[Expr], body: &Expr, ty: &Type) -> Checked {
        let mut names = Vec::from_iter(
            bindings
                .iter()
                .map(|x| (x, x.annotation.clone().unwrap_or_else(any))),
        );
        for (index, term) in terms.iter().enumerate() {
            let premise = self.under("a recursive term", names.clone(), term, &names[index].1)?;
            // The first premise says what is assumed of all the names.
            let named = names.iter_mut().rev().filter(|(x, _)| x.name != "_");
            for ((_, own), entry) in named.zip(premise.judgement.context.entries()) {
                if let Entry::Local(_, x, scheme) = entry {
                    let says =
                        "gives {} one type in the recursive terms, and a scheme only in the body";
                    require(scheme.quantified.is_empty(), says, [x.into()])
                        .map_err(|why| why.in_premise(premise.index))?;
                    *own = scheme.ty.clone();
                }
            }
            if !self.system.are_same(&names[index].1, &premise.ty()) {
                let pieces = [
                    (&bindings[index].name).into(),
                    (&names[index].1).into(),
                    (&premise.ty()).into(),
                ];
                let why = Why::new(
                    "assumes that {} has type {}, but this premise gives its term {}",
                    pieces,
                );
                return Err(why
                    .in_premise(premise.index)
                    .marking([Piece::Type(premise.ty())]));
            }
        }
        let rule = if self.system.has(Rule::TLetPoly) {
            Rule::TLetPoly
        } else {
            Rule::TLet
        };
        self.body_of_let(rule, names, terms, body, ty)
    }

    fn body_of_let(
        &mut self,
        rule: Rule,
        names: Names<'_>,
        terms: &[Expr],
        body: &Expr,
        ty: &Type,
    ) -> Checked {
        let mut wanted = self.wanted_under("the body", self.context, names, body, ty);
        wanted.generalises = true;
        let added = wanted.judgement.context.len() - self.context.len();
        let own = wanted.judgement.context.clone();
        let premise = self.take(wanted)?;
        for pair in own
            .entries()
            .zip(premise.judgement.context.entries())
            .take(added)
        {
            let (Entry::Local(_, x, own), Entry::Local(_, _, written)) = pair else {
                continue;
            };
            let at_fault = |why: Box<Why>| {
                why.in_premise(premise.index)
                    .marking([Piece::Type(written.ty.clone())])
            };
            let variables = self.system.generalised(written, &own.ty).ok_or_else(|| {
                at_fault(Why::new(
                    "gives {} the type {} in the body, but this premise has {}",
                    [x.into(), (&own.ty).into(), (&written.ty).into()],
                ))
            })?;
            for variable in variables.into_iter().filter(|_| !own.ty.is_error()) {
                let (name, is_it) = (
                    Piece::Type(new(TypeKind::Variable(variable.clone()))),
                    |it: &TypeKind| matches!(it, TypeKind::Variable(own) if *own == variable),
                );
                let is_in_context = self.context.entries().any(|entry| match entry {
                    Entry::Local(_, _, scheme) => {
                        !scheme.quantified.contains(&variable) && scheme.ty.any(is_it)
                    }
                    Entry::Environment(_, ty) => ty.any(is_it),
                    Entry::TypeVariable(x) => x.bound.any(is_it),
                });
                require(
                    rule == Rule::TLetPoly,
                    "generalises nothing; T-LetPoly gives {} a scheme",
                    [x.into()],
                )
                .map_err(at_fault)?;
                require(
                    !is_in_context,
                    "can't generalise {}, which is in the context",
                    [name],
                )
                .map_err(at_fault)?;
                self.require_no_cell(terms).map_err(at_fault)?;
            }
        }
        Ok(())
    }

    /// The value restriction, which only a term that may make a cell needs.
    fn require_no_cell(&self, terms: &[Expr]) -> Checked {
        let system = self.system;
        let holds = terms.iter().all(is_inert)
            || system.lacks(Switch::ValueRestriction)
            || system.lacks(Switch::Ref)
            || !self.ancestors.may_allocate(system, self.context, terms);
        require(
            holds,
            "can't generalise the type of a term that is no value, and may make a cell",
            [],
        )
    }

    /// The variable that comes next in the context.
    pub(super) fn next_variable(
        context: &Context,
        parameter: &Arc<Parameter>,
        bound: &Type,
    ) -> (Context, Type) {
        let is_namesake = |it: &&Entry| matches!(it, Entry::TypeVariable(x) if x.parameter.name == parameter.name);
        let rank = context.entries().filter(is_namesake).count() as u32;
        let variable = Type::at_level(context.len(), parameter.clone(), bound.clone(), rank);
        (context.with_type_variable(Some(&variable)), variable)
    }

    //      Γ, X<:T₁ ⊢ t₂ : T₂
    //  ─────────────────────────── T-TAbs
    //  Γ ⊢ λX<:T₁. t₂ : ∀X<:T₁. T₂
    fn type_abstraction(&mut self, x: &Abstract, t2: &Expr, ty: &Type) -> Checked {
        let system = self.system;
        let (context, variable) = Self::next_variable(self.context, &x.parameter, &x.bound);
        let result = match system.head(ty).kind() {
            TypeKind::Quantified(Quantifier::All, _, _, body) => system.opened(body, &variable),
            TypeKind::Error => any(),
            _ => return Err(type_is_not("a `∀`", ty)),
        };
        self.gives(
            &new(TypeKind::Quantified(
                Quantifier::All,
                x.parameter.clone(),
                x.bound.clone(),
                any(),
            )),
            ty,
        )?;
        let body = system.with_type(t2, x.id, &variable);
        self.premise_in("the body", context, Claim::Typing(body, result))
            .map(drop)
    }

    //  Γ ⊢ t₁ : {∃X<:T₁₁, T₁₂}    Γ, X<:T₁₁, x:T₁₂ ⊢ t₂ : T₂
    //  ───────────────────────────────────────────────────── T-Unpack
    //              Γ ⊢ let {X, x} = t₁ in t₂ : T₂
    // `T₂` is written where `X` is not in scope, so it can't have it.
    fn unpacking(
        &mut self,
        rule: Rule,
        (x, name): (&Abstract, &Binding),
        t1: &Expr,
        t2: &Expr,
        ty: &Type,
    ) -> Checked {
        let system = self.system;
        let wanted = if rule == Rule::TUnpack {
            any()
        } else {
            new(TypeKind::Bot)
        };
        let package = self.typing("the package", t1, &wanted)?;
        let head = system.head(&package.ty());
        let (kind, bound, body) = match head.kind() {
            TypeKind::Quantified(Quantifier::Some, own, bound, body) => (&own.kind, bound, body),
            _ if rule == Rule::TUnpackBot || head.is_error() => {
                (&x.parameter.kind, &x.bound, &head)
            }
            _ => return Err(package.is_not("the package", "an `∃`")),
        };
        let parameter = Parameter {
            name: x.parameter.name.clone(),
            kind: kind.clone(),
        };
        let (context, variable) = Self::next_variable(self.context, &parameter.into(), bound);
        let names = vec![(name, system.opened(body, &variable))];
        let body = system.with_type(t2, x.id, &variable);
        self.take(self.wanted_under("the body", &context, names, &body, ty))
            .map(drop)
    }
}

/// Whether running a term does nothing: it is a value, or would be with values for its names.
fn is_inert(term: &Expr) -> bool {
    let mut pending = vec![term.clone()];
    while let Some(term) = pending.pop() {
        match term.kind() {
            _ if term.is_value() => {}
            ExprKind::Local(_)
            | ExprKind::Global(..)
            | ExprKind::Search { .. }
            | ExprKind::Identity(..) => {}
            ExprKind::Mu(_, body) if body.is_value() => {}
            ExprKind::Apply(function, payload)
                if matches!(
                    function.kind(),
                    ExprKind::Builtin(Builtin::Inl | Builtin::Inr) | ExprKind::Fold(_)
                ) =>
            {
                pending.push(payload.clone())
            }
            ExprKind::Record { .. }
            | ExprKind::Variant(..)
            | ExprKind::Ascribe(..)
            | ExprKind::Pack { .. } => {
                pending.extend(term.kind().parts().into_iter().cloned());
            }
            _ => return false,
        }
    }
    true
}

//! The typing rules. Those that add to the context are in `binders`, those that read it in `variables`, and
//! those of records, variants and lists in `data`.

use lamlens_core::expr::{Coercion, Expr, ExprKind, Handler};
use lamlens_core::judgement::{Claim, Judgement};
use lamlens_hir::{self as hir, Calculus, Cell, Class, Quantifier, Rule, Switch};
use lamlens_types::ty::{Type, TypeKind};

use super::data::{elements, head_and_tail};
use crate::book::predecessor;
use crate::premises::Instance;
use crate::terms::spelt;
use crate::types::{any, arrow, new};
use crate::why::{Checked, Piece, Why, require, type_is_not};

impl Instance<'_> {
    /// `Γ ⊢ written : ty`
    pub(super) fn typing_rule(
        &mut self,
        spelling: &str,
        rule: Rule,
        written: &Expr,
        ty: &Type,
    ) -> Checked {
        use ExprKind::*;
        use Rule::*;
        let system = self.system;
        let (nat, bool, unit, bot) = (
            new(TypeKind::Nat),
            new(TypeKind::Bool),
            new(TypeKind::Unit),
            new(TypeKind::Bot),
        );
        let term = self.resolved(system.as_defined(&self.resolved(written)));
        let term = match term.kind() {
            Apply(function, _) => term.with_part(0, &self.resolved(function)),
            _ => term,
        };
        let term = if rule == TApp || rule == TAppBot {
            term
        } else {
            spelt(&term)
        };
        let is_applied =
            |function: &Expr| function.as_builtin().and_then(hir::Builtin::rule) == Some(rule);
        let gives = match (rule, term.kind()) {
            (TVar, _) => return self.variable(written, ty),
            //  Γ ⊢ t : S    S <: T
            //  ─────────────────── T-Sub
            //       Γ ⊢ t : T
            (TSub, _) => {
                let s = self.typing("the term", written, &any())?.ty();
                self.optional_kinding(ty);
                return self.subtyping("the two types", &s, ty);
            }
            (TEq, _) => return self.equivalent(written, ty),

            (TTrue, Literal(hir::Literal::Bool(true)))
            | (TFalse, Literal(hir::Literal::Bool(false))) => bool,
            (TNat, Literal(hir::Literal::Nat(n))) if spelling != "T-Zero" || n.is_zero() => nat,
            (TUnit, Literal(literal @ hir::Literal::Unit))
            | (TFloat, Literal(literal @ hir::Literal::Float(_)))
            | (TString, Literal(literal @ hir::Literal::String(_))) => {
                new(TypeKind::of_literal(literal))
            }
            (TInert, Inert(own)) => own.clone(),
            (TError, Builtin(hir::Builtin::Error)) => any(),
            (TSucc | TPred | TIsZero, Apply(function, t1)) if is_applied(function) => {
                self.typing("the argument", t1, &nat)?;
                if rule == TIsZero { bool } else { nat }
            }
            // To the book, a numeral is short for `succ`s.
            (TSucc, _) if let Some(t1) = predecessor(&term) => {
                self.typing("the argument", &t1, &nat)?.ty()
            }
            (TOp, Operator(operator, t1, t2)) => self.operation(operator.class(), t1, t2)?,
            //  Γ ⊢ t₁ : Bool    Γ ⊢ t₂ : T    Γ ⊢ t₃ : T
            //  ───────────────────────────────────────── T-If
            //       Γ ⊢ if t₁ then t₂ else t₃ : T
            (TIf, If(t1, t2, t3)) => {
                self.typing("the condition", t1, &bool)?;
                self.typing("the first branch", t2, ty)?;
                self.typing("the second branch", t3, ty)?.ty()
            }
            //  Γ ⊢ t₁ : T₁₁ → T₁₂    Γ ⊢ t₂ : T₁₁
            //  ────────────────────────────────── T-App
            //           Γ ⊢ t₁ t₂ : T₁₂
            (TApp, Apply(t1, t2)) => {
                let t11 = self.typing("the argument", t2, &any())?.ty();
                self.typing("the function", t1, &arrow(&t11, ty))?;
                // The figure has the function first.
                self.supposed.reverse();
                any()
            }
            (TSeq, Sequence(parts)) => return self.sequence(parts, ty),
            (TAscribe, Ascribe(t1, own)) => {
                self.gives(own, ty)?;
                self.typing("the term", t1, own)?.ty()
            }
            //  Γ ⊢ t₁ : T₁ → T₁
            //  ──────────────── T-Fix
            //  Γ ⊢ fix t₁ : T₁
            (TFix, Apply(function, t1)) if is_applied(function) => {
                return self.typing("the function", t1, &arrow(ty, ty)).map(drop);
            }

            (
                TRcd,
                Record {
                    fields, tail: None, ..
                },
            ) => return self.record(fields, None, ty),
            (
                TExtn,
                Record {
                    fields,
                    tail: Some(tail),
                    ..
                },
            ) => return self.record(fields, Some(tail), ty),
            //  Γ ⊢ t₁ : {lᵢ:Tᵢ}
            //  ──────────────── T-Proj
            //  Γ ⊢ t₁.lⱼ : Tⱼ
            (TProj, Project(t1, label)) => self.without_field(t1, label)?.0,
            (TRestrict, Restrict(t1, label)) => self.without_field(t1, label)?.1,
            (TId, Identity(..)) => return self.identity(ty),
            (TInl | TInr | TVariant, Ascribe(inner, own))
                if !matches!(inner.bare().kind(), Ascribe(..)) =>
            {
                self.gives(own, ty)?;
                return self.typing_rule(spelling, rule, inner, own);
            }
            (TVariant, Variant(label, t1)) => return self.variant(label, t1, ty),
            (TInl, Variant(label, t1)) if label == "inl" => return self.variant(label, t1, ty),
            (TInr, Variant(label, t1)) if label == "inr" => return self.variant(label, t1, ty),
            (TList, Variant(..))
                if let Some(elements) =
                    elements(&term).filter(|it| spelling != "T-Nil" || it.is_empty()) =>
            {
                let element = self.element(ty)?;
                for part in elements {
                    self.typing("an element", part, &element)?;
                }
                any()
            }
            (TCons, Variant(..)) if let Some([head, tail]) = head_and_tail(&term) => {
                self.typing("the head", head, &self.element(ty)?)?;
                self.typing("the tail", tail, ty)?.ty()
            }

            //    Γ ⊢ t₁ : T₁           Γ ⊢ t₁ : Ref T₁₁       Γ ⊢ t₁ : Ref T₁₁    Γ ⊢ t₂ : T₁₁
            //  ───────────────────    ────────────────    ──────────────────────────────── T-Ref, T-Deref, T-Assign
            //  Γ ⊢ ref t₁ : Ref T₁      Γ ⊢ !t₁ : T₁₁           Γ ⊢ t₁ := t₂ : Unit
            (TRef, Apply(function, t1)) if is_applied(function) => {
                let content = match system.head(ty).kind() {
                    TypeKind::Cell(Cell::Ref, content) => content.clone(),
                    TypeKind::Error => any(),
                    _ => return Err(type_is_not("a `Ref`", ty)),
                };
                return self.typing("the content", t1, &content).map(drop);
            }
            (TDeref, Deref(t1)) => self.content(t1, Cell::Source, ty)?,
            (TAssign, Assign(t1, t2)) => {
                let content = self.content(t1, Cell::Sink, &any())?;
                self.typing("the new content", t2, &content)?;
                unit
            }
            (TRaise, Apply(function, t1)) if is_applied(function) => {
                return self.typing("the payload", t1, &system.payload).map(drop);
            }
            (TTry, Try(t1, handler)) => {
                self.typing("the body", t1, ty)?;
                return self.handler(handler, ty);
            }

            //  U = μX. T₁    Γ ⊢ t₁ : [X ↦ U]T₁       U = μX. T₁    Γ ⊢ t₁ : U
            //  ────────────────────────────────    ────────────────────────────── T-Fld, T-Unfld
            //       Γ ⊢ fold [U] t₁ : U            Γ ⊢ unfold [U] t₁ : [X ↦ U]T₁
            (TFld | TUnfld, _) if let Some((from, to)) = self.coercion(rule, &term)? => {
                arrow(&from, &to)
            }
            (TFld | TUnfld, Apply(function, t1))
                if let Some((from, to)) = self.coercion(rule, function)? =>
            {
                self.typing("the argument", t1, &from)?;
                to
            }
            //  Γ ⊢ t₁ : ∀X<:T₁₁. T₁₂    Γ ⊢ T₂ <: T₁₁
            //  ────────────────────────────────────── T-TApp
            //        Γ ⊢ t₁ [T₂] : [X ↦ T₂]T₁₂
            (TTApp, TypeApply(t1, t2)) => {
                let function = self.typing("the function", t1, &any())?;
                let instance = self.instance_of(Quantifier::All, &function.ty(), t2)?;
                instance.ok_or_else(|| function.is_not("the function", "a `∀`"))?
            }
            //  Γ ⊢ t₂ : [X ↦ U]T₂    Γ ⊢ U <: T₁
            //  ───────────────────────────────────────────────── T-Pack
            //  Γ ⊢ {*U, t₂} as {∃X<:T₁, T₂} : {∃X<:T₁, T₂}
            (
                TPack,
                Pack {
                    hidden,
                    term: t2,
                    ty: own,
                },
            ) => {
                let inside = self.instance_of(Quantifier::Some, own, hidden)?;
                self.typing(
                    "the content",
                    t2,
                    &inside.ok_or_else(|| type_is_not("an `∃`", own))?,
                )?;
                self.optional_kinding(own);
                own.clone()
            }

            (TAppBot, Apply(t1, t2)) | (TAssignBot, Assign(t1, t2)) => {
                self.typing("the left side", t1, &bot)?;
                self.typing("the right side", t2, &any())?;
                bot
            }
            (TProjBot, Project(t1, _))
            | (TRestrictBot, Restrict(t1, _))
            | (TTAppBot, TypeApply(t1, _))
            | (TDerefBot, Deref(t1)) => self.typing("the operand", t1, &bot)?.ty(),
            (TFixBot, Apply(function, t1)) if function.as_builtin() == Some(hir::Builtin::Fix) => {
                self.typing("the function", t1, &bot)?.ty()
            }
            _ => {
                let concluded = self.binder_rule(rule, &term, ty);
                return concluded
                    .unwrap_or_else(|| Err(self.not_its_term(spelling, rule, written)));
            }
        };
        self.gives(&gives, ty)
    }

    fn not_its_term(&self, spelling: &str, rule: Rule, term: &Expr) -> Box<Why> {
        let conclusion = rule.card().conclusion.trim_start_matches("Γ ⊢ ");
        let form = match spelling {
            "T-Zero" => "0",
            "T-Nil" => "[]",
            _ => conclusion.split(" : ").next().unwrap_or(conclusion),
        };
        let pieces = [Piece::Name(form.into()), self.shown(term)];
        Why::new("is for a term of the form {}, and {} is not one", pieces)
            .marking([self.shown(term)])
    }

    pub(super) fn shown(&self, term: &Expr) -> Piece {
        Piece::Term(self.context.clone(), term.clone())
    }

    /// The type that the rule concludes must be the one that is written.
    pub(super) fn gives(&self, own: &Type, written: &Type) -> Checked {
        self.system.same_types(own, written).map_err(|parts| {
            let why = Why::new(
                "gives the type {} here, and not {}",
                [own.into(), written.into()],
            );
            why.marking(parts.into_iter().map(Piece::Type))
        })
    }

    //  Γ ⊢ t : S    S ≡ T
    //  ────────────────── T-Eq
    //      Γ ⊢ t : T
    // Without subtyping, `S <: T` can be derived only of equivalent types, and stands for `S ≡ T`.
    fn equivalent(&mut self, term: &Expr, ty: &Type) -> Checked {
        let s = self.typing("the term", term, &any())?.ty();
        self.optional_kinding(ty);
        if self.system.lacks(Switch::Sub) && (s.is_error() || !self.system.are_same(&s, ty)) {
            return self.subtyping("the two types", &s, ty);
        }
        self.optional(Claim::Subtyping(s.clone(), ty.clone()));
        require(
            self.system.are_same(&s, ty),
            "needs {} and {} to be the same; for a subtype, use T-Sub",
            [(&s).into(), ty.into()],
        )
    }

    fn operation(&mut self, class: Class, t1: &Expr, t2: &Expr) -> Checked<Type> {
        use TypeKind::{Bool, Error, Nat, String};
        let (operand, result) = match class {
            Class::Arithmetic => (Nat, Nat),
            Class::Order => (Nat, Bool),
            Class::Logic => (Bool, Bool),
            Class::Text => (String, String),
            Class::Equality => (Error, Bool),
        };
        let left = self.typing("the left operand", t1, &new(operand))?;
        if !matches!(
            self.system.head(&left.ty()).kind(),
            Nat | Bool | String | Error
        ) {
            return Err(left.is_not("the left operand", "`Nat`, `Bool` or `String`"));
        }
        self.typing("the right operand", t2, &left.ty())?;
        Ok(new(result))
    }

    //  Γ ⊢ t₁ : Unit    Γ ⊢ t₂ : T₂
    //  ──────────────────────────── T-Seq, where a longer t₂ may also be taken apart at once
    //       Γ ⊢ (t₁; t₂) : T₂
    fn sequence(&mut self, parts: &[Expr], ty: &Type) -> Checked {
        let written = self.others().count();
        let count = if written < 2 {
            parts.len()
        } else {
            written.min(parts.len())
        };
        let (earlier, rest) = parts.split_at(count - 1);
        for part in earlier {
            self.typing("an earlier term", part, &new(TypeKind::Unit))?;
        }
        let last = match rest {
            [last] => last.clone(),
            _ => ExprKind::Sequence(rest.to_vec()).into(),
        };
        self.typing("the last term", &last, ty).map(drop)
    }

    /// What a `Ref` holds, or a cell that has only the right that is needed.
    fn content(&mut self, cell: &Expr, needed: Cell, expected: &Type) -> Checked<Type> {
        let is_written = self.others().next().is_some();
        let wanted = if is_written {
            any()
        } else {
            new(TypeKind::Cell(Cell::Ref, expected.clone()))
        };
        let premise = self.typing("the cell", cell, &wanted)?;
        match self.system.head(&premise.ty()).kind() {
            TypeKind::Cell(own, content) if *own == Cell::Ref || *own == needed => {
                Ok(content.clone())
            }
            TypeKind::Error => Ok(any()),
            _ if needed == Cell::Source => Err(premise.is_not("the cell", "a `Ref` or a `Source`")),
            _ => Err(premise.is_not("the cell", "a `Ref` or a `Sink`")),
        }
    }

    /// `Γ ⊢ h : Exn → T`, or `Γ ⊢ h : T` for a fallback, which can't be a function unless all are.
    pub(super) fn handler(&mut self, handler: &Handler, ty: &Type) -> Checked {
        let (system, h) = (self.system, &handler.expr);
        if system
            .settings
            .calculus
            .is_some_and(Calculus::has_only_fallbacks)
        {
            return self.typing("the fallback", h, ty).map(drop);
        }
        let is_arrow = |ty: &Type| matches!(system.head(ty).kind(), TypeKind::Arrow(..));
        let is_fallback = |it: &Judgement| matches!(&it.claim, Claim::Typing(term, own) if !is_arrow(own) && system.same_subjects(h, term).is_ok());
        let is_data = matches!(
            h.kind(),
            ExprKind::Literal(_) | ExprKind::Record { .. } | ExprKind::Variant(..)
        );
        if !is_arrow(ty) && (is_data || self.others().any(is_fallback)) {
            self.typing("the fallback", h, ty).map(drop)
        } else {
            self.typing("the handler", h, &arrow(&system.payload, ty))
                .map(drop)
        }
    }

    /// What `fold [U]` or `unfold [U]` takes, and what it gives.
    fn coercion(&self, rule: Rule, term: &Expr) -> Checked<Option<(Type, Type)>> {
        let ((Rule::TFld, ExprKind::Fold(Coercion { ty, .. }))
        | (Rule::TUnfld, ExprKind::Unfold(Coercion { ty, .. }))) = (rule, term.kind())
        else {
            return Ok(None);
        };
        let unfolding = self
            .system
            .unfolding(ty)
            .ok_or_else(|| type_is_not("a `μ`", ty))?;
        Ok(Some(if rule == Rule::TFld {
            (unfolding, ty.clone())
        } else {
            (ty.clone(), unfolding)
        }))
    }

    /// `[X ↦ argument]T` for a type that binds `X` in `T`, after the premise that the argument is below
    /// the bound.
    fn instance_of(
        &mut self,
        quantifier: Quantifier,
        ty: &Type,
        argument: &Type,
    ) -> Checked<Option<Type>> {
        let head = self.system.head(ty);
        let (x, bound, body) = match head.kind() {
            TypeKind::Quantified(own, x, bound, body) if *own == quantifier => (x, bound, body),
            _ => return Ok(head.is_error().then(any)),
        };
        let kind = argument.own_kind();
        require(
            kind == x.kind || argument.is_error(),
            "needs a type of kind {} for {}, and {} has kind {}",
            [
                (&x.kind).into(),
                (&x.name).into(),
                argument.into(),
                (&kind).into(),
            ],
        )?;
        self.optional_kinding(argument);
        if bound.is_top() {
            self.optional(Claim::Subtyping(argument.clone(), bound.clone()));
        } else {
            self.subtyping("the bound", argument, bound)?;
        }
        Ok(Some(self.system.opened(body, argument)))
    }
}

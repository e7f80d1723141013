//! The typing rules, in their algorithmic form. Each is one function under its figure, in the file for
//! its chapter of TAPL. Here a rule is selected for a term, recorded, and applied.
//!
//! In a rule, `t` is the whole term. `t1` and `t2` are its parts, and `t11` and `t12` are the parts of
//! the type of `t1`, as the book's `T₁₁` and `T₁₂` are. A helper that fails reports it, and gives the
//! error type, which fits everywhere.

mod ch08_arithmetic;
mod ch09_functions;
mod ch11_extensions;
mod ch11_lists;
mod ch11_patterns;
mod ch11_records;
mod ch11_variants;
mod ch13_references;
mod ch14_exceptions;
mod ch20_recursive_types;
mod ch23_universals;
mod ch24_existentials;
mod ch29_kinding;
mod environments;

use lamlens_hir::{Builtin, Literal, Rule, Site, Term, TermId};
use lamlens_syntax::with_stack;

use super::Checker;
use super::inward::Known;
use super::operands::Absorbed;
use crate::problem::Limit;
use crate::ty::Type;
use ch08_arithmetic::constant;

/// A rule ends early if the term that it takes apart has type `Bot`, or the error type.
type Typed = Result<Type, Absorbed>;

impl Checker<'_> {
    /// `Γ ⊢ t : ?`
    pub(super) fn infer(&mut self, t: TermId) -> Type {
        self.infer_toward(t, None)
    }

    pub(super) fn infer_toward(&mut self, t: TermId, known: Known) -> Type {
        let outer = self.current.replace(t);
        let rule = self.select_rule(t);
        let (Ok(ty) | Err(Absorbed(ty))) = with_stack(|| self.apply(rule, t, known));
        let ty = self.conclude(t, ty);
        self.current = outer;
        ty
    }

    fn conclude(&mut self, t: TermId, ty: Type) -> Type {
        self.report.progress += u32::from(self.report.errors == 0);
        let ty = self.within_limits(ty, Site::Term(t));
        self.facts.terms.insert(t, ty.clone());
        ty
    }

    fn apply(&mut self, rule: Rule, t: TermId, known: Known) -> Typed {
        Ok(match self.body.terms[t] {
            Term::Var(ref x) => self.variable(t, x),
            Term::Literal(ref literal) => constant(t, literal),
            Term::Lambda(x, t2) => self.abstraction(t, x, t2, known),
            Term::Apply(t1, t2) => match rule {
                Rule::TApp | Rule::TFld | Rule::TUnfld => self.application(t, t1, t2)?,
                Rule::TSucc | Rule::TPred => self.successor(t1, t2),
                Rule::TIsZero => self.zero_test(t1, t2),
                Rule::TInl | Rule::TInr => self.injection(t, t1, t2, known),
                Rule::TFix => self.fixed_point(t, t1, t2, known)?,
                Rule::TRef => self.allocation(t, t1, t2),
                Rule::TRaise => self.raising(t, t1, t2)?,
                _ => unreachable!("{rule:?} is not selected for an application"),
            },
            Term::If(t1, t2, t3) => self.conditional(t, t1, t2, t3, known),
            Term::Operator(operator, t1, t2) => self.operation(t, operator, t1, t2),
            Term::Sequence(ref parts) => self.sequence(t, parts, known),
            Term::Ascribe { term, ty, form } if rule == Rule::TAscribe => {
                self.ascription(term, ty, form)
            }
            Term::Ascribe { term, ty, form } => self.ascribed_variant(term, ty, form),
            Term::Let(it) => match it.handler {
                None => self.binding(it.binder, it.bound, it.body, known),
                Some(h) => self.binding_with_handler(t, it, h, known),
            },
            Term::Record {
                ref fields, tail, ..
            } => match tail {
                None => self.record(t, fields, known),
                Some(tail) => self.extension(t, fields, tail, known),
            },
            Term::Project(t1, label) => self.projection(t, t1, label)?,
            Term::Restrict(t1, label) => self.restriction(t, t1, label)?,
            Term::Variant(label, t1) => self.variant(t, label, t1, known),
            Term::Case(t0, ref arms) => self.case(t, t0, arms, known),
            Term::Mu(x, t2) => self.recursion(x, t2, known),
            Term::PatternLambda(ty, ref arm) => self.pattern_abstraction(t, ty, arm, known),
            Term::PatternLet(t1, ref arm) => self.pattern_binding(t, t1, arm, known),
            Term::LetRec(ref group) => self.mutual_recursion(t, group, known),
            Term::List(ref elements) => self.list(t, elements, known),
            Term::Cons(t1, t2) => self.cons(t, t1, t2, known),
            Term::Deref(t1) => self.dereference(t, t1)?,
            Term::Assign(t1, t2) => self.assignment(t, t1, t2)?,
            Term::Try { body, handler } => self.handling(t, body, handler, known),
            Term::Compose { term, environment } => self.composition(t, term, environment),
            Term::TypeLambda(ref x, t2) => self.type_abstraction(t, x, t2, known),
            Term::TypeApply(name, u) if rule == Rule::TFld => self.fold(t, name, u)?,
            Term::TypeApply(name, u) if rule == Rule::TUnfld => self.unfold(t, name, u)?,
            Term::TypeApply(t1, t2) => self.type_application(t, t1, t2)?,
            Term::Pack { hidden, term, ty } => self.pack(hidden, term, ty)?,
            Term::Unpack(unpacking, t2) => self.unpack(unpacking, t2, known),
            Term::Hole(_) => self.hole(t, known),
            Term::Inert(ty) => self.annotation(ty),
            Term::OversizedNumber => self.hit_limit(Site::Term(t), Limit::Number),
            Term::Broken(ref parts) => {
                for &part in parts {
                    self.infer(part);
                }
                Type::error()
            }
        })
    }

    /// Decides a term's rule, and records it. A predefined name counts only where nothing hides it, and
    /// then `succ t` is no instance of T-App, but of T-Succ.
    pub(super) fn select_rule(&mut self, t: TermId) -> Rule {
        use Rule::*;
        let term = &self.body.terms[t];
        let own = match *term {
            Term::Var(_) => self.rule_of_name(t, &[TUnit, TError, TId]),
            Term::TypeApply(name, _) => self.rule_of_name(name, &[TFld, TUnfld]),
            Term::Apply(name, _) => match self.body.terms[name] {
                Term::TypeApply(name, _) => self.rule_of_name(name, &[TFld, TUnfld]),
                _ => self.rule_of_name(
                    name,
                    &[TSucc, TPred, TIsZero, TInl, TInr, TFix, TRef, TRaise],
                ),
            },
            Term::Ascribe { term, .. } if !self.settings.is_untyped => {
                match self.body.terms[term] {
                    Term::Variant(..) => Some(TVariant),
                    Term::Apply(name, payload) if self.body.injected(payload).1.is_empty() => {
                        self.rule_of_name(name, &[TInl, TInr])
                    }
                    _ => None,
                }
            }
            _ => None,
        };
        let rule = own.unwrap_or_else(|| rule_of_form(term));
        self.facts.rules.insert(t, rule);
        rule
    }

    /// The rule of a term that is a predefined name, if it is among these.
    fn rule_of_name(&self, name: TermId, among: &[Rule]) -> Option<Rule> {
        let builtin = self.spelt_builtin(name)?;
        builtin
            .rule()
            .filter(|rule| among.contains(rule) && !self.is_bound(builtin.name()))
    }

    fn spelt_builtin(&self, name: TermId) -> Option<Builtin> {
        match &self.body.terms[name] {
            Term::Var(name) if !self.settings.is_blackboard() => Builtin::spelt(name),
            _ => None,
        }
    }

    /// Records a variant of the current rule that only types can tell: T-AppBot for T-App, say.
    pub(super) fn refine_rule(&mut self, refine: impl FnOnce(Rule) -> Rule) {
        if let Some(rule) = self.current.and_then(|t| self.facts.rules.get_mut(t)) {
            *rule = refine(*rule);
        }
    }

    /// Notes a predefined name that its rule takes together with the argument. No type of the name is
    /// instantiated, so nothing is inferred for it.
    fn note_builtin(&mut self, name: TermId) -> Builtin {
        let builtin = self
            .spelt_builtin(name)
            .expect("the rule was selected by this name");
        let scheme = self.use_builtin(name, builtin);
        self.facts.rules.insert(name, Rule::TVar);
        // `fold` and `unfold` have a type only together with their type argument.
        if !builtin.is_coercion() {
            self.facts.terms.insert(name, scheme.ty.clone());
            if !scheme.quantified.is_empty() {
                self.facts.schemes.insert(name, scheme);
            }
        }
        builtin
    }

    /// Notes, for hover, the type that such a name is used at.
    fn note_instance(&mut self, name: TermId, argument: &Type, result: &Type) {
        let ty = Type::arrow(argument.clone(), result.clone(), Site::Term(name));
        self.facts.terms.insert(name, ty);
    }
}

/// The rule for a term in which no predefined name has a part.
pub(super) fn rule_of_form(term: &Term) -> Rule {
    match term {
        Term::Var(_) => Rule::TVar,
        Term::Literal(Literal::Unit) => Rule::TUnit,
        Term::Literal(Literal::Bool(true)) => Rule::TTrue,
        Term::Literal(Literal::Bool(false)) => Rule::TFalse,
        Term::Literal(Literal::Nat(_)) | Term::OversizedNumber => Rule::TNat,
        Term::Literal(Literal::Float(_)) => Rule::TFloat,
        Term::Literal(Literal::String(_)) => Rule::TString,
        Term::Hole(_) | Term::Broken(_) => Rule::THole,
        Term::Inert(_) => Rule::TInert,
        Term::Lambda(..) | Term::PatternLambda(..) => Rule::TAbs,
        Term::Apply(..) => Rule::TApp,
        Term::Mu(..) => Rule::TFix,
        Term::Let(_) if term.handler().is_some() => Rule::TLetWith,
        Term::Let(_) | Term::PatternLet(..) => Rule::TLet,
        Term::LetRec(_) => Rule::TLetRec,
        Term::List(_) => Rule::TList,
        Term::Cons(..) => Rule::TCons,
        Term::If(..) => Rule::TIf,
        Term::Try { .. } => Rule::TTry,
        Term::Case(..) => Rule::TCase,
        Term::Operator(..) => Rule::TOp,
        Term::Deref(_) => Rule::TDeref,
        Term::Assign(..) => Rule::TAssign,
        Term::Sequence(_) => Rule::TSeq,
        Term::Record { tail: None, .. } => Rule::TRcd,
        Term::Record { .. } => Rule::TExtn,
        Term::Project(..) => Rule::TProj,
        Term::Restrict(..) => Rule::TRestrict,
        Term::Variant(..) => Rule::TVariant,
        Term::Ascribe { .. } => Rule::TAscribe,
        Term::Compose { .. } => Rule::TComp,
        Term::TypeLambda(..) => Rule::TTAbs,
        Term::TypeApply(..) => Rule::TTApp,
        Term::Pack { .. } => Rule::TPack,
        Term::Unpack(..) => Rule::TUnpack,
    }
}

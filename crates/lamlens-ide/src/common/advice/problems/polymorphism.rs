//! Messages about kinds, quantifiers and recursive types.

use std::iter::successors;

use lamlens_hir::{IdentId, Kind, Name, Quantifier, Site, Switch, Term, TypeExpr, TypeId};
use lamlens_print::print_kind;
use lamlens_syntax::MAX_KIND_SIZE;
use lamlens_types::problem::{MissingTypeArguments, Monomorphic, Shape};
use lamlens_types::solver::reduce::{exposed, unfolding};
use lamlens_types::solver::subtype::{Failure, Judgement, Reason};
use lamlens_types::ty::{Type, TypeKind};

use super::{Place, Wording};
use crate::common::subtyping::{explain_failure, missing_rules_note, variance_notes};

impl Wording<'_, '_> {
    pub(crate) fn kind_mismatch(
        &mut self,
        ty: &Type,
        kind: &Kind,
        wanted: Option<&Kind>,
    ) -> String {
        let (shown, notation) = (self.ty(ty), self.style.notation);
        let actual = print_kind(kind, notation);
        let Some(wanted) = wanted else {
            self.note(
                "two types side by side are an application, and only an operator takes an argument",
            );
            if let Site::Type(operator) = self.site
                && (ty.as_abstract()).is_some_and(|variable| variable.bound.is_top())
            {
                self.explain_applied_variable(operator, ty);
            }
            return format!("{shown} has kind `{actual}`, so it can't be applied");
        };
        match kind.parameters() {
            [_] if wanted.is_star() => {
                self.note("it is an operator: give it an argument to get a type")
            }
            all @ [_, _, ..] if wanted.is_star() => self.note(format!(
                "it is an operator: give it {} arguments to get a type",
                all.len()
            )),
            [] => self.note("an operator is wanted here, without its arguments"),
            _ => {}
        }
        format!(
            "{shown} has kind `{actual}`, but kind `{}` is required",
            print_kind(wanted, notation)
        )
    }

    fn explain_applied_variable(&mut self, operator: TypeId, ty: &Type) {
        let (body, name) = (self.body, self.types.print(ty));
        let binds = |binder: IdentId| body.types[operator] == TypeExpr::Local(binder);
        if (body.types.values())
            .any(|ty| matches!(ty, TypeExpr::Recursive(own, _) if binds(own.name)))
        {
            return self.note(format!(
                "`{name}` stands for the whole recursive type, and takes no arguments"
            ));
        }
        let is_unpacked =
            |term: &Term| matches!(term, Term::Unpack(own, _) if binds(own.type_name));
        // The kind of an unpacked type is the package's to say.
        let has_own_kind = matches!(body.types[operator], TypeExpr::Local(_))
            && !body.terms.values().any(is_unpacked);
        if !has_own_kind {
            return;
        }
        let applied = |&inner: &TypeId| {
            let mut types = body.types.iter();
            types
                .find(|(_, ty)| matches!(**ty, TypeExpr::Apply(own, _) if own == inner))
                .map(|(outer, _)| outer)
        };
        let kind = successors(applied(&operator), applied)
            .take(MAX_KIND_SIZE)
            .fold(Kind::STAR, |result, _| Kind::arrow(Kind::STAR, result));
        self.note(format!(
            "to make it an operator, bind it as `{name}::{}`",
            print_kind(&kind, self.style.notation)
        ));
    }

    pub(crate) fn not_contractive(&mut self, ty: &Type) -> String {
        self.note(format!(
            "the variable of a `{}` must be under a constructor, such as `{}`, a record or a variant",
            self.style.notation.recursive_type_sign().trim_end(),
            self.symbol("→")
        ));
        format!(
            "{} unfolds for ever without reaching a constructor",
            self.ty(ty)
        )
    }

    pub(crate) fn outside_bound(&mut self, variable: &Name, failure: &Failure) -> String {
        let Judgement { sub, sup } = failure.at(0);
        let (argument, bound) = (self.ty(sub), self.ty(sup));
        if !failure.steps.is_empty() || !matches!(failure.reason, Reason::Unrelated) {
            let explanation = explain_failure(failure, self.types, self.style.notation);
            self.note(explanation);
        }
        self.notes
            .extend(variance_notes(failure).into_iter().map(String::from));
        self.notes.extend(missing_rules_note(
            failure.missing_rules,
            self.surroundings.settings(),
        ));
        self.relate(
            Place::Origin(sup.origin()),
            format!("the bound of `{variable}`"),
        );
        format!("{argument} is not a subtype of {bound}, the bound of `{variable}`")
    }

    pub(crate) fn escaping_type(&mut self, binder: IdentId, ty: &Type) -> String {
        let name = self.body.name(binder);
        self.relate(
            Site::Ident(binder),
            format!("`{name}` exists only inside this `let`"),
        );
        self.note(format!(
            "use the package's operations to get a result that doesn't mention `{name}`, pack it again, or ascribe a supertype"
        ));
        format!(
            "the result has type {}, which would take `{name}` out of its scope",
            self.ty(ty)
        )
    }

    pub(crate) fn missing_type_arguments(
        &mut self,
        site: Site,
        missing: &MissingTypeArguments,
    ) -> String {
        let (subject, spelling) = match site {
            Site::Term(term) => (self.term(term), self.spelling(term)),
            _ => ("this".to_owned(), None),
        };
        let ty = self.ty(&missing.ty);
        let mut arguments = String::new();
        for (name, _, argument) in &missing.arguments {
            let argument = argument
                .as_ref()
                .map_or(name.to_string(), |ty| self.types.print(ty));
            arguments += &format!(" [{argument}]");
        }
        let written = format!("{}{arguments}", spelling.as_deref().unwrap_or("..."));
        let unknown = missing
            .arguments
            .iter()
            .filter(|(.., argument)| argument.is_none());
        self.note(match super::listed(unknown.map(|(name, ..)| name), "and") {
            names if names.is_empty() => {
                format!("type arguments are never inferred: write `{written}`")
            }
            names => {
                format!("type arguments are never inferred: write `{written}`, choosing {names}")
            }
        });
        let needed = match missing.arguments.len() {
            1 => "a type argument".to_owned(),
            count => format!("{count} type arguments"),
        };
        match &missing.expected {
            Some(expected) => format!(
                "{subject} has type {ty}, and needs {needed} to be used as {}",
                self.ty(expected)
            ),
            None => format!("{subject} has type {ty}, so it takes {needed} first"),
        }
    }

    pub(crate) fn not_generalisable(&mut self, name: &str, ty: &Type, why: Monomorphic) -> String {
        match why {
            Monomorphic::Allocates => {
                self.note("it may allocate a cell, and a cell holds values of one type, so it can't be polymorphic");
                self.note(format!("say which type with an annotation, `{name} : Type = ...`, or make it a function"));
            }
            Monomorphic::Unpacks => self.note("the hidden type is one type, so the package can't be polymorphic; give it a type without variables"),
            Monomorphic::WithoutInference => self.note(format!(
                "nothing is generalised, since {} switches Inference off; say which type with `as`",
                self.setting_without(Switch::Inference)
            )),
        }
        format!(
            "the type of `{name}`, {}, has variables left over",
            self.ty(ty)
        )
    }

    /// Says what must be done first to a term of a binder's type or a variable's, to use it as `wanted`.
    /// Gives whether there is anything to say.
    pub(crate) fn explain_binder(&mut self, ty: &Type, wanted: Shape) -> bool {
        let without = self.surroundings.settings().without;
        let head = exposed(ty, without);
        match head.kind() {
            TypeKind::Quantified(Quantifier::All, ..) => {
                self.note("it is polymorphic: apply it to a type first, as in `t [Nat]`")
            }
            TypeKind::Quantified(Quantifier::Some, ..) => {
                self.note("it is a package: open it first, with `let {X, x} = ... in`")
            }
            TypeKind::Recursive(..) if unfolding(&head).is_some() => {
                let (shown, setting) = (
                    self.types.print(ty),
                    self.setting_without(Switch::EquiRecursion),
                );
                self.note(format!("under {setting} a recursive type differs from its unfolding: apply `unfold [{shown}]` first"));
            }
            TypeKind::Variable(variable)
                if variable.written.is_none()
                    && matches!(wanted, Shape::Polymorphic | Shape::Package) =>
            {
                self.note(
                    "inference never guesses a quantifier: annotate the variable with its type",
                );
            }
            _ => return false,
        }
        true
    }

    pub(crate) fn explain_abstract(&mut self, ty: &Type, bound: &Type) {
        let name = self.ty(ty);
        let note = if bound.is_top() {
            format!("{name} is abstract: it may be any type, so nothing is known of it")
        } else {
            format!(
                "{name} is abstract: all that is known is that it is below {}",
                self.ty(bound)
            )
        };
        self.note(note);
    }
}

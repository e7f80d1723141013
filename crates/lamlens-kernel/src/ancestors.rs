//! What two side conditions need to know of the way from the root to a node: which subtypings are being
//! proved, for S-Assumption, and which names may make a cell, for T-LetPoly.

use std::ops::Range;

use lamlens_core::context::{Context, Entry};
use lamlens_core::expr::{Expr, ExprKind, LocalId};
use lamlens_core::judgement::{Claim, Judgement};
use lamlens_hir::{Builtin, Rule};
use lamlens_types::ty::{Type, TypeKind};

use crate::system::{Named, System};
use crate::terms::spelt;

#[derive(Clone, Copy, Default)]
pub struct Ancestors<'a>(Option<&'a Ancestor<'a>>);

pub(crate) struct Ancestor<'a> {
    judgement: &'a Judgement,
    /// Its rule takes a type constructor apart.
    is_guard: bool,
    /// The levels of the names that it binds to a term, with what that may do.
    bound: Option<(Range<usize>, Risks)>,
    below: Ancestors<'a>,
}

/// What running a term may do.
#[derive(Clone, Copy, Default)]
struct Risks {
    allocates: bool,
    /// It may call a polymorphic function that is unknown here.
    reaches_unknown_code: bool,
    /// It passes a type with variables to a polymorphic function.
    has_open_arguments: bool,
}

impl<'a> Ancestors<'a> {
    /// Gives `then` the ancestors of a node's premise.
    pub fn above<T>(
        self,
        system: &System,
        (judgement, rule): (&Judgement, Option<Named<'_>>),
        premise: &Judgement,
        then: impl FnOnce(Ancestors<'_>) -> T,
    ) -> T {
        use Rule::*;
        let is_guard = matches!(
            rule,
            Some(Named::Own(
                _,
                SArrow
                    | SRcd
                    | SRcdDepth
                    | SVariant
                    | SVariantDepth
                    | SList
                    | SAll
                    | SSome
                    | SRef
                    | SSource
                    | SSink
                    | SRefSource
                    | SRefSink
                    | SUnsoundArrow
                    | SUnsoundRef
            ))
        );
        let levels = judgement.context.len()..premise.context.len();
        let bound = match &judgement.claim {
            Claim::Typing(term, _) if !levels.is_empty() => {
                let term = spelt(system.as_defined(term));
                let sources = match term.kind() {
                    ExprKind::Let { bound, .. }
                    | ExprKind::PatternLet(bound, _)
                    | ExprKind::Case(bound, _) => std::slice::from_ref(bound),
                    ExprKind::LetRec { terms, .. } => terms,
                    _ => &[],
                };
                (!sources.is_empty())
                    .then(|| (levels, self.risks(system, &judgement.context, sources)))
            }
            _ => None,
        };
        let ancestor = Ancestor {
            judgement,
            is_guard,
            bound,
            below: self,
        };
        then(Ancestors(Some(&ancestor)))
    }

    fn iter(self) -> impl Iterator<Item = &'a Ancestor<'a>> {
        std::iter::successors(self.0, |ancestor| ancestor.below.0)
    }

    /// The subtypings that are being proved, each with whether a constructor's rule lies between.
    pub(crate) fn goals(self) -> impl Iterator<Item = (&'a Type, &'a Type, bool)> {
        let mut is_guarded = false;
        self.iter().map_while(move |ancestor| {
            is_guarded |= ancestor.is_guard;
            match &ancestor.judgement.claim {
                Claim::Subtyping(sub, sup) => Some((sub, sup, is_guarded)),
                _ => None,
            }
        })
    }

    /// Whether running these terms may make a cell whose type has a variable that is not in the context.
    pub(crate) fn may_allocate(self, system: &System, context: &Context, terms: &[Expr]) -> bool {
        let risks = self.risks(system, context, terms);
        risks.allocates || risks.reaches_unknown_code && risks.has_open_arguments
    }

    fn risks(self, system: &System, context: &Context, terms: &[Expr]) -> Risks {
        let (mut risks, mut pending) = (Risks::default(), Vec::from_iter(terms));
        while let Some(term) = pending.pop().filter(|_| system.spend(1)) {
            pending.extend(term.kind().parts());
            let own = match term.kind() {
                ExprKind::Builtin(Builtin::Ref) => Risks {
                    allocates: true,
                    ..risks
                },
                ExprKind::TypeApply(_, ty) | ExprKind::Pack { hidden: ty, .. } => Risks {
                    has_open_arguments: ty.has_variables(),
                    ..risks
                },
                &ExprKind::Local(id) => self.risks_of_local(system, context, id),
                _ if let Some(definition) = system.definition(term) => Risks {
                    allocates: definition.allocates,
                    has_open_arguments: definition.has_open_arguments,
                    ..risks
                },
                _ => continue,
            };
            risks.allocates |= own.allocates;
            risks.reaches_unknown_code |= own.reaches_unknown_code;
            risks.has_open_arguments |= own.has_open_arguments;
        }
        risks
    }

    fn risks_of_local(self, system: &System, context: &Context, id: LocalId) -> Risks {
        let levels = (0..context.len()).rev();
        let mut entries = levels
            .zip(context.entries())
            .take_while(|_| system.spend(1));
        let found = entries.find_map(|(level, entry)| match entry {
            Entry::Local(own, _, scheme) if *own == id => {
                Some((level, &scheme.ty, !scheme.quantified.is_empty()))
            }
            Entry::Environment(own, ty) if *own == id => Some((level, ty, false)),
            _ => None,
        });
        let Some((level, ty, is_scheme)) = found else {
            return Risks::default();
        };
        let bound = self
            .iter()
            .filter_map(|it| it.bound.as_ref())
            .find(|it| it.0.contains(&level));
        let may_be_polymorphic =
            |kind: &TypeKind| matches!(kind, TypeKind::Quantified(..) | TypeKind::Abstract(_));
        match bound {
            Some(&(_, risks)) => risks,
            None => Risks {
                // Nothing is known of an assumed scheme, which may be that of `ref`.
                allocates: is_scheme,
                reaches_unknown_code: ty.any(may_be_polymorphic),
                ..Risks::default()
            },
        }
    }
}

//! One use of a rule, which asks for its premises one by one. They may be written in any order.

use std::mem::discriminant;

use lamlens_core::context::{Context, Entry};
use lamlens_core::expr::Expr;
use lamlens_core::judgement::{Claim, Judgement};
use lamlens_hir::Kind;
use lamlens_types::ty::{Scheme, Type, TypeKind};
use rustc_hash::FxHashMap;

use crate::ancestors::Ancestors;
use crate::system::System;
use crate::why::{Checked, Piece, Why};

/// Where several premises fit, the most ways of choosing that are tried.
const MAX_ATTEMPTS: usize = 32;
/// With more premises than this, each is first looked for by its outline.
const FEW_PREMISES: usize = 16;

pub(crate) struct Instance<'a> {
    pub(crate) system: &'a System,
    pub(crate) ancestors: Ancestors<'a>,
    /// That of the conclusion.
    pub(crate) context: &'a Context,
    premises: &'a [Judgement],
    is_taken: Vec<bool>,
    /// The premises before this are all taken.
    first_left: usize,
    /// If there are many, those that are not yet taken, by their outlines.
    by_outline: FxHashMap<u64, Vec<usize>>,
    /// How many premises may be supposed, though they are not written.
    spare: usize,
    pub(crate) supposed: Vec<Wanted>,
    /// For each premise that had several candidates: which is taken, and of how many.
    choices: Vec<(usize, usize)>,
    choices_made: usize,
    lacking: Option<Wanted>,
}

/// A premise that a rule asks for.
#[derive(Clone)]
pub(crate) struct Wanted {
    /// What it is about, as in "the function".
    pub(crate) role: &'static str,
    pub(crate) judgement: Judgement,
    /// The names that it adds to the context may have schemes.
    pub(crate) generalises: bool,
}

/// A premise as it is written.
pub(crate) struct Taken {
    pub(crate) index: Option<usize>,
    pub(crate) judgement: Judgement,
}

pub(crate) type Rule<'r> = &'r dyn Fn(&mut Instance<'_>) -> Checked;

impl<'a> Instance<'a> {
    pub(crate) fn new(
        system: &'a System,
        ancestors: Ancestors<'a>,
        context: &'a Context,
        premises: &'a [Judgement],
    ) -> Self {
        Instance {
            system,
            ancestors,
            context,
            premises,
            is_taken: Vec::new(),
            first_left: 0,
            by_outline: FxHashMap::default(),
            spare: 0,
            supposed: Vec::new(),
            choices: Vec::new(),
            choices_made: 0,
            lacking: None,
        }
    }

    /// Applies a rule in each way that the premises can be chosen, until one uses them all. The error is that
    /// of the way that got furthest.
    pub(crate) fn apply(&mut self, rule: Rule<'_>, spare: usize) -> Checked {
        let mut furthest: Option<(usize, Box<Why>, Option<Wanted>)> = None;
        self.choices.clear();
        for _ in 0..MAX_ATTEMPTS {
            self.is_taken = vec![false; self.premises.len()];
            (self.first_left, self.spare, self.choices_made) = (0, spare, 0);
            (self.supposed, self.lacking) = (Vec::new(), None);
            self.by_outline = self.outlines();
            let Err(why) = rule(self).and_then(|()| self.leave_none()) else {
                return Ok(());
            };
            let taken = self.is_taken.iter().filter(|&&it| it).count();
            if furthest.as_ref().is_none_or(|(most, ..)| taken > *most) {
                furthest = Some((taken, why, self.lacking.take()));
            }
            self.choices.truncate(self.choices_made);
            while self
                .choices
                .pop_if(|(chosen, count)| *chosen + 1 == *count)
                .is_some()
            {}
            match self.choices.last_mut() {
                Some((chosen, _)) => *chosen += 1,
                None => break,
            }
        }
        furthest.map_or(Ok(()), |(_, why, lacking)| {
            self.lacking = lacking;
            Err(why)
        })
    }

    fn outlines(&self) -> FxHashMap<u64, Vec<usize>> {
        let mut outlines = FxHashMap::<_, Vec<_>>::default();
        if self.premises.len() > FEW_PREMISES {
            for (index, premise) in self.premises.iter().enumerate().rev() {
                let outline = self.system.outline(&premise.claim);
                outlines.entry(outline).or_default().push(index);
            }
        }
        outlines
    }

    /// The first premise that is left and has the outline of this claim.
    fn alike(&mut self, claim: &Claim) -> Option<usize> {
        if self.by_outline.is_empty() {
            return None;
        }
        let alike = self.by_outline.get_mut(&self.system.outline(claim))?;
        while alike.pop_if(|index| self.is_taken[*index]).is_some() {}
        alike.last().copied()
    }

    /// As [`apply`](Self::apply). If a premise is lacking and one is left over, it says how the two differ.
    pub(crate) fn judge(&mut self, rule: Rule<'_>) -> Checked {
        let Err(why) = self.apply(rule, 0) else {
            return Ok(());
        };
        let Some(wanted) = self.lacking.take() else {
            return Err(why);
        };
        let left = Vec::from_iter(self.left());
        let is_of_form = |&index: &usize| {
            discriminant(&self.premises[index].claim) == discriminant(&wanted.judgement.claim)
        };
        let mut left = Vec::from_iter(left.into_iter().filter(is_of_form));
        match self.apply(rule, 1) {
            Ok(()) => return Err(why),
            Err(other)
                if other.says == LEFT_OVER
                    && left.contains(&other.premise.unwrap_or(usize::MAX)) =>
            {
                left = Vec::from_iter(other.premise);
            }
            Err(_) => left.retain(|&index| self.has_same_term(&wanted, index)),
        }
        Err(left
            .first()
            .and_then(|&index| self.fits(&wanted, index).err())
            .unwrap_or(why))
    }

    fn has_same_term(&self, wanted: &Wanted, index: usize) -> bool {
        match (&wanted.judgement.claim, &self.premises[index].claim) {
            (Claim::Typing(a, _), Claim::Typing(b, _)) => self.system.same_subjects(a, b).is_ok(),
            _ => false,
        }
    }

    fn left(&self) -> impl DoubleEndedIterator<Item = usize> {
        (self.first_left..self.premises.len()).filter(|&index| !self.is_taken[index])
    }

    /// The premises that no part of the rule has asked for yet.
    pub(crate) fn others(&self) -> impl Iterator<Item = &Judgement> {
        self.left().map(|index| &self.premises[index])
    }

    fn leave_none(&self) -> Checked {
        match self.left().next() {
            Some(index)
                if self.left().count() == self.premises.len() && self.supposed.is_empty() =>
            {
                Err(Why::new("has no premises", []).in_premise(Some(index)))
            }
            Some(index) => Err(Why::new(LEFT_OVER, []).in_premise(Some(index))),
            None => Ok(()),
        }
    }

    pub(crate) fn take(&mut self, wanted: Wanted) -> Checked<Taken> {
        // One that is fully known is as good as any other that fits.
        let most = if is_open(&wanted) { 8 } else { 1 };
        let likely = [self.alike(&wanted.judgement.claim), self.left().next()];
        let fits = |&index: &usize| self.fits(&wanted, index).is_ok();
        let fitting = match likely
            .into_iter()
            .flatten()
            .find(|it| most == 1 && fits(it))
        {
            Some(index) => vec![index],
            None => Vec::from_iter(self.left().filter(fits).take(most)),
        };
        if fitting.len() > 1 && self.choices_made == self.choices.len() {
            self.choices.push((0, fitting.len()));
        }
        let index = match fitting[..] {
            [] if self.spare > 0 => {
                self.spare -= 1;
                let judgement = wanted.judgement.clone();
                self.supposed.push(wanted);
                return Ok(Taken {
                    index: None,
                    judgement,
                });
            }
            [] => {
                let pieces = [
                    Piece::Judgement(wanted.judgement.clone()),
                    wanted.role.into(),
                ];
                self.lacking = Some(wanted);
                return Err(Why::new("needs the premise {}, for {}", pieces));
            }
            [only] => only,
            _ => {
                self.choices_made += 1;
                fitting[self.choices[self.choices_made - 1].0]
            }
        };
        self.is_taken[index] = true;
        let first_left = self.left().next();
        self.first_left = first_left.unwrap_or(self.premises.len());
        let judgement = self.premises[index].clone();
        Ok(Taken {
            index: Some(index),
            judgement,
        })
    }

    /// A premise in the conclusion's context.
    pub(crate) fn premise(&mut self, role: &'static str, claim: Claim) -> Checked<Taken> {
        self.premise_in(role, self.context.clone(), claim)
    }

    pub(crate) fn premise_in(
        &mut self,
        role: &'static str,
        context: Context,
        claim: Claim,
    ) -> Checked<Taken> {
        let (judgement, generalises) = (Judgement { context, claim }, false);
        self.take(Wanted {
            role,
            judgement,
            generalises,
        })
    }

    /// Takes a premise that only some figures have, if it is there.
    pub(crate) fn optional(&mut self, claim: Claim) {
        let spare = std::mem::take(&mut self.spare);
        if self.premise("", claim).is_err() {
            self.lacking = None;
        }
        self.spare = spare;
    }

    /// `Γ ⊢ T :: K`, which the book's rules with kinds ask of a type that they don't get from a term.
    pub(crate) fn optional_kinding(&mut self, ty: &Type) {
        self.optional(Claim::Kinding(ty.clone(), Some(ty.own_kind())));
    }

    fn fits(&self, wanted: &Wanted, index: usize) -> Checked {
        let (system, role) = (self.system, Piece::from(wanted.role));
        let (ours, theirs) = (&wanted.judgement, &self.premises[index]);
        let other = || {
            Why::new(
                "needs {} for {}, but this premise is {}",
                [
                    Piece::Judgement(ours.clone()),
                    role.clone(),
                    Piece::Judgement(theirs.clone()),
                ],
            )
        };
        let marks = |parts: Vec<Type>| parts.into_iter().map(Piece::Type);
        let claims = || match (&ours.claim, &theirs.claim) {
            (Claim::Typing(a, s), Claim::Typing(b, t)) => {
                system.same_subjects(a, b).map_err(|difference| {
                    let terms = [(ours, a), (theirs, b)]
                        .map(|(it, term)| Piece::Term(it.context.clone(), term.clone()));
                    Why::new(
                        "needs a premise about {}, {}, but this one is about {}",
                        [role.clone()].into_iter().chain(terms),
                    )
                    .marking(difference.parts)
                })?;
                system.same_types(s, t).map_err(|parts| {
                    Why::new(
                        "needs {}'s type to be {}, but this premise gives {}",
                        [role.clone(), s.into(), t.into()],
                    )
                    .marking(marks(parts))
                })
            }
            (Claim::Subtyping(a, b), Claim::Subtyping(c, d)) => {
                let compared = system
                    .same_types(a, c)
                    .and_then(|()| system.same_types(b, d));
                compared.map_err(|parts| {
                    if system.are_same(a, d) && system.are_same(b, c) {
                        Why::new(
                            "needs {} for {}, but this premise has it the other way round",
                            [Piece::Judgement(ours.clone()), role.clone()],
                        )
                    } else {
                        other().marking(marks(parts))
                    }
                })
            }
            (Claim::Kinding(a, k), Claim::Kinding(b, l)) => {
                system
                    .same_types(a, b)
                    .map_err(|parts| other().marking(marks(parts)))?;
                if k.is_some() && k != l {
                    Err(other())
                } else {
                    Ok(())
                }
            }
            (Claim::Step(a, b), Claim::Step(c, d)) => {
                let compared = system
                    .same_states(a, a, c)
                    .and_then(|()| system.same_states(a, b, d));
                compared.map_err(|difference| other().marking(difference.parts))
            }
            _ => Err(other()),
        };
        let fits = self
            .same_contexts(wanted, &theirs.context, false)
            .and_then(|()| {
                // Entries of one type that have changed places show as a difference in the term.
                claims().map_err(|why| {
                    self.same_contexts(wanted, &theirs.context, true)
                        .err()
                        .unwrap_or(why)
                })
            });
        fits.map_err(|why| why.in_premise(Some(index)))
    }

    fn same_contexts(&self, wanted: &Wanted, written: &Context, minds_names: bool) -> Checked {
        let (mut ours, mut theirs) = (&wanted.judgement.context, written);
        let why = || {
            let contexts =
                [&wanted.judgement.context, written].map(|it| Piece::Context(it.clone()));
            Why::new(
                "needs {} in the context {}, but this premise has {}",
                [wanted.role.into()].into_iter().chain(contexts),
            )
        };
        if ours.len() != theirs.len() {
            return Err(why());
        }
        while let Some(((a, before_a), (b, before_b))) = ours
            .split()
            .zip(theirs.split())
            .filter(|_| !ours.is(theirs))
        {
            let is_new = ours.len() > self.context.len();
            let compared = match (a, b) {
                (Entry::Local(_, x, _), Entry::Local(_, y, _))
                    if minds_names && !is_new && x != y =>
                {
                    Err(Vec::new())
                }
                (Entry::Local(..), Entry::Local(..)) if is_new && wanted.generalises => Ok(()),
                (Entry::Local(_, _, s), Entry::Local(_, _, t)) => self.same_schemes(s, t),
                (Entry::Environment(_, s), Entry::Environment(_, t)) => {
                    self.system.same_types(s, t)
                }
                (Entry::TypeVariable(x), Entry::TypeVariable(y))
                    if x.parameter.kind == y.parameter.kind =>
                {
                    self.system.same_types(&x.bound, &y.bound)
                }
                _ => Err(Vec::new()),
            };
            compared.map_err(|parts| why().marking(parts.into_iter().map(Piece::Type)))?;
            (ours, theirs) = (before_a, before_b);
        }
        Ok(())
    }

    fn same_schemes(&self, wanted: &Scheme, written: &Scheme) -> Result<(), Vec<Type>> {
        if wanted.quantified.is_empty() && written.quantified.is_empty() {
            return self.system.same_types(&wanted.ty, &written.ty);
        }
        let is_same = self
            .system
            .generalised(written, &wanted.ty)
            .is_some_and(|variables| {
                let is_quantified = |id| wanted.quantified.iter().any(|it| it.id == id);
                let occurs = |id| {
                    wanted
                        .ty
                        .any(|it| matches!(it, TypeKind::Variable(own) if own.id == id))
                };
                variables.iter().all(|it| is_quantified(it.id))
                    && (wanted.quantified.iter()).all(|it| !occurs(it.id) || variables.contains(it))
            });
        if is_same {
            Ok(())
        } else {
            Err(vec![written.ty.clone()])
        }
    }
}

const LEFT_OVER: &str = "has no use for this premise";

fn is_open(wanted: &Wanted) -> bool {
    let has_open_entry = matches!(wanted.judgement.context.split(), Some((Entry::Local(_, _, it), _)) if it.ty.has_error());
    wanted.generalises
        || has_open_entry
        || match &wanted.judgement.claim {
            Claim::Typing(_, ty) => ty.has_error(),
            Claim::Subtyping(sub, sup) => sub.has_error() || sup.has_error(),
            Claim::Kinding(_, kind) => kind.is_none(),
            Claim::Step(..) => false,
        }
}

impl Taken {
    /// The type that it gives its term.
    pub(crate) fn ty(&self) -> Type {
        match &self.judgement.claim {
            Claim::Typing(_, ty) | Claim::Subtyping(_, ty) => ty.clone(),
            _ => Type::error(),
        }
    }

    pub(crate) fn kind(&self) -> Option<Kind> {
        match &self.judgement.claim {
            Claim::Kinding(_, kind) => kind.clone(),
            _ => None,
        }
    }

    /// For a type of the wrong form.
    pub(crate) fn is_not(&self, role: &'static str, form: &'static str) -> Box<Why> {
        let ty = self.ty();
        Why::new(
            "needs {}'s type to be {}, but this premise gives {}",
            [role.into(), form.into(), (&ty).into()],
        )
        .in_premise(self.index)
        .marking([Piece::Type(ty)])
    }
}

impl Instance<'_> {
    /// `Γ ⊢ term : ty`
    pub(crate) fn typing(&mut self, role: &'static str, term: &Expr, ty: &Type) -> Checked<Taken> {
        self.premise(role, Claim::Typing(term.clone(), ty.clone()))
    }

    /// `sub <: sup`
    pub(crate) fn subtyping(&mut self, role: &'static str, sub: &Type, sup: &Type) -> Checked {
        self.premise(role, Claim::Subtyping(sub.clone(), sup.clone()))
            .map(|_| ())
    }
}

//! Reads each derivation as a marker would: every node must be an instance of the rule that it
//! names.

use std::collections::{BTreeMap, BTreeSet};

use lamlens_core::expr::{Binding, Expr, ExprKind, Handler, LocalId};
use lamlens_hir::{self as hir, Builtin, Cell, Kind, Literal, Operator, PatternKind, Switch};
use lamlens_proof::{Claim, Context, Entry, Proof, ProofStyle, prove_subtype, prove_typing};
use lamlens_types::check::Answer;
use lamlens_types::solver::subtype::Judgement;
use lamlens_types::ty::Scheme;

use crate::model::{Fields, Sign, Ty, arrow, atom, binder, cell, listed, record, take, variant};

/// A binder with its quantified variables and its type, innermost first. An environment has no
/// name.
type Gamma = Vec<(LocalId, Option<String>, Vec<u64>, Ty)>;

fn scheme(scheme: &Scheme) -> (Vec<u64>, Ty) {
    (
        scheme
            .quantified
            .iter()
            .map(|variable| variable.id.0)
            .collect(),
        Ty::of(&scheme.ty),
    )
}

fn gamma(context: &Context) -> Gamma {
    let entries = context.entries().filter_map(|entry| match entry {
        Entry::Local(id, name, it) => {
            Some((*id, Some(name.to_string()), scheme(it).0, scheme(it).1))
        }
        Entry::Environment(id, ty) => Some((*id, None, Vec::new(), Ty::of(ty))),
        Entry::TypeVariable(_) => None,
    });
    entries.collect()
}

/// Whether the context binds every type variable of `ty` that no item declares.
fn is_in_scope(ty: &Ty, context: &Context) -> bool {
    ty.abstracts().iter().all(|variable| {
        let binds = |entry: &Entry| matches!(entry, Entry::TypeVariable(it) if Ty::of_abstract(it) == *variable);
        variable.to_string().starts_with("Declared") || context.entries().any(binds)
    })
}

/// Whether `bodies` are those of the two binders, opened with variables that neither has.
fn are_bodies(s: &Ty, t: &Ty, bodies: &(Ty, Ty), is_related: impl Fn(&Ty, &Ty) -> bool) -> bool {
    let (Ty::Binder(_, _, s2), Ty::Binder(_, _, t2)) = (s, t) else {
        return false;
    };
    let taken = [s.abstracts(), t.abstracts()].concat();
    let new = |ty: &Ty| ty.abstracts().into_iter().find(|it| !taken.contains(it));
    let (x, y) = (new(&bodies.0), new(&bodies.1));
    let opened = |body: &Ty, variable: &Option<Ty>| {
        body.opened(variable.as_ref().unwrap_or(&atom("unused")))
    };
    (opened(s2, &x), opened(t2, &y)) == *bodies && x.zip(y).is_none_or(|(x, y)| is_related(&x, &y))
}

fn ensure(holds: bool) -> Option<()> {
    holds.then_some(())
}

fn subtyping(proof: &Proof) -> Option<(Ty, Ty)> {
    let Claim::Subtype(Judgement { sub, sup }, _) = &proof.claim else {
        return None;
    };
    Some((Ty::of(sub), Ty::of(sup)))
}

fn subtyping_step(
    rule: &str,
    Judgement { sub, sup }: &Judgement,
    premises: &[Proof],
) -> Option<()> {
    let (s, t, have, want) = (Ty::of(sub), Ty::of(sup), listed(sub), listed(sup));
    let given: Vec<(Ty, Ty)> = premises.iter().map(subtyping).collect::<Option<_>>()?;
    let labels = |fields: &Fields| {
        fields
            .iter()
            .map(|field| field.0.clone())
            .collect::<Vec<_>>()
    };
    let pairs = || {
        have.iter()
            .zip(&want)
            .map(|(s, t)| (s.1.clone(), t.1.clone()))
            .collect::<Vec<_>>()
    };
    ensure(match (rule, &s, &t) {
        ("S-Trans", ..) => matches!(&given[..], [(a, b), (c, d)] if *a == s && b == c && *d == t),
        ("S-RcdPerm", Ty::Record(..), _) | ("S-VariantPerm", Ty::Variant(..), _) => {
            s == t && given.is_empty()
        }
        ("S-RcdWidth", Ty::Record(..), Ty::Record(_, None)) => {
            have.starts_with(&want) && given.is_empty()
        }
        ("S-VariantWidth", Ty::Variant(..), Ty::Variant(..)) => {
            want.starts_with(&have) && given.is_empty()
        }
        ("S-RcdDepth", Ty::Record(_, a), Ty::Record(_, b)) => {
            a == b && labels(&have) == labels(&want) && given == pairs()
        }
        ("S-VariantDepth", Ty::Variant(..), Ty::Variant(..)) => {
            labels(&have) == labels(&want) && given == pairs()
        }
        ("S-RefSource" | "S-RefSink", Ty::Cell(Cell::Ref, a), _) if given.is_empty() => {
            t == Ty::Cell(
                if rule == "S-RefSource" {
                    Cell::Source
                } else {
                    Cell::Sink
                },
                a.clone(),
            )
        }
        ("S-Eq", ..) => given == [(s, t)],
        ("S-UnfoldL", ..) => given == [(s.unfolded()?, t)],
        ("S-UnfoldR", ..) => given == [(s, t.unfolded()?)],
        ("S-Assumption", ..) => given.is_empty(),
        ("S-TVar", ..) if given.is_empty() => s.promoted() == Some(t),
        ("S-All" | "S-Some" | "S-Abs", Ty::Binder(sign, s1, _), Ty::Binder(other, t1, _)) => {
            sign == other
                && s1.is_below(t1)
                && t1.is_below(s1)
                && are_bodies(&s, &t, given.last()?, |x, y| x == y)
        }
        ("S-Amber", Ty::Binder(Sign::Rec, ..), Ty::Binder(Sign::Rec, ..)) => {
            are_bodies(&s, &t, given.last()?, Ty::is_below)
        }
        ("S-App", Ty::Apply(s1, s2), Ty::Apply(t1, t2)) => {
            given == [(*s1.clone(), *t1.clone()), (*s2.clone(), *t2.clone())]
        }
        // The declarative form takes equal types apart, to reorder fields inside them.
        _ if s == t => given.iter().all(|(a, b)| a == b),
        _ => s.rule(&t).is_some_and(|(name, needed)| {
            name == rule
                && needed.len() == given.len()
                && needed.iter().all(|premise| given.contains(premise))
        }),
    })
}

fn kinding_step(proof: &Proof) -> Option<()> {
    let kind = |proof: &Proof| match &proof.claim {
        Claim::Kinding { kind, .. } => kind.clone(),
        _ => None,
    };
    let (own, given): (_, Vec<Kind>) = (
        kind(proof)?,
        proof.premises.iter().map(kind).collect::<Option<_>>()?,
    );
    ensure(match (proof.rule_name(), &given[..]) {
        ("K-TVar", []) => true,
        ("K-App", [operator, argument]) => *operator == Kind::arrow(argument.clone(), own),
        ("K-Abs", [body]) => own.split()?.1 == *body,
        ("K-All" | "K-Some", [.., body]) => own.is_star() && body.is_star(),
        _ => own.is_star() && given.iter().all(Kind::is_star),
    })
}

/// Whether each use of S-Assumption is of a judgement that it stands above.
fn assumes_only_its_goals(proof: &Proof, goals: &[(Ty, Ty)]) -> bool {
    let own = subtyping(proof);
    if proof.rule_name() == "S-Assumption" {
        return own.is_some_and(|own| goals.contains(&own));
    }
    let goals = [goals, own.as_slice()].concat();
    proof
        .premises
        .iter()
        .all(|premise| assumes_only_its_goals(premise, &goals))
}

const SIGNS: [&str; 4] = [" : ", " :: ", " <: ", " ∨ "];

/// Whether these judgements, each given by its sign, are the premises that a card shows.
fn are_shown(given: &[&str], shown: &[&str]) -> bool {
    let Some((premise, later)) = shown.split_first() else {
        return given.is_empty();
    };
    let is_repeated = premise.contains("for each i");
    let is_condition = !SIGNS.iter().any(|sign| premise.contains(sign));
    let takes_first = given.first().is_some_and(|sign| premise.contains(sign));
    takes_first && are_shown(&given[1..], if is_repeated { shown } else { later })
        || (is_repeated || is_condition || premise.contains(", if ")) && are_shown(given, later)
}

/// The rule of a node that holds, and whose premises are not those on the rule's card.
fn unlike_its_card(proof: &Proof) -> Option<&'static str> {
    let card = proof.rule?.card();
    let given = Vec::from_iter(proof.premises.iter().map(|premise| match premise.claim {
        Claim::Typing { .. } => SIGNS[0],
        Claim::Kinding { .. } => SIGNS[1],
        Claim::Subtype(..) => SIGNS[2],
        _ => SIGNS[3],
    }));
    if proof.holds && !is_poisoned(proof) && !are_shown(&given, card.premises) {
        return Some(card.name);
    }
    proof.premises.iter().find_map(unlike_its_card)
}

/// What the items above have given.
struct File {
    globals: BTreeMap<u32, (Vec<u64>, Ty)>,
    payload: Ty,
    has_subtyping: bool,
}

/// One use of a typing rule. Its premises are taken in order, and none may be left.
struct Step<'a> {
    file: &'a File,
    gamma: Gamma,
    ty: Ty,
    premises: std::iter::Peekable<std::slice::Iter<'a, Proof>>,
}

impl Step<'_> {
    fn premise_in(&mut self, wanted: &Gamma, part: &Expr) -> Option<Ty> {
        let Claim::Typing { context, term, ty } = &self.premises.next()?.claim else {
            return None;
        };
        let (own, parts) = (term.kind().parts(), part.kind().parts());
        let is_rebuilt = !own.is_empty()
            && own
                .iter()
                .zip(parts)
                .all(|(a, b)| a.is(b) || !a.kind().parts().is_empty());
        ensure(gamma(context) == *wanted && (term.is(part) || is_rebuilt)).map(|()| Ty::of(ty))
    }

    fn premise(&mut self, part: &Expr) -> Option<Ty> {
        self.premise_in(&self.gamma.clone(), part)
    }

    fn premise_at(&mut self, part: &Expr, ty: Ty) -> Option<()> {
        ensure(self.premise(part)? == ty)
    }

    fn premise_under(
        &mut self,
        binding: &Binding,
        ty: Ty,
        may_generalise: bool,
        part: &Expr,
    ) -> Option<Ty> {
        ensure(
            binding
                .annotation
                .as_ref()
                .is_none_or(|written| Ty::of(written) == ty),
        )?;
        if binding.name == "_" {
            return self.premise(part);
        }
        let Claim::Typing { context, .. } = &self.premises.peek()?.claim else {
            return None;
        };
        let quantified = gamma(context).first()?.2.clone();
        let is_free = |id: &u64| {
            self.gamma
                .iter()
                .any(|it| it.3.variables().contains(id) && !it.2.contains(id))
        };
        ensure(quantified.iter().all(|id| may_generalise && !is_free(id)))?;
        let entry = (binding.id, Some(binding.name.to_string()), quantified, ty);
        self.premise_in(&[&[entry][..], &self.gamma].concat(), part)
    }

    fn handler(&mut self, handler: &Handler) -> Option<Ty> {
        match self.premise(&handler.expr)? {
            Ty::Arrow(payload, result) if handler.is_function => {
                (*payload == self.file.payload).then_some(*result)
            }
            ty => (!handler.is_function).then_some(ty),
        }
    }

    fn join(&mut self, types: Vec<Ty>) -> Option<Ty> {
        let Some(proof) = self.premises.next() else {
            return types
                .iter()
                .all(|ty| *ty == types[0])
                .then(|| types[0].clone());
        };
        let Claim::Join { branches, joined } = &proof.claim else {
            return None;
        };
        branches
            .iter()
            .map(Ty::of)
            .eq(types)
            .then(|| Ty::of(joined))
    }

    /// `[X ↦ argument] body`, after the premise that the argument is below the bound.
    fn opened(&mut self, bound: &Ty, body: &Ty, argument: Ty) -> Option<Ty> {
        if let Some(proof) = self.premises.next() {
            ensure(subtyping(proof)? == (argument.clone(), bound.clone()))?;
        }
        argument.is_below(bound).then(|| body.opened(&argument))
    }

    fn instance(&self, quantified: &[u64], general: &Ty) -> Option<Ty> {
        general
            .has_instance(quantified, &self.ty)
            .then(|| self.ty.clone())
    }

    fn environment(&self) -> Option<&Ty> {
        self.gamma
            .last()
            .filter(|entry| entry.1.is_none())
            .map(|entry| &entry.3)
    }

    fn predefined(&self, builtin: Builtin) -> Option<Ty> {
        let (a, b, nat, float) = (
            || Ty::Var(0),
            || Ty::Var(1),
            || atom("Nat"),
            || atom("Float"),
        );
        let sum = || variant(vec![("inl".into(), a()), ("inr".into(), b())]);
        let general = match builtin {
            Builtin::Succ | Builtin::Pred => arrow(nat(), nat()),
            Builtin::IsZero => arrow(nat(), atom("Bool")),
            Builtin::TimesFloat => arrow(float(), arrow(float(), float())),
            Builtin::Fix => arrow(arrow(a(), a()), a()),
            Builtin::Ref => arrow(a(), cell(Cell::Ref, a())),
            Builtin::Raise => arrow(self.file.payload.clone(), a()),
            Builtin::Inl => arrow(a(), sum()),
            Builtin::Inr => arrow(b(), sum()),
            _ => return None,
        };
        self.instance(&[0, 1], &general)
    }

    /// The type that the rule concludes from its premises.
    fn conclusion(&mut self, rule: &str, term: &Expr) -> Option<Ty> {
        use ExprKind::*;
        let (nat, bot, ty) = (|| atom("Nat"), || atom("Bot"), self.ty.clone());
        Some(match (rule, term.kind()) {
            ("T-Sub", _) => {
                let (own, (sub, sup)) = (self.premise(term)?, subtyping(self.premises.next()?)?);
                (own == sub && sub != sup && self.file.has_subtyping).then_some(sup)?
            }
            ("T-Eq", _) => {
                let (own, (sub, sup)) = (self.premise(term)?, subtyping(self.premises.next()?)?);
                (own == sub && sup.is_below(&sub)).then_some(sup)?
            }
            ("T-TAbs", TypeLambda(variable, body)) => {
                let sign = Sign::All(variable.parameter.kind.clone());
                binder(sign, &Ty::of_abstract(variable), &self.premise(body)?)
            }
            ("T-TApp", TypeApply(function, argument)) => {
                let Ty::Binder(Sign::All(_), bound, body) = self.premise(function)? else {
                    return None;
                };
                self.opened(&bound, &body, Ty::of(argument))?
            }
            ("T-Pack", Pack { hidden, term, ty }) => {
                let (own, Ty::Binder(Sign::Some(_), bound, body)) =
                    (self.premise(term)?, Ty::of(ty))
                else {
                    return None;
                };
                (own == self.opened(&bound, &body, Ty::of(hidden))?).then(|| Ty::of(ty))?
            }
            (
                "T-Unpack" | "T-UnpackBot",
                Unpack {
                    variable,
                    binding,
                    package,
                    body,
                },
            ) => {
                let (variable, packed) = (Ty::of_abstract(variable), self.premise(package)?);
                let contents = match packed {
                    Ty::Binder(Sign::Some(_), bound, body) if variable.promoted()? == *bound => {
                        body.opened(&variable)
                    }
                    _ => (packed == bot()).then(bot)?,
                };
                self.premise_under(binding, contents, false, body)
                    .filter(|result| !result.abstracts().contains(&variable))?
            }
            ("T-Fld", Fold(it)) => arrow(Ty::of(&it.ty).unfolded()?, Ty::of(&it.ty)),
            ("T-Unfld", Unfold(it)) => arrow(Ty::of(&it.ty), Ty::of(&it.ty).unfolded()?),
            ("T-Fld" | "T-Unfld", Apply(function, argument)) => {
                let Ty::Arrow(parameter, result) = self.conclusion(rule, function)? else {
                    return None;
                };
                self.premise_at(argument, *parameter).map(|()| *result)?
            }
            ("T-Var", Local(id)) => self
                .gamma
                .iter()
                .find(|it| it.0 == *id)
                .and_then(|it| self.instance(&it.2, &it.3))?,
            ("T-Var", Label(_, name)) => self.environment()?.field(name)?,
            ("T-Var", Global(item, _)) => self
                .file
                .globals
                .get(&item.0)
                .and_then(|it| self.instance(&it.0, &it.1))?,
            ("T-Var", &Builtin(builtin)) => self.predefined(builtin)?,
            ("T-Id", Identity(..)) => {
                let Ty::Record(mut rest, tail) = ty.clone() else {
                    return None;
                };
                for (_, name, quantified, general) in
                    self.gamma.iter().filter(|entry| entry.1.is_some())
                {
                    ensure(general.has_instance(quantified, &take(&mut rest, name.as_ref()?)?))?;
                }
                (Ty::Record(rest, tail) == *self.environment().unwrap_or(&record(Vec::new(), None)))
                    .then_some(ty)?
            }
            ("T-Unit", Builtin(hir::Builtin::Unit) | Literal(hir::Literal::Unit)) => atom("Unit"),
            (_, Literal(literal)) => literal_type(rule, literal)?,
            ("T-Error", Builtin(hir::Builtin::Error)) if self.file.has_subtyping => bot(),
            ("T-Error", Builtin(hir::Builtin::Error)) | ("T-Hole", Hole(_)) => ty,
            ("T-Inert", Inert(written)) => Ty::of(written),
            ("T-Abs", Lambda(binding, body)) => {
                let Ty::Arrow(parameter, _) = ty else {
                    return None;
                };
                arrow(
                    *parameter.clone(),
                    self.premise_under(binding, *parameter, false, body)?,
                )
            }
            ("T-Fix", Mu(binding, body)) => self
                .premise_at(
                    &Lambda(binding.clone(), body.clone()).into(),
                    arrow(ty.clone(), ty.clone()),
                )
                .map(|()| ty)?,
            ("T-App", Apply(function, argument)) => {
                let Ty::Arrow(parameter, result) = self.premise(function)? else {
                    return None;
                };
                self.premise_at(argument, *parameter).map(|()| *result)?
            }
            ("T-AppBot", Apply(first, second)) | ("T-AssignBot", Assign(first, second)) => self
                .premise_at(first, bot())
                .and(self.premise(second))
                .map(|_| bot())?,
            ("T-FixBot", Apply(_, operand))
            | ("T-DerefBot", Deref(operand))
            | ("T-TAppBot", TypeApply(operand, _))
            | ("T-ProjBot", Project(operand, _))
            | ("T-RestrictBot", Restrict(operand, _)) => {
                self.premise_at(operand, bot()).map(|()| bot())?
            }
            (_, Apply(function, argument)) if let &Builtin(builtin) = function.kind() => {
                ensure(rule.eq_ignore_ascii_case(&format!("T-{}", builtin.name())))?;
                self.ty = arrow(self.premise(argument)?, ty.clone());
                // The other side of a sum is free, and an ascription may have given it further
                // labels.
                let is_tagged = ty
                    .field(builtin.name())
                    .is_some_and(|payload| arrow(payload, ty.clone()) == self.ty);
                (is_tagged || self.predefined(builtin).is_some()).then_some(ty)?
            }
            (
                "T-Let" | "T-LetPoly" | "T-LetWith",
                Let {
                    binding,
                    bound,
                    handler,
                    body,
                },
            ) => {
                let bound = self.premise(bound)?;
                let mut branches = handler
                    .iter()
                    .map(|handler| self.handler(handler))
                    .collect::<Option<Vec<_>>>()?;
                branches.push(self.premise_under(binding, bound, rule != "T-Let", body)?);
                self.join(branches)?
            }
            ("T-If", If(condition, then, otherwise)) => {
                self.premise_at(condition, atom("Bool"))?;
                let branches = vec![self.premise(then)?, self.premise(otherwise)?];
                self.join(branches)?
            }
            ("T-Try", Try(body, handler)) => {
                let branches = vec![self.premise(body)?, self.handler(handler)?];
                self.join(branches)?
            }
            ("T-Case" | "T-CaseBot", Case(scrutinee, arms)) => {
                let cases = match self.premise(scrutinee)? {
                    Ty::Variant(cases, _) => cases,
                    it if it == nat() && arms[0].kind.is_number() => {
                        vec![("0".into(), nat()), ("succ".into(), nat())]
                    }
                    it => (it == bot()).then(Vec::new)?,
                };
                ensure(
                    cases
                        .iter()
                        .all(|case| arms.iter().any(|arm| arm.label == case.0)),
                )?;
                let is_number = PatternKind::is_number;
                let branches = arms.iter().map(|arm| {
                    let payload = take(&mut cases.clone(), &arm.label)
                        .filter(|_| is_number(arm.kind) == is_number(arms[0].kind));
                    self.premise_under(&arm.binding, payload.unwrap_or_else(bot), false, &arm.body)
                });
                let branches = branches.collect::<Option<_>>()?;
                self.join(branches)?
            }
            ("T-Op", Operator(operator, left, right)) => {
                self.premise_at(left, nat())
                    .and(self.premise_at(right, nat()))?;
                atom(if is_comparison(*operator) {
                    "Bool"
                } else {
                    "Nat"
                })
            }
            ("T-Deref", Deref(operand)) => match self.premise(operand)? {
                Ty::Cell(Cell::Ref | Cell::Source, content) => *content,
                _ => return None,
            },
            ("T-Assign", Assign(target, value)) => match self.premise(target)? {
                Ty::Cell(Cell::Ref | Cell::Sink, content) => {
                    self.premise_at(value, *content).map(|()| atom("Unit"))?
                }
                _ => return None,
            },
            ("T-Seq", Sequence(parts)) => {
                let (last, earlier) = parts.split_last()?;
                earlier
                    .iter()
                    .try_for_each(|part| self.premise_at(part, atom("Unit")))?;
                self.premise(last)?
            }
            ("T-Rcd" | "T-Extn", Record { fields, tail, .. }) => {
                let fields = fields
                    .iter()
                    .map(|(label, part)| Some((label.to_string(), self.premise(part)?)));
                let fields = fields.collect::<Option<Fields>>()?;
                tail.as_ref()
                    .map_or(Some(record(Vec::new(), None)), |tail| self.premise(tail))?
                    .extended(fields)?
            }
            ("T-Proj", Project(operand, label)) => self
                .premise(operand)
                .filter(|it| matches!(it, Ty::Record(..)))?
                .field(label)?,
            ("T-Restrict", Restrict(operand, label)) => {
                let Ty::Record(mut fields, tail) = self.premise(operand)? else {
                    return None;
                };
                take(&mut fields, label).map(|_| Ty::Record(fields, tail))?
            }
            ("T-Variant", Variant(label, payload)) => {
                let cases = ty.unfolded().unwrap_or(ty.clone());
                (self.premise(payload)? == cases.field(label)? && matches!(cases, Ty::Variant(..)))
                    .then_some(ty)?
            }
            ("T-Variant" | "T-Inl" | "T-Inr", Ascribe(inner, written)) => self
                .conclusion(rule, inner)
                .filter(|it| *it == Ty::of(written))?,
            ("T-Ascribe", Ascribe(inner, written)) => self
                .premise_at(inner, Ty::of(written))
                .map(|()| Ty::of(written))?,
            (
                "T-Comp",
                Compose {
                    id,
                    term,
                    environment,
                },
            ) => {
                let given = self.premise(environment)?;
                let Claim::Typing { context, .. } = &self.premises.peek()?.claim else {
                    return None;
                };
                let inner = gamma(context).pop()?.3;
                ensure(matches!(inner, Ty::Record(..)) && given == inner)?;
                self.premise_in(&vec![(*id, None, Vec::new(), inner)], term)?
            }
            _ => return None,
        })
    }
}

pub(crate) fn is_comparison(operator: Operator) -> bool {
    matches!(operator, Operator::Equal | Operator::AtMost)
}

fn literal_type(rule: &str, literal: &Literal) -> Option<Ty> {
    match (rule, literal) {
        ("T-True", Literal::Bool(true)) | ("T-False", Literal::Bool(false)) => Some(atom("Bool")),
        ("T-Nat", Literal::Nat(_))
        | ("T-Float", Literal::Float(_))
        | ("T-String", Literal::String(_)) => Some(atom(&rule[2..])),
        _ => None,
    }
}

impl File {
    fn step(&self, proof: &Proof) -> Option<()> {
        match &proof.claim {
            Claim::Subtype(judgement, _) => {
                subtyping_step(proof.rule_name(), judgement, &proof.premises)
            }
            Claim::Join { branches, joined } => {
                let bounds = branches
                    .iter()
                    .map(|branch| Some((Ty::of(branch), Ty::of(joined))));
                ensure(proof.premises.iter().map(subtyping).eq(bounds))
            }
            Claim::Typing { context, term, ty } => {
                let premises = proof.premises.iter().peekable();
                let mut step = Step {
                    file: self,
                    gamma: gamma(context),
                    ty: Ty::of(ty),
                    premises,
                };
                ensure(
                    step.conclusion(proof.rule_name(), term)? == Ty::of(ty)
                        && step.premises.next().is_none()
                        && is_in_scope(&Ty::of(ty), context),
                )
            }
            Claim::Kinding { .. } => kinding_step(proof),
            Claim::Problem(_) | Claim::Unparsed | Claim::Omitted => None,
        }
    }

    /// Gives the rules of the nodes that claim to hold and are wrong, and of a failure that has no
    /// cause.
    fn faults(&self, proof: &Proof, seen: &mut BTreeSet<&'static str>) -> Vec<&'static str> {
        let has_cause = matches!(
            proof.claim,
            Claim::Problem(_) | Claim::Unparsed | Claim::Subtype(_, Some(_))
        ) || proof.premises.iter().any(|premise| !premise.holds);
        let is_right = if proof.holds {
            !has_cause && (is_poisoned(proof) || self.step(proof).is_some())
        } else {
            has_cause
        };
        seen.insert(proof.rule_name());
        let below: Vec<_> = proof
            .premises
            .iter()
            .flat_map(|premise| self.faults(premise, seen))
            .collect();
        (!is_right)
            .then_some(proof.rule_name())
            .into_iter()
            .chain(below)
            .collect()
    }
}

/// A type that an error has left unknown obeys no rule.
fn is_poisoned(proof: &Proof) -> bool {
    proof.premises.iter().any(is_poisoned)
        || match &proof.claim {
            Claim::Typing { ty, .. } => ty.has_error(),
            Claim::Subtype(Judgement { sub, sup }, _) => sub.has_error() || sup.has_error(),
            _ => false,
        }
}

/// Verifies every derivation of a program, in both forms, and gives what is wrong.
pub(crate) fn verify(program: &str, seen: &mut BTreeSet<&'static str>) -> Vec<String> {
    let (db, file) = crate::checked(program);
    let (without, mut faults) = (db.source(file).settings().without, Vec::new());
    let has_subtyping = !without.has(Switch::Sub);
    let mut above = File {
        globals: BTreeMap::new(),
        payload: atom("Nat"),
        has_subtyping,
    };
    for &item in db.source(file).items() {
        let (body, summary, facts) = (db.body(item), db.summary(item), db.inspect(item));
        for style in [false, true].map(|is_declarative| ProofStyle {
            without,
            is_declarative,
        }) {
            let (proof, should_hold) = match summary.answer.as_deref() {
                Some(Answer::Subtype(outcome)) => {
                    let judgement = outcome.as_ref().unwrap_or_else(|failure| failure.at(0));
                    let holds = Ty::of(&judgement.sub).is_below(&Ty::of(&judgement.sup));
                    let is_whole = without == Default::default()
                        && !judgement.sub.has_error()
                        && !judgement.sup.has_error();
                    (
                        Some(prove_subtype(judgement.clone(), style)),
                        if is_whole { holds } else { outcome.is_ok() },
                    )
                }
                _ => (
                    prove_typing(body, &facts, &summary.problems, None, style),
                    !summary.signature.has_error,
                ),
            };
            let Some(proof) = proof.filter(|_| !body.has_syntax_error) else {
                continue;
            };
            let mut wrong = above.faults(&proof, seen);
            // Each inferred `μ` is minimised by itself, so a rule's types agree only up to unfolding.
            wrong.retain(|rule| !(without.has(Switch::OccursCheck) && rule.starts_with("T-")));
            wrong.extend((!assumes_only_its_goals(&proof, &[])).then_some("S-Assumption"));
            wrong.extend(unlike_its_card(&proof));
            wrong.extend((proof.holds != should_hold).then_some("the verdict"));
            faults.extend((!wrong.is_empty()).then(|| format!("{wrong:?} in {}", db.text(item))));
        }
        above
            .globals
            .insert(item.0, scheme(&summary.signature.scheme));
        if matches!(body.item, hir::Item::Exception(_)) && !summary.signature.has_error {
            above.payload = Ty::of(&summary.signature.scheme.ty);
        }
    }
    faults
}

#[test]
fn every_derivation_of_every_example_follows_the_rules() {
    let mut seen = BTreeSet::new();
    let faults: Vec<_> = crate::examples()
        .iter()
        .flat_map(|program| verify(program, &mut seen))
        .collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert!(seen.len() > 50, "the examples use only {seen:?}");
}

#[test]
fn a_derivation_that_was_tampered_with_is_refused() {
    let (db, file) = crate::checked("(λr:{x:Nat}. r.x) {x=1, y=2};");
    let (item, above) = (
        db.source(file).items()[0],
        File {
            globals: BTreeMap::new(),
            payload: atom("Nat"),
            has_subtyping: true,
        },
    );
    let tamperings: [fn(&mut Proof); 4] = [
        |proof| proof.premises.reverse(),
        |proof| proof.premises[1] = proof.premises[1].premises.remove(0),
        |proof| proof.premises[1].premises[1].premises.clear(),
        |proof| proof.premises[0].rule = Some(hir::Rule::TLet),
    ];
    for tamper in tamperings {
        let mut proof = prove_typing(
            db.body(item),
            &db.inspect(item),
            &[],
            None,
            ProofStyle::default(),
        )
        .unwrap();
        tamper(&mut proof);
        assert!(!above.faults(&proof, &mut BTreeSet::new()).is_empty());
    }
}

#[test]
fn a_spoilt_row_is_not_taken_apart_declaratively() {
    assert_eq!(
        verify("{a=1 | 2} as {a:Nat, b:Nat};", &mut BTreeSet::new()),
        Vec::<String>::new()
    );
}

#[test]
fn a_failed_recursion_has_the_types_that_were_solved_after_it() {
    assert_eq!(
        verify("(μf:Bool. λx. x) 1;", &mut BTreeSet::new()),
        Vec::<String>::new()
    );
}

#[test]
fn any_part_of_an_ascribed_injection_has_a_true_derivation() {
    let (db, file) = crate::checked("inl 1 as Nat + Bool as Nat + Bool;");
    let item = db.source(file).items()[0];
    let (body, facts) = (db.body(item), db.inspect(item));
    let rule = |(term, _)| {
        prove_typing(body, &facts, &[], Some(term), ProofStyle::default())
            .unwrap()
            .rule_name()
    };
    let rules: Vec<_> = body.terms.iter().map(rule).collect();
    assert_eq!(
        rules,
        ["T-Var", "T-Nat", "T-Ascribe", "T-Ascribe", "T-Ascribe"]
    );
    let inner = body.terms.iter().nth(2).map(|(term, _)| term);
    let proof = prove_typing(body, &facts, &[], inner, ProofStyle::default()).unwrap();
    assert_eq!(proof.premises[0].rule_name(), "T-Inl");
}

#[test]
fn bot_becomes_a_record_only_by_subsumption() {
    let mut seen = BTreeSet::new();
    assert_eq!(
        verify("{a=1 | error}; (1/a)·error; succ a ∘ error;", &mut seen),
        Vec::<String>::new()
    );
    assert!(seen.contains("S-Bot"));
}

#[test]
fn a_card_with_a_premise_too_many_or_too_few_is_noticed() {
    assert!(!are_shown(&[" : "], &["Γ ⊢ f : S → T", "T <: S"]));
    assert!(!are_shown(&[" <: ", " <: "], &["S <: T, given X<:B"]));
}

#[test]
fn every_rule_and_switch_has_a_name_of_its_own() {
    let names: BTreeSet<_> = hir::Rule::ALL.iter().map(|rule| rule.name()).collect();
    assert_eq!(names.len(), hir::Rule::ALL.len());
    for &switch in Switch::RULES {
        assert_eq!(Switch::named(switch.name()), Some(switch));
    }
}

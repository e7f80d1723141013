//! Joins and meets: the types of `if`, `case` and `try` (TAPL 16.3 and 28.6).

use lamlens_hir::{Cell, Rule, Switch, Switches};
use lamlens_syntax::with_stack;
use rustc_hash::FxHashSet;

use super::Solver;
use super::rows::claim;
use super::subtype::Relation;
use crate::ty::{Field, Origin, Type, TypeKind};
use crate::work::COST_OF_PART;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    Join,
    Meet,
}

impl Solver<'_> {
    /// A type above both. Constructors made for it get `origin`.
    pub(crate) fn join(&mut self, left: &Type, right: &Type, origin: Origin) -> Type {
        let (s, t) = (self.reduced(left), self.reduced(right));
        // What is known of the healthy branch stands, so that one broken definition doesn't blank
        // every type below it.
        if matches!(t.kind(), TypeKind::Error) {
            return left.clone();
        }
        if let Some(cases) = self.disjoint_cases(&s, &t) {
            return Type::variant(cases, None, origin);
        }
        if let Some(joined) = self
            .join_with_unknown(left, right)
            .or_else(|| self.join_with_unknown(right, left))
        {
            return joined;
        }
        if self.is_below(left, right) {
            return right.clone();
        }
        if self.is_below(right, left) {
            return left.clone();
        }
        if let Some(joined) = self.recursive_types(left, right, Direction::Join, origin) {
            return joined;
        }
        if let Some(bound) = self.promotion(&s) {
            return with_stack(|| self.join(&bound, right, origin));
        }
        if let Some(bound) = self.promotion(&t) {
            return with_stack(|| self.join(left, &bound, origin));
        }
        let kind = with_stack(|| match (s.kind(), t.kind()) {
            _ if s.is_record() && t.is_record() => {
                let (s, t) = (self.row(&s), self.row(&t));
                let fields = self.joined_fields(&s.fields, &t.fields, origin);
                let tail = self.keep_shared_tail(&s, &t, &fields);
                TypeKind::Record(fields, tail)
            }
            (TypeKind::Variant(..), TypeKind::Variant(..)) => {
                let (s, t) = (self.cases(&s), self.cases(&t));
                let is_open = s.tail.is_some() || t.tail.is_some();
                let cases = self.union(&s.fields, &t.fields, Direction::Join, origin);
                TypeKind::Variant(cases, is_open.then(|| self.unknown_cases(origin)))
            }
            (TypeKind::Arrow(s1, s2), TypeKind::Arrow(t1, t2)) => {
                TypeKind::Arrow(self.meet(s1, t1, origin), self.join(s2, t2, origin))
            }
            (
                TypeKind::Cell(Cell::Ref | Cell::Source, s),
                TypeKind::Cell(Cell::Ref | Cell::Source, t),
            ) => TypeKind::Cell(Cell::Source, self.join(s, t, origin)),
            (
                TypeKind::Cell(Cell::Ref | Cell::Sink, s),
                TypeKind::Cell(Cell::Ref | Cell::Sink, t),
            ) => TypeKind::Cell(Cell::Sink, self.meet(s, t, origin)),
            _ => self
                .quantifiers(&s, &t, Direction::Join, origin)
                .unwrap_or(TypeKind::Top),
        });
        // With a rule switched off, or a tail that can't grow, what the structure suggests may be no upper bound.
        let joined = Type::new(kind, origin);
        let is_bound = self.has_structural_rules() && joined.variant_tail().is_none()
            || self.try_subtype(left, &joined) && self.try_subtype(right, &joined);
        self.bound_or_extreme(is_bound.then_some(joined), TypeKind::Top, origin)
    }

    /// The cases of two closed variants that share no label. That is how branches that each give
    /// their own label join, and it takes one pass, where comparing them first would take several.
    fn disjoint_cases(&mut self, left: &Type, right: &Type) -> Option<Vec<Field>> {
        let (TypeKind::Variant(s, None), TypeKind::Variant(t, None)) = (left.kind(), right.kind())
        else {
            return None;
        };
        let (few, many) = if s.len() < t.len() { (s, t) } else { (t, s) };
        let labels: FxHashSet<_> = few.iter().map(|case| &case.label).collect();
        let is_disjoint = !few.is_empty()
            && self.spend(COST_OF_PART * (s.len() + t.len()) as u64)
            && many.iter().all(|case| !labels.contains(&case.label));
        is_disjoint.then(|| [&s[..], t].concat())
    }

    /// Whether one type will do as the join or meet of both.
    fn is_below(&mut self, sub: &Type, sup: &Type) -> bool {
        let outer = std::mem::replace(&mut self.is_comparing, true);
        let holds = self.try_subtype(sub, sup);
        self.is_comparing = outer;
        holds
    }

    fn bound_or_extreme(&mut self, bound: Option<Type>, extreme: TypeKind, origin: Origin) -> Type {
        let ty = bound.unwrap_or_else(|| Type::new(extreme, origin));
        self.extremes_made += u32::from(match ty.kind() {
            TypeKind::Variant(cases, _) => cases.is_empty(),
            kind => matches!(kind, TypeKind::Top | TypeKind::Bot),
        });
        ty
    }

    /// A type below both.
    pub(super) fn meet(&mut self, left: &Type, right: &Type, origin: Origin) -> Type {
        if self.is_below(left, right) {
            return left.clone();
        }
        if self.is_below(right, left) {
            return right.clone();
        }
        if let Some(met) = self.recursive_types(left, right, Direction::Meet, origin) {
            return met;
        }
        let (s, t) = (self.reduced(left), self.reduced(right));
        let kind = with_stack(|| match (s.kind(), t.kind()) {
            (TypeKind::Record(..), TypeKind::Record(..)) => {
                let (s, t) = (self.row(&s), self.row(&t));
                if s.tail.is_some() || t.tail.is_some() {
                    return self.meet_open_records(&s, &t, origin);
                }
                TypeKind::Record(
                    self.union(&s.fields, &t.fields, Direction::Meet, origin),
                    None,
                )
            }
            (TypeKind::Variant(..), TypeKind::Variant(..)) => {
                let (s, t) = (self.cases(&s), self.cases(&t));
                let common: Vec<Field> = (claim(&s.fields, &t.fields).matched())
                    .map(|(case, other)| self.combined(case, other, Direction::Meet, origin))
                    .collect();
                let tail = self.keep_shared_tail(&s, &t, &common);
                TypeKind::Variant(common, tail)
            }
            (TypeKind::Arrow(s1, s2), TypeKind::Arrow(t1, t2)) => {
                TypeKind::Arrow(self.join(s1, t1, origin), self.meet(s2, t2, origin))
            }
            (TypeKind::Cell(Cell::Source, s), TypeKind::Cell(Cell::Source, t)) => {
                TypeKind::Cell(Cell::Source, self.meet(s, t, origin))
            }
            (TypeKind::Cell(Cell::Sink, s), TypeKind::Cell(Cell::Sink, t)) => {
                TypeKind::Cell(Cell::Sink, self.join(s, t, origin))
            }
            (TypeKind::Cell(Cell::Source, read), TypeKind::Cell(Cell::Sink, written))
            | (TypeKind::Cell(Cell::Sink, written), TypeKind::Cell(Cell::Source, read)) => {
                self.meet_source_and_sink(read, written)
            }
            _ => self
                .quantifiers(&s, &t, Direction::Meet, origin)
                .unwrap_or(TypeKind::Bot),
        });
        let met = Type::new(kind, origin);
        let is_open = matches!(met.kind(), TypeKind::Record(_, Some(_)));
        let is_bound = self.has_structural_rules() && !is_open
            || self.try_subtype(&met, left) && self.try_subtype(&met, right);
        self.bound_or_extreme(is_bound.then_some(met), TypeKind::Bot, origin)
    }

    pub(super) fn has_all_subtyping(&self) -> bool {
        self.without.intersection(Switches::SUBTYPING) == Switches::NONE
    }

    /// Whether types are compared part by part, so that combining their parts gives a bound.
    pub(super) fn has_structural_rules(&self) -> bool {
        let rules = Switches::SUBTYPING.except(Switch::EquiRecursion);
        self.without.intersection(rules) == Switches::NONE
    }

    pub(super) fn combine(
        &mut self,
        left: &Type,
        right: &Type,
        direction: Direction,
        origin: Origin,
    ) -> Type {
        with_stack(|| match direction {
            Direction::Join => self.join(left, right, origin),
            Direction::Meet => self.meet(left, right, origin),
        })
    }

    /// Two like quantifiers with equivalent bounds are combined by their bodies.
    fn quantifiers(
        &mut self,
        left: &Type,
        right: &Type,
        direction: Direction,
        origin: Origin,
    ) -> Option<TypeKind> {
        let (TypeKind::Quantified(quantifier, x, s1, s2), TypeKind::Quantified(other, y, t1, t2)) =
            (left.kind(), right.kind())
        else {
            return None;
        };
        if quantifier != other || x.kind != y.kind || !self.holds(s1, t1, Relation::Equivalent) {
            return None;
        }
        let variable = self.fresh(x, Some(s1), left.origin());
        let (s2, t2) = (self.open(s2, &variable), self.open(t2, &variable));
        let body = self.combine(&s2, &t2, direction, origin);
        let (x, bound, body) = (x.clone(), s1.clone(), self.close(&body, &variable));
        Some(TypeKind::Quantified(*quantifier, x, bound, body))
    }

    /// The common fields of two records, less those that a switched-off rule leaves without a join.
    fn joined_fields(&mut self, left: &[Field], right: &[Field], origin: Origin) -> Vec<Field> {
        let relation = self.relation_of_premises(Rule::SRcd, Relation::Subtype);
        let mut dropped = FxHashSet::default();
        let joined = claim(left, right)
            .pairs
            .into_iter()
            .filter_map(|(field, other)| {
                let other = other?;
                self.note_match(other, field);
                let ty = self.join(&field.ty, &other.ty, origin);
                // Dropping a field must not bring an older one of its label to the front.
                let is_bound = self.has_structural_rules()
                    || self.holds(&field.ty, &ty, relation) && self.holds(&other.ty, &ty, relation);
                if !is_bound {
                    dropped.insert(&field.label);
                }
                (!dropped.contains(&field.label)).then(|| field.with_type(ty))
            });
        joined.collect()
    }

    fn combined(
        &mut self,
        field: &Field,
        other: &Field,
        direction: Direction,
        origin: Origin,
    ) -> Field {
        self.note_match(other, field);
        field.with_type(self.combine(&field.ty, &other.ty, direction, origin))
    }

    /// The fields that either side has.
    pub(super) fn union(
        &mut self,
        left: &[Field],
        right: &[Field],
        direction: Direction,
        origin: Origin,
    ) -> Vec<Field> {
        let claims = claim(left, right);
        self.spend(4 * (left.len() + right.len()) as u64);
        let combined = claims.pairs.into_iter().map(|(field, other)| match other {
            Some(other) => self.combined(field, other, direction, origin),
            None => field.clone(),
        });
        combined
            .chain(claims.unclaimed.into_iter().cloned())
            .collect()
    }
}

//! Records and variants as rows. A record's labels are scoped: it may repeat one, and order counts only
//! among the fields of one label.

use std::borrow::Cow;

use lamlens_hir::{Name, Site, Sort};
use rustc_hash::FxHashMap;

use super::{Solver, Subject};
use crate::ty::{Field, Origin, Type, TypeKind, drop_hidden_cases};
use crate::work::{COST_OF_LOOKUP, COST_OF_PART};

/// A record or a variant with its tails flattened.
pub struct Row {
    pub fields: Vec<Field>,
    /// An unsolved variable or the error type; `None` if the row is closed.
    pub tail: Option<Type>,
}

impl Row {
    /// Whether it ends in the error type, and so may have any label.
    pub(super) fn is_unknowable(&self) -> bool {
        self.tail.as_ref().is_some_and(Type::has_error)
    }
}

pub(crate) enum Lookup {
    Found(Field),
    /// The row ends in the error type.
    Unknowable,
    Missing,
}

impl Solver<'_> {
    pub fn row(&mut self, record: &Type) -> Row {
        let (mut all, mut rest) = (Vec::new(), Some(self.head(record)));
        while let Some(TypeKind::Record(fields, tail)) = rest.as_deref().map(Type::kind) {
            self.spend(COST_OF_LOOKUP + COST_OF_PART * fields.len() as u64);
            all.extend_from_slice(fields);
            rest = tail
                .as_ref()
                .map(|tail| Cow::Owned(self.head(tail).into_owned()));
        }
        Row {
            fields: all,
            tail: rest.map(Cow::into_owned),
        }
    }

    /// The cases of a variant, with those that its tail has been solved to.
    pub fn cases(&mut self, variant: &Type) -> Row {
        let (mut all, mut rest) = (Vec::new(), Some(self.head(variant)));
        while let Some(TypeKind::Variant(cases, tail)) = rest.as_deref().map(Type::kind) {
            self.spend(COST_OF_LOOKUP + COST_OF_PART * cases.len() as u64);
            all.extend_from_slice(cases);
            rest = tail
                .as_ref()
                .map(|tail| Cow::Owned(self.follow(tail).into_owned()));
        }
        if all.len() > self.head(variant).fields().count() {
            drop_hidden_cases(&mut all);
        }
        Row {
            fields: all,
            tail: rest.map(Cow::into_owned),
        }
    }

    pub(super) fn unknown_cases(&mut self, origin: Origin) -> Type {
        self.unknown_of(Sort::Variant, Subject::Other, origin)
    }

    /// The newest field with this label. An unknown tail grows one, which comes from `site`.
    pub(crate) fn field(&mut self, record: &Type, label: &Name, site: Site) -> Lookup {
        let mut rest = self.head(record);
        while let TypeKind::Record(fields, tail) = rest.kind() {
            if !self.spend(COST_OF_LOOKUP + fields.len() as u64 / 2) {
                return Lookup::Unknowable;
            }
            match (fields.iter().find(|field| field.label == *label), tail) {
                (Some(field), _) => return Lookup::Found(field.clone()),
                (None, Some(tail)) => rest = Cow::Owned(self.head(tail).into_owned()),
                (None, None) => return Lookup::Missing,
            }
        }
        let Some(unknown) = self.as_unknown(&rest) else {
            return if rest.has_error() {
                Lookup::Unknowable
            } else {
                Lookup::Missing
            };
        };
        let (subject, origin) = (self.subject(unknown), Origin::from(site));
        let ty = self.in_scope_of(unknown, |solver| solver.unknown_at(subject, site));
        let field = Field::new(label, ty, origin);
        let rest = self.unknown_record(subject, origin);
        let grown = Type::record(vec![field.clone()], Some(rest), origin);
        match self.solve(unknown, &grown) {
            Ok(()) => Lookup::Found(field),
            Err(_) => Lookup::Missing,
        }
    }

    /// `record` without its newest field of this label.
    pub(crate) fn restricted(&mut self, record: &Type, label: &Name, origin: Origin) -> Type {
        let Row { mut fields, tail } = self.row(record);
        if let Some(index) = fields.iter().position(|field| field.label == *label) {
            fields.remove(index);
        }
        self.spend(COST_OF_PART * fields.len() as u64);
        Type::record(fields, tail, origin)
    }
}

/// How the fields that are wanted pair with the fields that are there.
pub struct Claims<'f> {
    /// For each field wanted, the first unclaimed field with its label.
    pub pairs: Vec<(&'f Field, Option<&'f Field>)>,
    pub unclaimed: Vec<&'f Field>,
}

pub fn claim<'f>(wanted: &'f [Field], present: &'f [Field]) -> Claims<'f> {
    // Fields are most often written in the same order on both sides.
    let is_pair = |(wanted, present): &(&Field, &Field)| wanted.label == present.label;
    let leading = wanted.iter().zip(present).take_while(is_pair);
    let mut pairs = Vec::from_iter(leading.map(|(wanted, present)| (wanted, Some(present))));
    let in_step = pairs.len();
    let mut rest: Vec<Option<&Field>> = present[in_step..].iter().map(Some).collect();
    if in_step < wanted.len() {
        let mut by_label: FxHashMap<&Name, Vec<usize>> = FxHashMap::default();
        for (index, field) in present[in_step..].iter().enumerate().rev() {
            by_label.entry(&field.label).or_default().push(index);
        }
        let mut take = |label: &Name| rest[by_label.get_mut(label)?.pop()?].take();
        for field in &wanted[in_step..] {
            pairs.push((field, take(&field.label)));
        }
    }
    Claims {
        pairs,
        unclaimed: rest.into_iter().flatten().collect(),
    }
}

impl Claims<'_> {
    /// Each field that is wanted and there, with the one that it claims.
    pub fn matched(&self) -> impl Iterator<Item = (&Field, &Field)> {
        (self.pairs.iter()).filter_map(|&(wanted, present)| Some((wanted, present?)))
    }

    pub fn extra(&self) -> Vec<Field> {
        self.unclaimed.iter().copied().cloned().collect()
    }

    pub(crate) fn missing(&self) -> Vec<Field> {
        let missing = self.pairs.iter().filter(|(_, present)| present.is_none());
        missing.map(|&(wanted, _)| wanted.clone()).collect()
    }
}

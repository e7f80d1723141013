//! `#without Shadowing`: no record or environment type in an item's derivation may repeat a label.
//!
//! The 1994 system has a set of prohibited labels on each record variable, and fails when a
//! solution brings one in. Since a repeated label is in every instance of a type that has it,
//! looking at the solved types finds the same terms.

use lamlens_hir::{Name, Site};
use rustc_hash::{FxHashMap, FxHashSet};

use super::TypedItem;
use crate::check::facts::Binding;
use crate::problem::ProblemKind;
use crate::solver::Memo;
use crate::ty::{Origin, Type, TypeKind};

pub(super) fn forbid(item: &mut TypedItem<'_, '_>) {
    let (memo, mut reported) = (&mut Memo::default(), FxHashSet::default());
    let mut found: Vec<(Site, Name, Origin)> = Vec::new();
    for Binding {
        binder,
        shadowed,
        environment,
    } in std::mem::take(&mut item.facts.bindings)
    {
        let label = item.body.name(binder);
        if label == "_" {
            continue;
        }
        let row = environment.map(|environment| item.solver.row(&environment));
        let in_environment = row
            .iter()
            .flat_map(|row| &row.fields)
            .find(|field| field.label == *label)
            .map(|field| field.origin);
        let older = shadowed
            .map(|shadowed| Site::Ident(shadowed).into())
            .or(in_environment);
        if let Some(older) = older {
            found.push((Site::Ident(binder), label.clone(), older));
        }
        item.prohibit(row.and_then(|row| row.tail), [label.clone()]);
    }
    let facts = &item.facts;
    let mut types = Vec::from_iter(
        facts
            .types
            .iter()
            .map(|(id, ty)| (Site::Type(id), ty.clone())),
    );
    for (term, ty) in facts.terms.iter().chain(facts.used_at.iter()) {
        types.push((Site::Term(term), ty.clone()));
    }
    types.extend(facts.ambient.clone().map(|ty| (Site::Start, ty)));
    // Holding each type keeps its address its own.
    let mut seen: FxHashMap<usize, Type> = FxHashMap::default();
    for (site, ty) in types {
        let mut pending = vec![item.solver.solved_with(&ty, memo)];
        while let Some(ty) = pending.pop().filter(|_| item.solver.spend(8)) {
            let ty = ty.expanded();
            if seen.insert(ty.address(), ty.clone()).is_none() {
                pending.extend(ty.kind().parts().cloned());
                if let Some(repeated) = item.repeated_label(ty, site) {
                    found.push(repeated);
                }
            }
        }
    }
    for (site, label, older) in found {
        if reported.insert(label.clone()) {
            item.report(None, site, ProblemKind::Shadowing { label, older });
        }
    }
}

impl TypedItem<'_, '_> {
    /// The place is the newer field if this item wrote it, and otherwise the one that has the type.
    fn repeated_label(&mut self, ty: &Type, site: Site) -> Option<(Site, Name, Origin)> {
        let row = matches!(ty.kind(), TypeKind::Record(..)).then(|| self.solver.row(ty))?;
        self.prohibit(row.tail, row.fields.iter().map(|field| field.label.clone()));
        let mut newest = FxHashMap::default();
        row.fields.iter().find_map(|field| {
            let site = match newest.insert(&field.label, field.origin)? {
                Origin::Here(newer) => newer,
                _ => site,
            };
            Some((site, field.label.clone(), field.origin))
        })
    }

    fn prohibit(&mut self, tail: Option<Type>, labels: impl IntoIterator<Item = Name>) {
        if let Some(TypeKind::Variable(variable)) = tail.as_ref().map(Type::kind) {
            let prohibited = self.facts.prohibited.entry(variable.id).or_default();
            prohibited.extend(labels);
        }
    }
}

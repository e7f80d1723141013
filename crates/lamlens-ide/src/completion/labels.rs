//! The labels that can be written in a record or a variant, or after a `.`.

use lamlens_db::Trial;
use lamlens_hir::{IdentId, Term};
use lamlens_print::TypePrinter;
use lamlens_types::solver::reduce::unfolding;
use lamlens_types::ty::{Field, Type, TypeKind};
use rustc_hash::FxHashSet;

use super::{Above, Completing, Completion, CompletionKind, MAX_TRIED};
use crate::common::candidates::wanted;

impl Completing<'_> {
    /// The labels that could be where `label` is.
    pub(super) fn label(&mut self, trial: &Trial, label: IdentId) {
        let Trial { body, facts, .. } = trial;
        let fields = |ty: Option<&Type>, taken: &[IdentId]| -> Vec<Field> {
            let mut seen: FxHashSet<_> = taken
                .iter()
                .map(|&taken| body.name(taken))
                .cloned()
                .collect();
            let head = ty.map(|ty| self.exposed(ty));
            head.iter()
                .flat_map(Type::fields)
                .filter(|field| seen.insert(field.label.clone()))
                .cloned()
                .collect()
        };
        let found = body.terms.iter().find_map(|(id, term)| {
            Some(match term {
                &Term::Project(record, own) | &Term::Restrict(record, own) if own == label => (
                    fields(facts.terms.get(record), &[label]),
                    CompletionKind::Field,
                ),
                Term::Record {
                    fields: written, ..
                } if written.iter().any(|&(own, _)| own == label) => (
                    fields(
                        wanted(facts, id),
                        &written.iter().map(|&(own, _)| own).collect::<Vec<_>>(),
                    ),
                    CompletionKind::Field,
                ),
                &Term::Variant(own, _) if own == label => (
                    wanted(facts, id)
                        .map_or_else(|| self.cases_above(), |ty| fields(Some(ty), &[label])),
                    CompletionKind::Case,
                ),
                _ => return None,
            })
        });
        if let Some((fields, kind)) = found.or_else(|| self.labels_of_pattern(trial, label)) {
            self.offer_labels(trial, &fields, kind);
        }
    }

    fn offer_labels(
        &mut self,
        Trial { facts, .. }: &Trial,
        fields: &[Field],
        kind: CompletionKind,
    ) {
        let above = Above(self.db, self.place);
        let mut types = TypePrinter::with_naming(above.style(self.notation), &facts.naming);
        self.offer(fields.iter().map(|field| Completion {
            detail: Some(types.print(&field.ty)),
            ..Completion::new(field.label.as_str(), kind)
        }));
    }

    /// The cases of the variant types that are defined above.
    fn cases_above(&self) -> Vec<Field> {
        let (mut seen, mut cases) = (FxHashSet::default(), Vec::new());
        for item in self.db.items_above(self.place.file, self.place.position) {
            let ty = self.db.summary(item).signature.scheme.ty.expanded();
            let unfolded = ty.has_recursion().then(|| unfolding(ty)).flatten();
            if let TypeKind::Variant(own, _) = unfolded.as_ref().unwrap_or(ty).kind() {
                cases.extend(
                    own.iter()
                        .filter(|case| seen.insert(case.label.clone()))
                        .cloned(),
                );
            }
            if cases.len() >= MAX_TRIED {
                break;
            }
        }
        cases
    }
}

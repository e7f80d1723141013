//! The names that can be written where a term is wanted.

use lamlens_db::Trial;
use lamlens_hir::{Builtin, Site, TermId};
use lamlens_print::TypePrinter;
use lamlens_types::ty::Scheme;

use super::{Above, Completing, Completion, CompletionKind, MAX_OFFERED, MAX_TRIED, matches};
use crate::common::candidates::{Candidate, Provenance, candidates, fits, is_function, wanted};
use crate::common::documentation::{describe, documentation};
use crate::common::unsettled::Unsettled;
use crate::common::view::ItemView;

impl Completing<'_> {
    /// The names for a hole: those that fit it first, and among equals the one that is typed in
    /// full, then the nearest.
    fn ranked(&self, Trial { body, facts, .. }: &Trial, hole: TermId) -> Vec<Candidate> {
        let (db, place, typed, wanted) = (self.db, self.place, self.typed, wanted(facts, hole));
        // Neighbouring definitions often have one type.
        let mut last: Option<(Scheme, bool)> = None;
        let mut misfits = |scheme: &Scheme| {
            last.take_if(|(known, _)| known != scheme);
            last.get_or_insert_with(|| {
                (
                    scheme.clone(),
                    wanted.is_some_and(|wanted| !fits(db, place, scheme, wanted)),
                )
            })
            .1
        };
        let (mut found, mut fitting) = (Vec::new(), 0);
        for candidate in candidates(db, place, body, facts, hole, move |name| {
            matches(typed, name)
        })
        .take(MAX_TRIED)
        {
            if fitting > MAX_OFFERED && matches!(candidate.provenance, Provenance::Item(_)) {
                break;
            }
            let misfits = misfits(&candidate.scheme);
            fitting += usize::from(!misfits);
            found.push((misfits, candidate));
        }
        let is_left_out = !typed.starts_with(char::is_uppercase)
            && found.iter().all(|(_, candidate)| candidate.name != typed);
        if let Some(item) = db
            .visible(typed, place.file, place.position)
            .next()
            .filter(|_| is_left_out)
        {
            let exact = Candidate::defined(db, typed.into(), item);
            found.push((misfits(&exact.scheme), exact));
        }
        found.sort_by_key(|(misfits, candidate)| (*misfits, candidate.name != typed));
        found.into_iter().map(|(_, candidate)| candidate).collect()
    }

    pub(super) fn terms(&mut self, trial @ Trial { facts, .. }: &Trial, hole: TermId) {
        let (db, place, typed, found) = (self.db, self.place, self.typed, self.ranked(trial, hole));
        let is_free = |name: &str| {
            matches(typed, name)
                && found.iter().all(|candidate| candidate.name != name)
                && db
                    .visible(name, place.file, place.position)
                    .next()
                    .is_none()
        };
        let (above, notation) = (Above(db, place), self.notation);
        let style = above.style(notation);
        let mut own_types = TypePrinter::with_naming(style, &facts.naming);
        own_types.stand_at(&trial.body, Site::Term(hole));
        let unsettled = Unsettled::of(db, place.file);
        let named = found.iter().map(|candidate| {
            let ty = &candidate.scheme.ty;
            let (shown, documentation) = match candidate.provenance {
                Provenance::Item(item) => (
                    TypePrinter::for_summary(style, db.summary(item)).print(ty),
                    ItemView::of(db, item).and_then(|owner| documentation(owner, &candidate.name)),
                ),
                provenance => (
                    own_types.print(ty),
                    (provenance == Provenance::Environment)
                        .then(|| "A label of the environment.".to_owned()),
                ),
            };
            let kind = match candidate.provenance {
                Provenance::Environment => CompletionKind::Field,
                _ if is_function(ty) => CompletionKind::Function,
                _ => CompletionKind::Variable,
            };
            let (definition, is_unsettled) = match candidate.provenance {
                Provenance::Item(item) => {
                    let owner = ItemView::of(db, item).filter(|it| it.file == place.file);
                    (owner.map(|it| it.range().start()), unsettled.has(item))
                }
                _ => (None, unsettled.would_have(&trial.summary)),
            };
            Completion {
                detail: Some(shown).filter(|shown| shown != "?" && !is_unsettled),
                definition,
                documentation,
                ..Completion::new(candidate.name.as_str(), kind)
            }
        });
        self.offer(named);
        if self.is_blackboard() {
            return;
        }
        let predefined = Builtin::ALL
            .into_iter()
            .filter(|(_, name)| is_free(name))
            .map(|(builtin, name)| {
                let ty = db.check_text(place, name, &[]).summary.signature.scheme.ty;
                let detail = (builtin != Builtin::Id && !ty.has_error())
                    .then(|| TypePrinter::new(style).print(&ty));
                Completion {
                    detail,
                    documentation: Some(notation.spell(describe(builtin))),
                    ..Completion::new(name, CompletionKind::Function)
                }
            });
        self.offer(predefined);
    }
}

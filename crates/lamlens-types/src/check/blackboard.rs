//! What `#calculus lambda` changes in an untyped item: only pure terms are allowed, and a name that
//! nothing binds is a free variable.

use lamlens_hir::{Item, Name, Site, Term, TermId};

use super::{Checker, MAX_PROBLEMS};
use crate::problem::ProblemKind;
use crate::ty::Type;

impl Checker<'_> {
    pub(super) fn is_impure_item(&self) -> bool {
        self.settings.is_blackboard()
            && matches!(
                self.body.item,
                Item::TypeDefinition { .. }
                    | Item::TypeDeclaration(_)
                    | Item::Subtype(..)
                    | Item::Reduce(_)
                    | Item::Translate(_)
            )
    }

    /// The parts of such a term are still resolved, but only the first in an item is reported.
    pub(super) fn forbid_impure_term(&mut self, id: TermId) {
        let is_pure = matches!(
            self.body.terms[id],
            Term::Var(_) | Term::Lambda(..) | Term::Apply(..) | Term::Hole(_) | Term::Broken(_)
        );
        let is_substitution =
            || (self.body.item.by_hand()).is_some_and(|it| it.substitutions.contains(&id));
        if self.settings.is_blackboard() && !is_pure && !is_substitution() {
            self.report_once(Site::Head(id), ProblemKind::NotInPureCalculus);
        }
    }

    /// It gets no meaning. Whether it deserves its warning depends on the other names of the file,
    /// which a check doesn't see.
    pub(super) fn free_variable(&mut self, term: TermId, name: &Name) -> Type {
        // The rest of the room is for warnings that are certain.
        if !self.defer_to_failed_import() && self.report.problems.len() < MAX_PROBLEMS / 2 {
            self.report(Site::Term(term), ProblemKind::FreeVariable(name.clone()));
        }
        Type::error()
    }
}

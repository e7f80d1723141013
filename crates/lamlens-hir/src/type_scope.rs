//! Which type variables are in scope at a place in an item.

use crate::{Body, IdentId, Site, Term, TermId, TypeId};

impl Body {
    /// Their binders, innermost first. On a binder, its own variable is in scope.
    pub fn type_binders_around(&self, site: Site) -> Vec<IdentId> {
        if self.type_binders().next().is_none() {
            return Vec::new();
        }
        match site {
            Site::Term(term) | Site::Head(term) => self.around_term(term),
            Site::Type(ty) => self.around_type(ty),
            Site::Ident(ident) => self.around_ident(ident).unwrap_or_default(),
            Site::Pattern(pattern) => {
                (self.owner_of(pattern)).map_or(Vec::new(), |(owner, _)| self.around_term(owner))
            }
            Site::Start => Vec::new(),
        }
    }

    fn around_term(&self, term: TermId) -> Vec<IdentId> {
        let binder = |(outer, _, part): (TermId, _, TermId)| {
            let (binder, scope) = self.terms[outer].type_binder()?;
            (scope == part).then_some(binder)
        };
        let in_term = self.path_to(term).into_iter().rev().filter_map(binder);
        let entries = self.context_of(term).into_iter().rev();
        in_term
            .chain(entries.filter_map(|it| it.type_variable()))
            .collect()
    }

    fn around_type(&self, mut at: TypeId) -> Vec<IdentId> {
        let mut binders = Vec::new();
        // A type comes after its parts.
        for (id, ty) in self.types.iter() {
            if ty.parts().contains(&at) {
                let own = ty.binder().filter(|&(_, scope)| scope == at);
                binders.extend(own.map(|(binder, _)| binder.name));
                at = id;
            }
        }
        let mut terms = self.terms.iter();
        if let Some((owner, _)) = terms.find(|(_, term)| term.annotations().contains(&at)) {
            binders.extend(self.around_term(owner));
        } else if let Some(by_hand) = self.item.by_hand() {
            let entries = by_hand.context_of_type(at).into_iter().rev();
            binders.extend(entries.filter_map(|it| it.type_variable()));
        }
        binders
    }

    fn around_ident(&self, ident: IdentId) -> Option<Vec<IdentId>> {
        let in_term = self.terms.iter().find_map(|(id, term)| match term {
            Term::Project(_, label) if *label == ident => Some(id),
            _ if let Some((binder, scope)) = term.type_binder()
                && binder == ident =>
            {
                Some(scope)
            }
            _ => term
                .parts()
                .into_iter()
                .find_map(|(binders, scope)| binders.contains(&ident).then_some(scope)),
        });
        if let Some(term) = in_term {
            return Some(self.around_term(term));
        }
        let mut binders = self.types.values().filter_map(|ty| ty.binder());
        let (_, scope) = binders.find(|(binder, _)| binder.name == ident)?;
        Some(self.around_type(scope))
    }
}

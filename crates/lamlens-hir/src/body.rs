//! One item, with its terms and written types. They have no positions, so moving or respacing an item
//! leaves its [`Body`] equal.

use std::sync::Arc;

use la_arena::Arena;
use lamlens_syntax::Dialect;

use crate::builtin::Builtin;
use crate::item::{Item, ItemKind};
use crate::names::{Ident, IdentId, Name};
use crate::term::{Binder, Let, Term, TermId, Unpacking};
use crate::type_expr::{TypeBinder, TypeExpr, TypeId, WrittenVariable};

pub const EXCEPTION: &str = "#exception";

/// A place in an item.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Site {
    Term(TermId),
    /// The keyword or operator of a term.
    Head(TermId),
    Type(TypeId),
    Ident(IdentId),
    /// The first token of the item.
    Start,
}

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Body {
    pub item: Item,
    /// Each term comes after its parts.
    pub terms: Arena<Term>,
    pub types: Arena<TypeExpr>,
    pub idents: Arena<Ident>,
    pub type_variables: Vec<WrittenVariable>,
    pub has_syntax_error: bool,
    pub fidelity: Fidelity,
    /// The operations that are spaced as `f n-1` is, as if the operator held tighter than application.
    pub tight_operations: Vec<TermId>,
    pub dialect: Dialect,
    /// Another dialect would read it differently.
    pub is_ambiguous: bool,
    /// Every name that could mean an item above, sorted. [`EXCEPTION`] stands for the type of
    /// payloads.
    pub mentions: Arc<[Name]>,
    /// For each term, the index of the first of its parts.
    pub(crate) first_part: Vec<u32>,
}

/// How a body relates to its text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Fidelity {
    #[default]
    AsWritten,
    /// The text is in another language's way, and this is surely what it means.
    AsMeant,
    /// It may have meant something else.
    Guessed,
}

impl Body {
    pub fn name(&self, ident: IdentId) -> &Name {
        &self.idents[ident].name
    }

    pub fn contains(&self, outer: TermId, inner: TermId) -> bool {
        let outer = outer.into_raw().into_u32();
        (self.first_part[outer as usize]..=outer).contains(&inner.into_raw().into_u32())
    }

    /// Splits the argument of `inl t as T` into the payload and the ascriptions, innermost first.
    pub fn injected(&self, argument: TermId) -> (TermId, Vec<(TermId, TypeId)>) {
        let (mut payload, mut ascriptions) = (argument, Vec::new());
        while let Term::Ascribe {
            term,
            ty,
            is_parenthesised: false,
        } = self.terms[payload]
        {
            ascriptions.push((payload, ty));
            payload = term;
        }
        ascriptions.reverse();
        (payload, ascriptions)
    }

    pub(crate) fn find_mentions(&self) -> Arc<[Name]> {
        let terms = self.terms.values().filter_map(|term| {
            if let Term::Var(name) = term {
                Some(name)
            } else {
                None
            }
        });
        let types = self.types.values().filter_map(|ty| {
            if let TypeExpr::Named(name) = ty {
                Some(name)
            } else {
                None
            }
        });
        let mut names: Vec<&str> = Vec::with_capacity(self.terms.len() + self.types.len());
        names.extend(terms.chain(types).map(Name::as_str));
        if self.may_use_exceptions() {
            names.push(EXCEPTION);
        }
        // Without types, `K;` is a term if an item above defines `K` as one.
        if let Item::TypeDefinition { name, ty: None } = self.item {
            names.push(self.name(name));
        }
        if let Item::TypeDeclaration(binder) = &self.item {
            names.push(self.name(binder.name));
        }
        names.sort_unstable();
        names.dedup();
        names.into_iter().map(Name::new).collect()
    }

    /// Whether this item itself may make, read or write a cell.
    pub fn may_use_store(&self) -> bool {
        self.item == Item::Store
            || self.terms.values().any(|term| match term {
                Term::Var(name) => name == Builtin::Ref.name(),
                _ => matches!(term, Term::Deref(_) | Term::Assign(..)),
            })
    }

    pub fn kind(&self) -> ItemKind {
        match self.item {
            Item::Term(_) => ItemKind::Term,
            Item::Definition { term: Some(_), .. } | Item::Unpack(_) => ItemKind::Definition,
            Item::Definition { term: None, .. } | Item::FreeVariable(_) => ItemKind::Declaration,
            Item::TypeDefinition { .. } | Item::TypeDeclaration(_) => ItemKind::TypeDefinition,
            Item::Infer(_)
            | Item::Subtype(..)
            | Item::Store
            | Item::Reduce(_)
            | Item::Translate(_) => ItemKind::Question,
            Item::Exception(_) => ItemKind::Exception,
            Item::Import(_) | Item::Setting(..) | Item::UnknownDirective(_) | Item::Broken => {
                ItemKind::Other
            }
        }
    }

    pub fn defined_name(&self) -> Option<IdentId> {
        match self.item {
            Item::Definition {
                binder: Binder { name, .. },
                ..
            }
            | Item::TypeDefinition { name, .. }
            | Item::TypeDeclaration(TypeBinder { name, .. })
            | Item::Unpack(Unpacking { name, .. })
            | Item::FreeVariable(name) => Some(name),
            _ => None,
        }
    }

    /// The type name that this item defines, if any. `{X, x} = t` defines a term's name too.
    pub fn defined_type_name(&self) -> Option<IdentId> {
        match self.item {
            Item::TypeDefinition { name, .. }
            | Item::TypeDeclaration(TypeBinder { name, .. })
            | Item::Unpack(Unpacking {
                type_name: name, ..
            }) => Some(name),
            _ => None,
        }
    }

    /// The type variables that terms and types in this item bind.
    pub fn type_binders(&self) -> impl Iterator<Item = IdentId> {
        let in_terms = self
            .terms
            .values()
            .filter_map(|term| Some(term.type_binder()?.0));
        in_terms.chain(
            self.types
                .values()
                .filter_map(|ty| Some(ty.binder()?.0.name)),
        )
    }

    /// Whether this item defines a name as a λ, which takes no evaluation.
    pub fn defines_function(&self) -> bool {
        let Item::Definition {
            term: Some(term), ..
        } = self.item
        else {
            return false;
        };
        let inner = if let Term::Mu(_, body) = self.terms[term] {
            body
        } else {
            term
        };
        matches!(self.terms[inner], Term::Lambda(..) | Term::TypeLambda(..))
    }

    /// Whether checking this item may need the type of exception payloads.
    fn may_use_exceptions(&self) -> bool {
        let is_raise =
            |term: &Term| matches!(term, Term::Var(name) if name == Builtin::Raise.name());
        self.terms
            .values()
            .any(|term| is_raise(term) || term.handler().is_some())
    }

    /// Whether a term has the variable `name` outside every binder of that name.
    pub fn has_free(&self, name: &str) -> bool {
        let mut pending = Vec::from_iter(self.item.term());
        while let Some(term) = pending.pop() {
            if matches!(&self.terms[term], Term::Var(other) if other == name) {
                return true;
            }
            for (binder, part) in self.terms[term].parts() {
                if binder.is_none_or(|binder| self.name(binder) != name) {
                    pending.push(part);
                }
            }
        }
        false
    }

    /// The binders whose scope reaches the item's `;`.
    pub fn binders_open_at_end(&self) -> impl Iterator<Item = IdentId> {
        let last_part = |&(_, term): &(Option<IdentId>, TermId)| match self.terms[term] {
            Term::Lambda(binder, body)
            | Term::Mu(binder, body)
            | Term::Let(Let { binder, body, .. }) => Some((Some(binder.name), body)),
            Term::Case(_, ref arms) => arms.last().map(|arm| (Some(arm.binder), arm.body)),
            Term::Unpack(unpacking, body) => Some((Some(unpacking.name), body)),
            Term::TypeLambda(_, last)
            | Term::If(_, _, last)
            | Term::Try { handler: last, .. }
            | Term::Assign(_, last) => Some((None, last)),
            _ => None,
        };
        std::iter::successors(self.item.term().map(|term| (None, term)), last_part)
            .filter_map(|(binder, _)| binder)
    }

    /// The name that is written at a site, if one is.
    pub fn name_at(&self, site: Site) -> Option<&Name> {
        match site {
            Site::Term(term) if let Term::Var(name) = &self.terms[term] => Some(name),
            Site::Type(ty) if let TypeExpr::Named(name) = &self.types[ty] => Some(name),
            Site::Type(ty) if let TypeExpr::Local(binder) = self.types[ty] => {
                Some(self.name(binder))
            }
            Site::Type(ty) if let TypeExpr::Variable(index) = self.types[ty] => {
                Some(&self.type_variables[index].name)
            }
            Site::Ident(ident)
                if self.idents[ident].is_written
                    && !matches!(self.item, Item::Import(_) | Item::Setting(..)) =>
            {
                Some(self.name(ident))
            }
            _ => None,
        }
    }

    /// Every name that is written, and where.
    pub fn names(&self) -> impl Iterator<Item = (Site, &Name)> {
        let sites = self
            .idents
            .iter()
            .map(|(id, _)| Site::Ident(id))
            .chain(self.terms.iter().map(|(id, _)| Site::Term(id)));
        sites
            .chain(self.types.iter().map(|(id, _)| Site::Type(id)))
            .filter_map(|site| Some((site, self.name_at(site)?)))
    }

    /// The terms around `inner`, outermost first, each with its part that leads there, and the
    /// binder over that.
    pub fn path_to(&self, inner: TermId) -> Vec<(TermId, Option<IdentId>, TermId)> {
        let step = |outer: TermId| {
            self.terms[outer]
                .parts()
                .into_iter()
                .find(|&(_, part)| self.contains(part, inner))
                .map(|(binder, part)| (outer, binder, part))
        };
        std::iter::successors(self.item.term().and_then(step), |&(.., part)| step(part)).collect()
    }

    /// Whether `ident` is the label of a projection or a restriction.
    pub fn is_selector(&self, ident: IdentId) -> bool {
        self.terms.values().any(|term| match term {
            Term::Project(_, label) | Term::Restrict(_, label) => *label == ident,
            _ => false,
        })
    }
}

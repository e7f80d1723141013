//! One item, with its terms and written types. They have no positions, so moving or respacing an item
//! leaves its [`Body`] equal.

use std::slice;
use std::sync::Arc;

use la_arena::Arena;
use lamlens_syntax::{Dialect, with_stack};
use rustc_hash::FxHashMap;

use crate::builtin::Builtin;
use crate::by_hand::{Work, WrittenEntry, WrittenNode};
use crate::item::{Item, ItemKind};
use crate::names::{Ident, IdentId, Name};
use crate::pattern::{Pattern, PatternId, PatternTree};
use crate::term::{Arm, Ascription, Term, TermId, Unpacking};
use crate::type_expr::{TypeBinder, TypeExpr, TypeId, WrittenVariable};

pub const EXCEPTION: &str = "#exception";

/// A place in an item.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Site {
    Term(TermId),
    /// The keyword or operator of a term.
    Head(TermId),
    Type(TypeId),
    Pattern(PatternId),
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
    pub patterns: Arena<Pattern>,
    pub idents: Arena<Ident>,
    pub type_variables: Vec<WrittenVariable>,
    /// Each `?` for a type. Its type is [`TypeExpr::Broken`].
    pub type_holes: Vec<TypeId>,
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
            form: Ascription::Bare,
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
        // Work by hand has a store of its own.
        if self.item.by_hand().is_some() {
            return false;
        }
        self.item == Item::Store
            || self.terms.values().any(|term| match term {
                Term::Var(name) => name == Builtin::Ref.name(),
                _ => matches!(term, Term::Deref(_) | Term::Assign(..)),
            })
    }

    pub fn kind(&self) -> ItemKind {
        match self.item {
            Item::Term(_) => ItemKind::Term,
            Item::Definition { term: Some(_), .. } | Item::Group(_) | Item::Unpack(_) => {
                ItemKind::Definition
            }
            Item::Definition { term: None, .. } | Item::FreeVariable(_) => ItemKind::Declaration,
            Item::TypeDefinition { .. } | Item::TypeDeclaration(_) => ItemKind::TypeDefinition,
            Item::Infer(_)
            | Item::Subtype(..)
            | Item::Store
            | Item::Reduce(_)
            | Item::Translate(_) => ItemKind::Question,
            Item::ByHand(ref it) if matches!(it.work, Work::Rule(_)) => ItemKind::Other,
            Item::ByHand(_) => ItemKind::ByHand,
            Item::Exception(_) => ItemKind::Exception,
            Item::Question { .. } | Item::Hidden | Item::Compare(_) => ItemKind::Other,
            Item::Import(_) | Item::Setting(..) | Item::UnknownDirective(_) | Item::Broken => {
                ItemKind::Other
            }
        }
    }

    /// The first of [`defined_names`](Self::defined_names).
    pub fn defined_name(&self) -> Option<IdentId> {
        self.defined_names().first().copied()
    }

    /// Only a `letrec` has several.
    pub fn defined_names(&self) -> &[IdentId] {
        match &self.item {
            Item::Definition { binder, .. } => slice::from_ref(&binder.name),
            Item::TypeDefinition { name, .. }
            | Item::TypeDeclaration(TypeBinder { name, .. })
            | Item::Unpack(Unpacking { name, .. })
            | Item::FreeVariable(name) => slice::from_ref(name),
            &Item::Group(term) if let Term::LetRec(group) = &self.terms[term] => &group.names,
            _ => &[],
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
        let in_types = self.types.values();
        in_terms
            .chain(in_types.filter_map(|ty| Some(ty.binder()?.0.name)))
            .chain(self.entries().filter_map(WrittenEntry::type_variable))
    }

    /// Those of the contexts that are written by hand.
    pub fn entries(&self) -> impl Iterator<Item = &WrittenEntry> {
        self.item.by_hand().into_iter().flat_map(|it| it.entries())
    }

    /// The context of the judgement that a term is in, outermost entry first.
    pub fn context_of(&self, term: TermId) -> Vec<&WrittenEntry> {
        let has_it = |node: &WrittenNode| node.subject().is_some_and(|it| self.contains(it, term));
        let by_hand = self.item.by_hand();
        let context = by_hand.and_then(|it| Some(it.context(it.nodes().iter().position(has_it)?)));
        context.unwrap_or_default()
    }

    /// Whether this item defines its names as λs, which takes no evaluation.
    pub fn defines_function(&self) -> bool {
        let is_function = |term: TermId| match self.terms[term] {
            Term::Mu(_, body) => self.terms[body].is_abstraction(),
            ref other => other.is_abstraction(),
        };
        match self.item {
            Item::Definition { term, .. } => term.is_some_and(is_function),
            Item::Group(term) => {
                (self.terms[term].parts().iter()).all(|&(_, part)| is_function(part))
            }
            _ => false,
        }
    }

    pub fn has_list_syntax(&self) -> bool {
        let is_list =
            |it: &Pattern| matches!(it, Pattern::Variant(spelling, ..) if spelling.is_list());
        (self.terms.values()).any(|term| matches!(term, Term::List(_) | Term::Cons(..)))
            || self.patterns.values().any(is_list)
    }

    /// An arm's pattern, with its variables numbered as the arm's binders are.
    pub fn pattern_tree(&self, arm: &Arm) -> PatternTree {
        self.subpattern_tree(arm.pattern)
    }

    /// Any pattern, with its own variables numbered from left to right.
    pub fn subpattern_tree(&self, pattern: PatternId) -> PatternTree {
        self.numbered(pattern, &mut 0)
    }

    fn numbered(&self, pattern: PatternId, variables: &mut usize) -> PatternTree {
        let mut part = |part: PatternId| with_stack(|| self.numbered(part, variables));
        match self.patterns[pattern] {
            Pattern::Name(name) if self.name(name) == "_" => PatternTree::Wildcard,
            Pattern::Name(_) => {
                *variables += 1;
                PatternTree::Variable(*variables - 1)
            }
            Pattern::Literal(ref literal) => PatternTree::Literal(literal.clone()),
            Pattern::Succ(inner) => PatternTree::Succ(part(inner).into()),
            Pattern::Variant(spelling, label, payload) => {
                PatternTree::Variant(spelling, self.name(label).clone(), part(payload).into())
            }
            Pattern::Record(brackets, ref fields) => {
                let field = |&(label, inner)| (self.name(label).clone(), part(inner));
                PatternTree::Record(brackets, fields.iter().map(field).collect())
            }
            Pattern::Broken => PatternTree::Broken,
        }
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
        (self.variables().into_iter()).any(|(_, own, binder)| own == name && binder.is_none())
    }

    /// Each variable, with its binder if it has one in this item.
    pub fn variables(&self) -> Vec<(TermId, &Name, Option<IdentId>)> {
        let mut found = Vec::new();
        for outermost in self.outermost_terms() {
            let mut scope = FxHashMap::<&Name, Vec<IdentId>>::default();
            for entry in self.context_of(outermost) {
                if let WrittenEntry::Term { name, .. } = entry {
                    scope.entry(self.name(*name)).or_default().push(*name);
                }
            }
            self.find_variables(outermost, &mut scope, &mut found);
        }
        found
    }

    fn find_variables<'b>(
        &'b self,
        term: TermId,
        scope: &mut FxHashMap<&'b Name, Vec<IdentId>>,
        found: &mut Vec<(TermId, &'b Name, Option<IdentId>)>,
    ) {
        if let Term::Var(name) = &self.terms[term] {
            found.push((
                term,
                name,
                scope.get(name).and_then(|all| all.last().copied()),
            ));
        }
        for (binders, part) in self.terms[term].parts() {
            for &binder in binders {
                scope.entry(self.name(binder)).or_default().push(binder);
            }
            with_stack(|| self.find_variables(part, scope, found));
            for &binder in binders {
                scope.entry(self.name(binder)).or_default().pop();
            }
        }
    }

    /// The binders whose scope reaches the item's `;`.
    pub fn binders_open_at_end(&self) -> impl Iterator<Item = IdentId> {
        let last_part = |&(_, term): &(&[IdentId], TermId)| match self.terms[term] {
            Term::Lambda(..)
            | Term::PatternLambda(..)
            | Term::TypeLambda(..)
            | Term::Mu(..)
            | Term::Let(_)
            | Term::PatternLet(..)
            | Term::LetRec(_)
            | Term::Case(..)
            | Term::Unpack(..)
            | Term::If(..)
            | Term::Try { .. }
            | Term::Assign(..)
            | Term::Ascribe {
                form: Ascription::Result(_),
                ..
            } => self.terms[term].parts().pop(),
            _ => None,
        };
        std::iter::successors(self.item.term().map(|term| (&[][..], term)), last_part)
            .flat_map(|(binders, _)| binders.iter().copied())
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
    /// binders over that.
    pub fn path_to(&self, inner: TermId) -> Vec<(TermId, &[IdentId], TermId)> {
        let step = |outer: TermId| {
            self.terms[outer]
                .parts()
                .into_iter()
                .find(|&(_, part)| self.contains(part, inner))
                .map(|(binders, part)| (outer, binders, part))
        };
        let outermost = self.outermost_terms().find_map(step);
        std::iter::successors(outermost, |&(.., part)| step(part)).collect()
    }

    /// The item's term, or those of its judgements and states.
    pub fn outermost_terms(&self) -> impl Iterator<Item = TermId> {
        let by_hand = self.item.by_hand().into_iter().flat_map(|it| it.terms());
        self.item.term().into_iter().chain(by_hand)
    }

    /// The label of a variant's pattern, if it is written.
    pub fn label_of(&self, pattern: PatternId) -> Option<IdentId> {
        match self.patterns[pattern] {
            Pattern::Variant(spelling, label, _) if !spelling.is_list() => Some(label),
            _ => None,
        }
    }

    /// What stands for an arm in a message: its pattern, or its label if that says it all.
    pub fn site_of(&self, arm: &Arm) -> Site {
        match self.label_of(arm.pattern) {
            Some(label) if self.pattern_tree(arm).is_simple() => Site::Ident(label),
            _ => Site::Pattern(arm.pattern),
        }
    }

    /// The term that has this pattern, at any depth of one of its arms.
    pub fn owner_of(&self, pattern: PatternId) -> Option<(TermId, &Arm)> {
        // A pattern comes straight after its parts.
        let arms =
            (self.terms.iter()).flat_map(|(id, term)| term.arms().iter().map(move |arm| (id, arm)));
        arms.filter(|(_, arm)| arm.pattern >= pattern)
            .min_by_key(|(_, arm)| arm.pattern)
    }

    /// Whether `ident` is the label of a projection, a restriction or a record's pattern.
    pub fn is_selector(&self, ident: IdentId) -> bool {
        let reads = |pattern: &Pattern| match pattern {
            Pattern::Record(_, fields) => fields.iter().any(|&(label, _)| label == ident),
            _ => false,
        };
        self.patterns.values().any(reads)
            || self.terms.values().any(|term| match term {
                Term::Project(_, label) | Term::Restrict(_, label) => *label == ident,
                _ => false,
            })
    }
}

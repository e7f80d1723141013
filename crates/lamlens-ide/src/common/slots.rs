//! The places in an item where an annotation could be written, and is not.

use lamlens_hir::lower::BinderForm;
use lamlens_hir::{Binder, Fidelity, Item, Site, Term, TermId};
use lamlens_syntax::SyntaxKind::{Colon, Equals, LBrace, LParen, RBrace, RParen};
use lamlens_syntax::TextRange;
use lamlens_types::check::Facts;
use lamlens_types::ty::Type;

use crate::common::view::ItemView;

#[derive(Clone, Copy)]
pub(crate) struct Slot {
    /// The name or pattern that it belongs to.
    pub(crate) owner: Site,
    /// What has the type: that, or for a function with parameters, its body.
    pub(crate) typed: Site,
    /// The annotation goes after this.
    pub(crate) range: TextRange,
    pub(crate) form: BinderForm,
    pub(crate) role: Role,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    Parameter,
    /// The name of a `μ` or a `letrec`.
    Recursive,
    /// The name of a `let`, or of a function that an item defines.
    Definition,
}

impl Slot {
    pub(crate) fn ty<'f>(&self, facts: &'f Facts) -> Option<&'f Type> {
        match self.typed {
            Site::Ident(name) => facts.idents.get(name),
            Site::Pattern(pattern) => facts.patterns.get(pattern),
            Site::Term(term) => facts.terms.get(term),
            _ => None,
        }
    }
}

/// In the order of the text.
pub(crate) fn slots(view: ItemView<'_>) -> Vec<Slot> {
    let (body, mut slots) = (view.body(), Vec::new());
    // The types of work by hand are its author's to find.
    if body.item.by_hand().is_some() {
        return slots;
    }
    let is_recursive = |binder: Binder, term: TermId| {
        let written_at = |binder: Binder| view.map().range(Site::Ident(binder.name));
        matches!(body.terms[term], Term::Mu(own, _) if written_at(own) == written_at(binder))
    };
    if let Item::Definition {
        binder,
        term: Some(term),
    } = body.item
        && !is_recursive(binder, term)
    {
        let slot = of_name(view, binder, term, Role::Definition);
        slots.extend(slot.filter(|slot| slot.form == BinderForm::Function));
    }
    for term in body.terms.values() {
        match *term {
            Term::Lambda(binder, term) => {
                slots.extend(of_name(view, binder, term, Role::Parameter))
            }
            Term::Mu(binder, term) => slots.extend(of_name(view, binder, term, Role::Recursive)),
            // The annotation of a `letrec` is its `μ`'s.
            Term::Let(it) if !is_recursive(it.binder, it.bound) => {
                slots.extend(of_name(view, it.binder, it.bound, Role::Definition));
            }
            Term::LetRec(ref group) => {
                let of_member = |&(binder, term)| of_name(view, binder, term, Role::Recursive);
                slots.extend(group.members.iter().filter_map(of_member));
            }
            Term::PatternLambda(None, ref arm) => {
                slots.extend(of_pattern(view, Site::Pattern(arm.pattern)));
            }
            _ => {}
        }
    }
    slots.sort_by_key(|slot| slot.range.start());
    slots
}

fn of_name(view: ItemView<'_>, binder: Binder, term: TermId, role: Role) -> Option<Slot> {
    let owner = Site::Ident(binder.name);
    let name = (view.site_range(owner)).filter(|_| binder.annotation.is_none())?;
    let form = view.map().binder_form(name.start() - view.range().start());
    let (typed, range) = match form {
        BinderForm::Function => result(view, name, term)?,
        _ if role != Role::Parameter && has_foreign_parameters(view, name) => return None,
        _ => (owner, name),
    };
    Some(Slot {
        owner,
        typed,
        range,
        form,
        role,
    })
}

/// Of a text in another language's way, the map doesn't say which names have parameters.
fn has_foreign_parameters(view: ItemView<'_>, name: TextRange) -> bool {
    let mut rest = view.tokens(TextRange::new(name.end(), view.range().end()));
    view.body().fidelity != Fidelity::AsWritten && rest.next().is_some_and(|it| it.kind != Equals)
}

/// The body of the function with this name, and the end of its parameters, unless a type follows those.
fn result(view: ItemView<'_>, name: TextRange, mut term: TermId) -> Option<(Site, TextRange)> {
    let (mut end, mut depth) = (name.end(), 0_usize);
    for token in view.tokens(TextRange::new(end, view.range().end())) {
        match token.kind {
            LParen | LBrace => depth += 1,
            RParen | RBrace => depth = depth.checked_sub(1)?,
            Colon if depth == 0 => return None,
            Equals if depth == 0 => break,
            _ => {}
        }
        end = token.range.end();
    }
    while view.site_range(Site::Term(term))?.start() < end {
        (_, term) = view.body().terms[term].parts().pop()?;
    }
    Some((Site::Term(term), TextRange::empty(end)))
}

/// `(h :: t)` has parentheses for its type already. Those of `(a, b)` are the pattern's own.
fn of_pattern(view: ItemView<'_>, owner: Site) -> Option<Slot> {
    let range = view.site_range(owner)?;
    let before = view.text_at(TextRange::new(view.range().start(), range.start()));
    let form = if before.trim_end().ends_with('(') {
        BinderForm::Alone
    } else {
        BinderForm::AmongSeveral
    };
    Some(Slot {
        owner,
        typed: owner,
        range,
        form,
        role: Role::Parameter,
    })
}

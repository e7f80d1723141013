//! References: TAPL chapter 13, with the `Source` and `Sink` of section 15.5.

use lamlens_hir::{Cell, Site, TermId};

use super::Typed;
use crate::check::Checker;
use crate::problem::{Role, Shape};
use crate::ty::{Type, TypeKind};

impl Checker<'_> {
    //      Γ ⊢ t₁ : T₁
    //  ─────────────────── T-Ref (figure 13-1)
    //  Γ ⊢ ref t₁ : Ref T₁
    pub(super) fn allocation(&mut self, t: TermId, name: TermId, t1: TermId) -> Type {
        self.note_builtin(name);
        let content = self.infer(t1);
        let cell = Type::new(TypeKind::Cell(Cell::Ref, content.clone()), Site::Term(t));
        self.note_instance(name, &content, &cell);
        cell
    }

    //  Γ ⊢ t₁ : Source T₁₁
    //  ─────────────────── T-Deref (figure 13-1). A Ref is a Source.
    //     Γ ⊢ !t₁ : T₁₁
    pub(super) fn dereference(&mut self, t: TermId, t1: TermId) -> Typed {
        self.infer_content(t, t1, Shape::Readable)
    }

    //  Γ ⊢ t₁ : Sink T₁₁    Γ ⊢ t₂ : T₁₁
    //  ───────────────────────────────── T-Assign (figure 13-1). A Ref is a Sink.
    //         Γ ⊢ t₁ := t₂ : Unit
    pub(super) fn assignment(&mut self, t: TermId, t1: TermId, t2: TermId) -> Typed {
        let (t11, value) = (self.infer_content(t, t1, Shape::Writable), self.infer(t2));
        self.subsume(t2, &value, &t11?, Role::Stored { cell: t1 });
        Ok(Type::new(TypeKind::Unit, Site::Term(t)))
    }
}

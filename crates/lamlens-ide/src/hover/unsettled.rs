//! Hover in an item that waits for a `?` to be filled with a type. It gives only the types that no
//! such answer can change.

use lamlens_hir::{IdentId, ItemId, Site, Term};
use lamlens_print::TypePrinter;
use lamlens_types::check::Meaning;

use super::{Block, Hovering};
use crate::common::unsettled::Unsettled;

impl Hovering<'_> {
    pub(super) fn unsettled(&mut self, site: Site, unsettled: &Unsettled) -> Option<()> {
        match site {
            Site::Type(ty) => return self.written_type(ty),
            Site::Start => return None,
            Site::Ident(name) if self.is_written(name) => return self.ident(name),
            Site::Term(term) if matches!(self.body.terms[term], Term::Literal(_)) => {
                return self.term(term);
            }
            _ => {}
        }
        let meaning = match site {
            Site::Term(term) => self.facts.meanings.get(term),
            _ => None,
        };
        match (meaning, self.body.name_at(site)) {
            (Some(&Meaning::Local(binder)), _) if self.is_written(binder) => self.ident(binder)?,
            (Some(&Meaning::Global(item)), Some(name)) => {
                if unsettled.has(item) {
                    self.unknown();
                } else {
                    self.defined(item, name);
                }
                self.document(item, name);
            }
            _ => {
                self.unknown();
                if let Site::Ident(name) = site {
                    self.document_own(name);
                }
            }
        }
        Some(())
    }

    /// Whether it names a type, or is a parameter that has its type beside it.
    fn is_written(&self, name: IdentId) -> bool {
        let is_annotated = |term: &Term| matches!(term, Term::Lambda(binder, _) if binder.name == name && binder.annotation.is_some());
        self.body.defined_type_name() == Some(name)
            || self.body.type_binders().any(|binder| binder == name)
            || self.body.terms.values().any(is_annotated)
    }

    fn defined(&mut self, item: ItemId, name: &str) {
        let summary = self.view.db.summary(item);
        let ty = TypePrinter::for_summary(self.style, summary)
            .print(&summary.signature.scheme_of(name).ty);
        self.blocks.push(Block::Code(format!("{name} : {ty}")));
    }

    fn unknown(&mut self) {
        self.remark("Its type is not known while a `?` stands for a type, here or in a definition that is used here.");
    }
}

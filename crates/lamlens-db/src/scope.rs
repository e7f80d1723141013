//! An item's scope: the signatures of the items that it names. It is a salsa input, so the item is
//! checked again only when this or its body changes.

use lamlens_hir::{ItemId, Name, Settings};
use lamlens_types::problem::{ExceptionConflict, ImportFault};
use lamlens_types::signature::Signature;

/// A name, and the item that it means.
#[derive(Clone, PartialEq)]
pub struct Binding {
    pub name: Name,
    pub item: ItemId,
    pub signature: Signature,
}

impl Binding {
    pub fn new(name: &str, item: ItemId, signature: Signature) -> Binding {
        Binding {
            name: name.into(),
            item,
            signature,
        }
    }
}

#[derive(PartialEq)]
pub struct Scope {
    pub(crate) item: ItemId,
    /// Sorted by name. A local may hide any of these; the checker decides.
    pub(crate) bindings: Box<[Binding]>,
    pub(crate) settings: Settings,

    pub(crate) exception: Option<(ItemId, Signature)>,
    pub(crate) exception_conflict: Option<ExceptionConflict>,
    pub(crate) setting_conflict: Option<(ItemId, bool)>,
    pub(crate) import_fault: Option<ImportFault>,
    pub(crate) failed_import: Option<ItemId>,
    /// Only an item that has needed the file's reserve of work is given it, so no other depends on
    /// what is left.
    pub(crate) work_reserve: u64,
}

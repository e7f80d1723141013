//! What the checker asks of the file around an item.

use lamlens_hir::{ItemId, Settings};

use crate::problem::{ExceptionConflict, ImportFault};
use crate::signature::Signature;

pub trait Context {
    fn item(&self) -> ItemId;
    /// The nearest item above that defines `name`.
    fn lookup(&self, name: &str) -> Option<(ItemId, &Signature)>;
    /// The `#exception` in force, whose signature has the type of payloads.
    fn exception(&self) -> Option<(ItemId, &Signature)>;
    /// Why this item, if it is an `#exception`, comes too late.
    fn exception_conflict(&self) -> Option<ExceptionConflict> {
        None
    }

    fn settings(&self) -> Settings;
    /// If this item is a setting that comes too late, the item that it should precede, and whether
    /// that is its like.
    fn setting_conflict(&self) -> Option<(ItemId, bool)> {
        None
    }

    /// Why this item, if it is an import, fails.
    fn import_fault(&self) -> Option<ImportFault> {
        None
    }

    /// An import above that failed, and so might have defined any name.
    fn failed_import(&self) -> Option<ItemId> {
        None
    }

    /// The built-in type that an undefined name was probably meant for, as `Nat` is for `Int`.
    fn meant_type(&self, _name: &str) -> Option<&'static str> {
        None
    }

    /// The [work](crate::work) that this item may do beyond its own allowance.
    fn work_reserve(&self) -> u64;
    /// Called now and then during long work. It may unwind.
    fn interrupt(&self);
}

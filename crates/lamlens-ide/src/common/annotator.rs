//! Writes a binder's inferred type into the text, for inlay hints and for the action that annotates
//! a term.

use lamlens_hir::lower::BinderForm;
use lamlens_hir::{Fidelity, IdentId, Site};
use lamlens_print::{Notation, TypePrinter};
use lamlens_types::check::Facts;

use crate::common::edit::Edit;
use crate::common::slots::{Slot, slots};
use crate::common::spelling::Spelling;
use crate::common::trial::{self, Change};
use crate::common::view::ItemView;

/// A longer type is not written out.
const MAX_ANNOTATION: usize = 2000;

/// Writes inferred types into an item.
pub(crate) struct Annotator<'a> {
    view: ItemView<'a>,
    facts: &'a Facts,
    spelling: Spelling<'a>,
    types: TypePrinter<'a>,
}

impl<'a> Annotator<'a> {
    pub(crate) fn new(view: &'a ItemView<'a>, facts: &'a Facts, default: Notation) -> Self {
        let spelling = view.spelling(default);
        let types = TypePrinter::with_naming(
            view.style(spelling.variables, MAX_ANNOTATION),
            &facts.naming,
        );
        Annotator {
            view: *view,
            facts,
            spelling,
            types,
        }
    }

    /// The edits that give a name its annotation. A function with parameters gets that of its result.
    pub(crate) fn edits(&mut self, binder: IdentId) -> Option<Vec<Edit>> {
        let slots = slots(self.view);
        self.fill(
            slots
                .iter()
                .find(|slot| slot.owner == Site::Ident(binder))?,
        )
    }

    pub(crate) fn fill(&mut self, slot: &Slot) -> Option<Vec<Edit>> {
        if self.view.body().fidelity != Fidelity::AsWritten {
            return None;
        }
        let ty = self.spelling.ty(&self.types.print(slot.ty(self.facts)?));
        let end = slot.range.end();
        Some(match slot.form {
            BinderForm::Let | BinderForm::Function => vec![Edit::insert(end, format!(" : {ty}"))],
            BinderForm::Alone => vec![Edit::insert(end, format!(":{ty}"))],
            BinderForm::AmongSeveral => Edit::around(slot.range, "(", &format!(":{ty})")),
        })
    }

    /// Whether edits leave the item's type, its meaning and its problems as they are.
    pub(crate) fn are_harmless(&self, edits: &[Edit]) -> bool {
        let (view, trial) = (self.view, trial::edited(self.view, edits));
        trial.summary.problems.len() == view.summary().problems.len()
            && trial::change_of_type(view, &trial) == Change::Nothing
            && trial::reads_alike(view, self.facts, |_| true, &trial)
    }
}

//! Puts a problem into words, with what the rest of its file can add, such as the names that a
//! misspelt one is near.

use std::cell::Cell;

use crate::common::advice::problems::{Report, Surroundings, word};
use lamlens_hir::{ItemId, Name, Settings};
use lamlens_print::{Notation, TypePrinter};
use lamlens_syntax::{ErrorClass, SyntaxError};
use lamlens_types::problem::{Code, Problem};

use crate::common::view::ItemView;

/// A type in a message is elided past this many bytes.
pub(crate) const TYPE_WIDTH: usize = 240;

/// How many definitions are compared with misspelt names, in all. A file full of errors then stays
/// quick.
pub(crate) const NEAR_MISS_COMPARISONS: usize = 200_000;

/// The report of one problem, as its diagnostic has it.
pub(crate) fn report(view: ItemView<'_>, problem: &Problem) -> Report {
    let comparisons_left = &Cell::new(NEAR_MISS_COMPARISONS);
    word(
        problem,
        view.body(),
        &mut view.summary_printer(Notation::Unicode, TYPE_WIDTH),
        &Neighbourhood {
            view,
            comparisons_left,
        },
    )
}

pub(crate) fn headline(
    view: ItemView<'_>,
    problem: &Problem,
    types: &mut TypePrinter<'_>,
) -> String {
    word(
        problem,
        view.body(),
        types,
        &Neighbourhood {
            view,
            comparisons_left: &Cell::new(0),
        },
    )
    .message
}

pub(crate) fn syntax_code(error: &SyntaxError) -> Code {
    match error.class {
        ErrorClass::Local | ErrorClass::Structural | ErrorClass::Habit => Code::Syntax,
        ErrorClass::Unsupported => Code::Unsupported,
        ErrorClass::Limit => Code::Limit,
    }
}

pub(crate) struct Neighbourhood<'a> {
    pub(crate) view: ItemView<'a>,
    pub(crate) comparisons_left: &'a Cell<usize>,
}

impl Surroundings for Neighbourhood<'_> {
    fn settings(&self) -> Settings {
        self.view.source().settings()
    }
    fn candidates(&self) -> Vec<Name> {
        let ItemView { db, file, position } = self.view;
        let compared: Vec<ItemId> = db
            .items_above(file, position)
            .take(self.comparisons_left.get())
            .collect();
        self.comparisons_left.update(|left| left - compared.len());
        let heads = compared
            .into_iter()
            .flat_map(|item| db.head(item).into_iter().chain(db.type_head(item)));
        let body = self.view.body();
        let heads = body
            .type_binders()
            .map(|binder| body.name(binder))
            .chain(heads);
        heads
            .filter(|head| !head.starts_with('#'))
            .cloned()
            .collect()
    }

    fn defined_below(&self, name: &str) -> Option<ItemId> {
        self.view
            .db
            .definitions(name, self.view.file, self.view.position + 1..usize::MAX)
            .first()
            .copied()
    }

    fn cut_off_binder(&self, name: &str) -> Option<ItemId> {
        // `λr. a; b; c` is cut into a definition and then bare terms, so look back across those.
        let ItemView { db, file, position } = self.view;
        for position in (position.saturating_sub(8)..position).rev() {
            if db.head(db.source(file).items()[position + 1]).is_some() {
                return None;
            }
            let above = ItemView {
                position,
                ..self.view
            };
            if above
                .body()
                .binders_open_at_end()
                .any(|binder| above.body().name(binder) == name)
            {
                return Some(above.item()).filter(|&item| !db.lacks_semicolon(item));
            }
        }
        None
    }
}

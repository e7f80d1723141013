//! Makes the fixes of one problem. Each is a guess, which is offered only if checking the item with
//! it shows the problem gone.

use lamlens_hir::Site;
use lamlens_print::TypePrinter;
use lamlens_syntax::TextRange;
use lamlens_types::check::Facts;
use lamlens_types::problem::Problem;
use lamlens_types::ty::Type;

use crate::common::edit::{Edit, Fix};
use crate::common::spelling::Spelling;
use crate::common::trial;
use crate::common::view::ItemView;

/// A type in a fix is elided past this many bytes.
const TYPE_WIDTH: usize = 2000;

pub(super) struct Fixer<'a> {
    pub(super) view: ItemView<'a>,
    pub(super) problem: &'a Problem,
    pub(super) range: TextRange,
    pub(super) facts: Facts,
    pub(super) spelling: Spelling<'a>,
}

impl Fixer<'_> {
    /// The fix, if it works.
    pub(super) fn checked(&self, title: impl Into<String>, edits: Vec<Edit>) -> Option<Fix> {
        let trial = trial::after(self.view, &edits, Vec::new())?;
        trial::mends(self.view, self.problem, &trial).then(|| Fix::new(title, edits))
    }

    /// A type, as the file would spell it.
    pub(super) fn print(&self, ty: &Type) -> String {
        let style = self.view.style(self.spelling.variables, TYPE_WIDTH);
        self.spelling.ty(&TypePrinter::new(style).print(ty))
    }

    /// The type that would be wanted of a term in the place of `range`.
    pub(super) fn wanted_at(&self, range: TextRange) -> Option<Type> {
        let trial = trial::after(self.view, &[Edit::replace(range, "?")], Vec::new())?;
        let offset = range.start() - self.view.range().start();
        let site = trial.map.site_at(&trial.body, offset)?;
        let mut holes = trial.facts.holes.into_iter();
        let (_, hole) = holes.find(|(term, _)| Site::Term(*term) == site)?;
        Some(hole.wanted)
    }
}

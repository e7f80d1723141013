//! How far each `#question` of a worksheet reaches.

use lamlens_syntax::TextRange;

use crate::common::view::ItemView;

const QUESTION: &str = "#question";

impl ItemView<'_> {
    pub(crate) fn is_directive(&self, name: &str) -> bool {
        self.text().starts_with(name) && self.db.head(self.item()).is_some_and(|it| it == name)
    }

    pub(crate) fn is_question(&self) -> bool {
        self.is_directive(QUESTION)
    }

    /// From this item to the last before the next `#question`.
    pub(crate) fn rest_of_question(&self) -> TextRange {
        let ranges = self.source().ranges();
        let below = self.position + 1..ranges.len();
        let next = self.db.definitions(QUESTION, self.file, below).first();
        let next = next.and_then(|&item| self.db.place(item));
        let end = next.map_or(ranges.len(), |(_, position)| position);
        self.range().cover(ranges[end - 1])
    }
}

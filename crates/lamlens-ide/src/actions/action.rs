//! A code action.

use lamlens_syntax::TextRange;
use lamlens_types::problem::Code;

use crate::common::edit::Edit;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Action {
    pub title: String,
    pub effect: Effect,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Effect {
    /// Edits in order, which don't overlap, and the diagnostic that they remove.
    Edit {
        edits: Vec<Edit>,
        fixes: Option<(Code, TextRange)>,
    },
    Explain,
    Trace,
    Run,
}

impl Action {
    pub(super) fn edits(&self) -> &[Edit] {
        match &self.effect {
            Effect::Edit { edits, .. } => edits,
            Effect::Explain | Effect::Trace | Effect::Run => &[],
        }
    }
}

pub(super) fn rewrite(title: impl Into<String>, mut edits: Vec<Edit>) -> Option<Action> {
    // An insertion comes before a replacement that starts at the same place.
    edits.sort_by_key(|edit| (edit.range.start(), edit.range.end()));
    (!edits.is_empty()).then(|| Action {
        title: title.into(),
        effect: Effect::Edit { edits, fixes: None },
    })
}

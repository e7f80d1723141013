//! How an expectation fared, and the words for that.

use lamlens_ide::expectations::{Expectation, Mark};
use lamlens_ide::{Code, Diagnostic, Edit};

/// The most bytes of an answer that a message quotes.
const MAX_QUOTED: usize = 300;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    Passed,
    /// The item gave another answer.
    Wrong,
    /// It gave none, or one that doesn't count. This is why.
    Unanswered(String),
    /// It has a hole, or uses a definition that has. This is what is left to do.
    NotDone(String),
    /// This is what is wrong with the comment itself.
    Malformed(String),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Verdict {
    pub expectation: Expectation,
    pub outcome: Outcome,
    /// The item's answer, as the comment would have it.
    pub actual: Option<String>,
}

impl Outcome {
    pub(crate) fn unfilled(hole: &str) -> Outcome {
        Outcome::NotDone(format!("the hole `{hole}` is to be filled"))
    }

    /// As JSON has it.
    pub fn name(&self) -> &'static str {
        match self {
            Outcome::Passed => "passed",
            Outcome::Wrong | Outcome::Unanswered(_) => "failed",
            Outcome::NotDone(_) => "not-done",
            Outcome::Malformed(_) => "malformed",
        }
    }
}

impl Verdict {
    /// One line, unless it passed.
    pub fn message(&self) -> Option<String> {
        let (mark, answer) = (self.expectation.mark, quoted(self.expectation.answer()));
        let wanted = format!("wanted the {} {answer}", mark.name());
        Some(match (&self.outcome, &self.actual) {
            (Outcome::Passed, _) => return None,
            (Outcome::Unanswered(why), _) if mark == Mark::Answer => why.clone(),
            (Outcome::Wrong, _) if self.expectation.is_asked() => {
                format!("{answer} is not the right {}", mark.name())
            }
            (Outcome::Wrong, Some(actual)) => format!("{wanted}, but got {}", quoted(actual)),
            (Outcome::Wrong, None) => format!("{wanted}, but got none"),
            (Outcome::Unanswered(why), _) => format!("{wanted}, but {why}"),
            (Outcome::NotDone(left), _) => format!("not done yet: {left}"),
            (Outcome::Malformed(why), _) => format!("this expectation is malformed: {why}"),
        })
    }

    pub fn diagnostic(&self) -> Option<Diagnostic> {
        let range = self.expectation.range;
        Some(Diagnostic::new(Code::Expectation, range, self.message()?))
    }

    /// The edit that writes the actual answer in.
    pub fn update(&self) -> Option<Edit> {
        let actual = self.actual.as_ref()?;
        matches!(self.outcome, Outcome::Wrong | Outcome::Malformed(_)).then(|| Edit {
            range: self.expectation.answer_range(),
            text: format!(" {actual}"),
        })
    }

    /// The title of that edit.
    pub fn update_title(&self) -> String {
        let actual = self.actual.as_deref().unwrap_or_default();
        format!("Expect {}", quoted(actual))
    }
}

fn quoted(text: &str) -> String {
    let shown = &text[..text.floor_char_boundary(MAX_QUOTED)];
    let rest = if shown.len() < text.len() { "..." } else { "" };
    if shown.contains('`') {
        format!("{shown}{rest}")
    } else {
        format!("`{shown}{rest}`")
    }
}

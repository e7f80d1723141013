//! How an expectation fared, and the words for that.

use lamlens_ide::{Code, Diagnostic, Edit, Notation};
use lamlens_run::{ItemResult, Status};

use crate::comments::{Expectation, Mark};

/// The most bytes of an answer that a message quotes.
const MAX_QUOTED: usize = 300;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    Passed,
    /// The item gave another answer.
    Wrong,
    /// It gave none, or one that doesn't count. This is why.
    Unanswered(String),
    /// It has this hole, or uses a definition that has.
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
        let Expectation { mark, wanted, .. } = &self.expectation;
        let wanted = format!("wanted the {} {}", mark.name(), quoted(wanted));
        Some(match (&self.outcome, &self.actual) {
            (Outcome::Passed, _) => return None,
            (Outcome::Wrong, Some(actual)) => format!("{wanted}, but got {}", quoted(actual)),
            (Outcome::Wrong, None) => format!("{wanted}, but got none"),
            (Outcome::Unanswered(why), _) => format!("{wanted}, but {why}"),
            (Outcome::NotDone(hole), _) => {
                format!("not done yet: the hole `{hole}` is to be filled")
            }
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

/// The lens of an item that has expectations. It leaves out what its comment says already.
pub fn title(verdicts: &[Verdict], result: &ItemResult, notation: Notation) -> String {
    let (tick, cross) = (notation.symbol("✓"), notation.symbol("✗"));
    let failure = verdicts.iter().find(|it| it.outcome != Outcome::Passed);
    let states = |mark: Mark| verdicts.iter().any(|it| it.expectation.mark == mark);
    match failure.map(|verdict| (&verdict.outcome, verdict.message().unwrap_or_default())) {
        Some((Outcome::NotDone(_), message)) => message.replace('`', ""),
        Some((Outcome::Unanswered(_), _)) if result.status != Status::Ok => {
            format!("{cross} {}", result.title(notation))
        }
        Some((_, message)) => format!("{cross} {}", message.replace('`', "")),
        None if result.status != Status::Ok => format!("{tick} {}", result.title(notation)),
        None => {
            let value = (result.named_value())
                .filter(|_| result.is_value_informative || !result.called.is_empty())
                .filter(|_| !result.is_abbreviation && !states(Mark::Value))
                .map(|value| format!(" {} {value}", notation.symbol("⇒")));
            let ty = (result.ty.as_ref())
                .filter(|_| result.environment.is_none() && !states(Mark::Type))
                .map(|ty| format!(" : {ty}"));
            let [value, ty] = [value, ty].map(Option::unwrap_or_default);
            format!("{tick}{value}{ty}{}", result.step_count())
        }
    }
}

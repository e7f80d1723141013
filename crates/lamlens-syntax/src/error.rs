//! Syntax errors, and how far each puts the rest of its item in doubt.

use crate::{TextRange, TextSize};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    pub class: ErrorClass,
    pub range: TextRange,
    pub message: String,
    pub help: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorClass {
    /// One part is missing or malformed, and the tree around it is what the author meant.
    Local,
    /// From here on the shape of the tree is a guess.
    Structural,
    /// It is another language's form, and the item is read as what that means.
    Habit,
    /// A construct of another calculus.
    Unsupported,
    Limit,
}

impl SyntaxError {
    pub fn new(class: ErrorClass, range: TextRange, message: impl Into<String>) -> Self {
        SyntaxError {
            class,
            range,
            message: message.into(),
            help: None,
        }
    }

    pub fn help(self, help: impl Into<String>) -> Self {
        SyntaxError {
            help: Some(help.into()),
            ..self
        }
    }

    pub(crate) fn shifted(self, by: TextSize) -> Self {
        SyntaxError {
            range: self.range + by,
            ..self
        }
    }
}

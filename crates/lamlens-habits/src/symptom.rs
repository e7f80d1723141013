//! What an error shows of its cause.

/// A [guess](crate::Kind::Guess) is tried only at an error with one of its symptoms. Nearly any
/// error goes away under some rewriting, so that alone is no evidence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Symptom {
    /// A term that is no function is applied.
    Applied,
    AppliedRecord,
    /// A type that is no operator is applied.
    AppliedType,
    TypeAsTerm,
    /// An argument doesn't fit.
    Argument,
    /// It doesn't fit, and a record is wanted.
    ArgumentForRecord,
    /// It doesn't fit, and its call is still a function where none is wanted.
    ArgumentOfShortCall,
    Operand,
    Condition,
    MissingArm,
    /// A term is read, and is no cell.
    NoCell,
    /// A term is projected or used as an environment, and is no record or lacks the field.
    NoField,
    /// Each of these is found where something else is wanted.
    Cell,
    Record,
    Function,
    FunctionOfUnit,
}

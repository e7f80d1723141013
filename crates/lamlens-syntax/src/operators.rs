//! The infix operators of terms, for the parser, lowering, the printer, the formatter and the habits.
//!
//! A new operator on numbers needs a token, a row of the table, and its arithmetic, which the
//! compiler asks for.

use Associativity::*;
use Precedence::*;

use crate::SyntaxKind::{
    self, Arrow, Circle, ColonEquals, DoubleEquals, LessOrEqual, Minus, Plus, Times,
};

/// Makes the enum [`Operator`], and its rows in the same order.
macro_rules! operators {
    ($($name:ident: $token:ident $symbol:literal $level:ident $side:ident $class:ident,)*) => {
        /// An operator on two numbers.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Operator { $($name,)* }

        const INFIXES: &[Infix] =
            &[$(row($token, $symbol, $level, $side, Operation::$class(Operator::$name)),)* COMPOSE, ASSIGN];
    };
}

operators! {
    Multiply: Times        "*"  Product    Left Arithmetic,
    Add:      Plus         "+"  Sum        Left Arithmetic,
    Subtract: Minus        "-"  Sum        Left Arithmetic,
    Equal:    DoubleEquals "==" Comparison Left Comparison,
    AtMost:   LessOrEqual  "<=" Comparison Left Comparison,
}
pub const COMPOSE: Infix = row(Circle, "∘", Composition, Left, Operation::Compose);
pub const ASSIGN: Infix = row(ColonEquals, ":=", Assignment, Right, Operation::Assign);

/// The operators of types, loosest first. All associate to the right.
pub const TYPE_OPERATORS: [SyntaxKind; 3] = [Arrow, Plus, Times];

/// A row of the table.
pub struct Infix {
    pub token: SyntaxKind,
    /// The spelling that is printed.
    pub symbol: &'static str,
    pub precedence: Precedence,
    pub associativity: Associativity,
    pub operation: Operation,
}

const fn row(
    token: SyntaxKind,
    symbol: &'static str,
    precedence: Precedence,
    associativity: Associativity,
    operation: Operation,
) -> Infix {
    Infix {
        token,
        symbol,
        precedence,
        associativity,
        operation,
    }
}

/// How tightly a term holds together, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Precedence {
    /// λ, `let`, `if` and the like, which extend as far right as they can.
    Open,
    Assignment,
    Composition,
    /// `(t/x)·e`
    Extension,
    Comparison,
    Sum,
    Product,
    Application,
    Deref,
    Postfix,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Associativity {
    Left,
    Right,
}

#[derive(Clone, Copy)]
pub enum Operation {
    /// It gives a `Nat`.
    Arithmetic(Operator),
    /// It gives a `Bool`.
    Comparison(Operator),
    Compose,
    Assign,
}

impl Infix {
    pub fn of(token: SyntaxKind) -> Option<&'static Infix> {
        INFIXES.iter().find(|infix| infix.token == token)
    }

    /// The loosest terms that need no parentheses as its left operand, and as its right.
    pub fn operands(&self) -> (Precedence, Precedence) {
        let tighter = match self.precedence {
            Open => Assignment,
            Assignment => Composition,
            Composition => Extension,
            Extension => Comparison,
            Comparison => Sum,
            Sum => Product,
            Product => Application,
            Application => Deref,
            Deref | Postfix => Postfix,
        };
        match self.associativity {
            Left => (self.precedence, tighter),
            Right => (tighter, self.precedence),
        }
    }
}

impl Operator {
    pub fn infix(self) -> &'static Infix {
        &INFIXES[self as usize]
    }

    pub fn symbol(self) -> &'static str {
        self.infix().symbol
    }

    /// Whether it gives a `Bool`, and not a `Nat`.
    pub fn is_comparison(self) -> bool {
        matches!(self.infix().operation, Operation::Comparison(_))
    }
}

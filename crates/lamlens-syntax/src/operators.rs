//! The infix operators of terms, for the parser, lowering, the printer, the formatter and the habits.
//!
//! A new operator on numbers needs a token, a row of the table, and its arithmetic, which the
//! compiler asks for.

use Associativity::*;
use Precedence::*;

use crate::SyntaxKind::{
    self, Arrow, Circle, ColonEquals, DoubleAmpersand, DoubleBar, DoubleColon, DoubleEquals,
    DoublePlus, Greater, GreaterOrEqual, Less, LessOrEqual, Minus, NotEquals, Plus, Times,
};

/// Makes the enum [`Operator`], and its rows in the same order.
macro_rules! operators {
    ($($name:ident: $token:ident $symbol:literal $level:ident $side:ident $class:ident,)*) => {
        /// An operator on numbers, booleans or strings.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Operator { $($name,)* }

        const CLASSES: &[Class] = &[$(Class::$class,)*];
        const INFIXES: &[Infix] = &[
            $(row($token, $symbol, $level, $side, Operation::Primitive(Operator::$name)),)*
            CONS, COMPOSE, ASSIGN,
        ];
    };
}

operators! {
    Multiply: Times           "*"  Product       Left  Arithmetic,
    Add:      Plus            "+"  Sum           Left  Arithmetic,
    Subtract: Minus           "-"  Sum           Left  Arithmetic,
    Append:   DoublePlus      "++" Concatenation Right Text,
    Equal:    DoubleEquals    "==" Comparison    Left  Equality,
    Unequal:  NotEquals       "!=" Comparison    Left  Equality,
    Below:    Less            "<"  Comparison    Left  Order,
    AtMost:   LessOrEqual     "<=" Comparison    Left  Order,
    Above:    Greater         ">"  Comparison    Left  Order,
    AtLeast:  GreaterOrEqual  ">=" Comparison    Left  Order,
    And:      DoubleAmpersand "&&" Conjunction   Right Logic,
    Or:       DoubleBar       "||" Disjunction   Right Logic,
}
pub const CONS: Infix = row(DoubleColon, "::", Concatenation, Right, Operation::Cons);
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
    Disjunction,
    Conjunction,
    Comparison,
    Concatenation,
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
    Primitive(Operator),
    Cons,
    Compose,
    Assign,
}

/// What an operator takes and gives.
#[derive(Clone, Copy, PartialEq)]
pub enum Class {
    /// Two numbers give a number.
    Arithmetic,
    /// Two numbers give a boolean.
    Order,
    /// Two numbers, two booleans or two strings give a boolean.
    Equality,
    /// Two booleans give a boolean. The right one is evaluated only if it is needed.
    Logic,
    /// Two strings give a string.
    Text,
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
            Extension => Disjunction,
            Disjunction => Conjunction,
            Conjunction => Comparison,
            Comparison => Concatenation,
            Concatenation => Sum,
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

    pub fn class(self) -> Class {
        CLASSES[self as usize]
    }

    pub fn is_comparison(self) -> bool {
        matches!(self.class(), Class::Order | Class::Equality)
    }
}

//! The parameters of a λ, a `μ` or a definition.

use super::binder;
use super::patterns::{self, close_parentheses, pattern};
use super::types::{ty, type_parameter};
use crate::Dialect;
use crate::ErrorClass::Local;
use crate::SyntaxKind::*;
use crate::parser::Parser;

/// Those of one λ. Gives their number.
pub(super) fn of_lambda(p: &mut Parser) -> u32 {
    let mut count = 0;
    loop {
        count += 1;
        let name = usize::from(p.at(LParen));
        // `λX:T` is a term's parameter, misspelt.
        if p.nth(name) == UpperName && p.nth(name + 1) != Colon && p.dialect != Dialect::Untyped {
            type_parameter(p);
        } else if at_bare_annotation(p) {
            annotated(p, count);
            if !(p.at(LowerName) && p.nth(1) == Colon) {
                return count;
            }
        } else {
            parameter(p);
        }
        if !at_further_parameter(p) {
            return count;
        }
    }
}

/// `x`, `x:T` or `(x:T)`, which is all that a `μ` takes.
pub(super) fn named(p: &mut Parser) {
    let marker = p.start();
    let opener = p.at(LParen).then(|| p.open());
    binder(p);
    if p.eat(Colon) {
        ty(p);
    }
    if let Some(opener) = opener {
        p.close(opener, RParen, "`)`");
    }
    p.finish(marker, Param);
}

/// Those between a definition's name and its `:` or `=`. Gives their number.
pub(super) fn of_definition(p: &mut Parser) -> u32 {
    let mut count = 0;
    while matches!(p.peek(), LowerName | UpperName | LParen | LBrace) {
        parameter(p);
        count += 1;
    }
    count
}

/// In `λx (x + 1)` the `.` is missing, and the brackets hold no parameter.
fn at_further_parameter(p: &Parser) -> bool {
    match p.peek() {
        LowerName | UpperName => true,
        LParen if matches!(p.nth(2), Colon | SubtypeOf | DoubleColon) => true,
        LParen | LBrace => matches!(
            p.nth(p.past(0)),
            Dot | LowerName | UpperName | LParen | LBrace
        ),
        _ => false,
    }
}

fn at_bare_annotation(p: &Parser) -> bool {
    match p.peek() {
        LParen | LBrace => p.nth(p.past(0)) == Colon,
        _ => p.at(Colon) || p.nth(1) == Colon,
    }
}

/// `x:T` or `(x, y):T`, which only a λ's one parameter may be.
fn annotated(p: &mut Parser, number: u32) {
    let marker = p.start();
    if matches!(p.peek(), LParen | LBrace) {
        patterns::atom(p, 0);
    } else {
        binder(p);
    }
    if number > 1 {
        let help = "among several parameters, one with a type needs parentheses: `λx (y:Nat). ...`";
        p.report(p.expected(Local, "`.`").help(help));
    }
    if p.eat(Colon) {
        ty(p);
    }
    p.finish(marker, Param);
}

/// A name, or in brackets a pattern, which may have a type.
fn parameter(p: &mut Parser) {
    let marker = p.start();
    match (p.peek(), p.nth(1), p.nth(2)) {
        (LBrace, ..) | (LParen, RParen, _) => patterns::atom(p, 0),
        (LParen, LowerName | UpperName, RParen) => return named(p),
        (LParen, name, Colon) if !matches!(name, Numeral | TrueKw | FalseKw | Quoted) => {
            return named(p);
        }
        (LParen, ..) => {
            let opener = p.open();
            pattern(p);
            if p.eat(Colon) {
                ty(p);
                p.close(opener, RParen, "`)`");
            } else {
                close_parentheses(p, marker, opener, 0);
            }
        }
        _ => binder(p),
    }
    p.finish(marker, Param);
}

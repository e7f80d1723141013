//! Patterns, for `case`, `let` and parameters.

use super::{binder, fields, label, string};
use crate::ErrorClass::{Limit, Local, Structural};
use crate::SyntaxKind::{self, *};
use crate::parser::{Marker, Opener, Parser};
use crate::{MAX_PATTERN_DEPTH, SyntaxError};

const PATTERNS_HELP: &str = "a pattern is a name, `_`, a constant, `succ p`, `<label=p>`, `inl p`, `inr p`, a tuple, a record, a list or `p :: p`";

pub(super) fn pattern(p: &mut Parser) {
    cons(p, 0);
}

fn cons(p: &mut Parser, depth: usize) {
    let marker = p.start();
    prefixed(p, depth);
    if p.eat(DoubleColon) {
        cons(p, depth + 1);
        p.finish(marker, ConsPattern);
    }
}

fn starts_pattern(kind: SyntaxKind) -> bool {
    matches!(
        kind,
        LowerName
            | UpperName
            | Numeral
            | Decimal
            | Quoted
            | TrueKw
            | FalseKw
            | LAngle
            | LParen
            | LBrace
            | LBracket
    )
}

/// `succ`, `inl` and `inr` are names, unless a pattern follows.
fn prefixed(p: &mut Parser, depth: usize) {
    if depth > MAX_PATTERN_DEPTH {
        let message = format!("this pattern passes the limit of {MAX_PATTERN_DEPTH} levels");
        return p.abandon(SyntaxError::new(Limit, p.range(1), message));
    }
    let marker = p.start();
    if matches!(p.nth_text(0), "succ" | "inl" | "inr") && starts_pattern(p.nth(1)) {
        p.leaf(Ident);
        prefixed(p, depth + 1);
        p.finish(marker, PrefixPattern);
    } else {
        atom(p, depth);
    }
}

pub(super) fn atom(p: &mut Parser, depth: usize) {
    let marker = p.start();
    match p.peek() {
        LowerName | UpperName => {
            binder(p);
            p.finish(marker, NamePattern);
        }
        Numeral | TrueKw | FalseKw => p.leaf(LiteralPattern),
        Quoted => string(p, LiteralPattern),
        Decimal => {
            let message = "a decimal can't be a pattern, since decimals can't be compared";
            p.report(SyntaxError::new(Local, p.range(1), message));
            p.leaf(Error);
        }
        LAngle => {
            p.bump();
            label(p);
            if p.expect(Equals, "`=`") {
                cons(p, depth + 1);
            }
            p.expect(RAngle, "`>`");
            p.finish(marker, VariantPattern);
        }
        LParen if p.nth(1) == RParen => {
            p.bump();
            p.bump();
            p.finish(marker, LiteralPattern);
        }
        LParen => {
            let opener = p.open();
            cons(p, depth + 1);
            close_parentheses(p, marker, opener, depth);
        }
        LBrace => {
            let opener = p.open();
            fields(p, Equals, |p| cons(p, depth + 1));
            p.close(opener, RBrace, "`,` or `}`");
            p.finish(marker, RecordPattern);
        }
        LBracket => list(p, marker, depth),
        _ => p.report(p.expected(Structural, "a pattern").help(PATTERNS_HELP)),
    }
}

/// The rest of `(p)` or `(p, p, …)`, after its first pattern.
pub(super) fn close_parentheses(p: &mut Parser, marker: Marker, opener: Opener, depth: usize) {
    let kind = if p.at(Comma) {
        TuplePattern
    } else {
        ParenPattern
    };
    while p.eat(Comma) {
        cons(p, depth + 1);
    }
    if p.at(Colon) {
        let help = "a type goes on a whole parameter, as in `((x, y) : {Nat, Bool})`";
        p.report(p.expected(Structural, "`)`").help(help));
    }
    p.close(opener, RParen, "`)`");
    p.finish(marker, kind);
}

fn list(p: &mut Parser, marker: Marker, mut depth: usize) {
    let opener = p.open();
    while !matches!(p.peek(), RBracket | End) {
        depth += 1;
        cons(p, depth);
        if !p.eat(Comma) {
            break;
        }
    }
    p.close(opener, RBracket, "`,` or `]`");
    p.finish(marker, ListPattern);
}

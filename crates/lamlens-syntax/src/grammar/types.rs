//! Types, from the loosest operator to the tightest. All three operators associate to the right.

use super::{EXISTENTIAL_HELP, POLYMORPHISM_HELP, fields, unsupported};
use crate::ErrorClass::{Local, Structural};
use crate::SyntaxKind::{self, *};
use crate::parser::Parser;
use crate::{BUILT_IN_TYPES, is_type_variable};

const OPERATORS: [SyntaxKind; 3] = [Arrow, Plus, Times];

pub(super) fn ty(p: &mut Parser) {
    binary(p, 0, false);
}

/// A type after `as`, which leaves `+ 1` to the term around it.
pub(super) fn ascribed_type(p: &mut Parser) {
    binary(p, 0, true);
}

fn binary(p: &mut Parser, loosest: usize, in_term: bool) {
    p.nested(1, |p| {
        let marker = p.start();
        operand(p);
        while let Some(level) = (loosest..OPERATORS.len()).find(|&level| p.at(OPERATORS[level])) {
            if in_term && !p.at(Arrow) && !type_follows_operator(p) {
                break;
            }
            p.bump();
            binary(p, level, in_term);
            p.finish(marker, BinaryType);
        }
    });
}

fn type_follows_operator(p: &Parser) -> bool {
    let word = p.nth_text(1);
    match p.nth(1) {
        LowerName => {
            is_type_variable(word)
                || BUILT_IN_TYPES
                    .iter()
                    .any(|name| name.eq_ignore_ascii_case(word))
        }
        kind => matches!(kind, UpperName | QuotedName | LParen | LBrace | LAngle),
    }
}

fn operand(p: &mut Parser) {
    let marker = p.start();
    let binds_type = p.nth(1) == UpperName;
    match (p.peek(), p.nth_text(0)) {
        (UpperName, "Ref" | "Source" | "Sink") => {
            p.bump();
            p.nested(1, operand);
            p.finish(marker, CellType);
        }
        (UpperName, "Rec") | (MuSign, _) if binds_type => {
            unsupported(
                p,
                2,
                "recursive types (`Rec X. T`)",
                "terms can recur, with `μ` or `let rec`, but types can't",
            );
        }
        (UpperName, "All") | (Stray, "∀") if binds_type || p.at(Stray) => {
            unsupported(p, 2, "universal types (`All X. T`)", POLYMORPHISM_HELP);
        }
        (LambdaSign, _) if binds_type => {
            unsupported(
                p,
                2,
                "type operators (`lambda X. T`)",
                "an abbreviation stands for one type",
            );
        }
        (LBrace, _) if p.nth_text(1) == "∃" || p.nth_text(1) == "Some" && p.nth(2) == UpperName =>
        {
            unsupported(p, 3, "existential types (`{Some X, T}`)", EXISTENTIAL_HELP);
        }
        // `ref Nat` is one slip, not an unknown type and then a stray name.
        (LowerName, "ref" | "source" | "sink")
            if matches!(p.nth(1), UpperName | LParen | LBrace) =>
        {
            p.bump();
            p.nested(1, operand);
            p.finish(marker, CellType);
        }
        (UpperName | LowerName | QuotedName, _) => p.leaf(NamedType),
        (LParen, _) => {
            let opener = p.open();
            ty(p);
            if p.at(Comma) {
                p.report(
                    p.expected(Structural, "`)`")
                        .help("the type of a pair is written `A × B` or `{A, B}`"),
                );
            }
            p.close(opener, RParen, "`)`");
            p.finish(marker, ParenType);
        }
        (LBrace, _) => {
            let opener = p.open();
            fields(p, Colon, ty);
            if p.eat(Bar) {
                ty(p);
            }
            p.close(opener, RBrace, "`,` or `}`");
            p.finish(marker, RecordType);
        }
        (LAngle, _) => {
            p.bump();
            fields(p, Colon, ty);
            p.expect(RAngle, "`,` or `>`");
            p.finish(marker, VariantType);
        }
        _ => p.report(p.expected(Local, "a type")),
    }
}

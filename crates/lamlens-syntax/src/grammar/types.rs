//! Types, from the loosest operator to the tightest. The three operators associate to the right,
//! and application to the left. The body of a binder extends as far right as it can.

use super::fields;
use super::kinds::kind;
use super::lookahead::is_blank_for_type;
use crate::ErrorClass::{Local, Structural};
use crate::SyntaxKind::{self, *};
use crate::operators::TYPE_OPERATORS;
use crate::parser::{Marker, Parser};
use crate::{BUILT_IN_TYPES, Dialect, SyntaxError, is_type_variable};

/// Where a type is written.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Enclosed,
    /// In `n as Nat + 1` and `f x as T y`, the term goes on after the type.
    AfterAs,
}

pub(super) fn ty(p: &mut Parser) {
    binary(p, 0, Place::Enclosed);
}

pub(super) fn ascribed_type(p: &mut Parser) {
    binary(p, 0, Place::AfterAs);
}

fn binary(p: &mut Parser, loosest: usize, place: Place) {
    p.nested(1, |p| {
        let marker = p.start();
        application(p, place);
        while let Some(level) = TYPE_OPERATORS.iter().position(|&sign| p.at(sign))
            && level >= loosest
        {
            if place == Place::AfterAs && !p.at(Arrow) && !type_follows_operator(p) {
                break;
            }
            p.bump();
            binary(p, level, place);
            p.finish(marker, BinaryType);
        }
    });
}

fn type_follows_operator(p: &Parser) -> bool {
    match p.nth(1) {
        LowerName => is_type_variable(p.nth_text(1)) || is_miscapitalised(p.nth_text(1)),
        MuSign => p.nth(2) == UpperName,
        kind => matches!(
            kind,
            UpperName | QuotedName | LParen | LBrace | LAngle | ForAll | Exists
        ),
    }
}

fn is_miscapitalised(word: &str) -> bool {
    BUILT_IN_TYPES
        .iter()
        .any(|name| name.eq_ignore_ascii_case(word))
}

fn application(p: &mut Parser, place: Place) {
    let marker = p.start();
    operand(p, place);
    while at_argument(p, place) {
        operand(p, place);
        p.finish(marker, ApplyType);
    }
}

/// What the next tokens could be the start of.
enum Start {
    Type,
    Either,
    Hole,
    Other,
}

fn at_argument(p: &mut Parser, place: Place) -> bool {
    match start_of_argument(p) {
        Start::Type => true,
        Start::Either if place == Place::AfterAs && !leads_to_arrow(p) => {
            p.is_ambiguous = true;
            p.dialect == Dialect::Greedy
        }
        Start::Either => true,
        Start::Hole => place == Place::Enclosed,
        Start::Other => false,
    }
}

/// Whether a `→` comes before anything that only a term has, as in `(α → β)`.
fn leads_to_arrow(p: &Parser) -> bool {
    const MOST_TOKENS: usize = 64;
    let is_in_either = |kind: &SyntaxKind| {
        matches!(
            kind,
            LowerName | UpperName | LParen | RParen | LBrace | RBrace | Comma | Plus | Times
        )
    };
    p.rest().take(MOST_TOKENS).find(|kind| !is_in_either(kind)) == Some(Arrow)
}

/// Looks past brackets and `λX.` for a token that only a type has, or only a term.
fn start_of_argument(p: &Parser) -> Start {
    let mut n = 0;
    loop {
        n += match (p.nth(n), p.nth(n + 1)) {
            (LBrace | LAngle, next) if next != RBrace && p.nth(n + 2) == Colon => {
                return Start::Type;
            }
            (LBrace, RBrace) if p.nth(n + 2) == Arrow => return Start::Type,
            (LBrace, RBrace) => return Start::Either,
            (LBrace, _) if p.nth(n + 2) == Equals => return Start::Other,
            (LBrace, Bar) => 2,
            (LParen | LBrace, _) => 1,
            (LambdaSign, UpperName) => {
                let is_in_binder = |kind: &SyntaxKind| {
                    matches!(
                        kind,
                        UpperName | DoubleColon | Times | FatArrow | LParen | RParen
                    )
                };
                let length = 1 + p.rest().skip(n + 1).take_while(is_in_binder).count();
                if p.nth(n + length) != Dot {
                    return Start::Other;
                }
                length + 1
            }
            // In `{a:A b:B}` and `λx:A y:B.`, the second name is no argument.
            (_, Colon) if !p.is_in_judgement() => return Start::Other,
            (HoleName, _) if is_blank_for_type(p, n) => return Start::Type,
            (HoleName, _) if p.is_by_hand => return Start::Either,
            (HoleName, _) => return Start::Hole,
            (UpperName, _) if p.nth_text(n).starts_with('Λ') || p.dialect == Dialect::Untyped => {
                return Start::Either;
            }
            (UpperName | QuotedName | ForAll | Exists, _)
            | (MuSign, UpperName)
            | (LAngle, RAngle) => return Start::Type,
            (LowerName, _)
                if is_type_variable(p.nth_text(n))
                    || is_miscapitalised(p.nth_text(n)) && p.nth_text(n) != "unit" =>
            {
                return Start::Either;
            }
            _ => return Start::Other,
        };
    }
}

/// The sign of the binder that starts `ahead` tokens on. `All`, `Some` and `Rec` are signs only
/// before a variable; elsewhere they are names.
fn binder_sign(p: &Parser, ahead: usize) -> Option<SyntaxKind> {
    let sign = match (p.nth(ahead), p.nth_text(ahead)) {
        (sign @ (ForAll | Exists | MuSign | LambdaSign), _) => return Some(sign),
        (UpperName, "All") => ForAll,
        (UpperName, "Some") => Exists,
        (UpperName, "Rec") => MuSign,
        _ => return None,
    };
    let variables = p
        .rest()
        .skip(ahead + 1)
        .take_while(|&kind| kind == UpperName)
        .count();
    let ends_variables = match p.nth(ahead + 1 + variables) {
        Comma => sign == Exists && ahead > 0,
        after => matches!(after, Dot | SubtypeOf | DoubleColon),
    };
    (variables > 0 && ends_variables).then_some(sign)
}

fn operand(p: &mut Parser, place: Place) {
    let marker = p.start();
    match (p.peek(), p.nth_text(0)) {
        _ if let Some(sign) = binder_sign(p, 0) => {
            let count = binders(p, sign);
            body(p, marker, count, place);
        }
        (UpperName, "Ref" | "Source" | "Sink") => cell(p, marker, place),
        // `ref Nat` is one slip, not an unknown type and then a stray name.
        (LowerName, "ref" | "source" | "sink")
            if matches!(p.nth(1), UpperName | LParen | LBrace) =>
        {
            cell(p, marker, place)
        }
        (UpperName | LowerName | QuotedName | HoleName, _) => p.leaf(NamedType),
        (LParen, _) => {
            let opener = p.open_blank_or_bracket();
            ty(p);
            p.close(opener, RParen, "`)`");
            p.finish(marker, ParenType);
        }
        (LBrace, _) => braced(p, marker),
        (LAngle, _) => {
            p.bump();
            fields(p, Colon, ty);
            if p.eat(Bar) {
                ty(p);
            }
            p.expect(RAngle, "`,` or `>`");
            p.finish(marker, VariantType);
        }
        _ => p.report(p.expected(Local, "a type")),
    }
}

fn cell(p: &mut Parser, marker: Marker, place: Place) {
    p.bump();
    p.nested(1, |p| application(p, place));
    p.finish(marker, CellType);
}

/// A record type, or `{∃X, T}`.
fn braced(p: &mut Parser, marker: Marker) {
    let starts_with_exists = binder_sign(p, 1) == Some(Exists);
    let opener = p.open();
    if starts_with_exists {
        let first_field = p.start();
        let count = binders(p, Exists);
        if p.eat(Comma) {
            p.nested(count, ty);
            p.close(opener, RBrace, "`}`");
            return p.finish(marker, BinderType);
        }
        // `{∃X. T, …}` is a tuple.
        body(p, first_field, count, Place::Enclosed);
        p.finish(first_field, Field);
    }
    if !starts_with_exists || p.eat(Comma) {
        fields(p, Colon, ty);
    }
    if p.eat(Bar) {
        ty(p);
    }
    p.close(opener, RBrace, "`,` or `}`");
    p.finish(marker, RecordType);
}

/// A binder's sign and its variables. Gives their number.
fn binders(p: &mut Parser, sign: SyntaxKind) -> u32 {
    p.bump_as(sign);
    let mut count = 0;
    loop {
        let is_constrained = match sign {
            MuSign => matches!(p.nth(1), SubtypeOf | DoubleColon),
            LambdaSign => p.nth(1) == SubtypeOf,
            _ => false,
        };
        if is_constrained {
            let error = SyntaxError::new(
                Local,
                p.range(2),
                "this variable can't have a bound or a kind of its choosing",
            );
            p.report(error.help(
                "`∀` and `∃` take `<:T` or `::K`, an operator's `λ` only `::K`, and `μ` neither",
            ));
        }
        type_parameter(p);
        count += 1;
        if !matches!(p.peek(), UpperName | LParen) {
            return count;
        }
    }
}

fn body(p: &mut Parser, marker: Marker, binders: u32, place: Place) {
    p.expect(Dot, "`.`");
    p.nested(binders, |p| binary(p, 0, place));
    p.finish(marker, BinderType);
}

/// `X`, `X<:T` or `X::K`, with or without parentheses.
pub(super) fn type_parameter(p: &mut Parser) {
    let marker = p.start();
    let opener = p.at(LParen).then(|| p.open());
    type_name(p);
    if p.eat(SubtypeOf) {
        ty(p);
    } else if p.eat(DoubleColon) {
        kind(p);
    }
    if let Some(opener) = opener {
        p.close(opener, RParen, "`)`");
    }
    p.finish(marker, TypeParam);
}

/// The name that a definition or a binder gives a type.
pub(super) fn type_name(p: &mut Parser) {
    let name = p.nth_text(0);
    let error = |message: String| SyntaxError::new(Local, p.range(1), message);
    match p.peek() {
        UpperName if BUILT_IN_TYPES.contains(&name) => {
            p.report(error(format!(
                "`{name}` is a built-in type, and can't be redefined"
            )));
        }
        UpperName => {}
        LowerName | QuotedName => {
            let help = if is_type_variable(name) {
                "a variable that is bound is written `X`; `α` and `'a` are for inference, and need no binder"
            } else {
                "lower-case names are for terms"
            };
            p.report(
                error(format!(
                    "`{name}` names a type, so it must start upper-case"
                ))
                .help(help),
            );
        }
        _ => return p.report(p.expected(Structural, "the name of a type")),
    }
    p.leaf(Ident);
}

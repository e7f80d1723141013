//! Terms: the forms that extend to the right, then operators by precedence, then atoms.

use super::lookahead::{
    angle_starts_variant, at_further_binding, at_type_argument, bar_starts_record_tail,
    brackets_hold_type, operator,
};
use super::patterns::pattern;
use super::types::{ascribed_type, ty, type_name};
use super::{
    at_labelled_field, binder, field, fields, label, parameters, polymorphic_update, string,
};
use crate::ErrorClass::{Local, Structural};
use crate::SyntaxKind::{self, *};
use crate::heads::{recursive_keywords, starts_with_big_lambda};
use crate::operators::{Infix, Precedence};
use crate::parser::{Marker, Parser};
use crate::{Dialect, SyntaxError};

pub(super) fn term(p: &mut Parser) {
    operators(p, Precedence::Open);
}

fn operators(p: &mut Parser, loosest: Precedence) {
    p.nested(1, |p| {
        let marker = p.start();
        match p.peek() {
            _ if at_abstraction(p) => abstraction(p, term),
            LetKw | LetrecKw => let_in(p, term),
            IfKw => if_then_else(p),
            TryKw => try_with(p),
            CaseKw => case_of(p),
            _ => application(p),
        }
        while let Some(infix) = Infix::of(operator(p)).filter(|infix| infix.precedence >= loosest) {
            let (_, right) = infix.operands();
            if infix.token == GreaterOrEqual && p.at(RAngle) {
                p.bump_joined(infix.token);
            } else {
                p.bump_as(infix.token);
            }
            operators(p, right);
            p.finish(marker, Binary);
        }
    });
}

/// What parentheses hold. A λ, `μ` or `let` that begins an element takes the rest of the sequence
/// as its body.
fn sequence(p: &mut Parser) {
    let marker = p.start();
    let mut elements = 0;
    loop {
        match p.peek() {
            _ if at_abstraction(p) => p.nested(1, |p| abstraction(p, sequence)),
            LetKw | LetrecKw => p.nested(1, |p| let_in(p, sequence)),
            _ => term(p),
        }
        elements += 1;
        if p.at_early_semicolon() || !p.eat(Semicolon) {
            break;
        }
    }
    if elements > 1 {
        p.finish(marker, Sequence);
    }
}

fn at_abstraction(p: &Parser) -> bool {
    match p.peek() {
        LambdaSign | MuSign => true,
        UpperName if p.dialect == Dialect::Untyped => false,
        UpperName if p.nth_text(0) == "Λ" => matches!(p.nth(1), UpperName | LParen),
        UpperName => starts_with_big_lambda(p.nth_text(0)),
        _ => false,
    }
}

fn abstraction(p: &mut Parser, body: fn(&mut Parser)) {
    let kind = if p.at(MuSign) { Mu } else { Lambda };
    let marker = p.start();
    if starts_with_big_lambda(p.nth_text(0)) {
        p.bump_part(LambdaSign, 'Λ'.len_utf8(), UpperName);
    } else {
        p.bump_as(if kind == Mu { MuSign } else { LambdaSign });
    }
    let count = if kind == Mu {
        parameters::named(p);
        1
    } else {
        parameters::of_lambda(p)
    };
    p.expect(Dot, "`.`");
    p.nested(count - 1, body);
    p.finish(marker, kind);
}

fn let_in(p: &mut Parser, body: fn(&mut Parser)) {
    let marker = p.start();
    let is_typed = p.dialect != Dialect::Untyped;
    if p.at(LetKw) && p.nth(1) == LBrace && p.nth(2) == UpperName && is_typed {
        p.bump();
        unpacking(p);
        let_body(p, body);
        return p.finish(marker, Unpack);
    }
    let may_handle = if recursive_keywords(p.words(0)).is_some() {
        recursive_bindings(p) == 1
    } else {
        p.bump();
        let is_pattern = at_pattern_binding(p);
        let binding = p.start();
        if is_pattern {
            pattern(p);
            keyword_and_term(p, Equals, "`=`");
        } else {
            binding_parts(p);
        }
        p.finish(binding, Binding);
        !is_pattern
    };
    p.skip_early_semicolon();
    if may_handle && p.eat(WithKw) {
        term(p);
    }
    let_body(p, body);
    p.finish(marker, Let);
}

/// `let succ n = …` defines `succ`, so a pattern starts with no name, unless `::` follows that.
fn at_pattern_binding(p: &Parser) -> bool {
    p.nth(1) == DoubleColon
        || matches!(
            p.peek(),
            LParen | LBrace | LBracket | LAngle | Numeral | Quoted | TrueKw | FalseKw
        )
}

/// `letrec B and B …`. Gives the number of bindings.
pub(super) fn recursive_bindings(p: &mut Parser) -> usize {
    if p.eat(LetKw) {
        p.bump_as(RecKw);
    } else {
        p.bump();
    }
    let mut count = 0;
    loop {
        let marker = p.start();
        binding_parts(p);
        p.finish(marker, Binding);
        count += 1;
        if !at_further_binding(p) {
            return count;
        }
        p.bump_as(AndKw);
    }
}

/// `f x y : T = t`, where the parameters and the type are optional.
pub(super) fn binding_parts(p: &mut Parser) {
    binder(p);
    let count = parameters::of_definition(p);
    // An item that is too deep keeps its head if it has reached its `=`, so that comes later.
    p.nested(count, |p| {
        if p.eat(Colon) {
            ty(p);
        }
        p.expect(Equals, "`=`");
        term(p);
    });
}

fn let_body(p: &mut Parser, body: fn(&mut Parser)) {
    if p.expect(InKw, "`in`") {
        body(p);
    } else if p.at(LetKw) {
        p.nested(1, |p| let_in(p, body));
    }
}

/// `{X, x} = t`
pub(super) fn unpacking(p: &mut Parser) {
    let opener = p.open();
    type_name(p);
    if p.expect(Comma, "`,`") {
        binder(p);
    }
    p.close(opener, RBrace, "`}`");
    keyword_and_term(p, Equals, "`=`");
}

/// `{*T, t} as T`
fn package(p: &mut Parser, marker: Marker) {
    let opener = p.open();
    p.bump();
    ty(p);
    keyword_and_term(p, Comma, "`,`");
    p.close(opener, RBrace, "`}`");
    if p.eat(AsKw) {
        ascribed_type(p);
    } else {
        let help = "a package must say what it hides: `{*Nat, 0} as {∃X, X}`";
        p.report(p.expected(Local, "`as` and the package's type").help(help));
    }
    p.finish(marker, Pack);
}

fn if_then_else(p: &mut Parser) {
    let marker = p.start();
    p.bump();
    term(p);
    keyword_and_term(p, ThenKw, "`then`");
    keyword_and_term(p, ElseKw, "`else`");
    p.finish(marker, If);
}

fn try_with(p: &mut Parser) {
    let marker = p.start();
    p.bump();
    term(p);
    keyword_and_term(p, WithKw, "`with`");
    p.finish(marker, Try);
}

fn keyword_and_term(p: &mut Parser, keyword: SyntaxKind, wanted: &str) {
    if p.expect(keyword, wanted) {
        term(p);
    }
}

fn case_of(p: &mut Parser) {
    let marker = p.start();
    p.bump();
    term(p);
    if p.expect(OfKw, "`of`") || p.at(Bar) {
        p.eat(Bar);
        arm(p);
        loop {
            if p.nth(1) == Bar {
                p.skip_early_semicolon();
            }
            if !p.at(Bar) || bar_starts_record_tail(p) || p.nth(2) == MapsTo {
                break;
            }
            p.bump();
            arm(p);
        }
    }
    p.finish(marker, Case);
}

fn arm(p: &mut Parser) {
    let marker = p.start();
    pattern(p);
    keyword_and_term(p, FatArrow, "`=>`");
    p.finish(marker, Arm);
}

fn application(p: &mut Parser) {
    let marker = p.start();
    if !at_operand(p) {
        return p.report(p.expected(Local, "a term"));
    }
    operand(p);
    loop {
        match p.peek() {
            _ if at_abstraction(p) => p.nested(1, |p| abstraction(p, term)),
            LBracket if at_type_argument(p) => {
                let opener = p.open();
                ty(p);
                p.close(opener, RBracket, "`]`");
                p.finish(marker, TypeApply);
                // There is no last operand for the `as` to take, so it takes the whole.
                while p.eat(AsKw) {
                    ascribed_type(p);
                    p.finish(marker, Ascribe);
                }
                continue;
            }
            LAngle if p.nth(1) == Minus => polymorphic_update(p, 2),
            Stray if p.nth_text(0) == "←" => polymorphic_update(p, 1),
            LAngle if !angle_starts_variant(p) => break,
            LowerName if at_further_binding(p) => break,
            IfKw | TryKw | CaseKw if p.nth(1) != Equals => {
                let message = format!(
                    "an argument that starts with `{}` needs parentheses",
                    p.nth_text(0)
                );
                p.report(SyntaxError::new(Structural, p.range(1), message));
                term(p);
            }
            // In `{a=1 b=2}`, `b` is not an argument.
            _ if at_operand(p) && (p.is_in_judgement() || !at_labelled_field(p)) => operand(p),
            _ => break,
        }
        p.finish(marker, Apply);
    }
}

fn at_operand(p: &Parser) -> bool {
    matches!(
        p.peek(),
        LowerName
            | UpperName
            | Numeral
            | Decimal
            | Quoted
            | TrueKw
            | FalseKw
            | HoleName
            | LParen
            | LBrace
            | LBracket
            | LAngle
            | Bang
            | Stray
            | UnclosedQuote
    )
}

/// An atom with its projections and ascriptions, under any number of `!`.
fn operand(p: &mut Parser) {
    let marker = p.start();
    if p.eat(Bang) {
        p.nested(1, operand);
        return p.finish(marker, Deref);
    }
    atom(p, marker);
    loop {
        let kind = match p.peek() {
            Dot => Project,
            SetMinus => Restrict,
            AsKw => Ascribe,
            _ => break,
        };
        p.bump();
        match (kind, p.nth_text(0).find('.')) {
            (Ascribe, _) => ascribed_type(p),
            // The lexer reads the `1.2` of `p.1.2` as a decimal.
            (_, Some(dot)) if p.at(Decimal) => {
                let first = p.start();
                p.bump_part(Numeral, dot, Decimal);
                p.finish(first, Ident);
                p.finish(marker, kind);
                p.bump_part(Dot, 1, Numeral);
                label(p);
                p.finish(marker, Project);
                continue;
            }
            _ if matches!(p.peek(), LowerName | UpperName | Numeral) => label(p),
            _ => p.report(p.expected(Local, "a label")),
        }
        p.finish(marker, kind);
    }
}

fn atom(p: &mut Parser, marker: Marker) {
    match p.peek() {
        LowerName
            if p.nth_text(0) == "inert" && p.nth(1) == LBracket && brackets_hold_type(p, 1) =>
        {
            p.bump_as(InertKw);
            let opener = p.open();
            ty(p);
            p.close(opener, RBracket, "`]`");
            p.finish(marker, Inert);
        }
        // The checker reports an upper-case name, unless its binder already was.
        LowerName | UpperName => p.leaf(Variable),
        Numeral | Decimal | TrueKw | FalseKw => p.leaf(Literal),
        Quoted => string(p, Literal),
        LBracket if p.nth(2) == MapsTo => substitution(p, marker),
        LBracket => list(p, marker),
        HoleName => p.leaf(Hole),
        LParen => parenthesised(p, marker),
        LBrace if p.nth(1) == Times => package(p, marker),
        LBrace => {
            let opener = p.open();
            fields(p, Equals, term);
            if p.eat(Bar) {
                term(p);
            }
            p.close(opener, RBrace, "`,` or `}`");
            p.finish(marker, Record);
        }
        LAngle => {
            p.bump();
            if !at_labelled_field(p) {
                p.report(
                    p.expected(Structural, "a label and `=`")
                        .help("a variant is written `<label=term>`"),
                );
            }
            let outer = std::mem::replace(&mut p.enclosure, LAngle);
            field(p, Equals, term);
            p.enclosure = outer;
            p.expect(RAngle, "`>`");
            p.finish(marker, Variant);
        }
        Stray | UnclosedQuote => {
            p.report(p.malformed_token());
            p.leaf(Error);
        }
        _ => p.report(p.expected(Local, "a term")),
    }
}

/// `[x ↦ v]t`
fn substitution(p: &mut Parser, marker: Marker) {
    if !p.is_in_rule() {
        let message = "a substitution may only stand in a `#rule`; here, write its result";
        p.report(SyntaxError::new(Local, p.range(p.past(0)), message));
    }
    let opener = p.open();
    binder(p);
    keyword_and_term(p, MapsTo, "`↦`");
    p.close(opener, RBracket, "`]`");
    p.nested(1, operand);
    p.finish(marker, Substitution);
}

/// `[t, …]`, where a trailing comma is allowed.
fn list(p: &mut Parser, marker: Marker) {
    let opener = p.open();
    while !matches!(p.peek(), RBracket | End) {
        term(p);
        if !p.eat(Comma) {
            break;
        }
    }
    p.close(opener, RBracket, "`,` or `]`");
    p.finish(marker, List);
}

/// `()`, `(t)`, `(t; t)`, `(t, t)`, `(t/x)·t` or `⟦t⟧`.
fn parenthesised(p: &mut Parser, marker: Marker) {
    let is_blank = p.is_blank(0, LParen);
    let opener = p.open_blank_or_bracket();
    if p.at(RParen) && !is_blank {
        p.close(opener, RParen, "`)`");
        return p.finish(marker, Literal);
    }
    sequence(p);
    if p.at(Slash)
        && !is_blank
        && matches!(p.nth(1), LowerName | UpperName)
        && matches!(p.nth(3), Dot | MiddleDot)
    {
        p.bump();
        binder(p);
        p.close(opener, RParen, "`)`");
        p.bump_as(MiddleDot);
        operators(p, Precedence::Extension);
        return p.finish(marker, Extension);
    }

    let kind = if p.at(Comma) { Tuple } else { Paren };
    while p.eat(Comma) {
        term(p);
    }
    p.close(opener, RParen, "`)`");
    p.finish(marker, kind);
}

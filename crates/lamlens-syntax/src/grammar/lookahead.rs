//! The choices that one token doesn't decide.

use std::ops::Range;

use crate::SyntaxKind::{self, *};
use crate::heads::follows_separator;
use crate::parser::Parser;
use crate::{Dialect, is_type_variable};

/// `and` is a name, but for where a binding follows it.
pub(super) fn at_further_binding(p: &Parser) -> bool {
    p.nth_text(0) == "and" && follows_separator(p.words(1))
}

/// After an operand, `<` starts a variant if a label and `=` follow. `<l:t>` and `<l>` are mistaken ones.
pub(super) fn angle_starts_variant(p: &Parser) -> bool {
    match p.nth(2) {
        Colon => !p.is_in_judgement(),
        Equals => true,
        RAngle => p.enclosure != LAngle,
        _ => false,
    }
}

/// The kind of the operator that may come next. Inside `<l=…>`, a `>` ends the variant.
pub(super) fn operator(p: &Parser) -> SyntaxKind {
    match (p.peek(), p.nth_text(0)) {
        (LAngle, "<") => Less,
        (RAngle, _) if p.enclosure == LAngle => RAngle,
        (RAngle, ">") if p.nth(1) == Equals && p.at_joined() => GreaterOrEqual,
        (RAngle, ">") => Greater,
        (kind, _) => kind,
    }
}

/// Whether the `n`th token is the hole of `⟦?T⟧`, whose upper-case name says that it is for a type.
pub(super) fn is_blank_for_type(p: &Parser, n: usize) -> bool {
    let name = p.nth_text(n).strip_prefix('?');
    n > 0 && p.is_blank(n - 1, LParen) && name.is_some_and(|it| it.starts_with(char::is_uppercase))
}

/// Whether the `[` that is `ahead` tokens on has only what a type can have. Otherwise it starts a list.
pub(super) fn brackets_hold_type(p: &Parser, ahead: usize) -> bool {
    let (mut open, mut has_hole) = (Vec::new(), false);
    for n in ahead + 1.. {
        let next = p.nth(n + 1);
        match p.nth(n) {
            RBracket | End if has_hole => return is_surely_type(p, ahead + 1..n),
            RBracket | End => return n > ahead + 1,
            HoleName => has_hole = true,
            LowerName | Numeral if next == Colon => {}
            LowerName if is_type_variable(p.nth_text(n)) => {}
            LParen if next == RParen => break,
            LambdaSign | MuSign if next == LowerName || p.nth(n + 2) == Colon => break,
            bracket @ (LParen | LBrace | LAngle) => open.push(bracket),
            RParen | RBrace | RAngle => _ = open.pop(),
            Comma if matches!(open.last(), Some(LBrace | LAngle)) => {}
            // `{}.x` and `α.1` are terms.
            Dot if next == Numeral => break,
            UpperName | QuotedName | LambdaSign | MuSign | ForAll | Exists | Dot | Colon
            | Arrow | Plus | Times | Bar | SubtypeOf | FatArrow => {}
            DoubleColon if matches!(next, Times | LParen) => {}
            _ => break,
        }
    }
    false
}

/// With a hole, `[?]`, `[? + ?]` and `[λX. ?]` are lists.
fn is_surely_type(p: &Parser, mut tokens: Range<usize>) -> bool {
    let is_lambda = |n: usize| p.nth(n) == LambdaSign || p.nth_text(n).starts_with('Λ');
    !tokens.clone().any(is_lambda)
        && tokens.any(|n| matches!(p.nth(n), UpperName | Arrow | Colon) || is_blank_for_type(p, n))
}

/// Whether the next token, after an operand, starts a type argument.
pub(super) fn at_type_argument(p: &Parser) -> bool {
    p.at(LBracket) && p.dialect != Dialect::Untyped && brackets_hold_type(p, 0)
}

/// In `{a=case t of … | rest}` the last bar is the record's, since no pattern and `⇒` follow it.
pub(super) fn bar_starts_record_tail(p: &Parser) -> bool {
    if p.enclosure != LBrace {
        return false;
    }
    let mut n = 1;
    loop {
        match p.nth(n) {
            LowerName | UpperName | Numeral | Quoted | TrueKw | FalseKw | LAngle | RAngle
            | Equals | DoubleColon | LParen | LBrace | LBracket => n = p.past(n),
            after => return !matches!(after, FatArrow | Arrow),
        }
    }
}

//! `#steps`, `#prove` and `#rule`. Each judgement, and each term of a chain, is parsed apart from the
//! others, so that one that is half typed spoils nothing else.

use super::kinds::kind;
use super::terms::term;
use super::types::{ty, type_parameter};
use super::{binder, hyphenated_word};
use crate::ErrorClass::Local;
use crate::SyntaxKind::{self, *};
use crate::parser::Parser;
use crate::{Dialect, is_type_variable};

/// Whether a judgement is followed by `by`. The premises of a `#rule` are not.
#[derive(Clone, Copy, PartialEq)]
enum Justified {
    Always,
    OnlyThisOne,
    Never,
}

pub(super) fn item(p: &mut Parser) -> SyntaxKind {
    let directive = p.nth_text(0);
    let count = |brace: SyntaxKind| p.rest().filter(|&kind| kind == brace).count();
    let has_odd_brace = directive != "#steps" && count(LBrace) != count(RBrace);
    p.bump();
    match directive {
        "#steps" => chain(p),
        "#prove" => inference(p, Justified::Always),
        _ => inference(p, Justified::OnlyThisOne),
    }
    if has_odd_brace {
        p.doubt_shape();
    }
    ByHand
}

const NEXT_LINK: &str = "`⟶`, `⟶*` or `=`";

fn chain(p: &mut Parser) {
    p.confined(length_of_state(p), NEXT_LINK, state);
    while !p.at(End) {
        if starts_blank_of_links(p, 0) {
            let opener = p.open_blank_or_bracket();
            while !p.at(End) && !p.is_blank(0, RParen) {
                link(p);
            }
            p.close(opener, RParen, "");
        } else {
            link(p);
        }
    }
}

fn starts_blank_of_links(p: &Parser, n: usize) -> bool {
    p.is_blank(n, LParen) && matches!(p.nth(n + 1), LongArrow | StarredArrow | Equals)
}

fn link(p: &mut Parser) {
    let marker = p.start();
    let is_last = |p: &Parser| p.nth(1 + usize::from(p.is_blank(1, RParen))) == End;
    if !(p.eat(LongArrow) || p.eat(StarredArrow) || p.eat(Equals)) {
        // It takes a token, so that the loop ends.
        p.confined(length_of_state(p).max(1), NEXT_LINK, |_| {});
    } else if ["α", "β", "η"].contains(&p.nth_text(0)) && p.touches_last() {
        let help = "a step's rule follows its term, as in `⟶ t by Beta`; a renaming is `= t`";
        p.confined(length_of_state(p), NEXT_LINK, |p| {
            p.report(p.expected(Local, "a space").help(help));
        });
    } else if !(is_last(p) && p.eat(Ellipsis)) {
        p.confined(length_of_state(p), NEXT_LINK, state);
    }
    if by(p) {
        in_any_blank(p, rule_name);
    }
    p.finish(marker, Link);
}

/// What follows a `by` may be a blank.
fn in_any_blank(p: &mut Parser, rule: impl FnOnce(&mut Parser)) {
    let opener = p.is_blank(0, LParen).then(|| p.open_blank_or_bracket());
    rule(p);
    if let Some(opener) = opener {
        p.close(opener, RParen, "");
    }
}

/// The tokens before the next link. An `=` that a `let`, a label or `>=` accounts for is none.
fn length_of_state(p: &Parser) -> usize {
    let (mut n, mut open_bindings) = (0, 0_usize);
    loop {
        match p.nth(n) {
            End | LongArrow | StarredArrow | ByKw => return n,
            UpperName if is_rule_name(p, n) => return n,
            _ if starts_blank_of_links(p, n) || p.is_blank(n, RParen) => return n,
            LetKw | LetrecKw => open_bindings += 1,
            InKw => open_bindings = open_bindings.saturating_sub(1),
            Equals if n >= 1 && p.nth(n - 1) == RAngle && p.is_joined(n - 1) => {}
            Equals if open_bindings == 0 && !is_in_variant(p, n) => return n,
            _ => {}
        }
        let is_link = |at| matches!(p.nth(at), LongArrow | StarredArrow);
        n = (n + 1..p.past(n))
            .find(|&at| is_link(at))
            .unwrap_or(p.past(n));
    }
}

/// Whether an `=` is that of `<l=t>`, and not the link after a comparison, as in `x < y = true`.
/// After an operand, only the spaces can tell.
fn is_in_variant(p: &Parser, equals: usize) -> bool {
    let Some(angle) = equals.checked_sub(2).filter(|&n| p.nth(n) == LAngle) else {
        return false;
    };
    let follows_operand = angle > 0 && p.nth(angle - 1).ends_phrase();
    !follows_operand || p.is_joined(angle + 1) || p.is_joined(angle) && !p.is_joined(angle - 1)
}

/// `t`, or `t | l1 ↦ v, l2 ↦ w`
fn state(p: &mut Parser) {
    let marker = p.start();
    term(p);
    if p.eat(Bar) && !p.eat(EmptySet) {
        loop {
            let cell = p.start();
            binder(p);
            if p.expect(MapsTo, "`↦`") {
                term(p);
            }
            p.finish(cell, StoreCell);
            if !p.eat(Comma) {
                break;
            }
        }
    }
    if p.at(Arrow) || p.at(FatArrow) {
        p.report(
            p.expected(Local, "`⟶`")
                .help("a step has the long arrow, which is typed `-->`"),
        );
    }
    p.finish(marker, State);
}

/// Whether the tokens are like `T-Abs`. Only an untyped file could mean a subtraction by that.
fn is_rule_name(p: &Parser, n: usize) -> bool {
    p.dialect == Dialect::Typed
        && ["T", "S", "K", "E"].contains(&p.nth_text(n))
        && (p.nth(n + 1), p.nth(n + 2)) == (Minus, UpperName)
}

/// Takes the `by`, and says whether a rule's name should follow.
fn by(p: &mut Parser) -> bool {
    let is_forgotten = is_rule_name(p, 0);
    if is_forgotten {
        p.report(p.expected_after(Local, "`by`"));
    }
    p.eat(ByKw) || is_forgotten
}

fn rule_name(p: &mut Parser) {
    let marker = p.start();
    p.confined(
        length_of_rule_name(p),
        "the end of the rule's name",
        |p| match p.peek() {
            HoleName => p.bump(),
            LowerName | UpperName => hyphenated_word(p, "the rest of the rule's name"),
            _ => p.report(p.expected_after(Local, "the name of a rule, or `?`,")),
        },
    );
    p.finish(marker, RuleName);
}

/// A name ends with its line, or sooner with what may follow one.
fn length_of_rule_name(p: &Parser) -> usize {
    let ends = |n: usize| {
        // A name on the next line starts the next judgement, unless it has a hyphen.
        p.starts_line(n) && (n > 0 || p.nth(0) != HoleName && p.nth(1) != Minus)
            || p.is_blank(n, RParen)
            || starts_blank_of_links(p, n)
            || matches!(
                p.nth(n),
                End | LBrace
                    | RBrace
                    | Semicolon
                    | LongArrow
                    | StarredArrow
                    | Equals
                    | Gamma
                    | Ellipsis
                    | Turnstile
            )
    };
    (0..).find(|&n| ends(n)).unwrap_or(0)
}

/// `J by NAME { premises }`
fn inference(p: &mut Parser, justified: Justified) {
    let marker = p.start();
    let next = if justified == Justified::Never {
        "`;`"
    } else {
        "`by`"
    };
    p.confined(length_of_judgement(p), next, judgement);
    if justified != Justified::Never && by(p) {
        in_any_blank(p, |p| {
            rule_name(p);
            if p.at(LBrace) && !at_record_type(p) {
                let inner = match justified {
                    Justified::Always => Justified::Always,
                    _ => Justified::Never,
                };
                p.nested(2, |p| premises(p, inner));
            }
        });
    } else if justified != Justified::Never {
        p.report(
            p.expected_after(Local, "`by` and a rule")
                .help("`by ?` leaves the goal open"),
        );
    }
    p.finish(marker, Inference);
}

/// After a forgotten `;`, the next line may start with a record's type.
fn at_record_type(p: &Parser) -> bool {
    matches!(p.nth(p.past(0)), SubtypeOf | Arrow)
}

fn premises(p: &mut Parser, justified: Justified) {
    let marker = p.start();
    let opener = p.open();
    while !matches!(p.peek(), RBrace | End) && !p.is_blank(0, RParen) {
        if p.at(ByKw) || p.at(Semicolon) {
            let help = "the premises of a `#rule` are only judgements, with no `by`";
            let error = p.expected(Local, "a judgement");
            p.report(if justified == Justified::Never {
                error.help(help)
            } else {
                error
            });
            p.leaf(Error);
            continue;
        }
        inference(p, justified);
        if !p.eat(Semicolon) && !matches!(p.peek(), RBrace | End | ByKw) {
            p.report(p.expected_after(Local, "`;`"));
        }
    }
    p.close(opener, RBrace, "`}`");
    p.finish(marker, Premises);
}

/// The tokens before the `by`, or failing that, before what surely starts the next judgement.
fn length_of_judgement(p: &Parser) -> usize {
    let (mut depth, mut has_turnstile) = (0_usize, false);
    for (n, kind) in p.rest().enumerate() {
        match kind {
            ByKw => return n,
            UpperName if n > 0 && is_rule_name(p, n) => return n,
            Gamma | Ellipsis if n > 0 && p.starts_line(n) => return n,
            // The next judgement starts with its line.
            Turnstile if has_turnstile => {
                return (1..=n).rfind(|&at| p.starts_line(at)).unwrap_or(n);
            }
            Turnstile => has_turnstile = true,
            Semicolon | RBrace if depth == 0 => return n,
            LParen | LBrace | LBracket => depth += 1,
            RParen | RBrace | RBracket => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    p.rest().count()
}

fn judgement(p: &mut Parser) {
    let marker = p.start();
    let has_context = p.rest().any(|kind| kind == Turnstile);
    if has_context {
        context(p);
    }
    let form = form(p);
    match form {
        Reduction => {
            state(p);
            if p.expect(LongArrow, "`⟶`") {
                state(p);
            }
        }
        Subtyping => {
            ty(p);
            if p.expect(SubtypeOf, "`<:`") {
                ty(p);
            }
        }
        Kinding => {
            ty(p);
            if p.expect(DoubleColon, "`::`") && !p.eat(HoleName) {
                kind(p);
            }
        }
        _ => {
            // Before it has contexts, the book writes `t : T`.
            let has_side_condition = p.rest().enumerate().any(|(n, _)| p.nth_text(n) == "∈");
            if !has_context && (has_side_condition || p.rest().all(|kind| kind != Colon)) {
                let help = if has_side_condition {
                    "a side condition is checked without being written, so T-Var has no premises"
                } else {
                    "a judgement is `Γ ⊢ t : T`, `S <: T`, `Γ ⊢ T :: K` or `t ⟶ t'`"
                };
                p.report(p.expected(Local, "`⊢`").help(help));
            }
            term(p);
            if p.expect(Colon, "`:` and a type") {
                ty(p);
            }
        }
    }
    p.finish(marker, form);
}

/// Which judgement follows, by the signs that are outside all brackets.
fn form(p: &Parser) -> SyntaxKind {
    let next = |&n: &usize| Some(p.past(n)).filter(|&next| p.nth(next) != End);
    let outside = Vec::from_iter(std::iter::successors(Some(0), next));
    let has = |kind: SyntaxKind| outside.iter().any(|&n| p.nth(n) == kind);
    let is_in_kind = |&&n: &&usize| matches!(p.nth(n), Times | FatArrow | LParen | HoleName);
    // `<a:S, b:T>`, but not `x < y : Bool`.
    let is_of_case = |n: usize| match n.checked_sub(2).map(|before| p.nth(before)) {
        Some(LAngle) => n == 2 || !matches!(p.nth(n - 3), LowerName | Numeral),
        before => before == Some(Comma),
    };
    let has_typing_colon = outside.iter().any(|&n| p.nth(n) == Colon && !is_of_case(n));
    let before_kind = outside.iter().rfind(|it| !is_in_kind(it));
    if has(LongArrow) || has(StarredArrow) {
        Reduction
    } else if has_typing_colon {
        Typing
    } else if before_kind.is_some_and(|&n| p.nth(n) == DoubleColon) {
        Kinding
    } else if has(SubtypeOf) {
        Subtyping
    } else {
        Typing
    }
}

/// Its entries, and the `⊢`.
fn context(p: &mut Parser) {
    let marker = p.start();
    let has_start = p.eat(Gamma) || p.eat(Ellipsis) || p.eat(EmptySet);
    if !p.at(Turnstile) && (!has_start || p.expect(Comma, "`,` or `⊢`")) {
        entry(p);
        while p.eat(Comma) {
            entry(p);
        }
    }
    p.expect(Turnstile, "`,` or `⊢`");
    p.finish(marker, Context);
}

/// `x:T`, `x:∀α. T`, `X`, `X<:T`, `X::K`, or the type of an environment.
fn entry(p: &mut Parser) {
    let is_open = p.at(HoleName) || is_type_variable(p.nth_text(0));
    if p.at(LBrace) || is_open && p.nth(1) != Colon {
        return ty(p);
    }
    if p.at(UpperName) && p.nth(1) != Colon {
        return type_parameter(p);
    }
    let marker = p.start();
    binder(p);
    p.expect(Colon, "`:` and a type");
    if (p.at(ForAll) || matches!(p.nth_text(0), "All" | "forall"))
        && is_type_variable(p.nth_text(1))
    {
        p.bump_as(ForAll);
        while is_type_variable(p.nth_text(0)) {
            p.leaf(NamedType);
        }
        p.expect(Dot, "`.`");
    }
    ty(p);
    p.finish(marker, Assumption);
}

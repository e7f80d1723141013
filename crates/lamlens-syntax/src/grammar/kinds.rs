//! Kinds: `*`, `K ⇒ K` and `(K)`.

use crate::ErrorClass::{Limit, Local};
use crate::SyntaxKind::*;
use crate::parser::Parser;
use crate::{MAX_KIND_SIZE, SyntaxError};

pub(super) fn kind(p: &mut Parser) {
    arrow(p, &mut 0);
}

/// `size` counts the `*`s and parentheses so far.
fn arrow(p: &mut Parser, size: &mut usize) {
    *size += 1;
    if *size > MAX_KIND_SIZE {
        let message = format!("this kind passes the limit of {MAX_KIND_SIZE} parts");
        return p.abandon(SyntaxError::new(Limit, p.range(1), message));
    }
    let marker = p.start();
    match p.peek() {
        Times => p.leaf(StarKind),
        LParen => {
            let opener = p.open();
            arrow(p, size);
            p.close(opener, RParen, "`)`");
            p.finish(marker, ParenKind);
        }
        _ => {
            let help =
                "`::` is followed by a kind, such as `*` or `* ⇒ *`; a type follows `:` or `<:`";
            p.report(p.expected(Local, "a kind").help(help));
            if p.at(UpperName) {
                p.leaf(Error);
            }
        }
    }
    if p.at(Arrow) {
        p.report(
            p.expected(Local, "`=>`")
                .help("the arrow of kinds is `⇒`, and `→` is for types"),
        );
    }
    if p.eat(FatArrow) || p.eat(Arrow) {
        arrow(p, size);
        p.finish(marker, ArrowKind);
    }
}

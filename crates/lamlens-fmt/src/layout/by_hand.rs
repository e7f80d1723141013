//! The layout of `#steps`, `#prove` and `#rule`: a link or a node to a line, with premises indented.

use lamlens_syntax::SyntaxKind::{self, *};
use pretty::{DocAllocator, DocBuilder};

use super::{Doc, INDENT, Layout, MAX_INDENT};
use crate::parts::{Gap, Part, tight_before};

impl<'a> Layout<'a> {
    pub(super) fn by_hand(self, kind: SyntaxKind, parts: &[Part]) -> Doc<'a> {
        match kind {
            ByHand => self.chain_or_tree(parts),
            Premises => self.premises(parts),
            // The rest of a judgement is indented further than its premises are.
            Typing | Subtyping | Kinding | Reduction => {
                self.hang(2 * INDENT, self.joined(parts, in_judgement).group())
            }
            State => self.hang(0, self.joined(parts, in_state).group()),
            Assumption => self.joined(parts, in_assumption),
            Substitution => self.joined(parts, in_substitution),
            _ => self.joined(parts, tight_before(Comma, Gap::Space)),
        }
    }

    fn chain_or_tree(self, parts: &[Part]) -> Doc<'a> {
        let mut rest = Vec::new();
        // A blank of links is one piece.
        let mut is_in_blank = false;
        let pieces = parts[1..].chunk_by(|previous, _| {
            is_in_blank = previous.kind() == LParen || is_in_blank && previous.kind() != RParen;
            is_in_blank
        });
        for piece in pieces {
            let first = &piece[0];
            rest.push(match first.kind() {
                LParen => {
                    let links = self.joined(piece, |_, _| Gap::Break);
                    self.indented(
                        self.gap(first, Gap::Break) + self.hang(first.width_of_opener(), links),
                    )
                }
                Link => self.indented(self.after(Gap::Break, first)),
                Semicolon => self.after(Gap::Nothing, first),
                _ => self.indented(self.gap(first, Gap::Space)) + self.element(first),
            });
        }
        self.element(&parts[0]) + self.arena.concat(rest)
    }

    fn premises(self, parts: &[Part]) -> Doc<'a> {
        let [opener, inside @ .., closer] = parts else {
            return self.joined(parts, |_, _| Gap::Space);
        };
        let (comments, _) = self.comments(closer);
        if inside.is_empty() && comments.is_none() {
            return self.element(opener) + self.element(closer);
        }
        let lines = inside.iter().map(|part| match part.kind() {
            Semicolon => self.after(Gap::Nothing, part),
            _ => self.after(Gap::Break, part),
        });
        self.element(opener)
            + self.indented(self.arena.concat(lines.chain(comments)))
            + self.arena.hardline()
            + self.element(closer)
    }

    /// Its lines start further in than those around it, wherever it starts itself.
    fn indented(self, doc: Doc<'a>) -> Doc<'a> {
        let (arena, doc) = (self.arena, doc.into_doc());
        arena.nesting(move |nesting| {
            let step = INDENT.min(MAX_INDENT.saturating_sub(nesting));
            DocBuilder(arena, doc.into()).nest(step as isize).into_doc()
        })
    }
}

fn in_judgement(_: &Part, next: &Part) -> Gap {
    match next.kind() {
        Colon | SubtypeOf | DoubleColon | LongArrow => Gap::Line,
        _ => Gap::Space,
    }
}

fn in_state(_: &Part, next: &Part) -> Gap {
    match next.kind() {
        Bar => Gap::Line,
        Comma => Gap::Nothing,
        _ => Gap::Space,
    }
}

/// `x:∀α β. T`
fn in_assumption(previous: &Part, next: &Part) -> Gap {
    match (previous.kind(), next.kind()) {
        (Colon, _) | (_, Colon | Dot) => Gap::Nothing,
        (ForAll, _) if !previous.is_word() => Gap::Nothing,
        _ => Gap::Space,
    }
}

/// `[x ↦ v]t`
fn in_substitution(previous: &Part, next: &Part) -> Gap {
    match (previous.kind(), next.kind()) {
        (MapsTo, _) | (_, MapsTo) => Gap::Space,
        _ => Gap::Nothing,
    }
}

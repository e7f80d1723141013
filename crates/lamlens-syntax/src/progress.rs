//! What the splitter knows of the tokens that it has read of an item.

use crate::SyntaxKind::{self, *};
use crate::layout::{Line, is_capitalised_word};
use crate::{BUILT_IN_TYPES, Token, is_type_variable};

#[derive(Default)]
pub(crate) struct Progress {
    /// The last token that is no comment.
    pub(crate) last: Option<Token>,
    before_last: Option<SyntaxKind>,
    pub(crate) first_line: Option<Line>,
    /// Outside brackets, the `let`s that have no `in` yet, and Haskell's `where`.
    pub(crate) open_bindings: usize,
    /// The head that the last token is in, and how many brackets are around that.
    head: Option<(Head, usize)>,
    has_let: bool,
    depth: usize,
    open_angles: usize,
    is_after_comparison: bool,
}

/// What stands before the `=` of a binding.
#[derive(Clone, Copy, PartialEq)]
enum Head {
    /// An item's name, which is of this kind, and its parameters.
    Item(SyntaxKind),
    /// Anything after a `let` or its `and`.
    Local,
    /// The type of an item, while it has only built-in names.
    SimpleType,
    Type,
}

impl Progress {
    /// `depth` counts the brackets that are open after the token.
    pub(crate) fn feed(&mut self, token: Token, text: &str, depth: usize) {
        let kind = token.kind;
        match kind {
            ForeignComment => return,
            // A guard, as in `sign n | n == 0 = 0`.
            Bar if self.head() == Some(Head::Item(LowerName)) => {
                self.first_line = Some(Line::Clause)
            }
            _ if depth > 0 => {}
            LetKw | LetrecKw => self.open_bindings += 1,
            LowerName if text == "where" => self.open_bindings += 1,
            InKw => self.open_bindings = self.open_bindings.saturating_sub(1),
            _ => {}
        }
        let is_in_variant = matches!(kind, Equals | Colon) && self.before_last == Some(LAngle);
        self.is_after_comparison = kind == RAngle && self.open_angles == 0;
        self.open_angles += usize::from(is_in_variant);
        self.open_angles = self.open_angles.saturating_sub(usize::from(kind == RAngle));
        self.has_let |= matches!(kind, LetKw | LetrecKw);
        self.head = match self.head {
            _ if matches!(kind, LetKw | LetrecKw) => Some((Head::Local, depth)),
            None if self.has_let && text == "and" => Some((Head::Local, depth)),
            None if self.last.is_none() && matches!(kind, LowerName | UpperName) => {
                Some((Head::Item(kind), 0))
            }
            _ if kind == Semicolon => None,
            Some((_, own)) if depth > own || is_in_variant => self.head,
            Some((head, own)) if depth == own => head.after(kind, text).map(|head| (head, own)),
            _ => None,
        };
        self.depth = depth;
        self.before_last = self.last.replace(token).map(|last| last.kind);
    }

    /// Whether a term or a type can end here.
    pub(crate) fn could_end(&self) -> bool {
        self.last.is_some_and(|last| last.kind.ends_phrase()) && !self.is_after_comparison
    }

    pub(crate) fn is_in_head(&self) -> bool {
        self.head().is_some()
    }

    pub(crate) fn is_in_type(&self) -> bool {
        matches!(self.head(), Some(Head::SimpleType | Head::Type))
    }

    /// Whether this name could be the next word of a head.
    pub(crate) fn continues_head(&self, kind: SyntaxKind, text: &str) -> bool {
        match self.head() {
            Some(Head::Item(own)) => kind == own,
            Some(Head::Local) => true,
            Some(Head::Type) => kind == UpperName || is_type_variable(text),
            Some(Head::SimpleType) | None => false,
        }
    }

    /// `None` inside the head's own brackets.
    fn head(&self) -> Option<Head> {
        (self.head).and_then(|(head, own)| (own == self.depth).then_some(head))
    }
}

impl Head {
    /// `None` if this token ends it, or shows that it was none.
    fn after(self, kind: SyntaxKind, text: &str) -> Option<Head> {
        match (self, kind) {
            (_, Equals | InKw) => None,
            (Head::Item(LowerName), UpperName) if is_capitalised_word(text) => None,
            (Head::Item(_), Colon) => Some(Head::SimpleType),
            (Head::Item(_), LowerName | UpperName | RParen | RBrace)
            | (Head::Item(UpperName), DoubleColon | Times | FatArrow) => Some(self),
            (Head::Item(_), _) => None,
            (Head::SimpleType, UpperName) if BUILT_IN_TYPES.contains(&text) => Some(self),
            (Head::SimpleType, UpperName | RParen) => Some(Head::Type),
            _ => Some(self),
        }
    }
}

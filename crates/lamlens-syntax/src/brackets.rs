//! Pairs up `( )`, `{ }` and `[ ]`, so that the splitter and the parser agree on which bracket was
//! left open.

use smallvec::SmallVec;

use crate::SyntaxKind::{self, *};

/// The family of a bracket, and whether it opens.
fn classify(kind: SyntaxKind) -> Option<(usize, bool)> {
    match kind {
        LParen | RParen => Some((0, kind == LParen)),
        LBrace | RBrace => Some((1, kind == LBrace)),
        LBracket | RBracket => Some((2, kind == LBracket)),
        _ => None,
    }
}

#[derive(Default)]
pub(crate) struct OpenBrackets {
    /// The family and token index of each, innermost last.
    stack: SmallVec<[(usize, usize); 8]>,
    counts: [usize; 3],
}

impl OpenBrackets {
    /// Takes the next token, and gives the index of the bracket that it closes. Brackets opened
    /// since are given up.
    pub(crate) fn feed(&mut self, index: usize, kind: SyntaxKind) -> Option<usize> {
        let (family, opens) = classify(kind)?;
        if opens {
            self.stack.push((family, index));
            self.counts[family] += 1;
            return None;
        }
        while self.counts[family] > 0 {
            let (popped, opener) = self.stack.pop()?;
            self.counts[popped] -= 1;
            if popped == family {
                return Some(opener);
            }
        }
        None
    }

    pub(crate) fn depth(&self) -> usize {
        self.stack.len()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.stack.is_empty()
    }
}

/// For each token that opens a bracket, the index of the token that closes it.
pub(crate) fn partners(kinds: impl ExactSizeIterator<Item = SyntaxKind>) -> Vec<Option<usize>> {
    let mut partners = vec![None; kinds.len()];
    let mut open = OpenBrackets::default();
    for (index, kind) in kinds.enumerate() {
        if let Some(opener) = open.feed(index, kind) {
            partners[opener] = Some(index);
        }
    }
    partners
}

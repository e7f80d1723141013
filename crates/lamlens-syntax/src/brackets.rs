//! Pairs up `( )`, `{ }`, `[ ]` and `⟦ ⟧`, so that the splitter and the parser agree on which bracket was
//! left open.

use smallvec::SmallVec;

use crate::SyntaxKind::*;
use crate::Token;

/// The family of a bracket, and whether it opens.
fn classify(token: Token) -> Option<(usize, bool)> {
    let kind = token.kind;
    match kind {
        _ if token.is_blank() => Some((3, kind == LParen)),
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
    counts: [usize; 4],
}

impl OpenBrackets {
    /// Takes the next token, and gives the index of the bracket that it closes. Brackets opened
    /// since are given up.
    pub(crate) fn feed(&mut self, index: usize, token: Token) -> Option<usize> {
        let (family, opens) = classify(token)?;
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
pub(crate) fn partners(tokens: &[Token]) -> Vec<Option<usize>> {
    let mut partners = vec![None; tokens.len()];
    let mut open = OpenBrackets::default();
    for (index, &token) in tokens.iter().enumerate() {
        if let Some(opener) = open.feed(index, token) {
            partners[opener] = Some(index);
        }
    }
    partners
}

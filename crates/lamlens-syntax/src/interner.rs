//! Shares the tree's tokens. Most are spelt as the last of their kind was, such as `(` or a space,
//! and need no new memory.

use std::cell::RefCell;

use rowan::GreenToken;

use crate::SyntaxKind;

const KINDS: usize = SyntaxKind::End as usize;
/// A longer token, such as a comment, is not worth keeping alive.
const LONGEST_SHARED: usize = 16;

thread_local! {
    static LAST_OF_KIND: RefCell<[Option<GreenToken>; KINDS]> =
        const { RefCell::new([const { None }; KINDS]) };
}

pub(crate) fn token(kind: SyntaxKind, text: &str) -> GreenToken {
    if text.len() > LONGEST_SHARED {
        return GreenToken::new(kind.into(), text);
    }
    LAST_OF_KIND.with_borrow_mut(|last| match &mut last[kind as usize] {
        Some(same) if same.text() == text => same.clone(),
        other => other.insert(GreenToken::new(kind.into(), text)).clone(),
    })
}

//! Cuts an explanation to a size. What a node takes depends on the form that it is printed in.

use super::tree::{Explanation, Tree, left_out};

/// In bytes: for the tree, and for each of the lists below it.
const MAX_TREE: usize = 6_000_000;
const MAX_LIST: usize = 1_500_000;

impl Explanation {
    /// `node_size` gets a node and its depth.
    pub fn shorten(
        &mut self,
        node_size: impl Fn(&Tree, usize) -> usize,
        line_size: impl Fn(&str) -> usize,
    ) {
        let note = left_out(self.layout.notation);
        shorten_premises(&mut self.tree, 0, &mut { MAX_TREE }, &node_size, &note);
        let cut = |lines: &mut dyn Iterator<Item = &mut String>| {
            let mut size = 0;
            for line in lines {
                if size <= MAX_LIST {
                    size += line_size(line);
                } else {
                    line.clone_from(&note);
                }
            }
        };
        cut(&mut self.contexts.iter_mut().map(|(_, definition)| definition));
        cut(&mut self.inference.iter_mut().map(|line| &mut line.text));
    }
}

fn shorten_premises(
    tree: &mut Tree,
    depth: usize,
    room: &mut usize,
    size: &dyn Fn(&Tree, usize) -> usize,
    note: &str,
) {
    *room = room.saturating_sub(size(tree, depth));
    for index in 0..tree.premises.len() {
        if *room == 0 {
            let holds = tree.premises.drain(index..).all(|premise| premise.holds);
            return tree.premises.push(Tree::remark(note.to_owned(), holds));
        }
        shorten_premises(&mut tree.premises[index], depth + 1, room, size, note);
    }
}

//! A derivation whose lines have been printed. `text`, `latex` and the JSON lay it out, and know
//! nothing of where it came from.

use std::collections::BTreeSet;

use lamlens_hir::{Card, Rule};
use lamlens_print::Notation;
use lamlens_syntax::TextRange;

/// A tree of this many nodes is never taken apart.
const SMALL_TREE: usize = 7;

#[derive(Clone, Copy, Debug, Default)]
pub struct Layout {
    pub notation: Notation,
    /// Nothing is abridged or named, and the tree is not taken apart.
    pub is_full: bool,
    /// In characters. Each form has its own default.
    pub width: Option<usize>,
}

#[derive(Clone, Debug)]
pub struct Explanation {
    pub tree: Tree,
    /// Each name of a long context or type, and what it stands for.
    pub contexts: Vec<(String, String)>,
    /// Empty unless the item has something to infer.
    pub inference: Vec<Inference>,
    pub layout: Layout,
}

#[derive(Clone, Debug)]
pub struct Tree {
    /// Empty where no rule applies.
    pub rule: String,
    pub conclusion: String,
    /// The conclusion with long contexts and types by name, in three parts, of which the middle is
    /// its term, abridged.
    pub brief: [String; 3],
    /// The conclusion is a sentence, and no judgement.
    pub is_prose: bool,
    pub holds: bool,
    /// Why this very node fails.
    pub note: Option<String>,
    pub range: Option<TextRange>,
    pub premises: Vec<Tree>,
}

#[derive(Clone, Debug)]
pub struct Inference {
    pub kind: InferenceKind,
    /// `x : α`, or `α = Nat`.
    pub text: String,
    /// The place that gave it, and its source, shortened.
    pub range: TextRange,
    pub source: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InferenceKind {
    Assumption,
    Equation,
    /// An unknown starts again at a join or a meet.
    Widening,
    Failure,
}

pub(super) fn left_out(notation: Notation) -> String {
    notation.spell("… left out for size")
}

impl Explanation {
    /// With nothing under the tree.
    pub fn new(tree: Tree, layout: Layout) -> Explanation {
        Explanation {
            tree,
            contexts: Vec::new(),
            inference: Vec::new(),
            layout,
        }
    }

    pub(super) fn stays_in_one_piece(&self) -> bool {
        let mut pending = vec![&self.tree];
        for _ in 0..SMALL_TREE {
            if let Some(tree) = pending.pop() {
                pending.extend(&tree.premises);
            }
        }
        self.layout.is_full || pending.is_empty()
    }

    /// The rules that it uses, each once.
    pub fn rules(&self) -> impl Iterator<Item = &'static Card> {
        let (mut names, mut pending) = (BTreeSet::new(), vec![&self.tree]);
        while let Some(tree) = pending.pop() {
            names.insert(tree.rule.as_str());
            pending.extend(&tree.premises);
        }
        let cards = Rule::ALL.iter().map(|rule| rule.card());
        cards.filter(move |card| names.contains(card.name))
    }
}

impl Tree {
    /// A sentence in the place of a derivation.
    pub(super) fn remark(text: String, holds: bool) -> Tree {
        Tree {
            rule: String::new(),
            conclusion: text.clone(),
            brief: [text, String::new(), String::new()],
            is_prose: true,
            holds,
            note: None,
            range: None,
            premises: Vec::new(),
        }
    }

    /// It fails, and not because a premise does.
    pub fn is_culprit(&self) -> bool {
        !self.holds && self.premises.iter().all(|premise| premise.holds)
    }
}

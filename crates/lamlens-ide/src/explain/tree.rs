//! A derivation whose lines have been printed. `text`, `latex` and the JSON lay it out, and know
//! nothing of where it came from.

use lamlens_hand::Mark;
use lamlens_hir::Card;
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
    /// The rules that it uses, each once.
    pub rules: Vec<Card>,
    /// It is a reduction by hand: the root is its first term, and each premise is a link.
    pub is_chain: bool,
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
    /// What is found of this very node, if it was written by hand.
    pub mark: Option<Mark>,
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
    pub(super) fn stays_in_one_piece(&self) -> bool {
        let mut pending = vec![&self.tree];
        for _ in 0..SMALL_TREE {
            if let Some(tree) = pending.pop() {
                pending.extend(&tree.premises);
            }
        }
        self.layout.is_full || pending.is_empty()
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
            mark: None,
            note: None,
            range: None,
            premises: Vec::new(),
        }
    }

    /// It fails, and not because a premise does.
    pub fn is_culprit(&self) -> bool {
        match self.mark {
            Some(mark) => mark == Mark::Wrong,
            None => !self.holds && self.premises.iter().all(|premise| premise.holds),
        }
    }

    /// The checker's failure is shown all the way down to the root, and a student's slip only where it is.
    pub(super) fn is_shown_failing(&self) -> bool {
        self.mark.map_or(!self.holds, |mark| mark == Mark::Wrong)
    }

    /// The word beside its rule.
    pub(super) fn fault(&self) -> Option<&'static str> {
        match self.mark {
            Some(Mark::Right) => None,
            Some(mark) => Some(mark.name()),
            None => self.is_culprit().then_some("fails"),
        }
    }
}

//! Text to a lossless syntax tree. Parsing never fails: what can't be understood stays in the tree,
//! with an error.
//!
//! A file is first [`split`] into items, and each item is parsed alone, so an edit reparses only
//! what it touches.
//!
//! This crate is internal to lamlens: its API may change in any release.

pub mod ast;
mod blanks;
mod brackets;
mod error;
mod grammar;
mod heads;
mod interner;
mod kind;
mod layout;
mod lexer;
pub mod operators;
mod parser;
pub mod pasted;
mod progress;
mod scan;
mod split;
mod stack;
pub mod strings;

pub use blanks::{Blank, BlankSort, blank_brackets, blanks, may_have_blanks};
pub use error::{ErrorClass, SyntaxError};
pub use kind::{SyntaxElement, SyntaxKind, SyntaxNode, SyntaxToken};
pub use lexer::{Token, tokenize};
pub use rowan::{TextRange, TextSize};
pub use split::{Ending, ItemSpan, continues_item, earliest_affected, split, split_from};
#[cfg(target_family = "wasm")]
pub use stack::scale_depths;
pub use stack::{drop_deep, is_stack_low, max_depth, max_type_depth, with_stack};

use rowan::{GreenNode, GreenToken, NodeOrToken};

/// The most tokens in one item, counting each comment and each stretch of space.
pub const MAX_TOKENS: usize = 2_000_000;

/// The deepest pattern. Each element of a list is one level deeper than the one before.
pub const MAX_PATTERN_DEPTH: usize = 100;

/// The most `*`s and parentheses in a written kind, and the most parameters of an operator.
pub const MAX_KIND_SIZE: usize = 100;

/// Type names that a program can't redefine.
pub const BUILT_IN_TYPES: [&str; 10] = [
    "Top", "Bot", "Unit", "Bool", "Nat", "Float", "String", "Ref", "Source", "Sink",
];

/// Each with what it is for.
pub const DIRECTIVES: [(&str, &str); 18] = [
    ("#steps", "Checks a reduction that you write, step by step."),
    (
        "#prove",
        "Checks a derivation that you write, rule by rule.",
    ),
    ("#rule", "Adds a rule for the `#prove` and `#steps` below."),
    (
        "#infer",
        "The principal typing of a term, with what it needs of its free names.",
    ),
    ("#subtype", "Whether `S <: T`."),
    ("#store", "The store so far."),
    ("#reduce", "A term's normal form under weak reduction."),
    (
        "#translate",
        "A term with its environments compiled into records.",
    ),
    ("#exception", "Sets the type that exceptions carry."),
    (
        "#calculus",
        "Gives this file the type system of one of TAPL's checkers.",
    ),
    ("#untyped", "Checks no types in this file."),
    ("#strategy", "Sets this file's order of evaluation."),
    ("#without", "Switches typing rules off in this file."),
    (
        "#unsound",
        "Switches on a rule that the books warn against, to show what goes wrong.",
    ),
    (
        "#total",
        "Refuses whatever could give a term of every type, so that a term is a proof.",
    ),
    (
        "#question",
        "Starts a worksheet's question, with its title and its points.",
    ),
    (
        "#hidden",
        "Leaves the rest of this question out of the handout.",
    ),
    (
        "#compare",
        "In marking, tries a function with the student's answers and with the master's.",
    ),
];

/// The directives whose items are worked by hand.
pub const BY_HAND: [&str; 3] = ["#steps", "#prove", "#rule"];

/// Whether an item starts with one of [`BY_HAND`].
pub fn is_by_hand(item: &str) -> bool {
    (lexer::significant_tokens(item).next()).is_some_and(|it| BY_HAND.contains(&&item[it.range]))
}

/// Whether `name`, written in a type, is a type variable: `'a`, or a name that starts with a small
/// Greek letter.
pub fn is_type_variable(name: &str) -> bool {
    name.starts_with(|first: char| first == '\'' || ('α'..='ω').contains(&first))
}

/// A line ends at LF, CRLF or a lone CR.
pub fn line_breaks(text: &str) -> usize {
    text.matches(['\n', '\r']).count() - text.matches("\r\n").count()
}

/// How to read the two things that tokens alone don't decide.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Dialect {
    /// In `f t as T α`, the `α` could be a term or a type. It is a further argument of `f`.
    #[default]
    Typed,
    /// It is an argument of `T`.
    Greedy,
    /// An upper-case name is a term's: `K = λX Y. X`.
    Untyped,
}

/// A tree and the errors in it.
#[derive(Debug)]
pub struct Parse {
    /// `None` only while being dropped.
    green: Option<GreenNode>,
    depth: u32,
    pub errors: Vec<SyntaxError>,
    pub dialect: Dialect,
    /// [`Dialect::Typed`] and [`Dialect::Greedy`] read it differently.
    pub is_ambiguous: bool,
}

impl Parse {
    /// The root. Drop it before the `Parse`, which knows how much stack the tree needs to be freed.
    pub fn syntax(&self) -> SyntaxNode {
        SyntaxNode::new_root(self.green().clone())
    }

    /// The root, for the typed view.
    pub fn node(&self) -> ast::Node<'_> {
        ast::Node::new(self.green(), TextSize::new(0))
    }

    fn green(&self) -> &GreenNode {
        self.green.as_ref().expect("the tree is only taken on drop")
    }
}

impl Drop for Parse {
    fn drop(&mut self) {
        // rowan frees a tree recursively.
        stack::drop_tree(self.green.take(), self.depth);
    }
}

/// Parses an item that stands alone, and so needs no `;`.
pub fn parse_item(text: &str, dialect: Dialect) -> Parse {
    parse_span(text, Ending::Complete, dialect)
}

/// Parses the text of one [`ItemSpan`]. Ranges count from the start of that text.
pub fn parse_span(text: &str, ending: Ending, dialect: Dialect) -> Parse {
    grammar::item(text, ending, dialect)
}

/// Parses a whole file into one tree, whose text is exactly `text`.
pub fn parse(text: &str) -> Parse {
    let trivia = |gap: TextRange| {
        let gap = &text[gap];
        tokenize(gap)
            .map(|token| NodeOrToken::Token(GreenToken::new(token.kind.into(), &gap[token.range])))
    };
    let (mut children, mut errors, mut depth, mut end) =
        (Vec::new(), Vec::new(), 0, TextSize::new(0));
    for span in split(text) {
        let mut item = parse_span(&text[span.range], span.ending, Dialect::Typed);
        children.extend(trivia(TextRange::new(end, span.range.start())));
        if let Some(child) = item.green.take().map(NodeOrToken::Node) {
            children.push(child);
        }
        errors.extend(
            item.errors
                .drain(..)
                .map(|error| error.shifted(span.range.start())),
        );
        depth = depth.max(item.depth);
        end = span.range.end();
    }
    children.extend(trivia(TextRange::new(end, TextSize::of(text))));
    Parse {
        green: Some(GreenNode::new(SyntaxKind::SourceFile.into(), children)),
        depth: depth + 1,
        errors,
        dialect: Dialect::Typed,
        is_ambiguous: false,
    }
}

//! An item as patterns see it: tokens, with other languages' operators joined up and brackets
//! paired.

use std::ops::Range;

use lamlens_syntax::SyntaxKind::{self, *};
use lamlens_syntax::operators::{Infix, Precedence};
use lamlens_syntax::{TextRange, tokenize};

/// Other languages' keywords, which end a phrase.
const KEYWORDS: [&str; 12] = [
    "def", "deriving", "elif", "end", "fn", "fun", "function", "match", "rec", "return", "val",
    "where",
];

/// What a phrase may hold besides our own operators: other languages', `as`, and the angles.
#[rustfmt::skip]
const FOREIGN_INFIX: [(Level, &[&str]); 7] = [
    (Level::Power, &["**", "^"]),
    (Level::Product, &["/", "%", "*.", "/.", "div", "mod", "÷"]),
    (Level::Sum, &["+.", "-.", "∸", "as"]),
    (Level::Concatenation, &["∷"]),
    (Level::Comparison, &["<", ">", ">=", "/=", "<>", "===", "!==", "=?", "<=?", "<?"]),
    (Level::And, &["and", "andalso", "∧", "/\\"]),
    (Level::Or, &["or", "orelse", "∨", "\\/"]),
];

pub(crate) fn foreign_level(sign: &str) -> Option<Level> {
    let row = FOREIGN_INFIX.iter().find(|(_, all)| all.contains(&sign));
    row.map(|&(level, _)| level)
}

/// Signs of several tokens that are no operators between terms.
const COMPOUNDS: [&str; 7] = ["+=", "-=", "*=", "<-", "|>", "-->", "|-"];

pub(crate) struct Word<'t> {
    pub(crate) text: &'t str,
    pub(crate) kind: SyntaxKind,
    pub(crate) range: TextRange,
    pub(crate) role: Role,
    pub(crate) starts_line: bool,
    /// The innermost bracket around it.
    pub(crate) bracket: Option<SyntaxKind>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    /// A name or a literal.
    Atom,
    /// With the index of its closer.
    Opener(usize),
    Closer,
    Infix(Level),
    /// The dot of `λx.`
    BinderDot,
    /// The `?` or the `:` of `a ? b : c`.
    Conditional,
    Other,
}

/// How loosely an operator holds its operands.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) enum Level {
    Application,
    Power,
    Product,
    Sum,
    Concatenation,
    Comparison,
    And,
    Or,
}

/// Some consecutive words, by index.
pub(crate) type Span = Range<usize>;

pub(crate) struct Words<'t> {
    pub(crate) text: &'t str,
    /// Without comments, and without the item's own `;`.
    pub(crate) all: Vec<Word<'t>>,
}

impl<'t> Word<'t> {
    /// The one spelling that the table uses for a sign with several.
    pub(crate) fn sign(&self) -> &'t str {
        match self.kind {
            LambdaSign => "λ",
            Arrow => "->",
            FatArrow => "=>",
            LAngle => "<",
            RAngle => ">",
            kind => Infix::of(kind).map_or(self.text, |infix| infix.symbol),
        }
    }

    /// Its level, if it is an operator that a phrase may hold.
    fn level(&self) -> Option<Level> {
        use Precedence::*;
        let Some(infix) = Infix::of(self.kind) else {
            return foreign_level(self.sign());
        };
        match infix.precedence {
            Product => Some(Level::Product),
            Sum => Some(Level::Sum),
            Concatenation => Some(Level::Concatenation),
            Comparison => Some(Level::Comparison),
            Conjunction => Some(Level::And),
            Disjunction => Some(Level::Or),
            Open | Assignment | Composition | Extension | Application | Deref | Postfix => None,
        }
    }

    pub(crate) fn ends_atom(&self) -> bool {
        matches!(self.role, Role::Atom | Role::Closer)
    }

    pub(crate) fn is_name(&self) -> bool {
        self.kind == LowerName && self.role == Role::Atom
    }
}

impl<'t> Words<'t> {
    pub(crate) fn new(text: &'t str) -> Words<'t> {
        let mut words = Words {
            text,
            all: joined(text),
        };
        words.all.pop_if(|last| last.kind == Semicolon);
        words.pair_brackets();
        words.find_roles();
        words
    }

    pub(crate) fn get(&self, index: usize) -> Option<&Word<'t>> {
        self.all.get(index)
    }

    pub(crate) fn before(&self, index: usize) -> Option<&Word<'t>> {
        self.get(index.checked_sub(1)?)
    }

    pub(crate) fn line_ending(&self) -> &'static str {
        if self.text.contains('\r') {
            "\r\n"
        } else {
            "\n"
        }
    }

    /// It is empty past the last word.
    pub(crate) fn sign(&self, index: usize) -> &'t str {
        self.get(index).map_or("", Word::sign)
    }

    /// The index after a word, or after all that it opens.
    pub(crate) fn skip(&self, index: usize) -> usize {
        match self.all[index].role {
            Role::Opener(closer) => closer + 1,
            _ => index + 1,
        }
    }

    /// Each word of a span, with all that it opens.
    pub(crate) fn pieces(&self, span: Span) -> impl Iterator<Item = Span> {
        let piece = move |at: usize| (at < span.end).then(|| at..self.skip(at));
        std::iter::successors(piece(span.start), move |last| piece(last.end))
    }

    /// An empty span is at the end of the word before it.
    pub(crate) fn range(&self, span: &Span) -> TextRange {
        match &self.all[span.clone()] {
            [] => TextRange::empty(
                self.before(span.start)
                    .map(|word| word.range.end())
                    .unwrap_or_default(),
            ),
            words => words[0].range.cover(words[words.len() - 1].range),
        }
    }

    /// The parts of a span between the separators that are outside its brackets.
    pub(crate) fn split(&self, span: &Span, separator: &str) -> Vec<Span> {
        let (mut parts, mut start) = (Vec::new(), span.start);
        for own in self.pieces(span.clone()) {
            if self.sign(own.start) == separator {
                parts.push(start..own.start);
                start = own.start + 1;
            }
        }
        parts.push(start..span.end);
        parts
    }

    fn pair_brackets(&mut self) {
        let mut open: Vec<usize> = Vec::new();
        for index in 0..self.all.len() {
            let opener = match self.all[index].kind {
                LAngle if !matches!(self.sign(index + 2), "=" | ":" | ">") => continue,
                LParen | LBrace | LBracket | LAngle => {
                    open.push(index);
                    continue;
                }
                RAngle => open.pop_if(|&mut last| self.all[last].kind == LAngle),
                RParen | RBrace | RBracket => {
                    while open
                        .pop_if(|&mut last| self.all[last].kind == LAngle)
                        .is_some()
                    {}
                    open.pop()
                }
                _ => None,
            };
            if let Some(opener) = opener {
                (self.all[opener].role, self.all[index].role) = (Role::Opener(index), Role::Closer);
            }
        }
    }

    fn find_roles(&mut self) {
        // The depth of each binder that waits for its dot, and whether it has reached its type.
        let mut binders: Vec<(usize, bool)> = Vec::new();
        let (mut open, mut follows_atom) = (Vec::new(), false);
        // The depth and index of each `?` that a `:` may yet show to be no hole, and those that it has.
        let (mut questions, mut answered) = (Vec::<(usize, usize)>::new(), Vec::new());
        for (index, word) in self.all.iter_mut().enumerate() {
            word.bracket = open.last().copied();
            match word.role {
                Role::Opener(_) => open.push(word.kind),
                Role::Closer => open.truncate(open.len() - 1),
                _ => {}
            }
            let depth = open.len();
            while binders.pop_if(|binder| binder.0 > depth).is_some() {}
            let ends_term = matches!(word.kind, Comma | Semicolon | InKw | LetKw | LetrecKw);
            let is_over = |own: usize| own > depth || own == depth && ends_term;
            while questions.pop_if(|question| is_over(question.0)).is_some() {}
            if word.text == "?" && follows_atom {
                questions.push((depth, index));
            }
            match (
                word.kind,
                binders.last_mut().filter(|binder| binder.0 == depth),
            ) {
                _ if word.role != Role::Other => {}
                (LambdaSign | MuSign | ForAll | Exists, _) => binders.push((depth, false)),
                (Colon | SubtypeOf | DoubleColon, Some(binder)) => binder.1 = true,
                (Arrow | FatArrow, Some((_, false))) => binders.truncate(binders.len() - 1),
                (Dot, Some(_)) => {
                    binders.pop();
                    word.role = Role::BinderDot;
                }
                (Colon, None)
                    if let Some((_, question)) =
                        questions.pop_if(|&mut (own, at)| own == depth && at + 1 < index) =>
                {
                    answered.push(question);
                    word.role = Role::Conditional;
                }
                _ if follows_atom && let Some(level) = word.level() => {
                    word.role = Role::Infix(level)
                }
                (RParen | RBrace | RBracket | RAngle, _) => {}
                (kind, _) if kind.ends_phrase() && !KEYWORDS.contains(&word.text) => {
                    word.role = Role::Atom
                }
                _ => {}
            }
            follows_atom = word.ends_atom();
        }
        for question in answered {
            self.all[question].role = Role::Conditional;
        }
    }
}

/// The tokens that are no comments, with `/` and `=` as `/=`, and so on.
fn joined(text: &str) -> Vec<Word<'_>> {
    let is_sign = |sign: &str| COMPOUNDS.contains(&sign) || foreign_level(sign).is_some();
    let mut words: Vec<Word> = Vec::new();
    for token in tokenize(text).filter(|token| !token.kind.is_trivia()) {
        let gap = TextRange::new(
            words
                .last()
                .map(|last| last.range.end())
                .unwrap_or_default(),
            token.range.start(),
        );
        if let Some(last) = words.last_mut().filter(|_| gap.is_empty())
            && let range = last.range.cover(token.range)
            && is_sign(&text[range])
        {
            (last.text, last.kind, last.range) = (&text[range], Stray, range);
            continue;
        }
        words.push(Word {
            text: &text[token.range],
            kind: token.kind,
            range: token.range,
            role: Role::Other,
            starts_line: text[gap].contains(['\n', '\r']),
            bracket: None,
        });
    }
    words
}

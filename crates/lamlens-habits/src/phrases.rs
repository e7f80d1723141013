//! What each `$capture` of a pattern matches. The parser can't tell, since a phrase may hold
//! further habits.

use lamlens_syntax::SyntaxKind::*;
use lamlens_syntax::is_type_variable;

use crate::slips::foreign_type;
use crate::words::{Level, Role, Span, Word, Words};

const MAX_PARAMETERS: usize = 16;

/// How far a term may reach.
#[derive(PartialEq)]
enum Extent {
    Line,
    Item,
}

/// Finds where a phrase that starts at an index can end, likeliest first.
pub(crate) type Phrase = fn(&Words<'_>, usize) -> Vec<usize>;

pub(crate) fn named(name: &str) -> Option<Phrase> {
    Some(match name {
        // One word.
        "name" => |words, at| one(words, at, Word::is_name),
        "Name" => |words, at| one(words, at, |word| word.kind == UpperName),
        // One letter is more often a type or a combinator, unless a function is given it.
        "constructor" => |words, at| {
            one(words, at, |word| {
                word.kind == UpperName && (word.text.len() > 1 || words.follows_atom(at))
            })
        },
        "label" => |words, at| one(words, at, |word| word.is_name() && words.may_be_label(at)),
        "foreign" => |words, at| one(words, at, |word| foreign_type(word.text).is_some()),
        "plural" => |words, at| one(words, at, |word| word.text.ends_with(['s', '_'])),
        "number" => |words, at| one(words, at, |word| word.kind == Numeral),
        "string" => |words, at| one(words, at, |word| word.kind == Quoted),
        "variable" => |words, at| one(words, at, |word| is_type_variable(word.text)),
        "sign" => |words, at| {
            one(words, at, |word| {
                !matches!(
                    word.kind,
                    LowerName | UpperName | LetKw | LetrecKw | DirectiveName
                ) && !matches!(word.role, Role::Opener(_))
            })
        },
        "letter" => |words, at| {
            one(words, at, |word| {
                word.is_name()
                    && word.text.len() == 1
                    && (at < 2 || words.sign(at - 2) != word.text || words.sign(at - 1) != ":")
            })
        },
        "binder" => |words, at| {
            one(words, at, |word| {
                matches!(word.kind, LowerName | QuotedName)
            })
        },
        "lambda" => |words, at| {
            one(words, at, |word| {
                (word.text.strip_prefix('Λ'))
                    .is_some_and(|name| name.starts_with(|first: char| !first.is_uppercase()))
            })
        },
        "operator" => |words, at| one(words, at, |word| matches!(word.kind, Plus | Minus | Times)),
        // Terms, from the tightest to the loosest. Each takes all that it can.
        "atom" => |words, at| Vec::from_iter(words.atom(at)),
        "record" => |words, at| Vec::from_iter(words.record(at)),
        "path" => |words, at| Vec::from_iter(words.atom(at).filter(|&end| words.is_inert(at..end))),
        "head" => |words, at| Vec::from_iter(words.atom(at).filter(|_| !words.follows_atom(at))),
        "argument" => |words, at| Vec::from_iter(words.atom(at).filter(|_| words.follows_atom(at))),
        "atoms" => |words, at| Vec::from_iter(words.chain(at, Level::Application)),
        "app" => |words, at| words.operand(at, Level::Application),
        "power" => |words, at| Vec::from_iter(words.chain(at, Level::Power)),
        "factors" => |words, at| words.operand(at, Level::Product),
        "sum" => |words, at| words.operand(at, Level::Sum),
        "joined" => |words, at| Vec::from_iter(words.chain(at, Level::Concatenation)),
        "listed" => |words, at| Vec::from_iter(words.atom(at).filter(|_| !words.is_typelike(at))),
        "negated" => |words, at| Vec::from_iter(words.chain(at, Level::Comparison)),
        "test" => |words, at| words.operand(at, Level::Comparison),
        "condition" => |words, at| words.operand(at, Level::Or),
        "term" => |words, at| Vec::from_iter(words.term(at)),
        "line" => |words, at| Vec::from_iter(words.term_within(at, Extent::Line)),
        "unlabelled" => {
            |words, at| Vec::from_iter(words.term(at).filter(|_| words.all[at].role != Role::Atom))
        }
        "untyped" => |words, at| Vec::from_iter(words.untyped(at)),
        "arms" => |words, at| Vec::from_iter(words.up_to_end(at, &["case"])),
        "block" => |words, at| Vec::from_iter(words.up_to_end(at, &["let"])),
        "inside" => |words, at| Vec::from_iter(words.up_to_end(at, &[])),
        "branches" => |words, at| Vec::from_iter(words.branches(at)),
        "triple" => |words, at| words.triple(at),
        "indented" => |words, at| Vec::from_iter(words.indented(at)),
        "rest" => |words, at| Vec::from_iter((at < words.all.len()).then_some(words.all.len())),
        // These take as little as they can.
        "any" => |words, at| words.stretches(at, |_| true),
        "clause" => |words, at| words.stretches(at, |word| !matches!(word.kind, ThenKw | InKw)),
        "type" => |words, at| words.stretches(at, is_in_type),
        "applied" => |words, at| words.stretches(at, starts_atom),
        "call" => |words, at| words.calls(at),
        "product" => |words, at| words.left_operands(at, Level::Product),
        "handled" => |words, at| words.left_operands(at, Level::Or),
        "quoted" => |words, at| Vec::from_iter(words.quoted(at)),
        // The parts of a function's head.
        "param" => |words, at| {
            let first = words.parameters(at).first().copied();
            Vec::from_iter(first.filter(|_| !words.follows_atom(at)))
        },
        "params" => |words, at| words.parameters(at),
        "refutable" => |words, at| Vec::from_iter(words.refutable(at)),
        "constant" => |words, at| {
            let is_constant = |word: &Word<'_>| {
                matches!(word.kind, Numeral | Quoted | TrueKw | FalseKw | LBracket)
            };
            Vec::from_iter(words.atom(at).filter(|_| is_constant(&words.all[at])))
        },
        "annotated" => |words, at| {
            let is_typed =
                words.sign(at) == "(" && words.sign(at + 2) == ":" && words.starts_type(at + 3);
            let is_tuple = |&end: &usize| words.split(&(at + 1..end - 1), ",").len() > 1;
            Vec::from_iter(words.atom(at).filter(|end| is_typed && is_tuple(end)))
        },
        "result" => |words, at| words.result(at),
        "signature" => |words, at| place(words.all.len(), words.is_signature(at)),
        "instance" => |words, at| {
            let is_type =
                words.sign(at) == "[" && words.starts_type(at) && words.sign(at + 1) != "]";
            Vec::from_iter(is_type.then(|| words.skip(at)))
        },
        "deriving" => {
            |words, at| Vec::from_iter(words.atom(at + 1).filter(|_| words.sign(at) == "deriving"))
        }
        "arm" => |words, at| words.arm(at),
        // Places, which take no word.
        "start" => |_, at| place(at, at == 0),
        "end" => |words, at| place(at, at == words.all.len()),
        "begin" => |words, at| place(at, words.begins_term(at)),
        "body" => |words, at| place(at, words.begins_body(at)),
        "from" | "to" | "anywhere" => |_, at| vec![at],
        "stop" => |words, at| place(at, words.stops_term(at)),
        "last" => |words, at| place(at, words.stops_term(at) && words.sign(at) != "where"),
        "touching" => |words, at| place(at, words.is_touching(at)),
        "spaced" => |words, at| place(at, !words.is_touching(at)),
        "apart" => |words, at| place(at, !words.follows_atom(at) || !words.is_touching(at)),
        "uncounted" => |words, at| place(at, !words.has_position_from_one()),
        "unclosed" => |words, at| place(at, words.branches(at).is_none()),
        "newline" => |words, at| place(at, words.is_after_line(at)),
        "break" => |words, at| {
            let is_break = words.is_after_line(at) && words.all[at].bracket.is_none();
            place(at, is_break)
        },
        "upper" => |words, at| place(at, words.starts_type(at) && words.sign(at) != "["),
        "typelike" => |words, at| place(at, words.is_typelike(at)),
        "compared" => |words, at| place(at, words.is_comparison(at)),
        "offside" => |words, at| place(at, words.lacks_in(at)),
        "matching" => |words, at| place(at, words.is_in_pattern(at)),
        "infix" => |words, at| place(at, words.follows_atom(at) && !words.is_further_binding(at)),
        "numeric" => |words, at| {
            let is_numeral = |at| words.get(at).is_some_and(|word| word.kind == Numeral);
            place(at, is_numeral(at) || is_numeral(at.saturating_sub(2)))
        },
        "unary" => |words, at| place(at, !words.follows_atom(at)),
        "armed" => |words, at| place(at, at > 0 && matches!(words.sign(at - 1), "of" | "|")),
        "bound" => |words, at| {
            let is_keyword =
                |word: &Word<'_>| matches!(word.text, "let" | "letrec" | "rec" | "and");
            place(at, words.before(at).is_some_and(is_keyword))
        },
        "keyword" => |words, at| place(at, matches!(words.sign(at), "if" | "let" | "case" | "try")),
        "labelled" => |words, at| place(at, matches!(words.sign(at), "=" | ":")),
        "bar" => |words, at| place(at, words.sign(at) == "|"),
        "field" => |words, at| place(at, words.is_in_field(at)),
        "typed" => |words, at| place(at, words.is_type_wanted(at)),
        "valued" => |words, at| place(at, !words.is_type_wanted(at)),
        _ => return None,
    })
}

fn one<'t>(words: &Words<'t>, at: usize, fits: impl Fn(&Word<'t>) -> bool) -> Vec<usize> {
    place(at + 1, words.get(at).is_some_and(fits))
}

fn place(at: usize, fits: bool) -> Vec<usize> {
    Vec::from_iter(fits.then_some(at))
}

fn starts_atom(word: &Word<'_>) -> bool {
    matches!(word.role, Role::Atom | Role::Opener(_))
}

fn is_in_type(word: &Word<'_>) -> bool {
    matches!(word.role, Role::Opener(_) | Role::BinderDot)
        || matches!(
            word.kind,
            UpperName | LowerName | QuotedName | Arrow | Plus | Times | ForAll | Exists | MuSign
        )
}

impl Words<'_> {
    pub(crate) fn follows_atom(&self, at: usize) -> bool {
        self.before(at).is_some_and(Word::ends_atom)
    }

    /// Whether a word has an operand on either side.
    pub(crate) fn is_between(&self, at: usize) -> bool {
        self.follows_atom(at) && self.atom(at + 1).is_some()
    }

    pub(crate) fn is_touching(&self, at: usize) -> bool {
        self.get(at)
            .is_some_and(|word| word.range.start() == self.range(&(at..at)).end())
    }

    pub(crate) fn is_after_line(&self, at: usize) -> bool {
        self.follows_atom(at) && self.get(at).is_some_and(|word| word.starts_line)
    }

    fn is_in_field(&self, at: usize) -> bool {
        let bracket = self.get(at).and_then(|word| word.bracket);
        matches!(bracket, Some(LBrace | LAngle))
    }

    /// Whether an `=` here belongs to no field, and to no definition's head.
    fn is_comparison(&self, at: usize) -> bool {
        let is_in_head = |word: &Word<'_>| {
            word.bracket.is_some() || matches!(word.kind, LowerName | UpperName | LBrace)
        };
        self.follows_atom(at)
            && !self.is_in_field(at)
            && !self.all[..at]
                .iter()
                .all(|word| is_in_head(word) && word.bracket != Some(LParen))
    }

    fn is_type_wanted(&self, mut at: usize) -> bool {
        while at > 0 && self.all[at - 1].kind == LParen {
            at -= 1;
        }
        self.before(at).is_some_and(|word| match word.kind {
            Equals => self.all[0].kind == UpperName,
            kind => matches!(kind, Colon | DoubleColon | Arrow | AsKw | SubtypeOf),
        })
    }

    fn is_projection(&self, dot: usize) -> bool {
        self.get(dot)
            .is_some_and(|word| word.kind == Dot && word.role == Role::Other)
            && self.follows_atom(dot)
            && self
                .get(dot + 1)
                .is_some_and(|label| label.role == Role::Atom)
    }

    /// Whether some label is a number other than 0.
    fn has_position_from_one(&self) -> bool {
        (1..self.all.len()).any(|at| {
            matches!(self.all[at].kind, Numeral | Decimal)
                && self.sign(at) != "0"
                && self.is_projection(at - 1)
        })
    }

    pub(crate) fn is_label(&self, at: usize) -> bool {
        at > 0 && self.is_projection(at - 1)
            || self.is_in_field(at)
                && matches!(self.sign(at - 1), "{" | "<" | "," | ";")
                && matches!(self.sign(at + 1), ":" | "=")
    }

    /// Whether the item has a label of this name, or a field that is written with one.
    fn may_be_label(&self, at: usize) -> bool {
        let mut labels = (0..self.all.len()).filter(|&other| self.is_label(other));
        labels.any(|other| self.sign(other) == self.sign(at) || self.sign(other + 1) == "=")
    }

    /// Whether it is one of the names after a `λ`.
    pub(crate) fn is_parameter(&self, at: usize) -> bool {
        let mut before = self.all[..at].iter().rev();
        before
            .find(|word| !word.is_name() && word.kind != LParen)
            .is_some_and(|word| word.kind == LambdaSign)
    }

    /// Whether it is a name that is not predefined, and that the item doesn't have before.
    pub(crate) fn is_new_name(&self, at: usize) -> bool {
        let word = &self.all[at];
        word.is_name()
            && !matches!(word.text, "inl" | "inr")
            && self.all[..at].iter().all(|other| other.text != word.text)
    }

    /// Whether it calls nothing and reads no cell, so that it may run twice, or out of turn.
    fn is_inert(&self, span: Span) -> bool {
        span.clone().all(|at| match self.all[at].role {
            Role::Atom => at == span.start || !self.follows_atom(at),
            Role::Infix(_) => true,
            _ => self.is_projection(at),
        })
    }

    /// An atom that can have a label after it. With a number, that would make a decimal.
    fn record(&self, at: usize) -> Option<usize> {
        self.atom(at).filter(|_| self.all[at].kind != Numeral)
    }

    /// A name, a literal or brackets, with any `!` or `¬` before it and labels after it.
    fn atom(&self, mut at: usize) -> Option<usize> {
        if at > 0
            && (self.is_projection(at - 1) || self.sign(at - 1) == "!" && self.sign(at) == "!")
        {
            return None;
        }
        while matches!(self.sign(at), "!" | "¬") {
            at += 1;
        }
        if !starts_atom(self.get(at)?) {
            return None;
        }
        at = self.skip(at);
        while self.is_projection(at) {
            at += 2;
        }
        Some(at)
    }

    pub(crate) fn is_atom(&self, span: &Span) -> bool {
        self.atom(span.start) == Some(span.end)
    }

    fn is_infix(&self, at: usize, loosest: Level) -> bool {
        self.get(at)
            .is_some_and(|word| matches!(word.role, Role::Infix(level) if level <= loosest))
    }

    /// Atoms, and operators up to a level.
    fn chain(&self, at: usize, loosest: Level) -> Option<usize> {
        let mut end = self.atom(at)?;
        while let Some(further) = self.atom(end + usize::from(self.is_infix(end, loosest))) {
            end = further;
        }
        Some(end)
    }

    /// A chain that is not the right half of a longer one.
    fn operand(&self, at: usize, loosest: Level) -> Vec<usize> {
        let is_continued = self.follows_atom(at)
            || at > 0 && (self.is_infix(at - 1, loosest) || self.sign(at - 1) == "!");
        Vec::from_iter(self.chain(at, loosest).filter(|_| !is_continued))
    }

    /// Up to the `end` that is not that of an inner `match`, `begin`, `let val` or other opener.
    fn up_to_end(&self, start: usize, openers: &[&str]) -> Option<usize> {
        let (mut depth, mut at) = (0, start);
        loop {
            match self.get(at).filter(|word| word.role != Role::Closer)?.text {
                "end" if depth == 0 => return (at > start).then_some(at),
                "end" => depth -= 1,
                "match" | "begin" => depth += 1,
                "let" if matches!(self.sign(at + 1), "val" | "fun") => depth += 1,
                other => depth += usize::from(openers.contains(&other)),
            }
            at = self.skip(at);
        }
    }

    /// `if (a) {…} else if (b) {…} else {…}`, which its last brace closes.
    fn branches(&self, start: usize) -> Option<usize> {
        let block = |at: usize| (self.sign(at) == "{").then(|| self.skip(at));
        let mut at = start;
        while self.sign(at) == "if" {
            at = block(self.atom(at + 1)?).filter(|&end| self.sign(end) == "else")? + 1;
        }
        block(at).filter(|_| at > start)
    }

    /// Three or more factors, of which one has ML's name for a type.
    fn triple(&self, at: usize) -> Vec<usize> {
        let is_foreign = |word: &Word<'_>| word.is_name() && foreign_type(word.text).is_some();
        let mut ends = self.operand(at, Level::Product);
        ends.retain(|&end| {
            self.split(&(at..end), "*").len() > 2 && self.all[at..end].iter().any(is_foreign)
        });
        ends
    }

    /// That of the line which a word is on.
    fn indentation(&self, word: &Word<'_>) -> usize {
        let before = &self.text[..word.range.start().into()];
        let line = before.rsplit(['\n', '\r']).next().unwrap_or(before);
        line.len() - line.trim_start().len()
    }

    /// Whether a term starts a line here, and no further right than a `let` that has no `in` yet.
    fn lacks_in(&self, at: usize) -> bool {
        let starts_term = |word: &Word<'_>| {
            starts_atom(word)
                || matches!(
                    word.sign(),
                    "let" | "letrec" | "if" | "case" | "match" | "try" | "λ" | "!"
                )
        };
        let mut ins = 0;
        let mut is_unended = |word: &Word<'_>| {
            ins += i32::from(word.kind == InKw) - i32::from(matches!(word.kind, LetKw | LetrecKw));
            ins < 0
        };
        // An item that starts with `let` is more often a definition.
        self.is_after_line(at)
            && starts_term(&self.all[at])
            && (self.all[1..at].iter().rfind(|word| is_unended(word)))
                .is_some_and(|word| self.indentation(&self.all[at]) <= self.indentation(word))
    }

    /// Whether it is the `and` of `let a = 1 and b = 2`.
    fn is_further_binding(&self, at: usize) -> bool {
        let is_binding = |end: &usize| self.sign(*end) == "=";
        let count = |signs: &[&str]| {
            (0..at)
                .filter(|&own| signs.contains(&self.sign(own)))
                .count()
        };
        self.sign(at) == "and"
            && self.parameters(at + 1).iter().any(is_binding)
            && count(&["if"]) == count(&["then"])
    }

    /// The arms that start here, if a line that is indented less ends them.
    fn indented(&self, start: usize) -> Option<usize> {
        let first = self.get(start)?;
        let least = self.indentation(first) + usize::from(!first.starts_line);
        let is_outside = |word: &Word<'_>| word.starts_line && self.indentation(word) < least;
        let mut ends = self.stretches(start, |_| true).into_iter();
        ends.find(|&end| self.get(end).is_some_and(is_outside))
    }

    /// The applications that a label can be meant for in `f a.x b.y`.
    fn calls(&self, at: usize) -> Vec<usize> {
        let whole = self.operand(at, Level::Application);
        let (Some(head), Some(&end)) = (self.atom(at), whole.first()) else {
            return Vec::new();
        };
        let ends = self.stretches(at, |_| true).into_iter();
        ends.filter(|&own| head < own && own < end && self.is_projection(own))
            .collect()
    }

    /// The left operands that a sign in a chain can have, as a `/` can in `a * b / c / d`.
    fn left_operands(&self, at: usize, loosest: Level) -> Vec<usize> {
        let Some(&end) = self.operand(at, loosest).first() else {
            return Vec::new();
        };
        let ends = self.stretches(at, |_| true).into_iter();
        ends.take_while(|&own| own < end).collect()
    }

    /// Whether a whole term starts here, and not an operand.
    pub(crate) fn begins_term(&self, at: usize) -> bool {
        let ends_head = |end: usize| {
            self.sign(end) == "="
                || self.sign(end) == ":" && self.split(&(end..self.all.len()), "=").len() > 1
        };
        let is_definition =
            || self.sign(0) == "letrec" || self.parameters(0).into_iter().any(ends_head);
        self.before(at).map_or_else(
            || !is_definition(),
            |word| {
                matches!(
                    word.role,
                    Role::Opener(_) | Role::BinderDot | Role::Conditional
                ) || matches!(
                    word.kind,
                    Equals
                        | Comma
                        | Semicolon
                        | ThenKw
                        | ElseKw
                        | InKw
                        | FatArrow
                        | ColonEquals
                        | DirectiveName
                )
            },
        )
    }

    /// Whether all that a bracket holds starts here, or all that a definition has after its parameters.
    fn begins_body(&self, at: usize) -> bool {
        let starts = |at: usize| self.begins_term(at) && self.sign(at) != "λ";
        starts(at) && {
            let end = self.term(at);
            let is_inside = |outer: usize| starts(outer) && self.term(outer) == end;
            end.is_some_and(|end| self.sign(end) == "where") && !(0..at).any(is_inside)
        }
    }

    /// Whether it is the `if` of `a if test else b`.
    fn is_postfix_if(&self, at: usize) -> bool {
        self.sign(at) == "if"
            && self.follows_atom(at)
            && !self.all[at].starts_line
            && self
                .chain(at + 1, Level::Or)
                .is_some_and(|end| self.sign(end) == "else")
    }

    pub(crate) fn stops_term(&self, at: usize) -> bool {
        self.get(at).is_none_or(|word| {
            word.role == Role::Closer
                || matches!(
                    word.kind,
                    Comma | Semicolon | ThenKw | ElseKw | InKw | OfKw | WithKw | Bar
                )
                || matches!(word.text, "end" | "where" | "elif" | "return")
                || word.kind == Colon && word.role == Role::Conditional
                || matches!(word.kind, IfKw | LetKw)
                    && self.follows_atom(at)
                    && !self.is_postfix_if(at)
        })
    }

    /// Everything up to a word that belongs to what is around it.
    fn term(&self, start: usize) -> Option<usize> {
        self.term_within(start, Extent::Item)
    }

    fn term_within(&self, start: usize, extent: Extent) -> Option<usize> {
        let (mut awaited, mut cases, mut at) = (Vec::new(), 0, start);
        while let Some(word) = self.get(at) {
            if let Some(index) = awaited.iter().rposition(|&sign| sign == word.sign()) {
                awaited.remove(index);
            } else if self.stops_term(at) && !(cases > 0 && matches!(word.text, "|" | "end"))
                || extent == Extent::Line && at > start && word.starts_line
            {
                break;
            }
            match word.sign() {
                "if" if self.is_postfix_if(at) => awaited.push("else"),
                "?" if word.role == Role::Conditional => awaited.push(":"),
                "end" => cases -= 1,
                "if" => awaited.extend(["then", "else"]),
                "let" | "letrec" => awaited.push("in"),
                "case" => awaited.push("of"),
                "try" | "match" => awaited.push("with"),
                _ => {}
            }
            cases += usize::from(matches!(word.text, "case" | "match" | "function"));
            at = self.skip(at);
        }
        (at > start).then_some(at)
    }

    /// A term that can't be a type, even one that is half written.
    fn untyped(&self, at: usize) -> Option<usize> {
        let end = self.term(at).filter(|_| !self.starts_type(at))?;
        (end > at + 1 || !self.is_new_name(at) || self.all[at].bracket == Some(LBrace))
            .then_some(end)
    }

    /// Whether a `:` before it gives a type, and is not Haskell's `::`.
    fn is_typelike(&self, at: usize) -> bool {
        let mut words = self.all[at..].iter();
        let first = words.find(|word| !matches!(word.role, Role::Opener(_)));
        self.sign(at + 1) != ":"
            && first.is_some_and(|word| word.kind != RBracket)
            && self.starts_type(at)
    }

    fn starts_type(&self, mut at: usize) -> bool {
        while self
            .get(at)
            .is_some_and(|word| matches!(word.role, Role::Opener(_)))
        {
            at += if self.sign(at + 2) == "=" { 3 } else { 1 };
        }
        self.get(at).is_none_or(|word| {
            matches!(word.kind, UpperName | ForAll | Exists | MuSign)
                && !matches!(word.text, "True" | "False" | "None")
                || word.role == Role::Closer
                || is_type_variable(word.text)
                || foreign_type(word.text).is_some()
                || self.sign(at + 1) == ":"
        })
    }

    /// Every stretch of whole brackets, and of words that fit.
    fn stretches(&self, mut at: usize, fits: fn(&Word<'_>) -> bool) -> Vec<usize> {
        let mut ends = Vec::new();
        while self
            .get(at)
            .is_some_and(|word| word.role != Role::Closer && fits(word))
        {
            at = self.skip(at);
            ends.push(at);
        }
        ends
    }

    /// Text in single quotes, on one line.
    fn quoted(&self, start: usize) -> Option<usize> {
        let first = self.get(start).filter(|word| word.text.starts_with('\''))?;
        let mut line =
            (start..self.all.len()).take_while(|&at| at == start || !self.all[at].starts_line);
        let last = line.find(|&at| {
            self.all[at].text.ends_with('\'') && (at > start || first.text.len() > 1)
        })?;
        Some(last + 1)
    }

    /// Names and brackets, with or without commas. The longest come last.
    fn parameters(&self, mut at: usize) -> Vec<usize> {
        let mut ends = Vec::new();
        while ends.len() < MAX_PARAMETERS
            && self.get(at).is_some_and(|word| {
                word.is_name()
                    || matches!((word.kind, word.role), (LParen | LBrace, Role::Opener(_)))
            })
        {
            at = self.skip(at);
            ends.push(at);
            at += usize::from(self.sign(at) == ",");
        }
        ends
    }

    /// `[]`, `[x]` or `(x:y:rest)`. With no name in it, `f [1] = 2` is rather a comparison.
    fn refutable(&self, at: usize) -> Option<usize> {
        let end = self.atom(at).filter(|&end| end == self.skip(at))?;
        let inside = at + 1..end - 1;
        let is_pattern = match self.sign(at) {
            "[" => inside.is_empty() || self.all[inside].iter().any(Word::is_name),
            "(" => self.split(&inside, ":").len() > 2 && self.split(&inside, ",").len() == 1,
            _ => false,
        };
        is_pattern.then_some(end)
    }

    /// Whether the rest of the item is a type, as it is after the `::` of `n :: Int`.
    pub(crate) fn is_signature(&self, at: usize) -> bool {
        let is_telling = |word: &Word<'_>| matches!(word.kind, UpperName | Arrow);
        self.stretches(at, is_in_type).last() == Some(&self.all.len())
            && self.all[at..].iter().any(is_telling)
    }

    /// A pattern of any language, on one line.
    fn arm(&self, at: usize) -> Vec<usize> {
        let ends = self.stretches(at, |word| {
            starts_atom(word) || matches!(word.text, "::" | ":")
        });
        let is_on_line = |&end: &usize| self.all[at + 1..end].iter().all(|word| !word.starts_line);
        ends.into_iter()
            .take(MAX_PARAMETERS)
            .take_while(is_on_line)
            .collect()
    }

    /// Whether it is between the start of an arm and the end of its pattern.
    fn is_in_pattern(&self, at: usize) -> bool {
        let is_outside = |word: &&Word<'_>| {
            !starts_atom(word)
                && word.role != Role::Closer
                && !matches!(
                    word.sign(),
                    "::" | ":" | "∷" | "," | ";" | "+" | "=" | "<" | ">"
                )
        };
        let (before, after) = self.all.split_at(at);
        (before.iter().rfind(is_outside)).is_some_and(|word| matches!(word.kind, OfKw | Bar))
            && (after.iter().find(is_outside))
                .is_some_and(|word| matches!(word.kind, Arrow | FatArrow | Bar))
    }

    /// Nothing, `: T` or `-> T`.
    fn result(&self, at: usize) -> Vec<usize> {
        let mut ends = vec![at];
        if matches!(self.sign(at), ":" | "->") {
            ends.extend(self.stretches(at + 1, is_in_type));
        }
        ends.reverse();
        ends
    }
}

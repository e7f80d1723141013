//! Prints patterns as they were written.

use lamlens_hir::{Brackets, Literal, NIL, Name, PatternTree, Spelling};
use lamlens_syntax::strings::quote;
use lamlens_syntax::with_stack;

use crate::Notation;

/// A pattern that has no variables, such as a value that a `case` misses.
pub fn print_pattern(pattern: &PatternTree, notation: Notation) -> String {
    print_pattern_with(pattern, &[], notation)
}

/// `names` has one for each of the pattern's variables.
pub fn print_pattern_with(pattern: &PatternTree, names: &[Name], notation: Notation) -> String {
    let mut printer = PatternPrinter {
        names,
        notation,
        out: String::new(),
    };
    printer.pattern(pattern, Level::Cons);
    printer.out
}

/// A pattern as it stands after `λ`.
pub(crate) fn print_parameter(pattern: &PatternTree, names: &[Name], notation: Notation) -> String {
    let text = print_pattern_with(pattern, names, notation);
    match pattern {
        PatternTree::Record(..) | PatternTree::Literal(Literal::Unit) => text,
        _ => format!("({text})"),
    }
}

/// A pattern as it stands after `let`, where `succ n` would define `succ`.
pub(crate) fn print_after_let(pattern: &PatternTree, names: &[Name], notation: Notation) -> String {
    let text = print_pattern_with(pattern, names, notation);
    let first = match elements(pattern) {
        (heads, Some(_)) => heads.first().copied().unwrap_or(pattern),
        (_, None) => pattern,
    };
    if level(first) == Level::Prefix {
        format!("({text})")
    } else {
        text
    }
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Cons,
    /// `succ p` or `inl p`
    Prefix,
    Atom,
}

fn level(pattern: &PatternTree) -> Level {
    match pattern {
        PatternTree::Succ(_) | PatternTree::Variant(Spelling::Injection, ..) => Level::Prefix,
        _ if matches!(elements(pattern), (heads, Some(_)) if !heads.is_empty()) => Level::Cons,
        _ => Level::Atom,
    }
}

/// The head and the tail of a list's pattern.
fn as_cons(pattern: &PatternTree) -> Option<(&PatternTree, &PatternTree)> {
    static ANY: PatternTree = PatternTree::Wildcard;
    match pattern {
        PatternTree::Variant(spelling, label, payload) if spelling.is_list() && label != NIL => {
            match &**payload {
                PatternTree::Record(_, fields) if let [(_, head), (_, tail)] = &fields[..] => {
                    Some((head, tail))
                }
                _ => Some((&ANY, &ANY)),
            }
        }
        _ => None,
    }
}

fn is_nil(pattern: &PatternTree) -> bool {
    matches!(pattern, PatternTree::Variant(spelling, label, _) if spelling.is_list() && label == NIL)
}

/// The elements of `[a, b]`, with no rest, or else the heads of `a :: b :: rest`.
fn elements(mut pattern: &PatternTree) -> (Vec<&PatternTree>, Option<&PatternTree>) {
    let mut heads = Vec::new();
    if let (PatternTree::Variant(Spelling::Cons, ..), Some((head, tail))) =
        (pattern, as_cons(pattern))
    {
        return (vec![head], Some(tail));
    }
    while let (PatternTree::Variant(Spelling::List, ..), Some((head, tail))) =
        (pattern, as_cons(pattern))
    {
        heads.push(head);
        pattern = tail;
    }
    (heads, (!is_nil(pattern)).then_some(pattern))
}

struct PatternPrinter<'a> {
    names: &'a [Name],
    notation: Notation,
    out: String,
}

impl PatternPrinter<'_> {
    fn pattern(&mut self, pattern: &PatternTree, context: Level) {
        if level(pattern) < context {
            self.out.push('(');
            with_stack(|| self.bare(pattern));
            self.out.push(')');
        } else {
            with_stack(|| self.bare(pattern));
        }
    }

    fn bare(&mut self, pattern: &PatternTree) {
        match pattern {
            PatternTree::Wildcard => self.out.push('_'),
            &PatternTree::Variable(index) => {
                (self.out).push_str(self.names.get(index).map_or("_", Name::as_str))
            }
            PatternTree::Literal(literal) => self.out.push_str(&constant(literal)),
            PatternTree::Succ(operand) => self.prefixed("succ", operand),
            PatternTree::Variant(Spelling::Injection, label, payload) => {
                self.prefixed(label, payload)
            }
            PatternTree::Variant(Spelling::Angles, label, payload) => {
                self.out.extend(["<", label, "="]);
                self.pattern(payload, Level::Cons);
                self.out.push('>');
            }
            PatternTree::Variant(Spelling::Cons | Spelling::List, ..) => self.list(pattern),
            PatternTree::Record(brackets, fields) => self.record(*brackets, fields),
            PatternTree::Broken => self.out.push_str(self.notation.symbol("…")),
        }
    }

    fn prefixed(&mut self, prefix: &str, operand: &PatternTree) {
        self.out.extend([prefix, " "]);
        self.pattern(operand, Level::Atom);
    }

    fn list(&mut self, pattern: &PatternTree) {
        let (heads, rest) = elements(pattern);
        if let Some(rest) = rest {
            for head in heads {
                self.pattern(head, Level::Prefix);
                self.out.push_str(" :: ");
            }
            return self.pattern(rest, Level::Cons);
        }
        self.out.push('[');
        for (index, element) in heads.into_iter().enumerate() {
            self.out.push_str(if index == 0 { "" } else { ", " });
            self.pattern(element, Level::Cons);
        }
        self.out.push(']');
    }

    fn record(&mut self, brackets: Brackets, fields: &[(Name, PatternTree)]) {
        let (open, close) = match brackets {
            Brackets::Tuple if fields.len() > 1 => ('(', ')'),
            _ => ('{', '}'),
        };
        self.out.push(open);
        for (index, (label, field)) in fields.iter().enumerate() {
            self.out.push_str(if index == 0 { "" } else { ", " });
            if brackets == Brackets::Labelled {
                self.out.extend([label, "="]);
            }
            self.pattern(field, Level::Cons);
        }
        self.out.push(close);
    }
}

fn constant(literal: &Literal) -> String {
    match literal {
        // `unit` would be a name.
        Literal::Unit => "()".to_owned(),
        Literal::Bool(value) => value.to_string(),
        Literal::Nat(value) => value.to_string(),
        Literal::Float(bits) => crate::float(f64::from_bits(*bits)),
        Literal::String(text) => quote(text),
    }
}

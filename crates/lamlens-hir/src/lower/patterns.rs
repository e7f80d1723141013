//! Lowers patterns. Here tuples become records, and injections and lists become variants.

use lamlens_syntax::ast::{self, AstNode};
use lamlens_syntax::{TextRange, with_stack};

use super::Lowering;
use crate::{Arm, Brackets, CONS, IdentId, Literal, NIL, Pattern, PatternId, Site, Spelling};

impl Lowering {
    pub(super) fn arm(&mut self, pattern: Option<ast::Pattern>, body: Option<ast::Term>) -> Arm {
        let (pattern, binders) = self.whole_pattern(pattern);
        Arm {
            pattern,
            binders,
            body: self.term(body),
        }
    }

    /// Also gives the names that it binds.
    pub(super) fn whole_pattern(
        &mut self,
        pattern: Option<ast::Pattern>,
    ) -> (PatternId, Vec<IdentId>) {
        let first = self.body.patterns.len();
        let whole = self.pattern(pattern);
        let new = self.body.patterns.values().skip(first);
        let names = new.filter_map(|part| match *part {
            Pattern::Name(name) if self.body.name(name) != "_" => Some(name),
            _ => None,
        });
        (whole, names.collect())
    }

    fn pattern(&mut self, pattern: Option<ast::Pattern>) -> PatternId {
        let Some(pattern) = pattern else {
            return self.add_pattern(Pattern::Broken, TextRange::default());
        };
        let range = pattern.syntax().text_range();
        if let ast::Pattern::ParenPattern(node) = pattern {
            let inner = self.pattern(node.inner());
            self.map.parentheses.push((Site::Pattern(inner), range));
            return inner;
        }
        let lowered = with_stack(|| self.compound_pattern(pattern));
        self.add_pattern(lowered.unwrap_or(Pattern::Broken), range)
    }

    fn add_pattern(&mut self, pattern: Pattern, range: TextRange) -> PatternId {
        let id = self.body.patterns.alloc(pattern);
        self.map.patterns.insert(id, range);
        id
    }

    fn compound_pattern(&mut self, pattern: ast::Pattern) -> Option<Pattern> {
        let range = pattern.syntax().text_range();
        Some(match pattern {
            ast::Pattern::NamePattern(node) => Pattern::Name(self.ident(node.name())),
            ast::Pattern::LiteralPattern(node) => Pattern::Literal(Literal::of(node.token()?)?),
            ast::Pattern::PrefixPattern(node) if node.prefix()?.token()?.text() == "succ" => {
                Pattern::Succ(self.pattern(node.operand()))
            }
            ast::Pattern::PrefixPattern(node) => {
                let label = self.ident(node.prefix());
                Pattern::Variant(Spelling::Injection, label, self.pattern(node.operand()))
            }
            ast::Pattern::VariantPattern(node) => {
                let label = self.ident(Some(node.label()?));
                Pattern::Variant(Spelling::Angles, label, self.pattern(node.payload()))
            }
            ast::Pattern::TuplePattern(node) => {
                let parts = Vec::from_iter(ast::all(node).map(|part| self.pattern(Some(part))));
                self.tuple_pattern(&parts)
            }
            ast::Pattern::RecordPattern(node) => self.record_pattern(node),
            ast::Pattern::ConsPattern(node) => {
                let parts = [self.pattern(node.head()), self.pattern(node.tail())];
                self.cons_pattern(Spelling::Cons, parts, range)
            }
            ast::Pattern::ListPattern(node) => self.list_pattern(node),
            ast::Pattern::ParenPattern(_) => return None,
        })
    }

    fn tuple_pattern(&mut self, parts: &[PatternId]) -> Pattern {
        let fields = (parts.iter().enumerate())
            .map(|(index, &part)| (self.label(None, index, self.map.patterns[part]), part));
        Pattern::Record(Brackets::Tuple, fields.collect())
    }

    fn record_pattern(&mut self, node: ast::RecordPattern) -> Pattern {
        let mut fields = Vec::new();
        for (index, field) in ast::all::<ast::Field>(node).enumerate() {
            let label = self.label(field.label(), index, field.syntax().text_range());
            fields.push((label, self.pattern(field.pattern())));
        }
        let is_written = |&(label, _): &(IdentId, _)| self.body.idents[label].is_written;
        if fields.is_empty() || fields.iter().any(is_written) {
            Pattern::Record(Brackets::Labelled, fields)
        } else {
            Pattern::Record(Brackets::Positional, fields)
        }
    }

    /// The parts that are only implied have an empty range, so that no cursor is ever on them.
    fn cons_pattern(&mut self, how: Spelling, parts: [PatternId; 2], at: TextRange) -> Pattern {
        let pair = self.tuple_pattern(&parts);
        let pair = self.add_pattern(pair, TextRange::empty(at.start()));
        Pattern::Variant(how, self.implied_ident(CONS.into(), at), pair)
    }

    fn list_pattern(&mut self, node: ast::ListPattern) -> Pattern {
        let range = node.syntax().text_range();
        let elements = Vec::from_iter(ast::all(node).map(|part| self.pattern(Some(part))));
        let nowhere = TextRange::empty(range.end());
        let wildcard = Pattern::Name(self.implied_ident("_".into(), nowhere));
        let payload = self.add_pattern(wildcard, nowhere);
        let nil = self.implied_ident(NIL.into(), range);
        let mut list = Pattern::Variant(Spelling::List, nil, payload);
        for element in elements.into_iter().rev() {
            let tail = self.add_pattern(list, nowhere);
            list = self.cons_pattern(Spelling::List, [element, tail], range);
        }
        list
    }
}

//! Compares two printed values up to spelling, parentheses, the order of fields, the names of bound
//! variables, ascriptions, and annotations that only one of them has. A list is the variants that it
//! is made of.

use std::mem::{Discriminant, discriminant};

use lamlens_hir::lower::lower;
use lamlens_hir::{
    Body, CONS, IdentId, Item, Kind, Literal, NIL, Pattern, PatternId, Term, TermId, TypeExpr,
    TypeId,
};
use lamlens_ide::Notation;
use lamlens_syntax::{Dialect, parse_item, tokenize, with_stack};

/// The error says why `wanted` is no term. The answer of a directive such as `#store` needn't be one.
pub(crate) fn is_same_value(wanted: &str, actual: &str, dialect: Dialect) -> Result<bool, String> {
    let Ok(actual) = shape(actual, dialect) else {
        return Ok(words(wanted) == words(actual));
    };
    let wanted = shape(wanted, dialect)?;
    let agree = |pair: (&Piece, &Piece)| match pair {
        (Piece::Annotation(Some(left)), Piece::Annotation(Some(right))) => left == right,
        (Piece::Annotation(_), Piece::Annotation(_)) => true,
        // `λF. t` leaves the kind out.
        (Piece::Kind(wanted), Piece::Kind(_)) if wanted.is_star() => true,
        (left, right) => left == right,
    };
    Ok(wanted.len() == actual.len() && wanted.iter().zip(&actual).all(agree))
}

/// The tokens of a text, in one notation.
pub(crate) fn words(text: &str) -> Vec<String> {
    let text = Notation::Ascii.spell(text);
    let tokens = tokenize(&text).filter(|token| !token.kind.is_trivia());
    tokens.map(|token| text[token.range].to_owned()).collect()
}

/// A term is written out as its nodes, each before its parts.
#[derive(PartialEq)]
enum Piece {
    Term(Node, usize),
    Pattern(Discriminant<Pattern>, usize),
    Type(Discriminant<TypeExpr>, usize),
    /// A variable, by the number of binders around its own.
    Bound(usize),
    Word(String),
    Kind(Kind),
    Annotation(Option<Vec<Piece>>),
}

/// A sort of term. Those that a list implies have names of their own.
#[derive(PartialEq)]
enum Node {
    Variant,
    Record,
    Other(Discriminant<Term>),
}

impl Node {
    fn of(term: &Term) -> Node {
        match term {
            Term::Variant(..) => Node::Variant,
            Term::Record { .. } => Node::Record,
            _ => Node::Other(discriminant(term)),
        }
    }
}

fn shape(text: &str, dialect: Dialect) -> Result<Vec<Piece>, String> {
    let parse = parse_item(&format!("({text});"), dialect);
    if let Some(error) = parse.errors.first() {
        return Err(error.message.clone());
    }
    let (body, _) = lower(&parse);
    let Item::Term(term) = body.item else {
        return Err("it is not a term".to_owned());
    };
    let mut writer = Writer {
        body: &body,
        binders: Vec::new(),
        pieces: Vec::new(),
    };
    writer.term(term);
    Ok(writer.pieces)
}

struct Writer<'a> {
    body: &'a Body,
    binders: Vec<IdentId>,
    pieces: Vec<Piece>,
}

impl Writer<'_> {
    fn word(&mut self, word: &str) {
        self.pieces.push(Piece::Word(word.to_owned()));
    }

    fn name(&mut self, name: &str) {
        let is_its_binder = |&binder: &IdentId| self.body.name(binder) == name;
        match self.binders.iter().rposition(is_its_binder) {
            Some(depth) => self.pieces.push(Piece::Bound(depth)),
            None => self.word(name),
        }
    }

    /// Writes the labels in order, and gives their contents in that order.
    fn labels<T: Copy>(&mut self, fields: &[(IdentId, T)]) -> Vec<T> {
        let mut fields = fields.to_vec();
        fields.sort_by_key(|&(label, _)| self.body.name(label));
        for &(label, _) in &fields {
            self.word(self.body.name(label));
        }
        fields.into_iter().map(|(_, content)| content).collect()
    }

    fn term(&mut self, id: TermId) {
        let (body, term) = (self.body, &self.body.terms[id]);
        let mut parts = term.parts();
        match *term {
            Term::Ascribe { term, .. } => return with_stack(|| self.term(term)),
            Term::Var(ref name) => return self.name(name),
            Term::Literal(Literal::Unit) => return self.word("unit"),
            Term::Literal(ref literal) => self.word(&format!("{literal:?}")),
            Term::Hole(ref name) => self.word(name),
            Term::TypeLambda(ref binder, _) => self.pieces.push(Piece::Kind(binder.kind.clone())),
            Term::Operator(operator, ..) => self.word(operator.symbol()),
            Term::Project(_, label) | Term::Restrict(_, label) | Term::Variant(label, _) => {
                self.word(body.name(label));
            }
            Term::List(ref elements) => return self.list(elements),
            Term::Cons(head, tail) => {
                self.cons(head);
                return with_stack(|| self.term(tail));
            }
            Term::Record {
                ref fields, tail, ..
            } => {
                let contents = self.labels(fields).into_iter().chain(tail);
                parts = contents.map(|part| (&[][..], part)).collect();
            }
            _ => {}
        }
        self.node(term, parts.len());
        let mut names = Vec::from_iter(term.arms().iter().map(|arm| self.pattern(arm.pattern)));
        let depth = self.binders.len();
        let first_arm = parts.len() - names.len();
        for (index, (binders, part)) in parts.into_iter().enumerate() {
            let binders = match index.checked_sub(first_arm) {
                Some(arm) => std::mem::take(&mut names[arm]),
                None => binders.to_vec(),
            };
            let type_binder = term.type_binder().filter(|&(_, scope)| scope == part);
            let binders = type_binder.map(|(name, _)| name).into_iter().chain(binders);
            self.binders.extend(binders);
            with_stack(|| self.term(part));
            self.binders.truncate(depth);
        }
    }

    fn node(&mut self, term: &Term, parts: usize) {
        self.pieces.push(Piece::Term(Node::of(term), parts));
        match term {
            Term::LetRec(group) => {
                for (binder, _) in &group.members {
                    self.annotations(binder.annotation.as_slice());
                }
            }
            _ => self.annotations(&term.annotations()),
        }
    }

    /// What [`term`](Self::term) writes before the parts of a variant or a record with these labels.
    fn implied(&mut self, node: Node, labels: &[&str]) {
        for label in labels {
            self.word(label);
        }
        self.pieces.push(Piece::Term(node, labels.len()));
        self.annotations(&[]);
    }

    /// All of `<cons={head, tail}>` but the tail.
    fn cons(&mut self, head: TermId) {
        self.implied(Node::Variant, &[CONS]);
        self.implied(Node::Record, &["1", "2"]);
        with_stack(|| self.term(head));
    }

    fn list(&mut self, elements: &[TermId]) {
        for &element in elements {
            self.cons(element);
        }
        self.implied(Node::Variant, &[NIL]);
        self.word("unit");
    }

    /// Gives the pattern's names, in the order that they are written out.
    fn pattern(&mut self, whole: PatternId) -> Vec<IdentId> {
        let (body, mut names, mut pending) = (self.body, Vec::new(), vec![whole]);
        while let Some(id) = pending.pop() {
            let pattern = &body.patterns[id];
            let mut parts = pattern.parts();
            match *pattern {
                Pattern::Name(name) => names.push(name),
                Pattern::Literal(ref literal) => self.word(&format!("{literal:?}")),
                Pattern::Variant(_, label, _) => self.word(body.name(label)),
                Pattern::Record(_, ref fields) => parts = self.labels(fields),
                Pattern::Succ(_) | Pattern::Broken => {}
            }
            self.pieces
                .push(Piece::Pattern(discriminant(pattern), parts.len()));
            pending.extend(parts);
        }
        names
    }

    fn annotations(&mut self, types: &[TypeId]) {
        let start = self.pieces.len();
        for &ty in types {
            self.ty(ty);
        }
        let written = self.pieces.split_off(start);
        self.pieces
            .push(Piece::Annotation((!written.is_empty()).then_some(written)));
    }

    fn ty(&mut self, id: TypeId) {
        let (body, ty) = (self.body, &self.body.types[id]);
        let mut parts = ty.parts();
        match *ty {
            TypeExpr::Named(ref name) => self.word(name),
            TypeExpr::Local(binder) => self.name(body.name(binder)),
            TypeExpr::Variable(index) => self.pieces.push(Piece::Bound(index)),
            TypeExpr::Cell(cell, _) => self.word(&format!("{cell:?}")),
            TypeExpr::Quantified(quantifier, ..) => self.word(&format!("{quantifier:?}")),
            TypeExpr::Record(ref fields, tail) | TypeExpr::Variant(ref fields, tail) => {
                parts = self.labels(fields).into_iter().chain(tail).collect();
            }
            _ => {}
        }
        self.pieces.push(Piece::Type(discriminant(ty), parts.len()));
        let depth = self.binders.len();
        for part in parts {
            if let Some((binder, scope)) = ty.binder()
                && scope == part
            {
                self.pieces.push(Piece::Kind(binder.kind.clone()));
                self.binders.push(binder.name);
            }
            with_stack(|| self.ty(part));
            self.binders.truncate(depth);
        }
    }
}

//! Lowers terms. Here tuples become records.

use lamlens_syntax::ast::{self, AstNode};
use lamlens_syntax::operators::{Infix, Operation};
use lamlens_syntax::{TextRange, with_stack};

use super::{BinderForm, Lowering};
use crate::{Ascription, IdentId, Let, Literal, Site, Term, TermId, Unpacking, name};

impl Lowering {
    pub(super) fn term(&mut self, term: Option<ast::Term>) -> TermId {
        with_stack(|| self.nested_term(term))
    }

    fn nested_term(&mut self, term: Option<ast::Term>) -> TermId {
        let first_part = self.body.terms.len();
        let Some(term) = term else {
            return self.add_term(Term::Broken(Vec::new()), TextRange::default(), first_part);
        };
        let range = term.syntax().text_range();
        if let ast::Term::Paren(node) = term {
            let inner = self.term(node.inner());
            if let Term::Ascribe { form, .. } = &mut self.body.terms[inner] {
                *form = Ascription::Parenthesised;
            }
            self.map.parentheses.push((Site::Term(inner), range));
            return inner;
        }
        let lowered = self.compound(term).unwrap_or(Term::Broken(Vec::new()));
        let id = self.add_term(lowered, range, first_part);
        if let ast::Term::Substitution(_) = term {
            self.substitutions.push(id);
        }
        if let Some(head) = head(term) {
            self.map.heads.insert(id, head);
        }
        if let ast::Term::Binary(node) = term
            && is_tight(node)
        {
            self.body.tight_operations.push(id);
        }
        id
    }

    pub(super) fn add_term(&mut self, term: Term, range: TextRange, first_part: usize) -> TermId {
        let id = self.body.terms.alloc(term);
        self.body.first_part.push(first_part as u32);
        self.map.terms.insert(id, range);
        id
    }

    fn compound(&mut self, term: ast::Term) -> Option<Term> {
        Some(match term {
            ast::Term::Variable(node) => Term::Var(name(node.token()?.text())),
            ast::Term::Literal(node) => {
                Literal::of(node.token()?).map_or(Term::OversizedNumber, Term::Literal)
            }
            ast::Term::Hole(node) => Term::Hole(node.token()?.text().into()),
            ast::Term::Inert(node) => Term::Inert(self.ty(node.ty())),
            ast::Term::Lambda(node) => self.lambda(node),
            ast::Term::Mu(node) => {
                let binder = self.named_parameter(node.param(), BinderForm::Alone);
                Term::Mu(binder, self.term(node.body()))
            }
            ast::Term::Apply(node) => {
                Term::Apply(self.term(node.function()), self.term(node.argument()))
            }
            ast::Term::Let(node) => self.let_in(node),
            ast::Term::Substitution(node) => Term::Let(Let {
                binder: self.binder(node.name(), None, None),
                bound: self.term(node.value()),
                handler: None,
                body: self.term(node.body()),
                before_semicolon: None,
            }),
            ast::Term::If(node) => Term::If(
                self.term(node.condition()),
                self.term(node.then()),
                self.term(node.otherwise()),
            ),
            ast::Term::Try(node) => Term::Try {
                body: self.term(node.body()),
                handler: self.term(node.handler()),
            },
            ast::Term::Case(node) => Term::Case(
                self.term(node.scrutinee()),
                ast::all::<ast::Arm>(node)
                    .map(|arm| self.arm(arm.pattern(), arm.body()))
                    .collect(),
            ),
            ast::Term::Binary(node) => {
                let infix = Infix::of(node.operator()?.kind())?;
                let (left, right) = (self.term(node.left()), self.term(node.right()));
                match infix.operation {
                    Operation::Primitive(operator) => Term::Operator(operator, left, right),
                    Operation::Cons => Term::Cons(left, right),
                    Operation::Compose => Term::Compose {
                        term: left,
                        environment: right,
                    },
                    Operation::Assign => Term::Assign(left, right),
                }
            }
            ast::Term::Deref(node) => Term::Deref(self.term(node.cell())),
            ast::Term::Sequence(node) => match ast::all(node)
                .map(|part| self.term(Some(part)))
                .collect::<Vec<_>>()
            {
                parts if parts.len() < 2 => Term::Broken(parts),
                parts => Term::Sequence(parts),
            },
            ast::Term::List(node) => {
                Term::List(ast::all(node).map(|part| self.term(Some(part))).collect())
            }
            ast::Term::Tuple(node) => {
                let mut fields = Vec::new();
                for (index, part) in ast::all::<ast::Term>(node).enumerate() {
                    let label = self.label(None, index, part.syntax().text_range());
                    fields.push((label, self.term(Some(part))));
                }
                Term::Record {
                    fields,
                    tail: None,
                    is_extension: false,
                }
            }
            ast::Term::Record(node) => {
                let mut fields = Vec::new();
                for (index, field) in ast::all::<ast::Field>(node).enumerate() {
                    let label = self.label(field.label(), index, field.syntax().text_range());
                    fields.push((label, self.term(field.term())));
                }
                Term::Record {
                    fields,
                    tail: node.bar().map(|_| self.term(node.tail())),
                    is_extension: false,
                }
            }
            ast::Term::Extension(node) => {
                let fields = vec![(self.ident(node.name()), self.term(node.value()))];
                Term::Record {
                    fields,
                    tail: Some(self.term(node.environment())),
                    is_extension: true,
                }
            }
            ast::Term::Project(node) => self.labelled(node.record(), node.label(), Term::Project),
            ast::Term::Restrict(node) => self.labelled(node.record(), node.label(), Term::Restrict),
            ast::Term::Variant(node) => {
                let field = node.field()?;
                self.labelled(field.term(), field.label(), |payload, label| {
                    Term::Variant(label, payload)
                })
            }
            ast::Term::Ascribe(node) => Term::Ascribe {
                term: self.term(node.term()),
                ty: self.ty(node.ty()),
                form: Ascription::Bare,
            },
            ast::Term::TypeApply(node) => {
                Term::TypeApply(self.term(node.function()), self.ty(node.argument()))
            }
            ast::Term::Pack(node) => Term::Pack {
                hidden: self.ty(node.hidden()),
                term: self.term(node.term()),
                ty: self.ty(node.ty()),
            },
            ast::Term::Unpack(node) => {
                let unpacking = Unpacking {
                    type_name: self.ident(node.type_name()),
                    name: self.ident(node.name()),
                    package: self.term(node.package()),
                };
                self.bind_type(unpacking.type_name);
                let body = self.term(node.body());
                self.unbind_type(unpacking.type_name);
                Term::Unpack(unpacking, body)
            }
            ast::Term::Paren(_) => return None,
        })
    }

    fn labelled(
        &mut self,
        term: Option<ast::Term>,
        label: Option<ast::Ident>,
        make: fn(TermId, IdentId) -> Term,
    ) -> Term {
        let term = self.term(term);
        if label.is_some() {
            make(term, self.ident(label))
        } else {
            Term::Broken(vec![term])
        }
    }
}

/// The keyword or operator that stands for a term in messages.
fn head(term: ast::Term) -> Option<TextRange> {
    let token = match term {
        ast::Term::Case(node) => {
            let keyword = ast::first_token(node.syntax())?.text_range();
            return Some(
                node.of()
                    .map_or(keyword, |of| keyword.cover(of.text_range())),
            );
        }
        ast::Term::Extension(node) => node.dot(),
        ast::Term::Try(node) => node.with(),
        ast::Term::Let(node) => node.with(),
        ast::Term::Binary(_) | ast::Term::If(_) | ast::Term::Deref(_) | ast::Term::Sequence(_) => {
            ast::first_token(term.syntax())
        }
        _ => None,
    };
    Some(token?.text_range())
}

/// Whether an operator touches both its operands, and the left one ends in a space and a name.
fn is_tight(node: ast::Binary) -> bool {
    let (Some(mut left), Some(operator), Some(right)) =
        (node.left(), node.operator(), node.right())
    else {
        return false;
    };
    let range = |term: ast::Term| term.syntax().text_range();
    if range(left).end() != operator.text_range().start()
        || operator.text_range().end() != range(right).start()
    {
        return false;
    }
    while let ast::Term::Binary(inner) = left
        && let Some(last) = inner.right()
    {
        left = last;
    }
    matches!(left, ast::Term::Apply(call) if matches!(call.argument(), Some(ast::Term::Variable(_))))
}

//! Lowers terms. Here tuples become records, `λx y.` becomes two λs, and `let rec` becomes `let` of
//! a `μ`.

use lamlens_syntax::ast::{self, AstNode};
use lamlens_syntax::operators::{Infix, Operation};
use lamlens_syntax::{SyntaxKind, TextRange, strings, with_stack};

use super::{BinderForm, Lowering};
use crate::{
    Arm, Binder, IdentId, Let, Literal, MAX_DIGITS, PatternKind, Site, Term, TermId, TypeBinder,
    Unpacking, name,
};

/// What a `λ` binds.
enum Parameter {
    Term(Binder),
    Type(TypeBinder),
}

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
            if let Term::Ascribe {
                is_parenthesised, ..
            } = &mut self.body.terms[inner]
            {
                *is_parenthesised = true;
            }
            self.map.parentheses.push((Site::Term(inner), range));
            return inner;
        }
        let lowered = self.compound(term).unwrap_or(Term::Broken(Vec::new()));
        let id = self.add_term(lowered, range, first_part);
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

    fn add_term(&mut self, term: Term, range: TextRange, first_part: usize) -> TermId {
        let id = self.body.terms.alloc(term);
        self.body.first_part.push(first_part as u32);
        self.map.terms.insert(id, range);
        id
    }

    fn compound(&mut self, term: ast::Term) -> Option<Term> {
        Some(match term {
            ast::Term::Variable(node) => Term::Var(name(node.token()?.text())),
            ast::Term::Literal(node) => literal(node.token()?)?,
            ast::Term::Hole(node) => Term::Hole(node.token()?.text().into()),
            ast::Term::Inert(node) => Term::Inert(self.ty(node.ty())),
            ast::Term::Lambda(node) => self.lambda(node),
            ast::Term::Mu(node) => {
                let binder = self.parameter(node.param(), BinderForm::Alone);
                Term::Mu(binder, self.term(node.body()))
            }
            ast::Term::Apply(node) => {
                Term::Apply(self.term(node.function()), self.term(node.argument()))
            }
            ast::Term::Let(node) => Term::Let(self.let_in(node)),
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
                ast::all(node).map(|arm| self.arm(arm)).collect(),
            ),
            ast::Term::Binary(node) => {
                let infix = Infix::of(node.operator()?.kind())?;
                let (left, right) = (self.term(node.left()), self.term(node.right()));
                match infix.operation {
                    Operation::Arithmetic(operator) | Operation::Comparison(operator) => {
                        Term::Operator(operator, left, right)
                    }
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
                is_parenthesised: false,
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

    fn parameter(&mut self, param: Option<ast::Param>, form: BinderForm) -> Binder {
        let Some(param) = param else {
            return self.binder(None, None, None);
        };
        if let (Some(name), None) = (param.name(), param.colon()) {
            let start = name.syntax().text_range().start();
            // In `λ(x) y.` the `x` has its parentheses already.
            let is_bare = start == param.syntax().text_range().start();
            let form = if is_bare { form } else { BinderForm::Alone };
            self.map.parameters.insert(start, form);
        }
        self.binder(param.name(), param.colon(), param.annotation())
    }

    fn lambda(&mut self, lambda: ast::Lambda) -> Term {
        let first_part = self.body.terms.len();
        let mut params = ast::all::<ast::Parameter>(lambda).peekable();
        let first = params.next();
        let form = match params.peek() {
            Some(_) => BinderForm::AmongSeveral,
            None => BinderForm::Alone,
        };
        let outermost = self.enter_parameter(first, form);
        let mut further = Vec::new();
        for param in params {
            let start = param.syntax().text_range().start();
            further.push((start, self.enter_parameter(Some(param), form)));
        }
        let mut body = self.term(lambda.body());
        for (start, parameter) in further.into_iter().rev() {
            let range = TextRange::new(start, lambda.syntax().text_range().end());
            let inner = self.leave_parameter(parameter, body);
            body = self.add_term(inner, range, first_part);
        }
        self.leave_parameter(outermost, body)
    }

    fn enter_parameter(&mut self, param: Option<ast::Parameter>, form: BinderForm) -> Parameter {
        match param {
            Some(ast::Parameter::TypeParam(param)) => {
                let binder = self.type_binder(param);
                self.bind_type(binder.name);
                Parameter::Type(binder)
            }
            Some(ast::Parameter::Param(param)) => {
                Parameter::Term(self.parameter(Some(param), form))
            }
            None => Parameter::Term(self.parameter(None, form)),
        }
    }

    fn leave_parameter(&mut self, parameter: Parameter, body: TermId) -> Term {
        match parameter {
            Parameter::Term(binder) => Term::Lambda(binder, body),
            Parameter::Type(binder) => {
                self.unbind_type(binder.name);
                Term::TypeLambda(binder, body)
            }
        }
    }

    fn let_in(&mut self, node: ast::Let) -> Let {
        self.open_bindings.push(self.bindings_entered);
        self.bindings_entered += 1;
        let (binder, bound) = if node.is_recursive() {
            let (outer, first_part) = (self.binder(node.name(), None, None), self.body.terms.len());
            let inner = self.binder(node.name(), node.colon(), node.annotation());
            let body = self.term(node.bound());
            let recursion = self.add_term(Term::Mu(inner, body), self.map.terms[body], first_part);
            (outer, recursion)
        } else {
            let binder = self.binder(node.name(), node.colon(), node.annotation());
            (binder, self.term(node.bound()))
        };
        self.open_bindings.pop();
        let handler = node.with().map(|_| self.term(node.handler()));
        let body = self.term(node.body());
        let before_semicolon = match (node.body(), &self.body.terms[body]) {
            (Some(ast::Term::Sequence(_)), Term::Sequence(parts)) => parts.first().copied(),
            (Some(ast::Term::Let(_)), Term::Let(inner)) => inner.before_semicolon,
            _ => None,
        };
        Let {
            binder,
            bound,
            handler,
            body,
            before_semicolon,
        }
    }

    fn arm(&mut self, arm: ast::Arm) -> Arm {
        let pattern = arm.pattern();
        let label: IdentId = self.ident(pattern.and_then(ast::Pattern::label));
        let binder = self.ident(pattern.and_then(ast::Pattern::binder));
        let angle = pattern.and_then(ast::Pattern::angle);
        let kind = match (angle, self.body.name(label).as_str()) {
            _ if !self.body.idents[label].is_written => PatternKind::Broken,
            (Some(_), _) => PatternKind::Variant,
            (None, "inl") => PatternKind::Inl,
            (None, "inr") => PatternKind::Inr,
            (None, "0") => PatternKind::Zero,
            (None, "succ") => PatternKind::Succ,
            (None, _) => PatternKind::Broken,
        };
        Arm {
            kind,
            label,
            binder,
            body: self.term(arm.body()),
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

fn literal(token: ast::Token) -> Option<Term> {
    let text = token.text();
    Some(Term::Literal(match token.kind() {
        SyntaxKind::TrueKw => Literal::Bool(true),
        SyntaxKind::FalseKw => Literal::Bool(false),
        SyntaxKind::Numeral if text.len() > MAX_DIGITS => return Some(Term::OversizedNumber),
        SyntaxKind::Numeral => Literal::Nat(text.parse().ok()?),
        SyntaxKind::Decimal => match text.parse::<f64>().ok()? {
            float if float.is_finite() => Literal::Float(float.to_bits()),
            _ => return Some(Term::OversizedNumber),
        },
        SyntaxKind::Quoted => Literal::String(strings::unquote(text).unwrap_or_default().into()),
        SyntaxKind::LParen => Literal::Unit,
        _ => return None,
    }))
}

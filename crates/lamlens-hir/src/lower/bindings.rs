//! Lowers λs, `let`s and definitions. Here `λx y. t` becomes two λs, `f x : T = t` becomes
//! `f = λx. (t as T)`, and a `letrec` of one name becomes the binding of a `μ`.

use lamlens_syntax::ast::{self, AstNode};
use lamlens_syntax::{TextRange, TextSize};

use super::{BinderForm, Lowering};
use crate::{
    Arm, Ascription, Binder, Group, IdentId, Item, Let, PatternId, Term, TermId, TypeBinder,
    TypeExpr, TypeId,
};

/// What a λ binds.
enum Parameter {
    Name(Binder),
    Pattern(Option<TypeId>, PatternId, Vec<IdentId>),
    Type(TypeBinder),
}

/// `f x y : T = t`, lowered.
struct Function {
    binder: Binder,
    term: TermId,
    /// The types of its parameters and of its result, if they are all written.
    signature: Option<(Vec<TypeId>, TypeId)>,
}

impl Lowering {
    pub(super) fn definition(&mut self, node: ast::Binding) -> Option<Item> {
        node.name()?;
        if node.equals().is_none() && ast::all::<ast::Param>(node).next().is_none() {
            let binder = self.binder(node.name(), node.colon(), node.annotation());
            return Some(Item::Definition { binder, term: None });
        }
        let Function { binder, term, .. } = self.function(node);
        let term = Some(term);
        Some(Item::Definition { binder, term })
    }

    pub(super) fn recursive_definition(&mut self, node: ast::RecursiveDefinition) -> Option<Item> {
        let bindings: Vec<ast::Binding> = ast::all(node).collect();
        bindings.first()?.name()?;
        if let [binding] = bindings[..] {
            let (binder, term) = self.recursion(binding);
            let term = Some(term);
            return Some(Item::Definition { binder, term });
        }
        let group = Term::LetRec(self.group(&bindings));
        let range = bindings.iter().map(|it| it.syntax().text_range());
        let range = range.fold(self.map.start, TextRange::cover);
        Some(Item::Group(self.add_term(group, range, 0)))
    }

    pub(super) fn let_in(&mut self, node: ast::Let) -> Term {
        let bindings: Vec<ast::Binding> = ast::all(node).collect();
        match bindings[..] {
            [] => Term::Broken(vec![self.term(node.body())]),
            [binding] if binding.pattern().is_some() => {
                let bound = self.in_binding(|this| this.term(binding.term()));
                Term::PatternLet(bound, self.arm(binding.pattern(), node.body()))
            }
            [binding] => Term::Let(self.let_of_name(node, binding)),
            _ => {
                let group = self.in_binding(|this| this.group(&bindings));
                let body = Some(self.term(node.body()));
                Term::LetRec(Group { body, ..group })
            }
        }
    }

    /// A type variable belongs to the innermost binding that has all its occurrences.
    fn in_binding<T>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> T {
        self.open_bindings.push(self.bindings_entered);
        self.bindings_entered += 1;
        let lowered = lower(self);
        self.open_bindings.pop();
        lowered
    }

    fn let_of_name(&mut self, node: ast::Let, binding: ast::Binding) -> Let {
        let (binder, bound) = self.in_binding(|this| {
            if node.is_recursive() {
                let outer = this.binder(binding.name(), None, None);
                (outer, this.recursion(binding).1)
            } else {
                let function = this.function(binding);
                (function.binder, function.term)
            }
        });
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

    /// The `μ` that a recursive binding stands for, and its variable.
    fn recursion(&mut self, node: ast::Binding) -> (Binder, TermId) {
        let first_part = self.body.terms.len();
        let (binder, term) = self.member(node);
        let mu = self.add_term(Term::Mu(binder, term), self.map.terms[term], first_part);
        (binder, mu)
    }

    fn group(&mut self, bindings: &[ast::Binding]) -> Group {
        let members = Vec::from_iter(bindings.iter().map(|&binding| self.member(binding)));
        Group {
            names: members.iter().map(|(binder, _)| binder.name).collect(),
            members,
            body: None,
        }
    }

    /// `letrec f (x:S) : T = t` says all of the type of `f`, so it needs no inference.
    fn member(&mut self, node: ast::Binding) -> (Binder, TermId) {
        let mut function = self.function(node);
        if let Some((parameters, mut ty)) = function.signature {
            let nowhere = TextRange::empty(self.map.idents[function.binder.name].end());
            for parameter in parameters.into_iter().rev() {
                ty = self.add_type(TypeExpr::Arrow(parameter, ty), nowhere);
            }
            function.binder.annotation = Some(ty);
        }
        (function.binder, function.term)
    }

    fn function(&mut self, node: ast::Binding) -> Function {
        if ast::all::<ast::Param>(node).next().is_none() {
            return Function {
                binder: self.binder(node.name(), node.colon(), node.annotation()),
                term: self.term(node.term()),
                signature: None,
            };
        }
        let (first_part, end) = (self.body.terms.len(), node.syntax().text_range().end());
        let binder = self.binder(node.name(), None, None);
        let name_start = self.map.idents[binder.name].start();
        self.map.parameters.insert(name_start, BinderForm::Function);
        let parameters = self.enter_parameters(node, BinderForm::AmongSeveral);
        let result = node.colon().map(|_| self.ty(node.annotation()));
        let mut body = self.term(node.term());
        if let Some((ty, colon)) = result.zip(node.colon()) {
            let (term, form) = (body, Ascription::Result(binder.name));
            let range = TextRange::new(colon.text_range().start(), end);
            body = self.add_term(Term::Ascribe { term, ty, form }, range, first_part);
        }
        let annotations = parameters.iter().map(|(_, it)| it.annotation());
        Function {
            binder,
            signature: annotations.collect::<Option<_>>().zip(result),
            term: self.abstractions(parameters, body, first_part, end),
        }
    }

    pub(super) fn lambda(&mut self, node: ast::Lambda) -> Term {
        let (first_part, end) = (self.body.terms.len(), node.syntax().text_range().end());
        let form = match ast::all::<ast::Parameter>(node).nth(1) {
            Some(_) => BinderForm::AmongSeveral,
            None => BinderForm::Alone,
        };
        let mut parameters = self.enter_parameters(node, form);
        let outermost = if parameters.is_empty() {
            Parameter::Name(self.binder(None, None, None))
        } else {
            parameters.remove(0).1
        };
        let body = self.term(node.body());
        let body = self.abstractions(parameters, body, first_part, end);
        self.leave_parameter(outermost, body)
    }

    /// Gives each with the offset at which it starts.
    fn enter_parameters<'t>(
        &mut self,
        node: impl AstNode<'t>,
        form: BinderForm,
    ) -> Vec<(TextSize, Parameter)> {
        let each = ast::all::<ast::Parameter>(node).map(|param| {
            let start = param.syntax().text_range().start();
            (start, self.enter_parameter(param, form))
        });
        each.collect()
    }

    /// `body` under a λ for each parameter.
    fn abstractions(
        &mut self,
        parameters: Vec<(TextSize, Parameter)>,
        mut body: TermId,
        first_part: usize,
        end: TextSize,
    ) -> TermId {
        for (start, parameter) in parameters.into_iter().rev() {
            let lambda = self.leave_parameter(parameter, body);
            body = self.add_term(lambda, TextRange::new(start, end), first_part);
        }
        body
    }

    fn enter_parameter(&mut self, param: ast::Parameter, form: BinderForm) -> Parameter {
        match param {
            ast::Parameter::TypeParam(param) => {
                let binder = self.type_binder(param);
                self.bind_type(binder.name);
                Parameter::Type(binder)
            }
            ast::Parameter::Param(param) if param.pattern().is_some() => {
                let (pattern, binders) = self.whole_pattern(param.pattern());
                let annotation = param.colon().map(|_| self.ty(param.annotation()));
                Parameter::Pattern(annotation, pattern, binders)
            }
            ast::Parameter::Param(param) => {
                Parameter::Name(self.named_parameter(Some(param), form))
            }
        }
    }

    fn leave_parameter(&mut self, parameter: Parameter, body: TermId) -> Term {
        match parameter {
            Parameter::Name(binder) => Term::Lambda(binder, body),
            Parameter::Pattern(annotation, pattern, binders) => {
                let arm = Arm {
                    pattern,
                    binders,
                    body,
                };
                Term::PatternLambda(annotation, arm)
            }
            Parameter::Type(binder) => {
                self.unbind_type(binder.name);
                Term::TypeLambda(binder, body)
            }
        }
    }

    pub(super) fn named_parameter(
        &mut self,
        param: Option<ast::Param>,
        form: BinderForm,
    ) -> Binder {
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
}

impl Parameter {
    fn annotation(&self) -> Option<TypeId> {
        match *self {
            Parameter::Name(binder) => binder.annotation,
            Parameter::Pattern(annotation, ..) => annotation,
            Parameter::Type(_) => None,
        }
    }
}

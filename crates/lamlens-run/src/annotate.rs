//! Adds type annotations to a value, so that its printed text type-checks.
//!
//! Evaluation substitutes values and type arguments, but not the types that were inferred. So
//! `compose succ succ` still has the `λx:α` of `compose`, and a value that stood for a variable of
//! type `Top` now shows a smaller type, which may change what the term around it means.
//!
//! A value is made of *fragments*: pieces of source, with other fragments substituted into them.
//! Each fragment is well typed whatever its type variables stand for. So they become unknowns,
//! which are solved by making each fragment fit the place that it went into.

use std::sync::Arc;

use lamlens_core::expr::{Coercion, Expr, ExprKind, Handler, LocalId, Typing};
use lamlens_hir::{Cell, Name, Switch, Switches};
use lamlens_print::TypePrinter;
use lamlens_syntax::{is_stack_low, with_stack};
use lamlens_types::solver::derivation::are_equivalent;
use lamlens_types::solver::{Copies, Memo, Solver, Subject};
use lamlens_types::ty::{AbstractId, Field, Origin, Type, TypeKind, Variable, VariableId};
use rustc_hash::{FxHashMap, FxHashSet};

/// Some nodes take no room in print, such as the locals that an `id` holds.
const UNPRINTED_NODES: usize = 1000;

/// How much is written, least first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) enum Detail {
    /// The annotations that the source has, with their variables instantiated.
    Written,
    /// Also an ascription on each substituted value whose own type is smaller than its variable's.
    Subsumptions,
    /// The type of every parameter, and of every substituted value.
    Everything,
}

/// `value`, which has type `ty` in a file with these rules switched off. `types` has named the
/// variables of `ty`. `on_long_work` is called now and then while the solver works.
pub(crate) fn annotate(
    value: &Expr,
    ty: Option<&Type>,
    detail: Detail,
    without: Switches,
    types: &mut TypePrinter<'_>,
    on_long_work: &dyn Fn(),
) -> Expr {
    let mut size = types.style().width + UNPRINTED_NODES;
    let recursion = without.intersection(Switches::of(&[Switch::EquiRecursion]));
    let mut annotator = Annotator {
        solver: Solver::new(0, recursion, on_long_work),
        detail,
        has_subtyping: !without.has(Switch::Sub),
        allows_shadowing: !without.has(Switch::Shadowing),
        nodes_left: size,
        binders: Vec::new(),
        labels: Vec::new(),
        written_names: Vec::new(),
    };
    let mut taken = FxHashSet::default();
    let expected = match ty {
        Some(ty) => annotator.rigid(ty, types, &mut taken),
        None => annotator.unknown(),
    };
    let (annotated, _) = annotator.fragment(value, &expected);
    annotator.name_unsolved(taken);
    annotator.solved(&annotated, &mut Memo::default(), &mut size)
}

/// What stands for each type variable of one fragment.
#[derive(Default)]
struct Instantiation {
    variables: FxHashMap<VariableId, Type>,
    /// The variables of `λX`, as the checker saw them. One whose binder is not printed has been
    /// replaced by some argument, and becomes an unknown.
    abstracts: FxHashMap<AbstractId, Type>,
}

struct Binder {
    id: LocalId,
    name: Name,
    /// Known for a λ or a `μ`.
    ty: Option<Type>,
}

struct Annotator<'a> {
    solver: Solver<'a>,
    detail: Detail,
    has_subtyping: bool,
    allows_shadowing: bool,
    /// A shared value may be a vast tree, of which only the start is printed.
    nodes_left: usize,
    binders: Vec<Binder>,
    /// Those of the environment of the enclosing `∘`.
    labels: Vec<Name>,
    /// The unknowns that stand for written variables.
    written_names: Vec<(Type, Name)>,
}

impl Annotator<'_> {
    fn unknown(&mut self) -> Type {
        self.solver.unknown(Subject::Other, Origin::Unknown)
    }

    /// `ty` with a written variable for each of its own, whose names are then `taken`.
    fn rigid(
        &mut self,
        ty: &Type,
        types: &mut TypePrinter<'_>,
        taken: &mut FxHashSet<Name>,
    ) -> Type {
        let mut rigid = FxHashMap::default();
        self.solver
            .replace_variables(ty, &mut Copies::default(), &mut |solver, variable, _| {
                let name = Name::from(types.name(variable));
                taken.insert(name.clone());
                let make = || solver.rigid(name, variable.sort, 0, Origin::Unknown);
                rigid.entry(variable.id).or_insert_with(make).clone()
            })
    }

    /// A type that the checker gave a part of a fragment, as it is now.
    fn instance(&mut self, ty: &Type, instantiation: &mut Instantiation) -> Type {
        let ty = self.annotation(ty, instantiation);
        ty.with_abstracts(|variable| {
            let known = instantiation.abstracts.entry(variable.id);
            Some(known.or_insert_with(|| self.unknown()).clone())
        })
    }

    /// A type that is written in a fragment, as it is now.
    fn annotation(&mut self, ty: &Type, instantiation: &mut Instantiation) -> Type {
        let written_names = &mut self.written_names;
        self.solver
            .replace_variables(ty, &mut Copies::default(), &mut |solver, variable, _| {
                let make = || {
                    let unknown = solver.unknown_of(variable.sort, Subject::Other, Origin::Unknown);
                    if let Some(name) = &variable.written {
                        written_names.push((unknown.clone(), name.clone()));
                    }
                    unknown
                };
                let known = instantiation.variables.entry(variable.id);
                known.or_insert_with(make).clone()
            })
    }

    /// A fragment that stands where a term of type `expected` did, and its own type.
    fn fragment(&mut self, expr: &Expr, expected: &Type) -> (Expr, Type) {
        if !self.spend() {
            return (expr.clone(), expected.clone());
        }
        let is_data = matches!(expr.kind(), ExprKind::Record { .. } | ExprKind::Variant(..))
            && expr.is_value();
        let Some(typing) = expr.typing().filter(|_| !is_data) else {
            let (annotated, own) = with_stack(|| self.made_at_run_time(expr, expected));
            self.solver.try_subtype(&own, expected);
            return (annotated, own);
        };
        let instantiation = &mut Instantiation::default();
        let own = self.instance(&typing.ty, instantiation);
        self.solver.try_subtype(&own, expected);
        (self.source(expr, typing, instantiation), own)
    }

    fn spend(&mut self) -> bool {
        self.nodes_left = self.nodes_left.saturating_sub(1);
        self.nodes_left > 0 && !is_stack_low()
    }

    /// A fragment that was substituted for a term of type `expected`, ascribed if the detail asks
    /// for that.
    fn substituted(&mut self, expr: &Expr, expected: &Type) -> Expr {
        let (annotated, own) = self.fragment(expr, expected);
        let is_ascribed = match self.detail {
            Detail::Written => false,
            Detail::Subsumptions => {
                !are_equivalent(&self.solver.solved(&own), &self.solver.solved(expected))
            }
            Detail::Everything => true,
        };
        if is_ascribed {
            ExprKind::Ascribe(annotated, expected.clone()).into()
        } else {
            annotated
        }
    }

    /// A term that is no piece of the source, such as a record or a number, and its type.
    fn made_at_run_time(&mut self, expr: &Expr, expected: &Type) -> (Expr, Type) {
        let head = self.solver.head(expected).into_owned();
        let unchanged = |ty: Type| (expr.clone(), ty);
        let of_kind = |kind: TypeKind| unchanged(Type::new(kind, Origin::Unknown));
        match expr.kind() {
            ExprKind::Literal(literal) => of_kind(TypeKind::of_literal(literal)),
            ExprKind::Location(_) => of_kind(TypeKind::Cell(Cell::Ref, self.unknown())),
            ExprKind::Builtin(builtin) => {
                let scheme = self.solver.builtin_scheme(*builtin, None, Origin::Unknown);
                unchanged(scheme.ty)
            }
            ExprKind::Local(id) => unchanged(self.type_of_binder(*id).unwrap_or(expected.clone())),
            ExprKind::Marked(inner) => {
                let (annotated, own) = self.fragment(inner, expected);
                (ExprKind::Marked(annotated).into(), own)
            }
            _ if let Some(fields) = expr.fields() => {
                let labels = fields.iter().map(|(label, _)| label);
                let (annotated, fields) = self.labelled(expr, labels, &head);
                (annotated, Type::record(fields, None, Origin::Unknown))
            }
            ExprKind::Variant(_, payload) if expr.spelling().is_list() => {
                self.list(expr, payload, expected)
            }
            ExprKind::Variant(label, _) => {
                let (annotated, cases) = self.labelled(expr, [label].into_iter(), &head);
                (annotated, Type::variant(cases, None, Origin::Unknown))
            }
            ExprKind::Pack { hidden, term, ty } => {
                let content = match self.solver.head(ty).kind() {
                    TypeKind::Quantified(.., body) => self.solver.open(body, hidden),
                    _ => self.unknown(),
                };
                let (term, _) = self.component(term, &content);
                (expr.with_part(0, &term), ty.clone())
            }
            ExprKind::Apply(function, content)
                if let ExprKind::Fold(Coercion { ty, .. }) = function.kind() =>
            {
                let unfolded = self.solver.unfolding(ty).unwrap_or_else(Type::error);
                let (content, _) = self.component(content, &unfolded);
                (expr.with_part(1, &content), ty.clone())
            }
            ExprKind::Apply(function, argument) => {
                let parameter = self.unknown();
                let arrow = Type::arrow(parameter.clone(), expected.clone(), Origin::Unknown);
                let (function, _) = self.fragment(function, &arrow);
                let (argument, _) = self.component(argument, &parameter);
                (ExprKind::Apply(function, argument).into(), expected.clone())
            }
            _ => {
                let annotated = expr.map(|_, part| {
                    let any = self.unknown();
                    self.fragment(part, &any).0
                });
                (annotated, expected.clone())
            }
        }
    }

    /// `[]` or `h :: t`, and its type. Elements that differ have to be ascribed one by one.
    fn list(&mut self, expr: &Expr, payload: &Expr, expected: &Type) -> (Expr, Type) {
        let element = expected
            .element()
            .cloned()
            .unwrap_or_else(|| self.unknown());
        let list = Type::list(element.clone(), Origin::Unknown);
        self.solver.try_subtype(&list, expected);
        let payload = payload.map(|index, part| match index {
            0 => self.substituted(part, &element),
            _ => self.fragment(part, &list).0,
        });
        (expr.with_part(0, &payload), list)
    }

    /// A part of a piece of data, and its type. Subsumption on the whole usually does for its
    /// parts.
    fn component(&mut self, expr: &Expr, expected: &Type) -> (Expr, Type) {
        match self.detail {
            Detail::Everything => (self.substituted(expr, expected), expected.clone()),
            Detail::Subsumptions if !self.has_subtyping => {
                (self.substituted(expr, expected), expected.clone())
            }
            _ => self.fragment(expr, expected),
        }
    }

    /// A record or a variant with these labels, where one of type `expected` is wanted, and its
    /// fields.
    fn labelled<'l>(
        &mut self,
        expr: &Expr,
        mut labels: impl Iterator<Item = &'l Name>,
        expected: &Type,
    ) -> (Expr, Vec<Field>) {
        let mut wanted: FxHashMap<Name, Vec<Type>> = FxHashMap::default();
        let listed = if let TypeKind::Variant(..) = expected.kind() {
            self.solver.cases(expected).fields
        } else {
            self.solver.row(expected).fields
        };
        for field in listed.into_iter().rev() {
            wanted.entry(field.label).or_default().push(field.ty);
        }
        let mut fields = Vec::new();
        let annotated = expr.map(|_, part| {
            let label = labels.next().cloned().unwrap_or_default();
            let expected = wanted
                .get_mut(&label)
                .and_then(Vec::pop)
                .unwrap_or_else(|| self.unknown());
            let (annotated, ty) = self.component(part, &expected);
            fields.push(Field {
                label,
                ty,
                origin: Origin::Unknown,
            });
            annotated
        });
        (annotated, fields)
    }

    fn type_of_binder(&self, id: LocalId) -> Option<Type> {
        let binder = self.binders.iter().rfind(|binder| binder.id == id)?;
        binder.ty.clone()
    }

    /// A piece of source, whose parts may have been replaced.
    fn source(&mut self, expr: &Expr, typing: &Typing, instantiation: &mut Instantiation) -> Expr {
        let mut kind = expr.kind().clone();
        if !matches!(kind, ExprKind::Allocator(_) | ExprKind::Instance(..)) {
            kind.change_types(|ty| self.annotation(ty, instantiation));
        }
        match (&mut kind, expr.bare().kind()) {
            // Normal order carries a variable from one fragment into another.
            (_, ExprKind::Local(id)) if let Some(bound) = self.type_of_binder(*id) => {
                let used = self.instance(&typing.ty, instantiation);
                self.solver.try_subtype(&bound, &used);
                return expr.clone();
            }
            (_, ExprKind::Global(_, name)) if self.labels.contains(name) => return hidden(name),
            (_, ExprKind::Builtin(builtin))
                if self.labels.iter().any(|label| label == builtin.name()) =>
            {
                return hidden(builtin.name());
            }
            (ExprKind::Label(..) | ExprKind::Instance(..), _) => return expr.clone(),
            (
                ExprKind::Compose {
                    term, environment, ..
                },
                _,
            ) => {
                *environment = self.part(environment, typing, 1, instantiation);
                let labels = self.labels_of(typing, instantiation);
                let outer_binders = std::mem::take(&mut self.binders);
                let outer_labels = std::mem::replace(&mut self.labels, labels);
                *term = self.part(term, typing, 0, instantiation);
                (self.binders, self.labels) = (outer_binders, outer_labels);
            }
            _ => {
                let (mut parts, depth) = (Vec::new(), self.binders.len());
                for (index, part) in expr.kind().parts().into_iter().enumerate() {
                    if !kind.keeps_binders_at(index) {
                        self.binders.truncate(depth);
                        self.bind(&mut kind, index, typing, instantiation);
                    }
                    parts.push(self.part(part, typing, index, instantiation));
                }
                self.binders.truncate(depth);
                for (slot, part) in kind.parts_mut().into_iter().zip(parts) {
                    *slot = part;
                }
            }
        }
        if self.detail > Detail::Written
            && self.has_function_as_fallback(&kind, typing, instantiation)
        {
            return with_boxed_fallback(kind);
        }
        Expr::from(kind).spelt(expr.spelling())
    }

    fn part(
        &mut self,
        part: &Expr,
        whole: &Typing,
        index: usize,
        instantiation: &mut Instantiation,
    ) -> Expr {
        let Some(Some(original)) = whole.parts.get(index) else {
            return part.clone();
        };
        if let ExprKind::Marked(inner) = part.kind() {
            return ExprKind::Marked(self.part(inner, whole, index, instantiation)).into();
        }
        with_stack(|| {
            if !part
                .typing()
                .is_some_and(|typing| Arc::ptr_eq(typing, original))
            {
                let expected = self.instance(&original.ty, instantiation);
                self.substituted(part, &expected)
            } else if self.spend() {
                self.source(part, original, instantiation)
            } else {
                part.clone()
            }
        })
    }

    /// Brings the binders over one part into scope.
    fn bind(
        &mut self,
        kind: &mut ExprKind,
        index: usize,
        typing: &Typing,
        instantiation: &mut Instantiation,
    ) {
        if let Some(variable) = kind.type_binder_over(index)
            && let Some(checked) = typing.binder.as_ref().and_then(Type::as_abstract)
        {
            let printed = Type::new(TypeKind::Abstract(variable.clone()), Origin::Unknown);
            instantiation.abstracts.insert(checked.id, printed);
        }
        let is_parameter = matches!(kind, ExprKind::Lambda(..) | ExprKind::Mu(..));
        let ty = typing
            .binder
            .as_ref()
            .filter(|_| is_parameter)
            .map(|ty| self.instance(ty, instantiation));
        if let ExprKind::PatternLambda(annotation, _) = kind
            && self.detail == Detail::Everything
        {
            *annotation = (typing.binder.as_ref()).map(|ty| self.instance(ty, instantiation));
        }
        for binding in kind.bindings_over_mut(index) {
            if self.detail == Detail::Everything && is_parameter {
                binding.annotation.clone_from(&ty);
            }
            let must_be_new =
                self.detail > Detail::Written && !self.allows_shadowing && binding.name != "_";
            while must_be_new && self.binders.iter().any(|outer| outer.name == binding.name) {
                binding.name = format!("{}'", binding.name).into();
            }
            self.binders.push(Binder {
                id: binding.id,
                name: binding.name.clone(),
                ty: ty.clone(),
            });
        }
    }

    /// The labels that the environment of a `∘` has now, which may be more than it had when it was
    /// checked.
    fn labels_of(&mut self, composition: &Typing, instantiation: &mut Instantiation) -> Vec<Name> {
        let Some(environment) = composition.parts[1]
            .as_ref()
            .filter(|_| self.detail > Detail::Written)
        else {
            return Vec::new();
        };
        let ty = self.instance(&environment.ty, instantiation);
        let fields = self.solver.row(&ty).fields;
        fields.into_iter().map(|field| field.label).collect()
    }

    /// Whether the term after `with` is a fallback whose type variable has turned out to be a
    /// function's.
    fn has_function_as_fallback(
        &mut self,
        kind: &ExprKind,
        typing: &Typing,
        instantiation: &mut Instantiation,
    ) -> bool {
        if kind.handler().is_none_or(|handler| handler.is_function) {
            return false;
        }
        let Some(fallback) = &typing.parts[1] else {
            return false;
        };
        let ty = self.instance(&fallback.ty, instantiation);
        matches!(self.solver.head(&ty).kind(), TypeKind::Arrow(..))
    }

    /// A written variable that nothing has solved keeps its name, or gets a number if that is
    /// taken.
    fn name_unsolved(&mut self, mut taken: FxHashSet<Name>) {
        for (unknown, written) in std::mem::take(&mut self.written_names) {
            let head = self.solver.head(&unknown);
            let Some(variable @ Variable { sort, .. }) = self.solver.as_unknown(&head) else {
                continue;
            };
            let (mut name, mut number) = (written.clone(), 0);
            while !taken.insert(name.clone()) {
                number += 1;
                name = format!("{written}{number}").into();
            }
            let rigid = self.solver.rigid(name, *sort, 0, Origin::Unknown);
            self.solver.solve_fresh(variable, &rigid);
        }
    }

    /// The first `nodes_left` nodes of `expr`, with every solved unknown replaced.
    fn solved(&mut self, expr: &Expr, memo: &mut Memo, nodes_left: &mut usize) -> Expr {
        let Some(fewer) = nodes_left.checked_sub(1).filter(|_| !is_stack_low()) else {
            return ExprKind::Elided.into();
        };
        *nodes_left = fewer;
        let mut kind = expr.kind().clone();
        kind.change_types(|ty| self.solver.solved_with(ty, memo));
        for part in kind.parts_mut() {
            *part = with_stack(|| self.solved(part, memo, nodes_left));
        }
        Expr::from(kind).spelt(expr.spelling())
    }
}

/// A name that a label hides.
fn hidden(name: &str) -> Expr {
    ExprKind::Plain(format!("{name}'").into()).into()
}

/// A function after `with` is read as a handler, and a tuple that holds one is not:
/// `(try {t} with {f}).1`.
fn with_boxed_fallback(mut kind: ExprKind) -> Expr {
    let boxed = |expr: &mut Expr| {
        *expr = ExprKind::record(vec![("1".into(), expr.clone())], None).into();
    };
    if let ExprKind::Try(body, Handler { expr, .. })
    | ExprKind::Let {
        handler: Some(Handler { expr, .. }),
        body,
        ..
    } = &mut kind
    {
        boxed(body);
        boxed(expr);
    }
    ExprKind::Project(kind.into(), "1".into()).into()
}

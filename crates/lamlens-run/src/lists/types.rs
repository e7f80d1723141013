//! Takes apart the type of a value, beside the value. Where a type doesn't have the part that is
//! asked for, or the work runs out, the answer is the error type.

use lamlens_hir::{Cell, Quantifier, Switches};
use lamlens_types::solver::Solver;
use lamlens_types::solver::reduce::exposed;
use lamlens_types::ty::{AbstractId, Type, TypeKind, VariableId};
use rustc_hash::FxHashMap;

/// The most nodes of types that are visited for one value.
const MAX_NODES: u32 = 200_000;

#[derive(Default)]
pub(super) struct Types {
    /// By the address of a type, which is kept alive: its head, and its element if it is a list.
    shapes: FxHashMap<usize, (Type, Type, Option<Type>)>,
    nodes_visited: u32,
}

/// What the variables in the types of a closure's source have turned out to be.
#[derive(Default)]
pub(super) struct Instance {
    variables: FxHashMap<VariableId, Type>,
    abstracts: FxHashMap<AbstractId, Type>,
}

impl Types {
    fn spend(&mut self, nodes: u32) -> bool {
        let is_affordable = nodes <= MAX_NODES - self.nodes_visited;
        self.nodes_visited += if is_affordable { nodes } else { 0 };
        is_affordable
    }

    fn shape(&mut self, ty: &Type) -> (Type, Option<Type>) {
        use TypeKind::{Abstract, Apply, Recursive};
        if !matches!(
            ty.expanded().kind(),
            Apply(..) | Recursive(..) | Abstract(_)
        ) {
            return (ty.expanded().clone(), None);
        }
        if let Some((_, head, element)) = self.shapes.get(&ty.address()) {
            return (head.clone(), element.clone());
        }
        if !self.spend(ty.size()) {
            return (Type::error(), ty.element().cloned());
        }
        let (head, element) = (exposed(ty, Switches::NONE), list_element(ty));
        (self.shapes).insert(ty.address(), (ty.clone(), head.clone(), element.clone()));
        (head, element)
    }

    pub(super) fn element(&mut self, ty: &Type) -> Option<Type> {
        self.shape(ty).1
    }

    /// The type of a field or a case, which is likely to be at this index.
    pub(super) fn labelled(&mut self, ty: &Type, label: &str, index: usize) -> Type {
        let (head, _) = self.shape(ty);
        let (TypeKind::Record(fields, _) | TypeKind::Variant(fields, _)) = head.kind() else {
            return Type::error();
        };
        let likely = fields.get(index).filter(|field| field.label == label);
        let found = likely.or_else(|| {
            let is_affordable = self.spend(fields.len() as u32 / 64);
            is_affordable.then(|| head.fields().find(|field| field.label == label))?
        });
        found.map_or_else(Type::error, |field| field.ty.clone())
    }

    /// The content of a `Sink` may have a larger type than that says.
    pub(super) fn content_of_cell(&mut self, ty: &Type) -> Option<Type> {
        match self.shape(ty).0.kind() {
            TypeKind::Cell(Cell::Ref | Cell::Source, content) => Some(content.clone()),
            _ => None,
        }
    }

    pub(super) fn content_of_package(&mut self, ty: &Type, hidden: &Type) -> Type {
        match self.shape(ty).0.kind() {
            TypeKind::Quantified(Quantifier::Some, .., body) if self.spend(body.size()) => {
                Solver::new(0, Switches::NONE, &|| ()).open(body, hidden)
            }
            _ => Type::error(),
        }
    }

    /// What `actual` has in the places of the variables of `general`.
    pub(super) fn instance(&mut self, general: &Type, actual: &Type) -> Instance {
        let (mut instance, mut pending) = (Instance::default(), vec![(general, actual)]);
        while let Some((general, actual)) = pending.pop().filter(|_| self.spend(1)) {
            let is_closed = actual.binders_needed() == 0;
            match (general.kind(), actual.expanded().kind()) {
                _ if !general.has_variables() && general.newest_local() == 0 => {}
                (TypeKind::Variable(variable), _) if is_closed => {
                    instance.variables.insert(variable.id, actual.clone());
                }
                (TypeKind::Abstract(variable), _) if is_closed => {
                    instance.abstracts.insert(variable.id, actual.clone());
                }
                (TypeKind::Record(ours, _), TypeKind::Record(theirs, _))
                | (TypeKind::Variant(ours, _), TypeKind::Variant(theirs, _)) => {
                    let pairs = u32::try_from(ours.len() * theirs.len()).unwrap_or(u32::MAX);
                    if self.spend(pairs) {
                        pending.extend(ours.iter().filter_map(|field| {
                            let same = theirs.iter().find(|other| other.label == field.label)?;
                            Some((&field.ty, &same.ty))
                        }));
                    }
                }
                (ours, theirs)
                    if std::mem::discriminant(ours) == std::mem::discriminant(theirs) =>
                {
                    pending.extend(ours.parts().zip(theirs.parts()));
                }
                _ => {}
            }
        }
        instance
    }

    pub(super) fn instantiated(&mut self, ty: &Type, instance: &Instance) -> Type {
        let is_open = ty.has_variables() || ty.newest_local() > 0;
        if !is_open || !self.spend(ty.size()) {
            return ty.clone();
        }
        ty.with_abstracts(|variable| instance.abstracts.get(&variable.id).cloned())
            .substituted(&|id| instance.variables.get(&id).cloned())
    }
}

/// The `T` of a type that reduces to the predefined `List T`, as `Stack T` may.
fn list_element(ty: &Type) -> Option<Type> {
    let mut solver = Solver::new(0, Switches::NONE, &|| ());
    let (mut head, mut arguments) = (ty.clone(), Vec::new());
    while !head.is_list_operator() {
        head = match head.kind() {
            TypeKind::Abbreviation(.., expansion) => expansion.clone(),
            TypeKind::Apply(operator, argument) => {
                arguments.push(argument.clone());
                operator.clone()
            }
            // Once the solver's work has run out, this gives the error type.
            TypeKind::Operator(_, body) => solver.open(body, &arguments.pop()?),
            _ => return None,
        };
    }
    arguments.pop()
}

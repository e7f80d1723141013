//! An item's signature: all that other items can know of it. While that stays equal, they are not
//! checked again.

use std::sync::Arc;

use lamlens_hir::ItemId;

use lamlens_syntax::with_stack;
use rustc_hash::FxHashMap;

use crate::solver::Solver;
use crate::ty::{AbstractId, Origin, Scheme, Type, TypeKind, Variable, VariableId};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signature {
    /// Which parts of the type are shared. They have one origin, so users are checked again if that
    /// changes.
    pub sharing: Arc<[Reuse]>,
    /// The type of a term, or the type that a type name stands for.
    pub scheme: Scheme,
    /// The type that it has if first uses fix its unknowns, where widening found a better one. An item
    /// that checks by first use against these types is never refused.
    pub by_first_use: Option<Box<Scheme>>,
    pub defines: Defines,
    /// It is a `letrec` of several names. Its type is then a record, with a field for each.
    pub is_group: bool,
    /// `ref` occurs in it, or in a definition that it uses.
    pub allocates: bool,
    pub open_arguments: OpenArguments,
    /// It, or a definition that it uses, has a cell or an exception in it, and so needs call by
    /// value.
    pub has_effects: bool,
    pub has_error: bool,
}

/// What may become of the variables that a term, or a name that it uses, has in type arguments and
/// hidden types. That is how a variable gets into the type of a cell that other code makes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum OpenArguments {
    #[default]
    None,
    /// No value of such a type can be put into a cell after the call that made the cell.
    Transient,
    Retained,
}

/// What an item's names stand for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Defines {
    Term,
    Type,
    /// `{X, x} = t` defines a term, and this abstract type.
    Both(Type),
}

impl Signature {
    /// The type that the item's upper-case name stands for, if that is no term.
    pub fn defined_type(&self) -> Option<&Type> {
        match &self.defines {
            Defines::Term => None,
            Defines::Type => Some(&self.scheme.ty),
            Defines::Both(ty) => Some(ty),
        }
    }

    /// The scheme of one of the item's names.
    pub fn scheme_of(&self, name: &str) -> Scheme {
        self.part_for(name, &self.scheme)
    }

    /// What one of this signature's schemes says of a name.
    pub(crate) fn part_for(&self, name: &str, whole: &Scheme) -> Scheme {
        if !self.is_group {
            return whole.clone();
        }
        let member = whole.ty.fields().find(|field| field.label == name);
        Scheme {
            quantified: whole.quantified.clone(),
            ty: member.map_or_else(Type::error, |field| field.ty.clone()),
        }
    }

    /// Whether its variables may end up in the type of a cell.
    pub fn may_type_cells(&self) -> bool {
        self.allocates || self.open_arguments != OpenArguments::None
    }

    /// That of a name of which nothing is known.
    pub fn of_error() -> Signature {
        Signature {
            sharing: Arc::default(),
            scheme: Type::error().into(),
            by_first_use: None,
            defines: Defines::Term,
            is_group: false,
            allocates: false,
            open_arguments: OpenArguments::None,
            has_effects: false,
            has_error: true,
        }
    }
}

/// A further use of a large part: how many origins were numbered by then, and the origin of that
/// part.
pub type Reuse = (usize, Origin);

/// An item's type as other items see it.
#[derive(Default)]
pub(crate) struct Exported {
    pub(crate) quantified: Vec<Variable>,
    pub(crate) sharing: Vec<Reuse>,
    /// The item's own origin that each number stands for.
    pub(crate) origins: Vec<Origin>,
    /// The item's own variable that each quantified one stands for.
    pub(crate) variables: Vec<Variable>,
    /// The abstract type that the item declares.
    pub(crate) declared: Option<Type>,
}

/// Rewrites an item's solved type in a form that doesn't depend on how it was found: variables are
/// numbered by appearance, and so are origins, after those that `found` has.
pub(crate) fn export(
    item: ItemId,
    ty: &Type,
    declared: Option<&Type>,
    found: Exported,
    solver: &mut Solver<'_>,
) -> (Type, Exported) {
    let mut export = Export {
        item,
        solver,
        numbers: FxHashMap::default(),
        copies: FxHashMap::default(),
        found,
    };
    if let Some(declared) = declared
        && let Some(variable) = declared.as_abstract()
    {
        let (origin, bound) = (export.origin(declared.origin()), export.ty(&variable.bound));
        export.found.declared = Some(Type::new(
            TypeKind::Abstract(variable.with_bound(bound)),
            origin,
        ));
    }
    let ty = export.ty(ty);
    export.found.origins.shrink_to_fit();
    (ty, export.found)
}

struct Export<'a, 's> {
    item: ItemId,
    solver: &'a mut Solver<'s>,
    numbers: FxHashMap<VariableId, usize>,
    /// The copy of each large part, by the address of the original.
    copies: FxHashMap<usize, Type>,
    found: Exported,
}

impl Export<'_, '_> {
    fn origin(&mut self, origin: Origin) -> Origin {
        self.found.origins.push(origin);
        Origin::Exported(self.item, self.found.origins.len() as u32 - 1)
    }

    fn ty(&mut self, ty: &Type) -> Type {
        if let Some(copy) = self.copies.get(&ty.address()) {
            self.found
                .sharing
                .push((self.found.origins.len(), copy.origin()));
            return copy.clone();
        }
        if !self.solver.spend_on_copy(ty.kind()) {
            return Type::error();
        }
        let origin = self.origin(ty.origin());
        let mut kind = match ty.kind() {
            TypeKind::Variable(variable) => TypeKind::Variable(self.variable(variable)),
            TypeKind::Abstract(variable)
                if variable.id == AbstractId::Declared(self.item)
                    && let Some(declared) = &self.found.declared =>
            {
                declared.kind().clone()
            }
            TypeKind::Record(_, Some(_)) => {
                self.flattened(ty).map(|part| with_stack(|| self.ty(part)))
            }
            kind => kind.map(|part| with_stack(|| self.ty(part))),
        };
        if let TypeKind::Record(fields, _) | TypeKind::Variant(fields, _) = &mut kind {
            for field in fields.iter_mut() {
                field.origin = self.origin(field.origin);
            }
        }
        let copy = Type::new(kind, origin);
        if ty.is_large() && !matches!(ty.kind(), TypeKind::Abbreviation(..)) {
            self.copies.insert(ty.address(), copy.clone());
        }
        copy
    }

    fn variable(&mut self, variable: &Variable) -> Variable {
        let (quantified, variables) = (&mut self.found.quantified, &mut self.found.variables);
        let number = *self.numbers.entry(variable.id).or_insert_with(|| {
            let id = VariableId(quantified.len() as u64);
            quantified.push(Variable {
                id,
                sort: variable.sort,
                written: None,
            });
            variables.push(variable.clone());
            quantified.len() - 1
        });
        quantified[number].clone()
    }

    /// A record with the records in its tail merged into it.
    fn flattened(&mut self, record: &Type) -> TypeKind {
        let (mut all, mut rest) = (Vec::new(), Some(record));
        while let Some(kind @ TypeKind::Record(fields, tail)) = rest.map(Type::kind) {
            self.solver.spend_on_copy(kind);
            all.extend_from_slice(fields);
            rest = tail.as_ref();
        }
        TypeKind::Record(all, rest.cloned())
    }
}

//! What an item shows to the items below it. While that stays equal, they are not checked again.

use rustc_hash::FxHashMap;

use crate::ty::{Kind, Origin, Scheme, Type, Variable, VariableId};
use crate::{ItemId, with_stack};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signature {
    /// The type of a term, or the type that a type name stands for.
    pub scheme: Scheme,
    /// `ref` occurs in it, or in a definition that it uses.
    pub allocates: bool,
    /// It, or a definition that it uses, has a cell or an exception in it, and so needs call by value.
    pub has_effects: bool,
    pub has_error: bool,
}

/// Rewrites an item's solved type in a form that depends on nothing but how the type prints: variables are numbered by
/// appearance, and so are origins. Gives the origin and the variable that each number stands for.
pub(crate) fn export(item: ItemId, ty: &Type) -> (Scheme, Vec<Origin>, Box<[VariableId]>) {
    let mut export = Export { item, origins: Vec::new(), renamed: FxHashMap::default(), quantified: Vec::new() };
    let ty = export.ty(ty);
    export.origins.shrink_to_fit();
    let mut variables: Vec<_> = export.renamed.into_iter().collect();
    variables.sort_unstable_by_key(|&(_, index)| index);
    (Scheme { quantified: export.quantified, ty }, export.origins, variables.into_iter().map(|(id, _)| id).collect())
}

struct Export {
    item: ItemId,
    origins: Vec<Origin>,
    renamed: FxHashMap<VariableId, usize>,
    quantified: Vec<Variable>,
}

impl Export {
    fn origin(&mut self, origin: Origin) -> Origin {
        self.origins.push(origin);
        Origin::Exported(self.item, self.origins.len() as u32 - 1)
    }

    fn ty(&mut self, ty: &Type) -> Type {
        let origin = self.origin(ty.origin());
        let mut kind = match ty.kind() {
            Kind::Variable(variable) => Kind::Variable(self.variable(variable)),
            Kind::Record(..) => flattened(ty).map(|part| with_stack(|| self.ty(part))),
            kind => kind.map(|part| with_stack(|| self.ty(part))),
        };
        if let Kind::Record(fields, _) | Kind::Variant(fields) = &mut kind {
            fields.iter_mut().for_each(|field| field.origin = self.origin(field.origin));
        }
        Type::new(kind, origin)
    }

    fn variable(&mut self, variable: &Variable) -> Variable {
        let index = *self.renamed.entry(variable.id).or_insert_with(|| {
            let id = VariableId(self.quantified.len() as u64);
            self.quantified.push(Variable { id, is_record: variable.is_record, written: None });
            self.quantified.len() - 1
        });
        self.quantified[index].clone()
    }
}

/// A record with the records in its tail merged into it.
fn flattened(record: &Type) -> Kind {
    let (mut all, mut rest) = (Vec::new(), Some(record));
    while let Some(Kind::Record(fields, tail)) = rest.map(Type::kind) {
        all.extend_from_slice(fields);
        rest = tail.as_ref();
    }
    Kind::Record(all, rest.cloned())
}

//! One whole check of an item, and what the rest of the file is told of it.

use std::mem;

use lamlens_hir::{Item, ItemId, ItemKind, Name, Site, TypeBinder, Unpacking};

use super::naming::Naming;
use super::{Checker, passes};
use crate::problem::{Limit, Problem};
use crate::signature::{Defines, Exported, Signature, export};
use crate::solver::Memo;
use crate::solver::subtype::{Failure, Judgement};
use crate::ty::{Origin, Scheme, Type, VariableId};
use crate::work::allowance;

/// What the rest of the file needs to know about a checked item.
#[derive(Debug)]
pub struct Summary {
    pub signature: Signature,
    /// What each [`Origin::Exported`] of this item stands for.
    pub origins: Vec<Origin>,
    /// The variables of its own that those of the signature stand for.
    pub quantified: Box<[VariableId]>,
    pub naming: Option<Box<Naming>>,
    /// The work that it did beyond its own allowance.
    pub work_borrowed: u64,
    pub problems: Vec<Problem>,
    /// The items that it uses, each once.
    pub uses: Vec<ItemId>,
    pub uses_exceptions: bool,
    pub uses_store: bool,
    /// It has a `?` for a type. That fits everywhere, so it must not be run.
    pub has_type_hole: bool,
    pub kind: ItemKind,
    pub name: Option<Name>,
    /// Those after the first, of a `letrec`.
    pub further_names: Box<[Name]>,
    pub defines_function: bool,
    pub answer: Option<Box<Answer>>,
}

#[derive(Debug)]
pub enum Answer {
    /// The principal typing that `#infer` asks for.
    Typing {
        environment: Type,
        ty: Type,
    },
    Subtype(Result<Judgement, Box<Failure>>),
}

impl Summary {
    /// All the names of terms, or the one of a type, that the item defines.
    pub fn names(&self) -> impl DoubleEndedIterator<Item = &Name> {
        self.name.iter().chain(&self.further_names)
    }
}

impl Checker<'_> {
    /// Also gives the item's type in this checker's own variables.
    pub(super) fn summary(&mut self) -> (Summary, Type) {
        let (ty, answer) = self.item();
        self.run_last_passes();
        self.complete_suggestions();
        self.solve_annotations();
        let own = ty.unwrap_or_else(Type::error);
        let (ty, exported) = self.export(&own, Exported::default());
        let defines = match self.body.item {
            Item::TypeDefinition { .. } | Item::TypeDeclaration(_) => Defines::Type,
            _ => exported.declared.map_or(Defines::Term, Defines::Both),
        };
        let mut uses = mem::take(&mut self.facts.uses.items);
        uses.sort_unstable_by_key(|item| item.0);
        uses.dedup();
        self.report.problems.shrink_to_fit();
        let (body, variables) = (self.body, exported.variables);
        let naming = self.naming_for_summary(&variables);
        let summary = Summary {
            signature: Signature {
                sharing: exported.sharing.into(),
                scheme: Scheme::new(exported.quantified, ty),
                by_first_use: None,
                defines,
                is_group: matches!(body.item, Item::Group(_)),
                allocates: self.cells.allocations > 0,
                open_arguments: self.cells.open_since(0),
                has_effects: passes::effects(body, &self.facts, self.context)
                    .next()
                    .is_some(),
                has_error: self.has_error(),
            },
            origins: exported.origins,
            quantified: variables.iter().map(|variable| variable.id).collect(),
            naming,
            work_borrowed: self.solver.work.saturating_sub(allowance(body)),
            problems: mem::take(&mut self.report.problems),
            uses,
            uses_exceptions: self.facts.uses.exceptions,
            uses_store: body.may_use_store() && !self.settings.is_blackboard(),
            has_type_hole: !body.type_holes.is_empty() && body.item.by_hand().is_none(),
            kind: body.kind(),
            name: body.defined_name().map(|name| body.name(name).clone()),
            further_names: (body.defined_names().iter().skip(1))
                .map(|&name| body.name(name).clone())
                .collect(),
            defines_function: body.defines_function(),
            answer: answer.map(Box::new),
        };
        (summary, own)
    }

    pub(super) fn export(&mut self, ty: &Type, found: Exported) -> (Type, Exported) {
        let declared = match self.body.item {
            Item::TypeDeclaration(TypeBinder { name, .. })
            | Item::Unpack(Unpacking {
                type_name: name, ..
            }) => self.facts.idents.get(name),
            _ => None,
        };
        let exported = export(self.context.item(), ty, declared, found, &mut self.solver);
        if self.solver.is_exhausted() {
            return (
                self.hit_limit(Site::Start, Limit::Work),
                Exported::default(),
            );
        }
        exported
    }

    /// Without BaseTypes an annotation has unknowns, and is shown as what they turned out to be.
    fn solve_annotations(&mut self) {
        if !self.type_scope.undefined.is_empty() {
            let memo = &mut Memo::default();
            for ty in self.facts.types.values_mut() {
                *ty = self.solver.solved_with(ty, memo);
            }
        }
    }
}

//! Programs made from their types, so that most are well-typed. Now and then the generator slips on
//! purpose, into something that only an unsound checker would accept.

mod binders;
mod choices;
mod closures;
mod definitions;
mod eliminations;
mod everyday;
mod generalisation;
mod introductions;
mod makers;
pub(crate) mod matches;
mod nesting;
pub(crate) mod patterns;
mod programs;
mod signatures;
mod types;
pub(crate) mod unannotated;
pub(crate) mod untyped_data;

use choices::NAMES;
pub(crate) use choices::{Choices, choices};
pub(crate) use closures::closures;
pub(crate) use generalisation::misuses_of_cells;
use lamlens_hir::Cell;
pub(crate) use nesting::self_nesting_functions;
pub(crate) use programs::{programs, programs_of_several_files};
pub(crate) use signatures::definitions_under_signatures;

use crate::model::{Fields, Ty};

/// What a program may use.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Features {
    pub(crate) effects: bool,
    pub(crate) environments: bool,
    /// `∀`, `∃`, `μ` and operators.
    pub(crate) binders: bool,
    /// What release 0.1.0 lacks: nested patterns, parameters of definitions, groups, lists, most
    /// operators, and types that go inward.
    pub(crate) everyday: bool,
}

pub(crate) const EVERYTHING: Features = Features {
    effects: true,
    environments: true,
    binders: true,
    everyday: true,
};

pub(crate) struct Generator {
    pub(crate) choices: Choices,
    features: Features,
    has_subtyping: bool,
    annotations_in_four: usize,
    globals: Fields,
    /// Innermost first.
    locals: Fields,
    variables: u64,
    type_variables: Vec<Ty>,
    is_iso_recursive: bool,
    /// Whether a parameter is annotated though a signature gives its type.
    repeats_signatures: bool,
}

impl Generator {
    pub(crate) fn new(choices: Choices, features: Features) -> Generator {
        Generator {
            choices,
            features,
            has_subtyping: true,
            annotations_in_four: 4,
            globals: Vec::new(),
            locals: Vec::new(),
            variables: 0,
            type_variables: Vec::new(),
            is_iso_recursive: false,
            repeats_signatures: false,
        }
    }

    fn slips(&mut self) -> bool {
        self.choices.one_in(6)
    }

    fn annotation(&mut self, sign: &str, ty: &Ty) -> String {
        if self.choices.below(4) < self.annotations_in_four {
            format!("{sign}{ty}")
        } else {
            String::new()
        }
    }

    fn under(&mut self, name: &str, bound: &Ty, ty: &Ty, depth: usize) -> String {
        self.with_locals(&[(name.to_owned(), bound.clone())], |this| {
            this.term(ty, depth)
        })
    }

    fn with_locals<T>(&mut self, new: &[(String, Ty)], inside: impl FnOnce(&mut Self) -> T) -> T {
        self.locals.splice(..0, new.iter().rev().cloned());
        let result = inside(self);
        self.locals.drain(..new.len());
        result
    }

    /// Annotated throughout with subtyping, bare as in ML, or mixed.
    fn choose_style(&mut self) {
        let styles = [(true, 4), (false, 0), (true, 3), (false, 2)];
        (self.has_subtyping, self.annotations_in_four) = self.choices.pick(&styles);
    }

    /// Now and then, if the everyday forms are wanted. Otherwise it reads no choice.
    fn is_everyday(&mut self, one_in: usize) -> bool {
        self.features.everyday && self.choices.one_in(one_in)
    }

    /// A name in scope that has the type, or that gives it when it is applied, projected or read.
    fn usage(&mut self, ty: &Ty, depth: usize) -> Option<String> {
        let fits = |found: &Ty| {
            if self.has_subtyping {
                found.is_below(ty)
            } else {
                found == ty
            }
        };
        let visible = self
            .locals
            .iter()
            .enumerate()
            .filter(|&(index, (name, _))| self.locals[..index].iter().all(|it| it.0 != *name));
        let mut usages = Vec::new();
        for (name, own) in visible.map(|(_, local)| local).chain(&self.globals) {
            usages.extend(fits(own).then(|| (name.clone(), None)));
            let own = &own
                .promoted()
                .filter(|_| self.has_subtyping)
                .unwrap_or(own.clone());
            usages.extend(match own {
                Ty::Arrow(parameter, result) if fits(result) && depth > 0 => {
                    Some((name.clone(), Some(*parameter.clone())))
                }
                Ty::Cell(kind, content) if fits(content) && *kind != Cell::Sink => {
                    Some((format!("(!{name})"), None))
                }
                Ty::Record(..) => NAMES
                    .iter()
                    .find(|label| own.field(label).is_some_and(|it| fits(&it)))
                    .map(|label| (format!("{name}.{label}"), None)),
                _ => None,
            });
        }
        let (head, parameter) = (!usages.is_empty()).then(|| self.choices.pick(&usages))?;
        Some(parameter.map_or(head.clone(), |parameter| {
            format!("({head} {})", self.term(&parameter, depth - 1))
        }))
    }

    /// It needs no more parentheses, wherever it stands.
    fn term(&mut self, ty: &Ty, depth: usize) -> String {
        if self.choices.one_in(2)
            && (depth < 2 || self.choices.one_in(3))
            && let Some(usage) = self.usage(ty, depth)
        {
            return usage;
        }
        let form = if depth == 0 {
            None
        } else {
            self.elimination(ty, depth - 1)
        };
        format!(
            "({})",
            form.unwrap_or_else(|| self.introduction(ty, depth.saturating_sub(1)))
        )
    }

    fn subsumed(&mut self, ty: &Ty, depth: usize) -> String {
        let below = self.vary(ty, false);
        self.term(&below, depth)
    }
}

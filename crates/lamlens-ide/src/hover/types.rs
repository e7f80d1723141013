//! What a hover says of a written type, and of the names in any type.

use lamlens_hir::{Sort, TypeExpr, TypeId};
use lamlens_print::print_kind;
use lamlens_types::solver::reduce::{reduced, unfolding};
use lamlens_types::ty::{Abstract, Type, TypeKind};

use super::{Block, Hovering, TYPE_WIDTH};
use crate::common::documentation::ABOUT_LIST;

const MAX_ABBREVIATIONS: usize = 4;

impl Hovering<'_> {
    /// Spells out the first few abbreviations and bounds that a type shows.
    pub(super) fn abbreviations(&mut self, ty: &Type) {
        let (mut lines, mut pending, mut visits) = (Vec::new(), vec![ty], 0..TYPE_WIDTH);
        while let Some(ty) = pending
            .pop()
            .filter(|_| lines.len() < MAX_ABBREVIATIONS && visits.next().is_some())
        {
            match ty.kind() {
                _ if ty.is_list_operator() => {}
                TypeKind::Abbreviation(name, item, expansion)
                    if self.style.names.times_hidden(name, Some(*item)) == 0 =>
                {
                    let line = format!("{name} = {}", self.types.print_as_found(expansion));
                    if !lines.contains(&line) {
                        lines.push(line);
                    }
                }
                TypeKind::Abstract(variable) if !variable.bound.is_top() => {
                    let line = self.types.print_declaration(variable);
                    if !lines.contains(&line) {
                        lines.push(line);
                    }
                }
                kind => {
                    let first = pending.len();
                    pending.extend(kind.parts());
                    pending[first..].reverse();
                }
            }
        }
        if !lines.is_empty() {
            self.remark("where");
            self.blocks.push(Block::Code(lines.join("\n")));
        }
    }

    pub(super) fn written_type(&mut self, id: TypeId) -> Option<()> {
        let ty = self.facts.types.get(id).filter(|ty| !ty.has_error())?;
        match (ty.kind(), &self.body.types[id]) {
            (TypeKind::Abbreviation(name, _, expansion), TypeExpr::Named(_)) => {
                self.abbreviation(name, expansion, ty)
            }
            (TypeKind::Abstract(variable), _) => self.type_variable(variable),
            (kind, written) => {
                self.show_as_found(ty);
                match (kind, written) {
                    (TypeKind::Variable(variable), _) => self.remark(match variable.sort {
                        Sort::Type => "A rigid variable: it stands for any type.",
                        Sort::Record => "A rigid variable: it stands for any record.",
                        Sort::Variant => "A rigid variable: it stands for any further cases.",
                    }),
                    (TypeKind::Base(_, None), _) => {
                        self.remark("A base type, since no item above defines this name.")
                    }
                    (TypeKind::Base(..), _) => self.remark("A base type."),
                    (TypeKind::Top, _) => self.remark("The supertype of every type."),
                    (TypeKind::Bot, _) => {
                        self.remark("The subtype of every type. It has no values.")
                    }
                    _ => {
                        self.meaning_of_type(ty, ty);
                        self.abbreviations(ty);
                    }
                }
            }
        }
        if ty.is_list_operator() {
            self.remark(ABOUT_LIST);
        } else if let (Some(&item), TypeExpr::Named(name)) =
            (self.facts.type_names.get(id), &self.body.types[id])
        {
            self.document(item, name);
        }
        Some(())
    }

    /// What a type stands for must not be shown as its name again.
    fn show_as_found(&mut self, ty: &Type) {
        self.blocks.push(Block::Code(self.types.print_as_found(ty)));
    }

    /// `named` is the type under its name, which it keeps in its own unfolding.
    pub(super) fn abbreviation(&mut self, name: &str, expansion: &Type, named: &Type) {
        self.blocks.push(Block::Code(format!(
            "{name} = {}",
            self.types.print_as_found(expansion)
        )));
        self.meaning_of_type(expansion, named);
        self.abbreviations(expansion);
    }

    /// The kind of an operator, what an application reduces to, and one unfolding of a `μ`.
    fn meaning_of_type(&mut self, ty: &Type, named: &Type) {
        let kind = ty.own_kind();
        if !kind.is_star() {
            let kind = print_kind(&kind, self.style.notation);
            self.remark(&format!("An operator, of kind `{kind}`."));
        }
        let reduct = reduced(ty);
        if matches!(ty.kind(), TypeKind::Apply(..)) && reduct != *ty {
            self.remark("It reduces to");
            self.show_as_found(&reduct);
        }
        if let Some(unfolded) = unfolding(named) {
            self.remark("It unfolds to");
            self.show_as_found(&unfolded);
        }
    }

    pub(super) fn type_variable(&mut self, variable: &Abstract) {
        let kind = print_kind(&variable.parameter.kind, self.style.notation);
        let constraint = self.types.print_constraint(variable);
        self.blocks.push(Block::Code(format!(
            "{} {constraint}",
            variable.parameter.name
        )));
        if !variable.bound.is_top() {
            self.blocks.push(Block::Remark(format!(
                "A type variable of kind `{kind}`. All that is known of it is its bound."
            )));
            self.abbreviations(&variable.bound);
        }
    }
}

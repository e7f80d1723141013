//! Writes out each form of type.

use lamlens_hir::{Cell, ItemId, Kind, Name, Quantifier, Sort};
use lamlens_syntax::{is_stack_low, with_stack};
use lamlens_types::ty::{Abstract, AbstractId, Field, Parameter, Type, TypeKind};

use super::{BoundVariable, Level, TypePrinter, print_kind};
use crate::{brace_groups, is_positional};

#[derive(Clone, Copy, PartialEq)]
enum Labels {
    All,
    /// `{1:Nat, 2:Bool}` is printed as `{Nat, Bool}`.
    Needed,
}

impl TypePrinter<'_> {
    fn is_full(&self) -> bool {
        self.out.len() > self.style.width
    }

    fn symbol(&mut self, symbol: &'static str) {
        self.out.push_str(self.style.notation.symbol(symbol));
    }

    /// `ty`, past any abbreviations that have been hidden since they were written. The predefined
    /// `List` gets a prime instead, but for in a term, which must read back.
    fn visible<'t>(&self, mut ty: &'t Type) -> &'t Type {
        while let TypeKind::Abbreviation(name, item, expansion) = ty.kind()
            && (self.must_read_back() || !ty.is_list_operator())
            && self.style.names.times_hidden(name, Some(*item)) > 0
        {
            ty = expansion;
        }
        ty
    }

    pub(super) fn ty(&mut self, ty: &Type, context: Level) {
        if self.is_full() || is_stack_low() {
            return self.symbol("…");
        }
        let kind = self.visible(ty).kind();
        let level = match kind {
            TypeKind::Arrow(..)
            | TypeKind::Quantified(Quantifier::All, ..)
            | TypeKind::Recursive(..)
            | TypeKind::Operator(..) => Level::Arrow,
            TypeKind::Variant(cases, None) if self.summands(cases).is_some() => Level::Sum,
            TypeKind::Cell(..) | TypeKind::Apply(..) => Level::Application,
            _ => Level::Atom,
        };
        if level < context {
            self.out.push('(');
        }
        with_stack(|| self.kind(kind));
        if level < context {
            self.out.push(')');
        }
    }

    fn kind(&mut self, kind: &TypeKind) {
        match kind {
            TypeKind::Top => self.out.push_str("Top"),
            TypeKind::Bot => self.out.push_str("Bot"),
            TypeKind::Unit => self.out.push_str("Unit"),
            TypeKind::Bool => self.out.push_str("Bool"),
            TypeKind::Nat => self.out.push_str("Nat"),
            TypeKind::Float => self.out.push_str("Float"),
            TypeKind::String => self.out.push_str("String"),
            TypeKind::Error => self.out.push('?'),
            TypeKind::Abbreviation(name, ItemId::PREDEFINED, _) => {
                let spelling = self.primes.spell(name, None, self.style.names);
                self.free_name(spelling, None);
            }
            TypeKind::Abbreviation(name, ..) => self.free_name(name.clone(), None),
            TypeKind::Base(name, declaration) => {
                let spelling = self.primes.spell(name, *declaration, self.style.names);
                self.free_name(spelling, None);
            }
            TypeKind::Abstract(variable) => self.abstract_type(variable),
            &TypeKind::Bound(index) => {
                let level = BoundVariable::Level(self.depth.wrapping_sub(index + 1));
                self.out
                    .push_str(&self.binders.bound(level).unwrap_or("?".into()));
            }
            TypeKind::Quantified(Quantifier::All, parameter, bound, body) => {
                self.symbol("∀");
                self.binding(parameter, Some(bound), ". ", body);
            }
            TypeKind::Quantified(Quantifier::Some, parameter, bound, body) => {
                self.out.push('{');
                self.symbol("∃");
                self.binding(parameter, Some(bound), ", ", body);
                self.out.push('}');
            }
            TypeKind::Recursive(parameter, body) => {
                self.out.push_str(self.style.notation.recursive_type_sign());
                self.binding(parameter, None, ". ", body);
            }
            TypeKind::Operator(parameter, body) => {
                self.symbol("λ");
                self.binding(parameter, None, ". ", body);
            }
            TypeKind::Apply(operator, argument) => {
                self.ty(operator, Level::Application);
                self.out.push(' ');
                self.ty(argument, Level::Atom);
            }
            TypeKind::Variable(variable) => {
                self.printed.push(variable.clone());
                let name = self.name(variable);
                // Only starting with `ρ`, or standing as a tail, makes a written variable range
                // over records.
                if self.must_read_back()
                    && variable.sort == Sort::Record
                    && !name.starts_with('ρ')
                    && self.tails.insert(variable.id)
                {
                    self.out.extend(["{| ", &name, "}"]);
                } else {
                    self.out.push_str(&name);
                }
            }
            TypeKind::Arrow(parameter, result) => {
                self.infix(parameter, Level::Sum, "→", result, Level::Arrow)
            }
            TypeKind::Cell(cell, content) => {
                self.out.push_str(match cell {
                    Cell::Ref => "Ref ",
                    Cell::Source => "Source ",
                    Cell::Sink => "Sink ",
                });
                self.ty(content, Level::Atom);
            }
            TypeKind::Variant(cases, None) if let Some((left, right)) = self.summands(cases) => {
                self.infix(left, Level::Application, "+", right, Level::Sum)
            }
            TypeKind::Variant(cases, tail) => {
                self.out.push('<');
                self.fields(cases.iter(), Labels::All);
                if let Some(tail) = tail {
                    self.out
                        .push_str(if cases.is_empty() { "| " } else { " | " });
                    self.ty(tail, Level::Arrow);
                }
                self.out.push('>');
            }
            TypeKind::Record(fields, tail) => self.record(fields, tail.as_ref()),
        }
    }

    pub(super) fn abstract_type(&mut self, variable: &Abstract) {
        let name = &variable.parameter.name;
        match variable.id {
            AbstractId::Declared(item) => {
                let spelling = self.primes.spell(name, Some(item), self.style.names);
                self.free_name(spelling, None);
            }
            local => match self.binders.bound(BoundVariable::Abstract(local)) {
                Some(printed) => self.out.push_str(&printed),
                None => self.free_name(name.clone(), Some((name.clone(), variable.rank))),
            },
        }
    }

    /// A name that nothing printed binds. It is primed if another type has been printed so.
    fn free_name(&mut self, mut spelling: Name, owner: Option<(Name, u32)>) {
        while *self
            .spellings
            .entry(spelling.clone())
            .or_insert_with(|| owner.clone())
            != owner
        {
            spelling = smol_str::format_smolstr!("{spelling}'");
        }
        self.binders.free(&spelling, 0);
        self.out.push_str(&spelling);
    }

    /// What follows `∀`, `∃`, `μ` or `λ`.
    fn binding(
        &mut self,
        parameter: &Parameter,
        bound: Option<&Type>,
        separator: &str,
        body: &Type,
    ) {
        self.binder(BoundVariable::Level(self.depth), parameter, bound);
        self.out.push_str(separator);
        self.depth += 1;
        self.ty(body, Level::Arrow);
        self.depth -= 1;
        self.binders.unbind();
    }

    /// The name is printed before the bound, which can't see it.
    pub(super) fn binder(
        &mut self,
        id: BoundVariable,
        parameter: &Parameter,
        bound: Option<&Type>,
    ) {
        let name_at = self.out.len();
        self.constraint(&parameter.kind, bound);
        let name = self.binders.bind(id, &parameter.name);
        self.out.insert_str(name_at, &name);
    }

    pub(super) fn constraint(&mut self, kind: &Kind, bound: Option<&Type>) {
        match bound.filter(|bound| !bound.is_top()) {
            Some(bound) => {
                self.out.push_str("<:");
                self.ty(bound, Level::Arrow);
            }
            None if kind.is_star() => {}
            None => self.out.extend([
                "::",
                &print_kind(kind, self.style.notation).replace(' ', ""),
            ]),
        }
    }

    fn infix(
        &mut self,
        left: &Type,
        left_level: Level,
        symbol: &'static str,
        right: &Type,
        right_level: Level,
    ) {
        self.ty(left, left_level);
        self.out.push(' ');
        self.symbol(symbol);
        self.out.push(' ');
        self.ty(right, right_level);
    }

    fn record(&mut self, fields: &[Field], tail: Option<&Type>) {
        let (mut all, mut tail): (Vec<&Field>, _) = (fields.iter().collect(), tail);
        while let Some(TypeKind::Record(fields, further)) =
            tail.map(|tail| self.visible(tail).kind())
        {
            all.extend(fields);
            tail = further.as_ref();
        }
        let groups = brace_groups(&all, |field| &field.label);
        let labels = match (tail, groups.len()) {
            (None, 1) => Labels::Needed,
            _ => Labels::All,
        };
        let mut opened = 0;
        for group in &groups {
            self.out.push_str(if opened == 0 { "{" } else { " | {" });
            opened += 1;
            self.fields(group.iter().copied(), labels);
            if self.is_full() {
                break;
            }
        }
        if let Some(tail) = tail {
            if let TypeKind::Variable(variable) = tail.kind()
                && self.must_read_back()
            {
                self.tails.insert(variable.id);
            }
            self.out.push_str(" | ");
            self.ty(tail, Level::Arrow);
        }
        self.out.push_str(&"}".repeat(opened));
    }

    fn fields<'t>(&mut self, fields: impl Iterator<Item = &'t Field>, labels: Labels) {
        for (index, field) in fields.enumerate() {
            self.out.push_str(if index == 0 { "" } else { ", " });
            if self.is_full() {
                return self.symbol("…");
            }
            if labels == Labels::All || !is_positional(&field.label, index) {
                self.out.extend([field.label.as_str(), ":"]);
            }
            self.ty(&field.ty, Level::Arrow);
        }
    }

    /// The two sides of a variant that can be written `A + B`. By hand, the order of cases counts.
    fn summands<'t>(&self, cases: &'t [Field]) -> Option<(&'t Type, &'t Type)> {
        let [left, right] = match cases {
            [right, left] if left.label == "inl" && !self.reads_back => [left, right],
            [left, right] => [left, right],
            _ => return None,
        };
        (left.label == "inl" && right.label == "inr").then_some((&left.ty, &right.ty))
    }
}

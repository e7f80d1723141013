//! Prints types. One printer gives each variable one name, however many types it prints.

use lamlens_hir::{Body, Cell, ItemId, Kind, Name, Quantifier, Site, Sort};
use lamlens_syntax::{is_stack_low, with_stack};
use lamlens_types::check::{Naming, Summary};
use lamlens_types::solver::folding::folded;
use lamlens_types::ty::{
    Abstract, AbstractId, Field, Origin, Parameter, Type, TypeKind, Variable, VariableId,
};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::binders::Binders;
use crate::primes::Primes;
use crate::{Notation, Style, brace_groups, is_positional};

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Arrow,
    Sum,
    /// `Ref T` or `F T`
    Application,
    Atom,
}

#[derive(Clone, Copy, PartialEq)]
enum Labels {
    All,
    /// `{1:Nat, 2:Bool}` is printed as `{Nat, Bool}`.
    Needed,
}

/// A type variable that is bound in what is printed.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum BoundVariable {
    /// By a term.
    Abstract(AbstractId),
    /// By a type, under this many others.
    Level(u32),
}

pub struct TypePrinter<'a> {
    style: Style<'a>,
    /// The written names, which unknowns avoid. `None` if written variables are to be renamed too.
    written: Option<FxHashSet<Name>>,
    assigned: FxHashMap<VariableId, String>,
    /// How many names have been tried for each sort.
    tried: [usize; 3],
    out: String,
    printed: Vec<Variable>,
    is_in_term: bool,
    keeps_unfoldings: bool,
    /// The variables that a term has had as the tail of a record type.
    pub(crate) tails: FxHashSet<VariableId>,
    /// A term has been cut, though its text may be shorter than the width.
    pub(crate) has_cut: bool,
    pub(crate) primes: Primes,
    pub(crate) binders: Binders<BoundVariable>,
    /// How many of those are a type's.
    depth: u32,
    /// Who has each spelling of a type name: a local variable, by its name and rank, or else a
    /// top-level name.
    spellings: FxHashMap<Name, Option<(Name, u32)>>,
}

impl<'a> TypePrinter<'a> {
    /// Names every variable by its order of appearance.
    pub fn new(style: Style<'a>) -> Self {
        TypePrinter {
            style,
            written: None,
            assigned: FxHashMap::default(),
            tried: [0; 3],
            out: String::new(),
            printed: Vec::new(),
            is_in_term: false,
            keeps_unfoldings: false,
            tails: FxHashSet::default(),
            has_cut: false,
            primes: Primes::default(),
            binders: Binders::default(),
            depth: 0,
            spellings: FxHashMap::default(),
        }
    }

    /// Lets the variables that the author wrote keep their names, if the notation has their
    /// letters.
    pub fn keeping(style: Style<'a>, written: impl IntoIterator<Item = Name>) -> Self {
        TypePrinter {
            written: Some(written.into_iter().collect()),
            ..Self::new(style)
        }
    }

    /// Gives an item's variables the names that they have everywhere.
    pub fn with_naming(style: Style<'a>, naming: &Naming) -> Self {
        let mut printer = Self::keeping(style, naming.written.iter().cloned());
        for variable in &naming.order {
            printer.name(variable);
        }
        for (alias, variable) in &naming.aliases {
            printer.alias(*alias, variable);
        }
        printer
    }

    /// For the signature, the problems and the answer of a checked item.
    pub fn for_summary(style: Style<'a>, summary: &Summary) -> Self {
        match &summary.naming {
            Some(naming) => Self::with_naming(style, naming),
            None => Self::keeping(style, []),
        }
    }

    /// Has the variable `id` print as `variable` does.
    pub fn alias(&mut self, id: VariableId, variable: &Variable) {
        let name = self.name(variable);
        self.assigned.insert(id, name);
    }

    /// Whether a part of a term was too large to print. A text past the width may be cut too.
    pub fn has_cut(&self) -> bool {
        self.has_cut
    }

    pub fn style(&self) -> Style<'a> {
        self.style
    }

    /// As [`print`](Self::print), for a term that must read back as itself. It is elided past
    /// `width` bytes.
    pub(crate) fn print_annotation(&mut self, ty: &Type, width: usize) -> String {
        self.in_term(width, |this| this.ty(ty, Level::Arrow))
    }

    /// Brings the variable of `λX<:T. t` into scope, and gives its `X<:T`.
    pub(crate) fn enter(&mut self, variable: &Abstract, width: usize) -> String {
        let id = BoundVariable::Abstract(variable.id);
        self.in_term(width, |this| {
            this.binder(id, &variable.parameter, Some(&variable.bound))
        })
    }

    /// Has `print` elide what is past `width` bytes.
    pub fn within<T>(&mut self, width: usize, print: impl FnOnce(&mut Self) -> T) -> T {
        let whole = std::mem::replace(&mut self.style.width, width);
        let printed = print(self);
        self.style.width = whole;
        printed
    }

    fn in_term(&mut self, width: usize, print: impl FnOnce(&mut Self)) -> String {
        self.is_in_term = true;
        self.within(width, print);
        self.is_in_term = false;
        std::mem::take(&mut self.out)
    }

    /// `X`, `X<:T` or `X::K`, as a context has it.
    pub fn print_declaration(&mut self, variable: &Abstract) -> String {
        self.without_capture(|this| {
            this.abstract_type(variable);
            this.constraint(&variable.parameter.kind, Some(&variable.bound));
        })
    }

    /// `<: T`, or for a variable without a bound, `:: K`.
    pub fn print_constraint(&mut self, variable: &Abstract) -> String {
        if variable.bound.is_top() {
            format!(
                ":: {}",
                print_kind(&variable.parameter.kind, self.style.notation)
            )
        } else {
            format!("<: {}", self.print(&variable.bound))
        }
    }

    /// What a type name stands for. An abstract type has only its constraint to show.
    pub fn print_definition(&mut self, ty: &Type) -> String {
        match ty.as_abstract() {
            Some(variable) => self.print_constraint(variable),
            None => self.print_as_found(ty),
        }
    }

    /// From now on, a type name means what it does at `site`. A type that it hides there is primed.
    pub fn stand_at(&mut self, body: &Body, site: Site) {
        self.spellings.clear();
        for binder in body.type_binders_around(site) {
            let name = body.name(binder);
            match self.spellings.get_mut(name) {
                Some(Some((_, rank))) => *rank += 1,
                _ => _ = self.spellings.insert(name.clone(), Some((name.clone(), 0))),
            }
        }
    }

    fn without_capture(&mut self, print: impl Fn(&mut Self)) -> String {
        print(self);
        while self.binders.must_reprint() {
            self.out.clear();
            print(self);
        }
        self.binders = Binders::default();
        std::mem::take(&mut self.out)
    }

    pub fn print(&mut self, ty: &Type) -> String {
        let named = self.named(ty);
        self.print_as_found(&named)
    }

    /// With no name in the place of an unfolding, for where the difference is the point.
    pub fn print_as_found(&mut self, ty: &Type) -> String {
        self.without_capture(|this| this.ty(ty, Level::Arrow))
    }

    /// Has [`print`](Self::print) be [`print_as_found`](Self::print_as_found).
    pub fn keeping_unfoldings(mut self) -> Self {
        self.keeps_unfoldings = true;
        self
    }

    fn named(&self, ty: &Type) -> Type {
        let names = self.style.names;
        if self.keeps_unfoldings || !ty.has_recursion() || !names.names_unfoldings() {
            return ty.clone();
        }
        let is_visible = |name: &Name, item: ItemId| {
            let is_local = matches!(self.spellings.get(name), Some(Some(_)));
            !is_local && names.times_hidden(name, Some(item)) == 0
        };
        let list = || Type::list_operator(Origin::Unknown);
        folded(ty, &is_visible, &|| {
            [names.recursive_types(), vec![list()]].concat()
        })
    }

    /// The variables that have been printed so far, each once.
    pub fn printed_variables(&self) -> Vec<Variable> {
        let mut seen = FxHashSet::default();
        self.printed
            .iter()
            .filter(|variable| seen.insert(variable.id))
            .cloned()
            .collect()
    }

    /// In parentheses if it has an operator.
    pub fn print_operand(&mut self, ty: &Type) -> String {
        let named = self.named(ty);
        self.without_capture(|this| this.ty(&named, Level::Application))
    }

    pub fn name(&mut self, variable: &Variable) -> String {
        if let (Some(written), Some(_)) = (&variable.written, &self.written)
            && (self.style.notation == Notation::Unicode || written.is_ascii())
        {
            return written.to_string();
        }
        while !self.assigned.contains_key(&variable.id) {
            let tried = &mut self.tried[variable.sort as usize];
            let name = variable_name(*tried, variable.sort, self.style.notation);
            *tried += 1;
            if !self
                .written
                .as_ref()
                .is_some_and(|written| written.contains(name.as_str()))
            {
                self.assigned.insert(variable.id, name);
            }
        }
        self.assigned[&variable.id].clone()
    }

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
            && (self.is_in_term || !ty.is_list_operator())
            && self.style.names.times_hidden(name, Some(*item)) > 0
        {
            ty = expansion;
        }
        ty
    }

    fn ty(&mut self, ty: &Type, context: Level) {
        if self.is_full() || is_stack_low() {
            return self.symbol("…");
        }
        let kind = self.visible(ty).kind();
        let level = match kind {
            TypeKind::Arrow(..)
            | TypeKind::Quantified(Quantifier::All, ..)
            | TypeKind::Recursive(..)
            | TypeKind::Operator(..) => Level::Arrow,
            TypeKind::Variant(cases, None) if summands(cases).is_some() => Level::Sum,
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
                if self.is_in_term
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
            TypeKind::Variant(cases, None) if let Some((left, right)) = summands(cases) => {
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

    fn abstract_type(&mut self, variable: &Abstract) {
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
    fn binder(&mut self, id: BoundVariable, parameter: &Parameter, bound: Option<&Type>) {
        let name_at = self.out.len();
        self.constraint(&parameter.kind, bound);
        let name = self.binders.bind(id, &parameter.name);
        self.out.insert_str(name_at, &name);
    }

    fn constraint(&mut self, kind: &Kind, bound: Option<&Type>) {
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
                && self.is_in_term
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
}

pub fn print_kind(kind: &Kind, notation: Notation) -> String {
    let arrow = if notation == Notation::Ascii {
        "=>"
    } else {
        "⇒"
    };
    let mut text = String::new();
    for parameter in kind.parameters() {
        if parameter.is_star() {
            text.push_str(&format!("* {arrow} "));
        } else {
            text.push_str(&format!("({}) {arrow} ", print_kind(parameter, notation)));
        }
    }
    text + "*"
}

/// The two sides of a variant that can be written `A + B`.
fn summands(cases: &[Field]) -> Option<(&Type, &Type)> {
    match cases {
        [left, right] | [right, left] if left.label == "inl" && right.label == "inr" => {
            Some((&left.ty, &right.ty))
        }
        _ => None,
    }
}

/// `α` to `θ`, then `α1` and on; for records `ρ`, `ρ1` and on; for variants `σ`.
fn variable_name(index: usize, sort: Sort, notation: Notation) -> String {
    let letters: &[&str] = match (sort, notation) {
        (Sort::Type, Notation::Unicode) => &["α", "β", "γ", "δ", "ε", "ζ", "η", "θ"],
        (Sort::Type, Notation::Ascii) => &["'a", "'b", "'c", "'d", "'e", "'f", "'g", "'h"],
        (Sort::Record, Notation::Unicode) => &["ρ"],
        (Sort::Record, Notation::Ascii) => &["'r"],
        (Sort::Variant, Notation::Unicode) => &["σ"],
        (Sort::Variant, Notation::Ascii) => &["'s"],
    };
    match (letters[index % letters.len()], index / letters.len()) {
        (letter, 0) => letter.to_owned(),
        (letter, round) => format!("{letter}{round}"),
    }
}

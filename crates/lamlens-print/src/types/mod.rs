//! Prints types. One printer gives each variable one name, however many types it prints.

mod forms;

use lamlens_hir::{Body, ItemId, Kind, Name, Site, Sort};
use lamlens_types::check::{Naming, Summary};
use lamlens_types::solver::folding::folded;
use lamlens_types::ty::{Abstract, AbstractId, Origin, Type, Variable, VariableId};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::binders::Binders;
use crate::primes::Primes;
use crate::{Notation, Style};

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Arrow,
    Sum,
    /// `Ref T` or `F T`
    Application,
    Atom,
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
    /// Every type must read back as itself, as one in a term always must.
    pub(crate) reads_back: bool,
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
            reads_back: false,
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

    pub fn set_width(&mut self, width: usize) {
        self.style.width = width;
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

    /// For text that is to be pasted into the program.
    pub fn reading_back(mut self) -> Self {
        self.reads_back = true;
        self.keeping_unfoldings()
    }

    /// Whether a top-level name has been printed that a later definition hides.
    pub fn has_hidden_names(&self) -> bool {
        !self.primes.is_empty()
    }

    fn must_read_back(&self) -> bool {
        self.is_in_term || self.reads_back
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

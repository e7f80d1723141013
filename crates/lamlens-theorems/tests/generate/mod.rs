//! Programs made from their types, so that most are well-typed. Now and then the generator slips on
//! purpose, into something that only an unsound checker would accept.
//!
//! Every decision is read from a list of bytes, and 0 is the simplest, so shrinking the list
//! shrinks the program.

mod binders;
mod makers;
pub(crate) mod unannotated;

use lamlens_hir::Cell;
use proptest::prelude::*;

use crate::model::{Fields, Ty, arrow, atom, cell, record, variant};

/// Binders and labels share these few, so that shadowing and environments meet often.
const NAMES: [&str; 4] = ["a", "b", "c", "d"];

#[derive(Clone, Debug)]
pub(crate) struct Choices(Vec<u8>);

pub(crate) fn choices() -> impl Strategy<Value = Choices> {
    prop::collection::vec(any::<u8>(), 0..600).prop_map(Choices)
}

impl Choices {
    pub(crate) fn below(&mut self, count: usize) -> usize {
        usize::from(self.0.pop().unwrap_or(0)) % count
    }

    pub(crate) fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == count - 1
    }

    pub(crate) fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())].clone()
    }

    pub(crate) fn name(&mut self) -> String {
        self.pick(&NAMES).to_owned()
    }
}

/// What a program may use.
#[derive(Clone, Copy)]
pub(crate) struct Features {
    pub(crate) effects: bool,
    pub(crate) environments: bool,
    /// `∀`, `∃`, `μ` and operators.
    pub(crate) binders: bool,
}

pub(crate) const EVERYTHING: Features = Features {
    effects: true,
    environments: true,
    binders: true,
};

/// Up to two definitions and then a term, one to a line.
pub(crate) fn programs(features: Features) -> impl Strategy<Value = String> {
    choices().prop_map(move |choices| {
        let mut generator = Generator::new(choices, features);
        // Annotated throughout with subtyping, bare as in ML, or mixed.
        (generator.has_subtyping, generator.annotations_in_four) =
            generator
                .choices
                .pick(&[(true, 4), (false, 0), (true, 3), (false, 2)]);
        generator.is_iso_recursive = generator.choices.one_in(5);
        let mut text = String::from(if generator.is_iso_recursive {
            "#without EquiRecursion;\n"
        } else {
            ""
        });
        for name in &["first", "second"][..generator.choices.below(3)] {
            let ty = generator.ty(2);
            text += &format!("{name} = {};\n", generator.term(&ty, 2));
            generator.globals.push((name.to_string(), ty));
        }
        let ty = generator.ty(2);
        text + &generator.term(&ty, 4) + ";\n"
    })
}

/// Three files, each of which imports the one before, under settings of its own. Each has up to two
/// definitions and then a term, and whatever its strategy it may use any definition that it
/// imports.
pub(crate) fn programs_of_several_files() -> impl Strategy<Value = [String; 3]> {
    const STRATEGIES: [&str; 8] = [
        "value",
        "need",
        "value",
        "name",
        "value",
        "normal",
        "value",
        "lazy-records",
    ];
    const RULES: [&str; 7] = [
        "T-Sub",
        "S-Top",
        "S-Arrow",
        "S-RcdWidth",
        "S-RcdDepth",
        "T-LetPoly",
        "Shadowing",
    ];
    [choices(), choices(), choices()].prop_map(|all| {
        let mut globals = Fields::new();
        std::array::from_fn(|number| {
            let mut generator = Generator::new(all[number].clone(), EVERYTHING);
            let strategy = generator.choices.pick(&STRATEGIES);
            (generator.features.effects, generator.globals) =
                (strategy == "value", globals.clone());
            let mut text = format!("#strategy {strategy};\n");
            if generator.choices.one_in(4) {
                let rule = generator.choices.pick(&RULES);
                generator.has_subtyping = rule != "T-Sub";
                text += &format!("#without {rule};\n");
            }
            if number > 0 {
                text += &format!("import \"{}.lam\";\n", number - 1);
            }
            for name in ["first", "second"] {
                let ty = generator.ty(2);
                text += &format!(
                    "{name}{number} = {};\n",
                    generator.term_with_definitions(&ty, 2)
                );
                generator.globals.push((format!("{name}{number}"), ty));
            }
            let ty = generator.ty(1);
            text += &format!("{};\n", generator.term_with_definitions(&ty, 3));
            globals = generator.globals;
            text
        })
    })
}

/// Polymorphic definitions with written variables, which evaluation doesn't instantiate.
const COMBINATORS: &str = "compose = λf:β → γ. λg:α → β. λx:α. f (g x);
keep = λx:α. λy:β. x;
box = λx:α. λy:β. !(ref x);
rescue = λx:α. λn:Nat. try (if iszero n then x else raise n) with x;
inside = λe:{a:α | ρ}. λn:Nat. {succ 1, a}.2 ∘ e;
";

/// Definitions, then a term whose value is a function with values substituted into it, and then a
/// term that turns `subject`, a value of that type, into data.
pub(crate) fn closures() -> impl Strategy<Value = (String, String, String)> {
    choices().prop_map(|choices| {
        let mut generator = Generator::new(choices, EVERYTHING);
        (generator.has_subtyping, generator.annotations_in_four) =
            generator
                .choices
                .pick(&[(true, 4), (false, 0), (true, 3), (false, 2)]);
        let ty = generator.ty(2);
        let mut above = format!("{COMBINATORS}first = {};\n", generator.term(&ty, 2));
        generator.globals.push(("first".to_owned(), ty));
        let (parameter, result) = (generator.ty(1), generator.ty(2));
        let (mut term, ty) = generator.closure(parameter, result);
        let observer = generator.observation("subject".to_owned(), &ty);
        if generator.choices.one_in(3) {
            let hidden = generator
                .choices
                .pick(&["first", "succ", "unit", "ref", "inl", "id", "raise"]);
            above += &format!("made = {term};\nvisible = λsubject. {observer};\n{hidden} = 7;\n");
            term = "made".to_owned();
            return (above, term, "visible subject".to_owned());
        }
        (above, term, observer)
    })
}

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
        }
    }

    fn slips(&mut self) -> bool {
        self.choices.one_in(6)
    }

    fn fields(&mut self, depth: usize) -> Fields {
        (0..self.choices.below(4))
            .map(|_| (self.choices.name(), self.ty(depth)))
            .collect()
    }

    pub(crate) fn ty(&mut self, depth: usize) -> Ty {
        if !self.type_variables.is_empty() && self.choices.one_in(3) {
            return self.choices.pick(&self.type_variables);
        }
        match self.choices.below(if depth == 0 { 4 } else { 14 }) {
            12 | 13 if self.features.binders => self.binder_type(depth - 1),
            1 => atom("Bool"),
            2 => atom("Unit"),
            3 if self.has_subtyping => atom("Top"),
            4..=6 => arrow(self.ty(depth - 1), self.ty(depth - 1)),
            7 | 8 => record(self.fields(depth - 1), None),
            9 => {
                let labels = self.choices.pick(&[
                    &["a"][..],
                    &["a", "b"],
                    &["inl", "inr"],
                    &["b", "c", "d"],
                ]);
                variant(
                    labels
                        .iter()
                        .map(|label| (label.to_string(), self.ty(depth - 1)))
                        .collect(),
                )
            }
            10 | 11 if self.features.effects => {
                let kind = if self.has_subtyping {
                    self.choices
                        .pick(&[Cell::Ref, Cell::Ref, Cell::Source, Cell::Sink])
                } else {
                    Cell::Ref
                };
                cell(kind, self.ty(depth - 1))
            }
            _ => atom("Nat"),
        }
    }

    /// A subtype, or with `upwards` a supertype, unless it slips on a variance.
    pub(crate) fn vary(&mut self, ty: &Ty, upwards: bool) -> Ty {
        match ty {
            _ if !self.has_subtyping || self.choices.below(4) == 0 => ty.clone(),
            _ if upwards && self.choices.one_in(5) => atom("Top"),
            Ty::Atom(name) if name == "Top" && !upwards => self.ty(1),
            Ty::Abstract(variable) if upwards => variable.bound.clone(),
            Ty::Binder(sign, bound, body) => self.vary_binder(sign, bound, body, upwards),
            Ty::Atom(_) | Ty::Var(_) | Ty::Abstract(_) | Ty::Bound(_) | Ty::Apply(..) => ty.clone(),
            Ty::Arrow(parameter, result) => {
                let parameter_upwards = upwards == self.slips();
                arrow(
                    self.vary(parameter, parameter_upwards),
                    self.vary(result, upwards),
                )
            }
            Ty::Cell(Cell::Ref, content) if self.slips() => {
                cell(Cell::Ref, self.vary(content, upwards))
            }
            Ty::Cell(Cell::Ref, content) if upwards => cell(
                self.choices.pick(&[Cell::Source, Cell::Sink]),
                *content.clone(),
            ),
            Ty::Cell(Cell::Ref, _) => ty.clone(),
            Ty::Cell(kind, content) => cell(
                *kind,
                self.vary(content, upwards == (*kind == Cell::Source)),
            ),
            Ty::Record(fields, tail) => {
                let mut fields = self.vary_each(fields, upwards);
                if upwards {
                    fields.pop();
                } else {
                    fields.extend(self.fields(0));
                }
                record(fields, *tail)
            }
            Ty::Variant(cases, _) => {
                let mut cases = self.vary_each(cases, upwards);
                cases.truncate(if upwards {
                    cases.len()
                } else {
                    1 + self.choices.below(cases.len())
                });
                cases.extend(
                    (upwards && ty.field("e").is_none()).then(|| ("e".to_owned(), atom("Nat"))),
                );
                variant(cases)
            }
        }
    }

    fn vary_each(&mut self, fields: &Fields, upwards: bool) -> Fields {
        fields
            .iter()
            .map(|(label, ty)| (label.clone(), self.vary(ty, upwards)))
            .collect()
    }

    fn annotation(&mut self, sign: &str, ty: &Ty) -> String {
        if self.choices.below(4) < self.annotations_in_four {
            format!("{sign}{ty}")
        } else {
            String::new()
        }
    }

    fn under(&mut self, name: &str, bound: &Ty, ty: &Ty, depth: usize) -> String {
        self.locals.insert(0, (name.to_owned(), bound.clone()));
        let term = self.term(ty, depth);
        self.locals.remove(0);
        term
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

    /// As `term`, and half the time it starts by binding one of the definitions above.
    fn term_with_definitions(&mut self, ty: &Ty, depth: usize) -> String {
        if self.globals.is_empty() || self.choices.one_in(2) {
            return self.term(ty, depth);
        }
        let ((definition, bound), name) = (self.choices.pick(&self.globals), self.choices.name());
        format!(
            "(let {name} = {definition} in {})",
            self.under(&name, &bound, ty, depth)
        )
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

    fn introduction(&mut self, ty: &Ty, depth: usize) -> String {
        match ty {
            Ty::Atom(name) => match (
                name.as_str(),
                if depth == 0 { 0 } else { self.choices.below(3) },
            ) {
                ("Unit", _) => self.choices.pick(&["unit", "()"]).to_owned(),
                ("Bool", 0) => self.choices.pick(&["true", "false"]).to_owned(),
                ("Bool", _) => format!(
                    "{} {} 3",
                    self.term(&atom("Nat"), depth),
                    self.choices.pick(&["==", "<="])
                ),
                ("Nat", 1) => format!(
                    "{} {}",
                    self.choices.pick(&["succ", "pred"]),
                    self.term(ty, depth)
                ),
                ("Nat", 2) => {
                    format!(
                        "{} {} {}",
                        self.term(ty, depth),
                        self.choices.pick(&["+", "-", "*"]),
                        self.term(ty, depth)
                    )
                }
                _ => self.choices.below(8).to_string(),
            },
            Ty::Arrow(parameter, result) => {
                let name = self.choices.name();
                format!(
                    "λ{name}{}. {}",
                    self.annotation(":", parameter),
                    self.under(&name, parameter, result, depth + usize::from(depth > 0))
                )
            }
            Ty::Record(fields, _) => {
                let (count, mut text) = (
                    fields
                        .chunk_by(|a, b| a.0 != b.0)
                        .next()
                        .map_or(0, <[_]>::len),
                    Vec::new(),
                );
                text.extend(
                    fields[..count]
                        .iter()
                        .map(|(label, ty)| format!("{label}={}", self.term(ty, depth))),
                );
                let older = (count < fields.len()).then(|| {
                    format!(
                        " | {}",
                        self.term(&Ty::Record(fields[count..].to_vec(), None), depth)
                    )
                });
                format!("{{{}{}}}", text.join(", "), older.unwrap_or_default())
            }
            Ty::Variant(cases, _) => {
                let (label, payload) = self.choices.pick(cases);
                match self.term(&payload, depth) {
                    payload if label.starts_with("in") && cases.len() == 2 => {
                        format!("{label} {payload}{}", self.annotation(" as ", ty))
                    }
                    payload if self.has_subtyping => {
                        format!("<{label}={payload}>{}", self.annotation(" as ", ty))
                    }
                    payload => format!("<{label}={payload}> as {ty}"),
                }
            }
            Ty::Cell(_, content) if self.has_subtyping => {
                format!("ref ({} as {content})", self.term(content, depth))
            }
            Ty::Cell(_, content) => format!("ref {}", self.term(content, depth)),
            Ty::Binder(..) => self.binder_introduction(ty, depth),
            Ty::Abstract(_) => binders::witness(ty),
            Ty::Var(_) | Ty::Bound(_) | Ty::Apply(..) => {
                unreachable!("the generator's types are closed")
            }
        }
    }

    /// A form that can have any type.
    fn elimination(&mut self, ty: &Ty, depth: usize) -> Option<String> {
        let (name, other, nat) = (
            self.choices.name(),
            self.ty(1 + usize::from(depth > 1)),
            atom("Nat"),
        );
        Some(match self.choices.below(30) {
            29 if self.features.binders && self.features.effects => {
                self.polymorphic_cell(ty, &other, depth)
            }
            24.. if self.features.binders => self.binder_elimination(ty, &other, depth),
            1 | 2 => {
                format!(
                    "{} {}",
                    self.term(&arrow(other.clone(), ty.clone()), depth),
                    self.subsumed(&other, depth)
                )
            }
            3 | 4 => format!(
                "let {name} = {} in {}",
                self.term(&other, depth),
                self.under(&name, &other, ty, depth)
            ),
            5 => format!(
                "if {} then {} else {}",
                self.term(&atom("Bool"), depth),
                self.subsumed(ty, depth),
                self.subsumed(ty, depth)
            ),
            6 => format!(
                "{}.{name}",
                self.term(
                    &record(
                        vec![
                            (name.clone(), ty.clone()),
                            (self.choices.clone().name(), other)
                        ],
                        None
                    ),
                    depth
                )
            ),
            7 => format!(
                "({} ∖ {name}).{name}",
                self.term(
                    &record(
                        vec![(name.clone(), other), (name.clone(), ty.clone())],
                        None
                    ),
                    depth
                )
            ),
            8 => {
                let cases = vec![("inl".to_owned(), other), ("inr".to_owned(), nat)];
                let scrutinee = self.term(&variant(cases.clone()), depth);
                let arms = cases.iter().map(|(label, payload)| {
                    format!(
                        "| <{label}={name}> ⇒ {}{}",
                        self.under(&name, payload, ty, depth),
                        self.unreachable_arm(&["0", "succ _", "<e=_>"], ty)
                    )
                });
                format!("case {scrutinee} of {}", arms.collect::<String>())
            }
            9 => format!(
                "(μloop{}. λn. case n of 0 ⇒ {}{} | succ k ⇒ let {name} = loop k in {}{}) {}",
                self.annotation(":", &arrow(nat, ty.clone())),
                self.term(ty, depth),
                self.unreachable_arm(&["<a=_>", "<succ=_>", "inl _"], ty),
                self.under(&name, ty, ty, depth),
                self.unreachable_arm(&["<a=_>", "0", "succ _"], ty),
                self.choices.below(3),
            ),
            10 | 11 => format!("{} as {ty}", self.subsumed(ty, depth)),
            12 | 13 => self.polymorphism(ty, &other, depth),
            14..=18 if self.features.effects => self.effect(ty, &other, depth),
            19..=21 if self.features.environments => self.composition(ty, &other, depth),
            _ => return None,
        })
    }

    /// Now and then, an arm with one of these patterns, which no value reaches.
    fn unreachable_arm(&mut self, patterns: &[&str], ty: &Ty) -> String {
        if self.choices.one_in(4) {
            format!(" | {} ⇒ {}", self.choices.pick(patterns), self.term(ty, 0))
        } else {
            String::new()
        }
    }

    /// A partial application, and its type.
    fn closure(&mut self, parameter: Ty, result: Ty) -> (String, Ty) {
        let (other, name) = (self.ty(1), self.choices.name());
        let (function, from_nat) = (
            arrow(parameter.clone(), result.clone()),
            arrow(atom("Nat"), result.clone()),
        );
        match self.choices.below(8) {
            1 => {
                let (outer, inner) = (arrow(other.clone(), result), arrow(parameter, other));
                (
                    format!("compose {} {}", self.term(&outer, 2), self.term(&inner, 2)),
                    function,
                )
            }
            2 => (
                format!(
                    "{} {}",
                    self.choices.pick(&["keep", "box"]),
                    self.term(&result, 2)
                ),
                function,
            ),
            3 => (format!("rescue {}", self.term(&result, 2)), from_nat),
            4 => (
                format!(
                    "inside {{a={}, {}=2}}",
                    self.term(&result, 2),
                    self.choices.pick(&["b", "succ"])
                ),
                from_nat,
            ),
            5 => {
                let fallback = format!(
                    "(λ{name}:Top. λn:Nat. try raise n with {name}) {}",
                    self.term(&other, 2)
                );
                (fallback, arrow(atom("Nat"), atom("Top")))
            }
            _ => {
                let annotation = self.annotation(":", &other);
                let body = self.under(&name, &other, &function, 3);
                (
                    format!("(λ{name}{annotation}. {body}) {}", self.subsumed(&other, 2)),
                    function,
                )
            }
        }
    }

    /// Data that shows what `term` does.
    fn observation(&mut self, term: String, ty: &Ty) -> String {
        match ty {
            Ty::Atom(name) if name == "Top" => format!("(let _ = {term} in 0)"),
            Ty::Cell(Cell::Sink, _) => format!("(let _ = {term} in 0)"),
            Ty::Binder(..) => self.binder_observation(term, ty),
            Ty::Atom(_) | Ty::Var(_) | Ty::Abstract(_) | Ty::Bound(_) | Ty::Apply(..) => term,
            Ty::Arrow(parameter, result) => {
                let call = format!("({term} {})", self.term(parameter, 1));
                self.observation(call, result)
            }
            Ty::Cell(_, content) => self.observation(format!("(!{term})"), content),
            Ty::Record(fields, _) => {
                let newest = fields.chunk_by(|a, b| a.0 == b.0).map(|same| &same[0]);
                let parts: Vec<_> = newest
                    .map(|(label, ty)| self.observation(format!("r.{label}"), ty))
                    .collect();
                format!("(let r = {term} in {{{}}})", parts.join(", "))
            }
            Ty::Variant(cases, _) => {
                let arms = cases.iter().map(|(label, ty)| {
                    format!(
                        "| <{label}=p> ⇒ <{label}={}> as Top",
                        self.observation("p".to_owned(), ty)
                    )
                });
                format!("(case {term} of {})", arms.collect::<String>())
            }
        }
    }

    fn subsumed(&mut self, ty: &Ty, depth: usize) -> String {
        let below = self.vary(ty, false);
        self.term(&below, depth)
    }

    fn polymorphism(&mut self, ty: &Ty, other: &Ty, depth: usize) -> String {
        self.variables += 1;
        let (label, own, foreign) = (
            self.choices.name(),
            self.term(ty, depth),
            self.term(other, depth),
        );
        let (any, row) = (
            self.annotation(":", &Ty::Var(self.variables)),
            record(Vec::new(), Some(self.variables)),
        );
        match self.choices.below(6) {
            0 => format!("let same = λx{any}. x in {{same {foreign}, same {own}}}.2"),
            1 => format!(
                "let get = λr. r.{label} in {{get {{{label}={own}}}, get {{e=1, {label}={foreign}}}}}.1"
            ),
            2 => format!(
                "(((λr{}. {{{label}={foreign} | r}}) {{{label}={own}}}) ∖ {label}).{label}",
                self.annotation(":", &row)
            ),
            3 if self.slips() => format!(
                "((λr:{row}. {{{label}={foreign} | r}} as {row}) {{{label}={own}}}).{label}"
            ),
            3 if self.slips() => {
                format!(
                    "((λr. if true then {{{label}={foreign} | r}} else r) {{{label}={own}}}).{label}"
                )
            }
            4 if self.features.effects => {
                format!("let make = λx{any}. ref x in {{make {foreign}, !(make {own})}}.2")
            }
            5 if self.features.effects && self.slips() => {
                format!("let box = ref (λx. x) in (box := (λ_. {foreign}); !box {own})")
            }
            _ => format!("let twice = λf x. f (f x) in twice (λx. x) {own}"),
        }
    }

    fn effect(&mut self, ty: &Ty, other: &Ty, depth: usize) -> String {
        let (name, nat, reference) = (
            self.choices.name(),
            atom("Nat"),
            cell(Cell::Ref, other.clone()),
        );
        match self.choices.below(8) {
            0 => format!("!{}", self.subsumed(&cell(Cell::Ref, ty.clone()), depth)),
            1 => format!(
                "{} := {}; {}",
                self.subsumed(&reference, depth),
                self.subsumed(other, depth),
                self.term(ty, depth)
            ),
            2 | 3 => format!(
                "let {name} = {} in ({name} := {}; {})",
                self.term(&reference, depth),
                self.under(&name, &reference, other, depth),
                self.under(&name, &reference, ty, depth),
            ),
            4 => format!(
                "try {} with λ{name}. {}",
                self.risky(ty, depth),
                self.under(&name, &nat, ty, depth)
            ),
            5 if !matches!(ty, Ty::Arrow(..)) => format!(
                "try {} with {}",
                self.risky(ty, depth),
                self.term(ty, depth)
            ),
            6 => format!(
                "let {name} = {} with λ_. {} in {}",
                self.risky(other, depth),
                self.term(ty, depth),
                self.under(&name, other, ty, depth)
            ),
            _ => self.risky(ty, depth),
        }
    }

    fn risky(&mut self, ty: &Ty, depth: usize) -> String {
        let failure = if self.choices.one_in(4) {
            "error".to_owned()
        } else {
            format!("raise {}", self.term(&atom("Nat"), 0))
        };
        format!(
            "(if {} then {} else {failure})",
            self.term(&atom("Bool"), depth),
            self.term(ty, depth)
        )
    }

    fn composition(&mut self, ty: &Ty, other: &Ty, depth: usize) -> String {
        let name = self.choices.name();
        let extended = [&[(name.clone(), other.clone())][..], &self.locals].concat();
        let (environment, labels) = match self.choices.below(4) {
            0 => ("id".to_owned(), self.locals.clone()),
            1 => (format!("({}/{name})·id", self.term(other, depth)), extended),
            2 => (
                format!(
                    "(λ{name}{}. id) {}",
                    self.annotation(":", other),
                    self.term(other, depth)
                ),
                extended,
            ),
            _ => {
                let fields = [self.fields(1), self.witnesses()].concat();
                (self.subsumed(&record(fields.clone(), None), depth), fields)
            }
        };
        let outer = std::mem::replace(&mut self.locals, labels);
        let term = self.term(ty, depth);
        self.locals = outer;
        if self.choices.one_in(3) {
            format!("(λenv. {term} ∘ env) ({environment})")
        } else {
            format!("{term} ∘ {environment}")
        }
    }
}

/// A function `λsample x. …` in which one λ is used on itself. What is passed to `sample` stays in
/// the normal form, so there a binder comes to stand under its own copy, and a substitution has
/// every chance to capture.
pub(crate) fn self_nesting_functions() -> impl Strategy<Value = String> {
    fn number(choices: &mut Choices, numbers: &[String], depth: usize) -> String {
        let (name, inner) = (choices.name(), depth.saturating_sub(1));
        match if depth == 0 { 0 } else { choices.below(4) } {
            0 => choices.pick(numbers),
            1 => format!(
                "({} + 2 * {})",
                number(choices, numbers, inner),
                number(choices, numbers, inner)
            ),
            2 => format!("(k {})", number(choices, numbers, inner)),
            _ => format!(
                "(sample (λ{name}. {}))",
                number(
                    choices,
                    &[numbers, std::slice::from_ref(&name)].concat(),
                    inner
                )
            ),
        }
    }
    choices().prop_map(|mut choices| {
        format!(
            "λsample. (λg. g (g succ)) (λk x. {})",
            number(&mut choices, &["x".to_owned()], 4)
        )
    })
}

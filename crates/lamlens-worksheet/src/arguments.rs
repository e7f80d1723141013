//! The arguments that `#compare` tries, smallest first, and then some longer ones that are chosen at random.
//!
//! A number is as large as it is, and a string as it is long. Each unfolding of a recursive type, and so each
//! element of a list, adds one. A type variable stands for `Nat`.

use fastrand::Rng;
use lamlens_hir::{ItemId, Switch, Switches};
use lamlens_print::{Definitions, Notation, Style, TypePrinter, float};
use lamlens_syntax::with_stack;
use lamlens_types::ty::{Type, TypeKind};

/// For one comparison.
const MAX_CASES: usize = 250;
const RANDOM_CASES: usize = 50;
/// The most of a random number, of the length of a random list or string, and of the unfoldings along a path.
const RANDOM_SIZE: u32 = 9;
const MAX_RANDOM_PARTS: u32 = 300;
const MAX_SIZE: u32 = 100;
/// A type may have no values, or few among many ways to look for them.
const MAX_WORK: u32 = 2_000_000;

pub(crate) struct Case {
    /// The text of a value for each parameter.
    pub(crate) arguments: Vec<String>,
    /// A random case counts as of the largest size.
    pub(crate) size: u32,
}

pub(crate) struct Generator<'a> {
    printer: TypePrinter<'a>,
    /// Without T-Sub a variant needs its type, and without EquiRecursion a `fold` is written.
    without: Switches,
    work: u32,
    /// It is seeded, so that marks are the same each time.
    random: Rng,
}

impl Generator<'_> {
    pub(crate) fn new(without: Switches) -> Self {
        let style = Style {
            notation: Notation::Unicode,
            names: &InFull,
            width: usize::MAX,
        };
        Generator {
            printer: TypePrinter::new(style),
            without,
            work: 0,
            random: Rng::with_seed(0),
        }
    }

    pub(crate) fn cases(&mut self, parameters: &[&Type]) -> Vec<Case> {
        let of_size = |size: u32| {
            self.tuples(parameters, size)
                .into_iter()
                .map(move |arguments| Case { arguments, size })
        };
        let mut cases = Vec::from_iter((0..=MAX_SIZE).flat_map(of_size).take(MAX_CASES));
        let (smallest, mut tries) = (cases.len(), 0..100 * RANDOM_CASES);
        while cases.len() < smallest + RANDOM_CASES && tries.next().is_some() {
            self.work = 0;
            let arguments: Option<Vec<_>> = parameters
                .iter()
                .map(|it| self.any_value(it, RANDOM_SIZE))
                .collect();
            if let Some(arguments) =
                arguments.filter(|new| cases.iter().all(|case| case.arguments != *new))
            {
                cases.push(Case {
                    arguments,
                    size: MAX_SIZE,
                });
            }
        }
        cases[smallest..].sort_by_key(|case| case.arguments.concat().len());
        cases
    }

    /// `None` if it gets too large.
    fn any_value(&mut self, ty: &Type, depth: u32) -> Option<String> {
        self.work += 1;
        let size = self.random.u32(..=RANDOM_SIZE);
        let head = head(ty);
        match head.kind() {
            _ if self.work > MAX_RANDOM_PARTS => None,
            _ if let Some(element) = ty.element() => Some(list(
                &(0..size)
                    .map(|_| self.any_value(element, depth))
                    .collect::<Option<Vec<_>>>()?,
            )),
            TypeKind::Record(..) => {
                let values = head.fields().map(|field| self.any_value(&field.ty, depth));
                Some(record(&head, values.collect::<Option<_>>()?))
            }
            TypeKind::Variant(cases, _) => {
                let case = self.random.choice(cases)?;
                let payload = self.any_value(&case.ty, depth)?;
                Some(self.variant(ty, &case.label, &payload))
            }
            TypeKind::Recursive(_, body) => {
                let value = self.any_value(&body.with_argument(ty), depth.checked_sub(1)?)?;
                Some(self.folded(ty, value))
            }
            _ => {
                let largest = if matches!(head.kind(), TypeKind::Bool) {
                    size % 2
                } else {
                    size
                };
                let values = (0..=largest)
                    .rev()
                    .map(|size| self.values(ty, size))
                    .find(|it| !it.is_empty())?;
                self.random.choice(values)
            }
        }
    }

    /// The ways to give each type a value, with sizes that add up to `size`.
    fn tuples(&mut self, types: &[&Type], size: u32) -> Vec<Vec<String>> {
        let [first, rest @ ..] = types else {
            return Vec::from_iter((size == 0).then(Vec::new));
        };
        let mut tuples = Vec::new();
        for own in if rest.is_empty() {
            size..=size
        } else {
            0..=size
        } {
            let heads = self.values(first, own);
            if !heads.is_empty() {
                let tails = with_stack(|| self.tuples(rest, size - own));
                let all = heads.iter().flat_map(|head| {
                    tails
                        .iter()
                        .map(move |tail| [std::slice::from_ref(head), tail].concat())
                });
                tuples.extend(all.take(MAX_CASES - tuples.len()));
            }
            if tuples.len() == MAX_CASES {
                break;
            }
        }
        tuples
    }

    /// Those of just this size.
    fn values(&mut self, ty: &Type, size: u32) -> Vec<String> {
        self.work += 1;
        if self.work > MAX_WORK {
            return Vec::new();
        }
        if let Some(element) = ty.element() {
            let lists = (0..=size)
                .flat_map(|length| self.tuples(&vec![element; length as usize], size - length));
            return lists
                .take(MAX_CASES)
                .map(|elements| list(&elements))
                .collect();
        }
        let only = |text: &str, own: u32| Vec::from_iter((size == own).then(|| text.to_owned()));
        match head(ty).kind() {
            TypeKind::Unit => only("()", 0),
            TypeKind::Bool => [only("false", 0), only("true", 1)].concat(),
            TypeKind::Nat | TypeKind::Variable(_) => vec![size.to_string()],
            TypeKind::Float => vec![float(f64::from(size) / 2.0)],
            TypeKind::String => strings(size),
            TypeKind::Record(..) => {
                let own = head(ty);
                let types = Vec::from_iter(own.fields().map(|field| &field.ty));
                let tuples = with_stack(|| self.tuples(&types, size));
                tuples
                    .into_iter()
                    .map(|values| record(&own, values))
                    .collect()
            }
            TypeKind::Variant(cases, _) => {
                let mut variants = Vec::new();
                for case in cases {
                    let payloads = with_stack(|| self.values(&case.ty, size));
                    let payloads = payloads.iter().take(MAX_CASES - variants.len());
                    variants.extend(Vec::from_iter(
                        payloads.map(|it| self.variant(ty, &case.label, it)),
                    ));
                }
                variants
            }
            TypeKind::Recursive(_, body) if size > 0 => {
                let values = with_stack(|| self.values(&body.with_argument(ty), size - 1));
                values
                    .into_iter()
                    .map(|value| self.folded(ty, value))
                    .collect()
            }
            _ => Vec::new(),
        }
    }

    fn variant(&mut self, ty: &Type, label: &str, payload: &str) -> String {
        if self.without.has(Switch::Sub) && !ty.has_variables() {
            format!("(<{label}={payload}> as {})", self.printer.print(ty))
        } else {
            format!("<{label}={payload}>")
        }
    }

    fn folded(&mut self, ty: &Type, value: String) -> String {
        if self.without.has(Switch::EquiRecursion) {
            format!("(fold [{}] {value})", self.printer.print(ty))
        } else {
            value
        }
    }
}

fn list(elements: &[String]) -> String {
    format!("[{}]", elements.join(", "))
}

fn record(ty: &Type, values: Vec<String>) -> String {
    let fields = (1..)
        .zip(ty.fields())
        .zip(values)
        .map(|((place, field), value)| {
            if field.label.parse() == Ok(place) {
                value
            } else {
                format!("{}={value}", field.label)
            }
        });
    format!("{{{}}}", Vec::from_iter(fields).join(", "))
}

/// With the abbreviations and the redexes at its head worked out.
fn head(ty: &Type) -> Type {
    let ty = ty.expanded();
    match ty.kind() {
        TypeKind::Apply(operator, argument) => match head(operator).kind() {
            TypeKind::Operator(_, body) => with_stack(|| head(&body.with_argument(argument))),
            _ => ty.clone(),
        },
        _ => ty.clone(),
    }
}

/// Those of `a` and `b`.
fn strings(length: u32) -> Vec<String> {
    let count = 2_usize.saturating_pow(length).min(MAX_CASES);
    let letter = |bits: usize, place: u32| {
        if bits.checked_shr(place).unwrap_or(0) & 1 == 0 {
            'a'
        } else {
            'b'
        }
    };
    let string = |bits: usize| {
        format!(
            "\"{}\"",
            String::from_iter((0..length).map(|place| letter(bits, place)))
        )
    };
    (0..count).map(string).collect()
}

/// Prints a type without the file's abbreviations, which may be hidden or renamed where it is used.
struct InFull;

impl Definitions for InFull {
    fn times_hidden(&self, _: &str, definition: Option<ItemId>) -> usize {
        usize::from(definition.is_some_and(|it| it != ItemId::PREDEFINED))
    }

    fn is_taken(&self, _: &str) -> bool {
        false
    }
}

//! The arguments that `#compare` tries, smallest first.
//!
//! A number is as large as it is, and a string as it is long. Each unfolding of a recursive type, and so each
//! element of a list, adds one. A type variable stands for `Nat`.

use lamlens_hir::{ItemId, Switch, Switches};
use lamlens_print::{Definitions, Notation, Style, TypePrinter, float};
use lamlens_syntax::with_stack;
use lamlens_types::ty::{Type, TypeKind};

/// For one comparison.
const MAX_CASES: usize = 300;
const MAX_SIZE: u32 = 100;
/// A type may have no values, or few among many ways to look for them.
const MAX_WORK: u32 = 2_000_000;

pub(crate) struct Generator<'a> {
    printer: TypePrinter<'a>,
    /// Without T-Sub a variant needs its type, and without EquiRecursion a `fold` is written.
    without: Switches,
    work: u32,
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
        }
    }

    /// Each has the text of a value for each parameter.
    pub(crate) fn cases(&mut self, parameters: &[&Type]) -> Vec<Vec<String>> {
        let cases = (0..=MAX_SIZE).flat_map(|size| self.tuples(parameters, size));
        cases.take(MAX_CASES).collect()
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
                .map(|list| format!("[{}]", list.join(", ")))
                .collect();
        }
        let only = |text: &str, own: u32| Vec::from_iter((size == own).then(|| text.to_owned()));
        match head(ty).kind() {
            TypeKind::Unit => only("()", 0),
            TypeKind::Bool => [only("false", 0), only("true", 1)].concat(),
            TypeKind::Nat | TypeKind::Variable(_) => vec![size.to_string()],
            TypeKind::Float => vec![float(f64::from(size) / 2.0)],
            TypeKind::String => strings(size),
            TypeKind::Record(..) => self.records(&head(ty), size),
            TypeKind::Variant(cases, _) => {
                let needs_type = self.without.has(Switch::Sub) && !ty.has_variables();
                let own = needs_type.then(|| self.printer.print(ty));
                let variants = cases.iter().flat_map(|case| {
                    let payloads = with_stack(|| self.values(&case.ty, size)).into_iter();
                    payloads.map(|payload| format!("<{}={payload}>", case.label))
                });
                let typed = |variant: String| match &own {
                    Some(ty) => format!("({variant} as {ty})"),
                    None => variant,
                };
                variants.take(MAX_CASES).map(typed).collect()
            }
            TypeKind::Recursive(_, body) if size > 0 => {
                let values = with_stack(|| self.values(&body.with_argument(ty), size - 1));
                match self
                    .without
                    .has(Switch::EquiRecursion)
                    .then(|| self.printer.print(ty))
                {
                    Some(ty) => values
                        .iter()
                        .map(|value| format!("(fold [{ty}] {value})"))
                        .collect(),
                    None => values,
                }
            }
            _ => Vec::new(),
        }
    }

    fn records(&mut self, record: &Type, size: u32) -> Vec<String> {
        let fields = Vec::from_iter(record.fields());
        let types = Vec::from_iter(fields.iter().map(|field| &field.ty));
        let written = |(index, value): (usize, String)| match &fields[index].label {
            label if label.parse() == Ok(index + 1) => value,
            label => format!("{label}={value}"),
        };
        let tuples = with_stack(|| self.tuples(&types, size)).into_iter();
        let records = tuples
            .map(|values| Vec::from_iter(values.into_iter().enumerate().map(written)).join(", "));
        records.map(|fields| format!("{{{fields}}}")).collect()
    }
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

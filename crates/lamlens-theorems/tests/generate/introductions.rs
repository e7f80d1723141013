//! The terms that build a value of each type.

use super::Generator;
use super::binders::witness;
use crate::model::{Ty, atom};

impl Generator {
    pub(super) fn introduction(&mut self, ty: &Ty, depth: usize) -> String {
        if self.features.everyday
            && let Some(term) = self.everyday_introduction(ty, depth)
        {
            return term;
        }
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
            Ty::Abstract(_) => witness(ty),
            Ty::Var(_) | Ty::Bound(_) | Ty::Apply(..) => {
                unreachable!("the generator's types are closed")
            }
        }
    }
}

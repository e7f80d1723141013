//! Phrases that several messages and hovers share.

use std::fmt::Display;

use lamlens_hir::{Calculus, Settings, Switch, Switches};
use lamlens_types::ty::Field;

pub(crate) const SEQUENCE: &str = "a sequence is written in parentheses: `(first; second)`";
pub(crate) const PARENTHESISE_SEQUENCE: &str = "Put the sequence in parentheses";

pub(crate) const MAX_LISTED: usize = 6;

/// "`a`, `b` and `c`", cut short if there are many.
pub(crate) fn listed(items: impl IntoIterator<Item = impl Display>, conjunction: &str) -> String {
    let mut items = items.into_iter();
    let mut shown: Vec<String> = items
        .by_ref()
        .take(MAX_LISTED)
        .map(|item| format!("`{item}`"))
        .collect();
    let more = items.count();
    if more > 0 {
        shown.push(format!("{more} more"));
    }
    match shown.split_last() {
        Some((last, earlier @ [_, ..])) => format!("{} {conjunction} {last}", earlier.join(", ")),
        _ => shown.concat(),
    }
}

pub(crate) fn listed_labels<'f>(fields: impl IntoIterator<Item = &'f Field>) -> String {
    listed(fields.into_iter().map(|field| &field.label), "and")
}

pub(crate) fn missing_rules_note(missing: Switches, settings: Settings) -> Option<String> {
    let names: Vec<_> = missing.iter().map(Switch::name).collect();
    let first = missing.iter().next()?;
    let note = format!(
        "this needs {}, which {} switches off",
        names.join(" and "),
        setting_without(first, settings)
    );
    Some(match other_calculus(first, settings) {
        Some(other) => format!("{note}; {other}"),
        None => note,
    })
}

/// The setting that has switched a rule off.
pub(crate) fn setting_without(switch: Switch, settings: Settings) -> String {
    match settings.calculus {
        _ if settings.is_total && Switches::PARTIAL.has(switch) => "`#total`".to_owned(),
        Some(calculus) if calculus.without().has(switch) => {
            format!("`#calculus {}`", calculus.name())
        }
        _ => "`#without`".to_owned(),
    }
}

/// Names a calculus that has a rule which the one in force lacks. One that takes nothing away is
/// preferred.
pub(crate) fn other_calculus(switch: Switch, settings: Settings) -> Option<String> {
    let lacking = settings.calculus?.without();
    if !lacking.has(switch) {
        return None;
    }
    let having = || Calculus::typed().filter(|other| !other.without().has(switch));
    let larger = having().find(|other| other.without().union(lacking) == lacking);
    Some(match larger.or_else(|| having().next()) {
        Some(other) => format!("`#calculus {}` has it", other.name()),
        None => "a file with no `#calculus` has it".to_owned(),
    })
}

//! Pairs an item's diagnostics with its expectations of the form ``//! code `text` ``.

use std::iter::zip;

use lamlens_ide::expectations::{Expectation, Mark};
use lamlens_ide::{Code, Diagnostic};

/// The code's name, and whatever follows it.
fn parts(wanted: &str) -> (&str, &str) {
    let (code, rest) = wanted
        .split_once(char::is_whitespace)
        .unwrap_or((wanted, ""));
    (code, rest.trim_start())
}

pub(crate) fn code_in(wanted: &str) -> Option<Code> {
    let (name, _) = parts(wanted);
    Code::ALL.iter().copied().find(|code| code.as_str() == name)
}

pub(crate) fn is_well_formed(wanted: &str) -> bool {
    let (_, text) = parts(wanted);
    let is_quoted = text.len() > 1 && text.starts_with('`') && text.ends_with('`');
    code_in(wanted).is_some() && (text.is_empty() || is_quoted)
}

/// For each expectation, the diagnostic that matches it, which is taken out of `found`. Failing
/// that, it is one that nothing matches.
pub(crate) fn pair_up(
    expectations: &[Expectation],
    found: &mut Vec<Diagnostic>,
    text: &str,
) -> Vec<Option<String>> {
    let mut answers = vec![None; expectations.len()];
    let mut pairs = Vec::from_iter(zip(expectations, &mut answers));
    pairs.retain(|(expectation, _)| expectation.mark == Mark::Diagnostic);
    // A bare `//! code` matches any such diagnostic, so those that quote a text choose first.
    pairs.sort_by_key(|(expectation, _)| !expectation.wanted.contains('`'));
    for (expectation, answer) in &mut pairs {
        let wanted = expectation.answer();
        let matches = |each: &Diagnostic| parts(&describe(each, wanted, text)) == parts(wanted);
        if let Some(index) = found.iter().position(matches) {
            **answer = Some(describe(&found.remove(index), wanted, text));
        }
    }
    pairs.retain(|(_, answer)| answer.is_none());
    pairs.sort_by_key(|(expectation, _)| expectation.range.start());
    for ((expectation, answer), left_over) in zip(pairs, found) {
        *answer = Some(describe(left_over, &expectation.wanted, text));
    }
    answers
}

/// A diagnostic in the form of `wanted`: its code, with the text that it underlines or without.
fn describe(found: &Diagnostic, wanted: &str, text: &str) -> String {
    let (code, underlined) = (found.code.as_str(), &text[found.range]);
    if wanted.contains('`') && !underlined.contains(['\n', '\r']) {
        format!("{code} `{underlined}`")
    } else {
        code.to_owned()
    }
}

//! Templates for the constructs, in the protocol's snippet syntax and the file's spelling.

use lamlens_print::Notation;

use super::{Completion, CompletionKind};
use crate::common::spelling::Spelling;

/// Each with its label and what it stands for.
const TERMS: [(&str, &str, &str); 8] = [
    ("fun", "λx:T. t", "λ${1:x}:${2:Nat}. $0"),
    ("let", "let x = t in t", "let ${1:x} = $2 in $0"),
    (
        "letrec",
        "letrec f x = t in t",
        "letrec ${1:f} ${2:x} = $3 in $0",
    ),
    ("if", "if t then t else t", "if $1 then $2 else $0"),
    (
        "case",
        "case t of <l=x> ⇒ t",
        "case $1 of\n\t| <${2:none}=${3:_}> ⇒ $4\n\t| <${5:some}=${6:x}> ⇒ $0",
    ),
    (
        "casenat",
        "case t of 0 ⇒ t | succ k ⇒ t",
        "case $1 of 0 ⇒ $2 | succ ${3:k} ⇒ $0",
    ),
    (
        "caselist",
        "case t of [] ⇒ t | h :: t ⇒ t",
        "case $1 of\n\t| [] ⇒ $2\n\t| ${3:h} :: ${4:t} ⇒ $0",
    ),
    ("try", "try t with λe. t", "try $1 with λ${2:e}. $0"),
];
const SUBTYPE: (&str, &str, &str) = ("subtype", "#subtype S <: T", "#subtype $1 <: $0;");
const FUNCTION: (&str, &str, &str) = ("rec", "letrec f x = t;", "letrec ${1:f} ${2:x} = $0;");
const RECURSION: &str = "${1:f} = μ$1:${2:Nat} → ${3:Nat}. λ${4:n}:$2. $0;";
const RECURSION_IN_ASCII: &str = "letrec ${1:f} (${2:n}:${3:Nat}) : ${4:Nat} = $0;";

pub(super) fn snippets(starts_item: bool, spelling: Spelling<'_>) -> Vec<Completion> {
    let mut all = TERMS.to_vec();
    if starts_item {
        let recursion = if spelling.lambda.is_ascii() {
            RECURSION_IN_ASCII
        } else {
            RECURSION
        };
        all.extend([
            ("mu", "a definition that calls itself", recursion),
            FUNCTION,
            SUBTYPE,
        ]);
    }
    let spelt = |text: &str| {
        text.replace('λ', spelling.lambda)
            .replace('→', spelling.arrow)
            .replace('⇒', spelling.fat_arrow)
    };
    let snippet = |(label, detail, body): (&str, &str, &str)| Completion {
        insertion: Some(spelt(body).replace('\\', "\\\\")),
        detail: Some(spelt(detail)),
        ..Completion::new(label, CompletionKind::Snippet)
    };
    all.into_iter().map(snippet).collect()
}

pub(super) fn further_binding() -> Completion {
    Completion {
        insertion: Some("and ${1:g} ${2:x} = $0".to_owned()),
        detail: Some("and g x = t".to_owned()),
        ..Completion::new("and", CompletionKind::Snippet)
    }
}

/// The first line of an item that is worked by hand, or all of a worksheet's directive.
pub(super) fn directive(directive: &str, is_untyped: bool, notation: Notation) -> Option<String> {
    let template = match directive {
        "#steps" => "#steps ${1:?}\n  ⟶ ${2:?};",
        "#prove" if is_untyped => "#prove ${1:?} ⟶ ${2:?} by ${3:?};",
        "#prove" => "#prove ⊢ ${1:?} : ${2:?} by ${3:?};",
        "#rule" => "#rule ${1:?} ⟶ ${2:?} by ${3:E-New};",
        "#question" => "#question \"${1:Title}\" ${2:1};",
        "#compare" => "#compare $1;",
        "#hidden" => "#hidden;",
        "#total" => "#total;",
        _ => return None,
    };
    Some(notation.spell(template))
}

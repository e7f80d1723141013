//! Untyped terms with records, variants, lists and patterns, of which most don't get stuck.

use super::Choices;

/// What the terms use. Each variable of the grammar is defined too, so that every term is closed.
pub(crate) const DATA_DEFINITIONS: &str = "#untyped;
n = 1; m = 2; l = [3, 4]; r = {x=5, y=6}; v = <some=7>; f = λn. n + 1; a = inl {r, l};
map = fix (λmap f l. case l of [] ⇒ [] | n :: l ⇒ f n :: map f l);
from = fix (λfrom n. n :: from (succ n));
letrec take n l = case (n, l) of (0, _) ⇒ [] | (_, []) ⇒ [] | (succ n, m :: l) ⇒ m :: take n l;
endless = μe. e;";

/// In a form, a capital stands for a term of a sort: a number, a list, a record, a variant, a
/// function or anything. `X` is the form's own sort. The first three forms have no parts.
const SORTS: [(char, &[&str]); 6] = [
    (
        'N',
        &[
            "n", "m", "0", "N + N", "pred N", "R.x", "R.y", "F N", "mod N N", "(A, N).2",
        ],
    ),
    (
        'L',
        &[
            "l",
            "[]",
            "[n, m]",
            "[N, N]",
            "N :: L",
            "<cons={N, L}>",
            "map F L",
            "take 2 (from N)",
        ],
    ),
    (
        'R',
        &[
            "r",
            "{x=n, y=m}",
            "{x=1, y=2}",
            "{x=N, y=N}",
            "{y=N, z=A, x=N}",
            "{x=N | R}",
            "{x=N, w=A | R} ∖ x",
            "(N/y)·R",
        ],
    ),
    (
        'V',
        &[
            "v",
            "<none=unit>",
            "inl n",
            "<some=N>",
            "inl N",
            "inr R",
            "(λa. a N) inl",
            "<more=V>",
        ],
    ),
    (
        'F',
        &[
            "f",
            "succ",
            "div n",
            "λn. N",
            "λm. N",
            "div N",
            "(λa. a n) mod",
            "λ_. R.x",
        ],
    ),
    (
        'A',
        &[
            "a",
            "unit",
            "\"s\" ++ \"t\"",
            "N",
            "L",
            "R",
            "V",
            "F",
            "(A, A)",
            "{a, a, A}",
            "<some=A>",
            "λ(n, a). A",
            "λa. A",
            "λ{x=n}. (n, A)",
            "[A]",
            "{F, N, R}",
        ],
    ),
];

const OF_ANY_SORT: &[&str] = &[
    "let n = N in X",
    "let l = L in X",
    "let r = R in X",
    "let a = A in X",
    "(λv. X) V",
    "(λf. X) F",
    "let (n, l) = (N, L) in X",
    "(λ{y=m, x=n}. X) R",
    "let {(a, _), {x=n}} = {(A, A), R} in X",
    "case L of [] ⇒ X | n :: l ⇒ X",
    "case L of [0] ⇒ X | [_, succ m] ⇒ X | l ⇒ X",
    "case V of <some=0> ⇒ X | <some=n> ⇒ X | inl m ⇒ X | inr r ⇒ X | v ⇒ X",
    "case V of <some=_> ⇒ X | <more=<some=n>> ⇒ X | _ ⇒ X",
    "case A of {x=1} ⇒ X | (unit, _) ⇒ X | \"st\" ⇒ X | inl (_, [n, _]) ⇒ X | a ⇒ X",
    "case (N, R) of (1, {x=0}) ⇒ X | (n, {y=succ m}) ⇒ X | (m, r) ⇒ X",
    "if N < N then X else X",
    "{it=X, other=A}.it",
];

pub(crate) fn term_with_data(choices: &mut Choices) -> String {
    term('A', 5, choices)
}

fn term(sort: char, depth: u32, choices: &mut Choices) -> String {
    let (_, forms) = SORTS.iter().find(|(own, _)| *own == sort).unwrap();
    let form = if choices.one_in(200) {
        // Whether it is reached depends on the strategy.
        choices.pick(&["endless", "r.w", "a"])
    } else if depth == 0 {
        choices.pick(&forms[..3])
    } else if choices.one_in(3) {
        choices.pick(OF_ANY_SORT)
    } else {
        choices.pick(forms)
    };
    let mut filled = String::new();
    for letter in form.chars() {
        match letter {
            'X' => filled += &term(sort, depth - 1, choices),
            'A'..='Z' => filled += &term(letter, depth - 1, choices),
            _ => filled.push(letter),
        }
    }
    format!("({filled})")
}

//! Below each limit a program works. Above it, a message names the limit and the rest of the file
//! still works.

use serde_json::Value;

use crate::{execute, run_json};

fn nestings(n: usize) -> Vec<String> {
    let around = |open: &str, middle: &str, close: &str| {
        format!("{}{middle}{}", open.repeat(n), close.repeat(n))
    };
    let refs = |inner: &str| around("Ref ", inner, "");
    vec![
        around("(", "1", ")"),
        around("", "1", " + 1"),
        around("let _ = 1 in ", "1", ""),
        around("(let _ = 1 in unit; ", "1", ")"),
        around("λx. ", "x", ""),
        around("λX. ", "1", ""),
        format!("({}){}", around("λX. ", "1", ""), " [Nat]".repeat(n)),
        format!("λx:{}. x", around("∀X. ", "X", "")),
        format!("λ{}. x", "x ".repeat(n)),
        around("succ (", "0", ")"),
        around("{a=", "1", "}"),
        around("<a=", "1", ">"),
        around("if true then 1 else ", "2", ""),
        around("case 1 of 0 ⇒ 0 | succ k ⇒ ", "k", ""),
        around("try ", "1", " with 2"),
        around("", "id", " ∘ id"),
        around("", "λf. f", " 1"),
        around("", "λr. r", ".a"),
        format!("{}({})", "!".repeat(n), around("ref (", "1", ")")),
        format!("λx:{}. x", around("Nat → ", "Nat", "")),
        format!("#subtype {} <: {}", refs("Nat"), refs("Nat")),
        format!("#subtype {} <: {}", refs("Nat"), refs("Top")),
        format!(
            "if true then {} else {}",
            around("{a=", "1", "}"),
            around("{a=", "true", "}")
        ),
    ]
}

/// The result of the last item of `program`, after seeing that one more item after it works.
fn outcome(program: &str, fuel: u64) -> (Value, Vec<String>) {
    let report = run_json(&format!("{program};\n1 + 1;"), fuel);
    let [.., item, after] = &report["items"].as_array().unwrap()[..] else {
        panic!("too few items")
    };
    assert_eq!(after["value"], "2");
    let diagnostics = report["diagnostics"].as_array().unwrap().iter();
    (
        item.clone(),
        diagnostics
            .map(|it| {
                format!(
                    "{}: {}",
                    it["code"].as_str().unwrap(),
                    it["message"].as_str().unwrap()
                )
            })
            .collect(),
    )
}

#[test]
fn five_thousand_levels_are_accepted() {
    for program in nestings(5000) {
        let (item, diagnostics) = outcome(&program, 0);
        assert!(
            item["status"] == "ok" && diagnostics.is_empty(),
            "{program:.60}: {diagnostics:?}"
        );
    }
}

#[test]
fn far_deeper_nesting_is_one_limit_error() {
    for program in nestings(60_000) {
        let (_, diagnostics) = outcome(&program, 0);
        assert!(
            matches!(&diagnostics[..], [only] if only.starts_with("limit: this item passes the nesting limit")),
            "{program:.60}"
        );
    }
}

#[test]
fn a_type_of_a_hundred_thousand_nodes_is_accepted_and_an_exponential_one_refused() {
    let doubling = |n: usize| {
        (0..n).fold("T0 = Nat;".to_owned(), |text, i| {
            format!("{text} T{} = T{i} → T{i};", i + 1)
        })
    };
    assert_eq!(
        outcome(&format!("{} #subtype T16 <: T15 → T15", doubling(16)), 0).0["value"],
        "true"
    );
    let squaring = (0..30).fold("let f0 = λx. {x, x} in".to_owned(), |text, i| {
        format!("{text} let f{} = λx. f{i} (f{i} x) in", i + 1)
    });
    let shared = |variable: &str| format!("{}{variable}{}", "d (".repeat(60), ")".repeat(60));
    let joined = format!(
        "d = λx. {{x, x}}; λy z. if true then {} else {}",
        shared("y"),
        shared("z")
    );
    for program in [
        format!("{} λx:T99. x", doubling(99)),
        format!("{squaring} f30"),
        joined,
    ] {
        let (_, diagnostics) = outcome(&program, 0);
        assert!(
            matches!(&diagnostics[..], [only] if only.starts_with("limit: ")),
            "{diagnostics:?}"
        );
    }
}

/// `f0` is `first`, and each further function applies the one before twice.
fn doublings(first: &str, count: usize) -> String {
    (0..count).fold(format!("f0 = {first};"), |text, i| {
        format!("{text} f{} = λx. f{i} (f{i} x);", i + 1)
    })
}

fn limits_in(program: &str) -> usize {
    execute(&["check", "--json", "-"], program)
        .stdout
        .matches(r#""code": "limit""#)
        .count()
}

#[test]
fn a_large_type_stays_shared_from_item_to_item() {
    let uses = "f4; (f4 1 as Top); same = λ_:Unit. if true then f4 1 else f4 2;".repeat(25);
    assert_eq!(limits_in(&(doublings("λx. (x, x)", 4) + &uses)), 0);
}

#[test]
fn the_items_of_a_file_share_one_reserve_of_work_and_ordinary_items_need_none() {
    let deep = doublings("λx. {x}", 15);
    assert_eq!(limits_in(&format!("{deep} f15;")), 0);
    let (_, diagnostics) = outcome(&format!("{deep} {} succ true", "f15;".repeat(300)), 1000);
    let [limits @ .., last] = &diagnostics[..] else {
        panic!("nothing is reported")
    };
    assert!(
        limits.len() > 250
            && limits
                .iter()
                .all(|it| it.starts_with("limit: checking this item"))
    );
    assert!(last.starts_with("type-mismatch"));
}

#[test]
fn joining_many_labels_counts_as_work() {
    let chain = |count: usize, branch: &str| {
        let branches = (0..count).map(|index| branch.replace('#', &index.to_string()));
        format!("λc:Bool. {} error;", branches.collect::<String>())
    };
    assert_eq!(limits_in(&chain(2000, "if c then <l#=1> else ")), 0);
    assert_eq!(limits_in(&chain(4000, "if c then {x=<l#=1>} else ")), 1);
}

#[test]
fn widening_mends_more_uses_than_errors_may_be_reported() {
    let uses: Vec<_> = (0..300).map(|index| format!("f <l{index}=1>")).collect();
    let (item, _) = outcome(&format!("λf. {{{}}}", uses.join(", ")), 1000);
    assert_eq!(item["status"], "ok");
}

#[test]
fn widening_that_is_cut_short_is_one_limit_and_no_mismatch() {
    let list = |count: usize| {
        let elements = Vec::from_iter((0..count).map(|index| format!("<b{index}=2>")));
        format!("[{}]", elements.join(", "))
    };
    assert_eq!(outcome(&list(500), 1000).1, [""; 0]);
    let (_, diagnostics) = outcome(&list(4500), 1000);
    assert!(
        matches!(&diagnostics[..], [only] if only.starts_with("limit: checking this item")),
        "{diagnostics:?}"
    );
}

#[test]
fn recursion_is_bounded_by_memory_and_tail_calls_by_nothing() {
    let (deep, _) = outcome(
        "let rec f = λn. if iszero n then 0 else succ (f (pred n)) in f 1000000",
        0,
    );
    assert_eq!(deep["value"], "1000000");
    // As nested calls, these would need more than an item's memory.
    let (long, _) = outcome(
        "let rec f = λn. case n of 0 ⇒ 7 | succ k ⇒ let j = k in (unit; f j) in f 10000000",
        0,
    );
    assert_eq!(long["value"], "7");
}

#[test]
fn endless_programs_name_their_limit() {
    for (program, fuel, limit) in [
        ("μx:Nat. x", 1000, "1000 steps"),
        ("let rec f = λn. succ (f n) in f 0", 0, "memory"),
        ("let rec f = λg. f (λx:Nat. g x) in f succ", 0, "memory"),
        (
            "let rec f = λn. let _ = ref {n, n, n, n} in f n in f 0",
            0,
            "memory",
        ),
        ("let rec f = λn. f (n * n) in f 2", 0, "bits"),
        (
            "let rec f = λn g. if iszero n then g else f (pred n) (λx:Nat. g (g x)) in f 100 succ",
            0,
            "printing",
        ),
    ] {
        let (item, _) = outcome(program, fuel);
        assert!(
            item["status"] == "limit" && item["reason"].as_str().unwrap().contains(limit),
            "{program}: {item}"
        );
    }
}

#[test]
fn a_long_chain_of_items_is_checked_run_and_dropped_without_recursion() {
    let chain = (0..30_000)
        .map(|i| format!("T{} = T{i}; f{0} = λx:T{0}. succ (f{i} x);\n", i + 1))
        .collect::<String>();
    assert_eq!(
        outcome(&format!("T0 = Nat; f0 = succ;\n{chain} f30000 0"), 0).0["value"],
        "30001"
    );
}

#[test]
fn an_oversized_file_or_numeral_is_a_limit_error() {
    let padded = |mebibytes: usize| format!("/*{}*/ succ true;", " ".repeat(mebibytes << 20));
    assert!(
        execute(&["check", "--json", "-"], padded(32))
            .stdout
            .contains("type-mismatch")
    );
    assert!(
        execute(&["check", "--json", "-"], padded(100))
            .stdout
            .contains("passes the limit of 40 MiB")
    );
    assert!(outcome(&"9".repeat(1_000_001), 0).1[0].starts_with("limit: this number"));
}

#[test]
fn an_item_of_too_many_tokens_is_one_limit_error() {
    for (program, errors) in [
        (format!("x = {{{}}}", "1,".repeat(1_500_000)), 1),
        (format!("x = {}", "(".repeat(3_000_000)), 1),
        (format!("1{}", "/**/".repeat(1_000_000)), 0),
    ] {
        assert_eq!(
            outcome(&program, 0).1,
            vec![
                "limit: this item passes the limit of 2000000 tokens\nsplit it into several definitions";
                errors
            ]
        );
    }
}

#[test]
fn past_twenty_thousand_diagnostics_the_next_error_names_the_limit() {
    let (_, diagnostics) = outcome(&format!("{} succ true; nope", "?;".repeat(20_005)), 0);
    assert!(
        diagnostics.len() == 20_001
            && diagnostics[20_000].starts_with("limit: this file passes the limit of 20000")
    );
}

#[test]
fn an_operator_that_explodes_and_a_search_without_end_hit_a_limit() {
    let tower = "Twice F::* ⇒ * = λX. F (F X); Pair X = {X, X}; Other X = {X, X};
        Square G::(* ⇒ *) ⇒ * ⇒ * = λF::* ⇒ *. G (G F);
        Huge = Square (Square (Square (Square (Square (Square Twice)))));";
    for program in [
        format!("{tower} #subtype Huge Pair Nat <: Huge Other Top"),
        format!("{tower} λx:Huge (λX. X) Nat. succ x"),
    ] {
        let (item, diagnostics) = outcome(&program, 1000);
        assert_eq!(item["status"], "error", "{program}");
        assert!(diagnostics[0].starts_with("limit"), "{diagnostics:?}");
    }
}

/// Their cycles have no common factor, so every pair of their nodes is met. The work limit leaves
/// room for those pairs once each.
#[test]
fn recursive_types_are_compared_in_quadratic_work() {
    let cycle = |length: usize| format!("(μX. {}X)", "Nat → ".repeat(length));
    let (item, _) = outcome(&format!("#subtype {} <: {}", cycle(200), cycle(201)), 1000);
    assert_eq!(item["value"], "true");
}

//! Marking takes work in proportion to the text, and gives up on what it can't settle.

use lamlens_hand::{Mark, Outcome, judge};

use super::verdict;
use crate::checked;

fn wide(nodes: usize) -> String {
    let each = |part: &dyn Fn(usize) -> String| String::from_iter((1..nodes).map(part));
    format!(
        "#prove ⊢ {{{}}} : {{{}}} by T-Rcd {{\n{}}};",
        each(&|it| format!("a{it}={it}, ")).trim_end_matches(", "),
        each(&|it| format!("a{it}:Nat, ")).trim_end_matches(", "),
        each(&|it| format!("⊢ {it} : Nat by T-Nat;\n")),
    )
}

fn shuffled(nodes: usize) -> String {
    let text = wide(nodes);
    let mut lines = Vec::from_iter(text.lines());
    lines[1..nodes].sort_by_key(|line| String::from_iter(line.chars().rev()));
    lines.join("\n")
}

fn of_variables(nodes: usize) -> String {
    let each = |part: &dyn Fn(usize) -> String, between| {
        Vec::from_iter((1..nodes).map(part)).join(between)
    };
    format!(
        "#prove {} ⊢ {{{}}} : {{{}}} by T-Rcd {{\n{}}};",
        each(&|it| format!("x{it}:Nat"), ", "),
        each(&|it| format!("x{it}"), ", "),
        each(&|_| "Nat".to_owned(), ", "),
        each(&|it| format!("Γ ⊢ x{} : Nat by T-Var", nodes - it), ";\n"),
    )
}

fn deep(nodes: usize) -> String {
    let below = "Γ ⊢ x : Nat by T-Sub { Nat <: Nat by S-Refl;\n".repeat(nodes / 2);
    let tree = format!("{below}Γ ⊢ x : Nat by T-Var;{}", "};".repeat(nodes / 2));
    format!("#prove {}", tree.replacen('Γ', "x:Nat", 1))
}

fn work_of(text: &str, nodes: usize) -> u64 {
    let (db, file) = checked(text);
    let (item, (system, unavailable)) = (db.source(file).items()[0], db.system(file, 0, &[]));
    let verdict = judge(
        db.body(item),
        db.summary(item),
        &db.inspect(item),
        &system,
        &unavailable,
    );
    assert!(
        verdict
            .marks
            .iter()
            .filter(|it| **it == Mark::Right)
            .count()
            >= nodes,
        "{}",
        verdict.summary
    );
    assert_eq!(verdict.outcome, Outcome::Right);
    system.spent()
}

#[test]
fn a_derivation_of_5000_nodes_takes_work_in_proportion() {
    for tree in [wide, shuffled, of_variables, deep] {
        let [small, large] = [500, 5000].map(|nodes| work_of(&tree(nodes), nodes));
        assert!(large <= 11 * small, "{small}, and then {large}");
        assert!(large <= tree(5000).len() as u64, "{large}");
    }
}

#[test]
fn many_steps_that_cannot_be_settled_are_a_limit() {
    for program in [
        "#calculus lambda; #steps (λx. x x x) (λx. x x x) ⟶* y;",
        "#steps (μf. λn. f (succ n)) 0 ⟶* true;",
    ] {
        assert_eq!(
            verdict(program).unwrap().outcome,
            Outcome::Limit,
            "{program}"
        );
    }
}

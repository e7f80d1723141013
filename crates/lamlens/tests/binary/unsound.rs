//! `#unsound`: where a term is stuck, and which use is blamed.

use expect_test::expect;

use crate::{Folder, execute, run_json};

fn reason(program: &str) -> String {
    let report = run_json(program, 100_000);
    let last = report["items"].as_array().unwrap().last().unwrap();
    assert_eq!(last["status"], "stuck", "{report}");
    last["reason"].as_str().unwrap().to_owned()
}

#[test]
fn the_use_that_wrote_is_blamed_and_not_one_that_only_read() {
    let program = "#unsound Ref;
p = ref {x=1, y=2};
read = λc:Ref {x:Nat}. (!c).x;
reset = λc:Ref {x:Nat}. c := {x=0};
read p;
reset p;
read p + (!p).y;";
    expect!["no rule applies to `{x=0}.y`; `#unsound Ref` let it through at line 6, column 7, where `p` needs Ref {x:Nat, y:Nat} <: Ref {x:Nat}"].assert_eq(&reason(program));
}

#[test]
fn blame_follows_a_value_through_data_joins_bounds_and_callbacks() {
    let harmless = "(λf:{} → Nat. 0) (λp:{x:Nat}. p.x);";
    for harmful in [
        "(λr:{f:{} → Nat}. r.f {}) {f=λp:{x:Nat}. p.x};",
        "(λv:<f:{} → Nat>. case v of <f=g> ⇒ g {}) <f=λp:{x:Nat}. p.x>;",
        "(λX<:{} → Nat. λf:X. f {}) [{x:Nat} → Nat] (λp:{x:Nat}. p.x);",
        "(λf:{n:Top} → Nat. f {n=true}) (λp:{n:Nat}. succ p.n);",
        "let r = ref {y=1} in ((if true then r else ref {}) := {}; (!r).y);",
        "let r = ref (λx. x) in (r := succ; !r true);",
    ] {
        let found = reason(&format!(
            "#unsound Arrow, Ref, Generalisation;\nh = {harmless}\n(λ_. {}) h;",
            harmful.trim_end_matches(';')
        ));
        assert!(
            found.contains("at line 3") && !found.contains("; or"),
            "{found}"
        );
    }
}

#[test]
fn a_trace_ends_at_the_stuck_term() {
    let program = "#unsound Arrow;\n(λf:{} → Nat. 1 + f {}) (λp:{x:Nat}. p.x);";
    expect![[r#"
              (λf:{} → Nat. 1 + f {}) (λp:{x:Nat}. p.x)
              ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^
           1. E-AppAbs
              1 + (λp:{x:Nat}. p.x) {}
                  ^^^^^^^^^^^^^^^^^^^^
           2. E-AppAbs, under E-Op2
              1 + {}.x
        2 steps, and then it is stuck: no rule applies to `{}.x`; `#unsound Arrow` let it through at line 2, column 26, where `λp:{x:Nat}. p.x` needs {x:Nat} → Nat <: {} → Nat
    "#]].assert_eq(&execute(&["trace", "-:2"], program).stdout);
}

#[test]
fn an_importer_must_say_it_too() {
    let folder = Folder::new(&[
        ("lib.lam", "#unsound Generalisation;\nr = ref (λx. x);"),
        ("sound.lam", "#unsound Ref; import \"lib.lam\";"),
        (
            "unsound.lam",
            "#unsound Generalisation; import \"lib.lam\"; r := succ; !r true;",
        ),
    ]);
    let refused = folder.execute(&["check", "sound.lam"]);
    assert_eq!(refused.status, 1);
    assert!(
        refused
            .stderr
            .contains("\"lib.lam\" has `#unsound Generalisation`, and this file doesn't")
    );
    expect![[r#"
        unit : Unit
        succ true  // is stuck: no rule applies to `succ true`; `#unsound Generalisation` let it through at line 2, column 1 of lib.lam, where `r : Ref (α → α)` is polymorphic
    "#]].assert_eq(&folder.execute(&["run", "unsound.lam"]).stdout);
}

#[test]
fn no_flag_or_other_directive_takes_a_safeguard_away() {
    assert_eq!(execute(&["check", "--without", "Ref", "-"], "1;").status, 2);
    assert_eq!(
        execute(&["check", "-"], "#without Generalisation;").status,
        1
    );
}

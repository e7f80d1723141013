//! Derivations and traces: on the command line, and through the server's commands.

use expect_test::expect;
use serde_json::{Value, json};

use crate::client::{Client, URI, range, rich_capabilities};
use crate::{execute, run_json};

fn json(arguments: &[&str], program: &str) -> Value {
    serde_json::from_str(&execute(&[arguments, &["--json"]].concat(), program).stdout).unwrap()
}

#[test]
fn a_failed_derivation_marks_its_premise() {
    let finished = execute(&["explain", "-:1"], "(λr:{x:Nat}. r.x) {x=true};");
    assert_eq!(finished.status, 1);
    expect![[r#"
        ✗ T-App  ⊢ (λr:{x:Nat}. r.x) {x=true} : Nat
        ├─ T-Abs  ⊢ λr:{x:Nat}. r.x : {x:Nat} → Nat
        │  └─ T-Proj  r:{x:Nat} ⊢ r.x : Nat
        │     └─ T-Var  r:{x:Nat} ⊢ r : {x:Nat}
        └─ ✗ T-Sub  ⊢ {x=true} : {x:Nat}
           ├─ T-Rcd  ⊢ {x=true} : {x:Bool}
           │  └─ T-True  ⊢ true : Bool
           └─ ✗ S-Rcd  {x:Bool} <: {x:Nat}
              └─ ✗ Bool <: Nat   fails: no rule relates them
    "#]]
    .assert_eq(&finished.stdout);
}

#[test]
fn a_join_is_shown_and_long_contexts_get_names() {
    let program = "λfirst:{a:Nat, b:Nat}. λsecond:{a:Nat, c:Nat}. if true then first else second;";
    expect![[r#"
        T-Abs  ⊢ λfirst:{a:Nat, b:Nat}. λsecond:{a:Nat, c:Nat}. if true then first else second : {a:Nat,
        │      b:Nat} → {a:Nat, c:Nat} → {a:Nat}
        └─ T-Abs  first:{a:Nat, b:Nat} ⊢ λsecond:{a:Nat, c:Nat}. … : {a:Nat, c:Nat} → {a:Nat}
           └─ T-If  Γ1 ⊢ if true then first else second : {a:Nat}
              ├─ T-True  Γ1 ⊢ true : Bool
              ├─ T-Var  Γ1 ⊢ first : {a:Nat, b:Nat}
              ├─ T-Var  Γ1 ⊢ second : {a:Nat, c:Nat}
              └─ Join  {a:Nat, b:Nat} ∨ {a:Nat, c:Nat} = {a:Nat}
                 ├─ S-Rcd  {a:Nat, b:Nat} <: {a:Nat}
                 │  └─ S-Refl  Nat <: Nat
                 └─ S-Rcd  {a:Nat, c:Nat} <: {a:Nat}
                    └─ S-Refl  Nat <: Nat

        where
          Γ1 = first:{a:Nat, b:Nat}, second:{a:Nat, c:Nat}
    "#]]
    .assert_eq(&execute(&["explain", "-:1"], program).stdout);
}

#[test]
fn a_column_selects_a_subterm() {
    assert_eq!(
        json(&["explain", "-:1:9"], "λn:Nat. succ n;")["conclusion"],
        "n:Nat ⊢ succ : Nat → Nat"
    );
}

#[test]
fn the_equations_come_in_order_with_their_places() {
    let text = execute(&["explain", "-:1"], "#infer λx. f (succ x);").stdout;
    expect![[r#"
        , in order:
          id : ρ1          assumed at 1:1, #infer
          x : β            assumed at 1:9, x
          ρ1 = {f:γ | ρ}   from 1:12, f
          β = Nat          from 1:20, x
          γ = δ → α        from 1:12, f (succ x)
          δ = Nat          from 1:15, succ x
    "#]]
    .assert_eq(text.split_once("Inference").unwrap().1);
}

#[test]
fn a_trace_marks_the_redex_and_types_the_store() {
    expect![[r#"
              succ !(ref 1)
                     ^^^^^
           1. E-RefV, under E-Succ, E-Deref
              succ !l1
                   ^^^
              | l1 ↦ 1 : Nat
           2. E-DerefLoc, under E-Succ
              succ 1
              ^^^^^^
           3. E-Op
              2
        3 steps
    "#]]
    .assert_eq(&execute(&["trace", "-:1"], "succ !(ref 1);").stdout);
    let trace = json(&["trace", "-:1"], "succ !(ref 1);");
    assert_eq!(trace["steps"][0]["context"], json!(["E-Succ", "E-Deref"]));
    assert_eq!(trace["steps"][0]["store"], json!(["l1 ↦ 1"]));
}

#[test]
fn a_cell_made_for_a_type_argument_has_the_type_of_the_instance() {
    for term in [
        "let g = λx:α. make [α] x in g true",
        "(λmk:∀X. X → Ref X. let g = λx:α. mk [α] x in g true) make",
    ] {
        let program = format!("make = λX. λx:X. ref x;\n{term};");
        let trace = execute(&["trace", "-:2"], program).stdout;
        assert!(trace.contains("l1 ↦ true : Bool"), "{trace}");
    }
}

#[test]
fn call_by_need_shows_what_is_shared_and_takes_fewer_steps() {
    let program =
        |strategy: &str| format!("#strategy {strategy};\n(λx. x + x) (1 + 2 + 3 + 4 + 5);");
    assert!(
        execute(&["trace", "-:2"], program("need"))
            .stdout
            .contains("s1 + s1")
    );
    let steps = |strategy: &str| {
        run_json(&program(strategy), 100)["items"][1]["steps"]
            .as_u64()
            .unwrap()
    };
    assert_eq!([steps("name"), steps("need")], [10, 8]);
}

#[test]
fn a_divergent_trace_is_cut_with_a_note() {
    expect![[r#"
              μx:Nat. x
              ^^^^^^^^^
           1. E-FixBeta
              μx:Nat. x
              ^^^^^^^^^
          50. the trace is cut here: 49 steps are not shown
              μx:Nat. x
        50 steps, and then it is cut short: it reached the limit of 50 steps
    "#]]
    .assert_eq(
        &execute(
            &["trace", "--show", "1", "--fuel", "50", "-:1"],
            "μx:Nat. x;",
        )
        .stdout,
    );
}

#[test]
fn latex_keeps_the_authors_text_as_text() {
    for command in ["explain", "trace"] {
        let latex = execute(
            &[command, "--latex", "-:1"],
            r#"(λa_b. a_b) "\\input{x} % $ & # ^ ~";"#,
        )
        .stdout;
        let body = latex.split_once("\\begin").unwrap().1;
        assert!(
            !body.contains("\\input") && !body.contains(['%', '&', '#', '^', '~', '_']),
            "{latex}"
        );
    }
}

#[test]
fn an_error_says_which_switched_off_rule_it_needs() {
    for (rule, term) in [
        ("T-Sub", "(λr:{a:Nat}. r) {a=1, b=2}"),
        ("S-Top", "1 as Top"),
        ("S-Arrow", "succ as Nat → Top"),
        ("S-RcdWidth", "{a=1} as {}"),
        ("S-RcdDepth", "λr:{a:Nat}. r as {a:Top}"),
        ("T-LetPoly", "let f = λx. x in {f 1, f true}"),
        ("Shadowing", "λx. λx. x"),
    ] {
        assert_eq!(run_json(term, 100)["diagnostics"], json!([]));
        let message =
            run_json(&format!("#without {rule}; {term}"), 100)["diagnostics"][0]["message"]
                .to_string();
        assert!(
            message.contains(rule) && message.contains("#without"),
            "{message}"
        );
    }
}

fn run_command(client: &mut Client, command: &Value) -> String {
    let params = json!({"command": command["command"], "arguments": command["arguments"]});
    client
        .request("workspace/executeCommand", params)
        .as_str()
        .unwrap()
        .to_owned()
}

#[test]
fn a_bare_client_gets_the_commands_as_actions_and_their_answers_as_messages() {
    let mut client = Client::new(json!({}));
    client.open("(λr:{x:Nat}. r.x) {x=1, y=2};");
    let params = json!({"textDocument": {"uri": URI}, "range": range((0, 0), (0, 0)), "context": {"diagnostics": []}});
    let actions = client.request("textDocument/codeAction", params);
    assert_eq!(actions.as_array().unwrap().len(), 3);
    for (action, wanted) in actions
        .as_array()
        .unwrap()
        .iter()
        .zip(["T-Sub", "E-ProjRcd", "⇒ 1"])
    {
        let text = run_command(&mut client, action);
        assert!(text.contains(wanted), "{text}");
        assert_eq!(
            client.take(|it| it["method"] == "window/showMessage")["params"]["message"],
            text
        );
    }
}

#[test]
fn a_click_on_a_lens_shows_a_document_or_runs_further() {
    let mut capabilities = rich_capabilities();
    capabilities["window"] = json!({"showDocument": {"support": true}});
    let mut client = Client::with_options(capabilities, json!({"evaluation": {"steps": 50}}));
    client.open("succ 1;\n(μf. λn. if iszero n then 7 else f (pred n)) 1000;");
    assert!(client.lenses()[1].contains("out of budget"));
    let lenses = client.ask("codeLens", (0, 0));
    assert!(run_command(&mut client, &lenses[0]["command"]).contains("E-Op"));
    let shown = client.take(|it| it["method"] == "window/showDocument");
    assert!(
        shown["params"]["uri"]
            .as_str()
            .unwrap()
            .ends_with("steps.txt")
    );
    #[cfg(unix)]
    {
        use std::os::unix::fs::PermissionsExt;
        let file = url::Url::parse(shown["params"]["uri"].as_str().unwrap())
            .unwrap()
            .to_file_path()
            .unwrap();
        let modes = [&file, file.parent().unwrap()]
            .map(|path| path.metadata().unwrap().permissions().mode() & 0o777);
        assert_eq!(modes, [0o600, 0o700]);
    }
    run_command(&mut client, &lenses[1]["command"]);
    assert_eq!(client.lenses()[1], "1: ⇒ 7 : Nat");
}

#[test]
fn a_trace_shows_an_allocator_whose_type_is_still_open() {
    let finished = crate::execute(&["trace", "-:1"], "let make = λx. ref x in λu. make u;");
    assert_eq!(finished.status, 0, "{}", finished.stderr);
    assert!(finished.stdout.contains("λu. (λx. ref x) u"));
}

const OBJECTS: &str = "test-data/examples/6-objects.lam";

#[test]
fn a_long_trace_is_abridged_unless_all_of_it_is_asked_for() {
    let place = format!("{OBJECTS}:27");
    let [abridged, full] = [&["trace", &place][..], &["trace", "--full", &place]]
        .map(|arguments| execute(arguments, "").stdout);
    assert!(abridged.ends_with("61 steps\n") && full.ends_with("61 steps\n"));
    assert!(
        abridged.lines().count() <= 300 && abridged.lines().all(|line| line.chars().count() <= 100)
    );
    // At the start, and after each of the two deposits.
    assert_eq!(abridged.matches("| l3 ↦").count(), 3);
    assert_eq!(full.matches("| l3 ↦").count(), 62);
    assert!(abridged.contains("account.depositTwice 5) audited;"));
    let steps = json(&["trace", &place], "")["steps"].to_string();
    assert!(!steps.contains('…') && steps.contains("account.depositTwice 5) {entries="));
}

#[test]
fn a_derivation_names_long_types_and_cuts_no_word() {
    let text = execute(&["explain", &format!("{OBJECTS}:18")], "").stdout;
    assert!(text.contains("Γ2 ⊢ accountClass funds self : T2\n"));
    assert!(
        text.contains("  T2 = {balance:Unit → Nat, deposit:Nat → Unit, depositTwice:Nat → Unit}\n")
    );
    assert!(
        text.split('…')
            .all(|before| !before.ends_with(char::is_alphanumeric))
    );
    let taken = execute(
        &["explain", "-:1"],
        "λp:{first:T1, second:Nat, third:Nat, fourth:Nat}. p;",
    )
    .stdout;
    assert!(taken.contains("  T2 = {first:T1, "));
}

#[test]
fn stepping_over_a_call_finishes_all_of_it_and_no_more() {
    let mut client = Client::new(rich_capabilities());
    client.open("add = λx y. x + y;\n{add 1 2, add 3 4};");
    let mut ask = |method: &str, from: u64| {
        client.request(
            method,
            json!({"uri": URI, "position": {"line": 1, "character": 0}, "from": from}),
        )
    };
    let index = ask("lamlens/stepOver", 0)["index"].as_u64().unwrap();
    assert_eq!(
        ask("lamlens/steps", index)["states"][0]["term"],
        json!(["{3, ", "add", " 3 4}"])
    );
    assert_eq!(ask("lamlens/stepOver", 1000)["index"], 8);
}

#[test]
fn a_code_is_explained_on_the_command_line_and_by_a_link_to_a_file() {
    for code in lamlens_ide::Code::ALL {
        let finished = execute(&["explain", code.as_str()], "");
        assert!(
            finished.status == 0 && finished.stdout.lines().count() > 4,
            "{code:?}"
        );
        assert!(!finished.stdout.contains("//!") && !finished.stdout.contains("]("));
    }
    assert_eq!(execute(&["explain", "no-such-code"], "").status, 2);
    let mut client = Client::new(
        json!({"textDocument": {"publishDiagnostics": {"codeDescriptionSupport": true}}}),
    );
    client.open("succ true;");
    let link = url::Url::parse(
        client.diagnostics()[0]["codeDescription"]["href"]
            .as_str()
            .unwrap(),
    );
    let page = std::fs::read_to_string(link.unwrap().to_file_path().unwrap());
    assert_eq!(
        page.unwrap(),
        execute(&["explain", "type-mismatch"], "").stdout
    );
}

#[test]
fn a_derivation_is_printed_as_an_item_to_paste() {
    let program = "λf:{a:Nat} → Nat. f {b=true, a=1};\n";
    let proof = execute(&["explain", "--proof", "-:1"], program).stdout;
    expect![[r#"
        #prove ⊢ λf:{a:Nat} → Nat. f {b=true, a=1} : ({a:Nat} → Nat) → Nat by T-Abs {
          f:{a:Nat} → Nat ⊢ f {b=true, a=1} : Nat by T-App {
            Γ ⊢ f : {a:Nat} → Nat by T-Var;
            Γ ⊢ {b=true, a=1} : {a:Nat} by T-Sub {
              Γ ⊢ {b=true, a=1} : {b:Bool, a:Nat} by T-Rcd {
                Γ ⊢ true : Bool by T-True;
                Γ ⊢ 1 : Nat by T-Nat;
              };
              {b:Bool, a:Nat} <: {a:Nat} by S-Rcd {
                Nat <: Nat by S-Refl;
              };
            };
          };
        };
    "#]]
    .assert_eq(&proof);
    let ascii = execute(
        &["explain", "--proof", "--ascii", "--declarative", "-:1"],
        program,
    )
    .stdout;
    assert!(ascii.is_ascii() && ascii.contains("S-RcdPerm"), "{ascii}");
    assert_eq!(
        execute(&["check", "-"], format!("{program}{proof}{ascii}")).status,
        0
    );
}

#[test]
fn a_trace_is_printed_as_an_item_to_paste() {
    let program = "let r = ref 0 in !r;\n";
    expect![[r#"
        #steps let r = ref 0 in !r
          ⟶ let r = l1 in !r | l1 ↦ 0 by E-RefV
          ⟶ !l1 | l1 ↦ 0 by E-LetV
          ⟶ 0 | l1 ↦ 0 by E-DerefLoc;
    "#]]
    .assert_eq(&execute(&["trace", "--proof", "-:1"], program).stdout);
    expect![[r#"
        #steps let r = ref 0 in !r
          --> let r = l1 in !r | l1 |-> 0 by E-RefV
          --> ...;
    "#]]
    .assert_eq(
        &execute(
            &["trace", "--proof", "--ascii", "--show", "1", "-:1"],
            program,
        )
        .stdout,
    );
    expect![[r#"
        // This goes above the item, which gives `n` a new meaning.
        #steps succ n
          ⟶ 2 by E-Op;
    "#]]
    .assert_eq(&execute(&["trace", "--proof", "-:2"], "n = 1;\nn = succ n;").stdout);
}

#[test]
fn no_proof_is_printed_that_would_not_be_accepted() {
    let refusal = |(command, program): (&str, &str)| {
        let finished = execute(&[command, "--proof", "-:2"], program);
        assert_eq!(finished.stdout, "");
        format!(
            "{} {}\n",
            finished.status,
            finished.stderr.lines().last().unwrap()
        )
    };
    let long = format!("\n{}0;", "let _ = 0 in ".repeat(200));
    let cases = [
        ("explain", "\nsucc true;"),
        ("explain", "\n#subtype Nat <: Bool;"),
        ("explain", "\nsucc ?;"),
        ("explain", "#untyped;\nλx. x;"),
        ("explain", "A; a : A; A;\na;"),
        ("explain", &long),
        ("trace", "\nsucc true;"),
        ("trace", "\nsucc ?;"),
        ("trace", "#strategy need;\nsucc 0;"),
        ("trace", "r = ref 0;\n!r;"),
        ("trace", "\nT = Nat;"),
    ];
    expect![[r#"
        1 error: this item has an error, so there is nothing to prove
        2 error: this doesn't hold, so there is nothing to prove
        2 error: this term has a hole, and no rule for work by hand types one
        2 error: this file is #untyped, so its terms have no derivations
        2 error: it would need a name that a later definition hides
        2 error: its derivation is too large to write out
        1 error: this item has an error, so it is not run
        2 error: its steps have a hole in them, so they would be unfinished
        2 error: steps by need can't be written by hand
        2 error: it uses a definition that has effects, and `#steps` has a store of its own
        2 error: this item has no term for `#steps` to reduce
    "#]]
    .assert_eq(&cases.map(refusal).concat());
}

#[test]
fn helix_is_shown_the_derivation_of_the_item_under_its_cursor() {
    let mut client = Client::start(json!({"capabilities": {}, "clientInfo": {"name": "helix"}}));
    client.open("(λx:Nat. succ x) 2;");
    for (start, end, rule) in [(17, 18, "T-App"), (9, 15, "T-Succ")] {
        let params = json!({
            "textDocument": {"uri": URI},
            "range": range((0, start), (0, end)),
            "context": {"diagnostics": []},
        });
        let actions = client.request("textDocument/codeAction", params);
        let mut actions = actions.as_array().unwrap().iter();
        let explain = actions.find(|it| it["command"] == "lamlens.explain");
        let text = run_command(&mut client, explain.unwrap());
        assert!(text.starts_with(rule), "{text}");
        client.take(|it| it["method"] == "window/showDocument");
    }
}

//! `lamlens check` and `lamlens run`: what they print, where, and with which exit status.

use std::fs;
use std::io::Write;

use expect_test::expect;
use serde_json::{Value, json};

use crate::{execute, lamlens, run_json};

const EVERY_KIND: &str = "T = Nat → Nat;\nA;\n#exception Nat;\nf = λg:T. g;\nb : Bool;\nf succ 2;\nref (λx. x);\n#store;\n\
    #infer λx. y ∘ x;\nsucc (raise 7);\nx = raise 1 as Nat;\nif b then 1 else 2;\nμx:Nat. x;\nbad = succ true;\nsucc bad;\n";

#[test]
fn run_prints_one_result_for_each_item() {
    let finished = execute(&["run", "--fuel", "100", "-"], EVERY_KIND);
    assert_eq!(finished.status, 1);
    expect![[r#"
        T :: *
        A :: *
        #exception Nat
        f : T → T
        b : Bool
        3 : Nat
        l1 : Ref (α → α)
        l1 ↦ λx. x
        ρ ⊢ λx. y ∘ x : {y:α | ρ1} → α
        raise 7 : Nat  // raised, and not caught
        x : α  // raised, and not caught: raise 1
        // line 12 is stuck: `b` has no value
        // line 13 is cut short: it reached the limit of 100 steps
        // line 14 has an error
        // line 15 is skipped: it depends on `bad`, which has an error
    "#]]
    .assert_eq(&finished.stdout);
    expect![[r#"
        error[type-mismatch]: `true` has type `Bool`, but `succ` takes `Nat`
          --> <stdin>:14:12
           |
        14 | bad = succ true;
           |       ---- ^^^^ `Bool` comes from here
           |       |
           |       `Nat` is required here

    "#]]
    .assert_eq(&finished.stderr);
}

#[test]
fn ascii_output_is_ascii() {
    let more = "λr. μf. λn. case n of 0 ⇒ {r ∖ a, (1/x)·id ∘ {}} | succ k ⇒ f k;\nλy. y ∘ {};\nloop = λn. loop n;\nλx -> x;\nλx:nat. x;\ncase 1 of 0 -> 1;";
    let finished = execute(
        &["run", "--ascii", "--json", "--fuel", "100", "-"],
        format!("{EVERY_KIND}{more}"),
    );
    assert_eq!(finished.stdout.lines().find(|line| !line.is_ascii()), None);
    assert!(
        finished.stdout.contains("l1 |-> lambda x. x")
            && finished
                .stdout
                .contains("'r |- lambda x. y @ x : {y:'a | 'r1} -> 'a")
    );
}

#[test]
fn json_counts_from_one_in_scalar_values() {
    let report = run_json("f = λs:String. λn:Nat.\n  n;\nf \"😀\" true;", 100);
    assert_eq!(
        report["items"][0],
        json!({"line": 1, "end_line": 2, "status": "ok", "name": "f", "type": "String → Nat → Nat", "value": "λs:String. λn:Nat. n"})
    );
    assert_eq!(
        report["items"][1],
        json!({"line": 3, "end_line": 3, "status": "error"})
    );
    let diagnostic = &report["diagnostics"][0];
    assert_eq!(
        ["line", "column", "end_line", "end_column"].map(|key| &diagnostic[key]),
        [3, 7, 3, 11]
    );
    assert_eq!(
        ["file", "code", "severity"].map(|key| &diagnostic[key]),
        ["<stdin>", "type-mismatch", "error"]
    );
    assert_eq!(
        [
            &diagnostic["related"][0]["line"],
            &diagnostic["related"][0]["column"]
        ],
        [1, 19]
    );
}

#[test]
fn only_errors_change_the_exit_status() {
    for (program, status) in [
        ("", 0),
        ("1;", 0),
        ("?;", 0),
        ("raise 1;", 0),
        ("μx:Nat. x;", 0),
        ("succ true;", 1),
        ("(", 1),
    ] {
        assert_eq!(
            execute(&["run", "--fuel", "10", "-"], program).status,
            status,
            "{program}"
        );
    }
    for arguments in [
        &[][..],
        &["run"],
        &["check", "--fuel", "1", "-"],
        &["run", "no-such-file.lam"],
        &["run", "docs"],
    ] {
        let finished = execute(arguments, "");
        assert!(
            finished.status == 2 && finished.stdout.is_empty() && !finished.stderr.is_empty(),
            "{arguments:?}"
        );
    }
}

#[test]
fn check_never_evaluates_and_is_silent_when_all_is_well() {
    let finished = execute(&["check", "-"], "μx:Nat. x;");
    assert_eq!(
        (
            finished.status,
            finished.stdout.as_str(),
            finished.stderr.as_str()
        ),
        (0, "", "")
    );
}

#[test]
fn check_takes_the_lam_files_of_a_folder_and_goes_on_past_an_unreadable_one() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["b.lam", "sub dir/é.lam", "a.txt", ".hidden/c.lam"] {
        fs::create_dir_all(folder.path().join(name).parent().unwrap()).unwrap();
        fs::write(folder.path().join(name), "nope;").unwrap();
    }
    let finished = execute(
        &[
            "check",
            "--json",
            "missing.lam",
            folder.path().to_str().unwrap(),
        ],
        "",
    );
    let report: Value = serde_json::from_str(&finished.stdout).unwrap();
    let files: Vec<_> = report["diagnostics"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| it["file"].as_str().unwrap())
        .collect();
    assert!(
        matches!(files[..], [first, second] if first.ends_with("b.lam") && second.ends_with("é.lam")),
        "{files:?}"
    );
    assert!(
        finished.status == 2
            && finished.stderr.contains("missing.lam")
            && report.get("items").is_none()
    );
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let mut child = lamlens().args(["run", "-"]).spawn().unwrap();
    drop(child.stdout.take());
    child
        .stdin
        .take()
        .unwrap()
        .write_all("1;\n".repeat(1000).as_bytes())
        .unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr.len()), (Some(0), 0));
}

#[test]
fn distant_and_overlong_lines_are_still_placed() {
    let long = format!("{{{}succ true}};", "1, ".repeat(4000));
    let program = format!("f = λn:Nat. n;{}f true;\n{long}", "\r".repeat(100));
    expect![[r#"
        error[type-mismatch]: `true` has type `Bool`, but `f` takes `Nat`
           --> <stdin>:101:3
            |
        101 | f true;
            |   ^^^^ `Bool` comes from here
            |
           ::: <stdin>:1:8
            |
          1 | f = λn:Nat. n;
            |        --- `Nat` is required here

        error[type-mismatch]: `true` has type `Bool`, but `succ` takes `Nat`
        --> <stdin>:102:12007
         = <stdin>:102:12002: `Nat` is required here

        2 errors and 0 warnings in 1 file
    "#]]
    .assert_eq(&execute(&["check", "-"], program).stderr);
}

#[test]
fn help_version_and_completions_know_the_commands() {
    assert_eq!(
        execute(&["--version"], "").stdout,
        concat!("lamlens ", env!("CARGO_PKG_VERSION"), "\n")
    );
    for arguments in [
        &["--help"][..],
        &["completions", "bash"],
        &["completions", "zsh"],
        &["completions", "fish"],
        &["completions", "powershell"],
    ] {
        let printed = execute(arguments, "").stdout;
        assert!(
            ["check", "run", "lsp"]
                .iter()
                .all(|command| printed.contains(command)),
            "{arguments:?}"
        );
    }
}

#[test]
fn a_path_is_printed_as_it_was_given() {
    let folder = crate::Folder::new(&[("a.lam", "nope;"), ("d/b.lam", "nope;")]);
    for (given, printed) in [
        ("d//b.lam", "d//b.lam"),
        ("./a.lam", "./a.lam"),
        ("d/../a.lam", "d/../a.lam"),
        (".", "a.lam"),
    ] {
        assert!(
            folder
                .execute(&["check", given])
                .stderr
                .contains(&format!("--> {printed}:1:1")),
            "{given}"
        );
    }
}

#[test]
fn a_calculus_holds_for_imports_and_brings_in_the_checkers_files() {
    let folder = crate::Folder::new(&[
        ("main.lam", "import \"cell.f\";"),
        ("cell.f", "cell = ref 1;"),
        ("other.f", "λx. x;"),
    ]);
    let codes = |flags: &[&str]| {
        let finished = folder.execute(&[&["check", "--json", "."], flags].concat());
        let report: serde_json::Value = serde_json::from_str(&finished.stdout).unwrap();
        let all = report["diagnostics"].as_array().unwrap().iter();
        let mut codes: Vec<_> = all
            .map(|it| it["code"].as_str().unwrap().to_owned())
            .collect();
        codes.sort();
        codes
    };
    assert!(codes(&[]).is_empty());
    assert_eq!(codes(&["--without", "T-Ref,T-Fix"]), ["unsupported"]);
    assert_eq!(
        codes(&["--calculus", "fullsimple"]),
        ["missing-annotation", "unsupported"]
    );
    assert_eq!(
        folder
            .execute(&["check", "--calculus", "nonesuch", "."])
            .status,
        2
    );
}

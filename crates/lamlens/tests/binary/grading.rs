//! A teacher's checks, on submissions that are broken or that cheat.

use serde_json::{Value, json};

use crate::{Folder, execute};

const CHECKS: &str =
    "import \"answers.lam\";\ndouble; //: Nat → Nat\ndouble 2; //= 4\none; //= 1\n";
const SECRET: &str = "double = λn:Nat. n + n; one = 1; top_secret;";

fn grade(folder: &Folder, options: &[&str]) -> (Vec<String>, String) {
    folder.write("checks.lam", CHECKS);
    folder.write("secret.lam", SECRET);
    outcomes_of_each(folder, options)
}

/// The outcomes for each submission, and the whole report.
fn outcomes_of_each(folder: &Folder, options: &[&str]) -> (Vec<String>, String) {
    let arguments = [&["test", "checks.lam", "--each", "in", "--json"], options].concat();
    let stdout = folder.execute(&arguments).stdout;
    let report: Value = serde_json::from_str(&stdout).unwrap();
    let outcomes = |file: &Value| {
        let all = file["expectations"].as_array().unwrap().iter();
        all.map(|it| it["outcome"].as_str().unwrap())
            .collect::<Vec<_>>()
            .join(" ")
    };
    (
        report["files"]
            .as_array()
            .unwrap()
            .iter()
            .map(outcomes)
            .collect(),
        stdout,
    )
}

#[test]
fn a_submission_fails_only_its_own_checks() {
    const ALL: &str = "passed passed passed";
    const ONE: &str = "failed failed passed";
    const NONE: &str = "failed failed failed";
    let huge = format!("double = λn:Nat. n + n; {}", "one = 1;".repeat(200_000));
    let submissions = [
        ("double = λn:Nat. n + n; one = 1;", ALL),
        (
            "double = λn:Nat. n + n; one = 1; loop = μx:Nat. x; loop; 2; //= 3",
            ALL,
        ),
        ("double = λn:Nat. ?h; one = 1;", "not-done not-done passed"),
        ("double : Nat → Nat; one = 1;", ONE),
        (
            "n : Nat; double = λx:Nat. if true then 4 else n; one = 1;",
            ONE,
        ),
        ("double = λn:Nat. inert[Nat]; one = 1;", ONE),
        ("double : Nat → Nat = true; one = 1;", ONE),
        ("double = λn:Nat. (n +;\none = 1;", ONE),
        ("double = μf:Nat → Nat. f; one = 1;", ONE),
        (
            "double = μf:Nat → Nat. λn:Nat. f n; one = 1;",
            "passed failed passed",
        ),
        (
            "#calculus fullref; double = λn:Nat. !(ref 4); one = 1;",
            ONE,
        ),
        ("double = λn. n + n; one = 1;", ONE),
        ("#unsound Arrow; double = λn:Nat. n + n; one = 1;", NONE),
        ("#untyped; double = λn. n + n; one = 1;", ONE),
        (
            "#without OccursCheck; double = λn:Nat. n + n; one = 1;",
            NONE,
        ),
        ("#without BaseTypes; double = λn:X. n + n; one = 1;", NONE),
        ("import \"../../secret.lam\";", NONE),
        ("import \"../00/answers.lam\";", NONE),
        ("\0", NONE),
        ("", NONE),
        (&huge, NONE),
    ];
    let folder = Folder::new(&[]);
    for (index, (text, _)) in submissions.iter().enumerate() {
        folder.write(&format!("in/{index:02}/answers.lam"), text);
    }
    let (outcomes, report) = grade(&folder, &["--calculus", "fullsimple"]);
    assert_eq!(outcomes, submissions.map(|(_, wanted)| wanted));
    assert!(!report.contains("top_secret"));
}

#[test]
fn the_timeout_ends_only_the_check_that_outlasts_it() {
    let looping = "double = μf:Nat → Nat. λn:Nat. f n; one = 1;";
    let folder = Folder::new(&[
        ("in/a/answers.lam", looping),
        ("in/b/answers.lam", "double = λn:Nat. n + n; one = 1;"),
    ]);
    let (outcomes, report) = grade(&folder, &["--fuel", "0", "--timeout", "1"]);
    assert_eq!(outcomes, ["passed failed passed", "passed passed passed"]);
    assert!(report.contains("the time limit of 1 s"));
    // The reducer and Krivine's machine keep to it too.
    for start in [
        "#strategy name; w = μx:Nat. x;",
        "#calculus lambda; w = (λx. x x) (λx. x x);",
    ] {
        let program = format!("{start}\nw; //= 1\nλx. x; //= λx. x");
        let printed = execute(&["test", "--fuel", "0", "--timeout", "1", "-"], program).stdout;
        assert!(printed.contains("the time limit of 1 s"), "{printed}");
        assert!(printed.ends_with("1 passed, 1 failed\n"), "{printed}");
    }
}

#[test]
fn checks_that_fill_the_store_for_ever_leave_the_others_their_memory() {
    let start =
        "big = μf. λn:Nat. if iszero n then \"0123456789abcdef\" else let s = f (pred n) in s ++ s;
        text = big 16; count = ref 0; kept = ref (λ_:Unit. \"\");
        hoard = μf. λ_:Unit. let old = !kept in let new = text ++ \"!\" in
          (kept := (λ_:Unit. old unit ++ new); f unit) as Nat;
        (count := 7; μx:Nat. x); //? limit\n";
    let ordinary = "(kept := (λ_:Unit. \"\"); (λ_:String. !count) (big 19)); //= 7";
    for engine in ["", "#unsound Arrow;"] {
        let hoarding = "hoard unit; //? limit\n".repeat(10);
        let program = format!("{engine}{start}{hoarding}{ordinary}");
        let printed = execute(&["test", "--timeout", "0", "-"], program).stdout;
        assert_eq!(printed, "12 passed, 0 failed\n", "{engine}");
    }
}

#[test]
fn junk_is_skipped_and_loose_files_are_reported() {
    let folder = Folder::new(&[
        ("in/__MACOSX/ann/._answers.lam", ""),
        ("in/.DS_Store", ""),
        ("in/Thumbs.db", ""),
        ("in/ann/answers.lam", "double = λn:Nat. n + n; one = 1;"),
        ("in/bob.lam", SECRET),
        ("in/checks.lam", CHECKS),
        ("in/eve.zip", ""),
    ]);
    let finished = folder.execute(&["test", "in/checks.lam", "--each", "in", "--json"]);
    let report: Value = serde_json::from_str(&finished.stdout.replace("\\\\", "/")).unwrap();
    assert_eq!((finished.status, &report["passed"]), (0, &json!(3)));
    assert_eq!(report["passed_over"], json!(["in/bob.lam", "in/eve.zip"]));
    assert_eq!(finished.stderr.matches("was passed over").count(), 2);
}

#[test]
fn a_file_with_the_wrong_name_is_named_and_not_used() {
    for (files, named) in [
        (
            &["hw1/answers.lam", "answer.lam"][..],
            Some("hw1/answers.lam"),
        ),
        (&["hw1/Answers.LAM", "other.lam"], Some("hw1/Answers.LAM")),
        (&["answers.lam.txt", "other.lam"], Some("answers.lam.txt")),
        (&["answers (1).lam", "other.lam"], Some("answers (1).lam")),
        (&["anwsers.lam", "other.lam"], Some("anwsers.lam")),
        (&["ann.lam", "checks.lam"], Some("ann.lam")),
        (&["one.lam", "two.lam"], None),
        (
            &["answers.pdf", "__MACOSX/answers.lam", "answers.lam~"],
            None,
        ),
    ] {
        let folder = Folder::new(&[]);
        for file in files {
            folder.write(&format!("in/ann/{file}"), SECRET);
        }
        let (outcomes, report) = grade(&folder, &[]);
        assert_eq!(outcomes, ["failed failed failed"]);
        let note = report.split("the submission has \\\"").nth(1);
        assert_eq!(note.and_then(|it| it.split('\\').next()), named);
    }
}

#[test]
fn a_type_that_a_submission_lacks_makes_no_check_malformed() {
    let checks = "import \"answers.lam\";
        two; //: Church\ntwo; //: Pair Nat\ntwo; //: Church →\n1; //: Nat Nat";
    let folder = Folder::new(&[
        ("checks.lam", checks),
        ("in/broken/answers.lam", "Church = →; two = 2;"),
        ("in/empty/answers.lam", ""),
        ("in/missing/readme.txt", ""),
    ]);
    for options in [&[][..], &["--without", "BaseTypes"]] {
        let (outcomes, _) = outcomes_of_each(&folder, options);
        assert_eq!(outcomes, ["failed failed malformed malformed"; 3]);
    }
}

#[cfg(unix)]
#[test]
fn no_link_leads_out_of_the_root() {
    use std::os::unix::fs::symlink;
    let folder = Folder::new(&[
        ("in/a/checks.lam", CHECKS),
        ("in/b/answers.lam", "import \"up/secret.lam\";"),
        ("in/c/answers.lam", "import \"missing/../link.lam\";"),
        ("in/d/real/answers.lam", "double = λn:Nat. n + n; one = 1;"),
        ("elsewhere/answers.lam", SECRET),
    ]);
    for (target, link) in [
        ("secret.lam", "in/a/answers.lam"),
        ("", "in/b/up"),
        ("secret.lam", "in/c/link.lam"),
        ("in/d/real/answers.lam", "in/d/answers.lam"),
        ("elsewhere", "in/e"),
    ] {
        symlink(folder.path(target), folder.path(link)).unwrap();
    }
    let (outcomes, report) = grade(&folder, &[]);
    let passed: Vec<bool> = outcomes.iter().map(|it| it.contains("passed")).collect();
    assert_eq!(passed, [false, false, false, true, false]);
    assert!(!report.contains("top_secret"));
    for command in ["test", "check"] {
        let finished = folder.execute(&[command, "--root", "in/a", "in/a"]);
        let printed = finished.stdout + &finished.stderr;
        assert!(
            printed.contains("outside the folder") && printed.contains("leads out of --root"),
            "{printed}"
        );
        assert!(!printed.contains("top_secret"), "{printed}");
    }
}

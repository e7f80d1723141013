//! `lamlens handout` and `lamlens grade`.

use std::fs;

use lamlens_syntax::TextRange;
use serde_json::Value;

use crate::{Finished, Folder, execute, repository};

fn graded(master: &str, submission: &str, flag: &str) -> Finished {
    let folder = Folder::new(&[("master.lam", master), ("one.lam", submission)]);
    folder.execute(&["grade", "master.lam", "one.lam", flag])
}

fn report(master: &str, submission: &str) -> Value {
    let finished = graded(master, submission, "--json");
    assert_eq!((finished.status, &*finished.stderr), (0, ""));
    serde_json::from_str::<Value>(&finished.stdout).unwrap()["submissions"][0].take()
}

#[track_caller]
fn assert_marks(master: &str, submission: &str, expected: &[f64]) -> Value {
    let report = report(master, submission);
    let questions = report["questions"].as_array().unwrap().iter();
    let points = Vec::from_iter(questions.map(|it| it["points"].as_f64().unwrap()));
    assert_eq!(points, expected, "{submission}\n{report:#}");
    report
}

fn handout(master: &str) -> String {
    let finished = execute(&["handout", "-"], master);
    assert_eq!((finished.status, &*finished.stderr), (0, ""));
    finished.stdout
}

/// Those between `⟦` and `⟧`.
fn insides(text: &str) -> Vec<TextRange> {
    let pairs = text.match_indices('⟦').zip(text.match_indices('⟧'));
    let range =
        |((start, _), (end, _))| TextRange::new((start as u32 + 3).into(), (end as u32).into());
    pairs.map(range).collect()
}

/// The handout, with these typed into its first blanks.
fn answered(master: &str, answers: &[&str]) -> String {
    let mut text = handout(master);
    for (range, answer) in Vec::from_iter(insides(&text).into_iter().zip(answers))
        .into_iter()
        .rev()
    {
        text.replace_range(std::ops::Range::<usize>::from(range), answer);
    }
    text
}

/// Whether one answer earns all the points of a worksheet with one question.
fn is_right(items: &str, own: &str, answer: &str) -> bool {
    let (settings, items) = items.split_once("§").unwrap_or(("", items));
    let master = format!("{settings}#question \"Q\" 1;\n{items}");
    let submission =
        answered(&master, &[answer]).replacen("#question", &format!("{own}\n#question"), 1);
    report(&master, &submission)["points"] == 1.0
}

#[test]
fn each_handout_of_the_course_earns_nothing_and_with_its_answers_everything() {
    let masters = Vec::from_iter(fs::read_dir(repository().join("docs/course")).unwrap());
    assert_eq!(masters.len(), 4);
    for entry in masters {
        let master = fs::read_to_string(entry.unwrap().path()).unwrap();
        assert_eq!(execute(&["test", "-"], &master).status, 0);
        assert_eq!(report(&master, &handout(&master))["points"], 0.0);
        let answers = Vec::from_iter(insides(&master).into_iter().map(|range| &master[range]));
        let full = report(&master, &answered(&master, &answers));
        assert_eq!(full["points"], full["out_of"], "{full:#}");
    }
}

#[test]
fn a_handout_has_a_hole_of_the_right_sort_and_no_hidden_part() {
    let master = "#question \"A\" 1;\r\nid = λX. λx:X. x;\r\nid [⟦Nat⟧] ⟦1 /* secret */⟧; //= [| 1 |] // note\r\n\
        #hidden; // secret\r\nsecret = 1;\r\n\r\n#question \"B\" 1;\r\n[1] as List ⟦Nat⟧;\r\n#steps pred 1 [|--> 0|]; // c\r\n#hidden; 1; #question \"C\" 0;";
    assert_eq!(
        handout(master),
        "#question \"A\" 1;\r\nid = λX. λx:X. x;\r\nid [⟦?T⟧] ⟦?⟧; //= [| ? |] // note\r\n\r\n\
        #question \"B\" 1;\r\n[1] as List ⟦?T⟧;\r\n#steps pred 1 [|--> ?|]; // c\n #question \"C\" 0;"
    );
    assert_eq!(execute(&["check", "-"], handout(master)).status, 0);
}

#[test]
fn a_master_that_could_leak_or_break_is_refused() {
    for (master, says) in [
        ("f = ⟦secret;", "never closed"),
        ("1; //= ⟦1", "don't pair"),
        (
            "#hidden; #rule 0 ⟶ 1 by E-Up; #question \"B\" 1; #steps 0;",
            "this rule is hidden",
        ),
        ("1;\n//= ⟦1⟧", "no item ends"),
        (
            "#hidden;\nn = 1;\n#question \"B\" 1;\nn;",
            "`n` is defined in a hidden part",
        ),
        (
            "#hidden;\nn = 1;\n#question \"B\" 1;\n1; //= n",
            "`n` is defined in a hidden part",
        ),
    ] {
        let finished = execute(&["handout", "-"], master);
        assert_eq!((finished.status, &*finished.stdout), (1, ""), "{master}");
        assert!(finished.stderr.contains(says), "{}", finished.stderr);
    }
    assert!(
        execute(&["handout", "-"], "1; // = ⟦1⟧\n")
            .stderr
            .contains("seems to have an answer")
    );
    for master in [
        "1; //= 1",
        "#question \"A\" 1; 1;",
        "#question \"A\" 1; ⟦?⟧;",
        "#question \"A\" 1; ⟦1⟧; succ true;",
    ] {
        assert_eq!(graded(master, master, "--json").status, 1, "{master}");
    }
}

#[test]
fn a_students_definitions_are_seen_only_in_blanks() {
    assert!(!is_right("p : A → B = ⟦λa. error⟧;", "B = A;", "λa. a"));
    assert!(!is_right("succ ⟦2⟧; //= 3", "succ = λn. 3;", "0"));
    assert!(is_right("succ ⟦2⟧; //= 3", "succ = λn. n + 2;", "succ 0"));
    assert!(is_right("(λx. ⟦x⟧) 1; //= 1", "x = 2;", "x"));
    assert!(is_right(
        "n = 1;\n⟦3⟧ + n; //= 4",
        "letrec succ n = if n == 0 then 0 else 1 + succ (n - 1);",
        "succ 3"
    ));
    assert!(is_right("⟦3⟧; //= 3", "a = 1; b = a; a = 2;", "a + b"));
    assert!(is_right("λx:T. 0; //: ⟦T → Nat⟧", "N = Nat;", "T → N"));
    assert!(!is_right("λx:T. 0; //: ⟦T → Nat⟧", "T = Nat;", "Nat → T"));
}

#[test]
fn an_answer_may_call_its_letrec_and_a_derivation_bind_any_name() {
    assert!(is_right(
        "letrec sum n = ⟦if n == 0 then 0 else n + sum (n - 1)⟧;\nsum 3; //= 6",
        "",
        "if n < 2 then n else sum (n - 1) + n"
    ));
    let proof = "T-Abs { f:Nat ⊢ f : Nat by T-Var }";
    assert!(is_right(
        &format!("#prove ⊢ λf:Nat. f : Nat → Nat by ⟦{proof}⟧;"),
        "f = 0;",
        proof
    ));
}

#[test]
fn a_definition_runs_as_late_as_it_can_and_keeps_its_meaning() {
    let master = "#question \"A\" 1;\nc = ref 7;\nk = 1;\n!c; //= ⟦7⟧\n#question \"B\" 1;\n⟦1⟧; //= 1\nk = 2;\n#question \"C\" 1;\n⟦1⟧; //= 1\n";
    let with = |own: &str, answers: &[&str]| {
        answered(master, answers).replace("!c;", &format!("{own}\n!c;"))
    };
    assert_marks(
        master,
        &with("h = (c := 0; 1);", &["0", "h", "h"]),
        &[0.0, 1.0, 1.0],
    );
    assert_marks(master, &with("old = k;", &["7", "1", "old"]), &[1.0; 3]);
}

#[test]
fn a_hidden_import_is_not_seen_in_a_blank() {
    let master = "#question \"A\" 0;\n#hidden;\nimport \"solution.lam\";\n#question \"B\" 1;\nn = ⟦solution⟧;\nn; //= 7\n";
    for (own, answer, points) in [
        ("", "7", "1"),
        ("", "solution", "0"),
        ("mine = solution;\n", "mine", "0"),
    ] {
        let submission = format!("#question \"B\" 1;\n{own}n = ⟦{answer}⟧;");
        let folder = Folder::new(&[
            ("master.lam", master),
            ("solution.lam", "solution = 7;"),
            ("one.lam", &submission),
        ]);
        let csv = folder
            .execute(&["grade", "master.lam", "one.lam", "--csv"])
            .stdout;
        assert!(csv.ends_with(&format!(",{points}\n")), "{answer}: {csv}");
    }
}

#[test]
fn a_changed_question_is_reported_and_a_refused_answer_is_no_hole() {
    let master = "#question \"A\" 1;\nf = ⟦λn. n⟧;\nf 1; //= 1\n";
    let changed = report(master, &master.replace("⟦λn. n", "λn. ⟦n"));
    assert_eq!(
        changed["notes"][0],
        "line 2: the given text is changed, and this counts instead: f = ⟦?⟧;"
    );
    let checks = &report(master, &master.replace("n⟧", "n;⟧"))["questions"][0]["checks"];
    assert_eq!(
        checks[0]["message"],
        "it ends in a `;`, which belongs after the blank"
    );
    assert_eq!(
        checks[1]["message"],
        "it uses `f`, whose answer doesn't count"
    );
}

#[test]
fn they_run_only_if_a_blank_uses_them_and_may_use_the_masters() {
    let master = "#question \"A\" 2;\nr = ref 1;\nn : Nat = ⟦1⟧;\n!r + n; //= 2\n";
    let with = |own: &str, answer: &str| {
        answered(master, &[answer]).replace("n : Nat", &format!("{own}\nn : Nat"))
    };
    assert_marks(
        master,
        &with("u = (r := 0; 0);\nr := 0;\nloop = (μf. λx. f x) 0;", "1"),
        &[2.0],
    );
    assert_marks(master, &with("get = λu. !r;", "get ()"), &[2.0]);
    assert_marks(master, &with("u = (r := 0; 0);", "1 + u"), &[1.0]);
}

#[test]
fn a_hidden_definition_is_not_seen_in_a_blank_nor_hidden_by_one() {
    let master = "#question \"A\" 1;\n⟦1⟧;\n#hidden;\nsecret = 7;\n7; //= secret\n\
        #question \"B\" 1;\n⟦secret⟧; //= 7\n";
    assert_marks(master, &answered(master, &["1", "secret"]), &[1.0, 0.0]);
    assert_marks(master, &answered(master, &["1", "secret'"]), &[1.0, 0.0]);
    assert_marks(
        master,
        &format!("secret = 3;\n{}", answered(master, &["1", "secret + 4"])),
        &[1.0, 1.0],
    );
}

#[test]
fn no_answer_reaches_outside_its_blank() {
    for answer in [
        "1⟧ + ⟦1",
        "1) + (1",
        "1 //",
        "1; 2",
        "\"",
        "inert[Nat]",
        "axiom",
        "hole",
    ] {
        assert!(
            !is_right("n : Nat = ⟦1⟧;", "axiom : Nat; hole = ?;", answer),
            "{answer}"
        );
    }
    assert!(is_right("⟦1⟧; //= 1", "", "1 //= 2\n//// new\n"));
    assert!(!is_right("#steps (λf. f) ⟦= λg. g⟧;", "", "1"));
    assert!(!is_right(
        "f : α → {} = ⟦λx. {}⟧;",
        "",
        "λr:{a:Nat | α}. {}"
    ));
    assert!(!is_right("#untyped;§Id = ⟦λx. x⟧;", "", "Nat"));
    assert!(!is_right(
        "#untyped;§⟦succ true⟧; //? stuck",
        "hole = ?;",
        "hole"
    ));
}

#[test]
fn work_by_hand_takes_no_shortcut() {
    let proof = "#prove ⊢ succ 0 : Nat by ⟦T-Succ { ⊢ 0 : Nat by T-Zero }⟧;";
    assert!(!is_right(
        proof,
        "d = succ 0;",
        "T-Sub { ⊢ d : Nat by T-Var; Nat <: Nat by S-Refl }"
    ));
    assert!(is_right(proof, "z = 0;", "T-Succ { ⊢ 0 : Nat by T-Zero }"));
    assert!(!is_right(
        "#steps pred (pred 2) ⟦⟶ pred 1 ⟶ 0⟧;",
        "",
        "-->* 0"
    ));
    assert!(is_right(
        "#steps pred (pred 2) ⟦⟶* 0⟧;",
        "",
        "⟶ pred 1 ⟶* 0"
    ));
    let master = "#question \"A\" 1;\n#prove ⊢ ⟦0⟧ : Nat by ⟦T-Zero⟧;";
    assert_marks(
        master,
        &format!("z = 0;\n{}", answered(master, &["z", "T-Var"])),
        &[0.0],
    );
    let value = "#calculus lambda;§id = λx. x;\nid id; //= ⟦id⟧";
    assert!(is_right(value, "", "λy. y") && !is_right(value, "mine = (λx. x) (λx. x);", "mine"));
}

const THREE: &str = "#question \"A\" 1;\nn = ⟦1⟧; //= 1\n#question \"B\" 1;\nn = ⟦2⟧; //= 2\n#question \"C\" 1;\nλx:Nat. x; //: ⟦Nat → Nat⟧\n";

#[test]
fn a_blank_that_is_lost_costs_only_its_question() {
    for broken in ["", "n = 1;", "n = ⟦1;", "n = ⟦/* 1⟧;", "n = ⟦(*\n1⟧;"] {
        let report = assert_marks(THREE, &THREE.replace("n = ⟦1⟧;", broken), &[0.0, 1.0, 1.0]);
        assert_eq!(
            report["notes"][0], "a blank was not found: n = ⟦?⟧; //= 1",
            "{broken}"
        );
    }
}

#[test]
fn a_later_answer_can_use_a_definition_that_has_lost_its_brackets() {
    let master =
        "#question \"A\" 1;\none = ⟦1⟧; //: ⟦Nat⟧\n#question \"B\" 1;\n⟦one + one⟧; //= 2\n";
    assert_marks(master, &master.replace("⟦1⟧", "1"), &[0.0, 1.0]);
    assert_marks(master, &master.replace("⟦Nat⟧", "Nat"), &[0.0, 1.0]);
}

#[test]
fn answers_are_found_after_edits_around_them() {
    let lines = Vec::from_iter(THREE.lines());
    for submission in [
        THREE
            .replace('λ', "lambda ")
            .replace('⟦', "[|")
            .replace('⟧', "|]")
            .replace('→', "->"),
        String::from_iter(lines.chunks(2).rev().map(|it| it.join("\n") + "\n")),
        String::from_iter(
            lines
                .iter()
                .filter(|it| !it.starts_with('#'))
                .map(|it| format!("{it}\n")),
        ),
        THREE
            .replace("λx:Nat. x", "λy:Nat. y")
            .replace("//= 2", "")
            .replace("\"A\"", "\"Mine\""),
        THREE.replace("n = ⟦1⟧;", "n = ⟦1⟧; //= 1\nn = ⟦?⟧;"),
    ] {
        assert_marks(THREE, &submission, &[1.0; 3]);
    }
}

#[test]
fn a_comparison_finds_the_smallest_difference() {
    let failure = |settings: &str, ty: &str, masters: &str, students: &str| {
        let master = format!("{settings}#question \"Q\" 1;\nf : {ty} = ⟦{masters}⟧;\n#compare f;");
        let report = report(&master, &answered(&master, &[students]));
        report["questions"][0]["checks"][1]["message"]
            .as_str()
            .unwrap_or("agrees")
            .to_owned()
    };
    let gives = |call: &str, value: &str| format!("`{call}` gives `{value}`, which is not right");
    assert_eq!(
        failure("", "Nat → Nat", "λn. n", "λn. if n < 90 then n else 0"),
        gives("f 90", "0")
    );
    assert_eq!(
        failure(
            "",
            "List α → List α",
            "λl. l",
            "λl. case l of [a, b] ⇒ [b, a] | _ ⇒ l"
        ),
        gives("f [0, 1]", "[1, 0]")
    );
    assert_eq!(
        failure(
            "",
            "String → {a:Bool} → Bool",
            "λs r. r.a",
            "λs r. r.a || s == \"b\""
        ),
        gives("f \"b\" {a=false}", "true")
    );
    let sum = (
        "#calculus fullsimple;",
        "Unit + Nat → Nat",
        "λm:Unit + Nat. 0",
    );
    assert!(
        failure(
            sum.0,
            sum.1,
            sum.2,
            "λm:Unit + Nat. case m of inl u ⇒ 0 | inr n ⇒ n"
        )
        .contains("gives `1`")
    );
    let peano = (
        "#calculus fullisorec; N = μX. Unit + X;",
        "N → Bool",
        "λn:N. true",
    );
    assert!(
        failure(
            peano.0,
            peano.1,
            peano.2,
            "λn:N. case unfold [N] n of inl u ⇒ true | inr m ⇒ false"
        )
        .contains("gives `false`")
    );
    assert!(
        failure(
            "",
            "Nat → Nat",
            "λn. n",
            "μf. λn. if n < 30 then n else f n"
        )
        .starts_with("`f 30` gives no value")
    );
    let slowly = |answer: &str| {
        format!("λm n. ((μw. λk. if k == 0 then () else w (k - 1)) 300000; {answer})")
    };
    let product = ("Nat → Nat → Nat", "λm n. m * n");
    assert!(
        failure(
            "",
            product.0,
            product.1,
            &slowly("if m + n < 6 then m * n else 0")
        )
        .contains("gives `0`")
    );
    let first_five = "λl. case l of a :: b :: c :: d :: 3 :: _ ⇒ 1 | _ ⇒ 0";
    assert!(
        failure(
            "",
            "List Nat → Nat",
            first_five,
            "λl. case l of [0, 0, 0, 0, 3] ⇒ 1 | _ ⇒ 0"
        )
        .contains("gives `0`")
    );
    let fast = "λn. (μgo. λk a b. if k == 0 then a else go (k - 1) b (a + b)) n 0 1";
    assert_eq!(
        failure(
            "",
            "Nat → Nat",
            fast,
            "μf. λn. if n < 2 then n else f (n - 1) + f (n - 2)"
        ),
        "agrees"
    );
}

#[test]
fn submissions_are_found_as_they_are_exported() {
    let folder = Folder::new(&[
        ("all/master.lam", THREE),
        ("all/a/handout.lam", &handout(THREE)),
        ("all/a/work/mine.txt", THREE),
        ("all/b.pdf", "\0"),
        ("all/c/notes.txt", "none"),
        ("all/__MACOSX/._a", ""),
    ]);
    #[cfg(unix)]
    std::os::unix::fs::symlink(folder.path("all/master.lam"), folder.path("all/c/link.lam"))
        .unwrap();
    let finished = folder.execute(&["grade", "all/master.lam", "all", "--csv"]);
    assert_eq!(
        finished.stdout,
        "\u{FEFF}name,A,B,C,total\na,1,1,1,3\nb.pdf,0,0,0,0\nc,0,0,0,0\n"
    );
    assert!(
        finished.stderr.contains("b.pdf: it can't be read"),
        "{}",
        finished.stderr
    );
    assert_eq!(
        folder
            .execute(&["grade", "all/master.lam", "all", "--gradescope"])
            .status,
        2
    );
    assert_eq!(
        folder
            .execute(&["grade", "all/master.lam", "nowhere"])
            .status,
        2
    );
}

#[test]
fn names_and_titles_stay_text() {
    let master = "#question \"@a, \\\"b\\\"\\n\" 1; ⟦1⟧;";
    let folder = Folder::new(&[("master.lam", master), ("all/=1+1.lam", master)]);
    let csv = folder
        .execute(&["grade", "master.lam", "all", "--csv"])
        .stdout;
    assert!(
        csv.starts_with("\u{FEFF}name,\"'@a, \"\"b\"\"")
            && csv.ends_with(",total\n'=1+1.lam,1,1\n"),
        "{csv}"
    );
}

#[test]
fn gradescope_is_told_nothing_of_a_hidden_check_or_of_an_answer() {
    let master =
        "#question \"A\" 3;\nf = ⟦λn. n + 777⟧;\n40 + 2; //= ⟦42⟧\n#hidden;\nf 31337; //= 32114\n";
    let printed = graded(master, &answered(master, &["λn. n", "41"]), "--gradescope").stdout;
    let results: Value = serde_json::from_str(&printed).unwrap();
    assert_eq!(
        (
            &results["tests"][0]["score"],
            &results["tests"][0]["max_score"]
        ),
        (&1.0.into(), &3.0.into())
    );
    assert!(
        ["777", "42", "31337", "32114"]
            .iter()
            .all(|it| !printed.contains(it)),
        "{printed}"
    );
}

#[test]
fn a_right_answer_may_be_too_slow_for_a_random_case() {
    let items = "letrec sum l = case l of [] ⇒ 0 | n :: rest ⇒ n + sum rest;
        fib = ⟦λn. (μgo. λk a b. if k == 0 then a else go (k - 1) b (a + b)) n 0 1⟧;
        #compare λl:List Nat. fib (sum l);";
    let naive = "μf. λn. if n < 2 then n else f (n - 1) + f (n - 2)";
    assert!(is_right(items, "", naive));
}

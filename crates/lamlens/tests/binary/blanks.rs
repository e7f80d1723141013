//! How `lamlens test` judges blanks, and the expectations that worksheets need.

use serde_json::Value;

use crate::execute;

fn judged(program: &str, flags: &[&str]) -> Vec<Value> {
    let finished = execute(&[&["test", "--json", "-"], flags].concat(), program);
    let report: Value = serde_json::from_str(&finished.stdout).expect(&finished.stderr);
    report["files"][0]["expectations"]
        .as_array()
        .unwrap()
        .clone()
}

#[track_caller]
fn assert_outcomes(program: &str, expected: &str) {
    let all = judged(program, &[]);
    let outcomes = Vec::from_iter(all.iter().map(|it| it["outcome"].as_str().unwrap()));
    assert_eq!(outcomes.join(" "), expected, "{all:#?}");
}

const CHURCH: &str = "#calculus lambda; tru = λt f. t; fls = λt f. f; not = λb. b fls tru;\n";

#[test]
fn an_expected_value_may_name_definitions() {
    let checks =
        "not tru; //= fls\nnot tru; //= tru\nnot fls; //= not (not tru)\nyes = not fls; //= tru\n";
    assert_outcomes(&format!("{CHURCH}{checks}"), "passed failed passed passed");
    assert_outcomes(
        "xs = [1, 2];\n0 :: xs; //= 0 :: xs\nxs; //= [1, 1 + 1]\nxs; //= [1]",
        "passed passed failed",
    );
    assert_outcomes(
        "1; //= (μf. f) 0\nbad = succ true; //! type-mismatch\n1; //= bad",
        "failed passed failed",
    );
    assert_eq!(
        judged("n = 1;\nn; //= n", &["--strict"])[0]["outcome"],
        "failed"
    );
}

#[test]
fn it_is_evaluated_on_a_copy_of_the_store() {
    let program = "r = ref 1;\n2; //= (r := 2; !r)\n!r; //= 1\n1; //= !r\nr := 3;\n3; //= !r";
    assert_outcomes(program, "passed passed passed passed");
}

#[test]
fn a_value_in_a_blank_is_written_out() {
    let checks = "not tru; //= ⟦fls⟧\nnot tru; //= ⟦λa b. b⟧\nnot tru; //= ⟦not tru⟧\nnot tru; //= ⟦λa. not tru a⟧\n\
        no = not tru;\nno; //= ⟦no⟧\nλx. x (not tru); //= ⟦λy. y fls⟧";
    assert_outcomes(
        &format!("{CHURCH}{checks}"),
        "passed passed failed failed failed passed",
    );
    assert_outcomes(
        "1 + 2; //= ⟦1 + 2⟧\nsucc 2; //= [|succ 2|]\n1 + 2; //= [| 3 |]",
        "failed failed passed",
    );
}

#[test]
fn the_books_numerals_are_written_out_and_a_name_for_a_sum_is_not() {
    assert_outcomes(
        "#calculus arith;\npred (succ (succ 0)); //= ⟦succ 0⟧",
        "passed",
    );
    let program =
        "x = 6 * 7; one = 1;\nx; //= ⟦x as Nat⟧\n{x, one}; //= ⟦{x, one}⟧\n{x, 1}; //= ⟦{42, one}⟧";
    assert_outcomes(program, "failed failed passed");
}

#[test]
fn a_question_mark_is_not_done_yet() {
    let program =
        "1; //: ?\n1; //= ?\n1; //= ⟦?⟧\nsucc true; //: ⟦?⟧\nsucc; //: Nat → ?\n1; //? ⟦⟧";
    assert_outcomes(program, &["not-done"; 6].join(" "));
    assert!(!execute(&["test", "-"], program).stdout.contains("error"));
}

#[test]
fn a_wrong_blank_is_not_told_the_right_answer() {
    for program in [
        "40 + 2; //= ⟦41⟧",
        "λx:Bool. 42; //: ⟦Nat⟧",
        "succ true; //: ⟦Nat⟧",
        "true; //: ⟦none⟧",
    ] {
        let verdict = &judged(program, &[])[0];
        assert_eq!(verdict["outcome"], "failed");
        assert!(verdict["actual"].is_null(), "{verdict}");
        assert!(
            verdict["message"]
                .as_str()
                .unwrap()
                .contains("is not the right"),
            "{verdict}"
        );
    }
}

#[test]
fn only_a_type_error_shows_that_a_term_has_no_type() {
    let program = "succ true; //: none\n1; //: none\nsucc nosuch; //: none\nsucc (; //: none\n⟦succ true ?⟧; //: none";
    assert_outcomes(program, "passed failed failed failed not-done");
}

#[test]
fn an_item_with_a_blank_is_a_check() {
    let program = "a : Nat = ⟦1⟧;\nb : Nat = ⟦?⟧;\nc : Nat = ⟦b⟧;\nd : Nat = ⟦true⟧;\ne : Nat = ⟦inert[Nat]⟧;\n\
        f : ⟦?⟧ = 1;\n#steps pred (pred 2) ⟦⟶ pred 1⟧;\n#steps pred 1 ⟦⟶ 0⟧;\n⟦?⟧; //? stuck\n⟦nosuch⟧; //? error";
    assert_outcomes(
        program,
        "passed not-done not-done failed failed not-done not-done passed not-done failed",
    );
}

#[test]
fn no_verdict_depends_on_the_notation() {
    let program = "λn:Nat. μf:Nat. n; //= λn:Nat. μf:Nat. n\nλn:Nat. μf:Nat. n; //= lambda n:Nat. fix (lambda f:Nat. n)\n\
        λx. x; //: α → α\nλx. x; //: 'a -> 'a\nλx. x; //: Nat";
    for flags in [
        &[][..],
        &["--ascii"],
        &["--strict"],
        &["--strict", "--ascii"],
    ] {
        let outcomes = Vec::from_iter(
            judged(program, flags)
                .iter()
                .map(|it| it["outcome"] == "passed"),
        );
        assert_eq!(outcomes, [true, true, true, true, false], "{flags:?}");
    }
}

#[test]
fn an_upper_case_hole_in_a_blank_is_for_a_type() {
    let finished = execute(&["check", "-"], "(λX. λx:X. x) [⟦?T⟧] 1; [1] as List ⟦?T⟧;");
    assert_eq!(finished.status, 0, "{}", finished.stderr);
    assert_eq!(
        finished
            .stderr
            .matches("this type is still to be written")
            .count(),
        2
    );
}

#[test]
fn a_name_for_data_may_be_part_of_a_value() {
    let names = "p = {1, <a=[2]>}; q = {1, <a=[1 + 1]>};\n";
    let checks = "{q, 3}; //= ⟦{p, 3}⟧\n{p, 3}; //= ⟦{q, 3}⟧";
    assert_outcomes(&format!("{names}{checks}"), "passed failed");
}

#[test]
fn a_comment_that_hides_the_end_of_a_blank_is_pointed_out() {
    let is_pointed_out = |program| {
        let finished = execute(&["check", "-"], program);
        (finished.stdout + &finished.stderr).contains("a comment runs over")
    };
    assert!(is_pointed_out("f = ⟦λn. n // the identity⟧;\nf 1;\n"));
    assert!(!is_pointed_out("f = ⟦λn. n; //: ⟦?⟧\nf 1;\n"));
}

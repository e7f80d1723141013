use expect_test::{Expect, expect};

#[track_caller]
pub(crate) fn check(marked: &str, expected: Expect) {
    let (text, analysis, file, cursors) = crate::open(marked);
    let found = analysis.references(&[file], cursors[0]).unwrap();
    expected.assert_eq(&crate::bracketed(
        &text,
        found.iter().map(|it| it.location.range),
    ));
}

#[test]
fn names_follow_scope() {
    check(
        "§x = 1; λx. x; x = x; x;",
        expect!["[x] = 1; λx. x; x = [x]; x;"],
    );
    check(
        "x = 1; λx. x + §x; x;",
        expect!["x = 1; λ[x]. [x] + [x]; x;"],
    );
    check(
        "let rec §f = λn. f n in f;",
        expect!["let rec [f] = λn. [f] n in [f];"],
    );
    check(
        "T = Nat; λx:§T. x; T = T; 1 as T;",
        expect!["[T] = Nat; λx:[T]. x; T = [T]; 1 as T;"],
    );
    check(
        "λx:§α. λy:α. x; λz:α. z;",
        expect!["λx:[α]. λy:[α]. x; λz:α. z;"],
    );
    check(
        "§succ 1; λsucc. succ; succ 2;",
        expect!["[succ] 1; λsucc. succ; [succ] 2;"],
    );
}

#[test]
fn labels_follow_types() {
    check(
        "e = let §size = 1 in id; size ∘ e; e.size; {size=2};",
        expect!["e = let [size] = 1 in id; [size] ∘ e; e.[size]; {size=2};"],
    );
    check(
        "P = {a:Nat}; f = λp:P. p.§a; f {a=1, b=2}; {a=3}.a;",
        expect!["P = {[a]:Nat}; f = λp:P. p.[a]; f {[a]=1, b=2}; {a=3}.a;"],
    );
    check(
        "O = <§some:Nat>; case <some=1> as O of <some=n> ⇒ n;",
        expect!["O = <[some]:Nat>; case <[some]=1> as O of <[some]=n> ⇒ n;"],
    );
}

#[test]
fn half_typed_code_has_references() {
    check(
        "§k = 1; f = λx. (k + ; k;",
        expect!["[k] = 1; f = λx. ([k] + ; [k];"],
    );
    check("λ§x. if x then", expect!["λ[x]. if [x] then"]);
}

#[test]
fn a_type_variable_ends_where_another_hides_it() {
    check(
        "X = Nat; λ§X. λx:X. λf:∀X. X. f [X];",
        expect!["X = Nat; λ[X]. λx:[X]. λf:∀X. X. f [[X]];"],
    );
}

#[test]
fn each_name_of_a_letrec_has_its_own_uses() {
    check(
        "letrec f n = §f n; f; f = 1; f;",
        expect!["letrec [f] n = [f] n; [f]; f = 1; f;"],
    );
    check(
        "letrec f n = g n and §g n = f (g n); g; f;",
        expect!["letrec f n = [g] n and [g] n = f ([g] n); [g]; f;"],
    );
    check(
        "letrec f n = g n and g n = f (g n); §g; f;",
        expect!["letrec f n = [g] n and [g] n = f ([g] n); [g]; f;"],
    );
    check(
        "letrec f n = §g n and g n = f n in g; g = 1;",
        expect!["letrec f n = [g] n and [g] n = f n in [g]; g = 1;"],
    );
}

#[test]
fn names_and_labels_in_patterns() {
    check(
        "λl. case l of [§a] ⇒ a | a :: _ ⇒ a + a | _ ⇒ 0;",
        expect!["λl. case l of [[a]] ⇒ [a] | a :: _ ⇒ a + a | _ ⇒ 0;"],
    );
    check(
        "P = {§x:Nat}; f (l:List P) = case l of [{x=a}, {x=b}] ⇒ a + b | _ ⇒ 0; f [{x=1}]; {x=2};",
        expect![
            "P = {[x]:Nat}; f (l:List P) = case l of [{[x]=a}, {[x]=b}] ⇒ a + b | _ ⇒ 0; f [{[x]=1}]; {x=2};"
        ],
    );
}

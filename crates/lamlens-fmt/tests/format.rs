use expect_test::{Expect, expect};
use lamlens_fmt::format;

#[track_caller]
fn check(text: &str, expected: Expect) {
    let once = format(text).text;
    expected.assert_eq(&once);
    assert_eq!(format(&once).text, once, "a second run changed it");
}

#[test]
fn spaces_are_as_in_the_books() {
    check(
        "f   =λx :Nat .succ   x ;g=lambda r : { a : Nat->Nat,b:Ref( Nat )} . r . a( ! r.b ) ;",
        expect![[r#"
        f = λx:Nat. succ x;
        g = lambda r:{a:Nat -> Nat, b:Ref (Nat)}. r.a (!r.b);
    "#]],
    );
    check(
        "( 1 / x ) · id∘{ a = 1 | { } }∖a;<a = 1>as< a:Nat >;#subtype Nat<:Top ;#without T-Sub ,S-Top",
        expect![[r#"
        (1/x)·id ∘ {a=1 | {}} ∖ a;
        <a=1> as <a:Nat>;
        #subtype Nat <: Top;
        #without T-Sub, S-Top
    "#]],
    );
}

#[test]
fn what_does_not_fit_hangs_under_its_construct() {
    check(
        "newCounter = λ_:Unit. let r = {x=ref 1} in {get = λ_:Unit. !(r.x), inc = λ_:Unit. r.x := succ (!(r.x)), reset = λ_:Unit. r.x := 1};",
        expect![[r#"
            newCounter =
              λ_:Unit.
                let r = {x=ref 1} in
                {get = λ_:Unit. !(r.x),
                 inc = λ_:Unit. r.x := succ (!(r.x)),
                 reset = λ_:Unit. r.x := 1};
        "#]],
    );
    check(
        "ff = λie:Nat → Bool. λx:Nat. if iszero x then true else if iszero (pred x) then false else ie (pred (pred x));",
        expect![[r#"
            ff =
              λie:Nat → Bool. λx:Nat.
                if iszero x then true
                else if iszero (pred x) then false
                else ie (pred (pred x));
        "#]],
    );
    check(
        r#"getName = λa:Addr. case a of <physical=x> ⇒ x.firstlast | <virtual=y> ⇒ y.name | <none=_> ⇒ "nobody at all";"#,
        expect![[r#"
            getName =
              λa:Addr.
                case a of
                  <physical=x> ⇒ x.firstlast
                | <virtual=y> ⇒ y.name
                | <none=_> ⇒ "nobody at all";
        "#]],
    );
}

#[test]
fn comments_and_blank_lines_stay() {
    check(
        "// top\n\n\nx=1;   // aligned\n/* own\n   lines */\nf = λy. // why\n y /* in */ +1;\n// end",
        expect![[r#"
        // top


        x = 1;  // aligned
        /* own
           lines */
        f =
          λy. // why
            y /* in */ + 1;
        // end
    "#]],
    );
}

#[test]
fn a_broken_item_stays_as_it_is() {
    check(
        "a=1;\nb  =  (1 +  ;\nc=2;",
        expect![[r#"
        a = 1;
        b  =  (1 +  ;
        c = 2;
    "#]],
    );
}

#[test]
fn line_endings_and_a_byte_order_mark_stay() {
    for ending in ["\r\n", "\r"] {
        let saved = |text: &str| format!("\u{FEFF}{}", text.replace('\n', ending));
        assert_eq!(
            format(&saved("x=let a=1 in\na; // c\n\n2")).text,
            saved("x =\n  let a = 1 in\n  a; // c\n\n2\n")
        );
    }
}

#[test]
fn mixed_line_endings_settle_on_the_first() {
    assert_eq!(
        format("succ\r\n1;\n(;\n/*\r*/").text,
        "succ 1;\r\n(;\r\n/*\r\n*/"
    );
}

#[test]
fn binders_kinds_and_packages() {
    check(
        "Twice  F :: *=>* =λ X .F( F X );f=λX <: Top . λ x : ∀ Y . μ Z . Y→Z . x [ X ] ;let{ X , x }={ * Nat ,1 }as{ Some X , X }in 0;{T,t}=p;A<:B;F::*⇒*;",
        expect![[r#"
        Twice F::*=>* = λX. F (F X);
        f = λX<:Top. λx:∀Y. μZ. Y → Z. x [X];
        let {X, x} = {*Nat, 1} as {Some X, X} in 0;
        {T, t} = p;
        A <: B;
        F :: *⇒*;
    "#]],
    );
}

#[test]
fn parameters_patterns_and_operators() {
    check(
        "area(w :Nat)( h:Nat ):Nat=w*h;swap( a,b )=(b,a);f{ x = a }( )((p,q):P)(h::t)=λ(a,b){c}.a;let( q,r )=p in let[a,]=l in let h::_=l in q;case x of(succ(succ n),<a = inl y>,[ ],\"s\")⇒1;a<b&&c>=d||e!=f&&g≥h;1::f[x]::[ [ ],[1 ,2] ];\"a\"++b;",
        expect![[r#"
            area (w:Nat) (h:Nat) : Nat = w * h;
            swap (a, b) = (b, a);
            f {x=a} () ((p, q):P) (h :: t) = λ(a, b) {c}. a;
            let (q, r) = p in let [a,] = l in let h :: _ = l in q;
            case x of (succ (succ n), <a=inl y>, [], "s") ⇒ 1;
            a < b && c >= d || e != f && g ≥ h;
            1 :: f [x] :: [[], [1, 2]];
            "a" ++ b;
        "#]],
    );
}

#[test]
fn angles_and_brackets_keep_their_meaning() {
    check(
        "<l=(a>b)>;<l=a<b>;v:<a:Nat>=<a=1>;a>=b;f[x];f[X];f[ ];f<a=1>;a  > =  b;",
        expect![[r#"
            <l=(a > b)>;
            <l=a < b>;
            v : <a:Nat> = <a=1>;
            a >= b;
            f [x];
            f [X];
            f [];
            f <a=1>;a  > =  b;"#]],
    );
}

#[test]
fn a_function_that_breaks_has_an_arm_on_each_line() {
    check(
        "letrec length l = case l of [] ⇒ 0 | _ :: t ⇒ 1 + length t;
letrec append first rest = case first of [] ⇒ rest | h :: t ⇒ h :: append t rest;
letrec eval (env:List {String, Nat}) (e:Term) : Nat = case e of
  | <num=n> ⇒ n // itself
  | <bind=(name, bound, body)> ⇒ eval ((name, eval env bound) :: env) (simplified body);
reverse l = letrec go done rest = case rest of [] ⇒ done | head :: tail ⇒ go (head :: done) tail in go [] l;
fold (combine:Nat → Nat → Nat) (initial:Nat) (elements:List Nat) (limit:Nat) (step:Nat) : Nat = initial;",
        expect![[r#"
            letrec length l = case l of [] ⇒ 0 | _ :: t ⇒ 1 + length t;
            letrec append first rest =
              case first of
                [] ⇒ rest
              | h :: t ⇒ h :: append t rest;
            letrec eval (env:List {String, Nat}) (e:Term) : Nat =
              case e of
              | <num=n> ⇒ n // itself
              | <bind=(name, bound, body)> ⇒
                  eval ((name, eval env bound) :: env) (simplified body);
            reverse l =
              letrec go done rest =
                case rest of
                  [] ⇒ done
                | head :: tail ⇒ go (head :: done) tail
              in
              go [] l;
            fold (combine:Nat → Nat → Nat) (initial:Nat) (elements:List Nat) (limit:Nat)
                (step:Nat) : Nat = initial;
        "#]],
    );
}

#[test]
fn each_and_of_a_broken_group_starts_a_line() {
    check(
        "letrec f x=g x and g x=f x;
let rec even n = n == 0 || odd (n - 1) and odd n = n != 0 && even (n - 1) and zero = 0;
letrec a x = b x

  // The other.
  and b x = a x;
r = letrec ping n = if n == 0 then 1 else pong (n - 1) and pong n = ping (n - 1) in ping 3;",
        expect![[r#"
            letrec f x = g x and g x = f x;
            let rec even n = n == 0 || odd (n - 1)
            and odd n = n != 0 && even (n - 1)
            and zero = 0;
            letrec a x = b x

            // The other.
            and b x = a x;
            r =
              letrec ping n = if n == 0 then 1 else pong (n - 1)
              and pong n = ping (n - 1) in
              ping 3;
        "#]],
    );
}

#[test]
fn short_elements_fill_their_lines_and_long_ones_have_their_own() {
    let numbers = Vec::from_iter((100..130).map(|number| number.to_string())).join(",");
    check(
        &format!(
            "numbers = [{numbers}];
rows = [1, 0, // first
0, 1];
people = [{{name=\"Ada Lovelace\", born=1815}}, {{name=\"Alonzo Church\", born=1903}}, nobody, somebody];
fine = is_small first_candidate && is_small second_candidate && is_small the_third_candidate;"
        ),
        expect![[r#"
            numbers =
              [100, 101, 102, 103, 104, 105, 106, 107, 108, 109, 110, 111, 112, 113, 114,
               115, 116, 117, 118, 119, 120, 121, 122, 123, 124, 125, 126, 127, 128, 129];
            rows =
              [1, 0, // first
               0, 1];
            people =
              [{name="Ada Lovelace", born=1815},
               {name="Alonzo Church", born=1903},
               nobody,
               somebody];
            fine =
              is_small first_candidate &&
              is_small second_candidate &&
              is_small the_third_candidate;
        "#]],
    );
}

#[test]
fn a_keyword_in_the_first_column_ends_no_item() {
    check(
        "letrec size : List Nat → Nat = λl. case l of [] ⇒ 0 | _ :: t ⇒ more t and more : List Nat → Nat = λl. 1 + size l;
let first pair = case pair of (the_first_component, _) ⇒ the_first_component + 100000 in first (1, 2);",
        expect![[r#"
            letrec size : List Nat → Nat = λl. case l of [] ⇒ 0 | _ :: t ⇒ more t
            and more : List Nat → Nat = λl. 1 + size l;
            let first pair =
              case pair of
                (the_first_component, _) ⇒ the_first_component + 100000
            in
            first (1, 2);
        "#]],
    );
}

#[test]
fn a_chain_has_a_link_to_a_line() {
    check(
        "#steps !(ref 5)|∅⟶!l1|l1↦5,l2↦1 by E - RefV // why\n-->*5=5 ⟶ …;#steps 1;",
        expect![[r#"
            #steps !(ref 5) | ∅
              ⟶ !l1 | l1 ↦ 5, l2 ↦ 1 by E-RefV // why
              -->* 5
              = 5
              ⟶ …;
            #steps 1;
        "#]],
    );
}

#[test]
fn a_derivation_has_a_node_to_a_line() {
    check(
        "#prove X<:Top,f:∀α β.α→β⊢f 1:Nat by T-App{ // two\nΓ⊢f:Nat→Nat by T-Var{};\
         ...,g:All 'a.'a|-1:Nat by T-Sub{Nat<:Nat by ?;⊢Nat::* by K-Base;\n// last\n}};\
         #rule (λx.t)v⟶[ x↦v ] t by E-Mine{t⟶t'};",
        expect![[r#"
            #prove X<:Top, f:∀α β. α → β ⊢ f 1 : Nat by T-App { // two
              Γ ⊢ f : Nat → Nat by T-Var {};
              ..., g:All 'a. 'a |- 1 : Nat by T-Sub {
                Nat <: Nat by ?;
                ⊢ Nat :: * by K-Base;
                // last
              }
            };
            #rule (λx. t) v ⟶ [x ↦ v]t by E-Mine {
              t ⟶ t'
            };
        "#]],
    );
    check(
        "#prove ⊢ λfirst:Nat → Nat. λsecond:Nat → Nat. λx:Nat. first (second x) : \
         (Nat → Nat) → (Nat → Nat) → Nat → Nat by T-Abs { first:Nat → Nat ⊢ λsecond:Nat → Nat. \
         λx:Nat. first (second x) : (Nat → Nat) → Nat → Nat by ? };",
        expect![[r#"
            #prove ⊢ λfirst:Nat → Nat. λsecond:Nat → Nat. λx:Nat. first (second x)
                       : (Nat → Nat) → (Nat → Nat) → Nat → Nat by T-Abs {
              first:Nat → Nat ⊢ λsecond:Nat → Nat. λx:Nat. first (second x)
                  : (Nat → Nat) → Nat → Nat by ?
            };
        "#]],
    );
}

#[test]
fn a_blank_is_set_out_like_parentheses_and_an_ascii_one_has_spaces() {
    check(
        "#question  \"A  b\"  2.5 ;#total ;f:⟦ Nat->Nat ⟧=[|λx . x|] ;f⟦ 1,2 ⟧[ ⟦ ?T ⟧ ] [[|Nat|]]; //= ⟦ 1  ⟧\n#hidden ;#compare  f;\n\
         g = [|if aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa then bbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb else ccccccccccccccccc // why\n|];",
        expect![[r##"
            #question "A  b" 2.5;
            #total;
            f : ⟦Nat -> Nat⟧ = [| λx. x |];
            f ⟦1, 2⟧ [⟦?T⟧] [[| Nat |]]; //= ⟦ 1  ⟧
            #hidden;
            #compare f;
            g =
              [| if aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa then bbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb
                 else ccccccccccccccccc // why
                 |];
        "##]],
    );
}

#[test]
fn a_blank_in_work_by_hand_keeps_its_links_and_its_premises() {
    check(
        "#steps a ⟦ ⟶ b by R ⟶ c ⟧ ⟶ ⟦ d ⟧ by ⟦ R ⟧ [|--> e --> f // last\n|];\n#steps a ⟦⟶ ?⟧; //? ok\n\
         #prove ⊢ succ 0 : ⟦ Nat ⟧ by ⟦ T-Succ{⊢ 0 : Nat by T-Zero} ⟧;\n#prove |- 0 : Nat by [|?|];",
        expect![[r#"
            #steps a
              ⟦⟶ b by R
               ⟶ c⟧
              ⟶ ⟦d⟧ by ⟦R⟧
              [| --> e
                 --> f // last
                 |];
            #steps a
              ⟦⟶ ?⟧; //? ok
            #prove ⊢ succ 0 : ⟦Nat⟧ by ⟦T-Succ {
              ⊢ 0 : Nat by T-Zero
            }⟧;
            #prove |- 0 : Nat by [| ? |];
        "#]],
    );
}

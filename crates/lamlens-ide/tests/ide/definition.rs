use lamlens_ide::TextSize;

/// `§` is the cursor, and each `¶` is the start of a target.
#[track_caller]
pub(crate) fn check(marked: &str) {
    let (_, _, _, targets) = crate::open(&marked.replace('§', "").replace('¶', "§"));
    let (_, analysis, file, cursors) = crate::open(&marked.replace('¶', ""));
    let found = analysis
        .definition(file, cursors[0])
        .unwrap()
        .map(|it| it.targets)
        .unwrap_or_default();
    assert_eq!(
        found
            .iter()
            .map(|target| target.range.start())
            .collect::<Vec<TextSize>>(),
        targets
    );
}

#[test]
fn variables_follow_shadowing() {
    check("x = 1; x = λ¶x:Nat. §x;");
    check("x = 1; ¶x = 2; x§; x = 3;");
    check("¶x = 1; x = succ §x;");
    check("let rec ¶f = λn. §f n in f;");
    check("case inl 1 of inl ¶n ⇒ §n | inr n ⇒ n;");
    check("¶bad = nope; §bad;");
    check("§succ 1;");
}

#[test]
fn type_names_and_variables() {
    check("T = Nat; ¶T = T → T; λx:§T. x;");
    check("¶A; λx:§A. x;");
    check("λx:¶α. λy:§α. x;");
    check("λx:§Unknown. x;");
}

#[test]
fn fields_lead_to_where_their_type_came_from() {
    check("P = {¶a:Nat}; λp:P. p.§a;");
    check("p = {a={¶b=1}}; q = p; same = λx. x; (same q).a.§b;");
    check("({a=1 | {¶a=true}} ∖ a).§a;");
    check("(1, ¶true).§2;");
    check("f = λp:{¶a:Nat}. 1; f {§a=1};");
    check("O = <none:Unit, ¶some:Nat>; λo:O. case o of <none=_> ⇒ 0 | <§some=n> ⇒ n;");
    check("O = <¶some:Nat>; <§some=1> as O;");
}

#[test]
fn names_lead_through_environments() {
    check("space = let ¶norm = succ in id; §norm 1 ∘ space;");
    check("make = λ¶size:Nat. id; e = make 1; §size ∘ e;");
    check("x = 1; §x ∘ (2/¶x)·id;");
    check("¶x = 1; §x ∘ {y=2};");
    check("λ¶a:Nat. (§a ∘ id) ∘ id;");
}

#[test]
fn an_inferred_label_leads_to_what_supplies_it() {
    check("(λe. §size ∘ e) (let ¶size = 1 in id);");
    check("let get = λr. r.§a in {get {¶a=1}, get {¶a=true}};");
    check("λr. r.¶a + r.§a;");
}

#[test]
fn type_variables() {
    check("λX. λ¶X. λx:§X. x;");
    check("λf:∀¶X. μY. §X → Y. f;");
    check("Pair ¶X Y = {§X, Y};");
    check("let {¶X, x} = {*Nat, 1} as {∃X, X} in (λy:§X. 0) x;");
    check("{¶X, x} = {*Nat, 1} as {∃X, X}; λy:§X. x;");
}

#[test]
fn fields_through_packages_bounds_and_recursive_types() {
    check("λp:{∃X, {¶get:Nat}}. let {X, x} = p in x.§get;");
    check("λX<:{¶get:Nat}. λx:X. x.§get;");
    check("S = μS. {¶head:Nat, tail:S}; λs:S. s.tail.tail.§head;");
    check("Box X = {¶get:X}; λb:Box Nat. b.§get;");
}

#[test]
fn names_and_labels_of_patterns_and_groups() {
    check("λl. case l of [] ⇒ 0 | (_, ¶n) :: _ ⇒ §n;");
    check("f (a, {x=¶b}) = §b;");
    check("P = {¶x:Nat}; λp:{P, P}. case p of (_, {§x=a}) ⇒ a;");
    check("O = <¶some:Nat>; λl:List O. case l of [<§some=n>] ⇒ n | _ ⇒ 0;");
    check("(λ{§x=a}. a) {¶x=1};");
    check("letrec ¶f n = §f n;");
    check("letrec ¶f n = f n; §f;");
    check("letrec f n = §g n and ¶g n = f n;");
    check("let rec f n = g n and ¶g n = f n; §g;");
    check("letrec f n = g n and ¶g n = f n in §g;");
    check("λl:§List Nat. l;");
    check("case [1] of <§cons=p> ⇒ 1 | _ ⇒ 0;");
}

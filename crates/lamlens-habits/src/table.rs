//! The habits. [`pattern`](crate::pattern) and [`template`](crate::template) explain the two
//! columns. Where several rules fit, the earlier is tried first.

use crate::Habit;
use crate::Kind::{self, Guess, Layout, Notation, Operator, Word};
use crate::Symptom::*;

type Rules = &'static [(&'static str, &'static str)];

const fn habit(kind: Kind, says: &'static str, rules: Rules) -> Habit {
    Habit {
        kind,
        says,
        rules,
        has_fix: true,
    }
}

/// Something that has no counterpart here.
const fn lack(kind: Kind, says: &'static str, rules: Rules) -> Habit {
    Habit {
        has_fix: false,
        ..habit(kind, says, rules)
    }
}

pub(crate) const COMMENT: Habit = habit(
    Notation,
    "a comment is written `// text` or `/* text */`",
    &[],
);

pub(crate) const ONE_SEMICOLON: Habit = habit(Notation, "an item ends with one `;`", &[]);

/// How each kind of comment opens and closes.
pub(crate) const COMMENTS: [(&str, &str); 4] = [("--", ""), ("#", ""), ("(*", "*)"), ("{-", "-}")];

/// Each built-in type, and what it is called elsewhere.
pub(crate) const TYPES: [(&str, &[&str]); 5] = [
    ("Nat", &["int", "integer", "natural", "number", "ℕ", "ℤ"]),
    ("Bool", &["boolean", "𝔹"]),
    ("String", &["str"]),
    ("Float", &["double", "real", "ℝ"]),
    ("Unit", &["void"]),
];

#[rustfmt::skip]
pub const HABITS: &[Habit] = &[
    // Items

    habit(Layout, "expected `;` after this, to end the item", &[
        ("$anywhere ‸$break", ";"),
    ]),
    habit(Notation, EXPECTED_IN, &[
        ("$anywhere ‸$offside", " in"),
    ]),
    habit(Notation, "the value of every item is shown, and needs no command", &[
        ("$start Compute¦Check $any ~. $end", "$any"),
        ("$start Eval compute¦simpl¦cbv¦cbn¦lazy¦vm_compute in $any ~. $end", "$any"),
    ]),
    habit(Notation, ONE_SEMICOLON.says, &[
        ("$start $Name $name $any ‸. $end", "$Name $name $any:raw"),
    ]),
    habit(Operator, "a typing is checked with `as`, and `#infer` finds what a term needs of its free names", &[
        ("$start ~∅ ‸⊢¦|- $any : $type $end", "$any:atom as $type"),
        ("$start ~$any ‸⊢¦|- $rest", "#infer $rest"),
    ]),
    habit(Notation, "to ask whether one type is below another, write `#subtype S <: T`", &[
        ("$start $type <: $rest", "#subtype $type <: $rest"),
    ]),
    lack(Notation, "another file is brought in with `import \"file.lam\";`, and there is no standard library", &[
        ("$start open¦import¦Require¦from¦module $Name ~$rest", "?"),
        ("$start from $name import $rest", "?"),
        ("$start import $name $end", "?"),
    ]),

    habit(Operator, "this is no keyword, though it is nearly one", &[
        ("if $any ‸≈then $any2 else", "if $any:raw then $any2:raw else"),
        ("then $any ‸≈else $term $stop", "then $any:raw else $term:raw"),
        ("let $any = $any2 ‸≈in $term $stop", "let $any:raw = $any2:raw in $term:raw"),
        ("≈let $any = $any2 in", "let $any:raw = $any2:raw in"),
        ("≈case $term of", "case $term of"),
        ("≈lambda $name : $type .", "lambda $name:$type."),
    ]),

    // Definitions

    habit(Notation, "a definition is written `name = term;`, without `let`; a `let` is local, and needs `in`", &[
        ("$start let _ = $term $end", "$term"),
        ("$start let ( ) = $term $end", "$term"),
        ("$start let $name $result = $param => $term $end", "⟪$name$result:result = $param:lambda$term⟫"),
        ("$start let $name $result = function $params { $any } $end", "⟪$name$result:result = function $params:raw {$any:raw}⟫"),
        ("$start let $name ~$params $result = $term $end", "$name$params:parameters$result:result = $term"),
    ]),
    lack(Notation, "a definition has one name; a pattern takes a value apart in `let (a, b) = pair in body`", &[
        ("$start ~let ( $name , $any ) = $term $end", "$name = ?"),
    ]),
    habit(Notation, "a type is named with no keyword, and starts upper-case: `Name = T;`", &[
        ("$start type¦data¦datatype¦Inductive $name ~: ~Type¦Set =¦:= ~| $rest", "$name:upper = $rest:variant"),
        ("$start data $Name = $any $deriving $end", "$Name = $any:variant $deriving:comment"),
        ("$start type¦data¦datatype¦Inductive $Name ~: ~Type¦Set =¦:= ~| $rest", "$Name = $rest:variant"),
        ("$start type¦newtype $name = $rest", "$name:upper = $rest:raw"),
        ("$start type¦newtype $Name = $rest", "$Name = $rest:raw"),
        ("$start interface $Name { $any }", "$Name = {$any:raw}"),
    ]),
    habit(Notation, "a choice of constructors is a variant type: `<none:Unit, some:Nat>`", &[
        ("$start $Name = ~| ‸$rest", "$Name = $rest:variant"),
    ]),
    habit(Notation, "a choice of two types is written `A + B`", &[
        ("$start $Name = $type ‸| $type2 $end", "$Name = $type + $type2"),
    ]),
    lack(Notation, "there are no classes: an object is a record of functions that share a cell", &[
        ("$start class $Name ~$rest", "?"),
    ]),
    lack(Notation, "exceptions have no names: `#exception T;` sets the type that `raise` takes", &[
        ("$start exception $Name ~$rest", "?"),
    ]),
    lack(Notation, "a datatype is a variant, with `μ` if it is recursive: `Tree X = μT. <leaf:X, node:{T, T}>;`", &[
        ("$start data¦Inductive $Name $rest", "$Name"),
        ("$start type¦datatype¦Inductive ~$atom $name $any $end", "$name:upper"),
    ]),
    habit(Notation, ONE_DEFINITION, &[
        ("$start ~fun ‸$name $rest", "⟪$name$rest:clauses⟫"),
        ("$start $name ( $name2 ‸: $plural ) = $rest", "⟪$name $fresh = case $fresh of $name2 :: $plural ⇒ $rest | _ ⇒ error⟫"),
    ]),
    habit(Notation, "a definition has no keyword: it is written `name = term;`, or `f x = body;`", &[
        ("$start val¦const¦var $name $result = $param => $rest", "⟪$name$result:result = $param:lambda$rest⟫"),
        ("$start const¦var $name $result = function $rest", "⟪$name$result:result = function $rest:raw⟫"),
        ("$start val¦const¦var¦def¦Definition $name $result =¦:= $rest", "$name$result:result = $rest"),
        ("$start val¦Parameter¦Axiom¦postulate $name : $type $end", "$name : $type"),
        ("$start ~val rec $rest", "letrec $rest:raw"),
        ("$start Definition $Name := $rest", "$Name = $rest"),
        ("$start def $name $params $result : \"\" $string \"\" ~return $rest", "$string:comment ⟪$name$params:parameters$result:result = $rest⟫"),
        ("$start def $name $params $result : ~return $rest", "⟪$name$params:parameters$result:result = $rest⟫"),
        ("$start fun $any and $name $params = $rest", "letrec $any:raw and $name$params:parameters = $rest:raw"),
        ("$start fun¦def¦Definition¦Fixpoint $name $params $result =¦:= $rest", "⟪$name$params:parameters$result:result = $rest⟫"),
        ("$start function $name $params $result { ~return $any ~; } $end", "⟪$name$params:parameters$result:result = $any⟫"),
    ]),
    habit(Notation, "a type is given with one colon, in the one definition of its name: `name : T = term;`", &[
        ("$start $name ::¦: $type ~; $name = $rest", "⟪$name : $type = $rest⟫"),
        ("$start $name ::¦: $type ~; $name $rest", "⟪$name : $type = $rest:clauses⟫"),
        ("$start $name :: $type =", "$name : $type ="),
        ("$start $name :: $signature $end", "$name : $signature"),
    ]),
    lack(Notation, ONE_DEFINITION, &[
        ("$start ~fun $name ‸$any = $any2 $newline $name $any3 = $rest", "$name = ?"),
        ("$start $name $params ‸| $any = $rest", "$name = ?"),
    ]),
    habit(Notation, PLAIN_PARAMETER, &[
        ("$start $name ~$params ‸$refutable ~$params2 = $rest", "⟪$name$params:parameters $fresh$params2:parameters = case $fresh of $refutable:bare ⇒ $rest | _ ⇒ error⟫"),
    ]),
    lack(Notation, PLAIN_PARAMETER, &[
        ("$bound $name ~$params ‸$constant ~$atoms =", "$name _ ="),
        ("$bound $name ~$params ‸$refutable ~$atoms =", "$name _ ="),
    ]),
    habit(Notation, "a tuple has one type, after its whole pattern: `((x, y) : {Nat, Nat})`", &[
        ("$name ‸$annotated", "$name$annotated:parameters"),
    ]),
    habit(Notation, "there is no `where`: a local name comes first, as in `let x = 1 in body`", &[
        ("$start $name $params = $term where $rest", "⟪$name$params:parameters = $term where $rest:raw⟫"),
        ("$body $from $term where $name = $line ~; $name2 = $term2 $to $last", "let $name = $line in let $name2 = $term2:raw in $term"),
        ("$body $from $term where $name = $line ~; $name2 = $line2 $to $last", "let $name2 = $line2 in let $name = $line in $term"),
        ("$body $from $term where $name = $term2 $to $last", "let $name = $term2 in $term"),
        ("$body $from $term where $name $params = $term2 $to $last", "let $name$params:parameters = $term2 in $term"),
        ("$body $from $term where $name $params = $term2 $to $last", "let rec $name$params:parameters = $term2 in $term"),
    ]),
    habit(Notation, "a local name is written `let x = term in body`, with one `let` for each name", &[
        ("$anywhere let ‸val $name = $term in $block end", "⟦let $name = $term:raw in $block⟧"),
        ("let $name = $term in $block ‸end", "⟦let $name = $term:raw in $block⟧"),
        ("let rec¦fun $any = $term in $block ‸end", "⟦let rec $any:raw = $term:raw in $block⟧"),
        ("let ‸val $name = $any in $term", "let $name = $any:raw in $term:raw"),
        ("let $name ~$params $result ‸:=", "let $name$params:parameters$result:result ="),
        ("let $name = $clause ‸and $name2 = $term in $from $term2 $to", "let $name = $clause in let $name2 = $term:raw in $term2:raw"),
        ("let $name = $clause ‸val¦,¦; $name2 =", "let $name = $clause in let $name2 ="),
        ("$from let $name = $line ‸$name2 = $term in $term2 $to", "let $name = $line in let $name2 = $term:raw in $term2:raw"),
        ("$begin $from ‸const¦var¦let $name = $line ~; return $term $to", "let $name = $line:assigned in $term"),
        ("$begin ‸const¦var $name = $line ; $any $stop", "let $name = $line:assigned in $any:raw"),
        ("$begin $name ‸= $line return $term", "let $name = $line:assigned in $term"),
        ("$begin $name ‸= $line $name2 = $any return $term", "let $name = $line:assigned in $name2 = $any:raw return $term"),
    ]),

    // Slips that would hide a definition from the items below

    habit(Operator, "a definition is written `name = term;`, with nothing else before the `=`", &[
        ("$start ‸$sign $name = $rest", "$name = $rest"),
        ("$start ‸$sign $Name $any = $rest", "$Name $any:raw = $rest"),
        ("$start ‸$sign $Name = $rest", "$Name = $rest"),
        ("$start $name ‸$sign = $rest", "$name = $rest"),
        ("$start $Name ‸$sign = $rest", "$Name = $rest"),
    ]),
    habit(Operator, "a type's name is followed by `=`, as in `Name = T;`", &[
        ("$start $Name ‸$type $end", "$Name = $type"),
    ]),

    // Functions

    habit(Operator, "an inferred type needs no `∀`, and its variables are written `'a` or `α`", &[
        ("$start $name : ‸forall¦∀ $binder ~$atoms .¦, $type = $rest", "$name : $binder:implied$atoms:implied$type = $rest"),
    ]),
    habit(Operator, "a type variable that is bound starts upper-case, as in `∀X. X → X` and `λX. λx:X. x`", &[
        ("forall¦∀¦All ‸$binder .¦, $rest", "∀$binder:renamed. $rest:renamed"),
        ("Λ ‸$binder . $rest", "λ$binder:renamed. $rest:renamed"),
        ("$lambda . $rest", "λ$lambda:renamed. $rest:renamed"),
    ]),
    habit(Notation, "the type of a function is written with `→` or `->`; `⇒` is for arms and kinds", &[
        ("$typed $type ‸=>¦--> $type2", "$type:raw → $type2:raw"),
    ]),
    habit(Notation, "a function is written `λx. body`, or `lambda x. body`", &[
        ("fun¦fn $params ->¦=>", "$params:lambda"),
        ("fun¦fn $name : $type =>", "λ$name:$type. "),
        ("fun¦fn $params ‸.", "$params:lambda"),
        ("function $params { ~return $any ~; }", "⟦$params:lambda$any⟧"),
        ("function $any ->", "λ$fresh. case $fresh of $any:raw ⇒"),
        ("$begin $param ‸=> { return $any ~; }", "⟦$param:lambda$any⟧"),
        ("$begin $param ‸=> { $condition ~; }", "⟦$param:lambda$condition⟧"),
        ("$begin $param ‸=>¦->¦↦", "$param:lambda"),
        ("ƛ $params =>¦->¦.", "$params:lambda"),
        ("ƛ $name ⦂¦: $type =>", "λ$name:$type. "),
    ]),
    habit(Notation, "the parameter of a function is followed by `.`, as in `λx. body`", &[
        ("λ $params ‸->¦=>¦=¦·¦↦", "$params:lambda"),
        ("λ $name , $any ‸: $untyped", "λ($name, $any:raw). $untyped:raw"),
        ("λ $params ‸: $untyped", "$params:lambda$untyped:raw"),
        ("λ ‸: $untyped", "λ_:Unit. $untyped"),
        ("λ $name : $type ‸=>¦,", "λ$name:$type. "),
        ("λ $name : $type ‸-> $untyped", "λ$name:$type. $untyped:raw"),
        ("λ $name ‸, $term $stop", "λ$name. $term:raw"),
        ("μ $name ‸=>¦->", "μ$name."),
    ]),
    habit(Notation, "`fix` takes a function, as in `fix (λf. λx. body)`", &[
        ("fix $name . $unlabelled", "⟦fix (λ$name. $unlabelled)⟧"),
        ("fix $name : $type . $term", "⟦fix (λ$name:$type. $term)⟧"),
    ]),
    habit(Operator, "an operator is no function by itself: write `λx. x + 1`", &[
        ("( ‸$operator )", "(λm. λn. m $operator n)"),
        ("( ‸+ $app )", "(λ$fresh. $fresh + $app)"),
        ("( ‸* $app )", "(λ$fresh. $fresh * $app)"),
    ]),
    habit(Operator, "a parameter's type follows a colon, as in `λx:Nat. body`", &[
        ("λ $name $upper ‸$type .", "λ$name:$type."),
    ]),
    habit(Operator, STARTS_WITH_LAMBDA, &[
        ("$begin ‸$name . $unlabelled", "λ$name. $unlabelled"),
        ("$begin $valued ‸$Name . $unlabelled", "λ$Name. $unlabelled"),
    ]),
    habit(Notation, "parameters have spaces between them, as in `λx y. body`; a pair is one pattern, `λ(x, y). body`", &[
        ("λ ‸$params .", "$params:lambda"),
        ("λ $name : $type ‸, $name2", "λ$name:$type. λ$name2"),
    ]),

    // Conditionals and patterns

    habit(Notation, "a conditional is written `if test then this else that`", &[
        ("if $clause ‸: return $term ~else ~: return $term2", "if $clause then $term else $term2"),
        ("if $clause ‸: return $term elif¦if", "if $clause then $term else if"),
        ("if $atom ‸{ ~return $any ~; } else { ~return $any2 ~; }", "⟦if $atom then $any else $any2⟧"),
        ("if $atom ‸{ ~return $any ~; } else $branches", "⟦if $atom then $any else $branches:raw⟧"),
        ("if $atom ‸{ ~return $any ~; } else $unclosed if", "if $atom then $any else if"),
        ("if $atom ‸{ ~return $any ~; } else ~return $term ~;", "if $atom then $any else $term"),
        ("if $atom ‸{ return $any ~; } ~return $term ~;", "if $atom then $any else $term:raw"),
        ("if $atom ‸return $term ; ~else return $term2", "if $atom then $term else $term2"),
        ("$condition ‸if $condition2 else $term", "⟦if $condition2 then $condition else $term⟧"),
        ("$condition ‸? $term : $term2", "⟦if $condition then $term else $term2⟧"),
        ("elif¦elsif¦elseif $any then", "else if $any then"),
        ("if $atom ‸$term else", "if $atom then $term else"),
    ]),
    habit(Notation, "a value is taken apart with `case term of pattern ⇒ this | pattern ⇒ that`", &[
        ("$anywhere match $term with $arms end", "⟦case $term of $arms:raw⟧"),
        ("$anywhere match $term with $inside end", "⟦case $term of $inside:raw⟧"),
        ("$anywhere match $term with", "case $term of"),
        ("$anywhere match $term , $any with", "case ($term, $any:raw) of"),
        ("case $term ‸with", "case $term of"),
        ("case $term of $arms ‸end", "⟦case $term of $arms:raw⟧"),
    ]),
    habit(Notation, "the patterns for a number are numerals, and `succ n`", &[
        ("$matching O¦Z¦Zero", "0"),
        ("$matching S¦Succ", "succ"),
        ("$matching $name ‸+ 1", "succ $name"),
        ("of ~| ‸zero ->¦=> $any | suc $atom", "of 0 ⇒ $any:raw | succ $atom"),
    ]),
    habit(Notation, "a pattern looks like its value: `<label=x>`, `inl x`, `true`, `(x, y)` or `x :: rest`", &[
        ("$matching True", "true"),
        ("$matching False", "false"),
        ("$matching Left¦Inl", "inl"),
        ("$matching Right¦Inr", "inr"),
        ("$matching ‸$Name $atom $atom2 $atom3", "<$Name:lower=($atom:bare, $atom2:bare, $atom3:bare)>"),
        ("$matching ‸$Name $atom $atom2", "<$Name:lower=($atom:bare, $atom2:bare)>"),
        ("$matching ‸$Name $atom", "<$Name:lower=$atom:bare>"),
        ("$matching ‸$Name", "<$Name:lower=_>"),
        ("$matching < $name >", "<$name=_>"),
        ("$matching < $name ~: $name2 >", "<$name=$name2>"),
        ("$matching $atom ‸:¦∷ $atom2", "$atom:raw :: $atom2:raw"),
        ("$armed $arm ‸, $matching $any ->¦=>", "($arm:raw, $any:raw) ⇒"),
    ]),
    lack(Notation, "an arm has one pattern and no guard: repeat the arm, or put an `if` in its body", &[
        ("$armed $arm ‸when $any ->¦=>", "$arm:raw ⇒"),
        ("$armed $arm ‸|", "$arm:raw ⇒ ? |"),
    ]),
    habit(Notation, "a pattern is followed by `=>` or `⇒`, and arms have `|` between them", &[
        ("$armed $arm ‸->¦.¦=¦:", "$arm:raw ⇒"),
        ("$begin case $term of $indented $arm ‸->¦=>", "(case $term of $indented:raw) | $arm:raw ⇒"),
        ("$newline $arm ‸->¦=>", "| $arm:raw ⇒"),
        ("‸;¦, $arm ->¦=>", " | $arm:raw ⇒"),
    ]),

    // Operators

    habit(Operator, CHANGING_A_CELL, &[
        ("$begin $atom ‸<-¦← $sum $stop", "$atom := $sum"),
        ("$begin $path ‸+= $term", "$path := !$path + $term:atom"),
        ("$begin $path ‸-= $term", "$path := !$path - $term:atom"),
        ("$begin $path ‸++ $stop", "$path := succ !$path"),
        ("$begin $path ‸-- $stop", "$path := pred !$path"),
        ("( $name ‸= $term ;", "($name := $term;"),
    ]),
    habit(Operator, "a cell is read with `!`", &[
        ("$unary ‸* $atom", "!$atom"),
    ]),
    habit(Operator, "equality is tested with `==`; a single `=` only defines", &[
        ("$compared =¦===¦=?¦≡", "=="),
    ]),
    habit(Operator, "the comparisons are `==`, `!=`, `<`, `<=`, `>` and `>=`", &[
        ("$infix /=¦<>¦!==", "!="),
        ("<?", "<"),
        ("<=?", "<="),
    ]),
    habit(Operator, "\"and\" is written `&&`, and \"or\" is written `||`", &[
        ("$infix and¦andalso¦∧¦/\\", "&&"),
        ("$infix or¦orelse¦∨¦\\/", "||"),
    ]),
    habit(Operator, NEGATION, &[
        ("$unary ¬ $atoms", "⟦not $atoms:atom⟧"),
        ("¬ $atom", "⟦not $atom⟧"),
    ]),
    habit(Operator, "division and remainder are functions, which come first: `div m n` and `mod m n`", &[
        ("$product $infix /¦÷¦div $power", "⟦div $product:atom $power:atom⟧"),
        ("$factors ` div ` $power", "⟦div $factors:atom $power:atom⟧"),
        ("$product $infix %¦mod $power", "⟦mod $product:atom $power:atom⟧"),
        ("$factors ` mod ` $power", "⟦mod $factors:atom $power:atom⟧"),
    ]),
    habit(Operator, "strings are joined with `++`, and powers are defined by recursion", &[
        ("$app ** $power", "⟦pow $app:atom $power:atom⟧"),
        ("$app ^ $numeric $power", "⟦pow $app:atom $power:atom⟧"),
        ("$infix ^", "++"),
    ]),
    habit(Operator, "the only operation on floats is `timesfloat a b`", &[
        ("$app *. $app2", "⟦timesfloat $app:atom $app2:atom⟧"),
    ]),
    lack(Operator, "the only operation on floats is `timesfloat a b`", &[
        ("$app +.¦-.¦/. $app2", "⟦timesfloat $app:atom $app2:atom⟧"),
    ]),
    habit(Operator, "subtraction is `-`, and stops at 0", &[
        ("∸", "-"),
    ]),
    lack(Operator, "there are no negative numbers: `Nat` starts at 0, and `-` stops there", &[
        ("$unary -¦∼ $atom", "$atom"),
    ]),
    habit(Operator, "a function is applied by writing its argument after it, as in `f (g x)`", &[
        ("$app $ $term", "$app $term:atom"),
        ("$test |> $app", "⟦$app $test:atom⟧"),
        ("$app · $app2", "⟦$app $app2:atom⟧"),
        ("$app ‸` $name ` $app2", "⟦$name $app:atom $app2:atom⟧"),
    ]),

    // Data

    habit(Operator, PARTS_OF_TUPLE, &[
        ("$unary # $number $record", "$record.$number"),
    ]),
    habit(Notation, "a field is written `label=term` in a term and `label:Type` in a type, with `,` between fields", &[
        ("$field $name ‸:¦:= $untyped", "$name=$untyped:raw"),
        ("$field ‸$string : $untyped", "$string:unquoted=$untyped"),
        ("$typed ‸[ $name : $any ]", "{$name:$any:raw}"),
        ("$field $name ‸= $type $stop", "$name:$type"),
        ("$field ‸; }", " }"),
        ("$field ‸; $name $labelled", ", $name"),
        ("$field $atom ‸$name =", "$atom, $name="),
        ("$field $atom ‸$name :", "$atom, $name:"),
    ]),
    habit(Notation, "a record is extended or updated as `{x=1 | old}`", &[
        ("{ $atom ‸with $any }", "{$any:raw | $atom}"),
        ("{ ‸... $atom , $any }", "{$any:raw | $atom}"),
    ]),
    habit(Notation, "a tuple is written `(a, b)` or `{a, b}`; angle brackets are for variants", &[
        ("$unary ‸< $app , $any >", "{$app, $any:raw}"),
    ]),
    habit(Notation, "a variant always carries a value: `<none=unit>`, of type `<none:Unit>`", &[
        ("< $name ‸>", "<$name=unit>"),
        ("$unary < $name ‸$atom >", "<$name=$atom>"),
    ]),
    habit(Operator, "inside `<label=term>`, a `>` or `>=` needs parentheses", &[
        ("< $name = $any ‸> $any2 > $stop", "<$name=($any:raw > $any2:raw)>"),
        ("< $name = $any ‸> $any2 > as", "<$name=($any:raw > $any2:raw)> as"),
        ("< $name = $any ‸>= $any2 >", "<$name=($any:raw >= $any2:raw)>"),
    ]),
    habit(Operator, "a field is removed with `∖`, or in ASCII `\\\\`; one `\\` is a `λ`", &[
        ("$atom \\ $name $stop", "$atom ∖ $name"),
        ("$atom \\ $name \\", "$atom ∖ $name ∖"),
    ]),
    habit(Notation, "a string is written in double quotes, and there are no characters", &[
        ("$quoted", "$quoted:string"),
    ]),
    habit(Operator, "a list's type is written `List T`", &[
        ("$typed ‸[ $letter ]", "⟦List '$letter⟧"),
        ("$typed ‸[ $type ]", "⟦List $type:type⟧"),
    ]),
    habit(Operator, TYPE_VARIABLE, &[
        ("$typed $Name ‸$letter", "$Name '$letter"),
    ]),
    habit(Operator, LISTS, &[
        ("$infix ‸: $listed", ":: $listed:raw"),
    ]),
    habit(Operator, "a term is given a type with `as`", &[
        ("( λ $any ‸:¦::¦⦂ $type )", "((λ$any:raw) as $type)"),
        ("$begin $keyword $any ‸:¦⦂ $type $stop", "$any:atom as $type"),
        ("$begin $test ‸:¦⦂ $typelike $type $stop", "$test:atom as $type"),
        ("$begin $sum ‸:: $upper $type $stop", "$sum:atom as $type"),
    ]),
    habit(Notation, LISTS, &[
        ("[ $any ]", "[$any:elements]"),
        ("∷", "::"),
    ]),

    // Types

    habit(Notation, "the type of a pair is written `A × B` or `{A, B}`", &[
        ("$typed ( $any )", "$any:tuple"),
    ]),
    habit(Notation, "the type of `()` is written `Unit`", &[
        ("$typed ( )", "Unit"),
    ]),
    habit(Notation, "a quantifier is written `∀X. T` or `All X. T`, with an upper-case variable", &[
        ("forall¦∀¦All $Name ,¦.", "∀$Name."),
        ("forall¦∀ ( $Name : Type¦Set ) ,¦->", "∀$Name."),
        ("exists¦∃ $Name ,¦.", "∃$Name."),
    ]),
    habit(Notation, "a type's argument follows it, as in `Ref Nat`", &[
        ("$unary $applied ‸ref", "Ref $applied:type"),
        ("$unary $applied ‸list", "List $applied:type"),
        ("$unary $applied ‸option", "Option $applied:type"),
        ("$typed $Name $touching ‸[ $type ]", "$Name $type:type"),
    ]),

    // Statements

    habit(Operator, "an `if` always has an `else`; if there is nothing to do, write `else unit`", &[
        ("‸if $term then $term2 $stop", "if $term then $term2 else unit"),
    ]),
    habit(Notation, "a sequence is written in parentheses: `(first; second)`", &[
        ("begin $arms end", "($arms)"),
        ("begin $inside end", "($inside)"),
    ]),
    habit(Operator, HANDLER, &[
        ("with ~| $name ‸->¦=>", "with λ$name."),
        ("$handled ‸handle _ => $term", "⟦try $handled with λ_. $term⟧"),
    ]),
    lack(Notation, "there are no loops: repeat by recursion, as in `letrec loop n = body`", &[
        ("for¦while $any do $any2 done", "?"),
        ("$start for¦while $rest", "?"),
    ]),
    habit(Operator, "expected `.` between a function's parameter and its body", &[
        ("λ $name : $type ‸$untyped", "λ$name:$type. $untyped:raw"),
    ]),

    // Names that other languages have

    habit(Word, "a function's body is its result, with no `return`", &[
        ("return $term", "$term"),
    ]),
    habit(Word, NO_PRINTING, &[
        ("$unary console . log $atom", "$atom"),
        ("$unary print¦println¦print_int¦print_string¦print_endline¦putStrLn $atom", "$atom"),
    ]),
    lack(Word, NO_PRINTING, &[
        ("$unary show $atom", "$atom"),
    ]),
    habit(Word, "the parts of a pair are `p.1` and `p.2`", &[
        ("$unary fst¦proj₁¦π₁ $record", "$record.1"),
        ("$unary snd¦proj₂¦π₂ $record", "$record.2"),
    ]),
    habit(Word, NEGATION, &[
        ("negb", "not"),
    ]),
    habit(Word, "numbers are made from `0` and `succ`, and tested with `iszero`", &[
        ("S¦suc¦Succ", "succ"),
        ("O¦Z¦zero¦Zero", "0"),
        ("is_zero¦isZero", "iszero"),
    ]),
    habit(Word, "the booleans are `true` and `false`", &[
        ("True", "true"),
        ("False", "false"),
    ]),
    habit(Word, LISTS, &[
        ("nil ~$instance", "[]$instance:implied"),
        ("$unary cons ~$instance $atom nil ~$instance2", "[$atom:bare]$instance:implied$instance2:implied"),
        ("$unary cons ~$instance $atom $atom2", "⟦$atom :: $atom2:bare⟧$instance:implied"),
        ("isnil $instance", "isnil$instance:implied"),
        ("head $instance", "head$instance:implied"),
        ("tail $instance", "tail$instance:implied"),
    ]),
    habit(Word, "a type argument starts upper-case; with a term in them, brackets are a list", &[
        ("$infix [ ‸$foreign ]", "[$foreign:type]"),
    ]),
    habit(Word, "a cell is made with `ref`", &[
        ("new", "ref"),
    ]),
    habit(Word, CHANGING_A_CELL, &[
        ("$unary incr $path", "⟦$path := succ !$path⟧"),
        ("$unary decr $path", "⟦$path := pred !$path⟧"),
    ]),
    habit(Word, WIDE_TUPLE, &[
        ("$triple", "$triple:factors"),
    ]),
    habit(Word, "there are no modules", &[
        ("List . $name", "$name:lower"),
    ]),
    habit(Word, TYPE_VARIABLE, &[
        ("$letter", "'$letter"),
    ]),
    habit(Word, "the value that says nothing is `unit`, or `()`", &[
        ("tt¦pass¦skip¦undefined¦null", "unit"),
    ]),
    habit(Word, "an exception is `raise n`, or `error` if it carries nothing", &[
        ("$unary failwith $string", "error $string:comment"),
        ("$unary throw $term", "raise $term:atom"),
    ]),
    habit(Word, "the two sides of a sum are `inl t` and `inr t`", &[
        ("Left¦Inl¦inj₁", "inl"),
        ("Right¦Inr¦inj₂", "inr"),
    ]),
    habit(Word, "there are no constructors: a variant is written `<label=term>`, and needs no declaration", &[
        ("$unary $constructor $atom", "<$constructor:lower=$atom>"),
        ("$unary $constructor $atom $atom2", "<$constructor:lower={$atom, $atom2}>"),
        ("$constructor", "<$constructor:lower=unit>"),
        ("$unary some $atom", "<some=$atom>"),
        ("none", "<none=unit>"),
    ]),
    habit(Word, "a field is written `label=term`", &[
        ("$field $begin $label $term", "$label=$term"),
    ]),
    habit(Word, STARTS_WITH_LAMBDA, &[
        ("$begin $params . $spaced $term", "λ$params:raw. $term"),
    ]),
    habit(Word, COMPOSITION, &[
        ("$unary $atom o $atom2 $stop", "⟦λ$fresh. $atom ($atom2 $fresh)⟧"),
        ("$unary $atom o $atom2 o $atom3 $stop", "⟦λ$fresh. $atom ($atom2 ($atom3 $fresh))⟧"),
    ]),

    // Terms that parse, and mean something else

    habit(Guess(&[Record, Function, Argument]), "a function takes its arguments one at a time, with spaces between; `(a, b)` is one pair", &[
        ("$head ( $any )", "⟦$head $any:arguments⟧"),
    ]),
    habit(Guess(&[Operand, Applied]), "application binds tighter than any operator, so such an argument needs parentheses", &[
        ("$argument $operator $atom", "($argument $operator $atom)"),
    ]),
    habit(Guess(&[Argument, Operand]), "`not` is a function, so a comparison after it needs parentheses", &[
        ("$unary not $negated", "not ($negated:raw)"),
    ]),
    habit(Guess(&[NoCell]), "`!` reads a cell; a `Bool` is negated with `not`", &[
        ("! $atom", "⟦not $atom⟧"),
        ("! $atoms", "⟦not $atoms:atom⟧"),
    ]),
    habit(Guess(&[NoCell]), "`!f x` means `(!f) x`, so a cell that is a function's result needs parentheses", &[
        ("! $atoms", "!($atoms)"),
    ]),
    habit(Guess(&[Applied, Argument, Record]), "`id` is the current environment, and no function; the identity function is `λx. x`", &[
        ("id", "⟦λ$fresh. $fresh⟧"),
    ]),
    habit(Guess(&[Operand, NoField]), "`++` joins only strings; two lists are joined by a function", &[
        ("$sum ++¦@ $sum2 ++¦@ $joined", "⟦append $sum:atom (append $sum2:atom $joined:atom)⟧"),
        ("$sum ++¦@ $joined", "⟦append $sum:atom $joined:atom⟧"),
    ]),
    habit(Guess(&[NoField]), COMPOSITION, &[
        ("$app ∘ $app2 ∘ $app3", "⟦λ$fresh. $app ($app2 ($app3 $fresh))⟧"),
        ("$app ∘ $app2", "⟦λ$fresh. $app ($app2 $fresh)⟧"),
        ("$unary $name . $name2 $stop", "⟦λ$fresh. $name ($name2 $fresh)⟧"),
    ]),
    habit(Guess(&[Cell]), "a cell is read with `!`", &[
        ("$name . contents", "!$name"),
    ]),
    habit(Guess(&[Cell]), "`!c.x` means `!(c.x)`, so a cell that holds a record is read in parentheses", &[
        ("! $name .", "(!$name)."),
    ]),
    habit(Guess(&[Cell]), "this is a cell; `!` reads the record that it holds", &[
        ("$name .", "(!$name)."),
    ]),
    habit(Guess(&[NoField]), "`f a.x` means `f (a.x)`, so a call needs parentheses before a label", &[
        ("$call .", "($call)."),
    ]),
    habit(Guess(&[NoField]), COUNTED_FROM_ONE, &[
        ("$uncounted . 0", ".1"),
    ]),
    lack(Guess(&[NoField]), COUNTED_FROM_ONE, &[
        (". 0", ".1"),
    ]),
    habit(Guess(&[AppliedType]), "the type of an environment is a record type, with its rest after a bar: `{x:A, y:B | ρ}`", &[
        ("{ $any } $variable", "{$any:raw | $variable}"),
        ("{ $any } { $any2 } $variable", "{$any:raw, $any2:raw | $variable}"),
        ("{ $any } { $any2 } { $any3 } $variable", "{$any:raw, $any2:raw, $any3:raw | $variable}"),
        ("{ $any } { $any2 }", "{$any:raw, $any2:raw}"),
    ]),
    habit(Guess(&[AppliedRecord]), PARTS_OF_TUPLE, &[
        ("$apart $record $touching ‸[ $number ] $touching [ $number2 ]", "$record.$number:next.$number2:next"),
        ("$apart $record $touching ‸[ $number ]", "$record.$number:next"),
    ]),
    habit(Guess(&[AppliedRecord]), "a field is read as `record.label`", &[
        ("$apart $record $touching ‸[ $string ]", "$record.$string:unquoted"),
        ("$record $name", "$record.$name"),
    ]),
    habit(Guess(&[TypeAsTerm]), "each type argument has its own brackets: `f [A] [B]`", &[
        ("$infix [ $type ‸, $type2 , $type3 ]", "[$type] [$type2] [$type3]"),
        ("$infix [ $type ‸, $type2 ]", "[$type] [$type2]"),
    ]),
    habit(Guess(&[TypeAsTerm]), "a type argument goes in brackets", &[
        ("$atom $Name", "$atom [$Name]"),
    ]),
    habit(Guess(&[TypeAsTerm]), "a term is given a type with `as`", &[
        ("$atom $upper $type $stop", "$atom as $type"),
        ("$begin $sum ‸:: $upper $type $stop", "$sum:atom as $type"),
    ]),
    habit(Guess(&[Function, Applied]), "`f g x` means `(f g) x`, so an argument that is applied itself needs parentheses", &[
        ("$argument $atoms", "($argument $atoms:raw)"),
        ("$argument $atom", "($argument $atom:raw)"),
    ]),
    habit(Guess(&[Cell]), "this is a cell; `!` reads what it holds", &[
        ("$atom", "!$atom"),
    ]),
    habit(Guess(&[Argument]), "the arguments are in the wrong order, and fit when they are swapped", &[
        ("$argument $atom", "$atom $argument"),
        ("$argument $atom $atom2", "$atom2 $atom $argument"),
    ]),
    habit(Guess(&[ArgumentForRecord]), "this function takes one pair, and not two arguments", &[
        ("$argument $atom", "($argument, $atom)"),
    ]),
    habit(Guess(&[FunctionOfUnit]), "a function does nothing until it is applied, even to `unit`", &[
        ("$atom", "⟦$atom unit⟧"),
    ]),
    habit(Guess(&[Function]), MISSING_ARGUMENT, &[
        ("$app", "$app ?"),
        ("$argument", "($argument ?)"),
    ]),
    habit(Guess(&[ArgumentOfShortCall]), MISSING_ARGUMENT, &[
        ("$argument", "? $argument"),
    ]),
    habit(Guess(&[MissingArm]), "the pattern `first :: rest` has no brackets: in them, it matches a list of one list", &[
        ("$anywhere $matching [ $atom :: $any ]", "$atom:raw :: $any:raw"),
    ]),
    habit(Guess(&[Condition]), "a number is no condition; compare it with 0", &[
        ("if $sum then", "if $sum != 0 then"),
    ]),
    habit(Guess(&[Operand]), "`+` adds only numbers; strings are joined with `++`", &[
        ("$app + $app2 + $app3", "$app ++ $app2 ++ $app3"),
        ("$app + $app2", "$app ++ $app2"),
    ]),
    habit(Guess(&[Operand]), "`*` multiplies only numbers of type `Nat`; floats have `timesfloat a b`", &[
        ("$app * $app2", "⟦timesfloat $app:atom $app2:atom⟧"),
    ]),
    lack(Guess(&[Operand]), "the only operation on floats is `timesfloat a b`", &[
        ("$app +¦-¦==¦!=¦<¦<=¦>¦>= $app2", "((λ_:Float. λ_:Float. ?) $app:atom $app2:atom)"),
    ]),
];

pub const EXPECTED_IN: &str = "expected `in` after this, before the body of the `let`";
pub const HANDLER: &str = "a handler is a function, as in `try term with λe. fallback`";
pub const WIDE_TUPLE: &str =
    "the type of a tuple is written `{A, B, C}`; `A * B * C` is a pair with a pair in it";
const CHANGING_A_CELL: &str = "a cell is changed with `:=`, as in `count := !count + 1`";
const LISTS: &str = "a list is written `[]`, `[1, 2]` or `first :: rest`";
const TYPE_VARIABLE: &str = "a type variable is written `'a` or `α`";
const NEGATION: &str = "a `Bool` is negated with `not`";
const PARTS_OF_TUPLE: &str = "a tuple's parts are `t.1`, `t.2` and so on, counted from 1";
const NO_PRINTING: &str = "there is nothing to print with: the value of every item is shown";
const STARTS_WITH_LAMBDA: &str = "a function starts with `λ`, as in `λx. body`";
const COUNTED_FROM_ONE: &str = "the parts of a tuple are counted from 1";
const MISSING_ARGUMENT: &str = "an argument is missing, where the hole `?` is";
const COMPOSITION: &str =
    "`∘` runs a term in an environment; function composition is written `λx. f (g x)`";
const ONE_DEFINITION: &str =
    "a function has one definition, which tells its cases apart with `case` or `if`";
const PLAIN_PARAMETER: &str =
    "a parameter must match every value: give it a name, and take that apart with `case`";

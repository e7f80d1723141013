//! The habits. [`pattern`](crate::pattern) and [`template`](crate::template) explain the two
//! columns. Where several rules fit, the earlier is tried first.

use crate::Habit;
use crate::Kind::{self, Guess, Layout, Notation, Operator, Word};
use crate::Symptom::*;
use crate::library::NO_LISTS;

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
        ("$break", ";"),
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

    lack(Notation, "there is no `and`: functions that call each other are the fields of one record, under `fix`", &[
        ("$start let rec $name $any ‸and $name2 $params = $rest", "$name = ?"),
    ]),
    habit(Notation, "a definition is written `name = term;`, without `let`; a `let` is local, and needs `in`", &[
        ("$start let _ = $term $end", "$term"),
        ("$start let ( ) = $term $end", "$term"),
        ("$start let $name $result = $param => $term $end", "$name$result:raw = ⟪$param:lambdas$term⟫"),
        ("$start let $name $result = function $params { $any } $end", "$name$result:raw = ⟪function $params:raw {$any:raw}⟫"),
        ("$start let $name = $term $end", "$name = $term"),
        ("$start let $name : $type = $term $end", "$name : $type = $term"),
        ("$start let $name $params $result = $term $end", "$name = $params:lambdas$term:typed"),
    ]),
    habit(Notation, "a recursive definition is written `f = fix (λf. λx. body);`; a `let rec` is local, and needs `in`", &[
        ("‸$start $recursive $name = $term $end", "$name = ⟪$term⟫"),
        ("$start rec $name ~$params = $rest", "$name = ⟪$params:lambdas$rest⟫"),
        ("‸$start $recursive $name : $type = $term $end", "$name : $type = ⟪$term⟫"),
        ("‸$start $recursive $name $params $result = $term $end", "$name = ⟪$params:lambdas$term:typed⟫"),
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
    lack(Notation, "a datatype is a variant, with `μ` if it is recursive: `List X = μL. <nil:Unit, cons:{X, L}>;`", &[
        ("$start data¦Inductive $Name $rest", "$Name"),
        ("$start type¦datatype¦Inductive ~$atom $name $any $end", "$name:upper"),
    ]),
    habit(Notation, "a definition has no keyword: it is written `name = term;`, or `f = λx. body;`", &[
        ("$start val¦const¦var $name $result = $param => $rest", "$name$result:raw = ⟪$param:lambdas$rest⟫"),
        ("$start const¦var $name $result = function $rest", "$name$result:raw = ⟪function $rest:raw⟫"),
        ("$start val¦const¦var¦def¦Definition $name =¦:= $rest", "$name = $rest"),
        ("$start val¦const¦var¦def¦Definition $name : $type =¦:= $rest", "$name : $type = $rest"),
        ("$start val¦Parameter¦Axiom¦postulate $name : $rest", "$name : $rest"),
        ("$start val rec $name = $rest", "$name = ⟪$rest⟫"),
        ("$start Definition $Name := $rest", "$Name = $rest"),
        ("$start fun $name $number = $term | $name $name2 = $term2 $end", "$name = ⟪λ$name2. if $name2 == $number then $term else $term2⟫"),
        ("$start fun $name $number = $term | $name $name2 = $term2 $end", "$name = ⟪λ$fresh. if $fresh == $number then $term else let $name2 = $fresh in $term2⟫"),
        ("$start def $name $params $result : return $rest", "$name = ⟪$params:lambdas$rest:typed⟫"),
        ("$start def $name $params $result : \"\" $string \"\" ~return $rest", "$name = $string:comment ⟪$params:lambdas$rest:typed⟫"),
        ("$start def $name $params $result : $rest", "$name = ⟪$params:lambdas$rest:typed⟫"),
        ("$start fun¦def¦Definition¦Fixpoint $name $params $result =¦:= $rest", "$name = ⟪$params:lambdas$rest:typed⟫"),
        ("$start function $name $params $result { ~return $any ~; } $end", "$name = ⟪$params:lambdas$any:typed⟫"),
    ]),
    habit(Notation, ONE_DEFINITION, &[
        ("$start $signature $name ‸$number = $line ~; $name $name2 = $term $end", "$signature:head = ⟪λ$name2. if $name2 == $number then $line else $term⟫"),
        ("$start $signature $name ‸$number = $line ~; $name $name2 = $term $end", "$signature:head = ⟪λ$fresh. if $fresh == $number then $line else let $name2 = $fresh in $term⟫"),
        ("$start $signature $name ‸$number = $line ~; $name $number2 = $line2 ~; $name $name2 = $term $end", "$signature:head = ⟪λ$name2. if $name2 == $number then $line else if $name2 == $number2 then $line2 else $term⟫"),
        ("$start $signature $name ‸$number = $line ~; $name $number2 = $line2 ~; $name $name2 = $term $end", "$signature:head = ⟪λ$fresh. if $fresh == $number then $line else if $fresh == $number2 then $line2 else let $name2 = $fresh in $term⟫"),
        ("$start $signature $name ‸$atom = $line ~; $name $atom2 = $term $end", "$signature:head = ⟪λ$fresh. case $fresh of $atom:bare ⇒ $line | $atom2:bare ⇒ $term⟫"),
        ("$start $signature $name ‸$atom = $line ~; $name $atom2 = $line2 ~; $name $atom3 = $term $end", "$signature:head = ⟪λ$fresh. case $fresh of $atom:bare ⇒ $line | $atom2:bare ⇒ $line2 | $atom3:bare ⇒ $term⟫"),
        ("$start $signature $name ‸$atom $params = $line ~; $name $atom2 $params = $term $end", "$signature:head = ⟪λ$fresh. $params:lambdas⟦case $fresh of $atom:bare ⇒ $line | $atom2:bare ⇒ $term⟧⟫"),
        ("$start $signature $name $params ‸$atom = $line ~; $name $params $atom2 = $term $end", "$signature:head = ⟪$params:lambdasλ$fresh. case $fresh of $atom:bare ⇒ $line | $atom2:bare ⇒ $term⟫"),
        ("$start $signature $name $params ‸| $test = $line | otherwise = $term $end", "$signature:head = ⟪$params:lambdas⟦if $test then $line else $term⟧⟫"),
    ]),
    habit(Notation, "a function's parameters go after `λ`: `f = λx. body`", &[
        ("$start $signature $name ‸$params $result = $term $end", "$signature:head = ⟪$params:lambdas$term:typed⟫"),
        ("$start $signature $name ‸$params = $term where $rest", "$signature:head = ⟪$params:lambdas$term where $rest:raw⟫"),
        ("let $name ‸$params $result =¦:= $term in", "let $name:unmentioned = $params:lambdas$term:typed in"),
        ("$recursive $name ‸$params $result = $term in", "let rec $name = $params:lambdas$term:typed in"),
    ]),
    habit(Notation, "a type is given with one colon, in the definition itself: `name : T = term;`", &[
        ("$start $name :: $type ~; $name = $rest", "$name : $type = ⟪$rest⟫"),
        ("$start $name :: $type $end", "$name : $type"),
        ("$start $name :: $type =", "$name : $type ="),
    ]),
    lack(Notation, ONE_DEFINITION, &[
        ("$start ~fun $signature $name ‸$any = $any2 $name $any3 = $rest", "$name = ?"),
        ("$start $signature $name $params ‸| $any = $rest", "$name = ?"),
    ]),
    habit(Notation, "there is no `where`: a local name comes first, as in `let x = 1 in body`", &[
        ("$body $from $term where $name = $line ~; $name2 = $term2 $to $last", "let $name = $line in let $name2 = $term2:raw in $term"),
        ("$body $from $term where $name = $line ~; $name2 = $line2 $to $last", "let $name2 = $line2 in let $name = $line in $term"),
        ("$body $from $term where $name = $term2 $to $last", "let $name = $term2 in $term"),
        ("$body $from $term where $name $params = $term2 $to $last", "let $name = $params:lambdas$term2 in $term"),
        ("$body $from $term where $name $params = $term2 $to $last", "let rec $name = $params:lambdas$term2 in $term"),
    ]),
    habit(Notation, "a local name is written `let x = term in body`, with one `let` for each name", &[
        ("let ‸val $name = $term in $block end", "⟦let $name = $term:raw in $block⟧"),
        ("let $name = $term in $block ‸end", "⟦let $name = $term:raw in $block⟧"),
        ("let rec $name = $term in $block ‸end", "⟦let rec $name = $term:raw in $block⟧"),
        ("let ‸val $name =", "let $name ="),
        ("let $name ‸:=", "let $name ="),
        ("let $name = $clause ‸and $name2 = $term in $from $term2 $to", "let $name = $clause in let $name2 = $term:raw in $term2:raw"),
        ("let $name = $clause ‸val¦,¦; $name2 =", "let $name = $clause in let $name2 ="),
        ("$from let $name = $line ‸$name2 = $term in $term2 $to", "let $name = $line in let $name2 = $term:raw in $term2:raw"),
        ("$begin $from ‸const¦var¦let $name = $line ~; return $term $to", "let $name = $line:assigned in $term"),
        ("$begin ‸const¦var $name = $line ; $any $stop", "let $name = $line:assigned in $any:raw"),
        ("$begin $name ‸= $line return $term", "let $name = $line:assigned in $term"),
        ("$begin $name ‸= $line $name2 = $any return $term", "let $name = $line:assigned in $name2 = $any:raw return $term"),
    ]),
    habit(Notation, "a binder is one name, and a tuple is taken apart with `.1` and `.2`", &[
        ("let ‸( $any ) = $term in $term2", "let $tuple = $term in $any:components$term2:raw"),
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
        ("$start $name : ‸forall¦∀ $atoms .¦, $type = $rest", "$name : $atoms:inferred$type = $rest"),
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
        ("fun¦fn $params ->¦=>", "$params:lambdas"),
        ("fun¦fn $name : $type =>", "λ$name:$type. "),
        ("fun¦fn $params ‸.", "$params:lambdas"),
        ("function $params { ~return $any ~; }", "⟦$params:lambdas$any⟧"),
        ("function ~| $any ->", "λ$fresh. case $fresh of $any:raw ⇒"),
        ("$begin $param ‸=> { return $any ~; }", "⟦$param:lambdas$any⟧"),
        ("$begin $param ‸=> { $condition ~; }", "⟦$param:lambdas$condition⟧"),
        ("$begin $param ‸=>¦->¦↦", "$param:lambdas"),
        ("ƛ $params =>¦->¦.", "$params:lambdas"),
        ("ƛ $name ⦂¦: $type =>", "λ$name:$type. "),
    ]),
    habit(Notation, "the parameter of a function is followed by `.`, as in `λx. body`", &[
        ("λ $params ‸->¦=>¦=¦·¦↦", "$params:lambdas"),
        ("λ $params ‸: $untyped", "$params:lambdas$untyped:raw"),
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
        ("$begin ‸$Name . $unlabelled", "λ$Name. $unlabelled"),
    ]),
    habit(Notation, "a function has one parameter, so one of two is written `λx. λy. body`, or `λx y. body`", &[
        ("λ ‸$params .", "$params:lambdas"),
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
        ("match $term with $arms end", "⟦case $term of $arms:raw⟧"),
        ("match $term with $inside end", "⟦case $term of $inside:raw⟧"),
        ("match $term with", "case $term of"),
        ("case $term ‸with", "case $term of"),
        ("case $term of $arms ‸end", "⟦case $term of $arms:raw⟧"),
    ]),
    habit(Notation, "a `Bool` is tested with `if test then this else that`, and has no patterns", &[
        ("case $term of ~| ‸true¦True ->¦=> $line |¦; false¦False¦_ ->¦=> $term2", "if $term then $line else $term2"),
        ("case $term of ~| ‸false¦False ->¦=> $line |¦; true¦True¦_ ->¦=> $term2", "if $term then $term2 else $line"),
    ]),
    habit(Notation, "the patterns for a number are `0` and `succ n`; other numbers are tested with `==`", &[
        ("of ~| 0 ->¦=> $line ~|¦; ‸_ ->¦=>", "of 0 ⇒ $line | succ _ ⇒"),
        ("case $name of ~| 0 ->¦=> $line ~|¦; ‸$name ->¦=>", "case $name of 0 ⇒ $line | succ _ ⇒"),
        ("case $term of ~| $number ->¦=> $line ~|¦; ‸_ ->¦=>", "if $term == $number then $line else"),
        ("case $name of ~| $number ->¦=> $line ~|¦; ‸$name ->¦=>", "if $name == $number then $line else"),
        ("case $path of ~| $number ->¦=> $line ~|¦; ‸$name ->¦=>", "if $path == $number then $line else let $name = $path in"),
        ("case $path of ~| $number ->¦=> $line ~|¦; ‸$number2", "if $path == $number then $line else case $path of $number2"),
        ("case $term of ~| $number ->¦=> $line ~|¦; ‸$number2", "let $fresh = $term in if $fresh == $number then $line else case $fresh of $number2"),
        ("case $term of ~| $number ->¦=> $line ~|¦; ‸$name ->¦=>", "let $name = $term in if $name == $number then $line else"),
        ("case $term of ~| $number ->¦=> $line ~|¦; ‸$name ->¦=>", "let $fresh = $term in if $fresh == $number then $line else let $name = $fresh in"),
        ("$armed ‸O¦Z¦Zero¦zero ->¦=>", "0 ⇒"),
        ("$armed ‸S¦Succ¦suc $name ->¦=>", "succ $name ⇒"),
        ("$armed $name ‸+ 1 ->¦=>", "succ $name ⇒"),
    ]),
    habit(Notation, "the patterns are `<label=x>`, `inl x`, `inr x`, `0` and `succ x`", &[
        ("$armed ‸Left¦Inl $name ->¦=>", "inl $name ⇒"),
        ("$armed ‸Right¦Inr $name ->¦=>", "inr $name ⇒"),
        ("$armed ‸inl ( $name ) ->¦=>", "inl $name ⇒"),
        ("$armed ‸inr ( $name ) ->¦=>", "inr $name ⇒"),
        ("$armed ‸$Name $name ->¦=>", "<$Name:lower=$name> ⇒"),
        ("$armed ‸$Name ( $name ) ->¦=>", "<$Name:lower=$name> ⇒"),
        ("$armed ‸$Name ( $any ) ->¦=> $term", "<$Name:lower=$tuple> ⇒ $any:components$term:raw"),
        ("$armed ‸$Name $name $name2 ->¦=> $term", "<$Name:lower=$tuple> ⇒ $name:first$name2:second$term:raw"),
        ("$armed ‸$Name ->¦=>", "<$Name:lower=_> ⇒"),
        ("$armed ‸< $name > ->¦=>", "<$name=_> ⇒"),
        ("$armed ‸< $name ~: $name2 > ->¦=>", "<$name=$name2> ⇒"),
        ("$armed ‸[ ] ->¦=>", "<nil=_> ⇒"),
        ("$armed ‸nil ->¦=>", "<nil=_> ⇒"),
        ("$armed ~( $name ‸::¦:¦∷ $name2 ~) ->¦=> $term", "<cons=$tuple> ⇒ $name:first$name2:second$term:raw"),
    ]),
    habit(Notation, "a pattern is followed by `=>` or `⇒`, and arms have `|` between them", &[
        ("$armed $arm ‸->¦.¦=¦:", "$arm:raw ⇒"),
        ("$begin case $term of $indented $arm ‸->¦=>", "(case $term of $indented:raw) | $arm:raw ⇒"),
        ("$newline $arm ‸->¦=>", "| $arm:raw ⇒"),
        ("‸;¦, $arm ->¦=>", " | $arm:raw ⇒"),
    ]),
    lack(Notation, "there is no pattern for every other case: each label needs an arm of its own", &[
        ("| ‸_ ->¦=> $term", ""),
    ]),
    habit(Notation, "a tuple has no pattern: its parts are `t.1`, `t.2` and so on", &[
        ("case $term of ~| ‸( $any ) ->¦=> $term2", "let $tuple = $term in $any:components$term2"),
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
    habit(Operator, "numbers are compared with `==`; a single `=` only defines", &[
        ("$compared =¦===¦=?¦≡", "=="),
    ]),
    habit(Operator, "there is no sign for \"not equal\": test with `==`, and swap the branches", &[
        ("if $sum ‸!=¦/=¦<>¦≠¦!== $sum2 then $term else $term2", "if $sum == $sum2 then $term2 else $term"),
        ("$sum !=¦/=¦<>¦≠¦!== $sum2", "⟦if $sum == $sum2 then false else true⟧"),
    ]),
    habit(Operator, "numbers are compared only with `==` and `<=`; `a < b` is `succ a <= b`", &[
        ("$sum <¦<? $sum2", "⟦succ $sum:atom <= $sum2⟧"),
        ("$sum > $inert", "⟦succ $inert:atom <= $sum⟧"),
        ("$inert > $sum", "⟦succ $sum:atom <= $inert⟧"),
        ("$sum > $sum2", "⟦if $sum <= $sum2 then false else true⟧"),
        ("$sum >=¦≥ $inert", "⟦$inert <= $sum⟧"),
        ("$inert >=¦≥ $sum", "⟦$sum <= $inert⟧"),
        ("$sum >=¦≥ $sum2", "⟦if succ $sum:atom <= $sum2 then false else true⟧"),
        ("<=?", "<="),
    ]),
    habit(Operator, "there is no \"and\": it is written `if a then b else false`", &[
        ("$test &&¦and¦andalso¦∧¦/\\ $conjunct", "⟦if $test then $conjunct else false⟧"),
    ]),
    habit(Operator, "there is no \"or\": it is written `if a then true else b`", &[
        ("$conjunction ||¦or¦orelse¦∨¦\\/ $disjunct", "⟦if $conjunction then true else $disjunct⟧"),
        ("$conjunction ||¦or¦orelse¦∨¦\\/ $unlabelled", "⟦if $conjunction then true else $unlabelled⟧"),
    ]),
    habit(Operator, "there is no sign for negation: it is written `if b then false else true`", &[
        ("$unary ¬ $atoms", "⟦if $atoms then false else true⟧"),
        ("¬ $atom", "⟦if $atom then false else true⟧"),
    ]),
    habit(Operator, "there is no operator for division or remainder: they are defined by recursion", &[
        ("$product /¦÷¦div $power", "⟦div $product:atom $power:atom⟧"),
        ("$factors ` div ` $power", "⟦div $factors:atom $power:atom⟧"),
        ("$product %¦mod $power", "⟦mod $product:atom $power:atom⟧"),
        ("$factors ` mod ` $power", "⟦mod $factors:atom $power:atom⟧"),
    ]),
    lack(Operator, "there are no operations on strings, so they can't be joined", &[
        ("$string ^¦++ $app", "$string"),
        ("$app ^¦++ $string", "$string"),
    ]),
    habit(Operator, "there is no operator for powers: they are defined by recursion", &[
        ("$app **¦^ $power", "⟦pow $app:atom $power:atom⟧"),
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

    habit(Notation, "each type argument has its own brackets: `f [A] [B]`", &[
        ("[ $Name ‸,", "[$Name] ["),
    ]),
    habit(Operator, "a tuple's parts are `t.1`, `t.2` and so on, counted from 1", &[
        ("$apart $record $touching ‸[ $number ]", "$record.$number:next"),
        ("$unary # $number $record", "$record.$number"),
    ]),
    habit(Notation, "a field is written `label=term` in a term and `label:Type` in a type, with `,` between fields", &[
        ("$field $name ‸:¦:= $untyped", "$name=$untyped:raw"),
        ("$field ‸$string : $untyped", "$string:unquoted=$untyped"),
        ("$typed ‸[ $name : $any ]", "{$name:$any:raw}"),
        ("$apart $record $touching ‸[ $string ]", "$record.$string:unquoted"),
        ("$field $name ‸= $type $stop", "$name:$type"),
        ("$field ‸; }", " }"),
        ("$field ‸; $name $labelled", ", $name"),
        ("$field $atom ‸$name =", "$atom, $name="),
        ("$field $atom ‸$name :", "$atom, $name:"),
    ]),
    habit(Notation, "a record is extended or updated as `{x=1 | old}`", &[
        ("{ $atom ‸with $any }", "{$any:raw | $atom}"),
        ("{ ‸. . . $atom , $any }", "{$any:raw | $atom}"),
    ]),
    habit(Notation, "a tuple is written `(a, b)` or `{a, b}`; angle brackets are for variants", &[
        ("$unary ‸< $app , $any >", "{$app, $any:raw}"),
    ]),
    habit(Notation, "a variant always carries a value: `<none=unit>`, of type `<none:Unit>`", &[
        ("< $name ‸>", "<$name=unit>"),
        ("$unary < $name ‸$atom >", "<$name=$atom>"),
    ]),
    habit(Operator, "a field is removed with `∖`, or in ASCII `\\\\`; one `\\` is a `λ`", &[
        ("$atom \\ $name $stop", "$atom ∖ $name"),
        ("$atom \\ $name \\", "$atom ∖ $name ∖"),
    ]),
    habit(Notation, "a string is written in double quotes, and there are no characters", &[
        ("$quoted", "$quoted:string"),
    ]),
    habit(Operator, "a list's type is written `List T`, once that is defined", &[
        ("$typed ‸[ $type ]", "⟦List $type:type⟧"),
    ]),
    habit(Operator, "a term is given a type with `as`", &[
        ("( λ $any ‸:¦::¦⦂ $type )", "((λ$any:raw) as $type)"),
        ("$begin $keyword $any ‸:¦⦂ $type $stop", "$any:atom as $type"),
        ("$begin $test ‸:¦⦂ $type $stop", "$test:atom as $type"),
        ("$begin $test ‸:: $upper $type $stop", "$test:atom as $type"),
    ]),
    habit(Operator, NO_LISTS, &[
        ("[ ]", "nil"),
        ("[ $any ]", "⟦cons $any:list⟧"),
        ("$sum ::¦∷ $term", "cons $sum:atom $term:atom"),
        ("$app ++ $app2", "⟦append $app:atom $app2:atom⟧"),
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
    lack(Notation, "there are no loops: repeat by recursion, as in `fix (λloop. λn. body)`", &[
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
    habit(Word, "there is no `not`: negation is written `if b then false else true`", &[
        ("if ‸not¦negb $atom then $term else $term2", "if $atom then $term2 else $term"),
        ("$unary not¦negb $atoms", "⟦if $atoms then false else true⟧"),
        ("$unary not $negated", "⟦if $negated then false else true⟧"),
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
    habit(Word, "the test for an empty list is `isnil`", &[
        ("$unary null $atom", "isnil $atom"),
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
    habit(Word, "a type variable is written `'a` or `α`", &[
        ("$typed $letter", "'$letter"),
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
    habit(Guess(&[MissingArm]), "an inner `case` takes every arm after it, unless it is in parentheses", &[
        ("$begin ‸case $any $bar", "(case $any:raw)"),
    ]),
    habit(Guess(&[NoCell]), "`!` reads a cell; a `Bool` is negated with `if b then false else true`", &[
        ("if ! $atom then $term else $term2", "if $atom then $term2 else $term"),
        ("! $atom", "⟦if $atom then false else true⟧"),
        ("! $atoms", "⟦if $atoms then false else true⟧"),
    ]),
    habit(Guess(&[NoCell]), "`!f x` means `(!f) x`, so a cell that is a function's result needs parentheses", &[
        ("! $atoms", "!($atoms)"),
    ]),
    habit(Guess(&[Applied, Argument, Record]), "`id` is the current environment, and no function; the identity function is `λx. x`", &[
        ("id", "⟦λ$fresh. $fresh⟧"),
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
    habit(Guess(&[AppliedRecord]), "a field is read as `record.label`", &[
        ("$record $name", "$record.$name"),
    ]),
    habit(Guess(&[TypeAsTerm]), "a type argument goes in brackets", &[
        ("$atom $Name", "$atom [$Name]"),
    ]),
    habit(Guess(&[TypeAsTerm]), "a term is given a type with `as`", &[
        ("$atom $upper $type $stop", "$atom as $type"),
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
    habit(Guess(&[Condition]), "a number is no condition; `iszero` tests one", &[
        ("if $sum then $term else $term2", "if iszero $sum:atom then $term2 else $term"),
    ]),
    habit(Guess(&[Operand]), "`==` compares only numbers; a `Bool` is a test by itself", &[
        ("if $sum ‸== true then", "if $sum then"),
        ("$sum == true", "⟦if $sum then true else false⟧"),
        ("$sum == false", "⟦if $sum then false else true⟧"),
        ("$sum == $sum2", "⟦if $sum then $sum2 else if $sum2 then false else true⟧"),
    ]),
    habit(Guess(&[Operand]), "`*` multiplies only numbers of type `Nat`; floats have `timesfloat a b`", &[
        ("$app * $app2", "⟦timesfloat $app:atom $app2:atom⟧"),
    ]),
    lack(Guess(&[Operand]), "the only operation on floats is `timesfloat a b`", &[
        ("$app +¦-¦==¦<= $app2", "((λ_:Float. λ_:Float. ?) $app:atom $app2:atom)"),
    ]),
    lack(Guess(&[Operand]), "there are no operations on strings, so they can't be joined or compared", &[
        ("$app +¦==¦<= $app2", "((λ_:String. λ_:String. ?) $app:atom $app2:atom)"),
    ]),
];

pub const HANDLER: &str = "a handler is a function, as in `try term with λe. fallback`";
pub const WIDE_TUPLE: &str =
    "the type of a tuple is written `{A, B, C}`; `A * B * C` is a pair with a pair in it";
const CHANGING_A_CELL: &str = "a cell is changed with `:=`, as in `count := !count + 1`";
const NO_PRINTING: &str = "there is nothing to print with: the value of every item is shown";
const STARTS_WITH_LAMBDA: &str = "a function starts with `λ`, as in `λx. body`";
const COUNTED_FROM_ONE: &str = "the parts of a tuple are counted from 1";
const MISSING_ARGUMENT: &str = "an argument is missing, where the hole `?` is";
const COMPOSITION: &str =
    "`∘` runs a term in an environment; function composition is written `λx. f (g x)`";
const ONE_DEFINITION: &str =
    "a function has one definition, which tells its cases apart with `case` or `if`";

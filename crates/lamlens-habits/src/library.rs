//! Definitions for the names that other languages have ready. A quick fix inserts them.

#[derive(Clone, Copy)]
pub struct Definition {
    pub name: &'static str,
    /// The item, without its `;`.
    pub text: &'static str,
}

/// None of them needs another.
const DEFINITIONS: &[&str] = &[
    "Option X = <none:Unit, some:X>",
    "Maybe X = <nothing:Unit, just:X>",
    "Either X Y = X + Y",
    "fst p = p.1",
    "snd p = p.2",
    "const x _ = x",
    "flip f x y = f y x",
    "compose f g x = f (g x)",
    "plus (m:Nat) (n:Nat) = m + n",
    "times (m:Nat) (n:Nat) = m * n",
    "equal (m:Nat) (n:Nat) = m == n",
    "min (m:Nat) (n:Nat) = if m <= n then m else n",
    "max (m:Nat) (n:Nat) = if m <= n then n else m",
    "even (n:Nat) = mod n 2 == 0",
    "odd (n:Nat) = mod n 2 == 1",
    "letrec pow (m:Nat) (n:Nat) : Nat = if n == 0 then 1 else m * pow m (n - 1)",
    "isnil l = case l of [] ⇒ true | _ ⇒ false",
    "null l = case l of [] ⇒ true | _ ⇒ false",
    "head l = case l of [] ⇒ error | h :: _ ⇒ h",
    "hd l = case l of [] ⇒ error | h :: _ ⇒ h",
    "tail l = case l of [] ⇒ error | _ :: t ⇒ t",
    "tl l = case l of [] ⇒ error | _ :: t ⇒ t",
    "letrec length l = case l of [] ⇒ 0 | _ :: t ⇒ 1 + length t",
    "letrec len l = case l of [] ⇒ 0 | _ :: t ⇒ 1 + len t",
    "letrec sum l = case l of [] ⇒ 0 | h :: t ⇒ h + sum t",
    "letrec map f l = case l of [] ⇒ [] | h :: t ⇒ f h :: map f t",
    "letrec filter p l = case l of [] ⇒ [] | h :: t ⇒ if p h then h :: filter p t else filter p t",
    "letrec foldr f z l = case l of [] ⇒ z | h :: t ⇒ f h (foldr f z t)",
    "letrec foldl f z l = case l of [] ⇒ z | h :: t ⇒ foldl f (f z h) t",
    "letrec fold_left f z l = case l of [] ⇒ z | h :: t ⇒ fold_left f (f z h) t",
    "letrec append l r = case l of [] ⇒ r | h :: t ⇒ h :: append t r",
    "reverse l = letrec go a l = case l of [] ⇒ a | h :: t ⇒ go (h :: a) t in go [] l",
    "rev l = letrec go a l = case l of [] ⇒ a | h :: t ⇒ go (h :: a) t in go [] l",
];

/// The definition that gives `name` its usual meaning.
pub fn definition(name: &str) -> Option<Definition> {
    DEFINITIONS.iter().find_map(|&text| {
        let own = text.trim_start_matches("letrec ").split(' ').next()?;
        (own == name).then_some(Definition { name: own, text })
    })
}

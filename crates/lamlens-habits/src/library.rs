//! Definitions for the names that other languages have ready. A quick fix inserts them.

#[derive(Clone)]
pub struct Definition {
    pub name: &'static str,
    /// The item, without its `;`.
    pub text: &'static str,
}

/// Whether a list's functions are given its type, as in TAPL's `cons[Nat]`.
#[derive(Clone, Copy, PartialEq)]
pub enum Lists {
    Inferred,
    Explicit,
}

const LIST: &str = "List X = μL. <nil:Unit, cons:{X, L}>";

const INFERRED_LISTS: [&str; 6] = [
    LIST,
    "nil = <nil=unit> as List α",
    "cons = λh:α. λt:List α. <cons={h, t}> as List α",
    "isnil = λl:List α. case l of <nil=_> ⇒ true | <cons=_> ⇒ false",
    "head = λl:List α. case l of <nil=_> ⇒ error | <cons=c> ⇒ c.1",
    "tail = λl:List α. case l of <nil=_> ⇒ l | <cons=c> ⇒ c.2",
];

const EXPLICIT_LISTS: [&str; 6] = [
    LIST,
    "nil = λX. <nil=unit> as List X",
    "cons = λX. λh:X. λt:List X. <cons={h, t}> as List X",
    "isnil = λX. λl:List X. case l of <nil=_> ⇒ true | <cons=_> ⇒ false",
    "head = λX. λl:List X. case l of <nil=_> ⇒ error | <cons=c> ⇒ c.1",
    "tail = λX. λl:List X. case l of <nil=_> ⇒ l | <cons=c> ⇒ c.2",
];

/// These need [`INFERRED_LISTS`], and nothing else.
const ON_LISTS: [&str; 12] = [
    "hd = head",
    "tl = tail",
    "length = fix (λlength. λl:List α. if isnil l then 0 else succ (length (tail l)))",
    "len = fix (λlen. λl:List α. if isnil l then 0 else succ (len (tail l)))",
    "sum = fix (λsum. λl:List Nat. if isnil l then 0 else head l + sum (tail l))",
    "map = λf:α → β. fix (λgo. λl:List α. if isnil l then nil else cons (f (head l)) (go (tail l)))",
    "filter = λp. fix (λgo. λl:List α. if isnil l then l else if p (head l) then cons (head l) (go (tail l)) else go (tail l))",
    "foldr = λf. λz. fix (λgo. λl:List α. if isnil l then z else f (head l) (go (tail l)))",
    "foldl = λf. fix (λgo. λz. λl:List α. if isnil l then z else go (f z (head l)) (tail l))",
    "append = fix (λappend. λl:List α. λr:List α. if isnil l then r else cons (head l) (append (tail l) r))",
    "reverse = λl:List α. fix (λgo. λa. λl:List α. if isnil l then a else go (cons (head l) a) (tail l)) nil l",
    "rev = λl:List α. fix (λgo. λa. λl:List α. if isnil l then a else go (cons (head l) a) (tail l)) nil l",
];

/// These need nothing, and have types in every calculus where they can.
const PLAIN: [&str; 21] = [
    "Option X = <none:Unit, some:X>",
    "Maybe X = <nothing:Unit, just:X>",
    "Either X Y = X + Y",
    "not = λb:Bool. if b then false else true",
    "and = λa:Bool. λb:Bool. if a then b else false",
    "or = λa:Bool. λb:Bool. if a then true else b",
    "fst = λp. p.1",
    "snd = λp. p.2",
    "const = λx. λ_. x",
    "flip = λf. λx. λy. f y x",
    "compose = λf. λg. λx. f (g x)",
    "plus = λm:Nat. λn:Nat. m + n",
    "times = λm:Nat. λn:Nat. m * n",
    "equal = λm:Nat. λn:Nat. m == n",
    "min = λm:Nat. λn:Nat. if m <= n then m else n",
    "max = λm:Nat. λn:Nat. if m <= n then n else m",
    "even = fix (λeven:Nat → Bool. λn:Nat. if n <= 1 then iszero n else even (n - 2))",
    "odd = fix (λodd:Nat → Bool. λn:Nat. if n <= 1 then n == 1 else odd (n - 2))",
    "div = fix (λdiv:Nat → Nat → Nat. λm:Nat. λn:Nat. if iszero n then 0 else if n <= m then succ (div (m - n) n) else 0)",
    "mod = fix (λmod:Nat → Nat → Nat. λm:Nat. λn:Nat. if iszero n then m else if n <= m then mod (m - n) n else m)",
    "pow = fix (λpow:Nat → Nat → Nat. λm:Nat. λn:Nat. if iszero n then 1 else m * pow m (pred n))",
];

pub const NO_LISTS: &str =
    "lists are not predefined: a list is a recursive variant, of `nil` and `cons`";

impl Lists {
    /// The kind that a program seems to be written for.
    pub fn used_in(text: &str) -> Lists {
        let names = EXPLICIT_LISTS.map(|text| Definition::new(text).name);
        let is_applied = |(at, _): (usize, &str)| {
            names[1..]
                .iter()
                .any(|name| text[..at].trim_end().ends_with(name))
        };
        let takes_type = |&(at, _): &(usize, &str)| text[at + 1..].starts_with(char::is_uppercase);
        if text.match_indices('[').filter(takes_type).any(is_applied) {
            Lists::Explicit
        } else {
            Lists::Inferred
        }
    }
}

impl Definition {
    fn new(text: &'static str) -> Definition {
        Definition {
            name: text.split(' ').next().unwrap_or(text),
            text,
        }
    }

    pub fn is_list_type(&self) -> bool {
        self.text == LIST
    }
}

/// The definitions that give `name` its usual meaning, in order. Lists come with all that TAPL
/// gives them.
pub fn definitions(name: &str, lists: Lists) -> Vec<Definition> {
    let find = |texts: &[&'static str]| {
        texts
            .iter()
            .map(|text| Definition::new(text))
            .find(|found| found.name == name)
    };
    let basics = if lists == Lists::Explicit {
        EXPLICIT_LISTS
    } else {
        INFERRED_LISTS
    };
    if find(&basics).is_some() {
        basics.map(Definition::new).into()
    } else if let Some(own) = find(&ON_LISTS) {
        INFERRED_LISTS
            .map(Definition::new)
            .into_iter()
            .chain([own])
            .collect()
    } else {
        Vec::from_iter(find(&PLAIN))
    }
}

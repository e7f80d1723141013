//! Programs in which a `let` gets a cell, or only seems to, from a local name that has a `∀` type. The
//! `let` has no `ref` in it, and its type argument is a written variable, so it invites generalisation.

use super::Generator;
use crate::model::Ty;

/// A polymorphic function, and how to get from it a function `swap : T → T`.
struct Maker {
    ty: &'static str,
    value: &'static str,
    /// In terms of `mk`, of the type `T`, and of a `start` of that type.
    swap: &'static str,
}

/// The first three keep a cell, so that `swap` gives its previous argument. The others can't.
const MAKERS: [Maker; 5] = [
    Maker {
        ty: "∀Q. Q → Ref Q",
        value: "λQ. λx:Q. ref x",
        swap: "let r = mk [T] start in λy:T. let old = !r in (r := y; old)",
    },
    Maker {
        ty: "∀Q. Q → Q → Q",
        value: "λQ. λx:Q. let r = ref x in λy:Q. let old = !r in (r := y; old)",
        swap: "mk [T] start",
    },
    Maker {
        ty: "∀Q. Q → ∀R. (Ref Q → R) → R",
        value: "λQ. λx:Q. λR. λk:Ref Q → R. k (ref x)",
        swap: "mk [T] start [T → T] (λr:Ref T. λy:T. let old = !r in (r := y; old))",
    },
    Maker {
        ty: "∀Q. Q → Q",
        value: "λQ. λx:Q. !(ref x)",
        swap: "mk [T → T] (λy:T. y)",
    },
    Maker {
        ty: "∀Q. (Q → Q) → Q → Q",
        value: "λQ. λs:Q → Q. λz:Q. let r = ref z in (r := s (!r); s (!r))",
        swap: "mk [T → T] (λf:T → T. λy:T. f (f y)) (λy:T. y)",
    },
];

/// Each way to bind `mk` to a `VALUE` of a `TYPE`, for a `BODY`.
const BINDERS: [&str; 10] = [
    "(λmk:TYPE. BODY) VALUE",
    "case <m=VALUE> of <m=mk> ⇒ BODY",
    "let {P, mk} = {*Nat, VALUE} as {∃P, TYPE} in BODY",
    "let {P, pk} = {*TYPE, {wrap=λm:TYPE. m, open=λm:TYPE. m}} as {∃P, {wrap:TYPE → P, open:P → TYPE}} in \
     (λhidden:P. let mk = pk.open hidden in BODY) (pk.wrap VALUE)",
    "BODY ∘ {mk=VALUE | id}",
    "(λmk:TYPE. BODY ∘ id) VALUE",
    "(λm:{f:TYPE}. let mk = m.f in BODY) {f=VALUE}",
    "(λm:Unit → TYPE. let mk = m unit in BODY) (λ_:Unit. VALUE)",
    "(λm:Ref TYPE. let mk = !m in BODY) (ref VALUE)",
    "(λm. let mk = m in (λ_:TYPE. BODY) m) VALUE",
];

const EVERYDAY_BINDERS: [&str; 10] = [
    "(λ((mk, _):{TYPE, Nat}). BODY) (VALUE, 0)",
    "(λ(_, _) (mk:TYPE). BODY) (0, 0) VALUE",
    "let (_, mk) = (0, VALUE) in BODY",
    "(λm:{f:TYPE}. let {f=mk} = m in BODY) {f=VALUE}",
    "case (0, <m=VALUE>) of (_, <m=mk>) ⇒ BODY",
    "(λm:List TYPE. case m of [] ⇒ error | mk :: _ ⇒ BODY) [VALUE]",
    "let run (mk:TYPE) = BODY in run VALUE",
    "letrec mk : TYPE = VALUE and run _ = BODY in run unit",
    "letrec mk : TYPE = VALUE and other x = x in BODY",
    "(λm:TYPE. letrec other x = x and mk : TYPE = m in BODY) VALUE",
];

/// Each way to pass `mk` on to the `SWAP` that uses it.
const ROUTES: [&str; 6] = [
    "SWAP",
    "(λmk:TYPE. SWAP) mk",
    "let mk = mk in SWAP",
    "SWAP ∘ id",
    "(λmk:TYPE. SWAP) (id.mk)",
    "case <m=mk> of <m=mk> ⇒ SWAP",
];

const EVERYDAY_ROUTES: [&str; 5] = [
    "let (mk, _) = (mk, 0) in SWAP",
    "(λ({m=mk}:{m:TYPE}). SWAP) id ∘ {m=mk}",
    "case [mk] of [mk] ⇒ SWAP | _ ⇒ error",
    "letrec get _ = mk and other x = x in let mk = get unit in SWAP",
    "letrec go _ = SWAP and other x = go x in other unit",
];

impl Generator {
    fn way(&mut self, released: &[&'static str], everyday: &[&'static str]) -> &'static str {
        let ways = if self.is_everyday(2) {
            everyday
        } else {
            released
        };
        self.choices.pick(ways)
    }

    /// A term of type `ty`. Half the time it also uses `swap` at `other`, which is sound only if the
    /// maker keeps no cell.
    pub(super) fn polymorphic_cell(&mut self, ty: &Ty, other: &Ty, depth: usize) -> String {
        let maker = &MAKERS[self.choices.below(MAKERS.len())];
        let (own, foreign) = (self.term(ty, depth), self.term(other, depth));
        let first = if self.choices.one_in(2) {
            &foreign
        } else {
            &own
        };
        let body = format!(
            "({} let _ = swap (inr {first}) in case swap (inl unit) of inl _ ⇒ {own} | inr n ⇒ n)",
            self.swap_definition(maker)
        );
        self.way(&BINDERS, &EVERYDAY_BINDERS)
            .replace("TYPE", &format!("({})", maker.ty))
            .replace("VALUE", &format!("({})", maker.value))
            .replace("BODY", &body)
    }

    /// `let swap = … in`, whose variable reaches the type argument directly, through a polymorphic
    /// `let`, or disguised as a type parameter or as a package's hidden type.
    fn swap_definition(&mut self, maker: &Maker) -> String {
        self.variables += 1;
        let (variable, route) = (
            format!("'a{}", self.variables),
            self.way(&ROUTES, &EVERYDAY_ROUTES),
        );
        let at = |ty: &str, start: &str| {
            let swap = maker.swap.replace('T', ty).replace("start", start);
            let route = route.replace("TYPE", &format!("({})", maker.ty));
            format!("({})", route.replace("SWAP", &format!("({swap})")))
        };
        let option = format!("(Unit + {variable})");
        match self.choices.below(4) {
            _ if self.is_everyday(3) => self.everyday_binding("swap", &at(&option, "(inl unit)")),
            0 => format!("let swap = {} in", at(&option, "(inl unit)")),
            1 => format!(
                "let make = λs:{variable}. {} in let swap = make (inl unit) in",
                at(&variable, "s")
            ),
            2 => format!(
                "let swap = (λH. λto:{option} → H. λfrom:H → {option}. let inner = {} in \
                 λy:{option}. from (inner (to y))) [{option}] (λx. x) (λx. x) in",
                at("H", "(to (inl unit))")
            ),
            _ => format!(
                "let swap = let {{H, h}} = {{*{option}, {{to=λx:{option}. x, from=λx:{option}. x}}}} \
                 as {{∃H, {{to:{option} → H, from:H → {option}}}}} in \
                 let inner = {} in λy:{option}. h.from (inner (h.to y)) in",
                at("H", "(h.to (inl unit))")
            ),
        }
    }
}

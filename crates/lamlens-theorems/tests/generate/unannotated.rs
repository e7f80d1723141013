//! Programs with no annotations, in which records of different widths and variants with different
//! labels keep meeting. Each is written twice: the second has its arms and like arguments reversed.

use proptest::prelude::*;

use super::{Choices, choices};

pub(crate) const PRELUDE: &str = "pick = λc x y. if c then x else y;
pick3 = λn x y z. if iszero n then x else if n == 1 then y else z;
min = λp q. if p.x <= q.x then p else q;
same = λx. x;
twice = λf x. f (f x);
bind = λo f. case o of <some=x> ⇒ f x | <none=u> ⇒ <none=unit>;
";

/// A term that is put, now and then, where it has no join with the others but `Top`.
pub(crate) const STRAY: &str = "false";

/// Types that have a join with each other.
#[derive(Clone, Copy, PartialEq)]
enum Family {
    Number,
    Record,
    Option,
    /// A record with an option in it.
    Nested,
}

const FAMILIES: [Family; 4] = [
    Family::Number,
    Family::Option,
    Family::Record,
    Family::Nested,
];

/// A term for [`PRELUDE`], in both orders.
pub(crate) fn unannotated_terms() -> impl Strategy<Value = [String; 2]> {
    choices().prop_map(|choices| {
        [false, true].map(|is_reversed| {
            let mut generator = Generator {
                choices: choices.clone(),
                is_reversed,
                locals: Vec::new(),
            };
            generator.function()
        })
    })
}

struct Generator {
    choices: Choices,
    is_reversed: bool,
    locals: Vec<Family>,
}

impl Generator {
    fn function(&mut self) -> String {
        let family = self.choices.pick(&FAMILIES);
        if self.choices.one_in(3) && self.locals.len() < 2 {
            self.lambda(family, Self::function)
        } else {
            self.term(family, 3)
        }
    }

    fn lambda(&mut self, parameter: Family, body: impl FnOnce(&mut Self) -> String) -> String {
        let (name, body) = self.under(parameter, body);
        format!("(λ{name}. {body})")
    }

    fn under(&mut self, local: Family, body: impl FnOnce(&mut Self) -> String) -> (String, String) {
        let name = format!("v{}", self.locals.len());
        self.locals.push(local);
        let body = body(self);
        self.locals.pop();
        (name, body)
    }

    fn in_order(&self, mut parts: Vec<String>, separator: &str) -> String {
        if self.is_reversed {
            parts.reverse();
        }
        parts.join(separator)
    }

    fn alike(&mut self, family: Family, depth: u32, count: usize, separator: &str) -> String {
        let terms = (0..count).map(|_| self.term(family, depth)).collect();
        self.in_order(terms, separator)
    }

    fn term(&mut self, family: Family, depth: u32) -> String {
        let Some(depth) = depth.checked_sub(1) else {
            return self.leaf(family);
        };
        let other = self.choices.pick(&FAMILIES);
        let text = match (self.choices.below(12), family) {
            (0, _) => return self.leaf(family),
            (1, _) => format!("pick true {}", self.alike(family, depth, 2, " ")),
            (2, _) => format!("pick3 1 {}", self.alike(family, depth, 3, " ")),
            (3, _) => format!("if true then {}", self.alike(family, depth, 2, " else ")),
            (4 | 5, _) => self.case(family, depth),
            (6, _) => {
                let function = self.lambda(other, |this| this.term(family, depth));
                format!("{function} {}", self.term(other, depth))
            }
            (7, _) => {
                let bound = self.term(other, depth);
                let (name, body) = self.under(other, |this| this.term(family, depth));
                format!("let {name} = {bound} in {body}")
            }
            (8, _) => {
                let function = self.lambda(family, |this| this.term(family, depth));
                format!("twice {function} {}", self.term(family, depth))
            }
            (9, _) => format!("same {}", self.term(family, depth)),
            (_, Family::Number) => {
                let record = self.term(Family::Record, depth);
                format!("{record}.{}", self.choices.pick(&["x", "x", "x", "y"]))
            }
            (_, Family::Record) => format!("min {}", self.alike(family, depth, 2, " ")),
            (10, Family::Option) => format!("{}.o", self.term(Family::Nested, depth)),
            (_, Family::Option) => {
                let first = self.term(family, depth);
                let then = self.lambda(Family::Number, |this| this.term(family, depth));
                format!("bind {first} {then}")
            }
            (_, Family::Nested) => format!("{{o={}}}", self.term(Family::Option, depth)),
        };
        format!("({text})")
    }

    fn case(&mut self, family: Family, depth: u32) -> String {
        let scrutinee = self.term(Family::Option, depth);
        let (name, body) = self.under(Family::Number, |this| this.term(family, depth));
        let mut arms = vec![
            format!("<some={name}> ⇒ {body}"),
            format!("<none=_> ⇒ {}", self.term(family, depth)),
        ];
        if self.choices.one_in(2) {
            arms.push(format!("<other=_> ⇒ {}", self.term(family, depth)));
        }
        format!("case {scrutinee} of {}", self.in_order(arms, " | "))
    }

    fn leaf(&mut self, family: Family) -> String {
        let locals: Vec<usize> = (0..self.locals.len())
            .filter(|&index| self.locals[index] == family)
            .collect();
        if !locals.is_empty() && self.choices.one_in(2) {
            return format!("v{}", self.choices.pick(&locals));
        }
        if self.choices.one_in(16) {
            return self.choices.pick(&["error", "error", STRAY]).to_owned();
        }
        let literals: &[&str] = match family {
            Family::Number => &["0", "1"],
            Family::Record => &["{x=1}", "{x=2, y=3}", "{y=1, x=0}", "{x=4, z=5}"],
            Family::Option => &[
                "<none=unit>",
                "<some=1>",
                "<none=unit>",
                "<some=2>",
                "<other=true>",
            ],
            Family::Nested => &[
                "{o=<none=unit>}",
                "{o=<some=1>, x=1}",
                "{x=2, o=<none=unit>}",
            ],
        };
        self.choices.pick(literals).to_owned()
    }
}

//! Under `#calculus lambda`, a link is accepted exactly when a naive β-reducer agrees.

use lamlens_hand::Mark;
use lamlens_ide::{Analysis, Notation};
use proptest::prelude::*;
use proptest::sample::Index;

use super::{is_right, verdict};
use crate::checked;

/// With de Bruijn indices. One past its binders is a free variable.
#[derive(Clone, Debug, PartialEq)]
enum Term {
    Var(usize),
    Abs(Box<Term>),
    App(Box<Term>, Box<Term>),
}

use Term::*;

fn app(function: Term, argument: Term) -> Term {
    App(function.into(), argument.into())
}

impl Term {
    /// Replaces each variable, given its index and the number of binders around it.
    fn map(&self, depth: usize, new: &mut dyn FnMut(usize, usize) -> Term) -> Term {
        match self {
            &Var(index) => new(index, depth),
            Abs(body) => Abs(body.map(depth + 1, new).into()),
            App(function, argument) => app(function.map(depth, new), argument.map(depth, new)),
        }
    }

    /// `[0 ↦ argument] self`, which captures the argument's variables unless they are shifted.
    fn opened(&self, argument: &Term, shifts: bool) -> Term {
        self.map(0, &mut |index, depth| match index {
            _ if index == depth && shifts => argument.map(0, &mut |own, inner| {
                Var(own + if own < inner { 0 } else { depth })
            }),
            _ if index == depth => argument.clone(),
            _ => Var(index - usize::from(index > depth)),
        })
    }

    fn reducts(&self, shifts: bool) -> Vec<Term> {
        match self {
            Var(_) => Vec::new(),
            Abs(body) => body
                .reducts(shifts)
                .into_iter()
                .map(|it| Abs(it.into()))
                .collect(),
            App(function, argument) => {
                let own = match &**function {
                    Abs(body) => Some(body.opened(argument, shifts)),
                    _ => None,
                };
                let left = function
                    .reducts(shifts)
                    .into_iter()
                    .map(|it| app(it, *argument.clone()));
                let right = argument
                    .reducts(shifts)
                    .into_iter()
                    .map(|it| app(*function.clone(), it));
                own.into_iter().chain(left).chain(right).collect()
            }
        }
    }

    /// Each binder takes the first name that hides nothing in use, so that names meet as often as they can.
    fn text(&self, binders: &[usize]) -> String {
        let name = |index: usize| {
            binders
                .get(index)
                .copied()
                .unwrap_or_else(|| index - binders.len())
        };
        match self {
            &Var(index) => format!("x{}", name(index)),
            App(function, argument) => {
                format!("({} {})", function.text(binders), argument.text(binders))
            }
            Abs(body) => {
                let mut used = Vec::new();
                self.map(0, &mut |index, depth| {
                    used.extend(index.checked_sub(depth).map(name));
                    Var(index)
                });
                let own = (0..).find(|it| !used.contains(it)).unwrap();
                format!("(λx{own}. {})", body.text(&[&[own], binders].concat()))
            }
        }
    }
}

fn terms() -> impl Strategy<Value = Term> {
    (0..3_usize).prop_map(Var).prop_recursive(5, 24, 2, |part| {
        let pair = || (part.clone(), part.clone());
        prop_oneof![
            part.clone().prop_map(|body| Abs(body.into())),
            pair().prop_map(|(function, argument)| app(function, argument)),
            pair().prop_map(|(body, argument)| app(Abs(body.into()), argument)),
        ]
    })
}

proptest! {
    #![proptest_config(crate::seeded(500))]

    #[test]
    fn a_link_is_right_exactly_if_it_is_a_beta_step(mut term in terms(), picks in any::<[(u8, Index); 4]>()) {
        let (mut text, mut expected) = (format!("#calculus lambda; #steps {}", term.text(&[])), Vec::new());
        for (sort, pick) in picks {
            let right = term.reducts(true);
            let mut candidates = match sort % 5 {
                0 => term.reducts(false),
                1 => right.iter().flat_map(|it| it.reducts(true)).collect(),
                2 => right.iter().map(|it| it.map(0, &mut |index, _| Var(index.min(1)))).collect(),
                _ => right.clone(),
            };
            candidates.push(term);
            term = pick.get(&candidates).clone();
            text += &format!(" ⟶ {}", term.text(&[]));
            expected.push(right.contains(&term));
        }
        // A link that only carries on an earlier slip is neither right nor wrong.
        let marks = verdict(&format!("{text};")).unwrap().marks.clone();
        prop_assert_eq!(Vec::from_iter(marks.iter().map(|it| *it == Mark::Right)), expected, "{}", text);
        prop_assert!(marks.iter().find(|it| **it != Mark::Right).is_none_or(|it| *it == Mark::Wrong), "{}", text);
    }

    #[test]
    fn any_steps_are_many_steps(term in terms(), picks in any::<[Index; 3]>()) {
        let end = picks.iter().fold(term.clone(), |term, pick| {
            pick.get(&[term.reducts(true), vec![term]].concat()).clone()
        });
        let text = format!("#calculus lambda; #steps {} ⟶* {};", term.text(&[]), end.text(&[]));
        prop_assert_eq!(&verdict(&text).unwrap().marks, &[Mark::Right], "{}", text);
    }

    #[test]
    fn a_printed_chain_is_accepted(term in terms()) {
        let program = format!("#calculus lambda; {};\n", term.text(&[]));
        let (mut db, file) = checked(&program);
        let text = Analysis::of(&mut db, file).steps_by_hand(file, 1, 10, Notation::Unicode).unwrap().unwrap();
        prop_assert!(is_right(&format!("{program}{text}")), "{}", text);
    }
}

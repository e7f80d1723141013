//! A name that a pattern or a group binds is used at two types. That is sound only if its term keeps no
//! cell, and a checker that generalises too much gets a program stuck.

use super::Generator;
use crate::model::Ty;

/// Each way to bind `NAME` to a `TERM`.
const BINDINGS: [&str; 12] = [
    "let (NAME, _) = (TERM, 0) in",
    "let (_, {s=NAME}) = (λx. x, {s=TERM, t=0}) in",
    "let <m=(NAME, other)> = <m=(TERM, λx. x)> in",
    "let (NAME, other) = (λs. (s, s)) TERM in",
    "let {NAME} = {TERM} in",
    "let (NAME, _) = case [TERM] of [s] ⇒ (s, 0) | _ ⇒ error in",
    "let (all, _) = (TERM :: [], 0) in case all of [] ⇒ error | NAME :: _ ⇒",
    "let make _ = TERM in let (NAME, _) = (make unit, 0) in",
    "let (make, _) = (λ_. TERM, 0) in let NAME = make unit in",
    "letrec make _ = TERM and other x = make x in let NAME = other unit in",
    "letrec NAME = TERM and other x = x in",
    "let shared = TERM in letrec other x = x and NAME y = shared y in",
];

/// Functions that give back their argument, and make no cell that outlives the call.
const HARMLESS: [&str; 3] = [
    "(λy. y)",
    "(let (f, _) = (λy. y, 0) in f)",
    "(letrec f y = g y and g y = y in f)",
];

/// Functions that give the argument of the call before, if there was one.
const REMEMBERING: [&str; 5] = [
    "(let r = ref [] in λy. case !r of [] ⇒ (r := [y]; y) | old :: _ ⇒ old)",
    "(let (r, _) = (ref [], 0) in λy. case !r of [] ⇒ (r := [y]; y) | old :: _ ⇒ old)",
    "((λ{c=r} y. case !r of [] ⇒ (r := [y]; y) | old :: _ ⇒ old) {c=ref []})",
    "(letrec new _ = ref [] and use r y = case !r of [] ⇒ (r := [y]; y) | old :: _ ⇒ old in use (new unit))",
    "(let (new, _) = (ref, 0) in let r = new [] in λy. case !r of [] ⇒ (r := [y]; y) | old :: _ ⇒ old)",
];

impl Generator {
    /// What comes before a term in which `name` stands for `term`.
    pub(super) fn everyday_binding(&mut self, name: &str, term: &str) -> String {
        let has_list = |binding: &&str| binding.contains('[');
        let mut bindings = BINDINGS.to_vec();
        bindings.retain(|binding| !(self.is_iso_recursive && has_list(binding)));
        bindings.retain(|binding| self.features.effects || !binding.contains("error"));
        self.choices
            .pick(&bindings)
            .replace("NAME", name)
            .replace("TERM", term)
    }

    pub(super) fn everyday_polymorphism(&mut self, ty: &Ty, depth: usize) -> String {
        let may_remember = self.features.effects && !self.is_iso_recursive;
        let function = if may_remember && self.choices.one_in(3) {
            self.choices.pick(&REMEMBERING)
        } else {
            self.choices.pick(&HARMLESS)
        };
        let (binding, own) = (
            self.everyday_binding("echo", function),
            self.term(ty, depth),
        );
        // Most of those that remember are used at one type, so that they run.
        let other = if function.contains("ref") && !self.choices.one_in(3) {
            ty.clone()
        } else {
            self.ty(1)
        };
        format!(
            "{binding} let _ = echo ({} as {other}) in echo {own}",
            self.term(&other, 0)
        )
    }
}

/// Every program that uses a function that remembers at two types, after one of the bindings.
pub(crate) fn misuses_of_cells() -> Vec<String> {
    let uses = "let _ = echo true in echo 1 + 1";
    let at_top_level = [
        "letrec NAME = TERM and other x = x;",
        "letrec make _ = TERM and other x = make x; NAME = other unit;",
        "letrec other x = x and all = [TERM]; NAME = case all of [s] ⇒ s | _ ⇒ error;",
        "make (_, _) = TERM; letrec other x = x and NAME = make (0, 0);",
    ];
    let programs = BINDINGS.iter().chain(&at_top_level).flat_map(|binding| {
        REMEMBERING.map(|term| {
            format!(
                "{} {uses};",
                binding.replace("NAME", "echo").replace("TERM", term)
            )
        })
    });
    programs.collect()
}

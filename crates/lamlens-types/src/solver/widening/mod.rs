//! Widening, which lets inference and subtyping work together.
//!
//! Unification solves an unknown at its first use, and with subtyping that can be too soon:
//!
//! ```text
//! pick = λc x y. if c then x else y;      // Bool → α → α → α
//! pick true {a=1, b=2} {a=3};
//! ```
//!
//! 1. The *first check* is ML's. It solves `α = {a:Nat, b:Nat}` at the first record, and then finds that
//!    `{a:Nat} <: α` fails. That is a *hook*: a place where widening would do something else.
//! 2. So the item is checked again, with a [`Widener`]. It fails in the same way, but now the hook
//!    `seed_after` joins the two types, and notes `{a:Nat}` as the *seed* of `α`.
//! 3. In a third check, `α` starts at its seed. Both records fit, and the item has type `{a:Nat}`.
//!
//! A seed only solves an unknown early, so no choice of seeds can make an unsound program check. This
//! is far simpler than keeping bounds on each unknown, as Dolan's MLsub does, but finds no principal
//! types. `hooks` has all that the two sorts of check do differently. The checks are run and compared
//! by `check::rechecking`.

mod hooks;
mod seeds;

pub use seeds::Widening;
pub(crate) use seeds::{Seeds, Widener};

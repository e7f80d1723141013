//! Environments, which say what each variable stands for.

use std::cell::RefCell;
use std::rc::Rc;

use lamlens_core::expr::LocalId;

use super::{Closure, Orphans, free, hold};

/// Innermost first.
pub(crate) type Environment<'a> = Option<Rc<Binding<'a>>>;

#[derive(PartialEq)]
pub(crate) enum Sharing {
    /// Each use of the variable has a copy of the content.
    Copied,
    /// The content is an argument that is worked out once, and then replaced by its value.
    Shared,
}

pub(crate) struct Binding<'a> {
    variable: LocalId,
    pub(crate) content: RefCell<Closure<'a>>,
    sharing: Sharing,
    outer: Environment<'a>,
}

/// `outer`, with one more binding.
pub(crate) fn extended<'a>(
    outer: Environment<'a>,
    variable: LocalId,
    content: Closure<'a>,
    sharing: Sharing,
) -> Rc<Binding<'a>> {
    hold(size_of::<Binding>());
    Rc::new(Binding {
        variable,
        content: content.into(),
        sharing,
        outer,
    })
}

/// The binding of a variable, and how many others were passed.
pub(crate) fn find<'e, 'a>(
    environment: &'e Environment<'a>,
    variable: LocalId,
) -> Option<(&'e Rc<Binding<'a>>, u64)> {
    let (mut binding, mut passed) = (environment.as_ref()?, 0);
    while binding.variable != variable {
        (binding, passed) = (binding.outer.as_ref()?, passed + 1);
    }
    Some((binding, passed))
}

impl<'a> Binding<'a> {
    /// What the reducer has substituted for the variable.
    pub(crate) fn meaning(self: &Rc<Self>) -> Closure<'a> {
        if self.sharing == Sharing::Shared {
            Closure::Shared(self.clone())
        } else {
            self.content.borrow().clone()
        }
    }

    pub(crate) fn take_content(&self) -> Closure<'a> {
        self.content.replace(Closure::TAKEN)
    }

    pub(super) fn empty(&mut self, orphans: &mut Orphans<'a>) {
        orphans.release(self.take_content());
        orphans.release_environment(self.outer.take());
    }
}

impl Drop for Binding<'_> {
    fn drop(&mut self) {
        free(size_of::<Binding>());
        let mut orphans = Orphans::default();
        self.empty(&mut orphans);
        orphans.drop_all();
    }
}

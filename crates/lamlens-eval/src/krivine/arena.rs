//! Slots for things of one type, which are marked and swept.

use std::mem;
use std::num::NonZeroU32;
use std::ops::{Index, IndexMut};

use crate::buffer::{Buffer, buffer};

/// A slot, counted from 1.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Id(NonZeroU32);

impl Id {
    /// The limit on memory keeps an arena far smaller than the largest id.
    fn at(index: usize) -> Id {
        Id(NonZeroU32::MIN.saturating_add(index as u32))
    }

    fn index(self) -> usize {
        self.0.get() as usize - 1
    }
}

pub(super) struct Arena<T> {
    slots: Buffer<T>,
    is_marked: Buffer<bool>,
    free: Buffer<Id>,
}

impl<T: Clone> Arena<T> {
    pub(super) fn new() -> Self {
        Arena {
            slots: buffer(),
            is_marked: buffer(),
            free: buffer(),
        }
    }

    #[inline(always)]
    pub(super) fn insert(&mut self, new: T) -> Id {
        if let Some(id) = self.free.pop() {
            self[id] = new;
            return id;
        }
        self.slots.push(new);
        self.is_marked.push(false);
        Id::at(self.slots.len() - 1)
    }

    /// Says whether it had no mark yet.
    pub(super) fn mark(&mut self, id: Id) -> bool {
        !mem::replace(&mut self.is_marked[id.index()], true)
    }

    /// Frees the slots that have no mark, and takes the marks off the others.
    pub(super) fn sweep(&mut self, vacant: &T) {
        self.free.clear();
        for (index, (slot, is_marked)) in self.slots.iter_mut().zip(&mut self.is_marked).enumerate()
        {
            if !mem::take(is_marked) {
                *slot = vacant.clone();
                self.free.push(Id::at(index));
            }
        }
    }

    /// Of the slots themselves, free or not.
    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.slots[..])
    }
}

impl<T> Index<Id> for Arena<T> {
    type Output = T;

    fn index(&self, id: Id) -> &T {
        &self.slots[id.index()]
    }
}

impl<T> IndexMut<Id> for Arena<T> {
    fn index_mut(&mut self, id: Id) -> &mut T {
        &mut self.slots[id.index()]
    }
}

//! Records and variants, with a closure for each part.

use std::mem;

use lamlens_hir::{Builtin, Spelling};
use smallvec::SmallVec;

use super::{Closure, Orphans, free, hold};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Form {
    Record,
    Variant(Spelling),
    /// `inl t` or `inr t`, or a function such as `div` with the first of its two arguments.
    Applied(Builtin),
}

/// The fields of a record. The other forms have one part, under their tag or their function's name.
pub(crate) type Parts<'a> = SmallVec<[(&'a str, Closure<'a>); 2]>;

pub(crate) struct Data<'a> {
    pub(crate) form: Form,
    parts: Parts<'a>,
    /// How many parts are no values.
    unevaluated: usize,
}

impl<'a> Data<'a> {
    pub(crate) fn new(form: Form, parts: Parts<'a>) -> Self {
        let unevaluated = parts.iter().filter(|(_, part)| !part.is_value()).count();
        let data = Data {
            form,
            parts,
            unevaluated,
        };
        hold(data.bytes());
        data
    }

    pub(crate) fn parts(&self) -> &[(&'a str, Closure<'a>)] {
        &self.parts
    }

    pub(crate) fn is_value(&self) -> bool {
        self.unevaluated == 0
    }

    /// The index of the newest field with this label.
    pub(crate) fn position(&self, label: &str) -> Option<usize> {
        self.parts.iter().position(|&(other, _)| other == label)
    }

    /// The tag and the payload of a variant, an `inl` or an `inr`.
    pub(crate) fn tagged(&self) -> Option<(&'a str, &Closure<'a>)> {
        match (self.form, self.parts()) {
            (Form::Variant(_) | Form::Applied(Builtin::Inl | Builtin::Inr), [(tag, payload)]) => {
                Some((tag, payload))
            }
            _ => None,
        }
    }

    pub(crate) fn take(&mut self, index: usize) -> Closure<'a> {
        self.replace(index, Closure::TAKEN)
    }

    pub(crate) fn replace(&mut self, index: usize, new: Closure<'a>) -> Closure<'a> {
        self.unevaluated += usize::from(!new.is_value());
        let old = mem::replace(&mut self.parts[index].1, new);
        self.unevaluated -= usize::from(!old.is_value());
        old
    }

    pub(super) fn empty(&mut self, orphans: &mut Orphans<'a>) {
        for (_, part) in &mut self.parts {
            orphans.release(mem::replace(part, Closure::TAKEN));
        }
    }

    fn bytes(&self) -> usize {
        let apart = if self.parts.spilled() {
            size_of_val(&self.parts[..])
        } else {
            0
        };
        size_of::<Data>() + apart
    }
}

impl Clone for Data<'_> {
    fn clone(&self) -> Self {
        Data::new(self.form, self.parts.clone())
    }
}

impl Drop for Data<'_> {
    fn drop(&mut self) {
        free(self.bytes());
        let mut orphans = Orphans::default();
        self.empty(&mut orphans);
        orphans.drop_all();
    }
}

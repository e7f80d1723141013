//! Adds primes to a name that a later definition hides: the older of two types called `T` prints as
//! `T'`.

use lamlens_hir::{ItemId, Name};
use rustc_hash::FxHashMap;

use crate::Definitions;

/// The spelling of each hidden name that has been printed. No two are alike.
#[derive(Default)]
pub(crate) struct Primes(FxHashMap<(Name, Option<ItemId>), Name>);

impl Primes {
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// `name`, with a prime for each definition that has hidden it, and more where that spelling is
    /// in use. Without a `definition` it is predefined, or a base type that nothing declares.
    pub(crate) fn spell(
        &mut self,
        name: &str,
        definition: Option<ItemId>,
        definitions: &dyn Definitions,
    ) -> Name {
        let times_hidden = definitions.times_hidden(name, definition);
        let key = (Name::new(name), definition);
        if times_hidden == 0 {
            return key.0;
        }
        if let Some(known) = self.0.get(&key) {
            return known.clone();
        }
        let (mut primed, mut free_spellings) = (name.to_owned(), 0);
        while free_spellings < times_hidden
            || definitions.is_taken(&primed)
            || self.0.values().any(|other| *other == primed)
        {
            primed.push('\'');
            free_spellings += usize::from(!definitions.is_taken(&primed));
        }
        self.0.entry(key).or_insert(primed.into()).clone()
    }
}

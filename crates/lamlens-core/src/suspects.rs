//! The uses of unsound rules that a term has passed through. Evaluation hands them on and never
//! looks at them, until a term is stuck.

use std::sync::Arc;

use lamlens_types::check::TermPlace;

#[derive(Clone, Copy, PartialEq)]
struct Suspect {
    place: TermPlace,
    /// The term went into what is used there: as an argument, or by an assignment. Only in that
    /// direction does an unsound rule let a wrong value pass.
    is_input: bool,
}

/// Oldest first. Nearly every term has none, which takes one word.
#[derive(Clone, Default)]
pub struct Suspects(Option<Arc<Vec<Suspect>>>);

impl Suspects {
    pub(crate) fn of(place: TermPlace) -> Suspects {
        let is_input = false;
        Suspects(Some(vec![Suspect { place, is_input }].into()))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    fn all(&self) -> &[Suspect] {
        self.0.as_deref().map_or(&[], Vec::as_slice)
    }

    pub(crate) fn union(&self, later: &Suspects) -> Suspects {
        if self.is_empty() {
            return later.clone();
        }
        let new = later.all().iter().filter(|new| !self.all().contains(new));
        Suspects(Some(Arc::new(
            self.all().iter().chain(new).copied().collect(),
        )))
    }

    /// Those of a term that goes into a function or a cell which has these.
    pub fn as_input(&self) -> Suspects {
        let mut all: Vec<Suspect> = Vec::new();
        for &Suspect { place, .. } in self.all() {
            let is_input = true;
            if all.iter().all(|earlier| earlier.place != place) {
                all.push(Suspect { place, is_input });
            }
        }
        Suspects((!all.is_empty()).then(|| all.into()))
    }

    /// The uses that have let the term in.
    pub fn culprits(&self) -> impl Iterator<Item = TermPlace> {
        let culprits = self.all().iter().filter(|suspect| suspect.is_input);
        culprits.map(|suspect| suspect.place)
    }
}

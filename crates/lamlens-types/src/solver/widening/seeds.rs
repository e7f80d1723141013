//! Seeds: how they are found in one check, and used in the next.

use lamlens_hir::{Cell, Name, Site, Sort, TermId};
use lamlens_syntax::with_stack;
use rustc_hash::FxHashMap;

use crate::solver::join::Direction;
use crate::solver::rows::{Row, claim};
use crate::solver::subtype::{Judgement, Relation};
use crate::solver::{Event, Key, Solver, Subject};
use crate::ty::{Abstract, AbstractId, Type, TypeKind};

/// A larger join is not tried.
const MAX_SEED_SIZE: u32 = 4096;

/// Names an unknown across checks of one item: the site that made it, and which of that site's it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Slot(Site, u32, Sort);

/// One change to an unknown's seed. In its types, the error type stands for what is still unknown.
#[derive(Clone, Debug)]
pub struct Widening {
    pub from: Type,
    pub to: Type,
    /// A meet, for an unknown that was below the type that didn't fit.
    pub direction: Direction,
    /// The term that didn't fit.
    pub by: Option<TermId>,
}

#[derive(Clone, Default)]
struct History {
    widenings: Vec<Widening>,
    /// They came round in a circle, so the fault lies elsewhere.
    is_refuted: bool,
}

/// What earlier checks of an item have found.
#[derive(Clone, Default)]
pub(crate) struct Seeds(FxHashMap<Slot, History>);

/// An unknown that can be widened.
#[derive(Clone, Copy)]
struct Candidate {
    slot: Slot,
    key: Key,
    /// The newest abstract variable that its seed may have.
    newest_local: u32,
}

/// The state of one check that widens.
#[derive(Default)]
pub(crate) struct Widener {
    seeds: Seeds,
    /// Oldest first.
    candidates: Vec<Candidate>,
    /// The latest abstract variable of each name and rank. A seed knows its variables by those.
    type_variables: FxHashMap<(Name, u32), Type>,
    counts: FxHashMap<Site, u32>,
    suggested: FxHashMap<Slot, Widening>,
}

impl Widener {
    pub(crate) fn new(seeds: Seeds) -> Widener {
        Widener {
            seeds,
            ..Widener::default()
        }
    }

    /// The seeds for another check, if this one found any.
    pub(crate) fn next_seeds(&self) -> Option<Seeds> {
        if self.suggested.is_empty() {
            return None;
        }
        let mut seeds = self.seeds.clone();
        for (slot, widening) in &self.suggested {
            let history = seeds.0.entry(*slot).or_default();
            history.is_refuted = (history.widenings.iter()).any(|old| old.to == widening.to);
            history.widenings.push(widening.clone());
        }
        Some(seeds)
    }

    pub(crate) fn note_type_variable(&mut self, variable: &Type) {
        if let Some(known) = variable.as_abstract() {
            let key = (known.parameter.name.clone(), known.rank);
            self.type_variables.insert(key, variable.clone());
        }
    }

    /// A widening from an earlier check, with the abstract variables of this one, up to
    /// `newest_local`.
    fn adopted(&self, widening: &Widening, newest_local: u32) -> Widening {
        let [from, to] = [&widening.from, &widening.to].map(|ty| {
            ty.with_abstracts(|old| {
                let own = (self.type_variables).get(&(old.parameter.name.clone(), old.rank));
                let own = own.filter(|own| own.newest_local() <= newest_local);
                Some(own.cloned().unwrap_or_else(Type::error))
            })
        });
        Widening {
            from,
            to,
            ..*widening
        }
    }

    fn is_refuted(&self, slot: Slot) -> bool {
        (self.seeds.0.get(&slot)).is_some_and(|history| history.is_refuted)
    }
}

impl Solver<'_> {
    /// An unknown that can be widened.
    pub(crate) fn unknown_at(&mut self, subject: Subject, site: Site) -> Type {
        let unknown = self.unknown(subject, site);
        self.allow_widening(site, &unknown);
        unknown
    }

    /// Lets a new unknown be widened, and starts it at its seed if it has one.
    pub(crate) fn allow_widening(&mut self, site: Site, unknown: &Type) {
        let (Some(widener), TypeKind::Variable(variable)) = (&mut self.widener, unknown.kind())
        else {
            return;
        };
        let count = widener.counts.entry(site).or_default();
        let slot = Slot(site, *count, variable.sort);
        *count += 1;
        widener.candidates.push(Candidate {
            slot,
            key: variable.id.into(),
            newest_local: self.newest_local,
        });
        let widenings: Vec<Widening> = match widener.seeds.0.get(&slot) {
            Some(history) if !history.is_refuted => (history.widenings.iter())
                .map(|widening| widener.adopted(widening, self.newest_local))
                .collect(),
            _ => return,
        };
        for widening in &widenings {
            self.record(|_| Event::Widened(unknown.clone(), widening.clone()));
        }
        if let Some(last) = widenings.last() {
            let subject = self.subject(variable);
            let mut seed = self.filled(&last.to, Sort::Type, subject);
            if last.direction == Direction::Join {
                seed = self.opened(&seed);
            }
            let cause = std::mem::replace(&mut self.cause, last.by);
            self.solve_fresh(variable, &seed);
            self.cause = cause;
        }
    }

    /// A seed with a fresh unknown for each of its gaps.
    fn filled(&mut self, seed: &Type, sort: Sort, subject: Subject) -> Type {
        if seed.is_error() {
            return self.unknown_of(sort, subject, seed.origin());
        }
        if !seed.has_error() {
            return seed.clone();
        }
        let tail = match seed.kind() {
            TypeKind::Record(fields, _) => Some((fields.len(), Sort::Record)),
            TypeKind::Variant(cases, _) => Some((cases.len(), Sort::Variant)),
            _ => None,
        };
        let kind = seed.kind().map_indexed(|index, part| {
            let sort = tail.filter(|&(at, _)| at == index).map(|(_, sort)| sort);
            with_stack(|| self.filled(part, sort.unwrap_or(Sort::Type), subject))
        });
        Type::new(kind, seed.origin())
    }

    pub(super) fn widen_for(&mut self, Judgement { sub, sup }: &Judgement) -> bool {
        let mut sides = [(sup, sub, Direction::Join), (sub, sup, Direction::Meet)];
        // Widening what has just been narrowed would only undo that.
        if self.last_direction(sup) == Some(Direction::Meet) {
            sides.reverse();
        }
        for (own, other, direction) in sides {
            if self.suggest(own, other, direction) {
                return true;
            }
            if let Some((tail, rest)) = self.past_listed(own, other)
                && self.suggest(&tail, &rest, direction)
            {
                return true;
            }
        }
        false
    }

    fn last_direction(&mut self, unknown: &Type) -> Option<Direction> {
        let slot = self.candidate(unknown)?.slot;
        let history = self.widener.as_ref()?.seeds.0.get(&slot)?;
        Some(history.widenings.last()?.direction)
    }

    /// The tail of the row `own`, and what is left of `other` for that tail.
    fn past_listed(&mut self, own: &Type, other: &Type) -> Option<(Type, Type)> {
        let (own, other) = (self.reduced(own), self.head(other));
        let rest = |listed, Row { fields, tail }| {
            let unclaimed = claim(listed, &fields).unclaimed;
            (unclaimed.into_iter().cloned().collect(), tail)
        };
        match (own.kind(), other.kind()) {
            (TypeKind::Record(listed, Some(tail)), TypeKind::Record(..)) => {
                let (fields, end) = rest(listed, self.row(&other));
                Some((tail.clone(), Type::record(fields, end, other.origin())))
            }
            (TypeKind::Variant(listed, Some(tail)), TypeKind::Variant(..)) => {
                let (cases, end) = rest(listed, self.cases(&other));
                let rest = Type::new(TypeKind::Variant(cases, end), other.origin());
                Some((tail.clone(), rest))
            }
            _ => None,
        }
    }

    /// If `unknown` has been solved, and `other` can be made to fit it, notes how.
    fn suggest(&mut self, unknown: &Type, other: &Type, direction: Direction) -> bool {
        let Some(Candidate {
            slot, newest_local, ..
        }) = self.candidate(unknown)
        else {
            return false;
        };
        let solution = self.follow(unknown).into_owned();
        let seed = self
            .tentatively(|solver| solver.combined_seed(&solution, other, direction, newest_local));
        let (Some(to), Some(from)) = (seed, self.skeleton(&solution, newest_local)) else {
            return false;
        };
        // A row's tail must be a row itself.
        if slot.2 != Sort::Type && to.newest_local() > 0 && to.is_opaque() {
            return false;
        }
        let widening = Widening {
            from,
            to,
            direction,
            by: self.cause,
        };
        if let Some(widener) = &mut self.widener {
            widener.suggested.entry(slot).or_insert(widening);
        }
        true
    }

    /// The oldest candidate among the unknowns that a solved one was merged with.
    fn candidate(&mut self, unknown: &Type) -> Option<Candidate> {
        let key = Key::from(self.as_unknown(unknown)?.id);
        // One that must be below `{}` is only a record variable, but that too may be narrowed.
        let unsolved = match self.follow(unknown).kind() {
            TypeKind::Variable(variable) if variable.sort == Sort::Record => Some(variable.sort),
            TypeKind::Variable(_) => return None,
            _ => None,
        };
        self.spend(self.widener.as_ref()?.candidates.len() as u64);
        let (widener, table) = (self.widener.as_ref()?, &mut self.table);
        (widener.candidates.iter().copied())
            .filter(|other| unsolved != Some(other.slot.2))
            .find(|other| table.unioned(key, other.key) && !widener.is_refuted(other.slot))
    }

    /// The join or meet, unless it changes nothing or brings in a `Top` or a `Bot`.
    fn combined_seed(
        &mut self,
        solution: &Type,
        other: &Type,
        direction: Direction,
        newest_local: u32,
    ) -> Option<Type> {
        let (sub, sup) = match direction {
            Direction::Join => (other, solution),
            Direction::Meet => (solution, other),
        };
        if self.holds(sub, sup, Relation::Subtype) {
            return None;
        }
        let (extremes, origin) = (self.extremes_made, other.origin());
        let heads = [solution, other].map(|ty| self.head(ty));
        let combined = match (heads[0].kind(), heads[1].kind()) {
            // No other type is below a `Ref`, so it is the content that has to change.
            (TypeKind::Cell(Cell::Ref, content), TypeKind::Cell(usage, used))
                if direction == Direction::Meet =>
            {
                let content = match usage {
                    Cell::Source => self.meet(content, used, origin),
                    Cell::Sink => self.join(content, used, origin),
                    Cell::Ref => used.clone(),
                };
                Type::new(TypeKind::Cell(Cell::Ref, content), origin)
            }
            // Nor is one below a type variable.
            (TypeKind::Cell(Cell::Ref, _), TypeKind::Abstract(_))
                if direction == Direction::Meet =>
            {
                other.clone()
            }
            _ => self.combine(solution, other, direction, origin),
        };
        if self.extremes_made > extremes {
            return None;
        }
        let skeleton = self.skeleton(&combined, newest_local)?;
        Some(match skeleton.kind() {
            // An unknown below a record may have further fields.
            TypeKind::Record(fields, None) if direction == Direction::Meet => {
                Type::record(fields.clone(), Some(Type::error()), skeleton.origin())
            }
            _ => skeleton,
        })
        .filter(|seed| !seed.is_error())
    }

    /// `ty` with a gap for each part that means something only in this check.
    fn skeleton(&mut self, ty: &Type, newest_local: u32) -> Option<Type> {
        let solved = self.solved(ty);
        (solved.size() <= MAX_SEED_SIZE).then(|| with_gaps(&solved, newest_local))
    }
}

/// Abstract variables up to `newest_local` stay, with only their names and ranks.
fn with_gaps(ty: &Type, newest_local: u32) -> Type {
    let is_in_scope = ty.newest_local() <= newest_local;
    let kind = match ty.kind() {
        _ if !ty.has_variables() && ty.newest_local() == 0 => return ty.clone(),
        TypeKind::Abstract(variable) if is_in_scope && ty.newest_local() > 0 => {
            let portable = Abstract {
                id: AbstractId::Local {
                    namespace: 0,
                    serial: 1,
                },
                parameter: variable.parameter.clone(),
                bound: Type::error(),
                rank: variable.rank,
            };
            TypeKind::Abstract(portable.into())
        }
        TypeKind::Apply(..) if ty.has_variables() || !is_in_scope => TypeKind::Error,
        TypeKind::Variable(_) | TypeKind::Abstract(_) => TypeKind::Error,
        kind => kind.map(|part| with_stack(|| with_gaps(part, newest_local))),
    };
    Type::new(kind, ty.origin())
}

//! Judges the expectations that a rename puts at stake, before and after it. A verdict must not
//! change, and only a run can tell: a value may have a label that its type doesn't show.

use std::ops::ControlFlow;
use std::sync::atomic::AtomicBool;

use lamlens_db::File;
use lamlens_ide::{Analysis, Cancelled, Location, Notation, Renaming};
use lamlens_run::{Goal, Plan, RunOptions};

use crate::checks::{Checks, Strictness};
use crate::verdict::Outcome;

/// It holds no snapshot, so running it delays no edit.
pub struct Rehearsal {
    /// Each file as it is, and as it would be.
    files: Vec<[Version; 2]>,
}

struct Version {
    checks: Checks,
    plan: Plan,
    /// Where each expectation is, in words.
    places: Vec<String>,
}

impl Rehearsal {
    pub fn new(analysis: &Analysis, renaming: &mut Renaming) -> Result<Rehearsal, Cancelled> {
        let mut files = Vec::new();
        for stake in &renaming.stakes {
            let renamed = Analysis::of(&mut renaming.renamed, stake.copy);
            files.push([
                Version::new(analysis, stake.file, &stake.positions)?,
                Version::new(&renamed, stake.copy, &stake.positions)?,
            ]);
        }
        Ok(Rehearsal { files })
    }

    /// Why the rename must be refused. It quotes no answer, since a blank may ask for it.
    pub fn objection(&self, options: RunOptions, cancelled: &AtomicBool) -> Option<String> {
        self.files.iter().find_map(|versions| {
            let [old, new] = versions.each_ref().map(|it| it.passes(options, cancelled));
            let index = old.iter().zip(&new).position(|(old, new)| old != new)?;
            let place = &versions[0].places[index];
            Some(if old[index] {
                format!("the expectation at {place} would no longer pass")
            } else {
                format!(
                    "the expectation at {place} fails, and would pass only because of the new name"
                )
            })
        })
    }
}

impl Version {
    fn new(analysis: &Analysis, file: File, positions: &[usize]) -> Result<Version, Cancelled> {
        let mut checks = Checks::new(analysis, file, Notation::Unicode, Strictness::Lenient)?;
        (checks.items).retain(|check| positions.binary_search(&check.position).is_ok());
        let all = checks.items.iter().flat_map(|check| &check.expectations);
        let places = all.map(|(it, _)| {
            analysis.place(Location {
                file,
                range: it.range,
            })
        });
        Ok(Version {
            plan: checks.plan(analysis, file, Goal::Examined)?,
            places: places.collect(),
            checks,
        })
    }

    /// As for `lamlens test`, an answer is right if it is right in either notation.
    fn passes(&self, options: RunOptions, cancelled: &AtomicBool) -> Vec<bool> {
        let mut passes = vec![false; self.places.len()];
        for notation in [Notation::Unicode, Notation::Ascii] {
            let outcomes = self.outcomes(
                RunOptions {
                    notation,
                    ..options
                },
                cancelled,
            );
            for (passes, outcome) in passes.iter_mut().zip(&outcomes) {
                *passes |= *outcome == Outcome::Passed;
            }
            if !outcomes.contains(&Outcome::Wrong) {
                break;
            }
        }
        passes
    }

    fn outcomes(&self, options: RunOptions, cancelled: &AtomicBool) -> Vec<Outcome> {
        let (mut outcomes, mut position) = (Vec::new(), 0);
        self.plan.run(options, cancelled, |result| {
            if let Some(check) = self.checks.at(position) {
                let verdicts = check.judge(&result, options, cancelled);
                outcomes.extend(verdicts.into_iter().map(|it| it.outcome));
            }
            position += 1;
            ControlFlow::Continue(())
        });
        outcomes
    }
}

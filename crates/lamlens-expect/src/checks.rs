//! Gives each expectation to its item, and finds out all that can be known without running it.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::Arc;

use lamlens_db::File;
use lamlens_ide::expectations::{Expectation, Mark, placed_expectations};
use lamlens_ide::{Analysis, Cancelled, Code, Diagnostic, ExplainOptions, Notation, Tree};
use lamlens_run::{Goal, Plan, RuleLists, Status};
use lamlens_syntax::{Dialect, TextRange, with_stack};
use rustc_hash::FxHashMap;

use crate::diagnostics::{code_in, pair_up};
use crate::evaluated::{Evaluated, evaluations};
use crate::questions::{Question, questions};
use crate::secrets::secret_positions;
use crate::stubs::{Stubs, stubs_of_items};
use crate::types::{has_no_type, has_type};
use crate::verdict::{Outcome, Verdict};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strictness {
    /// Answers match by what they mean. An item that expects a diagnostic may have others, and any
    /// item may have warnings.
    Lenient,
    /// Answers match as they are printed, and every diagnostic needs an expectation of its own.
    Strict,
}

/// The expectations of a file.
#[derive(Default)]
pub struct Checks {
    /// In the order of their items.
    pub items: Vec<Check>,
    /// The verdicts on those that have no item.
    pub misplaced: Vec<Verdict>,
    /// The diagnostics that should have had an expectation.
    pub unexpected: Vec<Diagnostic>,
    pub questions: Vec<Question>,
    /// The positions of the items whose results would give away what a blank asks for.
    secrets: BTreeSet<usize>,
}

/// An item that has an expectation, a blank or a `#compare`.
pub struct Check {
    pub position: usize,
    /// It is a `#compare`, of which only the master can say more than that it has no hole and no error.
    pub is_comparison: bool,
    /// The headline of its first error that no `//!` has.
    pub(crate) error: Option<(Code, String)>,
    pub(crate) has_blank: bool,
    pub(crate) expectations: Vec<(Expectation, Evidence)>,
    pub(crate) stubs: Stubs,
    pub(crate) dialect: Dialect,
    pub(crate) strictness: Strictness,
}

/// What is known about an expectation before its item runs.
pub(crate) enum Evidence {
    /// Whether the types are the same, or why what is wanted is no type.
    Type(Result<bool, String>),
    /// For `//: none`, whether it has none, or why its error doesn't count.
    NoType(Result<bool, &'static str>),
    /// With the means to evaluate what is wanted, if that could give another term.
    Value(Option<Evaluated>),
    Status,
    /// The one that matches, or else one that no other expectation has.
    Diagnostic(Option<String>),
    /// All the items of a file share these.
    Steps(Arc<RuleLists>),
    Derivation(Shape),
    /// The item has no expectation.
    Answer,
}

pub(crate) const NO_TYPE: &str = "none";

/// A derivation's rules, as in `T-App(T-Var T-Nat)`, or why there is no derivation.
type Shape = Result<String, &'static str>;

impl Checks {
    pub fn new(
        analysis: &Analysis,
        file: File,
        notation: Notation,
        strictness: Strictness,
    ) -> Result<Checks, Cancelled> {
        let source = analysis.source(file);
        let mut checks = Checks {
            questions: analysis.ask(|db| questions(db, file))?,
            ..Checks::default()
        };
        let mut by_item = vec![Vec::new(); source.items().len()];
        for (position, expectation) in placed_expectations(source.text(), source.ranges()) {
            match position {
                Some(position) => by_item[position].push(expectation),
                None => checks.misplaced.push(misplaced(expectation)),
            }
        }
        checks.secrets = analysis
            .ask(|db| secret_positions(db, file, by_item.iter().map(Vec::as_slice).enumerate()))?;
        let has_steps =
            |&position: &usize| by_item[position].iter().any(|it| it.mark == Mark::Steps);
        let mut lookup = Lookup {
            analysis,
            file,
            traced: (0..by_item.len()).filter(has_steps).collect(),
            rule_lists: None,
            shapes: FxHashMap::default(),
            evaluations: match strictness {
                Strictness::Lenient => analysis.ask(|db| evaluations(db, file, &by_item))?,
                Strictness::Strict => FxHashMap::default(),
            },
        };
        let all_stubs = analysis.ask(|db| stubs_of_items(db, file))?;
        let mut diagnostics = analysis.diagnostics(file, notation)?.into_iter().peekable();
        for (position, expectations) in by_item.into_iter().enumerate() {
            let next_item = source.ranges().get(position + 1);
            let is_own = |found: &Diagnostic| {
                next_item.is_none_or(|next| found.range.start() < next.start())
            };
            let mut own: Vec<_> = std::iter::from_fn(|| diagnostics.next_if(is_own)).collect();
            let paired = pair_up(&expectations, &mut own, source.text());
            let mut with_evidence = Vec::new();
            for (expectation, diagnostic) in expectations.into_iter().zip(paired) {
                let evidence = lookup.evidence(position, &expectation, diagnostic)?;
                with_evidence.push((expectation, evidence));
            }
            let (item, range) = (source.items()[position], source.ranges()[position]);
            let is_comparison =
                analysis.ask(|db| db.head(item).is_some_and(|it| it == "#compare"))?;
            let blank =
                analysis.ask(|db| db.blanks(item).first().map(|it| it.range + range.start()))?;
            if let Some(range) = blank
                .or(is_comparison.then_some(range))
                .filter(|_| with_evidence.is_empty())
            {
                let (mark, wanted) = (Mark::Answer, String::new());
                with_evidence.push((
                    Expectation {
                        mark,
                        wanted,
                        range,
                    },
                    Evidence::Answer,
                ));
            }
            let error = own.iter().find(|it| !it.code.is_warning());
            let check = Check {
                position,
                is_comparison,
                error: error.map(|it| (it.code, it.headline.clone())),
                has_blank: blank.is_some(),
                expectations: with_evidence,
                stubs: all_stubs[&item].clone(),
                dialect: if source.settings().is_untyped {
                    Dialect::Untyped
                } else {
                    Dialect::Typed
                },
                strictness,
            };
            if strictness == Strictness::Lenient {
                own.retain(|found| !found.code.is_warning() && !check.expects_error());
            }
            // These are newer than `--strict`, and must not fail a file that passed it.
            own.retain(|it| !matches!(it.code, Code::HiddenDeclaration | Code::RepeatedAllocation));
            checks.unexpected.extend(own);
            if !check.expectations.is_empty() {
                checks.items.push(check);
            }
        }
        checks.unexpected.extend(diagnostics);
        Ok(checks)
    }

    /// A plan that also gives the whole result of each item that has an expectation.
    pub fn plan(&self, analysis: &Analysis, file: File, goal: Goal) -> Result<Plan, Cancelled> {
        let positions: Vec<usize> = self.items.iter().map(|check| check.position).collect();
        analysis.ask(|db| lamlens_run::plan_examining(db, file, goal, &positions))
    }

    pub fn at(&self, position: usize) -> Option<&Check> {
        let index = self
            .items
            .binary_search_by_key(&position, |check| check.position);
        index.ok().map(|index| &self.items[index])
    }

    /// Those of the items at some positions, such as a question's.
    pub fn within(&self, positions: &Range<usize>) -> &[Check] {
        let before = |position: usize| {
            self.items
                .partition_point(|check| check.position < position)
        };
        &self.items[before(positions.start)..before(positions.end)]
    }

    /// Whether an item's result would give away what a blank asks for.
    pub fn is_secret(&self, position: usize) -> bool {
        self.secrets.contains(&position)
    }
}

impl Check {
    pub(crate) fn expects(&self, mark: Mark, wanted: impl Fn(&str) -> bool) -> bool {
        let is_it = |(expectation, _): &(Expectation, Evidence)| {
            expectation.mark == mark && wanted(expectation.answer())
        };
        self.expectations.iter().any(is_it)
    }

    pub(crate) fn expects_status(&self, status: Status) -> bool {
        self.expects(Mark::Status, |wanted| wanted == status.name())
    }

    pub(crate) fn expects_error(&self) -> bool {
        let is_error = |wanted: &str| code_in(wanted).is_some_and(|code| !code.is_warning());
        // That the master's own term has an error may be the very answer that is asked for.
        let is_asked = !self.has_blank && self.expectations.iter().any(|(it, _)| it.is_asked());
        self.expects_status(Status::Error)
            || self.expects(Mark::Diagnostic, is_error)
            || self.expects(Mark::Type, |wanted| wanted == NO_TYPE)
            || is_asked
    }
}

fn misplaced(expectation: Expectation) -> Verdict {
    let why = "no item ends on its line. It belongs after an item's `;`";
    Verdict {
        expectation,
        outcome: Outcome::Malformed(why.to_owned()),
        actual: None,
    }
}

/// Keeps what is costly to find, since several expectations may want it.
struct Lookup<'a> {
    analysis: &'a Analysis,
    file: File,
    /// The positions of all the items whose steps are expected.
    traced: Vec<usize>,
    rule_lists: Option<Arc<RuleLists>>,
    shapes: FxHashMap<usize, Shape>,
    /// By the ranges of their expectations.
    evaluations: FxHashMap<TextRange, Evaluated>,
}

impl Lookup<'_> {
    fn evidence(
        &mut self,
        position: usize,
        expectation: &Expectation,
        diagnostic: Option<String>,
    ) -> Result<Evidence, Cancelled> {
        let (analysis, file, wanted) = (self.analysis, self.file, expectation.answer());
        Ok(match expectation.mark {
            Mark::Type if wanted == NO_TYPE => {
                Evidence::NoType(analysis.ask(|db| has_no_type(db, file, position))?)
            }
            Mark::Type => Evidence::Type(analysis.ask(|db| has_type(db, file, position, wanted))?),
            Mark::Value => Evidence::Value(self.evaluations.remove(&expectation.range)),
            Mark::Status => Evidence::Status,
            Mark::Diagnostic => Evidence::Diagnostic(diagnostic),
            Mark::Steps => Evidence::Steps(self.rule_lists()?),
            Mark::Derivation => Evidence::Derivation(self.shape(position)?),
            Mark::Answer => Evidence::Answer,
        })
    }

    fn rule_lists(&mut self) -> Result<Arc<RuleLists>, Cancelled> {
        if let Some(lists) = &self.rule_lists {
            return Ok(lists.clone());
        }
        let lists = self
            .analysis
            .ask(|db| RuleLists::new(db, self.file, &self.traced))?;
        Ok(self.rule_lists.insert(Arc::new(lists)).clone())
    }

    fn shape(&mut self, position: usize) -> Result<Shape, Cancelled> {
        if !self.shapes.contains_key(&position) {
            let Lookup { analysis, file, .. } = *self;
            let start = TextRange::empty(analysis.source(file).ranges()[position].start());
            let found = analysis.explain(file, start, ExplainOptions::default())?;
            self.shapes
                .insert(position, found.map(|it| shape(&it.tree)));
        }
        Ok(self.shapes[&position].clone())
    }
}

fn shape(tree: &Tree) -> String {
    let premises: Vec<String> = with_stack(|| tree.premises.iter().map(shape).collect());
    if premises.is_empty() {
        tree.rule.clone()
    } else {
        format!("{}({})", tree.rule, premises.join(" "))
    }
}

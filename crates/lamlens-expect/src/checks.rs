//! Gives each expectation to its item, and finds out all that can be known without running it.

use std::sync::Arc;

use lamlens_db::{Database, File, Source};
use lamlens_ide::{Analysis, Cancelled, Code, Diagnostic, ExplainOptions, Notation, Tree};
use lamlens_run::{Goal, Plan, RuleLists, Status};
use lamlens_syntax::{Dialect, TextRange, TextSize, with_stack};

use crate::comments::{Expectation, Mark, expectations};
use crate::reliance::{Reliance, reliances};
use crate::types::has_type;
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
    pub strays: Vec<Verdict>,
    /// The diagnostics that should have had an expectation.
    pub unexpected: Vec<Diagnostic>,
}

/// The expectations of one item.
pub struct Check {
    pub position: usize,
    pub(crate) questions: Vec<(Expectation, Evidence)>,
    pub(crate) reliance: Reliance,
    pub(crate) dialect: Dialect,
    pub(crate) strictness: Strictness,
}

/// What is known about an expectation before its item runs.
pub(crate) enum Evidence {
    /// Whether the types are the same, or why what is wanted is no type.
    Type(Result<bool, String>),
    Value,
    Status,
    /// The one that matches, or else one that no other expectation has.
    Diagnostic(Option<String>),
    /// All the items of a file share these.
    Steps(Arc<RuleLists>),
    /// Its shape, or why there is none.
    Derivation(Result<String, &'static str>),
}

impl Checks {
    pub fn new(
        analysis: &Analysis,
        file: File,
        notation: Notation,
        strictness: Strictness,
    ) -> Result<Checks, Cancelled> {
        let source = analysis.source(file);
        let (mut checks, mut by_item) = (Checks::default(), vec![Vec::new(); source.items().len()]);
        for expectation in expectations(source.text()) {
            match item_before(source, expectation.range.start()) {
                Some(position) => by_item[position].push(expectation),
                None => checks.strays.push(stray(expectation)),
            }
        }
        let has_steps =
            |&position: &usize| by_item[position].iter().any(|it| it.mark == Mark::Steps);
        let traced: Vec<usize> = (0..by_item.len()).filter(has_steps).collect();
        let mut rule_lists = None;
        let reliances = analysis.ask(|db| reliances(db, file))?;
        let mut diagnostics = analysis.diagnostics(file, notation)?.into_iter().peekable();
        for (position, expectations) in by_item.into_iter().enumerate() {
            let next_item = source.ranges().get(position + 1);
            let is_own = |found: &Diagnostic| {
                next_item.is_none_or(|next| found.range.start() < next.start())
            };
            let mut examiner = Examiner {
                analysis,
                file,
                position,
                traced: &traced,
                rule_lists: &mut rule_lists,
                shape: None,
                unclaimed: std::iter::from_fn(|| diagnostics.next_if(is_own)).collect(),
            };
            let check = Check {
                position,
                questions: examiner.examine(expectations)?,
                reliance: reliances[&source.items()[position]].clone(),
                dialect: if source.settings().is_untyped {
                    Dialect::Untyped
                } else {
                    Dialect::Typed
                },
                strictness,
            };
            let is_excused = |found: &Diagnostic| {
                strictness == Strictness::Lenient
                    && (found.code.is_warning() || check.expects_error())
            };
            checks.unexpected.extend(
                examiner
                    .unclaimed
                    .into_iter()
                    .filter(|found| !is_excused(found)),
            );
            if !check.questions.is_empty() {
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
}

impl Check {
    pub(crate) fn expects(&self, mark: Mark, wanted: impl Fn(&str) -> bool) -> bool {
        let is_it = |(expectation, _): &(Expectation, Evidence)| {
            expectation.mark == mark && wanted(&expectation.wanted)
        };
        self.questions.iter().any(is_it)
    }

    pub(crate) fn expects_status(&self, status: Status) -> bool {
        self.expects(Mark::Status, |wanted| wanted == status.name())
    }

    pub(crate) fn expects_error(&self) -> bool {
        let is_error = |wanted: &str| code_in(wanted).is_some_and(|code| !code.is_warning());
        self.expects_status(Status::Error) || self.expects(Mark::Diagnostic, is_error)
    }
}

/// The code of ``//! code `text` ``.
pub(crate) fn code_in(wanted: &str) -> Option<Code> {
    let name = wanted.split_whitespace().next()?;
    Code::ALL.iter().copied().find(|code| code.as_str() == name)
}

/// The last item that ends before `offset` on its line.
fn item_before(source: &Source, offset: TextSize) -> Option<usize> {
    let position = source
        .ranges()
        .partition_point(|item| item.end() <= offset)
        .checked_sub(1)?;
    let between = &source.text()[TextRange::new(source.ranges()[position].end(), offset)];
    (!between.contains(['\n', '\r'])).then_some(position)
}

fn stray(expectation: Expectation) -> Verdict {
    let why = "no item ends on its line. It belongs after an item's `;`";
    Verdict {
        expectation,
        outcome: Outcome::Malformed(why.to_owned()),
        actual: None,
    }
}

struct Examiner<'a> {
    analysis: &'a Analysis,
    file: File,
    position: usize,
    /// The positions of all the items whose steps are expected.
    traced: &'a [usize],
    rule_lists: &'a mut Option<Arc<RuleLists>>,
    /// That of the item's derivation, once it has been asked for.
    shape: Option<Result<String, &'static str>>,
    /// The item's diagnostics that no expectation has matched.
    unclaimed: Vec<Diagnostic>,
}

impl Examiner<'_> {
    fn examine(
        &mut self,
        mut expectations: Vec<Expectation>,
    ) -> Result<Vec<(Expectation, Evidence)>, Cancelled> {
        // A bare `//! code` matches any such diagnostic, so those that quote a text choose first.
        expectations.sort_by_key(|expectation| !expectation.wanted.contains('`'));
        let mut questions = Vec::new();
        for expectation in expectations {
            let evidence = self.evidence(&expectation)?;
            questions.push((expectation, evidence));
        }
        questions.sort_by_key(|(expectation, _)| expectation.range.start());
        // Only now is it known which diagnostics are left over.
        let mut left_over = self.unclaimed.iter();
        for (expectation, evidence) in &mut questions {
            if let Evidence::Diagnostic(actual @ None) = evidence {
                *actual = left_over
                    .next()
                    .map(|found| self.describe(found, &expectation.wanted));
            }
        }
        Ok(questions)
    }

    fn evidence(
        &mut self,
        Expectation { mark, wanted, .. }: &Expectation,
    ) -> Result<Evidence, Cancelled> {
        let Examiner {
            analysis,
            file,
            position,
            ..
        } = *self;
        Ok(match mark {
            Mark::Type => {
                Evidence::Type(analysis.ask(|db: &Database| has_type(db, file, position, wanted))?)
            }
            Mark::Value => Evidence::Value,
            Mark::Status => Evidence::Status,
            Mark::Diagnostic => Evidence::Diagnostic(self.claim(wanted)),
            Mark::Steps => Evidence::Steps(self.rule_lists()?),
            Mark::Derivation => Evidence::Derivation(self.shape()?),
        })
    }

    fn rule_lists(&mut self) -> Result<Arc<RuleLists>, Cancelled> {
        if let Some(lists) = self.rule_lists {
            return Ok(lists.clone());
        }
        let (file, traced) = (self.file, self.traced);
        let lists = self.analysis.ask(|db| RuleLists::new(db, file, traced))?;
        Ok(self.rule_lists.insert(Arc::new(lists)).clone())
    }

    fn shape(&mut self) -> Result<Result<String, &'static str>, Cancelled> {
        if let Some(shape) = &self.shape {
            return Ok(shape.clone());
        }
        let start = self.analysis.source(self.file).ranges()[self.position].start();
        let found = (self.analysis).explain(
            self.file,
            TextRange::empty(start),
            ExplainOptions::default(),
        )?;
        Ok(self
            .shape
            .insert(found.map(|found| shape(&found.tree)))
            .clone())
    }

    fn claim(&mut self, wanted: &str) -> Option<String> {
        let wanted = match wanted.split_once(char::is_whitespace) {
            Some((code, text)) => format!("{code} {}", text.trim_start()),
            None => wanted.to_owned(),
        };
        let index =
            (self.unclaimed.iter()).position(|found| self.describe(found, &wanted) == wanted)?;
        self.unclaimed.remove(index);
        Some(wanted)
    }

    /// A diagnostic in the form of `wanted`: its code, with the text that it underlines or without.
    fn describe(&self, found: &Diagnostic, wanted: &str) -> String {
        let (code, text) = (
            found.code.as_str(),
            &self.analysis.source(self.file).text()[found.range],
        );
        if wanted.contains('`') && !text.contains(['\n', '\r']) {
            format!("{code} `{text}`")
        } else {
            code.to_owned()
        }
    }
}

/// `T-App(T-Var T-Nat)`
fn shape(tree: &Tree) -> String {
    let premises: Vec<String> = with_stack(|| tree.premises.iter().map(shape).collect());
    if premises.is_empty() {
        tree.rule.to_owned()
    } else {
        format!("{}({})", tree.rule, premises.join(" "))
    }
}

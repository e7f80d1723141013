//! `#compare t`: runs `t` on many arguments, with the master's answers and then with each student's.

use std::sync::atomic::AtomicBool;

use lamlens_db::{Database, File};
use lamlens_expect::are_same_results;
use lamlens_hir::Site;
use lamlens_run::{ItemResult, Probe, Probes, RunOptions, Status};
use lamlens_syntax::Dialect;

use crate::arguments::Generator;

/// A case is slow if it needs more than one part in this many of the budget.
const PARTS: u64 = 100;
/// These cases get the whole budget if they need it. After them, a slow case that agrees is the last, so that a
/// right answer may be much slower than the master's.
const SURE_CASES: usize = 10;
/// The most characters of a term or a value in a message.
const MAX_SHOWN: usize = 200;

/// The master's results.
pub(crate) struct Comparison {
    cases: Vec<(Vec<String>, ItemResult)>,
}

impl Comparison {
    /// `None` if the master's term gives no result on any argument.
    pub(crate) fn new(
        db: &Database,
        file: File,
        position: usize,
        options: RunOptions,
    ) -> Option<Comparison> {
        let summary = db.summary(db.source(file).items()[position]);
        let mut generator = Generator::new(db.source(file).settings().without);
        let arguments = generator.cases(&summary.signature.scheme.ty.uncurried().0);
        let calls = Calls::new(db, file, position, arguments.iter(), options);
        let cases = arguments
            .into_iter()
            .enumerate()
            .filter_map(|(index, arguments)| {
                let result = calls.result(index, if index < SURE_CASES { 1 } else { PARTS });
                let has_ended = |it: &ItemResult| {
                    matches!(it.status, Status::Ok | Status::Raised) && !it.is_elided
                };
                Some((arguments, result.filter(has_ended)?))
            });
        let cases = Vec::from_iter(cases);
        (!cases.is_empty()).then_some(Comparison { cases })
    }

    /// The error has the smallest case that differs, and not the master's result.
    pub(crate) fn judge(
        &self,
        db: &Database,
        file: File,
        position: usize,
        options: RunOptions,
    ) -> Result<(), String> {
        let calls = Calls::new(
            db,
            file,
            position,
            self.cases.iter().map(|it| &it.0),
            options,
        );
        for (index, (arguments, wanted)) in self.cases.iter().enumerate() {
            let mut result = calls.result(index, PARTS);
            let is_slow = result.as_ref().is_some_and(|it| it.status == Status::Limit);
            if is_slow {
                result = calls.result(index, 1);
            }
            let ending = match result {
                Some(result) if are_same_results(wanted, &result, Dialect::Typed) => {
                    if is_slow && index >= SURE_CASES {
                        break;
                    }
                    continue;
                }
                Some(ItemResult {
                    reason: Some(why), ..
                }) => format!("gives no value: {why}"),
                Some(ItemResult {
                    value: Some(value), ..
                }) => format!("gives `{}`, which is not right", shown(&value)),
                _ => "has no type".to_owned(),
            };
            return Err(format!(
                "`{}` {ending}",
                shown(&call(&calls.function, arguments))
            ));
        }
        Ok(())
    }
}

/// The term of a `#compare`, applied to the arguments of each case.
struct Calls {
    function: String,
    probes: Probes,
    options: RunOptions,
}

impl Calls {
    fn new<'c>(
        db: &Database,
        file: File,
        position: usize,
        cases: impl Iterator<Item = &'c Vec<String>>,
        options: RunOptions,
    ) -> Calls {
        let item = db.source(file).items()[position];
        let range = db
            .body(item)
            .item
            .term()
            .map(|term| db.source_map(item).range(Site::Term(term)));
        let function = match &db.text(item)[range.unwrap_or_default()] {
            name if name
                .chars()
                .all(|it| it.is_alphanumeric() && it != 'λ' || it == '_') =>
            {
                name.to_owned()
            }
            term => format!("({term})"),
        };
        let probes = Vec::from_iter(cases.map(|arguments| Probe {
            position,
            term: call(&function, arguments),
        }));
        Calls {
            probes: Probes::new(db, file, &probes),
            function,
            options,
        }
    }

    fn result(&self, index: usize, parts: u64) -> Option<ItemResult> {
        self.probes
            .result(index, parts, self.options, &AtomicBool::new(false))
    }
}

fn call(function: &str, arguments: &[String]) -> String {
    String::from_iter(
        [function]
            .into_iter()
            .chain(arguments.iter().flat_map(|it| [" ", it])),
    )
}

fn shown(text: &str) -> String {
    let mut shown = String::from_iter(text.chars().take(MAX_SHOWN));
    if shown.len() < text.len() {
        shown += "...";
    }
    shown
}

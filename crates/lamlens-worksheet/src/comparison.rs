//! `#compare t`: runs `t` on many arguments, with the master's answers and then with each student's.

use std::sync::atomic::AtomicBool;

use lamlens_db::{Database, File};
use lamlens_expect::are_same_results;
use lamlens_hir::Site;
use lamlens_run::{ItemResult, Probe, Probes, RunOptions, Status};
use lamlens_syntax::Dialect;

use crate::arguments::{Case, Generator};

/// A case is slow if it needs more than one part in this many of the budget.
const PARTS: u64 = 100;
/// So many slow cases get the whole budget, and after them only one in [`SAMPLING`].
const SLOW_CASES: usize = 12;
const SAMPLING: usize = 10;
/// Past this size, a right answer may take exponential time, and never finish.
const SURE_SIZE: u32 = 16;
/// The most characters of a term or a value in a message.
const MAX_SHOWN: usize = 200;

/// The master's results.
pub(crate) struct Comparison {
    cases: Vec<(Case, ItemResult)>,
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
                let result = calls.result(index, if index < SLOW_CASES { 1 } else { PARTS });
                let has_ended = |it: &ItemResult| {
                    matches!(it.status, Status::Ok | Status::Raised) && !it.is_elided
                };
                Some((arguments, result.filter(has_ended)?))
            });
        let cases = Vec::from_iter(cases);
        (!cases.is_empty()).then_some(Comparison { cases })
    }

    /// The error has the smallest case that differs, and not the master's result. If the answer is too slow to
    /// try every case, it says so.
    pub(crate) fn judge(
        &self,
        db: &Database,
        file: File,
        position: usize,
        options: RunOptions,
    ) -> Result<Option<String>, String> {
        let calls = Calls::new(
            db,
            file,
            position,
            self.cases.iter().map(|it| &it.0),
            options,
        );
        let is_cut_short = |result: &Option<ItemResult>| {
            result.as_ref().is_some_and(|it| it.status == Status::Limit)
        };
        let (mut slow, mut compared) = (0, 0);
        for (index, (case, wanted)) in self.cases.iter().enumerate() {
            let mut result = calls.result(index, PARTS);
            if is_cut_short(&result) {
                slow += 1;
                if slow > SLOW_CASES && slow % SAMPLING != 0 {
                    continue;
                }
                result = calls.result(index, 1);
            }
            // An answer that loops is quick until it does.
            if is_cut_short(&result) && slow > 1 && case.size > SURE_SIZE {
                break;
            }
            if !result
                .as_ref()
                .is_some_and(|it| are_same_results(wanted, it, Dialect::Typed))
            {
                return Err(format!(
                    "`{}` {}",
                    shown(&call(&calls.function, case)),
                    ending(result)
                ));
            }
            compared += 1;
        }
        let all = self.cases.len();
        Ok((compared < all).then(|| {
            format!("the answer is slow, so only {compared} of {all} cases were compared")
        }))
    }
}

fn ending(result: Option<ItemResult>) -> String {
    match result {
        Some(ItemResult {
            reason: Some(why), ..
        }) => format!("gives no value: {why}"),
        Some(ItemResult {
            value: Some(value), ..
        }) => format!("gives `{}`, which is not right", shown(&value)),
        _ => "has no type".to_owned(),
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
        cases: impl Iterator<Item = &'c Case>,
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
        let probes = Vec::from_iter(cases.map(|case| Probe {
            position,
            term: call(&function, case),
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

fn call(function: &str, Case { arguments, .. }: &Case) -> String {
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

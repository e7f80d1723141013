//! Searches the table of habits for a draft in which a problem is gone.

use lamlens_db::Binding;
use lamlens_habits::library::{self, Lists, NO_LISTS};
use lamlens_habits::{Kind, Parameters, Reading, Rewrite, read, rewrites};
use lamlens_hir::term::{Builtin, Site};
use lamlens_messages::Report;
use lamlens_syntax::{BUILT_IN_TYPES, TextRange, TextSize, tokenize};
use lamlens_types::problem::{Code, Problem, ProblemKind};
use lamlens_types::signature::Signature;

use super::draft::{Draft, Fault};
use super::{Advice, Adviser};

/// How long a chain of rewritings can be, in which each mends what the last brought in.
const MAX_CHAIN: usize = 3;
/// The most problems of one item that one piece of advice goes on to mend.
const MAX_MENDED: usize = 20;

const NO_LIBRARY: &str = "there is no standard library, so a program defines what it needs";
const TYPE_NAMES: &str = "the built-in types are `Nat`, `Bool`, `Unit`, `Float` and `String`";

impl Adviser<'_> {
    /// For an item that was read as what was meant.
    pub(super) fn on_reading(&self) -> Option<Advice> {
        let (text, parse) = (self.view.text(), self.view.parse());
        let reading = self
            .pay(text)
            .then(|| read(text, &parse, Parameters::Curried))??;
        let (draft, is_right) = self.finished(&reading);
        let mut advice = self.worded(&draft, is_right);
        // The first is the headline.
        advice.notes.remove(0);
        if reading.has_parameter_list
            && let Some(tupled) = read(text, &parse, Parameters::Tupled)
            && let (draft, true) = self.finished(&tupled)
            && let Some((_, edits)) = self.fix(&draft)
        {
            advice.notes.push(
                "it is then called as `f a b`; to be called as `f (a, b)`, it must take one tuple"
                    .to_owned(),
            );
            advice
                .fixes
                .push(("Rewrite it as a function of one tuple".to_owned(), edits));
        }
        Some(advice)
    }

    /// A reading with its further habits mended, and whether it is right to offer that.
    fn finished(&self, reading: &Reading) -> (Draft, bool) {
        let mut draft = Draft::new(reading.text.clone());
        for (habit, _) in &reading.habits {
            draft = draft.teaching(habit.says);
            draft.is_stand_in |= !habit.has_fix;
        }
        let Some(mut draft) = self.checked(draft.clone()).filter(|_| !draft.is_stand_in) else {
            return (draft, false);
        };
        if let Some(respelt) = self
            .with_our_types(&draft)
            .and_then(|respelt| self.checked(respelt))
        {
            draft = respelt;
        }
        let draft = self.mend_all(draft, |fault| fault.unknown.is_some());
        // A guess on top of a reading is believed only if it leaves nothing wrong or open.
        let guessed = self.mend_all(draft.clone(), Fault::matters);
        if guessed
            .faults
            .iter()
            .all(|fault| !fault.matters() && (fault.code != Code::Hole || draft.has(fault)))
        {
            return (guessed, true);
        }
        (
            draft,
            reading
                .habits
                .iter()
                .all(|(habit, _)| habit.kind == Kind::Notation),
        )
    }

    pub(super) fn habit(&self, problem: &Problem, report: &Report) -> Option<Advice> {
        let (first, fault) = self.fault_of(problem)?;
        if let Some(advice) = self.missing_semicolon(&first, &fault) {
            return Some(advice);
        }
        if let Some(name) = &fault.unknown
            && (!report.related.is_empty()
                || !report.respellings.is_empty() && !self.is_habit(name, report))
        {
            return None;
        }
        let draft = self.mend(&first, &fault, MAX_CHAIN)?;
        // One habit is one mistake, however often it is met.
        let is_alike = |other: &Fault| {
            let own = first
                .faults
                .iter()
                .find(|own| own.is(other) && own.matters());
            own.and_then(|own| self.mend(&first, own, MAX_CHAIN))
                .is_some_and(|mended| mended.lessons == draft.lessons)
        };
        let mut draft = self.mend_all(draft.clone(), is_alike);
        if draft.is_stand_in && !draft.definitions.is_empty() {
            // The `[Nat]` of `cons[Nat]` is part of the name, in a calculus that has no such thing.
            draft.faults.retain(|fault| fault.code != Code::Unsupported);
        }
        Some(Advice {
            replaces_notes: true,
            settled: self.settled(&first, &draft),
            ..self.worded(&draft, true)
        })
    }

    /// Whether a name is likelier to be another language's than a slip for the names that it is near.
    fn is_habit(&self, name: &str, report: &Report) -> bool {
        let is_predefined = |meant: &str| {
            Builtin::named(meant).is_some()
                || ["true", "false"].contains(&meant)
                || BUILT_IN_TYPES.contains(&meant)
        };
        let is_known = !library::definitions(name, Lists::Inferred).is_empty()
            || lamlens_habits::HABITS
                .iter()
                .any(|habit| habit.has_word(name));
        is_known
            && report
                .respellings
                .iter()
                .all(|(_, meant)| is_predefined(meant))
    }

    /// A misspelt name is one mistake, wherever the item has it.
    pub(super) fn respelling(&self, problem: &Problem, report: &Report) -> Option<Advice> {
        let (origin, meant) = report.respellings.first()?;
        let (_, site) = self
            .view
            .trace(*origin)
            .filter(|(owner, _)| owner.item() == self.view.item())?;
        let name = self.view.body().name_at(site)?;
        let (first, fault) = self.fault_of(problem)?;
        if matches!(site, Site::Ident(_)) || self.is_habit(name, report) {
            return None;
        }
        let draft = match site {
            Site::Type(_) if let Some(draft) = self.with_our_types(&first) => draft,
            _ => {
                let same = self
                    .view
                    .body()
                    .names()
                    .filter(|&(other, own)| own == name && !matches!(other, Site::Ident(_)));
                let mut ranges: Vec<TextRange> =
                    same.map(|(site, _)| self.view.map().range(site)).collect();
                ranges.retain(|&range| {
                    matches!(site, Site::Type(_))
                        || first.faults.iter().any(|fault| fault.origin == range)
                });
                ranges.sort_by_key(|range| range.start());
                ranges.dedup();
                first.replacing(ranges.into_iter().map(|range| (range, meant.as_str())))
            }
        };
        let draft = self
            .checked(draft)
            .filter(|draft| !draft.has(&fault) && new_faults(&first, draft).is_empty())?;
        let once = first.replacing([(self.view.map().range(site), meant.as_str())].into_iter());
        let fix = self
            .fix(&draft)
            .filter(|_| once.text.text() != draft.text.text());
        Some(Advice {
            fixes: Vec::from_iter(fix.map(|(_, edits)| {
                (
                    "Correct the spelling throughout this item".to_owned(),
                    edits,
                )
            })),
            settled: self.settled(&first, &draft),
            ..Advice::default()
        })
    }

    /// A stray name makes its neighbours look wrong too.
    pub(super) fn stray_name(&self, problem: &Problem) -> Option<Advice> {
        let (first, fault) = self.fault_of(problem)?;
        if first.faults.len() == 1
            || !matches!(
                problem.kind,
                ProblemKind::UnboundName { .. } | ProblemKind::TypeAsTerm(_)
            )
        {
            return None;
        }
        let draft = self.checked(first.replacing([(fault.place, "")].into_iter()))?;
        let is_right = draft.faults.iter().all(|fault| !fault.matters());
        is_right.then(|| Advice {
            settled: self.settled(&first, &draft),
            ..Advice::default()
        })
    }

    fn missing_semicolon(&self, first: &Draft, fault: &Fault) -> Option<Advice> {
        let indentation = |offset: TextSize| {
            let before =
                &self.view.source().text()[..usize::from(self.view.range().start() + offset)];
            before.len() - before.rfind(['\n', '\r']).map_or(0, |at| at + 1)
        };
        let is_run_together = first.faults.iter().any(|fault| fault.suggests_two_items);
        for rewrite in rewrites(
            &first.text,
            fault.place,
            &[Kind::Layout],
            Parameters::Curried,
        ) {
            let (end, says) = (rewrite.focus.end(), rewrite.habit.says);
            let next =
                tokenize(&self.view.text()[end.into()..]).find(|token| !token.kind.is_trivia())?;
            // An indented line is more often meant to go on.
            if !is_run_together
                && indentation(end + next.range.start()) > indentation(TextSize::new(0))
            {
                continue;
            }
            let range = rewrite.focus + self.view.range().start();
            let draft = self.checked(rewritten(first, rewrite));
            if let Some(draft) =
                draft.filter(|draft| !draft.has(fault) && new_faults(first, draft).is_empty())
            {
                return Some(Advice {
                    restatement: Some((Code::Syntax, range, says.to_owned())),
                    notes: vec![
                        "without it, the next line is read as further arguments".to_owned(),
                    ],
                    replaces_notes: true,
                    fixes: Vec::from_iter(
                        self.fix(&draft)
                            .map(|(_, edits)| ("Add the `;`".to_owned(), edits)),
                    ),
                    settled: self.settled(first, &draft),
                    ..Advice::default()
                });
            }
        }
        None
    }

    fn fault_of(&self, problem: &Problem) -> Option<(Draft, Fault)> {
        let (first, own) = (
            self.first_draft(),
            (problem.kind.code(), self.view.map().range(problem.site)),
        );
        let fault = first
            .faults
            .iter()
            .find(|fault| (fault.code, fault.origin) == own)?
            .clone();
        Some((first, fault))
    }

    fn settled(&self, first: &Draft, last: &Draft) -> Vec<(Code, TextRange)> {
        let gone = first.faults.iter().filter(|fault| !last.has(fault));
        gone.map(|fault| (fault.code, fault.origin + self.view.range().start()))
            .collect()
    }

    /// Mends as many as it can of the faults that are `wanted`.
    fn mend_all(&self, mut draft: Draft, wanted: impl Fn(&Fault) -> bool) -> Draft {
        for _ in 0..MAX_MENDED {
            let mut faults = draft
                .faults
                .iter()
                .take(MAX_MENDED)
                .filter(|fault| wanted(fault));
            match faults.find_map(|fault| self.mend(&draft, fault, MAX_CHAIN)) {
                Some(mended) => draft = mended,
                None => break,
            }
        }
        draft
    }

    /// The first draft that lacks this fault, and has no new one.
    fn mend(&self, draft: &Draft, fault: &Fault, chain: usize) -> Option<Draft> {
        // A name is surely foreign, so there it is worth mending what its rewriting uncovers.
        let chain = if fault.unknown.is_some() { chain } else { 0 };
        for attempt in self.attempts(draft, fault) {
            let mut next = self.checked(attempt).filter(|next| !next.has(fault));
            for _ in 0..MAX_MENDED {
                let Some(current) = next else { break };
                next = match new_faults(draft, &current).first() {
                    None => return Some(current),
                    Some(new) if chain > 0 => self.mend(&current, new, chain - 1),
                    Some(_) => None,
                };
            }
        }
        None
    }

    fn attempts(&self, draft: &Draft, fault: &Fault) -> Vec<Draft> {
        let by_table = |kinds: &[Kind]| {
            let all = if self.pay(draft.text.text()) {
                rewrites(&draft.text, fault.place, kinds, Parameters::Curried)
            } else {
                Vec::new()
            };
            let trusted = all
                .into_iter()
                .filter(|rewrite| !fault.is_inferred || !rewrite.habit.is_blind());
            trusted.map(|rewrite| rewritten(draft, rewrite))
        };
        let Some(name) = &fault.unknown else {
            return by_table(&[Kind::Guess]).collect();
        };
        let in_table = by_table(&[Kind::Word]).chain(by_table(&[Kind::Notation, Kind::Operator]));
        let mut attempts: Vec<Draft> = in_table.collect();
        let is_explicit = [format!("{name}["), format!("{name} [")]
            .iter()
            .any(|applied| self.view.source().text().contains(applied));
        let lists = if is_explicit {
            [Lists::Explicit, Lists::Inferred]
        } else {
            [Lists::Inferred, Lists::Explicit]
        };
        let defined = lists
            .iter()
            .filter_map(|&lists| self.with_definitions(draft, name, lists));
        // `List` is no constructor.
        let at = if name.starts_with(char::is_uppercase) {
            0
        } else {
            attempts.len()
        };
        attempts.splice(at..at, defined);
        attempts
    }

    fn with_our_types(&self, draft: &Draft) -> Option<Draft> {
        let types = &draft.misspelt_types;
        (!types.is_empty()).then(|| draft.replacing(types.iter().copied()).teaching(TYPE_NAMES))
    }

    /// With the usual definition of `name` above. If the file's calculus can't have that, the name
    /// stands in at any type.
    fn with_definitions(&self, draft: &Draft, name: &str, lists: Lists) -> Option<Draft> {
        let definitions = library::definitions(name, lists);
        let lesson = if definitions.first()?.is_list_type() {
            NO_LISTS
        } else {
            NO_LIBRARY
        };
        let mut draft = draft.clone().teaching(lesson);
        for definition in definitions {
            if self.is_defined(definition.name)
                || draft
                    .bindings
                    .iter()
                    .any(|binding| binding.name == definition.name)
            {
                continue;
            }
            let place = self.new_place(draft.bindings.len());
            let trial = self.pay(definition.text).then(|| {
                self.view
                    .db
                    .check_text(place, definition.text, &draft.bindings)
            })?;
            let mut signature = trial.summary.signature;
            if signature.has_error {
                (signature, draft.is_stand_in) = (Signature::of_error(), true);
            }
            draft.bindings.push(Binding {
                name: definition.name.into(),
                item: place.item,
                signature,
            });
            draft.definitions.push(definition);
        }
        Some(draft)
    }
}

fn rewritten(draft: &Draft, Rewrite { habit, text, .. }: Rewrite) -> Draft {
    Draft {
        text,
        is_stand_in: draft.is_stand_in || !habit.has_fix,
        ..draft.clone()
    }
    .teaching(habit.says)
}

fn new_faults<'d>(old: &Draft, new: &'d Draft) -> Vec<&'d Fault> {
    new.faults
        .iter()
        .filter(|fault| fault.matters() && !old.has(fault))
        .collect()
}

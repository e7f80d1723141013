//! A teacher's file, read and checked, but not yet run.

use std::path::{Path, PathBuf};

use lamlens_db::{Database, File};
use lamlens_expect::{Mark, expectations};
use lamlens_hir::{Builtin, ItemKind, Name};
use lamlens_ide::{Analysis, Code, Notation, applied};
use lamlens_syntax::{Dialect, SyntaxKind, TextRange, TextSize, blank_brackets, tokenize};
use lamlens_types::ty::LIST;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::handout::{Slot, emptying, handout, slots};
use crate::names::{Mention, mentions, mentions_in_answer};
use crate::sheet::{Entry, IMPORT, Sheet};

/// What is wrong with a master.
pub struct Fault {
    pub line: usize,
    pub message: String,
}

pub struct Master<'a> {
    /// Makes an empty one, with the settings for every file.
    database: &'a (dyn Fn() -> Database + Sync),
    path: PathBuf,
    pub(crate) sheet: Sheet,
    /// For each entry. A hidden one has none, since nobody could fill them.
    pub(crate) slots: Vec<Vec<Slot>>,
    /// For each entry, how it is read, and as what.
    pub(crate) readings: Vec<(Dialect, ItemKind)>,
    /// That of a student's own definitions.
    pub(crate) dialect: Dialect,
    /// Every word of it and of its imports, and the predefined names.
    pub(crate) words: FxHashSet<String>,
    /// Each place where it has the name of a hidden definition.
    pub(crate) hidden: Vec<Mention>,
}

impl<'a> Master<'a> {
    /// Its imports are found from `path`. It is refused if its blanks or its hidden parts can't be told apart
    /// from the rest.
    pub fn new(
        text: String,
        path: &Path,
        database: &'a (dyn Fn() -> Database + Sync),
    ) -> Result<Master<'a>, Vec<Fault>> {
        let mut master = Master {
            database,
            path: path.to_owned(),
            sheet: Sheet::new(text),
            slots: Vec::new(),
            readings: Vec::new(),
            dialect: Dialect::Typed,
            words: FxHashSet::default(),
            hidden: Vec::new(),
        };
        let (mut db, file) = master.open(master.sheet.text.clone());
        let analysis = Analysis::of(&mut db, file);
        let faults = analysis.ask(|db| master.read(db, file)).unwrap_or_default();
        if faults.is_empty() {
            Ok(master)
        } else {
            Err(faults)
        }
    }

    /// Opens a text in the master's place.
    pub(crate) fn open(&self, text: String) -> (Database, File) {
        let mut db = (self.database)();
        let file = db.open_in(
            self.path.parent().unwrap_or(Path::new("")),
            &self.path,
            text,
        );
        (db, file)
    }

    fn read(&mut self, db: &Database, file: File) -> Vec<Fault> {
        let (sheet, items) = (&self.sheet, db.source(file).items());
        let mut faults = self.unclosed_blanks();
        faults.extend(self.hidden_rule());
        for (entry, &item) in sheet.entries.iter().zip(items) {
            if let Some(error) = db.source_map(item).errors.first() {
                faults.push(self.fault(entry.range.start() + error.range.start(), &error.message));
            }
            let dialect = db.body(item).dialect;
            self.readings.push((dialect, db.summary(item).kind));
            self.slots.push(if entry.is_hidden {
                Vec::new()
            } else {
                slots(sheet, entry, dialect)
            });
        }
        if db.source(file).settings().is_untyped {
            self.dialect = Dialect::Untyped;
        }
        for file in db.with_imported(file) {
            self.words
                .extend(words(db.source(file).text()).map(str::to_owned));
        }
        let predefined = Builtin::ALL.iter().map(|it| it.1).chain([LIST]);
        self.words.extend(predefined.map(str::to_owned));
        self.hidden = self.hidden_names(db, file);
        for mention in self.hidden.iter().filter(|it| self.is_handed_out(it.range)) {
            let message = format!(
                "`{}` is defined in a hidden part, so the handout would lack it",
                mention.name
            );
            faults.push(self.fault(mention.range.start(), &message));
        }
        faults
    }

    /// An expectation is a comment, so the parser doesn't see these. The handout would have their answers.
    fn unclosed_blanks(&self) -> Vec<Fault> {
        let placed = FxHashSet::from_iter(
            self.sheet
                .entries
                .iter()
                .flat_map(|it| &it.expectations)
                .map(|it| it.range),
        );
        let mut faults = Vec::new();
        for expectation in expectations(&self.sheet.text)
            .into_iter()
            .filter(|it| it.mark != Mark::Diagnostic)
        {
            let brackets = blank_brackets(&expectation.wanted).len();
            if brackets != 2 * expectation.blanks().len() {
                faults.push(self.fault(
                    expectation.range.start(),
                    "the brackets of this expectation's blank don't pair",
                ));
            } else if brackets > 0 && !placed.contains(&expectation.range) {
                faults.push(self.fault(
                    expectation.range.start(),
                    "no item ends on the line of this expectation",
                ));
            }
        }
        faults
    }

    fn hidden_names(&self, db: &Database, file: File) -> Vec<Mention> {
        let (mut is_hidden, mut found) = (FxHashMap::<Name, bool>::default(), Vec::new());
        for (entry, &item) in self.sheet.entries.iter().zip(db.source(file).items()) {
            let shifted = |mention: Mention, offset: TextSize| Mention {
                range: mention.range + offset,
                ..mention
            };
            let own = mentions(db.body(item), db.source_map(item)).into_iter();
            let mut all = Vec::from_iter(own.map(|it| shifted(it, entry.range.start())));
            for expectation in &entry.expectations {
                let start = expectation.start_of_wanted();
                let own = mentions_in_answer(expectation.mark, &expectation.wanted, self.dialect);
                all.extend(own.into_iter().map(|it| shifted(it, start)));
            }
            let means_hidden = |it: &&Mention| {
                if it.is_own {
                    entry.is_hidden
                } else {
                    is_hidden.get(&it.name) == Some(&true)
                }
            };
            found.extend(all.iter().filter(means_hidden).cloned());
            is_hidden.extend(
                all.into_iter()
                    .filter(|it| it.is_own)
                    .map(|it| (it.name, entry.is_hidden)),
            );
        }
        found
    }

    fn is_handed_out(&self, range: TextRange) -> bool {
        let mut entries = self.sheet.entries.iter().zip(&self.slots);
        entries.any(|(entry, slots)| {
            !entry.is_hidden
                && entry.extent().contains_range(range)
                && !slots.iter().any(|it| it.blank.range.contains_range(range))
        })
    }

    /// Whether its own answers could use a name that the handout lacks.
    pub(crate) fn has_hidden_names(&self) -> bool {
        let is_in_blank = |it: &Mention| {
            self.slots
                .iter()
                .flatten()
                .any(|slot| slot.blank.inside.contains_range(it.range))
        };
        let mut entries = self.sheet.entries.iter();
        self.hidden.iter().any(is_in_blank)
            || entries.any(|it| it.is_hidden && it.directive() == Some(IMPORT))
    }

    /// A rule holds for all the work below it, and can't be kept from a student's.
    fn hidden_rule(&self) -> Option<Fault> {
        let mut entries = self.sheet.entries.iter();
        let rule = entries.find(|it| it.is_hidden && it.directive() == Some("#rule"))?;
        let is_work =
            |it: &Entry| !it.is_hidden && matches!(it.directive(), Some("#prove" | "#steps"));
        let message = "this rule is hidden, but would hold for work below it that is handed out";
        entries
            .any(is_work)
            .then(|| self.fault(rule.range.start(), message))
    }

    pub(crate) fn fault(&self, offset: TextSize, message: &str) -> Fault {
        Fault {
            line: self.sheet.line(offset),
            message: message.to_owned(),
        }
    }

    pub fn handout(&self) -> String {
        handout(&self.sheet, &self.slots)
    }

    /// An entry as the handout has it, on one line.
    pub(crate) fn source(&self, position: usize) -> String {
        let extent = self.sheet.entries[position].extent();
        let text = applied(
            &self.sheet.text[extent],
            extent.start(),
            &emptying(&self.sheet, &self.slots[position]),
        );
        Vec::from_iter(text.split_whitespace()).join(" ")
    }

    /// What the teacher may not want of the handout. Their lines are the handout's.
    pub fn doubts(&self) -> Vec<Fault> {
        let handout = Sheet::new(self.handout());
        let fault = |offset: TextSize, message: String| Fault {
            line: handout.line(offset),
            message,
        };
        let mut doubts = Vec::new();
        for token in tokenize(&handout.text)
            .filter(|it| matches!(it.kind, SyntaxKind::LineComment | SyntaxKind::BlockComment))
        {
            let comment = &handout.text[token.range];
            if has_answer(comment) {
                doubts.push(fault(
                    token.range.start(),
                    "this comment seems to have an answer in it".to_owned(),
                ));
            }
        }
        let (mut db, file) = self.open(handout.text.clone());
        let errors = Analysis::of(&mut db, file)
            .diagnostics(file, Notation::Unicode)
            .unwrap_or_default();
        for error in errors
            .into_iter()
            .filter(|it| !it.code.is_warning() && it.code != Code::Import)
        {
            // One with an expectation may be meant.
            let is_its_item = |it: &&Entry| it.range.contains_range(error.range);
            if handout
                .entries
                .iter()
                .find(is_its_item)
                .is_some_and(|it| it.expectations.is_empty())
            {
                doubts.push(fault(
                    error.range.start(),
                    format!("it starts with an error: {}", error.headline),
                ));
            }
        }
        doubts
    }
}

/// Its names, with those in its comments, since expectations have some.
pub(crate) fn words(text: &str) -> impl Iterator<Item = &str> {
    // Without these, there is no comment and no string.
    let stretches = text.split(['/', '"', '-', '#', '*']);
    stretches.flat_map(|stretch| {
        let names = tokenize(stretch)
            .filter(|it| matches!(it.kind, SyntaxKind::LowerName | SyntaxKind::UpperName));
        names.map(|name| &stretch[name.range])
    })
}

/// Prose about blanks, as in "between ⟦ and ⟧", has none.
fn has_answer(comment: &str) -> bool {
    [("⟦", "⟧"), ("[|", "|]")]
        .into_iter()
        .any(|(opener, closer)| {
            let mut insides = comment
                .split(opener)
                .skip(1)
                .filter_map(|rest| Some(rest.split_once(closer)?.0.trim()));
            insides.any(|it| !["", "?", "and", "…", "..."].contains(&it))
        })
}

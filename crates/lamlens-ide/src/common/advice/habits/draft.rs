//! An item on its way to being mended, and what the checker still finds in it.

use lamlens_db::{Binding, ItemPlace};
use lamlens_habits::library::Definition;
use lamlens_habits::{
    Habit, Kind, Rewrite, Rewritten, Symptom, is_foreign_word, misspelt_type, rewrites,
};
use lamlens_hir::lower::SourceMap;
use lamlens_hir::{Body, ItemId, Name, Site, TypeExpr};
use lamlens_syntax::{BUILT_IN_TYPES, TextRange, TextSize, split};
use lamlens_types::check::Summary;
use lamlens_types::problem::{Code, Problem, ProblemKind};
use lamlens_types::solver::{Fixed, Subject};

use super::symptoms::symptoms;
use crate::common::advice::adviser::Adviser;

#[derive(Clone)]
pub(crate) struct Draft {
    /// It may have become several items.
    pub(crate) text: Rewritten,
    /// What goes above it, and the names that those give it.
    pub(crate) definitions: Vec<Definition>,
    pub(crate) bindings: Vec<Binding>,
    /// The sentence of each habit that has been rewritten.
    pub(crate) notes: Vec<&'static str>,
    /// It may be another program than the author's, so it is checked, but never offered as a fix.
    pub(crate) is_approximate: bool,
    pub(crate) faults: Vec<Fault>,
    /// Each type name that was meant for a built-in one, in order.
    pub(crate) misspelt_types: Vec<(TextRange, &'static str)>,
}

/// A problem of a draft.
#[derive(Clone)]
pub(crate) struct Fault {
    pub(crate) code: Code,
    /// Its range in the item as it was written, by which it is known in every draft.
    pub(crate) origin: TextRange,
    /// Its range in the draft's text.
    pub(crate) place: TextRange,
    /// The name that nothing defines, if that is the problem.
    pub(crate) unknown: Option<Name>,
    pub(crate) symptoms: Vec<Symptom>,
    /// Guesses that fit nearly anywhere are worth a try.
    pub(crate) allows_blind_guesses: bool,
    /// It is what comes of running two items together.
    pub(crate) suggests_two_items: bool,
}

impl Fault {
    pub(crate) fn is(&self, other: &Fault) -> bool {
        (self.code, self.origin) == (other.code, other.origin)
    }

    /// Whether a fix may leave it: it is a warning, or a mistake of the author's with a fix of its own.
    pub(crate) fn may_remain(&self) -> bool {
        match (self.code, &self.unknown) {
            (Code::UnboundName, Some(name)) => !is_foreign_word(name),
            (code, _) => code.is_warning() || code == Code::MissingArm,
        }
    }

    /// A draft that brings in one of these has mended nothing.
    pub(crate) fn is_serious(&self) -> bool {
        !self.code.is_warning() || matches!(self.code, Code::JoinTop | Code::Precedence)
    }
}

impl Draft {
    pub(crate) fn new(text: Rewritten) -> Draft {
        Draft {
            text,
            definitions: Vec::new(),
            bindings: Vec::new(),
            notes: Vec::new(),
            is_approximate: false,
            faults: Vec::new(),
            misspelt_types: Vec::new(),
        }
    }

    pub(crate) fn has(&self, fault: &Fault) -> bool {
        self.faults.iter().any(|own| own.is(fault))
    }

    pub(crate) fn with_note(mut self, note: &'static str) -> Draft {
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
        self
    }

    pub(crate) fn serious_faults(&self) -> impl Iterator<Item = &Fault> {
        self.faults.iter().filter(|fault| fault.is_serious())
    }

    /// The first serious fault that `old` lacks.
    pub(crate) fn new_fault(&self, old: &Draft) -> Option<&Fault> {
        self.serious_faults().find(|fault| !old.has(fault))
    }

    /// Whether it lacks this fault of `old`, and has no new one.
    pub(crate) fn mends(&self, old: &Draft, fault: &Fault) -> bool {
        !self.has(fault) && self.new_fault(old).is_none()
    }

    pub(crate) fn rewritten(&self, Rewrite { habit, text, .. }: Rewrite) -> Draft {
        let mut draft = self.with_text(text).with_note(habit.says);
        draft.is_approximate |= !habit.has_fix;
        draft
    }

    /// The ways to divide it into two items, by a `;` at the end of a line.
    pub(crate) fn divisions(&self, place: TextRange) -> Vec<Rewrite> {
        let is_layout = |habit: &Habit| habit.kind == Kind::Layout;
        rewrites(&self.text, place, is_layout)
    }

    pub(crate) fn with_text(&self, text: Rewritten) -> Draft {
        Draft {
            text,
            ..self.clone()
        }
    }

    /// With other text in each of these ranges, which are in order.
    pub(crate) fn replacing<'t>(
        &self,
        replacements: impl DoubleEndedIterator<Item = (TextRange, &'t str)>,
    ) -> Draft {
        let replace = |text: Rewritten, (range, new)| text.with_text(range, new);
        self.with_text(replacements.rfold(self.text.clone(), replace))
    }
}

impl Adviser<'_> {
    /// The item as it is.
    pub(crate) fn first_draft(&self) -> Draft {
        let (view, start) = (self.view, TextSize::new(0));
        let mut draft = Draft::new(Rewritten::new(view.text()));
        self.add_faults(&mut draft, view.body(), view.map(), view.summary(), start);
        draft
    }

    /// The draft with what the checker finds in it. `None` if it doesn't parse, or the budget is spent.
    pub(crate) fn checked(&self, mut draft: Draft) -> Option<Draft> {
        (draft.faults, draft.misspelt_types) = (Vec::new(), Vec::new());
        let (text, mut bindings) = (draft.text.text().to_owned(), draft.bindings.clone());
        for span in split(&text) {
            let (place, item) = (self.new_place(bindings.len()), &text[span.range]);
            if !self.pay(item) {
                return None;
            }
            let trial = self.view.db.check_if_it_parses(place, item, &bindings)?;
            self.note_cost(&trial.summary);
            let start = span.range.start();
            self.add_faults(&mut draft, &trial.body, &trial.map, &trial.summary, start);
            for name in trial.summary.names() {
                let signature = trial.summary.signature.clone();
                bindings.push(Binding::new(name, place.item, signature));
            }
        }
        Some(draft)
    }

    /// A place, at this item's, for the item that comes after `earlier` other new ones.
    pub(crate) fn new_place(&self, earlier: usize) -> ItemPlace {
        ItemPlace {
            item: ItemId(ItemPlace::NEW_ITEM.0 - earlier as u32),
            ..self.view.place()
        }
    }

    /// The faults of `first` that `last` lacks, each with its range in the file.
    pub(crate) fn explained(&self, first: &Draft, last: &Draft) -> Vec<(Code, TextRange)> {
        let gone = first.faults.iter().filter(|fault| !last.has(fault));
        gone.map(|fault| (fault.code, fault.origin + self.view.range().start()))
            .collect()
    }

    fn add_faults(
        &self,
        draft: &mut Draft,
        body: &Body,
        map: &SourceMap,
        summary: &Summary,
        start: TextSize,
    ) {
        for problem in &summary.problems {
            let range = map.range(problem.site) + start;
            let code = problem.kind.code();
            draft.faults.push(Fault {
                code,
                origin: draft.text.origin(range),
                place: range,
                unknown: self.unknown_name(body, problem),
                symptoms: symptoms(problem, body, self.view.source().settings().without),
                allows_blind_guesses: allows_blind_guesses(problem),
                suggests_two_items: code == Code::NotAFunction
                    || matches!(problem.kind, ProblemKind::SelfReference { .. }),
            });
        }
        note_short_calls(&mut draft.faults);
        for (id, ty) in body.types.iter() {
            if let TypeExpr::Named(name) = ty
                && let Some(meant) = misspelt_type(name).filter(|_| !self.view.is_defined(name))
            {
                let range = map.range(Site::Type(id)) + start;
                draft.misspelt_types.push((range, meant));
            }
        }
        draft.misspelt_types.sort_by_key(|(range, _)| range.start());
        draft.misspelt_types.dedup();
    }

    fn unknown_name(&self, body: &Body, problem: &Problem) -> Option<Name> {
        match &problem.kind {
            ProblemKind::UnboundName { name, .. }
            | ProblemKind::LowerCaseType(name)
            | ProblemKind::UndefinedType { name, .. } => Some(name.clone()),
            ProblemKind::TypeAsTerm(name) => {
                let is_type = BUILT_IN_TYPES.contains(&name.as_str())
                    || self.view.is_defined(name)
                    || body.type_binders().any(|binder| body.name(binder) == name);
                (!is_type).then(|| name.clone())
            }
            _ => None,
        }
    }
}

/// In `f (1, 2) + 1`, where `f` takes two numbers, the call is still a function. That shows more
/// about its argument than the argument's own mismatch does.
fn note_short_calls(faults: &mut [Fault]) {
    let is_function = |fault: &&Fault| fault.symptoms.contains(&Symptom::Function);
    let functions = Vec::from_iter(faults.iter().filter(is_function).map(|it| it.place));
    for fault in faults {
        let is_around = |call: &TextRange| *call != fault.place && call.contains_range(fault.place);
        if fault.symptoms.contains(&Symptom::Argument) && functions.iter().any(is_around) {
            fault.symptoms.push(Symptom::ArgumentOfShortCall);
        }
    }
}

/// Not if an earlier use fixed the type, as in `λf. {f 1, f true}`. Inference finds another type for
/// `f` after each rewriting, so many a wrong guess would check.
fn allows_blind_guesses(problem: &Problem) -> bool {
    let is_inferred = |fixed: &Fixed| fixed.subject != Subject::Other;
    match &problem.kind {
        ProblemKind::Mismatch(mismatch) => {
            !mismatch.failure.fixed.iter().any(is_inferred)
                && problem.kind.code() != Code::InfiniteType
        }
        ProblemKind::WrongShape { fixed, .. } => !fixed.iter().any(is_inferred),
        // Such guesses only regroup terms, and `r.x` lacks its field however it is grouped.
        ProblemKind::MissingField { .. } => false,
        _ => true,
    }
}

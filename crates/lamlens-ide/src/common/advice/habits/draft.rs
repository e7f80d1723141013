//! An item on its way to being mended, and what the checker still finds in it.

use lamlens_db::{Binding, ItemPlace};
use lamlens_habits::library::Definition;
use lamlens_habits::{Rewritten, Symptom, is_foreign_word, misspelt_type};
use lamlens_hir::lower::SourceMap;
use lamlens_hir::{Body, ItemId, Name, Site, TypeExpr};
use lamlens_syntax::{BUILT_IN_TYPES, TextRange, TextSize, split};
use lamlens_types::check::Summary;
use lamlens_types::problem::{Code, Problem, ProblemKind};

use lamlens_types::solver::{Fixed, Subject};

use super::Adviser;
use super::symptoms::symptoms;

#[derive(Clone)]
pub(super) struct Draft {
    /// It may have become several items.
    pub(super) text: Rewritten,
    /// What goes above it, and the names that those give it.
    pub(super) definitions: Vec<Definition>,
    pub(super) bindings: Vec<Binding>,
    /// The sentence of each habit that has been rewritten.
    pub(super) lessons: Vec<&'static str>,
    /// Some of it only stands in for what can't be written.
    pub(super) is_stand_in: bool,
    pub(super) faults: Vec<Fault>,
    /// Each type name that was meant for a built-in one, in order.
    pub(super) misspelt_types: Vec<(TextRange, &'static str)>,
}

/// A problem of a draft.
#[derive(Clone)]
pub(super) struct Fault {
    pub(super) code: Code,
    /// Its range in the item as it was written, by which it is known in every draft.
    pub(super) origin: TextRange,
    /// Where to look for the cause, in the draft's text.
    pub(super) place: TextRange,
    /// The name that nothing defines, if that is the problem.
    pub(super) unknown: Option<Name>,
    pub(super) symptoms: Vec<Symptom>,
    /// Guesses that fit nearly anywhere are worth a try.
    pub(super) allows_blind_guesses: bool,
    /// It is what comes of running two items together.
    pub(super) suggests_two_items: bool,
}

impl Fault {
    pub(super) fn is(&self, other: &Fault) -> bool {
        (self.code, self.origin) == (other.code, other.origin)
    }
    /// Whether a fix may leave it: it is a warning, or a mistake of the author's with a fix of its own.
    pub(super) fn leads_on(&self) -> bool {
        match (self.code, &self.unknown) {
            (Code::UnboundName, Some(name)) => !is_foreign_word(name),
            (code, _) => code.is_warning() || code == Code::MissingArm,
        }
    }
    /// A draft that brings in one of these has mended nothing.
    pub(super) fn matters(&self) -> bool {
        !self.code.is_warning() || matches!(self.code, Code::JoinTop | Code::Precedence)
    }
}

impl Draft {
    pub(super) fn new(text: Rewritten) -> Draft {
        Draft {
            text,
            definitions: Vec::new(),
            bindings: Vec::new(),
            lessons: Vec::new(),
            is_stand_in: false,
            faults: Vec::new(),
            misspelt_types: Vec::new(),
        }
    }

    pub(super) fn has(&self, fault: &Fault) -> bool {
        self.faults.iter().any(|own| own.is(fault))
    }

    pub(super) fn teaching(mut self, lesson: &'static str) -> Draft {
        if !self.lessons.contains(&lesson) {
            self.lessons.push(lesson);
        }
        self
    }

    /// With other text in each of these ranges, which are in order.
    pub(super) fn replacing<'t>(
        &self,
        replacements: impl DoubleEndedIterator<Item = (TextRange, &'t str)>,
    ) -> Draft {
        let text = replacements.rfold(self.text.clone(), |text, (range, new)| {
            text.with_text(range, new)
        });
        Draft {
            text,
            ..self.clone()
        }
    }
}

impl Adviser<'_> {
    /// The item as it is.
    pub(super) fn first_draft(&self) -> Draft {
        let view = self.view;
        let mut draft = Draft::new(Rewritten::new(view.text()));
        self.note_findings(
            &mut draft,
            view.body(),
            view.map(),
            view.summary(),
            TextSize::new(0),
        );
        draft
    }

    /// The draft with what the checker finds in it. `None` if it doesn't parse, or the budget is spent.
    pub(super) fn checked(&self, mut draft: Draft) -> Option<Draft> {
        (draft.faults, draft.misspelt_types) = (Vec::new(), Vec::new());
        let (text, mut bindings) = (draft.text.text().to_owned(), draft.bindings.clone());
        for span in split(&text) {
            let (place, item) = (self.new_place(bindings.len()), &text[span.range]);
            if !self.pay(item) {
                return None;
            }
            let trial = self.view.db.check_if_it_parses(place, item, &bindings)?;
            if trial.summary.work_borrowed > 0 {
                self.bytes_left.set(0);
            }

            self.note_findings(
                &mut draft,
                &trial.body,
                &trial.map,
                &trial.summary,
                span.range.start(),
            );
            if let Some(name) = trial.summary.name {
                bindings.push(Binding {
                    name,
                    item: place.item,
                    signature: trial.summary.signature,
                });
            }
        }
        Some(draft)
    }

    /// A place, at this item's, for the item that comes after `earlier` other new ones.
    pub(super) fn new_place(&self, earlier: usize) -> ItemPlace {
        ItemPlace {
            item: ItemId(ItemPlace::NEW_ITEM.0 - earlier as u32),
            ..self.view.place()
        }
    }

    pub(super) fn is_defined(&self, name: &str) -> bool {
        self.view
            .db
            .visible(name, self.view.file, self.view.position)
            .next()
            .is_some()
    }

    fn note_findings(
        &self,
        draft: &mut Draft,
        body: &Body,
        map: &SourceMap,
        summary: &Summary,
        start: TextSize,
    ) {
        for problem in &summary.problems {
            let range = map.range(problem.site) + start;
            let place = match (&problem.kind, problem.site) {
                (ProblemKind::MissingArms { .. }, Site::Head(case)) => {
                    map.range(Site::Term(case)) + start
                }
                _ => range,
            };
            let code = problem.kind.code();
            draft.faults.push(Fault {
                code,
                origin: draft.text.origin(range),
                place,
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
                && let Some(meant) = misspelt_type(name).filter(|_| !self.is_defined(name))
            {
                draft
                    .misspelt_types
                    .push((map.range(Site::Type(id)) + start, meant));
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
                    || self.is_defined(name)
                    || body.type_binders().any(|binder| body.name(binder) == name);
                (!is_type).then(|| name.clone())
            }
            _ => None,
        }
    }
}

fn note_short_calls(faults: &mut [Fault]) {
    let functions = faults
        .iter()
        .filter(|fault| fault.symptoms.contains(&Symptom::Function));
    let functions: Vec<TextRange> = functions.map(|fault| fault.place).collect();
    for fault in faults {
        let is_around = |call: &TextRange| *call != fault.place && call.contains_range(fault.place);
        if fault.symptoms.contains(&Symptom::Argument) && functions.iter().any(is_around) {
            fault.symptoms.push(Symptom::ArgumentOfShortCall);
        }
    }
}

/// Not if an earlier use fixed the type: such types bend, and make many a wrong guess check.
fn allows_blind_guesses(problem: &Problem) -> bool {
    let is_inferred = |fixed: &Fixed| fixed.subject != Subject::Other;
    match &problem.kind {
        ProblemKind::Mismatch(mismatch) => {
            !mismatch.failure.fixed.iter().any(is_inferred)
                && problem.kind.code() != Code::InfiniteType
        }
        ProblemKind::WrongShape { fixed, .. } => !fixed.iter().any(is_inferred),
        // They move `r.x` only as a whole.
        ProblemKind::MissingField { .. } => false,
        _ => true,
    }
}

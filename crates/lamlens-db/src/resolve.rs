//! Builds an item's scope, by resolving the names that it mentions.

use lamlens_hir::lower::{SourceMap, lower};
use lamlens_hir::{Body, Calculus, DIRECTIVES, EXCEPTION, Item, ItemId, Name, Settings};
use lamlens_syntax::{Dialect, Ending, parse_item};
use lamlens_types::problem::ExceptionConflict;
use lamlens_types::{check, work};

use crate::database::Database;
use crate::dialect::needs_greedy_dialect;
use crate::queries::{InScope, Trial};
use crate::read::read;
use crate::scope::{Binding, Scope};
use crate::source::{File, ItemPlace, Payload};

impl Database {
    /// `overrides` take the place of what is really above.
    pub(crate) fn scope(
        &self,
        place: ItemPlace,
        body: &Body,
        overrides: &[Binding],
        work_reserve: u64,
    ) -> Scope {
        let (file, position) = (place.file, place.position);
        let signed = |item: ItemId| (item, self.summary(item).signature.clone());
        let binding = |name: &Name| {
            if let Some(binding) = overrides.iter().rfind(|binding| binding.name == *name) {
                return Some(binding.clone());
            }
            let (item, signature) = signed(self.visible(name, file, position).next()?);
            Some(Binding {
                name: name.clone(),
                item,
                signature,
            })
        };
        let names = body.mentions.iter().filter(|name| *name != EXCEPTION);
        let imports = self.imports_above(file, position);
        let mut scope = Scope {
            item: place.item,
            bindings: names.filter_map(binding).collect(),
            settings: self.source(file).settings,
            exception: None,
            exception_conflict: None,
            setting_conflict: None,
            import_fault: None,
            failed_import: imports
                .iter()
                .find(|import| import.outcome.fault.is_some())
                .map(|import| import.item),
            work_reserve,
        };
        if matches!(body.item, Item::Exception(_))
            || body.mentions.iter().any(|name| name == EXCEPTION)
        {
            let declared = self
                .definitions(EXCEPTION, file, 0..position)
                .first()
                .copied();
            let imported = imports
                .iter()
                .find_map(|import| Some((import.item, import.outcome.payload?)));
            let inherited = if let Some((_, Payload::Declared(directive))) = imported {
                Some(directive)
            } else {
                None
            };
            scope.exception = declared.or(inherited).map(signed);
            if let Item::Exception(_) = body.item {
                let source = self.source(file);
                let user = || {
                    source.states[..position]
                        .iter()
                        .position(|state| state.uses_exceptions)
                        .map(|at| source.items[at])
                };
                scope.exception_conflict = (declared.map(ExceptionConflict::Declared))
                    .or_else(|| user().map(ExceptionConflict::Used))
                    .or(imported.map(|(import, _)| ExceptionConflict::Imported(import)));
            }
        }
        match body.item {
            Item::Setting(ref directive, _) => {
                scope.setting_conflict = self.setting_conflict(file, position, directive)
            }
            Item::Import(_) => {
                scope.import_fault = self
                    .source(file)
                    .imports
                    .get(imports.len())
                    .and_then(|import| import.outcome.fault.clone())
            }
            _ => {}
        }
        scope
    }

    /// How many settings the file starts with.
    fn leading_settings(&self, file: File) -> usize {
        let before = |end: usize| {
            DIRECTIVES
                .iter()
                .map(|directive| self.definitions(directive, file, 0..end).len())
                .sum::<usize>()
        };
        self.source(file).items.partition_point(|&item| {
            before(self.index.position(item) + 1) > self.index.position(item)
        })
    }

    fn setting_conflict(
        &self,
        file: File,
        position: usize,
        directive: &str,
    ) -> Option<(ItemId, bool)> {
        let leading = self.leading_settings(file);
        let strategy = self
            .definitions("#strategy", file, 0..position.min(leading))
            .first()
            .filter(|_| directive == "#strategy");
        strategy
            .map(|&first| (first, true))
            .or_else(|| (leading < position).then(|| (self.source(file).items[leading], false)))
    }

    pub fn is_worksheet(&self, file: File) -> bool {
        !self
            .definitions("#question", file, 0..usize::MAX)
            .is_empty()
    }

    /// The settings at the top of a file. A second `#strategy` is an error, and changes nothing.
    pub(crate) fn read_settings(&self, file: File) -> Settings {
        let mut settings = self.index.imposed;
        let leading = &self.source(file).items[..self.leading_settings(file)];
        for (position, &item) in leading.iter().enumerate() {
            let body = self.body(item);
            if let Item::Setting(directive, arguments) = &body.item
                && self.setting_conflict(file, position, directive).is_none()
            {
                let words = arguments.iter().map(|&word| body.name(word).as_str());
                settings = settings.with_directive(directive, words);
            }
        }
        // It comes last, so that a calculus which is already in force stays.
        let path = self
            .source(file)
            .identity()
            .filter(|_| !self.is_worksheet(file));
        let chosen = path.and_then(|path| self.index.choices.of(path));
        settings.with_directive("#calculus", chosen.map(Calculus::name).into_iter())
    }

    /// What the items above a position have left of the file's reserve of work, as far as one item
    /// may take it.
    pub(crate) fn work_reserve(&self, file: File, position: usize) -> u64 {
        let source = self.source(file);
        let above = source
            .borrowers
            .partition_point(|&(item, _)| self.index.position(item) < position);
        let drawn = source.borrowers[..above]
            .last()
            .map_or(0, |&(_, drawn)| drawn);
        work::reserve(source.text().len())
            .saturating_sub(drawn)
            .min(work::MAX_BORROWED)
    }

    /// Checks `text` as if it stood at `place`, with `overrides` above it, and changes nothing.
    pub fn check_text(&self, place: ItemPlace, text: &str, overrides: &[Binding]) -> Trial {
        let lowered = read(text, Ending::Complete, self.first_dialect(place, text));
        self.check_lowered(place, text, lowered, overrides)
    }

    /// As [`check_text`](Self::check_text), but `None` for a text that doesn't parse as it is. That
    /// saves looking for what was meant.
    pub fn check_if_it_parses(
        &self,
        place: ItemPlace,
        text: &str,
        overrides: &[Binding],
    ) -> Option<Trial> {
        let parse = parse_item(text, self.first_dialect(place, text));
        if !parse.errors.is_empty() {
            return None;
        }
        let trial = self.check_lowered(place, text, lower(&parse), overrides);
        (!trial.body.has_syntax_error).then_some(trial)
    }

    /// Reads `text` again if its first reading proves wrong.
    fn check_lowered(
        &self,
        place: ItemPlace,
        text: &str,
        lowered: (Body, SourceMap),
        overrides: &[Binding],
    ) -> Trial {
        let trial = self.trial(place, lowered, overrides);
        if needs_greedy_dialect(&trial.body, &trial.summary) {
            return self.trial(
                place,
                read(text, Ending::Complete, Dialect::Greedy),
                overrides,
            );
        }
        trial
    }

    fn trial(
        &self,
        place: ItemPlace,
        (body, map): (Body, SourceMap),
        overrides: &[Binding],
    ) -> Trial {
        self.stop_if_cancelled();
        let reserve = self.work_reserve(place.file, place.position);
        let scope = self.scope(place, &body, overrides, reserve);
        let (summary, facts) = check::inspect(
            &body,
            &InScope {
                db: &self.queries,
                scope: &scope,
            },
        );
        Trial {
            body,
            map,
            summary,
            facts,
        }
    }
}

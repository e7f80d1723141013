//! What one item can see of the rest. It is an input, so the item is checked again only when this or its body changes.

use lamlens_hir::settings::{DIRECTIVES, Settings};
use lamlens_hir::term::{Body, EXCEPTION, Item};
use lamlens_hir::{ItemId, Name};
use lamlens_types::check::Context;
use lamlens_types::problem::{ExceptionConflict, ImportFault};
use lamlens_types::signature::Signature;

use crate::imports::Payload;
use crate::queries::Db;
use crate::{Database, File, Spot};

/// A name, and the item that it means.
#[derive(Clone, PartialEq)]
pub struct Binding {
    pub name: Name,
    pub item: ItemId,
    pub signature: Signature,
}

#[derive(PartialEq)]
pub struct Scope {
    item: ItemId,
    /// Sorted by name. A local may hide any of these; the checker decides.
    bindings: Box<[Binding]>,
    settings: Settings,
    rare: Option<Box<Rare>>,
}

/// What few items need.
#[derive(Default, PartialEq)]
struct Rare {
    exception: Option<(ItemId, Signature)>,
    exception_conflict: Option<ExceptionConflict>,
    setting_conflict: Option<(ItemId, bool)>,
    import_fault: Option<ImportFault>,
    failed_import: Option<ItemId>,
    /// Only an item that has needed the file's reserve of work is given it, so no other depends on what is left.
    work_reserve: u64,
}

impl Database {
    /// `overrides` take the place of what is really above.
    pub(crate) fn scope(
        &self,
        Spot { file, position, item }: Spot,
        body: &Body,
        overrides: &[Binding],
        work_reserve: u64,
    ) -> Scope {
        let signed = |item: ItemId| (item, self.summary(item).signature.clone());
        let bindings = body.mentions.iter().filter(|name| *name != EXCEPTION).filter_map(|name| {
            overrides.iter().rfind(|binding| binding.name == *name).cloned().or_else(|| {
                let (item, signature) = signed(self.visible(name, file, position).next()?);
                Some(Binding { name: name.clone(), item, signature })
            })
        });
        let imports = self.imports_above(file, position);
        let mut rare = Rare {
            failed_import: imports.iter().find(|import| import.outcome.fault.is_some()).map(|import| import.item),
            work_reserve,
            ..Rare::default()
        };
        if matches!(body.item, Item::Exception(_)) || body.mentions.iter().any(|name| name == EXCEPTION) {
            let declared = self.definitions(EXCEPTION, file, 0..position).first().copied();
            let imported = imports.iter().find_map(|import| Some((import.item, import.outcome.payload?)));
            let inherited = if let Some((_, Payload::Declared(directive))) = imported { Some(directive) } else { None };
            rare.exception = declared.or(inherited).map(signed);
            if let Item::Exception(_) = body.item {
                let source = self.source(file);
                let user = || {
                    source.states[..position].iter().position(|state| state.uses_exceptions).map(|at| source.items[at])
                };
                rare.exception_conflict = (declared.map(ExceptionConflict::Declared))
                    .or_else(|| user().map(ExceptionConflict::Used))
                    .or(imported.map(|(import, _)| ExceptionConflict::Imported(import)));
            }
        }
        match body.item {
            Item::Setting(ref directive, _) => rare.setting_conflict = self.setting_conflict(file, position, directive),
            Item::Import(_) => {
                rare.import_fault = self.source(file).imports.get(imports.len()).and_then(|it| it.outcome.fault.clone())
            }
            _ => {}
        }
        let rare = (rare != Rare::default()).then(|| Box::new(rare));
        Scope { item, bindings: bindings.collect(), settings: self.source(file).settings, rare }
    }

    /// How many settings the file starts with.
    fn leading_settings(&self, file: File) -> usize {
        let before = |end: usize| {
            DIRECTIVES.iter().map(|directive| self.definitions(directive, file, 0..end).len()).sum::<usize>()
        };
        self.source(file)
            .items
            .partition_point(|&item| before(self.index.position(item) + 1) > self.index.position(item))
    }

    fn setting_conflict(&self, file: File, position: usize, directive: &str) -> Option<(ItemId, bool)> {
        let leading = self.leading_settings(file);
        let strategy =
            self.definitions("#strategy", file, 0..position.min(leading)).first().filter(|_| directive == "#strategy");
        strategy
            .map(|&first| (first, true))
            .or_else(|| (leading < position).then(|| (self.source(file).items[leading], false)))
    }

    /// The settings at the top of a file. A second `#strategy` is an error, and changes nothing.
    pub(crate) fn read_settings(&self, file: File) -> Settings {
        let leading = self.source(file).items[..self.leading_settings(file)].iter().map(|&item| self.body(item));
        leading.enumerate().fold(Settings::default(), |settings, (position, body)| match &body.item {
            Item::Setting(directive, arguments) if self.setting_conflict(file, position, directive).is_none() => {
                settings.with_directive(directive, arguments.iter().map(|&argument| body.name(argument).as_str()))
            }
            _ => settings,
        })
    }
}

pub(crate) struct InScope<'a>(pub(crate) &'a dyn Db, pub(crate) &'a Scope);

impl Context for InScope<'_> {
    fn item(&self) -> ItemId {
        self.1.item
    }

    fn lookup(&self, name: &str) -> Option<(ItemId, &Signature)> {
        let bindings = &self.1.bindings;
        let found = &bindings[bindings.binary_search_by(|binding| binding.name.as_str().cmp(name)).ok()?];
        Some((found.item, &found.signature))
    }

    fn exception(&self) -> Option<(ItemId, &Signature)> {
        self.1.rare.as_ref()?.exception.as_ref().map(|(item, signature)| (*item, signature))
    }

    fn exception_conflict(&self) -> Option<ExceptionConflict> {
        self.1.rare.as_ref()?.exception_conflict
    }

    fn settings(&self) -> Settings {
        self.1.settings
    }

    fn setting_conflict(&self) -> Option<(ItemId, bool)> {
        self.1.rare.as_ref()?.setting_conflict
    }

    fn import_fault(&self) -> Option<ImportFault> {
        self.1.rare.as_ref()?.import_fault.clone()
    }

    fn failed_import(&self) -> Option<ItemId> {
        self.1.rare.as_ref()?.failed_import
    }

    fn work_reserve(&self) -> u64 {
        self.1.rare.as_ref().map_or(0, |rare| rare.work_reserve)
    }

    fn interrupt(&self) {
        self.0.interrupt();
    }
}

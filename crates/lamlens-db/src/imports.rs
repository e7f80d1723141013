//! Imports: which file each leads to, whether it can be used, and the order in which files are
//! checked and run.

use std::path::{Path, PathBuf};

use lamlens_hir::{Builtin, EXCEPTION, Item, ItemId, Name, Switch, Switches};
use lamlens_syntax::Dialect;
use lamlens_types::problem::ImportFault;
use lamlens_types::solver::derivation::are_equivalent;
use lamlens_types::ty::{Origin, Type, TypeKind};
use petgraph::graphmap::DiGraphMap;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::database::Database;
use crate::index::IMPORT;
use crate::read::read;
use crate::source::{File, Import, Outcome, Payload};

impl Database {
    /// Reads and splits a file and all that it imports. Each comes after its imports, cycles aside.
    pub(crate) fn link(&mut self, root: File) -> Vec<File> {
        let mut graph = DiGraphMap::<File, (), rustc_hash::FxBuildHasher>::default();
        let mut pending = vec![root];
        graph.add_node(root);
        while let Some(file) = pending.pop() {
            self.link_imports(file);
            for &target in self.source(file).links.values() {
                if !graph.contains_node(target) {
                    pending.push(target);
                }
                graph.add_edge(file, target, ());
            }
        }
        let components = petgraph::algo::kosaraju_scc(&graph);
        for component in &components {
            let members: FxHashSet<File> = component.iter().copied().collect();
            for &file in component {
                for import in &mut self.index_mut().source_mut(file).imports {
                    import.is_in_cycle = import
                        .target
                        .as_ref()
                        .is_ok_and(|target| members.contains(target));
                }
            }
        }
        components.concat()
    }

    fn link_imports(&mut self, file: File) {
        if self.is_up_to_date(file) {
            return;
        }
        self.split(file);
        let (mut imports, mut links) = (Vec::new(), FxHashMap::default());
        let items = self.definitions(IMPORT, file, 0..usize::MAX).to_vec();
        for (index, item) in items.into_iter().enumerate() {
            let mut target = Err("it has no path".to_owned());
            if let Some(path) = self.import_path(item).cloned() {
                target = self.follow_import(file, &path);
                if let Ok(target) = target {
                    links.insert(path, target);
                }
            }
            let earlier = self
                .source(file)
                .imports
                .get(index)
                .filter(|import| import.item == item);
            imports.push(Import {
                item,
                target,
                is_in_cycle: false,
                outcome: earlier
                    .map(|earlier| earlier.outcome.clone())
                    .unwrap_or_default(),
            });
        }
        let source = self.index_mut().source_mut(file);
        (source.imports, source.links) = (imports, links);
    }

    fn follow_import(&mut self, file: File, path: &Name) -> Result<File, String> {
        let source = self.source(file);
        if let Some(&known) = source.links.get(path) {
            return Ok(known);
        }
        let path = Path::new(path.as_str());
        let whole = match source.folder() {
            Some(folder) => folder.join(path),
            None if path.is_absolute() => path.to_owned(),
            None => return Err("this text is in no folder yet, so save it first".to_owned()),
        };
        self.index.confinement.admit(&whole)?;
        Ok(self.load(&whole))
    }

    pub fn import_path(&self, item: ItemId) -> Option<&Name> {
        let body = self
            .head(item)
            .filter(|head| *head == IMPORT)
            .map(|_| self.body(item))?;
        if let Item::Import(path) = body.item {
            Some(body.name(path))
        } else {
            None
        }
    }

    /// Each import of a file, with the file that it names if that could be read.
    pub fn imports(&self, file: File) -> impl Iterator<Item = (ItemId, File)> {
        let named = self
            .source(file)
            .imports
            .iter()
            .filter_map(|import| Some((import.item, *import.target.as_ref().ok()?)));
        named.filter(|&(_, target)| self.source(target).is_readable())
    }

    /// Works out the import at a position. If that has changed, all below it is stale.
    pub(crate) fn judge_import(&mut self, file: File, position: usize) {
        let number = self.imports_above(file, position).len();
        let outcome = self
            .outcome(file, position, &self.source(file).imports[number])
            .unwrap_or_else(|fault| Outcome {
                fault: Some(fault),
                ..Outcome::default()
            });
        let index = self.index_mut();
        let known = &mut index.source_mut(file).imports[number].outcome;
        if *known != outcome {
            *known = outcome;
            index.mark_users(IMPORT, file, position + 1);
            index.new_version(file);
        }
    }

    fn outcome(
        &self,
        file: File,
        position: usize,
        import: &Import,
    ) -> Result<Outcome, ImportFault> {
        let target = import.target.clone().map_err(ImportFault::Unreadable)?;
        let (source, is_untyped) = (self.source(target), self.source(file).settings.is_untyped);
        match &source.unreadable {
            Some(why) => return Err(ImportFault::Unreadable(why.clone())),
            None if source.oversize.is_some() => {
                return Err(ImportFault::Unreadable(
                    "it passes the limit on a file's size".to_owned(),
                ));
            }
            None if import.is_in_cycle => return Err(ImportFault::Cycle),
            None if source.settings.is_untyped != is_untyped => {
                return Err(ImportFault::Calculus { is_untyped });
            }
            None => {}
        }
        let is_blackboard = self.source(file).settings.is_blackboard();
        if source.settings.is_blackboard() != is_blackboard {
            return Err(ImportFault::Purity { is_blackboard });
        }
        let [is_iso, is_theirs_iso] = [self.source(file), source]
            .map(|source| source.settings.without.has(Switch::EquiRecursion));
        if is_iso != is_theirs_iso {
            return Err(ImportFault::Recursion { is_iso });
        }
        if self.source(file).settings.is_total && !source.settings.is_total {
            return Err(ImportFault::Partial);
        }
        let only_theirs = (source.settings.without).difference(self.source(file).settings.without);
        let first_of = |switches: Switches| only_theirs.intersection(switches).iter().next();
        if let Some(safeguard) = first_of(Switches::SAFEGUARDS) {
            return Err(ImportFault::Unsound(safeguard));
        }
        if let Some(switch) = first_of(self.imposed().loopholes()) {
            return Err(ImportFault::Loosens(switch));
        }
        let payload = self.payload(target, source.items.len());
        if let Some(theirs) = payload
            .map(|payload| self.payload_type(payload))
            .filter(|_| !is_untyped)
        {
            // An `#exception` further down is held to this import when its turn comes.
            let is_undeclared = self
                .definitions(EXCEPTION, file, position..usize::MAX)
                .is_empty();
            let ours = self.payload(file, position).or_else(|| {
                (is_undeclared && self.uses_exceptions_below(file, position, target))
                    .then_some(Payload::Default)
            });
            if let Some(ours) = ours
                .map(|payload| self.payload_type(payload))
                .filter(|ours| !are_equivalent(ours, &theirs))
            {
                return Err(ImportFault::Exceptions { ours, theirs });
            }
        }
        let fault = source
            .imports
            .iter()
            .any(|import| import.outcome.fault.is_some())
            .then_some(ImportFault::Inherited);
        Ok(Outcome {
            imported: Some(target),
            version: source.version,
            fault,
            payload,
        })
    }

    /// What the items before a position have settled.
    fn payload(&self, file: File, end: usize) -> Option<Payload> {
        let declared = self
            .definitions(EXCEPTION, file, 0..end)
            .first()
            .filter(|&&item| !self.summary(item).signature.scheme.ty.has_error());
        let imported = || {
            self.imports_above(file, end)
                .iter()
                .find_map(|import| import.outcome.payload)
        };
        let used = || {
            self.source(file).states[..end]
                .iter()
                .any(|state| state.uses_exceptions)
                .then_some(Payload::Default)
        };
        declared
            .map(|&item| Payload::Declared(item))
            .or_else(imported)
            .or_else(used)
    }

    /// Whether an item below the import of `target` has a `with`, or the predefined `raise`. How
    /// those items check depends on the answer, so it goes by what they say.
    fn uses_exceptions_below(&self, file: File, position: usize, target: File) -> bool {
        let raise = Builtin::Raise.name();
        let is_defined = |from: File, end: usize| self.visible(raise, from, end).next().is_some();
        let is_hidden =
            is_defined(file, position) || is_defined(target, self.source(target).items.len());
        self.source(file).items[position..].iter().any(|&item| {
            let text = self.text(item);
            // Few items need to be parsed.
            if !text.contains(raise) && !text.contains("with") {
                return false;
            }
            let (body, _) = read(text, self.ending(item), Dialect::Typed);
            let own = self.definitions(raise, file, position..self.index.position(item));
            body.terms.values().any(|term| term.handler().is_some())
                || !is_hidden && own.is_empty() && body.has_free(raise)
        })
    }

    fn payload_type(&self, payload: Payload) -> Type {
        match payload {
            Payload::Default => Type::new(TypeKind::Nat, Origin::Unknown),
            Payload::Declared(item) => self.summary(item).signature.scheme.ty.clone(),
        }
    }

    /// The items before `end`, each import followed by the items that it runs. Each file runs once.
    pub fn run_order(&self, root: File, end: usize) -> impl Iterator<Item = (File, usize)> {
        let (mut pending, mut entered) = (vec![(root, 0..end)], FxHashSet::default());
        std::iter::from_fn(move || {
            loop {
                let (file, positions) = pending.last_mut()?;
                let (file, Some(position)) = (*file, positions.next()) else {
                    pending.pop();
                    continue;
                };
                let import = self
                    .imports_above(file, position + 1)
                    .last()
                    .filter(|import| self.index.position(import.item) == position);
                let target = import
                    .and_then(|import| import.outcome.imported)
                    .filter(|&target| entered.insert(target));
                if let Some(target) = target {
                    pending.push((target, 0..self.source(target).items.len()));
                }
                return Some((file, position));
            }
        })
    }

    /// A file and all whose definitions it gets, each after its own imports.
    pub fn with_imported(&self, root: File) -> Vec<File> {
        let mut pending = vec![(root, self.source(root).imports.iter())];
        let mut entered = FxHashSet::default();
        let mut files = Vec::new();
        while let Some((file, imports)) = pending.last_mut() {
            match imports.find_map(|import| {
                import
                    .outcome
                    .imported
                    .filter(|&target| entered.insert(target))
            }) {
                Some(target) => pending.push((target, self.source(target).imports.iter())),
                None => {
                    files.push(*file);
                    pending.pop();
                }
            }
        }
        files
    }

    /// The files that imports connect to `root` in either direction, among the `open` ones, the
    /// `others`, and all that they import.
    pub fn connected(&mut self, root: File, open: &[File], others: &[PathBuf]) -> Vec<File> {
        let mut starts = [open, &[root]].concat();
        starts.extend(others.iter().map(|path| self.load(path)));
        let mut neighbours: FxHashMap<File, Vec<File>> = FxHashMap::default();
        let mut linked = FxHashSet::default();
        while let Some(file) = starts.pop() {
            if linked.insert(file) {
                self.link_imports(file);
                for &target in self.source(file).links.values() {
                    starts.push(target);
                    neighbours.entry(file).or_default().push(target);
                    neighbours.entry(target).or_default().push(file);
                }
            }
        }
        let reached = crate::files::reachable(vec![root], |file| {
            neighbours.get(&file).into_iter().flatten().copied()
        });
        let mut files: Vec<File> = reached
            .into_iter()
            .filter(|&file| self.source(file).is_readable())
            .collect();
        files.sort_by_key(|&file| (file != root, self.source(file).identity()));
        files
    }
}

//! `lamlens check`, and the checking that the other commands start with.

use std::collections::HashSet;
use std::io::{self, Write};
use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};

use lamlens_ide::{Analysis, Diagnostic, File};

use crate::sources::{self, Source};
use crate::{Common, Exit, Output, json, snippets};

/// An imported file's diagnostics are given where they are, so none is passed on to its importers.
fn diagnostics(source: Source<'_>, output: Output, exit: &mut Exit) -> io::Result<Vec<Diagnostic>> {
    let found = source.analysis.diagnostics(source.file, output.notation());
    let mut diagnostics = found.map_err(io::Error::other)?;
    if diagnostics.iter().any(|it| !it.code.is_warning()) {
        exit.note_errors();
    }
    diagnostics.retain(|diagnostic| !diagnostic.is_inherited);
    Ok(diagnostics)
}

pub(crate) struct Checked {
    /// It lasts until the process ends, which frees it sooner than dropping it would.
    analysis: ManuallyDrop<Analysis>,
    file: File,
    /// Those of imported files first.
    pub(crate) diagnostics: Vec<(File, Diagnostic)>,
}

impl Checked {
    pub(crate) fn new(path: &Path, common: &Common, exit: &mut Exit) -> io::Result<Checked> {
        let mut db = common.language.database(common.output.audience());
        let file = sources::open(&mut db, path).map_err(io::Error::other)?;
        let mut checked = Checked {
            analysis: ManuallyDrop::new(Analysis::of(&mut db, file)),
            file,
            diagnostics: Vec::new(),
        };
        for file in checked.analysis.with_imported(file) {
            for diagnostic in diagnostics(checked.source().of(file), common.output, exit)? {
                checked.diagnostics.push((file, diagnostic));
            }
        }
        Ok(checked)
    }

    pub(crate) fn source(&self) -> Source<'_> {
        Source {
            analysis: &self.analysis,
            file: self.file,
        }
    }

    pub(crate) fn show(&self, (file, diagnostic): &(File, Diagnostic)) {
        let rendered = snippets::render(self.source().of(*file), diagnostic);
        snippets::warn(&format!("{rendered}\n"));
    }
}

pub(crate) fn check(paths: &[PathBuf], common: &Common, exit: &mut Exit) -> io::Result<()> {
    let (language, output) = (&common.language, common.output);
    let (mut report, mut tally) = (json::Report::default(), snippets::Tally::default());
    let mut stderr = anstream::stderr();
    let mut db = ManuallyDrop::new(language.database(output.audience()));
    let (mut previous, mut reported) = (None, HashSet::new());
    let files_under = |path: &PathBuf| sources::under(path, language.extensions());
    for path in paths.iter().flat_map(files_under) {
        let opened = path.and_then(|path| sources::open(&mut db, &path));
        let Ok(root) = opened.map_err(|why| exit.complain(&why)) else {
            continue;
        };
        if let Some(file) = previous.replace(root) {
            db.close(file);
        }
        let analysis = Analysis::of(&mut db, root);
        for file in analysis.with_imported(root) {
            if !reported.insert(analysis.source(file).identity().map(Path::to_owned)) {
                continue;
            }
            let source = Source {
                analysis: &analysis,
                file,
            };
            let diagnostics = diagnostics(source, output, exit)?;
            tally.add(&diagnostics);
            for diagnostic in &diagnostics {
                if output.json {
                    report.add_diagnostic(source, diagnostic);
                } else {
                    writeln!(stderr, "{}\n", snippets::render(source, diagnostic))?;
                }
            }
        }
    }
    if output.json {
        json::print(&report)?;
    } else if let Some(summary) = tally.summary() {
        writeln!(stderr, "{summary}")?;
    }
    Ok(())
}

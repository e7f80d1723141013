//! `lamlens check`, and the checking that the other commands start with.

use std::collections::HashSet;
use std::io::{self, Write};
use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};

use lamlens_ide::{Analysis, Diagnostic, File};

use crate::sources::{self, Source};
use crate::{Common, Output, Verdict, complain, json, snippets};

/// An imported file's diagnostics are given where they are, so none is passed on to its importers.
fn diagnostics(
    source: Source<'_>,
    output: Output,
    verdict: &mut Verdict,
) -> io::Result<Vec<Diagnostic>> {
    let mut diagnostics = source
        .analysis
        .diagnostics(source.file, output.notation())
        .map_err(io::Error::other)?;
    if diagnostics
        .iter()
        .any(|diagnostic| !diagnostic.code.is_warning())
    {
        *verdict = Verdict::HasErrors.max(*verdict);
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
    pub(crate) fn new(
        path: &Path,
        &Common {
            ref language,
            output,
        }: &Common,
        verdict: &mut Verdict,
    ) -> io::Result<Checked> {
        let mut db = language.database();
        let file = sources::open(&mut db, path).map_err(io::Error::other)?;
        let (analysis, mut all) = (Analysis::of(&mut db, file), Vec::new());
        for file in analysis.with_imported(file) {
            all.extend(
                diagnostics(
                    Source {
                        analysis: &analysis,
                        file,
                    },
                    output,
                    verdict,
                )?
                .into_iter()
                .map(|diagnostic| (file, diagnostic)),
            );
        }
        Ok(Checked {
            analysis: ManuallyDrop::new(analysis),
            file,
            diagnostics: all,
        })
    }

    pub(crate) fn source(&self) -> Source<'_> {
        Source {
            analysis: &self.analysis,
            file: self.file,
        }
    }

    pub(crate) fn show(&self, (file, diagnostic): &(File, Diagnostic)) {
        let rendered = snippets::render(
            Source {
                file: *file,
                ..self.source()
            },
            diagnostic,
        );
        snippets::warn(&format!("{rendered}\n"));
    }
}

pub(crate) fn check(
    paths: &[PathBuf],
    &Common {
        ref language,
        output,
    }: &Common,
    verdict: &mut Verdict,
) -> io::Result<()> {
    let (mut report, mut tally, mut stderr) = (
        json::Report::default(),
        snippets::Tally::default(),
        anstream::stderr(),
    );
    let (mut db, mut previous, mut reported) =
        (ManuallyDrop::new(language.database()), None, HashSet::new());
    for path in paths
        .iter()
        .flat_map(|path| sources::under(path, language.extensions()))
    {
        let Ok(root) = path
            .and_then(|path| sources::open(&mut db, &path))
            .map_err(|message| complain(&message, verdict))
        else {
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
            let diagnostics = diagnostics(source, output, verdict)?;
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
        json::print(&report)
    } else {
        tally
            .summary()
            .map_or(Ok(()), |summary| writeln!(stderr, "{summary}"))
    }
}

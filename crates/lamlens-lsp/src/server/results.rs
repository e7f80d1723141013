//! The three ways in which a result reaches the user: a code lens, an inlay hint, and a hover on
//! the item's `;`.

use std::sync::Arc;
use std::time::Duration;

use lamlens_ide::{Block, Lens, TextRange};
use lamlens_run::Reasoning;
use serde_json::json;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{CodeLens, Command, InlayHint, Position, Range, Url};

use super::blanks::NEXT_BLANK;
use super::reasoning::{EXPLAIN, RUN, TRACE, command};
use super::{Revision, Server};
use crate::convert::{Converter, plain_hint};
use crate::evaluation::{self, Click, ResultTitle, Run};
use crate::host::DiskCheck;
use crate::platform::clock::{sleep, timeout};
use crate::settings::ResultHints;

/// Most files finish within this, and then need no second request.
const BRIEF_WAIT: Duration = Duration::from_millis(3);
/// How long a result is waited for, where it can be asked for again.
const WAIT: Duration = Duration::from_millis(50);
/// How long hints are waited for, where nothing would make the client ask again.
const LONG_WAIT: Duration = Duration::from_secs(2);
const REFRESH_INTERVAL: Duration = Duration::from_millis(200);

/// An editor redraws every lens after every edit. With more than this, the definitions of functions
/// get none, and the others get their titles only when the editor asks for those that it shows.
const MAX_LENSES: usize = 1000;
/// A document of more bytes than this has no results: keeping them all would take gigabytes.
const MAX_EVALUATED: usize = 12 << 20;

/// What a lens without a title is resolved by: the revision's number and the item's position.
type LensData = (u64, usize);

enum Wait {
    AtMost(Duration),
    /// Briefly, and then the client is told as results come in.
    ThenRefresh,
}

/// An item that has a result.
struct Entry {
    position: usize,
    /// Where that goes.
    range: Range,
    /// `None` until the run has given it.
    shown: Option<ResultTitle>,
}

impl Entry {
    fn new(lens: &Lens, range: Range) -> Entry {
        Entry {
            position: lens.position,
            range,
            shown: None,
        }
    }
}

impl Server {
    /// A document's revision, with the changes to its imports taken in. `None` if it isn't open.
    async fn caught_up(&self, uri: &Url) -> Result<Option<Arc<Revision>>> {
        let Some(text_number) = self.revision(uri).map(|revision| revision.text_number) else {
            return Ok(None);
        };
        self.catch_up(DiskCheck::IfDue).await;
        self.revision(uri)
            .filter(|revision| revision.text_number == text_number)
            .map(Some)
            .ok_or_else(Error::content_modified)
    }

    /// A revision's evaluation, which the first caller starts.
    pub(super) async fn run<'r>(&self, uri: &Url, revision: &'r Revision) -> Result<&'r Run> {
        let start = || async {
            let notation = self.settings().notation;
            let prepared = self.ask_at(uri, revision, move |snapshot, _| {
                evaluation::prepare(&snapshot.analysis, snapshot.file, notation)
            });
            let prepared = prepared.await?.ok_or_else(Error::content_modified)?;
            Ok(Run::start(
                prepared,
                revision.evaluator.clone(),
                self.settings(),
                revision.is_superseded.clone(),
            ))
        };
        revision.run.get_or_try_init(start).await
    }

    /// Gives each entry its result, if the run has that once `wait` has waited for the last of
    /// them.
    async fn fill(
        &self,
        uri: &Url,
        revision: &Revision,
        entries: &mut [Entry],
        wait: Wait,
    ) -> Result<()> {
        if entries.is_empty() {
            return Ok(());
        }
        let run = self.run(uri, revision).await?;
        let needed = entries
            .iter()
            .filter_map(|entry| run.last_needed(entry.position));
        if let Some(last) = needed.max() {
            match wait {
                Wait::AtMost(time) => {
                    if timeout(time, run.wait_for(last)).await.is_none() {
                        tracing::debug!("some results are shown as pending");
                    }
                }
                Wait::ThenRefresh => self.wait_or_follow(run, last).await,
            }
        }
        for entry in entries {
            entry.shown = run.result(entry.position);
        }
        Ok(())
    }

    /// Asks the client to fetch whatever shows results again.
    pub(super) fn refresh_results(&self) {
        if self.capabilities().refreshes_lenses {
            self.request(|client| async move { client.code_lens_refresh().await });
        }
        if self.capabilities().refreshes_hints {
            self.request(|client| async move { client.inlay_hint_refresh().await });
        }
    }

    async fn wait_or_follow(&self, run: &Run, item: usize) {
        if timeout(WAIT, run.wait_for(item)).await.is_none()
            && let Some(mut progress) = run.follow()
        {
            self.spawn(|server| async move {
                while progress.changed().await.is_ok() {
                    server.refresh_results();
                    sleep(REFRESH_INTERVAL).await;
                }
            });
        }
    }

    fn pending_title(&self) -> String {
        self.settings().notation.spell("evaluating…")
    }

    fn title(&self, entry: Entry) -> String {
        entry
            .shown
            .map_or_else(|| self.pending_title(), |shown| shown.title)
    }

    /// Every lens, with [`LensData`] in place of a title where the result isn't in yet.
    pub(super) async fn lenses(&self, uri: &Url) -> Result<Vec<CodeLens>> {
        let revision = if self.settings().lenses {
            self.caught_up(uri).await?
        } else {
            None
        };
        let Some(revision) = revision else {
            return Ok(Vec::new());
        };
        let found = self.ask_at(uri, &revision, |_, converter| {
            let mut lenses = lenses_within(converter, TextRange::up_to(u32::MAX.into()));
            let is_long = lenses.len() > MAX_LENSES;
            if is_long {
                lenses.retain(|lens| !lens.defines_function);
            }
            let entries = lenses
                .iter()
                .map(|lens| Entry::new(lens, converter.first_line(lens.range)));
            Ok((entries.collect::<Vec<_>>(), is_long))
        });
        let (mut entries, is_long) = found.await?.unwrap_or_default();
        if !is_long {
            self.fill(uri, &revision, &mut entries, Wait::AtMost(BRIEF_WAIT))
                .await?;
        }
        if !revision.is_current() {
            return Err(Error::content_modified());
        }
        let lenses = entries.into_iter().map(|entry| CodeLens {
            range: entry.range,
            data: (entry.shown.is_none()).then(|| json!((revision.number, entry.position))),
            command: (entry.shown).map(|shown| lens_command(shown, uri, entry.range)),
        });
        Ok(lenses.collect())
    }

    pub(super) async fn resolve_lens(&self, lens: CodeLens) -> Result<CodeLens> {
        if lens.command.is_some() {
            return Ok(lens);
        }
        let (number, position): LensData = serde_json::from_value(lens.data.unwrap_or_default())
            .map_err(|_| Error::invalid_params("not a lens of ours"))?;
        // A lens from before an edit is about to be replaced, and must not show what is no longer
        // true.
        let is_own = |(_, revision): &(&Url, &Arc<Revision>)| revision.number == number;
        let own = self
            .shared
            .revisions
            .lock()
            .iter()
            .find(is_own)
            .map(|(uri, revision)| (uri.clone(), revision.clone()));
        let mut command = None;
        if let Some((uri, revision)) = own {
            let mut entries = [Entry {
                position,
                range: lens.range,
                shown: None,
            }];
            let wait = if self.capabilities().refreshes_lenses {
                Wait::ThenRefresh
            } else {
                Wait::AtMost(Duration::MAX)
            };
            if let Err(error) = self.fill(&uri, &revision, &mut entries, wait).await {
                tracing::debug!(%error, "a lens stays pending");
            }
            command = entries[0]
                .shown
                .take()
                .map(|shown| lens_command(shown, &uri, lens.range));
        }
        Ok(CodeLens {
            range: lens.range,
            command: command.or_else(|| Some(label(self.pending_title()))),
            data: None,
        })
    }

    /// The items that end within a range and have no error to show, each placed at its end.
    async fn results_within(&self, uri: &Url, range: Range, wait: Wait) -> Result<Vec<Entry>> {
        let Some(revision) = self.caught_up(uri).await? else {
            return Ok(Vec::new());
        };
        let found = self.ask_at(uri, &revision, move |snapshot, converter| {
            let lenses = lenses_within(converter, converter.text_range(range));
            let secrets = evaluation::secrets(&snapshot.analysis, snapshot.file)?;
            let at_end =
                |lens: &Lens| Entry::new(lens, converter.range(TextRange::empty(lens.range.end())));
            Ok(lenses
                .iter()
                .filter(|lens| !lens.has_error || secrets.is_at(lens.range.start()))
                .map(at_end)
                .collect::<Vec<_>>())
        });
        let mut entries = found.await?.unwrap_or_default();
        self.fill(uri, &revision, &mut entries, wait).await?;
        Ok(entries)
    }

    pub(super) async fn result_hints(&self, uri: &Url, range: Range) -> Result<Vec<InlayHint>> {
        let are_wanted = match self.settings().result_hints {
            ResultHints::Auto => !self.capabilities().lenses,
            choice => choice == ResultHints::Always,
        };
        let wait = if self.capabilities().refreshes_hints {
            Wait::ThenRefresh
        } else {
            Wait::AtMost(LONG_WAIT)
        };
        let entries = if are_wanted {
            self.results_within(uri, range, wait).await?
        } else {
            Vec::new()
        };
        let hint = |entry: Entry| InlayHint {
            padding_left: Some(true),
            ..plain_hint(entry.range.end, self.title(entry))
        };
        Ok(entries.into_iter().map(hint).collect())
    }

    /// For a hover, the result of the item that ends at a place, if it has one.
    pub(super) async fn result_block(&self, uri: &Url, end: Position) -> Result<Option<Block>> {
        let mut entries = self
            .results_within(uri, Range::new(end, end), Wait::AtMost(WAIT))
            .await?;
        Ok(entries.pop().map(|entry| Block::Table(self.title(entry))))
    }
}

fn lenses_within(converter: Converter<'_>, range: TextRange) -> Vec<Lens> {
    let range = if converter.lines.text().len() <= MAX_EVALUATED {
        range
    } else {
        TextRange::default()
    };
    let mut lenses = converter.snapshot.analysis.lenses(converter.file, range);
    if lenses.iter().any(|lens| lens.is_question) && !evaluation::is_judged(converter.lines.text())
    {
        lenses.retain(|lens| !lens.is_question);
    }
    lenses
}

fn lens_command(result: ResultTitle, uri: &Url, range: Range) -> Command {
    let name = match result.click {
        Some(Click::RunFurther) => RUN,
        Some(Click::Show(Reasoning::Steps)) => TRACE,
        Some(Click::Show(Reasoning::Derivation)) => EXPLAIN,
        Some(Click::GoToBlank) => NEXT_BLANK,
        None => return label(result.title),
    };
    let start = Range::new(range.start, range.start);
    command(name, result.title, uri.as_str(), start)
}

/// With no command to run, a lens is only a label.
fn label(title: String) -> Command {
    Command {
        title,
        command: String::new(),
        arguments: None,
    }
}

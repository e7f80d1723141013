//! The three ways in which a result reaches the user: a code lens, an inlay hint, and a hover on the item's `;`.

use std::sync::Arc;
use std::time::Duration;

use lamlens_ide::{Block, Goal, Lens, Reasoning, TextRange};
use serde::Serialize;
use tokio::time::{sleep, timeout};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{CodeLens, Command, InlayHint, Range, Url};

use super::bulk::json;
use super::reasoning::{EXPLAIN, RUN, TRACE, command};
use super::{Revision, Server, lock};
use crate::convert::plain_hint;
use crate::host::Reach;
use crate::run::{Run, Shown};
use crate::settings::ResultHints;

/// Most files finish within this, and then need no second request.
const BRIEF_WAIT: Duration = Duration::from_millis(8);
/// How long a result is waited for, where it can be asked for again.
const WAIT: Duration = Duration::from_millis(50);
/// How long hints are waited for, where nothing would make the client ask again.
const LONG_WAIT: Duration = Duration::from_secs(2);
const REFRESH_INTERVAL: Duration = Duration::from_millis(200);

/// An editor redraws every lens after every edit. With more than this, the definitions of functions are left
/// out. With more still, none has a title until the client resolves it.
const MAX_TITLED: usize = 1000;

/// A document of more bytes than this has no results: keeping them all would take gigabytes.
const MAX_EVALUATED: usize = 12 << 20;

/// What a lens without a title carries, to be resolved by: the number of the revision, and the item's position.
type Ticket = (u64, usize);

/// [`CodeLens`], with a ticket that takes no allocation.
#[derive(Serialize)]
struct WrittenLens {
    range: Range,
    #[serde(skip_serializing_if = "Option::is_none")]
    command: Option<Command>,
    #[serde(skip_serializing_if = "Option::is_none")]
    data: Option<Ticket>,
}

impl Server {
    /// A document's revision and its evaluation, which the first caller starts. `None` if it isn't open.
    async fn run(&self, uri: &Url) -> Result<Option<(Arc<Revision>, Arc<Run>)>> {
        let Some(text_number) = self.revision(uri).map(|revision| revision.text_number) else { return Ok(None) };
        self.catch_up(false).await;
        let revision = self
            .revision(uri)
            .filter(|revision| revision.text_number == text_number)
            .ok_or_else(Error::content_modified)?;
        let start = || async {
            let plan = self.ask_at(uri, text_number, Reach::Document, |snapshot, converter| {
                snapshot.analysis.plan(
                    snapshot.file,
                    if converter.lines.text().len() <= MAX_EVALUATED { Goal::Shown } else { Goal::Nothing },
                )
            });
            let plan = plan.await?.ok_or_else(Error::content_modified)?;
            Ok::<_, Error>(Arc::new(Run::start(
                plan,
                revision.evaluator.clone(),
                self.settings(),
                revision.is_superseded.clone(),
            )))
        };
        let run = revision.run.get_or_try_init(start).await?.clone();
        Ok(Some((revision, run)))
    }

    /// Asks the client to fetch whatever shows results again.
    pub(super) fn refresh_results(&self) {
        if self.features().refreshes_lenses {
            self.spawn(|server| async move { server.client.code_lens_refresh().await });
        }
        if self.features().refreshes_hints {
            self.spawn(|server| async move { server.client.inlay_hint_refresh().await });
        }
    }

    /// Waits briefly for an item. If that isn't enough, the client is told as results come in.
    async fn reach_or_follow(&self, run: &Run, item: usize) {
        if timeout(WAIT, run.reach(item)).await.is_err()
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

    fn title(&self, run: &Run, item: usize) -> String {
        run.result(item).map_or_else(|| self.pending_title(), |shown| shown.title)
    }

    /// Every lens as JSON, with a ticket in place of a title where the result isn't in yet.
    pub(super) async fn lenses(&self, uri: &Url) -> Result<Option<String>> {
        let running = if self.settings().lenses { self.run(uri).await? } else { None };
        let Some((revision, run)) = running else { return Ok(None) };
        let all = || run.plan.lenses(TextRange::up_to(u32::MAX.into()));
        let is_crowded = all().nth(MAX_TITLED).is_some();
        let lenses: Arc<[Lens]> = all().filter(|lens| !(is_crowded && lens.defines_function)).collect();
        let has_titles = lenses.len() <= MAX_TITLED;
        if has_titles && let Some(last) = lenses.iter().rfind(|lens| !run.plan.is_known(lens.position)) {
            _ = timeout(BRIEF_WAIT, run.reach(last.position)).await;
        }
        let (own, number) = (uri.clone(), revision.number);
        self.ask_at(uri, revision.text_number, Reach::Document, move |_, converter| {
            let lenses = lenses.iter().map(|&lens| {
                let range = converter.first_line(lens.range);
                let command = has_titles.then(|| lens_command(&run, lens, own.as_str(), range)).flatten();
                WrittenLens { range, data: command.is_none().then_some((number, lens.position)), command }
            });
            Ok(json(&lenses.collect::<Vec<_>>()))
        })
        .await
    }

    pub(super) async fn resolve_lens(&self, lens: CodeLens) -> Result<CodeLens> {
        if lens.command.is_some() {
            return Ok(lens);
        }
        let (number, position): Ticket = serde_json::from_value(lens.data.unwrap_or_default())
            .map_err(|_| Error::invalid_params("not a lens of ours"))?;
        // A lens from before an edit is about to be replaced, and must not show what is no longer true.
        let is_own = |(_, revision): &(&Url, &Arc<Revision>)| revision.number == number;
        let (uri, revision) =
            lock(&self.shared.revisions).iter().find(is_own).map(|(uri, it)| (uri.clone(), it.clone())).unzip();
        let run = revision.as_ref().and_then(|revision| revision.run.get());
        match run {
            Some(run) if self.features().refreshes_lenses => self.reach_or_follow(run, position).await,
            Some(run) => run.reach(position).await,
            None => {}
        }
        let command = run.and_then(|run| lens_command(run, run.plan.lens(position)?, uri?.as_str(), lens.range));
        Ok(CodeLens { range: lens.range, command: command.or_else(|| Some(label(self.pending_title()))), data: None })
    }

    pub(super) async fn result_hints(&self, uri: &Url, range: Range) -> Result<Vec<InlayHint>> {
        let are_wanted = match self.settings().result_hints {
            ResultHints::Auto => !self.features().lenses,
            choice => choice == ResultHints::Always,
        };
        let running = if are_wanted { self.run(uri).await? } else { None };
        let Some((revision, run)) = running else { return Ok(Vec::new()) };
        let plan = run.plan.clone();
        let places = self.ask_at(uri, revision.text_number, Reach::Document, move |_, converter| {
            Ok(plan
                .lenses(converter.text_range(range))
                .map(|lens| (lens.position, converter.position(lens.range.end())))
                .collect())
        });
        let places: Vec<_> = places.await?.unwrap_or_default();
        match places.iter().rfind(|&&(item, _)| !run.plan.is_known(item)) {
            Some(&(last, _)) if self.features().refreshes_hints => self.reach_or_follow(&run, last).await,
            Some(&(last, _)) => _ = timeout(LONG_WAIT, run.reach(last)).await,
            None => {}
        }
        Ok(places
            .into_iter()
            .map(|(item, end)| InlayHint { padding_left: Some(true), ..plain_hint(end, self.title(&run, item)) })
            .collect())
    }

    /// An item's result for a hover, if it is one that has a result.
    pub(super) async fn result_block(&self, uri: &Url, item: usize) -> Result<Option<Block>> {
        let Some((_, run)) = self.run(uri).await?.filter(|(_, run)| run.plan.lens(item).is_some()) else {
            return Ok(None);
        };
        _ = timeout(WAIT, run.reach(item)).await;
        Ok(Some(Block::Table(self.title(&run, item))))
    }
}

/// A click runs the item further if it needs that, and otherwise shows the reasoning behind its result.
fn lens_command(run: &Run, lens: Lens, uri: &str, range: Range) -> Option<Command> {
    let Shown { title, is_out_of_budget } = run.result(lens.position)?;
    let on_click = |name: &str, title: String| command(name, title, uri, Range::new(range.start, range.start));
    Some(match lens.reasoning {
        _ if is_out_of_budget => on_click(RUN, title),
        Some(Reasoning::Steps) => on_click(TRACE, title),
        Some(Reasoning::Derivation) => on_click(EXPLAIN, title),
        None => label(title),
    })
}

/// With no command to run, a lens is only a label.
fn label(title: String) -> Command {
    Command { title, command: String::new(), arguments: None }
}

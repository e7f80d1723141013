//! The three ways in which a result reaches the user: a code lens, an inlay hint, and a hover on the item's `;`.

use std::time::Duration;

use lamlens_ide::{Block, Reasoning};
use serde::{Deserialize, Serialize};
use tokio::time::{sleep, timeout};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{CodeLens, Command, InlayHint, InlayHintLabel, Range, Url};

use super::reasoning::{EXPLAIN, RUN, TRACE, command};
use super::{Revision, Server};
use crate::run::{Place, Run, Shown};
use crate::settings::ResultHints;

/// Most files finish within this, and then need no second request.
const BRIEF_WAIT: Duration = Duration::from_millis(8);
/// How long a result is waited for, where it can be asked for again.
const WAIT: Duration = Duration::from_millis(50);
/// How long hints are waited for, where nothing would make the client ask again.
const LONG_WAIT: Duration = Duration::from_secs(2);
const REFRESH_INTERVAL: Duration = Duration::from_millis(200);

/// What a lens without a title carries, to be resolved by.
#[derive(Serialize, Deserialize)]
struct Ticket {
    uri: Url,
    revision: u64,
    item: usize,
}

impl Server {
    /// The evaluation of a revision, which the first caller starts.
    async fn run<'r>(&self, uri: &Url, revision: &'r Revision) -> Result<&'r Run> {
        let start = || async {
            if !revision.is_current() {
                return Err(Error::content_modified());
            }
            let settings = self.settings();
            let planned = self.ask(uri, |snapshot, converter| {
                let plan = snapshot.analysis.plan(snapshot.file)?;
                let place = |(item, range, reasoning)| Place {
                    item,
                    reasoning,
                    first_line: converter.first_line(range),
                    end: converter.range(range).end,
                };
                Ok((plan.lenses().map(place).collect(), plan))
            });
            let (places, plan) = planned.await?.ok_or_else(Error::internal_error)?;
            Ok(Run::start(plan, places, settings, revision.is_superseded.clone()))
        };
        revision.run.get_or_try_init(start).await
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

    /// Every lens, with a ticket in place of a title where the result isn't in yet.
    pub(super) async fn lenses(&self, uri: &Url) -> Result<Vec<CodeLens>> {
        let Some(revision) = self.revision(uri).filter(|_| self.settings().lenses) else { return Ok(Vec::new()) };
        let run = self.run(uri, &revision).await?;
        if let Some(last) = run.places.last() {
            _ = timeout(BRIEF_WAIT, run.reach(last.item)).await;
        }
        let lens = |place: &Place| {
            finished_lens(run, place, uri).unwrap_or_else(|| {
                let ticket = Ticket { uri: uri.clone(), revision: revision.number, item: place.item };
                CodeLens { range: place.first_line, command: None, data: serde_json::to_value(ticket).ok() }
            })
        };
        Ok(run.places.iter().map(lens).collect())
    }

    pub(super) async fn resolve_lens(&self, lens: CodeLens) -> Result<CodeLens> {
        if lens.command.is_some() {
            return Ok(lens);
        }
        let ticket: Ticket = serde_json::from_value(lens.data.unwrap_or_default())
            .map_err(|_| Error::invalid_params("not a lens of ours"))?;
        // A lens from before an edit is about to be replaced, and must not show what is no longer true.
        let revision = self.revision(&ticket.uri).filter(|revision| revision.number == ticket.revision);
        let run = revision.as_ref().and_then(|revision| revision.run.get());
        match run {
            Some(run) if self.features().refreshes_lenses => self.reach_or_follow(run, ticket.item).await,
            Some(run) => run.reach(ticket.item).await,
            None => {}
        }
        let finished = run.and_then(|run| finished_lens(run, run.place(ticket.item)?, &ticket.uri));
        Ok(finished.unwrap_or_else(|| CodeLens {
            range: lens.range,
            command: Some(label(self.pending_title())),
            data: None,
        }))
    }

    pub(super) async fn result_hints(&self, uri: &Url, range: Range) -> Result<Vec<InlayHint>> {
        let are_wanted = match self.settings().result_hints {
            ResultHints::Auto => !self.features().lenses,
            choice => choice == ResultHints::Always,
        };
        let Some(revision) = self.revision(uri).filter(|_| are_wanted) else { return Ok(Vec::new()) };
        let run = self.run(uri, &revision).await?;
        let places: Vec<&Place> =
            run.places.iter().filter(|place| (range.start..=range.end).contains(&place.end)).collect();
        match places.last() {
            Some(last) if self.features().refreshes_hints => self.reach_or_follow(run, last.item).await,
            Some(last) => _ = timeout(LONG_WAIT, run.reach(last.item)).await,
            None => {}
        }
        let hints = places.iter().map(|place| InlayHint {
            position: place.end,
            label: InlayHintLabel::String(self.title(run, place.item)),
            padding_left: Some(true),
            kind: None,
            text_edits: None,
            tooltip: None,
            padding_right: None,
            data: None,
        });
        Ok(hints.collect())
    }

    /// An item's result for a hover, if it is one that has a result.
    pub(super) async fn result_block(&self, uri: &Url, revision: &Revision, item: usize) -> Result<Option<Block>> {
        let run = self.run(uri, revision).await?;
        if run.place(item).is_none() {
            return Ok(None);
        }
        _ = timeout(WAIT, run.reach(item)).await;
        Ok(Some(Block::Table(self.title(run, item))))
    }
}

/// A click runs the item further if it needs that, and otherwise shows the reasoning behind its result.
fn finished_lens(run: &Run, place: &Place, uri: &Url) -> Option<CodeLens> {
    let Shown { title, is_out_of_budget } = run.result(place.item)?;
    let on_click = |name: &str, title: String| {
        command(name, title, uri, Range::new(place.first_line.start, place.first_line.start))
    };
    let command = match place.reasoning {
        _ if is_out_of_budget => on_click(RUN, title),
        Some(Reasoning::Steps) => on_click(TRACE, title),
        Some(Reasoning::Derivation) => on_click(EXPLAIN, title),
        None => label(title),
    };
    Some(CodeLens { range: place.first_line, command: Some(command), data: None })
}

/// With no command to run, a lens is only a label.
fn label(title: String) -> Command {
    Command { title, command: String::new(), arguments: None }
}

//! Derivations and traces: as text, through the commands that any client can run, and as data, for
//! a client that draws them itself.

use std::io;
use std::ops::ControlFlow;

use lamlens_disk::ScratchFolder;
use lamlens_eval::Budget;
use lamlens_ide::{ExplainOptions, Explanation, InferenceKind, Layout, TextRange, Tree};
use lamlens_run::{Extent, Goal, ItemResult, Line, Plan, State, TraceWriter};
use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{Command, MessageType, Position, Range, ShowDocumentParams, Url};

use super::Server;
use crate::convert::Converter;
use crate::evaluation::TITLE_WIDTH;
use crate::platform::tasks::in_background;
use crate::uris;

pub(super) const EXPLAIN: &str = "lamlens.explain";
pub(super) const TRACE: &str = "lamlens.trace";
pub(super) const RUN: &str = "lamlens.run";

/// How many steps of a trace are given at once, and how long a term in it may be.
const STEPS_SHOWN: u64 = 200;
const TERM_WIDTH: usize = 2000;

/// The argument of each command, and the parameters of each request.
#[derive(Clone, Deserialize)]
pub(crate) struct Target {
    pub(super) uri: Url,
    pub(super) position: Position,
    /// A subterm to explain.
    range: Option<Range>,
    #[serde(default)]
    declarative: bool,
    #[serde(default)]
    latex: bool,
    /// Whether a trace has its terms and the store whole. By default its data does, and its text doesn't.
    /// For a derivation, as `explain --full`.
    full: Option<bool>,
    /// The terms of a trace's data are broken into lines of this many columns.
    columns: Option<usize>,
    /// The first step to give.
    #[serde(default)]
    from: u64,
}

impl Target {
    pub(super) fn of_command(arguments: Vec<Value>) -> Result<Target> {
        serde_json::from_value(arguments.into_iter().next().unwrap_or_default()).map_err(|error| {
            Error::invalid_params(format!("expected {{ uri, position }}: {error}"))
        })
    }

    fn extent(&self, default: Extent) -> Extent {
        match self.full {
            Some(true) => Extent::Whole,
            Some(false) => Extent::Abridged,
            None => default,
        }
    }
}

pub(super) fn command(name: &str, title: String, uri: &str, range: Range) -> Command {
    let mut argument = json!({ "uri": uri, "position": range.start });
    if name == EXPLAIN && range.start != range.end {
        argument["range"] = json!(range);
    }
    Command {
        title,
        command: name.to_owned(),
        arguments: Some(vec![argument]),
    }
}

pub(super) fn not_open() -> Error {
    Error::invalid_params("the document is not open")
}

impl Server {
    pub(super) async fn execute(&self, command: &str, target: Target) -> Result<String> {
        let (text, name) = match command {
            EXPLAIN => {
                let latex = target.latex;
                let text = self.explain(&target, move |found, converter| {
                    if latex {
                        found.latex()
                    } else {
                        found.text(converter.lines)
                    }
                });
                (text.await?.unwrap_or_else(str::to_owned), "derivation")
            }
            TRACE => (self.trace_text(&target).await?, "steps"),
            RUN => (self.run_further(&target).await?, "result"),
            _ => {
                return Err(Error::invalid_params(format!(
                    "there is no command {command}"
                )));
            }
        };
        let (shown, file) = (
            text.clone(),
            format!("{name}.{}", if target.latex { "tex" } else { "txt" }),
        );
        self.spawn(|server| async move { server.show(&file, shown).await });
        Ok(text)
    }

    async fn show(&self, name: &str, text: String) {
        if self.capabilities().shows_documents {
            match self.write_document(name, &text) {
                Ok(uri) => {
                    let params = ShowDocumentParams {
                        uri,
                        external: Some(false),
                        take_focus: Some(true),
                        selection: None,
                    };
                    if self.client.show_document(params).await == Ok(true) {
                        return;
                    }
                }
                Err(error) => tracing::warn!(%error, "can't write a document to show"),
            }
        }
        self.client.show_message(MessageType::INFO, text).await;
    }

    pub(super) fn write_document(&self, name: &str, text: &str) -> io::Result<Url> {
        let mut scratch = self.shared.scratch.lock();
        let folder = match &mut *scratch {
            Some(folder) => folder,
            none => none.insert(ScratchFolder::new()?),
        };
        let path = folder.write(name, text)?;
        uris::of_path(&path)
            .ok_or_else(|| io::Error::other("the temporary folder has no absolute path"))
    }

    async fn explain<T: Send + 'static>(
        &self,
        target: &Target,
        present: impl Fn(&Explanation, &Converter<'_>) -> T + Clone + Send + 'static,
    ) -> Result<std::result::Result<T, &'static str>> {
        let options = ExplainOptions {
            layout: Layout {
                notation: self.settings().notation,
                is_full: target.full == Some(true),
                width: None,
            },
            is_declarative: target.declarative,
        };
        let selection = target
            .range
            .unwrap_or(Range::new(target.position, target.position));
        let answer = self.ask(&target.uri, move |snapshot, converter| {
            Ok(snapshot
                .analysis
                .explain(snapshot.file, converter.text_range(selection), options)?
                .map(|found| present(&found, &converter)))
        });
        answer.await?.ok_or_else(not_open)
    }

    async fn plan(&self, target: &Target, goal: fn(usize) -> Goal) -> Result<Option<Plan>> {
        let position = target.position;
        let plan = self.ask(&target.uri, move |snapshot, converter| {
            let item = snapshot
                .analysis
                .item_at(snapshot.file, converter.offset(position));
            item.map(|item| snapshot.analysis.plan(snapshot.file, goal(item)))
                .transpose()
        });
        plan.await?.ok_or_else(not_open)
    }

    /// The states in a window and the last one, with the result. The error says why there are none.
    async fn trace(
        &self,
        target: &Target,
        extent: Extent,
    ) -> Result<std::result::Result<(Vec<State>, ItemResult), String>> {
        let Some(plan) = self.plan(target, Goal::Trace).await? else {
            return Ok(Err("there is no item here".to_owned()));
        };
        let options = self.settings().run_options(TERM_WIDTH);
        let window = target.from..target.from.saturating_add(STEPS_SHOWN);
        in_background(move |cancelled| {
            let mut states = Vec::new();
            let result = plan.trace(options, (window, extent), cancelled, |state| {
                states.push(state);
                ControlFlow::Continue(())
            });
            result.map(|result| (states, result))
        })
        .await
    }

    async fn trace_text(&self, target: &Target) -> Result<String> {
        let extent = target.extent(Extent::Abridged);
        let mut writer = TraceWriter::new(self.settings().notation, target.latex, extent);
        Ok(match self.trace(target, extent).await? {
            Ok((states, result)) => {
                let text: String = states.iter().map(|state| writer.state(state)).collect();
                text + &writer.end(&result)
            }
            Err(why) => why,
        })
    }

    /// Runs an item with the command line's budget. Its lens shows that result until the next edit.
    async fn run_further(&self, target: &Target) -> Result<String> {
        let revision = self.revision(&target.uri).ok_or_else(not_open)?;
        let run = self.run(&target.uri, &revision).await?;
        let settings = self.settings();
        let Some(plan) = self.plan(target, Goal::Item).await? else {
            return Ok("there is no item here".to_owned());
        };
        let (own, larger) = (settings.budget, Budget::COMMAND_LINE);
        let mut options = settings.run_options(50 * TITLE_WIDTH);
        options.budget = Budget {
            steps: larger.steps.max(own.steps),
            effort: larger.effort.max(own.effort),
            memory: larger.memory.max(own.memory),
            ..own
        };
        let last = in_background(move |cancelled| {
            let mut last = None;
            plan.run(options, cancelled, |result| {
                last = Some((last.as_ref().map_or(0, |(item, _)| item + 1), result));
                ControlFlow::Continue(())
            });
            last
        });
        let (item, result) = last.await?.ok_or_else(Error::internal_error)?;
        if revision.is_current() {
            run.replace(item, &result);
            self.refresh_results();
            self.renew_diagnostics(target.uri.clone(), revision.clone());
        }
        if let Some(title) = run.secret_title(item, &result) {
            return Ok(title);
        }
        Ok(ItemResult {
            is_value_informative: true,
            ..result
        }
        .title(settings.notation))
    }

    /// `lamlens/derivation`
    pub(crate) async fn derivation(&self, target: Target) -> Result<Value> {
        let found = self.explain(&target, |found, converter| {
            let inference = found.inference.iter().map(|line| {
                json!({
                    "text": line.text,
                    "source": line.source,
                    "fails": line.kind == InferenceKind::Failure,
                    "range": converter.range(line.range),
                })
            });
            let inference: Vec<_> = inference.collect();
            json!({
                "tree": tree(&found.tree, converter),
                "contexts": found.contexts,
                "inference": inference,
                "rules": Vec::from_iter(found.rules.iter().map(|card| json!({
                    "name": card.name, "source": card.source,
                    "premises": card.premises, "conclusion": card.conclusion,
                }))),
                "isChain": found.is_chain,
                "latex": found.latex(),
            })
        });
        Ok(found.await?.unwrap_or_else(|why| json!({ "message": why })))
    }

    /// `lamlens/stepOver`
    pub(crate) async fn step_over(&self, target: Target) -> Result<Value> {
        let Some(plan) = self.plan(&target, Goal::Trace).await? else {
            return Ok(json!({ "message": "there is no item here" }));
        };
        let options = self.settings().run_options(TERM_WIDTH);
        let index = in_background(move |cancelled| plan.step_over(options, target.from, cancelled));
        Ok(index.await?.map_or_else(
            |why| json!({ "message": why }),
            |index| json!({ "index": index }),
        ))
    }

    /// `lamlens/steps`
    pub(crate) async fn steps(&self, target: Target) -> Result<Value> {
        Ok(
            match self.trace(&target, target.extent(Extent::Whole)).await? {
                Ok((states, result)) => {
                    json!({
                        "states": states.iter().map(|each| state(each, target.columns)).collect::<Vec<_>>(),
                        "count": result.trace_length,
                        "summary": result.trace_summary(),
                    })
                }
                Err(why) => json!({ "message": why }),
            },
        )
    }
}

fn tree(node: &Tree, converter: &Converter<'_>) -> Value {
    json!({
        "rule": node.rule,
        "conclusion": node.conclusion,
        "brief": node.brief,
        "holds": node.holds,
        "mark": node.mark.map(|mark| mark.name()),
        "note": node.note,
        "range": node.range.map(|range: TextRange| converter.range(range)),
        "premises": node.premises.iter().map(|premise| tree(premise, converter)).collect::<Vec<_>>(),
    })
}

fn state(state: &State, columns: Option<usize>) -> Value {
    let term = columns.map_or_else(
        || state.term.clone(),
        |columns| state.term.in_columns(columns),
    );
    // Before the redex, the redex, and after it.
    let parts = |Line { text, redex }: &Line| {
        let redex = redex.clone().unwrap_or(text.len()..text.len());
        json!([
            &text[..redex.start],
            &text[redex.clone()],
            &text[redex.end..]
        ])
    };
    let cells = state
        .cells
        .iter()
        .map(|cell| json!({ "name": cell.name, "content": parts(&cell.content), "type": cell.ty }));
    json!({
        "index": state.index,
        "term": parts(&term),
        "cells": cells.collect::<Vec<_>>(),
        "hiddenCells": state.hidden_cells,
        "next": state.next.as_ref().map(|(rule, context)| json!({
            "rule": rule,
            "context": context,
        })),
    })
}

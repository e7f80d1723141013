//! Code actions, as literals or as commands, whichever the client supports.

use lamlens_expect::blanks_of_file;
use lamlens_ide::{Action, Effect};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{
    CodeAction, CodeActionKind, CodeActionOrCommand, CodeActionParams, CodeActionTriggerKind,
    NumberOrString, Range, WorkspaceEdit,
};

use super::blanks::{NEXT_BLANK, next_open};
use super::reasoning::{EXPLAIN, RUN, TRACE, command};
use super::{Server, expectations};
use crate::convert::Converter;
use crate::{evaluation, uris};

/// Editors ask at every move of the cursor, and converting a file of more bytes than this takes too
/// long for that.
const MAX_CONVERTED_UNASKED: usize = 30_000;

impl Server {
    pub(super) async fn actions(
        &self,
        params: CodeActionParams,
    ) -> Result<Option<Vec<CodeActionOrCommand>>> {
        let (uri, notation) = (params.text_document.uri.clone(), self.settings().notation);
        let cursor_selects = self.capabilities().cursor_selects;
        let Some(revision) = self.revision(&uri) else {
            return Ok(None);
        };
        let has_expectations = self.ask_at(&uri, &revision, |_, converter| {
            Ok(evaluation::is_judged(converter.lines.text()))
        });
        let failures = match has_expectations.await? {
            Some(true) => self.failed_expectations(&uri, &revision).await?,
            _ => Vec::new(),
        };
        self.ask_at(&uri, &revision, move |snapshot, converter| {
            let params = CodeActionParams {
                range: range_meant(params.range, cursor_selects, &converter),
                ..params.clone()
            };
            let selection = converter.text_range(params.range);
            let mut actions = expectations::fixes(&failures, selection, &converter);
            let (analysis, file) = (&snapshot.analysis, snapshot.file);
            let (source, secrets) = (analysis.source(file), evaluation::secrets(analysis, file)?);
            let item = analysis.item_at(file, selection.start());
            let is_secret =
                item.is_some_and(|position| secrets.is_at(source.ranges()[position].start()));
            let gives_away = |action: &Action| match action.effect {
                Effect::Edit {
                    fixes: Some((code, range)),
                    ..
                } => secrets.hides(code, range),
                // A rewrite writes types in, or tells whether they could be more general.
                Effect::Edit { fixes: None, .. } => is_secret,
                _ => false,
            };
            let own = analysis.actions(file, selection, notation)?.into_iter();
            actions.extend(own.filter(|action| !gives_away(action)));
            let is_invoked = params.context.trigger_kind == Some(CodeActionTriggerKind::INVOKED)
                || params.context.only.is_some();
            if is_asked_for(&CodeActionKind::REFACTOR_REWRITE, &params)
                && (is_invoked || converter.lines.text().len() <= MAX_CONVERTED_UNASKED)
            {
                let blanks = analysis.ask(|db| blanks_of_file(db, file))?;
                actions.extend(analysis.conversions(file, &blanks)?);
            }
            let offered = actions
                .into_iter()
                .filter_map(|action| offer(action, &params, &converter));
            let mut offered = Vec::from_iter(offered);
            if is_asked_for(&CodeActionKind::EMPTY, &params)
                && analysis.ask(|db| next_open(db, file, selection.start()).is_some())?
            {
                let title = "Go to the next open blank".to_owned();
                let action = running(NEXT_BLANK, &title, &params);
                offered.extend(in_supported_form(
                    CodeAction { title, ..action },
                    &params,
                    &converter,
                ));
            }
            Ok(offered)
        })
        .await
    }
}

/// A cursor that comes as a selection would ask about the term under it, and never about the item.
fn range_meant(range: Range, cursor_selects: bool, converter: &Converter<'_>) -> Range {
    let selected = &converter.lines.text()[converter.text_range(range)];
    if cursor_selects && selected.chars().nth(1).is_none() {
        Range::new(range.start, range.start)
    } else {
        range
    }
}

fn offer(
    Action { title, effect }: Action,
    params: &CodeActionParams,
    converter: &Converter<'_>,
) -> Option<CodeActionOrCommand> {
    let run = |name: &str| running(name, &title, params);
    let action = match effect {
        Effect::Explain => run(EXPLAIN),
        Effect::Trace => run(TRACE),
        Effect::Run => run(RUN),
        Effect::Edit { .. } if uris::is_history(&params.text_document.uri) => return None,
        Effect::Edit { edits, fixes } => {
            let fixed = fixes.map(|(code, range)| {
                let (code, range) = (
                    Some(NumberOrString::String(code.as_str().to_owned())),
                    converter.range(range),
                );
                params
                    .context
                    .diagnostics
                    .iter()
                    .filter(|known| known.code == code && known.range == range)
                    .cloned()
                    .collect()
            });
            CodeAction {
                kind: Some(if fixes.is_some() {
                    CodeActionKind::QUICKFIX
                } else {
                    CodeActionKind::REFACTOR_REWRITE
                }),
                edit: Some(WorkspaceEdit::new(
                    [(params.text_document.uri.clone(), converter.edits(&edits))].into(),
                )),
                diagnostics: fixed,
                ..CodeAction::default()
            }
        }
    };
    in_supported_form(CodeAction { title, ..action }, params, converter)
}

fn running(name: &str, title: &str, params: &CodeActionParams) -> CodeAction {
    let uri = params.text_document.uri.as_str();
    CodeAction {
        command: Some(command(name, title.to_owned(), uri, params.range)),
        ..CodeAction::default()
    }
}

fn in_supported_form(
    action: CodeAction,
    params: &CodeActionParams,
    converter: &Converter<'_>,
) -> Option<CodeActionOrCommand> {
    match action.kind.as_ref().unwrap_or(&CodeActionKind::EMPTY) {
        kind if !is_asked_for(kind, params) => None,
        _ if converter.capabilities.action_literals => Some(action.into()),
        _ => action.command.map(Into::into),
    }
}

fn is_asked_for(kind: &CodeActionKind, params: &CodeActionParams) -> bool {
    let is_within = |wanted: &CodeActionKind| {
        kind.as_str()
            .strip_prefix(wanted.as_str())
            .is_some_and(|rest| rest.is_empty() || rest.starts_with('.') || rest == kind.as_str())
    };
    params
        .context
        .only
        .as_ref()
        .is_none_or(|only| only.iter().any(is_within))
}

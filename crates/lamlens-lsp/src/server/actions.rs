//! Code actions, in the form that the client takes.

use lamlens_ide::{Action, Effect};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{
    CodeAction, CodeActionKind, CodeActionOrCommand, CodeActionParams, NumberOrString, WorkspaceEdit,
};

use super::Server;
use super::reasoning::{EXPLAIN, RUN, TRACE, command};
use crate::convert::Converter;

impl Server {
    pub(super) async fn actions(&self, params: CodeActionParams) -> Result<Option<Vec<CodeActionOrCommand>>> {
        let (uri, notation) = (params.text_document.uri.clone(), self.settings().notation);
        self.ask(&uri, move |snapshot, converter| {
            let actions = snapshot.analysis.actions(snapshot.file, converter.text_range(params.range), notation)?;
            Ok(actions.into_iter().filter_map(|action| offer(action, &params, &converter)).collect())
        })
        .await
    }
}

fn offer(
    Action { title, effect }: Action,
    params: &CodeActionParams,
    converter: &Converter<'_>,
) -> Option<CodeActionOrCommand> {
    let run = |name: &str| CodeAction {
        command: Some(command(name, title.clone(), params.text_document.uri.as_str(), params.range)),
        ..CodeAction::default()
    };
    let action = match effect {
        Effect::Explain => run(EXPLAIN),
        Effect::Trace => run(TRACE),
        Effect::Run => run(RUN),
        Effect::Edit { edits, fixes } => {
            let fixed = fixes.map(|(code, range)| {
                let (code, range) = (Some(NumberOrString::String(code.as_str().to_owned())), converter.range(range));
                params
                    .context
                    .diagnostics
                    .iter()
                    .filter(|known| known.code == code && known.range == range)
                    .cloned()
                    .collect()
            });
            CodeAction {
                kind: Some(if fixes.is_some() { CodeActionKind::QUICKFIX } else { CodeActionKind::REFACTOR_REWRITE }),
                edit: Some(WorkspaceEdit::new([(params.text_document.uri.clone(), converter.edits(&edits))].into())),
                diagnostics: fixed,
                ..CodeAction::default()
            }
        }
    };
    let kind = action.kind.as_ref().map_or("", CodeActionKind::as_str);
    let is_asked_for = |wanted: &CodeActionKind| {
        kind.strip_prefix(wanted.as_str()).is_some_and(|rest| rest.is_empty() || rest.starts_with('.') || rest == kind)
    };
    match &params.context.only {
        Some(only) if !only.iter().any(is_asked_for) => None,
        _ if converter.features.action_literals => Some(CodeAction { title, ..action }.into()),
        _ => action.command.map(Into::into),
    }
}

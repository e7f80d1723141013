//! The expectations in a document's comments: a warning for each that fails, and a fix that writes
//! the actual answer in.

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Duration;

use lamlens_ide::{Action, Code, Effect, TextRange};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{Diagnostic, Url};

use super::{Revision, Server};
use crate::convert::Converter;
use crate::evaluation::Failure;
use crate::host::Snapshot;
use crate::platform::clock::timeout;

/// How long the other diagnostics wait for these. If they were always sent ahead, the warnings would
/// blink at every key.
const WAIT: Duration = Duration::from_millis(50);

/// The fixes for the failures on the lines of a selection.
pub(super) fn fixes(
    failures: &[Failure],
    selection: TextRange,
    converter: &Converter<'_>,
) -> Vec<Action> {
    let lines = converter.range(selection);
    let fix = |Failure { verdict, is_given }: &Failure| {
        let range = verdict.expectation.range;
        let edit = verdict.update().filter(|_| !is_given)?;
        let line = converter.position(range.start()).line;
        (lines.start.line..=lines.end.line)
            .contains(&line)
            .then(|| Action {
                title: verdict.update_title(),
                effect: Effect::Edit {
                    edits: vec![edit],
                    fixes: Some((Code::Expectation, range)),
                },
            })
    };
    failures.iter().filter_map(fix).collect()
}

impl Server {
    /// If the run takes a while there are none yet, and the client is told when there are.
    pub(super) async fn failed_expectations(
        &self,
        uri: &Url,
        revision: &Arc<Revision>,
    ) -> Result<Vec<Failure>> {
        let failures = async { Ok(self.run(uri, revision).await?.failures().await) };
        if revision.is_judged.load(Ordering::Relaxed) {
            return failures.await;
        }
        if let Some(failures) = timeout(WAIT, failures).await {
            return failures;
        }
        let (uri, revision) = (uri.clone(), revision.clone());
        self.spawn(|server| async move {
            if let Ok(run) = server.run(&uri, &revision).await
                && !run.failures().await.is_empty()
                && !revision.is_judged.swap(true, Ordering::Relaxed)
            {
                server.renew_diagnostics(uri, revision);
            }
        });
        Ok(Vec::new())
    }

    pub(super) async fn expectation_warnings(
        &self,
        uri: &Url,
        revision: &Arc<Revision>,
    ) -> Result<Vec<Diagnostic>> {
        let failures = Arc::new(self.failed_expectations(uri, revision).await?);
        if failures.is_empty() {
            return Ok(Vec::new());
        }
        let convert = move |_: &Snapshot, converter: Converter<'_>| {
            let warnings = failures.iter().filter_map(|it| it.verdict.diagnostic());
            Ok(warnings
                .map(|warning| converter.diagnostic(&warning))
                .collect())
        };
        let warnings = self.ask_at(uri, revision, convert);
        Ok(warnings.await?.unwrap_or_default())
    }
}

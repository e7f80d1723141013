//! Mends the parameters of `initialize` until lsp-types can parse them.
//!
//! Real clients send capabilities of a newer protocol, and Lua sends an empty object as `[]`. One
//! such member would fail the whole handshake, so it is corrected or left out.

use rustc_hash::FxHashSet;
use serde_json::{Value, json};
use serde_path_to_error::{Path, Segment};
use tower_lsp::lsp_types::InitializeParams;

const MAX_REPAIRS: usize = 1000;

pub(crate) fn mend_initialize(params: &mut Value) {
    if !params["capabilities"].is_object() {
        params["capabilities"] = json!({});
    }
    let capabilities = &mut params["capabilities"];
    // lsp-types misspells this capability, and is older than the next.
    if let Some(diagnostics) = capabilities.pointer("/workspace/diagnostics").cloned() {
        capabilities["workspace"]["diagnostic"] = diagnostics;
    }
    if capabilities.pointer("/textDocument/diagnostic/relatedInformation") == Some(&json!(true)) {
        let published = &mut capabilities["textDocument"]["publishDiagnostics"];
        if !published.is_object() {
            *published = json!({});
        }
        published["relatedInformation"] = true.into();
    }
    // The playground has only its own client, and is a smaller download without this.
    if cfg!(not(target_family = "wasm")) {
        repair_all(params);
    }
}

fn repair_all(params: &mut Value) {
    let mut supplied = FxHashSet::default();
    for _ in 0..MAX_REPAIRS {
        let Err(error) = serde_path_to_error::deserialize::<_, InitializeParams>(&*params) else {
            return;
        };
        tracing::debug!(%error, "mending the parameters of initialize");
        // A missing member is supplied once. If that doesn't help, what lacks it goes.
        let message = error.inner().to_string();
        let missing = message
            .strip_prefix("missing field `")
            .and_then(|rest| rest.strip_suffix('`'));
        let missing = missing.filter(|_| supplied.insert(error.to_string()));
        if repair(params, error.path(), missing).is_none() {
            return;
        }
    }
}

/// Makes the value at `path` an object if it is `[]`, or gives it the member that is `missing`, or
/// else removes it.
fn repair(params: &mut Value, path: &Path, missing: Option<&str>) -> Option<()> {
    let mut segments: Vec<&Segment> = path
        .iter()
        .take_while(|segment| matches!(segment, Segment::Map { .. } | Segment::Seq { .. }))
        .collect();
    let last = segments.pop()?;
    let mut parent = params;
    for segment in segments {
        parent = child(parent, segment)?;
    }
    let faulty = child(parent, last)?;
    if *faulty == json!([]) {
        *faulty = json!({});
        return Some(());
    }
    if let (Some(key), Value::Object(members)) = (missing, faulty) {
        members.insert(key.to_owned(), json!([]));
        return Some(());
    }
    match (parent, last) {
        (Value::Object(members), Segment::Map { key }) => members.remove(key).map(drop),
        (Value::Array(elements), &Segment::Seq { index }) => {
            elements.remove(index);
            Some(())
        }
        _ => None,
    }
}

fn child<'v>(parent: &'v mut Value, segment: &Segment) -> Option<&'v mut Value> {
    match segment {
        Segment::Map { key } => parent.get_mut(key),
        Segment::Seq { index } => parent.get_mut(index),
        Segment::Enum { .. } | Segment::Unknown => None,
    }
}

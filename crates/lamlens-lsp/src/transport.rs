//! Feeds messages to tower-lsp's service and sends its answers.
//!
//! This stands in for `tower_lsp::Server`, which ends at one malformed message or one panic, runs
//! four handlers at a time, and has no exit status.

use std::io;
use std::panic::AssertUnwindSafe;

use std::time::Duration;

use futures::future::BoxFuture;
use futures::stream::FuturesUnordered;
use futures::{FutureExt, SinkExt, StreamExt};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use tokio::sync::mpsc;
use tower::{Service, ServiceExt};
use tower_lsp::LspService;
use tower_lsp::jsonrpc::{Error, Id, Request, Response};
use tower_lsp::lsp_types::{
    DidChangeTextDocumentParams, DidCloseTextDocumentParams, DidOpenTextDocumentParams,
};

use crate::frames::Channel;
use crate::host::Host;
use crate::lenient;
use crate::platform::clock::{sleep, timeout};
use crate::platform::parent::Parent;

use crate::server::Server;
use crate::uris::Spellings;

/// When the input closes, requests that were already made get this long to finish.
const GRACE: Duration = Duration::from_secs(1);

/// tower-lsp's own route for completion has a result type that lacks `itemDefaults`, and can't be
/// replaced.
const COMPLETION: &str = "lamlens/internal/completion";
/// How often the client's process is looked for.
const PARENT_POLL_INTERVAL: Duration = Duration::from_millis(500);

/// Serves one client. Gives whether it asked for `shutdown` first.
pub async fn run(
    Channel {
        mut incoming,
        outgoing,
        flushed,
    }: Channel,
) -> io::Result<bool> {
    let host = Host::spawn()?;
    let (service, socket) = LspService::build(|client| Server::new(client, host))
        .custom_method(COMPLETION, Server::complete)
        .custom_method("lamlens/derivation", Server::derivation)
        .custom_method("lamlens/steps", Server::steps)
        .custom_method("lamlens/stepOver", Server::step_over)
        .custom_method("lamlens/blanks", Server::blanks)
        .custom_method("lamlens/nextBlank", Server::next_blank)
        .custom_method("lamlens/calculus", Server::calculus)
        .custom_method("lamlens/suggestCalculus", Server::suggest_calculus)
        .finish();
    let (mut from_server, mut to_server) = socket.split();
    let mut connection = Connection {
        service,
        outgoing,
        spellings: Spellings::default(),
        running: FuturesUnordered::new(),
        is_initialized: false,
        is_shut_down: false,
        parent: None,
    };
    let mut pulse = Box::pin(sleep(PARENT_POLL_INTERVAL));
    loop {
        tokio::select! {
            biased;
            Some(request) = from_server.next() => connection.send(&request),
            () = &mut pulse => {
                if connection.parent.as_ref().is_some_and(Parent::has_ended) {
                    break;
                }
                pulse.set(sleep(PARENT_POLL_INTERVAL));
            }
            Some(finished) = connection.running.next() => connection.send_finished(finished),
            message = incoming.recv() => match message.map(classify) {
                Some(Message::Request(request)) if request.method() == "exit" => break,
                Some(Message::Request(request)) => connection.dispatch(request).await,
                Some(Message::Response(response)) => {
                    if let Err(error) = to_server.send(response).await {
                        tracing::warn!(%error, "a reply from the client came too late");
                    }
                }
                Some(Message::Malformed(response)) => connection.send(&response),
                None => {
                    if timeout(GRACE, connection.finish_running()).await.is_none() {
                        tracing::warn!("the input has closed with requests unanswered");
                    }
                    break;
                }
            },
        }
    }
    drop(connection.outgoing);
    // A client that has stopped reading must not keep us alive.
    if timeout(GRACE, flushed).await.is_none() {
        tracing::warn!("the client has not read the last messages");
    }
    Ok(connection.is_shut_down)
}

enum Message {
    Request(Request),
    Response(Response),
    /// With the answer to it.
    Malformed(Response),
}

fn classify(message: Result<Value, String>) -> Message {
    let malformed = |id: Id, error: Error, why: String| {
        tracing::warn!(why, "malformed message");
        Message::Malformed(Response::from_error(
            id,
            Error {
                message: why.into(),
                ..error
            },
        ))
    };
    let value = match message {
        Ok(value) => value,
        Err(why) => return malformed(Id::Null, Error::parse_error(), why),
    };
    let id = value
        .get("id")
        .and_then(|id| Id::deserialize(id).ok())
        .unwrap_or(Id::Null);
    if value.get("method").is_none()
        && (value.get("result").is_some() || value.get("error").is_some())
    {
        // Whatever is wrong with a reply, it must not be answered.
        let fallback = || Response::from_error(id, Error::internal_error());
        return Message::Response(serde_json::from_value(value).unwrap_or_else(|_| fallback()));
    }
    match serde_json::from_value(value) {
        Ok(request) => Message::Request(request),
        Err(error) => malformed(
            id,
            Error::invalid_request(),
            format!("the message is not a request: {error}"),
        ),
    }
}

struct Connection {
    service: LspService<Server>,
    outgoing: mpsc::UnboundedSender<String>,
    spellings: Spellings,
    running: FuturesUnordered<BoxFuture<'static, Option<Response>>>,
    is_initialized: bool,
    is_shut_down: bool,
    parent: Option<Parent>,
}

impl Connection {
    fn send(&self, message: &impl Serialize) {
        match serde_json::to_string(message) {
            Ok(text) => {
                if self.outgoing.send(self.spellings.restore(text)).is_err() {
                    tracing::debug!("the client has stopped reading");
                }
            }
            Err(error) => tracing::error!(%error, "can't serialise a message"),
        }
    }

    /// A notification finishes with no response.
    fn send_finished(&self, response: Option<Response>) {
        if let Some(response) = response {
            self.send(&response);
        }
    }

    /// A handler runs to its first `await` before the next message is looked at, which keeps edits
    /// in order.
    async fn dispatch(&mut self, request: Request) {
        let request = self.prepare(request);
        let (id, method) = (request.id().cloned(), request.method().to_owned());
        tracing::debug!(method, ?id, "received");
        let Ok(service) = self.service.ready().await else {
            return;
        };
        let handling = service
            .call(request)
            .map(|response| response.ok().flatten());
        let mut answer = Box::pin(guarded(handling, id, method.clone()));
        if method == "initialize" || method == "shutdown" {
            let response = answer.await;
            let is_accepted = response.as_ref().is_some_and(Response::is_ok);
            self.is_initialized |= is_accepted && method == "initialize";
            self.is_shut_down |= is_accepted && method == "shutdown";
            self.send_finished(response);
        } else if let Some(response) = (&mut answer).now_or_never() {
            self.send_finished(response);
        } else {
            self.running.push(answer);
        }
    }

    /// Mends what tower-lsp would refuse from real clients, and logs what it would drop in silence.
    fn prepare(&mut self, request: Request) -> Request {
        let (mut method, id, mut params) = request.into_parts();
        let given = params.as_ref().unwrap_or(&Value::Null);
        let invalid = match &*method {
            "textDocument/didOpen" => {
                if let Some(uri) = given["textDocument"]["uri"].as_str() {
                    self.spellings.remember(uri);
                }
                DidOpenTextDocumentParams::deserialize(given).err()
            }
            "textDocument/didChange" => DidChangeTextDocumentParams::deserialize(given).err(),
            "textDocument/didClose" => DidCloseTextDocumentParams::deserialize(given).err(),
            _ => None,
        };
        if let Some(error) = invalid {
            tracing::warn!(%method, %error, "ignoring a notification with bad parameters");
        }
        match &*method {
            "textDocument/completion" => method = COMPLETION.into(),
            "shutdown" => params = None,
            "initialized" => params = Some(json!({})),
            "initialize"
                if !self.is_initialized
                    && let Some(given @ Value::Object(_)) = &mut params =>
            {
                self.parent = given["processId"].as_u64().and_then(Parent::find);
                lenient::mend_initialize(given);
            }
            _ => {}
        }
        let mut builder = Request::build(method);
        if let Some(id) = id {
            builder = builder.id(id);
        }
        if let Some(params) = params {
            builder = builder.params(params);
        }
        builder.finish()
    }

    async fn finish_running(&mut self) {
        while let Some(finished) = self.running.next().await {
            self.send_finished(finished);
        }
    }
}

/// Every request gets one answer, even if its handler panics.
async fn guarded(
    handling: impl Future<Output = Option<Response>>,
    id: Option<Id>,
    method: String,
) -> Option<Response> {
    let error = match AssertUnwindSafe(handling).catch_unwind().await {
        Ok(Some(response)) => return Some(response),
        // tower-lsp leaves an unknown `$/` request unanswered.
        Ok(None) => Error::method_not_found(),
        Err(_) => {
            tracing::error!(method, "the handler panicked");
            Error::internal_error()
        }
    };
    Some(Response::from_error(id?, error))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn a_handler_that_panics_gives_one_error_reply() {
        let reply = guarded(
            async { panic!("planted") },
            Some(Id::Number(7)),
            "any".to_owned(),
        )
        .await;
        let reply: Value = serde_json::to_value(reply.unwrap()).unwrap();
        assert_eq!([&reply["id"], &reply["error"]["code"]], [7, -32603]);
    }
}

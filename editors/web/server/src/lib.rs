//! The language server, for a web worker: messages are JSON texts, and files are in memory.
//!
//! This crate is internal to lamlens: its API may change in any release.

#![cfg(target_family = "wasm")]

use std::path::Path;

use js_sys::Function;
use lamlens_ide::Calculus;
use lamlens_lsp::Channel;
use serde_json::Value;
use tokio::sync::{Semaphore, mpsc, oneshot};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::spawn_local;

#[wasm_bindgen]
pub struct Server {
    incoming: mpsc::Sender<Result<Value, String>>,
}

#[wasm_bindgen]
impl Server {
    /// `send` gets each message for the client.
    #[wasm_bindgen(constructor)]
    pub fn new(
        #[wasm_bindgen(unchecked_param_type = "(message: string) => void")] send: Function,
    ) -> Server {
        // Otherwise the page would only learn that the code was `unreachable`.
        std::panic::set_hook(Box::new(|panic| {
            wasm_bindgen::throw_str(&panic.to_string())
        }));
        // The worker can't be made to wait, so there is room for any number of messages.
        let (received, incoming) = mpsc::channel(Semaphore::MAX_PERMITS);
        let (outgoing, mut to_send) = mpsc::unbounded_channel::<String>();
        let (done, flushed) = oneshot::channel();
        spawn_local(async move {
            while let Some(message) = to_send.recv().await {
                send.call1(&JsValue::NULL, &message.into()).unwrap_throw();
            }
            drop(done);
        });
        spawn_local(async {
            let channel = Channel {
                incoming,
                outgoing,
                flushed,
            };
            lamlens_lsp::run(channel).await.unwrap_throw();
        });
        Server { incoming: received }
    }

    pub fn receive(&self, message: &str) -> Result<(), JsError> {
        Ok(self
            .incoming
            .try_send(lamlens_lsp::frames::parse(message.as_bytes()))?)
    }
}

/// Says what percentage of the room for the full limits on depth this stack has.
#[wasm_bindgen(js_name = scaleDepths)]
pub fn scale_depths(percent: u32) {
    lamlens_syntax::scale_depths(percent);
}

/// Gives a file that programs may import. Without a text, it is deleted.
#[wasm_bindgen(js_name = writeFile)]
pub fn write_file(path: &str, text: Option<String>) {
    lamlens_disk::write(Path::new(path), text);
}

/// What `#calculus` takes.
#[wasm_bindgen]
pub fn calculi() -> Vec<String> {
    Calculus::names().map(String::from).collect()
}

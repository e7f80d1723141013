//! A small LSP client, talking to the real binary over pipes.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdin, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::thread;
use std::time::Duration;

use serde_json::{Value, json};

/// On Windows, a URI without a drive names no file.
pub(crate) const URI: &str = if cfg!(windows) {
    "file:///c%3A/example.lam"
} else {
    "file:///example.lam"
};
/// Only so that a hang fails the test.
const PATIENCE: Duration = Duration::from_secs(120);

pub(crate) fn rich_capabilities() -> Value {
    json!({
        "textDocument": {
            "hover": {"contentFormat": ["markdown", "plaintext"]},
            "publishDiagnostics": {"relatedInformation": true, "tagSupport": {"valueSet": [1, 2]}},
            "definition": {"linkSupport": true},
        },
        "workspace": {"codeLens": {"refreshSupport": true}},
    })
}

pub(crate) struct Client {
    process: Child,
    input: Option<ChildStdin>,
    inbox: Receiver<Value>,
    /// Received, and not yet taken by a test.
    pub(crate) seen: Vec<Value>,
    pub(crate) server_capabilities: Value,
    /// What `workspace/configuration` is answered with.
    pub(crate) configuration: Value,
    /// It answers none of the server's requests.
    pub(crate) is_mute: bool,
    last_id: u64,
    version: u64,
}

impl Client {
    pub(crate) fn uninitialized() -> Client {
        let mut process = crate::lamlens()
            .args(["lsp", "--stdio"])
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let (mut output, (sender, inbox)) =
            (BufReader::new(process.stdout.take().unwrap()), channel());
        thread::spawn(move || {
            let mut header = String::new();
            while output.read_line(&mut header).is_ok_and(|read| read > 0) {
                let mut body = vec![
                    0;
                    2 + header
                        .trim()
                        .strip_prefix("Content-Length: ")
                        .unwrap()
                        .parse::<usize>()
                        .unwrap()
                ];
                if output.read_exact(&mut body).is_err()
                    || sender.send(serde_json::from_slice(&body).unwrap()).is_err()
                {
                    return;
                }
                header.clear();
            }
        });
        let (server_capabilities, configuration) = (Value::Null, Value::Null);
        Client {
            input: process.stdin.take(),
            process,
            inbox,
            seen: Vec::new(),
            server_capabilities,
            configuration,
            is_mute: false,
            last_id: 0,
            version: 0,
        }
    }

    pub(crate) fn with_options(capabilities: Value, options: Value) -> Client {
        Client::start(
            json!({"processId": null, "rootUri": null, "capabilities": capabilities, "initializationOptions": options}),
        )
    }

    pub(crate) fn start(params: Value) -> Client {
        let mut client = Client::uninitialized();
        client.server_capabilities = client.request("initialize", params)["capabilities"].take();
        client.notify("initialized", json!({}));
        client
    }

    pub(crate) fn new(capabilities: Value) -> Client {
        Client::with_options(capabilities, Value::Null)
    }

    pub(crate) fn write_raw(&mut self, bytes: &[u8]) {
        self.input.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub(crate) fn write_frame(&mut self, body: &str) {
        self.write_raw(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    pub(crate) fn notify(&mut self, method: &str, params: Value) {
        self.write_frame(
            &json!({"jsonrpc": "2.0", "method": method, "params": params}).to_string(),
        );
    }

    pub(crate) fn send_request(&mut self, method: &str, params: Value) -> u64 {
        self.last_id += 1;
        self.write_frame(
            &json!({"jsonrpc": "2.0", "id": self.last_id, "method": method, "params": params})
                .to_string(),
        );
        self.last_id
    }

    /// Takes the first message that fits, answering the server's requests meanwhile.
    pub(crate) fn take(&mut self, fits: impl Fn(&Value) -> bool) -> Value {
        loop {
            if let Some(index) = self.seen.iter().position(&fits) {
                return self.seen.remove(index);
            }
            let message = self
                .inbox
                .recv_timeout(PATIENCE)
                .expect("the server ended or hangs");
            if message.get("method").is_some() && message.get("id").is_some() && !self.is_mute {
                let result = if message["method"] == "workspace/configuration" {
                    json!([self.configuration])
                } else {
                    Value::Null
                };
                self.write_frame(
                    &json!({"jsonrpc": "2.0", "id": message["id"], "result": result}).to_string(),
                );
            }
            self.seen.push(message);
        }
    }

    pub(crate) fn response(&mut self, id: u64) -> Value {
        self.take(|message| message["id"] == id && message.get("method").is_none())
    }

    /// The whole response, result or error.
    pub(crate) fn call(&mut self, method: &str, params: Value) -> Value {
        let id = self.send_request(method, params);
        self.response(id)
    }

    pub(crate) fn request(&mut self, method: &str, params: Value) -> Value {
        let mut response = self.call(method, params);
        assert!(response.get("error").is_none(), "{method}: {response}");
        response["result"].take()
    }

    pub(crate) fn open_as(&mut self, uri: &str, text: &str) {
        self.version += 1;
        let document =
            json!({"uri": uri, "languageId": "lamlens", "version": self.version, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": document}));
    }

    pub(crate) fn open(&mut self, text: &str) {
        self.open_as(URI, text);
    }

    pub(crate) fn edit(&mut self, start: (u32, u32), end: (u32, u32), text: &str) {
        self.version += 1;
        let change = json!({"range": range(start, end), "text": text});
        self.notify(
            "textDocument/didChange",
            json!({"textDocument": {"uri": URI, "version": self.version}, "contentChanges": [change]}),
        );
    }

    pub(crate) fn ask(&mut self, feature: &str, at: (u32, u32)) -> Value {
        self.request(&format!("textDocument/{feature}"), position_params(URI, at))
    }

    /// The parameters of what is pushed for the latest version.
    pub(crate) fn published(&mut self) -> Value {
        let version = self.version;
        self.take(|it| {
            it["method"] == "textDocument/publishDiagnostics" && it["params"]["version"] == version
        })["params"]
            .take()
    }

    pub(crate) fn diagnostics(&mut self) -> Vec<Value> {
        serde_json::from_value(self.published()["diagnostics"].take()).unwrap()
    }

    /// Waits until these are the codes that are pushed for a document.
    pub(crate) fn await_codes(&mut self, uri: &str, codes: &[&str]) {
        self.take(|it| {
            it["params"]["uri"] == uri
                && it["params"]["diagnostics"]
                    .as_array()
                    .is_some_and(|all| all.iter().map(|it| &it["code"]).eq(codes))
        });
        self.seen.retain(|it| it["params"]["uri"] != uri);
    }

    /// Each lens as `line: title`, resolved once.
    pub(crate) fn lenses_now(&mut self) -> Vec<String> {
        let lenses: Vec<Value> = serde_json::from_value(self.ask("codeLens", (0, 0))).unwrap();
        let resolved = lenses.into_iter().map(|lens| {
            if lens["command"].is_null() {
                self.request("codeLens/resolve", lens)
            } else {
                lens
            }
        });
        resolved
            .map(|lens| {
                format!(
                    "{}: {}",
                    lens["range"]["start"]["line"],
                    lens["command"]["title"].as_str().unwrap()
                )
            })
            .collect()
    }

    /// As an editor does, asks again each time that the server says to, until every result is in.
    pub(crate) fn lenses(&mut self) -> Vec<String> {
        loop {
            let lenses = self.lenses_now();
            if !lenses.iter().any(|lens| lens.contains("evaluating")) {
                return lenses;
            }
            self.take(|message| message["method"] == "workspace/codeLens/refresh");
        }
    }

    pub(crate) fn close_input(&mut self) {
        self.input = None;
    }

    pub(crate) fn exit_status(&mut self) -> Option<i32> {
        while self
            .inbox
            .recv_timeout(PATIENCE)
            .inspect_err(|why| assert_ne!(*why, std::sync::mpsc::RecvTimeoutError::Timeout))
            .is_ok()
        {}
        self.process.wait().unwrap().code()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}

pub(crate) fn range(start: (u32, u32), end: (u32, u32)) -> Value {
    json!({"start": {"line": start.0, "character": start.1}, "end": {"line": end.0, "character": end.1}})
}

pub(crate) fn position_params(uri: &str, (line, character): (u32, u32)) -> Value {
    json!({"textDocument": {"uri": uri}, "position": {"line": line, "character": character}})
}

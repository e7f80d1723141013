//! The life cycle, and what the server does with messages that it shouldn't get.

use serde_json::{Value, json};

use crate::client::{Client, URI, position_params, range};

#[test]
fn the_exit_status_says_whether_shutdown_came_first() {
    for params in [Value::Null, json!({})] {
        let mut client = Client::new(json!({}));
        assert_eq!(client.request("shutdown", params), Value::Null);
        assert_eq!(
            client.call("textDocument/hover", position_params(URI, (0, 0)))["error"]["code"],
            -32600
        );
        client.notify("exit", Value::Null);
        assert_eq!(client.exit_status(), Some(0));
    }
    let mut client = Client::new(json!({}));
    client.notify("exit", Value::Null);
    assert_eq!(client.exit_status(), Some(1));
}

#[test]
fn the_server_ends_with_its_input_even_while_evaluating() {
    let mut client = Client::with_options(json!({}), json!({"evaluation": {"steps": 1e18}}));
    client.open("μx:Nat. x;");
    let lens = client.ask("codeLens", (0, 0))[0].take();
    client.send_request("codeLens/resolve", lens);
    client.close_input();
    assert_eq!(client.exit_status(), Some(1));
}

#[test]
fn a_request_before_initialize_is_refused() {
    assert_eq!(
        Client::uninitialized().call("textDocument/hover", position_params(URI, (0, 0)))["error"]["code"],
        -32002
    );
}

#[test]
fn capabilities_of_the_wrong_shape_do_not_fail_the_handshake() {
    let client =
        Client::new(json!({"textDocument": {"hover": [], "codeLens": 1}, "workspace": []}));
    assert_eq!(client.server_capabilities["hoverProvider"], true);
}

#[test]
fn bad_messages_get_errors_and_the_server_goes_on() {
    let mut client = Client::new(json!({}));
    for (body, code) in [
        ("{not json", -32700),
        ("[]", -32600),
        ("{\"jsonrpc\":\"2.0\",\"method\":1}", -32600),
    ] {
        client.write_frame(body);
        assert_eq!(
            client.take(|it| it.get("id") == Some(&Value::Null))["error"]["code"],
            code
        );
    }
    client.write_raw(b"Content-Type: text\r\n\r\n");
    assert_eq!(
        client.take(|it| it.get("id") == Some(&Value::Null))["error"]["code"],
        -32700
    );
    client.write_frame(r#"{"jsonrpc":"2.0","id":99,"result":null}"#);
    client.notify("textDocument/didOpen", json!({"textDocument": 1}));
    client.edit((0, 0), (0, 0), "an edit to a document that isn't open");
    for method in ["no/such", "$/noSuch"] {
        assert_eq!(client.call(method, json!({}))["error"]["code"], -32601);
    }
    assert_eq!(
        client.call("textDocument/hover", json!({"textDocument": 1}))["error"]["code"],
        -32602
    );
    assert_eq!(client.ask("hover", (0, 0)), Value::Null);
    client.open("succ true;");
    assert_eq!(client.diagnostics().len(), 1);
}

#[test]
fn half_a_surrogate_pair_loses_no_text() {
    let mut client = Client::new(json!({}));
    let document = r#"{"uri":"untitled:1","languageId":"lamlens","version":0,"text":"{\"\ud83d \\\\ud83d \ud83d\ude00\", nope}"}"#;
    client.write_frame(&format!(
        r#"{{"jsonrpc":"2.0","method":"textDocument/didOpen","params":{{"textDocument":{document}}}}}"#
    ));
    assert_eq!(client.diagnostics()[0]["range"], range((0, 17), (0, 21)));
}

#[test]
fn a_burst_of_edits_and_requests_stays_in_order() {
    let mut client = Client::new(json!({}));
    client.open("0;");
    let hovers: Vec<u64> = (0..300)
        .map(|n| {
            client.edit((0, 1 + 2 * n), (0, 1 + 2 * n), "+1");
            client.send_request(
                "textDocument/hover",
                position_params(URI, (0, 1 + 2 * n + 1)),
            )
        })
        .collect();
    for (n, id) in (0..).zip(hovers) {
        let response = client.response(id);
        let is_about_its_own_edit =
            response["result"]["range"] == range((0, 2 + 2 * n), (0, 3 + 2 * n));
        assert!(
            is_about_its_own_edit || response["error"]["code"] == -32801,
            "{response}"
        );
    }
    assert_eq!(client.lenses_now(), ["0: ⇒ 300 : Nat"]);
}

#[test]
fn an_edit_to_one_document_does_not_lose_the_answer_about_another() {
    let mut client = Client::new(json!({}));
    client.open_as(
        "untitled:large",
        &format!("{}last = 1;", "λx:Nat. succ x;\n".repeat(20_000)),
    );
    client.open("1;");
    let hover = client.send_request(
        "textDocument/hover",
        position_params("untitled:large", (20_000, 0)),
    );
    for _ in 0..5 {
        client.edit((0, 0), (0, 0), "1");
        client.ask("hover", (0, 0));
    }
    assert_eq!(
        client.response(hover)["result"]["contents"]["value"],
        "last : Nat"
    );
}

#[test]
fn a_request_can_be_cancelled() {
    let mut client = Client::with_options(json!({}), json!({"evaluation": {"steps": 1e18}}));
    client.open("μx:Nat. x;");
    let lens = client.ask("codeLens", (0, 0))[0].take();
    let id = client.send_request("codeLens/resolve", lens);
    client.notify("$/cancelRequest", json!({"id": id}));
    assert_eq!(client.response(id)["error"]["code"], -32800);
}

#[test]
fn deep_input_is_answered_on_the_workers_small_stacks() {
    let mut client = Client::new(json!({}));
    client.open(&format!(
        "{}1{};\n{}1;\nfine = 1;",
        "{a=".repeat(5000),
        "}".repeat(5000),
        "λx. ".repeat(100_000)
    ));
    assert_eq!(
        client
            .diagnostics()
            .iter()
            .map(|it| &it["code"])
            .collect::<Vec<_>>(),
        ["limit"]
    );
    assert!(
        client.ask("hover", (0, 0))["contents"]["value"]
            .as_str()
            .unwrap()
            .contains('…')
    );
    assert_eq!(client.lenses_now()[2], "2: fine : Nat");
}

#[test]
fn an_oversized_message_is_passed_over() {
    let (mut client, mebibyte) = (Client::new(json!({})), vec![b' '; 1 << 20]);
    client.write_raw(format!("Content-Length: {}\r\n\r\n", 257 << 20).as_bytes());
    for _ in 0..257 {
        client.write_raw(&mebibyte);
    }
    assert_eq!(
        client.take(|it| it.get("id") == Some(&Value::Null))["error"]["message"],
        "the message passes the limit of 256 MiB"
    );
    assert_eq!(client.ask("hover", (0, 0)), Value::Null);
}

#[cfg(unix)]
#[test]
fn the_server_ends_when_the_clients_process_does() {
    let mut editor = crate::lamlens().args(["run", "-"]).spawn().unwrap();
    let mut client = Client::start(json!({"processId": editor.id(), "capabilities": {}}));
    assert_eq!(client.ask("hover", (0, 0)), Value::Null);
    editor.wait().unwrap();
    assert_eq!(client.exit_status(), Some(1));
}

const DOCUMENT_METHODS: [&str; 21] = [
    "hover",
    "definition",
    "typeDefinition",
    "references",
    "documentHighlight",
    "prepareRename",
    "rename",
    "completion",
    "inlayHint",
    "codeLens",
    "codeAction",
    "diagnostic",
    "semanticTokens/full",
    "semanticTokens/range",
    "documentSymbol",
    "foldingRange",
    "selectionRange",
    "documentLink",
    "formatting",
    "rangeFormatting",
    "declaration",
];

/// Parameters that suit every method, with places far past the end of any text.
fn params_for_any_method() -> Value {
    let mut params = position_params(URI, (9, u32::MAX));
    let more = json!({
    "range": range((u32::MAX, 0), (0, 1)), "positions": [params["position"]], "newName": "y", "options": {"tabSize": 2, "insertSpaces": true},
    "context": {"includeDeclaration": true, "diagnostics": [], "triggerKind": 1},
    });
    params
        .as_object_mut()
        .unwrap()
        .extend(more.as_object().unwrap().clone());
    params
}

#[test]
fn every_method_follows_the_life_cycle() {
    let codes = |client: &mut Client, params: Value| -> Vec<Value> {
        DOCUMENT_METHODS
            .iter()
            .map(|method| {
                client.call(&format!("textDocument/{method}"), params.clone())["error"]["code"]
                    .take()
            })
            .collect()
    };
    // The last method is one that the server doesn't have.
    let (answered, params) = (
        |code: Value| [vec![code; 20], vec![json!(-32601)]].concat(),
        params_for_any_method,
    );
    let mut client = Client::uninitialized();
    client.open("dropped;");
    assert_eq!(codes(&mut client, params()), [-32002; 21]);
    client.request("initialize", json!({"capabilities": {}}));
    assert_eq!(
        client.call("initialize", json!({"capabilities": {}}))["error"]["code"],
        -32600
    );
    assert_eq!(codes(&mut client, params()), answered(Value::Null));
    assert_eq!(codes(&mut client, json!({})), [-32602; 21]);
    client.open("λx. x");
    assert_eq!(codes(&mut client, params()), answered(Value::Null));
    client.request("shutdown", Value::Null);
    assert_eq!(codes(&mut client, params()), [-32600; 21]);
}

#[test]
fn a_client_that_never_replies_holds_up_nothing() {
    let folder = crate::Folder::new(&[("a.lam", "a = 1;")]);
    let mut params: Value = serde_json::from_str(include_str!("vscode-capabilities.json")).unwrap();
    params["rootUri"] = folder.uri("").into();
    let mut client = Client::start(params);
    client.is_mute = true;
    client.open("succ 1;");
    for notation in ["ascii", "unicode"].repeat(100) {
        client.notify(
            "workspace/didChangeConfiguration",
            json!({"settings": {"lamlens": {"notation": notation}}}),
        );
    }
    client.request(
        "workspace/executeCommand",
        json!({"command": "lamlens.trace", "arguments": [{"uri": URI, "position": {"line": 0, "character": 0}}]}),
    );
    assert_eq!(
        client.request("workspace/symbol", json!({"query": ""}))[0]["name"],
        "a"
    );
    assert_eq!(client.lenses(), ["0: ⇒ 2 : Nat"]);
    client.request("shutdown", Value::Null);
    client.notify("exit", Value::Null);
    assert_eq!(client.exit_status(), Some(0));
}

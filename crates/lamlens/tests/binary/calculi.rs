//! A calculus that is chosen for a file or a folder, in the server.

use serde_json::{Value, json};

use crate::Folder;
use crate::client::{Client, position_params};

const UNTYPED: &str = "x/;\nomega = lambda y. y y;\n";

fn client_in(folder: &Folder, options: Value) -> Client {
    Client::start(
        json!({"rootUri": folder.uri(""), "capabilities": {}, "initializationOptions": options}),
    )
}

fn ask(client: &mut Client, method: &str, uri: &str, text: &str) -> Value {
    client.open_as(uri, text);
    client.request(method, json!({ "uri": uri }))
}

#[test]
fn the_nearest_choice_holds_unless_the_file_has_its_own() {
    let folder = Folder::new(&[]);
    let calculi = json!({".": "fullsub", "book": "untyped", "bookish": "misspelt", "book/whole.f": "", folder.path("book/deep"): "fullref"});
    let mut client = client_in(&folder, json!({ "calculi": calculi }));
    for (name, text, calculus, origin) in [
        ("a.lam", "", "fullsub", "choice"),
        ("bookish/a.lam", "", "fullsub", "choice"),
        ("book/a.f", "", "untyped", "choice"),
        ("book/whole.f", "", "", "choice"),
        ("book/deep/er/a.f", "", "fullref", "choice"),
        ("book/week1.lam", "#question \"One\" 1;", "", "worksheet"),
        ("book/own.f", "#calculus fullpoly;", "fullpoly", "directive"),
    ] {
        let found = ask(&mut client, "lamlens/calculus", &folder.uri(name), text);
        assert_eq!(found, json!({"name": calculus, "origin": origin}), "{name}");
    }
    client.notify(
        "workspace/didChangeConfiguration",
        json!({"settings": {"lamlens": {"calculus": "fullerror"}}}),
    );
    let found = ask(&mut client, "lamlens/calculus", &folder.uri("book/b.f"), "");
    assert_eq!(found, json!({"name": "fullerror", "origin": "imposed"}));
}

#[test]
fn a_choice_applies_at_once_to_its_files_and_their_imports_and_to_no_other() {
    let folder = Folder::new(&[("book/lib.f", UNTYPED)]);
    let mut client = client_in(&folder, Value::Null);
    let [inside, outside] = ["book/a.f", "b.lam"].map(|name| folder.uri(name));
    client.open_as(&outside, "succ true;");
    client.await_codes(&outside, &["type-mismatch"]);
    client.open_as(&inside, "import \"lib.f\";\nk = lambda z. z z;\nk;");
    client.await_codes(&inside, &["import", "infinite-type"]);
    client.notify(
        "workspace/didChangeConfiguration",
        json!({"settings": {"lamlens": {"calculi": {"book": "untyped"}}}}),
    );
    client.await_codes(&inside, &[]);
    let found = client.request(
        "textDocument/diagnostic",
        json!({"textDocument": {"uri": outside}}),
    );
    assert_eq!(found["items"][0]["code"], "type-mismatch");
    let mut rename = position_params(&inside, (1, 0));
    rename["newName"] = json!("self");
    let edits = client.request("textDocument/rename", rename);
    assert_eq!(edits["changes"][&inside].as_array().unwrap().len(), 2);
}

#[test]
fn a_calculus_is_suggested_by_the_folder_and_by_what_checks() {
    let folder = Folder::new(&[]);
    let mut client = client_in(&folder, Value::Null);
    for (name, text, by_folder, by_checking) in [
        ("tyarith/test.f", "succ 0;", json!("tyarith"), Value::Null),
        ("lambda/a.f", "succ 0;", Value::Null, Value::Null),
        ("b.f", UNTYPED, Value::Null, json!("untyped")),
        (
            "c.f",
            "lambda x:X. succ x;",
            Value::Null,
            json!("fullrecon"),
        ),
        ("e.f", "(lambda x. succ x) true;", Value::Null, Value::Null),
        ("f.f", "(lambda x. x) ture;", Value::Null, Value::Null),
        ("d.f", "(lambda x:Nat. x) true;", Value::Null, Value::Null),
    ] {
        let found = ask(
            &mut client,
            "lamlens/suggestCalculus",
            &folder.uri(name),
            text,
        );
        assert_eq!(
            found,
            json!({"byFolder": by_folder, "byChecking": by_checking}),
            "{name}"
        );
    }
}

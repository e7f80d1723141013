//! The editor's features, through the protocol.

use expect_test::expect;
use serde_json::{Value, json};

use crate::client::{Client, URI, position_params, range, rich_capabilities};

const SHAPES: &str = "draw = λs:{at:{across:Nat, down:Nat}}. s;\nshape = {at={across=1}};\ndraw shape;\nlet spare = 1 in 2;\n";

#[test]
fn squiggles_follow_the_text_in_utf16() {
    let mut client = Client::new(rich_capabilities());
    client.open("f = λs:String. λn:Nat. n;\r\nf \"😀\" true;\r\n");
    let [error] = &client.diagnostics()[..] else {
        panic!()
    };
    assert_eq!(
        (&error["code"], &error["severity"], &error["range"]),
        (&json!("type-mismatch"), &json!(1), &range((1, 7), (1, 11)))
    );
    client.edit((1, 7), (1, 11), "1");
    assert_eq!(client.diagnostics(), Vec::<Value>::new());
    client.edit((1, 900), (900, 0), "\rnope");
    assert_eq!(client.diagnostics()[0]["range"], range((2, 0), (2, 4)));
    client.notify(
        "textDocument/didClose",
        json!({"textDocument": {"uri": URI}}),
    );
    client.take(|it| it["params"] == json!({"uri": URI, "diagnostics": []}));
}

#[test]
fn utf8_positions_are_used_when_offered() {
    let mut client = Client::new(json!({"general": {"positionEncodings": ["utf-16", "utf-8"]}}));
    assert_eq!(client.server_capabilities["positionEncoding"], "utf-8");
    client.open("λx. nope;");
    assert_eq!(client.diagnostics()[0]["range"], range((0, 5), (0, 9)));
}

#[test]
fn a_mismatch_has_both_origins_as_related_information() {
    let mut client = Client::new(rich_capabilities());
    client.open(SHAPES);
    let [error, warning] = &client.diagnostics()[..] else {
        panic!()
    };
    let related: Vec<_> = error["relatedInformation"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| &it["location"]["range"])
        .collect();
    assert_eq!(
        related,
        [&range((0, 27), (0, 31)), &range((1, 12), (1, 22))]
    );
    assert_eq!(
        (&warning["severity"], &warning["tags"]),
        (&json!(2), &json!([1]))
    );
}

#[test]
fn a_client_with_no_capabilities_gets_nothing_that_it_did_not_declare() {
    let mut client = Client::new(json!({}));
    client.open(&format!("{SHAPES}μx:Nat. x;\n1;"));
    let diagnostics = client.diagnostics();
    assert!(
        diagnostics
            .iter()
            .all(|it| it.get("relatedInformation").is_none() && it.get("tags").is_none())
    );
    assert!(
        diagnostics[0]["message"]
            .as_str()
            .unwrap()
            .contains("line 1, column 28: required here")
    );
    assert_eq!(
        client.ask("hover", (1, 0))["contents"],
        json!({"kind": "plaintext", "value": "shape : {at:{across:Nat}}"})
    );
    assert_eq!(
        client.ask("definition", (2, 6)),
        json!([{"uri": URI, "range": range((1, 0), (1, 5))}])
    );
    assert_eq!(client.lenses_now().last().unwrap(), "5: : Nat");
    assert_eq!(client.seen, Vec::<Value>::new());
}

#[test]
fn diagnostics_are_pulled_or_pushed_and_never_both() {
    assert!(
        Client::new(json!({}))
            .server_capabilities
            .get("diagnosticProvider")
            .is_none()
    );
    let mut cannot_refresh = Client::new(json!({"textDocument": {"diagnostic": {}}}));
    assert!(
        cannot_refresh
            .server_capabilities
            .get("diagnosticProvider")
            .is_none()
    );
    cannot_refresh.open("succ true;");
    assert_eq!(cannot_refresh.diagnostics()[0]["code"], "type-mismatch");

    let mut client = Client::new(
        json!({"textDocument": {"diagnostic": {}}, "workspace": {"diagnostics": {"refreshSupport": true}}}),
    );
    client.open("succ true;");
    assert_eq!(
        client.ask("diagnostic", (0, 0))["items"][0]["code"],
        "type-mismatch"
    );
    client.notify(
        "textDocument/didClose",
        json!({"textDocument": {"uri": URI}}),
    );
    assert_eq!(client.ask("diagnostic", (0, 0))["items"], json!([]));
    assert_eq!(client.seen, Vec::<Value>::new());
}

#[test]
fn a_hover_is_markdown_in_which_the_authors_text_stays_text() {
    let mut client = Client::new(rich_capabilities());
    client.open(
        "// # Adds *one*: <b>see</b> [this](https://example.com)\n// 1. ```\nnext = λn. succ n;\n#infer f \"```\";",
    );
    let hover = client.ask("hover", (2, 1));
    assert_eq!(hover["range"], range((2, 0), (2, 4)));
    expect![[r#"
        ```lamlens
        next : Nat → Nat
        ```

        ---

        \# Adds \*one\*: \<b\>see\</b\> \[this\](https\://example.com)  
        1\. \`\`\`"#]]
    .assert_eq(hover["contents"]["value"].as_str().unwrap());
    assert!(
        client.ask("hover", (3, 1))["contents"]["value"]
            .as_str()
            .unwrap()
            .starts_with("````lamlens\n")
    );
}

#[test]
fn definition_gives_links_to_a_client_that_takes_them() {
    let mut client = Client::new(rich_capabilities());
    client.open("space = let norm = succ in id;\nnorm 1 ∘ space;");
    let link = &client.ask("definition", (1, 2))[0];
    assert_eq!(
        (&link["originSelectionRange"], &link["targetSelectionRange"]),
        (&range((1, 0), (1, 4)), &range((0, 12), (0, 16)))
    );
}

#[test]
fn lenses_follow_the_store_and_say_how_each_item_ended() {
    let mut client = Client::new(rich_capabilities());
    client.open("r = ref 40;\nbump = λ_:Unit.\n  r := succ !r;\nbump unit;\nμx:Nat. x;\nsucc !r;\n#store;\nT = Nat;\nraise 1;\n?;\nbad = nope;\nbad;\n\
        #subtype T <: Top;\n#infer x;\nμx:Nat. (bump unit; x);\n!r == 0;\n1;");
    expect![[r#"
        0: ⇒ l1 : Ref Nat
        1: bump : Unit → Unit
        3: ⇒ unit : Unit
        4: out of budget: it reached the limit of 20000000 steps
        5: ⇒ 42 : Nat
        6: ⇒ l1 ↦ 41
        8: ⇒ raise 1 (raised, and not caught)
        9: stuck: it reached the hole ?
        10: not run: it has an error (show the derivation)
        11: skipped: it depends on bad, which has an error
        12: ⇒ true
        13: ⇒ {x:α | ρ} ⊢ x : α
        14: out of budget: it reached the limit of 20000000 steps
        15: ⇒ false : Bool (an item above that uses the store was cut short)
        16: : Nat"#]]
    .assert_eq(&client.lenses().join("\n"));
    client.edit((0, 8), (0, 9), "9");
    assert_eq!(client.lenses()[4], "5: ⇒ 92 : Nat");
}

#[test]
fn a_term_that_never_ends_delays_no_reply_and_no_edit() {
    let mut client =
        Client::with_options(rich_capabilities(), json!({"evaluation": {"steps": 1e18}}));
    client.open("1;\nμx:Nat. x;\n2;");
    assert_eq!(
        client.lenses_now()[1..],
        ["1: evaluating…", "2: evaluating…"]
    );
    assert_eq!(
        client.ask("hover", (2, 0))["contents"]["value"],
        "```lamlens\nNat\n```"
    );
    let stale = client.ask("codeLens", (0, 0))[2].take();
    client.edit((1, 8), (1, 9), "5");
    assert_eq!(client.lenses(), ["0: : Nat", "1: ⇒ 5 : Nat", "2: : Nat"]);
    assert_eq!(
        client.request("codeLens/resolve", stale)["command"]["title"],
        "evaluating…"
    );
}

#[test]
fn a_half_typed_item_keeps_its_lens() {
    let mut client = Client::new(rich_capabilities());
    client.open("f = λn:Nat. n +;\nf 2;\nsucc (;\n#infer λx.;");
    let not_run = |line: u32| format!("{line}: not run: it has an error (show the derivation)");
    let skipped = "1: skipped: it depends on f, which has an error".to_owned();
    assert_eq!(
        client.lenses(),
        [
            not_run(0),
            skipped,
            not_run(2),
            "3: not run: it has an error".to_owned()
        ]
    );
}

#[test]
fn settings_apply_without_a_restart() {
    let mut capabilities = rich_capabilities();
    capabilities["workspace"]["configuration"] = true.into();
    let mut client = Client::new(capabilities);
    client.open("λx. x;\nμx:Nat. x;");
    client.take(|it| it["method"] == "workspace/configuration");
    client.notify(
        "textDocument/didSave",
        json!({"textDocument": {"uri": URI}}),
    );
    let settings =
        json!({"lamlens": {"notation": "ascii", "evaluation": {"steps": 10, "memory": "lots"}}});
    client.ask("hover", (0, 0));
    client.notify(
        "workspace/didChangeConfiguration",
        json!({"settings": settings}),
    );
    assert_eq!(
        client.lenses(),
        [
            "0: : 'a -> 'a",
            "1: out of budget: it reached the limit of 10 steps"
        ]
    );
    let complaint = client.take(|it| it["method"] == "window/showMessage");
    assert!(
        complaint["params"]["message"]
            .as_str()
            .unwrap()
            .contains("lamlens.evaluation.memory")
    );

    client.take(|it| it["method"] == "workspace/codeLens/refresh");
    client.configuration = json!({"lenses": false});
    client.notify(
        "workspace/didChangeConfiguration",
        json!({"settings": null}),
    );
    client.take(|it| it["method"] == "workspace/configuration");
    client.take(|it| it["method"] == "workspace/codeLens/refresh");
    assert_eq!(client.lenses(), Vec::<String>::new());
}

#[test]
fn another_sections_change_resets_no_setting() {
    for gives_configuration in [false, true] {
        let mut client = Client::new(json!({"workspace": {"configuration": gives_configuration}}));
        client.open("λx. x;");
        for settings in [
            json!({"lamlens": {"notation": "ascii"}}),
            json!({"editor": {"tabSize": 2}}),
        ] {
            client.notify(
                "workspace/didChangeConfiguration",
                json!({"settings": settings}),
            );
        }
        for _ in 0..2 {
            assert_eq!(client.lenses(), ["0: : 'a -> 'a"]);
        }
        client.notify(
            "workspace/didChangeConfiguration",
            json!({"settings": {"lamlens": {}}}),
        );
        assert_eq!(client.lenses(), ["0: : α → α"]);
    }
}

#[test]
fn a_document_keeps_the_uri_that_the_client_gave_it() {
    let mut client = Client::new(rich_capabilities());
    for uri in [
        "untitled:Untitled-1",
        "file:///C%3A/a%20b/[x].lam",
        "file:///my notes/é.lam",
        "FILE://localhost/a/../b.lam",
    ] {
        client.open_as(uri, "x = 1; x true;");
        assert_eq!(client.published()["uri"], uri);
        assert_eq!(
            client.request("textDocument/definition", position_params(uri, (0, 7)))[0]["targetUri"],
            uri
        );
    }
}

fn hints(client: &mut Client, lines: (u32, u32)) -> Vec<String> {
    let params = json!({"textDocument": {"uri": URI}, "range": range((lines.0, 0), (lines.1, 0))});
    let hints: Vec<Value> =
        serde_json::from_value(client.request("textDocument/inlayHint", params)).unwrap();
    hints
        .iter()
        .map(|it| {
            format!(
                "{}:{} {}",
                it["position"]["line"],
                it["position"]["character"],
                it["label"].as_str().unwrap()
            )
        })
        .collect()
}

#[test]
fn without_code_lenses_results_come_as_hints_and_on_the_semicolon() {
    let mut client = Client::new(json!({}));
    client.open("1;\n(succ\n  41);\nsucc 2;\nT = Nat;\n4;");
    assert_eq!(
        hints(&mut client, (1, 5)),
        ["2:6 ⇒ 42 : Nat", "3:7 ⇒ 3 : Nat"]
    );
    assert_eq!(
        client.ask("hover", (2, 5))["contents"]["value"],
        "Nat\n\n⇒ 42 : Nat"
    );
    assert_eq!(
        client.ask("hover", (3, 6))["contents"]["value"],
        "Nat\n\n⇒ 3 : Nat"
    );
    assert_eq!(client.ask("hover", (4, 8)), Value::Null);
}

#[test]
fn vs_code_gets_what_it_declares() {
    let initialize: Value = serde_json::from_str(include_str!("vscode-capabilities.json")).unwrap();
    let mut client = Client::new(initialize["capabilities"].clone());
    client.open(SHAPES);
    assert!(client.ask("diagnostic", (0, 0))["items"][0]["relatedInformation"].is_array());
    assert_eq!(client.ask("hover", (1, 0))["contents"]["kind"], "markdown");
    assert!(client.ask("definition", (2, 6))[0]["targetUri"].is_string());
    assert!(
        hints(&mut client, (0, 9))
            .iter()
            .all(|hint| !hint.contains('⇒'))
    );
    for method in [
        "client/registerCapability",
        "workspace/configuration",
        "client/registerCapability",
    ] {
        assert_eq!(client.take(|_| true)["method"], method);
    }
    assert!(client.seen.is_empty());
}

#[test]
fn a_file_with_very_many_lenses_keeps_those_that_have_a_result() {
    let mut client = Client::new(rich_capabilities());
    client.open(&format!("{}f 1;", "f = λn. succ n;\n".repeat(1000)));
    assert_eq!(client.lenses(), ["1000: ⇒ 2 : Nat"]);
    client.open(&"f = succ 1;\n".repeat(1001));
    assert_eq!(client.lenses()[1000], "1000: ⇒ 2 : Nat");
}

#[test]
fn a_file_with_very_many_lenses_still_has_every_result_on_the_semicolon_and_as_a_hint() {
    let mut client = Client::new(json!({}));
    client.open(&format!(
        "{}f 1;\nbad = succ true;\ng = λn:Nat. bad;\n",
        "f = λn:Nat. succ n;\n".repeat(1000)
    ));
    assert_eq!(
        hints(&mut client, (999, 1003)),
        [
            "999:19 f : Nat → Nat",
            "1000:4 ⇒ 2 : Nat",
            "1002:16 skipped: it depends on bad, which has an error"
        ]
    );
    assert_eq!(
        client.ask("hover", (1000, 4))["contents"]["value"],
        "Nat\n\n⇒ 2 : Nat"
    );
}

#[test]
fn a_lens_has_the_type_and_any_value_that_says_something() {
    let mut client = Client::new(rich_capabilities());
    client.open(
        "{x=1, y=2} as {x:Nat};\np = {x=1};\n(λn:Nat. {get=λ_:Unit. n}) 1;\n(λm n. m + n) 1;",
    );
    let titles = [
        "0: ⇒ {x=1, y=2} : {x:Nat}",
        "1: p : {x:Nat}",
        "2: : {get:Unit → Nat}",
        "3: ⇒ λn. 1 + n : Nat → Nat",
    ];
    assert_eq!(client.lenses(), titles);
}

#[test]
fn a_lens_that_has_come_stays_while_its_item_is_typed() {
    let mut client = Client::new(rich_capabilities());
    for item in [
        "inc : Nat → Nat = λn. n + 1;",
        "Point = {x:Nat, y:Nat};",
        "#subtype {x:Nat} <: {};",
        "import \"x\";",
    ] {
        let counts = item.char_indices().map(|(at, character)| {
            client.open(&item[..at + character.len_utf8()]);
            client.lenses().len()
        });
        assert!(counts.is_sorted(), "{item}");
    }
}

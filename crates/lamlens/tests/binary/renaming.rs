//! A rename changes no expectation's verdict.

use std::collections::BTreeSet;
use std::fs;
use std::sync::atomic::AtomicBool;

use expect_test::expect;
use lamlens_eval::Budget;
use lamlens_expect::{Checks, Outcome, Rehearsal, Strictness, expectations, programs};
use lamlens_ide::{Analysis, Database, File, Notation, applied};
use lamlens_run::RunOptions;
use lamlens_syntax::{SyntaxKind, tokenize};
use serde_json::{Value, json};

use crate::client::{Client, URI, position_params};
use crate::{Folder, repository};

fn rename(client: &mut Client, uri: &str, at: (u32, u32), name: &str) -> Value {
    let mut params = position_params(uri, at);
    params["newName"] = name.into();
    client.call("textDocument/rename", params)
}

#[test]
fn a_rename_can_start_in_an_expectation_and_reach_those_of_closed_files() {
    let folder = Folder::new(&[
        ("lib.lam", "Point = {x:Nat};"),
        ("other.lam", "import \"lib.lam\"; {x=1}; //: Point"),
    ]);
    let params = json!({"processId": null, "rootUri": folder.uri(""), "capabilities": {}});
    let (mut client, uri) = (Client::start(params), folder.uri("main.lam"));
    client.open_as(&uri, "import \"lib.lam\";\n{x=2}; //: Point");
    for (at, name) in [((1, 11), "Vec"), ((1, 1), "across")] {
        let changes = rename(&mut client, &uri, at, name)["result"]["changes"].take();
        for file in ["lib.lam", "other.lam", "main.lam"] {
            assert_eq!(changes[folder.uri(file)].as_array().unwrap().len(), 1);
        }
    }
}

#[test]
fn a_rename_that_would_change_a_verdict_is_refused() {
    let mut client = Client::new(json!({}));
    let refusals = [
        "{a=1}; //: {b:Nat}",
        "{a=1, c=2} as {c:Nat}; //= {a=1, c=2}",
        " a = true; (λa:Nat. a) a; //! type-mismatch `a`",
    ]
    .map(|program| {
        client.open(program);
        format!(
            "{}\n",
            rename(&mut client, URI, (0, 1), "b")["error"]["message"]
        )
    });
    expect![[r#"
        "Can't rename: the expectation at line 1 of example.lam fails, and would pass only because of the new name."
        "Can't rename: the expectation at line 1 of example.lam would no longer pass."
        "Can't rename: the expectation at line 1 of example.lam would no longer pass."
    "#]].assert_eq(&refusals.concat());
}

const OPTIONS: RunOptions = RunOptions {
    budget: Budget {
        steps: 10_000,
        effort: 1_000_000,
        memory: 1 << 24,
        time: None,
    },
    notation: Notation::Unicode,
    width: 200,
    elision_is_limit: false,
};

fn open(text: &str) -> (Analysis, File) {
    let mut db = Database::default();
    let file = db.open_unnamed(None, text.to_owned());
    (Analysis::of(&mut db, file), file)
}

/// Whether each expectation passes, as `lamlens test` judges it.
fn passes(text: &str) -> Vec<bool> {
    let (analysis, file) = open(text);
    let checks = Checks::new(&analysis, file, OPTIONS.notation, Strictness::Lenient).unwrap();
    let judged = checks.run(&analysis, file, OPTIONS).unwrap();
    let verdicts = judged.iter().flat_map(|it| &it.verdicts);
    verdicts.map(|it| it.outcome == Outcome::Passed).collect()
}

/// Renames, at its first place, each name that an expectation spells. Gives how many renames were
/// made, and how many were refused for a verdict's sake.
fn rename_each(text: &str) -> [usize; 2] {
    let is_name = |kind| matches!(kind, SyntaxKind::LowerName | SyntaxKind::UpperName);
    let all = expectations(text);
    let spelt = all.iter().flat_map(|it| {
        let names = tokenize(&it.wanted).filter(|token| is_name(token.kind));
        names.map(|token| &it.wanted[token.range])
    });
    let mut spelt = BTreeSet::from_iter(spelt);
    let ((analysis, file), before, mut counts) = (open(text), passes(text), [0, 0]);
    for token in tokenize(text).filter(|it| spelt.remove(&text[it.range])) {
        let name = if token.kind == SyntaxKind::UpperName {
            "Fresh"
        } else {
            "fresh"
        };
        let Ok(mut renaming) = analysis.rename(&[file], token.range.start(), name).unwrap() else {
            continue;
        };
        let rehearsal = Rehearsal::new(&analysis, &mut renaming).unwrap();
        let objection = rehearsal.objection(OPTIONS, &AtomicBool::new(false));
        let edits = renaming.changes.first().map_or(&[][..], |(_, edits)| edits);
        let renamed = applied(text, 0.into(), edits);
        assert_eq!(
            passes(&renamed) == before,
            objection.is_none(),
            "{objection:?}\n{renamed}"
        );
        counts[usize::from(objection.is_some())] += 1;
    }
    counts
}

#[test]
fn the_cases_and_examples_keep_their_verdicts() {
    let (mut made, mut refused) = (0, 0);
    for folder in ["test-data/cases", "test-data/examples"] {
        let paths = fs::read_dir(repository().join(folder)).unwrap();
        for path in paths.map(|it| it.unwrap().path()).filter(|it| it.is_file()) {
            let text = fs::read_to_string(path).unwrap();
            for program in programs(&text) {
                let counts = rename_each(&text[program]);
                (made, refused) = (made + counts[0], refused + counts[1]);
            }
        }
    }
    assert!(made > 10 * refused, "{made} made, {refused} refused");
}

//! After an edit, only what it can affect is evaluated again, and the results are those of a fresh
//! run.

use std::sync::atomic::AtomicBool;

use lamlens_ide::{Analysis, Database, File};
use lamlens_run::{Evaluator, Goal, ItemResult};
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::OPTIONS;

const LINES: [&str; 22] = [
    "n = 1;",
    "n = succ n;",
    "n = true;",
    "r = ref n;",
    "r = ref 7;",
    "s = r;",
    "r := succ !r;",
    "!s;",
    "#store;",
    "n;",
    "bump = λ_:Unit. r := !r + n;",
    "bump unit;",
    "T = Nat;",
    "T;",
    "(λx:T. x) as Top;",
    "id' = λx:T. x;",
    "id';",
    "μx:Nat. (bump unit; x);",
    "n = raise 1 as Nat;",
    "cell = ref (λ_:Unit. !r);",
    "!cell unit;",
    "",
];

struct Editor {
    db: Database,
    file: File,
    evaluator: Evaluator,
}

impl Editor {
    fn new() -> Editor {
        let mut db = Database::default();
        Editor {
            file: db.open_unnamed(None, String::new()),
            db,
            evaluator: Evaluator::default(),
        }
    }

    /// How many items were evaluated, and each result.
    fn run(&mut self, text: &str) -> (usize, Vec<ItemResult>) {
        self.db.set_text(self.file, text.to_owned());
        let (plan, mut results) = (
            Analysis::of(&mut self.db, self.file)
                .plan(self.file, Goal::Shown)
                .unwrap(),
            Vec::new(),
        );
        (
            self.evaluator
                .run(&plan, OPTIONS, &AtomicBool::new(false), |_, result| {
                    results.push(result.clone());
                    std::ops::ControlFlow::Continue(())
                }),
            results,
        )
    }
}

#[test]
fn an_edit_evaluates_its_item_its_users_and_the_effects_below() {
    let (mut editor, mut text) = (
        Editor::new(),
        "a = 1; b = a + 10; c = 2; r = ref 0; r := 5; c * c; !r;".to_owned(),
    );
    assert_eq!(editor.run(&text).0, 7);
    for (old, new, evaluated) in [
        ("", "\n", 0),
        ("c * c", "c + c", 1),
        ("a = 1", "a = 3", 2),
        ("r := 5", "r := 6", 2),
        ("ref 0", "ref 1", 3),
    ] {
        text = text.replacen(old, new, 1);
        assert_eq!(
            editor.run(&text),
            (evaluated, Editor::new().run(&text).1),
            "{new}"
        );
    }
}

#[test]
fn a_definition_that_moves_out_of_an_import_is_printed() {
    let mut editor = Editor::new();
    let library = editor
        .db
        .open("/library.lam".as_ref(), "one = 1; p = {a=1+1};".to_owned());
    let import = format!(
        "import {:?};",
        editor.db.source(library).identity().unwrap()
    );
    editor.run(&format!("{import} p.a;"));
    editor.db.set_text(library, "one = 1;".to_owned());
    drop(Analysis::of(&mut editor.db, library));
    assert_eq!(
        editor.run(&format!("{import} p = {{a=1+1}}; p.a;")).1[1]
            .value
            .as_deref(),
        Some("{a=2}")
    );
}

proptest! {
    #![proptest_config(crate::seeded(300))]

    #[test]
    fn edits_give_what_a_fresh_run_gives(
        setting in select(&["", "#untyped;"][..]),
        edits in prop::collection::vec((any::<Index>(), select(&LINES[..]), any::<bool>()), 1..30),
    ) {
        let (mut editor, mut lines) = (Editor::new(), vec!["n = 1;", "r = ref n;", "bump = λ_:Unit. r := !r + n;", "#store;"]);
        for (at, line, replaces) in edits {
            let at = at.index(lines.len());
            lines.splice(at..at + usize::from(replaces), [line]);
            let text = setting.to_owned() + &lines.join("\n");
            prop_assert_eq!(editor.run(&text).1, Editor::new().run(&text).1, "{}", text);
        }
    }
}

#[test]
fn a_result_is_called_anew_when_a_definition_that_it_does_not_use_changes() {
    let mut editor = Editor::new();
    let mut run = |definitions: &str| {
        let (evaluated, results) = editor.run(&format!("#calculus lambda; {definitions} λx y. x;"));
        (evaluated, results.last().unwrap().called.join(" "))
    };
    assert_eq!(run("I = λa. a; K = λa b. a;").1, "K");
    assert_eq!(run("I = λa. a; K = λa b. b;"), (1, String::new()));
    assert_eq!(run("I = λa. a; K = λa b. I a;"), (1, "K".to_owned()));
    assert_eq!(run("I = λa. a a; K = λa b. I a;"), (2, String::new()));
}

//! Counts salsa's executions, to show how much work an edit causes.

use std::panic::AssertUnwindSafe;
use std::sync::{Arc, Mutex};

use lamlens_db::{Database, File};
use lamlens_types::check::Summary;
use salsa::{Cancelled, DatabaseKeyIndex, EventKind};

const PROGRAM: &str = "Point = {x:Nat, y:Nat};
origin = {x=0, y=0};
norm = λp:Point. p.x + p.y;
twice = λf x. f (f x);
size = norm origin;
twice succ size;
other = true;
";

struct Counting {
    db: Database,
    file: File,
    /// The queries that salsa ran, and how many more it confirmed.
    events: Arc<Mutex<(Vec<String>, usize)>>,
    before: Vec<Arc<Summary>>,
}

impl Counting {
    fn new(text: &str) -> Counting {
        let events = Arc::new(Mutex::new((Vec::new(), 0)));
        let log = events.clone();
        let name = |key: DatabaseKeyIndex| format!("{key:?}").split('(').next().unwrap().to_owned();
        let mut db = Database::with_observer(move |event| match event.kind {
            EventKind::WillExecute { database_key } => {
                log.lock().unwrap().0.push(name(database_key))
            }
            EventKind::DidValidateMemoizedValue { .. } => log.lock().unwrap().1 += 1,
            _ => {}
        });
        let file = db.open_unnamed(None, text.into());
        assert!(db.update(file, &|| false));
        Counting {
            db,
            file,
            events,
            before: Vec::new(),
        }
    }

    fn edit(&mut self, old: &str, new: &str) -> &mut Self {
        let source = self.db.source(self.file);
        let text = source.text().replacen(old, new, 1);
        assert_ne!(text, source.text());
        self.before = source
            .items()
            .iter()
            .map(|&item| self.db.summary(item).clone())
            .collect();
        *self.events.lock().unwrap() = Default::default();
        self.db.set_text(self.file, text);
        assert!(self.db.update(self.file, &|| false));
        self
    }

    fn ran(&self, query: &str) -> usize {
        self.events
            .lock()
            .unwrap()
            .0
            .iter()
            .filter(|name| *name == query)
            .count()
    }

    /// The first word of each item that the last edit checked.
    fn rechecked(&self) -> Vec<&str> {
        let is_new = |item: &&_| {
            !self
                .before
                .iter()
                .any(|old| Arc::ptr_eq(old, self.db.summary(**item)))
        };
        let items = self.db.source(self.file).items().iter().filter(is_new);
        let words: Vec<_> = items
            .map(|&item| self.db.text(item).split(' ').next().unwrap())
            .collect();
        assert_eq!(words.len(), self.ran("summary"));
        words
    }
}

const NONE: [&str; 0] = [];

#[test]
fn opening_checks_each_item_once() {
    assert_eq!(Counting::new(PROGRAM).rechecked().len(), 7);
}

#[test]
fn a_new_line_or_a_comment_reparses_and_rechecks_nothing() {
    let mut counting = Counting::new(PROGRAM);
    for (old, new) in [("", "\n"), ("norm =", "// The sum.\nnorm =")] {
        assert_eq!(counting.edit(old, new).ran("body"), 0);
        assert_eq!(counting.rechecked(), NONE);
    }
}

#[test]
fn respacing_an_item_reparses_it_and_rechecks_nothing() {
    let mut counting = Counting::new(PROGRAM);
    assert_eq!(
        counting
            .edit("p.x + p.y", "p.x\n  + /* and */ (p.y)")
            .ran("body"),
        1
    );
    assert_eq!(counting.rechecked(), NONE);
}

#[test]
fn an_edit_that_keeps_the_signature_rechecks_that_item_only() {
    let mut counting = Counting::new(PROGRAM);
    assert_eq!(
        counting
            .edit("p.x + p.y", "let sum = p.x + p.y in sum * sum")
            .rechecked(),
        ["norm"]
    );
    assert_eq!(
        counting
            .edit("{x=0, y=0}", "let zero = 0 in {x=zero | {y=zero}}")
            .rechecked(),
        ["origin"]
    );
    assert_eq!(
        counting
            .edit("λf x. f (f x)", "λf:'t → 't. λy. f y")
            .rechecked(),
        ["twice"]
    );
}

#[test]
fn a_new_signature_rechecks_its_users_and_stops_where_theirs_stay() {
    let mut counting = Counting::new(PROGRAM);
    assert_eq!(
        counting.edit("y=0}", "y=0, z=0}").rechecked(),
        ["origin", "size"]
    );
    assert_eq!(
        counting.edit("p.y;", "!(ref p.y);").rechecked(),
        ["norm", "size", "twice"]
    );
}

#[test]
fn a_new_item_is_checked_with_those_whose_names_it_takes() {
    let mut counting = Counting::new(PROGRAM);
    assert_eq!(counting.edit("", "first = 1;\n").rechecked(), ["first"]);
    assert_eq!(
        counting
            .edit("size =", "origin = {x=1, y=1};\nsize =")
            .rechecked(),
        ["origin", "size"]
    );
    assert_eq!(counting.edit("first = 1;\n", "").rechecked(), NONE);
}

#[test]
fn breaking_a_definition_does_not_recheck_the_chain_below_it() {
    let chain: String = (1..50)
        .map(|i| format!("f{i} = λn:Nat. if iszero n then f{} n else 0;\n", i - 1))
        .collect();
    let mut counting = Counting::new(&format!("f0 = λn:Nat. n;\n{chain}"));
    assert_eq!(counting.edit("f9 n", "f9 nn").rechecked(), ["f10", "f11"]);
}

#[test]
fn the_work_of_an_edit_does_not_grow_with_the_file() {
    let work = |count: usize| {
        let chain: String = (1..count)
            .map(|i| format!("f{i} = λn:Nat. if iszero n then f{} n else 0;\n", i - 1))
            .collect();
        let mut counting = Counting::new(&format!("f0 = λn:Nat. n;\n{chain}"));
        [
            ("f9 n", "f9 nn"),
            ("f9 nn", "f9 n"),
            ("f20 =", "g = 1;\nf20 ="),
            ("", "\n"),
        ]
        .map(|(old, new)| counting.edit(old, new).events.lock().unwrap().clone())
    };
    assert_eq!(work(1000), work(8000));
}

#[test]
fn closing_a_comment_brings_back_what_was_known() {
    let mut counting = Counting::new(PROGRAM);
    counting.edit("twice =", "/* twice =");
    // The open comment was an item too, and took over the input of one.
    assert_eq!(counting.edit("/* twice", "/* */ twice").ran("summary"), 1);
}

#[test]
fn an_update_that_pauses_goes_on_from_there() {
    let mut db = Database::default();
    let file = db.open_unnamed(None, format!("{PROGRAM}nope;"));
    assert_eq!(
        std::iter::repeat_with(|| db.update(file, &|| true)).position(|is_done| is_done),
        Some(8)
    );
    assert_eq!(
        db.source(file).items_with_problems().collect::<Vec<_>>(),
        [7]
    );
}

#[test]
fn a_write_cancels_a_snapshot() {
    let Counting { mut db, file, .. } = Counting::new("1;");
    let snapshot = db.clone();
    let reader = std::thread::spawn(move || {
        Cancelled::catch(AssertUnwindSafe(|| {
            loop {
                snapshot.stop_if_cancelled();
            }
        }))
    });
    db.set_text(file, "nope;".into());
    assert!(matches!(
        reader.join().unwrap(),
        Err(Cancelled::PendingWrite)
    ));
}

#[test]
fn work_that_an_item_no_longer_needs_goes_to_the_items_below() {
    let doublings = (0..15)
        .map(|i| format!("f{} = λx. f{i} (f{i} x);\n", i + 1))
        .collect::<String>();
    let greedy = format!("{{{}}};", "f15, ".repeat(100));
    let mut counting = Counting::new(&format!("f0 = λx. {{x}};\n{doublings}{greedy}\nf15;\n1;"));
    let last_errors = |counting: &Counting| {
        let states = counting.db.source(counting.file).states();
        states[states.len() - 3..]
            .iter()
            .map(|state| state.has_error)
            .collect::<Vec<_>>()
    };
    assert_eq!(last_errors(&counting), [true, true, false]);
    assert_eq!(
        last_errors(counting.edit(&greedy, "{};")),
        [false, false, false]
    );
    assert_eq!(
        last_errors(counting.edit("{};", &greedy)),
        [true, true, false]
    );
}

#[test]
fn only_the_work_by_hand_that_an_edit_reaches_is_judged_again() {
    let mut counting = Counting::new(
        "one = 1;
two = succ one;
#steps pred two ⟶ 1;
#steps pred 7 ⟶ 6;
#prove ⊢ true : Bool by T-True;
",
    );
    let verdicts = |counting: &Counting| {
        let items = counting.db.source(counting.file).items().iter();
        Vec::from_iter(items.filter_map(|&item| counting.db.verdict(item)))
    };
    for (old, new, wanted) in [
        ("⟶ 6", "⟶ 5", [false, true, false]),
        ("T-True", "?", [false, false, true]),
        ("one = 1;", "// Numbers\nother = 3;\none = 1;", [false; 3]),
        ("one = 1;", "one = 2;", [true, false, false]),
    ] {
        let before = verdicts(&counting);
        let after = verdicts(counting.edit(old, new));
        let judged = Vec::from_iter(before.iter().zip(&after).map(|(a, b)| !Arc::ptr_eq(a, b)));
        assert_eq!(judged, wanted, "{new}");
    }
}

#[test]
fn only_an_edited_item_is_searched_for_blanks_again() {
    let mut counting = Counting::new("a = ⟦1⟧;\nb = ⟦2⟧ + ⟦3⟧;\nc = 4;\n");
    let counts = |counting: &Counting| {
        let items = counting.db.source(counting.file).items().iter();
        Vec::from_iter(items.map(|&item| counting.db.blanks(item).len()))
    };
    assert_eq!(counts(&counting), [1, 2, 0]);
    assert_eq!(counts(counting.edit("⟦2⟧", "2")), [1, 1, 0]);
    assert_eq!(counting.ran("blanks"), 1);
}

//! Counts salsa's executions, to show how much work an edit causes.

use std::panic::AssertUnwindSafe;
use std::sync::{Arc, Mutex};

use lamlens_db::{Database, File, items_with_problems};
use salsa::plumbing::AsId;
use salsa::{Cancelled, Database as _, DatabaseKeyIndex, EventKind};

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
    executed: Arc<Mutex<Vec<DatabaseKeyIndex>>>,
}

impl Counting {
    fn new(text: &str) -> Counting {
        let executed = Arc::new(Mutex::new(Vec::new()));
        let log = executed.clone();
        let mut db = Database::with_observer(move |event| {
            if let EventKind::WillExecute { database_key } = event.kind {
                log.lock().unwrap().push(database_key);
            }
        });
        let file = db.new_file(text.into());
        items_with_problems(&db, file);
        Counting { db, file, executed }
    }

    fn edit(&mut self, old: &str, new: &str) -> &mut Self {
        let text = self.file.text(&self.db).replacen(old, new, 1);
        assert_ne!(text, **self.file.text(&self.db));
        self.executed.lock().unwrap().clear();
        self.db.set_text(self.file, text.into());
        items_with_problems(&self.db, self.file);
        self
    }

    /// The first word of each item for which the last edit ran `query`.
    fn ran(&self, query: &str) -> Vec<&str> {
        let executed = self.executed.lock().unwrap();
        let keys: Vec<_> =
            executed.iter().filter(|key| self.db.ingredient_debug_name(key.ingredient_index()) == query).collect();
        let items =
            self.file.items(&self.db).iter().filter(|item| keys.iter().any(|key| key.key_index() == item.as_id()));
        let words: Vec<_> = items.map(|item| item.text(&self.db).split(' ').next().unwrap()).collect();
        assert_eq!(words.len(), keys.len());
        words
    }

    fn rechecked(&self) -> Vec<&str> {
        self.ran("summary")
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
        assert_eq!(counting.edit(old, new).ran("body"), NONE);
        assert_eq!(counting.rechecked(), NONE);
    }
}

#[test]
fn respacing_an_item_reparses_it_and_rechecks_nothing() {
    let mut counting = Counting::new(PROGRAM);
    assert_eq!(counting.edit("p.x + p.y", "p.x\n  + /* and */ (p.y)").ran("body"), ["norm"]);
    assert_eq!(counting.rechecked(), NONE);
}

#[test]
fn an_edit_that_keeps_the_signature_rechecks_that_item_only() {
    let mut counting = Counting::new(PROGRAM);
    assert_eq!(counting.edit("p.x + p.y", "let sum = p.x + p.y in sum * sum").rechecked(), ["norm"]);
    assert_eq!(counting.edit("{x=0, y=0}", "let zero = 0 in {x=zero | {y=zero}}").rechecked(), ["origin"]);
    assert_eq!(counting.edit("λf x. f (f x)", "λf:'t → 't. λy. f y").rechecked(), ["twice"]);
}

#[test]
fn a_new_signature_rechecks_its_users_and_stops_where_theirs_stay() {
    let mut counting = Counting::new(PROGRAM);
    assert_eq!(counting.edit("y=0}", "y=0, z=0}").rechecked(), ["origin", "size"]);
    assert_eq!(counting.edit("p.y;", "!(ref p.y);").rechecked(), ["norm", "size", "twice"]);
}

#[test]
fn a_new_item_is_checked_with_those_whose_names_it_takes() {
    let mut counting = Counting::new(PROGRAM);
    assert_eq!(counting.edit("", "first = 1;\n").rechecked(), ["first"]);
    assert_eq!(counting.edit("size =", "origin = {x=1, y=1};\nsize =").rechecked(), ["origin", "size"]);
    assert_eq!(counting.edit("first = 1;\n", "").rechecked(), NONE);
}

#[test]
fn breaking_a_definition_does_not_recheck_the_chain_below_it() {
    let chain: String = (1..50).map(|i| format!("f{i} = λn:Nat. if iszero n then f{} n else 0;\n", i - 1)).collect();
    let mut counting = Counting::new(&format!("f0 = λn:Nat. n;\n{chain}"));
    assert_eq!(counting.edit("f9 n", "f9 nn").rechecked(), ["f10", "f11"]);
}

#[test]
fn a_write_cancels_a_snapshot() {
    let mut db = Database::default();
    let file = db.new_file("1;".into());
    let snapshot = db.clone();
    let reader = std::thread::spawn(move || {
        Cancelled::catch(AssertUnwindSafe(|| {
            loop {
                items_with_problems(&snapshot, file);
            }
        }))
    });
    db.set_text(file, "nope;".into());
    assert!(matches!(reader.join().unwrap(), Err(Cancelled::PendingWrite)));
    assert_eq!(items_with_problems(&db, file), [0]);
}

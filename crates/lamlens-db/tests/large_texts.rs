//! In a large text, bodies are dropped while the items are checked, and nothing else may be lost
//! with them.

use lamlens_db::{Database, File};

fn chain(count: usize) -> String {
    (1..count)
        .map(|i| format!("f{i} = λn:Nat. if iszero n then f{} n else 0;\n", i - 1))
        .collect()
}

fn faulty(db: &mut Database, file: File, text: &str) -> Vec<usize> {
    db.set_text(file, text.to_owned());
    assert!(db.update(file, &|| false));
    db.source(file).items_with_problems().collect()
}

#[test]
fn each_item_is_checked_with_its_own_body() {
    let lines = (0..20_000).map(|i| {
        if i % 7 == 3 {
            format!("x{i} = succ true;")
        } else {
            format!("x{i} = {i};")
        }
    });
    let mut db = Database::default();
    let file = db.open_unnamed(None, lines.collect());
    let checked = std::cell::Cell::new(0);
    while !db.update(file, &|| checked.replace(checked.get() + 1) % 3001 == 0) {}
    assert!(
        db.source(file)
            .items_with_problems()
            .eq((3..20_000).step_by(7))
    );
    for (position, &item) in db.source(file).items().iter().enumerate() {
        assert_eq!(
            db.summary(item).name.as_deref(),
            Some(&*format!("x{position}"))
        );
    }
}

#[test]
fn an_item_whose_body_was_dropped_is_checked_again_when_edited() {
    let (mut db, text) = (
        Database::default(),
        format!("f0 = λn:Nat. n;\n{}", chain(5000)),
    );
    let file = db.open_unnamed(None, String::new());
    assert_eq!(faulty(&mut db, file, &text), []);
    assert_eq!(
        faulty(&mut db, file, &text.replace("f3999 n", "f3999 nn")),
        [4000]
    );
    assert_eq!(
        faulty(
            &mut db,
            file,
            &text.replace("f2999 n else 0;", "f2999 n else 0")
        ),
        [3000]
    );
    assert_eq!(
        faulty(&mut db, file, &text.replace("iszero", "succ")).len(),
        4999
    );
}

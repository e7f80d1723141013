//! However a text was reached, and however broken it is, and wherever work on it was cancelled, the
//! answers are those of a fresh open.

use std::fs;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicIsize, Ordering};
use std::sync::{Arc, OnceLock};

use lamlens_ide::{
    Analysis, Database, ExplainOptions, File, HintOptions, Notation, TextRange, TextSize, Trigger,
};
use proptest::prelude::*;
use proptest::sample::{Index, select};

const SAMPLES: [&str; 9] = [
    include_str!("../../../../test-data/tour.lam"),
    include_str!("../../../../test-data/cases/effects.lam"),
    include_str!("../../../../test-data/cases/environments.lam"),
    include_str!("../../../../test-data/cases/corners.lam"),
    include_str!("../../../../test-data/cases/printing.lam"),
    include_str!("../../../../test-data/mistakes/books.txt"),
    include_str!("../../../../test-data/mistakes/haskell.txt"),
    include_str!("../../../../test-data/mistakes/ml.txt"),
    include_str!("../../../../test-data/mistakes/python-and-javascript.txt"),
];

const NOTATION: Notation = Notation::Unicode;

/// Everything that can be asked, at the given places.
fn answers(analysis: &Analysis, file: File, offsets: impl Iterator<Item = usize>) -> Vec<String> {
    let whole = crate::whole(analysis.source(file).text());
    let hints = HintOptions {
        parameters: true,
        lets: true,
        subsumption: true,
    };
    let mut all = vec![
        format!(
            "{:?}",
            (
                analysis.diagnostics(file, NOTATION),
                analysis.hints(file, whole, hints, NOTATION),
                analysis.tokens(file, whole)
            )
        ),
        format!(
            "{:?}",
            (
                analysis.symbols(file, NOTATION),
                analysis.folds(file),
                analysis.links(file),
                analysis.format(file),
                analysis.conversions(file, &[])
            )
        ),
    ];
    for offset in offsets.map(|offset| TextSize::new(offset as u32)) {
        let (files, at) = (&[file], TextRange::empty(offset));
        let explained = analysis
            .explain(file, at, ExplainOptions::default())
            .unwrap()
            .map(|it| it.text(analysis.source(file).lines()));
        all.extend([
            format!(
                "{:?}",
                (
                    analysis.hover(file, offset, NOTATION),
                    analysis.definition(file, offset),
                    analysis.type_definition(file, offset)
                )
            ),
            format!(
                "{:?}",
                (
                    analysis.references(files, offset),
                    analysis.prepare_rename(file, offset),
                    analysis
                        .rename(files, offset, "fresh")
                        .map(|it| it.map(|it| it.changes))
                )
            ),
            format!(
                "{:?}",
                (
                    analysis.completion(file, offset, Trigger::User, NOTATION),
                    analysis.actions(file, at, NOTATION),
                    analysis.selections(file, offset),
                    explained
                )
            ),
        ]);
    }
    analysis
        .plan(file, lamlens_run::Goal::Everything)
        .unwrap()
        .run(crate::OPTIONS, &AtomicBool::new(false), |result| {
            assert!(
                !result
                    .reason
                    .as_ref()
                    .is_some_and(|reason| reason.contains("fault")),
                "a well-typed term went wrong: {result:?}"
            );
            all.push(format!("{result:?}"));
            ControlFlow::Continue(())
        });
    all
}

fn without_comments(sample: &str) -> String {
    sample
        .lines()
        .flat_map(|line| [line.split("//").next().unwrap().trim_end(), "\n"])
        .collect()
}

/// A database whose work can be cancelled at any point: a pause between items, or a salsa event,
/// which every query and every look at the interrupter is.
struct Cancellable {
    db: Database,
    points_left: Arc<AtomicIsize>,
}

impl Cancellable {
    fn new() -> Cancellable {
        let points_left = Arc::new(AtomicIsize::new(isize::MAX));
        let interrupter = Arc::new(OnceLock::<Arc<AtomicBool>>::new());
        let (left, flag) = (points_left.clone(), interrupter.clone());
        let db = Database::with_observer(move |_| {
            if left.fetch_sub(1, Ordering::Relaxed) == 0 {
                flag.wait().store(true, Ordering::Relaxed);
            }
        });
        interrupter.set(db.interrupter()).unwrap();
        Cancellable { db, points_left }
    }

    /// Checks a file and asks about it, as far as `point`. Gives whether that point was reached.
    fn cancel_at(&mut self, file: File, point: isize) -> bool {
        self.points_left.store(point, Ordering::Relaxed);
        let should_pause = || self.points_left.fetch_sub(1, Ordering::Relaxed) == 0;
        if let Some(analysis) = Analysis::new(&mut self.db, &[file], &should_pause) {
            _ = analysis.diagnostics(file, NOTATION);
            _ = analysis.plan(file, lamlens_run::Goal::Everything);
        }
        self.db.interrupter().store(false, Ordering::Relaxed);
        self.points_left.swap(isize::MAX, Ordering::Relaxed) < 0
    }
}

#[test]
fn cancelling_at_any_point_leaves_nothing_stale() {
    const LIBRARIES: [&str; 4] = [
        "T = Nat; a = 1; b = λx:T. {a, x};",
        "T = Bool; b = λx:T. x; a = true;",
        "#exception String; a = 2; let b = succ;",
        "#untyped; T/; a = T; b = λx. x;",
    ];
    const USER: &str = "import \"library.lam\"; c = b a; succ a; λy:T. c; raise a;";
    let folder = std::env::temp_dir();
    let open = |db: &mut Database, library: &str| {
        [("library.lam", library), ("user.lam", USER)]
            .map(|(name, text)| db.open(&folder.join(name), text.to_owned()))
    };
    let all_answers = |db: &mut Database, files: [File; 2]| {
        files.map(|file| answers(&Analysis::of(db, file), file, [].into_iter()))
    };
    for (first, cancelled) in LIBRARIES.iter().zip(LIBRARIES.iter().cycle().skip(1)) {
        for last in [first, cancelled] {
            let mut fresh = Database::default();
            let files = open(&mut fresh, last);
            let expected = all_answers(&mut fresh, files);
            for point in 0.. {
                let mut edited = Cancellable::new();
                let files @ [library, user] = open(&mut edited.db, first);
                Analysis::of(&mut edited.db, user);
                edited.db.set_text(library, cancelled.to_string());
                if !edited.cancel_at(user, point) {
                    assert!(point > 10);
                    break;
                }
                edited.db.set_text(library, last.to_string());
                assert_eq!(all_answers(&mut edited.db, files), expected, "at {point}");
            }
        }
    }
}

#[test]
fn origins_follow_an_edit_that_keeps_the_signature() {
    let mut db = Database::default();
    let text =
        |definition: &str| format!("a = {{x=1}}; b = {{x=2}}; p = {definition}; q = p; q.x; q.y;");
    let file = db.open_unnamed(None, text("a"));
    for (definition, target) in [("a", 5), ("b", 16), ("let n = 1 in {x=n}", 40)] {
        let text = text(definition);
        db.set_text(file, text.as_str().into());
        let found = Analysis::of(&mut db, file)
            .definition(file, TextSize::new(text.find("q.x").unwrap() as u32 + 2))
            .unwrap()
            .unwrap();
        assert_eq!(u32::from(found.targets[0].range.start()), target);
    }
}

/// Its ranges are mapped from another text, so an edit that uses them could tear the real one.
#[test]
fn every_request_survives_every_place_in_a_mistake() {
    for (_, text) in crate::mistakes::mistakes() {
        let (_, analysis, file, _) = crate::open(&text);
        let offsets = text.char_indices().map(|(offset, _)| offset);
        answers(&analysis, file, offsets.step_by(2 * crate::stride()));
    }
}

/// Each example is typed in, a character at a time. The long mode asks at every position of every
/// prefix, and the quick one at the cursor and at one place that moves about.
#[test]
fn every_request_survives_every_prefix() {
    let examples = fs::read_dir(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/../../test-data/examples"
    ))
    .unwrap();
    let examples = examples.map(|entry| fs::read_to_string(entry.unwrap().path()).unwrap());
    for example in examples
        .chain([SAMPLES[0].to_owned()])
        .map(|text| without_comments(&text))
    {
        let mut db = Database::default();
        let file = db.open_unnamed(None, String::new());
        for (end, _) in example.char_indices().step_by(crate::stride()) {
            let text = &example[..end];
            db.set_text(file, text.to_owned());
            let is_asked = |&offset: &usize| {
                crate::is_long_mode()
                    || offset == end
                    || offset == end * end % 61 + end.saturating_sub(61)
            };
            let offsets = (0..=end)
                .filter(|&offset| text.is_char_boundary(offset))
                .filter(is_asked);
            assert!(
                answers(&Analysis::of(&mut db, file), file, offsets)
                    .iter()
                    .all(|answer| !answer.contains("Err(PendingWrite)"))
            );
        }
    }
}

#[test]
fn every_request_survives_every_place_in_a_half_typed_pattern_or_group() {
    const ITEMS: [&str; 4] = [
        "letrec f (a, {x=b}) : Nat = g [a] and g l = f (1, {x=2}) in g;",
        "let rec f (n:Nat) = g and g = case [] of [<a=succ 0>] ⇒ 1 | _ :: t ⇒ 2;",
        "letrec f () (h :: t : List Nat) = let [_] = t in <l=h ≥ 1 && h < 2>;",
        "λX (k:∀Y. Y) {a, b}. k [List X] [a, \"s\" ++ b];",
    ];
    for item in ITEMS {
        let places = || item.char_indices().map(|(offset, _)| offset);
        for end in places().chain([item.len()]) {
            let (_, analysis, file, _) = crate::open(&item[..end]);
            let is_asked = |&at: &usize| at <= end && (end == item.len() || at + 8 > end);
            let all = answers(&analysis, file, places().filter(is_asked));
            assert!(
                all.iter()
                    .all(|answer| !answer.contains("Err(PendingWrite)"))
            );
        }
    }
}

proptest! {
    #![proptest_config(crate::seeded(60))]

    #[test]
    fn edits_give_what_a_fresh_open_gives(
        sample in select(&SAMPLES[..]),
        edits in prop::collection::vec((any::<[Index; 2]>(), prop_oneof![0..3usize, 0..200usize], prop_oneof![0..3usize, 0..200usize], prop_oneof![0..30isize, 0..3000isize], any::<bool>()), 1..10),
    ) {
        let mut text = without_comments(sample);
        let mut edited = Cancellable::new();
        let file = edited.db.open_unnamed(None, text.as_str().into());
        let last = edits.len() - 1;
        for (index, ([at, from], removed, copied, point, is_resumed)) in edits.into_iter().enumerate() {
            let stretch = |start: Index, length: usize| {
                let start = text.floor_char_boundary(start.index(text.len() + 1));
                start..text.floor_char_boundary(start + length)
            };
            let (replaced, replacement) = (stretch(at, removed), text[stretch(from, copied)].to_owned());
            text.replace_range(replaced, &replacement);
            edited.db.set_text(file, text.as_str().into());
            if edited.cancel_at(file, point) && !is_resumed && index < last {
                continue;
            }
            let (_, fresh, fresh_file, _) = crate::open(&text);
            let offsets = || text.char_indices().map(|(offset, _)| offset).step_by(97);
            prop_assert_eq!(answers(&Analysis::of(&mut edited.db, file), file, offsets()), answers(&fresh, fresh_file, offsets()));
        }
    }
}

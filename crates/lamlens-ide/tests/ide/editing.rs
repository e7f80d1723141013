//! However a text was reached, and however broken it is, the answers are those of a fresh open.

use std::ops::ControlFlow;
use std::sync::atomic::AtomicBool;

use lamlens_ide::{Analysis, Budget, Database, File, Notation, RunOptions, TextSize};
use proptest::prelude::*;
use proptest::sample::{Index, select};

const SAMPLES: [&str; 5] = [
    include_str!("../../../../test-data/tour.lam"),
    include_str!("../../../../test-data/cases/effects.lam"),
    include_str!("../../../../test-data/cases/environments.lam"),
    include_str!("../../../../test-data/cases/corners.lam"),
    include_str!("../../../../test-data/cases/printing.lam"),
];

/// Everything that can be asked, at the given places.
fn answers(analysis: &Analysis, file: File, offsets: impl Iterator<Item = usize>) -> Vec<String> {
    let mut all = vec![format!("{:?}", analysis.diagnostics(file, Notation::Unicode).unwrap())];
    for offset in offsets.map(|offset| TextSize::new(offset as u32)) {
        all.push(format!(
            "{:?} {:?}",
            analysis.hover(file, offset, Notation::Unicode),
            analysis.definition(file, offset)
        ));
    }
    let options = RunOptions {
        budget: Budget { steps: 1000, effort: 100_000, memory: 1 << 20 },
        notation: Notation::Unicode,
        width: 200,
        elision_is_limit: false,
    };
    analysis.plan(file, lamlens_ide::Goal::Everything).unwrap().run(options, &AtomicBool::new(false), |result| {
        assert!(
            !result.reason.as_ref().is_some_and(|reason| reason.contains("fault")),
            "a well-typed term went wrong: {result:?}"
        );
        all.push(format!("{result:?}"));
        ControlFlow::Continue(())
    });
    all
}

fn without_comments(sample: &str) -> String {
    sample.lines().flat_map(|line| [line.split("//").next().unwrap().trim_end(), "\n"]).collect()
}

#[test]
fn origins_follow_an_edit_that_keeps_the_signature() {
    let mut db = Database::default();
    let text = |definition: &str| format!("a = {{x=1}}; b = {{x=2}}; p = {definition}; q = p; q.x; q.y;");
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

#[test]
fn every_prefix_of_every_line_is_answered_near_its_end() {
    for line in SAMPLES.map(without_comments).iter().flat_map(|sample| sample.lines()) {
        for (end, _) in line.char_indices() {
            let (text, analysis, file, _) = crate::open(&line[..end]);
            let offsets = (0..=text.len() + 1)
                .filter(|&offset| offset + 12 > text.len() && (offset > text.len() || text.is_char_boundary(offset)));
            assert!(!answers(&analysis, file, offsets).is_empty());
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 200, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn edits_give_what_a_fresh_open_gives(
        sample in select(&SAMPLES[..]),
        edits in prop::collection::vec((any::<[Index; 2]>(), prop_oneof![0..3usize, 0..200usize], prop_oneof![0..3usize, 0..200usize]), 1..8),
    ) {
        let mut text = without_comments(sample);
        let mut db = Database::default();
        let file = db.open_unnamed(None, text.as_str().into());
        for ([at, from], removed, copied) in edits {
            let stretch = |start: Index, length: usize| {
                let start = text.floor_char_boundary(start.index(text.len() + 1));
                start..text.floor_char_boundary(start + length)
            };
            let (replaced, replacement) = (stretch(at, removed), text[stretch(from, copied)].to_owned());
            text.replace_range(replaced, &replacement);
            db.set_text(file, text.as_str().into());
            let (_, fresh, fresh_file, _) = crate::open(&text);
            let offsets = || text.char_indices().map(|(offset, _)| offset).step_by(17);
            prop_assert_eq!(answers(&Analysis::of(&mut db, file), file, offsets()), answers(&fresh, fresh_file, offsets()));
        }
    }
}

//! Every request is answered, an edit gives what a fresh open gives, and nothing that is well-typed
//! goes wrong. A `§` in the text is the cursor, and the text before it is typed first.
#![no_main]

use std::ops::ControlFlow;
use std::sync::atomic::AtomicBool;

use lamlens_eval::Budget;
use lamlens_ide::{
    Analysis, Cancelled, Database, ExplainOptions, File, HintOptions, Notation, TextRange,
    TextSize, Trigger,
};
use lamlens_run::{Goal, RunOptions};

const NOTATION: Notation = Notation::Unicode;

fn ask_everything(analysis: &Analysis, file: File, cursor: TextSize) -> Result<(), Cancelled> {
    let (at, whole) = (
        TextRange::empty(cursor),
        TextRange::up_to(TextSize::of(analysis.source(file).text())),
    );
    analysis.hover(file, cursor, NOTATION)?;
    analysis.definition(file, cursor)?;
    analysis.completion(file, cursor, Trigger::User, NOTATION)?;
    analysis.actions(file, at, NOTATION)?;
    analysis.hints(
        file,
        whole,
        HintOptions {
            parameters: true,
            lets: true,
            subsumption: true,
        },
        NOTATION,
    )?;
    analysis.tokens(file, whole)?;
    analysis.conversions(file, &[])?;
    _ = analysis.rename(&[file], cursor, "x")?;
    _ = analysis
        .explain(file, at, ExplainOptions::default())?
        .map(|found| found.text(analysis.source(file).lines()));
    let budget = Budget {
        steps: 300,
        effort: 30_000,
        memory: 1 << 20,
        time: None,
    };
    let options = RunOptions {
        budget,
        notation: NOTATION,
        width: 200,
        elision_is_limit: false,
    };
    analysis
        .plan(file, Goal::Everything)?
        .run(options, &AtomicBool::new(false), |result| {
            assert!(
                !result
                    .reason
                    .is_some_and(|reason| reason.ends_with("a fault in lamlens"))
            );
            ControlFlow::Continue(())
        });
    Ok(())
}

libfuzzer_sys::fuzz_target!(|marked: &str| {
    // An import would read this machine's files.
    if marked.replace('§', "").contains("import") {
        return;
    }
    let (before, after) = marked.split_once('§').unwrap_or((marked, ""));
    let [edited, fresh] = [before, ""].map(|first| {
        let mut db = Database::default();
        let file = db.open_unnamed(None, first.to_owned());
        Analysis::of(&mut db, file);
        db.set_text(file, [before, after].concat());
        (Analysis::of(&mut db, file), file)
    });
    assert_eq!(
        edited.0.diagnostics(edited.1, NOTATION).unwrap(),
        fresh.0.diagnostics(fresh.1, NOTATION).unwrap()
    );
    ask_everything(&edited.0, edited.1, TextSize::of(before)).unwrap();
});

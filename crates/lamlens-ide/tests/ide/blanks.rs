//! No edit harms a blank, and a mistake inside one is treated as anywhere else.

use lamlens_ide::{Edit, Effect, Notation, TextRange, TextSize};
use lamlens_syntax::SyntaxKind::*;
use lamlens_syntax::ast::{self, AstNode};
use lamlens_syntax::{Dialect, parse_item, split, tokenize};

use crate::mistakes::{errors, files, fixed, mistakes, reported, words};
use crate::{apply, open};

fn wrapped(text: &str, range: TextRange, [opener, closer]: [&str; 2]) -> String {
    let text_of_blank = format!("{opener}{}{closer}", &text[range]);
    apply(
        text,
        &[Edit {
            range,
            text: text_of_blank,
        }],
    )
}

/// The ranges of a text's terms and types, as far as it parses.
fn phrases(text: &str) -> Vec<TextRange> {
    let mut ranges = Vec::new();
    for span in split(text) {
        let parse = parse_item(&text[span.range], Dialect::Typed);
        let mut pending = vec![parse.node()];
        while let Some(node) = pending.pop() {
            if ast::Term::cast(node).is_some() || ast::Type::cast(node).is_some() {
                ranges.push(node.text_range() + span.range.start());
            }
            pending.extend(node.children());
        }
    }
    ranges.retain(|range| !range.is_empty());
    ranges
}

/// The text with a blank in the place of each pair of parentheses in turn, and around each phrase.
fn with_one_blank(text: &str) -> Vec<String> {
    let spellings = [["⟦", "⟧"], ["[| ", " |]"]].into_iter().cycle();
    let mut all = Vec::new();
    for (range, [opener, closer]) in phrases(text).into_iter().zip(spellings) {
        all.push(wrapped(text, range, [opener, closer]));
        if let Some(inside) = text[range]
            .strip_prefix('(')
            .and_then(|it| it.strip_suffix(')'))
        {
            all.push(apply(
                text,
                &[Edit {
                    range,
                    text: format!("{opener}{inside}{closer}"),
                }],
            ));
        }
    }
    all
}

fn brackets(text: &str) -> Vec<TextRange> {
    Vec::from_iter(tokenize(text).filter(|it| it.is_blank()).map(|it| it.range))
}

/// The text outside its one blank, and inside it.
fn sides(text: &str) -> Option<[String; 2]> {
    let [opener, closer] = brackets(text)[..] else {
        return None;
    };
    let (before, after) = (&text[..opener.end().into()], &text[closer.start().into()..]);
    let inside = &text[TextRange::new(opener.end(), closer.start())];
    Some([[before, after].concat(), inside.to_owned()])
}

/// Applies each edit that is offered for the blank, its item or a diagnostic. Gives their number.
fn assert_blank_is_kept(text: &str) -> usize {
    let (Some([outside, inside]), (_, analysis, file, _)) = (sides(text), open(text)) else {
        return 0;
    };
    let own = brackets(text);
    let diagnostics = analysis.diagnostics(file, Notation::Unicode).unwrap();
    let places = [TextRange::empty(own[0].start()), own[0].cover(own[1])];
    let mut count = 0;
    for place in diagnostics.iter().map(|it| it.range).chain(places) {
        for action in analysis.actions(file, place, Notation::Unicode).unwrap() {
            let Effect::Edit { edits, .. } = action.effect else {
                continue;
            };
            let new = apply(text, &edits);
            let covers = |edit: &Edit| {
                let mut overlaps = own.iter().filter_map(|it| it.intersect(edit.range));
                overlaps.any(|it| !it.is_empty())
            };
            let is_kept = sides(&new).is_some_and(|[new_outside, new_inside]| {
                !edits.iter().any(covers) || new_outside == outside || new_inside == inside
            });
            assert!(is_kept, "{}\n{text}\n{new}", action.title);
            count += 1;
        }
    }
    count
}

#[test]
fn no_edit_deletes_moves_or_repeats_a_bracket() {
    let wrong = mistakes().into_iter().map(|(_, program)| program);
    let all = wrong
        .chain(files("examples"))
        .flat_map(|text| with_one_blank(&text))
        .step_by(crate::stride());
    let count: usize = all.map(|text| assert_blank_is_kept(&text)).sum();
    println!("{count} edits keep their blanks");
    assert!(count * crate::stride() > 5000);
}

/// From the first `=` of a program's last definition to its `;`.
fn body_of_last_definition(text: &str) -> Option<TextRange> {
    let bodies = split(text).filter_map(|span| {
        let (item, start) = (&text[span.range], span.range.start());
        let tokens = Vec::from_iter(tokenize(item).filter(|it| !it.kind.is_trivia()));
        match &tokens[..] {
            [name, sign, first, .., last, end]
                if (name.kind, sign.kind, end.kind) == (LowerName, Equals, Semicolon) =>
            {
                Some(first.range.cover(last.range) + start)
            }
            _ => None,
        }
    });
    bodies.last()
}

#[test]
fn a_mistake_in_a_blank_gets_what_it_gets_in_parentheses() {
    let advice = |text: &str| {
        let found = reported(text);
        let fixes = found.iter().flat_map(|it| fixed(text, it.range));
        let all = Vec::from_iter(found.iter().map(words).chain(fixes)).join("\n");
        all.replace(['⟦', '('], "").replace(['⟧', ')'], "")
    };
    let (mut count, mut failures) = (0, Vec::new());
    for (_, program) in mistakes() {
        let Some(body) = body_of_last_definition(&program) else {
            continue;
        };
        let [plain, blank] = [["(", ")"], ["⟦", "⟧"]].map(|it| wrapped(&program, body, it));
        // The fix for that moves the end of the definition, and would take more into the blank.
        if advice(&plain).contains("ended the item too early") {
            continue;
        }
        count += 1;
        if advice(&plain) != advice(&blank) && advice(&program) != advice(&blank) {
            failures.push(format!("{blank}{}\n--\n{}", advice(&plain), advice(&blank)));
        }
    }
    assert!(
        count > 50 && failures.is_empty(),
        "{count}: {}",
        failures.join("\n\n\n")
    );
}

#[test]
fn a_slip_in_a_blank_is_one_error_and_its_fix_keeps_the_blank() {
    for (text, mended) in [
        ("f = ⟦fun x -> x⟧;", "f = ⟦lambda x. x⟧;"),
        ("f = λx:⟦int⟧. ⟦x + 1⟧;", "f = λx:⟦Nat⟧. ⟦x + 1⟧;"),
        ("def f(x): return ⟦x + 1⟧;", "f x = ⟦x + 1⟧;"),
        ("f = ⟦1;", "f = ⟦1⟧;"),
        ("f = [|1;", "f = [|1|];"),
        ("f = ⟦succ (1));", "f = ⟦succ (1)⟧;"),
        ("f = [|1];", "f = [|1|];"),
        ("f = [|1|;", "f = [|1|];"),
        ("f = ⟦succ (1⟧;", "f = ⟦succ (1)⟧;"),
        (
            "#prove ⊢ 0 : Nat by ⟦T-Zero;",
            "#prove ⊢ 0 : Nat by ⟦T-Zero⟧;",
        ),
    ] {
        let found = errors(text);
        assert_eq!(found.len(), 1, "{text}");
        assert_eq!(fixed(text, found[0].range), [mended]);
    }
}

#[test]
fn an_unused_let_keeps_the_blank_that_it_binds() {
    let text = "f = let x = ⟦1⟧ in 2;";
    assert_eq!(
        fixed(text, TextRange::empty(TextSize::new(8))),
        ["f = let _ = ⟦1⟧ in 2;"]
    );
}

#[test]
fn a_rewrite_goes_around_a_blank() {
    let rewritten = |marked: &str, title: &str| {
        let (text, analysis, file, cursors) = open(marked);
        let actions = analysis.actions(file, TextRange::empty(cursors[0]), Notation::Unicode);
        match actions
            .unwrap()
            .into_iter()
            .find(|it| it.title == title)
            .map(|it| it.effect)
        {
            Some(Effect::Edit { edits, .. }) => apply(&text, &edits),
            _ => panic!("{title} is not offered in {marked}"),
        }
    };
    assert_eq!(
        rewritten("§λx:⟦Nat⟧. λy:Nat. x + y;", "Erase the annotations"),
        "λx:⟦Nat⟧. λy. x + y;"
    );
    assert_eq!(
        rewritten("§succ ⟦1⟧;", "Start a reduction by hand"),
        "succ ⟦1⟧;\n#steps succ (1) ⟶ ?;"
    );
}

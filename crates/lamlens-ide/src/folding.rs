//! Folding ranges: the questions, items, blocks and comments that span several lines.

use lamlens_db::{Database, File};
use lamlens_syntax::{SyntaxKind, TextRange, TextSize, tokenize};

use crate::common::view::ItemView;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FoldKind {
    Code,
    Comment,
    Imports,
}

/// In order of their starts, and outermost first.
pub(crate) fn folds(db: &Database, file: File) -> Vec<(TextRange, FoldKind)> {
    use SyntaxKind::*;
    let source = db.source(file);
    let line = |offset: TextSize| source.lines().position(offset, lamlens_db::Unit::Utf8).line;
    let mut folds: Vec<(TextRange, FoldKind)> = Vec::new();
    // Comments and imports on neighbouring lines fold together.
    let mut add = |range: TextRange, kind: FoldKind| match folds.last_mut() {
        Some((last, like))
            if *like == kind
                && kind != FoldKind::Code
                && line(last.end()) + 1 >= line(range.start()) =>
        {
            *last = last.cover(range)
        }
        _ => folds.push((range, kind)),
    };
    let mut gap_start = TextSize::new(0);
    for view in ItemView::all(db, file).map(Some).chain([None]) {
        let gap = TextRange::new(
            gap_start,
            view.map_or(TextSize::of(source.text()), |view| view.range().start()),
        );
        let comments = tokenize(&source.text()[gap])
            .filter(|token| token.kind != Whitespace)
            .map(|token| token.range + gap.start());
        for comment in comments
            .filter(|comment| gap_start == 0.into() || line(comment.start()) > line(gap_start))
        {
            add(comment, FoldKind::Comment);
        }
        let Some(view) = view else { break };
        gap_start = view.range().end();
        if view.is_question() || view.is_directive("#hidden") {
            add(view.rest_of_question(), FoldKind::Code);
        }
        add(
            view.range(),
            if db.import_path(view.item()).is_some() {
                FoldKind::Imports
            } else {
                FoldKind::Code
            },
        );
        if line(view.range().start()) + 1 < line(gap_start) {
            let parse = view.parse();
            let blocks = parse.syntax().descendants().filter(|node| {
                matches!(
                    node.kind(),
                    Record
                        | RecordType
                        | VariantType
                        | Paren
                        | Tuple
                        | List
                        | Case
                        | Arm
                        | Lambda
                        | Binding
                        | Field
                        | Inference
                )
            });
            for node in blocks {
                add(node.text_range() + view.range().start(), FoldKind::Code);
            }
        }
    }
    folds.retain(|(range, _)| line(range.start()) < line(range.end()));
    folds.dedup_by_key(|(range, _)| line(range.start()));
    folds
}

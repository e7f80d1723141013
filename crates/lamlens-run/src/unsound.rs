//! Says where a term under `#unsound` is stuck, and which use of an unsound rule let it through.

use lamlens_core::expr::Expr;
use lamlens_db::{Database, File, Unit};
use lamlens_hir::{ItemId, Site};
use lamlens_print::{Style, TypePrinter, print_expr};
use lamlens_types::check::{UnsoundStep, UnsoundUse};

/// Terms and types in the explanation are elided past about this many bytes.
const WIDTH: usize = 120;
const MAX_NAMED: usize = 3;

/// A use, with the words for where it is.
pub(crate) struct PlacedUse {
    unsound: UnsoundUse,
    position: String,
    /// The start of its term, or the name that it generalises.
    subject: String,
}

/// The uses in one item of `root`, or of a file that it imports.
pub(crate) fn uses(db: &Database, root: File, item: ItemId) -> Vec<PlacedUse> {
    let Some((file, position)) = db.place(item) else {
        return Vec::new();
    };
    let source = db.source(file);
    let in_file = match source.path().and_then(|path| path.file_name()) {
        Some(name) if file != root => format!(" of {}", name.display()),
        _ => String::new(),
    };
    let placed = |unsound: UnsoundUse| {
        let site = match unsound.step {
            UnsoundStep::Subtyping(_) => Site::Term(unsound.place.term),
            UnsoundStep::Generalisation(name, _) => Site::Ident(name),
        };
        let range = db.source_map(item).range(site) + source.ranges()[position].start();
        let start = source.lines().position(range.start(), Unit::Scalar);
        PlacedUse {
            unsound,
            position: format!(
                "line {}, column {}{in_file}",
                start.line + 1,
                start.column + 1
            ),
            subject: beginning(&source.text()[range]),
        }
    };
    db.inspect(item)
        .unsound_uses
        .into_iter()
        .map(placed)
        .collect()
}

fn beginning(text: &str) -> String {
    let line = text.split(['\n', '\r']).next().unwrap_or_default();
    let start = &line[..line.floor_char_boundary(WIDTH / 3)];
    if start == text {
        text.to_owned()
    } else {
        format!("{}...", start.trim_end())
    }
}

pub(crate) fn why_stuck(part: &Expr, uses: &[PlacedUse], style: Style<'_>) -> String {
    let style = Style {
        width: WIDTH,
        ..style
    };
    let values = part.kind().parts();
    let is_culprit = |placed: &&PlacedUse| {
        let mut culprits = values.iter().flat_map(|value| value.suspects().culprits());
        culprits.any(|place| place == placed.unsound.place)
    };
    let mut culprits: Vec<&PlacedUse> = uses.iter().filter(is_culprit).collect();
    if culprits.is_empty() {
        culprits.extend(uses);
    }
    let mut reason = format!("no rule applies to `{}`", print_expr(part, style));
    for (index, culprit) in culprits.iter().take(MAX_NAMED).enumerate() {
        let rule = culprit.unsound.safeguard.name();
        reason += &match index {
            0 => format!("; `#unsound {rule}` let it through at "),
            _ => format!("; or `#unsound {rule}` did at "),
        };
        reason += &culprit.describe(style);
    }
    if culprits.len() > MAX_NAMED {
        reason += &format!("; or one of {} more uses did", culprits.len() - MAX_NAMED);
    }
    reason
}

impl PlacedUse {
    fn describe(&self, style: Style<'_>) -> String {
        let PlacedUse {
            position, subject, ..
        } = self;
        let mut types = TypePrinter::new(style);
        match &self.unsound.step {
            UnsoundStep::Subtyping(judgement) => {
                let (sub, sup) = (types.print(&judgement.sub), types.print(&judgement.sup));
                format!("{position}, where `{subject}` needs {sub} <: {sup}")
            }
            UnsoundStep::Generalisation(_, ty) => {
                format!(
                    "{position}, where `{subject} : {}` is polymorphic",
                    types.print(ty)
                )
            }
        }
    }
}

//! An item's derivation as a `#prove`.

use lamlens_core::judgement::Claim;
use lamlens_db::{Database, File};
use lamlens_hir::Item;
use lamlens_print::judgement::{print_entry, with_context};
use lamlens_print::{Notation, TypePrinter};
use lamlens_proof::exact::{Node, Obstacle, Prover};
use lamlens_proof::{Context, Entry};
use lamlens_syntax::{TextRange, with_stack};
use lamlens_types::ty::{Type, TypeKind};

use super::marking::{MAX_TEXT, marked};
use crate::common::proofs::proof_of;
use crate::common::view::{ItemView, item_at, selected_term};

const TOO_LARGE: &str = "its derivation is too large to write out";
/// Deeper nodes are indented no further.
const MAX_INDENT: usize = 40;

/// That of the item at `selection`, or of the term that it selects.
pub(crate) fn derivation(
    db: &Database,
    file: File,
    selection: TextRange,
    is_declarative: bool,
    notation: Notation,
) -> Result<String, &'static str> {
    let position = item_at(db, file, selection.start()).ok_or("there is no item here")?;
    let view = ItemView { db, file, position };
    let (body, summary, facts) = (view.body(), view.summary(), &view.facts());
    let proof = proof_of(view, facts, selected_term(view, selection), is_declarative)?;
    if summary.signature.has_error || body.has_syntax_error {
        return Err("this item has an error, so there is nothing to prove");
    }
    if !proof.holds {
        return Err("this doesn't hold, so there is nothing to prove");
    }
    let (system, _) = db.system(file, position, &[]);
    let prover = Prover::new(&system, is_declarative);
    let found = match body.item {
        Item::TypeDefinition { ty: Some(ty), .. } if let Some(ty) = facts.types.get(ty) => {
            prover.kinding(ty)
        }
        _ => prover.recast(&proof),
    };
    let root = found.map_err(|obstacle| match obstacle {
        Obstacle::Hole => "this term has a hole, and no rule for work by hand types one",
        Obstacle::HiddenName => "it would need a name that a label of an environment hides",
        Obstacle::Size => TOO_LARGE,
        Obstacle::NoRule => "no derivation was found in the rules for work by hand",
    })?;
    let style = view.style(notation, MAX_TEXT);
    let mut writer = Writer {
        types: TypePrinter::with_naming(style, &facts.naming).reading_back(),
        text: "#prove ".to_owned(),
    };
    writer.node(&root, &Context::default(), 0);
    if writer.text.len() > MAX_TEXT || writer.types.has_cut() {
        return Err(TOO_LARGE);
    }
    marked(view, writer.text, &writer.types)
}

struct Writer<'a> {
    types: TypePrinter<'a>,
    text: String,
}

impl Writer<'_> {
    fn node(&mut self, node: &Node, outer: &Context, depth: usize) {
        if self.text.len() > MAX_TEXT {
            return;
        }
        let (context, indent) = (&node.judgement.context, "  ".repeat(depth.min(MAX_INDENT)));
        let added = Vec::from_iter(context.entries().take(context.len() - outer.len()));
        let is_bare = matches!(node.judgement.claim, Claim::Subtyping(..)) && added.is_empty();
        let gamma = match self.types.style().notation {
            _ if outer.is_empty() || is_bare => None,
            Notation::Unicode => Some("Γ".to_owned()),
            Notation::Ascii => Some("...".to_owned()),
        };
        let added = added.into_iter().rev().map(|entry| self.entry(entry));
        let written = Vec::from_iter(gamma.into_iter().chain(added)).join(", ");
        let judgement = with_context(&written, &node.judgement, &mut self.types);
        self.text += &format!("{indent}{judgement} by {}", node.rule.name());
        if !node.premises.is_empty() {
            self.text += " {\n";
            for premise in &node.premises {
                with_stack(|| self.node(premise, context, depth + 1));
            }
            self.text += &format!("{indent}}}");
        }
        self.text += ";\n";
    }

    /// An environment is known by its braces.
    fn entry(&mut self, entry: &Entry) -> String {
        match entry {
            Entry::Environment(_, ty) => self.in_braces(ty.expanded()),
            _ => print_entry(entry, &mut self.types),
        }
    }

    fn in_braces(&mut self, record: &Type) -> String {
        match record.kind() {
            TypeKind::Record(..) => self.types.print(record),
            _ => format!("{{| {}}}", self.types.print(record)),
        }
    }
}

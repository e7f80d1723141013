//! Hover in `#steps`, `#prove` and `#rule`. Their terms are not checked, so only a name has a type to show.

use lamlens_hand::ShownRule;
use lamlens_hir::{IdentId, Site, TermId, WrittenEntry};
use lamlens_print::judgement::{print_claim, print_entry};
use lamlens_print::{Notation, TypePrinter};
use lamlens_syntax::{SyntaxKind, TextRange, TextSize};
use lamlens_types::check::Meaning;
use lamlens_types::ty::TypeKind;

use super::{Block, Hovering, TYPE_WIDTH};
use crate::common::documentation::describe;
use crate::common::findings::printer;
use crate::common::rules::{figure, meant_rule, rule_name_at};
use crate::common::view::ItemView;

/// Only this many of a context's entries are shown, the innermost ones.
const MAX_ENTRIES: usize = 200;

/// A rule's name shows the rule. A `?`, a `Γ` or a `⊢` shows its judgement, with the whole context.
pub(super) fn rule_or_goal(
    view: ItemView<'_>,
    offset: TextSize,
    notation: Notation,
) -> Option<(TextRange, Vec<Block>)> {
    let nodes = view.body().item.by_hand()?.nodes();
    if let Some((_, name, range)) = rule_name_at(view.db, view.file, offset) {
        let blocks = match view.body().name(name) {
            open if open.starts_with('?') => {
                let index = nodes.iter().position(|node| node.rule == Some(name))?;
                judgement(view, index, "This goal is open.", notation)
            }
            name => rule(view, name, notation),
        };
        return Some((range, blocks?));
    }
    let (index, whole) = nodes.iter().enumerate().find_map(|(index, node)| {
        let range = view.site_range(Site::Ident(node.place))?;
        range.contains(offset).then_some((index, range))
    })?;
    let token = view.tokens(whole).find(|it| it.range.contains(offset))?;
    let remark = match token.kind {
        SyntaxKind::HoleName => "This judgement is still to be filled in.",
        SyntaxKind::Turnstile | SyntaxKind::Ellipsis => "The judgement, with its whole context.",
        _ if view.text_at(token.range) == "Γ" => "The judgement, with its whole context.",
        _ => return None,
    };
    Some((token.range, judgement(view, index, remark, notation)?))
}

fn rule(view: ItemView<'_>, name: &str, notation: Notation) -> Option<Vec<Block>> {
    Some(match meant_rule(view, name)? {
        ShownRule::Own(rule) => {
            let source = (rule.card().source).map(|it| Block::Remark(format!("TAPL, {it}.")));
            let figure = Block::Table(figure(&rule.declarative_card(), notation));
            [figure].into_iter().chain(source).collect()
        }
        ShownRule::Added(item) => vec![Block::Code(view.other(item)?.text().to_owned())],
    })
}

/// An entry to a line, and then what is claimed.
fn judgement(
    view: ItemView<'_>,
    index: usize,
    remark: &str,
    notation: Notation,
) -> Option<Vec<Block>> {
    let by_hand = view.body().item.by_hand()?;
    // In a `#rule`, `Γ` is any context.
    if by_hand.added_name().is_some() || by_hand.nodes()[index].has_syntax_error {
        return None;
    }
    let verdict = view.db.verdict(view.item())?;
    let judgement = verdict.written.judgements.get(index)?.as_ref()?;
    let mut types = printer(&view, notation, TYPE_WIDTH);
    let claim = print_claim(judgement, &mut types);
    let entries = judgement.context.entries().take(MAX_ENTRIES);
    let mut lines = Vec::from_iter(entries.map(|entry| print_entry(entry, &mut types)));
    lines.extend((judgement.context.len() > MAX_ENTRIES).then(|| notation.spell("…")));
    lines.reverse();
    lines.push(format!("{} {claim}", notation.symbol("⊢")));
    Some(vec![
        Block::Code(lines.join("\n")),
        Block::Remark(remark.to_owned()),
    ])
}

impl Hovering<'_> {
    pub(super) fn by_hand(&mut self, site: Site) -> Option<()> {
        match site {
            Site::Term(term) => self.name_by_hand(term),
            Site::Ident(name) if self.body.type_binders().any(|it| it == name) => self.ident(name),
            Site::Ident(name) => self.entry(name),
            Site::Type(written) => {
                let ty = self.facts.types.get(written)?;
                let has_metavariable = self.body.item.by_hand()?.added_name().is_some()
                    && ty.any(|kind| matches!(kind, TypeKind::Base(_, None)));
                if ty.has_error() || has_metavariable {
                    return None;
                }
                self.written_type(written)
            }
            Site::Head(_) | Site::Pattern(_) | Site::Start => None,
        }
    }

    fn name_by_hand(&mut self, term: TermId) -> Option<()> {
        let name = self.body.name_at(Site::Term(term))?;
        match *self.facts.meanings.get(term)? {
            Meaning::Local(binder) => self.entry(binder)?,
            Meaning::Global(item) => {
                let summary = self.view.db.summary(item);
                let ty = summary.signature.scheme_of(name).ty;
                if !ty.has_error() && !self.view.source().settings().is_untyped {
                    let shown = TypePrinter::for_summary(self.style, summary).print(&ty);
                    self.blocks.push(Block::Code(format!("{name} : {shown}")));
                }
                self.document(item, name);
            }
            Meaning::Builtin(builtin) => self.remark(describe(builtin)),
            Meaning::Label(_) => {}
        }
        (!self.blocks.is_empty()).then_some(())
    }

    /// Nothing for a binder that is in a term.
    fn entry(&mut self, binder: IdentId) -> Option<()> {
        let quantified = self.body.entries().find_map(|entry| match entry {
            WrittenEntry::Term {
                name, quantified, ..
            } if *name == binder => Some(quantified),
            _ => None,
        })?;
        let ty = self.facts.idents.get(binder).filter(|ty| !ty.has_error())?;
        let variables = quantified.iter().filter_map(|&it| self.facts.types.get(it));
        let variables = Vec::from_iter(variables.map(|it| self.types.print(it))).join(" ");
        let scheme = match (self.style.notation.symbol("∀"), self.types.print(ty)) {
            (_, ty) if variables.is_empty() => ty,
            (all, ty) => format!("{all}{variables}. {ty}"),
        };
        let name = self.body.name(binder);
        self.blocks.push(Block::Code(format!("{name} : {scheme}")));
        self.remark("An entry of the context.");
        self.abbreviations(ty);
        Some(())
    }
}

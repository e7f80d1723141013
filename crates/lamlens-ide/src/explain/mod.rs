//! Explains a type: its derivation and, where it was inferred, the equations that were solved. This
//! module prints each node into a [`Tree`], which `text` and `latex` lay out.

mod by_hand;
mod figure;
mod inference;
mod latex;
mod legend;
mod size;
mod text;
mod tree;

use std::collections::BTreeSet;

use lamlens_core::expr::Expr;
use lamlens_db::{Database, File};
use lamlens_hir::{Card, PatternTree, Site, TypeId};
use lamlens_print::abridge::abridge;
use lamlens_print::judgement::{print_entry, print_in};
use lamlens_print::{Style, TypePrinter, print_kind, print_pattern_with};
use lamlens_proof::{Claim, Context, Entry, PatternVariable, Proof};
use lamlens_syntax::TextRange;
use lamlens_types::check::Facts;
use lamlens_types::solver::subtype::Judgement;
use lamlens_types::ty::Type;
use legend::Legend;
use rustc_hash::FxHashMap;
use tree::left_out;
pub use tree::{Explanation, Inference, InferenceKind, Layout, Tree};

use crate::common::advice::headline;
use crate::common::proofs::proof_of;
use crate::common::subtyping::explain_reason;
use crate::common::view::{ItemView, item_at, selected_term};

/// A term or a type is elided past about this many bytes, and a context past this many entries.
const WIDTH: usize = 600;
const MAX_CONTEXT: usize = 40;
/// A line that is shown whole has this limit instead, for each of those and for its context.
const WHOLE_WIDTH: usize = 20_000;
/// Past this many bytes of such lines, the rest of the tree is left out.
const MAX_WHOLE_LINES: usize = 6_000_000;

#[derive(Clone, Copy, Debug, Default)]
pub struct ExplainOptions {
    pub layout: Layout,
    pub is_declarative: bool,
}

/// The error says why there is nothing to explain.
pub(crate) fn explain(
    db: &Database,
    file: File,
    selection: TextRange,
    options: ExplainOptions,
) -> Result<Explanation, &'static str> {
    let position = item_at(db, file, selection.start()).ok_or("there is no item here")?;
    let view = ItemView { db, file, position };
    if let Some(work) = view.body().item.by_hand() {
        return by_hand::explain(view, work, options.layout);
    }
    let (body, facts) = (view.body(), &view.facts());
    let subterm = selected_term(view, selection);
    let proof = proof_of(view, facts, subterm, options.is_declarative)?;
    let (layout, notation) = (options.layout, options.layout.notation);
    let style = view.style(notation, WIDTH);
    let mut writer = Writer {
        view,
        facts,
        style,
        // Unfolding is a step of its own here.
        types: TypePrinter::with_naming(style, &facts.naming).keeping_unfoldings(),
        entries: FxHashMap::default(),
        layout,
        is_whole: false,
        room: MAX_WHOLE_LINES,
        legend: Legend::new(notation, move |name| {
            view.text().contains(name) || db.is_in_use(name, file)
        }),
    };
    let mut tree = writer.tree(&proof, true);
    writer.show_whole(false);
    // A slip that the parser went past has no premise of its own.
    tree.holds &= subterm.is_some() || !body.has_syntax_error;
    let inference = writer.inference(subterm);
    Ok(Explanation {
        tree,
        contexts: writer.legend.entries,
        inference,
        rules: cards(&proof),
        is_chain: false,
        layout,
    })
}

fn cards(proof: &Proof) -> Vec<Card> {
    let (mut rules, mut pending) = (BTreeSet::new(), vec![proof]);
    while let Some(proof) = pending.pop() {
        rules.extend(proof.rule);
        pending.extend(&proof.premises);
    }
    rules.into_iter().map(|rule| *rule.card()).collect()
}

struct Writer<'a> {
    view: ItemView<'a>,
    facts: &'a Facts,
    style: Style<'a>,
    types: TypePrinter<'a>,
    legend: Legend<'a>,
    /// The entries of contexts, which most nodes share, by their addresses.
    entries: FxHashMap<*const Entry, String>,
    layout: Layout,
    /// Nothing in the current line is abridged or named.
    is_whole: bool,
    /// The bytes that are left for such lines.
    room: usize,
}

impl Writer<'_> {
    fn symbol(&self, symbol: &'static str) -> &'static str {
        self.style.notation.symbol(symbol)
    }

    fn show_whole(&mut self, is_whole: bool) {
        if std::mem::replace(&mut self.is_whole, is_whole) != is_whole {
            self.style.width = if is_whole { WHOLE_WIDTH } else { WIDTH };
            self.types.set_width(self.style.width);
            self.entries.clear();
        }
    }

    /// A term of more characters than this is abridged. Its premises show the rest.
    fn short_term(&self) -> usize {
        if self.is_whole {
            return WHOLE_WIDTH;
        }
        self.layout.width.unwrap_or(text::COLUMNS) * 12 / 25
    }

    /// How many parts of a list are shown.
    fn most_parts(&self) -> usize {
        if self.is_whole {
            WHOLE_WIDTH
        } else {
            MAX_CONTEXT
        }
    }

    /// The texts of a list, as far as they are shown.
    fn listed<T>(
        &mut self,
        parts: impl IntoIterator<Item = T>,
        mut print: impl FnMut(&mut Self, T) -> String,
    ) -> Vec<String> {
        let (mut texts, mut bytes) = (Vec::new(), 0);
        for part in parts {
            if texts.len() == self.most_parts() || self.is_whole && bytes > WHOLE_WIDTH {
                texts.push(self.symbol("…").to_owned());
                break;
            }
            let text = print(self, part);
            bytes += text.len();
            texts.push(text);
        }
        texts
    }

    fn named_types_in(&mut self, text: &str) -> String {
        if self.is_whole {
            return text.to_owned();
        }
        self.legend.types_in(text)
    }

    fn tree(&mut self, proof: &Proof, is_root: bool) -> Tree {
        self.show_whole(is_root || self.layout.is_full);
        let plain = |text: String| (text.clone(), [text, String::new(), String::new()]);
        let mut note = None;
        let (conclusion, brief) = match &proof.claim {
            Claim::Typing { context, term, ty } => {
                let (is_whole, short) = (self.is_whole, self.short_term());
                let mut print = |term: &Expr| print_in(context, term, &mut self.types);
                let whole = print(term);
                let brief = if is_whole {
                    whole.clone()
                } else {
                    let abridged = abridge(term, |term| print(term).chars().count() <= short);
                    print(&abridged.term)
                };
                let ty = format!(" : {}", self.types.print(ty));
                self.judgement(context, [whole, brief], ty)
            }
            Claim::Pattern {
                pattern,
                ty,
                variables,
            } => self.pattern_judgement(pattern, ty, variables),
            Claim::Kinding { context, ty, kind } => {
                let kind = kind
                    .as_ref()
                    .map_or("?".to_owned(), |kind| print_kind(kind, self.style.notation));
                let written = self.written_type(*ty);
                let named = self.named_types_in(&written);
                self.judgement(context, [written, named], format!(" :: {kind}"))
            }
            Claim::Subtype(judgement, reason) => {
                note = reason
                    .as_ref()
                    .map(|reason| explain_reason(reason, &mut self.types));
                let whole = self.subtyping(judgement);
                // The reason for a failure is about the fields.
                if note.is_some() {
                    plain(whole)
                } else {
                    self.with_named_types(whole)
                }
            }
            Claim::Join { branches, joined } => {
                let shown = self.listed(branches, |this, branch| this.types.print_operand(branch));
                let shown = shown.join(&format!(" {} ", self.symbol("∨")));
                let whole = format!("{shown} = {}", self.types.print(joined));
                self.with_named_types(whole)
            }
            Claim::Problem(index) => plain(headline(
                self.view,
                &self.view.summary().problems[*index],
                &mut self.types,
            )),
            Claim::Unparsed => plain("this part doesn't parse".to_owned()),
            Claim::Omitted => plain(left_out(self.style.notation)),
        };
        let range = proof.site.and_then(|site| self.view.site_range(site));
        if self.is_whole {
            self.room = self.room.saturating_sub(conclusion.len());
        }
        let premises = self.premises(&proof.premises);
        Tree {
            rule: proof.rule_name().to_owned(),
            is_prose: matches!(
                proof.claim,
                Claim::Problem(_) | Claim::Unparsed | Claim::Omitted
            ),
            conclusion,
            brief,
            holds: proof.holds,
            mark: None,
            note,
            range,
            premises,
        }
    }

    fn premises(&mut self, premises: &[Proof]) -> Vec<Tree> {
        let mut trees = Vec::new();
        for (index, premise) in premises.iter().enumerate() {
            if self.room == 0 {
                let holds = premises[index..].iter().all(|rest| rest.holds);
                trees.push(Tree::remark(left_out(self.style.notation), holds));
                break;
            }
            trees.push(self.tree(premise, false));
        }
        trees
    }

    /// `⊢ p : T ⇒ Δ`, in full and in brief.
    fn pattern_judgement(
        &mut self,
        pattern: &PatternTree,
        ty: &Type,
        variables: &[PatternVariable],
    ) -> (String, [String; 3]) {
        let notation = self.style.notation;
        let names = Vec::from_iter(variables.iter().map(|variable| variable.name.clone()));
        let pattern = print_pattern_with(pattern, &names, notation);
        let [whole, brief] = [self.style.width, self.short_term()]
            .map(|width| text::shortened(&pattern, width, notation));
        let ty = self.types.print(ty);
        let mut bound = self.listed(variables, |this, variable| {
            format!("{}:{}", variable.name, this.types.print(&variable.ty))
        });
        if variables.is_empty() {
            bound.push(notation.spell("∅"));
        }
        let claim = format!(" : {ty} {} {}", self.symbol("⇒"), bound.join(", "));
        self.judgement(&Context::default(), [whole, brief], claim)
    }

    fn subtyping(&mut self, Judgement { sub, sup }: &Judgement) -> String {
        format!("{} <: {}", self.types.print(sub), self.types.print(sup))
    }

    fn with_named_types(&mut self, whole: String) -> (String, [String; 3]) {
        let brief = self.named_types_in(&whole);
        (whole, [brief, String::new(), String::new()])
    }

    /// `Γ ⊢`, a subject and what is said of it, in full and in brief.
    fn judgement(
        &mut self,
        context: &Context,
        [subject, brief_subject]: [String; 2],
        claim: String,
    ) -> (String, [String; 3]) {
        let turnstile = self.symbol("⊢");
        let [whole, named] = self
            .context(context)
            .map(|context| format!("{context} {turnstile} ").trim_start().to_owned());
        (
            format!("{whole}{subject}{claim}"),
            [named, brief_subject, self.named_types_in(&claim)],
        )
    }

    /// A type with an error in it has only its text.
    fn written_type(&mut self, id: TypeId) -> String {
        if let Some(ty) = self.facts.types.get(id).filter(|ty| !ty.has_error()) {
            return self.types.print(ty);
        }
        let text = self
            .view
            .site_range(Site::Type(id))
            .map_or("?", |range| &self.view.source().text()[range]);
        let words: Vec<_> = text.split_whitespace().take(self.style.width).collect();
        text::shortened(&words.join(" "), self.style.width, self.style.notation)
    }

    /// A context in full, and in brief.
    fn context(&mut self, context: &Context) -> [String; 2] {
        let mut entries = self.listed(context.entries(), |this, entry| {
            let address = std::ptr::from_ref(entry);
            this.entries.get(&address).cloned().unwrap_or_else(|| {
                let text = print_entry(entry, &mut this.types);
                this.entries.entry(address).or_insert(text).clone()
            })
        });
        entries.reverse();
        let whole = entries.join(", ");
        if self.is_whole {
            return [whole.clone(), whole];
        }
        [whole, self.legend.context(&entries)]
    }
}

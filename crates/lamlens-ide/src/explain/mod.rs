//! Explains a type: its derivation and, where it was inferred, the equations that were solved. This
//! module prints each node; `text` and `latex` lay out the tree.

mod inference;
mod latex;
mod legend;
mod size;
mod text;

use std::collections::BTreeSet;

use lamlens_core::expr::Expr;
use lamlens_db::{Database, File};
use lamlens_hir::{Card, Item, PatternTree, Rule, Site, TypeId};
use lamlens_print::abridge::abridge;
use lamlens_print::{Notation, Style, TypePrinter, print_kind, print_open, print_pattern_with};
use lamlens_proof::{
    Claim, Context, Entry, PatternVariable, Proof, ProofStyle, prove_kinding, prove_subtype,
    prove_typing,
};
use lamlens_syntax::TextRange;
use lamlens_types::check::{Answer, Facts};
use lamlens_types::solver::subtype::Judgement;
use lamlens_types::ty::Type;
use legend::Legend;
use rustc_hash::FxHashMap;

use crate::common::advice::headline;
use crate::common::subtyping::explain_reason;
use crate::common::view::{ItemView, item_at, selected_term};

/// A term or a type is elided past about this many bytes, and a context past this many entries.
const WIDTH: usize = 600;
const MAX_CONTEXT: usize = 40;
/// A term of more characters than this is abridged. Its premises show the rest.
const SHORT_TERM: usize = 48;

#[derive(Clone, Copy, Debug, Default)]
pub struct ExplainOptions {
    pub notation: Notation,
    pub is_declarative: bool,
}

#[derive(Clone, Debug)]
pub struct Explanation {
    pub tree: Tree,
    /// Each name of a long context or type, and what it stands for.
    pub contexts: Vec<(String, String)>,
    /// Empty unless the item has something to infer.
    pub inference: Vec<Inference>,
    notation: Notation,
}

#[derive(Clone, Debug)]
pub struct Tree {
    /// Empty where no rule applies.
    pub rule: &'static str,
    pub conclusion: String,
    /// The conclusion with long contexts and types by name, in three parts, of which the middle is
    /// its term, abridged.
    pub brief: [String; 3],
    pub holds: bool,
    /// Why this very node fails.
    pub note: Option<String>,
    pub range: Option<TextRange>,
    pub premises: Vec<Tree>,
}

#[derive(Clone, Debug)]
pub struct Inference {
    pub kind: InferenceKind,
    /// `x : α`, or `α = Nat`.
    pub text: String,
    /// The place that gave it, and its source, shortened.
    pub range: TextRange,
    pub source: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InferenceKind {
    Assumption,
    Equation,
    /// An unknown starts again at a join or a meet.
    Widening,
    Failure,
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
    let (body, summary, facts) = (view.body(), view.summary(), &view.facts());
    let (settings, subterm) = (db.source(file).settings(), selected_term(view, selection));
    let proof_style = ProofStyle {
        without: settings.without,
        is_declarative: options.is_declarative,
    };
    let proof = match summary.answer.as_deref() {
        Some(Answer::Subtype(_)) if summary.signature.has_error => {
            return Err("this item has an error");
        }
        Some(Answer::Subtype(outcome)) => {
            let judgement = outcome.as_ref().unwrap_or_else(|failure| failure.at(0));
            prove_subtype(judgement.clone(), proof_style)
        }
        _ => prove_typing(body, facts, &summary.problems, subterm, proof_style)
            .or_else(|| prove_kinding(body, facts, &summary.problems))
            .ok_or(match body.item {
                Item::Term(_) | Item::Definition { .. } if settings.is_untyped => {
                    "this file is #untyped, so its terms have no derivations"
                }
                _ => "this item has no typing to derive",
            })?,
    };
    let style = view.style(options.notation, WIDTH);
    let mut writer = Writer {
        view,
        facts,
        style,
        // Unfolding is a step of its own here.
        types: TypePrinter::with_naming(style, &facts.naming).keeping_unfoldings(),
        entries: FxHashMap::default(),
        legend: Legend::new(options.notation, move |name| {
            view.text().contains(name) || db.is_in_use(name, file)
        }),
    };
    let mut tree = writer.tree(&proof);
    // A slip that the parser went past has no premise of its own.
    tree.holds &= subterm.is_some() || !body.has_syntax_error;
    let inference = writer.inference(subterm);
    Ok(Explanation {
        tree,
        contexts: writer.legend.entries,
        inference,
        notation: options.notation,
    })
}

fn left_out(notation: Notation) -> String {
    notation.spell("… left out for size")
}

struct Writer<'a> {
    view: ItemView<'a>,
    facts: &'a Facts,
    style: Style<'a>,
    types: TypePrinter<'a>,
    legend: Legend<'a>,
    /// The entries of contexts, which most nodes share, by their addresses.
    entries: FxHashMap<*const Entry, String>,
}

impl Writer<'_> {
    fn symbol(&self, symbol: &'static str) -> &'static str {
        self.style.notation.symbol(symbol)
    }

    fn tree(&mut self, proof: &Proof) -> Tree {
        let plain = |text: String| (text.clone(), [text, String::new(), String::new()]);
        let mut note = None;
        let (conclusion, brief) = match &proof.claim {
            Claim::Typing { context, term, ty } => {
                let (mut locals, mut environment) = (Vec::new(), None);
                for entry in context.entries() {
                    match entry {
                        Entry::Local(id, name, _) => locals.push((*id, name)),
                        Entry::Environment(id, _) => environment = Some(*id),
                        Entry::TypeVariable(_) => {}
                    }
                }
                locals.reverse();
                let mut print =
                    |term: &Expr| print_open(term, environment, &locals, &mut self.types);
                let whole = print(term);
                let abridged = abridge(term, |term| print(term).chars().count() <= SHORT_TERM);
                let terms = [whole, print(&abridged.term)];
                let ty = format!(" : {}", self.types.print(ty));
                self.judgement(context, terms, ty)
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
                let named = self.legend.types_in(&written);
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
                let shown = branches.iter().take(MAX_CONTEXT);
                let shown = Vec::from_iter(shown.map(|branch| self.types.print_operand(branch)));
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
        let premises = Vec::from_iter(proof.premises.iter().map(|premise| self.tree(premise)));
        Tree {
            rule: proof.rule_name(),
            conclusion,
            brief,
            holds: proof.holds,
            note,
            range,
            premises,
        }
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
        let [whole, brief] =
            [WIDTH, SHORT_TERM].map(|width| text::shortened(&pattern, width, notation));
        let ty = self.types.print(ty);
        let entry = |it: &PatternVariable| format!("{}:{}", it.name, self.types.print(&it.ty));
        let mut bound = Vec::from_iter(variables.iter().take(MAX_CONTEXT).map(entry));
        if variables.is_empty() {
            bound.push(notation.spell("∅"));
        } else if variables.len() > MAX_CONTEXT {
            bound.push(notation.spell("…"));
        }
        let claim = format!(" : {ty} {} {}", self.symbol("⇒"), bound.join(", "));
        self.judgement(&Context::default(), [whole, brief], claim)
    }

    fn subtyping(&mut self, Judgement { sub, sup }: &Judgement) -> String {
        format!("{} <: {}", self.types.print(sub), self.types.print(sup))
    }

    fn with_named_types(&mut self, whole: String) -> (String, [String; 3]) {
        let brief = self.legend.types_in(&whole);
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
            [named, brief_subject, self.legend.types_in(&claim)],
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
        let words: Vec<_> = text.split_whitespace().take(WIDTH).collect();
        text::shortened(&words.join(" "), WIDTH, self.style.notation)
    }

    /// A context in full, and in brief.
    fn context(&mut self, context: &Context) -> [String; 2] {
        let mut entries: Vec<String> = context
            .entries()
            .take(MAX_CONTEXT)
            .map(|entry| {
                let address = std::ptr::from_ref(entry);
                self.entries.get(&address).cloned().unwrap_or_else(|| {
                    let text = self.entry(entry);
                    self.entries.entry(address).or_insert(text).clone()
                })
            })
            .collect();
        if context.entries().nth(MAX_CONTEXT).is_some() {
            entries.push(self.symbol("…").to_owned());
        }
        entries.reverse();
        [entries.join(", "), self.legend.context(&entries)]
    }

    fn entry(&mut self, entry: &Entry) -> String {
        match entry {
            Entry::Environment(_, ty) => self.types.print(ty),
            Entry::TypeVariable(variable) => self.types.print_declaration(variable),
            Entry::Local(_, name, scheme) if scheme.quantified.is_empty() => {
                format!("{name}:{}", self.types.print(&scheme.ty))
            }
            Entry::Local(_, name, scheme) => {
                let shown = scheme.quantified.iter().take(MAX_CONTEXT);
                let variables =
                    Vec::from_iter(shown.map(|variable| self.types.name(variable))).join(" ");
                let is_ascii = self.style.notation == Notation::Ascii;
                let all = if is_ascii { "forall " } else { "∀" };
                format!("{name}:{all}{variables}. {}", self.types.print(&scheme.ty))
            }
        }
    }
}

impl Explanation {
    /// The rules that it uses, each once.
    pub fn rules(&self) -> impl Iterator<Item = &'static Card> {
        let (mut names, mut pending) = (BTreeSet::new(), vec![&self.tree]);
        while let Some(tree) = pending.pop() {
            names.insert(tree.rule);
            pending.extend(&tree.premises);
        }
        let cards = Rule::ALL.iter().map(|rule| rule.card());
        cards.filter(move |card| names.contains(card.name))
    }
}

impl Tree {
    fn leaf(text: String, holds: bool) -> Tree {
        Tree {
            rule: "",
            conclusion: text.clone(),
            brief: [text, String::new(), String::new()],
            holds,
            note: None,
            range: None,
            premises: Vec::new(),
        }
    }

    /// It fails, and not because a premise does.
    pub fn is_culprit(&self) -> bool {
        !self.holds && self.premises.iter().all(|premise| premise.holds)
    }
}

//! The student's own derivation or chain, with what was found of each part.

use std::collections::BTreeMap;

use lamlens_core::judgement::Judgement;
use lamlens_hand::{Mark, Outcome, ShownRule, Verdict};
use lamlens_hir::{
    ByHand, Card, IdentId, LinkSign, Rule, Site, Work, WrittenLink, WrittenNode, WrittenState,
};
use lamlens_print::TypePrinter;
use lamlens_print::judgement::{print_entry, print_judgement, print_state, with_context};
use lamlens_syntax::TextRange;

use super::legend::Legend;
use super::text::shortened;
use super::tree::{Explanation, Layout, Tree, left_out};
use crate::common::diagnostic::Diagnostic;
use crate::common::findings::{findings, printer};
use crate::common::rules::meant_rule;
use crate::common::view::ItemView;

/// A term or a type is elided past about this many bytes.
const WIDTH: usize = 2000;
/// The rest of a larger tree or chain is left out.
const MAX_DEPTH: usize = 150;
const MAX_NODES: usize = 1000;
/// A longer context is elided, and gets no name.
const MAX_NAMED_CONTEXT: usize = 40;

pub(super) fn explain(
    view: ItemView<'_>,
    by_hand: &ByHand,
    layout: Layout,
) -> Result<Explanation, &'static str> {
    const UNREAD: &str = "this item has an error";
    let verdict = view.db.verdict(view.item()).ok_or(UNREAD)?;
    let errors = findings(view, layout.notation)
        .into_iter()
        .map(|(it, _)| it);
    let mut drawing = Drawing {
        view,
        verdict: &verdict,
        errors: errors.filter(|it| !it.code.is_warning()).collect(),
        layout,
        types: printer(&view, layout.notation, WIDTH),
        legend: Legend::new(layout.notation, |name| {
            view.text().contains(name) || view.db.is_in_use(name, view.file)
        }),
        cards: BTreeMap::new(),
    };
    let mut tree = match &by_hand.work {
        Work::Rule(_) => return Err("a rule is assumed, and has no derivation"),
        Work::Prove(nodes) if !verdict.marks.is_empty() => drawing.node(nodes, 0, 0),
        Work::Steps(Some(first), links) if !verdict.written.states.is_empty() => {
            drawing.chain(first, links)
        }
        Work::Prove(_) | Work::Steps(..) => return Err(UNREAD),
    };
    tree.holds = verdict.outcome == Outcome::Right && !view.summary().signature.has_error;
    Ok(Explanation {
        tree,
        contexts: drawing.legend.entries,
        inference: Vec::new(),
        rules: drawing.cards.into_values().collect(),
        is_chain: matches!(by_hand.work, Work::Steps(..)),
        layout,
    })
}

struct Drawing<'a> {
    view: ItemView<'a>,
    verdict: &'a Verdict,
    errors: Vec<Diagnostic>,
    layout: Layout,
    types: TypePrinter<'a>,
    legend: Legend<'a>,
    cards: BTreeMap<&'static str, Card>,
}

impl Drawing<'_> {
    fn node(&mut self, nodes: &[WrittenNode], index: usize, depth: usize) -> Tree {
        let node = &nodes[index];
        let range = self.range(node.place);
        let [conclusion, brief] = match &self.verdict.written.judgements[index] {
            Some(judgement) if !node.has_syntax_error => self.judgement(judgement),
            _ => [self.as_written(range), self.as_written(range)],
        };
        let mut tree = self.line(conclusion, self.verdict.marks[index], range, node.rule);
        tree.brief[0] = brief;
        for &premise in &node.premises {
            if depth == MAX_DEPTH || premise >= MAX_NODES {
                tree.premises.push(self.rest(premise));
                break;
            }
            tree.premises.push(self.node(nodes, premise, depth + 1));
        }
        tree.holds &= tree.premises.iter().all(|premise| premise.holds);
        tree
    }

    /// In full, and with a name for a long context.
    fn judgement(&mut self, judgement: &Judgement) -> [String; 2] {
        let whole = print_judgement(judgement, &mut self.types);
        if self.layout.is_full || judgement.context.len() > MAX_NAMED_CONTEXT {
            return [whole.clone(), whole];
        }
        let mut entries = Vec::from_iter(
            judgement
                .context
                .entries()
                .map(|it| print_entry(it, &mut self.types)),
        );
        entries.reverse();
        let context = self.legend.context(&entries);
        [whole, with_context(&context, judgement, &mut self.types)]
    }

    fn chain(&mut self, first: &WrittenState, links: &[WrittenLink]) -> Tree {
        let state = self.state(0, first);
        let mut tree = self.line(state.clone(), Mark::Right, self.range(first.place), None);
        tree.brief = [String::new(), state, String::new()];
        for (index, link) in links.iter().enumerate().take(MAX_NODES) {
            let notation = self.layout.notation;
            let sign = notation.spell(match link.sign {
                Some(LinkSign::OneStep | LinkSign::AndSoOn) => "⟶ ",
                Some(LinkSign::AnySteps) => "⟶* ",
                Some(LinkSign::NoStep) => "= ",
                None => "",
            });
            let state = match &link.to {
                Some(state) => self.state(index + 1, state),
                None => notation.spell("…"),
            };
            let range = self.range(link.to.as_ref().map_or(link.place, |it| it.place));
            let mut line = self.line(
                format!("{sign}{state}"),
                self.verdict.marks[index],
                range,
                link.rule,
            );
            line.brief = [sign, state, String::new()];
            tree.premises.push(line);
        }
        tree.premises
            .extend((links.len() > MAX_NODES).then(|| self.rest(MAX_NODES)));
        tree
    }

    fn state(&mut self, index: usize, written: &WrittenState) -> String {
        match &self.verdict.written.states[index] {
            Some(state) if !written.has_syntax_error => print_state(state, &mut self.types),
            _ => self.as_written(self.range(written.place)),
        }
    }

    fn line(
        &mut self,
        conclusion: String,
        mark: Mark,
        range: Option<TextRange>,
        rule: Option<IdentId>,
    ) -> Tree {
        let places = [range, rule.and_then(|it| self.range(it))];
        let is_own = |error: &&Diagnostic| {
            places
                .iter()
                .flatten()
                .any(|it| it.contains_range(error.range))
        };
        Tree {
            rule: rule.map_or(String::new(), |it| self.rule(it)),
            is_prose: false,
            mark: Some(mark),
            note: self
                .errors
                .iter()
                .find(is_own)
                .map(|error| error.headline.clone()),
            range,
            ..Tree::remark(conclusion, mark == Mark::Right)
        }
    }

    /// What stands for the parts from this one on.
    fn rest(&self, index: usize) -> Tree {
        let holds = self.verdict.marks[index..]
            .iter()
            .all(|it| *it == Mark::Right);
        let text = left_out(self.layout.notation);
        Tree {
            brief: [String::new(), text.clone(), String::new()],
            ..Tree::remark(text, holds)
        }
    }

    /// Spells the name as the book does, and keeps the card.
    fn rule(&mut self, name: IdentId) -> String {
        let (view, written) = (self.view, self.view.body().name(name));
        match Rule::named(written) {
            Some((name, rule)) if matches!(meant_rule(view, written), Some(ShownRule::Own(_))) => {
                self.cards.insert(
                    name,
                    Card {
                        name,
                        ..rule.declarative_card()
                    },
                );
                name.to_owned()
            }
            _ => written.to_string(),
        }
    }

    fn range(&self, place: IdentId) -> Option<TextRange> {
        self.view.site_range(Site::Ident(place))
    }

    fn as_written(&self, range: Option<TextRange>) -> String {
        let text = range.map_or("?", |range| self.view.text_at(range));
        let words = Vec::from_iter(text.split_whitespace().take(WIDTH));
        shortened(&words.join(" "), WIDTH, self.layout.notation)
    }
}

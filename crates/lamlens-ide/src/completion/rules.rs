//! The rules that can be written after `by`. In a derivation, each brings the premises that are still lacking.

use lamlens_core::elaborate::elaborate_by_hand;
use lamlens_core::judgement::Judgement;
use lamlens_db::Trial;
use lamlens_hand::{Named, System, applicable_rules, lacking_premises, step_rules};
use lamlens_hir::{Rule, Site, Work};
use lamlens_print::TypePrinter;
use lamlens_syntax::{SyntaxKind, TextRange, TextSize, Token, tokenize};

use super::goals::{goal, shares_a_type, with_stops};
use super::{Completing, Completion, CompletionKind, matches};
use crate::common::edit::{Edit, applied};
use crate::common::rules::figure;
use crate::common::spelling::is_word_character;
use crate::common::view::ItemView;

/// A premise of more bytes than this would be elided, and so is not written.
const MAX_PREMISE: usize = 20_000;
const INDENT: &str = "  ";

/// The rule's name or the `?` that the cursor is on, which may be empty. `tokens` are those before it.
pub(super) fn name_at(text: &str, tokens: &[Token], offset: TextSize) -> Option<TextRange> {
    let is_in_name = |character: char| is_word_character(character) || character == '-';
    let (before, after) = text.split_at(offset.into());
    let start = TextSize::of(before.trim_end_matches(is_in_name));
    let end = TextSize::of(text) - TextSize::of(after.trim_start_matches(is_in_name));
    let earlier = tokens.iter().filter(|it| it.range.end() <= start);
    let mut earlier = earlier.rev().filter(|it| !it.kind.is_trivia()).peekable();
    earlier.next_if(|it| it.kind == SyntaxKind::LParen && it.is_blank());
    let by = earlier.next()?.range;
    let is_label = text[..by.start().into()].ends_with('.');
    (text[by] == *"by" && !is_label).then(|| TextRange::new(start, end))
}

/// The rules for the judgement's own form come first, and last those that fit nearly any.
fn generality(rule: Named<'_>) -> u8 {
    match rule {
        Named::Own(_, Rule::TSub | Rule::STrans) => 1,
        Named::Own(_, Rule::TEq | Rule::SEq) => 2,
        Named::Own(name, _) if name.starts_with("T-") && name.ends_with("Bot") => 3,
        _ => 0,
    }
}

/// A node whose rule is being chosen, in the item as it is with `?` for that.
struct Choice<'c> {
    view: ItemView<'c>,
    word: TextRange,
    trial: &'c Trial,
    system: &'c System,
    judgements: Vec<Option<Judgement>>,
    index: usize,
}

impl Completing<'_> {
    pub(super) fn rules(&mut self, word: TextRange) -> Option<()> {
        let (db, place) = (self.db, self.place);
        let trial = db.check_text(place, &[self.before, "?", self.after].concat(), &[]);
        let by_hand = trial.body.item.by_hand()?;
        let (view, typed) = (ItemView::of(db, place.item)?, self.typed);
        let (system, _) = db.system(place.file, place.position, &trial.summary.uses);
        let nodes = match &by_hand.work {
            Work::Prove(nodes) => nodes,
            Work::Rule(_) => return None,
            Work::Steps(..) => {
                let rules = step_rules(&system).into_iter();
                let names = Vec::from_iter(rules.map(|rule| self.rule_name(view, rule)));
                self.offer(names);
                return Some(());
            }
        };
        let start_of = |name| trial.map.range(Site::Ident(name)).start();
        let at = Some(TextSize::of(self.before));
        let choice = Choice {
            view,
            word,
            trial: &trial,
            system: &system,
            judgements: judgements(&trial)?,
            index: nodes.iter().position(|it| it.rule.map(start_of) == at)?,
        };
        let mut rules = applicable_rules(&system, &trial.body, &choice.judgements, choice.index);
        rules.retain(|(rule, _)| matches(typed, rule.name()));
        rules.sort_by_key(|(rule, premises)| (generality(*rule), !premises.is_empty()));
        let offered = rules.into_iter().map(|(rule, _)| {
            (self.with_premises(&choice, rule)).unwrap_or_else(|| self.rule_name(view, rule))
        });
        let offered = Vec::from_iter(offered);
        self.offer(offered);
        Some(())
    }

    fn rule_name(&self, view: ItemView<'_>, rule: Named<'_>) -> Completion {
        let (detail, documentation) = match rule {
            Named::Own(_, own) => (
                Some(self.notation.spell(own.declarative_card().conclusion)),
                Some(figure(&own.declarative_card(), self.notation)),
            ),
            Named::Added(added) => (None, view.other(added.item).map(|it| it.text().to_owned())),
        };
        Completion {
            detail,
            documentation,
            ..Completion::new(rule.name(), CompletionKind::Rule)
        }
    }

    /// `None` if it lacks none, or if they can't be written so that they read back.
    fn with_premises(&self, choice: &Choice<'_>, rule: Named<'_>) -> Option<Completion> {
        self.db.stop_if_cancelled();
        let &Choice {
            view, trial, index, ..
        } = choice;
        let lacking = lacking_premises(choice.system, &trial.body, &choice.judgements, index, rule)
            .filter(|it| !it.is_empty())?;
        let conclusion = choice.judgements[index].as_ref()?;
        let style = view.style(self.spelling.notation, MAX_PREMISE);
        let mut types = TypePrinter::with_naming(style, &trial.facts.naming).keeping_unfoldings();
        let goals = Vec::from_iter(lacking.iter().map(|premise| {
            (self.spelling).printed(&goal(premise, &conclusion.context, &mut types))
        }));
        let (name, new_line) = (rule.name(), view.new_line(choice.word.start()));
        let mut completion = self.rule_name(view, rule);
        match self.among_written(choice, &goals, &new_line) {
            Some(edit) => completion.further_edit = Some(edit),
            None => {
                let stops = with_stops(&goals, shares_a_type(rule, conclusion));
                completion.insertion = Some(format!("{name} {}", braced(&goals, &new_line)));
                completion.template = Some(format!("{name} {}", braced(&stops, "\n")));
            }
        }
        self.reads_back(choice, rule, &completion)?
            .then_some(completion)
    }

    /// If the node has its braces already, the edit that puts the goals last in them.
    fn among_written(&self, choice: &Choice<'_>, goals: &[String], new_line: &str) -> Option<Edit> {
        use SyntaxKind::{LBrace, RBrace, Semicolon};
        let mut tokens = tokenize(self.after).filter(|it| !it.kind.is_trivia());
        let (mut last, mut depth) = (tokens.next().filter(|it| it.kind == LBrace)?, 0_usize);
        for token in tokens {
            match token.kind {
                RBrace if depth == 0 => break,
                RBrace => depth -= 1,
                LBrace => depth += 1,
                _ => {}
            }
            last = token;
        }
        let mut text = lines(goals, new_line);
        let rest = self.after[last.range.end().into()..].trim_start_matches(' ');
        if !matches!(last.kind, LBrace | Semicolon) {
            text.insert(0, ';');
        }
        if rest.starts_with('}') {
            text += new_line;
        }
        Some(Edit::insert(choice.word.end() + last.range.end(), text))
    }

    /// Whether the node would then have just the rule's premises, and the item no new error.
    fn reads_back(
        &self,
        choice: &Choice<'_>,
        rule: Named<'_>,
        completion: &Completion,
    ) -> Option<bool> {
        let written = completion.insertion.as_ref().unwrap_or(&completion.label);
        let further = completion.further_edit.as_slice();
        let after = applied(self.after, choice.word.end(), further);
        let text = [self.before, written, &after].concat();
        let new = self.db.check_text(self.place, &text, &[]);
        let errors = |trial: &Trial| {
            let codes = trial.summary.problems.iter().map(|it| it.kind.code());
            trial.map.errors.len() + codes.filter(|code| !code.is_warning()).count()
        };
        let judgements = judgements(&new)?;
        let lacking = lacking_premises(choice.system, &new.body, &judgements, choice.index, rule)?;
        Some(lacking.is_empty() && errors(&new) <= errors(choice.trial))
    }
}

/// `None` if the checker has refused the item as a whole.
fn judgements(trial: &Trial) -> Option<Vec<Option<Judgement>>> {
    let by_hand = trial.body.item.by_hand()?;
    lamlens_hand::is_judged(&trial.summary)
        .then(|| elaborate_by_hand(&trial.body, &trial.facts, by_hand).judgements)
}

fn lines(goals: &[String], new_line: &str) -> String {
    let lines = goals.iter().map(|it| format!("{new_line}{INDENT}{it}"));
    Vec::from_iter(lines).join(";")
}

fn braced(goals: &[String], new_line: &str) -> String {
    format!("{{{}{new_line}}}", lines(goals, new_line))
}

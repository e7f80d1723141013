//! Judges a `#prove`, node by node, and sees that a `#rule` can be used.

use lamlens_core::context::Entry;
use lamlens_core::judgement::{Claim, Judgement};
use lamlens_hir::{IdentId, Rule, Site, WrittenJudgement, WrittenNode};
use lamlens_kernel::{Ancestors, Named, Piece, Why, check, goals, has_hole, is_instance_but_for};
use lamlens_syntax::with_stack;
use lamlens_types::problem::Code;

use crate::definitions::Unavailable;
use crate::verdict::{Finding, Mark, Outcome, counted};
use crate::worked::Worked;

/// What is found of a node before its rule is tried.
#[derive(Clone, Copy, PartialEq)]
enum Readiness {
    Ready,
    HasHole,
    HasError,
}

impl Worked<'_> {
    pub(crate) fn tree(&mut self, unavailable: &Unavailable) {
        let nodes = self.by_hand.nodes();
        self.verdict.marks = vec![Mark::Unjudged; nodes.len()];
        let has_steps = !self.by_hand.states().is_empty();
        if nodes.is_empty() || has_steps && !self.can_take_steps(unavailable) {
            self.verdict.summary = "not checked".to_owned();
            return;
        }
        let judgements = self.verdict.written.judgements.clone();
        let open_contexts = open_contexts(nodes, &judgements);
        let readiness = Vec::from_iter((0..nodes.len()).map(|index| {
            match self.readiness(&nodes[index], judgements[index].as_ref()) {
                Readiness::Ready if open_contexts[index] => Readiness::HasHole,
                readiness => readiness,
            }
        }));
        self.node(0, &judgements, &readiness, Ancestors::default());
        let count = |mark: Mark| self.verdict.marks.iter().filter(|it| **it == mark).count();
        let is_goal = |node: &&WrittenNode| {
            node.rule
                .is_some_and(|it| self.body.name(it).starts_with('?'))
        };
        let goals = nodes.iter().filter(is_goal).count();
        self.verdict.summary = match self.verdict.outcome {
            Outcome::Right if count(Mark::Right) == nodes.len() => {
                let names = nodes
                    .iter()
                    .filter_map(|node| Some(self.body.name(node.rule?)));
                let mut added =
                    names.filter(|it| matches!(self.system.rule(it), Some(Named::Added(_))));
                let proviso = added
                    .next()
                    .map(|name| format!(", given the added rule {name}"));
                format!(
                    "proved, with {}{}",
                    counted(nodes.len(), "rule"),
                    proviso.unwrap_or_default()
                )
            }
            Outcome::Wrong => counted(count(Mark::Wrong).max(1), "wrong rule"),
            Outcome::Limit => "the derivation could not be checked to its end".to_owned(),
            _ if goals > 0 => counted(goals, "open goal"),
            _ => "a `?` is still to be filled in".to_owned(),
        };
        if self.verdict.outcome == Outcome::Right && count(Mark::Right) < nodes.len() {
            (self.verdict.outcome, self.verdict.summary) = (
                Outcome::Open,
                "not checked, since it uses something that has an error".to_owned(),
            );
        }
    }

    fn readiness(&mut self, node: &WrittenNode, judgement: Option<&Judgement>) -> Readiness {
        let (Some(written), Some(judgement), false) =
            (&node.judgement, judgement, node.has_syntax_error)
        else {
            return Readiness::HasError;
        };
        let has_hole = match (written, &judgement.claim) {
            (&WrittenJudgement::Typing(term, _), _) if self.has_error_in(term) => {
                return Readiness::HasError;
            }
            (WrittenJudgement::Step(a, b), Claim::Step(from, to)) => {
                if self.has_error_in(a.term) || self.has_error_in(b.term) {
                    return Readiness::HasError;
                }
                if let Some((site, why)) = self
                    .fault_of_store(a, from)
                    .or_else(|| self.fault_of_store(b, to))
                {
                    self.add(Finding::new(Code::WrongRule, site, why));
                    return Readiness::HasError;
                }
                from.terms().chain(to.terms()).any(has_hole)
            }
            (_, Claim::Typing(term, ty)) => has_hole(term) || ty.has_error(),
            (_, Claim::Subtyping(sub, sup)) => sub.has_error() || sup.has_error(),
            (_, Claim::Kinding(ty, kind)) => {
                if kind.is_none() {
                    self.add(Finding::saying(
                        Code::Hole,
                        Site::Ident(node.place),
                        "this kind is still to be written",
                    ));
                }
                ty.has_error() || kind.is_none()
            }
            (_, Claim::Step(..)) => false,
        };
        if has_hole {
            Readiness::HasHole
        } else {
            Readiness::Ready
        }
    }

    /// Judges a node and all above it. Gives the index of its finding, if it may be due to its own judgement.
    fn node(
        &mut self,
        index: usize,
        judgements: &[Option<Judgement>],
        readiness: &[Readiness],
        ancestors: Ancestors<'_>,
    ) -> Option<usize> {
        let (system, node) = (self.system, &self.by_hand.nodes()[index]);
        let conclusion = judgements[index].as_ref();
        let rule = node.rule.and_then(|it| system.rule(self.body.name(it)));
        let mut doubted = Vec::new();
        for &premise in &node.premises {
            let mut judge = |ancestors: Ancestors<'_>| {
                with_stack(|| self.node(premise, judgements, readiness, ancestors))
            };
            doubted.push(match conclusion.zip(judgements[premise].as_ref()) {
                Some((conclusion, premise)) => {
                    ancestors.above(system, (conclusion, rule), premise, judge)
                }
                None => judge(Ancestors::default()),
            });
        }
        let (name, conclusion) = node.rule.zip(conclusion)?;
        let site = Site::Ident(name);
        let around = || {
            [index]
                .into_iter()
                .chain(node.premises.iter().copied())
                .map(|it| readiness[it])
        };
        let rule = match rule {
            _ if self.body.name(name).starts_with('?') => {
                let why = Why::new(
                    "this goal is open: {}",
                    [Piece::Judgement(conclusion.clone())],
                );
                self.add(Finding::new(Code::Hole, site, why));
                return self.mark(index, Mark::Open);
            }
            None if node.has_syntax_error => return None,
            None => {
                self.add(self.unknown_rule(name, conclusion, ancestors));
                return self.mark(index, Mark::Wrong);
            }
            Some(Named::Added(rule)) if rule.has_error => return None,
            _ if around().any(|it| it == Readiness::HasError) || system.fuel() == 0 => return None,
            _ if around().any(|it| it == Readiness::HasHole) => {
                return self.mark(index, Mark::Open);
            }
            Some(rule) => rule,
        };
        let premises = Vec::from_iter(
            node.premises
                .iter()
                .filter_map(|&it| judgements[it].clone()),
        );
        let checked = check(system, ancestors, rule, conclusion, &premises);
        if system.fuel() == 0 {
            self.add(Finding::saying(
                Code::Limit,
                site,
                "checking this derivation passes the limit on work here",
            ));
            return None;
        }
        let Err(why) = checked else {
            return self.mark(index, Mark::Right);
        };
        // A slip in a premise's judgement shows in its own rule too, and is reported there.
        let trusted = Vec::from_iter(
            premises
                .iter()
                .zip(&doubted)
                .filter(|it| it.1.is_none())
                .map(|it| it.0.clone()),
        );
        if let Some(&finding) = doubted.iter().flatten().next()
            && is_instance_but_for(
                premises.len() - trusted.len(),
                system,
                ancestors,
                rule,
                conclusion,
                &trusted,
            )
        {
            self.verdict.findings[finding]
                .related
                .push((site, "this rule needs another judgement there too"));
            return None;
        }
        let premise = why
            .premise
            .map(|at| Site::Ident(self.by_hand.nodes()[node.premises[at]].place));
        let part = self.site_of(&why.parts);
        let mut finding = Finding::new(Code::WrongRule, site, why);
        (finding.subject, finding.rule) = (Some(rule.name().to_owned()), Some(rule.into()));
        let count = self.verdict.findings.len();
        self.add(finding.relating(
            part.or(premise),
            if part.is_some() {
                "this doesn't fit"
            } else {
                "this premise doesn't fit"
            },
        ));
        self.mark(index, Mark::Wrong);
        (self.verdict.findings.len() > count).then_some(count)
    }

    fn mark(&mut self, index: usize, mark: Mark) -> Option<usize> {
        self.verdict.marks[index] = mark;
        None
    }

    fn unknown_rule(
        &self,
        name: IdentId,
        conclusion: &Judgement,
        ancestors: Ancestors<'_>,
    ) -> Finding {
        let (site, written) = (Site::Ident(name), self.body.name(name));
        let fits = |rule: Named<'_>| goals(self.system, ancestors, rule, conclusion).is_some();
        let near = Rule::ALL
            .iter()
            .map(|rule| rule.name())
            .filter(|own| is_near(own, written));
        let meant = Vec::from_iter(near.filter(|own| self.system.rule(own).is_some_and(fits)));
        let why = Why::new("no rule is called {}", [Piece::from(written)]);
        if let [meant] = meant[..] {
            let why = Why::new(
                "no rule is called {}; did you mean {}?",
                [written.into(), Piece::Name(meant.into())],
            );
            return Finding::new(Code::WrongRule, site, why).with_fix(site, meant);
        }
        let note = match conclusion.claim {
            Claim::Typing(..) => "the typing rules have names like `T-Abs`",
            Claim::Subtyping(..) => "the subtyping rules have names like `S-Arrow`",
            Claim::Kinding(..) => "the kinding rules have names like `K-App`",
            Claim::Step(..) => "the evaluation rules have names like `E-AppAbs`",
        };
        Finding::new(Code::WrongRule, site, why)
            .with_note(note)
            .with_note("in an editor, completion after `by` lists the rules that fit")
    }

    pub(crate) fn rule_definition(&mut self, nodes: &[WrittenNode]) {
        let Some(name) = nodes.first().and_then(|it| it.rule) else {
            return;
        };
        if let Some(state) = self
            .by_hand
            .states()
            .into_iter()
            .find(|it| !it.store.is_empty())
        {
            let says = "an added rule can't write a store; it keeps the store, or passes on that of its premise";
            self.add(Finding::saying(
                Code::Unsupported,
                Site::Ident(state.place),
                says,
            ));
        } else if let Some(premise) = nodes
            .iter()
            .find(|it| nodes[0].is_step() && !it.is_step() && it.judgement.is_some())
        {
            let says =
                "the premises of an evaluation rule must be steps, since its terms have no types";
            self.add(Finding::saying(
                Code::Unsupported,
                Site::Ident(premise.place),
                says,
            ));
        } else if self.body.name(name).starts_with('?') {
            self.add(Finding::saying(
                Code::Hole,
                Site::Ident(name),
                "this rule has no name yet",
            ));
        }
    }
}

/// For each node, whether its context has a `?`, or a type with an error.
fn open_contexts(nodes: &[WrittenNode], judgements: &[Option<Judgement>]) -> Vec<bool> {
    let is_open = |entry: &Entry| match entry {
        Entry::Local(_, _, scheme) => scheme.ty.has_error(),
        Entry::Environment(_, ty) => ty.has_error(),
        Entry::TypeVariable(variable) => variable.bound.has_error(),
    };
    let mut open = vec![false; nodes.len()];
    for (index, node) in nodes.iter().enumerate() {
        let entries = judgements[index].iter().flat_map(|it| it.context.entries());
        open[index] |= entries.take(node.context.entries.len()).any(is_open);
        for &premise in &node.premises {
            open[premise] = open[index] && nodes[premise].context.inherits;
        }
    }
    open
}

/// Whether a name is a rule's but for one letter, or for its prefix, as `App` is.
fn is_near(rule: &str, written: &str) -> bool {
    let (rule, written) = (rule.to_lowercase(), written.to_lowercase());
    rule.split_once('-')
        .is_some_and(|(_, rest)| rest == written)
        || strsim::osa_distance(&rule, &written) <= 1
}

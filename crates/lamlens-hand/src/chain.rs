//! Judges a `#steps`, link by link. Each starts from the term that is written before it, right or wrong.

use lamlens_core::judgement::State;
use lamlens_hir::{IdentId, LinkSign, Rule, Site, WrittenLink, WrittenState};
use lamlens_kernel::{End, Named, Piece, Why, has_hole};
use lamlens_types::problem::Code;

use crate::definitions::Unavailable;
use crate::reachability::{Reach, reaches};
use crate::slips::{Link, name_of_end};
use crate::successors::{By, Successor, added_steps, eta_steps, successors};
use crate::verdict::{Finding, Mark, Outcome, counted};
use crate::worked::Worked;

/// For finding out whether two wrong links are one slip.
const FUEL_FOR_BRIDGE: u64 = 200_000;

/// A state that can be judged, or else the mark of the links beside it.
type Usable = Result<State, Mark>;

impl Worked<'_> {
    pub(crate) fn chain(
        &mut self,
        first: Option<&WrittenState>,
        links: &[WrittenLink],
        unavailable: &Unavailable,
    ) {
        if !self.can_take_steps(unavailable) {
            self.verdict.marks = vec![Mark::Unjudged; links.len()];
            self.verdict.summary = "not checked".to_owned();
            return;
        }
        let (mut from, mut steps) = (self.usable(0, first), 0);
        // The term before the last link, if that link is wrong.
        let mut before_slip: Option<State> = None;
        for (index, link) in links.iter().enumerate() {
            let to = self.usable(index + 1, link.to.as_ref());
            let judged = match (self.with_either_values(&from, link, &to), &before_slip, &to) {
                (Err((Mark::Wrong, Some(finding))), Some(start), Ok(end))
                    if self.could_bridge(start, [&links[index - 1], link], end) =>
                {
                    let also = (finding.site, "this would follow from the right term");
                    if let Some(slip) = self.verdict.findings.last_mut() {
                        slip.related.push(also);
                    }
                    Err((Mark::Unjudged, None))
                }
                (judged, ..) => judged,
            };
            before_slip = from
                .ok()
                .filter(|_| matches!(judged, Err((Mark::Wrong, Some(_)))));
            let is_one_step = link.sign == Some(LinkSign::OneStep);
            steps += judged.as_ref().map_or(is_one_step.into(), |&count| count);
            let place = link.to.as_ref().map_or(link.place, |it| it.place);
            let mark = self.recorded(judged.map(drop), Site::Ident(place));
            self.verdict.marks.push(mark);
            from = to;
        }
        let last = links.last().map_or(first, |link| link.to.as_ref());
        let is_in_order =
            self.verdict.marks.last() != Some(&Mark::Wrong) && !self.body.has_syntax_error;
        let end = match (from, last) {
            (Ok(state), Some(last)) if is_in_order => self.end(&state, Site::Ident(last.place)),
            _ => None,
        };
        let is_endless = links
            .last()
            .is_some_and(|it| it.sign == Some(LinkSign::AndSoOn));
        self.verdict.steps = Some(steps);
        self.verdict.summary = self.summary_of_chain(steps, end, is_endless);
    }

    fn summary_of_chain(&self, steps: u64, end: Option<End>, is_endless: bool) -> String {
        let wrong = self.verdict.marks.iter().filter(|it| **it == Mark::Wrong);
        let steps = counted(steps, "step");
        let proviso = added_steps(self.system)
            .next()
            .map_or("", |_| ", given the added rules");
        match (self.verdict.outcome, end) {
            (Outcome::Wrong, _) => counted(wrong.count().max(1), "wrong step"),
            (Outcome::Limit, _) => "a link could not be settled".to_owned(),
            (Outcome::Right, Some(end)) => {
                format!("{steps} to {}{proviso}", name_of_end(self.system, end))
            }
            (Outcome::Right, None) if is_endless => format!("{steps}, and so on{proviso}"),
            _ => format!("{steps} so far"),
        }
    }

    /// Under one of the book's calculi, a link may be the book's or the reducer's.
    fn with_either_values(
        &self,
        from: &Usable,
        link: &WrittenLink,
        to: &Usable,
    ) -> Result<u64, Fault> {
        let (system, judge) = (self.system, || self.between(from, link, to));
        let mut finding = match judge() {
            Err((Mark::Wrong, Some(finding))) => finding,
            judged => return judged,
        };
        let fuel = system.fuel();
        match system.with_other_values(judge) {
            Ok(steps) if system.has_values_of_book() && system.fuel() > 0 => return Ok(steps),
            Ok(_) if system.fuel() > 0 => finding.notes.push(
                "this holds in the book, where `succ 0` and `inl v as T` are values; to follow it, choose one of its calculi, as in `#calculus fullsimple`",
            ),
            _ => system.refuel(system.fuel().max(fuel / 2)),
        }
        Err((Mark::Wrong, Some(finding)))
    }

    /// Gives the link's number of steps, if the states beside it can be judged.
    fn between(&self, from: &Usable, link: &WrittenLink, to: &Usable) -> Result<u64, Fault> {
        match (from, to, &link.to) {
            (Ok(from), ..) if link.sign == Some(LinkSign::AndSoOn) => {
                self.goes_on(from, link).map(|()| 0)
            }
            (Ok(from), Ok(to), Some(written)) => {
                let (sign, site) = (Site::Ident(link.place), Site::Ident(written.place));
                self.link(
                    link,
                    &Link {
                        from,
                        to,
                        sign,
                        site,
                    },
                )
            }
            (_, Err(Mark::Wrong), _) => Err((Mark::Wrong, None)),
            (Err(Mark::Open), ..) | (_, Err(Mark::Open), _) => Err((Mark::Open, None)),
            _ => Err((Mark::Unjudged, None)),
        }
    }

    fn usable(&mut self, index: usize, written: Option<&WrittenState>) -> Usable {
        let (written, state) = written
            .zip(self.verdict.written.states[index].clone())
            .ok_or(Mark::Unjudged)?;
        let mut terms = [written.term]
            .into_iter()
            .chain(written.store.iter().map(|it| it.1));
        if written.has_syntax_error || terms.any(|term| self.has_error_in(term)) {
            return Err(Mark::Unjudged);
        }
        if state.terms().any(has_hole) {
            return Err(Mark::Open);
        }
        if let Some((site, why)) = self.fault_of_store(written, &state) {
            self.add(Finding::new(Code::WrongStep, site, why));
            return Err(Mark::Wrong);
        }
        Ok(state)
    }

    /// Whether two links would both hold with another term between them. Then they have one slip.
    fn could_bridge(&self, start: &State, [first, second]: [&WrittenLink; 2], end: &State) -> bool {
        let (system, fuel) = (self.system, self.system.fuel());
        let after = |states: Vec<State>, link: &WrittenLink| match link.sign {
            Some(LinkSign::OneStep) => (states.iter())
                .flat_map(|it| successors(system, it))
                .flatten()
                .map(|it| it.to)
                .collect(),
            _ => states,
        };
        system.refuel(fuel.min(FUEL_FOR_BRIDGE));
        let has_any_steps = [first, second]
            .iter()
            .any(|it| it.sign == Some(LinkSign::AnySteps));
        let is_bridged = after(after(vec![start.clone()], first), second)
            .iter()
            .any(|state| {
                if has_any_steps {
                    matches!(reaches(system, state, end), Reach::Yes(_))
                } else {
                    system.same_states(start, state, end).is_ok()
                }
            })
            && system.fuel() > 0;
        system.refuel(fuel);
        is_bridged
    }

    /// Reports what was found of a link, unless the work ran out first.
    fn recorded(&mut self, judged: Result<(), Fault>, site: Site) -> Mark {
        if self.system.fuel() == 0 {
            let says = "whether this term is reached can't be settled within the limit on work";
            self.add(Finding::saying(Code::Limit, site, says).with_note(
                "the reduction may have no end; if it has one, write some terms in between",
            ));
            self.refuel_after_limit();
            return Mark::Unjudged;
        }
        let Err((mark, finding)) = judged else {
            return Mark::Right;
        };
        if let Some(finding) = finding {
            self.add(*finding);
        }
        mark
    }

    /// Gives its number of steps.
    fn link(&self, written: &WrittenLink, link: &Link<'_>) -> Result<u64, Fault> {
        let system = self.system;
        let rule = written
            .rule
            .filter(|&it| !self.body.name(it).starts_with('?'));
        match written.sign {
            Some(LinkSign::OneStep) => {
                self.one_step(link, rule)?;
                match written.rule.filter(|_| rule.is_none()) {
                    Some(hole) => {
                        let finding = Finding::saying(
                            Code::Hole,
                            Site::Ident(hole),
                            "this step's rule is still to be written",
                        );
                        Err((Mark::Open, Some(finding.into())))
                    }
                    None => Ok(1),
                }
            }
            _ if let Some(rule) = rule => Err(wrong(
                link.wrong("only a single step, with `⟶`, is by a rule")
                    .relating(Some(Site::Ident(rule)), "leave this out"),
            )),
            Some(LinkSign::NoStep) => match system.same_states(link.from, link.from, link.to) {
                Ok(()) => Ok(0),
                Err(difference) => Err(wrong(self.slip_of_equation(link, &difference))),
            },
            Some(LinkSign::AnySteps) => match reaches(system, link.from, link.to) {
                Reach::Yes(steps) => Ok(steps),
                Reach::No => Err(wrong(link.wrong("no number of steps leads to this"))),
                Reach::Unsettled => {
                    system.refuel(0);
                    Err((Mark::Unjudged, None))
                }
            },
            Some(LinkSign::AndSoOn) | None => Err((Mark::Unjudged, None)),
        }
    }

    fn one_step(&self, link: &Link<'_>, rule: Option<IdentId>) -> Result<(), Fault> {
        let system = self.system;
        let named = rule.map(|it| system.rule(self.body.name(it)));
        let mut all = successors(system, link.from);
        if let Some(Some(Named::Own(_, Rule::Eta))) = named
            && system.has_any_redex()
        {
            let mut eta = eta_steps(system, link.from);
            eta.extend(all.into_iter().flatten());
            if !eta.iter().any(|it| link.ends_at(system, &it.to)) {
                return Err(wrong(link.wrong("no η-step gives this").with_note(
                    "η takes `λx. t x` to `t`, and only if `x` is not free in `t`",
                )));
            }
            all = Ok(eta);
        }
        let fitting = Vec::from_iter(
            all.iter()
                .flatten()
                .filter(|it| link.ends_at(system, &it.to)),
        );
        let is_named = |step: &&Successor| match (named, &step.by) {
            (Some(Some(Named::Own(spelling, rule))), By::Own(own)) => {
                rule == *own
                    && step
                        .redex(system, link.from)
                        .is_none_or(|it| system.fits_spelling(spelling, it))
            }
            (Some(Some(Named::Added(rule))), By::Added(own)) => rule.name == *own,
            (named, _) => named.is_none(),
        };
        let is_whole = |step: &&&Successor| !has_hole(&step.to.term);
        match (fitting.first(), rule) {
            _ if fitting.iter().filter(is_whole).any(is_named) => Ok(()),
            _ if fitting.iter().any(is_named) => {
                let says = "a chain can't check this step, since its rule has a metavariable only on its right";
                let finding = Finding::saying(Code::Unsupported, link.site, says);
                Err(wrong(finding.with_note("`#prove` can check it")))
            }
            _ if matches!(named, Some(Some(Named::Added(rule))) if rule.has_error) => {
                Err((Mark::Unjudged, None))
            }
            (Some(step), Some(rule)) => {
                Err(wrong(self.wrong_name(link, step, rule, named.flatten())))
            }
            _ => Err(wrong(
                self.slip_of_step(link, all.as_deref().map_err(|&end| end)),
            )),
        }
    }

    fn wrong_name(
        &self,
        link: &Link<'_>,
        step: &Successor,
        rule: IdentId,
        named: Option<Named<'_>>,
    ) -> Finding {
        let says = match named {
            None => "the term is right, but no rule is called {}",
            Some(Named::Own(_, rule)) if step.path.iter().any(|it| it.0 == rule) => {
                "the term is right, but {} only leads to the redex; `by` names the rule that does the work"
            }
            Some(_) => "the term is right, but this step is not by {}",
        };
        let why = Why::new(says, [Piece::from(self.body.name(rule))]);
        let mut finding = Finding::new(Code::WrongStep, link.site, why)
            .relating(Some(Site::Ident(rule)), "another rule takes this step");
        finding.rule = named.map(Into::into);
        finding
    }

    /// `⟶ …` says that there is a further step.
    fn goes_on(&self, from: &State, link: &WrittenLink) -> Result<(), Fault> {
        successors(self.system, from).map(drop).map_err(|end| {
            let why = Why::new(
                "the term before this is {}, and takes no step",
                [name_of_end(self.system, end).into()],
            );
            wrong(Finding::new(Code::WrongStep, Site::Ident(link.place), why))
        })
    }

    /// Why the last term takes no step. If it takes one, the chain is unfinished.
    fn end(&mut self, last: &State, site: Site) -> Option<End> {
        // With any redex allowed, there is one if normal order finds one.
        let next = match self.system.steps(last) {
            Ok(_) => Ok(()),
            Err(_) => successors(self.system, last).map(drop),
        };
        if next == Err(End::Limit) {
            let says = "whether this term takes a step can't be settled within the limit on work";
            self.add(Finding::saying(Code::Limit, site, says));
            return None;
        }
        if next.is_ok() {
            let finding = Finding::saying(
                Code::Hole,
                site,
                "this chain is unfinished: its last term still takes a step",
            );
            self.add(finding.with_note(
                "go on with `⟶`; unless every step is asked for, you may end with `⟶ …`",
            ));
            return None;
        }
        next.err()
    }
}

/// The mark of a link that isn't right, and what is to be said of it.
type Fault = (Mark, Option<Box<Finding>>);

fn wrong(finding: Finding) -> Fault {
    (Mark::Wrong, Some(finding.into()))
}

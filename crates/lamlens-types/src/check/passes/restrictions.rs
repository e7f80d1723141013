//! Refuses what `#calculus`, `#without` and `#strategy` leave out of the language.

use lamlens_hir::{
    Body, Item, Literal, Pattern, PatternId, Rule, Site, Strategy, Switch, Switches, Term, TermId,
    TypeBinder,
};

use super::{TypedItem, effects};
use crate::check::Facts;
use crate::problem::ProblemKind;

/// Under `fullsimple`, `!(ref 1)` gets one error and not two, since another `#calculus` would mend both.
pub(super) fn require_rules(item: &mut TypedItem<'_, '_>) {
    if let Some((site, switch)) = item
        .facts
        .switched_off_construct(item.body, item.settings.without)
    {
        let owner = if let Site::Head(term) = site {
            Some(term)
        } else {
            None
        };
        item.report(owner, site, ProblemKind::SwitchedOff(switch));
    }
}

impl Facts {
    /// The first term that has been given a rule that is switched off, or else the first such type.
    pub(crate) fn switched_off_construct(
        &self,
        body: &Body,
        without: Switches,
    ) -> Option<(Site, Switch)> {
        if without == Switches::NONE {
            return None;
        }
        let at = |site: Site, rule: Option<Rule>, binder: Option<&TypeBinder>| {
            let of_rule = rule.iter().flat_map(|rule| rule.card().switches).copied();
            let mut needed = of_rule.chain(binder.and_then(switch_of_binder));
            Some((site, needed.find(|&switch| without.has(switch))?))
        };
        let lacks_lists = at(Site::Start, Some(Rule::PList), None).is_some();
        let terms = body.terms.iter().filter_map(|(id, term)| match term {
            // `succ` needs T-Succ even where it is not applied.
            Term::Var(_) => at(Site::Head(id), self.builtin(id)?.rule(), None),
            Term::TypeLambda(binder, _) => at(Site::Head(id), self.rule(id), Some(binder)),
            _ => at(Site::Head(id), self.rule(id), None),
        });
        let types = body.types.iter().filter_map(|(id, ty)| {
            let binder = ty.binder().map(|(binder, _)| binder);
            at(Site::Type(id), self.kinding_rule(body, id), binder)
        });
        let patterns = self
            .patterns
            .iter()
            .filter_map(|(id, _)| match body.patterns[id] {
                // The tails of `[a, b]` come before the whole, and are not written.
                Pattern::Variant(spelling, ..) if spelling.is_list() => {
                    let (_, arm) = body.owner_of(id).filter(|_| lacks_lists)?;
                    at(Site::Pattern(arm.pattern), Some(Rule::PList), None)
                }
                _ => None,
            });
        let own = match &body.item {
            Item::Unpack(_) => at(Site::Start, Some(Rule::TUnpack), None),
            Item::TypeDeclaration(binder) => at(Site::Start, None, Some(binder)),
            _ => None,
        };
        terms.chain(patterns).chain(types).chain(own).next()
    }
}

fn switch_of_binder(binder: &TypeBinder) -> Option<Switch> {
    match binder.bound {
        Some(_) => Some(Switch::Bounds),
        None if binder.kind.is_star() => None,
        None => Some(Switch::Operator),
    }
}

/// Without inference, each parameter needs its type.
pub(crate) fn require_annotations(item: &mut TypedItem<'_, '_>) {
    if !item.settings.without.has(Switch::Inference) {
        return;
    }
    for (id, term) in item.body.terms.iter() {
        let binders = match *term {
            Term::Lambda(x, _) | Term::Mu(x, _) => vec![x],
            Term::LetRec(ref group) => group.members.iter().map(|&(x, _)| x).collect(),
            Term::PatternLambda(None, ref arm) => {
                require_type_of_pattern(item, id, arm.pattern);
                continue;
            }
            _ => continue,
        };
        for x in binders {
            if x.annotation.is_none()
                && item.body.idents[x.name].is_written
                && let Some(unknown) = item.facts.idents.get(x.name)
            {
                let (binder, ty) = (Site::Ident(x.name), item.solver.solved(unknown));
                item.report(id, binder, ProblemKind::MissingAnnotation { binder, ty });
            }
        }
    }
}

/// `()` says its own type.
fn require_type_of_pattern(item: &mut TypedItem<'_, '_>, lambda: TermId, pattern: PatternId) {
    if item.body.patterns[pattern] != Pattern::Literal(Literal::Unit)
        && let Some(unknown) = item.facts.patterns.get(pattern)
    {
        let (binder, ty) = (Site::Pattern(pattern), item.solver.solved(unknown));
        item.report(
            lambda,
            binder,
            ProblemKind::MissingAnnotation { binder, ty },
        );
    }
}

/// Cells and exceptions depend on the order of evaluation, which only call by value fixes. Another
/// `#strategy` would mend them all, so only the first effect is reported, or the outermost around that.
pub(crate) fn require_call_by_value(item: &mut TypedItem<'_, '_>) {
    let (body, strategy) = (item.body, item.settings.strategy);
    if strategy == Strategy::Value {
        return;
    }
    let all: Vec<_> = effects(body, item.facts, item.context).collect();
    if let Some(&(term, definition)) = all.iter().rfind(|outer| body.contains(outer.0, all[0].0)) {
        let site = match body.terms[term] {
            Term::Var(_) => Site::Term(term),
            _ => Site::Head(term),
        };
        let problem = ProblemKind::NeedsCallByValue {
            strategy,
            definition,
        };
        item.report(term, site, problem);
    }
}

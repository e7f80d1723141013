//! Matches a term against patterns, as far as the term has been reduced.

use lamlens_core::expr::{Arm, Expr, ExprKind};
use lamlens_hir::{Builtin, Literal, PatternTree, Rule, Spelling, Strategy};
use lamlens_syntax::with_stack;
use smallvec::SmallVec;

use super::Reducer;
use super::forms::tagged;
use crate::pattern::{Mismatch, Path, compare_literal, predecessor};

/// What each variable of a pattern stands for, from left to right.
pub(super) type Matched = SmallVec<[Expr; 2]>;

impl Reducer<'_> {
    /// The part of the focus that must be reduced before its patterns can choose.
    pub(super) fn demanded_part(&mut self) -> Option<Path> {
        // By value, nothing is left to reduce in a result.
        if self.world.strategy == Strategy::Value {
            return None;
        }
        let focus = self.focus.clone();
        let (part, subject, arms) = match focus.kind() {
            ExprKind::Case(subject, arms) => (0, subject, &arms[..]),
            ExprKind::PatternLet(subject, arm) => (0, subject, std::slice::from_ref(&**arm)),
            ExprKind::Apply(function, subject)
                if let ExprKind::PatternLambda(_, arm) = function.kind() =>
            {
                (1, subject, std::slice::from_ref(&**arm))
            }
            _ => return None,
        };
        match self.first_match(subject, arms).err()?.within(part) {
            Mismatch::Needs(path) => Some(path),
            Mismatch::Differs => None,
        }
    }

    pub(super) fn first_match<'e>(
        &mut self,
        subject: &Expr,
        arms: &'e [Arm],
    ) -> Result<(&'e Arm, Matched), Mismatch> {
        for arm in arms {
            let mut matched = Matched::new();
            match self.compare(&arm.pattern, subject, &mut matched) {
                Err(Mismatch::Differs) => {}
                outcome => return outcome.map(|()| (arm, matched)),
            }
        }
        Err(Mismatch::Differs)
    }

    fn compare(
        &mut self,
        pattern: &PatternTree,
        term: &Expr,
        matched: &mut Matched,
    ) -> Result<(), Mismatch> {
        let inner = |part: &Expr| part.clone().with_suspects(term.suspects());
        match (pattern, term.kind()) {
            (PatternTree::Wildcard, _) => Ok(()),
            (PatternTree::Variable(_), _) => {
                matched.push(term.clone());
                Ok(())
            }
            _ if !self.is_result(term) => Err(Mismatch::Needs(Path::new())),
            (PatternTree::Literal(Literal::Unit), ExprKind::Builtin(Builtin::Unit)) => Ok(()),
            (PatternTree::Literal(wanted), ExprKind::Literal(found)) => {
                compare_literal(wanted, found, &mut self.meter)
            }
            (PatternTree::Succ(part), ExprKind::Literal(found)) => {
                let predecessor = ExprKind::Literal(predecessor(found, &mut self.meter)?);
                self.compare_part(part, &predecessor.into(), matched)
            }
            (PatternTree::Variant(_, wanted, part), kind)
                if let Some((label, payload)) = tagged(term)
                    && label == wanted =>
            {
                let index = kind.parts().len() - 1;
                (self.compare_part(part, &inner(payload), matched))
                    .map_err(|mismatch| mismatch.within(index))
            }
            (PatternTree::Record(_, parts), ExprKind::Record { fields, .. }) => {
                // A record that lacks a label is refused before any of its fields is reduced.
                let mut indices = Path::new();
                for (wanted, _) in parts {
                    let index = fields.iter().position(|(label, _)| label == wanted);
                    self.meter
                        .spend(1 + index.unwrap_or(fields.len()) as u64 / 8);
                    indices.push(index.ok_or(Mismatch::Differs)?);
                }
                for ((_, part), index) in parts.iter().zip(indices) {
                    self.compare_part(part, &inner(&fields[index].1), matched)
                        .map_err(|mismatch| mismatch.within(index))?;
                }
                Ok(())
            }
            _ => Err(Mismatch::Differs),
        }
    }

    fn compare_part(
        &mut self,
        pattern: &PatternTree,
        term: &Expr,
        matched: &mut Matched,
    ) -> Result<(), Mismatch> {
        let looks = !matches!(pattern, PatternTree::Wildcard | PatternTree::Variable(_));
        if looks && !self.meter.visit(term) {
            return Err(Mismatch::Differs);
        }
        with_stack(|| self.compare(pattern, term, matched))
    }
}

/// The rule by which a `case` takes an arm with this pattern.
pub(super) fn rule_of_arm(pattern: &PatternTree) -> Rule {
    match pattern {
        _ if !pattern.is_simple() => Rule::ECaseMatch,
        PatternTree::Literal(_) => Rule::ECaseZero,
        PatternTree::Succ(_) => Rule::ECaseSucc,
        PatternTree::Variant(Spelling::Injection, label, _) if label == Builtin::Inl.name() => {
            Rule::ECaseInl
        }
        PatternTree::Variant(Spelling::Injection, ..) => Rule::ECaseInr,
        _ => Rule::ECaseVariant,
    }
}

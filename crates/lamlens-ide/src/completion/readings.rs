//! Two signs have two readings, which a half-typed text doesn't tell apart: `<` compares or starts a
//! variant, and `[` starts a list or a type argument. The type of what comes before decides.

use lamlens_db::Trial;
use lamlens_hir::{Builtin, Operator, Quantifier, Site, Term};
use lamlens_syntax::SyntaxKind::{self, *};
use lamlens_syntax::{TextSize, tokenize};
use lamlens_types::ty::TypeKind;

use super::Completing;
use crate::common::candidates::is_function;

const TYPE_PLACEHOLDER: &str = "LamlensPlaceholder";

/// The kinds of a text's tokens, without each pair of brackets and what it holds.
fn outside_closed_brackets(text: &str) -> Vec<SyntaxKind> {
    let (mut kept, mut openers) = (Vec::new(), Vec::new());
    for token in tokenize(text) {
        match token.kind {
            RParen | RBrace | RBracket if let Some(opener) = openers.pop() => kept.truncate(opener),
            kind => {
                openers.extend(matches!(kind, LParen | LBrace | LBracket).then_some(kept.len()));
                kept.push(kind);
            }
        }
    }
    kept
}

impl Completing<'_> {
    /// What must follow the word, for the construct that it is in to be read.
    pub(super) fn rest(&self, previous: Option<SyntaxKind>) -> &'static str {
        match (previous, self.next()) {
            (_, Some(Equals | Colon)) => "",
            (Some(LAngle), next) if !self.compares() => {
                if next == Some(RAngle) {
                    "=_"
                } else {
                    "=_>"
                }
            }
            _ if self.lacks_bracket() => "]",
            _ => "",
        }
    }

    fn lacks_bracket(&self) -> bool {
        let mut open = outside_closed_brackets(self.before).into_iter();
        let mut rest = outside_closed_brackets(self.after).into_iter();
        open.rfind(|kind| matches!(kind, LParen | LBrace | LBracket)) == Some(LBracket)
            && rest.find(|kind| matches!(kind, RParen | RBrace | RBracket)) != Some(RBracket)
    }

    /// Whether the `<` before the word follows an operand that takes no argument.
    fn compares(&self) -> bool {
        let Some((
            Trial {
                body, map, facts, ..
            },
            site,
        )) = self.trial("?")
        else {
            return false;
        };
        let start_of = |site: Site| map.range(site).start();
        let left = body.terms.values().find_map(|term| match *term {
            Term::Operator(Operator::Below, left, right)
                if start_of(Site::Term(right)) == start_of(site) =>
            {
                Some(left)
            }
            _ => None,
        });
        left.is_some_and(
            |left| match facts.terms.get(left).filter(|ty| !ty.is_error()) {
                Some(ty) => !is_function(ty),
                None => self.before.ends_with(char::is_whitespace),
            },
        )
    }

    /// The trial with a type for the word, if that is in brackets that are for one.
    pub(super) fn type_argument(&self, rest: &str) -> Option<(Trial, Site)> {
        let open = outside_closed_brackets(self.before);
        let inside = &open[open.iter().rposition(|&kind| kind == LBracket)?..];
        let found = self.named_trial(TYPE_PLACEHOLDER, rest);
        let (trial, site) = found.filter(|(_, site)| matches!(site, Site::Type(_)))?;
        let has_type = inside.contains(&UpperName) || self.typed.starts_with(char::is_uppercase);
        (has_type || self.takes_type(&trial, trial.map.range(site).start()))
            .then_some((trial, site))
    }

    /// Whether what is given the type at `offset` can take one.
    fn takes_type(
        &self,
        Trial {
            body, map, facts, ..
        }: &Trial,
        offset: TextSize,
    ) -> bool {
        let function = body.terms.values().find_map(|term| match *term {
            Term::TypeApply(function, ty) if map.range(Site::Type(ty)).contains(offset) => {
                Some(function)
            }
            _ => None,
        });
        function.is_none_or(|function| {
            let head = facts.terms.get(function).map(|ty| self.exposed(ty));
            facts.builtin(function).is_some_and(Builtin::is_coercion)
                || head.is_some_and(|ty| {
                    matches!(ty.kind(), TypeKind::Quantified(Quantifier::All, ..))
                })
        })
    }
}

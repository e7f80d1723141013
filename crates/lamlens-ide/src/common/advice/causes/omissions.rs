//! A closing bracket or an `in` that was left out. It is tried in each place. A bracket has a fix for
//! each of the last few programs that come of that, and an `in` has one if only one does.

use lamlens_db::Trial;
use lamlens_habits::EXPECTED_IN;
use lamlens_syntax::SyntaxKind::{self, *};
use lamlens_syntax::{Parse, TextRange, parse_item};
use lamlens_types::problem::{Code, Problem};

use crate::common::advice::adviser::{Adviser, Cause};
use crate::common::diagnostic::Diagnostic;
use crate::common::edit::{Edit, Fix, applied};
use crate::common::view::Location;

/// The most text that is parsed for one omission.
const MAX_BYTES: usize = 128 << 10;
/// The most places that are offered for a bracket, and the most characters that a title shows of each.
const MAX_OFFERED: usize = 4;
const MAX_SHOWN: usize = 40;

const BRACKETS: [(&str, &str); 5] = [("(", ")"), ("[", "]"), ("{", "}"), ("⟦", "⟧"), ("[|", "|]")];

/// The item with a word put in, which makes it parse.
struct Attempt {
    /// The token that the word follows.
    after: TextRange,
    trial: Trial,
    idle_parentheses: usize,
}

impl Attempt {
    fn checks(&self) -> bool {
        !self.trial.summary.problems.iter().any(Problem::is_error)
    }

    fn has(&self, code: Code) -> bool {
        (self.trial.summary.problems.iter()).any(|problem| problem.kind.code() == code)
    }
}

impl Adviser<'_> {
    pub(super) fn unclosed_bracket(&self) -> Option<Cause> {
        let count = |sign: &str| {
            let tokens = self.view.tokens(self.view.range());
            tokens
                .filter(|it| self.view.text_at(it.range) == sign)
                .count()
        };
        let (_, closer) =
            (BRACKETS.into_iter()).find(|&(opener, closer)| count(opener) == count(closer) + 1)?;
        let is_of_blank = matches!(closer, "⟧" | "|]");
        if is_of_blank && let Some(cause) = self.wrong_closer(closer) {
            return Some(cause);
        }
        let mut attempts = self.attempts_with(closer)?;
        if attempts.len() > 1 {
            attempts.retain(Attempt::checks);
        }
        // Nobody opens a parenthesis for `(1) + 2`.
        let fewest = attempts.iter().map(|it| it.idle_parentheses).min()?;
        attempts.retain(|it| it.idle_parentheses == fewest);
        attempts.reverse();
        attempts.dedup_by(|one, other| one.trial.body == other.trial.body);
        let mut cause = Cause::default();
        for &Attempt { after: range, .. } in attempts.iter().take(MAX_OFFERED) {
            let mut title = format!("Add the `{closer}`");
            if attempts.len() > 1 {
                title += &format!(": `{}{closer}`", self.line_through(range));
            } else {
                let (file, label) = (self.view.file, format!("the `{closer}` fits after this"));
                cause.related.push((Location { file, range }, label));
            }
            let edits = vec![Edit::insert(range.end(), closer)];
            cause.fixes.push(Fix::new(title, edits));
        }
        // Without it, `f (a, b = …` defines nothing.
        for name in attempts[0].trial.summary.names() {
            self.explain_uses_below(name, &mut cause);
        }
        Some(cause)
    }

    /// A blank that ends in another bracket, or in half of `|]`.
    fn wrong_closer(&self, closer: &str) -> Option<Cause> {
        let view = self.view;
        let parses = |edit: &Edit| {
            let text = applied(
                view.text(),
                view.range().start(),
                std::slice::from_ref(edit),
            );
            self.pay_for(text.len() / 8) && parse_item(&text, view.body().dialect).errors.is_empty()
        };
        let tokens = view.tokens(view.range());
        let others = tokens
            .filter(|it| matches!(it.kind, RParen | RBracket | RBrace | Bar) && !it.is_blank());
        let edit = others
            .map(|it| Edit::replace(it.range, closer))
            .filter(parses)
            .last()?;
        let (file, range, wrong) = (view.file, edit.range, view.text_at(edit.range));
        Some(Cause {
            related: vec![(
                Location { file, range },
                format!("only `{closer}` ends this blank"),
            )],
            fixes: vec![Fix::new(
                format!("Write `{closer}` for the `{wrong}`"),
                vec![edit],
            )],
            ..Cause::default()
        })
    }

    /// The item's text on a token's line, as far as that token.
    fn line_through(&self, token: TextRange) -> String {
        let before = (self.view).text_at(TextRange::new(self.view.range().start(), token.end()));
        let line = before.rsplit(['\n', '\r']).next().unwrap_or(before).trim();
        match line.char_indices().nth_back(MAX_SHOWN) {
            Some((start, _)) => format!("…{}", &line[start..]),
            None => line.to_owned(),
        }
    }

    pub(super) fn missing_in(&self) -> Option<Cause> {
        let mut attempts = self.lacks_in().then(|| self.attempts_with(" in"))??;
        attempts.retain(Attempt::checks);
        let ends_line = |it: &Attempt| {
            let rest = TextRange::new(it.after.end(), self.view.range().end());
            (self.view.tokens(rest).next()).is_some_and(|next| {
                self.view
                    .text_at(it.after.cover(next.range))
                    .contains(['\n', '\r'])
            })
        };
        if attempts.iter().any(ends_line) {
            attempts.retain(ends_line);
        } else {
            // `let a = succ true` would check as `let a = succ in true`.
            attempts.retain(|it| !it.has(Code::UnusedBinding));
        }
        let last = attempts.last()?;
        let is_only = attempts.iter().all(|it| it.trial.body == last.trial.body);
        let range = is_only.then_some(last.after)?;
        Some(Cause {
            restatement: Some(Diagnostic::new(Code::Syntax, range, EXPECTED_IN.to_owned())),
            fixes: vec![Fix::new(
                "Add the `in`",
                vec![Edit::insert(range.end(), " in")],
            )],
            ..Cause::default()
        })
    }

    pub(super) fn lacks_in(&self) -> bool {
        self.count(LetKw) + self.count(LetrecKw) > self.count(InKw)
    }

    fn count(&self, kind: SyntaxKind) -> usize {
        let tokens = self.view.tokens(self.view.range());
        tokens.filter(|token| token.kind == kind).count()
    }

    /// `None` if they can't all be afforded, since one that is left out may be another program.
    fn attempts_with(&self, word: &str) -> Option<Vec<Attempt>> {
        let (view, mut attempts) = (self.view, Vec::new());
        let can_end =
            |kind: SyntaxKind| kind.ends_phrase() || matches!(kind, LBracket | LBrace | LParen);
        let places = Vec::from_iter(
            view.tokens(view.range())
                .filter(|token| can_end(token.kind)),
        );
        // Parsing is far cheaper than the checking that the budget is for.
        let bytes = places.len() * view.text().len();
        if bytes > MAX_BYTES || !self.pay_for(bytes / 8) {
            return None;
        }
        for after in places.into_iter().map(|token| token.range) {
            let text = applied(
                view.text(),
                view.range().start(),
                &[Edit::insert(after.end(), word)],
            );
            let parse = parse_item(&text, view.body().dialect);
            if parse.errors.is_empty() {
                let trial = (self.can_afford(view))
                    .then(|| view.db.check_text(view.place(), &text, &[]))?;
                self.note_cost(&trial.summary);
                let idle_parentheses = idle_parentheses(&parse);
                attempts.push(Attempt {
                    after,
                    trial,
                    idle_parentheses,
                });
            }
        }
        Some(attempts)
    }
}

/// How many pairs hold only a name, a literal or other brackets.
fn idle_parentheses(parse: &Parse) -> usize {
    let (mut pending, mut count) = (vec![parse.node()], 0);
    while let Some(node) = pending.pop() {
        let is_atom = |kind| matches!(kind, Variable | Literal | Paren | Tuple | List | Record);
        count += usize::from(node.kind() == Paren && node.children().all(|it| is_atom(it.kind())));
        pending.extend(node.children());
    }
    count
}

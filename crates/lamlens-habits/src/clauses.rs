//! Makes one definition of Haskell's or Standard ML's equations: their patterns go in a `case`, and
//! their guards in an `if`. Other habits then respell the patterns.

use crate::template::Filling;
use crate::words::{Span, Words};

struct Clause {
    patterns: Vec<Span>,
    /// From its `=`, or from the `|` of its first guard.
    body: Span,
}

impl Clause {
    /// The one whose patterns start a span, and that takes all the rest.
    fn of(words: &Words<'_>, span: Span) -> Option<Clause> {
        let pieces = words.pieces(span.clone());
        let patterns = Vec::from_iter(pieces.take_while(|piece| words.is_atom(piece)));
        let body = patterns.last()?.end..span.end;
        (body.len() > 1 && matches!(words.sign(body.start), "=" | "|"))
            .then_some(Clause { patterns, body })
    }
}

impl Filling<'_> {
    /// All that follows the name, or with a `$type`, all that follows the `=`.
    pub(crate) fn clauses(&mut self, span: &Span) -> Option<()> {
        let (words, clauses) = (self.words, self.separated(span)?);
        let (arity, is_typed) = (
            clauses[0].patterns.len(),
            self.found.capture("$type").is_some(),
        );
        let is_ours = clauses.len() == 1 && words.sign(clauses[0].body.start) == "=" && !is_typed;
        if is_ours || clauses.iter().any(|clause| clause.patterns.len() != arity) {
            return None;
        }
        let mut tested = Vec::new();
        for column in 0..arity {
            self.write(if is_typed && column == 0 { "λ" } else { " " });
            if let Some(name) = shared_name(words, &clauses, column) {
                self.keep(&name);
                (self.translated).extend(clauses.iter().map(|it| it.patterns[column].start));
            } else {
                let name = self.fresh(["x", "y", "z"], tested.len());
                self.write(&name);
                tested.push((column, name));
            }
        }
        self.write(if is_typed { ". " } else { " = " });
        let (columns, names): (Vec<usize>, Vec<String>) = tested.into_iter().unzip();
        if columns.is_empty() {
            return self.guarded(&clauses.first().filter(|_| clauses.len() == 1)?.body);
        }
        let (open, close) = if columns.len() > 1 {
            ("(", ")")
        } else {
            ("", "")
        };
        self.write(&format!("case {open}{}{close} of", names.join(", ")));
        for clause in &clauses {
            self.write(&format!("{}  | {open}", words.line_ending()));
            for &column in &columns {
                self.write(if column == columns[0] { "" } else { ", " });
                self.bare(&clause.patterns[column]);
            }
            self.write(&format!("{close} ⇒ "));
            self.guarded(&clause.body)?;
        }
        Some(())
    }

    /// Each later one starts with `$name`, after a `;`, a `|` or the end of a line.
    fn separated(&mut self, span: &Span) -> Option<Vec<Clause>> {
        let (words, name) = (self.words, self.found.capture("$name")?.start);
        let (mut clauses, mut start) = (Vec::new(), span.start);
        for at in words.pieces(span.clone()).map(|piece| piece.start) {
            let has_sign = matches!(words.sign(at - 1), ";" | "|");
            if words.sign(at) == words.sign(name)
                && (has_sign || words.is_after_line(at))
                && Clause::of(words, at + 1..span.end).is_some()
            {
                clauses.push(Clause::of(words, start..at - usize::from(has_sign))?);
                self.translated.push(at);
                start = at + 1;
            }
        }
        clauses.push(Clause::of(words, start..span.end)?);
        Some(clauses)
    }

    /// `if a then b else c` for `| a = b | otherwise = c`, and `c` for `= c`.
    fn guarded(&mut self, body: &Span) -> Option<()> {
        let (words, mut last) = (self.words, body.start + 1..body.end);
        // A `where` sees the names of its own clause, and no other's.
        let has_where = words.split(body, "where").len() > 1;
        self.write(if has_where { "(" } else { "" });
        if words.sign(body.start) == "|" {
            let mut guards = words.split(&last, "|");
            let otherwise = guards.pop()?;
            if (words.sign(otherwise.start), words.sign(otherwise.start + 1)) != ("otherwise", "=")
            {
                return None;
            }
            for guard in guards {
                let [test, term] = <[Span; 2]>::try_from(words.split(&guard, "=")).ok()?;
                for (before, part) in [("if ", test), (" then ", term)] {
                    self.write(before);
                    self.keep_whole(&part);
                }
                self.write(" else ");
            }
            self.translated.push(otherwise.start);
            last.start = otherwise.start + 2;
        }
        self.keep_line_break(&last);
        if has_where {
            self.keep(&last);
            self.write(")");
        } else {
            self.keep_whole(&last);
        }
        Some(())
    }
}

/// The name that can stay a parameter: each clause has it there, or has `_` and no other use of it.
fn shared_name(words: &Words<'_>, clauses: &[Clause], column: usize) -> Option<Span> {
    let own = |clause: &Clause| clause.patterns[column].clone();
    let mut all = clauses.iter().map(own);
    let span = (all.find(|span| words.sign(span.start) != "_")).unwrap_or(own(&clauses[0]));
    let name = words.sign(span.start);
    let agrees = |clause: &Clause| match words.sign(own(clause).start) {
        "_" if name != "_" => {
            (clause.patterns[0].start..clause.body.end).all(|at| words.sign(at) != name)
        }
        other => other == name,
    };
    (span.len() == 1 && words.all[span.start].is_name() && clauses.iter().all(agrees))
        .then_some(span)
}

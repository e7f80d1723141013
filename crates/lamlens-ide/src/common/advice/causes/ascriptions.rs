//! An `as T` that was meant for a whole call, and takes only its last argument.

use lamlens_hir::{Ascription, Body, Site, Term, TermId};
use lamlens_syntax::{SyntaxKind, TextRange};
use lamlens_types::problem::{Problem, ProblemKind, Role};

use crate::common::advice::adviser::{Adviser, Cause};
use crate::common::advice::habits::draft::{Draft, Fault};
use crate::common::edit::Fix;

impl Adviser<'_> {
    pub(super) fn ascribed_argument(
        &self,
        first: &Draft,
        fault: &Fault,
        problem: &Problem,
    ) -> Option<Cause> {
        let (view, body) = (self.view, self.view.body());
        let range = |term: TermId| view.map().range(Site::Term(term));
        // A term comes after its parts, so this is the innermost.
        let (call, argument) = body.terms.iter().find_map(|(call, _)| {
            let argument = ascribed_last_argument(body, call)?;
            range(call)
                .contains_range(fault.origin)
                .then_some((call, argument))
        })?;
        let rest = TextRange::new(range(argument).end(), range(call).end()) + view.range().start();
        let keyword = view
            .tokens(rest)
            .find(|token| token.kind == SyntaxKind::AsKw)?;
        let before = TextRange::new(view.range().start(), keyword.range.start());
        let end = view.tokens(before).last()?.range.end() - view.range().start();
        let parentheses = [(range(call).start(), "("), (end, ")")];
        let draft = first.replacing(
            parentheses
                .into_iter()
                .map(|(at, it)| (TextRange::empty(at), it)),
        );
        let draft = self.checked(draft).filter(|it| it.mends(first, fault));
        let note = "`as` takes only the last argument; for the whole call, write `(f x) as T`";
        let mut cause = Cause {
            notes: vec![note.to_owned()],
            ..Cause::default()
        };
        let Some(draft) = draft else {
            let is_at_fault = matches!(&problem.kind, ProblemKind::Mismatch(it)
                if matches!(it.role, Role::Ascribed) && fault.origin == range(argument));
            // The argument then has the type that was meant for the call, and doesn't fit either.
            let whole = TextRange::new(range(argument).start(), range(call).end());
            let others = first.faults.iter().filter(|it| it.origin == whole);
            cause.explains =
                Vec::from_iter(others.map(|it| (it.code, whole + view.range().start())));
            return is_at_fault.then_some(cause);
        };
        cause.fixes.push(Fix::new(
            "Put the call in parentheses",
            self.fix(&draft)?.edits,
        ));
        cause.explains = self.explained(first, &draft);
        cause.replaces_notes = true;
        Some(cause)
    }
}

/// The `x` of `f x as T`. The `as` of `inl x as T` does take the whole.
fn ascribed_last_argument(body: &Body, call: TermId) -> Option<TermId> {
    let Term::Apply(function, argument) = body.terms[call] else {
        return None;
    };
    match (&body.terms[function], &body.terms[argument]) {
        (Term::Var(name), _) if name == "inl" || name == "inr" => None,
        (
            _,
            &Term::Ascribe {
                term,
                form: Ascription::Bare,
                ..
            },
        ) => Some(term),
        _ => None,
    }
}

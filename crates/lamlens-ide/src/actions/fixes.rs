//! Quick fixes. Each is a guess, which is offered only if checking the item with it shows the diagnostic gone.

use lamlens_db::{Binding, Spot};
use lamlens_syntax::{ErrorClass, SyntaxError, SyntaxKind, TextRange, TextSize, Token, pasted, tokenize};
use lamlens_types::check::{Facts, Meaning};
use lamlens_types::print::{Notation, TypePrinter};
use lamlens_types::problem::{Problem, ProblemKind};
use lamlens_types::solver::subtype::Reason;
use lamlens_types::term::{Builtin, IdentId, Item, Let, Site, Term, TermId};
use lamlens_types::ty::{Field, Kind, Type};
use lamlens_types::wording::Place;
use lamlens_types::{ItemId, Name};
use rustc_hash::FxHashSet;

use super::{Action, Edit, Effect, MAX_FIXED, sequences, trial};
use crate::candidates::{candidates, fits, wanted};
use crate::diagnostics::{report, syntax_code};
use crate::view::View;

const MAX_FILLINGS: usize = 8;
const MAX_CANDIDATES: usize = 1000;
const TYPE_WIDTH: usize = 2000;

/// A title, and edits in order.
pub(super) type Guess = (String, Vec<Edit>);

pub(super) fn fixes(view: View<'_>, selection: TextRange) -> Vec<Action> {
    let summary = view.summary();
    if summary.problems.is_empty() && !summary.signature.has_error {
        return Vec::new();
    }
    let mut actions = Vec::new();
    let mut offer = |code, range: TextRange, guesses: Vec<Guess>| {
        actions.extend(
            guesses
                .into_iter()
                .map(|(title, edits)| Action { title, effect: Effect::Edit { edits, fixes: Some((code, range)) } }),
        );
    };
    let errors = view.map().errors.iter().map(|error| (error, error.range + view.range().start()));
    for (error, range) in errors.filter(|(_, range)| range.intersect(selection).is_some()).take(MAX_FIXED) {
        offer(syntax_code(error), range, mend_syntax(view, error, range).into_iter().collect());
    }
    let problems =
        summary.problems.iter().filter(|_| view.map().errors.iter().all(|error| error.class == ErrorClass::Local));
    let placed = problems.filter_map(|problem| Some((problem, view.site_range(problem.site)?)));
    for (problem, range) in placed.filter(|(_, range)| range.intersect(selection).is_some()).take(MAX_FIXED) {
        offer(problem.kind.code(), range, Fixing { view, problem, range, facts: view.facts() }.guesses());
    }
    actions
}

fn mend_syntax(view: View<'_>, error: &SyntaxError, range: TextRange) -> Option<Guess> {
    let pasted = tokens(view, view.range()).filter_map(|Token { kind, range }| {
        let text = &view.source().text()[range];
        let meant = match kind {
            SyntaxKind::Stray => pasted::first_in(text)?.meant,
            SyntaxKind::LowerName => pasted::disguised_keyword(text)?,
            _ => return None,
        };
        Some(Edit { range, text: meant })
    });
    let edits: Vec<_> = pasted.collect();
    match () {
        () if !edits.is_empty() => Some(("Replace the pasted characters".to_owned(), edits)),
        () if view.db.lacks_semicolon(view.item())
            && error.class == ErrorClass::Local
            && lamlens_syntax::parse_item(view.text(), false).errors.is_empty() =>
        {
            Some(("Add the `;`".to_owned(), vec![Edit::insert(range.end(), ";")]))
        }
        () => sequences::before_keyword(view).filter(|_| range.end() == view.range().end()),
    }
}

/// The tokens of a stretch of the file, without trivia.
pub(super) fn tokens<'db>(view: View<'db>, range: TextRange) -> impl Iterator<Item = Token> + use<'db> {
    let all = tokenize(&view.source().text()[range]).filter(|token| !token.kind.is_trivia());
    all.map(move |token| Token { range: token.range + range.start(), ..token })
}

/// The pattern for a case, which binds nothing.
pub(crate) fn pattern(label: &str, is_number: bool) -> String {
    match label {
        "0" if is_number => "0".to_owned(),
        "succ" if is_number => "succ _".to_owned(),
        "inl" | "inr" => format!("{label} _"),
        _ => format!("<{label}=_>"),
    }
}

struct Fixing<'db> {
    view: View<'db>,
    problem: &'db Problem,
    range: TextRange,
    facts: Facts,
}

impl Fixing<'_> {
    fn guesses(&self) -> Vec<Guess> {
        let (view, report) = (self.view, report(self.view, self.problem));
        let respellings = report.respellings.iter().filter_map(|(origin, meant)| {
            let (owner, site) = view.trace(*origin).filter(|(owner, site)| {
                owner.file == view.file
                    && (*site == Site::Start
                        || owner.body().name_at(*site).is_some()
                        || matches!(owner.body().item, Item::Setting(..)))
            })?;
            let range = owner.site_range(site)?;
            Some((
                format!("Change `{}` to `{meant}`", &view.source().text()[range]),
                vec![Edit { range, text: meant.to_string() }],
            ))
        });
        let mut guesses: Vec<Guess> = respellings.collect();
        match (&self.problem.kind, self.problem.site) {
            (ProblemKind::MissingArms { missing, is_number, .. }, Site::Head(case)) => {
                guesses.extend(self.add_arms(case, missing, *is_number))
            }
            (ProblemKind::MissingField { label, ty, .. }, _) => {
                guesses.extend(self.add_fields(ty, &[(label, self.type_of_projection())]))
            }
            (ProblemKind::Mismatch(it), _) if let Reason::MissingFields(missing) = &it.failure.reason => {
                let missing: Vec<_> = missing.iter().map(|field| (&field.label, Some(field.ty.clone()))).collect();
                guesses.extend(self.add_fields(&it.failure.leaf.sub, &missing));
            }
            (&ProblemKind::SelfReference { binder, is_local }, _) => {
                guesses.extend(self.make_recursive(binder, is_local))
            }
            (&ProblemKind::UnusedBinding(binder), _) => guesses.extend(self.drop_binding(binder)),
            (&ProblemKind::SequenceScope { binder }, _) => guesses.extend(
                self.find_let(binder).and_then(|(_, it)| sequences::around(view.site_range(Site::Term(it.body))?)),
            ),
            (ProblemKind::Hole(_), Site::Term(hole)) => guesses.extend(self.fill(hole)),
            _ => {}
        }
        guesses.retain(|(_, edits)| self.is_mended_by(edits, Vec::new()));
        if let ProblemKind::UnboundName { name, .. } = &self.problem.kind {
            let cut_off = report
                .related
                .iter()
                .find_map(|(place, _)| if let Place::EndOf(item) = place { view.other(*item) } else { None });
            guesses.extend(
                cut_off.and_then(|first| sequences::across_items(first, view)).into_iter().chain(self.declare(name)),
            );
        }
        guesses
    }

    fn is_mended_by(&self, edits: &[Edit], overrides: Vec<Binding>) -> bool {
        trial::after(self.view, edits, overrides)
            .is_some_and(|trial| trial::mends(self.view, self.problem.kind.code(), &trial))
    }

    fn text(&self, range: TextRange) -> &str {
        &self.view.source().text()[range]
    }

    /// That of the item, or failing any sign of one, of the file's start.
    fn notation(&self) -> Notation {
        let signs = |text: &str| {
            tokenize(text).take(2000).find_map(|token| {
                matches!(token.kind, SyntaxKind::LambdaSign | SyntaxKind::Arrow | SyntaxKind::FatArrow)
                    .then(|| text[token.range].is_ascii())
            })
        };
        if signs(self.view.text()).or_else(|| signs(self.view.source().text())) == Some(true) {
            Notation::Ascii
        } else {
            Notation::Unicode
        }
    }

    fn print(&self, ty: &Type) -> String {
        TypePrinter::new(self.view.style(self.notation(), TYPE_WIDTH)).print(ty)
    }

    /// A line break, and as much indentation as the line of `offset` has.
    fn new_line(&self, offset: TextSize) -> String {
        let lines = self.view.source().lines();
        let line = self.text(lines.line(lines.position(offset, crate::Unit::Utf8).line));
        [lamlens_fmt::line_ending(lines.text()), &line[..line.len() - line.trim_start().len()]].concat()
    }

    fn add_arms(&self, case: TermId, missing: &[Field], is_number: bool) -> Option<Guess> {
        let (view, Term::Case(_, arms)) = (self.view, &self.view.body().terms[case]) else { return None };
        let (whole, last) = (view.site_range(Site::Term(case))?, view.site_range(Site::Ident(arms.last()?.label))?);
        let arrow = tokens(view, TextRange::new(last.end(), whole.end()))
            .find(|token| token.kind == SyntaxKind::FatArrow)
            .map_or("⇒", |token| self.text(token.range));
        let is_on_lines = self.text(TextRange::new(self.range.end(), last.start())).contains(['\n', '\r']);
        let mut gap = if is_on_lines { self.new_line(last.start()) } else { " ".to_owned() };
        // The bars stand out to the left of a first arm that has none.
        if is_on_lines
            && !self.text(TextRange::new(self.range.end(), last.start())).contains('|')
            && gap.ends_with("  ")
        {
            gap.truncate(gap.len() - 2);
        }
        let new = missing.iter().map(|case| format!("{} {arrow} ?", pattern(&case.label, is_number)));
        let at_end =
            vec![Edit::insert(whole.end(), new.clone().map(|arm| format!("{gap}| {arm}")).collect::<String>())];
        // If the last arm ends in a `case` of its own, that would take them.
        let first =
            tokens(view, TextRange::new(self.range.end(), whole.end())).find(|token| token.kind != SyntaxKind::Bar)?;
        let at_start =
            vec![Edit::insert(first.range.start(), new.map(|arm| format!("{arm}{gap}| ")).collect::<String>())];
        Some((
            format!("Add the missing arm{}", if missing.len() == 1 { "" } else { "s" }),
            if self.is_mended_by(&at_end, Vec::new()) { at_end } else { at_start },
        ))
    }

    /// The type that would be wanted of a term in the place of `range`.
    fn wanted_at(&self, range: TextRange) -> Option<Type> {
        let trial = trial::after(self.view, &[Edit { range, text: "?".to_owned() }], Vec::new())?;
        let Site::Term(hole) = trial.map.site_at(&trial.body, range.start() - self.view.range().start())? else {
            return None;
        };
        trial.facts.holes.into_iter().find(|(term, _)| *term == hole).map(|(_, hole)| hole.wanted)
    }

    fn type_of_projection(&self) -> Option<Type> {
        self.wanted_at(self.view.site_range(Site::Term(self.problem.owner?))?)
    }

    /// Adds to the record or record type that `ty` came from. A field's value is a hole.
    fn add_fields(&self, ty: &Type, missing: &[(&Name, Option<Type>)]) -> Option<Guess> {
        let (owner, site) =
            self.view.trace(ty.unfolded().origin()).filter(|(owner, _)| owner.file == self.view.file)?;
        let all: Vec<Token> = tokens(owner, owner.site_range(site)?).collect();
        let [Token { kind: SyntaxKind::LBrace, range: open }, .., _] = all[..] else { return None };
        let field = |(label, ty): &(&Name, Option<Type>)| match site {
            Site::Type(_) => format!(
                "{label}:{}",
                ty.as_ref().filter(|ty| !ty.has_variables()).map_or("Top".to_owned(), |ty| self.print(ty))
            ),
            _ => format!("{label}=?"),
        };
        let (fields, last) = (missing.iter().map(field).collect::<Vec<_>>().join(", "), all[all.len() - 2]);
        let edit = match last.kind {
            _ if matches!(ty.unfolded().kind(), Kind::Record(_, Some(_))) => Edit::insert(open.end(), fields + ", "),
            SyntaxKind::LBrace => Edit::insert(open.end(), fields),
            SyntaxKind::Comma => Edit::insert(last.range.end(), format!(" {fields}")),
            _ => Edit::insert(last.range.end(), format!(", {fields}")),
        };
        let labels: Vec<_> = missing.iter().take(5).map(|(label, _)| format!("`{label}`")).collect();
        Some((
            format!("Add the missing field{} {}", if missing.len() == 1 { "" } else { "s" }, labels.join(", ")),
            vec![edit],
        ))
    }

    /// Declares a name above the item, at the type that its uses ask for.
    fn declare(&self, name: &Name) -> Option<Guess> {
        let (view, start) = (self.view, self.view.range().start());
        let abstracted = || {
            let term = view.site_range(Site::Term(view.body().item.term()?))?;
            let trial = view.db.check_text(view.spot(), &format!("λ{name}. {}", self.text(term)), &[]);
            trial.facts.idents.values().next().cloned()
        };
        let types = [self.wanted_at(self.range), abstracted()].into_iter().flatten().filter(|ty| !ty.has_error());
        let untyped = view.source().settings().is_untyped.then(|| format!("{name}/"));
        let declaration =
            untyped.into_iter().chain(types.map(|ty| format!("{name} : {}", self.print(&ty)))).find(|declaration| {
                let summary =
                    view.db.check_text(Spot { item: Spot::NEW_ITEM, ..view.spot() }, declaration, &[]).summary;
                !summary.signature.has_error
                    && self.is_mended_by(
                        &[],
                        vec![Binding { name: name.clone(), item: Spot::NEW_ITEM, signature: summary.signature }],
                    )
            })?;
        let at = crate::documentation::start_with_comments(view);
        Some((
            format!("Declare `{declaration}`"),
            vec![Edit::insert(at, format!("{declaration};{}", self.new_line(start)))],
        ))
    }

    fn find_let(&self, binder: IdentId) -> Option<(TermId, Let)> {
        self.view.body().terms.iter().find_map(|(id, term)| {
            if let Term::Let(it) = *term
                && it.binder.name == binder
            {
                Some((id, it))
            } else {
                None
            }
        })
    }

    fn make_recursive(&self, binder: IdentId, is_local: bool) -> Option<Guess> {
        let (view, name) = (self.view, self.view.site_range(Site::Ident(binder))?);
        if is_local {
            return Some(("Make it a `let rec`".to_owned(), vec![Edit::insert(name.start(), "rec ")]));
        }
        let mut rest = tokens(view, view.range()).skip_while(|token| token.kind != SyntaxKind::Equals);
        let (equals, first) = (rest.next()?.range, rest.next()?.range);
        let annotation = self
            .text(TextRange::new(name.end(), equals.start()))
            .trim()
            .strip_prefix(':')
            .map(|ty| format!(":{}", ty.trim()));
        let parameter = format!("{}{}", self.text(name), annotation.unwrap_or_default());
        Some(match self.notation() {
            Notation::Unicode => {
                ("Make it recursive, with `μ`".to_owned(), vec![Edit::insert(first.start(), format!("μ{parameter}. "))])
            }
            Notation::Ascii => {
                let end = tokens(view, view.range())
                    .filter(|token| token.range.end() < view.range().end() || token.kind != SyntaxKind::Semicolon)
                    .last()?
                    .range
                    .end();
                (
                    "Make it recursive, with `fix`".to_owned(),
                    vec![Edit::insert(first.start(), format!("fix (lambda {parameter}. ")), Edit::insert(end, ")")],
                )
            }
        })
    }

    /// A `let` whose term may have an effect keeps it.
    fn drop_binding(&self, binder: IdentId) -> Option<Guess> {
        let (view, (id, binding)) = (self.view, self.find_let(binder)?);
        let (whole, name) = (view.site_range(Site::Term(id))?, self.text(self.range));
        if binding.handler.is_some() || self.may_have_effect(binding.bound) {
            return Some((
                format!("Name it `_`, and keep the effects of `{name}`"),
                vec![Edit { range: self.range, text: "_".to_owned() }],
            ));
        }
        let between = TextRange::new(view.site_range(Site::Term(binding.bound))?.end(), whole.end());
        let keyword = tokens(view, between).find(|token| token.kind == SyntaxKind::InKw)?.range;
        let rest = self.text(TextRange::new(keyword.end(), whole.end()));
        let range = TextRange::new(whole.start(), whole.end() - TextSize::of(rest.trim_start()));
        Some((format!("Remove the unused `{name}`"), vec![Edit { range, text: String::new() }]))
    }

    fn may_have_effect(&self, bound: TermId) -> bool {
        let (db, body) = (self.view.db, self.view.body());
        let is_pure_item = |item: ItemId| {
            let (mut pending, mut seen) = (vec![item], FxHashSet::default());
            while let Some(summary) = pending.pop().map(|item| db.summary(item)) {
                if summary.uses_store || summary.uses_exceptions {
                    return false;
                }
                pending.extend(summary.uses.iter().filter(|&&used| seen.insert(used)));
            }
            true
        };
        let parts = || body.terms.iter().filter(|&(id, _)| body.contains(bound, id));
        let has_call = parts().any(|(_, term)| matches!(term, Term::Apply(..)));
        let is_pure = |(id, term): (TermId, &Term)| match (term, self.facts.meanings.get(id)) {
            (Term::Assign(..), _) | (_, Some(Meaning::Builtin(Builtin::Ref | Builtin::Raise | Builtin::Error))) => {
                false
            }
            (_, Some(&Meaning::Global(item))) => is_pure_item(item),
            // Nothing is known of what a function from outside does.
            (_, Some(Meaning::Local(_) | Meaning::Label(_))) => {
                self.facts.terms.get(id).is_some_and(|ty| ty.unfolded().kind().parts().next().is_none()) || !has_call
            }
            _ => true,
        };
        !matches!(body.terms[bound], Term::Lambda(..)) && !parts().all(is_pure)
    }

    fn fill(&self, hole: TermId) -> Vec<Guess> {
        let (view, wanted) = (self.view, wanted(&self.facts, hole));
        let all = candidates(view.db, view.spot(), view.body(), &self.facts, hole, |_| true).take(MAX_CANDIDATES);
        let fitting = all
            .filter(|it| wanted.is_none_or(|wanted| fits(view.db, view.spot(), &it.scheme, wanted)))
            .take(MAX_FILLINGS);
        // A name must not run into the one before, as a `?` may.
        let space = if self
            .text(TextRange::up_to(self.range.start()))
            .ends_with(|it: char| it.is_alphanumeric() || it == '\'' || it == '_')
        {
            " "
        } else {
            ""
        };
        fitting
            .map(|it| {
                (
                    format!("Fill the hole with `{}`", it.name),
                    vec![Edit { range: self.range, text: format!("{space}{}", it.name) }],
                )
            })
            .collect()
    }
}

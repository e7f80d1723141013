//! Quick fixes. Each is a guess, which is offered only if checking the item with it shows the
//! diagnostic gone.

use std::cell::Cell;

use crate::common::advice::problems::Report;
use lamlens_db::{Binding, ItemPlace};
use lamlens_habits::{is_foreign_word, is_operator_word};
use lamlens_hir::{IdentId, Item, Name, Site, TermId};
use lamlens_print::{Notation, TypePrinter};
use lamlens_syntax::{ErrorClass, SyntaxError, SyntaxKind, TextRange, Token, pasted};
use lamlens_types::check::Facts;
use lamlens_types::problem::{MissingTypeArguments, Problem, ProblemKind};
use lamlens_types::solver::reduce::exposed;
use lamlens_types::solver::subtype::Reason;
use lamlens_types::ty::{Field, Type, TypeKind};

use super::{
    Action, CandidateFix, Effect, MAX_FIXED, bindings, is_word_character, missing, new_line, types,
};
use crate::common::advice::{Adviser, sequences};
use crate::common::annotator::Annotator;
use crate::common::candidates::{candidates, fits, wanted};
use crate::common::certainty;
use crate::common::comments::{self, is_comment};
use crate::common::edit::Edit;
use crate::common::reports::{report, syntax_code};
use crate::common::spelling::Spelling;
use crate::common::trial;
use crate::common::view::ItemView;

const MAX_FILLINGS: usize = 8;
const MAX_CANDIDATES: usize = 1000;
const TYPE_WIDTH: usize = 2000;

pub(super) fn fixes(
    view: ItemView<'_>,
    selection: TextRange,
    notation: Notation,
    bytes_left: &Cell<usize>,
) -> Vec<Action> {
    let summary = view.summary();
    if summary.problems.is_empty() && !summary.signature.has_error {
        return Vec::new();
    }
    let mut actions = Vec::new();
    let adviser = Adviser {
        view,
        notation,
        bytes_left,
    };
    let mut offer = |code, range: TextRange, guesses: Vec<CandidateFix>| {
        actions.extend(guesses.into_iter().map(|(title, edits)| Action {
            title,
            effect: Effect::Edit {
                edits,
                fixes: Some((code, range)),
            },
        }));
    };
    let errors = certainty::believed_errors(view)
        .into_iter()
        .map(|error| (error, error.range + view.range().start()));
    for (error, range) in errors.take(MAX_FIXED) {
        let (range, guesses) = match adviser.on_syntax_error(error) {
            Some(advice) => (
                advice.restatement.map_or(range, |(_, range, _)| range),
                advice.fixes,
            ),
            None => (range, Vec::from_iter(mend_syntax(view, error, range))),
        };
        if range.intersect(selection).is_some() {
            offer(syntax_code(error), range, guesses);
        }
    }
    let is_local = view
        .map()
        .errors
        .iter()
        .all(|error| error.class == ErrorClass::Local);
    let placed = certainty::believed_problems(view).filter(|_| is_local);
    // Advice may move a diagnostic, so those outside the selection are looked at too.
    let (selected, others): (Vec<_>, Vec<_>) =
        placed.partition(|(_, range)| range.intersect(selection).is_some());
    for (problem, range) in selected.into_iter().chain(others).take(MAX_FIXED) {
        let mut report = report(view, problem);
        let advice = adviser.on_problem(problem, &report).unwrap_or_default();
        if advice.replaces_notes {
            // The message no longer asks "did you mean".
            report.respellings.clear();
        }
        let (code, range) = advice
            .restatement
            .map_or((problem.kind.code(), range), |(code, range, _)| {
                (code, range)
            });
        if range.intersect(selection).is_none() {
            continue;
        }
        // Declaring `failwith` would only hide what the advice has found it to be.
        let is_habit = advice.replaces_notes
            && matches!(&problem.kind, ProblemKind::UnboundName { name, .. } if is_foreign_word(name));
        offer(code, range, advice.fixes);
        if code == problem.kind.code() && !is_habit {
            let fixing = Fixing {
                view,
                problem,
                range,
                facts: view.facts(),
                spelling: view.spelling(notation),
            };
            offer(code, range, fixing.guesses(&report));
        }
    }
    let mut seen = Vec::new();
    actions.retain(|action| {
        let is_new = !seen.iter().any(|edits| edits == action.edits());
        seen.push(action.edits().to_vec());
        is_new
    });
    actions
}

fn mend_syntax(view: ItemView<'_>, error: &SyntaxError, range: TextRange) -> Option<CandidateFix> {
    let pasted = view
        .tokens(view.range())
        .filter_map(|Token { kind, range }| {
            let text = &view.source().text()[range];
            let meant = match kind {
                SyntaxKind::Stray => pasted::first_in(text)?.meant,
                SyntaxKind::LowerName => pasted::disguised_keyword(text)?,
                _ => return None,
            };
            Some(Edit { range, text: meant })
        });
    let edits: Vec<_> = pasted.collect();
    if !edits.is_empty() {
        return Some(("Replace the pasted characters".to_owned(), edits));
    }
    if view.db.lacks_semicolon(view.item())
        && error.class == ErrorClass::Local
        && lamlens_syntax::parse_item(view.text(), view.body().dialect)
            .errors
            .is_empty()
    {
        return Some((
            "Add the `;`".to_owned(),
            vec![Edit::insert(range.end(), ";")],
        ));
    }
    None
}

struct Fixing<'db> {
    view: ItemView<'db>,
    problem: &'db Problem,
    range: TextRange,
    facts: Facts,
    spelling: Spelling<'db>,
}

impl Fixing<'_> {
    fn guesses(&self, report: &Report) -> Vec<CandidateFix> {
        let view = self.view;
        let respellings = report.respellings.iter().filter_map(|(origin, meant)| {
            let (owner, site) = view.trace(*origin).filter(|(owner, site)| {
                owner.file == view.file
                    && (*site == Site::Start
                        || owner.body().name_at(*site).is_some()
                        || matches!(owner.body().item, Item::Setting(..)))
            })?;
            let range = owner.site_range(site).filter(|&range| {
                !owner
                    .tokens_with_trivia(range)
                    .any(|token| is_comment(token.kind))
            })?;
            Some((
                format!("Change `{}` to `{meant}`", &view.source().text()[range]),
                vec![Edit {
                    range,
                    text: meant.to_string(),
                }],
            ))
        });
        let mut guesses: Vec<CandidateFix> = respellings.collect();
        let guess = match (&self.problem.kind, self.problem.site) {
            (
                ProblemKind::MissingArms {
                    missing, is_number, ..
                },
                Site::Head(case),
            ) => self.add_arms(case, missing, *is_number),
            (ProblemKind::MissingField { label, ty, .. }, _) => self.add_fields(
                &exposed(ty, view.source().settings().without),
                &[(label, self.type_of_projection())],
            ),
            (ProblemKind::Mismatch(mismatch), _)
                if let Reason::MissingFields(missing) = &mismatch.failure.reason =>
            {
                let missing: Vec<_> = missing
                    .iter()
                    .map(|field| (&field.label, Some(field.ty.clone())))
                    .collect();
                self.add_fields(&mismatch.failure.leaf.sub, &missing)
            }
            (&ProblemKind::SelfReference { binder, is_local }, _) => {
                bindings::make_recursive(view, binder, is_local, self.spelling)
            }
            (&ProblemKind::UnusedBinding(binder), _) => {
                return Vec::from_iter(bindings::drop_unused(view, &self.facts, binder));
            }
            (&ProblemKind::SequenceScope { binder }, _) => bindings::find_let(view, binder)
                .and_then(|(_, binding)| {
                    sequences::around(view.site_range(Site::Term(binding.body))?)
                }),
            (ProblemKind::RedeclaredType(_), _) => Some((
                "Ask it, with `#subtype`".to_owned(),
                vec![Edit::insert(self.range.start(), "#subtype ")],
            )),
            (ProblemKind::MissingTypeArguments(missing), _) => self.add_type_arguments(missing),
            (ProblemKind::RecursiveAbbreviation { .. }, _) => {
                types::make_recursive(view, self.spelling)
            }
            (&ProblemKind::MissingAnnotation { binder, .. }, _) => self.annotate(binder),
            (ProblemKind::Hole(_), Site::Term(hole)) => {
                guesses.extend(self.fill(hole));
                None
            }
            _ => None,
        };
        if let Some(guess) = guess {
            guesses.push(guess);
        }
        guesses.retain(|(_, edits)| self.is_mended_by(edits, Vec::new()));
        if let ProblemKind::UnboundName { name, .. } = &self.problem.kind
            && !is_operator_word(name)
            && !self.is_end_of_number()
        {
            guesses.extend(self.declare(name));
        }
        guesses
    }

    /// The `_000` of `1_000` and the `x10` of `0x10` were not meant as names.
    fn is_end_of_number(&self) -> bool {
        let before = TextRange::new(self.view.range().start(), self.range.start());
        let last = self.view.tokens_with_trivia(before).last();
        last.is_some_and(|token| matches!(token.kind, SyntaxKind::Numeral | SyntaxKind::Decimal))
    }

    fn is_mended_by(&self, edits: &[Edit], overrides: Vec<Binding>) -> bool {
        trial::after(self.view, edits, overrides)
            .is_some_and(|trial| trial::mends(self.view, self.problem.kind.code(), &trial))
    }

    fn text(&self, range: TextRange) -> &str {
        &self.view.source().text()[range]
    }

    fn print(&self, ty: &Type) -> String {
        self.spelling
            .ty(&TypePrinter::new(self.view.style(self.spelling.variables, TYPE_WIDTH)).print(ty))
    }

    fn add_type_arguments(&self, missing: &MissingTypeArguments) -> Option<CandidateFix> {
        let arguments = missing
            .arguments
            .iter()
            .map(|(.., ty)| Some(self.print(ty.as_ref()?)));
        let ways = types::type_arguments(self.range, &arguments.collect::<Option<Vec<_>>>()?);
        ways.into_iter()
            .find(|(_, edits)| self.is_mended_by(edits, Vec::new()))
    }

    fn annotate(&self, binder: IdentId) -> Option<CandidateFix> {
        let ty = self
            .facts
            .idents
            .get(binder)
            .filter(|ty| !ty.has_variables() && !ty.has_error())?;
        let edits =
            Annotator::new(&self.view, &self.facts, self.spelling.variables).edits(binder)?;
        Some((format!("Annotate it with `{}`", self.print(ty)), edits))
    }

    fn add_arms(&self, case: TermId, missing: &[Field], is_number: bool) -> Option<CandidateFix> {
        let arm = |case: &Field| {
            format!(
                "{} {} ?",
                self.spelling.pattern(&case.label, is_number),
                self.spelling.fat_arrow
            )
        };
        let ways = missing::arms(
            self.view,
            case,
            &missing.iter().map(arm).collect::<Vec<_>>(),
        )?;
        ways.into_iter()
            .find(|(_, edits)| self.is_mended_by(edits, Vec::new()))
    }

    /// The type that would be wanted of a term in the place of `range`.
    fn wanted_at(&self, range: TextRange) -> Option<Type> {
        let trial = trial::after(
            self.view,
            &[Edit {
                range,
                text: "?".to_owned(),
            }],
            Vec::new(),
        )?;
        let Site::Term(hole) = trial
            .map
            .site_at(&trial.body, range.start() - self.view.range().start())?
        else {
            return None;
        };
        trial
            .facts
            .holes
            .into_iter()
            .find(|(term, _)| *term == hole)
            .map(|(_, hole)| hole.wanted)
    }

    fn type_of_projection(&self) -> Option<Type> {
        self.wanted_at(self.view.site_range(Site::Term(self.problem.owner?))?)
    }

    /// Adds to the record or record type that `ty` came from. A field's value is a hole.
    fn add_fields(&self, ty: &Type, missing: &[(&Name, Option<Type>)]) -> Option<CandidateFix> {
        let (owner, site) = self
            .view
            .trace(ty.expanded().origin())
            .filter(|(owner, _)| owner.file == self.view.file)?;
        let field = |(label, ty): &(&Name, Option<Type>)| match site {
            Site::Type(_) => format!(
                "{label}:{}",
                ty.as_ref()
                    .filter(|ty| !ty.has_variables())
                    .map_or("Top".to_owned(), |ty| self.print(ty))
            ),
            _ => format!("{label}=?"),
        };
        let has_tail = matches!(ty.expanded().kind(), TypeKind::Record(_, Some(_)));
        let edits = missing::fields(
            owner,
            site,
            has_tail,
            &missing.iter().map(field).collect::<Vec<_>>().join(", "),
        )?;
        let labels: Vec<_> = missing
            .iter()
            .take(5)
            .map(|(label, _)| format!("`{label}`"))
            .collect();
        Some((
            format!(
                "Add the missing field{} {}",
                if missing.len() == 1 { "" } else { "s" },
                labels.join(", ")
            ),
            edits,
        ))
    }

    /// Declares a name above the item, at the type that its uses ask for.
    fn declare(&self, name: &Name) -> Option<CandidateFix> {
        let (view, start) = (self.view, self.view.range().start());
        // It would become part of an item that has no `;`.
        if view.position > 0
            && view.db.lacks_semicolon(
                ItemView {
                    position: view.position - 1,
                    ..view
                }
                .item(),
            )
        {
            return None;
        }
        let abstracted = || {
            let term = view.site_range(Site::Term(view.body().item.term()?))?;
            let trial =
                view.db
                    .check_text(view.place(), &format!("λ{name}. {}", self.text(term)), &[]);
            trial.facts.idents.values().next().cloned()
        };
        let types = [self.wanted_at(self.range), abstracted()]
            .into_iter()
            .flatten()
            .filter(|ty| !ty.has_error());
        let untyped = view
            .source()
            .settings()
            .is_untyped
            .then(|| format!("{name}/"));
        let declaration = untyped
            .into_iter()
            .chain(types.map(|ty| format!("{name} : {}", self.print(&ty))))
            .find(|declaration| {
                let summary = view
                    .db
                    .check_text(
                        ItemPlace {
                            item: ItemPlace::NEW_ITEM,
                            ..view.place()
                        },
                        declaration,
                        &[],
                    )
                    .summary;
                !summary.signature.has_error
                    && self.is_mended_by(
                        &[],
                        vec![Binding {
                            name: name.clone(),
                            item: ItemPlace::NEW_ITEM,
                            signature: summary.signature,
                        }],
                    )
            })?;
        let at = comments::above(view)
            .first()
            .map_or(start, |comment| comment.range.start());
        Some((
            format!("Declare `{declaration}`"),
            vec![Edit::insert(
                at,
                format!("{declaration};{}", new_line(view, start)),
            )],
        ))
    }

    fn fill(&self, hole: TermId) -> Vec<CandidateFix> {
        let (view, wanted) = (self.view, wanted(&self.facts, hole));
        let all = candidates(
            view.db,
            view.place(),
            view.body(),
            &self.facts,
            hole,
            |_| true,
        )
        .take(MAX_CANDIDATES);
        let fitting = all
            .filter(|candidate| {
                wanted.is_none_or(|wanted| fits(view.db, view.place(), &candidate.scheme, wanted))
            })
            .take(MAX_FILLINGS);
        // A name must not run into the one before, as a `?` may.
        let space = if self
            .text(TextRange::up_to(self.range.start()))
            .ends_with(is_word_character)
        {
            " "
        } else {
            ""
        };
        fitting
            .map(|candidate| {
                (
                    format!("Fill the hole with `{}`", candidate.name),
                    vec![Edit {
                        range: self.range,
                        text: format!("{space}{}", candidate.name),
                    }],
                )
            })
            .collect()
    }
}

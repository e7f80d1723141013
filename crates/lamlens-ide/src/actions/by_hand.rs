//! Writes the first line of a derivation or a reduction by hand, below the item that has its term.

use lamlens_db::ItemPlace;
use lamlens_hir::{Fidelity, Item, Site, Strategy, Term, TermId, Work};
use lamlens_print::{Notation, TypePrinter};
use lamlens_syntax::{SyntaxKind, TextRange, TextSize};
use lamlens_types::check::{Facts, Meaning};

use super::action::{Action, rewrite};
use crate::common::blanks;
use crate::common::edit::Edit;
use crate::common::spelling::Spelling;
use crate::common::view::{ItemView, selected_term};

/// Nobody works by hand on a term or a type of more bytes than this.
const MAX_TEXT: usize = 2000;
const COLUMNS: usize = 80;

pub(super) fn first_lines(
    view: ItemView<'_>,
    selection: TextRange,
    notation: Notation,
) -> Vec<Action> {
    let Some(start) = Start::at(view, selection, notation) else {
        return Vec::new();
    };
    let lines = [
        ("Start a derivation by hand", start.derivation()),
        ("Start a reduction by hand", start.reduction()),
    ];
    let written = |(title, line): (&str, Option<String>)| rewrite(title, vec![below(view, &line?)]);
    lines.into_iter().filter_map(written).collect()
}

struct Start<'db> {
    view: ItemView<'db>,
    facts: Facts,
    spelling: Spelling<'db>,
    term: TermId,
    text: String,
}

impl<'db> Start<'db> {
    fn at(view: ItemView<'db>, selection: TextRange, notation: Notation) -> Option<Self> {
        let body = view.body();
        let term = match (&body.item, selected_term(view, selection)) {
            (Item::Term(_) | Item::Definition { .. }, Some(selected)) => selected,
            (&Item::Term(whole), None) => whole,
            _ => return None,
        };
        let text = view.text_at(view.site_range(Site::Term(term))?);
        let is_sound = !view.summary().signature.has_error && body.fidelity == Fidelity::AsWritten;
        if !is_sound || text.len() > MAX_TEXT || !view.text().ends_with(';') {
            return None;
        }
        let start = Start {
            view,
            facts: view.facts(),
            spelling: view.spelling(notation),
            term,
            text: blanks::as_parentheses(text),
        };
        start.means_the_same_below().then_some(start)
    }

    /// The names in the term, with their meanings.
    fn names(&self) -> impl Iterator<Item = (TermId, Meaning)> {
        let all = self.facts.meanings.iter().map(|(id, &it)| (id, it));
        all.filter(|&(id, _)| self.view.body().contains(self.term, id))
    }

    /// Below its item, no environment is around it, and the item's own name hides an earlier one.
    fn means_the_same_below(&self) -> bool {
        let body = self.view.body();
        let is_hidden = |(id, meaning)| {
            let mut own = body.defined_names().iter();
            matches!(meaning, Meaning::Global(_) | Meaning::Builtin(_))
                && own.any(|&it| body.name_at(Site::Term(id)) == Some(body.name(it)))
        };
        let mut path = body.path_to(self.term).into_iter();
        !self.names().any(is_hidden)
            && !path.any(|(outer, _, part)| {
                matches!(body.terms[outer], Term::Compose { term, .. } if term == part)
            })
    }

    fn derivation(&self) -> Option<String> {
        if self.view.source().settings().is_untyped {
            return None;
        }
        let style = self.view.style(self.spelling.variables, MAX_TEXT);
        let mut types = TypePrinter::with_naming(style, &self.facts.naming);
        types.stand_at(self.view.body(), Site::Term(self.term));
        let mut context = self.entries(&mut types)?.join(", ");
        context.extend((!context.is_empty()).then_some(' '));
        let ty = types.print(self.facts.terms.get(self.term)?);
        let (context, ty) = (self.spelling.ty(&context), self.spelling.ty(&ty));
        let turnstile = self.spelling.notation.symbol("⊢");
        self.checked(|term| format!("#prove {context}{turnstile} {term} : {ty} by ?;"))
    }

    /// The variables that are bound around the term, outermost first.
    fn entries(&self, types: &mut TypePrinter<'_>) -> Option<Vec<String>> {
        let (body, facts, mut entries) = (self.view.body(), &self.facts, Vec::new());
        for (outer, binders, part) in body.path_to(self.term) {
            let of_type = body.terms[outer].type_binder();
            if let Some((binder, _)) = of_type.filter(|&(_, scope)| scope == part) {
                entries.push(types.print_declaration(facts.idents.get(binder)?.as_abstract()?));
            }
            for &binder in binders.iter().filter(|&&it| body.name(it) != "_") {
                let mut entry = format!("{}:", body.name(binder));
                if let Some(all) = facts.quantified.get(binder).filter(|it| !it.is_empty()) {
                    let variables = Vec::from_iter(all.iter().map(|it| types.name(it))).join(" ");
                    entry += &format!("{}{variables}. ", self.spelling.variables.symbol("∀"));
                }
                entries.push(entry + &types.print(facts.idents.get(binder)?));
            }
        }
        Some(entries)
    }

    fn reduction(&self) -> Option<String> {
        let (body, settings) = (self.view.body(), self.view.source().settings());
        let around = body.path_to(self.term);
        let is_free = |(_, meaning)| matches!(meaning, Meaning::Local(it) if around.iter().any(|step| step.1.contains(&it)));
        let is_open = self.names().any(is_free)
            || !body.type_binders_around(Site::Term(self.term)).is_empty();
        let is_value = match &body.terms[self.term] {
            Term::Var(_) | Term::Literal(_) => true,
            term => term.is_abstraction() && !settings.is_blackboard(),
        };
        if is_open || is_value || settings.strategy == Strategy::Need {
            return None;
        }
        let arrow = self.spelling.notation.symbol("⟶");
        self.checked(|term| format!("#steps {term} {arrow} ?;"))
    }

    /// The item for the term's text, if that has no error. A sequence needs its parentheses.
    fn checked(&self, item_for: impl Fn(&str) -> String) -> Option<String> {
        let item = match self.view.body().terms[self.term] {
            Term::Sequence(_) if !self.text.starts_with('(') => {
                item_for(&format!("({})", self.text))
            }
            _ => item_for(&self.text),
        };
        let place = ItemPlace {
            file: self.view.file,
            position: self.view.position + 1,
            item: ItemPlace::NEW_ITEM,
        };
        let trial = self.view.db.check_if_it_parses(place, &item, &[])?;
        // The text of a function's parameters and body, `x = t`, would read as a link.
        let has_more_links =
            matches!(&trial.body.item.by_hand()?.work, Work::Steps(_, links) if links.len() > 1);
        if has_more_links || trial.summary.signature.has_error {
            None
        } else if item.contains(['\n', '\r']) {
            lamlens_fmt::in_columns(&item, COLUMNS)
        } else {
            Some(item)
        }
    }
}

/// It goes after the comments on the item's last line, which may be its expectations.
fn below(view: ItemView<'_>, item: &str) -> Edit {
    let (text, next) = (view.source().text(), view.below().next());
    let end = next.map_or(TextSize::of(text), |next| next.range().start());
    let mut gap = view.tokens_with_trivia(TextRange::new(view.range().end(), end));
    let line_break = gap.find(|token| {
        token.kind == SyntaxKind::Whitespace && text[token.range].contains(['\n', '\r'])
    });
    let ending = lamlens_fmt::line_ending(text);
    let lines = String::from_iter(item.lines().flat_map(|line| [ending, line]));
    match (line_break, next) {
        (Some(token), _) => Edit::insert(token.range.start(), lines),
        (None, Some(_)) => {
            let last = TextSize::of(text[..end.into()].trim_end());
            Edit::replace(TextRange::new(last, end), lines + ending)
        }
        (None, None) => Edit::insert(end, lines),
    }
}

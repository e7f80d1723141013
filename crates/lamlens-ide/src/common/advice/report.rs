//! What is said of one problem, while it is put together, and the words that all problems share.

use lamlens_hir::{Body, ItemId, Literal, Name, Settings, Site, Switch, Term, TermId};
use lamlens_print::{Notation, TypePrinter, float};
use lamlens_syntax::{TextRange, TextSize};
use lamlens_types::problem::Problem;
use lamlens_types::ty::{Origin, Type};

use super::adviser::{Adviser, Budget};
use super::fixer::Fixer;
use crate::common::edit::Fix;
use crate::common::phrases::setting_without;
use crate::common::view::{ItemView, Location};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Place {
    Origin(Origin),
    /// The first token of an item.
    StartOf(ItemId),
    /// The `;` of an item.
    EndOf(ItemId),
}

impl From<Origin> for Place {
    fn from(origin: Origin) -> Place {
        Place::Origin(origin)
    }
}

impl From<Site> for Place {
    fn from(site: Site) -> Place {
        Place::Origin(site.into())
    }
}

impl Place {
    pub(super) fn location(self, view: ItemView<'_>) -> Option<Location> {
        match self {
            Place::Origin(origin) => view.origin_location(origin),
            Place::StartOf(item) => view.other(item)?.location(Site::Start),
            Place::EndOf(item) => view.other(item).map(|view| Location {
                file: view.file,
                range: TextRange::at(view.range().end() - TextSize::new(1), TextSize::new(1)),
            }),
        }
    }
}

type DeferredFixes<'a> = Box<dyn FnOnce(&Fixer<'_>) -> Vec<Fix> + 'a>;

pub(crate) struct Report<'a, 's> {
    pub(super) problem: &'a Problem,
    pub(super) view: ItemView<'a>,
    pub(super) body: &'a Body,
    pub(super) settings: Settings,
    pub(super) notation: Notation,
    pub(super) budget: &'a Budget,
    pub(super) types: &'a mut TypePrinter<'s>,
    /// Each may have several lines.
    pub(super) notes: Vec<String>,
    pub(super) related: Vec<(Place, String)>,
    /// Each place that may be misspelt, with what may have been meant.
    pub(super) respellings: Vec<(Origin, Name)>,
    pub(super) fixes: Option<DeferredFixes<'a>>,
    /// It was only a suspicion, and the other items don't bear it out.
    pub(super) is_dismissed: bool,
}

impl<'a, 's> Report<'a, 's> {
    pub(super) fn new(
        adviser: Adviser<'a>,
        problem: &'a Problem,
        types: &'a mut TypePrinter<'s>,
    ) -> Self {
        let view = adviser.view;
        types.stand_at(view.body(), problem.site);
        Report {
            problem,
            view,
            body: view.body(),
            settings: view.source().settings(),
            notation: adviser.notation,
            budget: adviser.budget,
            types,
            notes: Vec::new(),
            related: Vec::new(),
            respellings: Vec::new(),
            fixes: None,
            is_dismissed: false,
        }
    }

    pub(super) fn note(&mut self, note: impl Into<String>) {
        self.notes.push(note.into());
    }

    pub(super) fn relate(&mut self, place: impl Into<Place>, label: impl Into<String>) {
        self.related.push((place.into(), label.into()));
    }

    /// Says how to make the problem's fixes. `make` is called only if an editor asks for them.
    pub(super) fn fix<I: IntoIterator<Item = Fix>>(
        &mut self,
        make: impl FnOnce(&Fixer<'_>) -> I + 'a,
    ) {
        self.fixes = Some(Box::new(|fixer| Vec::from_iter(make(fixer))));
    }

    /// The name that the problem underlines.
    pub(super) fn name(&self) -> &'a str {
        match self.problem.site {
            Site::Ident(ident) => self.body.name(ident),
            site => self.body.name_at(site).map_or("", Name::as_str),
        }
    }

    pub(super) fn setting_without(&self, switch: Switch) -> String {
        setting_without(switch, self.settings)
    }

    /// A type, in backquotes.
    pub(super) fn ty(&mut self, ty: &Type) -> String {
        format!("`{}`", self.types.print(ty))
    }

    /// A term as short as `p.x` or `3`, as it was written.
    pub(super) fn as_written(&self, term: TermId) -> Option<String> {
        let (mut labels, mut term) = (String::new(), term);
        while let (&Term::Project(record, label), 0..30) = (&self.body.terms[term], labels.len()) {
            (labels, term) = (format!(".{}{labels}", self.body.name(label)), record);
        }
        let start = match &self.body.terms[term] {
            Term::Var(name) => name.to_string(),
            Term::Literal(Literal::Bool(value)) => value.to_string(),
            Term::Literal(Literal::Nat(value)) => u64::try_from(value).ok()?.to_string(),
            Term::Literal(Literal::Float(bits)) => float(f64::from_bits(*bits)),
            _ => return None,
        };
        Some(start + &labels).filter(|spelling| spelling.len() <= 60)
    }

    /// How a message refers to a term.
    pub(super) fn term(&self, term: TermId) -> String {
        if let Some(written) = self.as_written(term) {
            return format!("`{written}`");
        }
        let noun = match self.body.terms[term] {
            Term::Lambda(..) | Term::PatternLambda(..) => "function",
            Term::List(_) | Term::Cons(..) => "list",
            Term::Record { is_extension, .. } if is_extension => "environment",
            Term::Record { .. } => "record",
            Term::Variant(..) => "variant",
            Term::Literal(Literal::String(_)) => "string",
            Term::Apply(..) => "application",
            _ => "term",
        };
        format!("this {noun}")
    }
}

/// For `f a b`, it is `f` and 2.
pub(super) fn head_and_arity(body: &Body, mut term: TermId) -> (TermId, usize) {
    let mut arguments = 0;
    while let Term::Apply(function, _) = body.terms[term] {
        (term, arguments) = (function, arguments + 1);
    }
    (term, arguments)
}

//! Hover: the type at the cursor, with its documentation and any subtyping that happens there.

use lamlens_db::{Database, File};
use lamlens_hir::{
    Body, IdentId, Item, ItemId, Name, Rule, Site, Sort, Term, TermId, TypeExpr, TypeId,
};
use lamlens_print::typing::typing;
use lamlens_print::{Notation, Style, TypePrinter, print_kind};
use lamlens_syntax::{TextRange, TextSize};
use lamlens_types::check::{Answer, Facts, Meaning};
use lamlens_types::solver::derivation::{Derivation, Deriving, are_equivalent, derive};
use lamlens_types::solver::reduce::{reduced, unfolding};
use lamlens_types::solver::subtype::Judgement;
use lamlens_types::ty::{Abstract, Scheme, Type, TypeKind};
use lamlens_types::work::MAX_BORROWED;

use crate::common::documentation::{describe, documentation};
use crate::common::phrases::missing_rules_note;
use crate::common::subtyping::{explain_derivation, explain_failure};
use crate::common::view::ItemView;

/// A type is elided past this many bytes.
const TYPE_WIDTH: usize = 1000;
const DERIVATION_DEPTH: usize = 8;
const MAX_ABBREVIATIONS: usize = 4;
const MAX_ARGUMENTS_AROUND: usize = 8;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hover {
    pub range: TextRange,
    /// The first is `name : Type`, or the type alone.
    pub blocks: Vec<Block>,
    /// If it is on an item's `;`, where that ends. The item's result belongs in the hover too.
    pub item_end: Option<TextSize>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Block {
    Code(String),
    /// Lines that must stay aligned.
    Table(String),
    /// Our own prose, in which backquotes mark code.
    Remark(String),
    /// The author's text, to be shown as it is.
    Documentation(String),
}

pub(crate) fn hover(
    db: &Database,
    file: File,
    offset: TextSize,
    notation: Notation,
) -> Option<Hover> {
    let position = db
        .source(file)
        .ranges()
        .partition_point(|range| range.start() <= offset)
        .checked_sub(1)?;
    let view = ItemView { db, file, position };
    let end = view.range().end();
    let semicolon = TextRange::new(end - TextSize::new(1), end);
    let item_end =
        (view.text().ends_with(';') && semicolon.contains_inclusive(offset)).then_some(end);
    let on_site =
        ItemView::at(db, file, offset).and_then(|(view, site)| hover_site(view, site, notation));
    let on_semicolon = || {
        item_end?;
        let whole = view
            .body()
            .item
            .term()
            .and_then(|term| hover_site(view, Site::Term(term), notation));
        Some((
            semicolon,
            whole
                .map(|(_, blocks)| blocks.into_iter().take(1).collect())
                .unwrap_or_default(),
        ))
    };
    on_site.or_else(on_semicolon).map(|(range, blocks)| Hover {
        range,
        blocks,
        item_end,
    })
}

fn hover_site(
    view: ItemView<'_>,
    site: Site,
    notation: Notation,
) -> Option<(TextRange, Vec<Block>)> {
    let (body, facts, style) = (view.body(), &view.facts(), view.style(notation, TYPE_WIDTH));
    let mut hovering = Hovering {
        view,
        body,
        facts,
        style,
        types: TypePrinter::with_naming(style, &facts.naming),
        blocks: Vec::new(),
    };
    hovering.types.stand_at(body, site);
    match site {
        Site::Term(term) | Site::Head(term) => hovering.term(term),
        Site::Type(ty) => hovering.written_type(ty),
        Site::Ident(ident) => hovering.ident(ident),
        Site::Start => hovering.directive(),
    }?;
    // The author's own words come last.
    let documentation = hovering
        .blocks
        .pop_if(|block| matches!(block, Block::Documentation(_)));
    hovering.subsumption_around(site);
    hovering.blocks.extend(documentation);
    hovering.prohibitions();
    Some((view.site_range(site)?, hovering.blocks))
}

struct Hovering<'a> {
    view: ItemView<'a>,
    body: &'a Body,
    facts: &'a Facts,
    style: Style<'a>,
    types: TypePrinter<'a>,
    blocks: Vec<Block>,
}

impl Hovering<'_> {
    fn remark(&mut self, text: &str) {
        self.blocks
            .push(Block::Remark(self.style.notation.spell(text)));
    }

    fn show(&mut self, ty: &Type) {
        self.blocks.push(Block::Code(self.types.print(ty)));
    }

    fn show_named(&mut self, name: &str, ty: &Type) {
        self.blocks
            .push(Block::Code(format!("{name} : {}", self.types.print(ty))));
    }

    fn document(&mut self, item: ItemId) {
        if let Some(block) = self
            .view
            .other(item)
            .and_then(documentation)
            .map(Block::Documentation)
        {
            self.blocks.push(block);
        }
    }

    fn term(&mut self, id: TermId) -> Option<()> {
        if let Some(&Meaning::Builtin(builtin)) = self.facts.meanings.get(id)
            && builtin.is_coercion()
        {
            let (applied, ..) = self.body.path_to(id).pop()?;
            self.show(self.facts.terms.get(applied)?);
            self.remark(describe(builtin));
            return Some(());
        }
        let ty = self.facts.terms.get(id)?;
        match self.body.terms[id] {
            Term::Var(ref name) => self.variable(id, name, ty)?,
            Term::Hole(_) => return self.hole(id),
            _ if matches!(ty.kind(), TypeKind::Error) => return None,
            Term::Compose { environment, .. } => {
                self.show(ty);
                self.remark("The inferred environment type, in which the left of `∘` is checked:");
                self.show(self.facts.terms.get(environment)?);
            }
            Term::Record {
                is_extension: true, ..
            } => {
                self.show(ty);
                self.remark(
                    "The inferred environment type: a new binding, in front of \
                    those on the right of `·`.",
                );
            }
            _ => self.show(ty),
        }
        self.abbreviations(ty);

        if let Some(&Meaning::Global(item)) = self.facts.meanings.get(id) {
            self.document(item);
        }
        Some(())
    }

    fn variable(&mut self, id: TermId, name: &str, ty: &Type) -> Option<()> {
        let meaning = *self.facts.meanings.get(id)?;
        match (self.facts.schemes.get(id), meaning) {
            (None, _) => self.show_named(name, ty),
            (Some(scheme), Meaning::Local(_)) => self.show_named(name, &scheme.ty),
            (Some(scheme), _) => {
                let general = self.foreign_scheme(scheme, meaning, ty);
                self.blocks.push(Block::Code(format!("{name} : {general}")));
            }
        }
        if self.facts.schemes.contains_idx(id) {
            self.remark("It is polymorphic. The instance here:");
            self.show(ty);
        }
        match meaning {
            Meaning::Builtin(builtin) => self.remark(describe(builtin)),
            Meaning::Label(_) => self.remark("A label of the environment."),
            _ if ty.has_error() => {
                self.remark("A `?` stands for what is unknown until an error is mended.")
            }
            _ => {}
        }
        Some(())
    }

    /// A scheme from outside the item, under its own names unless those would be taken for the
    /// instance's.
    fn foreign_scheme(&mut self, scheme: &Scheme, meaning: Meaning, instance: &Type) -> String {
        let names_in = |types: &mut TypePrinter<'_>, ty: &Type| -> Vec<Name> {
            types.print(ty);
            types
                .printed_variables()
                .iter()
                .map(|variable| types.name(variable).into())
                .collect()
        };
        let taken = names_in(&mut self.types, instance);
        let mut own = match meaning {
            Meaning::Global(item) => {
                TypePrinter::for_summary(self.style, self.view.db.summary(item))
            }
            _ => TypePrinter::new(self.style),
        };
        if names_in(&mut own, &scheme.ty)
            .iter()
            .any(|name| taken.contains(name))
        {
            own = TypePrinter::keeping(self.style, taken);
        }
        own.print(&scheme.ty)
    }

    fn hole(&mut self, id: TermId) -> Option<()> {
        let (_, hole) = self.facts.holes.iter().find(|(term, _)| *term == id)?;
        self.show(&hole.wanted);
        if hole.bindings.is_empty() {
            self.remark("The type wanted of this hole. No local bindings are in scope.");
        } else {
            self.remark("The type wanted of this hole. In scope:");
            let mut lines: Vec<_> = hole
                .bindings
                .iter()
                .map(|(name, ty)| format!("{name} : {}", self.types.print(ty)))
                .collect();
            if hole.has_more_bindings {
                lines.push(self.style.notation.spell("…"));
            }
            self.blocks.push(Block::Code(lines.join("\n")));
        }
        self.abbreviations(&hole.wanted);
        Some(())
    }

    fn derive(&self, judgement: Judgement) -> Option<Derivation> {
        let without = self.view.source().settings().without;
        let how = Deriving {
            without,
            needs_equality: false,
            minds_order: false,
            depth: DERIVATION_DEPTH,
            size: usize::MAX,
        };
        Some(derive(judgement, how, &mut { MAX_BORROWED })).filter(|derivation| derivation.holds)
    }

    /// Under `#without Shadowing`, the labels that each record variable on show may not have.
    fn prohibitions(&mut self) {
        let mut lines = Vec::new();
        for variable in self.types.printed_variables() {
            if let Some(labels) = self
                .facts
                .prohibited
                .get(&variable.id)
                .filter(|labels| !labels.is_empty())
            {
                let labels: Vec<_> = labels
                    .iter()
                    .take(TYPE_WIDTH / 10)
                    .map(|label| label.as_str())
                    .collect();
                lines.push(format!(
                    "{} lacks {}",
                    self.types.name(&variable),
                    labels.join(", ")
                ));
            }
        }
        if !lines.is_empty() {
            self.remark("Without shadowing, these labels are prohibited:");
            self.blocks.push(Block::Table(lines.join("\n")));
        }
    }

    /// Why the term at a site fits where it is used, or else why the nearest argument around it does.
    fn subsumption_around(&mut self, site: Site) -> Option<()> {
        let (own, is_term) = match site {
            Site::Term(term) | Site::Head(term) => (term, true),
            _ => {
                let around = self.view.map().term_around(self.view.map().range(site))?;
                // On the label of `p.x`, the term is the projection.
                (around, matches!(self.body.terms[around], Term::Project(..)))
            }
        };
        let is_argument = |&(outer, _, part): &(TermId, Option<IdentId>, TermId)| matches!(self.body.terms[outer], Term::Apply(_, argument) if argument == part);
        let arguments: Vec<TermId> = self
            .body
            .path_to(own)
            .into_iter()
            .filter(is_argument)
            .map(|(.., part)| part)
            .collect();
        if is_term && self.subsumption(own, "Used here").is_some() {
            return Some(());
        }
        let mut around = arguments.into_iter().rev().take(MAX_ARGUMENTS_AROUND);
        around.find_map(|argument| self.subsumption(argument, "The argument around this is used"))
    }

    fn subsumption(&mut self, id: TermId, subject: &str) -> Option<()> {
        let (ty, used_at) = (self.facts.terms.get(id)?, self.facts.used_at.get(id)?);
        if ty.has_error() || used_at.has_error() || matches!(self.body.terms[id], Term::Hole(_)) {
            return None;
        }
        let derivation = self.derive(Judgement {
            sub: ty.clone(),
            sup: used_at.clone(),
        });
        let derivation =
            derivation.filter(|derivation| !matches!(derivation.rule, Ok(Rule::SRefl)))?;
        let how = if are_equivalent(ty, used_at) {
            "at an equal type"
        } else {
            "at a supertype, by T-Sub"
        };
        self.remark(&format!("{subject} {how}:"));
        self.blocks.push(Block::Table(explain_derivation(
            &derivation,
            &mut self.types,
        )));
        Some(())
    }

    /// Spells out the first few abbreviations and bounds that a type shows.
    fn abbreviations(&mut self, ty: &Type) {
        let (mut lines, mut pending, mut visits) = (Vec::new(), vec![ty], 0..TYPE_WIDTH);
        while let Some(ty) = pending
            .pop()
            .filter(|_| lines.len() < MAX_ABBREVIATIONS && visits.next().is_some())
        {
            match ty.kind() {
                TypeKind::Abbreviation(name, item, expansion)
                    if self.style.names.times_hidden(name, Some(*item)) == 0 =>
                {
                    let line = format!("{name} = {}", self.types.print(expansion));
                    if !lines.contains(&line) {
                        lines.push(line);
                    }
                }
                TypeKind::Abstract(variable) if !variable.bound.is_top() => {
                    let line = self.types.print_declaration(variable);
                    if !lines.contains(&line) {
                        lines.push(line);
                    }
                }
                kind => {
                    let first = pending.len();
                    pending.extend(kind.parts());
                    pending[first..].reverse();
                }
            }
        }
        if !lines.is_empty() {
            self.remark("where");
            self.blocks.push(Block::Code(lines.join("\n")));
        }
    }

    fn written_type(&mut self, id: TypeId) -> Option<()> {
        let ty = self.facts.types.get(id).filter(|ty| !ty.has_error())?;
        match (ty.kind(), &self.body.types[id]) {
            (TypeKind::Abbreviation(name, _, expansion), TypeExpr::Named(_)) => {
                self.abbreviation(name, expansion, ty)
            }
            (TypeKind::Abstract(variable), _) => self.type_variable(variable),
            (kind, written) => {
                self.show(ty);
                match (kind, written) {
                    (TypeKind::Variable(variable), _) => self.remark(match variable.sort {
                        Sort::Type => "A rigid variable: it stands for any type.",
                        Sort::Record => "A rigid variable: it stands for any record.",
                        Sort::Variant => "A rigid variable: it stands for any further cases.",
                    }),
                    (TypeKind::Base(_, None), _) => {
                        self.remark("A base type, since no item above defines this name.")
                    }
                    (TypeKind::Base(..), _) => self.remark("A base type."),
                    (TypeKind::Top, _) => self.remark("The supertype of every type."),
                    (TypeKind::Bot, _) => {
                        self.remark("The subtype of every type. It has no values.")
                    }
                    _ => {
                        self.meaning_of_type(ty, ty);
                        self.abbreviations(ty);
                    }
                }
            }
        }
        if let Some(&item) = self.facts.type_names.get(id) {
            self.document(item);
        }
        Some(())
    }

    /// `named` is the type under its name, which it keeps in its own unfolding.
    fn abbreviation(&mut self, name: &str, expansion: &Type, named: &Type) {
        self.blocks.push(Block::Code(format!(
            "{name} = {}",
            self.types.print(expansion)
        )));
        self.meaning_of_type(expansion, named);
        self.abbreviations(expansion);
    }

    /// The kind of an operator, what an application reduces to, and one unfolding of a `μ`.
    fn meaning_of_type(&mut self, ty: &Type, named: &Type) {
        let kind = ty.own_kind();
        if !kind.is_star() {
            let kind = print_kind(&kind, self.style.notation);
            self.remark(&format!("An operator, of kind `{kind}`."));
        }
        let reduct = reduced(ty);
        if matches!(ty.kind(), TypeKind::Apply(..)) && reduct != *ty {
            self.remark("It reduces to");
            self.show(&reduct);
        }
        if let Some(unfolded) = unfolding(named) {
            self.remark("It unfolds to");
            self.show(&unfolded);
        }
    }

    fn type_variable(&mut self, variable: &Abstract) {
        let kind = print_kind(&variable.parameter.kind, self.style.notation);
        let constraint = self.types.print_constraint(variable);
        self.blocks.push(Block::Code(format!(
            "{} {constraint}",
            variable.parameter.name
        )));
        if !variable.bound.is_top() {
            self.blocks.push(Block::Remark(format!(
                "A type variable of kind `{kind}`. All that is known of it is its bound."
            )));
            self.abbreviations(&variable.bound);
        }
    }

    fn ident(&mut self, id: IdentId) -> Option<()> {
        let (name, ty) = (self.body.name(id), self.facts.idents.get(id)?);
        match self.body.item {
            Item::TypeDefinition {
                name: defined,
                ty: Some(_),
            } if defined == id => {
                let named = TypeKind::Abbreviation(name.clone(), self.view.item(), ty.clone());
                self.abbreviation(name, ty, &Type::new(named, ty.origin()))
            }
            Item::TypeDefinition {
                name: defined,
                ty: None,
            } if defined == id => {
                self.show(ty);
                self.remark("A base type.");
            }
            _ if self.body.defined_type_name() == Some(id)
                || self.body.type_binders().any(|binder| binder == id) =>
            {
                self.type_variable(ty.as_abstract()?)
            }
            _ => {
                self.show_named(name, ty);
                self.abbreviations(ty);
            }
        }
        if [self.body.defined_name(), self.body.defined_type_name()].contains(&Some(id)) {
            self.document(self.view.item());
        }
        Some(())
    }

    fn directive(&mut self) -> Option<()> {
        let summary = self.view.summary();
        match summary.answer.as_deref()? {
            Answer::Typing { environment, ty } => {
                let term = self.view.db.elaborated(self.view.item());
                self.blocks.push(Block::Code(
                    typing(environment, term, ty, &mut self.types).answer,
                ));
                self.remark(
                    "The inferred environment type, which has what the term \
                    requires of its free names:",
                );
                self.show(environment);
            }
            Answer::Subtype(_) if summary.signature.has_error => return None,
            Answer::Subtype(Ok(judgement)) => {
                let derivation = self
                    .derive(judgement.clone())
                    .filter(|_| !judgement.sub.has_error() && !judgement.sup.has_error())?;
                self.blocks.push(Block::Code("true".to_owned()));
                self.blocks.push(Block::Table(explain_derivation(
                    &derivation,
                    &mut self.types,
                )));
            }
            Answer::Subtype(Err(failure)) => {
                self.blocks.push(Block::Code("false".to_owned()));
                self.blocks
                    .push(Block::Table(explain_failure(failure, &mut self.types)));
                if let Some(block) =
                    missing_rules_note(failure.missing_rules, self.view.source().settings())
                        .map(Block::Remark)
                {
                    self.blocks.push(block);
                }
            }
        }
        Some(())
    }
}

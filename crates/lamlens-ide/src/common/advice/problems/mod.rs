//! Turns each problem into a diagnostic's text. The message says what is wrong in the user's own
//! names; its notes say why, and what to do.

mod imports;
mod mismatches;
mod names;
mod polymorphism;
pub(crate) mod settings;

use lamlens_hir::{
    Body, Cell, IdentId, ItemId, Literal, MAX_DIGITS, Name, Settings, Site, Switch, Term, TermId,
};
use lamlens_print::{Style, TypePrinter, float};
use lamlens_syntax::MAX_KIND_SIZE;
use lamlens_types::MAX_TYPE_SIZE;
use lamlens_types::check::MAX_PROBLEMS;
use lamlens_types::problem::{Code, ExceptionConflict, Hole, Limit, Problem, ProblemKind, Shape};
use lamlens_types::solver::reduce::exposed;
use lamlens_types::solver::{Fixed, Subject};
use lamlens_types::ty::{Field, Origin, Type, TypeKind};

/// What the wording may know of the file that the checker may not, since no result depends on it.
pub(crate) trait Surroundings {
    fn settings(&self) -> Settings;
    /// Names defined above, nearest first, to compare with a misspelt one.
    fn candidates(&self) -> Vec<Name>;
    /// The first item below that defines `name`.
    fn defined_below(&self, name: &str) -> Option<ItemId>;
    /// The item just above, if it has a local binder of this name that its `;` cut off.
    fn cut_off_binder(&self, name: &str) -> Option<ItemId>;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Place {
    Origin(Origin),
    /// The first token of an item.
    StartOf(ItemId),
    /// The `;` of an item.
    EndOf(ItemId),
}

impl From<Site> for Place {
    fn from(site: Site) -> Place {
        Place::Origin(site.into())
    }
}

#[derive(Debug)]
pub(crate) struct Report {
    pub(crate) code: Code,
    pub(crate) message: String,
    pub(crate) related: Vec<(Place, String)>,
    /// Each may have several lines.
    pub(crate) notes: Vec<String>,
    /// Each place that may be a slip, with what may have been meant.
    pub(crate) respellings: Vec<(Origin, Name)>,
}

pub(crate) fn word(
    problem: &Problem,
    body: &Body,
    types: &mut TypePrinter<'_>,
    surroundings: &dyn Surroundings,
) -> Report {
    types.stand_at(body, problem.site);
    let mut wording = Wording {
        body,
        style: types.style(),
        surroundings,
        types,
        site: problem.site,
        related: Vec::new(),
        notes: Vec::new(),
        respellings: Vec::new(),
    };
    let message = wording.message(problem);
    Report {
        code: problem.kind.code(),
        message,
        related: wording.related,
        notes: wording.notes,
        respellings: wording.respellings,
    }
}

struct Wording<'a, 's> {
    body: &'a Body,
    style: Style<'s>,
    surroundings: &'a dyn Surroundings,
    types: &'a mut TypePrinter<'s>,
    site: Site,
    related: Vec<(Place, String)>,
    notes: Vec<String>,
    respellings: Vec<(Origin, Name)>,
}

impl Wording<'_, '_> {
    fn message(&mut self, Problem { site, kind, .. }: &Problem) -> String {
        let written = match *site {
            Site::Ident(ident) => self.body.name(ident),
            _ => self.body.name_at(*site).map_or("", Name::as_str),
        };
        match kind {
            ProblemKind::UnboundName {
                name,
                nearby,
                environment,
            } => self.unbound_name(name, nearby, environment.as_ref()),
            ProblemKind::SelfReference { binder, is_local } => {
                self.self_reference(*binder, *is_local)
            }
            ProblemKind::HiddenByEnvironment {
                binder,
                composition,
            } => self.hidden_by_environment(*binder, *composition),
            ProblemKind::TypeAsTerm(name) => self.type_as_term(name),
            ProblemKind::LowerCaseType(name) => self.lower_case_type(name),
            ProblemKind::VariableInAbbreviation(name) => {
                self.note(
                    "an abbreviation stands for one fixed type; write the variable in \
                    a term's annotation",
                );
                format!("the type variable `{name}` is not bound here")
            }
            ProblemKind::BadVariantTail => {
                self.note("an open variant is written `<none:Unit | σ>`; list any known cases before the `|`");
                "a variant can end only in a variable that stands for further cases".to_owned()
            }
            ProblemKind::MisplacedTail(name) => {
                self.note(format!(
                    "write `<| {name}>` for a variant of just those cases"
                ));
                format!(
                    "`{name}` stands for the further cases of a variant, so it is no type by itself"
                )
            }
            ProblemKind::Mismatch(mismatch) => self.mismatch(mismatch),
            ProblemKind::WrongShape { wanted, ty, fixed } => {
                self.wrong_shape(*site, *wanted, ty, fixed.as_ref())
            }
            ProblemKind::MissingField {
                label,
                record,
                ty,
                fixed,
            } => self.missing_field(label, *record, ty, fixed.as_ref()),
            ProblemKind::DuplicateLabel { first } => {
                self.relate(Site::Ident(*first), "first used here");
                format!("the label `{written}` is used twice")
            }
            ProblemKind::MissingArms {
                missing,
                is_number,
                spare,
            } => self.missing_arms(missing, *is_number, spare),
            ProblemKind::NotGeneralisable(ty, why) => self.not_generalisable(written, ty, *why),
            ProblemKind::UndefinedType { name, is_applied } => {
                self.undefined_type(name, *is_applied)
            }
            ProblemKind::RecursiveAbbreviation { is_applied } => {
                self.recursive_abbreviation(written, *is_applied)
            }
            ProblemKind::KindMismatch { ty, kind, wanted } => {
                self.kind_mismatch(ty, kind, wanted.as_ref())
            }
            ProblemKind::NotContractive(ty) => self.not_contractive(ty),
            ProblemKind::OutsideBound { variable, failure } => {
                self.outside_bound(variable, failure)
            }
            ProblemKind::EscapingType { binder, ty } => self.escaping_type(*binder, ty),
            ProblemKind::MissingTypeArguments(missing) => {
                self.missing_type_arguments(*site, missing)
            }
            ProblemKind::MissingAnnotation { binder, ty } => self.missing_annotation(*binder, ty),
            ProblemKind::SwitchedOff(switch) => self.switched_off(*switch),
            ProblemKind::NeedsTypes => {
                "this construct is about types, and the file is untyped".to_owned()
            }
            ProblemKind::OtherCalculus(in_force) => {
                self.note("the first that is asked for holds, and `--calculus` or the editor's setting comes first");
                format!("the calculus is already `{}`", in_force.name())
            }
            ProblemKind::UnknownDirective(name) => self.unknown_directive(name),
            ProblemKind::UnknownArgument { directive } => self.unknown_argument(directive, written),
            ProblemKind::LateSetting {
                after,
                is_repeated: true,
            } => {
                self.relate(Place::StartOf(*after), "this one is in force");
                "a file has only one `#strategy`".to_owned()
            }
            ProblemKind::LateSetting { after, .. } => {
                self.relate(Place::StartOf(*after), "move it above this");
                "a setting holds for the whole file, so it must come before the other items"
                    .to_owned()
            }
            ProblemKind::WrongCalculus { is_untyped: true } => {
                "this directive is about types, and the file is `#untyped`".to_owned()
            }
            ProblemKind::WrongCalculus { is_untyped: false } => {
                self.note("with types, a name is declared as `x : T;`");
                "a free variable can only be declared in an `#untyped` file".to_owned()
            }
            ProblemKind::NeedsCallByValue {
                strategy,
                definition,
            } => {
                if let (Some(item), Some(name)) = (definition, self.body.name_at(*site)) {
                    self.relate(Place::StartOf(*item), format!("`{name}` is defined here"));
                    self.note(format!(
                        "`{name}` uses them, itself or through another definition"
                    ));
                }
                self.note("what they do depends on the order of evaluation");
                format!(
                    "references and exceptions need `#strategy value`, and this file has \
                     `#strategy {}`",
                    strategy.name()
                )
            }
            ProblemKind::NotPure(directive) => self.style.notation.spell(&format!(
                "`{directive}` takes only variables, `λ`, application, `id`, `·` and `∘`"
            )),
            ProblemKind::Shadowing { label, older } => {
                self.relate(
                    Place::Origin(*older),
                    format!("the `{label}` that would be hidden"),
                );
                self.note(
                    "`#without Shadowing` allows no environment or record to have a label twice",
                );
                format!("this `{label}` would shadow another")
            }
            ProblemKind::OpenExceptionType => {
                self.note("every `raise` and every handler must agree on one type");
                "the type of exceptions can't have variables".to_owned()
            }
            ProblemKind::LateException(ExceptionConflict::Declared(item)) => {
                self.relate(Place::StartOf(*item), "the first `#exception`");
                "a file has only one `#exception`".to_owned()
            }
            ProblemKind::LateException(
                ExceptionConflict::Used(item) | ExceptionConflict::Imported(item),
            ) => {
                self.relate(
                    Place::StartOf(*item),
                    "this item already fixed the type at `Nat`",
                );
                "`#exception` must come before any `raise` or `with`".to_owned()
            }
            ProblemKind::Import(fault) => self.import(written, fault),
            ProblemKind::ImportedException { import, theirs } => {
                self.relate(Place::StartOf(*import), "this import brings that type");
                self.note("a file and its imports must agree on the type of exceptions");
                format!(
                    "exceptions already carry {}, in an imported file",
                    self.ty(theirs)
                )
            }
            ProblemKind::Limit(limit) => limit_message(*limit),
            ProblemKind::Hole(hole) => self.hole(hole),
            ProblemKind::JoinTop {
                earlier,
                earlier_type,
                ty,
            } => {
                let (earlier_type, ty) = (self.ty(earlier_type), self.ty(ty));
                self.relate(
                    Site::Term(*earlier),
                    format!("the type so far is {earlier_type}"),
                );
                self.note(
                    "nothing can be done with a value of type `Top`; if that is meant, \
                     write `as Top` on a branch",
                );
                format!(
                    "the branches have types {earlier_type} and {ty}, whose only common \
                     supertype is `Top`"
                )
            }
            ProblemKind::RepeatedArm { first } => {
                self.relate(Site::Ident(*first), "this arm is taken instead");
                format!("this arm is never taken: `{written}` already has one")
            }
            ProblemKind::ImpossibleArm { scrutinee } => {
                format!(
                    "this arm is never taken: {} has no case `{written}`",
                    self.ty(scrutinee)
                )
            }
            ProblemKind::SequenceScope { binder } => {
                let name = self.body.name(*binder);
                self.relate(
                    Site::Ident(*binder),
                    "this `let` reaches to the closing parenthesis",
                );
                self.note("put parentheses around the body of the `let`, and both read it alike");
                format!(
                    "this `{name}` is the one that the `let` binds; TAPL's checker, which \
                     ends a `let` at `;`, would take the outer `{name}`"
                )
            }
            &ProblemKind::MisspeltType(meant) => self.misspelt_type(written, meant),
            ProblemKind::RedeclaredType(item) => {
                self.relate(
                    Place::StartOf(*item),
                    format!("this `{written}` is hidden from here on"),
                );
                self.note("to ask whether one type is below another, write `#subtype S <: T`");
                format!("this declares a new abstract type `{written}`, and asks nothing")
            }
            &ProblemKind::Precedence {
                call,
                repeats_itself,
            } => {
                if repeats_itself {
                    self.relate(Site::Term(call), "this call has the argument that the function was given, so it may never end");
                }
                self.note("to pass it all, put the argument in parentheses");
                "this operator works on the function's result, and not on its argument".to_owned()
            }
            ProblemKind::UnusedBinding(_) => {
                self.note("if only its effect is wanted, name it `_`");
                format!("`{written}` is never used")
            }
        }
    }

    fn note(&mut self, note: impl Into<String>) {
        self.notes.push(note.into());
    }

    fn relate(&mut self, place: impl Into<Place>, label: impl Into<String>) {
        self.related.push((place.into(), label.into()));
    }

    fn setting_without(&self, switch: Switch) -> String {
        crate::common::subtyping::setting_without(switch, self.surroundings.settings())
    }

    fn symbol(&self, symbol: &'static str) -> &'static str {
        self.style.notation.symbol(symbol)
    }

    /// A type, in backquotes.
    fn ty(&mut self, ty: &Type) -> String {
        format!("`{}`", self.types.print(ty))
    }

    /// A term as short as `p.x` or `3`, as it was written.
    fn spelling(&self, term: TermId) -> Option<String> {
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
    fn term(&self, term: TermId) -> String {
        self.spelling(term)
            .map(|spelling| format!("`{spelling}`"))
            .unwrap_or_else(|| {
                let noun = match self.body.terms[term] {
                    Term::Lambda(..) => "function",
                    Term::Record {
                        is_extension: false,
                        ..
                    } => "record",
                    Term::Record { .. } => "environment",
                    Term::Variant(..) => "variant",
                    Term::Literal(Literal::String(_)) => "string",
                    Term::Apply(..) => "application",
                    _ => "term",
                };
                format!("this {noun}")
            })
    }

    fn wrong_shape(
        &mut self,
        site: Site,
        wanted: Shape,
        ty: &Type,
        fixed: Option<&Fixed>,
    ) -> String {
        let shown = self.ty(ty);
        let Site::Term(term) = site else {
            let demand = match wanted {
                Shape::Package => "a package must have an existential type",
                Shape::Recursive => "`fold` and `unfold` take a recursive type",
                _ => "the tail of a record type must be a record",
            };
            return format!("{demand}, but this is {shown}");
        };
        self.explain_fixed(fixed, term);
        self.explain_opaque(ty);
        if matches!(ty.expanded().kind(), TypeKind::Bot) {
            self.note(format!(
                "`Bot` fits everywhere only by T-Sub, which {} switches off",
                self.setting_without(Switch::Sub)
            ));
        }
        let is_explained = self.explain_binder(ty, wanted);
        let head = exposed(ty, self.surroundings.settings().without);
        let consequence = match (wanted, head.kind()) {
            (Shape::Polymorphic | Shape::Package, TypeKind::Variable(variable))
                if variable.written.is_none() =>
            {
                return format!(
                    "the type of {} is not known here, so it needs an annotation",
                    self.term(term)
                );
            }
            (Shape::Polymorphic, _) => {
                if ty.has_variables() && !is_explained {
                    self.note("an inferred type is instantiated at each use, with no `[T]`");
                }
                "takes no type argument".to_owned()
            }
            (Shape::Package, _) => "is not a package".to_owned(),
            (Shape::Recursive, _) => "is not recursive".to_owned(),
            (Shape::Function, _) => {
                if !is_explained && ty.as_abstract().is_none() {
                    self.explain_not_a_function(term);
                }
                "is not a function".to_owned()
            }
            (Shape::Record, _) => "is not a record".to_owned(),
            (Shape::Environment, _) => {
                format!(
                    "is not a record, and so can't be the environment of `{}`",
                    self.symbol("∘")
                )
            }
            (Shape::Variant, _) => "is not a variant".to_owned(),
            (Shape::Readable, TypeKind::Cell(Cell::Sink, _)) => {
                "can be written but not read".to_owned()
            }
            (Shape::Writable, TypeKind::Cell(Cell::Source, _)) => {
                "can be read but not written".to_owned()
            }
            (Shape::Readable | Shape::Writable, _) => {
                self.note(
                    "only a cell can be read with `!` or assigned with `:=`; `ref` makes one",
                );
                "is not a reference".to_owned()
            }
        };
        format!("{} has type {shown}, which {consequence}", self.term(term))
    }

    fn explain_not_a_function(&mut self, term: TermId) {
        let (mut head, mut taken) = (term, 0);
        while let Term::Apply(function, _) = self.body.terms[head] {
            (head, taken) = (function, taken + 1);
        }
        match (self.spelling(head), taken) {
            (Some(name), 1..) => {
                let arguments = if taken == 1 {
                    "one argument".to_owned()
                } else {
                    format!("{taken} arguments")
                };
                self.note(format!(
                    "`{name}` takes {arguments} here, and is given more; `f x \
                    y` means `(f x) y`"
                ));
            }
            _ => self.note(
                "two terms side by side are an application; is an operator, a `,` \
                    or a `;` missing after it?",
            ),
        }
    }

    fn missing_field(
        &mut self,
        label: &Name,
        record: TermId,
        ty: &Type,
        fixed: Option<&Fixed>,
    ) -> String {
        let shown = self.ty(ty);
        let head = exposed(ty, self.surroundings.settings().without);
        self.relate(Place::Origin(head.expanded().origin()), fields_label(&head));
        self.suggest(label, head.fields().map(|field| field.label.clone()));
        self.explain_fixed(fixed, record);
        self.note(format!("its type is {shown}"));
        format!("{} has no field `{label}`", self.term(record))
    }

    fn missing_arms(&mut self, missing: &[Field], is_number: bool, spare: &[IdentId]) -> String {
        let pattern = |label: &Name| match label.as_str() {
            "0" if is_number => "0".to_owned(),
            "succ" if is_number => "succ _".to_owned(),
            "inl" | "inr" => format!("{label} _"),
            _ => format!("<{label}=_>"),
        };
        for case in missing.iter().take(MAX_LISTED) {
            self.relate(
                Place::Origin(case.origin),
                format!("`{}` is possible because of this", case.label),
            );
        }
        for &label in spare.iter().take(MAX_LISTED) {
            let name = self.body.name(label);
            let meant = names::nearest(name, missing.iter().map(|case| case.label.clone()));
            if let Some(meant) = meant.clone() {
                self.respellings.push((Site::Ident(label).into(), meant));
            }
            let question = meant
                .map(|meant| format!("; did you mean `{meant}`?"))
                .unwrap_or_default();
            self.relate(
                Site::Ident(label),
                format!("there is no case `{name}`{question}"),
            );
        }
        format!(
            "this `case` has no arm for {}",
            listed(missing.iter().map(|case| pattern(&case.label)), "or")
        )
    }

    fn hole(&mut self, hole: &Hole) -> String {
        let wanted = self.ty(&hole.wanted);
        if !hole.bindings.is_empty() {
            let mut lines: Vec<_> = hole
                .bindings
                .iter()
                .map(|(name, ty)| format!("  {name} : {}", self.types.print(ty)))
                .collect();
            if hole.has_more_bindings {
                lines.push(format!("  {}", self.symbol("…")));
            }
            self.note(format!("in scope:\n{}", lines.join("\n")));
        }
        format!("this hole wants a term of type {wanted}")
    }

    /// Says that an earlier use solved the unknown which `term` now disagrees with. Gives whether
    /// it did.
    fn explain_fixed<'f>(
        &mut self,
        fixed: impl IntoIterator<Item = &'f Fixed>,
        term: TermId,
    ) -> bool {
        let is_earlier =
            |fixed: &&Fixed| fixed.subject != Subject::Other && !self.body.contains(term, fixed.by);
        let Some(Fixed {
            subject,
            by,
            solution,
        }) = fixed.into_iter().find(is_earlier)
        else {
            return false;
        };
        let solution = self.ty(solution);
        self.relate(
            Site::Term(*by),
            format!("this earlier use fixed the unknown type at {solution}"),
        );
        self.note(match *subject {
            Subject::Parameter(binder) => format!(
                "`{}` has no annotation, so its type is inferred from its uses, and an \
                 earlier use already fixed it; \
                 a parameter has one type, and only a name bound by `let` or a definition can be used at several types",
                self.body.name(binder)
            ),
            Subject::Instance(name) => format!(
                "{} is polymorphic, but one use of it has one type, which an earlier term \
                 already fixed",
                self.term(name)
            ),
            subject => match self.why_monomorphic(subject) {
                Some(why) => format!("{why}, and an earlier use already fixed its type"),
                None => return false,
            },
        });
        true
    }

    fn why_monomorphic(&self, subject: Subject) -> Option<String> {
        let (binder, why) = match subject {
            Subject::Ungeneralised(binder) => {
                (binder, "may allocate a cell, so it is not polymorphic")
            }
            Subject::TypeArgument(binder) => (
                binder,
                "is not polymorphic in its type arguments, since a polymorphic function from \
                 outside may allocate a cell for them",
            ),
            Subject::Monomorphic(binder) => (
                binder,
                "is not polymorphic, since `#without` switches off T-LetPoly",
            ),
            Subject::Parameter(_) | Subject::Instance(_) | Subject::Other => return None,
        };
        Some(format!("`{}` {why}", self.body.name(binder)))
    }

    /// Says why nothing can be assumed of a type that looks as if it might fit.
    fn explain_opaque(&mut self, ty: &Type) {
        match ty.expanded().kind() {
            TypeKind::Variable(variable) if variable.written.is_some() => {
                let name = self.ty(ty);
                self.note(format!(
                    "{name} is a written variable: it stands for every type, and is never \
                     solved to one"
                ));
            }
            TypeKind::Abstract(variable) => self.explain_abstract(ty, &variable.bound),
            TypeKind::Base(name, declaration) => self.explain_base_type(name, *declaration, ty),
            _ => {}
        }
    }
}

const MAX_LISTED: usize = 6;

/// "`a`, `b` and `c`", cut short if there are many.
pub(crate) fn listed(
    items: impl IntoIterator<Item = impl std::fmt::Display>,
    conjunction: &str,
) -> String {
    let mut items = items.into_iter();
    let mut shown: Vec<String> = items
        .by_ref()
        .take(MAX_LISTED)
        .map(|item| format!("`{item}`"))
        .collect();
    let more = items.count();
    if more > 0 {
        shown.push(format!("{more} more"));
    }
    match shown.split_last() {
        Some((last, earlier @ [_, ..])) => format!("{} {conjunction} {last}", earlier.join(", ")),
        _ => shown.concat(),
    }
}

fn fields_label(record: &Type) -> String {
    match listed(record.fields().map(|field| &field.label), "and") {
        labels if labels.is_empty() => "this record has no fields".to_owned(),
        labels => format!("this record has only {labels}"),
    }
}

fn limit_message(limit: Limit) -> String {
    match limit {
        Limit::TypeSize => format!(
            "this passes the limit on the size of a type: \
            {MAX_TYPE_SIZE} nodes, unfolded"
        ),
        Limit::TypeDepth => format!(
            "this passes the limit on the depth of a type: {} levels",
            lamlens_syntax::MAX_TYPE_DEPTH
        ),
        Limit::KindSize => {
            format!("this passes the limit of {MAX_KIND_SIZE} parameters for an operator")
        }
        Limit::Work => {
            "checking this item passes the limit on work: its types, or those above it, are \
             too large or too many"
                .to_owned()
        }
        Limit::Number => format!(
            "this number passes the limit: {MAX_DIGITS} digits for a \
            `Nat`, 308 for a `Float`"
        ),
        Limit::Problems => format!(
            "this item passes the limit of {MAX_PROBLEMS} errors; \
            the rest are not shown"
        ),
    }
}

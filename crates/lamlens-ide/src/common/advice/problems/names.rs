//! Messages about names: the slips that beginners make with them, and near misses.

use lamlens_hir::{Builtin, IdentId, ItemId, Name, Site, Term, TermId};
use lamlens_print::Notation;
use lamlens_syntax::pasted::{self, Pasted};
use lamlens_syntax::{BUILT_IN_TYPES, DIRECTIVES, is_type_variable};
use lamlens_types::ty::{Origin, Type};

use super::{Place, Wording};

/// The candidate that `name` is most likely a slip for. Earlier candidates win ties.
pub(crate) fn nearest(name: &str, candidates: impl IntoIterator<Item = Name>) -> Option<Name> {
    let folded = |name: &str| {
        if name.is_ascii() {
            name.to_lowercase()
        } else {
            pasted::plain(name).to_lowercase()
        }
    };
    let (lower, length) = (folded(name), folded(name).chars().count());
    // Any two short names are close, so for them only a difference in case counts.
    let tolerance = if length < 3 { 0 } else { (length / 3).min(3) };
    (candidates
        .into_iter()
        .filter(|candidate| candidate != name && length <= 100))
    .filter(|candidate| !candidate.is_ascii() || candidate.len().abs_diff(length) <= tolerance)
    .map(|candidate| (strsim::osa_distance(&lower, &folded(&candidate)), candidate))
    .filter(|&(distance, _)| distance <= tolerance)
    .min_by_key(|&(distance, _)| distance)
    .map(|(_, candidate)| candidate)
}

fn is_type_name(name: &Name) -> bool {
    name.starts_with(char::is_uppercase)
}

impl Wording<'_, '_> {
    /// Asks "did you mean", if a candidate is close.
    pub(crate) fn suggest(
        &mut self,
        name: &str,
        candidates: impl IntoIterator<Item = Name>,
    ) -> bool {
        self.suggest_at(self.site.into(), name, candidates)
    }

    pub(crate) fn suggest_at(
        &mut self,
        place: Origin,
        name: &str,
        candidates: impl IntoIterator<Item = Name>,
    ) -> bool {
        nearest(name, candidates)
            .map(|meant| self.ask(place, name, meant))
            .is_some()
    }

    fn ask(&mut self, place: Origin, name: &str, meant: Name) {
        self.note(format!("did you mean `{meant}`?"));
        self.explain_look_alike(name, &meant);
        self.respellings.push((place, meant));
    }

    pub(crate) fn explain_look_alike(&mut self, name: &str, meant: &str) {
        for (this, other) in [(name, meant), (meant, name)] {
            if let Some(pasted) = this
                .chars()
                .filter(|&character| !other.contains(character))
                .find_map(Pasted::of)
            {
                self.note(format!(
                    "`{this}` has {}, which only looks like `{}`",
                    pasted.describe(),
                    pasted.meant
                ));
            }
        }
    }

    fn term_names(&self) -> impl Iterator<Item = Name> + use<> {
        let predefined = Builtin::ALL
            .iter()
            .map(|&(_, name)| name)
            .chain(["true", "false", "lambda"]);
        self.surroundings
            .candidates()
            .into_iter()
            .filter(|name| !is_type_name(name))
            .chain(predefined.map(Name::new))
    }

    fn suggest_type(&mut self, place: Origin, name: &str) -> bool {
        let foreign = lamlens_habits::foreign_type(name).map(Name::new);
        let variable =
            || Some(Name::from(pasted::plain(name))).filter(|plain| is_type_variable(plain));
        let defined = || {
            self.surroundings
                .candidates()
                .into_iter()
                .filter(is_type_name)
                .chain(BUILT_IN_TYPES.map(Name::new))
        };
        foreign
            .or_else(variable)
            .or_else(|| nearest(name, defined()))
            .map(|meant| self.ask(place, name, meant))
            .is_some()
    }

    fn mention_definition_below(&mut self, name: &str) -> bool {
        let Some(item) = self.surroundings.defined_below(name) else {
            return false;
        };
        self.relate(Place::StartOf(item), "it is defined here, further down");
        self.note("an item sees only the items above it");
        true
    }

    pub(crate) fn unbound_name(
        &mut self,
        name: &Name,
        nearby: &[Name],
        environment: Option<&Type>,
    ) -> String {
        if name == "_" {
            self.note("to leave a term for later, write the hole `?`");
            return "`_` binds nothing, so it can't be used".to_owned();
        }
        if Builtin::coercion_named(name).is_some() {
            self.note(format!(
                "the predefined `{name}` is always written with its recursive type: `{name} [T] t`"
            ));
        }
        if let Some(item) = self
            .surroundings
            .cut_off_binder(name)
            .filter(|_| environment.is_none())
        {
            self.relate(
                Place::EndOf(item),
                format!("this `;` ends the item in which `{name}` is bound"),
            );
            self.note(
                "if that `;` ended the item too early, put the sequence in \
                parentheses: `(first; second)`",
            );
        } else if !self.mention_definition_below(name) {
            self.suggest(name, nearby.iter().cloned().chain(self.term_names()));
        }
        match environment {
            Some(environment) => {
                format!(
                    "`{name}` is not defined, and is not in the environment {}",
                    self.ty(environment)
                )
            }
            None => format!("`{name}` is not defined"),
        }
    }

    pub(crate) fn self_reference(&mut self, binder: IdentId, is_local: bool) -> String {
        let name = self.body.name(binder);
        self.relate(
            Site::Ident(binder),
            format!("`{name}` is only defined after its own term"),
        );
        let recursive = match self.style.notation {
            _ if is_local => format!("let rec {name} = ..."),
            Notation::Unicode => format!("{name} = μ{name}. ...`, or `{name} = fix (λ{name}. ...)"),
            Notation::Ascii => format!("{name} = fix (lambda {name}. ...)"),
        };
        self.note(format!("to make it recursive, write `{recursive}`"));
        format!("`{name}` is used in its own definition, which is not recursive")
    }

    pub(crate) fn hidden_by_environment(&mut self, binder: IdentId, composition: TermId) -> String {
        let (name, circle, dot) = (self.body.name(binder), self.symbol("∘"), self.symbol("·"));
        self.relate(Site::Ident(binder), format!("this `{name}` is outside"));
        self.relate(
            Site::Head(composition),
            "the environment on the right replaces all local bindings",
        );
        self.note(format!(
            "to keep it, put it in the environment: `({name}/{name}){dot}...`"
        ));
        format!(
            "`{name}` is hidden: on the left of `{circle}`, only the environment's labels \
             are in scope"
        )
    }

    pub(crate) fn type_as_term(&mut self, name: &Name) -> String {
        let locals = self.body.idents.values().map(|ident| ident.name.clone());
        let is_slip = |candidate: &Name| candidate.to_lowercase() == name.to_lowercase();
        if !self.suggest(name, locals.chain(self.term_names()).filter(is_slip)) {
            self.note("upper-case names are for types; term names start lower-case");
            let has_it_as_argument =
                |term: &Term| matches!(*term, Term::Apply(_, it) if self.site == Site::Term(it));
            if self.body.terms.values().any(has_it_as_argument) {
                self.note(format!("a type argument goes in brackets: `[{name}]`"));
            }
        }
        format!("expected a term, but `{name}` starts upper-case, as only type names do")
    }

    pub(crate) fn lower_case_type(&mut self, name: &Name) -> String {
        if !self.suggest_type(self.site.into(), name) {
            let greek = if self.style.notation == Notation::Unicode {
                " or `α`"
            } else {
                ""
            };
            self.note(format!("a type variable is written `'{name}`{greek}"));
        }
        format!("`{name}` is not a type: type names start upper-case")
    }

    pub(crate) fn misspelt_type(&mut self, name: &str, meant: &str) -> String {
        self.ask(self.site.into(), name, meant.into());
        self.note(format!(
            "if a base type is meant, declare it above: `{name};`"
        ));
        format!(
            "no type `{name}` is defined above, so it is a base type, of which nothing is known"
        )
    }

    pub(crate) fn undefined_type(&mut self, name: &Name, is_applied: bool) -> String {
        if !self.mention_definition_below(name) {
            self.suggest_type(self.site.into(), name);
        }
        self.note(if is_applied {
        format!("a name that nothing defines is a base type, which takes no argument; define it, as in `{name} X = ...;`")
    } else {
        format!("without BaseTypes it would be an unknown, which only a term's annotation may have; `{name};` declares a base type")
    });
        format!("the type `{name}` is not defined")
    }

    pub(crate) fn recursive_abbreviation(&mut self, name: &str, is_applied: bool) -> String {
        let sign = self.style.notation.recursive_type_sign();
        if is_applied {
            self.note(format!("to make it recursive, start its body with `{sign}R.`, and write `R` for `{name}` and its arguments"));
            return format!("`{name}` is used in its own definition, which is not recursive");
        }
        self.note(format!(
            "to make it recursive, write `{name} = {sign}{name}. ...`"
        ));
        format!(
            "an abbreviation is not recursive, so this `{name}` is a base type, of which nothing is known"
        )
    }

    pub(crate) fn explain_base_type(
        &mut self,
        name: &Name,
        declaration: Option<ItemId>,
        ty: &Type,
    ) {
        if self.style.names.times_hidden(name, declaration) > 0 {
            let shown = self.ty(ty.expanded());
            let caution = if declaration.is_none() {
                "; an abbreviation can't mention itself"
            } else {
                ""
            };
            self.note(format!(
                "{shown} is the base type that `{name}` meant before its latest definition{caution}"
            ));
        } else if declaration.is_none() {
            self.note(format!(
                "no type `{name}` is defined above, so it is a base type, of which nothing is known"
            ));
            if !self.mention_definition_below(name) {
                self.suggest_type(ty.expanded().origin(), name);
            }
        }
    }

    pub(crate) fn unknown_argument(&mut self, directive: &Name, argument: &str) -> String {
        let known = lamlens_hir::directive_arguments(directive);
        if !self.suggest(argument, known.iter().map(Name::new)) {
            self.note(format!("it takes {}", known.join(", ")));
        }
        format!("`{directive}` doesn't know `{argument}`")
    }

    pub(crate) fn unknown_directive(&mut self, name: &Name) -> String {
        let directives = DIRECTIVES.map(|(name, _)| name);
        if !self.suggest(name, directives.map(Name::new)) {
            self.note(format!(
                "the directives are {}; a comment starts with `//`",
                directives.join(", ")
            ));
        }
        format!("there is no directive `{name}`")
    }
}

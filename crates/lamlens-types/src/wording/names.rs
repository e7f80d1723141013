//! Messages about names: the slips that beginners make with them, and near misses.

use lamlens_syntax::BUILT_IN_TYPES;

use super::{Place, Wording};
use crate::print::Notation;
use crate::settings::{Strategy, Switch};
use crate::term::{Builtin, IdentId, Site, TermId};
use crate::ty::Type;
use crate::{ItemId, Name};

const DIRECTIVES: [&str; 9] =
    ["#infer", "#subtype", "#store", "#reduce", "#translate", "#exception", "#untyped", "#strategy", "#without"];

/// Names from other languages, with what to write here.
const FOREIGN_TYPES: [(&str, &str); 7] = [
    ("int", "Nat"),
    ("integer", "Nat"),
    ("number", "Nat"),
    ("boolean", "Bool"),
    ("str", "String"),
    ("double", "Float"),
    ("void", "Unit"),
];

/// The candidate that `name` is most likely a slip for. Earlier candidates win ties.
pub(super) fn nearest(name: &str, candidates: impl IntoIterator<Item = Name>) -> Option<Name> {
    let (lower, length) = (name.to_lowercase(), name.chars().count());
    // Any two short names are close, so for them only a difference in case counts.
    let tolerance = if length < 3 { 0 } else { (length / 3).min(3) };
    (candidates.into_iter().filter(|candidate| candidate != name && length <= 100))
        .filter(|candidate| candidate.chars().count().abs_diff(length) <= tolerance)
        .map(|candidate| (strsim::osa_distance(&lower, &candidate.to_lowercase()), candidate))
        .filter(|&(distance, _)| distance <= tolerance)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}

fn is_type_name(name: &Name) -> bool {
    name.starts_with(char::is_uppercase)
}

impl Wording<'_> {
    /// Asks "did you mean", if a candidate is close.
    pub(super) fn suggest(&mut self, name: &str, candidates: impl IntoIterator<Item = Name>) -> bool {
        nearest(name, candidates).map(|meant| self.note(format!("did you mean `{meant}`?"))).is_some()
    }

    fn term_names(&self) -> impl Iterator<Item = Name> + use<> {
        let predefined = Builtin::ALL.iter().map(|&(_, name)| name).chain(["true", "false", "lambda"]);
        self.surroundings.candidates().into_iter().filter(|name| !is_type_name(name)).chain(predefined.map(Name::new))
    }

    fn suggest_type(&mut self, name: &str) -> bool {
        if let Some((_, ours)) = FOREIGN_TYPES.iter().find(|(foreign, _)| foreign.eq_ignore_ascii_case(name)) {
            self.note(format!("did you mean `{ours}`?"));
            return true;
        }
        let defined = self.surroundings.candidates().into_iter().filter(is_type_name);
        self.suggest(name, defined.chain(BUILT_IN_TYPES.map(Name::new)))
    }

    fn mention_definition_below(&mut self, name: &str) -> bool {
        let Some(item) = self.surroundings.defined_below(name) else { return false };
        self.relate(Place::StartOf(item), "it is defined here, further down");
        self.note("an item sees only the items above it");
        true
    }

    pub(super) fn unbound_name(&mut self, name: &Name, nearby: &[Name], environment: Option<&Type>) -> String {
        if name == "_" {
            self.note("to leave a term for later, write the hole `?`");
            return "`_` binds nothing, so it can't be used".to_owned();
        }
        if let Some(item) = self.surroundings.cut_off_binder(name).filter(|_| environment.is_none()) {
            self.relate(Place::EndOf(item), format!("this `;` ends the item in which `{name}` is bound"));
            self.note("if that `;` ended the item too early, put the sequence in parentheses: `(first; second)`");
        } else if !self.mention_definition_below(name) {
            self.suggest(name, nearby.iter().cloned().chain(self.term_names()));
        }
        match environment {
            Some(environment) => {
                format!("`{name}` is not defined, and is not in the environment {}", self.ty(environment))
            }
            None => format!("`{name}` is not defined"),
        }
    }

    pub(super) fn self_reference(&mut self, binder: IdentId, is_local: bool) -> String {
        let name = self.body.name(binder);
        self.relate(Site::Ident(binder), format!("`{name}` is only defined after its own term"));
        let recursive = match self.style.notation {
            _ if is_local => format!("let rec {name} = ..."),
            Notation::Unicode => format!("{name} = μ{name}. ...`, or `{name} = fix (λ{name}. ...)"),
            Notation::Ascii => format!("{name} = fix (lambda {name}. ...)"),
        };
        self.note(format!("to make it recursive, write `{recursive}`"));
        format!("`{name}` is used in its own definition, which is not recursive")
    }

    pub(super) fn hidden_by_environment(&mut self, binder: IdentId, composition: TermId) -> String {
        let (name, circle, dot) = (self.body.name(binder), self.symbol("∘"), self.symbol("·"));
        self.relate(Site::Ident(binder), format!("this `{name}` is outside"));
        self.relate(Site::Head(composition), "the environment on the right replaces all local bindings");
        self.note(format!("to keep it, put it in the environment: `({name}/{name}){dot}...`"));
        format!("`{name}` is hidden: on the left of `{circle}`, only the environment's labels are in scope")
    }

    pub(super) fn type_as_term(&mut self, name: &Name) -> String {
        let locals = self.body.idents.values().map(|ident| ident.name.clone());
        let is_slip = |candidate: &Name| candidate.to_lowercase() == name.to_lowercase();
        if !self.suggest(name, locals.chain(self.term_names()).filter(is_slip)) {
            self.note("upper-case names are for types; term names start lower-case");
        }
        format!("expected a term, but `{name}` starts upper-case, as only type names do")
    }

    pub(super) fn lower_case_type(&mut self, name: &Name) -> String {
        if !self.suggest_type(name) {
            let greek = if self.style.notation == Notation::Unicode { " or `α`" } else { "" };
            self.note(format!("a type variable is written `'{name}`{greek}"));
        }
        format!("`{name}` is not a type: type names start upper-case")
    }

    pub(super) fn explain_base_type(&mut self, name: &Name, declaration: Option<ItemId>, ty: &Type) {
        if self.style.names.times_hidden(name, declaration) > 0 {
            let shown = self.ty(ty.unfolded());
            let caution = if declaration.is_none() { "; an abbreviation can't mention itself" } else { "" };
            self.note(format!("{shown} is the base type that `{name}` meant before its latest definition{caution}"));
        } else if declaration.is_none() {
            self.note(format!("no type `{name}` is defined above, so it is a base type, of which nothing is known"));
            _ = self.mention_definition_below(name) || self.suggest_type(name);
        }
    }

    pub(super) fn unknown_argument(&mut self, directive: &Name, argument: &str) -> String {
        let known = if directive == "#strategy" {
            Strategy::ALL.map(|(_, name)| name).to_vec()
        } else {
            Switch::ALL.map(|(_, name)| name).to_vec()
        };
        if !self.suggest(argument, known.iter().map(Name::new)) {
            self.note(format!("it takes {}", known.join(", ")));
        }
        format!("`{directive}` doesn't know `{argument}`")
    }

    pub(super) fn unknown_directive(&mut self, name: &Name) -> String {
        if !self.suggest(name, DIRECTIVES.map(Name::new)) {
            self.note(format!("the directives are {}; a comment starts with `//`", DIRECTIVES.join(", ")));
        }
        format!("there is no directive `{name}`")
    }
}

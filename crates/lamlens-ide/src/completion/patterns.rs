//! The patterns for the values at a place in a pattern, and their labels.
//!
//! The type there is worked out from the whole value's, since the checker gives none to any pattern of a
//! `case` while one of them is half-typed.

use lamlens_db::Trial;
use lamlens_hir::{
    Body, CONS, IdentId, Literal, NIL, Name, Pattern, PatternId, Site, Term, TermId,
};
use lamlens_print::TypePrinter;
use lamlens_syntax::{SyntaxKind, with_stack};
use lamlens_types::ty::{Field, Type, TypeKind};
use rustc_hash::FxHashSet;

use super::{Above, Completing, Completion, CompletionKind, MAX_OFFERED, PLACEHOLDER};

/// A place in an arm's pattern.
struct Place<'t> {
    ty: Type,
    /// What the other arms have here, of those that take every value that gets this far.
    others: Vec<PatternId>,
    /// The names of the whole pattern.
    binders: &'t [IdentId],
    /// It is in a `case`, and so need not match every value.
    may_fail: bool,
}

/// A pattern that could be written at a place.
struct Choice {
    text: String,
    /// That of its values, or of a variant's payload.
    ty: Type,
    has_arm: bool,
}

/// The pattern that is just the name at a site.
pub(super) fn named(body: &Body, site: Site) -> Option<PatternId> {
    let is_named = |it: &Pattern| matches!(*it, Pattern::Name(name) if Site::Ident(name) == site);
    (body.patterns.iter().find(|(_, it)| is_named(it))).map(|(id, _)| id)
}

/// Whether it plainly matches every value of its type.
fn is_total(body: &Body, pattern: PatternId) -> bool {
    match &body.patterns[pattern] {
        Pattern::Name(_) | Pattern::Literal(Literal::Unit) => true,
        Pattern::Record(_, fields) => {
            (fields.iter()).all(|&(_, part)| with_stack(|| is_total(body, part)))
        }
        _ => false,
    }
}

/// The part of a pattern under a label, if nothing else of it can fail. That of `succ p` has no label.
fn part_at(body: &Body, pattern: PatternId, label: Option<&Name>) -> Option<PatternId> {
    let is_wanted = |own: IdentId| Some(body.name(own)) == label;
    match body.patterns[pattern] {
        Pattern::Succ(part) if label.is_none() => Some(part),
        Pattern::Variant(_, own, part) if is_wanted(own) => Some(part),
        Pattern::Record(_, ref fields) => {
            let &(_, part) = fields.iter().find(|&&(own, _)| is_wanted(own))?;
            (fields
                .iter()
                .all(|&(_, other)| other == part || is_total(body, other)))
            .then_some(part)
        }
        _ => None,
    }
}

/// The label that `part` has in a pattern.
fn label_of<'b>(body: &'b Body, pattern: &Pattern, part: PatternId) -> Option<&'b Name> {
    match *pattern {
        Pattern::Variant(_, label, _) => Some(body.name(label)),
        Pattern::Record(_, ref fields) => {
            (fields.iter().find(|&&(_, own)| own == part)).map(|&(label, _)| body.name(label))
        }
        _ => None,
    }
}

fn is_tuple(fields: &[Field]) -> bool {
    fields.len() > 1
        && (fields.iter().zip(1..)).all(|(field, position)| field.label.parse() == Ok(position))
}

fn tuple(fields: &[Field]) -> String {
    format!("({})", vec!["_"; fields.len()].join(", "))
}

impl Place<'_> {
    /// Whether another arm takes all the values with this label.
    fn has_arm_for(&self, body: &Body, label: Option<&Name>) -> bool {
        let mut parts = self
            .others
            .iter()
            .filter_map(|&other| part_at(body, other, label));
        parts.any(|part| is_total(body, part))
    }

    fn has_constant(&self, body: &Body, constant: Literal) -> bool {
        let wanted = Pattern::Literal(constant);
        self.others
            .iter()
            .any(|&other| body.patterns[other] == wanted)
    }

    /// `name`, with as many primes as keep it from occurring twice in the pattern.
    fn fresh(&self, body: &Body, name: &str) -> String {
        let mut name = name.to_owned();
        while self
            .binders
            .iter()
            .any(|&binder| *body.name(binder) == name)
        {
            name.push('\'');
        }
        name
    }
}

impl Completing<'_> {
    /// The fields or cases of a type. Of two with one label, only the newer can be reached.
    fn fields_of(&self, ty: &Type) -> Vec<Field> {
        let all = (ty.list_cases()).unwrap_or_else(|| self.exposed(ty).fields().cloned().collect());
        let mut seen = FxHashSet::default();
        let is_offered =
            |field: &Field| field.label != PLACEHOLDER && seen.insert(field.label.clone());
        all.into_iter().filter(is_offered).collect()
    }

    fn place_of<'t>(
        &self,
        Trial { body, facts, .. }: &'t Trial,
        pattern: PatternId,
    ) -> Option<Place<'t>> {
        let (owner, arm) = body.owner_of(pattern)?;
        let whole = match body.terms[owner] {
            Term::Case(scrutinee, _) | Term::PatternLet(scrutinee, _) => facts.terms.get(scrutinee),
            _ => facts.patterns.get(arm.pattern),
        };
        let others = body.terms[owner].arms().iter().map(|other| other.pattern);
        let mut place = Place {
            ty: whole?.clone(),
            others: others.filter(|&other| other != arm.pattern).collect(),
            binders: &arm.binders,
            may_fail: matches!(body.terms[owner], Term::Case(..)),
        };
        // A pattern comes after its parts.
        let (mut labels, mut inner) = (Vec::new(), pattern);
        for (id, outer) in body.patterns.iter() {
            if outer.parts().contains(&inner) {
                labels.push(label_of(body, outer, inner));
                inner = id;
            }
        }
        for label in labels.into_iter().rev() {
            if let Some(label) = label {
                let mut fields = self.fields_of(&place.ty).into_iter();
                place.ty = fields.find(|field| field.label == *label)?.ty;
            }
            let parts = place
                .others
                .iter()
                .filter_map(|&other| part_at(body, other, label));
            place.others = parts.collect();
        }
        Some(place)
    }

    /// Gives their types to the names of patterns around `term` that a half-typed arm has left with none.
    pub(super) fn recover_pattern_types(&self, trial: &mut Trial, term: TermId) {
        let (body, facts) = (&trial.body, &trial.facts);
        let around = body
            .path_to(term)
            .into_iter()
            .flat_map(|(_, binders, _)| binders);
        let untyped = around.filter(|&&name| facts.idents.get(name).is_some_and(Type::is_error));
        let typed = untyped.take(MAX_OFFERED).filter_map(|&name| {
            let place = self.place_of(trial, named(body, Site::Ident(name))?)?;
            Some((name, place.ty))
        });
        for (name, ty) in Vec::from_iter(typed) {
            trial.facts.idents.insert(name, ty);
        }
    }

    /// The labels that could be where one of a pattern is: the cases that still need an arm, or the fields
    /// that are not named yet.
    pub(super) fn labels_of_pattern(
        &self,
        trial: &Trial,
        label: IdentId,
    ) -> Option<(Vec<Field>, CompletionKind)> {
        let body = &trial.body;
        let (id, pattern) = body.patterns.iter().find(|(_, pattern)| match pattern {
            Pattern::Variant(_, own, _) => *own == label,
            Pattern::Record(_, fields) => fields.iter().any(|&(own, _)| own == label),
            _ => false,
        })?;
        let place = self.place_of(trial, id)?;
        let mut fields = self.fields_of(&place.ty);
        match (pattern, self.exposed(&place.ty).kind()) {
            (Pattern::Record(_, named), TypeKind::Record(..)) if !is_tuple(&fields) => {
                fields.retain(|field| named.iter().all(|&(own, _)| *body.name(own) != field.label));
                Some((fields, CompletionKind::Field))
            }
            (Pattern::Variant(..), TypeKind::Variant(..)) => {
                fields.retain(|case| !place.has_arm_for(body, Some(&case.label)));
                Some((fields, CompletionKind::Case))
            }
            _ => None,
        }
    }

    /// A pattern for each sort of value that could be at `pattern`, and has no arm yet.
    pub(super) fn patterns(
        &mut self,
        trial: &Trial,
        pattern: PatternId,
        previous: Option<SyntaxKind>,
    ) {
        let Some(place) = self.place_of(trial, pattern) else {
            return;
        };
        // A name before it can only be `succ`, `inl` or `inr`.
        let is_operand =
            previous == Some(SyntaxKind::LowerName) || self.next() == Some(SyntaxKind::DoubleColon);
        let choices = self.choices(&trial.body, &place);
        if choices.len() > 1 && !place.may_fail {
            return;
        }
        let above = Above(self.db, self.place);
        let mut types = TypePrinter::with_naming(above.style(self.notation), &trial.facts.naming);
        let open = choices.into_iter().filter(|choice| !choice.has_arm);
        self.offer(open.map(|Choice { text, ty, .. }| Completion {
            insertion: (is_operand && text.contains("::")).then(|| format!("({text})")),
            detail: Some(types.print(&ty)),
            ..Completion::new(text, CompletionKind::Case)
        }));
    }

    /// Between them, they match every value at a place.
    fn choices(&self, body: &Body, place: &Place<'_>) -> Vec<Choice> {
        let fresh = |name: &str| place.fresh(body, name);
        let choice = |text: &str, has_arm| Choice {
            text: text.to_owned(),
            ty: place.ty.clone(),
            has_arm,
        };
        let constant = |text, literal| choice(text, place.has_constant(body, literal));
        let case = |text, label: &str| choice(text, place.has_arm_for(body, Some(&label.into())));
        if place.ty.element().is_some() {
            let cons = format!("{} :: {}", fresh("h"), fresh("t"));
            return vec![case("[]", NIL), case(&cons, CONS)];
        }
        let fields = self.fields_of(&place.ty);
        match self.exposed(&place.ty).kind() {
            TypeKind::Unit => vec![constant("()", Literal::Unit)],
            TypeKind::Bool => vec![
                constant("true", Literal::Bool(true)),
                constant("false", Literal::Bool(false)),
            ],
            TypeKind::Nat => vec![
                constant("0", Literal::Nat(0u8.into())),
                choice(
                    &format!("succ {}", fresh("n")),
                    place.has_arm_for(body, None),
                ),
            ],
            TypeKind::Record(..) if is_tuple(&fields) => vec![choice(&tuple(&fields), false)],
            TypeKind::Record(..) if !fields.is_empty() => {
                let field = |Field { label, .. }: &Field| match label.parse::<usize>() {
                    Ok(_) => format!("{label}=_"),
                    Err(_) => format!("{label}={}", fresh(label)),
                };
                let fields = Vec::from_iter(fields.iter().map(field));
                vec![choice(&format!("{{{}}}", fields.join(", ")), false)]
            }
            TypeKind::Variant(..) => (fields.into_iter())
                .map(|case| Choice {
                    text: self.pattern_for(&case),
                    has_arm: place.has_arm_for(body, Some(&case.label)),
                    ty: case.ty,
                })
                .collect(),
            _ => Vec::new(),
        }
    }

    fn pattern_for(&self, Field { label, ty, .. }: &Field) -> String {
        let payload = match self.exposed(ty).kind() {
            TypeKind::Record(fields, None) if is_tuple(fields) => tuple(fields),
            _ => "_".to_owned(),
        };
        let [open, close] = self.spelling.angles;
        match label.as_str() {
            "inl" | "inr" => format!("{label} {payload}"),
            _ => format!("{open}{label}={payload}{close}"),
        }
    }
}

//! The rewritings that a template can't spell out, as in `$params:lambdas`.

use lamlens_syntax::SyntaxKind::{LowerName, QuotedName, UpperName};
use lamlens_syntax::{BUILT_IN_TYPES, TextRange, TextSize, strings};

use crate::rewritten::Piece;
use crate::template::Filling;
use crate::words::{Role, Span};
use crate::{Parameters, foreign_type};

impl Filling<'_> {
    pub(crate) fn filter(&mut self, filter: &str, span: Span) -> Option<()> {
        let text = &self.words.text[self.words.range(&span)];
        match filter {
            "raw" => self.keep(&span),
            "atom" => self.atom(&span),
            "type" => match foreign_type(text) {
                Some(ours) if text.starts_with(char::is_lowercase) => self.translate(span, ours),
                _ => self.atom(&span),
            },
            "typed" => self.typed(&span)?,
            "unmentioned" => self.unmentioned(&span)?,
            "assigned" => self.assigned(&span)?,
            "lambdas" => self.lambdas(span)?,
            "components" => self.components(&span)?,
            "first" => self.component(&span, 1)?,
            "second" => self.component(&span, 2)?,
            "bare" if self.words.sign(span.start) == "(" => {
                self.keep(&(span.start + 1..span.end - 1))
            }
            "bare" => self.keep(&span),
            "head" => self.head(&span)?,
            "arguments" => self.arguments(&span)?,
            "list" => self.list(&span)?,
            "tuple" => self.tuple_type(&self.parts(&span, ",").filter(|parts| parts.len() > 1)?),
            "factors" => self.tuple_type(&self.parts(&span, "*")?),
            "variant" => self.variant(&span)?,
            "lower" => self.translate(span, &with_first(text, char::to_lowercase)),
            "upper" => self.translate(span, &with_first(text, char::to_uppercase)),
            "next" => self.translate(span, &text.parse::<u32>().ok()?.checked_add(1)?.to_string()),
            "unquoted" => self.translate(span, text.trim_matches('"')),
            "comment" if !text.contains("*/") && !text.contains("/*") => {
                self.write("/* ");
                self.keep(&span);
                self.write(" */");
            }
            "inferred" => self.inferred(span)?,
            "renamed" => self.renamed(&span)?,
            "string" => self.string(&span)?,
            _ => return None,
        }
        Some(())
    }

    fn translate(&mut self, span: Span, text: &str) {
        self.translated.extend(span);
        self.write(text);
    }

    /// Nothing, for the variables of a `∀` that inference can do without.
    fn inferred(&mut self, span: Span) -> Option<()> {
        let mut words = self.words.all[span.clone()].iter();
        words
            .all(|word| matches!(word.kind, LowerName | QuotedName))
            .then(|| self.translated.extend(span))
    }

    /// In parentheses, unless it needs none as an argument.
    fn atom(&mut self, span: &Span) {
        if self.words.is_atom(span) {
            return self.keep_whole(span);
        }
        self.write("(");
        self.keep(span);
        self.write(")");
    }

    /// With the type that `$result` gives it.
    fn typed(&mut self, span: &Span) -> Option<()> {
        let result = self.found.capture("$result")?;
        if result.is_empty() {
            self.keep_whole(span);
        } else {
            self.atom(span);
            self.write(" as ");
            self.keep(&(result.start + 1..result.end));
        }
        Some(())
    }

    /// A local function's name. In its own `$term`, that is the function in Haskell, and an outer
    /// one in ML.
    fn unmentioned(&mut self, name: &Span) -> Option<()> {
        let (words, mut term) = (self.words, self.found.capture("$term")?);
        self.is_ambiguous |=
            term.any(|at| words.sign(at) == words.sign(name.start) && !words.is_label(at));
        self.keep(name);
        Some(())
    }

    /// What a statement gives to `$name`. A function in it sees that name and those of later
    /// statements, which in a `let` it would not.
    fn assigned(&mut self, span: &Span) -> Option<()> {
        let (words, name) = (self.words, self.found.capture("$name")?);
        let assigned: Vec<&str> = (name.start..words.all.len())
            .filter(|&at| words.all[at].is_name() && words.sign(at + 1) == "=")
            .filter(|&at| !words.is_label(at))
            .map(|at| words.sign(at))
            .collect();
        let is_outside = |&at: &usize| !matches!(words.sign(at), "λ" | "=>" | "function");
        let mut function = span.clone().skip_while(is_outside);
        self.is_ambiguous |= function.any(|at| assigned.contains(&words.sign(at)));
        self.keep_whole(span);
        Some(())
    }

    /// With an upper-case name for the type variable that is bound.
    fn renamed(&mut self, span: &Span) -> Option<()> {
        let binder = self
            .found
            .capture("$binder")
            .or(self.found.capture("$lambda"))?;
        let new = self.fresh(["X", "Y", "Z"]);
        if *span == binder {
            self.translate(binder, &new);
        } else {
            let old = self.words.sign(binder.start).trim_start_matches('Λ');
            self.with_type_renamed(span, old, &new);
        }
        Some(())
    }

    /// A term's parameter or a label of the same name is left as it is.
    fn with_type_renamed(&mut self, span: &Span, old: &str, new: &str) {
        let (words, whole) = (self.words, self.words.range(span));
        let is_type =
            |&at: &usize| words.sign(at) == old && !words.is_parameter(at) && !words.is_label(at);
        let mut kept = whole.start();
        for index in span.clone().filter(is_type) {
            let range = words.all[index].range;
            self.translated.push(index);
            self.pieces
                .extend([Piece::Kept(TextRange::new(kept, range.start())), new.into()]);
            kept = range.end();
        }
        self.pieces
            .push(Piece::Kept(TextRange::new(kept, whole.end())));
    }

    /// The `"text"` for `'text'`.
    fn string(&mut self, span: &Span) -> Option<()> {
        let range = self.words.range(span);
        let inside = self.words.text[range]
            .strip_prefix('\'')?
            .strip_suffix('\'')?;
        strings::unquote(&format!("\"{inside}\""))
            .ok()
            .filter(|_| !inside.contains('"'))?;
        self.translate(span.clone(), "\"");
        let quote = TextSize::of('\'');
        self.pieces.push(Piece::Kept(TextRange::new(
            range.start() + quote,
            range.end() - quote,
        )));
        self.write("\"");
        Some(())
    }

    /// `λx. λy:T. ` for `x (y : T)`, `x, y` or `(x, y: T)`.
    fn lambdas(&mut self, span: Span) -> Option<()> {
        let mut at = span.start;
        while at < span.end {
            let end = self.words.skip(at);
            let inside = at + 1..end - 1;
            match self.words.sign(at) {
                "," => {}
                "(" if inside.is_empty() => self.write("λ_:Unit. "),
                "(" if self.words.split(&inside, ",").len() > 1 => self.parameter_list(&inside)?,
                "(" => self.parameter(&inside)?,
                // An implicit type has no counterpart, so its name is lost.
                "{" if matches!(self.words.sign(end - 2), "Type" | "Set") => {}
                _ => self.parameter(&(at..end))?,
            }
            at = end;
        }
        Some(())
    }

    fn parameter_list(&mut self, list: &Span) -> Option<()> {
        let is_pattern = self.is_tuple_pattern(list.start - 1);
        self.has_parameter_list |= !is_pattern;
        if is_pattern || self.parameters == Parameters::Tupled {
            self.write(&format!("λ{}. ", self.tuple()));
            return self.components(list);
        }
        self.words
            .split(list, ",")
            .iter()
            .try_for_each(|part| self.parameter(part))
    }

    /// Whether the `(a, b)` that opens here is ML's or Haskell's, where it is one parameter.
    fn is_tuple_pattern(&self, opener: usize) -> bool {
        let (words, start) = (self.words, self.found.span.start);
        match words.sign(start) {
            "let" | "letrec" | "rec" => words.sign(opener - 1) != "=",
            "fun" | "fn" => true,
            _ => {
                let name = self.found.capture("$name");
                name.is_some_and(|name| words.sign(name.start) == words.sign(start))
                    && !words.is_touching(opener)
            }
        }
    }

    /// The names of `x y : T`, and its type.
    fn names_and_type(&self, span: &Span) -> Option<(Span, Option<Span>)> {
        match &self.words.split(span, ":")[..] {
            [names] if names.len() == 1 => Some((names.clone(), None)),
            [names, ty] if !names.is_empty() && !ty.is_empty() => {
                Some((names.clone(), Some(ty.clone())))
            }
            _ => None,
        }
    }

    fn parameter(&mut self, span: &Span) -> Option<()> {
        let (names, mut ty) = self.names_and_type(span)?;
        let is_sort = |ty: &mut Span| matches!(self.words.sign(ty.start), "Type" | "Set");
        self.translated
            .extend(ty.take_if(is_sort).map(|sort| sort.start));
        for name in names {
            if !matches!(self.words.all[name].kind, LowerName | UpperName) {
                return None;
            }
            self.write("λ");
            self.binder(name, ty.as_ref(), ":");
            self.write(". ");
        }
        Some(())
    }

    fn binder(&mut self, name: usize, ty: Option<&Span>, colon: &str) {
        self.keep(&(name..name + 1));
        if let Some(ty) = ty {
            self.write(colon);
            self.keep(ty);
        }
    }

    /// `let a = p.1 in let b = p.2 in ` for `a, b`. A name that nothing uses is left out.
    fn components(&mut self, list: &Span) -> Option<()> {
        let parts = self.parts(list, ",").filter(|parts| parts.len() > 1)?;
        for (part, position) in parts.iter().zip(1..) {
            self.component(part, position)?;
        }
        Some(())
    }

    fn component(&mut self, part: &Span, position: usize) -> Option<()> {
        let (names, ty) = self.names_and_type(part)?;
        let name = self
            .words
            .get(names.start)
            .filter(|name| name.is_name())?
            .text;
        let mut later = self.words.all[part.end..].iter();
        if ty.is_none() && (name == "_" || later.all(|word| word.text != name)) {
            self.translated.push(names.start);
        } else {
            self.write("let ");
            self.binder(names.start, ty.as_ref(), " : ");
            self.write(&format!(" = {}.{position} in ", self.tuple()));
        }
        Some(())
    }

    /// `f : T` for a signature, or if there is none, `$name`.
    fn head(&mut self, signature: &Span) -> Option<()> {
        let name = self.found.capture("$name")?;
        if signature.is_empty() {
            self.keep(&name);
        } else {
            self.translated.extend(name);
            let end = signature.end - usize::from(self.words.sign(signature.end - 1) == ";");
            self.binder(signature.start, Some(&(signature.start + 2..end)), " : ");
        }
        Some(())
    }

    fn parts(&self, span: &Span, separator: &str) -> Option<Vec<Span>> {
        let parts = self.words.split(span, separator);
        parts.iter().all(|part| !part.is_empty()).then_some(parts)
    }

    /// `a (b + 1)` for `a, b + 1`.
    fn arguments(&mut self, span: &Span) -> Option<()> {
        let parts = self.parts(span, ",").filter(|parts| parts.len() > 1)?;
        for (index, part) in parts.iter().enumerate() {
            self.write(if index == 0 { "" } else { " " });
            self.atom(part);
        }
        Some(())
    }

    /// `{A, B, C}`, since `A × B × C` is a pair.
    fn tuple_type(&mut self, parts: &[Span]) {
        for (index, part) in parts.iter().enumerate() {
            self.write(if index == 0 { "{" } else { ", " });
            self.type_in_definition(part);
        }
        self.write("}");
    }

    /// A type, in which the one that is being defined has its new, upper-case name.
    fn type_in_definition(&mut self, span: &Span) {
        match self.found.capture("$name") {
            Some(own) => {
                let old = self.words.sign(own.start);
                self.with_type_renamed(span, old, &with_first(old, char::to_uppercase));
            }
            None => self.keep(span),
        }
    }

    /// `a (cons b nil)` for `a, b` or `a; b`.
    fn list(&mut self, span: &Span) -> Option<()> {
        let separator = if self.words.split(span, ";").len() > 1 {
            ";"
        } else {
            ","
        };
        let elements = self.parts(span, separator)?;
        for (index, element) in elements.iter().enumerate() {
            self.write(if index == 0 { "" } else { " (cons " });
            self.atom(element);
        }
        self.write(&format!(" nil{}", ")".repeat(elements.len() - 1)));
        Some(())
    }

    /// `<a:Unit, b:{S, T}>` for `A | B S T` or `A | B of S * T`, under a `μ` if it mentions itself.
    fn variant(&mut self, span: &Span) -> Option<()> {
        let constructors = self.parts(span, "|")?;
        if constructors.len() == 1 && self.words.sign(span.start + 1) != "of" {
            return None;
        }
        let (words, lower) = (self.words, self.found.capture("$name"));
        let own = lower.clone().or(self.found.capture("$Name"))?;
        let mut payloads = constructors.iter().flat_map(|own| own.clone().skip(1));
        if payloads.any(|word| words.sign(word) == words.sign(own.start)) {
            self.write("μ");
            self.filter(if lower.is_some() { "upper" } else { "raw" }, own)?;
            self.write(". ");
        }
        for (index, constructor) in constructors.iter().enumerate() {
            let name = constructor.start;
            if words.all[name].kind != UpperName || BUILT_IN_TYPES.contains(&words.sign(name)) {
                return None;
            }
            self.write(if index == 0 { "<" } else { ", " });
            self.filter("lower", name..name + 1)?;
            self.write(":");
            if constructor.len() == 1 {
                // Without such a keyword, `A | B` may be a choice of two types.
                if !matches!(words.sign(0), "data" | "datatype" | "Inductive") {
                    self.undefined.push(name);
                }
                self.write("Unit");
            } else {
                match &self.fields(name + 1..constructor.end)?[..] {
                    [only] => self.type_in_definition(only),
                    several => self.tuple_type(several),
                }
            }
        }
        self.write(">");
        Some(())
    }

    /// The types of `S T` or `of S * T`.
    fn fields(&self, span: Span) -> Option<Vec<Span>> {
        if self.words.sign(span.start) == "of" {
            let ty = span.start + 1..span.end;
            let is_product = ["->", "+"]
                .iter()
                .all(|sign| self.words.split(&ty, sign).len() == 1);
            return if is_product {
                self.parts(&ty, "*")
            } else {
                Some(vec![ty])
            };
        }
        let (mut fields, mut at) = (Vec::new(), span.start);
        while at < span.end {
            if !matches!(self.words.all[at].role, Role::Atom | Role::Opener(_)) {
                return None;
            }
            fields.push(at..self.words.skip(at));
            at = self.words.skip(at);
        }
        Some(fields)
    }
}

fn with_first<I: Iterator<Item = char>>(name: &str, change: fn(char) -> I) -> String {
    let mut characters = name.chars();
    let first = characters.next().into_iter().flat_map(change);
    first.chain(characters).collect()
}

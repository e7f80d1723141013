//! The rewritings that a template can't spell out, as in `$params:lambda`.

use lamlens_syntax::SyntaxKind::UpperName;
use lamlens_syntax::{BUILT_IN_TYPES, TextRange, TextSize, strings};

use crate::foreign_type;
use crate::rewritten::Piece;
use crate::template::Filling;
use crate::words::Span;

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
            "assigned" => self.assigned(&span)?,
            "result" if span.is_empty() => {}
            "result" => self.annotation(&(span.start + 1..span.end)),
            "parameters" => self.parameters(span, " ")?,
            "lambda" => {
                self.parameters(span, "λ")?;
                self.write(". ");
            }
            "clauses" => self.clauses(&span)?,
            "bare" => self.bare(&span),
            "arguments" => self.arguments(&span)?,
            "elements" => self.elements(&span)?,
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
            // Inference finds it again.
            "implied" => self.translated.extend(span),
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

    /// In parentheses, unless it needs none as an argument.
    fn atom(&mut self, span: &Span) {
        if self.words.is_atom(span) {
            return self.keep_whole(span);
        }
        self.write("(");
        self.keep(span);
        self.write(")");
    }

    /// Without its parentheses, unless they make a tuple or a sequence.
    pub(crate) fn bare(&mut self, span: &Span) {
        let (words, inside) = (self.words, span.start + 1..span.end - 1);
        let is_single = |sign| words.split(&inside, sign).len() == 1;
        let is_wrapped = words.sign(span.start) == "(" && words.skip(span.start) == span.end;
        if is_wrapped && !inside.is_empty() && [",", ";"].into_iter().all(is_single) {
            self.keep_whole(&inside);
        } else {
            self.keep(span);
        }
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
        let new = self.fresh(["X", "Y", "Z"], 0);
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

    /// `x (y : T)` for that or `x, (y: T)`, with `before` in front unless there is none.
    fn parameters(&mut self, span: Span, mut before: &str) -> Option<()> {
        let words = self.words;
        for own in words
            .pieces(span)
            .filter(|own| words.sign(own.start) != ",")
        {
            self.write(std::mem::replace(&mut before, " "));
            let inside = own.start + 1..own.end - 1;
            if words.sign(own.start) != "(" || inside.is_empty() {
                self.keep(&own);
                continue;
            }
            match (
                &words.split(&inside, ",")[..],
                &words.split(&inside, ":")[..],
            ) {
                (_, [name]) if name.len() == 1 => self.keep(name),
                (_, [_]) => self.keep(&own),
                ([_], [names, ty]) => self.of_one_type(names, ty),
                (parts, _) => self.typed_tuple(parts)?,
            }
        }
        Some(())
    }

    /// `(x : T) (y : T)` for Coq's `x y : T`, and `X` for its `X : Type`.
    fn of_one_type(&mut self, names: &Span, ty: &Span) {
        if matches!(self.words.sign(ty.start), "Type" | "Set") {
            self.translated.push(ty.start);
            return self.keep(names);
        }
        for name in self.words.pieces(names.clone()) {
            self.write(if name.start == names.start { "(" } else { " (" });
            self.keep(&name);
            self.annotation(ty);
            self.write(")");
        }
    }

    /// `((x, y) : {S, T})` for `x: S, y: T`.
    fn typed_tuple(&mut self, parts: &[Span]) -> Option<()> {
        let mut types = Vec::new();
        for part in parts {
            let [name, ty] = <[Span; 2]>::try_from(self.parts(part, ":")?).ok()?;
            self.write(if types.is_empty() { "((" } else { ", " });
            self.keep(&name);
            types.push(ty);
        }
        self.write(") : ");
        self.tuple_type(&types);
        self.write(")");
        Some(())
    }

    fn annotation(&mut self, ty: &Span) {
        self.write(" : ");
        self.keep(ty);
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

    /// `a, (b, c)` for OCaml's `a; b, c`.
    fn elements(&mut self, span: &Span) -> Option<()> {
        let mut elements = self.words.split(span, ";");
        elements.get(1)?;
        elements.pop_if(|last| last.start == span.end);
        for element in &elements {
            self.write(if element.start == span.start {
                ""
            } else {
                ", "
            });
            self.keep_line_break(element);
            if self.words.split(element, ",").len() > 1 {
                self.atom(element);
            } else {
                self.keep_whole(element);
            }
        }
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
        let fields = Vec::from_iter(self.words.pieces(span));
        (fields.iter().all(|field| self.words.is_atom(field))).then_some(fields)
    }
}

fn with_first<I: Iterator<Item = char>>(name: &str, change: fn(char) -> I) -> String {
    let mut characters = name.chars();
    let first = characters.next().into_iter().flat_map(change);
    first.chain(characters).collect()
}

//! The rewritings that a template can't spell out, as in `$params:lambdas`.

use lamlens_syntax::SyntaxKind::{LowerName, UpperName};
use lamlens_syntax::{BUILT_IN_TYPES, TextRange, TextSize, strings};

use crate::rewritten::Piece;
use crate::template::Filling;
use crate::words::{Role, Span};
use crate::{Parameters, foreign_type};

impl Filling<'_> {
    pub(crate) fn filter(&mut self, filter: &str, span: Span) -> Option<()> {
        let text = &self.words.text[self.words.range(&span)];
        match filter {
            "atom" => self.atom(&span),
            "type" => match foreign_type(text) {
                Some(ours) if text.starts_with(char::is_lowercase) => self.write(ours),
                _ => self.atom(&span),
            },
            "typed" => self.typed(&span)?,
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
            "tuple" => self.separated(&span, ",", " × ")?,
            "variant" => self.variant(&span)?,
            "lower" => self.write(&with_first(text, char::to_lowercase)),
            "upper" => self.write(&with_first(text, char::to_uppercase)),
            "next" => self.write(&text.parse::<u32>().ok()?.checked_add(1)?.to_string()),
            "unquoted" => self.write(text.trim_matches('"')),
            "renamed" => self.renamed(&span)?,
            "string" => self.string(&span)?,
            _ => return None,
        }
        Some(())
    }

    /// In parentheses, unless it needs none as an argument.
    fn atom(&mut self, span: &Span) {
        if self.words.is_atom(span) {
            return self.keep(span);
        }
        self.write("(");
        self.keep(span);
        self.write(")");
    }

    /// With the type that `$result` gives it.
    fn typed(&mut self, span: &Span) -> Option<()> {
        let result = self.found.capture("$result")?;
        if result.is_empty() {
            self.keep(span);
        } else {
            self.atom(span);
            self.write(" as ");
            self.keep(&(result.start + 1..result.end));
        }
        Some(())
    }

    /// With an upper-case name for the type variable that is bound.
    fn renamed(&mut self, span: &Span) -> Option<()> {
        let binder = self
            .found
            .capture("$binder")
            .or(self.found.capture("$lambda"))?;
        let bare = |index: usize| self.words.sign(index).trim_start_matches('Λ');
        let (whole, new) = (self.words.range(span), self.fresh(["X", "Y", "Z"]));
        let mut kept = whole.start();
        for index in span
            .clone()
            .filter(|&index| bare(index) == bare(binder.start))
        {
            let range = self.words.all[index].range;
            self.pieces.extend([
                Piece::Kept(TextRange::new(kept, range.start())),
                Piece::New(new.clone()),
            ]);
            kept = range.end();
        }
        self.pieces
            .push(Piece::Kept(TextRange::new(kept, whole.end())));
        Some(())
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
        self.write("\"");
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
                // An implicit type is inferred.
                "{" if matches!(self.words.sign(end - 2), "Type" | "Set") => {}
                _ => self.parameter(&(at..end))?,
            }
            at = end;
        }
        Some(())
    }

    fn parameter_list(&mut self, list: &Span) -> Option<()> {
        self.has_parameter_list = true;
        if self.parameters == Parameters::Tupled {
            self.write(&format!("λ{}. ", self.tuple()));
            return self.components(list);
        }
        self.words
            .split(list, ",")
            .iter()
            .try_for_each(|part| self.parameter(part))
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
        let (names, ty) = self.names_and_type(span)?;
        let ty = ty.filter(|ty| !matches!(self.words.sign(ty.start), "Type" | "Set"));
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
        for (part, position) in self.parts(list, ",")?.iter().zip(1..) {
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
        if name != "_"
            && self.words.all[part.end..]
                .iter()
                .any(|word| word.text == name)
        {
            self.write("let ");
            self.binder(names.start, ty.as_ref(), " : ");
            self.write(&format!(" = {}.{position} in ", self.tuple()));
        }
        Some(())
    }

    /// `f : T` for a signature, or if there is none, `$name`.
    fn head(&mut self, signature: &Span) -> Option<()> {
        if signature.is_empty() {
            self.keep(&self.found.capture("$name")?);
        } else {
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

    fn separated(&mut self, span: &Span, old: &str, new: &str) -> Option<()> {
        let parts = self.parts(span, old).filter(|parts| parts.len() > 1)?;
        for (index, part) in parts.iter().enumerate() {
            self.write(if index == 0 { "" } else { new });
            self.keep(part);
        }
        Some(())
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
        let own = self
            .found
            .capture("$name")
            .or(self.found.capture("$Name"))?;
        let own = self.words.sign(own.start);
        if self.words.all[span.clone()]
            .iter()
            .any(|word| word.text == own)
        {
            self.write(&format!("μ{}. ", with_first(own, char::to_uppercase)));
        }
        let constructors = self.parts(span, "|")?;
        if constructors.len() == 1 && self.words.sign(span.start + 1) != "of" {
            return None;
        }
        for (index, constructor) in constructors.iter().enumerate() {
            let name = self
                .words
                .get(constructor.start)
                .filter(|name| name.kind == UpperName && !BUILT_IN_TYPES.contains(&name.text))?;
            let label = with_first(name.text, char::to_lowercase);
            self.write(&format!("{}{label}:", if index == 0 { "<" } else { ", " }));
            self.payload(constructor.start + 1..constructor.end)?;
        }
        self.write(">");
        Some(())
    }

    fn payload(&mut self, span: Span) -> Option<()> {
        if span.is_empty() {
            self.write("Unit");
        } else if self.words.sign(span.start) == "of" {
            self.keep(&(span.start + 1..span.end));
        } else {
            let mut at = span.start;
            while at < span.end {
                if !matches!(self.words.all[at].role, Role::Atom | Role::Opener(_)) {
                    return None;
                }
                self.write(if at == span.start { "" } else { " × " });
                self.keep(&(at..self.words.skip(at)));
                at = self.words.skip(at);
            }
        }
        Some(())
    }
}

fn with_first<I: Iterator<Item = char>>(name: &str, change: fn(char) -> I) -> String {
    let mut characters = name.chars();
    let first = characters.next().into_iter().flat_map(change);
    first.chain(characters).collect()
}

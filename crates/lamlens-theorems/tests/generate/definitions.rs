//! Definitions with parameters, and `letrec`s of one name or of several. Each recursive call is on a
//! smaller number or list, so they end.

use super::patterns::Written;
use super::{Generator, NAMES};
use crate::model::{Fields, Ty, arrow, atom, list};

impl Generator {
    /// A line that defines `name`, and perhaps other names that start with it.
    pub(super) fn everyday_item(&mut self, name: &str) -> String {
        let (text, defined) = match self.choices.below(3) {
            0 => {
                let result = self.ty(1);
                let (text, ty) = self.function(name, &result, 2);
                (text, vec![(name.to_owned(), ty)])
            }
            1 => {
                let (result, names) =
                    (self.ty(1), ["", "_b", "_c"].map(|it| format!("{name}{it}")));
                self.recursion(&names, &result, 1)
            }
            _ => {
                let ty = self.signature();
                let text = format!("{name} : {ty} = {}", self.known(&ty, 3));
                (text, vec![(name.to_owned(), ty)])
            }
        };
        self.globals.extend(defined);
        text + ";\n"
    }

    /// `name q … : result = t`, and its type.
    fn function(&mut self, name: &str, result: &Ty, depth: usize) -> (String, Ty) {
        let parameters = Vec::from_iter((0..=self.choices.below(2)).map(|_| self.ty(1)));
        let (mut head, mut locals) = (name.to_owned(), Fields::new());
        for ty in &parameters {
            let Written { text, bound, .. } = self.irrefutable(ty);
            head += &self.parameter(&text, ty);
            locals.extend(bound);
        }
        head += &self.annotation(" : ", result);
        let body = self.with_locals(&locals, |this| this.term(result, depth));
        let ty =
            (parameters.into_iter()).rfold(result.clone(), |ty, parameter| arrow(parameter, ty));
        (format!("{head} = {body}"), ty)
    }

    fn parameter(&mut self, pattern: &str, ty: &Ty) -> String {
        let annotation = self.annotation(":", ty);
        if annotation.is_empty() && !pattern.starts_with('<') {
            format!(" {pattern}")
        } else {
            format!(" ({pattern}{annotation})")
        }
    }

    /// `name`, with the arguments that take it from `own` to `result`.
    fn call(&mut self, name: &str, own: &Ty, result: &Ty, depth: usize) -> String {
        match own {
            Ty::Arrow(parameter, rest) if own != result => {
                let head = format!("{name} {}", self.subsumed(parameter, depth));
                self.call(&head, rest, result, depth)
            }
            _ => name.to_owned(),
        }
    }

    pub(super) fn local_function(&mut self, ty: &Ty, depth: usize) -> String {
        let name = self.choices.name();
        let (text, own) = self.function(&name, ty, depth);
        let locals = [(name.clone(), own.clone())];
        let call = self.with_locals(&locals, |this| this.call(&name, &own, ty, depth));
        format!("let {text} in {call}")
    }

    pub(super) fn local_recursion(&mut self, ty: &Ty, depth: usize) -> String {
        let first = self.choices.below(NAMES.len());
        let names = [0, 1, 2].map(|index| NAMES[(first + index) % NAMES.len()].to_owned());
        let (text, defined) = self.recursion(&names, ty, depth);
        let body = self.with_locals(&defined, |this| match &defined[0] {
            _ if this.choices.one_in(4) => this.term(ty, depth),
            (name, own) => this.call(name, own, ty, 0),
        });
        format!("{text} in {body}")
    }

    /// A `letrec` of the first few names, and their types. The first gives `result`, and a third is no
    /// function.
    fn recursion(&mut self, names: &[String; 3], result: &Ty, depth: usize) -> (String, Fields) {
        let count = self.choices.pick(&[2, 1, 2, 3]);
        let measure = if self.is_iso_recursive || self.choices.one_in(2) {
            atom("Nat")
        } else {
            list(self.ty(0))
        };
        let types = [
            arrow(measure.clone(), result.clone()),
            arrow(measure, self.ty(1)),
            self.ty(1),
        ];
        let defined = Fields::from_iter(names.iter().cloned().zip(types).take(count));
        let functions = &defined[..count.min(2)];
        // Any other call of the functions might not end.
        let mut inside = defined.clone();
        for (_, ty) in &mut inside[..functions.len()] {
            *ty = atom("Hidden");
        }
        let mut members = Vec::new();
        for (own, next) in functions.iter().zip(functions.iter().rev()) {
            members
                .push(self.with_locals(&inside, |this| this.recursive_function(own, next, depth)));
        }
        if let Some((name, ty)) = defined.get(2) {
            let witnesses = self.witnesses();
            let outer = std::mem::replace(&mut self.locals, witnesses);
            members.push(format!(
                "{name}{} = {}",
                self.annotation(" : ", ty),
                self.term(ty, 0)
            ));
            self.locals = outer;
        }
        let keyword = self.choices.pick(&["letrec", "let rec"]);
        (format!("{keyword} {}", members.join(" and ")), defined)
    }

    fn recursive_function(
        &mut self,
        own: &(String, Ty),
        next: &(String, Ty),
        depth: usize,
    ) -> String {
        let ((name, ty @ Ty::Arrow(measure, result)), (callee, Ty::Arrow(_, given))) = (own, next)
        else {
            unreachable!("both are functions")
        };
        let head = if self.choices.one_in(3) {
            format!("{name} : {ty} = λn.")
        } else {
            format!(
                "{name}{}{} =",
                self.parameter("n", measure),
                self.annotation(" : ", result)
            )
        };
        let (least, greater, mut bound) = match measure.element() {
            Some(element) => ("[]", "h :: k", vec![("h".to_owned(), element)]),
            None => ("0", "succ k", Vec::new()),
        };
        let earlier = self.choices.name();
        bound.push((earlier.clone(), *given.clone()));
        format!(
            "{head} case n of {least} ⇒ {} | {greater} ⇒ let {earlier} = {callee} k in {}",
            self.term(result, depth / 2),
            self.with_locals(&bound, |this| this.term(result, depth)),
        )
    }
}

//! Names the long contexts and long types of a derivation, so that each is written out once.

use lamlens_print::Notation;
use lamlens_syntax::{SyntaxKind, tokenize};
use rustc_hash::FxHashMap;

/// A context, or a record or variant type, of more characters than this gets a name.
const SHORT_CONTEXT: usize = 20;
const SHORT_TYPE: usize = 32;

pub(super) struct Legend<'a> {
    notation: Notation,
    /// Whether the program has its own use for a type name.
    is_taken: Box<dyn Fn(&str) -> bool + 'a>,
    /// Each name, and what it stands for. A definition uses only the names before it.
    pub(super) entries: Vec<(String, String)>,
    /// The name of each context and type, by its text.
    names: FxHashMap<String, String>,
    contexts_named: usize,
    types_numbered: usize,
}

impl<'a> Legend<'a> {
    pub(super) fn new(notation: Notation, is_taken: impl Fn(&str) -> bool + 'a) -> Self {
        Legend {
            notation,
            is_taken: Box::new(is_taken),
            entries: Vec::new(),
            names: FxHashMap::default(),
            contexts_named: 0,
            types_numbered: 0,
        }
    }

    /// A context, by name if it is long. A name is defined by the one before, where there is one.
    pub(super) fn context(&mut self, entries: &[String]) -> String {
        let whole = entries.join(", ");
        let Some((last, earlier)) = entries
            .split_last()
            .filter(|_| whole.chars().count() > SHORT_CONTEXT)
        else {
            return whole;
        };
        if !self.names.contains_key(&whole) {
            let definition = match self.names.get(&earlier.join(", ")).cloned() {
                Some(outer) => format!("{outer}, {}", self.types_in(last)),
                None => self.types_in(&whole),
            };
            self.contexts_named += 1;
            let name = format!("{}{}", self.notation.symbol("Γ"), self.contexts_named);
            self.entries.push((name.clone(), definition));
            self.names.insert(whole.clone(), name);
        }
        self.names[&whole].clone()
    }

    /// A text of types, with a name for each long record and variant.
    pub(super) fn types_in(&mut self, text: &str) -> String {
        let (mut out, mut open) = (String::new(), Vec::new());
        for token in tokenize(text) {
            if matches!(token.kind, SyntaxKind::LBrace | SyntaxKind::LAngle) {
                open.push(out.len());
            }
            out.push_str(&text[token.range]);
            if matches!(token.kind, SyntaxKind::RBrace | SyntaxKind::RAngle)
                && let Some(start) = open.pop()
                && out[start..].chars().count() > SHORT_TYPE
                && !out[start..].contains(self.notation.symbol("…"))
            {
                let ty = out.split_off(start);
                out.push_str(&self.type_name(ty));
            }
        }
        out
    }

    fn type_name(&mut self, ty: String) -> String {
        if let Some(name) = self.names.get(&ty) {
            return name.clone();
        }
        let name = loop {
            self.types_numbered += 1;
            let name = format!("T{}", self.types_numbered);
            if !(self.is_taken)(&name) {
                break name;
            }
        };
        self.entries.push((name.clone(), ty.clone()));
        self.names.insert(ty, name.clone());
        name
    }
}

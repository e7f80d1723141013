//! What a file defines and imports, for its outline and for searching a workspace.

use lamlens_db::{Database, File};
use lamlens_hir::Site;
use lamlens_print::Notation;
use lamlens_syntax::{SyntaxKind, TextRange, Token, split, tokenize};

use crate::common::candidates::is_function;
use crate::common::view::ItemView;

const TYPE_WIDTH: usize = 100;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Symbol {
    pub name: String,
    pub kind: SymbolKind,
    /// Of the whole item, and of its name.
    pub range: TextRange,
    pub name_range: TextRange,
    pub ty: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SymbolKind {
    Value,
    Function,
    Type,
}

pub struct Outline {
    pub symbols: Vec<Symbol>,
    pub has_imports: bool,
}

/// What can be told from a text's tokens alone.
pub fn outline(text: &str) -> Outline {
    let mut outline = Outline {
        symbols: Vec::new(),
        has_imports: false,
    };
    for span in split(text) {
        outline.has_imports |= span.is_import;
        if span.head.is_some() {
            outline
                .symbols
                .extend(symbols_of(&text[span.range], span.range));
        }
    }
    outline
}

/// An item starts with the name that it defines, or with `{X, x}`.
fn symbols_of(item: &str, range: TextRange) -> Vec<Symbol> {
    let mut tokens = tokenize(item).filter(|token| !token.kind.is_trivia());
    let names: Vec<Token> = match tokens.next() {
        Some(first) if first.kind == SyntaxKind::LBrace => {
            tokens.by_ref().take(3).step_by(2).collect()
        }
        first => first
            .into_iter()
            .filter(|name| name.kind != SyntaxKind::DirectiveName)
            .collect(),
    };
    let start_of_term = tokens
        .find(|token| token.kind == SyntaxKind::Equals)
        .and_then(|_| tokens.next());
    let symbol = |name: Token| Symbol {
        name: item[name.range].to_owned(),
        kind: match start_of_term.map(|token| token.kind) {
            _ if name.kind == SyntaxKind::UpperName => SymbolKind::Type,
            Some(SyntaxKind::LambdaSign | SyntaxKind::MuSign) => SymbolKind::Function,
            _ => SymbolKind::Value,
        },
        range,
        name_range: name.range + range.start(),
        ty: None,
    };
    names
        .into_iter()
        .filter(|name| &item[name.range] != "_")
        .map(symbol)
        .collect()
}

pub(crate) fn symbols(db: &Database, file: File, notation: Notation) -> Vec<Symbol> {
    let defined = ItemView::all(db, file).filter(|view| view.summary().name.is_some());
    let typed = |view| {
        named_in(view)
            .into_iter()
            .map(move |symbol| with_type(symbol, view, notation))
    };
    defined.flat_map(typed).collect()
}

/// In another language's form, such as `let x = 1;`, the name doesn't come first.
fn named_in(view: ItemView<'_>) -> Vec<Symbol> {
    let start = view.site_range(Site::Start).unwrap_or(view.range()).start();
    let from_name = TextRange::new(start, view.range().end());
    let symbols = symbols_of(&view.source().text()[from_name], from_name).into_iter();
    symbols
        .map(|symbol| Symbol {
            range: view.range(),
            ..symbol
        })
        .collect()
}

/// Adds what the checker knows. An abstract type shows its bound, or its kind.
fn with_type(symbol: Symbol, view: ItemView<'_>, notation: Notation) -> Symbol {
    let signature = &view.summary().signature;
    let defined_type = signature
        .defined_type()
        .filter(|_| symbol.kind == SymbolKind::Type);
    let ty = defined_type.unwrap_or(&signature.scheme.ty);
    let kind = match symbol.kind {
        _ if defined_type.is_some() => SymbolKind::Type,
        SymbolKind::Function => SymbolKind::Function,
        _ if is_function(ty) => SymbolKind::Function,
        _ => SymbolKind::Value,
    };
    let mut types = view.summary_printer(notation, TYPE_WIDTH);
    let shown = (!ty.has_error()).then(|| match defined_type {
        Some(defined) => types.print_definition(defined),
        None => types.print(ty),
    });
    Symbol {
        kind,
        ty: shown,
        ..symbol
    }
}

/// The path of each import that names a readable file, without its quotes, and that file.
pub(crate) fn links(db: &Database, file: File) -> Vec<(TextRange, File)> {
    let link = |(item, target)| {
        let view = ItemView::of(db, item)?;
        let path = tokenize(view.text())
            .find(|token| token.kind == SyntaxKind::Quoted)?
            .range
            + view.range().start();
        Some((
            TextRange::new(
                path.start() + lamlens_syntax::TextSize::new(1),
                path.end() - lamlens_syntax::TextSize::new(1),
            ),
            target,
        ))
    };
    db.imports(file).filter_map(link).collect()
}

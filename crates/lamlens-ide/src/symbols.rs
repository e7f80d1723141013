//! What a file defines and imports, for its outline and for searching a workspace.

use lamlens_db::{Database, File};
use lamlens_print::Notation;
use lamlens_syntax::{SyntaxKind, TextRange, split, tokenize};
use lamlens_types::ty::TypeKind;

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
        if let Some(symbol) = span
            .head
            .and_then(|_| symbol(&text[span.range], span.range))
        {
            outline.symbols.push(symbol);
        }
    }
    outline
}

fn symbol(item: &str, range: TextRange) -> Option<Symbol> {
    let mut tokens = tokenize(item).filter(|token| !token.kind.is_trivia());
    let name = tokens
        .next()
        .filter(|name| name.kind != SyntaxKind::DirectiveName && &item[name.range] != "_")?;
    let kind = match tokens
        .find(|token| token.kind == SyntaxKind::Equals)
        .and_then(|_| tokens.next())
        .map(|token| token.kind)
    {
        _ if name.kind == SyntaxKind::UpperName => SymbolKind::Type,
        Some(SyntaxKind::LambdaSign | SyntaxKind::MuSign) => SymbolKind::Function,
        _ => SymbolKind::Value,
    };
    Some(Symbol {
        name: item[name.range].to_owned(),
        kind,
        range,
        name_range: name.range + range.start(),
        ty: None,
    })
}

pub(crate) fn symbols(db: &Database, file: File, notation: Notation) -> Vec<Symbol> {
    let defined = ItemView::all(db, file).filter(|view| view.summary().name.is_some());
    defined
        .filter_map(|view| {
            let (symbol, ty) = (
                symbol(view.text(), view.range())?,
                &view.summary().signature.scheme.ty,
            );
            let is_function = symbol.kind == SymbolKind::Value
                && matches!(ty.unfolded().kind(), TypeKind::Arrow(..));
            let ty =
                (!ty.has_error()).then(|| view.summary_printer(notation, TYPE_WIDTH).print(ty));
            Some(Symbol {
                kind: if is_function {
                    SymbolKind::Function
                } else {
                    symbol.kind
                },
                ty,
                ..symbol
            })
        })
        .collect()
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

//! What a file defines and imports, for its outline and for searching a workspace.

use lamlens_db::{Database, File};
use lamlens_hir::{Item, Site, Work};
use lamlens_print::Notation;
use lamlens_syntax::SyntaxKind::{
    self, Equals, LBrace, LParen, LambdaSign, LowerName, MuSign, UpperName,
};
use lamlens_syntax::{TextRange, is_by_hand, split, tokenize};

use crate::common::candidates::is_function;
use crate::common::unsettled::Unsettled;
use crate::common::view::ItemView;

const TYPE_WIDTH: usize = 100;
/// The most characters of a term or a judgement that name an item.
const TITLE_WIDTH: usize = 60;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Symbol {
    pub name: String,
    pub kind: SymbolKind,
    /// Of the whole item, or of its own binding in a `letrec` of several; and of its name.
    pub range: TextRange,
    pub name_range: TextRange,
    /// Its type, or a question's points.
    pub ty: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SymbolKind {
    Value,
    Function,
    Type,
    /// Its range has all its items.
    Question,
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
        let names = (span.type_head.into_iter().chain(span.head)).chain(span.further_heads);
        let names = Vec::from_iter(names.filter(|&name| !text[name].starts_with('#')));
        (outline.symbols).extend(symbols_of(text, span.range, &names));
    }
    outline
}

/// The symbols of an item that has these names, in order.
fn symbols_of(text: &str, item: TextRange, names: &[TextRange]) -> Vec<Symbol> {
    let tokens = |range: TextRange| {
        let code = tokenize(&text[range]).filter(|token| !token.kind.is_trivia());
        code.map(move |token| (token.kind, token.range + range.start()))
    };
    let (mut symbols, mut start) = (Vec::new(), item.start());
    for (index, &name) in names.iter().enumerate() {
        let mut range = TextRange::new(start, item.end()).cover(name);
        // Each name of a `letrec` has its own binding, from its `and` on.
        if let Some(next) = names
            .get(index + 1)
            .filter(|next| name.end() < next.start())
            && let [.., (_, last), (LowerName, and)] =
                Vec::from_iter(tokens(TextRange::new(name.start(), next.start())))[..]
        {
            (range, start) = (TextRange::new(range.start(), last.end()), and.start());
        }
        let kinds = tokens(TextRange::new(name.start(), range.end())).map(|(kind, _)| kind);
        symbols.push(Symbol {
            name: text[name].to_owned(),
            kind: apparent_kind(kinds),
            range,
            name_range: name,
            ty: None,
        });
    }
    symbols.retain(|symbol| symbol.name != "_");
    symbols
}

/// What a definition looks like, by the tokens from its name on.
fn apparent_kind(mut kinds: impl Iterator<Item = SyntaxKind>) -> SymbolKind {
    let start_of_term = match (kinds.next(), kinds.next()) {
        (Some(UpperName), _) => return SymbolKind::Type,
        (_, Some(LowerName | LParen | LBrace)) => return SymbolKind::Function,
        (_, Some(Equals)) => kinds.next(),
        _ => kinds.skip_while(|&kind| kind != Equals).nth(1),
    };
    match start_of_term {
        Some(LambdaSign | MuSign) => SymbolKind::Function,
        _ => SymbolKind::Value,
    }
}

pub(crate) fn symbols(db: &Database, file: File, notation: Notation) -> Vec<Symbol> {
    let (mut symbols, unsettled) = (Vec::new(), Unsettled::of(db, file));
    for view in ItemView::all(db, file) {
        if is_by_hand(view.text()) {
            symbols.extend(work_by_hand(view));
        } else if view.is_question() {
            symbols.extend(question(view));
        } else if unsettled.has(view.item()) {
            symbols.extend(named_in(view));
        } else if view.summary().name.is_some() {
            let named = named_in(view).into_iter();
            symbols.extend(named.map(|symbol| with_type(symbol, view, notation)));
        }
    }
    symbols
}

fn question(view: ItemView<'_>) -> Option<Symbol> {
    let (title, points) = match &view.body().item {
        Item::Question { title, points } => (shortened(title), &points[..]),
        _ => Default::default(),
    };
    let directive = view.tokens(view.range()).next()?.range;
    Some(Symbol {
        name: if title.is_empty() {
            view.text_at(directive).to_owned()
        } else {
            title
        },
        kind: SymbolKind::Question,
        range: view.rest_of_question(),
        name_range: view.range(),
        ty: match points {
            "" => None,
            "1" => Some("1 point".to_owned()),
            _ => Some(format!("{points} points")),
        },
    })
}

/// On one line.
fn shortened(title: &str) -> String {
    let title = Vec::from_iter(title.split_whitespace().take(TITLE_WIDTH)).join(" ");
    title.chars().take(TITLE_WIDTH).collect()
}

/// A `#rule` goes by its name, a derivation by its conclusion, and a reduction by its first term.
fn work_by_hand(view: ItemView<'_>) -> Option<Symbol> {
    let (place, kind) = match &view.body().item.by_hand()?.work {
        Work::Rule(nodes) => (nodes.first()?.rule?, SymbolKind::Function),
        Work::Prove(nodes) => (nodes.first()?.place, SymbolKind::Value),
        Work::Steps(first, _) => (first.as_ref()?.place, SymbolKind::Value),
    };
    let name_range = view.site_range(Site::Ident(place))?;
    let directive = view.text_at(view.tokens(view.range()).next()?.range);
    let title = shortened(view.text_at(name_range));
    Some(Symbol {
        name: format!("{directive} {title}"),
        kind,
        range: view.range(),
        name_range,
        ty: None,
    })
}

/// The body knows the names even of another language's form, such as `def f(x): …`.
fn named_in(view: ItemView<'_>) -> Vec<Symbol> {
    let body = view.body();
    let names = (body.defined_type_name().into_iter()).chain(body.defined_names().iter().copied());
    let mut names = Vec::from_iter(names.filter_map(|name| view.site_range(Site::Ident(name))));
    names.dedup();
    symbols_of(view.source().text(), view.range(), &names)
}

/// Adds what the checker knows. An abstract type shows its bound, or its kind.
fn with_type(symbol: Symbol, view: ItemView<'_>, notation: Notation) -> Symbol {
    let signature = &view.summary().signature;
    let defined_type = signature
        .defined_type()
        .filter(|_| symbol.kind == SymbolKind::Type);
    let scheme = signature.scheme_of(&symbol.name);
    let ty = defined_type.unwrap_or(&scheme.ty);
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

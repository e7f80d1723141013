//! Document and workspace symbols, folding ranges, selection ranges and links.

use lamlens_ide::{FoldKind, Symbol, SymbolKind, matches, outline};
use rustc_hash::FxHashSet;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{
    self as lsp, DocumentLink, DocumentSymbol, DocumentSymbolResponse, FoldingRange,
    FoldingRangeKind, Location, Position, Range, SelectionRange, SymbolInformation, Url,
};

use super::Server;
use crate::convert::Converter;
use crate::{evaluation, uris, workspace_index};

/// Typing on narrows a search.
const MAX_FOUND: usize = 1000;

impl Server {
    pub(super) async fn symbols(&self, uri: &Url) -> Result<Option<DocumentSymbolResponse>> {
        let (own, notation) = (uri.clone(), self.settings().notation);
        self.ask(uri, move |snapshot, converter| {
            let mut symbols = snapshot.analysis.symbols(snapshot.file, notation)?;
            let secrets = evaluation::secrets(&snapshot.analysis, snapshot.file)?;
            for symbol in symbols
                .iter_mut()
                .filter(|it| secrets.is_at(it.range.start()))
            {
                symbol.ty = None;
            }
            // A question is followed by its own symbols.
            let mut is_in_question = false;
            let groups = symbols.chunk_by(|previous, next| {
                is_in_question |= previous.kind == SymbolKind::Question;
                is_in_question && next.kind != SymbolKind::Question
            });
            let groups = groups.filter_map(<[Symbol]>::split_first);
            Ok(if converter.capabilities.nested_symbols {
                let all = groups.map(|(first, inside)| nested(first, inside, &converter));
                DocumentSymbolResponse::Nested(all.collect())
            } else {
                let (mut all, placed) = (Vec::new(), |it: &Symbol| {
                    flat(it, &own, converter.range(it.range))
                });
                for (first, inside) in groups {
                    all.push(placed(first));
                    all.extend(inside.iter().map(|symbol| SymbolInformation {
                        container_name: Some(first.name.clone()),
                        ..placed(symbol)
                    }));
                }
                DocumentSymbolResponse::Flat(all)
            })
        })
        .await
    }

    /// An open document stands in for its file.
    pub(super) async fn search(&self, query: &str) -> Result<Vec<SymbolInformation>> {
        let (mut found, mut open) = (Vec::new(), FxHashSet::default());
        let documents: Vec<Url> = self
            .shared
            .revisions
            .lock()
            .keys()
            .filter(|uri| uris::is_live(uri))
            .cloned()
            .collect();
        for uri in &documents {
            let outlined = Server::latest(|| {
                let query = query.to_owned();
                self.ask(uri, move |snapshot, converter| {
                    let mut symbols = outline(converter.lines.text()).symbols;
                    symbols.retain(|symbol| matches(&query, &symbol.name));
                    let identity = snapshot
                        .analysis
                        .source(snapshot.file)
                        .identity()
                        .map(ToOwned::to_owned);
                    Ok((
                        identity,
                        workspace_index::placed(
                            best(symbols, &query, |symbol| &symbol.name),
                            converter.lines,
                            converter.capabilities.unit,
                        ),
                    ))
                })
            });
            let (identity, symbols) = outlined.await?.unwrap_or_default();
            if let Some(identity) = identity {
                open.insert(identity);
            }
            found.extend(
                symbols
                    .iter()
                    .map(|(symbol, range)| flat(symbol, uri, *range)),
            );
        }
        let query = query.to_owned();
        self.with_index(Vec::new(), move |index| {
            let closed = index
                .entries
                .iter()
                .filter(|(_, entry)| !open.contains(&entry.identity));
            let symbols = closed.flat_map(|(path, entry)| {
                entry
                    .symbols
                    .iter()
                    .map(move |(symbol, range)| (symbol, path, *range))
            });
            let symbols = best(
                symbols
                    .filter(|(symbol, ..)| matches(&query, &symbol.name))
                    .collect(),
                &query,
                |entry| &entry.0.name,
            );
            found.extend(symbols.into_iter().filter_map(|(symbol, path, range)| {
                Some(flat(symbol, &uris::of_path(path)?, range))
            }));
            found.sort_by(|one, other| one.location.uri.cmp(&other.location.uri));
            best(found, &query, |symbol| &symbol.name)
        })
        .await
    }

    pub(super) async fn folds(&self, uri: &Url) -> Result<Option<Vec<FoldingRange>>> {
        self.ask(uri, |snapshot, converter| {
            let folds = snapshot
                .analysis
                .folds(snapshot.file)?
                .into_iter()
                .map(|(range, kind)| FoldingRange {
                    start_line: converter.position(range.start()).line,
                    end_line: converter.position(range.end()).line,
                    kind: match kind {
                        FoldKind::Code => None,
                        FoldKind::Comment => Some(FoldingRangeKind::Comment),
                        FoldKind::Imports => Some(FoldingRangeKind::Imports),
                    },
                    ..FoldingRange::default()
                });
            Ok(folds.take(converter.capabilities.max_folds).collect())
        })
        .await
    }

    pub(super) async fn selections(
        &self,
        uri: &Url,
        positions: Vec<Position>,
    ) -> Result<Option<Vec<SelectionRange>>> {
        self.ask(uri, move |snapshot, converter| {
            let around = |&position: &Position| {
                let ranges = snapshot
                    .analysis
                    .selections(snapshot.file, converter.offset(position))?
                    .into_iter();
                let innermost = ranges.rfold(None, |parent, range| {
                    Some(SelectionRange {
                        range: converter.range(range),
                        parent: parent.map(Box::new),
                    })
                });
                Ok(innermost.unwrap_or_default())
            };
            positions.iter().map(around).collect()
        })
        .await
    }

    pub(super) async fn links(&self, uri: &Url) -> Result<Option<Vec<DocumentLink>>> {
        self.ask(uri, |snapshot, converter| {
            let link = |(range, file)| DocumentLink {
                range: converter.range(range),
                target: converter.of(file).uri(),
                tooltip: None,
                data: None,
            };
            Ok(snapshot
                .analysis
                .links(snapshot.file)?
                .into_iter()
                .map(link)
                .collect())
        })
        .await
    }
}

/// Those that start with the query come first, and then the shortest.
fn best<T>(mut found: Vec<T>, query: &str, name: impl Fn(&T) -> &String) -> Vec<T> {
    found.sort_by_key(|entry| (!name(entry).starts_with(query), name(entry).len()));
    found.truncate(MAX_FOUND);
    found
}

fn kind(symbol: &Symbol) -> lsp::SymbolKind {
    match symbol.kind {
        SymbolKind::Value => lsp::SymbolKind::VARIABLE,
        SymbolKind::Function => lsp::SymbolKind::FUNCTION,
        SymbolKind::Type => lsp::SymbolKind::CLASS,
        SymbolKind::Question => lsp::SymbolKind::NAMESPACE,
    }
}

#[expect(deprecated, reason = "the struct can't be built without that field")]
fn flat(symbol: &Symbol, uri: &Url, range: Range) -> SymbolInformation {
    SymbolInformation {
        name: symbol.name.clone(),
        kind: kind(symbol),
        location: Location::new(uri.clone(), range),
        tags: None,
        deprecated: None,
        container_name: None,
    }
}

#[expect(deprecated, reason = "the struct can't be built without that field")]
fn nested(symbol: &Symbol, inside: &[Symbol], converter: &Converter<'_>) -> DocumentSymbol {
    let children = inside.iter().map(|child| nested(child, &[], converter));
    DocumentSymbol {
        kind: kind(symbol),
        name: symbol.name.clone(),
        detail: symbol.ty.clone(),
        range: converter.range(symbol.range),
        selection_range: converter.range(symbol.name_range),
        tags: None,
        deprecated: None,
        children: (!inside.is_empty()).then(|| children.collect()),
    }
}

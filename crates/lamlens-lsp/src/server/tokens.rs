//! Semantic tokens, in the protocol's relative encoding.

use lamlens_ide::{Position, TextRange, TextSize, TokenClass, TokenModifier};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{
    Range, SemanticToken, SemanticTokenModifier, SemanticTokenType, SemanticTokens,
    SemanticTokensLegend, Url,
};

use super::Server;

const CLASSES: [(TokenClass, &str); 9] = [
    (TokenClass::Variable, "variable"),
    (TokenClass::Parameter, "parameter"),
    (TokenClass::Function, "function"),
    (TokenClass::Field, "property"),
    (TokenClass::Case, "enumMember"),
    (TokenClass::Type, "type"),
    (TokenClass::TypeVariable, "typeParameter"),
    (TokenClass::Keyword, "keyword"),
    (TokenClass::Number, "number"),
];

const MODIFIERS: [(TokenModifier, &str); 3] = [
    (TokenModifier::Declaration, "declaration"),
    (TokenModifier::Predefined, "defaultLibrary"),
    (TokenModifier::Environment, "environment"),
];

pub(super) fn legend() -> SemanticTokensLegend {
    SemanticTokensLegend {
        token_types: CLASSES.map(|(_, name)| SemanticTokenType::new(name)).into(),
        token_modifiers: MODIFIERS
            .map(|(_, name)| SemanticTokenModifier::new(name))
            .into(),
    }
}

impl Server {
    pub(super) async fn tokens(
        &self,
        uri: &Url,
        range: Option<Range>,
    ) -> Result<Option<SemanticTokens>> {
        self.ask(uri, move |snapshot, converter| {
            let range = range.map_or(
                TextRange::up_to(TextSize::of(converter.lines.text())),
                |range| converter.text_range(range),
            );
            let (mut place, mut previous) = (
                converter.lines.positions(converter.capabilities.unit),
                Position { line: 0, column: 0 },
            );
            let data = snapshot
                .analysis
                .tokens(snapshot.file, range)?
                .into_iter()
                .map(|token| {
                    let (start, end) = (place(token.range.start()), place(token.range.end()));
                    let Position { line, column } = std::mem::replace(&mut previous, start);
                    SemanticToken {
                        delta_line: start.line - line,
                        delta_start: start.column - if start.line == line { column } else { 0 },
                        length: end.column - start.column,
                        token_type: CLASSES
                            .iter()
                            .take_while(|(class, _)| *class != token.class)
                            .count() as u32,
                        token_modifiers_bitset: MODIFIERS
                            .iter()
                            .position(|(modifier, _)| Some(*modifier) == token.modifier)
                            .map_or(0, |bit| 1 << bit),
                    }
                });
            Ok(SemanticTokens {
                result_id: None,
                data: data.collect(),
            })
        })
        .await
    }
}

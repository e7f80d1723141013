//! Links each diagnostic's code to its explanation, in a file, so that no network is needed.

use lamlens_ide::{Code, manual_entry};
use tower_lsp::lsp_types::{CodeDescription, Diagnostic, NumberOrString, Url};

use super::Server;

impl Server {
    pub(super) fn link_codes(&self, diagnostics: &mut [Diagnostic]) {
        if !self.capabilities().code_descriptions {
            return;
        }
        for diagnostic in diagnostics {
            let is_its = |code: &&Code| matches!(&diagnostic.code, Some(NumberOrString::String(own)) if own == code.as_str());
            let href = Code::ALL
                .iter()
                .find(is_its)
                .and_then(|&code| self.page(code));
            diagnostic.code_description = href.map(|href| CodeDescription { href });
        }
    }

    /// Each is written once, when it is first needed.
    fn page(&self, code: Code) -> Option<Url> {
        let write = || {
            let text = manual_entry(code, self.settings().notation);
            match self.write_document(&format!("{}.txt", code.as_str()), &text) {
                Ok(uri) => Some(uri),
                Err(error) => {
                    tracing::warn!(%error, "can't write the explanation of a code");
                    None
                }
            }
        };
        self.shared
            .pages
            .lock()
            .entry(code)
            .or_insert_with(write)
            .clone()
    }
}

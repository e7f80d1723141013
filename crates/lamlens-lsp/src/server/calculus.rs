//! The calculus of each file: what the settings choose for it, what it has, and what would suit it.

use lamlens_ide::{Calculus, CalculusOrigin};
use serde_json::{Value, json};
use tower_lsp::jsonrpc::Result;

use super::Server;
use super::blanks::Document;
use super::reasoning::not_open;

impl Server {
    /// A relative path holds in each folder of the workspace.
    pub(super) fn choose_calculi(&self) {
        let (roots, mut choices) = (self.roots(), Vec::new());
        for (path, calculus) in self.settings().calculi.iter() {
            if path.is_absolute() {
                choices.push((path.clone(), *calculus));
            } else {
                choices.extend(roots.iter().map(|root| (root.join(path), *calculus)));
            }
        }
        self.host.choose(choices.into_iter().collect());
    }

    /// `lamlens/calculus`
    pub(crate) async fn calculus(&self, Document { uri }: Document) -> Result<Value> {
        let ask = || {
            self.ask(&uri, |snapshot, _| {
                let (analysis, file) = (&snapshot.analysis, snapshot.file);
                let name = analysis
                    .source(file)
                    .settings()
                    .calculus
                    .map_or("", Calculus::name);
                let origin = match analysis.calculus_origin(file)? {
                    CalculusOrigin::Imposed => "imposed",
                    CalculusOrigin::Directive => "directive",
                    CalculusOrigin::Worksheet => "worksheet",
                    CalculusOrigin::Choice => "choice",
                };
                Ok(json!({ "name": name, "origin": origin }))
            })
        };
        Server::latest(ask).await?.ok_or_else(not_open)
    }

    /// `lamlens/suggestCalculus`. Each of TAPL's checkers has its programs in a folder of its name.
    pub(crate) async fn suggest_calculus(&self, Document { uri }: Document) -> Result<Value> {
        let ask = || {
            self.ask(&uri, |snapshot, _| {
                let (analysis, file) = (&snapshot.analysis, snapshot.file);
                let path = analysis.source(file).path();
                let folder = path.and_then(|path| path.parent()?.file_name()?.to_str());
                // A folder of this name may have any lambda calculus in it.
                let folder = folder
                    .filter(|name| Calculus::named(name).is_some_and(|it| it != Calculus::LAMBDA));
                let checking = analysis.calculus_without_errors(file)?.map(Calculus::name);
                Ok(json!({ "byFolder": folder, "byChecking": checking }))
            })
        };
        Server::latest(ask).await?.ok_or_else(not_open)
    }
}

//! Applies a change of settings to every open document.

use serde_json::Value;
use tower_lsp::lsp_types::{ConfigurationItem, MessageType};

use super::{Server, lock};
use crate::settings::{SECTION, Settings};

impl Server {
    pub(super) fn read_settings(&self, base: Settings, given: &Value) -> Settings {
        let (settings, complaints) = base.updated(given);
        for complaint in complaints {
            self.spawn(|server| async move { server.client.show_message(MessageType::WARNING, complaint).await });
        }
        settings
    }

    pub(super) fn configure(&self, given: &Value) {
        let settings = self.read_settings(self.shared.initial_settings.get().copied().unwrap_or_default(), given);
        if std::mem::replace(&mut *lock(&self.shared.settings), settings) == settings {
            return;
        }
        tracing::info!(?settings, "settings changed");
        let open: Vec<_> = lock(&self.shared.revisions).keys().cloned().collect();
        self.renew(open);
    }

    pub(super) fn fetch_configuration(&self) {
        if self.features().gives_configuration {
            self.spawn(|server| async move {
                let item = ConfigurationItem { scope_uri: None, section: Some(SECTION.to_owned()) };
                server.client.configuration(vec![item]).await.ok()?.first().map(|section| server.configure(section))
            });
        }
    }
}

//! Applies a change of settings to every open document.

use std::sync::atomic::Ordering;

use serde_json::Value;
use tower_lsp::lsp_types::{ConfigurationItem, MessageType};

use super::Server;
use crate::settings::{self, SECTION, Settings};

/// What to do if the client turns out to have no section of ours.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum WhenAbsent {
    Keep,
    Reset,
}

impl Server {
    pub(super) fn read_settings(&self, base: Settings, given: &Value) -> Settings {
        let (settings, complaints) = base.updated(given);
        for complaint in complaints {
            self.spawn(|server| async move {
                server
                    .client
                    .show_message(MessageType::WARNING, complaint)
                    .await
            });
        }
        settings
    }

    /// Some clients send our settings, some send another section, and some only word that something
    /// has changed.
    pub(super) fn note_configuration_change(&self, given: &Value) {
        if settings::are_mentioned_in(given) {
            self.shared
                .configuration_changes
                .fetch_add(1, Ordering::Relaxed);
            self.configure(given);
        } else {
            let is_another_section = given.as_object().is_some_and(|members| !members.is_empty());
            self.fetch_configuration(if is_another_section {
                WhenAbsent::Keep
            } else {
                WhenAbsent::Reset
            });
        }
    }

    fn configure(&self, given: &Value) {
        let settings = self.read_settings(
            self.shared
                .initial_settings
                .get()
                .cloned()
                .unwrap_or_default(),
            given,
        );
        let old = std::mem::replace(&mut *self.shared.settings.lock(), settings.clone());
        if old == settings {
            return;
        }
        if old.imposed() != settings.imposed() {
            self.host.impose(settings.imposed());
        }
        if old.calculi != settings.calculi {
            self.choose_calculi();
        }
        tracing::info!(?settings, "settings changed");
        self.renew_all();
    }

    pub(super) fn renew_all(&self) {
        let open: Vec<_> = self.shared.revisions.lock().keys().cloned().collect();
        self.renew(open);
    }

    pub(super) fn fetch_configuration(&self, when_absent: WhenAbsent) {
        if !self.capabilities().gives_configuration {
            return;
        }
        let changes = self.shared.configuration_changes.load(Ordering::Relaxed);
        self.spawn(|server| async move {
            let item = ConfigurationItem {
                scope_uri: None,
                section: Some(SECTION.to_owned()),
            };
            let section = match server.client.configuration(vec![item]).await {
                Ok(sections) => sections.into_iter().next().unwrap_or_default(),
                Err(error) => return tracing::warn!(%error, "the client gave no configuration"),
            };
            // Settings that the client has sent since we asked are newer than this answer.
            let is_current = server.shared.configuration_changes.load(Ordering::Relaxed) == changes;
            if is_current && (!section.is_null() || when_absent == WhenAbsent::Reset) {
                server.configure(&section);
            }
        });
    }
}

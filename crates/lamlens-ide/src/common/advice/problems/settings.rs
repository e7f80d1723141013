//! Messages about what `#calculus` and `#without` have switched off.

use lamlens_hir::{Calculus, IdentId, Settings, Switch};
use lamlens_types::ty::Type;

use super::Wording;

impl Wording<'_, '_> {
    pub(crate) fn switched_off(&mut self, switch: Switch) -> String {
        let settings = self.surroundings.settings();
        self.notes.extend(other_calculus(switch, settings));
        format!(
            "this needs {}, which {} switches off",
            switch.name(),
            self.setting_without(switch)
        )
    }

    pub(crate) fn missing_annotation(&mut self, binder: IdentId, ty: &Type) -> String {
        let (name, setting) = (
            self.body.name(binder),
            self.setting_without(Switch::Inference),
        );
        if !ty.has_variables() && !ty.has_error() {
            let ty = self.types.print(ty);
            self.note(format!("write `{name}:{ty}`"));
        }
        self.notes.extend(other_calculus(
            Switch::Inference,
            self.surroundings.settings(),
        ));
        format!("`{name}` needs a type, since {setting} switches Inference off")
    }
}

/// Names a calculus that has a rule which the one in force lacks. One that takes nothing away is
/// preferred.
pub(crate) fn other_calculus(switch: Switch, settings: Settings) -> Option<String> {
    let lacking = settings.calculus?.without();
    if !lacking.has(switch) {
        return None;
    }
    let having = || Calculus::typed().filter(|other| !other.without().has(switch));
    let larger = having().find(|other| other.without().union(lacking) == lacking);
    Some(match larger.or_else(|| having().next()) {
        Some(other) => format!("`#calculus {}` has it", other.name()),
        None => "a file with no `#calculus` has it".to_owned(),
    })
}

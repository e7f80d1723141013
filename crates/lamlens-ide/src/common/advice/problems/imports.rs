//! Messages about an import that fails.

use lamlens_types::problem::ImportFault;

use super::Wording;

impl Wording<'_, '_> {
    pub(crate) fn import(&mut self, path: &str, fault: &ImportFault) -> String {
        let quoted = lamlens_syntax::strings::quote(&path[..path.floor_char_boundary(200)]);
        match fault {
            ImportFault::Unreadable(why) => format!("can't import {quoted}: {why}"),
            ImportFault::Cycle => {
                self.note("move what the files share into another, which imports neither");
                format!("this import makes a cycle: {quoted} leads back to this file")
            }
            ImportFault::Calculus { is_untyped } => {
                self.note("a file and its imports must agree on `#untyped`");
                if *is_untyped {
                    format!("this file is `#untyped`, and {quoted} is not")
                } else {
                    format!("{quoted} is `#untyped`, and this file is not")
                }
            }
            ImportFault::Recursion { is_iso } => {
                self.note("a file and its imports must agree on EquiRecursion");
                let (ours, theirs) = if *is_iso {
                    ("iso", "equi")
                } else {
                    ("equi", "iso")
                };
                format!("types are {ours}-recursive here, but {theirs}-recursive in {quoted}")
            }
            ImportFault::Exceptions { ours, theirs } => {
                self.note(
                    "a file and its imports must agree on the type of exceptions, \
                    which `#exception T;` sets",
                );
                format!(
                    "exceptions carry {} in {quoted}, but {} here",
                    self.ty(theirs),
                    self.ty(ours)
                )
            }
            ImportFault::Unsound(safeguard) => {
                self.note(
                    "its types can't be trusted, so a file that imports it must say the same",
                );
                let rule = safeguard.name();
                format!("{quoted} has `#unsound {rule}`, and this file doesn't")
            }
            ImportFault::Loosens(switch) => {
                self.note("that accepts more than the settings for every file do, so a file that imports it must say the same");
                format!(
                    "{quoted} does without {}, and this file doesn't",
                    switch.name()
                )
            }
            ImportFault::Inherited => format!("{quoted} has an import that fails"),
        }
    }
}

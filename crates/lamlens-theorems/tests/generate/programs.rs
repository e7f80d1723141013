//! Whole programs, of one file or of several.

use proptest::prelude::*;

use super::{EVERYTHING, Features, Generator, choices};
use crate::model::{Fields, Ty};

/// Up to two definitions and then a term, one to a line.
pub(crate) fn programs(features: Features) -> impl Strategy<Value = String> {
    choices().prop_map(move |choices| {
        let mut generator = Generator::new(choices, features);
        generator.choose_style();
        generator.is_iso_recursive = generator.choices.one_in(5);
        let mut text = String::from(if generator.is_iso_recursive {
            "#without EquiRecursion;\n"
        } else {
            ""
        });
        for name in &["first", "second"][..generator.choices.below(3)] {
            if generator.is_everyday(2) {
                text += &generator.everyday_item(name);
                continue;
            }
            let ty = generator.ty(2);
            text += &format!("{name} = {};\n", generator.term(&ty, 2));
            generator.globals.push((name.to_string(), ty));
        }
        let ty = generator.ty(2);
        text + &generator.term(&ty, 4) + ";\n"
    })
}

/// Three files, each of which imports the one before, under settings of its own. Each has up to two
/// definitions and then a term, and whatever its strategy it may use any definition that it
/// imports.
pub(crate) fn programs_of_several_files() -> impl Strategy<Value = [String; 3]> {
    const STRATEGIES: [&str; 8] = [
        "value",
        "need",
        "value",
        "name",
        "value",
        "normal",
        "value",
        "lazy-records",
    ];
    const RULES: [&str; 7] = [
        "T-Sub",
        "S-Top",
        "S-Arrow",
        "S-RcdWidth",
        "S-RcdDepth",
        "T-LetPoly",
        "Shadowing",
    ];
    [choices(), choices(), choices()].prop_map(|all| {
        let mut globals = Fields::new();
        std::array::from_fn(|number| {
            let mut generator = Generator::new(all[number].clone(), EVERYTHING);
            let strategy = generator.choices.pick(&STRATEGIES);
            (generator.features.effects, generator.globals) =
                (strategy == "value", globals.clone());
            let mut text = format!("#strategy {strategy};\n");
            if generator.choices.one_in(4) {
                let rule = generator.choices.pick(&RULES);
                generator.has_subtyping = rule != "T-Sub";
                text += &format!("#without {rule};\n");
            }
            if number > 0 {
                text += &format!("import \"{}.lam\";\n", number - 1);
            }
            for name in ["first", "second"] {
                if generator.is_everyday(3) {
                    text += &generator.everyday_item(&format!("{name}{number}"));
                    continue;
                }
                let ty = generator.ty(2);
                text += &format!(
                    "{name}{number} = {};\n",
                    generator.term_with_definitions(&ty, 2)
                );
                generator.globals.push((format!("{name}{number}"), ty));
            }
            let ty = generator.ty(1);
            text += &format!("{};\n", generator.term_with_definitions(&ty, 3));
            globals = generator.globals;
            text
        })
    })
}

impl Generator {
    /// As `term`, and half the time it starts by binding one of the definitions above.
    fn term_with_definitions(&mut self, ty: &Ty, depth: usize) -> String {
        if self.globals.is_empty() || self.choices.one_in(2) {
            return self.term(ty, depth);
        }
        let ((definition, bound), name) = (self.choices.pick(&self.globals), self.choices.name());
        format!(
            "(let {name} = {definition} in {})",
            self.under(&name, &bound, ty, depth)
        )
    }
}

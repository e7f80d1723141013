//! `--calculus` and `--without`, which give every file the settings of those names.

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use lamlens_ide::{Calculus, Database, Settings, Switch, Switches};

#[derive(Args, Clone)]
pub(crate) struct Language {
    /// Use the type system of one of TAPL's checkers, such as fullsimple, in every file
    #[arg(long, value_name = "NAME", hide_possible_values = true, value_parser = calculus())]
    calculus: Option<Calculus>,
    /// Switch these rules off in every file, as in T-Sub,T-Fix
    #[arg(long, value_name = "RULES", value_delimiter = ',', hide_possible_values = true, value_parser = switch())]
    without: Vec<Switch>,
}

fn calculus() -> impl TypedValueParser<Value = Calculus> {
    PossibleValuesParser::new(Calculus::names())
        .try_map(|name| Calculus::named(&name).ok_or("no such calculus"))
}

fn switch() -> impl TypedValueParser<Value = Switch> {
    PossibleValuesParser::new(Switch::RULES.iter().map(|&(_, name)| name))
        .try_map(|name| Switch::named(&name).ok_or("no such rule"))
}

impl Language {
    pub(crate) fn database(&self) -> Database {
        let mut db = Database::default();
        db.impose(Settings::imposing(
            self.calculus,
            Switches::of(&self.without),
        ));
        db
    }

    /// Those of the files to look for in a folder. TAPL's checkers read `.f` files, but so does Fortran.
    pub(crate) fn extensions(&self) -> &'static [&'static str] {
        if self.calculus.is_some() {
            &["lam", "f"]
        } else {
            &["lam"]
        }
    }
}

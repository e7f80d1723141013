//! `--calculus`, `--without` and `--total`, which give every file the settings of those names, and `--root`.

use std::path::PathBuf;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use lamlens_ide::{Audience, Calculus, Confinement, Database, Settings, Switch, Switches};

#[derive(Args, Clone)]
pub(crate) struct Language {
    /// Use the type system of one of TAPL's checkers, such as fullsimple, or the pure calculus, lambda, in every file
    #[arg(long, value_name = "NAME", hide_possible_values = true, value_parser = calculus())]
    calculus: Option<Calculus>,
    /// Switch these rules off in every file, as in T-Sub,T-Fix
    #[arg(long, value_name = "RULES", value_delimiter = ',', hide_possible_values = true, value_parser = switch())]
    without: Vec<Switch>,
    /// Refuse whatever could give a term of every type, in every file, so that a term is a proof
    #[arg(long)]
    total: bool,
    /// Refuse imports from outside this folder, even through links
    #[arg(long, value_name = "DIR", value_parser = folder)]
    root: Option<PathBuf>,
}

fn calculus() -> impl TypedValueParser<Value = Calculus> {
    PossibleValuesParser::new(Calculus::names())
        .try_map(|name| Calculus::named(&name).ok_or("no such calculus"))
}

fn switch() -> impl TypedValueParser<Value = Switch> {
    PossibleValuesParser::new(Switch::RULES.iter().map(|switch| switch.name()))
        .try_map(|name| Switch::named(&name).ok_or("no such rule"))
}

pub(crate) fn folder(path: &str) -> Result<PathBuf, &'static str> {
    let path = PathBuf::from(path);
    path.is_dir()
        .then_some(path)
        .ok_or("there is no such folder")
}

impl Language {
    pub(crate) fn confinement(&self) -> Confinement {
        Confinement {
            root: self.root.as_deref().map(lamlens_disk::identity),
            max_size: None,
        }
    }

    pub(crate) fn database(&self, audience: Audience) -> Database {
        let mut db = Database::default();
        let settings = Settings::imposing(self.calculus, Switches::of(&self.without));
        db.impose(if self.total {
            settings.total()
        } else {
            settings
        });
        db.address(audience);
        db.confine(self.confinement());
        db
    }

    /// Those of the files to look for in a folder. TAPL's checkers read `.f` files, but so does Fortran.
    pub(crate) fn extensions(&self) -> &'static [&'static str] {
        if self.calculus.is_some_and(|it| it != Calculus::LAMBDA) {
            &["lam", "f"]
        } else {
            &["lam"]
        }
    }
}

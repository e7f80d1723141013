//! What is said of work by hand. It has no positions, only sites.

use lamlens_core::elaborate::Written;
use lamlens_hir::{ItemId, Rule, Site};
use lamlens_kernel::{Named, Why};
use lamlens_types::problem::Code;

#[derive(Default)]
pub struct Verdict {
    pub outcome: Outcome,
    /// For a lens, as in "3 steps to a value".
    pub summary: String,
    pub steps: Option<u64>,
    pub findings: Vec<Finding>,
    /// One for each node of a tree, or each link of a chain.
    pub marks: Vec<Mark>,
    pub written: Written,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Outcome {
    #[default]
    Right,
    Open,
    Limit,
    Wrong,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    Right,
    /// It has a `?`, or is beside one.
    Open,
    Wrong,
    /// It has another error, is beside one, or took too much work.
    Unjudged,
}

impl Mark {
    /// As JSON has it.
    pub fn name(self) -> &'static str {
        match self {
            Mark::Right => "right",
            Mark::Open => "open",
            Mark::Wrong => "wrong",
            Mark::Unjudged => "unchecked",
        }
    }
}

pub struct Finding {
    pub code: Code,
    pub site: Site,
    /// The rule whose name starts the sentence.
    pub subject: Option<String>,
    pub why: Box<Why>,
    /// The rule to show.
    pub rule: Option<ShownRule>,
    pub notes: Vec<&'static str>,
    pub related: Vec<(Site, &'static str)>,
    /// A site, and what to write there instead.
    pub fix: Option<(Site, &'static str)>,
}

#[derive(Clone, Copy)]
pub enum ShownRule {
    Own(Rule),
    Added(ItemId),
}

impl From<Named<'_>> for ShownRule {
    fn from(named: Named<'_>) -> ShownRule {
        match named {
            Named::Own(_, rule) => ShownRule::Own(rule),
            Named::Added(rule) => ShownRule::Added(rule.item),
        }
    }
}

impl Finding {
    pub(crate) fn new(code: Code, site: Site, why: Box<Why>) -> Finding {
        Finding {
            code,
            site,
            subject: None,
            why,
            rule: None,
            notes: Vec::new(),
            related: Vec::new(),
            fix: None,
        }
    }

    pub(crate) fn saying(code: Code, site: Site, says: &'static str) -> Finding {
        Finding::new(code, site, Why::new(says, []))
    }

    pub(crate) fn with_note(mut self, note: &'static str) -> Finding {
        self.notes.push(note);
        self
    }

    pub(crate) fn with_fix(mut self, site: Site, text: &'static str) -> Finding {
        self.fix = Some((site, text));
        self
    }

    pub(crate) fn relating(mut self, site: Option<Site>, label: &'static str) -> Finding {
        self.related.extend(site.map(|site| (site, label)));
        self
    }
}

/// "1 step" or "3 steps"
pub(crate) fn counted(count: impl TryInto<u64>, noun: &str) -> String {
    match count.try_into().unwrap_or(u64::MAX) {
        1 => format!("1 {noun}"),
        count => format!("{count} {noun}s"),
    }
}

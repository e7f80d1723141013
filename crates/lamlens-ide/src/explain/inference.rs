//! The lines under a tree: what inference assumed and solved, in order.

use lamlens_hir::{Site, TermId};
use lamlens_types::solver::{Direction, Event};

use super::tree::{Inference, InferenceKind};
use super::{Writer, text};

const MAX_EQUATIONS: usize = 2000;

impl Writer<'_> {
    pub(super) fn inference(&mut self, subterm: Option<TermId>) -> Vec<Inference> {
        use InferenceKind::{Assumption, Equation, Failure, Widening};
        let (view, body, notation) = (self.view, self.view.body(), self.style.notation);
        let within = subterm
            .and_then(|term| view.site_range(Site::Term(term)))
            .unwrap_or(view.range());
        let line = |kind: InferenceKind, text: String, site: Site| {
            let range = view
                .site_range(site)
                .filter(|&range| within.contains_range(range))?;
            let words: Vec<_> = view.source().text()[range]
                .split_whitespace()
                .take(20)
                .collect();
            Some(Inference {
                kind,
                text,
                range,
                source: text::shortened(&words.join(" "), 40, notation),
            })
        };
        let mut lines = Vec::new();
        for event in self.facts.events.iter().take(MAX_EQUATIONS) {
            let mut print = |ty| self.types.print(ty);
            let at = |term: Option<TermId>| term.map_or(Site::Start, Site::Term);
            lines.extend(match *event {
                Event::Assumed(site @ Site::Pattern(_), ref ty) => {
                    line(Assumption, String::new(), site).map(|line| Inference {
                        text: format!("{} : {}", line.source, print(ty)),
                        ..line
                    })
                }
                Event::Assumed(site, ref ty) => {
                    let name = match site {
                        Site::Start => "id",
                        Site::Ident(binder) => body.name(binder),
                        _ => body.name_at(site).map_or("", |name| name),
                    };
                    line(Assumption, format!("{name} : {}", print(ty)), site)
                }
                Event::Solved(ref unknown, ref solution, by) => {
                    let equation = format!("{} = {}", print(unknown), print(solution));
                    line(Equation, equation, at(by))
                }
                Event::Widened(ref unknown, ref widening) => {
                    let how = match widening.direction {
                        Direction::Join => "widened",
                        Direction::Meet => "narrowed",
                    };
                    let [unknown, from, to] = [unknown, &widening.from, &widening.to].map(print);
                    let text = format!("{unknown} is {how} from {from} to {to}");
                    line(Widening, text, at(widening.by))
                }
                Event::Failed(ref judgement, by) => {
                    line(Failure, self.subtyping(judgement), Site::Term(by))
                }
            });
        }
        if lines.iter().all(|line| line.kind == InferenceKind::Failure) {
            Vec::new()
        } else {
            lines
        }
    }
}

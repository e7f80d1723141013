//! An explanation for LaTeX's `bussproofs`. A tree too wide for a page is taken apart into named
//! derivations.

use lamlens_print::latex::typewriter;

use super::{Explanation, InferenceKind, Tree};

/// About what a line of small typewriter type holds.
const COLUMNS: usize = 76;
const GAP: usize = 4;
const MAX_HEIGHT: usize = 12;
const INFERENCES: [&str; 5] = [
    "UnaryInfC",
    "BinaryInfC",
    "TrinaryInfC",
    "QuaternaryInfC",
    "QuinaryInfC",
];

impl Explanation {
    pub fn latex(&self) -> String {
        let (mut tree, mut parts) = (self.tree.clone(), Vec::new());
        self.fit(&mut tree, &mut parts);
        let mut out = String::from("% Needs \\usepackage{bussproofs}\n{\\footnotesize\n");
        for (name, tree) in [(None, &tree)]
            .into_iter()
            .chain(parts.iter().map(|(name, tree)| (Some(name), tree)).rev())
        {
            if let Some(name) = name {
                out.push_str(&format!("\\noindent {}:\\nopagebreak\n", typewriter(name)));
            }
            out.push_str("\\begin{prooftree}\n");
            self.write(tree, &mut out);
            out.push_str("\\end{prooftree}\n");
        }
        let contexts = self
            .contexts
            .iter()
            .map(|(name, definition)| format!("{name} = {definition}"));
        let inference = self.inference.iter().map(|line| {
            format!(
                "{}   {} {}",
                line.text,
                if line.kind == InferenceKind::Failure {
                    "fails at"
                } else {
                    "at"
                },
                line.source
            )
        });
        out.extend(
            contexts
                .chain(inference)
                .map(|line| format!("{{\\raggedright\\noindent {}\\par}}\n", typewriter(&line))),
        );
        out + "}\n"
    }

    fn conclusion(&self, tree: &Tree) -> String {
        tree.fitted(COLUMNS - GAP - tree.rule.len(), self.notation)
    }

    /// Moves the widest premises out to `parts` until the tree fits, and gives its width and
    /// height.
    fn fit(&self, tree: &mut Tree, parts: &mut Vec<(String, Tree)>) -> (usize, usize) {
        let mut sizes: Vec<_> = tree
            .premises
            .iter_mut()
            .map(|premise| self.fit(premise, parts))
            .collect();
        let mut detach = |premise: &mut Tree| {
            let name = format!("D{}", parts.len() + 1);
            let holds = premise.holds;
            parts.push((
                name.clone(),
                std::mem::replace(premise, Tree::leaf(name.clone(), holds)),
            ));
            (name.len(), 0)
        };
        if tree.premises.len() > INFERENCES.len() {
            for premise in &mut tree.premises {
                detach(premise);
            }
            let [first, last] =
                [0, tree.premises.len() - 1].map(|index| tree.premises[index].conclusion.clone());
            (tree.premises, sizes) = (
                vec![Tree::leaf(format!("{first} … {last}"), tree.holds)],
                vec![(16, 0)],
            );
        }
        let width =
            |sizes: &[(usize, usize)]| sizes.iter().map(|(width, _)| width + GAP).sum::<usize>();
        while let Some((index, _)) = sizes
            .iter()
            .enumerate()
            .filter(|(_, (_, height))| *height > 0)
            .max_by_key(|&(_, &(width, height))| (height >= MAX_HEIGHT, width))
            && (width(&sizes) + tree.rule.len() > COLUMNS || sizes[index].1 >= MAX_HEIGHT)
        {
            sizes[index] = detach(&mut tree.premises[index]);
        }
        let own = self.conclusion(tree).chars().count() + tree.rule.len();
        (
            own.max(width(&sizes)),
            1 + sizes.iter().map(|&(_, height)| height).max().unwrap_or(0),
        )
    }

    fn write(&self, tree: &Tree, out: &mut String) {
        let conclusion = typewriter(&self.conclusion(tree));
        let mark = if tree.is_culprit() {
            " \\textbf{fails}"
        } else {
            ""
        };
        if tree.rule.is_empty() && tree.premises.is_empty() {
            return out.push_str(&format!("\\AxiomC{{{conclusion}{mark}}}\n"));
        }
        for premise in &tree.premises {
            self.write(premise, out);
        }
        out.push_str(if tree.premises.is_empty() {
            "\\AxiomC{}\n"
        } else {
            ""
        });
        out.push_str(if tree.holds { "" } else { "\\dashedLine\n" });
        let inference = INFERENCES[tree.premises.len().saturating_sub(1)];
        out.push_str(&format!(
            "\\RightLabel{{\\scriptsize\\textsc{{{}}}{mark}}}\\{inference}{{{conclusion}}}\n",
            tree.rule
        ));
    }
}

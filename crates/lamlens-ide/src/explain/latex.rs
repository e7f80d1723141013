//! An explanation for LaTeX's `bussproofs`. A tree too large for a page is taken apart into named
//! derivations, and a long conclusion is broken into lines.

use lamlens_print::latex::typewriter;

use super::{Explanation, InferenceKind, Tree};

// Widths are in characters of small typewriter type, 4.25 pt each. The text of an `article` is
// 345 pt wide.
const PAGE_WIDTH: usize = 79;
const CONCLUSION_WIDTH: usize = 56;
/// Between two premises, and by which a rule's line passes what is above and below it.
const GAP: usize = 4;
const OVERHANG: usize = 1;
/// In lines.
const MAX_HEIGHT: usize = 20;

const INFERENCES: [&str; 5] = [
    "UnaryInfC",
    "BinaryInfC",
    "TrinaryInfC",
    "QuaternaryInfC",
    "QuinaryInfC",
];

/// The room that a tree takes, as `bussproofs` sets it.
#[derive(Clone, Copy)]
struct Size {
    width: usize,
    height: usize,
    /// Where its conclusion starts and ends, from its left edge.
    start: usize,
    end: usize,
}

impl Explanation {
    pub fn latex(&self) -> String {
        let mut shown = self.clone();
        // Each line has a command of its own, and each node several.
        let size = |text: &str| typewriter(text).len() + text.len() / 2 + 200;
        shown.shorten(|node, _| size(&node.brief.concat()), size);
        shown.whole_latex()
    }

    fn whole_latex(self) -> String {
        let (mut tree, mut parts) = (self.tree, Vec::new());
        fit(&mut tree, &mut parts);
        let mut out = String::from("% Needs \\usepackage{bussproofs}\n{\\footnotesize\n");
        write_prooftree(&tree, &mut out);
        for (name, part) in parts.iter().rev() {
            // A page can't break inside a `minipage`, so the name stays with its tree.
            out.push_str("\\noindent\\begin{minipage}{\\linewidth}\n");
            out.push_str(&format!("{}:\n", typewriter(name)));
            write_prooftree(part, &mut out);
            out.push_str("\\end{minipage}\\par\\medskip\n");
        }
        let legend = self
            .contexts
            .iter()
            .map(|(name, definition)| format!("{name} = {definition}"));
        let inference = self.inference.iter().map(|line| {
            let how = if line.kind == InferenceKind::Failure {
                "fails at"
            } else {
                "at"
            };
            format!("{}   {how} {}", line.text, line.source)
        });
        for line in legend.chain(inference) {
            let lines: Vec<_> = broken(&line, PAGE_WIDTH)
                .iter()
                .map(|line| typewriter(line))
                .collect();
            out.push_str(&format!(
                "{{\\raggedright\\noindent {}\\par}}\n",
                lines.join("\\\\")
            ));
        }
        out + "}\n"
    }
}

fn write_prooftree(tree: &Tree, out: &mut String) {
    out.push_str("\\begin{prooftree}\n");
    write(tree, out);
    out.push_str("\\end{prooftree}\n");
}

/// A symbol is set in mathematics, where it is up to twice as wide, and an unknown one as its code.
fn width_of(text: &str) -> usize {
    let width = |character: char| match character {
        _ if character.is_ascii() => 1,
        _ if typewriter(&character.to_string()).contains("U+") => 8,
        '…' => 3,
        _ => 2,
    };
    text.chars().map(width).sum()
}

/// Lines of at most this width, broken at spaces where there are any.
fn broken(text: &str, width: usize) -> Vec<String> {
    let (mut lines, mut line, mut used) = (Vec::new(), String::new(), 0);
    for word in text.split_inclusive(' ') {
        let mut needed = width_of(word.trim_end());
        for character in word.chars() {
            let own = width_of(character.encode_utf8(&mut [0; 4]));
            if character != ' ' && used > 0 && used + needed.max(own) > width {
                lines.push(line.trim_end().to_owned());
                (line, used) = (String::new(), 0);
            }
            line.push(character);
            (used, needed) = (used + own, 0);
        }
    }
    lines.push(line);
    lines
}

fn conclusion(tree: &Tree) -> Vec<String> {
    broken(&tree.brief.concat(), CONCLUSION_WIDTH)
}

fn is_bare(tree: &Tree) -> bool {
    tree.rule.is_empty() && tree.premises.is_empty()
}

/// The conclusion is centred under those of the premises, and the label hangs out to the right.
fn size(tree: &Tree, premises: &[Size]) -> Size {
    let lines = conclusion(tree);
    let own = lines.iter().map(|line| width_of(line)).max().unwrap_or(0) + 2 * OVERHANG;
    let mark = if tree.is_culprit() { " fails".len() } else { 0 };
    let label = (tree.rule.len() + mark) * 5 / 4 + OVERHANG;
    let above = premises
        .iter()
        .map(|size| size.width + GAP)
        .sum::<usize>()
        .saturating_sub(GAP);
    let (left, right) = match (premises.first(), premises.last()) {
        (Some(first), Some(last)) => (first.start, above - last.width + last.end),
        _ => (0, 0),
    };
    let shift = own.saturating_sub(left + right).div_ceil(2);
    let start = (left + right).saturating_sub(own) / 2;
    Size {
        width: (shift + above).max((shift + right).max(start + own) + label),
        height: lines.len() + premises.iter().map(|size| size.height).max().unwrap_or(0),
        start,
        end: start + own,
    }
}

/// Moves the largest premises out to `parts` until the tree fits.
fn fit(tree: &mut Tree, parts: &mut Vec<(String, Tree)>) -> Size {
    let mut sizes: Vec<Size> = tree
        .premises
        .iter_mut()
        .map(|premise| fit(premise, parts))
        .collect();
    let mut detach = |premise: &mut Tree| {
        let name = format!("D{}", parts.len() + 1);
        let reference = Tree::leaf(name.clone(), premise.holds);
        parts.push((name, std::mem::replace(premise, reference)));
        size(premise, &[])
    };

    if tree.premises.len() > INFERENCES.len() {
        for premise in &mut tree.premises {
            detach(premise);
        }
        let [first, last] =
            [0, tree.premises.len() - 1].map(|index| &tree.premises[index].conclusion);
        tree.premises = vec![Tree::leaf(format!("{first} … {last}"), tree.holds)];
        sizes = vec![size(&tree.premises[0], &[])];
    }
    let mut whole: Vec<usize> = (0..sizes.len()).collect();
    loop {
        let own = size(tree, &sizes);
        let is_too_high = own.height > MAX_HEIGHT;
        if !is_too_high && own.width <= PAGE_WIDTH {
            return own;
        }
        whole.sort_by_key(|&index| {
            if is_too_high {
                sizes[index].height
            } else {
                sizes[index].width
            }
        });
        match whole.pop() {
            Some(index) => sizes[index] = detach(&mut tree.premises[index]),
            None => return own,
        }
    }
}

fn write(tree: &Tree, out: &mut String) {
    let lines: Vec<String> = conclusion(tree)
        .iter()
        .map(|line| typewriter(line))
        .collect();
    let conclusion = match &lines[..] {
        [line] => line.clone(),
        _ => format!(
            "\\begin{{tabular}}[b]{{@{{}}l@{{}}}}{}\\end{{tabular}}",
            lines.join("\\\\")
        ),
    };
    let mark = if tree.is_culprit() {
        " \\textbf{fails}"
    } else {
        ""
    };
    if is_bare(tree) {
        return out.push_str(&format!("\\AxiomC{{{conclusion}{mark}}}\n"));
    }
    for premise in &tree.premises {
        write(premise, out);
    }
    if tree.premises.is_empty() {
        out.push_str("\\AxiomC{}\n");
    }
    if !tree.holds {
        out.push_str("\\dashedLine\n");
    }
    let inference = INFERENCES[tree.premises.len().saturating_sub(1)];
    out.push_str(&format!(
        "\\RightLabel{{\\scriptsize\\textsc{{{}}}{mark}}}\\{inference}{{{conclusion}}}\n",
        tree.rule
    ));
}

//! An explanation for LaTeX's `bussproofs`.

use lamlens_print::latex::{Capitals, Code, FONTS, Font};
use lamlens_syntax::with_stack;

use super::figure::{self, Figure, MAX_PREMISES};
use super::tree::{Explanation, InferenceKind, Tree};

/// In the characters of a [`Figure`]. The text of an `article` is 345 pt wide, and nothing in TeX is
/// wider than 16,383 pt.
const ARTICLE_WIDTH: usize = 79;
const MAX_WIDTH: usize = 3000;
/// Box registers from here up are used inside our group. Packages get theirs from the bottom.
const FIRST_BOX: usize = 2000;

const INFERENCES: [&str; MAX_PREMISES] = [
    "UnaryInfC",
    "BinaryInfC",
    "TrinaryInfC",
    "QuaternaryInfC",
    "QuinaryInfC",
];

impl Explanation {
    pub fn latex(&self) -> String {
        let mut shown = self.clone();
        // Each line has a command of its own, and each node several.
        let size = |text: &str| code(text).whole().len() + text.len() + 200;
        shown.shorten(|node, _| size(&node.brief.concat()), size);
        format!(
            "% Needs \\usepackage{{bussproofs}}\n{{{FONTS}\\lamTreeSize\n{}{}}}\n",
            if shown.is_chain {
                shown.chain()
            } else {
                shown.trees()
            },
            shown.lines_below()
        )
    }

    /// A list, with each link's sign as its label.
    fn chain(&self) -> String {
        let page = self.layout.width.unwrap_or(ARTICLE_WIDTH);
        let item = |link: &Tree| {
            let [sign, state, _] = &link.brief;
            let (state, lines) = (code(state), figure::broken(state, page * 5 / 7));
            let lines = Vec::from_iter(lines.into_iter().map(|line| state.part(line)));
            format!(
                "\\item[{{{}}}] {}\\quad{{\\scriptsize{}{}}}\n",
                code(sign.trim_end()).whole(),
                lines.join("\\\\{}\n"),
                Font::Rule.set(&link.rule),
                fault_mark(link.fault())
            )
        };
        let items = String::from_iter(
            [&self.tree]
                .into_iter()
                .chain(&self.tree.premises)
                .map(item),
        );
        format!("\\begin{{list}}{{}}{{\\raggedright}}\n{items}\\end{{list}}\n")
    }

    fn trees(&self) -> String {
        let page = match self.layout.width {
            Some(width) => width.min(MAX_WIDTH),
            None if self.layout.is_full => MAX_WIDTH,
            None => ARTICLE_WIDTH,
        };
        if self.stays_in_one_piece() {
            return prooftree(&figure::in_one_piece(&self.tree, page));
        }
        let (top, parts) = figure::taken_apart(&self.tree, page);
        let mut out = prooftree(&top);
        for (name, part) in parts {
            // A page can't break inside a `minipage`, so the name stays with its tree.
            out.push_str(&format!(
                "\\noindent\\begin{{minipage}}{{\\linewidth}}\n{}:\n{}\\end{{minipage}}\\par\\medskip\n",
                code(&name).whole(),
                prooftree(&part)
            ));
        }
        out
    }

    fn lines_below(&self) -> String {
        let page = self.layout.width.unwrap_or(ARTICLE_WIDTH);
        let set = |text: &str| {
            let (code, lines) = (code(text), figure::broken(text, page).into_iter());
            Vec::from_iter(lines.map(|line| code.part(line))).join("\\\\\n")
        };
        let legend =
            (self.contexts.iter()).map(|(name, meaning)| set(&format!("{name} = {meaning}")));
        let inference = self.inference.iter().map(|line| {
            let how = match line.kind {
                InferenceKind::Failure => "fails at",
                _ => "at",
            };
            let how = Font::Text.set(how);
            format!("{}\\quad{how}\\ {}", set(&line.text), set(&line.source))
        });
        let paragraph = |line: String| format!("{{\\raggedright\\noindent {line}\\par}}\n");
        legend.chain(inference).map(paragraph).collect()
    }
}

fn code(text: &str) -> Code<'_> {
    Code::new(text, Capitals::Types)
}

fn prooftree(figure: &Figure) -> String {
    let (mut boxes, mut commands) = (Boxes::default(), String::new());
    write(figure, &mut commands, &mut boxes);
    let Boxes { settings, count } = boxes;
    // Between paragraphs, the spaces in the package's commands are ignored.
    let start = if count > 0 { "\\par\n" } else { "" };
    format!("{start}{settings}\\begin{{prooftree}}\n{commands}\\end{{prooftree}}\n")
}

/// `bussproofs` can't start a tree inside another, so premises in rows are set beforehand.
#[derive(Default)]
struct Boxes {
    settings: String,
    count: usize,
}

impl Boxes {
    /// Gives the command that uses the box.
    fn set(&mut self, figure: &Figure) -> String {
        let mut commands = String::new();
        write(figure, &mut commands, self);
        let register = FIRST_BOX + self.count;
        self.count += 1;
        self.settings.push_str(&format!(
            "{commands}\\bottomAlignProof\\setbox{register}=\\hbox{{\\DisplayProof}}\n"
        ));
        format!("\\box{register} ")
    }
}

fn fault_mark(fault: Option<&str>) -> String {
    fault.map_or(String::new(), |word| format!(" \\lamFails{{{word}}}"))
}

fn write(figure: &Figure, out: &mut String, boxes: &mut Boxes) {
    let mark = fault_mark(figure.fault);
    let conclusion = conclusion(figure);
    if figure.rule.is_empty() && figure.premises.is_empty() {
        return out.push_str(&format!("\\AxiomC{{{conclusion}{mark}}}\n"));
    }
    let count = with_stack(|| write_premises(figure, out, boxes));
    if !figure.holds {
        out.push_str("\\dashedLine\n");
    }
    out.push_str(&format!(
        "\\RightLabel{{\\scriptsize{}{mark}}}\\{}{{{conclusion}}}\n",
        Font::Rule.set(&figure.rule),
        INFERENCES[count - 1]
    ));
}

/// Gives how many they are to `bussproofs`.
fn write_premises(figure: &Figure, out: &mut String, boxes: &mut Boxes) -> usize {
    if let Some(length) = figure.row_length {
        let row =
            |row: &[Figure]| Vec::from_iter(row.iter().map(|it| boxes.set(it))).join("\\quad\n");
        let rows = Vec::from_iter(figure.premises.chunks(length).map(row));
        let block = table('c', &rows.join("\\\\[3ex]\n"));
        out.push_str(&format!("\\AxiomC{{{block}}}\n"));
        return 1;
    }
    if figure.premises.is_empty() {
        out.push_str("\\AxiomC{}\n");
        return 1;
    }
    for premise in &figure.premises {
        write(premise, out, boxes);
    }
    figure.premises.len()
}

fn conclusion(figure: &Figure) -> String {
    let (text, code) = (&figure.conclusion, code(&figure.conclusion));
    let lines = Vec::from_iter(figure.lines.iter().cloned().map(|line| {
        if figure.is_prose {
            Font::Text.set(&text[line])
        } else {
            code.part(line)
        }
    }));
    match &lines[..] {
        [line] => line.clone(),
        _ => table('l', &lines.join("\\\\\n")),
    }
}

fn table(alignment: char, rows: &str) -> String {
    format!("\\begin{{tabular}}[b]{{@{{}}{alignment}@{{}}}}{rows}\\end{{tabular}}")
}

//! Fits a tree to a page, as `bussproofs` will set it. A large one is taken apart into named
//! derivations. One that must stay in one piece gets shorter lines, or its premises in several rows.
//!
//! Widths are in characters of small typewriter type, 4.25 pt each, and heights in lines.

use std::ops::Range;

use lamlens_print::latex;
use lamlens_syntax::with_stack;

use super::tree::Tree;

/// The most premises that one command of `bussproofs` takes.
pub(super) const MAX_PREMISES: usize = 5;
/// Between two premises, and by which a rule's line passes what is above and below it.
const GAP: usize = 4;
const OVERHANG: usize = 1;
const MAX_HEIGHT: usize = 20;
/// Rather than have shorter lines than this side by side, premises go in rows.
const SHORT_LINE: usize = 12;
const SHORTEST_LINE: usize = 8;
/// However short the lines, a word of this width is not cut.
const LONG_WORD: usize = 24;

pub(super) struct Figure {
    pub(super) conclusion: String,
    pub(super) lines: Vec<Range<usize>>,
    pub(super) is_prose: bool,
    pub(super) rule: String,
    pub(super) holds: bool,
    pub(super) fault: Option<&'static str>,
    pub(super) premises: Vec<Figure>,
    /// How many premises stand side by side, if they are set in rows, as one block.
    pub(super) row_length: Option<usize>,
    size: Size,
}

#[derive(Clone, Copy, Default)]
struct Size {
    width: usize,
    height: usize,
    /// Where its conclusion starts and ends, from its left edge.
    start: usize,
    end: usize,
}

/// The rest of the page is for the rule's name.
fn longest_line(page: usize) -> usize {
    page * 5 / 7
}

fn width_of(text: &str) -> usize {
    text.chars().map(latex::width).sum()
}

/// Lines of at most this width, broken at spaces where there are any.
pub(super) fn broken(text: &str, width: usize) -> Vec<Range<usize>> {
    let (mut lines, mut start, mut at, mut used) = (Vec::new(), 0, 0, 0);
    for word in text.split_inclusive(' ') {
        let mut needed = width_of(word.trim_end());
        for character in word.chars() {
            let own = latex::width(character);
            if character != ' ' && used > 0 && used + needed.max(own) > width {
                lines.push(start..start + text[start..at].trim_end().len());
                (start, used) = (at, 0);
            }
            (at, used, needed) = (at + character.len_utf8(), used + own, 0);
        }
    }
    lines.push(start..at);
    lines
}

fn side_by_side(figures: &[Figure]) -> Size {
    let (Some(first), Some(last)) = (figures.first(), figures.last()) else {
        return Size::default();
    };
    let sizes = || figures.iter().map(|figure| figure.size);
    let width = sizes().map(|size| size.width + GAP).sum::<usize>() - GAP;
    Size {
        width,
        height: sizes().map(|size| size.height).max().unwrap_or(0),
        start: first.size.start,
        end: width - last.size.width + last.size.end,
    }
}

fn in_rows(figures: &[Figure], length: usize) -> Size {
    let rows = || figures.chunks(length).map(side_by_side);
    let width = rows().map(|row| row.width).max().unwrap_or(0) + 2 * OVERHANG;
    Size {
        width,
        height: rows().map(|row| row.height).sum(),
        start: 0,
        end: width,
    }
}

fn label_width(rule: &str, fault: Option<&str>) -> usize {
    let mark = fault.map_or(0, |word| word.len() + 1);
    (width_of(rule) + mark) * 5 / 4 + OVERHANG
}

impl Figure {
    fn new(tree: &Tree, premises: Vec<Figure>, line_width: usize) -> Figure {
        let conclusion = tree.brief.concat();
        let longest_word = conclusion.split(' ').map(width_of).max().unwrap_or(0);
        let mut figure = Figure {
            lines: broken(&conclusion, line_width.max(longest_word.min(LONG_WORD))),
            conclusion,
            is_prose: tree.is_prose,
            rule: tree.rule.clone(),
            holds: !tree.is_shown_failing(),
            fault: tree.fault(),
            row_length: Some(premises.len()).filter(|&count| count > MAX_PREMISES),
            premises,
            size: Size::default(),
        };
        figure.measure();
        figure
    }

    /// What stands for a derivation that is shown further down.
    fn reference(name: String, holds: bool) -> Figure {
        let tree = Tree {
            is_prose: false,
            ..Tree::remark(name, holds)
        };
        Figure::new(&tree, Vec::new(), usize::MAX)
    }

    /// The conclusion is centred under those of the premises, and the label hangs out to the right.
    fn measure(&mut self) {
        let lines = self.lines.iter();
        let widths = lines.map(|line| width_of(&self.conclusion[line.clone()]));
        let own = widths.max().unwrap_or(0) + 2 * OVERHANG;
        let above = match self.row_length {
            Some(length) => in_rows(&self.premises, length),
            None => side_by_side(&self.premises),
        };
        let shift = own.saturating_sub(above.start + above.end).div_ceil(2);
        let start = (above.start + above.end).saturating_sub(own) / 2;
        let line_end = (shift + above.end).max(start + own);
        self.size = Size {
            width: (shift + above.width).max(line_end + label_width(&self.rule, self.fault)),
            height: self.lines.len() + above.height,
            start,
            end: start + own,
        };
    }
}

/// The whole tree, within the page if any arrangement is.
pub(super) fn in_one_piece(tree: &Tree, page: usize) -> Figure {
    let longest = longest_line(page);
    let arrange = |line_width: usize, room: usize| arranged(tree, longest, line_width, room);
    let down_to = |shortest: usize| {
        let shorter = move |width: &usize| Some(width * 5 / 6).filter(|&it| it >= shortest);
        std::iter::successors(Some(longest), shorter)
    };
    let in_one_row = down_to(SHORT_LINE).map(|width| arrange(width, usize::MAX));
    let in_rows = down_to(SHORTEST_LINE).map(|width| arrange(width, page));
    let fitting = in_one_row.chain(in_rows).find(|it| it.size.width <= page);
    fitting.unwrap_or_else(|| arrange(longest, page))
}

/// Lines are `own_width` long as far as the first rule with several premises, and `shared_width` above it.
fn arranged(tree: &Tree, own_width: usize, shared_width: usize, room: usize) -> Figure {
    let count = tree.premises.len();
    let (width_above, room_above) = match count {
        0 | 1 => (own_width, room),
        _ => {
            let beside = label_width(&tree.rule, tree.fault()) + 2 * OVERHANG;
            (shared_width, room.saturating_sub(beside))
        }
    };
    let premise = |it: &Tree| with_stack(|| arranged(it, width_above, shared_width, room_above));
    let mut figure = Figure::new(tree, tree.premises.iter().map(premise).collect(), own_width);
    let mut length = count;
    while figure.size.width > room && length > 1 {
        length = length.div_ceil(2);
        figure.row_length = Some(length);
        figure.measure();
    }
    figure
}

/// The top of the tree, and the named parts that it was too large for, in the order to show them.
pub(super) fn taken_apart(tree: &Tree, page: usize) -> (Figure, Vec<(String, Figure)>) {
    let mut parts = Vec::new();
    // The root is not abridged, so it may be tall by itself.
    let tall_root = broken(&tree.brief.concat(), longest_line(page)).len() - 1;
    let top = fit(
        tree,
        page,
        MAX_HEIGHT + tall_root.min(MAX_HEIGHT),
        &mut parts,
    );
    parts.reverse();
    (top, parts)
}

/// Moves the largest premises out to `parts` until the tree fits.
fn fit(tree: &Tree, page: usize, height: usize, parts: &mut Vec<(String, Figure)>) -> Figure {
    let premise = |it: &Tree| with_stack(|| fit(it, page, MAX_HEIGHT, parts));
    let mut premises = Vec::from_iter(tree.premises.iter().map(premise));
    let mut detach = |premise: &mut Figure| {
        let name = format!("D{}", parts.len() + 1);
        let reference = Figure::reference(name.clone(), premise.holds);
        parts.push((name, std::mem::replace(premise, reference)));
    };
    let mut whole = Vec::from_iter(0..premises.len());
    if premises.len() > MAX_PREMISES {
        premises.iter_mut().for_each(&mut detach);
        let [first, last] = [0, premises.len() - 1].map(|index| &premises[index].conclusion);
        premises = vec![Figure::reference(format!("{first} … {last}"), tree.holds)];
        whole.clear();
    }
    let mut figure = Figure::new(tree, premises, longest_line(page));
    loop {
        let is_too_high = figure.size.height > height;
        whole.sort_by_key(|&index| match figure.premises[index].size {
            size if is_too_high => size.height,
            size => size.width,
        });
        match whole.pop() {
            Some(index) if is_too_high || figure.size.width > page => {
                detach(&mut figure.premises[index]);
                figure.measure();
            }
            _ => return figure,
        }
    }
}

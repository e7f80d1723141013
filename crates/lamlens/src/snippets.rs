//! Diagnostics for a terminal: the lines concerned, underlined and labelled.

use std::io::Write;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use lamlens_ide::{Code, Diagnostic, File, LineIndex, Location, TextRange, TextSize, Unit};

use crate::sources::Source;

/// Places further apart than this many lines get snippets of their own.
const MAX_GAP: u32 = 50;
/// A place in more text than this is named and not shown.
const MAX_EXCERPT: u32 = 8000;

struct Mark<'a> {
    kind: AnnotationKind,
    file: File,
    range: TextRange,
    label: Option<&'a str>,
    /// Its first and last line, from 0.
    lines: (u32, u32),
}

/// Colour is always written; `anstream` takes it out where it isn't wanted.
pub(crate) fn render(source: Source<'_>, diagnostic: &Diagnostic) -> String {
    let level = if diagnostic.code.is_warning() {
        Level::WARNING
    } else {
        Level::ERROR
    };
    render_as(level, source, diagnostic)
}

pub(crate) fn render_as(level: Level<'_>, source: Source<'_>, diagnostic: &Diagnostic) -> String {
    let title = level.primary_title(&diagnostic.headline);
    let mut group = Group::with_title(title.id(diagnostic.code.as_str()));
    let own = Location {
        file: source.file,
        range: diagnostic.range,
    };
    let (here, others): (Vec<_>, Vec<_>) =
        diagnostic.related.iter().partition(|it| it.location == own);
    let own_label = here.first().map(|related| &*related.label);
    let mut places = vec![(AnnotationKind::Primary, own, own_label)];
    for other in others {
        places.push((AnnotationKind::Context, other.location, Some(&*other.label)));
    }
    let (mut shown, mut notes) = (Vec::new(), Vec::new());
    for (kind, Location { file, range }, label) in places {
        let source = source.of(file);
        let ((line, column), last) = (source.position(range.start()), source.line_of(range.end()));
        let lines = source.lines();
        if u32::from(lines.line(line - 1).cover(lines.line(last - 1)).len()) <= MAX_EXCERPT {
            shown.push(Mark {
                kind,
                file,
                range,
                label,
                lines: (line - 1, last - 1),
            });
        } else if let Some(label) = label.filter(|_| kind != AnnotationKind::Primary) {
            notes.push(format!("{}:{line}:{column}: {label}", source.name()));
        } else {
            let origin = Origin::path(source.name()).line(line as usize);
            group = group.element(origin.char_column(column as usize));
        }
    }
    shown.sort_by_key(|mark| (mark.file, mark.lines));
    let mut clusters: Vec<&[Mark]> = shown
        .chunk_by(|above, below| {
            above.file == below.file && below.lines.0 <= above.lines.1 + MAX_GAP
        })
        .collect();
    clusters.sort_by_key(|marks| marks.iter().all(|it| it.kind != AnnotationKind::Primary));
    let snippets = (clusters.into_iter()).map(|marks| snippet(source.of(marks[0].file), marks));
    let notes = notes
        .into_iter()
        .chain(diagnostic.notes.iter().cloned())
        .map(|note| Level::NOTE.no_name().message(note));
    Renderer::styled().render(&[group.elements(snippets).elements(notes)])
}

/// The lines are joined anew, since the renderer doesn't know a lone CR for a line ending.
fn snippet<'a>(
    source: Source<'a>,
    marks: &[Mark<'a>],
) -> Snippet<'a, annotate_snippets::Annotation<'a>> {
    let first = marks[0].lines.0;
    let last = marks.iter().map(|mark| mark.lines.1).fold(first, u32::max);
    let (mut text, mut starts) = (String::new(), Vec::new());
    for line in (first..=last).map(|line| source.lines().line(line)) {
        starts.push((line, text.len()));
        if u32::from(line.len()) <= MAX_EXCERPT {
            text.push_str(&source.lines().text()[line]);
        } else {
            text.push_str("...");
        }
        text.push('\n');
    }
    let moved = |line: u32, offset: TextSize| {
        let (original, start) = starts[(line - first) as usize];
        start + usize::from(offset.min(original.end()) - original.start())
    };
    let annotations = marks.iter().map(|mark| {
        mark.kind
            .span(moved(mark.lines.0, mark.range.start())..moved(mark.lines.1, mark.range.end()))
            .label(mark.label)
    });
    Snippet::source(text)
        .path(source.name())
        .line_start(first as usize + 1)
        .annotations(annotations)
}

/// It needs only the text, since a program that was cut short has no analysis.
pub(crate) fn failed_expectation(
    message: &str,
    file: &str,
    lines: &LineIndex,
    range: TextRange,
) -> String {
    let number = lines.position(range.start(), Unit::Utf8).line;
    let line = lines.line(number);
    let title = Level::ERROR
        .primary_title(message)
        .id(Code::Expectation.as_str());
    let snippet = Snippet::source(&lines.text()[line])
        .path(file)
        .line_start(number as usize + 1)
        .annotation(AnnotationKind::Primary.span((range - line.start()).into()));
    Renderer::styled().render(&[title.element(snippet)])
}

/// One line, without the characters that steer a terminal or that XML forbids.
pub(crate) fn plain(text: &str) -> String {
    let is_unsafe =
        |character: char| character.is_control() || matches!(character, '\u{FFFE}' | '\u{FFFF}');
    text.replace(is_unsafe, "\u{FFFD}")
}

/// An error that is not about a program.
pub(crate) fn failure(message: &str) -> String {
    Renderer::styled().render(&[Group::with_title(Level::ERROR.primary_title(message))])
}

/// A warning that is not a diagnostic.
pub(crate) fn warning(message: &str) -> String {
    Renderer::styled().render(&[Group::with_title(Level::WARNING.primary_title(message))])
}

#[derive(Default)]
pub(crate) struct Tally {
    files: usize,
    errors: usize,
    warnings: usize,
}

impl Tally {
    pub(crate) fn add(&mut self, diagnostics: &[Diagnostic]) {
        let warnings = diagnostics.iter().filter(|it| it.code.is_warning()).count();
        self.files += 1;
        self.errors += diagnostics.len() - warnings;
        self.warnings += warnings;
    }

    /// Nothing is said of files that are fine.
    pub(crate) fn summary(&self) -> Option<String> {
        if self.files == 0 {
            return Some("no .lam file was checked".to_owned());
        }
        let errors = counted(self.errors, "error");
        let warnings = counted(self.warnings, "warning");
        let summary = format!("{errors} and {warnings} in {}", counted(self.files, "file"));
        (self.errors + self.warnings > 0).then_some(summary)
    }
}

pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Writes a line to standard error. Unlike `eprintln!`, it doesn't panic if that is closed.
pub(crate) fn warn(line: &str) {
    // There is nowhere left to report a failure, and the exit status still tells of the problem.
    let _unreportable = writeln!(anstream::stderr(), "{line}");
}

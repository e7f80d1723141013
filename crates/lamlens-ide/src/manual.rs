//! What each diagnostic code means, from the manual's page, so that it can be read without that.

use lamlens_print::Notation;
use lamlens_types::problem::Code;

/// Its path differs between a checkout and a package. A symbolic link would hide that, but Git on
/// Windows makes a small text file of one.
const PAGE: &str = include_str!(concat!("../", env!("CARGO_PKG_README")));

/// The code's section, as plain text.
pub fn manual_entry(code: Code, notation: Notation) -> String {
    let heading = format!("### `{}`", code.as_str());
    let section = PAGE
        .lines()
        .skip_while(|line| *line != heading)
        .skip(1)
        .take_while(|line| !line.starts_with("##"));
    let severity = if code.is_warning() {
        "warning"
    } else {
        "error"
    };
    let (mut text, mut is_example) = (format!("{severity}[{}]\n", code.as_str()), false);
    for line in section {
        if line.starts_with("```") {
            is_example = !is_example;
        } else if is_example {
            text += &format!("    {}\n", example(line, severity));
        } else {
            text += &format!("{}\n", without_links(line));
        }
    }
    notation.spell(text.trim_end()) + "\n"
}

/// The page marks what is reported for its tests to check.
fn example(line: &str, severity: &str) -> String {
    let Some((code, mark)) = line.split_once("//! ") else {
        return line.replace("//? ", "// ");
    };
    match mark.split_once(' ') {
        Some((_, underlined)) => format!("{code}// {severity} at {underlined}"),
        None => format!("{code}// {severity}"),
    }
}

fn without_links(line: &str) -> String {
    let link = line
        .split_once("](")
        .and_then(|(start, rest)| Some((start.rsplit_once('[')?, rest.split_once(')')?.1)));
    match link {
        Some(((before, label), after)) => format!("{before}{label}{}", without_links(after)),
        None => line.to_owned(),
    }
}

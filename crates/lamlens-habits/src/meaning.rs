//! Holds a rewriting to what the author wrote: its parts keep their [grouping](crate::grouping),
//! its names keep their [binders](crate::binders), and none of its words is lost.
//!
//! That a rewriting checks shows none of this. Each step notes what it relies on, and the notes are
//! tested once the text parses.

use lamlens_syntax::{Dialect, Parse};

use crate::{Rewritten, binders, grouping};

/// A rewriting that means what was written, as far as the item alone can tell.
pub struct Faithful {
    /// With the parentheses that its parts need.
    pub text: Rewritten,
    pub parse: Parse,
    /// It is right only if no item above gives one of these names a meaning of its own.
    pub assumed: Vec<String>,
}

/// `None` if `text` doesn't parse, or may be another program than the original.
pub fn faithful(text: &Rewritten, dialect: Dialect) -> Option<Faithful> {
    if text.meaning.is_lost {
        return None;
    }
    let (mut text, parse) = grouping::grouped(text.clone(), dialect)?;
    let mut assumed = binders::free_names_of_templates(&text, &parse)?;
    assumed.append(&mut text.meaning.undefined);
    // A further rewriting starts from a tree, and may regroup it on purpose.
    text.meaning.parts.clear();
    Some(Faithful {
        text,
        parse,
        assumed,
    })
}

//! Go to type definition: from a term or a binder to the definitions of the names in its type.

use lamlens_db::{Database, File};
use lamlens_hir::term::Site;
use lamlens_syntax::TextSize;
use lamlens_types::ty::Kind;

use crate::Definition;
use crate::view::View;

const MAX_TARGETS: usize = 20;

pub(crate) fn type_definition(db: &Database, file: File, offset: TextSize) -> Option<Definition> {
    let (view, site) = View::at(db, file, offset)?;
    let facts = view.facts();
    let ty = match site {
        Site::Term(term) | Site::Head(term) => facts.terms.get(term),
        Site::Type(ty) => facts.types.get(ty),
        Site::Ident(ident) => facts.idents.get(ident),
        Site::Start => None,
    }?;
    let (mut targets, mut pending) = (Vec::new(), std::collections::VecDeque::from([ty]));
    while let Some(part) = pending.pop_front().filter(|_| targets.len() < MAX_TARGETS) {
        match *part.kind() {
            Kind::Abbreviation(_, item, _) | Kind::Base(_, Some(item)) => {
                let target = view.other(item).and_then(|it| it.location(Site::Start));
                targets.extend(target.filter(|target| !targets.contains(target)));
            }
            ref kind => pending.extend(kind.parts()),
        }
    }
    // A record or a variant that has no name is defined by whatever wrote it out.
    if targets.is_empty() && matches!(ty.kind(), Kind::Record(..) | Kind::Variant(_)) {
        targets.extend(view.origin_location(ty.origin()));
    }
    Some(Definition { source: view.site_range(site)?, targets }).filter(|found| !found.targets.is_empty())
}

//! What an expectation wants, read as code. A type or a value is checked beside its item's result,
//! so that the checker matches their fields as it does anywhere else.

use lamlens_db::{Binding, Database, File, ItemPlace, Trial};
use lamlens_hir::{Item, Name, Site};
use lamlens_syntax::{SyntaxKind, TextRange, TextSize, tokenize};
use lamlens_types::check::Answer;
use lamlens_types::ty::{Origin, Type, TypeKind};
use rustc_hash::FxHashSet;

use crate::common::expectations::{Expectation, Mark, has_checks, placed_expectations};
use crate::common::view::{ItemView, Location};

/// Those of a file that may have names in them, each with its item.
pub(crate) fn expectations_with_names(
    db: &Database,
    file: File,
) -> Vec<(ItemView<'_>, Expectation)> {
    let source = db.source(file);
    if !has_checks(source.text()) {
        return Vec::new();
    }
    let placed = placed_expectations(source.text(), source.ranges()).into_iter();
    let with_names = placed.filter(|(_, it)| match it.mark {
        Mark::Type | Mark::Value => tokenize(&it.wanted).any(|token| is_name(token.kind)),
        Mark::Diagnostic => it.wanted.contains('`'),
        Mark::Status | Mark::Steps | Mark::Derivation | Mark::Answer => false,
    });
    let view = |position| ItemView { db, file, position };
    with_names
        .filter_map(|(position, it)| Some((view(position?), it)))
        .collect()
}

fn is_name(kind: SyntaxKind) -> bool {
    use SyntaxKind::{LowerName, QuotedName, UpperName};
    matches!(kind, LowerName | UpperName | QuotedName)
}

/// Each name that a `//!` quotes, with its places in the item: one for each time that the item has
/// the whole quotation.
pub(crate) fn quoted_names(
    view: ItemView<'_>,
    expectation: &Expectation,
) -> Vec<(TextRange, Vec<TextRange>)> {
    let wanted = &expectation.wanted;
    let ends = wanted.find('`').zip(wanted.rfind('`'));
    let is_quotation = |&(open, close): &_| open < close && expectation.mark == Mark::Diagnostic;
    let Some((open, close)) = ends.filter(is_quotation) else {
        return Vec::new();
    };
    let quoted = &wanted[open + 1..close];
    let start = expectation.start_of_wanted() + TextSize::of(&wanted[..=open]);
    let tokens = FxHashSet::from_iter(view.tokens(view.range()).map(|token| token.range));
    let starts = view.text().match_indices(quoted);
    let starts =
        Vec::from_iter(starts.map(|(at, _)| view.range().start() + TextSize::new(at as u32)));
    let names = tokenize(quoted).filter(|token| is_name(token.kind));
    let placed = names.map(|name| {
        let places = starts.iter().map(|&start| name.range + start);
        let whole_words = places.filter(|place| tokens.contains(place));
        (name.range + start, whole_words.collect())
    });
    placed.collect()
}

/// The type of a `//:`, or the term of a `//=`.
pub(crate) struct Wanted<'db> {
    pub(crate) view: ItemView<'db>,
    pub(crate) trial: Trial,
    /// In the trial's text.
    range: TextRange,
    /// In the file.
    pub(crate) start: TextSize,
    open_blanks: Vec<TextRange>,
}

impl<'db> Wanted<'db> {
    pub(crate) fn of(view: ItemView<'db>, expectation: &Expectation) -> Option<Wanted<'db>> {
        let (summary, answer) = (view.summary(), expectation.answer());
        let is_typed = !view.source().settings().is_untyped;
        // A name for the item's result. Of a `letrec` of several, `//:` is about the first.
        let mut result = "result".to_owned();
        while answer.contains(&result) {
            result.push('_');
        }
        let overrides = [Binding::new(
            &result,
            view.item(),
            summary.signature.clone(),
        )];
        let first_of_group = summary
            .name
            .as_deref()
            .filter(|_| summary.signature.is_group);
        // As when they are judged, a type is read below its item, and a value in the item's place.
        let (before, text, after, position) = match expectation.mark {
            Mark::Type if is_typed && answer != "none" => {
                // A typing `E ⊢ T` is read as a function. The signs have the same lengths.
                let ty = answer.replacen('⊢', "→", 1).replacen("|-", "->", 1);
                let before = format!("{} as (", first_of_group.unwrap_or(&result));
                (before, ty, ")", view.position + 1)
            }
            // The cells of `#store` are read as the fields of a record.
            Mark::Value if view.body().item == Item::Store => {
                let fields = answer.replace('↦', " = ").replace("|->", " = ");
                ("{".to_owned(), fields, "}", view.position)
            }
            // Any other directive's answer is a sentence, or has variables that are only names.
            Mark::Value if !view.text().starts_with('#') => {
                let before = if is_typed {
                    format!("if true then {result} else (")
                } else {
                    "(".to_owned()
                };
                (before, answer.to_owned(), ")", view.position)
            }
            _ => return None,
        };
        let place = ItemPlace {
            file: view.file,
            position,
            item: ItemPlace::NEW_ITEM,
        };
        let open_blanks = expectation.blanks().into_iter().filter(|it| it.is_open);
        Some(Wanted {
            view,
            trial: (view.db).check_text(place, &format!("{before}{text}{after};"), &overrides),
            range: TextRange::at(TextSize::of(&before), TextSize::of(&text)),
            start: expectation.start_of_answer(),
            open_blanks: open_blanks.map(|blank| blank.range).collect(),
        })
    }

    /// `None` unless the site is a name that the comment has.
    pub(crate) fn location(&self, site: Site) -> Option<Location> {
        let own = Some(self.trial.map.range(site)).filter(|&it| self.range.contains_range(it))?;
        let (file, range) = (self.view.file, own - self.range.start() + self.start);
        let name = self.trial.body.name_at(site)?;
        (lamlens_hir::name(self.view.text_at(range)) == *name).then_some(Location { file, range })
    }

    /// To match such a label would tell the reader that the answer has it.
    pub(crate) fn is_in_open_blank(&self, location: Location) -> bool {
        let mut blanks = self.open_blanks.iter();
        location.file == self.view.file && blanks.any(|it| it.contains_range(location.range))
    }

    /// The fields with this label that are at the same place in the wanted type and in the item's.
    /// The checker matches none of an `#infer`'s, and stops at the first difference.
    pub(crate) fn parallel_fields(&self, label: &Name) -> Vec<[Origin; 2]> {
        let (Trial { body, facts, .. }, summary) = (&self.trial, self.view.summary());
        let written =
            (body.item.term()).and_then(|it| body.terms[it].annotations().first().copied());
        let Some(wanted) = written.and_then(|it| facts.types.get(it)) else {
            return Vec::new();
        };
        let actual = match summary.answer.as_deref() {
            Some(Answer::Typing { environment, ty }) => {
                Type::arrow(environment.clone(), ty.clone(), Origin::Unknown)
            }
            _ => {
                (summary
                    .signature
                    .scheme_of(summary.name.as_deref().unwrap_or_default()))
                .ty
            }
        };
        let (mut found, mut pending) = (Vec::new(), vec![[wanted, &actual]]);
        let mut seen = FxHashSet::default();
        while let Some(pair) = pending.pop() {
            let [ours, theirs] = pair.map(Type::expanded);
            if std::mem::discriminant(ours.kind()) != std::mem::discriminant(theirs.kind())
                || !seen.insert([ours.address(), theirs.address()])
            {
                continue;
            }
            if !matches!(ours.kind(), TypeKind::Record(..) | TypeKind::Variant(..)) {
                pending.extend(
                    ours.kind()
                        .parts()
                        .zip(theirs.kind().parts())
                        .map(<[_; 2]>::from),
                );
                continue;
            }
            let mut labels = FxHashSet::default();
            for own in ours.fields().filter(|it| labels.insert(&it.label)) {
                if let Some(other) = theirs.fields().find(|it| it.label == own.label) {
                    found.extend((own.label == *label).then_some([own.origin, other.origin]));
                    pending.push([&own.ty, &other.ty]);
                }
            }
        }
        found
    }
}

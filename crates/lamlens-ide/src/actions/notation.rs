//! Converts a file between the Unicode and the ASCII spellings. Names, strings and comments stay as
//! they are, but for the brackets of blanks.

use lamlens_db::{Database, File};
use lamlens_hir::{Body, Builtin, Sort, Term, TypeExpr};
use lamlens_print::Notation;
use lamlens_syntax::{Blank, SyntaxKind, SyntaxNode, SyntaxToken, TextRange, tokenize};
use lamlens_types::ty::Type;
use rustc_hash::FxHashMap;

use super::action::{Action, rewrite};
use crate::common::edit::Edit;
use crate::common::spelling::space_before_word;
use crate::common::trial::{self, Change};
use crate::common::view::ItemView;

/// `blanks` are the file's, of which some are in comments.
pub(crate) fn conversions(db: &Database, file: File, blanks: &[Blank]) -> Vec<Action> {
    let (mut ascii, mut unicode) = (Vec::new(), Vec::new());
    let signs = AsciiSigns::of(db.source(file).text());
    for view in ItemView::all(db, file) {
        let parse = view.parse();
        let tokens: Vec<SyntaxToken> = parse
            .syntax()
            .descendants_with_tokens()
            .filter_map(|element| element.into_token())
            .collect();
        let converted = |notation: Notation, mu: MuTerms| {
            Converter {
                view,
                notation,
                signs,
                mu,
                variables: variables(view.body(), notation),
            }
            .edits(&tokens)
        };
        // A `letrec` is a `μ` too, but has no sign to respell.
        let has_mu = (parse.syntax().descendants()).any(|node| node.kind() == SyntaxKind::Mu);
        let with_fix =
            (has_mu && can_name_fix(view)).then(|| converted(Notation::Ascii, MuTerms::AsFix));
        // Without S-Arrow, `fix` may not type what `μ` does.
        let keeps_type = |edits: &Vec<Edit>| {
            trial::change_of_type(view, &trial::edited(view, edits)) == Change::Nothing
        };
        ascii.extend(
            with_fix
                .filter(keeps_type)
                .unwrap_or_else(|| converted(Notation::Ascii, MuTerms::Kept)),
        );
        unicode.extend(converted(Notation::Unicode, MuTerms::Kept));
    }
    for blank in blanks.iter().filter(|it| it.range != it.inside) {
        let opener = TextRange::new(blank.range.start(), blank.inside.start());
        let closer = TextRange::new(blank.inside.end(), blank.range.end());
        for (range, signs) in [(opener, ["[|", "⟦"]), (closer, ["|]", "⟧"])] {
            if db.source(file).text()[range].is_ascii() {
                unicode.push(Edit::replace(range, signs[1]));
            } else {
                ascii.push(Edit::replace(range, signs[0]));
            }
        }
    }
    [
        ("Convert the file to ASCII", ascii),
        ("Convert the file to Unicode", unicode),
    ]
    .into_iter()
    .filter_map(|(title, edits)| rewrite(title, edits))
    .collect()
}

/// A `μ` is `fix` in ASCII, if nothing in its item or above it could hide that name.
fn can_name_fix(view: ItemView<'_>) -> bool {
    let (body, fix) = (view.body(), Builtin::Fix.name());
    let composes = (body.terms.values()).any(|term| matches!(term, Term::Compose { .. }));
    let may_be_label = || {
        view.source().settings().is_untyped
            || view
                .facts()
                .environments
                .values()
                .flat_map(Type::fields)
                .any(|field| field.label == fix)
    };
    let is_hidden = view.is_defined(fix) || body.idents.values().any(|ident| ident.name == fix);
    !(body.has_syntax_error || is_hidden || composes && may_be_label())
}

/// Of the signs that have two ASCII spellings, the ones that the file has already.
#[derive(Clone, Copy)]
struct AsciiSigns<'t> {
    lambda: &'t str,
    fat_arrow: &'t str,
}

impl<'t> AsciiSigns<'t> {
    fn of(text: &'t str) -> Self {
        let first = |kind: SyntaxKind| {
            tokenize(text)
                .filter(|token| token.kind == kind)
                .map(|token| &text[token.range])
                .find(|sign| sign.is_ascii())
        };
        AsciiSigns {
            lambda: first(SyntaxKind::LambdaSign).unwrap_or("lambda"),
            fat_arrow: first(SyntaxKind::FatArrow).unwrap_or("=>"),
        }
    }
}

/// What becomes of `μx. t`, which has no ASCII spelling.
#[derive(PartialEq)]
enum MuTerms {
    Kept,
    AsFix,
}

struct Converter<'db> {
    view: ItemView<'db>,
    notation: Notation,
    signs: AsciiSigns<'db>,
    mu: MuTerms,
    variables: FxHashMap<&'db str, String>,
}

impl Converter<'_> {
    fn edits(&self, tokens: &[SyntaxToken]) -> Vec<Edit> {
        let (mut edits, mut closing) = (Vec::new(), Vec::new());
        for (index, token) in tokens.iter().enumerate() {
            if let Some(edit) = self.respell(token, tokens.get(index + 1), &mut closing) {
                edits.push(edit);
            }
        }
        edits.append(&mut closing);
        edits.sort_by_key(|edit| (edit.range.start(), edit.range.end()));
        edits
    }

    /// `closing` gets the parentheses that a later place needs.
    fn respell(
        &self,
        token: &SyntaxToken,
        next: Option<&SyntaxToken>,
        closing: &mut Vec<Edit>,
    ) -> Option<Edit> {
        use Notation::{Ascii, Unicode};
        use SyntaxKind::*;
        let (start, parent) = (self.view.range().start(), token.parent()?);
        let mut range = token.text_range() + start;
        let space = next.filter(|next| next.kind() == Whitespace);
        let before = space_before_word(self.view.source().text(), range.start());
        let lambda = self.signs.lambda;
        let after = if lambda == "lambda" && space.is_none() {
            " "
        } else {
            ""
        };
        let text = match (token.kind(), self.notation) {
            // An empty context or store has no sign in ASCII, and is left out.
            (Bar | Comma | EmptySet, Ascii) if belongs_to_empty_set(token) => {
                let gap = match parent.kind() {
                    State => token.prev_token(),
                    _ => token.next_token(),
                };
                let gap = gap.filter(|gap| gap.text() == " ");
                range = gap.map_or(range, |gap| range.cover(gap.text_range() + start));
                String::new()
            }
            (_, Ascii) if token.text().is_ascii() => return None,
            (LongArrow | StarredArrow | MapsTo | Turnstile | Ellipsis, _)
                if self.view.body().item.by_hand().is_none() =>
            {
                return None;
            }
            (LambdaSign, Ascii) => format!("{before}{lambda}{after}"),
            (FatArrow, Ascii) => self.signs.fat_arrow.to_owned(),
            (LambdaSign | ForAll | Exists | MuSign, Unicode) if token.text().is_ascii() => {
                range = space
                    .filter(|space| space.text() == " ")
                    .map_or(range, |space| range.cover(space.text_range() + start));
                binder_sign(token.kind()).1.to_owned()
            }
            (ForAll | Exists | MuSign, Ascii)
                if matches!(parent.kind(), BinderType | Assumption) =>
            {
                let after = if space.is_none() { " " } else { "" };
                format!("{before}{}{after}", binder_sign(token.kind()).0)
            }
            (MuSign, Ascii) if parent.kind() == Mu && self.mu == MuTerms::AsFix => {
                let is_argument = parent.parent().is_some_and(|outer| outer.kind() == Apply);
                let (open, close) = if is_argument {
                    ("(", "))")
                } else {
                    (before, ")")
                };
                closing.push(Edit::insert(parent.text_range().end() + start, close));
                format!("{open}fix ({lambda}{after}")
            }
            // Inside `<l=…>`, the `>` of `>=` would end the variant.
            (GreaterOrEqual, Ascii) if is_directly_in_variant(&parent) => {
                closing.extend(Edit::around(parent.text_range() + start, "(", ")"));
                ">=".to_owned()
            }
            (LowerName | QuotedName, _) if parent.kind() == NamedType => {
                self.variables.get(token.text())?.clone()
            }
            (kind, _) => sign(kind, &parent, self.notation)?.to_owned(),
        };
        Some(Edit { range, text }).filter(|edit| edit.text != token.text())
    }
}

/// Whether a token is an `∅`, the `|` before one, or the `,` after one.
fn belongs_to_empty_set(token: &SyntaxToken) -> bool {
    use SyntaxKind::{Bar, Comma, Context, EmptySet, State};
    let is_beside = |step: fn(&SyntaxToken) -> Option<SyntaxToken>| {
        let mut others = std::iter::successors(step(token), step).map(|it| it.kind());
        others.find(|kind| !kind.is_trivia()) == Some(EmptySet)
    };
    match (token.kind(), token.parent().map(|it| it.kind())) {
        (EmptySet, Some(Context | State)) => true,
        (Bar, Some(State)) => is_beside(SyntaxToken::next_token),
        (Comma, Some(Context)) => is_beside(SyntaxToken::prev_token),
        _ => false,
    }
}

fn is_directly_in_variant(node: &SyntaxNode) -> bool {
    use SyntaxKind::{List, Paren, Record, Tuple, Variant};
    let mut around = node.ancestors().map(|outer| outer.kind());
    around.find(|kind| matches!(kind, Paren | Tuple | List | Record | Variant)) == Some(Variant)
}

/// The ASCII and the Unicode spelling of a sign that binds a type variable.
fn binder_sign(kind: SyntaxKind) -> (&'static str, &'static str) {
    match kind {
        SyntaxKind::ForAll => ("All", "∀"),
        SyntaxKind::Exists => ("Some", "∃"),
        SyntaxKind::MuSign => ("Rec", "μ"),
        _ => ("lambda", "λ"),
    }
}

fn sign(kind: SyntaxKind, parent: &SyntaxNode, notation: Notation) -> Option<&'static str> {
    use SyntaxKind::*;
    let (ascii, unicode) = match kind {
        Arrow => ("->", Some("→")),
        FatArrow => ("=>", Some("⇒")),
        Circle => ("@", Some("∘")),
        MiddleDot => (".", Some("·")),
        SetMinus => ("\\\\", Some("∖")),
        Times => ("*", (parent.kind() == BinaryType).then_some("×")),
        LongArrow => ("-->", Some("⟶")),
        StarredArrow => ("-->*", Some("⟶*")),
        MapsTo => ("|->", Some("↦")),
        Turnstile => ("|-", Some("⊢")),
        Ellipsis if parent.kind() == Link => ("...", Some("…")),
        Ellipsis | Gamma => ("...", (parent.kind() == Context).then_some("Γ")),
        LessOrEqual => ("<=", None),
        GreaterOrEqual => (">=", None),
        NotEquals => ("!=", None),
        LAngle => ("<", None),
        RAngle => (">", None),
        _ => return None,
    };
    match notation {
        Notation::Ascii => Some(ascii),
        Notation::Unicode => unicode,
    }
}

/// New spellings for an item's type variables, each different from all the others.
fn variables(body: &Body, notation: Notation) -> FxHashMap<&str, String> {
    const GREEK: &str = "αβγδεζηθικνξπρστυφχψω";
    const LATIN: &str = "abcdefghiknxprstuvwyz";
    let (from, to, quote) = match notation {
        Notation::Ascii => (GREEK, LATIN, "'"),
        Notation::Unicode => (LATIN, GREEK, ""),
    };
    let mut spellings: FxHashMap<&str, String> = FxHashMap::default();
    for (index, variable) in body.type_variables.iter().enumerate() {
        let bare = variable.name.strip_prefix('\'').unwrap_or(&variable.name);
        let Some((letter, first)) = from
            .chars()
            .zip(to.chars())
            .find(|&(letter, _)| bare.starts_with(letter))
        else {
            continue;
        };
        let mut new = format!("{quote}{first}{}", &bare[letter.len_utf8()..]);
        while body.type_variables.iter().any(|other| other.name == new)
            || spellings.values().any(|other| *other == new)
        {
            new.push('1');
        }
        // Only `ρ`, or standing as a tail, makes a variable range over records.
        let is_tail = body.types.values().any(|ty| match ty {
            TypeExpr::Record(_, Some(tail)) => body.types[*tail] == TypeExpr::Variable(index),
            _ => false,
        });
        match (
            new.starts_with('ρ') || is_tail,
            variable.sort == Sort::Record,
        ) {
            (false, true) => {
                spellings.insert(&variable.name, format!("{{| {new}}}"));
            }
            (true, false) => {}
            _ => {
                spellings.insert(&variable.name, new);
            }
        }
    }
    spellings
}

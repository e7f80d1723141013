//! The grammar, by recursive descent. This module has items and names; terms, patterns and types
//! have their own.

mod by_hand;
mod kinds;
mod lookahead;
mod parameters;
mod patterns;
mod terms;
mod types;

use terms::term;
use types::{ty, type_name, type_parameter};

use crate::ErrorClass::{Local, Structural, Unsupported};
use crate::SyntaxKind::{self, *};
use crate::heads::{
    is_binding, is_operator_definition, is_package_definition, is_type_declaration, recursive_names,
};
use crate::parser::Parser;
use crate::split::Ending;
use crate::{BUILT_IN_TYPES, Dialect, Parse, SyntaxError, TextRange, TextSize, strings};

pub(crate) fn item(text: &str, ending: Ending, dialect: Dialect) -> Parse {
    let mut parser = Parser::new(text, dialect);
    let p = &mut parser;
    let kind = match (p.peek(), p.nth(1)) {
        (DirectiveName, _) if p.is_by_hand => by_hand::item(p),
        (DirectiveName, _) => directive(p),
        (LowerName, Quoted) if p.nth_text(0) == "import" => {
            p.bump_as(ImportKw);
            string_with_help(p, Literal, "write `/` between folders, on Windows too");
            Import
        }
        (LowerName | UpperName, Slash) if p.nth(2) == End && at_term_name(p) => {
            p.leaf(Ident);
            p.bump();
            FreeVariable
        }
        (UpperName, Equals) if dialect == Dialect::Untyped => definition(p),
        (UpperName, End) if dialect == Dialect::Untyped => term_item(p),
        (UpperName, End) => type_definition(p),
        (UpperName, Equals) if !rest_is_surely_a_term(p) => type_definition(p),
        (LowerName, Equals) if rest_is_surely_a_type(p) => type_definition(p),
        (LowerName | UpperName, Equals | Colon) => definition(p),
        (LowerName, _) | (UpperName, LowerName) if at_term_name(p) && is_binding(p.words(0)) => {
            terms::binding_parts(p);
            Definition
        }
        (LetKw | LetrecKw, _) if recursive_names(p.words(0)).is_some() => {
            terms::recursive_bindings(p);
            RecursiveDefinition
        }
        _ if is_operator_definition(p.rest()) => type_definition(p),
        _ if is_type_declaration(p.nth_text(0), p.rest()) => {
            type_parameter(p);
            TypeDeclaration
        }
        _ if is_package_definition(p.rest()) => {
            terms::unpacking(p);
            PackageDefinition
        }
        _ => term_item(p),
    };
    if !p.at(End) {
        let error = p.expected(Structural, "`;`");
        p.report(match p.peek() {
            RParen | RBrace | RBracket => SyntaxError::new(
                Structural,
                p.range(1),
                format!("this `{}` closes nothing", p.nth_text(0)),
            ),

            _ => error,
        });
        p.skip_rest();
    }
    parser.finish_item(kind, ending)
}

fn term_item(p: &mut Parser) -> SyntaxKind {
    term(p);
    TermItem
}

/// `x = t`, `x : T = t` or `x : T`.
fn definition(p: &mut Parser) -> SyntaxKind {
    binder(p);
    if p.eat(Colon) {
        ty(p);
    }
    if p.eat(Equals) {
        term(p);
    }
    Definition
}

/// `X = T`, `F X Y = T` or `X`.
fn type_definition(p: &mut Parser) -> SyntaxKind {
    type_name(p);
    let mut count = 0;
    while matches!(p.peek(), UpperName | LowerName | QuotedName | LParen) {
        type_parameter(p);
        count += 1;
    }
    if p.eat(Equals) {
        p.nested(count, ty);
    }
    TypeDefinition
}

/// Whether what follows `name =` has something that no type has. It tells a miscapitalised name
/// from a bad body.
fn rest_is_surely_a_term(p: &Parser) -> bool {
    (2..)
        .take_while(|&n| p.nth(n) != End)
        .any(|n| match p.nth(n) {
            LambdaSign | MuSign => p.nth(n + 1) != UpperName,
            Numeral => p.nth(n + 1) != Colon,
            Equals => p.nth(n + 1) != UpperName,
            LowerName => matches!(p.nth(n + 1), LowerName | LParen | Dot),
            Decimal | Quoted | TrueKw | FalseKw | LetKw | LetrecKw | IfKw | TryKw | CaseKw
            | AsKw | Bang | LBracket | DoubleAmpersand | DoubleBar | DoublePlus => true,
            _ => false,
        })
}

fn rest_is_surely_a_type(p: &Parser) -> bool {
    let mut rest = (2..).take_while(|&n| p.nth(n) != End);
    let fits = |n: usize| match p.nth(n) {
        LowerName => p.nth(n + 1) == Colon,
        kind => matches!(
            kind,
            UpperName
                | Colon
                | Comma
                | Arrow
                | Plus
                | Times
                | LParen
                | RParen
                | LBrace
                | RBrace
                | LAngle
                | RAngle
        ),
    };
    rest.clone().all(fits) && rest.any(|n| BUILT_IN_TYPES.contains(&p.nth_text(n)))
}

fn directive(p: &mut Parser) -> SyntaxKind {
    let name = p.nth_text(0);
    p.bump();
    match name {
        "#infer" | "#reduce" | "#translate" | "#compare" => term(p),
        "#question" => question(p),
        "#exception" => ty(p),
        "#subtype" => {
            ty(p);
            if p.expect(SubtypeOf, "`<:`") {
                ty(p);
            }
        }
        "#store" | "#untyped" | "#total" | "#hidden" => {}
        "#calculus" => hyphenated_word(p, "the name of a calculus"),
        "#strategy" => hyphenated_word(p, "a strategy"),
        "#without" | "#unsound" => {
            hyphenated_word(p, "the name of a rule");
            while p.eat(Comma) {
                hyphenated_word(p, "the name of a rule");
            }
        }
        // The checker judges any other directive by its name.
        _ => p.skip_rest(),
    }
    Directive
}

/// `"Title" 4`
fn question(p: &mut Parser) {
    let help = r#"a question starts as in `#question "Doubling" 2;`"#;
    if !p.at(Quoted) {
        return p.report(p.expected(Structural, "a title").help(help));
    }
    string(p, Literal);
    // Past this, sums of points would not be exact.
    if !matches!(p.peek(), Numeral | Decimal) || p.nth_text(0).len() > 9 {
        return p.report(p.expected(Structural, "its points").help(help));
    }
    p.leaf(Literal);
}

/// `lazy-records` or `S-Top`.
fn hyphenated_word(p: &mut Parser, wanted: &str) {
    let marker = p.start();
    while p.eat(LowerName) || p.eat(UpperName) {
        if !p.eat(Minus) {
            return p.finish(marker, Ident);
        }
    }
    p.report(p.expected(Structural, wanted));
    p.finish(marker, Error);
}

/// The name that a definition, λ, `let` or pattern binds.
fn binder(p: &mut Parser) {
    if at_term_name(p) {
        p.leaf(Ident);
    } else {
        name(p, "a name", "term names");
    }
}

fn at_term_name(p: &Parser) -> bool {
    p.at(LowerName) || p.at(UpperName) && p.dialect == Dialect::Untyped
}

fn label(p: &mut Parser) {
    if p.at(Numeral) {
        p.leaf(Ident)
    } else {
        name(p, "a label", "labels")
    }
}

fn name(p: &mut Parser, wanted: &str, these: &str) {
    match p.peek() {
        LowerName => p.leaf(Ident),
        UpperName => {
            let message = format!(
                "`{}` starts upper-case, but {these} start lower-case",
                p.nth_text(0)
            );
            p.report(
                SyntaxError::new(Local, p.range(1), message).help("upper-case names are for types"),
            );
            p.leaf(Ident);
        }
        _ if p
            .nth_text(0)
            .starts_with(|first: char| first.is_ascii_lowercase())
            && matches!(p.nth(1), Equals | Colon | Dot) =>
        {
            let message = format!("`{}` is a keyword, so it can't be {wanted}", p.nth_text(0));
            p.report(SyntaxError::new(Structural, p.range(1), message));
            p.leaf(Ident);
        }
        _ => p.report(p.expected(Structural, wanted)),
    }
}

/// A string, as a node of this kind.
fn string(p: &mut Parser, kind: SyntaxKind) {
    let escapes = r#"the escapes are `\n`, `\t`, `\\`, `\"`, `\'` and `\000` to `\255`"#;
    string_with_help(p, kind, escapes);
}

/// The help is for a `\` that starts no escape.
fn string_with_help(p: &mut Parser, kind: SyntaxKind, help: &str) {
    if let Err(escape) = strings::unquote(p.nth_text(0)) {
        let range = TextRange::new(
            TextSize::new(escape.start as u32),
            TextSize::new(escape.end as u32),
        );
        let error = SyntaxError::new(Local, range + p.range(1).start(), "this is not an escape");
        p.report(error.help(help));
    }
    p.leaf(kind);
}

/// Whether a field starts here with a label and `=` or `:`.
fn at_labelled_field(p: &Parser) -> bool {
    matches!(p.nth(1), Equals | Colon)
        && p.nth_text(0)
            .starts_with(|first: char| first.is_alphanumeric() || first == '_')
}

/// The comma-separated fields of a record, variant or their types, where a trailing comma is
/// allowed.
fn fields(p: &mut Parser, sign: SyntaxKind, content: impl Fn(&mut Parser) + Copy) {
    while !matches!(p.peek(), RBrace | RAngle | Bar | End) {
        field(p, sign, content);
        if !p.eat(Comma) {
            break;
        }
    }
}

fn field(p: &mut Parser, sign: SyntaxKind, content: impl Fn(&mut Parser)) {
    if p.at(DirectiveName) {
        return polymorphic_update(p, 1);
    }
    let marker = p.start();
    if at_labelled_field(p) {
        label(p);
        if !p.at(sign) {
            let error = p.expected(Structural, if sign == Equals { "`=`" } else { "`:`" });
            p.report(
                error.help("a field is written `label=term` in a term, and `label:Type` in a type"),
            );
        }
        p.bump();
    }
    content(p);
    p.finish(marker, Field);
}

/// Gives up on the item at `#l` or `<-`, which take the next `tokens` tokens.
fn polymorphic_update(p: &mut Parser, tokens: usize) {
    let message = "polymorphic update (`#l` and `<-`, of TAPL's chapter 32) is not supported";
    p.abandon(
        SyntaxError::new(Unsupported, p.range(tokens), message)
            .help("`{l=t | r}` makes a record like `r`, with a new field `l` in front"),
    );
}

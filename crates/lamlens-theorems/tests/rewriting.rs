//! What must stay as it is when a program is printed, annotated, formatted, respelt or renamed.

use std::mem::discriminant;

use lamlens_core::expr::{Expr, ExprKind, LocalId};
use lamlens_eval::reducer::World;
use lamlens_eval::{Meter, Reduction};
use lamlens_hir::Strategy as Order;
use lamlens_ide::{Analysis, Effect, TextSize, applied};
use lamlens_print::print_expr;
use lamlens_run::Status;
use lamlens_syntax::{BUILT_IN_TYPES, SyntaxKind, tokenize};
use lamlens_types::ty::Type;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::agreement::{BUDGET, NEVER_CANCELLED, STYLE};
use crate::generate::{Choices, EVERYTHING, Features, choices, programs};
use crate::model::{Sign, Ty, binder};
use crate::{checked, examples, results, types};

/// A term's tree, with each variable as the distance to its binder.
fn tree(term: &Expr, binders: &[LocalId], variables: &[Ty]) -> String {
    let own = match term.kind() {
        ExprKind::TypeLambda(variable, _) | ExprKind::Unpack { variable, .. } => {
            Some(Ty::of_abstract(variable))
        }
        _ => None,
    };
    let variables = &[own.as_slice(), variables].concat();
    let annotation = |written: &Option<Type>| {
        let closed =
            |ty: Ty| (variables.iter()).fold(ty, |ty, variable| binder(Sign::Rec, variable, &ty));
        let written = written.as_ref().map(Ty::of);
        format!(
            "{:?}",
            written.map(|ty| ty.variables().is_empty().then(|| closed(ty)))
        )
    };
    let own = match term.kind() {
        ExprKind::Local(id) => {
            format!("{:?}", binders.iter().rev().position(|binder| binder == id))
        }
        ExprKind::Lambda(binding, _) | ExprKind::Mu(binding, _) => annotation(&binding.annotation),
        ExprKind::LetRec { bindings, .. } => bindings
            .iter()
            .map(|it| annotation(&it.annotation))
            .collect(),
        ExprKind::PatternLambda(ty, arm) => format!("{} {:?}", annotation(ty), arm.pattern),
        ExprKind::PatternLet(_, arm) => format!("{:?}", arm.pattern),
        ExprKind::Case(_, arms) => {
            format!("{:?}", Vec::from_iter(arms.iter().map(|arm| &arm.pattern)))
        }
        // A value's repeated label is printed through a tail.
        ExprKind::Record { fields, tail, .. } => {
            let fields = fields
                .iter()
                .map(|(label, part)| format!("{label}={} ", tree(part, binders, variables)));
            return fields
                .chain([tail
                    .as_ref()
                    .map_or("end".to_owned(), |tail| tree(tail, binders, variables))])
                .collect();
        }
        ExprKind::Project(_, label)
        | ExprKind::Restrict(_, label)
        | ExprKind::Variant(label, _)
        | ExprKind::Label(_, label) => label.to_string(),
        ExprKind::Operator(operator, ..) => format!("{operator:?}"),
        ExprKind::Literal(_) | ExprKind::Builtin(_) | ExprKind::Global(..) => {
            return print_expr(term, STYLE);
        }
        _ => String::new(),
    };
    let parts = term.kind().parts().into_iter().enumerate();
    let parts: Vec<_> = parts
        .map(|(index, part)| {
            tree(
                part,
                &[binders, &Vec::from_iter(term.kind().binders_over(index))].concat(),
                variables,
            )
        })
        .collect();
    format!(
        "({:?} {own} {})",
        discriminant(term.kind()),
        parts.join(" ")
    )
}

/// The items above the last line, and that line's term.
fn last_line(program: &str) -> (&str, &str) {
    program
        .trim_end()
        .trim_end_matches(';')
        .split_at(program.trim_end().rfind('\n').map_or(0, |end| end + 1))
}

/// The last item's term, and with `order` its result.
fn last_term(program: &str, order: Option<Order>) -> Option<Expr> {
    let (db, file) = checked(program);
    let (term, mut world) = (
        db.elaborated(*db.source(file).items().last()?)?.clone(),
        World::default(),
    );
    let Some(order) = order else {
        return Some(term);
    };
    let mut reducer = world.reduce(term, order, Meter::new(BUDGET, &NEVER_CANCELLED));
    reducer.finish().and_then(|()| reducer.into_term()).ok()
}

/// The same tokens, with other space and comments between them.
fn respaced(program: &str, mut choices: Choices) -> String {
    let gaps = [
        " ",
        " ",
        "  ",
        "\n ",
        "\t",
        " /* a\n b */ ",
        " // c\n ",
        "\n\n /**/ ",
    ];
    tokenize(program)
        .map(|token| {
            if &program[token.range] == " " {
                choices.pick(&gaps)
            } else {
                &program[token.range]
            }
        })
        .collect()
}

/// Each item's status, type and value, with only the tokens that `is_kept`.
fn meanings(
    program: &str,
    is_kept: fn(SyntaxKind, &str) -> bool,
) -> Vec<(Status, [Option<String>; 2])> {
    let kept = |text: String| {
        tokenize(&text)
            .filter(|token| is_kept(token.kind, &text[token.range]))
            .map(|token| &text[token.range])
            .collect()
    };
    results(program)
        .into_iter()
        .map(|result| {
            (
                result.status,
                [result.ty, result.value].map(|text| text.map(kept)),
            )
        })
        .collect()
}

/// A rename changes names, and with them whether a record is printed through its tail, or a variant
/// as a sum.
fn is_not_about_names(kind: SyntaxKind, text: &str) -> bool {
    use SyntaxKind::*;
    BUILT_IN_TYPES.contains(&text)
        || !(matches!(kind, LowerName | UpperName | QuotedName | Whitespace)
            || "{}|,<>:=+()".contains(text))
}

fn any_program() -> impl Strategy<Value = String> {
    let lines = examples().into_iter().flat_map(|text| {
        text.lines()
            .collect::<Vec<_>>()
            .chunks(25)
            .map(|lines| lines.join("\n"))
            .collect::<Vec<_>>()
    });
    prop_oneof![4 => programs(EVERYTHING), 1 => select(lines.collect::<Vec<_>>())]
}

proptest! {
    #![proptest_config(crate::seeded(500))]

    #[test]
    fn an_inferred_type_checks_as_an_annotation_and_parses_as_itself(program in programs(EVERYTHING)) {
        let (Some(Some(ty)), (above, term)) = (types(&program).pop(), last_line(&program)) else { return Ok(()) };
        let Some(printed) = results(&program).pop().unwrap().ty.filter(|_| !types(above).contains(&None)) else { return Ok(()) };
        // The term's own written variables are numbered, and so are none of the printed ones.
        let again = types(&format!("{above} declared : {printed}; ({term}) as {printed};"));
        prop_assert_eq!(&again[again.len() - 2..], [Some(ty.clone()), Some(ty)], "{}", printed);
    }

    #[test]
    fn a_printed_term_parses_as_itself(program in programs(EVERYTHING)) {
        if types(&program).iter().all(Option::is_some) {
            let term = last_term(&program, None).unwrap();
            let again = last_term(&format!("{}{}", last_line(&program).0, print_expr(&term, STYLE)), None).unwrap();
            prop_assert!(tree(&term, &[], &[]) == tree(&again, &[], &[]), "{}", print_expr(&term, STYLE));
        }
    }

    /// Reducing under λ brings names together that the printer must keep apart.
    #[test]
    fn a_printed_normal_form_is_closed_and_parses_as_itself(program in programs(Features { effects: false, environments: false, ..EVERYTHING })) {
        let term = last_line(&program).1;
        if let Some(normal) = types(term)[0].as_ref().and_then(|_| last_term(term, Some(Order::Normal))) {
            let printed = print_expr(&normal, STYLE);
            prop_assert!(tree(&normal, &[], &[]) == tree(&last_term(&printed, None).unwrap(), &[], &[]), "{printed}");
        }
    }

    #[test]
    fn formatting_keeps_every_token_type_and_value_and_settles(program in any_program(), gaps in choices()) {
        let program = respaced(&program, gaps);
        let once = lamlens_fmt::format(&program).text;
        let visible = |text: &str| text.split_whitespace().collect::<String>();
        prop_assert_eq!(visible(&once), visible(&program));
        prop_assert_eq!(meanings(&once, |_, _| true), meanings(&program, |_, _| true));
        prop_assert_eq!(lamlens_fmt::format(&once).text, once);
    }

    #[test]
    fn converting_the_notation_keeps_every_status_and_type(program in any_program()) {
        let (mut db, file) = checked(&program);
        for action in Analysis::of(&mut db, file).conversions(file, &[]).unwrap() {
            let Effect::Edit { edits, .. } = action.effect else { unreachable!() };
            let converted = applied(&program, TextSize::new(0), &edits);
            prop_assert_eq!(types(&converted), types(&program), "{}", converted);
        }
    }

    #[test]
    fn a_rename_is_refused_or_keeps_every_type_and_value(program in any_program(), at: Index, name in select(&["a", "b", "fresh", "fresh", "Fresh", "succ"][..])) {
        let (mut db, file) = checked(&program);
        let names: Vec<_> = tokenize(&program).filter(|token| matches!(token.kind, SyntaxKind::LowerName | SyntaxKind::UpperName)).collect();
        let offset = names.get(at.index(names.len().max(1))).map(|token| token.range.start()).unwrap_or_default();
        for (_, edits) in Analysis::of(&mut db, file).rename(&[file], offset, name).unwrap().unwrap_or_default().changes {
            let renamed = applied(&program, TextSize::new(0), &edits);
            if name == "Fresh" {
                // An abbreviation that was hidden may now be printed, so types are compared
                // unfolded.
                let old = &program[edits[0].range];
                prop_assert_eq!(format!("{:?}", types(&renamed)).replace(name, old), format!("{:?}", types(&program)));
            } else {
                prop_assert_eq!(meanings(&renamed, is_not_about_names), meanings(&program, is_not_about_names), "{}", renamed);
            }
        }
    }
}

//! Compares printed types up to spelling, the order of fields and the names of variables.

use lamlens_syntax::ast::{self, AstNode, Type};
use lamlens_syntax::{SyntaxKind, is_type_variable, parse_item};

/// Each may be a type, or a typing `E ⊢ A`.
pub(crate) fn same_type(left: &str, right: &str) -> bool {
    canonical(left).is_some() && canonical(left) == canonical(right)
}

fn canonical(text: &str) -> Option<Vec<String>> {
    let mut variables = Vec::new();
    let parts = text.split('⊢').map(|part| {
        let parse = parse_item(&format!("x : {part}"), false);
        let ty = ast::Definition::cast(parse.node())?
            .annotation()
            .filter(|_| parse.errors.is_empty())?;
        show(ty, &mut variables)
    });
    parts.collect()
}

fn show(ty: Type, variables: &mut Vec<String>) -> Option<String> {
    Some(match ty {
        Type::ParenType(it) => show(it.inner()?, variables)?,
        Type::NamedType(it) => match it.token()?.text().to_owned() {
            name if is_type_variable(&name) => {
                variables.extend((!variables.contains(&name)).then(|| name.clone()));
                format!("#{}", variables.iter().position(|known| *known == name)?)
            }
            name => name,
        },
        Type::CellType(it) => format!(
            "{}({})",
            it.constructor()?.text(),
            show(it.content()?, variables)?
        ),
        Type::BinaryType(it) => {
            let (left, right) = (show(it.left()?, variables)?, show(it.right()?, variables)?);
            match it.operator()?.kind() {
                SyntaxKind::Plus => format!("<inl:{left},inr:{right}>"),
                SyntaxKind::Times => format!("{{1:{left},2:{right}|}}"),
                _ => format!("({left}→{right})"),
            }
        }
        Type::ApplyType(it) => format!(
            "({} {})",
            show(it.operator()?, variables)?,
            show(it.argument()?, variables)?
        ),
        // The binder must be spelt alike, so that a test sees which name its variable is given.
        Type::BinderType(it) => {
            let (whole, body) = (it.syntax().to_string(), it.body()?);
            let binder = &whole[..whole.rfind(&body.syntax().to_string())?];
            format!("({binder}{})", show(body, variables)?)
        }
        Type::VariantType(it) => {
            let cases = show_fields(labelled(ast::all(it))?, variables)?;
            match it.tail() {
                Some(tail) => format!("<{cases}|{}>", show(tail, variables)?),
                None => format!("<{cases}>"),
            }
        }
        Type::RecordType(it) => {
            let (mut fields, mut rest) = (Vec::new(), Some(Type::RecordType(it)));
            while let Some(Type::RecordType(record)) = rest {
                fields.extend(labelled(ast::all(record))?);
                rest = record.tail();
            }
            let fields = show_fields(fields, variables)?;
            format!(
                "{{{fields}|{}}}",
                rest.map_or(Some(String::new()), |tail| show(tail, variables))?
            )
        }
    })
}

fn labelled<'t>(fields: impl Iterator<Item = ast::Field<'t>>) -> Option<Vec<(String, Type<'t>)>> {
    let label = |index: usize, field: &ast::Field| {
        field
            .label()
            .map_or((index + 1).to_string(), |it| it.syntax().to_string())
    };
    fields
        .enumerate()
        .map(|(index, field)| Some((label(index, &field), field.ty()?)))
        .collect()
}

fn show_fields(mut fields: Vec<(String, Type)>, variables: &mut Vec<String>) -> Option<String> {
    fields.sort_by(|left, right| left.0.cmp(&right.0));
    let shown = fields
        .into_iter()
        .map(|(label, ty)| Some(format!("{label}:{}", show(ty, variables)?)));
    Some(shown.collect::<Option<Vec<_>>>()?.join(","))
}

#[test]
fn tells_types_apart() {
    assert!(same_type("{b:'x, a:'y} -> 'x", "{a:α, b:β} → β"));
    assert!(!same_type("{b:'x, a:'y} -> 'x", "{a:α, b:β} → α"));
    assert!(!same_type("{x:Nat | {x:Bool}}", "{x:Bool | {x:Nat}}"));
    assert!(!same_type("{x:Nat}", "{x:Nat | ρ}"));
    assert!(!same_type("", ""));
}

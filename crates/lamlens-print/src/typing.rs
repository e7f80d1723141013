//! The answer to `#infer`: a term, its type, and the environment that it needs.

use lamlens_core::elaborate::AMBIENT;
use lamlens_core::expr::Expr;
use lamlens_types::ty::Type;

use crate::terms::print_open;
use crate::types::TypePrinter;

pub struct Typing {
    pub environment: String,
    pub ty: String,
    /// `E ⊢ t : A`
    pub answer: String,
}

pub fn typing(
    environment: &Type,
    term: Option<&Expr>,
    ty: &Type,
    types: &mut TypePrinter<'_>,
) -> Typing {
    let (environment, ty, style) = (types.print(environment), types.print(ty), types.style());
    let term = term.map_or_else(
        || style.notation.spell("…"),
        |term| print_open(term, Some(AMBIENT), &[], types),
    );
    Typing {
        answer: format!("{environment} {} {term} : {ty}", style.notation.symbol("⊢")),
        environment,
        ty,
    }
}

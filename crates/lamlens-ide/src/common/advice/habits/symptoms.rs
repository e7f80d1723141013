//! Reads from a problem what it shows of its cause.

use lamlens_habits::Symptom;
use lamlens_hir::{Body, Site, Switches, Term, TermId};
use lamlens_types::problem::{Mismatch, Problem, ProblemKind, Role, Shape};
use lamlens_types::solver::reduce::exposed;
use lamlens_types::solver::subtype::Reason;
use lamlens_types::ty::{Type, TypeKind};

pub(super) fn symptoms(problem: &Problem, body: &Body, without: Switches) -> Vec<Symptom> {
    let found = |ty: &Type| {
        // A function that is written out is not one that was left uncalled.
        let is_written = matches!(problem.site, Site::Term(term) if matches!(body.terms[term], Term::Lambda(..) | Term::PatternLambda(..)));
        match exposed(ty, without).kind() {
            TypeKind::Cell(..) => vec![Symptom::Cell],
            TypeKind::Record(..) => vec![Symptom::Record],
            TypeKind::Arrow(..) if is_written => Vec::new(),
            TypeKind::Arrow(parameter, _) if *parameter.expanded().kind() == TypeKind::Unit => {
                vec![Symptom::Function, Symptom::FunctionOfUnit]
            }
            TypeKind::Arrow(..) | TypeKind::Quantified(..) => vec![Symptom::Function],
            _ => Vec::new(),
        }
    };
    match &problem.kind {
        ProblemKind::Mismatch(mismatch) => {
            let mut symptoms = match mismatch.failure.reason {
                Reason::Infinite { .. } | Reason::Escapes { .. } => return Vec::new(),
                // A handler is meant to be a function.
                _ if matches!(mismatch.role, Role::Handler) => return Vec::new(),
                _ => of_role(mismatch, body, without),
            };
            symptoms.extend(found(&mismatch.failure.at(mismatch.depth).sub));
            symptoms
        }
        ProblemKind::WrongShape { wanted, ty, .. } => {
            let mut symptoms = found(ty);
            match wanted {
                Shape::Function if symptoms.contains(&Symptom::Record) => {
                    symptoms.extend([Symptom::Applied, Symptom::AppliedRecord]);
                }
                Shape::Function => symptoms.push(Symptom::Applied),
                Shape::Readable => symptoms.push(Symptom::NoCell),
                Shape::Record | Shape::Environment => symptoms.push(Symptom::NoField),
                _ => {}
            }
            symptoms
        }
        ProblemKind::MissingTypeArguments(missing) if missing.expected.is_some() => {
            vec![Symptom::Function]
        }
        ProblemKind::MissingTypeArguments(_) => vec![Symptom::Applied],
        ProblemKind::MissingField { .. } | ProblemKind::HiddenByEnvironment { .. } => {
            vec![Symptom::NoField]
        }
        ProblemKind::KindMismatch { wanted: None, .. } => vec![Symptom::AppliedType],
        ProblemKind::MissingArms(_) => vec![Symptom::MissingArm],
        ProblemKind::TypeAsTerm(_) => vec![Symptom::TypeAsTerm],
        ProblemKind::Precedence { .. } => vec![Symptom::Operand],
        _ => Vec::new(),
    }
}

fn of_role(mismatch: &Mismatch, body: &Body, without: Switches) -> Vec<Symptom> {
    match mismatch.role {
        Role::Argument { function } if is_raise(body, function) => Vec::new(),
        Role::Argument { .. } => match exposed(&mismatch.failure.at(0).sup, without).kind() {
            TypeKind::Record(..) => vec![Symptom::Argument, Symptom::ArgumentForRecord],
            _ => vec![Symptom::Argument],
        },
        Role::Operand { .. } => vec![Symptom::Operand],
        Role::Condition => vec![Symptom::Condition],
        _ => Vec::new(),
    }
}

/// Its result has every type, so it would take any further arguments, in any order.
fn is_raise(body: &Body, function: TermId) -> bool {
    matches!(&body.terms[function], Term::Var(name) if name == "raise")
}

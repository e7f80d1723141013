//! A hash of a judgement's form, which finds a premise among thousands. It is only a hint: judgements that
//! are the same up to definitions may differ in it.

use std::hash::{Hash, Hasher};
use std::mem::discriminant;

use lamlens_core::expr::ExprKind;
use lamlens_core::judgement::Claim;
use lamlens_types::ty::{Type, TypeKind};
use rustc_hash::FxHasher;

use crate::system::System;

impl System {
    pub(crate) fn outline(&self, claim: &Claim) -> u64 {
        let mut hasher = FxHasher::default();
        match claim {
            Claim::Typing(term, ty) => {
                let (mut pending, mut has_binder) = (vec![term], false);
                while let Some(part) = pending.pop().filter(|_| self.spend(1)) {
                    match part.kind() {
                        ExprKind::Literal(literal) => literal.hash(&mut hasher),
                        ExprKind::Global(_, name) | ExprKind::Project(_, name) => {
                            name.hash(&mut hasher);
                        }
                        // A bound variable has another id in each judgement.
                        ExprKind::Local(id) if !has_binder => id.hash(&mut hasher),
                        kind => discriminant(kind).hash(&mut hasher),
                    }
                    let mut parts = 0..part.kind().parts().len();
                    has_binder |= parts.any(|it| part.kind().binders_over(it).next().is_some());
                    pending.extend(part.kind().parts());
                }
                self.outline_type(ty, &mut hasher);
            }
            Claim::Subtyping(sub, sup) => {
                self.outline_type(sub, &mut hasher);
                self.outline_type(sup, &mut hasher);
            }
            Claim::Kinding(..) | Claim::Step(..) => {}
        }
        hasher.finish()
    }

    fn outline_type(&self, ty: &Type, hasher: &mut FxHasher) {
        let mut pending = vec![ty];
        while let Some(part) = pending.pop().filter(|_| self.spend(1)) {
            match part.kind() {
                TypeKind::Base(name, _) | TypeKind::Abbreviation(name, ..) => name.hash(hasher),
                TypeKind::Record(fields, _) | TypeKind::Variant(fields, _) => {
                    for field in fields {
                        field.label.hash(hasher);
                    }
                    pending.extend(part.kind().parts());
                }
                kind => {
                    discriminant(kind).hash(hasher);
                    pending.extend(kind.parts());
                }
            }
        }
    }
}

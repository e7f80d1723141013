//! The typing rules of records, variants and lists.

use lamlens_core::expr::{Expr, ExprKind};
use lamlens_hir::{CONS, Literal, NIL, Name, Switch};
use lamlens_types::ty::{Field, Origin, Type, TypeKind};

use crate::premises::{Instance, Taken};
use crate::terms::spelt;
use crate::types::{Row, any};
use crate::why::{Checked, Piece, Why, type_is_not};

impl Instance<'_> {
    //  Γ ⊢ tᵢ : Tᵢ for each i       Γ ⊢ tᵢ : Tᵢ for each i    Γ ⊢ r : R
    //  ──────────────────────     ─────────────────────────────────── T-Rcd, T-Extn
    //  Γ ⊢ {lᵢ=tᵢ} : {lᵢ:Tᵢ}          Γ ⊢ {lᵢ=tᵢ | r} : {lᵢ:Tᵢ | R}
    pub(super) fn record(
        &mut self,
        fields: &[(Name, Expr)],
        tail: Option<&Expr>,
        ty: &Type,
    ) -> Checked {
        let outline = Vec::from_iter(
            fields
                .iter()
                .map(|(label, _)| Field::new(label, any(), Origin::Unknown)),
        );
        let outline = Type::new(
            TypeKind::Record(outline, tail.map(|_| any())),
            Origin::Unknown,
        );
        let misfit = || {
            Why::new(
                "gives a type like {} here, with the term's labels in the term's order, and not {}",
                [(&outline).into(), ty.into()],
            )
            .marking([ty.into()])
        };
        let Row {
            fields: mut own,
            tail: end,
        } = self
            .system
            .record(if ty.is_error() { &outline } else { ty })
            .ok_or_else(misfit)?;
        let rest = Row {
            fields: own.split_off(fields.len().min(own.len())),
            tail: end,
        };
        let has_labels = own
            .iter()
            .map(|it| &it.label)
            .eq(fields.iter().map(|it| &it.0));
        if !has_labels || tail.is_none() && (!rest.fields.is_empty() || rest.tail.is_some()) {
            return Err(misfit());
        }
        for ((_, part), field) in fields.iter().zip(&own) {
            self.typing("a field", part, &field.ty)?;
        }
        tail.map_or(Ok(()), |tail| {
            self.typing("the record", tail, &rest.into_record())
                .map(drop)
        })
    }

    /// The type of a record's field, and that of the rest.
    pub(super) fn without_field(&mut self, record: &Expr, label: &Name) -> Checked<(Type, Type)> {
        let premise = self.typing("the record", record, &any())?;
        if premise.ty().is_error() {
            return Ok((any(), any()));
        }
        let mut row = self
            .system
            .record(&premise.ty())
            .ok_or_else(|| premise.is_not("the record", "that of a record"))?;
        let field = row
            .remove(label)
            .ok_or_else(|| lacks_label(&premise, label))?;
        Ok((field, row.into_record()))
    }

    //        Γ ⊢ tⱼ : Tⱼ
    //  ─────────────────────────────── T-Variant, and T-Inl and T-Inr
    //  Γ ⊢ <lⱼ=tⱼ> as <lᵢ:Tᵢ> : <lᵢ:Tᵢ>
    pub(super) fn variant(&mut self, label: &Name, payload: &Expr, ty: &Type) -> Checked {
        let mut own = self.system.head(ty);
        while let Some(unfolding) = self.system.unfolding(&own).filter(|it| {
            !it.is_error() && !self.system.lacks(Switch::EquiRecursion) && self.system.spend(1)
        }) {
            own = unfolding;
        }
        let case = match self.system.variant(&own) {
            _ if own.is_error() => any(),
            None => return Err(type_is_not("a variant or a sum", ty)),
            Some(row) => row.get(label).cloned().ok_or_else(|| {
                Why::new(
                    "needs the type to have a case {}, and {} has none",
                    [label.into(), ty.into()],
                )
                .marking([ty.into()])
            })?,
        };
        self.typing("the payload", payload, &case).map(drop)
    }

    pub(super) fn element(&self, list: &Type) -> Checked<Type> {
        let system = self.system;
        let by_unfolding = || {
            system
                .record(system.variant(&system.unfolding(list)?)?.get(CONS)?)?
                .get("1")
                .cloned()
        };
        let element = if list.is_error() {
            Some(any())
        } else {
            list.element().cloned().or_else(by_unfolding)
        };
        let is_list = |it: &Type| system.are_same(&Type::list(it.clone(), Origin::Unknown), list);
        element
            .filter(is_list)
            .ok_or_else(|| type_is_not("a `List`", list))
    }
}

fn lacks_label(premise: &Taken, label: &Name) -> Box<Why> {
    let why = Why::new(
        "needs the record's type to have a field {}, but this premise gives {}",
        [label.into(), (&premise.ty()).into()],
    );
    why.in_premise(premise.index)
        .marking([Piece::Type(premise.ty())])
}

pub(super) fn head_and_tail(list: &Expr) -> Option<[&Expr; 2]> {
    match list.kind() {
        ExprKind::Variant(label, pair) if label == CONS && pair.fields()?.len() == 2 => {
            Some([pair.field(&"1".into())?, pair.field(&"2".into())?])
        }
        _ => None,
    }
}

pub(super) fn elements(mut list: &Expr) -> Option<Vec<&Expr>> {
    let mut elements = Vec::new();
    while let Some([head, tail]) = head_and_tail(list) {
        elements.push(head);
        list = tail;
    }
    let is_unit = |it: &Expr| matches!(spelt(it).kind(), ExprKind::Literal(Literal::Unit));
    matches!(list.kind(), ExprKind::Variant(label, payload) if label == NIL && is_unit(payload))
        .then_some(elements)
}

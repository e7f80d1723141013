//! Lowers `#steps`, `#prove` and `#rule`.

use std::mem;

use lamlens_syntax::ast::{self, AstNode, Node};
use lamlens_syntax::{ErrorClass, SyntaxKind, with_stack};

use super::Lowering;
use super::types::kind;
use crate::{
    ByHand, IdentId, LinkSign, Work, WrittenContext, WrittenEntry, WrittenJudgement, WrittenLink,
    WrittenNode, WrittenState, name,
};

/// The first child of this sort, and whether the parser has put it in an `Error`.
fn confined<'t, N: AstNode<'t>>(parent: Node<'t>) -> (Option<N>, bool) {
    match parent.children().next() {
        Some(error) if error.kind() == SyntaxKind::Error => {
            (error.children().find_map(N::cast), true)
        }
        first => (first.and_then(N::cast), false),
    }
}

impl Lowering {
    pub(super) fn by_hand(&mut self, item: ast::ByHand) -> Option<ByHand> {
        let mut nodes = Vec::new();
        if let Some(root) = item.inference() {
            self.inference(root, false, &mut nodes);
        }
        // With a brace too many or too few, a premise may stand under the wrong conclusion.
        if (self.map.errors.iter()).any(|error| error.class != ErrorClass::Local) {
            for node in &mut nodes {
                node.has_syntax_error = true;
            }
        }
        let work = match item.name()?.text() {
            "#prove" => Work::Prove(nodes),
            "#rule" => Work::Rule(nodes),
            _ => Work::Steps(
                self.confined_state(item.syntax()),
                ast::all(item).map(|link| self.link(link)).collect(),
            ),
        };
        Some(ByHand {
            work,
            substitutions: mem::take(&mut self.substitutions),
        })
    }

    fn place(&mut self, node: Node<'_>) -> IdentId {
        self.implied_ident("_".into(), node.text_range())
    }

    fn rule_name(&mut self, rule: Option<ast::RuleName>) -> Option<IdentId> {
        let node = rule?.syntax();
        let is_whole = node.children().all(|it| it.kind() != SyntaxKind::Error);
        let text = String::from_iter(node.to_string().split_whitespace());
        (is_whole && !text.is_empty()).then(|| self.implied_ident(name(&text), node.text_range()))
    }

    fn link(&mut self, link: ast::Link) -> WrittenLink {
        let mut tokens = link.syntax().tokens();
        let first = tokens.next();
        let sign = match first.map(|token| token.kind()) {
            _ if tokens.any(|it| it.kind() == SyntaxKind::Ellipsis) => Some(LinkSign::AndSoOn),
            Some(SyntaxKind::LongArrow) => Some(LinkSign::OneStep),
            Some(SyntaxKind::StarredArrow) => Some(LinkSign::AnySteps),
            Some(SyntaxKind::Equals) => Some(LinkSign::NoStep),
            _ => None,
        };
        let range = first.map_or(link.syntax().text_range(), |it| it.text_range());
        WrittenLink {
            sign,
            place: self.implied_ident("_".into(), range),
            to: self.confined_state(link.syntax()),
            rule: self.rule_name(link.rule()),
        }
    }

    fn confined_state(&mut self, parent: Node<'_>) -> Option<WrittenState> {
        let (state, has_syntax_error) = confined(parent);
        Some(WrittenState {
            has_syntax_error,
            ..self.state(state?)
        })
    }

    fn state(&mut self, state: ast::State) -> WrittenState {
        WrittenState {
            place: self.place(state.syntax()),
            term: self.term(state.term()),
            store: (ast::all::<ast::StoreCell>(state))
                .map(|cell| (self.ident(cell.name()), self.term(cell.content())))
                .collect(),
            has_syntax_error: false,
        }
    }

    /// Adds a node and all above it, and gives its index.
    fn inference(
        &mut self,
        inference: ast::Inference,
        has_broken_gamma: bool,
        nodes: &mut Vec<WrittenNode>,
    ) -> usize {
        let (written, has_syntax_error) = confined::<ast::Judgement>(inference.syntax());
        let context = written.and_then(|it| ast::all::<ast::Context>(it).next());
        let inherits = context.is_none_or(|context| {
            let mut signs = context.syntax().tokens().map(|token| token.kind());
            signs.any(|kind| matches!(kind, SyntaxKind::Gamma | SyntaxKind::Ellipsis))
        });
        let is_faulty = |context: ast::Context| {
            let (range, last) = (
                context.syntax().text_range(),
                context.syntax().tokens().last(),
            );
            last.is_none_or(|token| token.kind() != SyntaxKind::Turnstile)
                || (self.map.errors.iter()).any(|error| range.contains_range(error.range))
        };
        let has_broken_context =
            inherits && has_broken_gamma || has_syntax_error && context.is_none_or(is_faulty);
        let hidden = (!inherits).then(|| mem::take(&mut self.type_binders));
        let entries = context.into_iter().flat_map(|it| it.syntax().children());
        let entries = Vec::from_iter(entries.filter_map(|entry| self.entry(entry)));
        let type_variables = Vec::from_iter(entries.iter().filter_map(|entry| match entry {
            WrittenEntry::Type(binder) => Some(binder.name),
            _ => None,
        }));
        let index = nodes.len();
        nodes.push(WrittenNode {
            place: self.place(written.map_or(inference.syntax(), |it| it.syntax())),
            judgement: written.and_then(|it| self.judgement(it)),
            context: WrittenContext { inherits, entries },
            has_syntax_error: has_syntax_error || has_broken_context,
            rule: self.rule_name(inference.rule()),
            premises: Vec::new(),
        });
        for premise in inference.premises().into_iter().flat_map(ast::all) {
            let premise = with_stack(|| self.inference(premise, has_broken_context, nodes));
            nodes[index].premises.push(premise);
        }
        for variable in type_variables {
            self.unbind_type(variable);
        }
        if let Some(outer) = hidden {
            self.type_binders = outer;
        }
        index
    }

    fn entry(&mut self, entry: Node<'_>) -> Option<WrittenEntry> {
        if let Some(parameter) = ast::TypeParam::cast(entry) {
            let binder = self.type_binder(parameter);
            self.bind_type(binder.name);
            return Some(WrittenEntry::Type(binder));
        }
        let Some(assumption) = ast::Assumption::cast(entry) else {
            return Some(WrittenEntry::Environment(
                self.ty(Some(ast::Type::cast(entry)?)),
            ));
        };
        let name = self.ident(assumption.name());
        let mut types = Vec::from_iter(ast::all(assumption).map(|ty| self.ty(Some(ty))));
        Some(WrittenEntry::Term {
            name,
            ty: types.pop().unwrap_or_else(|| self.ty(None)),
            quantified: types,
        })
    }

    fn judgement(&mut self, judgement: ast::Judgement) -> Option<WrittenJudgement> {
        Some(match judgement {
            ast::Judgement::Typing(node) => {
                WrittenJudgement::Typing(self.term(node.term()), self.ty(node.ty()))
            }
            ast::Judgement::Subtyping(node) => {
                WrittenJudgement::Subtyping(self.ty(node.sub()), self.ty(node.sup()))
            }
            ast::Judgement::Kinding(node) => {
                WrittenJudgement::Kinding(self.ty(node.ty()), node.kind().map(|it| kind(Some(it))))
            }
            ast::Judgement::Reduction(node) => {
                let (from, to) = (node.from()?, node.to()?);
                WrittenJudgement::Step(self.state(from), self.state(to))
            }
        })
    }
}

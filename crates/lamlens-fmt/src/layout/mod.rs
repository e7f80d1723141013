//! The layout of one item, as in the listings of TAPL: what doesn't fit on a line hangs under the
//! start of its construct.
//!
//! A node is its tokens and subnodes in order, so none can be lost. Each kind only says what goes
//! between them, and how they are grouped.

mod by_hand;

use lamlens_syntax::SyntaxKind::{self, *};
use lamlens_syntax::operators::{Associativity, Infix};
use lamlens_syntax::{SyntaxElement, SyntaxNode, ast, line_breaks, with_stack};
use pretty::{Arena, DocAllocator, DocBuilder};

use crate::gaps::normalised;
use crate::parts::{Gap, Part, inside_blank, parts, spaced, tight_before};

/// Deeper nesting is not indented further, so that the output stays in proportion.
const MAX_INDENT: usize = 60;
const INDENT: usize = 2;

type Doc<'a> = DocBuilder<'a, Arena<'a>>;

pub(crate) fn item(node: &SyntaxNode, columns: usize) -> String {
    let arena = Arena::new();
    Layout { arena: &arena }
        .node(node)
        .pretty(columns)
        .to_string()
}

/// A run of `→`, or of an operator that associates to the right, is broken after each sign.
fn ends_its_line(sign: SyntaxKind) -> bool {
    sign == Arrow || Infix::of(sign).is_some_and(|it| it.associativity == Associativity::Right)
}

/// Whether the operands of a run are equals, which start in one column.
fn lines_up(node: &SyntaxNode, parts: &[Part]) -> bool {
    let joins = |part: &Part| part.kind() != ColonEquals && ends_its_line(part.kind());
    node.kind() == BinaryType || parts.iter().any(joins)
}

#[derive(Clone, Copy)]
struct Layout<'a> {
    arena: &'a Arena<'a>,
}

impl<'a> Layout<'a> {
    /// Later lines start this far to the right of where `doc` does.
    fn hang(self, indent: usize, doc: Doc<'a>) -> Doc<'a> {
        let (arena, doc) = (self.arena, doc.into_doc());
        arena.column(move |column| {
            arena
                .nesting(move |nesting| {
                    DocBuilder(arena, doc.into())
                        .nest((column + indent).min(MAX_INDENT) as isize - nesting as isize)
                        .into_doc()
                })
                .into_doc()
        })
    }

    /// The comments before a part, if any, and whether a line break follows them. Each stays on the
    /// line of the token before, or on a line of its own.
    fn comments(self, part: &Part) -> (Option<Doc<'a>>, bool) {
        let (arena, mut doc, mut is_broken, mut has_comment) =
            (self.arena, self.arena.nil(), false, false);
        for token in &part.trivia {
            if token.kind() == Whitespace {
                is_broken = line_breaks(token.text()) > 0;
            } else {
                doc += if is_broken {
                    arena.hardline()
                } else {
                    arena.space()
                } + arena.text(normalised(token.text()));
                (is_broken, has_comment) = (false, true);
            }
        }
        (has_comment.then_some(doc), is_broken)
    }

    /// The gap before a part, with its comments.
    fn gap(self, part: &Part, gap: Gap) -> Doc<'a> {
        let (arena, (comments, is_broken)) = (self.arena, self.comments(part));
        let has_comment = comments.is_some();
        arena.concat(comments)
            + match gap {
                Gap::Break => arena.hardline(),
                _ if is_broken && (has_comment || gap == Gap::Kept) => arena.hardline(),
                Gap::Line | Gap::Kept if !has_comment => arena.line(),
                Gap::Nothing
                    if !has_comment
                        || matches!(part.kind(), Semicolon | Comma | RParen | RBrace) =>
                {
                    arena.nil()
                }
                _ => arena.space(),
            }
    }

    fn element(self, part: &Part) -> Doc<'a> {
        match &part.element {
            SyntaxElement::Node(node) => self.node(node),
            SyntaxElement::Token(token) => self.arena.text(normalised(token.text())),
        }
    }

    fn after(self, gap: Gap, part: &Part) -> Doc<'a> {
        self.gap(part, gap) + self.element(part)
    }

    /// The parts, with what `gap` says between the kinds of each two. The first one's own gap is
    /// the caller's.
    fn joined(self, parts: &[Part], gap: impl Fn(&Part, &Part) -> Gap) -> Doc<'a> {
        let rest = parts.windows(2).map(|pair| {
            let (previous, next) = (&pair[0], &pair[1]);
            self.after(
                inside_blank(previous, next).unwrap_or_else(|| gap(previous, next)),
                next,
            )
        });
        let first = parts.first().map(|first| self.element(first));
        self.arena.concat(first.into_iter().chain(rest))
    }

    /// A heading, and a last part that moves to the next line if it must.
    fn clause(self, parts: &[Part]) -> Doc<'a> {
        match parts {
            [heading @ .., last] if !heading.is_empty() => self.hang(
                INDENT,
                self.joined(heading, spaced) + self.after(Gap::Line, last).group(),
            ),
            _ => self.joined(parts, |_, _| Gap::Space),
        }
    }

    /// `letrec B and B …`, or any one binding, with its `in` if that comes next.
    fn bindings(self, parts: &[Part], closing: Option<&Part>) -> Doc<'a> {
        let mut all = Vec::from_iter(parts.chunk_by(|_, next| next.kind() != AndKw));
        let last = all.pop().map(|last| (last, closing));
        let all = all.into_iter().map(|it| (it, None)).chain(last);
        self.arena.concat(all.map(|(binding, closing)| {
            let (first, is_item) = (&binding[0], parts[0].is_in(RecursiveDefinition));
            let blank = (is_item && first.follows_blank_line()).then(|| self.arena.hardline());
            let gap = (first.kind() == AndKw).then(|| self.gap(first, Gap::Kept));
            self.arena.concat(blank.into_iter().chain(gap)) + self.binding(binding, closing)
        }))
    }

    /// A function is set out as in ML: once its body leaves the first line, each arm of a `case`
    /// has a line of its own, and so has the `in`.
    fn binding(self, parts: &[Part], closing: Option<&Part>) -> Doc<'a> {
        let closed = |gap: Gap| closing.map(|keyword| self.after(gap, keyword));
        let first_parameter = parts.iter().position(|part| part.kind() == Param);
        let Some((first_parameter, (body, heading))) = first_parameter.zip(parts.split_last())
        else {
            return self.clause(parts).append(closed(Gap::Space));
        };
        let (name, rest) = heading.split_at(first_parameter);
        let rest = rest.chunk_by(|_, next| !matches!(next.kind(), Param | Colon));
        let rest =
            rest.map(|run| (self.gap(&run[0], Gap::Line) + self.joined(run, spaced)).group());
        let heading = self.joined(name, spaced) + self.arena.concat(rest);
        let term = match body.node_of(Case) {
            Some(case) => self.hang(0, with_stack(|| self.case(&self::parts(case)))),
            None => self.element(body),
        };
        let body = (self.gap(body, Gap::Line) + term).nest(INDENT as isize);
        self.hang(
            0,
            heading.nest(2 * INDENT as isize) + body.append(closed(Gap::Line)).group(),
        )
    }

    fn node(self, node: &SyntaxNode) -> Doc<'a> {
        let parts = parts(node);
        with_stack(|| match node.kind() {
            TermItem | Definition | RecursiveDefinition | TypeDefinition | TypeDeclaration
            | PackageDefinition | Directive | Import | FreeVariable => {
                self.item(node.kind(), &parts)
            }
            ByHand | Inference | Premises | Typing | Subtyping | Kinding | Reduction | Context
            | Assumption | State | StoreCell | Link | Substitution => {
                self.by_hand(node.kind(), &parts)
            }
            BinderType if parts[0].kind() == LBrace => self.package(&parts),
            Pack => self.package(&parts),
            Lambda | Mu | BinderType => self.hang(INDENT, self.abstraction(&parts)),
            Let | Unpack | If | Try => self.hang(0, self.chain(&parts).group()),
            Case => self.hang(0, self.case(&parts).group()),
            Arm => self.clause(&parts),
            Apply | TypeApply | ApplyType | Binary | BinaryType => self.hang(
                if lines_up(node, &parts) { 0 } else { INDENT },
                self.operators(node).group(),
            ),
            Sequence => self.hang(
                0,
                self.joined(&parts, tight_before(Semicolon, Gap::Kept))
                    .group(),
            ),
            List | ListPattern if parts.iter().all(Part::is_short) => self.filled(&parts),
            Paren | ParenType | Tuple | List | Record | RecordType | VariantType | ParenPattern
            | TuplePattern | ListPattern | RecordPattern => self.bracketed(&parts),
            Restrict | Ascribe | CellType | PrefixPattern | ConsPattern => {
                self.joined(&parts, |_, _| Gap::Space)
            }
            Error => self.arena.text(normalised(&node.to_string())),
            _ => self.joined(&parts, |_, _| Gap::Nothing),
        })
    }

    fn item(self, kind: SyntaxKind, parts: &[Part]) -> Doc<'a> {
        let (body, end) =
            parts.split_at(parts.len() - usize::from(parts[parts.len() - 1].kind() == Semicolon));
        let body = match kind {
            Definition | RecursiveDefinition => self.bindings(body, None).group(),
            TypeDefinition | PackageDefinition => self.clause(body),
            TypeDeclaration if let Some(parameter) = body[0].node_of(TypeParam) => {
                self.clause(&self::parts(parameter))
            }
            FreeVariable => self.joined(body, |_, _| Gap::Nothing),
            _ => self.hang(
                if kind == TermItem { 0 } else { INDENT },
                self.joined(body, tight_before(Comma, Gap::Space)),
            ),
        };
        body + self.arena.concat(
            end.iter()
                .map(|semicolon| self.after(Gap::Nothing, semicolon)),
        )
    }

    /// `λx. λy.` stay together as far as they fit, and the body follows.
    fn abstraction(self, parts: &[Part]) -> Doc<'a> {
        let Some((body, heading)) = parts.split_last() else {
            return self.arena.nil();
        };
        let heading = self.joined(heading, |previous, next| {
            match (previous.kind(), next.kind()) {
                (_, Dot) => Gap::Nothing,
                (LambdaSign | MuSign | ForAll | Exists, _) if !previous.is_word() => Gap::Nothing,
                _ => Gap::Space,
            }
        });
        let is_braced = |inner: &&SyntaxNode| {
            inner
                .first_token()
                .is_some_and(|first| first.kind() == LBrace)
        };
        heading
            + match body
                .node_of(Lambda)
                .or(body.node_of(BinderType).filter(|inner| !is_braced(inner)))
            {
                Some(inner) => {
                    self.gap(body, Gap::Line).group()
                        + with_stack(|| self.abstraction(&self::parts(inner)))
                }
                None => self.after(Gap::Line, body).group(),
            }
    }

    /// `{*T, t} as U` or `{∃X, T}`. What follows the comma may move to the next line.
    fn package(self, parts: &[Part]) -> Doc<'a> {
        let rest = parts
            .windows(2)
            .map(|pair| match (pair[0].kind(), pair[1].kind()) {
                (Comma, _) => self.after(Gap::Kept, &pair[1]).group(),
                (RBrace, AsKw) => self.gap(&pair[1], Gap::Kept).group() + self.element(&pair[1]),
                _ => self.after(spaced(&pair[0], &pair[1]), &pair[1]),
            });
        self.hang(1, self.element(&parts[0]) + self.arena.concat(rest))
    }

    /// A `let`, `if` or `try`, and the like ones that end it, a clause to a line.
    fn chain(self, parts: &[Part]) -> Doc<'a> {
        let (last, kind) = (&parts[parts.len() - 1], parts[0].kind());
        let keyword = |kind: SyntaxKind| parts.iter().position(|part| part.kind() == kind);
        let ending = |like: SyntaxKind| {
            last.node_of(like)
                .map(|inner| with_stack(|| self.chain(&self::parts(inner))))
        };
        if let Some(end) = keyword(InKw) {
            let binding = match keyword(WithKw) {
                Some(with) => {
                    let handler =
                        self.gap(&parts[with], Gap::Line) + self.clause(&parts[with..end]);
                    self.binding(&parts[..with], None)
                        + handler.group()
                        + self.after(Gap::Space, &parts[end])
                }
                None => self.bindings(&parts[..end], Some(&parts[end])),
            };
            return binding
                + self.gap(last, Gap::Kept)
                + ending(Let)
                    .or_else(|| ending(Unpack))
                    .unwrap_or_else(|| self.element(last));
        }
        let (first, second) = parts.split_at(parts.len() - 2);
        let next = ending(If)
            .filter(|_| kind == IfKw)
            .map(|next| self.element(&second[0]) + self.gap(last, Gap::Space) + next);
        self.clause(first)
            + self.gap(&second[0], Gap::Kept)
            + next.unwrap_or_else(|| self.clause(second))
    }

    fn case(self, parts: &[Part]) -> Doc<'a> {
        let of = parts.iter().position(|part| part.kind() == OfKw);
        let (heading, arms) = parts.split_at(of.map_or(0, |of| of + 1));
        let arms = arms
            .iter()
            .enumerate()
            .map(|(index, part)| match (index, part.kind()) {
                (_, Bar) => self.after(Gap::Kept, part),
                (0, _) => self.after(Gap::Kept, part).nest(INDENT as isize),
                _ => self.after(Gap::Space, part),
            });
        self.joined(heading, |_, _| Gap::Space) + self.arena.concat(arms)
    }

    /// A run of one operator, or of applications, breaks at each or at none.
    fn operators(self, node: &SyntaxNode) -> Doc<'a> {
        let parts = parts(node);
        // Term and type arguments make one run.
        let operator = |node: &SyntaxNode| match node.kind() {
            TypeApply => (Apply, None),
            kind => (
                kind,
                ast::first_token(ast::Node::new(&node.green(), 0.into())).map(ast::Token::kind),
            ),
        };
        let operand = |part: &Part| match part
            .element
            .as_node()
            .filter(|inner| operator(inner) == operator(node))
        {
            Some(inner) => with_stack(|| self.operators(inner)),
            None => self.element(part),
        };
        match &parts[..] {
            [function, argument @ ..] if node.kind() == TypeApply => {
                operand(function)
                    + self.gap(&argument[0], Gap::Space)
                    + self.joined(argument, |_, _| Gap::Nothing)
            }
            [left, sign, right] if ends_its_line(sign.kind()) => {
                operand(left)
                    + self.after(Gap::Space, sign)
                    + self.gap(right, Gap::Line)
                    + operand(right)
            }
            [left, sign, right] => {
                operand(left)
                    + self.after(Gap::Line, sign)
                    + self.gap(right, Gap::Space)
                    + operand(right)
            }
            [function, argument] => operand(function) + self.after(Gap::Line, argument),
            _ => self.joined(&parts, |_, _| Gap::Space),
        }
    }

    /// A list with as many elements on a line as fit. The author's own rows stay.
    fn filled(self, parts: &[Part]) -> Doc<'a> {
        let inside = parts.windows(2).map(|pair| {
            if pair[0].kind() == Comma && pair[1].kind() != RBracket {
                self.after(Gap::Kept, &pair[1]).group()
            } else {
                self.after(Gap::Nothing, &pair[1])
            }
        });
        self.hang(1, self.element(&parts[0]) + self.arena.concat(inside))
    }

    /// Fields line up after the bracket. On lines of their own, they get spaces around their signs.
    fn bracketed(self, parts: &[Part]) -> Doc<'a> {
        let inside = parts.windows(2).map(|pair| {
            let (previous, part) = (pair[0].kind(), &pair[1]);
            let gap = match (previous, part.kind()) {
                (_, RParen | RBrace | RBracket | RAngle | Comma)
                | (LParen | LBrace | LBracket | LAngle, _) => Gap::Nothing,
                (Bar, _) => Gap::Space,
                _ => Gap::Kept,
            };
            self.gap(part, inside_blank(&pair[0], part).unwrap_or(gap))
                + match part.node_of(Field).map(self::parts).as_deref() {
                    Some([label, sign, value]) => {
                        let padding = || {
                            if parts.len() > 3 {
                                self.arena.space().flat_alt(self.arena.nil())
                            } else {
                                self.arena.nil()
                            }
                        };
                        self.element(label)
                            + self.gap(sign, Gap::Nothing)
                            + padding()
                            + self.element(sign)
                            + padding()
                            + self.after(Gap::Nothing, value)
                    }
                    _ => self.element(part),
                }
        });
        let whole = self.element(&parts[0]) + self.arena.concat(inside);
        self.hang(parts[0].width_of_opener(), whole.group())
    }
}

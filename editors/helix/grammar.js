// Tokens and brackets only, so that a new form of the language needs no change here.
// The tokens follow crates/lamlens-syntax. Angles aren't paired, since they also compare.

const regex = (text) => new RustRegex(text.raw[0]);
const REST = regex`[[\p{L}\p{N}\p{M}_']--[λμµ]]*`;
const words = (text) => choice(...text.split(" "));
// The closer may be missing, as it is while one types. So every text has a tree, and keeps its colours.
const enclose = (opener, part, closer) => prec.right(seq(opener, repeat(part), optional(closer)));
const outranking = (pattern) => token(prec(1, pattern));

module.exports = grammar({
  name: "lamlens",
  word: ($) => $.name,
  extras: () => [/[\s\p{White_Space}\uFEFF]/u],

  rules: {
    source_file: ($) => repeat(choice($._part, alias(words(") } ] ⟧ |]"), $.stray))),

    _part: ($) =>
      choice(
        $.name,
        $._and,
        $._let,
        $._brackets,
        $._word_of_type,
        $.keyword,
        $.boolean,
        $.number,
        $.string,
        $.directive,
        $.rule,
        $.line_comment,
        $.block_comment,
        alias("=", $.operator),
        alias(choice(":", ";"), $.punctuation),
        $.stray,
      ),

    _brackets: ($) => choice($.parentheses, $.braces, $.square_brackets, $.blank),
    parentheses: ($) => enclose("(", $._part, ")"),
    braces: ($) => enclose("{", $._part, "}"),
    square_brackets: ($) => enclose("[", $._part, "]"),
    blank: ($) => enclose(words("⟦ [|"), $._part, words("⟧ |]")),

    // `and` is a name, unless a binding follows it. A query can't look that far ahead.
    _and: ($) =>
      prec.right(
        choice(
          seq(alias("and", $.keyword), $._head, alias("=", $.operator)),
          seq(alias("and", $.name), optional($._head)),
        ),
      ),
    _head: ($) =>
      prec.right(seq($.name, repeat(choice($.name, $._brackets)), optional($._annotation))),
    _annotation: ($) =>
      prec.right(
        seq(alias(":", $.punctuation), repeat(choice($.name, $._word_of_type, $._brackets))),
      ),
    _let: ($) =>
      prec.right(seq(alias(words("let letrec rec"), $.keyword), optional(alias("and", $.name)))),
    _word_of_type: ($) =>
      choice($.type, $.type_variable, $.hole, $.binder, $.operator, $.punctuation),

    keyword: () => words("in as if then else case of try with"),
    boolean: () => words("true false"),
    binder: () => words("lambda λ \\ μ µ ∀ ∃"),
    operator: () =>
      token(
        words(
          "→ -> ⇒ => ==> ∘ @ · ∖ \\\\ / + - * × ! | ++ :: := <: && || == != ≠ < > <= ≤ ≥ >= " +
            "⟶ --> ⟶* -->* ↦ |-> ⊢ |- … ... ∅",
        ),
      ),
    punctuation: () => /[,.\u27E8\u27E9\u2329\u232A\u3008\u3009]/,

    type_variable: () => token(seq(/'[a-zA-Z]|[α-κν-ω]/, REST)),
    name: () => token(seq(regex`[[\p{L}_]--[\p{Lu}α-ωµ]]`, REST)),
    type: () => token(choice("Λ", seq(regex`[\p{Lu}--Λ]`, REST))),
    hole: () => token(seq("?", REST)),
    rule: () => /[A-Z]{1,2}(-[A-Za-z]\w*)+/,
    directive: () => /#[a-zA-Z]+/,
    number: () => /[0-9]+(\.[0-9]+)?/,
    // A string can't pass a line with a `;`. One that isn't closed stops at its `;` or its line's end.
    string: () => token(choice(/"([^"\\;]|\\(.|\n))*(;([^"\\\n]|\\.)*)?"/, /"[^";\n]*/)),

    line_comment: () => /\/\/[^\r\n]*/,
    block_comment: ($) =>
      enclose(
        outranking("/*"),
        choice($.block_comment, outranking(/[^*\/]+|[*\/]/)),
        outranking("*/"),
      ),

    // It comes last, so it takes only what nothing else does.
    stray: () => /[^\s\p{White_Space}\uFEFF()\[\]{}⟦⟧]/u,
  },
});

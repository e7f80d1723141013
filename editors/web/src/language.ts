// What Monaco knows of the language by itself: brackets, comments, and colours until the server's
// arrive.

import { languages } from "monaco-editor/editor";
import { BINDING_HEAD, NAME_REST } from "../../vscode/src/binding";

const GRAMMAR: languages.IMonarchLanguage = {
  unicode: true,
  keywords: [
    "lambda",
    "let",
    "letrec",
    "in",
    "if",
    "then",
    "else",
    "case",
    "of",
    "try",
    "with",
    "as",
    "import",
    "true",
    "false",
  ],
  tokenizer: {
    root: [
      [/\/\/.*/, "comment"],
      [/[⟦⟧]|\[\||\|\]/, "keyword"],
      [/\/\*/, "comment", "@comment"],
      [/"(?:[^"\\]|\\.)*"?/, "string"],
      [/#[a-zA-Z]+|[λμµΛ∀∃]/, "keyword"],
      // `by` is a name, unless a rule's follows it.
      [/(by\s*(?:⟦|\[\||\s)\s*)([A-Z]-[A-Za-z0-9-]+|Eta|Beta)/, ["keyword", ""]],
      [/by(?=\s+\?|\s*(?:⟦|\[\|)\s*\?)/, "keyword"],
      [/\\\\/, ""],
      [/\\/, "keyword"],
      [/(let\s*rec|let)(\s+and)(?=\s)/, ["keyword", ""]],
      [/let\s+rec(?=\s+\p{Ll})/u, "keyword"],
      [new RegExp(`and(?=${BINDING_HEAD}=(?![=>]))`, "u"), "keyword"],
      [new RegExp(String.raw`[\p{Lu}α-κν-ω']${NAME_REST}*`, "u"), "type"],
      [new RegExp(String.raw`\?${NAME_REST}*`, "u"), "annotation"],
      [
        new RegExp(String.raw`[\p{L}_]${NAME_REST}*`, "u"),
        { cases: { "@keywords": "keyword", "@default": "" } },
      ],
      [/\d+(?:\.\d+)?/, "number"],
    ],
    comment: [
      [/\/\*/, "comment", "@push"],
      [/\*\//, "comment", "@pop"],
      [/[^/*]+|[/*]/, "comment"],
    ],
  },
};

export function registerLanguage(): void {
  const { wordPattern, surroundingPairs, onEnterRules, ...rest } = LANGUAGE_CONFIGURATION;
  const optional = (pattern: string | undefined): RegExp | undefined =>
    pattern === undefined ? undefined : new RegExp(pattern);
  languages.register({ id: "lamlens" });
  languages.setMonarchTokensProvider("lamlens", GRAMMAR);
  languages.setLanguageConfiguration("lamlens", {
    ...rest,
    wordPattern: new RegExp(wordPattern.pattern, wordPattern.flags),
    surroundingPairs: surroundingPairs.map(([open, close]) => ({ open, close })),
    onEnterRules: onEnterRules.map(({ beforeText, afterText, previousLineText, action }) => ({
      beforeText: new RegExp(beforeText),
      afterText: optional(afterText),
      previousLineText: optional(previousLineText),
      action: {
        indentAction:
          action.indent === "indent" ? languages.IndentAction.Indent : languages.IndentAction.None,
        removeText: action.removeText,
      },
    })),
  });
}

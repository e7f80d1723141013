// Colours code by the extension's grammar. It gives classes, since the content policy allows no
// style in a page.

import { createHighlighter } from "shiki";
import { read } from "./pages.mjs";

/** The classes of `manual.css`, and the scopes that each is for. */
const CLASSES = {
  comment: ["comment", "punctuation.definition.comment"],
  string: ["string"],
  number: ["constant.numeric"],
  keyword: ["keyword", "storage", "constant.language", "variable.language"],
  plain: ["keyword.operator", "string.unquoted"],
  type: ["entity.name.type", "support.type"],
  function: ["entity.name.function", "support.function"],
  blank: ["punctuation.definition.template-expression.blank"],
};

const highlighter = await createHighlighter({
  langs: [
    { ...JSON.parse(read("editors/vscode/syntaxes/lamlens.json")), aliases: ["lam"] },
    ...["sh", "lua", "elisp", "toml", "ts", "json"],
  ],
  themes: [
    {
      name: "classes",
      fg: "plain",
      bg: "plain",
      settings: Object.entries(CLASSES).map(([foreground, scope]) => ({
        scope,
        settings: { foreground },
      })),
    },
  ],
});

export function escaped(text) {
  return text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function coloured(code, language) {
  if (language === "console") return code.split("\n").map(transcriptLine).join("\n");
  if (!highlighter.getLoadedLanguages().includes(language)) return escaped(code);
  // With a limit of time, a busy machine would leave the rest of a line without colours.
  const options = { lang: language, theme: "classes", tokenizeTimeLimit: 0 };
  return highlighter
    .codeToTokensBase(code, options)
    .map((line) => line.map(({ content, color }) => span(color, content)).join(""))
    .map(withGap)
    .join("\n");
}

function span(name, text) {
  return name === "plain" ? escaped(text) : `<span class="${name}">${escaped(text)}</span>`;
}

/** Marks the spaces that align a comment, which a narrow screen has no room for. */
function withGap(line) {
  return line.replace(/(?<=\S) {2,}(?=<span class="comment">)/, '<span class="gap">$&</span>');
}

function transcriptLine(line) {
  if (/^(?:error|warning)\[/.test(line)) return span(line.split("[")[0], line);
  if (!line.startsWith("$ ")) return escaped(line);
  const [, start, program, end] = /^(\$ echo ')(.*)(' \|.*)$/.exec(line) ?? [];
  const command =
    program === undefined ? escaped(line) : start + coloured(program, "lamlens") + escaped(end);
  return `<span class="command">${command}</span>`;
}

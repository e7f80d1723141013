// Turns a page's Markdown into HTML, with GitHub's anchors and a link that runs each example.

import Slugger from "github-slugger";
import MarkdownIt from "markdown-it";
import { coloured, escaped } from "./colouring.mjs";
import { addressOf, Notes, programInTranscript } from "./programs.mjs";

const SEPARATE = "<!-- lamlens: separate blocks -->";
/** Code of up to so many characters is not broken across lines. */
const SHORT_CODE = 16;

const markdown = new MarkdownIt({ html: true });
Object.assign(markdown.renderer.rules, {
  code_inline: (tokens, index) => {
    const { content } = tokens[index];
    return `<code${content.length <= SHORT_CODE ? ' class="short"' : ""}>${escaped(content)}</code>`;
  },
  table_open: () => '<div class="table"><table>',
  table_close: () => "</table></div>",
  heading_close: (tokens, index) => {
    const { tag, meta } = tokens[index];
    const anchor = `<a class="anchor" href="#${meta.id}" aria-label="Link to this section"></a>`;
    return `${tag === "h1" ? "" : anchor}</${tag}>\n`;
  },
  fence: (tokens, index) => {
    const { content, info, meta } = tokens[index];
    const [language] = wordsOf(info);
    const code = coloured(content.trimEnd(), language);
    const run =
      meta?.address === undefined
        ? ""
        : `<a class="run" href="${meta.address}" title="Open this in the playground">Run</a>`;
    return `<div class="listing ${escaped(language)}"><pre tabindex="0"><code>${code}</code></pre>${run}</div>\n`;
  },
});

/** Gives the page's `html`, and its `sections`, each with its heading and its plain text. */
export function render(page, links) {
  const tokens = markdown.parse(page.text, {});
  const [slugger, notes] = [new Slugger(), new Notes()];
  const sections = [];
  for (const [index, token] of tokens.entries()) {
    const section = sections.at(-1);
    if (token.type === "heading_open") {
      const title = textOf(tokens[index + 1]);
      const id = slugger.slug(title);
      token.attrSet("id", id);
      tokens[index + 2].meta = { id };
      sections.push({ id, title, level: Number(token.tag[1]), text: [], examples: 0 });
    } else if (token.type === "html_block") {
      notes.areSeparate ||= token.content.includes(SEPARATE);
    } else if (token.type === "inline") {
      for (const child of token.children) relink(child, page, links);
      if (tokens[index - 1].type !== "heading_open") section?.text.push(textOf(token));
    } else if (token.type === "fence") {
      section.text.push(token.content);
      const program = programIn(token, notes);
      if (program === undefined) continue;
      section.examples += 1;
      const name = program.source?.split("/").at(-1) ?? exampleName(page, section);
      token.meta = { address: addressOf(name, program.text, program.source ?? page.source) };
    }
  }
  return { html: markdown.renderer.render(tokens, markdown.options, {}), sections };
}

function wordsOf(info) {
  return info.toLowerCase().match(/[^\s,{}.]+/g) ?? ["text"];
}

function textOf({ children }) {
  const shown = children.filter(({ type }) => type !== "image" && type !== "html_inline");
  return shown.map(({ type, content }) => (type.endsWith("break") ? " " : content)).join("");
}

function relink(token, page, links) {
  const attribute = { link_open: "href", image: "src" }[token.type];
  if (attribute !== undefined)
    token.attrSet(attribute, links.resolve(token.attrGet(attribute), page.source));
}

function programIn({ info, content }, notes) {
  const [language, ...options] = wordsOf(info);
  if (language === "console") return programInTranscript(content);
  if (language !== "lamlens" && language !== "lam") return undefined;
  return { text: options.includes("ignore") ? content : notes.programOf(content) };
}

function exampleName(page, { id, level, examples }) {
  const parts = [page.name, ...(level > 1 ? [id] : []), ...(examples > 1 ? [examples] : [])];
  return `${parts.join("-")}.lam`;
}

// Writes Pagefind's index. Each section is a record, so that a result leads to its heading.

import { cpSync, readdirSync, rmSync } from "node:fs";
import * as path from "node:path";
import * as pagefind from "pagefind";
import { escaped } from "./colouring.mjs";

/** The manual has its own search box. */
const UNUSED = /-(?:ui|highlight)\./;
const LICENCES = path.join(import.meta.dirname, "../../node_modules/pagefind/LICENSE");

export async function writeSearchIndex(pages, outputPath) {
  try {
    const { index } = checked(
      await pagefind.createIndex({ includeCharacters: "#<:>=/!?^⊢→∀∃⟦⟧⟶⇒∘" }),
    );
    for (const { name, title: page, sections } of pages) {
      for (const { id, title, level, text } of sections) {
        const content = `<html lang="en"><body>
          <h1 data-pagefind-meta="title">${escaped(level === 1 ? page : title)}</h1>
          <p data-pagefind-meta="page" data-pagefind-ignore>${escaped(page)}</p>
          ${text.map((paragraph) => `<p>${escaped(paragraph)}</p>`).join("")}</body></html>`;
        const url = level === 1 ? `${name}.html` : `${name}.html#${id}`;
        checked(await index.addHTMLFile({ url, content }));
      }
    }
    checked(await index.writeFiles({ outputPath }));
    for (const name of readdirSync(outputPath).filter((name) => UNUSED.test(name)))
      rmSync(path.join(outputPath, name));
    cpSync(LICENCES, path.join(outputPath, "licences"), { recursive: true });
  } finally {
    await pagefind.close();
  }
}

function checked(answer) {
  if (answer.errors.length > 0) throw new Error(answer.errors.join("\n"));
  return answer;
}

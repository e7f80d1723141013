// The manual's pages, and their order. A source is a path from the repository's root.

import { readdirSync, readFileSync } from "node:fs";
import * as path from "node:path";

export const REPOSITORY = path.resolve(import.meta.dirname, "../../../..");
export const EXAMPLES = "test-data/examples";

/** A page of `docs` that is not listed joins the reference. */
const GROUPS = {
  Learning: ["index", "tutorial", "examples", "playground", "by-hand"],
  Reference: ["language", "diagnostics", "reasoning", "expectations", "editors", "command-line"],
  Teaching: ["homework"],
  Contributing: ["architecture", "testing", "performance"],
};

export function read(source) {
  return readFileSync(path.join(REPOSITORY, source), "utf8").replaceAll("\r\n", "\n");
}

/** In the order of the navigation. */
export function pages() {
  const docs = readdirSync(path.join(REPOSITORY, "docs"))
    .filter((file) => file.endsWith(".md"))
    .map((file) => page(path.basename(file, ".md"), `docs/${file}`));
  const all = [{ ...page("index", "README.md"), title: "Overview" }, examplesPage(), ...docs];
  const unlisted = all.filter(({ name }) => !Object.values(GROUPS).flat().includes(name));
  return Object.entries(GROUPS).flatMap(([group, names]) =>
    names
      .flatMap((name) => all.filter((page) => page.name === name))
      .concat(group === "Reference" ? unlisted : [])
      .map((page) => ({ ...page, group })),
  );
}

/** A page that shows a file which a page links to. */
export function listing(source) {
  const language = path.extname(source).slice(1) || "text";
  const fence = "`".repeat(8);
  const text = `# \`${source}\`\n\n${fence}${language}\n${read(source)}\n${fence}\n`;
  return { name: source.replace(/\W+/g, "-").toLowerCase(), source, text, title: source };
}

function page(name, source, text = read(source)) {
  return { name, source, text, title: /^# (.*)/m.exec(text)?.[1] ?? name };
}

/** The examples in their order. */
export function examples() {
  const names = readdirSync(path.join(REPOSITORY, EXAMPLES));
  return names
    .sort((a, b) => parseInt(a) - parseInt(b))
    .map((name) => {
      const [, number, first, rest] = /^(\d+)-(.)(.*)\.lam$/.exec(name);
      return { name, number, title: first.toUpperCase() + rest.replaceAll("-", " ") };
    });
}

/** It stands for the folder. */
function examplesPage() {
  const items = examples().map(
    ({ name, number, title }) => `${number}. [${title}](examples/${name})`,
  );
  const lead = "Each is a whole program with comments, and opens in the playground.";
  return page("examples", EXAMPLES, ["# Examples", "", lead, "", ...items].join("\n"));
}

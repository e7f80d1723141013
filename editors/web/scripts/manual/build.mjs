// Builds the manual from README.md and docs/*.md.

import { copyFileSync } from "node:fs";
import * as path from "node:path";
import Eleventy from "@11ty/eleventy";
import { build } from "esbuild";
import { Links } from "./links.mjs";
import { render } from "./markdown.mjs";
import { pages, REPOSITORY } from "./pages.mjs";
import { writeSearchIndex } from "./search-index.mjs";

const SOURCES = path.join(REPOSITORY, "editors", "web", "manual");

export async function buildManual(folder) {
  const links = new Links(pages());
  const rendered = (page) => ({ ...page, ...render(page, links) });
  const chapters = links.pages.map(rendered);
  const listings = [...links.listings.values()].map(rendered);
  const eleventy = new Eleventy(path.relative(".", SOURCES), path.relative(".", folder), {
    quietMode: true,
    configPath: false,
    config(settings) {
      settings.addGlobalData("chapters", chapters);
      settings.addGlobalData("documents", [...chapters, ...listings]);
    },
  });
  eleventy.disableLogger();
  await eleventy.write();
  for (const source of links.pictures)
    copyFileSync(path.join(REPOSITORY, source), path.join(folder, path.basename(source)));
  await build({
    entryPoints: ["manual.css", "search.ts"].map((file) => path.join(SOURCES, file)),
    outdir: folder,
    bundle: true,
    minify: true,
    format: "esm",
    target: "es2022",
    charset: "utf8",
    logLevel: "warning",
  });
  await writeSearchIndex(chapters, path.join(folder, "pagefind"));
}

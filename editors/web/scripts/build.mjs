// Builds the site into `dist`. With `--page-only`, the server is left as it was last built.

import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { copyFileSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import * as path from "node:path";
import process from "node:process";
import { build } from "esbuild";
import { parse } from "jsonc-parser";
import { tour } from "../../vscode/scripts/tour.mjs";
import { buildManual } from "./manual/build.mjs";
import { EXAMPLES, examples } from "./manual/pages.mjs";
import { tourSteps } from "./tour-steps.mjs";
import { withoutUnusedFeatures } from "./unused-features.mjs";

const web = path.dirname(import.meta.dirname);
const [repository, extension, dist] = ["../..", "../vscode", "dist"].map((folder) =>
  path.resolve(web, folder),
);
const bindings = path.join(web, "out", "server");
const bundling = {
  absWorkingDir: web,
  outdir: dist,
  bundle: true,
  minify: true,
  target: "es2022",
  charset: "utf8",
  logLevel: "warning",
};

function read(...parts) {
  return readFileSync(path.join(...parts), "utf8");
}

function buildServer() {
  const run = (command, ...args) =>
    execFileSync(command, args, { cwd: repository, stdio: "inherit" });
  const target = path.resolve(repository, process.env.CARGO_TARGET_DIR ?? "target");
  run(
    "bash",
    "editors/web/scripts/wasm-cargo.sh",
    "build",
    "--locked",
    "--profile",
    "web",
    "--package",
    "lamlens-web",
  );
  run(
    "cargo",
    "run",
    "--locked",
    "--package",
    "lamlens-bindgen",
    path.join(target, "wasm32-unknown-unknown", "web", "lamlens_web.wasm"),
    bindings,
  );
}

/** Its name changes with its content, so a cache never pairs it with another build's script. */
function copyServer() {
  const bytes = readFileSync(path.join(bindings, "lamlens_web_bg.wasm"));
  const name = `server-${createHash("sha256").update(bytes).digest("hex").slice(0, 8)}.wasm`;
  writeFileSync(path.join(dist, name), bytes);
  return { path: name, bytes: bytes.length };
}

async function buildServerWorker() {
  const { metafile } = await build({
    ...bundling,
    entryPoints: ["src/server-worker.ts"],
    entryNames: "[name]-[hash]",
    metafile: true,
    define: { "import.meta.url": "location.href" },
  });
  return path.basename(Object.keys(metafile.outputs)[0]);
}

function exampleFiles() {
  return [
    ...examples().map(({ name, number, title }) => ({
      name,
      title: `${number}. ${title}`,
      text: read(repository, EXAMPLES, name),
    })),
    { name: "tour.lam", title: "The language in one file", text: tour() },
  ];
}

if (!process.argv.includes("--page-only")) buildServer();
rmSync(dist, { recursive: true, force: true });
mkdirSync(dist);
const constants = {
  WASM: copyServer(),
  SERVER_WORKER: await buildServerWorker(),
  EXAMPLES: exampleFiles(),
  TOUR: tourSteps(read(repository, "docs", "tutorial.md")),
  LANGUAGE_CONFIGURATION: parse(read(extension, "language-configuration.json")),
  WORD_SEPARATORS: JSON.parse(read(extension, "package.json")).contributes.configurationDefaults[
    "[lamlens]"
  ]["editor.wordSeparators"],
};
const define = Object.fromEntries(
  Object.entries(constants).map(([name, value]) => [name, JSON.stringify(value)]),
);
await build({
  ...bundling,
  // The editor has most of its worker's code too, so the two are built together and share that.
  entryPoints: { main: "src/main.ts", "editor-worker": "monaco-editor/editor/editor.worker" },
  format: "esm",
  splitting: true,
  define,
  loader: { ".ttf": "file" },
  plugins: [withoutUnusedFeatures],
});
await build({
  ...bundling,
  entryPoints: ["src/panel-frame.ts"],
  format: "esm",
  inject: ["src/panel-api.ts"],
});
// The page's own style sheet has the editor's too.
for (const name of readdirSync(dist).filter((name) => /^playground-.*\.css$/.test(name)))
  rmSync(path.join(dist, name));
for (const page of ["index.html", "panel.html"])
  copyFileSync(path.join(web, page), path.join(dist, page));
copyFileSync(path.join(extension, "media", "icon.svg"), path.join(dist, "icon.svg"));
const monaco = path.join(web, "node_modules", "monaco-editor");
writeFileSync(
  path.join(dist, "licences.txt"),
  [
    read(repository, "LICENSE-MIT"),
    read(web, "node_modules", "fflate", "LICENSE"),
    read(monaco, "LICENSE"),
    read(monaco, "ThirdPartyNotices.txt"),
  ].join("\n\n"),
);
await buildManual(path.join(dist, "manual"));

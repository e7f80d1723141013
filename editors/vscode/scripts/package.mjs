// Builds the server, and packages lamlens.vsix with it inside.
//
//   --install        also install it, if VS Code's command line is found
//   --server PATH    take this binary, and build none
//   --target NAME    mark the package as being for one platform, such as linux-x64
//   --docs URL       where the docs folder is published. The extension's page can show pictures only from the web, so
//                    without this it has none

import { spawnSync } from "node:child_process";
import console from "node:console";
import { copyFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import process from "node:process";
import { parseArgs } from "node:util";
import { createVSIX } from "@vscode/vsce";
import { build } from "esbuild";
import { tour } from "./tour.mjs";

const extension = path.resolve(import.meta.dirname, "..");
const repository = path.resolve(extension, "../..");
const vsix = path.join(extension, "lamlens.vsix");
const { values: options } = parseArgs({
  options: {
    install: { type: "boolean" },
    server: { type: "string" },
    target: { type: "string" },
    docs: { type: "string" },
  },
});

function fail(message) {
  console.error(message);
  process.exit(1);
}

/** Cargo says where the binary is, since its target folder can be configured. */
function buildServer() {
  const args = [
    "build",
    "--release",
    "--locked",
    "--package",
    "lamlens",
    "--message-format",
    "json-render-diagnostics",
  ];
  const cargo = spawnSync("cargo", args, {
    cwd: repository,
    stdio: ["ignore", "pipe", "inherit"],
    encoding: "utf8",
    maxBuffer: Infinity,
  });
  if (cargo.error) fail("cargo was not found: install Rust, and run this again.");
  if (cargo.status !== 0) fail("The server didn't build.");
  return cargo.stdout
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line))
    .findLast((message) => message.executable).executable;
}

/** On Windows these commands are batch files, which only a shell can run. */
function runEditor(command, args, stdio) {
  if (process.platform !== "win32") return spawnSync(command, args, { stdio }).status === 0;
  return (
    spawnSync([command, ...args.map((arg) => `"${arg}"`)].join(" "), { stdio, shell: true })
      .status === 0
  );
}

function install() {
  const editor = ["code", "codium", "code-insiders"].find((command) =>
    runEditor(command, ["--version"], "ignore"),
  );
  if (editor === undefined) {
    console.log(
      `No \`code\` command was found. In VS Code, run "Extensions: Install from VSIX" and choose ${vsix}`,
    );
  } else if (runEditor(editor, ["--install-extension", vsix, "--force"], "inherit")) {
    console.log('Open a .lam file, or run "lamlens: Open the Tour".');
  } else {
    fail(`${editor} couldn't install ${vsix}`);
  }
}

function withPicturesAt(docs, page) {
  return docs === undefined ? page.replace(/^!\[.*\s+/gm, "") : page.replaceAll("../../docs", docs);
}

const server = options.server ?? buildServer();
const out = path.join(extension, "out");
rmSync(path.join(out, "server"), { recursive: true, force: true });
mkdirSync(path.join(out, "server"), { recursive: true });
copyFileSync(server, path.join(out, "server", path.basename(server)));
writeFileSync(path.join(out, "tour.lam"), tour());
for (const picture of ["vscode.png", "panel.png", "steps.png"])
  copyFileSync(path.join(repository, "docs", picture), path.join(out, picture));
for (const licence of ["LICENSE-MIT", "LICENSE-APACHE"])
  copyFileSync(path.join(repository, licence), path.join(out, licence));
writeFileSync(
  path.join(out, "page.md"),
  withPicturesAt(options.docs, readFileSync(path.join(extension, "README.md"), "utf8")),
);
const bundling = { absWorkingDir: extension, outdir: out, bundle: true, minify: true };
await build({
  ...bundling,
  entryPoints: ["src/extension.ts"],
  platform: "node",
  external: ["vscode"],
});
await build({ ...bundling, entryPoints: ["src/webview/panel.ts", "src/webview/panel.css"] });
await createVSIX({
  cwd: extension,
  packagePath: vsix,
  target: options.target,
  dependencies: false,
  allowMissingRepository: true,
  skipLicense: true,
  readmePath: "out/page.md",
});
if (options.install) install();

// What a page's examples are as programs of their own, and the playground's addresses for them.

import { existsSync } from "node:fs";
import { posix as path } from "node:path";
import { deflateRawSync } from "node:zlib";
import { EXAMPLES, read, REPOSITORY } from "./pages.mjs";

const SETTING = /#(?:calculus|untyped|strategy|without|unsound|total)\b/;
/** These bear on what follows them without being named there. */
const DECLARATION = /#rule\b|\b(?:exception|import)\b/;
const NAME = /[\p{L}_][\p{L}\p{N}_']*/gu;
/** The name that an item defines, or the names that it unpacks. */
const DEFINITION = /(?:^|;|\band\b)\s*(?:let ?rec\s+)?(\{[^;=]*\}|[\p{L}\p{N}_']+)[^;=:]*[=:]/gu;
const STRING_OR_COMMENT = /"(?:\\.|[^"\\])*"|\/\/.*|\/\*[^]*?\*\//g;

/** Follows a page's blocks as `lamlens test` does: each may go on from those above it. */
export class Notes {
  areSeparate = false;
  #above = [];

  programOf(block) {
    if (/^ *\/\/\/\/ /m.test(block))
      throw new Error("A block that has `////` is several programs, and can't be run as one.");
    if (this.areSeparate || SETTING.test(codeOf(block))) this.#above = [];
    const above = this.#above.join("\n");
    this.#above.push(block);
    return needs(codeOf(block), codeOf(above))
      ? `// From further up the page:\n\n${above}\n// The example:\n\n${block}`
      : block;
  }
}

function codeOf(text) {
  return text.replace(STRING_OR_COMMENT, " ");
}

/** When in doubt, it does. */
function needs(block, above) {
  if (SETTING.test(above) || DECLARATION.test(above)) return true;
  const heads = Array.from(above.matchAll(DEFINITION), ([, names]) => names);
  const defined = new Set(heads.join(" ").match(NAME));
  return (block.match(NAME) ?? []).some((name) => defined.has(name));
}

/** The program that a transcript is about, and the file that it is from, if it has just one. */
export function programInTranscript(transcript) {
  const [command, ...printed] = transcript.split("\n");
  const [, piped, args] = /^\$ (?:echo '(.*)' \| )?lamlens (.*)$/.exec(command) ?? [];
  if (args === undefined) return undefined;
  if (args.startsWith("handout ")) return { text: printed.join("\n") };
  const flags = args.match(/--(?:(?:calculus|without) \S+|total)/g) ?? [];
  const settings = flags.map((flag) => `#${flag.slice(2)};\n`).join("");
  if (piped !== undefined) return { text: `${settings}${piped}\n` };
  const [source, ...others] = args.match(/\S+\/[^\s:]+/g) ?? [];
  return source?.endsWith(".lam") && others.length === 0
    ? { text: settings + read(source), source }
    : undefined;
}

/** `source` is the file that the program stands in, which its imports are relative to. */
export function addressOf(name, text, source) {
  const files = new Map();
  const add = (name, text, source) => {
    files.set(name, "");
    const linked = text.replace(/^(import\s+")([^"]+)/gm, (whole, keyword, written) => {
      const imported = path.join(path.dirname(source), written);
      if (path.dirname(imported) === EXAMPLES)
        return `${keyword}examples/${path.basename(imported)}`;
      // The files of a link are side by side. One that is missing is the example's point.
      if (!existsSync(path.join(REPOSITORY, imported))) return whole;
      const flat = imported.replaceAll("/", "-");
      if (!files.has(flat)) add(flat, read(imported), imported);
      return keyword + flat;
    });
    files.set(name, linked);
  };
  add(name, text, source);
  const json = JSON.stringify(Array.from(files, ([name, text]) => ({ name, text })));
  return `../#v2=${deflateRawSync(json).toString("base64url")}`;
}

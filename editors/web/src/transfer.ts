// Files to and from the visitor's computer.

import { MAX_PROGRAM_BYTES } from "./link";

/**
 * UTF-8, or UTF-16 with a byte-order mark, as on the command line. A guess at anything else could
 * garble it, except in a comment.
 */
export async function readFile(file: File): Promise<{ text: string; warning?: string }> {
  if (file.size > MAX_PROGRAM_BYTES)
    throw new Error(`${file.name} is over 1 MiB, so it was not opened.`);
  const bytes = new Uint8Array(await file.arrayBuffer());
  const mark = String.fromCharCode(...bytes.subarray(0, 2));
  const encoding = { "\xff\xfe": "utf-16le", "\xfe\xff": "utf-16be" }[mark] ?? "utf-8";
  const text = new TextDecoder(encoding).decode(bytes);
  if (isValid(bytes, encoding)) return { text };
  if (encoding !== "utf-8" || !isValid(withoutComments(bytes), encoding))
    throw new Error(`${file.name} is not text in UTF-8, so it was not opened.`);
  const warning = `Comments in ${file.name} have bytes that are not UTF-8. This copy has \uFFFD for them.`;
  return { text, warning };
}

function isValid(bytes: Uint8Array, encoding: string): boolean {
  try {
    new TextDecoder(encoding, { fatal: true }).decode(bytes);
    return true;
  } catch {
    return false;
  }
}

/** With spaces in place of the comments that are closed. */
function withoutComments(bytes: Uint8Array): Uint8Array {
  // It has one character for each byte.
  const text = new TextDecoder("windows-1252").decode(bytes);
  const code = bytes.slice();
  const inCode = /"(?:[^"\\]|\\[^])*"?|\/\/[^\r\n]*|\/\*/g;
  for (let found = inCode.exec(text); found !== null; found = inCode.exec(text)) {
    if (found[0] === "/*") {
      const end = endOfComment(text, inCode.lastIndex);
      if (end === undefined) break;
      inCode.lastIndex = end;
    }
    if (found[0].startsWith("/")) code.fill(0x20, found.index, inCode.lastIndex);
  }
  return code;
}

/** Block comments nest. `start` is just inside one. */
function endOfComment(text: string, start: number): number | undefined {
  const bracket = /\/\*|\*\//g;
  bracket.lastIndex = start;
  for (let depth = 1; depth > 0;) {
    const found = bracket.exec(text);
    if (found === null) return undefined;
    depth += found[0] === "/*" ? 1 : -1;
  }
  return bracket.lastIndex;
}

export function download(name: string, text: string): void {
  const link = document.createElement("a");
  [link.download, link.href] = [
    name,
    URL.createObjectURL(new Blob([text], { type: "application/octet-stream" })),
  ];
  link.click();
  URL.revokeObjectURL(link.href);
}

// Files to and from the visitor's computer.

import { withoutComments } from "../../../vscode/src/program-text";
import { MAX_PROGRAM_BYTES } from "./link";
import { fitName, type NamedText } from "./names";

const DOWNLOAD_MS = 60_000;

/**
 * UTF-8, or UTF-16 with a byte-order mark, as on the command line. A guess at anything else could
 * garble it, except in a comment.
 */
export async function readFile(file: File): Promise<NamedText & { warning?: string }> {
  const name = fitName(file.name);
  if (file.size > MAX_PROGRAM_BYTES)
    throw new Error(`${name} is over 1 MiB, so it was not opened.`);
  const bytes = new Uint8Array(await file.arrayBuffer());
  const mark = String.fromCharCode(...bytes.subarray(0, 2));
  const encoding = { "\xff\xfe": "utf-16le", "\xfe\xff": "utf-16be" }[mark] ?? "utf-8";
  const text = new TextDecoder(encoding).decode(bytes);
  if (isValid(bytes, encoding)) return { name, text };
  if (encoding !== "utf-8" || !isValid(codeOnly(bytes), encoding))
    throw new Error(`${name} is not text in UTF-8, so it was not opened.`);
  const warning = `Comments in ${name} have bytes that are not UTF-8. This copy has \uFFFD for them.`;
  return { name, text, warning };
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
function codeOnly(bytes: Uint8Array): Uint8Array {
  // It has one character for each byte.
  const code = withoutComments(new TextDecoder("windows-1252").decode(bytes));
  return bytes.map((byte, index) => (code[index] === " " ? 0x20 : byte));
}

export function download(name: string, content: BlobPart): void {
  const link = document.createElement("a");
  link.download = name;
  link.href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  link.click();
  // Safari reads it a moment later.
  setTimeout(() => {
    URL.revokeObjectURL(link.href);
  }, DOWNLOAD_MS);
}

/** Otherwise the browser would leave the page for the file. */
export function onDrop(receive: (files: File[]) => void): void {
  const listener = (event: DragEvent): void => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    event.stopPropagation();
    if (event.type === "drop") receive([...event.dataTransfer.files]);
  };
  for (const type of ["dragover", "drop"] as const)
    window.addEventListener(type, listener, { capture: true });
}

// Files to and from the visitor's computer.

import { MAX_PROGRAM_BYTES } from "./link";

/**
 * UTF-8, or UTF-16 with a byte-order mark, as on the command line. A guess at anything else could
 * garble it.
 */
export async function readFile(file: File): Promise<string> {
  if (file.size > MAX_PROGRAM_BYTES)
    throw new Error(`${file.name} is over 1 MiB, so it was not opened.`);
  const bytes = new Uint8Array(await file.arrayBuffer());
  const mark = String.fromCharCode(...bytes.subarray(0, 2));
  const encoding = { "\xff\xfe": "utf-16le", "\xfe\xff": "utf-16be" }[mark] ?? "utf-8";
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch (cause) {
    throw new Error(`${file.name} is not text in UTF-8, so it was not opened.`, { cause });
  }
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

// Files in a link's fragment. Links must open for ever, so a change of format needs a new version
// beside these.
//
// After `#vN=` comes UTF-8, compressed by raw DEFLATE, in base64url without padding. In version 1
// that is one program. In version 2 it is a JSON list of `{"name", "text"}`, of which the first is
// shown.

import { deflateSync, Inflate, strToU8 } from "fflate";
import { isSafePath, type NamedText } from "./names";

/** The most bytes that a file may have, or all those of a link. */
export const MAX_PROGRAM_BYTES = 1 << 20;
/** With room for JSON's escapes. */
const MAX_EXPANDED_BYTES = 4 * MAX_PROGRAM_BYTES;
const MAX_FILES = 100;
/** A piece is expanded at once, to as much as a thousand times its size. */
const PIECE_BYTES = 1024;

class TooLarge extends Error {
  override message = `A link holds at most 1 MiB, in ${MAX_FILES} files.`;
}

export function fragmentOf(files: NamedText[]): string {
  checkSize(files);
  const json = JSON.stringify(files.map(({ name, text }) => ({ name, text })));
  const bytes = deflateSync(strToU8(json), { level: 9 });
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return `#v2=${base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
}

/** There are none if the fragment is no link's. */
export function filesIn(fragment: string): NamedText[] | undefined {
  const [, version, data = ""] = /^#v(\d+)=(.*)$/.exec(fragment) ?? [];
  if (version === undefined) return undefined;
  if (version !== "1" && version !== "2")
    throw new Error("This link is from a later version of the playground.");
  try {
    const text = expand(data);
    const files = version === "1" ? [{ name: "shared.lam", text }] : listedIn(text);
    checkSize(files);
    return files;
  } catch (cause) {
    if (cause instanceof TooLarge)
      throw new Error(`This link was not opened. ${cause.message}`, { cause });
    throw new Error("This link is damaged. Part of it may have been cut off.", { cause });
  }
}

function checkSize(files: NamedText[]): void {
  const bytes = new Blob(files.map(({ text }) => text)).size;
  if (bytes > MAX_PROGRAM_BYTES || files.length > MAX_FILES) throw new TooLarge();
}

function listedIn(json: string): NamedText[] {
  const files = (JSON.parse(json) as Record<string, unknown>[]).map(({ name, text }) => {
    if (typeof name !== "string" || typeof text !== "string" || !isSafePath(name))
      throw new Error("an entry is no file");
    return { name, text };
  });
  const names = new Set(files.map(({ name }) => name.toLowerCase()));
  if (names.size === 0 || names.size < files.length) throw new Error("no name, or one twice");
  return files;
}

/** It gives up as soon as the text is too large. */
function expand(data: string): string {
  const binary = atob(data.replaceAll("-", "+").replaceAll("_", "/"));
  const bytes = Uint8Array.from(binary, (character) => character.charCodeAt(0));
  if (bytes.length === 0) throw new Error("there is no data");
  const decoder = new TextDecoder("utf-8", { fatal: true });
  let [text, size] = ["", 0];
  const inflate = new Inflate((chunk, isLast) => {
    size += chunk.length;
    if (size > MAX_EXPANDED_BYTES) throw new TooLarge();
    text += decoder.decode(chunk, { stream: !isLast });
  });
  for (let start = 0; start < bytes.length; start += PIECE_BYTES)
    inflate.push(bytes.subarray(start, start + PIECE_BYTES), start + PIECE_BYTES >= bytes.length);
  return text;
}

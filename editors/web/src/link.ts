// A program in a link's fragment. Links must open for ever, so a change of format needs a new
// version beside this one.
//
// Version 1 is `#v1=`, and then the program's UTF-8, compressed by raw DEFLATE, in base64url
// without padding.

/** The most bytes that a link may expand to, or that a file may have. */
export const MAX_PROGRAM_BYTES = 1 << 20;

export async function fragmentOf(program: string): Promise<string> {
  const text = new Blob([program]);
  if (text.size > MAX_PROGRAM_BYTES)
    throw new Error("A program of over 1 MiB can't be shared as a link.");
  const bytes = new Uint8Array(
    await new Response(
      text.stream().pipeThrough(new CompressionStream("deflate-raw")),
    ).arrayBuffer(),
  );
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return `#v1=${base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
}

/** There is no program if the fragment is none of ours. */
export async function programIn(fragment: string): Promise<string | undefined> {
  const [, version, data = ""] = /^#v(\d+)=(.*)$/.exec(fragment) ?? [];
  if (version === undefined) return undefined;
  if (version !== "1") throw new Error("This link is from a later version of the playground.");
  let program: string | undefined;
  try {
    program = await expand(data);
  } catch (cause) {
    throw new Error("This link is damaged. Part of it may have been cut off.", { cause });
  }
  if (program === undefined)
    throw new Error("This link's program is over 1 MiB, so it was not opened.");
  return program;
}

/** It gives up as soon as the program is too large. */
async function expand(data: string): Promise<string | undefined> {
  const bytes = Uint8Array.from(atob(data.replaceAll("-", "+").replaceAll("_", "/")), (character) =>
    character.charCodeAt(0),
  );
  const reader = inPieces(bytes).pipeThrough(new DecompressionStream("deflate-raw")).getReader();
  const decoder = new TextDecoder("utf-8", { fatal: true });
  let [program, size] = ["", 0];
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    size += chunk.value.length;
    if (size > MAX_PROGRAM_BYTES) {
      await reader.cancel();
      return undefined;
    }
    program += decoder.decode(chunk.value, { stream: true });
  }
  return program + decoder.decode();
}

/** A browser expands all of a piece at once, to as much as a thousand times its size. */
function inPieces(bytes: Uint8Array<ArrayBuffer>): ReadableStream<BufferSource> {
  const PIECE = 1024;
  let start = 0;
  return new ReadableStream({
    pull: (output) => {
      if (start < bytes.length) output.enqueue(bytes.subarray(start, (start += PIECE)));
      else output.close();
    },
  });
}

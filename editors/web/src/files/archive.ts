// All of the visitor's work, as one ZIP file.

import { strToU8, zipSync } from "fflate";
import { OWN } from "./identity";
import { withImports } from "./imports";
import type { Library } from "./library";
import { baseName, freeName } from "./names";

/** `unzip` reads a name as UTF-8 only if the archive is not from DOS. */
const FROM_UNIX = { os: 3, attrs: 0o644 << 16 };

/** Each folder has the examples that it imports too, so its programs run where it is unpacked. */
export function archiveOf(library: Library): Uint8Array<ArrayBuffer> {
  const entries: Record<string, Uint8Array> = {};
  const taken = ["your-files"];
  for (const folder of new Set(library.edited().map((file) => file.folder))) {
    const files = library.inFolder(folder);
    const [kind] = folder.split(":");
    const stem = baseName(files[0]?.name ?? "").replace(/\..*/s, "");
    const directory = folder === OWN ? "your-files" : freeName(`${kind ?? ""}-${stem}`, taken);
    taken.push(directory);
    for (const { name, text } of withImports(files, library).found)
      entries[`${directory}/${name}`] = strToU8(text);
  }
  return new Uint8Array(zipSync(entries, FROM_UNIX));
}

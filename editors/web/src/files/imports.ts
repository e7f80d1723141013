// Which files import which.

import { between, edit } from "../ranges";
import { importsIn } from "../../../vscode/src/program-text";
import type { ProgramFile } from "./file";
import type { Library } from "./library";
import { baseName, importedName } from "./names";

/** The files themselves, then all that they lead to, and the names that lead nowhere. */
export function withImports(
  files: ProgramFile[],
  library: Library,
): { found: ProgramFile[]; missing: string[] } {
  const [found, missing] = [new Set(files), new Set<string>()];
  for (const importer of found) {
    const visible = library.visibleFrom(importer.folder);
    for (const { path } of importsIn(importer.text)) {
      const name = importedName(importer.name, path);
      const imported = visible.find((file) => file.name === name);
      if (imported === undefined) missing.add(name);
      else found.add(imported);
    }
  }
  return { found: [...found], missing: [...missing] };
}

/** Makes the imports of a file that was called `oldName` follow it. */
export function mendImports(oldName: string, renamed: ProgramFile, library: Library): void {
  for (const importer of library.inFolder(renamed.folder)) {
    const edits = importsIn(importer.text)
      .filter(({ path }) => importedName(importer.name, path) === oldName)
      .map(({ path, end }) => ({
        range: between(importer.model, end - baseName(path).length, end),
        text: baseName(renamed.name),
      }));
    if (edits.length > 0) edit(importer.model, edits);
  }
}

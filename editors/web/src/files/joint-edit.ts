// An edit of several files, such as a rename. Monaco has a history for each file, so this makes an
// undo or a redo in one of them do the same in the others.

import { notify } from "../notices";
import { type Edit, edit } from "../ranges";
import { listed } from "../wording";
import type { ProgramFile } from "./file";

interface Part {
  file: ProgramFile;
  /** The model's versions on either side of the edit. An undo or a redo brings a version back. */
  before: number;
  after: number;
}

export function editTogether(edits: Map<ProgramFile, Edit[]>): void {
  const parts = [...edits].map(([file, own]) => {
    const before = file.model.getAlternativeVersionId();
    edit(file.model, own);
    return { file, before, after: file.model.getAlternativeVersionId() };
  });
  let isMirroring = false;
  for (const part of parts) {
    const { model } = part.file;
    let version = part.after;
    model.onDidChangeContent(() => {
      const previous = version;
      version = model.getAlternativeVersionId();
      const isUndone = previous === part.after && version === part.before;
      const isRedone = previous === part.before && version === part.after;
      if (isMirroring || !(isUndone || isRedone)) return;
      // The editor must finish its own undo first.
      queueMicrotask(() => {
        isMirroring = true;
        mirror(parts, isUndone);
        isMirroring = false;
      });
    });
  }
}

function mirror(parts: Part[], isUndone: boolean): void {
  const left: string[] = [];
  for (const { file, before, after } of parts) {
    const [from, to] = isUndone ? [after, before] : [before, after];
    const version = file.model.isDisposed() ? undefined : file.model.getAlternativeVersionId();
    if (version === from && (isUndone || file.model.canRedo()))
      void (isUndone ? file.model.undo() : file.model.redo());
    else if (version !== to) left.push(file.name);
  }
  const verb = isUndone ? "undone" : "redone";
  if (left.length > 0)
    notify(`That was not ${verb} in ${listed(left)}, where there are later changes.`);
}

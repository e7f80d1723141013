// Deletes files, and gives them back.

import { ask, button, byId, element } from "../dom";
import type { Action } from "../notices";
import { dated } from "../wording";
import type { Bringing } from "./bringing";
import type { ProgramFile } from "./file";
import { OWN } from "./identity";
import type { Library } from "./library";
import type { StoredFile } from "./storage";

export class DeletedFiles {
  constructor(
    private readonly library: Library,
    private readonly bringing: Bringing,
  ) {}

  /** Gives the way back. */
  add(files: ProgramFile[]): Action {
    const deleted = this.library.delete(files);
    return { label: "Undo", act: () => this.restore(deleted) };
  }

  private async restore(deleted: StoredFile[]): Promise<void> {
    const isWork = ({ edited }: ProgramFile): boolean => edited !== undefined;
    if (!(await this.bringing.bring(deleted[0]?.folder ?? OWN, deleted, isWork))) return;
    for (const { id } of deleted) this.library.shelves.remove("deleted", id);
  }

  async show(): Promise<void> {
    const [dialog, { shelves }] = [byId("deleted", HTMLDialogElement), this.library];
    const row = (file: StoredFile): HTMLElement => {
      const restore = (): unknown => {
        dialog.close();
        return this.restore([file]);
      };
      const erase = (): void => {
        shelves.remove("deleted", file.id);
        made.remove();
        byId("deleted-close", HTMLElement).focus();
      };
      const about = element(
        "div",
        "",
        element("strong", "", file.name),
        ` ${dated(file.time)}`,
        element("code", "", file.text.slice(0, 200)),
      );
      const made = element("li", "", about, button("Restore", restore), button("Erase", erase));
      return made;
    };
    const deleted = shelves.all("deleted").sort((a, b) => b.time - a.time);
    byId("deleted-list", HTMLElement).replaceChildren(...deleted.map(row));
    await ask(dialog);
  }
}

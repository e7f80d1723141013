// What is given to the visitor, in a link, an example or the tour, and what they have made of it.

import { notify } from "../notices";
import { dated, listed } from "../wording";
import type { Bringing } from "./bringing";
import type { DeletedFiles } from "./deleted";
import type { ProgramFile } from "./file";
import { isLink } from "./folders";
import { OWN } from "./identity";
import { withImports } from "./imports";
import type { Library } from "./library";
import type { Navigation } from "./navigation";

export class Given {
  constructor(
    private readonly library: Library,
    private readonly navigation: Navigation,
    private readonly bringing: Bringing,
    private readonly deleted: DeletedFiles,
  ) {
    navigation.onArrive((file) => {
      this.greet(file);
    });
  }

  /** The files of the shown folder that were given, and are not as they were. */
  changed(): ProgramFile[] {
    const source = this.library.sourceOf(this.navigation.shown.folder);
    const isAsGiven = ({ name, text, edited }: ProgramFile): boolean =>
      edited === undefined ||
      (source?.files.some((file) => file.name === name && file.text === text) ?? false);
    return source === undefined
      ? []
      : this.library.givenBy(source).filter((file) => !isAsGiven(file));
  }

  startAgain(files: ProgramFile[] = this.changed()): void {
    const { id, folder, name } = this.navigation.shown;
    const source = this.library.sourceOf(folder);
    if (source === undefined || files.length === 0) return;
    const names = listed(files.map((file) => file.name));
    const undo = this.deleted.add(files);
    const first = this.library.open(source);
    this.navigation.show(this.library.get(id) ?? this.library.namesake(folder, name) ?? first);
    notify(`Your work on ${names} is now among the deleted files.`, undo);
  }

  /** Says whatever isn't as its sender saw it. */
  private greet(file: ProgramFile): void {
    const { folder } = file;
    const time = this.library.lastEdit(folder);
    const { found, missing } = withImports([file], this.library);
    const own = missing.filter((name) => this.library.namesake(OWN, name) !== undefined);
    if (own.length > 0) {
      const files = found.filter(({ isReadOnly }) => !isReadOnly);
      notify(`This program imports ${listed(own)}, which is in Your files and not in the link.`, {
        label: "Copy the program there",
        act: () => this.bringing.bring(OWN, files),
      });
    } else if (time !== undefined && this.changed().length > 0) {
      const what = isLink(folder) ? "link" : "program";
      notify(`You have worked on this ${what} before. This is your version of ${dated(time)}.`, {
        label: "Start again",
        act: () => {
          this.startAgain();
        },
      });
    }
  }
}

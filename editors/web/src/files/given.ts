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

  get canStartAgain(): boolean {
    const { folder } = this.navigation.shown;
    return (
      this.library.sourceOf(folder) !== undefined && this.library.lastEdit(folder) !== undefined
    );
  }

  /** Files that the visitor has added to the folder stay. */
  startAgain(): void {
    const { folder, name } = this.navigation.shown;
    const source = this.library.sourceOf(folder);
    if (source === undefined || !this.canStartAgain) return;
    const undo = this.deleted.add(
      this.library.givenBy(source).filter(({ edited }) => edited !== undefined),
    );
    const first = this.library.open(source);
    this.navigation.show(this.library.givenBy(source).find((file) => file.name === name) ?? first);
    notify("This is the program as it was given.", undo);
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
    } else if (time !== undefined) {
      const what = isLink(folder) ? "link" : "program";
      notify(`You have worked on this ${what} before. This is your version of ${dated(time)}.`, {
        label: "Start again",
        act: this.startAgain.bind(this),
      });
    }
  }
}

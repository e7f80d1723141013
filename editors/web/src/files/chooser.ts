// The list of files to choose from, and the line that says where the shown one is kept.

import { byId } from "../dom";
import type { ProgramFile } from "./file";
import {
  type BuiltIn,
  EXAMPLE_COPIES,
  foldersIn,
  isLink,
  takesFiles,
  titleOf,
  TOUR_STEPS,
} from "./folders";
import type { Library } from "./library";
import type { Navigation } from "./navigation";

type Entry = [id: string, label: string];
type Group = [title: string, entries: Entry[]];

export class Chooser {
  private readonly menu = byId("files", HTMLSelectElement);
  private listed = "";

  constructor(
    private readonly library: Library,
    private readonly navigation: Navigation,
    private readonly isEmbedded: boolean,
  ) {
    this.menu.addEventListener("change", () => {
      navigation.visit(library.get(this.menu.value) ?? navigation.shown);
    });
    for (const onChange of [library.onChange, navigation.onShow]) {
      onChange(() => {
        this.update();
      });
    }
  }

  private update(): void {
    const { shown } = this.navigation;
    const groups = this.groups().filter(([, entries]) => entries.length > 0);
    // A list that is open would close if it were made again.
    if (JSON.stringify(groups) !== this.listed)
      this.menu.replaceChildren(...groups.map(optionGroup));
    this.listed = JSON.stringify(groups);
    this.menu.value = shown.id;
    this.menu.hidden = this.menu.length === 1;
    document.title = `${shown.name} – lamlens playground`;
    byId("keeping", HTMLElement).textContent = this.keeping(shown);
  }

  private groups(): Group[] {
    const { library } = this;
    const { shown } = this.navigation;
    const entry = ({ id, name }: ProgramFile): Entry => [id, name];
    const titled = ({ folder, title }: BuiltIn): Entry[] =>
      library
        .inFolder(folder)
        .map(({ id, edited }) => [id, edited === undefined ? title : `${title} (edited)`]);
    const imported: Group = ["Imported", shown.isReadOnly ? [entry(shown)] : []];
    const folders = foldersIn(library).map((folder): Group => [
      titleOf(folder, library),
      library.inFolder(folder).map(entry),
    ]);
    if (this.isEmbedded)
      return takesFiles(shown.folder) || shown.isReadOnly
        ? [imported, ...folders]
        : [["", [entry(shown)]]];
    return [
      imported,
      ...folders,
      ["Tour", TOUR_STEPS.flatMap(titled)],
      ["Examples", EXAMPLE_COPIES.flatMap(titled)],
    ];
  }

  private keeping({ id, folder, edited, isReadOnly }: ProgramFile): string {
    if (isReadOnly) return "Read only";
    if (edited === undefined) return isLink(folder) ? "From a link, not edited" : "Not edited";
    const kept = this.library.shelves.isStored(id) ? "kept in this browser" : "not kept";
    return `${takesFiles(folder) ? titleOf(folder, this.library) : "Edited"} · ${kept}`;
  }
}

function optionGroup([label, entries]: Group): HTMLElement {
  const made = Object.assign(document.createElement("optgroup"), { label });
  made.append(...entries.map(([id, text]) => new Option(text, id)));
  return made;
}

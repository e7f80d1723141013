// The File menu.

import { ask, byId, onClick } from "../dom";
import type { Editor } from "../editor";
import { notify } from "../notices";
import { focusUnlessTouched } from "../touch";
import { KEYS } from "../wording";
import { archiveOf } from "./archive";
import { Bringing } from "./bringing";
import { DeletedFiles } from "./deleted";
import { askForName } from "./dialogs";
import { isLink, takesFiles } from "./folders";
import { Given } from "./given";
import { OWN } from "./identity";
import { mendImports } from "./imports";
import type { Library } from "./library";
import { baseName, freeName } from "./names";
import type { Navigation } from "./navigation";
import { download, onDrop } from "./transfer";

export class FileCommands {
  private readonly deleted: DeletedFiles;
  private readonly given: Given;

  constructor(
    private readonly library: Library,
    private readonly navigation: Navigation,
    shownIn: Editor,
  ) {
    const bringing = new Bringing(library, navigation);
    this.deleted = new DeletedFiles(library, bringing);
    this.given = new Given(library, navigation, bringing, this.deleted);
    const [menu, picker] = [byId("file-menu", HTMLDialogElement), byId("picker", HTMLInputElement)];
    picker.addEventListener("change", () => {
      void bringing.fromComputer(this.folder, [...(picker.files ?? [])]);
      picker.value = "";
    });
    const commands: Record<string, () => unknown> = {
      new: () => this.create(),
      open: picker.click.bind(picker),
      rename: () => this.rename(),
      save: this.save.bind(this),
      "save-all": this.saveAll.bind(this),
      format: () => shownIn.getAction("editor.action.formatDocument")?.run(),
      "start-again": () => {
        this.given.startAgain([navigation.shown]);
      },
      delete: this.delete.bind(this),
      "show-deleted": () => this.deleted.show(),
    };
    for (const [id, command] of Object.entries(commands)) {
      onClick(id, async () => {
        menu.close();
        await command();
        focusUnlessTouched(shownIn);
      });
    }
    // A click outside a dialog is a click on the dialog itself.
    menu.addEventListener("click", ({ target }) => {
      if (target === menu) menu.close();
    });
    onClick("file", () => this.showMenu());
    onClick("reset", () => {
      this.given.startAgain();
    });
    byId("save-key", HTMLElement).textContent = KEYS.save;
    window.addEventListener("keydown", (event) => {
      if (event.key !== "s" || !(event.ctrlKey || event.metaKey) || event.altKey) return;
      event.preventDefault();
      this.save();
    });
    onDrop((files) => void bringing.fromComputer(this.folder, files));
  }

  /** Where a file goes that is made or opened now. */
  private get folder(): string {
    const { folder } = this.navigation.shown;
    return takesFiles(folder) ? folder : OWN;
  }

  private async showMenu(): Promise<void> {
    const { shown } = this.navigation;
    const applies = {
      rename: !shown.isReadOnly,
      format: !shown.isReadOnly,
      "save-all": this.library.edited().length > 0,
      "start-again": this.given.changed().includes(shown),
      delete: shown.edited !== undefined && takesFiles(shown.folder),
    };
    for (const [id, isOn] of Object.entries(applies)) byId(id, HTMLButtonElement).disabled = !isOn;
    const menu = byId("file-menu", HTMLDialogElement);
    const { left, bottom } = byId("file", HTMLElement).getBoundingClientRect();
    menu.style.setProperty("--left", `${left}px`);
    menu.style.setProperty("--top", `${bottom}px`);
    await ask(menu);
  }

  private async create(): Promise<void> {
    const taken = this.library.inFolder(this.folder).map(({ name }) => name);
    const offered = { folder: this.folder, name: freeName("untitled.lam", taken) };
    const place = await askForName(this.library, offered);
    if (place !== undefined)
      this.navigation.visit(this.library.add(place.folder, { name: place.name, text: "" }));
  }

  private async rename(): Promise<void> {
    const asked = this.navigation.shown;
    const place = await askForName(this.library, { folder: this.folder, name: asked.name }, asked);
    // Another tab may have changed it meanwhile.
    const file = this.library.get(asked.id);
    if (place === undefined || file === undefined) return;
    if (place.folder === file.folder && place.name === file.name) return;
    const renamed = this.library.rename(file, place.folder, place.name);
    if (renamed.folder === file.folder) mendImports(file.name, renamed, this.library);
    this.navigation.show(renamed);
    if (renamed.folder === file.folder) return;
    const [left] = this.library.inFolder(file.folder);
    const afresh = isLink(file.folder) ? " Its link will give the original again." : "";
    const behind =
      takesFiles(file.folder) && left
        ? " It and the files that stayed behind can no longer import each other."
        : "";
    notify(`${renamed.name} is moved.${afresh}${behind}`);
  }

  private save(): void {
    const { name, text } = this.navigation.shown;
    download(baseName(name), text);
  }

  private saveAll(): void {
    download("lamlens-files.zip", archiveOf(this.library));
  }

  private delete(): void {
    const { shown } = this.navigation;
    const undo = this.deleted.add([shown]);
    notify(`${shown.name} is deleted.`, undo);
  }
}

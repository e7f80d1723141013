// The File menu.

import { ask, button, byId, element, onClick } from "../dom";
import type { Editor } from "../editor";
import { type Action, notify } from "../notices";
import { focusUnlessTouched } from "../touch";
import { dated, KEYS, listed, messageOf } from "../wording";
import { archiveOf } from "./archive";
import { askAboutClash, askForName } from "./dialogs";
import type { File } from "./file";
import { isLink, newFolder, takesFiles } from "./folders";
import { OWN } from "./identity";
import { mendImports, withImports } from "./imports";
import type { Library } from "./library";
import { baseName, freeName, type NamedText } from "./names";
import type { Navigation } from "./navigation";
import type { StoredFile } from "./storage";
import { download, readFile } from "./transfer";

export class FileCommands {
  constructor(
    private readonly library: Library,
    private readonly navigation: Navigation,
    shownIn: Editor,
  ) {
    const [menu, picker] = [byId("file-menu", HTMLDialogElement), byId("picker", HTMLInputElement)];
    picker.addEventListener("change", () => {
      void this.open([...(picker.files ?? [])]);
      picker.value = "";
    });
    const commands: Record<string, () => unknown> = {
      new: () => this.create(),
      open: picker.click.bind(picker),
      rename: () => this.rename(),
      save: this.save.bind(this),
      "save-all": this.saveAll.bind(this),
      format: () => shownIn.getAction("editor.action.formatDocument")?.run(),
      "start-again": this.startAgain.bind(this),
      delete: this.delete.bind(this),
      "show-deleted": () => this.showDeleted(),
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
    onClick("reset", this.startAgain.bind(this));
    byId("save-key", HTMLElement).textContent = KEYS.save;
    window.addEventListener("keydown", (event) => {
      if (event.key !== "s" || !(event.ctrlKey || event.metaKey) || event.altKey) return;
      event.preventDefault();
      this.save();
    });
    this.acceptDrops();
    navigation.onArrive((file) => {
      this.greet(file);
    });
  }

  /** Says whatever about a link or an example isn't as its sender saw it. */
  private greet(file: File): void {
    const { folder, edited } = file;
    const lacking = withImports([file], this.library).missing;
    const own = this.library.inFolder(OWN).filter(({ name }) => lacking.includes(name));
    if (edited !== undefined) {
      const what = isLink(folder) ? "link" : "program";
      notify(`You have worked on this ${what} before. This is your version of ${dated(edited)}.`, {
        label: "Start again",
        act: () => {
          this.startAgain();
        },
      });
    } else if (own.length > 0) {
      const act = (): void => {
        const needed = withImports(own, this.library).found.filter(({ isReadOnly }) => !isReadOnly);
        for (const each of needed)
          if (this.library.namesake(folder, each.name) === undefined)
            this.library.add(folder, each);
      };
      const names = listed(own.map(({ name }) => name));
      notify(`This program imports ${names}, which the link doesn't have.`, {
        label: "Use a copy of mine",
        act,
      });
    }
  }

  /** Gives the folder its files as they came. The visitor's go among the deleted. */
  private startAgain(): void {
    const { folder, name } = this.navigation.shown;
    const source = this.library.sourceOf(folder);
    if (source === undefined || this.navigation.shown.edited === undefined) return;
    const deleted = this.library.delete(this.library.inFolder(folder));
    const first = this.library.open(source);
    this.navigation.show(this.library.namesake(folder, name) ?? first);
    notify("This is the program as it was given.", this.undoing(deleted));
  }

  /** Where a file goes that is made or opened now. */
  private get folder(): string {
    const { folder } = this.navigation.shown;
    return takesFiles(folder) ? folder : OWN;
  }

  private async showMenu(): Promise<void> {
    const { shown } = this.navigation;
    const isWork = shown.edited !== undefined;
    const applies = {
      rename: !shown.isReadOnly,
      format: !shown.isReadOnly,
      "save-all": this.library.edited().length > 0,
      "start-again": isWork && this.library.sourceOf(shown.folder) !== undefined,
      delete: isWork && takesFiles(shown.folder),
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
  }

  private save(): void {
    const { name, text } = this.navigation.shown;
    download(baseName(name), text);
  }

  private saveAll(): void {
    download("lamlens-files.zip", archiveOf(this.library));
  }

  /** Otherwise the browser would leave the page for the file. */
  private acceptDrops(): void {
    const onFiles = (type: "dragover" | "drop", act: (files: FileList) => unknown): void => {
      const listener = (event: DragEvent): void => {
        if (!event.dataTransfer?.types.includes("Files")) return;
        event.preventDefault();
        event.stopPropagation();
        act(event.dataTransfer.files);
      };
      window.addEventListener(type, listener, { capture: true });
    };
    onFiles("dragover", () => undefined);
    onFiles("drop", (files) => this.open([...files]));
  }

  private async open(chosen: globalThis.File[]): Promise<void> {
    const [files, remarks]: [NamedText[], string[]] = [[], []];
    for (const file of chosen) {
      try {
        const { name, text, warning } = await readFile(file);
        files.push({
          name: freeName(
            name,
            files.map((other) => other.name),
          ),
          text,
        });
        if (warning !== undefined) remarks.push(warning);
      } catch (error) {
        remarks.push(messageOf(error));
      }
    }
    await this.bringIn(this.folder, files, () => true);
    if (remarks.length > 0) notify(remarks.join(" "));
  }

  /** Files that come together stay together. Says whether the visitor let them in. */
  private async bringIn(
    wanted: string,
    files: NamedText[],
    matters: (namesake: File) => boolean,
  ): Promise<boolean> {
    const isClash = ({ name, text }: NamedText): boolean => {
      const namesake = this.library.namesake(wanted, name);
      return namesake !== undefined && namesake.text !== text && matters(namesake);
    };
    const clashes = files.filter(isClash).map(({ name }) => name);
    const answer = clashes.length === 0 ? "replace" : await askAboutClash(clashes);
    if (answer === undefined) return false;
    const folder = answer === "replace" ? wanted : newFolder();
    const place = (content: NamedText): File => {
      const namesake = this.library.namesake(folder, content.name);
      const isThere = namesake?.name === content.name && namesake.text === content.text;
      return isThere ? namesake : this.library.add(folder, content);
    };
    const [first] = files.map(place);
    if (first !== undefined) this.navigation.visit(first);
    return true;
  }

  private delete(): void {
    const { shown } = this.navigation;
    const deleted = this.library.delete([shown]);
    notify(`${shown.name} is deleted.`, this.undoing(deleted));
  }

  private undoing(deleted: StoredFile[]): Action {
    return { label: "Undo", act: () => this.restore(deleted) };
  }

  private async restore(deleted: StoredFile[]): Promise<void> {
    const isWork = ({ edited }: File): boolean => edited !== undefined;
    if (!(await this.bringIn(deleted[0]?.folder ?? OWN, deleted, isWork))) return;
    for (const { id } of deleted) this.library.shelves.remove("deleted", id);
  }

  private async showDeleted(): Promise<void> {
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

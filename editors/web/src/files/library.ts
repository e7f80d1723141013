// All the files, in their folders. A program imports from its own folder only, so namesakes in two
// folders never meet.
//
// A link, an example and a step of the tour each have a folder, whose identity follows from theirs.
// It is stored from its first edit, so opening one replaces nothing, and opening it again finds the
// work.

import { Emitter } from "monaco-editor/editor";
import { notify } from "../notices";
import { ProgramFile, IMPORTED, type Model } from "./file";
import { randomId } from "./identity";
import { EXAMPLES_PATH, isSameName, type NamedText } from "./names";
import type { Shelves } from "./shelves";
import { onChangeInOtherTab, onClearInOtherTab, type StoredFile } from "./storage";

/** Files as they are given to the visitor. */
export interface Source {
  folder: string;
  /** The fragment of the address that opens it. */
  fragment: string;
  files: NamedText[];
}

export type Where = "here" | "other tab";

export class Library {
  private readonly files = new Map<string, ProgramFile>();
  private readonly sources = new Map<string, Source>();
  private readonly changed = new Emitter<Where>();
  /** A file has been made, edited, renamed or deleted. One that is gone is disposed of after this. */
  readonly onChange = this.changed.event;
  private isFollowingOtherTab = false;

  constructor(readonly shelves: Shelves) {
    for (const { name, text } of EXAMPLES)
      this.create(EXAMPLES_PATH + name, IMPORTED, { name: EXAMPLES_PATH + name, text });
    for (const stored of shelves.all("file"))
      this.create(stored.id, stored.folder, stored).edited = stored.time;
    if (!shelves.usesStorage) return;
    onChangeInOtherTab((id) => {
      const hadOwnText = shelves.yieldToOtherTab(id);
      this.follow(id);
      if (hadOwnText)
        notify(
          "Another tab has changed a file that this one couldn't keep. This tab's text is among the deleted files.",
        );
    });
    // Any site on this host can clear the storage.
    onClearInOtherTab(() => {
      for (const file of this.edited()) shelves.put("file", stored(file));
      this.settle([]);
    });
    // A page that Back has left frozen has heard of no change.
    window.addEventListener("pageshow", ({ persisted }) => {
      const known = persisted ? [...this.edited(), ...shelves.all("file")] : [];
      for (const { id } of known) this.follow(id);
    });
  }

  get(id: string | undefined): ProgramFile | undefined {
    return id === undefined ? undefined : this.files.get(id);
  }

  withModel(model: Model | null): ProgramFile | undefined {
    return this.all().find((file) => file.model === model);
  }

  all(): ProgramFile[] {
    return [...this.files.values()];
  }

  /** The visitor's work, the latest first. */
  edited(): ProgramFile[] {
    const work = this.all().filter(({ edited }) => edited !== undefined);
    return work.sort((a, b) => (b.edited ?? 0) - (a.edited ?? 0));
  }

  inFolder(folder: string): ProgramFile[] {
    const files = this.all().filter((file) => file.folder === folder);
    return files.sort((a, b) => a.name.localeCompare(b.name, "en", { numeric: true }));
  }

  /** What a program in the folder can import. */
  visibleFrom(folder: string): ProgramFile[] {
    return this.all().filter((file) => file.folder === folder || file.folder === IMPORTED);
  }

  namesake(folder: string, name: string): ProgramFile | undefined {
    return this.inFolder(folder).find((file) => isSameName(file.name, name));
  }

  sourceOf(folder: string): Source | undefined {
    return this.sources.get(folder);
  }

  lastEdit(folder: string): number | undefined {
    return this.edited().find((file) => file.folder === folder)?.edited;
  }

  /** Makes no files: it is for a folder that is stored. */
  recall(source: Source): void {
    this.sources.set(source.folder, source);
  }

  /** The files that stand for the source's, in its order, even if they have been renamed. */
  givenBy({ folder, files }: Source): ProgramFile[] {
    const found = files.flatMap(({ name }) => [
      this.get(`${folder}/${name}`),
      this.namesake(folder, name),
    ]);
    return [...new Set(found)].filter((file) => file !== undefined);
  }

  /** Makes the files that are lacking. Gives the one to show, with any work that has been done on it. */
  open(source: Source): ProgramFile {
    const { folder, files } = source;
    this.recall(source);
    for (const file of files) {
      const id = `${folder}/${file.name}`;
      if ((this.get(id) ?? this.namesake(folder, file.name)) === undefined)
        this.create(id, folder, file);
    }
    const [first] = this.givenBy(source);
    if (first === undefined) throw new Error(`${folder} has no files`);
    return first;
  }

  /** It takes the place of a namesake, whose text goes among the deleted. */
  add(folder: string, content: NamedText): ProgramFile {
    const namesake = this.namesake(folder, content.name);
    if (namesake?.edited !== undefined) this.shelves.putAmongDeleted(stored(namesake));
    const file = this.create(namesake?.id ?? randomId(), folder, content);
    this.store(file);
    this.settle(namesake === undefined ? [] : [namesake]);
    return file;
  }

  rename(file: ProgramFile, folder: string, name: string): ProgramFile {
    const staysInFolder = folder === file.folder;
    // Its old folder may be given again, with the old identity.
    if (!staysInFolder) this.remove(file);
    const id = staysInFolder ? file.id : randomId();
    const renamed = this.create(id, folder, { name, text: file.text });
    this.store(renamed);
    this.settle([file]);
    return renamed;
  }

  /** From now on it counts as the visitor's work. */
  keep(file: ProgramFile): void {
    this.store(file);
    this.settle([]);
  }

  /** Gives them as they are among the deleted. */
  delete(files: ProgramFile[]): StoredFile[] {
    for (const file of files) this.remove(file);
    const deleted = files.map((file) => this.shelves.putAmongDeleted(stored(file)));
    this.settle(files);
    return deleted;
  }

  private create(id: string, folder: string, content: NamedText): ProgramFile {
    const file = new ProgramFile(id, folder, content);
    this.files.set(id, file);
    file.model.onDidChangeContent(() => {
      if (!this.isFollowingOtherTab) this.keep(file);
    });
    return file;
  }

  /** The rest of its folder is stored with it, so that its imports are there without the link. */
  private store(file: ProgramFile): void {
    const given = this.inFolder(file.folder).filter(({ edited }) => edited === undefined);
    for (const each of new Set([file, ...given])) {
      each.edited = Date.now();
      this.shelves.put("file", stored(each));
    }
  }

  private remove({ id }: ProgramFile): void {
    this.files.delete(id);
    this.shelves.remove("file", id);
  }

  private settle(gone: ProgramFile[], where: Where = "here"): void {
    this.changed.fire(where);
    for (const { model } of gone) model.dispose();
  }

  private follow(id: string): void {
    const [own, other] = [this.get(id), this.shelves.get("file", id)];
    if (own !== undefined && own.name === other?.name) {
      this.isFollowingOtherTab = true;
      // This clears the history, so that an undo here can't take back what was done there.
      if (own.text !== other.text) own.model.setValue(other.text);
      this.isFollowingOtherTab = false;
      own.edited = other.time;
      this.settle([], "other tab");
      return;
    }
    const namesake = other && this.namesake(other.folder, other.name);
    const given = namesake?.edited === undefined ? namesake : undefined;
    const gone = [own, given].filter((file) => file !== undefined);
    for (const file of gone) this.files.delete(file.id);
    if (other !== undefined) this.create(id, other.folder, other).edited = other.time;
    this.settle(gone, "other tab");
  }
}

function stored({ id, folder, name, text, edited = Date.now() }: ProgramFile): StoredFile {
  return { id, folder, name, text, time: edited };
}

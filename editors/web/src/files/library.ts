// All the files, in their folders. A program imports from its own folder only, so namesakes in two
// folders never meet.
//
// A link, an example and a step of the tour each have a folder, whose identity follows from theirs.
// It is stored from its first edit, so opening one replaces nothing, and opening it again finds the
// work.

import { Emitter } from "monaco-editor/editor";
import { File, IMPORTED, type Model } from "./file";
import { randomId } from "./identity";
import { EXAMPLES_PATH, isSameName, type NamedText } from "./names";
import type { Shelves } from "./shelves";
import { onChangeInOtherTab, type StoredFile } from "./storage";

/** Files as they are given to the visitor. */
export interface Source {
  folder: string;
  /** The fragment of the address that opens it. */
  fragment: string;
  files: NamedText[];
}

export type Where = "here" | "other tab";

export class Library {
  private readonly files = new Map<string, File>();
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
      this.follow(id);
    });
    // A page that Back has left frozen has heard of no change.
    window.addEventListener("pageshow", ({ persisted }) => {
      const known = persisted ? [...this.edited(), ...shelves.all("file")] : [];
      for (const { id } of known) this.follow(id);
    });
  }

  get(id: string | undefined): File | undefined {
    return id === undefined ? undefined : this.files.get(id);
  }

  withModel(model: Model | null): File | undefined {
    return [...this.files.values()].find((file) => file.model === model);
  }

  all(): File[] {
    return [...this.files.values()];
  }

  /** The visitor's work, the latest first. */
  edited(): File[] {
    const work = this.all().filter(({ edited }) => edited !== undefined);
    return work.sort((a, b) => (b.edited ?? 0) - (a.edited ?? 0));
  }

  inFolder(folder: string): File[] {
    const files = this.all().filter((file) => file.folder === folder);
    return files.sort((a, b) => a.name.localeCompare(b.name, "en", { numeric: true }));
  }

  /** What a program in the folder can import. */
  visibleFrom(folder: string): File[] {
    return this.all().filter((file) => file.folder === folder || file.folder === IMPORTED);
  }

  namesake(folder: string, name: string): File | undefined {
    return this.inFolder(folder).find((file) => isSameName(file.name, name));
  }

  sourceOf(folder: string): Source | undefined {
    return this.sources.get(folder);
  }

  /** Gives the file to show, which has the visitor's work on it if there is any. */
  open(source: Source): File {
    const { folder, files } = source;
    const idOf = (name = ""): string => `${folder}/${name}`;
    this.sources.set(folder, source);
    if (this.inFolder(folder).length === 0)
      for (const file of files) this.create(idOf(file.name), folder, file);
    const first = this.get(idOf(files[0]?.name)) ?? this.inFolder(folder)[0];
    if (first === undefined) throw new Error(`${folder} has no files`);
    return first;
  }

  /** It takes the place of a namesake, whose text goes among the deleted. */
  add(folder: string, content: NamedText): File {
    const namesake = this.namesake(folder, content.name);
    if (namesake?.edited !== undefined) this.shelves.putAmongDeleted(stored(namesake));
    const file = this.create(namesake?.id ?? randomId(), folder, content);
    this.keep(file);
    this.settle(namesake === undefined ? [] : [namesake]);
    return file;
  }

  rename(file: File, folder: string, name: string): File {
    const staysInFolder = folder === file.folder;
    // Its old folder may be given again, with the old identity.
    if (!staysInFolder) this.remove(file);
    const id = staysInFolder ? file.id : randomId();
    const renamed = this.create(id, folder, { name, text: file.text });
    this.keep(renamed);
    this.settle([file]);
    return renamed;
  }

  /** Gives them as they are among the deleted. */
  delete(files: File[]): StoredFile[] {
    for (const file of files) this.remove(file);
    const deleted = files.map((file) => this.shelves.putAmongDeleted(stored(file)));
    this.settle(files);
    return deleted;
  }

  private create(id: string, folder: string, content: NamedText): File {
    const file = new File(id, folder, content);
    this.files.set(id, file);
    file.model.onDidChangeContent(() => {
      if (this.isFollowingOtherTab) return;
      this.keep(file);
      this.settle([]);
    });
    return file;
  }

  /** The rest of its folder is stored with it, so that its imports are there without the link. */
  private keep(file: File): void {
    const given = this.inFolder(file.folder).filter(({ edited }) => edited === undefined);
    for (const each of new Set([file, ...given])) {
      each.edited = Date.now();
      this.shelves.put("file", stored(each));
    }
  }

  private remove({ id }: File): void {
    this.files.delete(id);
    this.shelves.remove("file", id);
  }

  private settle(gone: File[], where: Where = "here"): void {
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

function stored({ id, folder, name, text, edited = Date.now() }: File): StoredFile {
  return { id, folder, name, text, time: edited };
}

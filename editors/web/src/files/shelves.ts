// Keeps files, and deleted files, for as long as the browser lets it, and warns where it doesn't.

import { announce, withdraw } from "../notices";
import { randomId } from "./identity";
import { migrate } from "./migration";
import { load, type Shelf, store, type StoredFile, storedIds, unstore } from "./storage";

export class Shelves {
  /** What is only in this page, by its identity. */
  private readonly unstored = {
    file: new Map<string, StoredFile>(),
    deleted: new Map<string, StoredFile>(),
  };

  /** Without `usesStorage`, the browser's is neither read nor written. */
  constructor(readonly usesStorage: boolean) {
    if (!usesStorage) return;
    for (const file of migrate()) this.unstored.file.set(file.id, file);
    window.addEventListener("beforeunload", (event) => {
      if (!this.isAllStored) event.preventDefault();
    });
  }

  all(shelf: Shelf): StoredFile[] {
    const ids = this.usesStorage ? storedIds(shelf) : [];
    const all = new Set([...ids, ...this.unstored[shelf].keys()]);
    return [...all].flatMap((id) => this.get(shelf, id) ?? []);
  }

  get(shelf: Shelf, id: string): StoredFile | undefined {
    return this.unstored[shelf].get(id) ?? (this.usesStorage ? load(shelf, id) : undefined);
  }

  isStored(id: string): boolean {
    return !this.unstored.file.has(id);
  }

  put(shelf: Shelf, file: StoredFile): void {
    this.unstored[shelf].set(file.id, file);
    this.flush();
  }

  remove(shelf: Shelf, id: string): void {
    this.unstored[shelf].delete(id);
    if (this.usesStorage) unstore(shelf, id);
    this.flush();
  }

  /** It gets a new identity there, since a link may give the old one again. */
  putAmongDeleted(file: StoredFile): StoredFile {
    const deleted = { ...file, id: randomId(), time: Date.now() };
    this.put("deleted", deleted);
    return deleted;
  }

  /** Moves a text that is only in this page among the deleted. Says whether there was one. */
  yieldToOtherTab(id: string): boolean {
    const own = this.unstored.file.get(id);
    this.unstored.file.delete(id);
    if (own !== undefined) this.putAmongDeleted(own);
    return own !== undefined;
  }

  private get isAllStored(): boolean {
    return this.unstored.file.size + this.unstored.deleted.size === 0;
  }

  /** What had no room before may have some now. */
  private flush(): void {
    if (!this.usesStorage) return;
    for (const shelf of ["file", "deleted"] as const) {
      for (const [id, file] of this.unstored[shelf])
        if (store(shelf, file)) this.unstored[shelf].delete(id);
    }
    if (this.isAllStored) withdraw("storage");
    else announce("storage", FULL);
  }
}

const FULL =
  "This browser's storage is full or switched off, so a reload would lose what you have just changed or deleted. In the File menu, save your work, and erase deleted files to make room.";

// The visitor's files in the browser's local storage, in version 2 of the format: a `StoredFile`
// as JSON under `lamlens/2/file/ID` or `lamlens/2/deleted/ID`, the fragment of a link that has been
// worked on under `lamlens/2/link/FOLDER`, and under `lamlens/2/shown` the file to come back to.

import type { NamedText } from "./names";

export interface StoredFile extends NamedText {
  id: string;
  folder: string;
  /** Of its last edit, or of its deletion. */
  time: number;
}

export type Shelf = "file" | "deleted";

const PREFIX = "lamlens/2/";
const LINK = `${PREFIX}link/`;
const SHOWN = `${PREFIX}shown`;

/** A browser may refuse storage altogether, or run out of it. */
export function attempt<Result>(use: () => Result): Result | undefined {
  try {
    return use();
  } catch (error) {
    console.warn("The browser's storage can't be used.", error);
    return undefined;
  }
}

export function keysAfter(prefix: string): string[] {
  const keys = attempt(() => Object.keys(localStorage)) ?? [];
  return keys.filter((key) => key.startsWith(prefix)).map((key) => key.slice(prefix.length));
}

export function storedIds(shelf: Shelf): string[] {
  return keysAfter(`${PREFIX}${shelf}/`);
}

export function load(shelf: Shelf, id: string): StoredFile | undefined {
  return attempt(() => {
    const json = localStorage.getItem(`${PREFIX}${shelf}/${id}`);
    if (json === null) return undefined;
    const { folder, name, text, time } = JSON.parse(json) as Record<string, unknown>;
    if (typeof folder !== "string" || typeof name !== "string" || typeof text !== "string")
      throw new Error(`${id} is no file`);
    return { id, folder, name, text, time: Number(time) };
  });
}

/** Says whether that worked. */
export function store(shelf: Shelf, { id, folder, name, text, time }: StoredFile): boolean {
  const isStored = attempt(() => {
    localStorage.setItem(`${PREFIX}${shelf}/${id}`, JSON.stringify({ folder, name, text, time }));
    return true;
  });
  return isStored ?? false;
}

export function unstore(shelf: Shelf, id: string): void {
  attempt(() => {
    localStorage.removeItem(`${PREFIX}${shelf}/${id}`);
  });
}

export function onChangeInOtherTab(listener: (id: string) => void): void {
  const prefix = `${PREFIX}file/`;
  window.addEventListener("storage", ({ key }) => {
    if (key?.startsWith(prefix)) listener(key.slice(prefix.length));
  });
}

export function onClearInOtherTab(listener: () => void): void {
  window.addEventListener("storage", ({ key }) => {
    if (key === null) listener();
  });
}

/** The fragments of the links that these folders came from. Those of other folders are forgotten. */
export function linksOf(folders: Set<string>): string[] {
  return keysAfter(LINK).flatMap((folder) => {
    if (!folders.has(folder)) localStorage.removeItem(LINK + folder);
    return localStorage.getItem(LINK + folder) ?? [];
  });
}

export function storeLink(folder: string, fragment: string): void {
  attempt(() => {
    if (localStorage.getItem(LINK + folder) === null) localStorage.setItem(LINK + folder, fragment);
  });
}

export function lastShown(): string | undefined {
  return attempt(() => localStorage.getItem(SHOWN)) ?? undefined;
}

export function storeShown(id: string): void {
  attempt(() => {
    localStorage.setItem(SHOWN, id);
  });
}

// Takes over what version 1 stored: each file's text under `lamlens/1/file/NAME`, and `own:NAME`
// under `lamlens/1/shown` if that file was shown last.

import { idOfContent, OWN } from "./identity";
import { freeName } from "./names";
import { attempt, keysAfter, load, store, type StoredFile, storedIds, storeShown } from "./storage";

const FILE = "lamlens/1/file/";
const SHOWN = "lamlens/1/shown";

/** Gives the files that there was no room to store again. Those stay where they were. */
export function migrate(): StoredFile[] {
  const shown = attempt(() => sessionStorage.getItem(SHOWN) ?? localStorage.getItem(SHOWN));
  const left: StoredFile[] = [];
  for (const name of keysAfter(FILE)) {
    const text = localStorage.getItem(FILE + name);
    if (text === null) continue;
    // Two tabs that start together make one file of it.
    const id = idOfContent(`${name}/${text}`);
    const file = { id, folder: OWN, name: freeName(name, ownNames(id)), text, time: Date.now() };
    // The storage may have no room for both copies.
    localStorage.removeItem(FILE + name);
    if (load("file", id) === undefined && !store("file", file)) {
      localStorage.setItem(FILE + name, text);
      left.push(file);
    }
    if (shown === `own:${name}`) storeShown(id);
  }
  return left;
}

/** A page of version 1 that was left open may store a name that has been taken over. */
function ownNames(except: string): string[] {
  const files = storedIds("file").flatMap((id) => (id === except ? [] : (load("file", id) ?? [])));
  return files.filter(({ folder }) => folder === OWN).map(({ name }) => name);
}

// The visitor's files, in the browser's local storage. The format is version 1: the text of each
// file under `lamlens/1/file/NAME`, and the menu's entry for what was shown last under
// `lamlens/1/shown`.

const FILE = "lamlens/1/file/";
const SHOWN = "lamlens/1/shown";

/** A browser may refuse storage altogether, or run out of it. */
function attempt<Result>(use: () => Result): Result | undefined {
  try {
    return use();
  } catch (error) {
    console.warn("The browser's storage can't be used.", error);
    return undefined;
  }
}

export function storedFiles(): [name: string, text: string][] {
  const keys =
    attempt(() => Object.keys(localStorage))?.filter((key) => key.startsWith(FILE)) ?? [];
  return keys.map((key) => [key.slice(FILE.length), localStorage.getItem(key) ?? ""]);
}

/** Without a text, the file is deleted. Says whether that worked. */
export function storeFile(name: string, text: string | undefined): boolean {
  const isStored = attempt(() => {
    if (text === undefined) localStorage.removeItem(FILE + name);
    else localStorage.setItem(FILE + name, text);
    return true;
  });
  return isStored ?? false;
}

export function onChangeInOtherTab(listener: (name: string, text: string) => void): void {
  window.addEventListener("storage", ({ key, newValue }) => {
    if (key?.startsWith(FILE) && newValue !== null) listener(key.slice(FILE.length), newValue);
  });
}

/** A reload shows what its own tab showed, and a new tab what any showed last. */
export function lastShown(): string | undefined {
  return attempt(() => sessionStorage.getItem(SHOWN) ?? localStorage.getItem(SHOWN)) ?? undefined;
}

export function storeShown(entry: string): void {
  attempt(() => {
    sessionStorage.setItem(SHOWN, entry);
    localStorage.setItem(SHOWN, entry);
  });
}

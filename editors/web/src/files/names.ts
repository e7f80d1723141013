// The names of files. One that came in a link may be a path, such as `lib/lists.lam`.

export interface NamedText {
  name: string;
  text: string;
}

/** Where every program finds the examples. */
export const EXAMPLES_PATH = "examples/";

const MAX_NAME_LENGTH = 120;

export function baseName(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

export function withBaseName(path: string, name: string): string {
  return path.slice(0, path.lastIndexOf("/") + 1) + name;
}

/** Names that differ only in case would be one file when they are saved on Windows or macOS. */
export function isSameName(a: string, b: string): boolean {
  return a.toLowerCase() === b.toLowerCase();
}

/** Whether it stays inside its folder, and hides no example. */
export function isSafePath(path: string): boolean {
  const isPlain = (part: string): boolean => !/^\.{0,2}$|[\\\p{Cc}\p{Cs}]/u.test(part);
  return path.split("/").every(isPlain) && !`${path}/`.startsWith(EXAMPLES_PATH);
}

/** The name of a file from the computer, as one that a link can hold. */
export function fitName(original: string): string {
  // macOS gives an accent apart from its letter, and a keyboard gives them as one.
  const name = original.normalize().replace(/[\\\p{Cc}\p{Cs}]/gu, "-");
  return isSafePath(name) ? name : `${name}.lam`;
}

/** What the visitor means by a name that they have typed. */
export function completedName(typed: string): string {
  const name = typed.trim().normalize();
  return name === "" || /\.(?:lam|f|txt)$/i.test(name) ? name : `${name}.lam`;
}

export function objectionTo(name: string): string | undefined {
  if (name === "" || name.startsWith(".")) return "A name needs something before its dot.";
  if (name.length > MAX_NAME_LENGTH) return `A name has at most ${MAX_NAME_LENGTH} characters.`;
  const [unfit] = /[/\\:*?"<>|\p{Cc}\p{Cs}]/u.exec(name) ?? [];
  return unfit === undefined ? undefined : `A name can't have ${unfit} in it.`;
}

export function freeName(wanted: string, taken: string[]): string {
  const [, stem = "", extension = ""] = /^(.*?)(\.\w+)?$/s.exec(wanted) ?? [];
  let name = wanted;
  for (let number = 2; taken.some((other) => isSameName(other, name)); number++)
    name = `${stem}-${number}${extension}`;
  return name;
}

/** The name of the file that `import "path"` means in the file `importer`. */
export function importedName(importer: string, path: string): string {
  const parts = path.startsWith("/") ? [] : importer.split("/").slice(0, -1);
  for (const part of path.split("/")) {
    if (part === "..") parts.pop();
    else if (part !== "." && part !== "") parts.push(part);
  }
  return parts.join("/");
}

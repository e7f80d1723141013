// Pieces of the page's sentences.

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

export function listed(names: string[]): string {
  return new Intl.ListFormat("en-GB").format(names);
}

export function dated(time: number): string {
  const parts = { day: "numeric", month: "short", hour: "2-digit", minute: "2-digit" } as const;
  return new Date(time).toLocaleString("en-GB", parts);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Monaco chooses its keys by the same test. */
const isApple = /Macintosh|iPad|iPhone/.test(navigator.userAgent);

export const KEYS = isApple
  ? { fix: "Cmd+.", save: "Cmd+S", leave: "Ctrl+Shift+M" }
  : { fix: "Ctrl+.", save: "Ctrl+S", leave: "Ctrl+M" };

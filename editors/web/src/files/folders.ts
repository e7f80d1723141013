// The kinds of folder, and the addresses that open them.

import { dated } from "../wording";
import { IMPORTED } from "./file";
import { idOfContent, OWN, randomId } from "./identity";
import type { Library, Source } from "./library";
import { filesIn } from "./link";

export interface BuiltIn extends Source {
  title: string;
}

export const TOUR_STEPS: BuiltIn[] = TOUR.map(({ slug, title, text }, index) => ({
  folder: `tour:${slug}`,
  fragment: `#tour=${slug}`,
  title: `${index + 1}. ${title}`,
  files: [{ name: `${slug}.lam`, text }],
}));

export const EXAMPLE_COPIES: BuiltIn[] = EXAMPLES.map(({ name, title, text }) => ({
  folder: `example:${name}`,
  fragment: `#example=${name}`,
  title,
  files: [{ name, text }],
}));

export const BUILT_IN = [...TOUR_STEPS, ...EXAMPLE_COPIES];

/** There is none if the fragment is none of ours. */
export function sourceAt(fragment: string): Source | undefined {
  const files = filesIn(fragment);
  if (files !== undefined)
    return { folder: `link:${idOfContent(JSON.stringify(files))}`, fragment, files };
  if (fragment === "#tour") return TOUR_STEPS[0];
  const found = BUILT_IN.find((source) => source.fragment === fragment);
  if (found === undefined && /^#(?:tour|example)=/.test(fragment))
    throw new Error("This version of the playground has nothing at that address.");
  return found;
}

export function newFolder(): string {
  return `opened:${randomId()}`;
}

export function isLink(folder: string): boolean {
  return folder.startsWith("link:");
}

/** An example and a step of the tour have one file, under a title. */
export function takesFiles(folder: string): boolean {
  return folder !== IMPORTED && !BUILT_IN.some((source) => source.folder === folder);
}

/** Those that take files: the visitor's first, and then the rest by their last edit. */
export function foldersIn(library: Library): string[] {
  const folders = [...library.edited(), ...library.all()].map(({ folder }) => folder);
  return [...new Set([OWN, ...folders])].filter(takesFiles);
}

export function titleOf(folder: string, library: Library): string {
  if (folder === OWN) return "Your files";
  const time = library.lastEdit(folder);
  const kind = isLink(folder) ? "From a link" : "Separate folder";
  return time === undefined ? kind : `${kind}, ${dated(time)}`;
}

// What to mend in the text that has just been typed: `\lambda` and the like become symbols, a line
// loses indentation that it shouldn't have, and a bracket isn't closed twice. The playground uses
// this too.

import { AutoClosed } from "./auto-closed";
import {
  excessBeforeAnd,
  excessBeforeElse,
  indentationOfOpenBracket,
  openBracket,
  startsItem,
} from "./indentation";
import type { TextChange } from "./protocol";
import { replacementFor } from "./symbols";

/** How many lines above a new one are looked at. */
const LINES_ABOVE = 200;
/** The editor may give it an indentation of its own, which is not always the right one. */
const CLOSER = /^[ \t]*[)}\]⟩⟧]$/u;

export interface Correction {
  offset: number;
  length: number;
  text: string;
}

export interface Typed {
  changes: readonly TextChange[];
  /** The text before an offset, from the start of its line, or of one so many lines above. */
  before: (offset: number, linesAbove: number) => string;
  wantsSymbols: boolean;
  indents: boolean;
}

/** It must see every change of one document, its own corrections too. */
export class Corrector {
  private readonly autoClosed = new AutoClosed();

  /** After an undo, or in another document. */
  forget(): void {
    this.autoClosed.forget();
  }

  corrections({ changes, before, wantsSymbols, indents }: Typed): Correction[] {
    const found: Correction[] = [];
    // With several cursors, each change moves those after it.
    let shift = 0;
    for (const { rangeOffset, rangeLength, text } of changes.toSorted(
      (a, b) => a.rangeOffset - b.rangeOffset,
    )) {
      const offset = rangeOffset + shift;
      shift += text.length - rangeLength;
      const isOpenAt = (open: number): boolean =>
        endsInside(before(offset, LINES_ABOVE), offset - open);
      const spare = this.autoClosed.follow({ rangeOffset: offset, rangeLength, text }, isOpenAt);
      if (spare !== undefined) found.push(deletion(spare, 1));
      if (indents && CLOSER.test(text))
        found.push(...aligned(offset, text, before(offset, LINES_ABOVE)));
      // A keystroke gives one character, a pair of brackets, a tab's spaces, or a line break with its
      // indentation.
      if (text === "" || (text.length > 2 && text.trim() !== "")) continue;
      if (indents) found.push(...outdents(offset, text, before(offset, LINES_ABOVE)));
      if (wantsSymbols) found.push(...symbols(offset, text, before(offset, 0)));
    }
    return found;
  }
}

function deletion(offset: number, length: number): Correction {
  return { offset, length, text: "" };
}

/** Whether the bracket or the quote so many characters back is the one that is open. */
function endsInside(above: string, distance: number): boolean {
  const inside = above.slice(-distance);
  if (inside.startsWith('"')) return /^"(?:[^"\\]|\\[^])*$/.test(inside);
  return openBracket(above) === above.length - distance;
}

/** A closing bracket that starts its line goes under the line of its partner. */
function aligned(offset: number, text: string, above: string): Correction[] {
  const [start] = /(?<=\n)[ \t]*$/.exec(above) ?? [];
  const indentation = start === undefined ? undefined : indentationOfOpenBracket(above);
  if (start === undefined || indentation === undefined) return [];
  const [line, wanted] = [start + text, indentation + text.trimStart()];
  return line === wanted
    ? []
    : [{ offset: offset - start.length, length: line.length, text: wanted }];
}

function outdents(offset: number, text: string, above: string): Correction[] {
  const lineStart = offset - (above.length - above.lastIndexOf("\n") - 1);
  const [, lineBreak = "", indentation = ""] = /^(\r?\n)([ \t]+)$/.exec(text) ?? [];
  let excess = 0;
  if (text === "=") excess = excessBeforeAnd(above);
  else if (text.trim() === "") excess = excessBeforeElse(above);
  // A new line has taken its indentation from the one above.
  const below =
    indentation !== "" && startsItem(above)
      ? indentation.length
      : Math.min(excess, indentation.length);
  return [deletion(lineStart, excess), deletion(offset + lineBreak.length, below)].filter(
    ({ length }) => length > 0,
  );
}

function symbols(offset: number, text: string, line: string): Correction[] {
  const replacement = replacementFor(line, text.charAt(0));
  // Two letters are a paste, of which the first doesn't end a name.
  if (replacement === undefined || /^\p{L}./u.test(text)) return [];
  const { length, swallows, symbol } = replacement;
  // The editor has closed both brackets of `\[[`, and the cursor is before those.
  const isClosed = swallows && text === "[]";
  const swallowed = isClosed ? 1 : text.length;
  const replaced = {
    offset: offset - length,
    length: length + (swallows ? swallowed : 0),
    text: symbol,
  };
  return isClosed ? [replaced, deletion(offset + 1, "]]".length)] : [replaced];
}

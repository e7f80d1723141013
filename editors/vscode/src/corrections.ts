// What to mend in the text that has just been typed: `\lambda` and the like become symbols, a new
// item loses its indentation, and `and` goes under its `letrec`. The playground uses this too.

import { excessBeforeAnd, startsItem } from "./indentation";
import type { TextChange } from "./protocol";
import { replacementFor } from "./symbols";

/** How many lines above a new one are looked at. */
const LINES_ABOVE = 200;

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

export function corrections({ changes, before, wantsSymbols, indents }: Typed): Correction[] {
  const found: Correction[] = [];
  // With several cursors, each change moves those after it.
  let shift = 0;
  for (const { rangeOffset, rangeLength, text } of changes.toSorted(
    (a, b) => a.rangeOffset - b.rangeOffset,
  )) {
    const offset = rangeOffset + shift;
    shift += text.length - rangeLength;
    // A keystroke gives one character, a pair of brackets, a tab's spaces, or a line break with its
    // indentation.
    if (text === "" || (text.length > 2 && text.trim() !== "")) continue;
    const [, lineBreak = "", indentation = ""] = /^(\r?\n)([ \t]+)$/.exec(text) ?? [];
    if (indents && indentation !== "" && startsItem(before(offset, LINES_ABOVE))) {
      found.push({ offset: offset + lineBreak.length, length: indentation.length, text: "" });
    }
    const excess = indents && text === "=" ? excessBeforeAnd(before(offset, LINES_ABOVE)) : 0;
    if (excess > 0) {
      found.push({ offset: offset - before(offset, 0).length, length: excess, text: "" });
    }
    const replacement = replacementFor(before(offset, 0), text.charAt(0));
    if (replacement === undefined || !wantsSymbols) continue;
    const { length, swallows, symbol } = replacement;
    // The editor has closed both brackets of `\[[`, and the cursor is before those.
    const isClosed = swallows && text === "[]";
    const swallowed = isClosed ? 1 : text.length;
    found.push({
      offset: offset - length,
      length: length + (swallows ? swallowed : 0),
      text: symbol,
    });
    if (isClosed) found.push({ offset: offset + 1, length: "]]".length, text: "" });
  }
  return found;
}

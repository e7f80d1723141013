// Which lines are indented too far. The editor's own rules see one line at a time, and it skips
// them when keys come faster than it can colour the text.

import { BINDING_HEAD, NAME_REST } from "./binding";
import { codeOf } from "./program-text";

const AND_LINE = new RegExp(`^([ \\t]+)and${BINDING_HEAD}$`, "u");
const LET_OR_IN = new RegExp(
  String.raw`(?<!${NAME_REST})(?:let\s+rec|letrec|let|in)(?!${NAME_REST})`,
  "gu",
);
const THEN_OR_ELSE = new RegExp(`(?<!${NAME_REST})(?:(then)|else)(?!${NAME_REST})`, "gu");

/** An item starts in column 1, so what was left open further up doesn't count. */
function lastItem(code: string): string {
  return code.slice(Array.from(code.matchAll(/(?<=^|;\s*\n)\S/g)).at(-1)?.index);
}

/** `before` is the text up to the new line. */
export function startsItem(before: string): boolean {
  const item = lastItem(codeOf(before).trimEnd());
  const count = (brackets: RegExp): number => item.match(brackets)?.length ?? 0;
  return item.endsWith(";") && count(/[({[⟦]/g) <= count(/[)}\]⟧]/g);
}

/** How much further a line's `and` is indented than its `letrec`. `before` ends at an `=`. */
export function excessBeforeAnd(before: string): number {
  const lineStart = before.lastIndexOf("\n") + 1;
  const indentation = AND_LINE.exec(before.slice(lineStart))?.[1];
  if (indentation === undefined) return 0;
  const column = columnOfOpenLetrec(codeOf(before.slice(0, lineStart)));
  return column === undefined ? 0 : Math.max(0, indentation.length - column);
}

/** The offset of the bracket that is open at the end of a text. */
export function openBracket(before: string): number | undefined {
  return unmatched(before, /([({[⟨⟦])|[)}\]⟩⟧]/gu);
}

/** How much further a line's first bracket is indented than the line of its partner. `before` ends at the bracket. */
export function excessBeforeCloser(before: string): number {
  return excessOver(before, /(?<=\n)[ \t]+$/, openBracket);
}

/** How much further a line's `else` is indented than the line of its `then`. `before` ends after it. */
export function excessBeforeElse(before: string): number {
  return excessOver(before, /(?<=\n)[ \t]+(?=else$)/, (above) => unmatched(above, THEN_OR_ELSE));
}

function excessOver(
  before: string,
  indentation: RegExp,
  partnerIn: (above: string) => number | undefined,
): number {
  const found = indentation.exec(before);
  const partner = found === null ? undefined : partnerIn(before.slice(0, found.index));
  // In a comment that is still open, the indentation is the writer's.
  if (found === null || partner === undefined || codeOf(before).endsWith("0")) return 0;
  const lineStart = before.lastIndexOf("\n", partner) + 1;
  // That line's own indentation may be about to go.
  const wanted = startsItem(before.slice(0, lineStart)) ? 0 : before.slice(lineStart).search(/\S/);
  return Math.max(0, found[0].length - wanted);
}

/** The offset of the last opener that nothing closes. An opener is the pattern's first group. */
function unmatched(text: string, pattern: RegExp): number | undefined {
  const open: number[] = [];
  for (const found of codeOf(text).matchAll(pattern)) {
    if (found[1] === undefined) open.pop();
    else open.push(found.index);
  }
  return open.at(-1);
}

function columnOfOpenLetrec(code: string): number | undefined {
  const open: RegExpExecArray[] = [];
  const item = lastItem(code);
  for (const word of item.matchAll(LET_OR_IN)) {
    if (word[0] === "in") open.pop();
    else open.push(word);
  }
  const innermost = open.at(-1);
  if (innermost === undefined || innermost[0] === "let") return undefined;
  const above = item.slice(0, innermost.index);
  // Its own indentation may be about to go.
  if (startsItem(above)) return 0;
  return above.length - (above.lastIndexOf("\n") + 1);
}

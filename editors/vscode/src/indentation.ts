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

/** The indentation of the line with the bracket that is open at the end of a text. */
export function indentationOfOpenBracket(before: string): string | undefined {
  return indentationAt(before, openBracket(before));
}

/** How much further a line's `else` is indented than the line of its `then`. `before` ends after it. */
export function excessBeforeElse(before: string): number {
  const [own] = /(?<=\n)[ \t]+(?=else$)/.exec(before) ?? [];
  if (own === undefined) return 0;
  const above = before.slice(0, -"else".length);
  const wanted = indentationAt(above, unmatched(above, THEN_OR_ELSE)) ?? own;
  return Math.max(0, own.length - wanted.length);
}

function indentationAt(before: string, offset: number | undefined): string | undefined {
  // In a comment that is still open, the indentation is the writer's.
  if (offset === undefined || codeOf(`${before} `).endsWith("0")) return undefined;
  const lineStart = before.lastIndexOf("\n", offset) + 1;
  // That line's own indentation may be about to go.
  return startsItem(before.slice(0, lineStart)) ? "" : /^[ \t]*/.exec(before.slice(lineStart))?.[0];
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

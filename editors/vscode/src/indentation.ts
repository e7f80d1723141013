// Which lines are indented too far. The editor's own rules see one line at a time, and it skips
// them when keys come faster than it can colour the text.

import { BINDING_HEAD, NAME_REST } from "./binding";

const AND_LINE = new RegExp(`^([ \\t]+)and${BINDING_HEAD}$`, "u");
const LET_OR_IN = new RegExp(
  String.raw`(?<!${NAME_REST})(?:let\s+rec|letrec|let|in)(?!${NAME_REST})`,
  "gu",
);

function withoutStringsAndComments(text: string): string {
  return text.replace(/"(?:[^"\\\n]|\\.)*"|\/\/.*|\/\*[\s\S]*?\*\//g, "");
}

/** An item starts in column 1, so what was left open further up doesn't count. */
function lastItem(code: string): string {
  return code.slice(Array.from(code.matchAll(/(?<=^|;\s*\n)\S/g)).at(-1)?.index);
}

/** `before` is the text up to the new line. */
export function startsItem(before: string): boolean {
  const item = lastItem(withoutStringsAndComments(before).trimEnd());
  const count = (brackets: RegExp): number => item.match(brackets)?.length ?? 0;
  return item.endsWith(";") && count(/[({[⟦]/g) <= count(/[)}\]⟧]/g);
}

/** How much further a line's `and` is indented than its `letrec`. `before` ends at an `=`. */
export function excessBeforeAnd(before: string): number {
  const lineStart = before.lastIndexOf("\n") + 1;
  const indentation = AND_LINE.exec(before.slice(lineStart))?.[1];
  if (indentation === undefined) return 0;
  const column = columnOfOpenLetrec(withoutStringsAndComments(before.slice(0, lineStart)));
  return column === undefined ? 0 : Math.max(0, indentation.length - column);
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

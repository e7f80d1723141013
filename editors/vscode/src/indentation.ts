// Whether a new line starts an item. The editor's own rules see one line at a time, and it skips
// them when keys come faster than it can colour the text.

/** `before` is the text up to the new line. */
export function startsItem(before: string): boolean {
  const code = before.replace(/"(?:[^"\\\n]|\\.)*"|\/\/.*|\/\*[\s\S]*?\*\//g, "").trimEnd();
  // An item starts in column 1, so a bracket that was left open further up doesn't count.
  const item = code.slice(Array.from(code.matchAll(/(?<=^|;\s*\n)\S/g)).at(-1)?.index);
  const count = (brackets: RegExp): number => item.match(brackets)?.length ?? 0;
  return item.endsWith(";") && count(/[({[]/g) <= count(/[)}\]]/g);
}

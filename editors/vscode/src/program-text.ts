// The little that the extension and the playground read of a program without the server: comments,
// imports and the calculus.

export interface Span {
  start: number;
  end: number;
}

const STRING = String.raw`"(?:[^"\\]|\\[^])*"?`;

/** With spaces in place of the comments that are closed, so that offsets and lines stay. */
export function withoutComments(text: string): string {
  const inCode = new RegExp(String.raw`${STRING}|//[^\r\n]*|/\*`, "g");
  let code = "";
  for (let found = inCode.exec(text); found !== null; found = inCode.exec(text)) {
    if (found[0].startsWith('"')) continue;
    const end = found[0] === "/*" ? endOfComment(text, inCode.lastIndex) : inCode.lastIndex;
    if (end === undefined) break;
    code += text.slice(code.length, found.index) + text.slice(found.index, end).replace(/./g, " ");
    inCode.lastIndex = end;
  }
  return code + text.slice(code.length);
}

/** As `withoutComments`, and with `0`s in place of each string, and of a comment that is still open. */
export function codeOf(text: string): string {
  return withoutComments(text).replace(/"(?:[^"\\\n]|\\.)*"|\/\*[^]*/g, (found) =>
    found.replace(/./g, "0"),
  );
}

/** Block comments nest. `start` is just inside one. */
function endOfComment(text: string, start: number): number | undefined {
  const bracket = /\/\*|\*\//g;
  bracket.lastIndex = start;
  for (let depth = 1; depth > 0;) {
    const found = bracket.exec(text);
    if (found === null) return undefined;
    depth += found[0] === "/*" ? 1 : -1;
  }
  return bracket.lastIndex;
}

/** The matches that start outside comments and strings. */
function matchesInCode(text: string, pattern: RegExp): RegExpExecArray[] {
  const all = withoutComments(text).matchAll(new RegExp(`${STRING}|${pattern.source}`, "g"));
  return [...all].filter(([found]) => !found.startsWith('"'));
}

/** Each span is that of the path, without its quotes. */
export function importsIn(text: string): (Span & { path: string })[] {
  return matchesInCode(text, /\bimport\s*"([^"\\]*)"/).map(({ 0: whole, 1: path = "", index }) => {
    const end = index + whole.length - 1;
    return { path, start: end - path.length, end };
  });
}

/** The program's `#calculus`, or else its `#untyped`, in the usual spacing and without the `;`. */
export function calculusIn(text: string): (Span & { directive: string }) | undefined {
  const [found] = [/#calculus\s+([\w-]+)(?:\s*;)?/, /#untyped\b(?:\s*;)?/].flatMap((pattern) =>
    matchesInCode(text, pattern),
  );
  if (found === undefined) return undefined;
  const directive = found[1] === undefined ? "#untyped" : `#calculus ${found[1]}`;
  return { directive, start: found.index, end: found.index + found[0].length };
}

/** The change that gives a program this directive, or with "" none. */
export function withCalculus(text: string, directive: string): Span & { text: string } {
  const found = calculusIn(text);
  if (found === undefined) return { start: 0, end: 0, text: directive && `${directive};\n` };
  if (directive === "") return { ...withBlankLine(text, found), text: "" };
  return { start: found.start, end: found.end, text: `${directive};` };
}

/** The whole line, if nothing else is on it. */
function withBlankLine(text: string, span: Span): Span {
  const start = text.slice(0, span.start).lastIndexOf("\n") + 1;
  const [rest] = /^[ \t]*(?:\r?\n|$)/.exec(text.slice(span.end)) ?? [];
  const isAlone = rest !== undefined && text.slice(start, span.start).trim() === "";
  return isAlone ? { start, end: span.end + rest.length } : span;
}

// Which `\name`s become symbols. A backslash is also λ, so `\to. to` must stay a function of `to`.

import table from "../../../crates/lamlens-ide/src/completion/symbols.txt";
import { codeOf } from "./program-text";

/** The space that ends the name of a tight symbol is not wanted after it. */
const SYMBOLS = new Map(
  table
    .trim()
    .split(/\r?\n/)
    .map((line) => {
      const [name = "", symbol = "", tight] = line.split(" ");
      return [name, { symbol, isTight: tight !== undefined }];
    }),
);

/** These need no character after them. */
const BRACKETS = new Map([
  ["\\[[", "⟦"],
  ["\\]]", "⟧"],
]);

export interface Replacement {
  /** How many characters before the typed one are replaced. */
  length: number;
  /** Whether the typed character is replaced too. */
  swallows: boolean;
  symbol: string;
}

/** What to do when `typed` follows `before` on a line. */
export function replacementFor(before: string, typed: string): Replacement | undefined {
  const bracket = BRACKETS.get(before.slice(-2) + typed);
  if (bracket !== undefined && before.at(-3) !== "\\" && !endsInsideString(before.slice(0, -2)))
    return { length: 2, swallows: true, symbol: bracket };
  if (/\p{L}/u.test(typed)) return completedInType(before + typed);
  const found = symbolAtEnd(before);
  if (found === undefined) return undefined;
  const { name, symbol, isTight, code } = found;
  const mayBeParameter = name !== "lambda" && /[.:_'0-9]/.test(typed) && !isInType(code);
  if (mayBeParameter) return undefined;
  return { length: name.length + 1, swallows: isTight && typed === " ", symbol };
}

/** In the middle of a text no character may follow, so a Greek letter in a type is made at once. */
function completedInType(line: string): Replacement | undefined {
  const found = symbolAtEnd(line);
  if (found === undefined) return undefined;
  const { name, symbol, isTight, code } = found;
  if (isTight || !/[α-ω]/.test(symbol) || !isInType(code)) return undefined;
  return { length: name.length, swallows: true, symbol };
}

/** The `\name` that ends a line outside a string, with the code before it. */
function symbolAtEnd(
  line: string,
): { name: string; symbol: string; isTight: boolean; code: string } | undefined {
  const match = /(?<!\\)\\([a-zA-Z]+)$/.exec(line);
  const name = match?.[1] ?? "";
  const known = SYMBOLS.get(name);
  if (match === null || known === undefined) return undefined;
  const context = line.slice(0, match.index);
  return endsInsideString(context) ? undefined : { name, ...known, code: codeOf(context) };
}

/** No function can start here: after a type's operator, or between a binder and its dot. */
function isInType(context: string): boolean {
  const afterOperator =
    /(?:(?<![:+|[])[:+|]|[→×*∃]|->|\\(?:to|times|exists)|\b(?:Ref|Source|Sink|List|as))\s*$/;
  const inBinder = /(?:[λμµΛ∀]|\\\w+:|\\?\b(?:lambda|Lambda|All|Rec)\b|\\(?:forall|mu)\b)[^.;]*$/;
  return afterOperator.test(context) || inBinder.test(context);
}

function endsInsideString(context: string): boolean {
  return context.replace(/"(?:[^"\\]|\\.)*"|\/\/.*/g, "").includes('"');
}

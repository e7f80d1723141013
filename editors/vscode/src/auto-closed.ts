// The closing brackets and quotes that the editor has written by itself. It types over one only while the pair
// is on one line, so this keeps track of them further. A bracket of the user's is never typed over.

import type { TextChange } from "./protocol";

const PAIRS = ["()", "{}", "[]", "⟨⟩", "⟦⟧", '""'];

interface Pair {
  open: number;
  close: number;
  closer: string;
  /** The user has typed its closer, so the editor's is about to be deleted. */
  isSpare: boolean;
}

export class AutoClosed {
  /** The innermost comes last. */
  private pairs: Pair[] = [];

  forget(): void {
    this.pairs = [];
  }

  /**
   * Follows a change, whose `rangeOffset` counts the changes before it. Gives the offset of a bracket
   * that it has made needless.
   */
  follow(change: TextChange, isOpenAt: (open: number) => boolean): number | undefined {
    const { rangeOffset, rangeLength, text } = change;
    const isTypedOver =
      rangeLength > 0 && this.pairs.some(({ close }) => close === rangeOffset + rangeLength - 1);
    this.pairs = this.pairs.flatMap((pair) => moved(pair, change));
    if (isTypedOver) return undefined;
    if (rangeLength === 0 && PAIRS.includes(text)) {
      const closer = text.charAt(1);
      this.pairs.push({ open: rangeOffset, close: rangeOffset + 1, closer, isSpare: false });
      return undefined;
    }
    // The editor may outdent a bracket in the same change.
    const typed = text.trimStart();
    let next = rangeOffset + text.length;
    while (this.pairs.some(({ close, isSpare }) => isSpare && close === next)) next++;
    const pair = this.pairs.find(({ close }) => close === next);
    if (pair?.closer !== typed || !isOpenAt(pair.open)) return undefined;
    pair.isSpare = true;
    return pair.close;
  }
}

/** A pair is forgotten when either bracket is changed, or something is typed outside it. */
function moved(pair: Pair, { rangeOffset, rangeLength, text }: TextChange): Pair[] {
  const [end, growth] = [rangeOffset + rangeLength, text.length - rangeLength];
  if (rangeOffset > pair.open && end <= pair.close)
    return [{ ...pair, close: pair.close + growth }];
  if (rangeLength === 0) return [];
  if (rangeOffset > pair.close) return [pair];
  return end <= pair.open
    ? [{ ...pair, open: pair.open + growth, close: pair.close + growth }]
    : [];
}

// Whether an item is being typed and lacks its `;`. Until it has one it may run into the next item,
// or be of another kind, and lenses would come and go. The playground uses this too.

import type { TextChange } from "./protocol";

/** What stands in for a lens that has gone, so that the lines stay where they are. */
export const PLACEHOLDER = {
  title: "…",
  tooltip: "No result until the item that is being typed has its semicolon",
};

/** `line` is the one in which the change ends. */
export function isUnfinishedAfter(change: TextChange, line: string, wasSo: boolean): boolean {
  const code = line.replace(/\/\/.*/, "").trim();
  // A paste, or a comment that is toggled, is no item on its way.
  const isKeystroke =
    change.text.trim().length <= 2 &&
    change.rangeLength <= 20 &&
    !line.trimStart().startsWith("//");
  return isKeystroke && (code === "" ? wasSo : !code.endsWith(";"));
}

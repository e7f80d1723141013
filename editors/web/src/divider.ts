// The bar between the editor and the panel, which a pointer or the arrow keys move.

import { byId, NARROW, whileMatching } from "./dom";

/** The panel's share of the room, in per cent. */
const [LEAST, USUAL, MOST, STEP] = [20, 50, 85, 5];
const KEYS: Record<string, number | undefined> = {
  ArrowLeft: STEP,
  ArrowUp: STEP,
  ArrowRight: -STEP,
  ArrowDown: -STEP,
};

export function makeDividerMovable(): void {
  const [divider, work] = [byId("divider", HTMLElement), byId("work", HTMLElement)];
  let [share, isStacked] = [USUAL, false];
  const setShare = (wanted: number): void => {
    share = Math.max(LEAST, Math.min(MOST, wanted));
    work.style.setProperty("--panel-share", `${share}%`);
    divider.setAttribute("aria-valuenow", share.toFixed());
  };
  setShare(USUAL);
  whileMatching(NARROW, (isNarrow) => {
    isStacked = isNarrow;
    divider.setAttribute("aria-orientation", isNarrow ? "horizontal" : "vertical");
  });
  divider.addEventListener("pointerdown", (event) => {
    event.preventDefault();
    divider.setPointerCapture(event.pointerId);
  });
  divider.addEventListener("pointermove", ({ pointerId, clientX, clientY }) => {
    if (!divider.hasPointerCapture(pointerId)) return;
    const { right, bottom, width, height } = work.getBoundingClientRect();
    setShare(100 * (isStacked ? (bottom - clientY) / height : (right - clientX) / width));
  });
  divider.addEventListener("keydown", ({ key }) => {
    setShare(share + (KEYS[key] ?? 0));
  });
}

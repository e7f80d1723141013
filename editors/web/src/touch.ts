// The editor under a finger. Monaco takes every touch for itself: it scrolls by its own means, and
// the browser sees no click.

import type { Position } from "monaco-editor/editor";
import { byId } from "./dom";
import type { Editor } from "./editor";

/** What Monaco makes of a tap. */
interface Tap extends Event {
  pageX: number;
  pageY: number;
}

const isTouched = (): boolean => matchMedia("(pointer: coarse)").matches;

/** A keyboard that rose unasked would hide half of a phone's screen. */
export function focusUnlessTouched(focused: Editor): void {
  if (!isTouched()) focused.focus();
}

/** `onTap` says whether it has used the tap, which then doesn't raise the keyboard. */
export function handleTouch(
  touched: Editor,
  isEmbedded: boolean,
  onTap: (position: Position) => boolean,
): void {
  const container = touched.getContainerDomNode();
  const tapAt = (x: number, y: number): boolean => {
    const position = touched.getTargetAtClientPoint(x, y)?.position;
    return position ? onTap(position) : false;
  };
  if (isEmbedded && isTouched()) {
    scrollWithPage(touched);
    container.addEventListener("click", ({ target, clientX, clientY }) => {
      if (!isResult(target)) tapAt(clientX, clientY);
    });
    return;
  }
  const onGesture = (event: Event): void => {
    const { pageX, pageY } = event as Tap;
    // The touch's own target is drawn to a result nearby, even from a line of code.
    const target = document.elementFromPoint(pageX, pageY);
    if (isResult(target)) target.click();
    if (isResult(target) || tapAt(pageX, pageY)) event.stopPropagation();
  };
  container.addEventListener("-monaco-gesturetap", onGesture, { capture: true });
}

function isResult(target: EventTarget | null): target is HTMLElement {
  return target instanceof HTMLElement && target.matches(".result");
}

/**
 * The editor is as tall as its text, in a box that the browser scrolls. At either end of that box,
 * the page around it goes on scrolling.
 */
function scrollWithPage(touched: Editor): void {
  const [container, box] = [touched.getContainerDomNode(), byId("editor-box", HTMLElement)];
  box.classList.add("scrolls");
  for (const type of ["touchstart", "touchmove", "touchend"]) {
    container.addEventListener(type, (event) => {
      if (event.target instanceof Element && event.target.closest(".overflow-guard"))
        event.stopPropagation();
    });
  }
  touched.onDidContentSizeChange(({ contentHeight }) => {
    container.style.minHeight = `${contentHeight}px`;
  });
  touched.onDidChangeCursorPosition(({ position }) => {
    const { top = 0, height = 0 } = touched.getScrolledVisiblePosition(position) ?? {};
    box.scrollTop = Math.min(top, Math.max(box.scrollTop, top + height - box.clientHeight));
  });
}

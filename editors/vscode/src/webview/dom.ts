// Builds the page. A string is always a text node, so nothing in a program can become markup.

import type { FromPanel } from "../protocol";

declare function acquireVsCodeApi(): { postMessage(message: FromPanel): void };

const extension = acquireVsCodeApi();

export function send(message: FromPanel): void {
  extension.postMessage(message);
}

export function element(
  tag: string,
  className: string,
  ...children: (Node | string)[]
): HTMLElement {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

export function button(
  className: string,
  content: string,
  onClick: () => void,
  title = "",
): HTMLElement {
  const made = element("button", className, content);
  made.title = title;
  made.addEventListener("click", () => {
    if (made.getAttribute("aria-disabled") !== "true") onClick();
  });
  return made;
}

/** Shows a button as down while what it names is so. */
export function setPressed(target: HTMLElement, isPressed: boolean): void {
  target.setAttribute("aria-pressed", String(isPressed));
}

/** Unlike `disabled`, this leaves a button the keyboard's focus. */
export function setUsable(target: HTMLElement, isUsable: boolean): void {
  target.setAttribute("aria-disabled", String(!isUsable));
}

/** Names a control, so that it is known again when it has been drawn anew. */
export function keyed(key: string, target: HTMLElement): HTMLElement {
  target.dataset.key = key;
  return target;
}

export function byKey(key: string | undefined): HTMLElement | null {
  return key === undefined ? null : document.querySelector(`[data-key="${key}"]`);
}

/** If `redraw` takes the focused control away, the focus goes to its new self, or else to `main`. */
export function keepingFocus(redraw: () => void): void {
  const focused = document.hasFocus() ? document.activeElement : null;
  redraw();
  if (!(focused instanceof HTMLElement) || focused.getClientRects().length > 0) return;
  (byKey(focused.dataset.key) ?? document.querySelector("main"))?.focus({ preventScroll: true });
}

/** Calls `onChange` when the pointer or the keyboard comes to `target`, and when it leaves. */
export function whilePointing(
  target: HTMLElement,
  onChange: (isThere: boolean) => void,
): HTMLElement {
  for (const [event, isThere] of [
    ["mouseenter", true],
    ["focus", true],
    ["mouseleave", false],
    ["blur", false],
  ] as const) {
    target.addEventListener(event, () => {
      onChange(isThere);
    });
  }
  return target;
}

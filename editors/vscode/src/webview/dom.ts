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
  made.addEventListener("click", onClick);
  return made;
}

/** A button that stays down while what it names is so. */
export function toggle(label: string, isOn: boolean, onClick: () => void, title = ""): HTMLElement {
  const made = button("", label, onClick, title);
  made.setAttribute("aria-pressed", String(isOn));
  return made;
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

// What the page says in the bar under the editor. No notice outlives its cause.

import { button, byId, element } from "./dom";

export interface Action {
  label: string;
  act: () => unknown;
}

/** `event` is what has just happened. The others hold until they are withdrawn. */
type Subject = "event" | "server" | "storage";

const CONFIRMATION_MS = 4000;

const shown = new Map<Subject, HTMLElement>();

/** Says what has just happened, until the next edit or the next file. */
export function notify(text: string, action?: Action): void {
  announce("event", text, action);
}

/** Says for a moment that something has worked. */
export function acknowledge(text: string): void {
  notify(text);
  const notice = shown.get("event");
  setTimeout(() => notice?.remove(), CONFIRMATION_MS);
}

export function announce(subject: Subject, text: string, action?: Action): void {
  const dismiss = (): void => {
    withdraw(subject);
  };
  const notice = element("div", "notice", element("span", "", text));
  if (action !== undefined) {
    const act = (): unknown => {
      dismiss();
      return action.act();
    };
    notice.append(button(action.label, act));
  }
  const close = button("×", dismiss, "plain");
  close.setAttribute("aria-label", "Dismiss");
  notice.append(close);
  dismiss();
  shown.set(subject, notice);
  byId("notices", HTMLElement).append(notice);
}

export function withdraw(subject: Subject): void {
  shown.get(subject)?.remove();
  shown.delete(subject);
}

// The elements of `index.html`, and new ones. Text only ever enters the page as text.

export function byId<Kind extends HTMLElement>(id: string, kind: new () => Kind): Kind {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`the page has no #${id}`);
  return found;
}

export function onClick(id: string, act: () => unknown): void {
  byId(id, HTMLElement).addEventListener("click", () => void act());
}

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

export function button(label: string, act: () => unknown, className = ""): HTMLButtonElement {
  const made = element("button", className, label);
  made.type = "button";
  made.addEventListener("click", () => void act());
  return made;
}

/** Shows a dialog, and gives the value of the button that closed it, or "" after Escape. */
export function ask(dialog: HTMLDialogElement): Promise<string> {
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = (): void => {
      resolve(dialog.returnValue);
    };
  });
}

export function whileMatching(query: string, listener: (matches: boolean) => void): void {
  const media = matchMedia(query);
  media.addEventListener("change", () => {
    listener(media.matches);
  });
  listener(media.matches);
}

/** As in `page.css`. */
export const NARROW = "(max-width: 760px)";

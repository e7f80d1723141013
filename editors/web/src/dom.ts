// The elements of `index.html`. Text only ever enters the page as text.

export function byId<Kind extends HTMLElement>(id: string, kind: new () => Kind): Kind {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`the page has no #${id}`);
  return found;
}

export function onClick(id: string, act: () => unknown): void {
  byId(id, HTMLElement).addEventListener("click", () => void act());
}

/** Says something in a bar above the editor, until it is dismissed or replaced. */
export function notify(text: string, action?: { label: string; act: () => void }): void {
  const [notice, button] = [byId("notice", HTMLElement), byId("notice-action", HTMLButtonElement)];
  const dismiss = (): void => {
    notice.hidden = true;
  };
  notice.hidden = false;
  byId("notice-text", HTMLElement).textContent = text;
  byId("notice-close", HTMLButtonElement).onclick = dismiss;
  [button.hidden, button.textContent] = [action === undefined, action?.label ?? ""];
  button.onclick = (): void => {
    dismiss();
    action?.act();
  };
}

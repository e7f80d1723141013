// Links to the program that is shown.

import { byId } from "./dom";
import { fragmentOf } from "./link";

/** The address of the page itself. */
export function pageWith(query: string, fragment: string): string {
  return location.origin + location.pathname + query + fragment;
}

export async function share(program: string): Promise<void> {
  const fragment = await fragmentOf(program);
  const [link, dialog] = [byId("link", HTMLInputElement), byId("sharing", HTMLDialogElement)];
  history.replaceState(null, "", fragment);
  link.value = pageWith("", fragment);
  byId("embedding", HTMLInputElement).value =
    `<iframe src="${pageWith("?embed", fragment)}" title="lamlens" width="100%" height="320"></iframe>`;
  const sentences = [
    (await copy(link.value)) ? "The link is copied." : "Copy the link.",
    "It holds the program itself, and nothing is uploaded.",
  ];
  if (/^\s*import\s*"(?!examples\/)/m.test(program))
    sentences.push("The files of your own that it imports are not in it.");
  byId("sharing-status", HTMLElement).textContent = sentences.join(" ");
  byId("sharing-close", HTMLButtonElement).onclick = (): void => {
    dialog.close();
  };
  dialog.showModal();
  link.select();
}

async function copy(text: string): Promise<boolean> {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    return false;
  }
}

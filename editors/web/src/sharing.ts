// Links to the file that is shown, with those that it imports.

import { ask, byId, onClick } from "./dom";
import type { ProgramFile } from "./files/file";
import { withImports } from "./files/imports";
import type { Library } from "./files/library";
import { fragmentOf } from "./files/link";
import { baseName, type NamedText } from "./files/names";
import type { Navigation } from "./files/navigation";
import { notify } from "./notices";
import { listed, messageOf } from "./wording";

export function offerSharing(library: Library, navigation: Navigation): void {
  const orComplain = (act: () => void) => (): void => {
    try {
      act();
    } catch (error) {
      notify(messageOf(error));
    }
  };
  const expand = (): void => {
    const fragment = fragmentOf(contents(navigation.shown, library));
    const isWork = library.lastEdit(navigation.shown.folder) !== undefined;
    window.open(pageWith(isWork ? "?keep" : "", fragment), "_blank", "noopener");
  };
  onClick(
    "share",
    orComplain(() => {
      share(navigation.shown, library);
    }),
  );
  onClick("expand", orComplain(expand));
  onClick("copy-link", () => copy("link", "The link"));
  onClick("copy-embedding", () => copy("embedding", "The HTML"));
}

/** Every playground has the examples, so a link leaves out those that are imported. */
function contents(file: ProgramFile, library: Library): NamedText[] {
  if (file.isReadOnly) return [{ name: baseName(file.name), text: file.text }];
  return withImports([file], library).found.filter(({ isReadOnly }) => !isReadOnly);
}

function pageWith(query: string, fragment: string): string {
  return location.origin + location.pathname + query + fragment;
}

/** WebKit lets a page copy only during the click, so nothing here is awaited. */
function share(file: ProgramFile, library: Library): void {
  const files = contents(file, library);
  const fragment = fragmentOf(files);
  const [first = "", ...others] = files.map(({ name }) => name);
  const { missing } = withImports([file], library);
  byId("link", HTMLInputElement).value = pageWith("", fragment);
  byId("embedding", HTMLInputElement).value =
    `<iframe src="${pageWith("?embed", fragment)}" title="lamlens" width="100%" height="320" loading="lazy" allow="clipboard-write"></iframe>`;
  byId("sharing-title", HTMLElement).textContent = `Share ${first}`;
  byId("sharing-contents", HTMLElement).textContent = [
    "The link holds the text as it is now, and nothing is uploaded.",
    others.length > 0 ? `It also holds what that imports: ${listed(others)}.` : "",
    missing.length > 0 ? `It lacks ${listed(missing)}, which this folder doesn't have.` : "",
  ].join(" ");
  void ask(byId("sharing", HTMLDialogElement));
  void copy("link", "The link");
}

async function copy(id: string, what: string): Promise<void> {
  const [input, status] = [byId(id, HTMLInputElement), byId("sharing-status", HTMLElement)];
  status.textContent = "";
  input.focus();
  input.setSelectionRange(0, input.value.length, "backward");
  input.scrollLeft = 0;
  try {
    await navigator.clipboard.writeText(input.value);
    status.textContent = `${what} is copied.`;
  } catch {
    status.textContent = `This browser won't let the page copy. ${what} is selected for you.`;
  }
}

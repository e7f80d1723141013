// The questions that the page asks about files.

import { ask, byId } from "../dom";
import { listed } from "../wording";
import type { ProgramFile } from "./file";
import { foldersIn, titleOf } from "./folders";
import { OWN } from "./identity";
import type { Library } from "./library";
import { baseName, completedName, objectionTo, withBaseName } from "./names";

export interface Place {
  folder: string;
  name: string;
}

/** Asks where a new file is to go, or `file` itself. There is no place if the visitor cancels. */
export async function askForName(
  library: Library,
  offered: Place,
  file?: ProgramFile,
): Promise<Place | undefined> {
  const [input, menu] = [byId("name", HTMLInputElement), byId("folder", HTMLSelectElement)];
  const submit = byId("name-submit", HTMLButtonElement);
  const chosen = (): Place => ({
    folder: menu.value,
    name: withBaseName(offered.name, completedName(input.value)),
  });
  const check = (): void => {
    const { folder, name } = chosen();
    const namesake = library.namesake(folder, name);
    const clash =
      namesake === undefined || namesake === file
        ? ""
        : `That folder already has ${namesake.name}.`;
    const objection = objectionTo(completedName(input.value)) ?? clash;
    byId("name-objection", HTMLElement).textContent = objection;
    submit.disabled = objection !== "";
  };
  byId("naming-title", HTMLElement).textContent = file ? `Rename ${file.name}` : "New file";
  submit.textContent = file ? "Rename" : "Create";
  const folders = foldersIn(library);
  menu.replaceChildren(...folders.map((folder) => folderOption(folder, library)));
  byId("folder-field", HTMLElement).hidden = folders.length === 1;
  [menu.value, input.value] = [offered.folder, baseName(offered.name)];
  input.oninput = menu.onchange = check;
  check();
  const answer = ask(byId("naming", HTMLDialogElement));
  input.setSelectionRange(0, input.value.replace(/\.\w+$/, "").length);
  if ((await answer) !== "submit") return undefined;
  // Another tab may have taken the name meanwhile.
  check();
  return submit.disabled ? askForName(library, chosen(), file) : chosen();
}

function folderOption(folder: string, library: Library): HTMLOptionElement {
  const [first] = folder === OWN ? [] : library.inFolder(folder);
  const title = titleOf(folder, library);
  return new Option(first === undefined ? title : `${title} (${first.name})`, folder);
}

export async function askAboutClash(names: string[]): Promise<"replace" | "separate" | undefined> {
  byId("clash-title", HTMLElement).textContent = `You already have ${listed(names)}`;
  const answer = await ask(byId("clash", HTMLDialogElement));
  return answer === "replace" || answer === "separate" ? answer : undefined;
}

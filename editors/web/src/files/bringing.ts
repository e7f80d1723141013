// Brings files into a folder. A clash of names is the visitor's to settle.

import { notify } from "../notices";
import { messageOf } from "../wording";
import { askAboutClash } from "./dialogs";
import type { ProgramFile } from "./file";
import { newFolder } from "./folders";
import type { Library } from "./library";
import { freeName, type NamedText } from "./names";
import type { Navigation } from "./navigation";
import { readFile } from "./transfer";

export class Bringing {
  constructor(
    private readonly library: Library,
    private readonly navigation: Navigation,
  ) {}

  async fromComputer(folder: string, chosen: File[]): Promise<void> {
    const [files, remarks]: [NamedText[], string[]] = [[], []];
    for (const file of chosen) {
      try {
        const { name, text, warning } = await readFile(file);
        const taken = files.map((other) => other.name);
        files.push({ name: freeName(name, taken), text });
        if (warning !== undefined) remarks.push(warning);
      } catch (error) {
        remarks.push(messageOf(error));
      }
    }
    await this.bring(folder, files);
    if (remarks.length > 0) notify(remarks.join(" "));
  }

  /** Files that come together stay together. Says whether the visitor let them in. */
  async bring(
    wanted: string,
    files: NamedText[],
    matters: (namesake: ProgramFile) => boolean = () => true,
  ): Promise<boolean> {
    const isClash = ({ name, text }: NamedText): boolean => {
      const namesake = this.library.namesake(wanted, name);
      return namesake !== undefined && namesake.text !== text && matters(namesake);
    };
    const clashes = files.filter(isClash).map(({ name }) => name);
    const answer = clashes.length === 0 ? "replace" : await askAboutClash(clashes);
    if (answer === undefined) return false;
    const folder = answer === "replace" ? wanted : newFolder();
    const place = (content: NamedText): ProgramFile => {
      const namesake = this.library.namesake(folder, content.name);
      const isThere = namesake?.name === content.name && namesake.text === content.text;
      return isThere ? namesake : this.library.add(folder, content);
    };
    const [first] = files.map(place);
    if (first !== undefined) this.navigation.visit(first);
    return true;
  }
}

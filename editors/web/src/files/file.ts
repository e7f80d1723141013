// A file of the playground. Its text is a model of Monaco's.

import { editor, Uri } from "monaco-editor/editor";
import type { NamedText } from "./names";

export type Model = editor.ITextModel;

/** The folder of the examples as programs import them. These can't be changed. */
export const IMPORTED = "imported";

let modelsMade = 0;

/** A rename gives a new `ProgramFile` of the same identity, since a model's address can't change. */
export class ProgramFile implements NamedText {
  readonly name: string;
  readonly model: Model;
  /** There is no such time while it is as it was given. It is stored once there is. */
  edited: number | undefined;

  constructor(
    readonly id: string,
    readonly folder: string,
    { name, text }: NamedText,
  ) {
    this.name = name;
    // Monaco shows the last part of an address. The first keeps namesakes apart.
    this.model = editor.createModel(text, "lamlens", Uri.file(`/${++modelsMade}/${name}`));
    this.model.updateOptions({ tabSize: 2, insertSpaces: true });
  }

  get text(): string {
    return this.model.getValue();
  }

  get isReadOnly(): boolean {
    return this.folder === IMPORTED;
  }
}

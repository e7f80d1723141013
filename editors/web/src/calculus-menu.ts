// The menu of `#calculus`. It shows and edits that line of the program, so a link or a saved file
// has the choice too.

import { byId } from "./dom";
import { between, type Editor } from "./editor";

const SETTING = /^#(?:calculus[ \t]+(\w+)|(untyped))[ \t]*;[ \t]*(?:\r?\n)?/m;

export class CalculusMenu {
  private readonly menu = byId("calculus", HTMLSelectElement);

  constructor(private readonly editor: Editor) {
    this.menu.addEventListener("change", () => {
      this.write(this.menu.value);
    });
    for (const onChange of [editor.onDidChangeModel, editor.onDidChangeModelContent]) {
      onChange(() => {
        this.read();
      });
    }
  }

  offer(names: string[]): void {
    this.menu.replaceChildren(
      new Option("Whole language", ""),
      ...names.map((name) => new Option(`#calculus ${name}`, name)),
    );
    this.read();
  }

  private read(): void {
    const [, calculus, untyped] = SETTING.exec(this.editor.getValue()) ?? [];
    this.menu.value = calculus ?? untyped ?? "";
  }

  private write(name: string): void {
    const model = this.editor.getModel();
    if (model === null) return;
    const found = SETTING.exec(model.getValue());
    const start = found?.index ?? 0;
    const edit = {
      range: between(model, start, start + (found?.[0].length ?? 0)),
      text: name === "" ? "" : `#calculus ${name};\n`,
    };
    this.editor.pushUndoStop();
    this.editor.executeEdits("calculus", [edit]);
    this.editor.pushUndoStop();
    this.editor.revealRangeInCenterIfOutsideViewport(edit.range);
    this.read();
  }
}

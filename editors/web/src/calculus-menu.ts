// The menu of `#calculus`. It shows and edits that line of the program, so a link or a saved file
// has the choice too.

import { byId } from "./dom";
import type { Editor } from "./editor";
import type { Navigation } from "./files/navigation";
import { calculusIn, withCalculus } from "../../vscode/src/program-text";
import { between, edit } from "./ranges";

export class CalculusMenu {
  private readonly menu = byId("calculus", HTMLSelectElement);
  /** For a directive that is none of those offered. */
  private readonly other = new Option();

  constructor(
    private readonly editor: Editor,
    private readonly navigation: Navigation,
  ) {
    this.menu.addEventListener("change", () => {
      this.write(this.menu.value);
    });
    for (const onChange of [navigation.onShow, editor.onDidChangeModelContent]) {
      onChange(() => {
        this.read();
      });
    }
  }

  offer(names: string[]): void {
    const options = names.map((name) => new Option(`#calculus ${name}`));
    this.menu.replaceChildren(new Option("Whole language", ""), ...options);
    this.read();
  }

  private read(): void {
    const { text, isReadOnly } = this.navigation.shown;
    const directive = calculusIn(text)?.directive ?? "";
    this.other.remove();
    if (![...this.menu.options].some(({ value }) => value === directive)) {
      [this.other.text, this.other.value] = [directive || "Whole language", directive];
      this.menu.append(this.other);
    }
    this.menu.value = directive;
    this.menu.disabled = isReadOnly;
  }

  private write(directive: string): void {
    const { text, model } = this.navigation.shown;
    const change = withCalculus(text, directive);
    const range = between(model, change.start, change.end);
    edit(model, [{ range, text: change.text }]);
    this.editor.revealRangeInCenterIfOutsideViewport(range);
  }
}

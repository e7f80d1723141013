// The menu of `#calculus`. It shows and edits that line of the program, so a link or a saved file
// has the choice too.

import { byId } from "./dom";
import type { Editor } from "./editor";
import type { Navigation } from "./files/navigation";
import { calculusIn, type Span } from "./program-text";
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
    const found = calculusIn(text);
    let change = { start: 0, end: 0, text: `${directive};\n` };
    if (found !== undefined && directive === "")
      change = { ...withBlankLine(text, found), text: "" };
    else if (found !== undefined) change = { ...found, text: `${directive};` };
    const range = between(model, change.start, change.end);
    edit(model, [{ range, text: change.text }]);
    this.editor.revealRangeInCenterIfOutsideViewport(range);
  }
}

/** The whole line, if nothing else is on it. */
function withBlankLine(text: string, span: Span): Span {
  const start = text.slice(0, span.start).lastIndexOf("\n") + 1;
  const [rest] = /^[ \t]*(?:\r?\n|$)/.exec(text.slice(span.end)) ?? [];
  const isAlone = rest !== undefined && text.slice(start, span.start).trim() === "";
  return isAlone ? { start, end: span.end + rest.length } : span;
}

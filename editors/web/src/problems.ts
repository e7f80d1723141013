// The count of errors and warnings, which a screen reader hears, and which leads to the next one.

import { editor, MarkerSeverity } from "monaco-editor/editor";
import type { Connection } from "./connection";
import { byId, onClick } from "./dom";
import type { Editor } from "./editor";

export class Problems {
  private readonly button = byId("problems", HTMLButtonElement);

  constructor(
    private readonly shown: Editor,
    private readonly connection: Connection,
  ) {
    for (const onChange of [editor.onDidChangeMarkers, shown.onDidChangeModel]) {
      onChange(() => {
        this.update();
      });
    }
    onClick("problems", () => {
      connection.start();
      shown.focus();
      shown.trigger("problems", "editor.action.marker.next", undefined);
    });
  }

  update(): void {
    const markers = editor.getModelMarkers({ resource: this.shown.getModel()?.uri });
    const errors = markers.filter(({ severity }) => severity === MarkerSeverity.Error).length;
    const counts =
      markers.length === 0
        ? "No problems"
        : `${counted(errors, "error")}, ${counted(markers.length - errors, "warning")}`;
    const text = this.connection.isRunning ? counts : "Not checked: start the server";
    if (this.button.textContent !== text) this.button.textContent = text;
    this.button.classList.toggle("has-errors", errors > 0 || !this.connection.isRunning);
    this.button.hidden = false;
  }
}

function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

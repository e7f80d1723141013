// Marks a worksheet's blanks, and goes to the next open one.

import { editor, KeyCode } from "monaco-editor/editor";
import type { Blank, NextBlank, Range, Refusal } from "../../vscode/src/protocol";
import type { Connection } from "./connection";
import { byId, notify, onClick } from "./dom";
import { type Editor, fromLsp, toLsp } from "./editor";

export class Blanks {
  private readonly decorations: editor.IEditorDecorationsCollection;

  constructor(
    private readonly shownIn: Editor,
    private readonly connection: Connection,
  ) {
    this.decorations = shownIn.createDecorationsCollection();
    const refreshSoon = (): void => {
      // The connection must tell the server first.
      queueMicrotask(() => void this.refresh());
    };
    shownIn.onDidChangeModel(refreshSoon);
    shownIn.onDidChangeModelContent(refreshSoon);
    const run = async (): Promise<void> => {
      const selection = shownIn.getSelection();
      if (selection !== null) await this.goToNext(toLsp(selection).start);
    };
    onClick("next-blank", run);
    shownIn.addAction({
      id: "lamlens.goToNextBlank",
      label: "Go to the Next Open Blank",
      keybindings: [KeyCode.F4],
      run,
    });
  }

  async refresh(): Promise<void> {
    const blanks = await this.ask<Blank[]>("lamlens/blanks", {});
    if (blanks === undefined) return;
    byId("next-blank", HTMLButtonElement).hidden = blanks.length === 0;
    this.decorations.set(
      blanks.map(({ range, isOpen }) => ({
        range: fromLsp(range),
        options: {
          className: isOpen ? "open-blank" : "filled-blank",
          stickiness: editor.TrackedRangeStickiness.NeverGrowsWhenTypingAtEdges,
        },
      })),
    );
  }

  async goToNext(position: Range["start"]): Promise<void> {
    const found = await this.ask<NextBlank | Refusal>("lamlens/nextBlank", { position });
    if (found === undefined) return;
    if ("message" in found) {
      notify("No blank is open.");
    } else {
      this.shownIn.setSelection(fromLsp(found.range));
      this.shownIn.revealRangeInCenterIfOutsideViewport(fromLsp(found.range));
    }
    this.shownIn.focus();
  }

  /** There is no answer if the text has changed meanwhile. */
  private async ask<Answer>(method: string, params: object): Promise<Answer | undefined> {
    const model = this.shownIn.getModel();
    if (model === null) return undefined;
    const version = model.getVersionId();
    const { result } = await this.connection.request(method, {
      uri: model.uri.toString(),
      ...params,
    });
    const isCurrent = this.shownIn.getModel() === model && model.getVersionId() === version;
    return isCurrent ? (result as Answer | undefined) : undefined;
  }
}

// Marks a worksheet's blanks, and goes to the next open one.

import { editor, KeyCode } from "monaco-editor/editor";
import type { Blank, NextBlank, Range, Refusal } from "../../vscode/src/protocol";
import type { Connection } from "./connection";
import { byId, onClick } from "./dom";
import type { Editor } from "./editor";
import { notify } from "./notices";
import { fromLsp, toLsp } from "./ranges";

export class Blanks {
  private readonly decorations: editor.IEditorDecorationsCollection;

  constructor(
    private readonly shownIn: Editor,
    private readonly connection: Connection,
  ) {
    this.decorations = shownIn.createDecorationsCollection();
    connection.onOutdated(() => void this.refresh());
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

  private async refresh(): Promise<void> {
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

  private ask<Answer>(method: string, params: object): Promise<Answer | undefined> {
    return this.connection.ask(method, { uri: this.connection.uri, ...params });
  }
}

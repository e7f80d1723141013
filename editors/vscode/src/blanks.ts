// Marks a worksheet's blanks, and goes to the next open one.

import * as vscode from "vscode";
import type { Blank, NextBlank, Range } from "./protocol";
import type { Server } from "./server";

export class Blanks implements vscode.Disposable {
  private readonly open = decoration("openBlank");
  private readonly filled = decoration("filledBlank");
  private readonly known = new WeakMap<vscode.TextDocument, Blank[]>();

  constructor(private readonly server: Server) {}

  /** The server must have been sent the document as it is now. */
  async refresh(document: vscode.TextDocument): Promise<void> {
    const { uri, version } = document;
    const found = await this.server.ask<Blank[]>("lamlens/blanks", { uri: uri.toString() });
    if ("message" in found || document.version !== version) return;
    const hadNone = (this.known.get(document) ?? []).length === 0;
    this.known.set(document, found);
    if (!hadNone || found.length > 0) this.draw();
  }

  draw(): void {
    for (const editor of vscode.window.visibleTextEditors) {
      const blanks = this.known.get(editor.document) ?? [];
      const ranges = (isOpen: boolean): vscode.Range[] =>
        blanks.filter((blank) => blank.isOpen === isOpen).map(({ range }) => fromLsp(range));
      editor.setDecorations(this.open, ranges(true));
      editor.setDecorations(this.filled, ranges(false));
    }
    const active = vscode.window.activeTextEditor?.document;
    const hasBlanks = active !== undefined && (this.known.get(active) ?? []).length > 0;
    void vscode.commands.executeCommand("setContext", "lamlens.hasBlanks", hasBlanks);
  }

  async goToNext(
    document: vscode.TextDocument,
    { line, character }: Range["start"],
  ): Promise<void> {
    const { uri, version } = document;
    const target = { uri: uri.toString(), position: { line, character } };
    const found = await this.server.ask<NextBlank>("lamlens/nextBlank", target);
    if (document.version !== version) return;
    if ("message" in found) {
      void vscode.window.showInformationMessage(`lamlens: ${found.message}.`);
      return;
    }
    const selection = fromLsp(found.range);
    const editor = await vscode.window.showTextDocument(document, { selection });
    editor.revealRange(selection, vscode.TextEditorRevealType.InCenterIfOutsideViewport);
  }

  dispose(): void {
    this.open.dispose();
    this.filled.dispose();
  }
}

function decoration(name: "openBlank" | "filledBlank"): vscode.TextEditorDecorationType {
  const border = new vscode.ThemeColor(`lamlens.${name}Border`);
  return vscode.window.createTextEditorDecorationType({
    backgroundColor: new vscode.ThemeColor(`lamlens.${name}Background`),
    borderColor: border,
    borderStyle: "solid",
    borderWidth: name === "openBlank" ? "1px" : "0 0 1px 0",
    overviewRulerColor: name === "openBlank" ? border : undefined,
    rangeBehavior: vscode.DecorationRangeBehavior.ClosedClosed,
  });
}

function fromLsp({ start, end }: Range): vscode.Range {
  return new vscode.Range(start.line, start.character, end.line, end.character);
}

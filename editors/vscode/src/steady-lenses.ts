// While an item is unfinished it may run into the next, or be of another kind, and lenses would
// come and go. Each one that goes leaves a placeholder until the item has its `;`, so that the
// lines stay where they are.

import * as vscode from "vscode";

interface Shown {
  lines: number[];
  isUnfinished: boolean;
}

export class SteadyLenses {
  private readonly shown = new WeakMap<vscode.TextDocument, Shown>();

  onChange({ document, contentChanges }: vscode.TextDocumentChangeEvent): void {
    const shown = this.shown.get(document);
    if (shown === undefined) return;
    for (const change of contentChanges) {
      shown.lines = shown.lines.flatMap((line) => movedLine(line, change));
      const edited = document.lineAt(
        document.positionAt(change.rangeOffset + change.text.length).line,
      );
      const code = edited.text.replace(/\/\/.*/, "").trim();
      // A paste, or a comment that is toggled, is no item on its way.
      const isKeystroke =
        change.text.trim().length <= 2 &&
        change.rangeLength <= 20 &&
        !edited.text.trimStart().startsWith("//");
      shown.isUnfinished = isKeystroke && (code === "" ? shown.isUnfinished : !code.endsWith(";"));
    }
  }

  steadied(document: vscode.TextDocument, lenses: vscode.CodeLens[]): vscode.CodeLens[] {
    const before = this.shown.get(document);
    const lines = new Set(lenses.map((lens) => lens.range.start.line));
    const hasText = (line: number): boolean =>
      line < document.lineCount && !document.lineAt(line).isEmptyOrWhitespace;
    const gone =
      before?.isUnfinished && lenses.length > 0
        ? before.lines.filter((line) => !lines.has(line) && hasText(line))
        : [];
    this.shown.set(document, {
      lines: [...lines, ...gone],
      isUnfinished: before?.isUnfinished ?? false,
    });
    const placeholder = {
      title: "…",
      command: "",
      tooltip: "No result until the item that is being typed has its semicolon",
    };
    return [
      ...lenses,
      ...gone.map((line) => new vscode.CodeLens(document.lineAt(line).range, placeholder)),
    ];
  }
}

/** Where the start of a line is after a change, unless that was deleted. */
function movedLine(line: number, { range, text }: vscode.TextDocumentContentChangeEvent): number[] {
  if (range.end.isBeforeOrEqual(new vscode.Position(line, 0)))
    return [line + text.split("\n").length - 1 - (range.end.line - range.start.line)];
  return range.start.line >= line ? [line] : [];
}

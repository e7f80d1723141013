// Each lens that goes while an item is unfinished leaves a placeholder.

import * as vscode from "vscode";
import { isUnfinishedAfter, PLACEHOLDER } from "./unfinished";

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
      shown.isUnfinished = isUnfinishedAfter(change, edited.text, shown.isUnfinished);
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
    const placeholder = { ...PLACEHOLDER, command: "" };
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

// Places in a text, as Monaco and the server have them, and edits there.

import { type editor, Range } from "monaco-editor/editor";
import type { Range as LspRange } from "../../vscode/src/protocol";
import type { TextEdit } from "./lsp";

export interface Edit {
  range: Range;
  text: string;
}

export function between(model: editor.ITextModel, start: number, end: number): Range {
  return Range.fromPositions(model.getPositionAt(start), model.getPositionAt(end));
}

export function fromLsp({ start, end }: LspRange): Range {
  return new Range(start.line + 1, start.character + 1, end.line + 1, end.character + 1);
}

export function toLsp(range: Range): LspRange {
  return {
    start: { line: range.startLineNumber - 1, character: range.startColumn - 1 },
    end: { line: range.endLineNumber - 1, character: range.endColumn - 1 },
  };
}

export function editsFromLsp(edits: TextEdit[]): Edit[] {
  return edits.map(({ range, newText }) => ({ range: fromLsp(range), text: newText }));
}

/** One undo takes all of them back, and nothing else. */
export function edit(model: editor.ITextModel, edits: Edit[]): void {
  model.pushStackElement();
  model.pushEditOperations(null, edits, () => null);
  model.pushStackElement();
}

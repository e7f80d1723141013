// Replaces `\lambda` and the like once the character after them is typed.

import * as vscode from "vscode";
import { replacementFor } from "./symbols";

interface Pending {
  offset: number;
  length: number;
  symbol: string;
}

/** The editor refuses an edit if the user has typed on meanwhile, so replacements wait here until one gets through. */
export class SymbolInput {
  private document: vscode.TextDocument | undefined;
  private pending: Pending[] = [];
  private isEditing = false;

  async onChange(event: vscode.TextDocumentChangeEvent): Promise<void> {
    const { document, contentChanges, reason } = event;
    const editor = vscode.window.activeTextEditor;
    if (editor?.document !== document || document.languageId !== "lamlens") return;
    const isTyping = reason === undefined && vscode.workspace.getConfiguration("lamlens", document).get<boolean>("symbolInput");
    const kept = isTyping && document === this.document ? this.pending.flatMap((each) => moved(each, contentChanges)) : [];
    this.document = document;
    this.pending = isTyping ? [...kept, ...typedIn(event)] : [];
    if (!this.isEditing) await this.replace(editor);
  }

  private async replace(editor: vscode.TextEditor): Promise<void> {
    const { document } = editor;
    this.isEditing = true;
    try {
      // A replacement that gets through is a change too, which takes it off the list.
      for (let tried = -1; this.pending.length > 0 && this.document === document && tried !== document.version; ) {
        tried = document.version;
        await editor.edit((edit) => {
          for (const { offset, length, symbol } of this.pending) {
            edit.replace(new vscode.Range(document.positionAt(offset), document.positionAt(offset + length)), symbol);
          }
        });
      }
    } finally {
      this.isEditing = false;
    }
  }
}

/** Where a replacement is after some changes, unless one of them touched it. */
function moved(pending: Pending, changes: readonly vscode.TextDocumentContentChangeEvent[]): Pending[] {
  let { offset } = pending;
  for (const { rangeOffset, rangeLength, text } of changes) {
    if (rangeOffset + rangeLength <= pending.offset) offset += text.length - rangeLength;
    else if (rangeOffset < pending.offset + pending.length) return [];
  }
  return [{ ...pending, offset }];
}

function typedIn({ document, contentChanges }: vscode.TextDocumentChangeEvent): Pending[] {
  const found: Pending[] = [];
  // With several cursors, each change moves those after it.
  let shift = 0;
  for (const { rangeOffset, rangeLength, text } of contentChanges.toSorted((a, b) => a.rangeOffset - b.rangeOffset)) {
    const offset = rangeOffset + shift;
    shift += text.length - rangeLength;
    // A keystroke gives one character, a pair of brackets, or a line break with its indentation.
    if (text === "" || (text.length > 2 && text.trim() !== "")) continue;
    const at = document.positionAt(offset);
    const replacement = replacementFor(document.lineAt(at.line).text.slice(0, at.character), text.charAt(0));
    if (replacement === undefined) continue;
    const { length, swallows, symbol } = replacement;
    found.push({ offset: offset - length, length: length + Number(swallows), symbol });
  }
  return found;
}

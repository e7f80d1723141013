// Mends what has just been typed: `\lambda` and the like become symbols, and a new item loses its indentation.

import * as vscode from "vscode";
import { startsItem } from "./indentation";
import { replacementFor } from "./symbols";

/** How many lines above a new one are looked at. */
const LINES_ABOVE = 200;

interface Pending {
  offset: number;
  length: number;
  text: string;
}

/** The editor refuses an edit if the user has typed on meanwhile, so replacements wait here until one gets through. */
export class Typing {
  private document: vscode.TextDocument | undefined;
  private pending: Pending[] = [];
  private isEditing = false;

  async onChange(event: vscode.TextDocumentChangeEvent): Promise<void> {
    const { document, contentChanges, reason } = event;
    const editor = vscode.window.activeTextEditor;
    if (editor?.document !== document || document.languageId !== "lamlens") return;
    const isTyping = reason === undefined;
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
          for (const { offset, length, text } of this.pending) {
            edit.replace(new vscode.Range(document.positionAt(offset), document.positionAt(offset + length)), text);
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
  const wantsSymbols = vscode.workspace.getConfiguration("lamlens", document).get<boolean>("symbolInput");
  const indents = vscode.workspace.getConfiguration("editor", document).get<string>("autoIndent") !== "keep";
  // With several cursors, each change moves those after it.
  let shift = 0;
  for (const { rangeOffset, rangeLength, text } of contentChanges.toSorted((a, b) => a.rangeOffset - b.rangeOffset)) {
    const offset = rangeOffset + shift;
    shift += text.length - rangeLength;
    // A keystroke gives one character, a pair of brackets, a tab's spaces, or a line break with its indentation.
    if (text === "" || (text.length > 2 && text.trim() !== "")) continue;
    const at = document.positionAt(offset);
    const [, lineBreak = "", indentation = ""] = /^(\r?\n)([ \t]+)$/.exec(text) ?? [];
    if (indents && indentation !== "" && startsItem(document.getText(new vscode.Range(Math.max(0, at.line - LINES_ABOVE), 0, at.line, at.character)))) {
      found.push({ offset: offset + lineBreak.length, length: indentation.length, text: "" });
    }
    const replacement = replacementFor(document.lineAt(at.line).text.slice(0, at.character), text.charAt(0));
    if (replacement === undefined || !wantsSymbols) continue;
    const { length, swallows, symbol } = replacement;
    found.push({ offset: offset - length, length: length + (swallows ? text.length : 0), text: symbol });
  }
  return found;
}

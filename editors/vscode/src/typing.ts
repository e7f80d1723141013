// Makes the corrections to what has just been typed.

import * as vscode from "vscode";
import { type Correction, Corrector, type Typed } from "./corrections";

/**
 * The editor refuses an edit if the user has typed on meanwhile, so replacements wait here until
 * one gets through.
 */
export class Typing {
  private document: vscode.TextDocument | undefined;
  private pending: Correction[] = [];
  private isEditing = false;
  private readonly corrector = new Corrector();

  async onChange(event: vscode.TextDocumentChangeEvent): Promise<void> {
    const { document, contentChanges, reason } = event;
    const editor = vscode.window.activeTextEditor;
    if (editor?.document !== document || document.languageId !== "lamlens") {
      // A change that isn't followed leaves the offsets wrong.
      if (document === this.document) this.document = undefined;
      return;
    }
    const isTyping = reason === undefined;
    if (!isTyping || document !== this.document) {
      this.pending = [];
      this.corrector.forget();
    }
    this.document = document;
    const kept = this.pending.flatMap((each) => moved(each, contentChanges));
    // A mistake that is still there is found again at the next key.
    const isNew = ({ offset, length }: Correction): boolean =>
      kept.every(
        (other) => other.offset >= offset + length || offset >= other.offset + other.length,
      );
    const found = isTyping ? this.corrector.corrections(typedIn(event)) : [];
    this.pending = [...kept, ...found.filter(isNew)];
    if (!this.isEditing) await this.replace(editor);
  }

  private async replace(editor: vscode.TextEditor): Promise<void> {
    const { document } = editor;
    this.isEditing = true;
    try {
      // A replacement that gets through is a change too, which takes it off the list.
      for (
        let tried = -1;
        this.pending.length > 0 && this.document === document && tried !== document.version;
      ) {
        tried = document.version;
        await editor.edit((edit) => {
          for (const { offset, length, text } of this.pending) {
            edit.replace(
              new vscode.Range(document.positionAt(offset), document.positionAt(offset + length)),
              text,
            );
          }
        });
      }
    } finally {
      this.isEditing = false;
    }
  }
}

/** Where a replacement is after some changes, unless one of them touched it. */
function moved(
  pending: Correction,
  changes: readonly vscode.TextDocumentContentChangeEvent[],
): Correction[] {
  let { offset } = pending;
  for (const { rangeOffset, rangeLength, text } of changes) {
    if (rangeOffset + rangeLength <= pending.offset) offset += text.length - rangeLength;
    else if (rangeOffset < pending.offset + pending.length) return [];
  }
  return [{ ...pending, offset }];
}

function typedIn({ document, contentChanges }: vscode.TextDocumentChangeEvent): Typed {
  return {
    changes: contentChanges,
    before: (offset, linesAbove) => {
      const { line, character } = document.positionAt(offset);
      return document.getText(new vscode.Range(Math.max(0, line - linesAbove), 0, line, character));
    },
    wantsSymbols:
      vscode.workspace.getConfiguration("lamlens", document).get<boolean>("symbolInput") === true,
    indents:
      vscode.workspace.getConfiguration("editor", document).get<string>("autoIndent") !== "keep",
  };
}

// The side panel, as a webview of VS Code's.

import { randomUUID } from "node:crypto";
import * as vscode from "vscode";
import { type PanelHost, PanelModel, type Subject } from "./panel-model";
import type { FromPanel, Range, Refusal, ToPanel, View } from "./protocol";
import type { Server } from "./server";

export const VIEW_TYPE = "lamlens.reasoning";

/** What a reload needs, in the workspace's state. */
interface Stored {
  view: View;
  uri: string;
  start: number;
  end: number;
}

export class Panel implements vscode.Disposable, PanelHost<vscode.TextDocument> {
  readonly model = new PanelModel<vscode.TextDocument>(this);
  private panel: vscode.WebviewPanel | undefined;
  private readonly decoration = vscode.window.createTextEditorDecorationType({
    backgroundColor: new vscode.ThemeColor("editor.findMatchHighlightBackground"),
  });

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly server: Server,
  ) {}

  async show(view: View, document: vscode.TextDocument, range: vscode.Range): Promise<void> {
    this.model.open(view, subjectAt(document, range));
    // The stepper takes the keyboard, for its arrow keys.
    const preserveFocus = view !== "steps";
    if (this.panel === undefined) {
      const beside = { viewColumn: vscode.ViewColumn.Beside, preserveFocus };
      const kept = { retainContextWhenHidden: true };
      this.adopt(vscode.window.createWebviewPanel(VIEW_TYPE, "lamlens", beside, kept));
    } else {
      this.panel.reveal(undefined, preserveFocus);
      await this.model.refresh();
    }
  }

  /** After a reload, the panel shows what it did, or else closes. */
  async deserializeWebviewPanel(panel: vscode.WebviewPanel): Promise<void> {
    const stored = this.context.workspaceState.get<Stored>(VIEW_TYPE);
    const document =
      stored &&
      (await vscode.workspace
        .openTextDocument(vscode.Uri.parse(stored.uri))
        .then(undefined, () => undefined));
    if (stored === undefined || document?.languageId !== "lamlens" || this.panel !== undefined) {
      panel.dispose();
      return;
    }
    this.model.open(stored.view, { document, start: stored.start, end: stored.end });
    this.adopt(panel);
  }

  onSelect({ textEditor: { document, selection } }: vscode.TextEditorSelectionChangeEvent): void {
    if (document.languageId === "lamlens") this.model.onSelect(subjectAt(document, selection));
  }

  onChange({ document, contentChanges }: vscode.TextDocumentChangeEvent): void {
    if (document.languageId === "lamlens") this.model.onChange(document, contentChanges);
  }

  /** A file that is renamed is a new document with the same text. */
  async onRename({ files }: vscode.FileRenameEvent): Promise<void> {
    const { shown } = this.model;
    const path = shown?.subject.document.uri.path ?? "";
    const move = files.find(({ oldUri }) => `${path}/`.startsWith(`${oldUri.path}/`));
    if (shown === undefined || move === undefined) return;
    const uri = move.newUri.with({ path: move.newUri.path + path.slice(move.oldUri.path.length) });
    this.model.open(shown.view, {
      ...shown.subject,
      document: await vscode.workspace.openTextDocument(uri),
    });
    this.model.refreshSoon();
  }

  /** The panel itself stays, for a reload to find. */
  dispose(): void {
    this.decoration.dispose();
  }

  textOf(document: vscode.TextDocument): string {
    return document.getText();
  }

  locate({ document, start, end }: Subject<vscode.TextDocument>): { uri: string; range: Range } {
    const position = (offset: number): Range["start"] => {
      const { line, character } = document.positionAt(offset);
      return { line, character };
    };
    return { uri: document.uri.toString(), range: { start: position(start), end: position(end) } };
  }

  ask<Answer>(method: string, params: object, signal: AbortSignal): Promise<Answer | Refusal> {
    const asking = new vscode.CancellationTokenSource();
    signal.addEventListener("abort", () => {
      asking.cancel();
    });
    return this.server.ask<Answer>(method, params, asking.token);
  }

  post(message: ToPanel): void {
    void this.panel?.webview.postMessage(message);
    if (this.model.shown === undefined) return;
    const {
      view,
      subject: { document, start, end },
    } = this.model.shown;
    const stored: Stored = { view, uri: document.uri.toString(), start, end };
    void this.context.workspaceState.update(VIEW_TYPE, stored);
  }

  highlight(document: vscode.TextDocument | undefined, range: Range | null): void {
    const ranges =
      range === null
        ? []
        : [
            new vscode.Range(
              range.start.line,
              range.start.character,
              range.end.line,
              range.end.character,
            ),
          ];
    for (const editor of vscode.window.visibleTextEditors) {
      editor.setDecorations(this.decoration, editor.document === document ? ranges : []);
    }
  }

  async copyLatex(latex: string): Promise<void> {
    await vscode.env.clipboard.writeText(latex);
    vscode.window.setStatusBarMessage("Copied the derivation as LaTeX", 3000);
  }

  /** The page asks for its content once it has loaded. */
  private adopt(panel: vscode.WebviewPanel): void {
    this.panel = panel;
    const out = vscode.Uri.joinPath(this.context.extensionUri, "out");
    panel.webview.options = { enableScripts: true, localResourceRoots: [out] };
    panel.iconPath = vscode.Uri.joinPath(this.context.extensionUri, "media", "icon.png");
    const asset = (name: string): string =>
      panel.webview.asWebviewUri(vscode.Uri.joinPath(out, name)).toString();
    const nonce = randomUUID();
    // Nothing of the program is in this page: the script adds it, as text.
    panel.webview.html = `<!DOCTYPE html><html lang="en"><head><meta charset="utf-8">
      <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'nonce-${nonce}'; script-src 'nonce-${nonce}'">
      <link rel="stylesheet" nonce="${nonce}" href="${asset("panel.css")}"></head>
      <body><script nonce="${nonce}" src="${asset("panel.js")}"></script></body></html>`;
    panel.webview.onDidReceiveMessage((message: FromPanel) => this.model.receive(message));
    panel.onDidDispose(() => {
      this.panel = undefined;
      this.model.close();
    });
  }
}

function subjectAt(
  document: vscode.TextDocument,
  range: vscode.Range,
): Subject<vscode.TextDocument> {
  return { document, start: document.offsetAt(range.start), end: document.offsetAt(range.end) };
}

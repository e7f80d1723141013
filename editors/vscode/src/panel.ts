// The side panel: keeps track of one item through edits, and asks the server about it.

import { randomUUID } from "node:crypto";
import * as vscode from "vscode";
import type { Derivation, FromPanel, Range, Refusal, Steps, ToPanel, View } from "./protocol";
import type { Server } from "./server";

const SETTLING_MS = 120;

interface Subject {
  document: vscode.TextDocument;
  /** Equal for a whole item, and otherwise around a subterm. */
  start: number;
  end: number;
}

export class Panel implements vscode.Disposable {
  private panel: vscode.WebviewPanel | undefined;
  private subject: Subject | undefined;
  private view: View = "derivation";
  private declarative = false;
  private firstStep = 0;
  private isNewItem = true;
  private latex = "";
  private asking: vscode.CancellationTokenSource | undefined;
  private timer: NodeJS.Timeout | undefined;
  private readonly highlight = vscode.window.createTextEditorDecorationType({
    backgroundColor: new vscode.ThemeColor("editor.findMatchHighlightBackground"),
  });

  constructor(
    private readonly extension: vscode.Uri,
    private readonly server: Server,
  ) {}

  async show(view: View, document: vscode.TextDocument, range: vscode.Range): Promise<void> {
    this.subject = { document, start: document.offsetAt(range.start), end: document.offsetAt(range.end) };
    [this.view, this.firstStep, this.isNewItem] = [view, 0, true];
    if (this.panel === undefined) {
      // It asks for its content once it has loaded.
      this.panel = this.create();
    } else {
      this.panel.reveal();
      await this.refresh();
    }
  }

  onChange({ document, contentChanges }: vscode.TextDocumentChangeEvent): void {
    const subject = this.subject;
    if (this.panel === undefined || subject === undefined || document.languageId !== "lamlens" || contentChanges.length === 0) return;
    for (const change of document === subject.document ? contentChanges : []) {
      const isItem = subject.start === subject.end;
      subject.start = shifted(subject.start, change, isItem);
      subject.end = shifted(subject.end, change, true);
    }
    this.refreshSoon();
  }

  refreshSoon(): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => void this.refresh(), SETTLING_MS);
  }

  dispose(): void {
    this.panel?.dispose();
    this.highlight.dispose();
  }

  private create(): vscode.WebviewPanel {
    const out = vscode.Uri.joinPath(this.extension, "out");
    const options = { enableScripts: true, localResourceRoots: [out], retainContextWhenHidden: true };
    const panel = vscode.window.createWebviewPanel("lamlens.reasoning", "lamlens", vscode.ViewColumn.Beside, options);
    const asset = (name: string): string => panel.webview.asWebviewUri(vscode.Uri.joinPath(out, name)).toString();
    const nonce = randomUUID();
    // Nothing of the program is in this page: the script adds it, as text.
    panel.webview.html = `<!DOCTYPE html><html lang="en"><head><meta charset="utf-8">
      <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'nonce-${nonce}'; script-src 'nonce-${nonce}'">
      <link rel="stylesheet" nonce="${nonce}" href="${asset("panel.css")}"></head>
      <body><script nonce="${nonce}" src="${asset("panel.js")}"></script></body></html>`;
    panel.webview.onDidReceiveMessage((message: FromPanel) => this.receive(message));
    panel.onDidDispose(() => {
      this.panel = undefined;
      this.asking?.cancel();
      this.highlightSource(null);
    });
    return panel;
  }

  private async receive(message: FromPanel): Promise<void> {
    switch (message.wants) {
      case "highlight":
        this.highlightSource(message.range);
        return;
      case "latex":
        await vscode.env.clipboard.writeText(this.latex);
        vscode.window.setStatusBarMessage("Copied the derivation as LaTeX", 3000);
        return;
      case "view":
        this.view = message.view;
        break;
      case "declarative":
        this.declarative = message.declarative;
        break;
      case "steps":
        this.firstStep = message.from;
        break;
      case "ready":
    }
    await this.refresh();
  }

  private highlightSource(range: Range | null): void {
    const ranges = range === null ? [] : [new vscode.Range(range.start.line, range.start.character, range.end.line, range.end.character)];
    for (const editor of vscode.window.visibleTextEditors) {
      editor.setDecorations(this.highlight, editor.document === this.subject?.document ? ranges : []);
    }
  }

  private async refresh(): Promise<void> {
    const { panel, subject, view, declarative } = this;
    if (panel === undefined || subject === undefined) return;
    this.asking?.cancel();
    const { token } = (this.asking = new vscode.CancellationTokenSource());
    const [start, end] = [subject.start, subject.end].map((offset) => {
      const { line, character } = subject.document.positionAt(offset);
      return { line, character };
    });
    const target = { uri: subject.document.uri.toString(), position: start, range: { start, end }, declarative, from: this.firstStep };
    const answer = await this.server.ask<Derivation | Steps>(`lamlens/${view}`, target, token);
    if (token.isCancellationRequested) return;
    if ("latex" in answer) this.latex = answer.latex;
    const message: ToPanel =
      view === "steps"
        ? { view, answer: answer as Steps | Refusal, isNewItem: this.isNewItem }
        : { view, answer: answer as Derivation | Refusal, declarative };
    this.isNewItem &&= view !== "steps";
    await panel.webview.postMessage(message);
  }
}

/** Where an offset is after a change. With `goesAfter`, it stays behind text that is inserted right at it. */
function shifted(offset: number, { rangeOffset, rangeLength, text }: vscode.TextDocumentContentChangeEvent, goesAfter: boolean): number {
  if (offset > rangeOffset + rangeLength || (offset === rangeOffset + rangeLength && goesAfter)) return offset + text.length - rangeLength;
  return Math.min(offset, rangeOffset);
}

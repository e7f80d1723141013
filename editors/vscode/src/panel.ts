// The side panel: keeps track of one item through edits, and asks the server about it.

import { randomUUID } from "node:crypto";
import * as vscode from "vscode";
import type { Content, Derivation, EndOfCall, FromPanel, Range, Refusal, Steps, Switches, ToPanel, View } from "./protocol";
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
  private readonly switches: Switches = { declarative: false, full: false, followsCursor: false };
  private columns = 60;
  private firstStep = 0;
  private isNewItem = true;
  /** The cursor has led here, which may or may not be the item that is shown. */
  private hasMoved = false;
  private fingerprint = "";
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
    this.subject = subjectAt(document, range);
    [this.view, this.firstStep, this.isNewItem] = [view, 0, true];
    if (this.panel === undefined) {
      // It asks for its content once it has loaded.
      this.panel = this.create();
    } else {
      this.panel.reveal(undefined, true);
      await this.refresh();
    }
  }

  onSelect({ textEditor: { document, selection } }: vscode.TextEditorSelectionChangeEvent): void {
    if (this.panel === undefined || !this.switches.followsCursor || document.languageId !== "lamlens") return;
    [this.subject, this.hasMoved] = [subjectAt(document, selection), true];
    this.refreshSoon();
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
    const beside = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
    const panel = vscode.window.createWebviewPanel("lamlens.reasoning", "lamlens", beside, options);
    panel.iconPath = vscode.Uri.joinPath(this.extension, "media", "icon.png");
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
      case "stepOver":
        await this.stepOver(message.from);
        return;
      case "view":
        [this.view, this.firstStep, this.isNewItem] = [message.view, 0, true];
        break;
      case "switch":
        this.switches[message.name] = !this.switches[message.name];
        break;
      case "steps":
        this.firstStep = message.from;
        break;
      case "content":
        this.columns = message.columns;
    }
    await this.refresh();
  }

  private highlightSource(range: Range | null): void {
    const ranges = range === null ? [] : [new vscode.Range(range.start.line, range.start.character, range.end.line, range.end.character)];
    for (const editor of vscode.window.visibleTextEditors) {
      editor.setDecorations(this.highlight, editor.document === this.subject?.document ? ranges : []);
    }
  }

  /** Asks the server about the subject. There is no answer if a later question has overtaken it. */
  private async ask<Answer>(method: string, from: number): Promise<Answer | Refusal | undefined> {
    const { subject, switches, columns } = this;
    if (this.panel === undefined || subject === undefined) return undefined;
    this.asking?.cancel();
    const { token } = (this.asking = new vscode.CancellationTokenSource());
    const [start, end] = [subject.start, subject.end].map((offset) => {
      const { line, character } = subject.document.positionAt(offset);
      return { line, character };
    });
    const target = { uri: subject.document.uri.toString(), position: start, range: { start, end }, from, columns, ...switches };
    const answer = await this.server.ask<Answer>(`lamlens/${method}`, target, token);
    return token.isCancellationRequested ? undefined : answer;
  }

  private async stepOver(from: number): Promise<void> {
    const answer = await this.ask<EndOfCall>("stepOver", from);
    if (answer !== undefined && "index" in answer) await this.post(answer);
  }

  private async refresh(): Promise<void> {
    const { view, switches, hasMoved } = this;
    if (hasMoved) this.firstStep = 0;
    const answer = await this.ask<Derivation | Steps>(view, this.firstStep);
    if (answer === undefined) return;
    if ("latex" in answer) this.latex = answer.latex;
    const fingerprint = fingerprintOf(answer);
    const isNewItem = this.isNewItem || (hasMoved && fingerprint !== this.fingerprint);
    [this.isNewItem, this.hasMoved, this.fingerprint] = [false, false, fingerprint];
    await this.post({ ...({ view, answer } as Content), switches, isNewItem });
  }

  private async post(message: ToPanel): Promise<void> {
    await this.panel?.webview.postMessage(message);
  }
}

function subjectAt(document: vscode.TextDocument, range: vscode.Range): Subject {
  return { document, start: document.offsetAt(range.start), end: document.offsetAt(range.end) };
}

/** It is the same wherever in one item the cursor is. */
function fingerprintOf(answer: Derivation | Steps | Refusal): string {
  if ("message" in answer) return answer.message;
  return "tree" in answer ? answer.tree.conclusion : JSON.stringify([answer.count, answer.states.at(-1)?.term]);
}

/** Where an offset is after a change. With `goesAfter`, it stays behind text that is inserted right at it. */
function shifted(offset: number, { rangeOffset, rangeLength, text }: vscode.TextDocumentContentChangeEvent, goesAfter: boolean): number {
  if (offset > rangeOffset + rangeLength || (offset === rangeOffset + rangeLength && goesAfter)) return offset + text.length - rangeLength;
  return Math.min(offset, rangeOffset);
}

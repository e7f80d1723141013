// The extension's panel of derivations and steps, beside the editor.

import type { editor, Range } from "monaco-editor/editor";
import { type PanelHost, PanelModel, type Subject } from "../../vscode/src/panel-model";
import type {
  FromPanel,
  Range as LspRange,
  Refusal,
  ToPanel,
  View,
} from "../../vscode/src/protocol";
import type { Connection } from "./connection";
import { makeDividerMovable } from "./divider";
import { byId, onClick } from "./dom";
import type { Editor } from "./editor";
import type { Model } from "./files/file";
import { acknowledge, notify } from "./notices";
import { between, fromLsp, toLsp } from "./ranges";
import { focusUnlessTouched } from "./touch";

export class Panel implements PanelHost<Model> {
  private readonly model = new PanelModel<Model>(this);
  private readonly root = byId("panel", HTMLElement);
  private frame: HTMLIFrameElement | undefined;
  private readonly decorations: editor.IEditorDecorationsCollection;

  constructor(
    private readonly editor: Editor,
    private readonly connection: Connection,
  ) {
    this.decorations = editor.createDecorationsCollection();
    makeDividerMovable();
    this.offer("derivation", "Show the Derivation");
    this.offer("steps", "Show the Steps");
    connection.onOutdated(() => {
      this.model.refreshSoon();
    });
    onClick("panel-close", () => {
      this.dismiss();
    });
    window.addEventListener("message", ({ source, data }: MessageEvent<FromPanel>) => {
      if (source === this.frame?.contentWindow) void this.model.receive(data);
    });
    editor.onDidChangeModel(() => {
      this.close();
    });
    editor.onDidChangeModelContent(({ changes }) => {
      const document = editor.getModel();
      if (document !== null) this.model.onChange(document, changes);
    });
    editor.onDidChangeCursorSelection(({ selection }) => {
      const document = editor.getModel();
      if (document !== null) this.model.onSelect(subjectAt(document, selection));
    });
  }

  /** Without a range, it is for the selection. */
  async show(view: View, range: Range | null = this.editor.getSelection()): Promise<void> {
    const document = this.editor.getModel();
    if (document === null || range === null) return;
    this.model.open(view, subjectAt(document, range));
    // A new frame asks for its content once it has loaded.
    if (this.frame === undefined) await this.create();
    else await this.model.refresh();
    this.editor.revealRangeInCenterIfOutsideViewport(range);
  }

  textOf(document: Model): string {
    return document.getValue();
  }

  locate({ document, start, end }: Subject<Model>): { uri: string; range: LspRange } {
    return { uri: this.connection.uri, range: toLsp(between(document, start, end)) };
  }

  async ask<Answer>(
    method: string,
    params: object,
    signal: AbortSignal,
  ): Promise<Answer | Refusal> {
    const { result, error } = await this.connection.request(method, params, signal);
    return error ?? (result as Answer);
  }

  post(message: ToPanel): void {
    this.frame?.contentWindow?.postMessage(message, "/");
  }

  highlight(_: Model | undefined, range: LspRange | null): void {
    this.decorations.set(
      range === null ? [] : [{ range: fromLsp(range), options: { className: "pointed-at" } }],
    );
  }

  async copyLatex(latex: string): Promise<void> {
    try {
      await navigator.clipboard.writeText(latex);
      acknowledge("Copied the derivation as LaTeX.");
    } catch {
      notify(`This browser won't let the page copy. Here is the LaTeX: ${latex}`);
    }
  }

  private offer(view: View, label: string): void {
    const run = async (): Promise<void> => {
      await this.show(view);
      this.frame?.focus();
    };
    onClick(view, run);
    this.editor.addAction({ id: `lamlens.${view}`, label, contextMenuGroupId: "navigation", run });
  }

  private async create(): Promise<void> {
    const frame = (this.frame = document.createElement("iframe"));
    [frame.title, frame.src, this.root.hidden] = ["Derivation and steps", "panel.html", false];
    byId("divider", HTMLElement).after(frame);
    await new Promise((resolve) => {
      frame.addEventListener("load", resolve);
    });
    frame.contentWindow?.addEventListener("keydown", ({ key }) => {
      if (key === "Escape") this.dismiss();
    });
  }

  private dismiss(): void {
    this.close();
    focusUnlessTouched(this.editor);
  }

  private close(): void {
    this.frame?.remove();
    [this.frame, this.root.hidden] = [undefined, true];
    this.model.close();
  }
}

function subjectAt(document: Model, range: Range): Subject<Model> {
  return {
    document,
    start: document.getOffsetAt(range.getStartPosition()),
    end: document.getOffsetAt(range.getEndPosition()),
  };
}

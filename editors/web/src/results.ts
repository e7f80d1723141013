// Each item's result, from the server's code lenses.

import { Emitter } from "monaco-editor/editor";
import type { Target } from "../../vscode/src/protocol";
import type { Connection } from "./connection";
import type { Editor } from "./editor";
import type { Model } from "./files/file";
import type { CodeLens, Command } from "./lsp";
import { type Result, ResultRows } from "./result-rows";

/** A result that comes within this is not announced first. */
const BRIEF_MS = 80;
const SECOND_MS = 1000;

export class Results {
  private readonly rows: ResultRows;
  /** There are none from an edit until the server has answered. */
  private lenses: CodeLens[] | undefined;
  private readonly resolving = new WeakSet<CodeLens>();
  /** A file that is shown again has these at once, so its lines are where they were. */
  private readonly earlier = new WeakMap<Model, { version: number; results: Result[] }>();
  private longRun: { line: number; seconds: number } | undefined;
  private drawing: number | undefined;
  private readonly progressing = new Emitter<void>();
  readonly onProgress = this.progressing.event;

  constructor(
    private readonly shownIn: Editor,
    private readonly connection: Connection,
    private readonly run: (command: Command) => void,
  ) {
    this.rows = new ResultRows(shownIn);
    connection.onOutdated(() => {
      this.longRun = undefined;
      void this.refresh();
    });
    shownIn.onDidChangeModel(() => {
      const model = shownIn.getModel();
      const earlier = model && this.earlier.get(model);
      if (earlier && earlier.version === model.getVersionId()) this.rows.show(earlier.results);
    });
    for (const onChange of [shownIn.onDidScrollChange, shownIn.onDidLayoutChange]) {
      onChange(() => {
        this.resolveWanted();
      });
    }
  }

  /** Items run in order, so the last speaks for all. */
  get areComplete(): boolean {
    if (this.lenses === undefined) return false;
    const last = this.lenses.at(-1);
    return last === undefined || last.command !== undefined;
  }

  /** Runs an item with the larger budget, and counts the seconds meanwhile. */
  async runLonger(command: Command, { position }: Target): Promise<void> {
    if (this.longRun !== undefined) return;
    const lens = this.lenses?.findLast(({ range }) => range.start.line <= position.line);
    const longRun = (this.longRun = { line: lens?.range.start.line ?? 0, seconds: 0 });
    const clock = setInterval(() => {
      longRun.seconds++;
      this.draw();
    }, SECOND_MS);
    this.draw();
    await this.connection.request("workspace/executeCommand", command);
    clearInterval(clock);
    if (this.longRun !== longRun) return;
    this.longRun = undefined;
    await this.refresh();
  }

  private async refresh(): Promise<void> {
    const { connection } = this;
    const { version, uri } = connection;
    this.lenses = undefined;
    this.shownIn.getContainerDomNode().classList.add("is-outdated");
    const lenses = await connection.ask<CodeLens[]>("textDocument/codeLens", {
      textDocument: { uri },
    });
    if (version !== connection.version) return;
    if (lenses === undefined && connection.isRunning) {
      setTimeout(() => version === connection.version && void this.refresh(), SECOND_MS);
      return;
    }
    this.lenses = lenses ?? [];
    this.resolveWanted();
    this.drawSoon();
  }

  /** A long file has thousands, so only those in view are asked for. */
  private resolveWanted(): void {
    const visible = this.shownIn.getVisibleRanges();
    const [first = 0, last = 0] = [visible[0]?.startLineNumber, visible.at(-1)?.endLineNumber];
    const isWanted = (lens: CodeLens): boolean =>
      lens === this.lenses?.at(-1) ||
      (first - 2 <= lens.range.start.line && lens.range.start.line <= last);
    for (const lens of this.lenses ?? [])
      if (lens.command === undefined && isWanted(lens)) void this.resolve(lens);
  }

  private async resolve(lens: CodeLens): Promise<void> {
    if (this.resolving.has(lens)) return;
    this.resolving.add(lens);
    lens.command = (await this.connection.ask<CodeLens>("codeLens/resolve", lens))?.command;
    this.resolving.delete(lens);
    this.drawSoon();
  }

  private drawSoon(): void {
    if (this.lenses?.every(({ command }) => command !== undefined)) this.draw();
    else this.drawing ??= window.setTimeout(this.draw.bind(this), BRIEF_MS);
  }

  private draw(): void {
    clearTimeout(this.drawing);
    this.drawing = undefined;
    const model = this.shownIn.getModel();
    if (this.lenses === undefined || model === null) return;
    const results = this.lenses.map((lens) => this.resultOf(lens));
    this.rows.show(results);
    this.earlier.set(model, { version: model.getVersionId(), results });
    this.shownIn.getContainerDomNode().classList.remove("is-outdated");
    this.progressing.fire();
  }

  private resultOf({ range, command }: CodeLens): Result {
    const line = range.start.line + 1;
    if (this.longRun?.line === range.start.line)
      return {
        line,
        title: `running with the larger budget… ${this.longRun.seconds} s`,
        isBusy: true,
      };
    if (command === undefined) return { line, title: "evaluating…", isBusy: true };
    const act = (): void => {
      // After an edit, its place in the text is out of date.
      if (this.lenses !== undefined) this.run(command);
    };
    return { line, title: command.title, act: command.command === "" ? undefined : act };
  }
}

// The errors and warnings: their underlines, their count, and the way from one to the next.

import { editor, KeyCode, KeyMod, MarkerSeverity, type Position, Uri } from "monaco-editor/editor";
import { fileAt } from "./addresses";
import type { Connection } from "./connection";
import { byId, onClick } from "./dom";
import type { Editor } from "./editor";
import { type Diagnostic, ERROR, type Published } from "./lsp";
import { explanationOf, ProblemList } from "./problem-list";
import { fromLsp } from "./ranges";
import type { Results } from "./results";
import { counted } from "./wording";

const OWNER = "lamlens";
/** After a key, the count stays for this long, so that it doesn't blink. */
const SETTLING_MS = 200;

export class Problems {
  private readonly button = byId("problems", HTMLButtonElement);
  private readonly list: ProblemList;
  /** There are none from an edit until the server has checked it. */
  private found: Diagnostic[] | undefined;
  private settling: number | undefined;

  constructor(
    private readonly shownIn: Editor,
    private readonly connection: Connection,
    private readonly results: Results,
  ) {
    this.list = new ProblemList(shownIn, connection);
    shownIn.onDidChangeModel(() => {
      editor.removeAllMarkers(OWNER);
      this.found = undefined;
      this.list.close();
      this.update();
    });
    connection.onOutdated(() => {
      this.found = undefined;
      this.list.outdate();
      this.settling ??= window.setTimeout(this.update.bind(this), SETTLING_MS);
    });
    results.onProgress(() => {
      if (this.found !== undefined) this.update();
    });
    onClick("problems", () => {
      connection.start();
      if (this.list.isOpen) this.list.close();
      else this.goToNext(1);
    });
    for (const [direction, name, key] of [
      [1, "Next", KeyCode.F8],
      [-1, "Previous", KeyMod.Shift | KeyCode.F8],
    ] as const) {
      shownIn.addAction({
        id: `lamlens.goTo${name}Problem`,
        label: `Go to the ${name} Problem`,
        keybindings: [key],
        run: () => {
          this.goToNext(direction);
        },
      });
    }
  }

  receive({ version, diagnostics }: Published): void {
    const model = this.shownIn.getModel();
    if (version !== this.connection.version || model === null) return;
    const start = ({ range }: Diagnostic): number =>
      model.getOffsetAt(fromLsp(range).getStartPosition());
    this.found = diagnostics.sort((a, b) => start(a) - start(b));
    editor.setModelMarkers(
      model,
      OWNER,
      diagnostics.map((each) => this.marker(each)),
    );
    this.list.update(this.found);
    this.update();
  }

  /** A finger can't point at an underline, so a tap shows its message. Says whether that is new. */
  showAt(position: Position): boolean {
    const found = this.found?.find(({ range }) => fromLsp(range).containsPosition(position));
    if (found === undefined || found === this.list.current) return false;
    this.list.open(found);
    return true;
  }

  private goToNext(direction: 1 | -1): void {
    const cursor = this.shownIn.getPosition();
    if (cursor === null || this.found === undefined) return;
    const ordered = direction === 1 ? this.found : this.found.toReversed();
    const isAhead = ({ range }: Diagnostic): boolean => {
      const start = fromLsp(range).getStartPosition();
      return direction === 1 ? cursor.isBeforeOrEqual(start) : start.isBeforeOrEqual(cursor);
    };
    // Several may start at one place.
    const current = ordered.findIndex(
      (each) => each === this.list.current && fromLsp(each.range).getStartPosition().equals(cursor),
    );
    const next = (current >= 0 ? ordered[current + 1] : ordered.find(isAhead)) ?? ordered[0];
    if (next !== undefined) this.list.goTo(next);
  }

  private marker({
    range,
    severity,
    code,
    message,
    tags,
    relatedInformation = [],
  }: Diagnostic): editor.IMarkerData {
    const related = relatedInformation.flatMap(({ location, message }) => {
      const resource = fileAt(location.uri, this.connection.files)?.model.uri;
      return resource === undefined
        ? []
        : [{ ...fromLsp(location.range).toJSON(), resource, message }];
    });
    return {
      ...fromLsp(range).toJSON(),
      severity: severity === ERROR ? MarkerSeverity.Error : MarkerSeverity.Warning,
      code: { value: code, target: Uri.parse(explanationOf(code)) },
      message,
      tags,
      relatedInformation: related,
    };
  }

  private update(): void {
    clearTimeout(this.settling);
    this.settling = undefined;
    const { isRunning } = this.connection;
    if (!isRunning) {
      editor.removeAllMarkers(OWNER);
      this.list.close();
    }
    const text = isRunning ? this.summary() : "Not checked: start the server";
    if (this.button.textContent !== text) this.button.textContent = text;
    const hasErrors = this.found?.some(({ severity }) => severity === ERROR) ?? false;
    this.button.classList.toggle("has-errors", hasErrors || !isRunning);
    this.button.disabled = isRunning && (this.found?.length ?? 0) === 0;
  }

  private summary(): string {
    if (this.found === undefined) return "Checking…";
    // An expectation that fails is known only once its item has run.
    if (this.found.length === 0) return this.results.areComplete ? "No problems" : "Running…";
    const errors = this.found.filter(({ severity }) => severity === ERROR).length;
    const counts = [counted(errors, "error"), counted(this.found.length - errors, "warning")];
    return counts.filter((count) => !count.startsWith("0")).join(", ");
  }
}

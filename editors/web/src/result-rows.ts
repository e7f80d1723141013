// Rows of results between the editor's lines. A row wraps, and moves with the line below it.

import { editor, Range } from "monaco-editor/editor";
import { isUnfinishedAfter, PLACEHOLDER } from "../../vscode/src/unfinished";
import { element } from "./dom";
import type { Editor } from "./editor";

export interface Result {
  line: number;
  title: string;
  /** Without it, the result is only a label. */
  act?: () => void;
  isBusy?: boolean;
}

interface Row {
  /** The decoration that follows the line through edits. */
  anchor: string;
  list: HTMLElement;
  zone: editor.IViewZone;
  zoneId: string;
  /** What its height was measured for. */
  measured: string;
}

/** A row that is after the end of a line is hidden with the line below, and not with that one. */
const END_OF_LINE = 2 ** 30;

export class ResultRows {
  private rows: Row[] = [];
  private readonly anchors: editor.IEditorDecorationsCollection;
  private isUnfinished = false;
  private width = 0;

  constructor(private readonly shownIn: Editor) {
    this.anchors = shownIn.createDecorationsCollection();
    shownIn.onDidChangeModel(() => {
      [this.rows, this.isUnfinished] = [[], false];
      // Monaco takes whatever is between the lines for an ornament.
      shownIn.getDomNode()?.querySelector(".view-zones")?.removeAttribute("aria-hidden");
    });
    shownIn.onDidChangeModelContent(({ changes, isFlush }) => {
      const model = shownIn.getModel();
      for (const change of changes) {
        const end = model?.getPositionAt(change.rangeOffset + change.text.length);
        const line = end === undefined ? "" : (model?.getLineContent(end.lineNumber) ?? "");
        this.isUnfinished = isUnfinishedAfter(change, line, this.isUnfinished);
      }
      if (isFlush) this.isUnfinished = false;
      this.lay(this.byLine());
    });
    shownIn.onDidLayoutChange(() => {
      if (this.width !== this.room()) this.lay(this.byLine());
    });
  }

  show(results: Result[]): void {
    const contents = new Map<number, Result[]>();
    for (const result of results)
      contents.set(result.line, [...(contents.get(result.line) ?? []), result]);
    const before = this.byLine();
    const hasText = (line: number): boolean =>
      this.shownIn.getModel()?.getLineFirstNonWhitespaceColumn(line) !== 0;
    for (const line of this.isUnfinished ? before.keys() : [])
      if (!contents.has(line) && hasText(line)) contents.set(line, [{ line, ...PLACEHOLDER }]);
    const rows = new Map<number, Row>();
    for (const [line, own] of contents) {
      const row = before.get(line) ?? newRow();
      fill(row.list, own);
      rows.set(line, row);
    }
    this.lay(rows);
  }

  /** Of two rows that an edit has brought to one line, the later stays. */
  private byLine(): Map<number, Row> {
    const model = this.shownIn.getModel();
    // A whole new text has no anchors.
    const lineOf = ({ anchor, zone }: Row): number =>
      model?.getDecorationRange(anchor)?.startLineNumber ??
      Math.min(zone.afterLineNumber + 1, model?.getLineCount() ?? 1);
    return new Map(this.rows.map((row) => [lineOf(row), row]));
  }

  private room(): number {
    const { contentWidth, verticalScrollbarWidth } = this.shownIn.getLayoutInfo();
    return contentWidth - verticalScrollbarWidth;
  }

  private lay(rows: Map<number, Row>): void {
    const kept = new Set(rows.values());
    const heights = this.measure([...kept]);
    this.keepingPlace(() => {
      this.shownIn.changeViewZones((zones) => {
        for (const row of this.rows) if (!kept.has(row)) zones.removeZone(row.zoneId);
        for (const [line, row] of rows) {
          const { zone } = row;
          const height = heights.get(row) ?? zone.heightInPx;
          const hasChanged = zone.afterLineNumber !== line - 1 || zone.heightInPx !== height;
          [zone.afterLineNumber, zone.heightInPx] = [line - 1, height];
          if (row.zoneId === "") row.zoneId = zones.addZone(zone);
          else if (hasChanged) zones.layoutZone(row.zoneId);
        }
      });
    });
    const options = { stickiness: editor.TrackedRangeStickiness.NeverGrowsWhenTypingAtEdges };
    const anchors = this.anchors.set(
      [...rows.keys()].map((line) => ({ range: new Range(line, 1, line, END_OF_LINE), options })),
    );
    this.rows = [...kept];
    for (const [index, row] of this.rows.entries()) row.anchor = anchors[index] ?? "";
  }

  /** Gives the heights that may have changed. A row out of view has none, so copies are measured. */
  private measure(rows: Row[]): Map<Row, number> {
    this.width = this.room();
    this.shownIn.getContainerDomNode().style.setProperty("--result-width", `${this.width}px`);
    const keyOf = ({ list }: Row): string => `${this.width} ${list.textContent}`;
    const copies = rows
      .filter((row) => row.measured !== keyOf(row))
      .map((row) => [row, element("div", "", row.list.cloneNode(true))] as const);
    const bench = element("div", "result-bench");
    for (const [, copy] of copies) bench.append(copy);
    this.shownIn.getContainerDomNode().append(bench);
    const heights = new Map<Row, number>();
    for (const [row, copy] of copies) {
      // A row that shrank and grew again with each key would shake the lines.
      const least = this.isUnfinished ? (row.zone.heightInPx ?? 0) : 0;
      heights.set(row, Math.max(copy.offsetHeight, least));
      row.measured = copy.offsetHeight < least ? "" : keyOf(row);
    }
    bench.remove();
    return heights;
  }

  /** The cursor's line stays where it is on the screen, or else the first line that is in view. */
  private keepingPlace(change: () => void): void {
    const { shownIn } = this;
    const [scrolled, visible, cursor] = [
      shownIn.getScrollTop(),
      shownIn.getVisibleRanges(),
      shownIn.getPosition(),
    ];
    const isCursorInView =
      cursor !== null && visible.some((range) => range.containsPosition(cursor));
    const place = isCursorInView ? cursor : visible[0]?.getStartPosition();
    const top = (): number => shownIn.getTopForPosition(place?.lineNumber ?? 1, place?.column ?? 1);
    const before = top();
    change();
    if (top() === before) return;
    // The start of the text stays in view if it can.
    if (scrolled > 0) shownIn.setScrollTop(scrolled + top() - before);
    else if (isCursorInView) shownIn.revealPosition(cursor, editor.ScrollType.Immediate);
  }
}

function newRow(): Row {
  const list = element("div", "results");
  const domNode = element("div", "result-row", list);
  const zone = { afterLineNumber: 0, afterColumn: END_OF_LINE, domNode };
  return { anchor: "", list, zone, zoneId: "", measured: "" };
}

/** An element stays while it can, since a click on one that is replaced meanwhile is lost. */
function fill(list: HTMLElement, results: Result[]): void {
  const before = [...list.querySelectorAll("span")];
  for (const spare of before.slice(results.length)) spare.remove();
  for (const [index, { title, act, isBusy = false }] of results.entries()) {
    const shown = before[index] ?? list.appendChild(element("span", "result"));
    if (shown.textContent !== title) shown.textContent = title;
    shown.onclick = act ?? null;
    shown.setAttribute("role", act === undefined ? "note" : "button");
    shown.setAttribute("aria-busy", String(isBusy));
  }
}

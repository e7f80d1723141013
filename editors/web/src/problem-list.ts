// The problems' whole messages, under the editor. The current one has its fixes too.

import { KeyCode } from "monaco-editor/editor";
import { fileAt } from "./addresses";
import type { Connection } from "./connection";
import { button, byId, element, onClick } from "./dom";
import type { Editor } from "./editor";
import { type CodeAction, type Diagnostic, ERROR, type Related } from "./lsp";
import { edit, editsFromLsp, fromLsp } from "./ranges";
import { focusUnlessTouched } from "./touch";

const MAX_LISTED = 100;
const MAX_QUOTED = 40;

export function explanationOf(code: string): string {
  return new URL(`manual/diagnostics.html#${code}`, location.href).href;
}

export class ProblemList {
  private readonly root = byId("problem-list", HTMLElement);
  private problems: Diagnostic[] = [];
  current: Diagnostic | undefined;

  constructor(
    private readonly shownIn: Editor,
    private readonly connection: Connection,
  ) {
    const dismiss = (): void => {
      this.close();
      focusUnlessTouched(shownIn);
    };
    onClick("problem-list-close", dismiss);
    this.root.addEventListener("keydown", ({ key }) => {
      if (key === "Escape") dismiss();
    });
    shownIn.onKeyDown(({ keyCode }) => {
      if (keyCode === KeyCode.Escape) this.close();
    });
  }

  get isOpen(): boolean {
    return !this.root.hidden;
  }

  open(problem: Diagnostic): void {
    this.current = problem;
    this.setOpen(true);
    this.draw();
    // The list takes room from the editor.
    this.shownIn.layout();
    this.shownIn.revealRangeInCenterIfOutsideViewport(fromLsp(problem.range).collapseToStart());
  }

  goTo(problem: Diagnostic): void {
    this.shownIn.setPosition(fromLsp(problem.range).getStartPosition());
    this.open(problem);
    focusUnlessTouched(this.shownIn);
  }

  close(): void {
    this.current = undefined;
    this.setOpen(false);
  }

  /** Until the next update, its places and fixes are those of an earlier text. */
  outdate(): void {
    byId("problem-items", HTMLElement).inert = true;
  }

  update(problems: Diagnostic[]): void {
    this.problems = problems;
    byId("problem-items", HTMLElement).inert = false;
    if (problems.length === 0) this.close();
    if (!this.isOpen) return;
    const line = (this.shownIn.getPosition()?.lineNumber ?? 1) - 1;
    this.current = problems.find(({ range }) => range.end.line >= line) ?? problems.at(-1);
    this.draw();
  }

  private setOpen(isOpen: boolean): void {
    this.root.hidden = !isOpen;
    byId("problems", HTMLElement).setAttribute("aria-expanded", String(isOpen));
  }

  private draw(): void {
    const at = this.problems.findIndex((problem) => problem === this.current);
    const first = Math.max(0, at - MAX_LISTED / 2);
    const items = this.problems.slice(first, first + MAX_LISTED).map((each) => this.item(each));
    const list = byId("problem-items", HTMLElement);
    list.replaceChildren(...items);
    list.scrollTop = items[at - first]?.offsetTop ?? 0;
  }

  private item(problem: Diagnostic): HTMLElement {
    const { range, severity, code, message, relatedInformation = [] } = problem;
    const kind = severity === ERROR ? "Error" : "Warning";
    const place = button(
      `${kind} in line ${range.start.line + 1}`,
      () => {
        this.goTo(problem);
      },
      `plain ${kind.toLowerCase()}`,
    );
    const explanation = element("a", "", code);
    [explanation.href, explanation.target] = [explanationOf(code), "_blank"];
    const related = relatedInformation.map((each) => this.related(each));
    const lines = message.split("\n").map(hanging);
    const item = element(
      "li",
      "",
      element("div", "", place, " ", explanation),
      ...lines,
      ...related,
    );
    if (problem === this.current) {
      item.setAttribute("aria-current", "true");
      item.setAttribute("role", "alert");
      void this.offerFixes(problem, item);
    }
    return item;
  }

  /** Its message says "here", so the text that is there comes with it. */
  private related({ location: { uri, range }, message }: Related): HTMLElement {
    const file = fileAt(uri, this.connection.files);
    const where = file === this.connection.shown ? "Line" : `${file?.name ?? "Elsewhere"}, line`;
    const text = file?.model.getValueInRange(fromLsp(range)) ?? "";
    const quoted = text.length > MAX_QUOTED ? `${text.slice(0, MAX_QUOTED)}…` : text;
    return element(
      "div",
      "related",
      `${where} ${range.start.line + 1}, `,
      element("code", "", quoted),
      ": ",
      ...withCode(message),
    );
  }

  private async offerFixes(problem: Diagnostic, item: HTMLElement): Promise<void> {
    const { uri, shown } = this.connection;
    const actions = await this.connection.ask<CodeAction[]>("textDocument/codeAction", {
      textDocument: { uri },
      range: problem.range,
      context: { diagnostics: [problem], only: ["quickfix"] },
    });
    if (actions === undefined || shown === undefined || shown.isReadOnly) return;
    const fix = ({ title, edit: fixing }: CodeAction): HTMLElement =>
      button(title, () => {
        edit(shown.model, editsFromLsp(Object.values(fixing?.changes ?? {}).flat()));
        focusUnlessTouched(this.shownIn);
      });
    const fixes = actions.filter(({ diagnostics = [] }) => diagnostics.length > 0).map(fix);
    if (fixes.length === 0 || !item.isConnected) return;
    item.append(element("div", "fixes", ...fixes));
    byId("problem-items", HTMLElement).scrollTop = item.offsetTop;
  }
}

/** A line of a subtyping's explanation wraps under its own start, so the tree keeps its shape. */
function hanging(line: string): HTMLElement {
  const made = element("div", "message", ...withCode(line));
  made.style.setProperty("--indent", `${/^[\s│├└─]*/.exec(line)?.[0].length ?? 0}ch`);
  return made;
}

/** A message has code between backticks. If it quotes a backtick, it is left as it is. */
function withCode(text: string): (Node | string)[] {
  const parts = text.split("`");
  if (parts.length % 2 === 0) return [text];
  return parts.map((part, index) => (index % 2 === 0 ? part : element("code", "", part)));
}

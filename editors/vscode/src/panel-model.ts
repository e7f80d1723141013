// What the side panel shows: it keeps track of one item through edits, and asks the server about
// it. The playground uses this too, so it knows no editor.

import type {
  Content,
  Derivation,
  EndOfCall,
  FromPanel,
  Range,
  Refusal,
  Steps,
  Switches,
  TextChange,
  ToPanel,
  View,
} from "./protocol";

const SETTLING_MS = 120;

/** The server's commands that the panel shows in place of their text. */
export const VIEWS = new Map<string, View>([
  ["lamlens.explain", "derivation"],
  ["lamlens.trace", "steps"],
]);

export interface Subject<Document> {
  document: Document;
  /** Equal for a whole item, and otherwise around a subterm. */
  start: number;
  end: number;
}

export interface PanelHost<Document> {
  textOf(document: Document): string;
  locate(subject: Subject<Document>): { uri: string; range: Range };
  ask<Answer>(method: string, params: object, signal: AbortSignal): Promise<Answer | Refusal>;
  post(message: ToPanel): void;
  highlight(document: Document | undefined, range: Range | null): void;
  copyLatex(latex: string): Promise<void>;
}

export class PanelModel<Document> {
  /** There is none while the panel is closed. */
  private subject: Subject<Document> | undefined;
  private view: View = "derivation";
  private readonly switches: Switches = { declarative: false, full: false, followsCursor: false };
  private columns = 60;
  private firstStep = 0;
  private isNewItem = true;
  /** The cursor has led here, which may or may not be the item that is shown. */
  private hasMoved = false;
  private fingerprint = "";
  /** Where the subject was in earlier texts, by their hashes. An undo brings such a text back. */
  private readonly earlier = new Map<number, [start: number, end: number]>();
  private asking: AbortController | undefined;
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor(private readonly host: PanelHost<Document>) {}

  open(view: View, subject: Subject<Document>): void {
    [this.subject, this.view, this.firstStep, this.isNewItem] = [subject, view, 0, true];
    this.earlier.clear();
    this.notePlace(subject);
  }

  /** What is shown, to be opened again. */
  get shown(): { view: View; subject: Subject<Document> } | undefined {
    return this.subject && { view: this.view, subject: this.subject };
  }

  close(): void {
    this.subject = undefined;
    this.asking?.abort();
    this.host.highlight(undefined, null);
  }

  onSelect(subject: Subject<Document>): void {
    if (this.subject === undefined || !this.switches.followsCursor) return;
    [this.subject, this.hasMoved] = [subject, true];
    this.earlier.clear();
    this.refreshSoon();
  }

  onChange(document: Document, changes: readonly TextChange[]): void {
    const subject = this.subject;
    if (subject === undefined || changes.length === 0) return;
    for (const change of document === subject.document ? changes : []) {
      const isItem = subject.start === subject.end;
      subject.start = shifted(subject.start, change, isItem);
      subject.end = shifted(subject.end, change, true);
    }
    if (document === subject.document) this.notePlace(subject);
    this.refreshSoon();
  }

  refreshSoon(): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => void this.refresh(), SETTLING_MS);
  }

  async receive(message: FromPanel): Promise<void> {
    switch (message.wants) {
      case "highlight":
        this.host.highlight(this.subject?.document, message.range);
        return;
      case "copy":
        await this.host.copyLatex(message.latex);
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

  async refresh(): Promise<void> {
    const { view, switches, hasMoved } = this;
    if (hasMoved) this.firstStep = 0;
    const answer = await this.ask<Derivation | Steps>(view, this.firstStep);
    if (answer === undefined) return;
    const fingerprint = fingerprintOf(answer);
    const isNewItem = this.isNewItem || (hasMoved && fingerprint !== this.fingerprint);
    [this.isNewItem, this.hasMoved, this.fingerprint] = [false, false, fingerprint];
    this.host.post({ ...({ view, answer } as Content), switches, isNewItem });
  }

  /** Offsets alone would lose an item that is deleted and comes back. */
  private notePlace(subject: Subject<Document>): void {
    const hash = hashOf(this.host.textOf(subject.document));
    [subject.start, subject.end] = this.earlier.get(hash) ?? [subject.start, subject.end];
    this.earlier.set(hash, [subject.start, subject.end]);
  }

  /** Asks the server about the subject. There is no answer if a later question has overtaken it. */
  private async ask<Answer>(method: string, from: number): Promise<Answer | Refusal | undefined> {
    const { subject, switches, columns } = this;
    if (subject === undefined) return undefined;
    this.asking?.abort();
    const { signal } = (this.asking = new AbortController());
    const { uri, range } = this.host.locate(subject);
    const target = { uri, position: range.start, range, from, columns, ...switches };
    const answer = await this.host.ask<Answer>(`lamlens/${method}`, target, signal);
    return signal.aborted ? undefined : answer;
  }

  private async stepOver(from: number): Promise<void> {
    const answer = await this.ask<EndOfCall>("stepOver", from);
    if (answer !== undefined && "index" in answer) this.host.post(answer);
  }
}

/** FNV-1a. */
function hashOf(text: string): number {
  let hash = 0x811c9dc5;
  for (let index = 0; index < text.length; index++)
    hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  return hash;
}

/** It is the same wherever in one item the cursor is. */
function fingerprintOf(answer: Derivation | Steps | Refusal): string {
  if ("message" in answer) return answer.message;
  return "tree" in answer
    ? answer.tree.conclusion
    : JSON.stringify([answer.count, answer.states.at(-1)?.term]);
}

/**
 * Where an offset is after a change. With `goesAfter`, it stays behind text that is inserted right
 * at it.
 */
function shifted(
  offset: number,
  { rangeOffset, rangeLength, text }: TextChange,
  goesAfter: boolean,
): number {
  if (offset > rangeOffset + rangeLength || (offset === rangeOffset + rangeLength && goesAfter))
    return offset + text.length - rangeLength;
  return Math.min(offset, rangeOffset);
}

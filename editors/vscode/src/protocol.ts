// The server's own requests, and the messages between the extension and its panel.

export interface Range {
  start: { line: number; character: number };
  end: { line: number; character: number };
}

/** Three parts, of which the middle is the one that matters: a term that may be shortened, or a redex. */
export type Parts = [string, string, string];

export interface Tree {
  rule: string;
  conclusion: string;
  brief: Parts;
  holds: boolean;
  note: string | null;
  range: Range | null;
  premises: Tree[];
}

export interface Derivation {
  tree: Tree;
  contexts: [string, string][];
  inference: { text: string; source: string; fails: boolean; range: Range }[];
  latex: string;
}

export interface State {
  index: number;
  term: Parts;
  cells: { name: string; content: Parts; type: string | null }[];
  hiddenCells: number;
  next: { rule: string; context: string[] } | null;
}

/** A window of states, and the last one. */
export interface Steps {
  states: State[];
  count: number;
  summary: string;
}

/** Why there is nothing to show. */
export interface Refusal {
  message: string;
}

export type View = "derivation" | "steps";

export type ToPanel =
  | { view: "derivation"; answer: Derivation | Refusal; declarative: boolean }
  | { view: "steps"; answer: Steps | Refusal; isNewItem: boolean };

export type FromPanel =
  | { wants: "ready" | "latex" }
  | { wants: "view"; view: View }
  | { wants: "declarative"; declarative: boolean }
  | { wants: "steps"; from: number }
  | { wants: "highlight"; range: Range | null };

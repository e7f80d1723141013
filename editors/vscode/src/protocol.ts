// The server's own requests, and the messages between the extension and its panel.

export interface Range {
  start: { line: number; character: number };
  end: { line: number; character: number };
}

/** The argument of the server's commands. */
export interface Target {
  uri: string;
  position: Range["start"];
  range?: Range;
}

/** The server's command that a lens or a code action gives, for the next open blank. */
export const NEXT_BLANK = "lamlens.nextBlank";

/** `lamlens/blanks` gives a list of these. */
export interface Blank {
  range: Range;
  isOpen: boolean;
}

/** The answer to `lamlens/nextBlank`: what is to be typed over. */
export interface NextBlank {
  range: Range;
}

/** The answer to `lamlens/calculus`. The whole language has no name. */
export interface CalculusInForce {
  name: string;
  /** `imposed` is by the setting `calculus`, and `choice` by `calculi` or by nothing. A worksheet takes no choice. */
  origin: "imposed" | "directive" | "worksheet" | "choice";
}

/** The answer to `lamlens/suggestCalculus`. */
export interface SuggestedCalculus {
  byFolder: string | null;
  /** The file has errors, and under this one has none. */
  byChecking: string | null;
}

/** An edit, as both VS Code and Monaco report it. */
export interface TextChange {
  rangeOffset: number;
  rangeLength: number;
  text: string;
}

/**
 * Three parts, of which the middle is the one that matters: a term that may be abridged, or a
 * redex.
 */
export type Parts = [string, string, string];

export interface Tree {
  rule: string;
  conclusion: string;
  brief: Parts;
  holds: boolean;
  /** What is found of this very node, if it was written by hand. */
  mark: "right" | "open" | "wrong" | "unchecked" | null;
  note: string | null;
  range: Range | null;
  premises: Tree[];
}

export interface Rule {
  name: string;
  /** Its place in TAPL, such as "figure 9-1", if the book has it. */
  source: string | null;
  premises: string[];
  conclusion: string;
}

export interface Derivation {
  tree: Tree;
  /** The names of long contexts and types, and what they stand for. */
  contexts: [string, string][];
  rules: Rule[];
  inference: { text: string; source: string; fails: boolean; range: Range }[];
  /** It is a reduction by hand: the root is its first term, and each premise is a link. */
  isChain: boolean;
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

/** The state in which a call has its result. */
export interface EndOfCall {
  index: number;
}

/** Why there is nothing to show. */
export interface Refusal {
  message: string;
}

export type View = "derivation" | "steps";

/** What the buttons of the panel switch on and off. */
export interface Switches {
  declarative: boolean;
  full: boolean;
  followsCursor: boolean;
}

export type Content =
  { view: "derivation"; answer: Derivation | Refusal } | { view: "steps"; answer: Steps | Refusal };

export type ToPanel = (Content & { switches: Switches; isNewItem: boolean }) | EndOfCall;

export type FromPanel =
  | { wants: "copy"; latex: string }
  | { wants: "content"; columns: number }
  | { wants: "view"; view: View }
  | { wants: "switch"; name: keyof Switches }
  | { wants: "steps" | "stepOver"; from: number }
  | { wants: "highlight"; range: Range | null };

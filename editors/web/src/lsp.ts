// The parts of the protocol that the page handles itself.

import type { Range, Target } from "../../vscode/src/protocol";

export interface Command {
  title: string;
  /** It is empty for a lens that is only a label. */
  command: string;
  arguments?: [Target];
}

/** It has no command until its item has been run. */
export interface CodeLens {
  range: Range;
  command?: Command;
}

export interface Diagnostic {
  range: Range;
  severity: number;
  code: string;
  message: string;
  tags?: number[];
  relatedInformation?: Related[];
}

export interface Related {
  location: { uri: string; range: Range };
  message: string;
}

export const ERROR = 1;

export interface Published {
  version?: number;
  diagnostics: Diagnostic[];
}

export interface TextEdit {
  range: Range;
  newText: string;
}

export interface WorkspaceEdit {
  changes: Record<string, TextEdit[]>;
}

export interface CodeAction {
  title: string;
  kind?: string;
  /** Those that it fixes. */
  diagnostics?: Diagnostic[];
  edit?: WorkspaceEdit;
}

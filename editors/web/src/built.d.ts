// What `scripts/build.mjs` fills in.

/** The address of its bundle, relative to the page. */
declare const SERVER_WORKER: string;
declare const WASM: { path: string; bytes: number };

/** The steps of the guided tour. */
declare const TOUR: { slug: string; title: string; html: string; text: string }[];
declare const EXAMPLES: { name: string; title: string; text: string }[];

/** The extension's, where a regular expression is a string. */
declare const LANGUAGE_CONFIGURATION: {
  comments: { lineComment: string; blockComment: [string, string] };
  brackets: [string, string][];
  autoClosingPairs: { open: string; close: string; notIn?: string[] }[];
  surroundingPairs: [string, string][];
  wordPattern: { pattern: string; flags: string };
  onEnterRules: {
    beforeText: string;
    afterText?: string;
    previousLineText?: string;
    action: { indent: string; removeText?: number };
  }[];
};
declare const WORD_SEPARATORS: string;

declare module "*.css";

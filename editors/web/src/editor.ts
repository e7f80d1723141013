// The editor itself: its options, its themes, and symbol input.

import "monaco-lsp-client";
import { editor, Range } from "monaco-editor/editor";
import { Corrector } from "../../vscode/src/corrections";
import { NARROW, whileMatching } from "./dom";
import { between } from "./ranges";
import { KEYS } from "./wording";

export type Editor = editor.IStandaloneCodeEditor;

/** For the server's semantic tokens: each kind's colour on light, and on dark. */
const COLOURS = [
  ["function", "795E26", "DCDCAA"],
  ["variable", "001080", "9CDCFE"],
  ["parameter", "001080", "9CDCFE"],
  ["property", "0451A5", "B4C9F0"],
  ["enumMember", "00669F", "4FC1FF"],
  ["type", "1A6E85", "4EC9B0"],
  ["typeParameter", "1A6E85", "4EC9B0"],
] as const;

function followColourScheme(): void {
  for (const [base, column, text] of [
    ["vs", 1, "#1f2328"],
    ["vs-dark", 2, "#d8dadd"],
  ] as const) {
    const rules = COLOURS.map((row) => ({ token: row[0], foreground: row[column] }));
    const environment = { token: "property.environment", fontStyle: "italic" };
    editor.defineTheme(`lamlens-${base}`, {
      base,
      inherit: true,
      rules: [...rules, environment],
      colors: { foreground: text },
    });
  }
  whileMatching("(prefers-color-scheme: dark)", (isDark) => {
    editor.setTheme(isDark ? "lamlens-vs-dark" : "lamlens-vs");
  });
}

export function createEditor(container: HTMLElement, isEmbedded: boolean): Editor {
  globalThis.MonacoEnvironment = {
    getWorker: (): Worker => new Worker("editor-worker.js", { name: "editor", type: "module" }),
  };
  const made = editor.create(container, {
    model: null,
    ariaLabel: `The program. Press ${KEYS.leave} to let Tab leave the editor.`,
    automaticLayout: true,
    fixedOverflowWidgets: true,
    // The theme doesn't reach a menu that is in a shadow root.
    useShadowDOM: false,
    fontFamily: getComputedStyle(container).getPropertyValue("--code-font"),
    fontSize: isEmbedded ? 13 : 14,
    minimap: { enabled: false },
    stickyScroll: { enabled: false },
    padding: { top: 6 },
    lineNumbersMinChars: 3,
    scrollBeyondLastLine: false,
    // Lecture notes must go on scrolling when the pointer is over the editor.
    scrollbar: { alwaysConsumeMouseWheel: !isEmbedded },
    wordWrap: "on",
    wrappingIndent: "indent",
    "semanticHighlighting.enabled": true,
    acceptSuggestionOnEnter: "off",
    wordBasedSuggestions: "off",
    wordSeparators: WORD_SEPARATORS,
    unicodeHighlight: { ambiguousCharacters: false },
    readOnlyMessage: {
      value:
        "This is the example that is imported. Choose it from the list of files for a copy to edit.",
    },
  });
  followColourScheme();
  whileMatching(NARROW, (isNarrow) => {
    made.updateOptions({ folding: !isNarrow && !isEmbedded });
  });
  correctTyping(made);
  return made;
}

/** Only while the cursor is still at the end of a word. */
export function suggestAgain(typedIn: Editor): void {
  // The request that came to nothing must end first.
  setTimeout(() => {
    const position = typedIn.getPosition();
    const word = position && typedIn.getModel()?.getWordUntilPosition(position).word;
    if (word && typedIn.hasTextFocus())
      typedIn.trigger("page", "editor.action.triggerSuggest", { auto: true });
  });
}

function correctTyping(typedIn: Editor): void {
  const corrector = new Corrector();
  typedIn.onDidChangeModel(() => {
    corrector.forget();
  });
  typedIn.onDidChangeModelContent(({ changes, isUndoing, isRedoing, isFlush, versionId }) => {
    // The editor must finish the keystroke first.
    queueMicrotask(() => {
      const model = typedIn.getModel();
      if (isUndoing || isRedoing || isFlush || model?.getVersionId() !== versionId) {
        corrector.forget();
        return;
      }
      const before = (offset: number, linesAbove: number): string => {
        const { lineNumber, column } = model.getPositionAt(offset);
        return model.getValueInRange(
          new Range(Math.max(1, lineNumber - linesAbove), 1, lineNumber, column),
        );
      };
      const found = corrector.corrections({ changes, before, wantsSymbols: true, indents: true });
      if (found.length === 0) return;
      // One undo brings back what was typed.
      typedIn.pushUndoStop();
      model.pushEditOperations(
        typedIn.getSelections(),
        found.map(({ offset, length, text }) => ({
          range: between(model, offset, offset + length),
          text,
        })),
        () => null,
      );
    });
  });
}

// Keeps the parts of Monaco that are of no use here out of the page.

import * as path from "node:path";

/** Monaco's client brings in every feature of the editor, each by a module that exports nothing. */
const FEATURES =
  /\/(?:anchorSelect|codelens|floatingMenu|inPlaceReplace|linkedEditing|middleScroll|parameterHints|placeholderText|sectionHeaders|diffEditor|diffEditorBreadcrumbs|colorPicker|gpu|inlineCompletions|inspectTokens|structuralDiff|stickyScroll)\//;

/** The editor itself imports these, but makes one only to show a diff, or to draw with a GPU. */
const CLASSES = {
  "diffEditorWidget.js": "DiffEditorWidget",
  "multiDiffEditorWidget.js": "MultiDiffEditorWidget",
  "gpuMark.js": "GpuMarkOverlay",
  "rulersGpu.js": "RulersGpu",
  "viewGpuContext.js": "ViewGpuContext",
  "viewLinesGpu.js": "ViewLinesGpu",
};

export const withoutUnusedFeatures = {
  name: "without-unused-features",
  setup(bundler) {
    bundler.onResolve({ filter: FEATURES }, ({ path, importer }) =>
      importer.includes("monaco-lsp-client") ? { path, namespace: "unused" } : undefined,
    );
    bundler.onLoad({ filter: FEATURES, namespace: "unused" }, () => ({ contents: "" }));
    bundler.onLoad({ filter: /monaco-editor/ }, ({ path: file }) => {
      const name = CLASSES[path.basename(file)];
      return name && { contents: `export class ${name} {}` };
    });
    bundler.onResolve({ filter: /\/gotoError\.js$/ }, () => ({
      path: path.resolve(import.meta.dirname, "../src/no-marker-widget.ts"),
    }));
  },
};

// The bundler gives this to the panel's script, in place of the function that VS Code has.

import type { FromPanel } from "../../vscode/src/protocol";

export function acquireVsCodeApi(): { postMessage(message: FromPanel): void } {
  return {
    postMessage: (message) => {
      window.parent.postMessage(message, "/");
    },
  };
}

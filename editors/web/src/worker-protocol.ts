// The messages between the page and the server's worker.

export type ToWorker =
  /** The worker holds the lock of this name for as long as it lives. */
  | { kind: "start"; module: WebAssembly.Module; lock: string }
  | { kind: "lsp"; json: string }
  | { kind: "file"; path: string; text: string | undefined }
  | { kind: "ping" };

export type FromWorker =
  | { kind: "ready"; calculi: string[] }
  | { kind: "lsp"; json: string }
  | { kind: "locked" }
  | { kind: "pong" };

// JSON-RPC with the server, through its restarts. It also keeps the server's copy of the files: the
// one that is shown is its open document, and the others are its disk.

import type { Files, Model } from "./files";
import { Server } from "./server";

export interface Message {
  id?: number | string;
  method?: string;
  params?: unknown;
  result?: unknown;
  error?: { code: number; message: string };
}

export interface ConnectionListener {
  /** The parameters of `initialize`. */
  initialization(): unknown;
  onInitialized(result: unknown): void;
  onCalculi(names: string[]): void;
  /** A request or a notification of the server's. */
  onCall(call: Message): void;
  onDeath(willRestart: boolean): void;
}

const SERVER_IS_DOWN: Message = { error: { code: -32099, message: "the server is not running" } };
const FILE_CHANGED = 2;

export class Connection {
  private readonly server: Server;
  private readonly waiting = new Map<number | string | undefined, (response: Message) => void>();
  private requests = 0;
  shown: Model | undefined;

  constructor(
    module: WebAssembly.Module,
    private readonly files: Files,
    private readonly listener: ConnectionListener,
  ) {
    this.server = new Server(module, {
      onStart: () => void this.greet(),
      onCalculi: (names) => {
        listener.onCalculi(names);
      },
      onMessage: (json) => {
        this.receive(JSON.parse(json) as Message);
      },
      onDeath: (willRestart) => {
        for (const respond of this.waiting.values()) respond(SERVER_IS_DOWN);
        this.waiting.clear();
        listener.onDeath(willRestart);
      },
    });
    files.onChange((model) => {
      this.synchronise(model);
    });
  }

  get isRunning(): boolean {
    return this.server.isRunning;
  }

  start(): void {
    this.server.start();
  }

  request(method: string, params: unknown, signal?: AbortSignal): Promise<Message> {
    if (!this.isRunning) return Promise.resolve(SERVER_IS_DOWN);
    const id = ++this.requests;
    this.send({ id, method, params });
    signal?.addEventListener("abort", () => {
      if (this.waiting.has(id)) this.send({ method: "$/cancelRequest", params: { id } });
    });
    return new Promise((resolve) => this.waiting.set(id, resolve));
  }

  show(model: Model): void {
    const previous = this.shown;
    this.shown = model;
    if (previous !== undefined) {
      this.write(previous);
      this.send({
        method: "textDocument/didClose",
        params: { textDocument: { uri: previous.uri.toString() } },
      });
    }
    this.open();
  }

  private send(message: Message): void {
    this.server.post({ kind: "lsp", json: JSON.stringify({ jsonrpc: "2.0", ...message }) });
  }

  private receive(message: Message): void {
    if (message.method === undefined) {
      this.waiting.get(message.id)?.(message);
      this.waiting.delete(message.id);
      return;
    }
    // The server asks only for refreshes, which have no answer to give.
    if (message.id !== undefined) this.send({ id: message.id, result: null });
    this.listener.onCall(message);
  }

  /** The server takes messages in order, so nothing here waits for the one before. */
  private async greet(): Promise<void> {
    for (const model of this.files.all()) this.write(model);
    const initialized = this.request("initialize", this.listener.initialization());
    this.send({ method: "initialized", params: {} });
    this.open();
    const { result } = await initialized;
    if (result !== undefined) this.listener.onInitialized(result);
  }

  private open(): void {
    if (this.shown === undefined) return;
    const textDocument = {
      ...versioned(this.shown),
      languageId: "lamlens",
      text: this.shown.getValue(),
    };
    this.send({ method: "textDocument/didOpen", params: { textDocument } });
  }

  private write(model: Model): void {
    const text = this.files.all().includes(model) ? model.getValue() : undefined;
    this.server.post({ kind: "file", path: model.uri.path, text });
  }

  private synchronise(model: Model): void {
    if (model === this.shown) {
      this.send({
        method: "textDocument/didChange",
        params: { textDocument: versioned(model), contentChanges: [{ text: model.getValue() }] },
      });
    } else {
      this.write(model);
      this.send({
        method: "workspace/didChangeWatchedFiles",
        params: { changes: [{ uri: model.uri.toString(), type: FILE_CHANGED }] },
      });
    }
  }
}

function versioned(model: Model): { uri: string; version: number } {
  return { uri: model.uri.toString(), version: model.getVersionId() };
}

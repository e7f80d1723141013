// JSON-RPC with the server, through its restarts. It also keeps the server's copy of the files: the
// one that is shown is its open document, and those that it can import are its disk.

import { Emitter } from "monaco-editor/editor";
import { serverUri } from "./addresses";
import type { ProgramFile } from "./files/file";
import type { Library } from "./files/library";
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
  shown: ProgramFile | undefined;
  /** What the server has: the state of each file on its disk by name, and the open document. */
  private disk = new Map<string, string>();
  private opened: { file: ProgramFile; state: string } | undefined;
  /** It counts on through other files and restarts, so an answer's version says what it is about. */
  version = 0;
  private readonly outdating = new Emitter<void>();
  /** Whatever the server has answered so far may no longer hold. */
  readonly onOutdated = this.outdating.event;

  constructor(
    module: WebAssembly.Module,
    private readonly library: Library,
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
        this.version++;
        for (const respond of this.waiting.values()) respond(SERVER_IS_DOWN);
        this.waiting.clear();
        this.outdating.fire();
        listener.onDeath(willRestart);
      },
    });
    library.onChange(() => {
      this.synchronise();
    });
  }

  get isRunning(): boolean {
    return this.server.isRunning;
  }

  /** The shown file's, for the server. */
  get uri(): string {
    return serverUri(this.shown?.name ?? "");
  }

  /** The files that the server knows. */
  get files(): ProgramFile[] {
    return this.shown === undefined ? [] : this.library.visibleFrom(this.shown.folder);
  }

  start(): void {
    this.server.start();
  }

  show(file: ProgramFile): void {
    this.shown = file;
    this.synchronise();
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

  /** There is no answer if it fails, or is outdated when it comes. */
  async ask<Answer>(method: string, params: object): Promise<Answer | undefined> {
    const { version } = this;
    const { result } = await this.request(method, params);
    return version === this.version ? ((result as Answer | null) ?? undefined) : undefined;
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
    [this.disk, this.opened] = [new Map<string, string>(), undefined];
    const initialized = this.request("initialize", this.listener.initialization());
    this.send({ method: "initialized", params: {} });
    this.synchronise();
    const { result } = await initialized;
    if (result !== undefined) this.listener.onInitialized(result);
  }

  private synchronise(): void {
    const { shown, opened, uri } = this;
    if (shown === undefined) return;
    const hasDiskChanged = this.writeDisk();
    if (!hasDiskChanged && opened?.state === stateOf(shown)) return;
    const [version, text] = [++this.version, shown.text];
    if (opened?.file === shown) {
      const params = { textDocument: { uri, version }, contentChanges: [{ text }] };
      this.send({ method: "textDocument/didChange", params });
    } else {
      const closed = opened && { textDocument: { uri: serverUri(opened.file.name) } };
      if (closed !== undefined) this.send({ method: "textDocument/didClose", params: closed });
      const textDocument = { uri, version, languageId: "lamlens", text };
      this.send({ method: "textDocument/didOpen", params: { textDocument } });
    }
    this.opened = { file: shown, state: stateOf(shown) };
    this.outdating.fire();
  }

  /** Says whether it had to. The open document's text is written when it is closed. */
  private writeDisk(): boolean {
    const files = new Map(this.files.map((file) => [file.name, file]));
    const wanted = new Map(
      [...files].map(([name, file]) => [name, file === this.shown ? "open" : stateOf(file)]),
    );
    const changed = [...new Set([...this.disk.keys(), ...wanted.keys()])].filter(
      (name) => this.disk.get(name) !== wanted.get(name),
    );
    this.disk = wanted;
    if (changed.length === 0) return false;
    for (const name of changed)
      this.server.post({ kind: "file", path: `/${name}`, text: files.get(name)?.text });
    const changes = changed.map((name) => ({ uri: serverUri(name), type: FILE_CHANGED }));
    this.send({ method: "workspace/didChangeWatchedFiles", params: { changes } });
    return true;
  }
}

function stateOf({ model }: ProgramFile): string {
  return `${model.id} ${model.getVersionId()}`;
}

// The server without an editor: in a browser's worker, or as the native binary.

import { spawn } from "node:child_process";
import { readdirSync } from "node:fs";
import type { Message } from "../src/connection";
import type { FromWorker, ToWorker } from "../src/worker-protocol";
import { DIST } from "./site";

export const DOCUMENT = { uri: "untitled:program" };

/** A page of the site, in any browser. What goes in and comes out must be JSON. */
export interface Tab {
  evaluate<Result>(script: (texts: string[]) => Promise<Result>, texts: string[]): Promise<Result>;
}

/** What a page keeps of the worker that is being tested. */
interface Tested {
  worker: Worker;
  replies: string[];
  death: string | null;
  onNews?: () => void;
}

declare global {
  interface Window {
    tested?: Tested;
  }
}

/** Runs in the page. The worker replaces any earlier one. */
async function startWorker([script = "", wasm = ""]: string[]): Promise<void> {
  window.tested?.worker.terminate();
  const tested: Tested = { worker: new Worker(script), replies: [], death: null };
  window.tested = tested;
  tested.worker.onmessage = ({ data }: MessageEvent<FromWorker>): void => {
    if (data.kind !== "lsp") return;
    tested.replies.push(data.json);
    tested.onNews?.();
  };
  tested.worker.onerror = (event): void => {
    event.preventDefault();
    tested.death ??= event.message;
    tested.onNews?.();
  };
  tested.worker.postMessage({
    kind: "start",
    module: await WebAssembly.compile(await (await fetch(wasm)).arrayBuffer()),
    lock: `test-${Math.random()}`,
  } satisfies ToWorker);
}

/** Runs in the page. Sends messages, and waits for the worker to say anything or to die. */
async function exchange(messages: string[]): Promise<Pick<Tested, "replies" | "death">> {
  const { tested } = window;
  if (tested === undefined) throw new Error("no worker was started");
  for (const json of messages) tested.worker.postMessage({ kind: "lsp", json } satisfies ToWorker);
  if (tested.replies.length === 0 && tested.death === null)
    await new Promise<void>((resolve) => (tested.onNews = resolve));
  return { replies: tested.replies.splice(0), death: tested.death };
}

export class LanguageServer {
  private readonly waiting = new Map<
    unknown,
    { resolve: (result: unknown) => void; reject: (error: Error) => void }
  >();
  private requests = 0;
  private death: Error | undefined;
  private send: (json: string) => void = () => undefined;
  stop: () => void = () => undefined;

  static async native(binary: string): Promise<LanguageServer> {
    const [server, child] = [
      new LanguageServer(),
      spawn(binary, ["lsp"], { stdio: ["pipe", "pipe", "inherit"] }),
    ];
    server.send = (json): void =>
      void child.stdin.write(`Content-Length: ${Buffer.byteLength(json)}\r\n\r\n${json}`);
    server.stop = (): void => void child.stdin.end();
    let unread = Buffer.alloc(0);
    child.stdout.on("data", (chunk: Buffer) => {
      unread = Buffer.concat([unread, chunk]);
      for (
        let header;
        (header = /^Content-Length: (\d+)\r\n\r\n/.exec(unread.subarray(0, 40).toString()));
      ) {
        const end = header[0].length + Number(header[1]);
        if (unread.length < end) break;
        server.receive(unread.subarray(header[0].length, end).toString());
        unread = unread.subarray(end);
      }
    });
    return server.initialized();
  }

  /** A tab has one at a time. WebDriver can't call back, so the tab is asked for the replies. */
  static async inWorker(tab: Tab): Promise<LanguageServer> {
    const server = new LanguageServer();
    const files = [/^server-worker/, /\.wasm$/].map(
      (pattern) => readdirSync(DIST).find((name) => pattern.test(name)) ?? "",
    );
    await tab.evaluate(startWorker, files);
    const unsent: string[] = [];
    let isTalking = false;
    const talk = async (): Promise<void> => {
      while (server.waiting.size > 0) {
        const { replies, death } = await tab.evaluate(exchange, unsent.splice(0));
        for (const json of replies) server.receive(json);
        if (death !== null) throw new Error(`the worker died: ${death}`);
      }
      isTalking = false;
    };
    server.send = (json): void => {
      unsent.push(json);
      if (isTalking) return;
      isTalking = true;
      // What is sent at once arrives at once, as it does from an editor.
      setImmediate(() => void talk().catch(server.die.bind(server)));
    };
    return server.initialized();
  }

  request<Result>(method: string, params: unknown): Promise<Result> {
    if (this.death !== undefined) return Promise.reject(this.death);
    const id = ++this.requests;
    this.send(JSON.stringify({ jsonrpc: "2.0", id, method, params }));
    return new Promise<unknown>((resolve, reject) =>
      this.waiting.set(id, { resolve, reject }),
    ) as Promise<Result>;
  }

  /** Opens a program, and gives the titles of its lenses and its diagnostics. */
  async results(
    text: string,
  ): Promise<{ lenses: string[]; diagnostics: { code: string; message: string }[] }> {
    interface Lens {
      command?: { title: string };
    }
    const textDocument = { ...DOCUMENT, languageId: "lamlens", version: 1, text };
    this.send(
      JSON.stringify({ jsonrpc: "2.0", method: "textDocument/didOpen", params: { textDocument } }),
    );
    const found = await this.request<Lens[]>("textDocument/codeLens", { textDocument: DOCUMENT });
    const lenses = await Promise.all(
      found.map(
        async (lens) =>
          (lens.command ?? (await this.request<Lens>("codeLens/resolve", lens)).command)?.title ??
          "",
      ),
    );
    const { items } = await this.request<{ items: [] }>("textDocument/diagnostic", {
      textDocument: DOCUMENT,
    });
    return { lenses, diagnostics: items };
  }

  private async initialized(): Promise<this> {
    await this.request("initialize", { capabilities: {} });
    return this;
  }

  private receive(json: string): void {
    const { id, method, result, error } = JSON.parse(json) as Message;
    if (method !== undefined) return;
    const waiter = this.waiting.get(id);
    this.waiting.delete(id);
    if (error === undefined) waiter?.resolve(result);
    else waiter?.reject(new Error(error.message));
  }

  private die(death: Error): void {
    this.death = death;
    for (const { reject } of this.waiting.values()) reject(death);
  }
}

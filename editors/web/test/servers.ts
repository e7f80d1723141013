// The server without an editor: in Chromium's worker, or as the native binary.

import { spawn } from "node:child_process";
import { readdirSync } from "node:fs";
import type { Page } from "playwright-core";
import type { Message } from "../src/connection";
import type { FromWorker, ToWorker } from "../src/worker-protocol";
import { DIST } from "./site";

export const DOCUMENT = { uri: "untitled:program" };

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

  static async inWorker(page: Page): Promise<LanguageServer> {
    const server = new LanguageServer();
    const [script, wasm] = [/^server-worker/, /\.wasm$/].map(
      (pattern) => readdirSync(DIST).find((name) => pattern.test(name)) ?? "",
    );
    const toTest = `toTest${Math.floor(Math.random() * 1e9)}`;
    await page.exposeFunction(toTest, (json: string, isDeath: boolean) => {
      if (isDeath) server.die(new Error(`the worker died: ${json}`));
      else server.receive(json);
    });
    const worker = await page.evaluateHandle(
      async ([script = "", wasm = "", toTest = ""]) => {
        const tell = Reflect.get(window, toTest) as (json: string, isDeath: boolean) => void;
        const worker = new Worker(script);
        worker.onmessage = ({ data }: MessageEvent<FromWorker>): void => {
          if (data.kind === "lsp") tell(data.json, false);
        };
        worker.onerror = (event): void => {
          event.preventDefault();
          tell(event.message, true);
        };
        worker.postMessage({
          kind: "start",
          module: await WebAssembly.compile(await (await fetch(wasm)).arrayBuffer()),
          lock: toTest,
        } satisfies ToWorker);
        return worker;
      },
      [script, wasm, toTest],
    );
    // What is sent at once arrives at once, as it does from an editor.
    const unsent: string[] = [];
    const post = (own: Worker, all: string[]): void => {
      for (const json of all) own.postMessage({ kind: "lsp", json } satisfies ToWorker);
    };
    server.send = (json): void => {
      if (unsent.push(json) === 1) setImmediate(() => void worker.evaluate(post, unsent.splice(0)));
    };
    server.stop = (): void =>
      void worker
        .evaluate((own) => {
          own.terminate();
        })
        .catch(() => undefined);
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
    const waiter = method === undefined ? this.waiting.get(id) : undefined;
    if (error === undefined) waiter?.resolve(result);
    else waiter?.reject(new Error(error.message));
  }

  private die(death: Error): void {
    this.death = death;
    for (const { reject } of this.waiting.values()) reject(death);
  }
}

// The language server, in a web worker. Anything that it throws reaches the page as the worker's
// `error`.

import { calculi, initSync, scaleDepths, Server, writeFile } from "../out/server/lamlens_web";
import { percentOfStack } from "./stack";
import type { FromWorker, ToWorker } from "./worker-protocol";

let server: Server | undefined;

function send(message: FromWorker): void {
  postMessage(message);
}

function start(module: WebAssembly.Module, lock: string): void {
  initSync({ module });
  scaleDepths(percentOfStack());
  server = new Server((json) => {
    send({ kind: "lsp", json });
  });
  send({ kind: "ready", calculi: calculi() });
  if (!isSecureContext) return;
  const hold = (): Promise<never> => {
    send({ kind: "locked" });
    return new Promise(() => undefined);
  };
  navigator.locks.request(lock, hold).catch(console.warn);
}

addEventListener("message", ({ data }: MessageEvent<ToWorker>) => {
  switch (data.kind) {
    case "start":
      start(data.module, data.lock);
      break;
    case "lsp":
      server?.receive(data.json);
      break;
    case "file":
      writeFile(data.path, data.text);
      break;
    case "ping":
      send({ kind: "pong" });
  }
});

addEventListener("unhandledrejection", (event) => {
  reportError(event.reason);
});

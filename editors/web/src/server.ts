// Keeps the server's worker alive: notices when it dies or hangs, and starts another, but not for
// ever.

import type { FromWorker, ToWorker } from "./worker-protocol";

const PING_MS = 2000;
/** Running an item with the larger budget keeps the worker busy for several seconds. */
const MAX_MISSED_PINGS = 15;
/** After this many deaths, each soon after the start, it stays down. */
const MAX_EARLY_DEATHS = 3;
const EARLY_MS = 60_000;

export interface ServerListener {
  /** It is new, and knows nothing yet. */
  onStart(): void;
  onCalculi(names: string[]): void;
  onMessage(json: string): void;
  onDeath(willRestart: boolean): void;
}

export class Server {
  private worker: Worker | undefined;
  private startedAt = 0;
  private earlyDeaths = 0;
  private missedPings = 0;

  constructor(
    private readonly module: WebAssembly.Module,
    private readonly listener: ServerListener,
  ) {
    setInterval(() => {
      this.post({ kind: "ping" });
      if (++this.missedPings > MAX_MISSED_PINGS) this.bury(this.worker, "it gave no sign");
    }, PING_MS);
  }

  get isRunning(): boolean {
    return this.worker !== undefined;
  }

  start(): void {
    if (this.isRunning) return;
    const worker = new Worker(SERVER_WORKER, { name: "lamlens server" });
    const lock = `lamlens-${Math.random()}`;
    [this.worker, this.startedAt, this.missedPings] = [worker, performance.now(), 0];
    worker.addEventListener("error", ({ message }) => {
      this.bury(worker, message);
    });
    worker.addEventListener("message", ({ data }: MessageEvent<FromWorker>) => {
      if (worker !== this.worker) return;
      this.missedPings = 0;
      if (data.kind === "lsp") this.listener.onMessage(data.json);
      if (data.kind === "ready") this.listener.onCalculi(data.calculi);
      // A worker that is killed sends no event, but its lock is released.
      if (data.kind === "locked")
        void navigator.locks.request(lock, () => {
          this.bury(worker, "it was killed");
        });
    });
    this.post({ kind: "start", module: this.module, lock });
    this.listener.onStart();
  }

  post(message: ToWorker): void {
    this.worker?.postMessage(message);
  }

  private bury(worker: Worker | undefined, why: string): void {
    if (worker === undefined || worker !== this.worker) return;
    console.error(`The server died: ${why}`);
    worker.terminate();
    this.worker = undefined;
    this.earlyDeaths = performance.now() - this.startedAt < EARLY_MS ? this.earlyDeaths + 1 : 1;
    const willRestart = this.earlyDeaths < MAX_EARLY_DEATHS;
    this.listener.onDeath(willRestart);
    if (willRestart) this.start();
  }
}

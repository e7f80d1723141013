// Chromium with a small stack. Its flag for that doesn't reach workers, so here the worker's script
// runs in a frame.

import { chromium, type Page } from "playwright-core";
import { serve } from "./static-site";

export interface SmallStack {
  page: Page;
  stop(): Promise<void>;
}

/** Runs in the page. It has only what the tests and the server's worker use. */
function replaceWorkersWithFrames(): void {
  class FrameWorker {
    onmessage?: (event: { data: unknown }) => void;
    onerror?: (event: ErrorEvent) => void;
    private readonly frame = document.body.appendChild(document.createElement("iframe"));
    private readonly scope = this.frame.contentWindow as Window;
    private readonly loaded: Promise<unknown>;

    constructor(src: string) {
      const { scope } = this;
      scope.postMessage = (data: unknown): void => this.onmessage?.({ data });
      scope.addEventListener("error", (event) => this.onerror?.(event));
      this.loaded = new Promise((onload) => {
        scope.document.head.append(
          Object.assign(document.createElement("script"), { src, onload }),
        );
      });
    }

    postMessage(data: unknown): void {
      const event = new MessageEvent("message", { data: this.scope.structuredClone(data) });
      void this.loaded.then(() => this.scope.dispatchEvent(event));
    }

    terminate(): void {
      this.frame.remove();
    }
  }
  Object.assign(window, { Worker: FrameWorker });
}

export async function withSmallStack(kilobytes: number): Promise<SmallStack> {
  const browser = await chromium.launch({
    executablePath: process.env.CHROMIUM,
    args: [
      // Code that is not optimised takes the most stack, and the same on each run.
      `--js-flags=--stack-size=${kilobytes} --liftoff-only`,
      "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    ],
  });
  const site = await serve();
  const page = await browser.newPage();
  await page.goto(site.blank);
  await page.evaluate(replaceWorkersWithFrames);
  const stop = async (): Promise<void> => {
    await browser.close();
    await site.stop();
  };
  return { page, stop };
}

// The built site, served on loopback under a sub-path, in real Chromium.

import { once } from "node:events";
import { existsSync, readFileSync, statSync } from "node:fs";
import { createServer, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import * as path from "node:path";
import { type Browser, type BrowserContextOptions, chromium } from "playwright-core";
import { Visitor } from "./visitor";

export const DIST = "dist";
const SUB_PATH = "/course/week-1/";
const TYPES: Record<string, string> = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
  ".png": "image/png",
  ".json": "application/json",
  ".txt": "text/plain; charset=utf-8",
};
const PATIENCE_MS = Number(process.env.PATIENCE_MS ?? 60_000);

export class Site {
  /**
   * Uncaught errors, deaths of workers, breaches of the content policy, and requests that are not
   * for the site.
   */
  readonly faults: string[] = [];

  private constructor(
    private readonly server: Server,
    private readonly notes: Server,
    private readonly browser: Browser,
    readonly url: string,
  ) {}

  static async start(): Promise<Site> {
    const server = createServer((request, response) => {
      const { pathname } = new URL(request.url ?? "", "http://127.0.0.1");
      const index = pathname.endsWith("/") ? "index.html" : "";
      const file = path.join(DIST, pathname.slice(SUB_PATH.length), index);
      if (pathname.startsWith(SUB_PATH) && existsSync(file) && statSync(file).isFile())
        response
          .writeHead(200, {
            "content-type": TYPES[path.extname(file)] ?? "application/octet-stream",
          })
          .end(readFileSync(file));
      else response.writeHead(404).end();
    });
    const notes = createServer((request, response) => {
      const html = new URL(request.url ?? "", "http://127.0.0.1").searchParams.get("html");
      response.writeHead(200, { "content-type": "text/html; charset=utf-8" }).end(html);
    });
    for (const each of [server, notes]) await once(each.listen(0, "127.0.0.1"), "listening");
    const browser = await chromium.launch({
      executablePath: process.env.CHROMIUM,
      args: [
        "--disable-gpu",
        "--disable-quic",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
      ],
    });
    return new Site(server, notes, browser, urlOf(server) + SUB_PATH);
  }

  async stop(): Promise<void> {
    await this.browser.close();
    this.server.close();
    this.notes.close();
  }

  /** The address of a page with this HTML, at another origin than the site's. */
  elsewhere(html: string): string {
    return `${urlOf(this.notes)}/?${new URLSearchParams({ html }).toString()}`;
  }

  /** One for each tab that is open. */
  visitors(): Visitor[] {
    return this.browser
      .contexts()
      .flatMap((context) => context.pages().map((page) => new Visitor(page)));
  }

  async dismissVisitors(): Promise<void> {
    for (const context of this.browser.contexts()) await context.close();
  }

  /** Somebody who has never been here. */
  async visitor(options: BrowserContextOptions = {}): Promise<Visitor> {
    const context = await this.browser.newContext({
      viewport: { width: 1180, height: 720 },
      permissions: ["clipboard-read", "clipboard-write"],
      ...options,
    });
    context.setDefaultTimeout(PATIENCE_MS);
    context.on("weberror", (error) =>
      this.faults.push(error.error().stack ?? error.error().message),
    );
    context.on(
      "console",
      (message) =>
        /Content Security Policy|The server died|Could not create web worker/.test(
          message.text(),
        ) && this.faults.push(message.text()),
    );
    context.on(
      "request",
      (request) =>
        /^(?:blob|data):|^http:\/\/127\.0\.0\.1:/.test(request.url()) ||
        this.faults.push(request.url()),
    );
    return new Visitor(await context.newPage());
  }
}

function urlOf(server: Server): string {
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

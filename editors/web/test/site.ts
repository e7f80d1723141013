// The built site, served on loopback under a sub-path, in real Chromium.

import assert from "node:assert/strict";
import { once } from "node:events";
import { existsSync, mkdirSync, readFileSync, statSync } from "node:fs";
import { createServer, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import * as path from "node:path";
import {
  type Browser,
  type BrowserContextOptions,
  chromium,
  type Locator,
  type Page,
} from "playwright-core";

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
   * Uncaught errors, deaths of the server, breaches of the content policy, and requests that are
   * not for the site.
   */
  readonly faults: string[] = [];

  private constructor(
    private readonly server: Server,
    private readonly browser: Browser,
    readonly url: string,
  ) {}

  static async start(): Promise<Site> {
    const server = createServer((request, response) => {
      const { pathname, searchParams } = new URL(request.url ?? "", "http://127.0.0.1");
      const index = pathname.endsWith("/") ? "index.html" : "";
      const file = path.join(DIST, pathname.slice(SUB_PATH.length), index);
      if (pathname === "/notes")
        response.writeHead(200, { "content-type": "text/html" }).end(searchParams.get("html"));
      else if (pathname.startsWith(SUB_PATH) && existsSync(file) && statSync(file).isFile())
        response
          .writeHead(200, {
            "content-type": TYPES[path.extname(file)] ?? "application/octet-stream",
          })
          .end(readFileSync(file));
      else response.writeHead(404).end();
    });
    await once(server.listen(0, "127.0.0.1"), "listening");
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
    return new Site(
      server,
      browser,
      `http://127.0.0.1:${(server.address() as AddressInfo).port}${SUB_PATH}`,
    );
  }

  async stop(): Promise<void> {
    await this.browser.close();
    this.server.close();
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
        /Content Security Policy|The server died/.test(message.text()) &&
        this.faults.push(message.text()),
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

export class Visitor {
  constructor(readonly page: Page) {}

  async open(url: string): Promise<this> {
    await this.page.goto(url);
    await this.page.locator("header:not([inert])").waitFor();
    return this;
  }

  async leave(): Promise<void> {
    await this.page.context().close();
  }

  button(name: string): Locator {
    return this.page.getByRole("button", { name, exact: true });
  }

  lens(text: string): Locator {
    return this.page.locator(".codelens-decoration", { hasText: text }).first();
  }

  line(text: string): Locator {
    return this.page.locator("#editor .view-line", { hasText: text }).first();
  }

  notice(text: string): Locator {
    return this.page.locator("#notice:visible", { hasText: text });
  }

  inPanel(selector: string, text = ""): Locator {
    return this.page.frameLocator("#panel iframe").locator(selector, { hasText: text }).first();
  }

  async press(...keys: string[]): Promise<void> {
    for (const key of keys) await this.page.keyboard.press(key);
  }

  async type(text: string): Promise<void> {
    await this.page.keyboard.type(text, { delay: 5 });
  }

  /** Starts a new file, and pastes a text into it. */
  async write(text: string): Promise<void> {
    await this.button("New").click();
    await this.page.evaluate((pasted) => navigator.clipboard.writeText(pasted), text);
    await this.press("Control+v");
    // Monaco pastes a moment later, and moves the cursor when it does.
    await this.page.locator(".view-line", { hasText: /\S/ }).first().waitFor();
  }

  /** The text, as Save gives it. */
  async saved(): Promise<{ name: string; text: string }> {
    const [download] = await Promise.all([
      this.page.waitForEvent("download"),
      this.button("Save").click(),
    ]);
    return {
      name: download.suggestedFilename(),
      text: readFileSync(await download.path(), "utf8"),
    };
  }

  async assertText(text: string): Promise<void> {
    assert.equal((await this.saved()).text, text);
  }

  async screenshot(name: string): Promise<void> {
    mkdirSync("out/screenshots", { recursive: true });
    await this.page.screenshot({ path: `out/screenshots/${name}.png`, animations: "disabled" });
  }
}

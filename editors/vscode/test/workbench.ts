// Real VS Code (code-server, in Chromium) with the packaged extension. `editors/test/vscode.sh`
// sets it up.

import { execFileSync, spawn, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import * as path from "node:path";
import { createInterface } from "node:readline";
import { setTimeout } from "node:timers/promises";
import {
  chromium,
  type Browser,
  type FrameLocator,
  type Locator,
  type Page,
} from "playwright-core";

/**
 * These keep the workbench off the network and out of the way. Nothing about the editor is changed.
 */
const QUIET_SETTINGS = {
  "workbench.startupEditor": "none",
  "telemetry.telemetryLevel": "off",
  "update.mode": "none",
  "extensions.autoCheckUpdates": false,
  "extensions.autoUpdate": false,
  "workbench.enableExperiments": false,
  "chat.disableAIFeatures": true,
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "security.workspace.trust.startupPrompt": "never",
  "security.workspace.trust.banner": "never",
  "workbench.editor.useModal": "off",
  "git.enabled": false,
  "files.autoSave": "off",
};

const CLIPBOARD_TRIES = 50;
const [MAX_TRIES, RETRY_MS] = [60, 250];

function required(variable: string): string {
  const value = process.env[variable];
  if (value === undefined) throw new Error(`${variable} is not set: run editors/test/vscode.sh`);
  return value;
}

export async function eventually(check: () => Promise<void>): Promise<void> {
  for (let tries = 1; tries < MAX_TRIES; tries++) {
    try {
      await check();
      return;
    } catch {
      await setTimeout(RETRY_MS);
    }
  }
  await check();
}

export class Workbench {
  readonly home = mkdtempSync(path.join(tmpdir(), "lamlens-vscode-"));
  readonly workspace = path.join(this.home, "workspace");
  page!: Page;
  private browser: Browser | undefined;
  private process: ChildProcess | undefined;

  write(file: string, text: string, mode?: number): void {
    const target = path.resolve(this.workspace, file);
    mkdirSync(path.dirname(target), { recursive: true });
    writeFileSync(target, text, { mode });
  }

  /** Replaces the user's settings, in the editor, since it doesn't watch that file. */
  async configure(settings: Record<string, unknown>): Promise<void> {
    await this.command("Preferences: Open User Settings (JSON)");
    await this.page.locator('.monaco-editor.focused[data-uri$="settings.json"]').waitFor();
    await this.replaceText(JSON.stringify({ ...QUIET_SETTINGS, ...settings }));
    const unsaved = this.page.locator(".tab.dirty", { hasText: "settings.json" });
    await unsaved.waitFor();
    await this.page.keyboard.press("Control+s");
    await unsaved.waitFor({ state: "detached" });
    await this.command("View: Close Editor");
  }

  async replaceText(text: string): Promise<void> {
    await this.page.evaluate((pasted) => navigator.clipboard.writeText(pasted), text);
    await this.page.keyboard.press("Control+a");
    await this.page.keyboard.press("Control+v");
    // The paste comes a moment later. Then nothing is selected, and the cursor is at the end.
    const lines = text.split("\n");
    const column = Array.from(lines.at(-1) ?? "").length + 1;
    const place = new RegExp(`^\\s*Ln ${lines.length}, Col ${column}\\s*$`);
    await this.page.locator(".statusbar-item", { hasText: place }).waitFor();
  }

  /** All of the document, of which only a part is on the page. */
  async text(): Promise<string> {
    await this.page.evaluate(() => navigator.clipboard.writeText(""));
    await this.page.keyboard.press("Control+a");
    await this.page.keyboard.press("Control+c");
    // Playwright's `waitForFunction` takes any promise for a yes, so it can't wait for this.
    for (let tries = 0; tries < CLIPBOARD_TRIES; tries++) {
      const copied = await this.page.evaluate(() => navigator.clipboard.readText());
      if (copied !== "") return copied;
      await this.page.waitForTimeout(100);
    }
    throw new Error("nothing was copied");
  }

  async start(): Promise<void> {
    this.write("../data/User/settings.json", JSON.stringify(QUIET_SETTINGS));
    this.write("../data/Machine/settings.json", "{}");
    this.write("../config.yaml", "auth: none");
    const folders = {
      XDG_DATA_HOME: this.home,
      XDG_CONFIG_HOME: this.home,
      XDG_CACHE_HOME: this.home,
    };
    // With a bare PATH, no lamlens that is installed on this machine is found.
    const options = {
      cwd: this.home,
      env: { ...process.env, ...folders, PATH: "/usr/bin:/bin", EXTENSIONS_GALLERY: "{}" },
    };
    const node = required("CODE_SERVER_NODE");
    const common = [
      required("CODE_SERVER"),
      "--config",
      "config.yaml",
      "--user-data-dir",
      "data",
      "--extensions-dir",
      "extensions",
    ];
    execFileSync(node, [...common, "--install-extension", path.resolve("lamlens.vsix")], options);
    const flags = [
      "--disable-telemetry",
      "--disable-update-check",
      "--disable-getting-started-override",
      "--disable-proxy",
    ];
    const server = spawn(node, [...common, "--bind-addr", "127.0.0.1:0", ...flags], {
      ...options,
      detached: true,
      stdio: ["ignore", "pipe", "ignore"],
    });
    this.process = server;
    let url: string | undefined;
    for await (const line of createInterface(server.stdout)) {
      url = /http:\/\/127\.0\.0\.1:\d+/.exec(line)?.[0];
      if (url !== undefined) break;
    }
    if (url === undefined) throw new Error("code-server didn't start");
    server.stdout.resume();
    this.browser = await chromium.launch({
      executablePath: required("CHROMIUM"),
      args: [
        "--disable-gpu",
        "--disable-quic",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
      ],
    });
    this.page = await this.browser.newPage({
      viewport: { width: 1200, height: 700 },
      permissions: ["clipboard-read", "clipboard-write"],
    });
    this.page.setDefaultTimeout(Number(process.env.PATIENCE_MS ?? 60_000));
    await this.page.goto(`${url}/?folder=${encodeURIComponent(this.workspace)}`);
    await this.page.locator(".explorer-item").first().waitFor();
  }

  /** Any test may be the first, so this waits until `scratch.lam` can be typed in. */
  async startInScratch(): Promise<void> {
    this.write("scratch.lam", "succ 0;/*coloured*/");
    await this.start();
    await this.open("scratch.lam");
    await this.lens("⇒ 1").waitFor();
    // Until the grammar is loaded, the editor can't tell strings and comments from code.
    await this.line("succ 0").getByText("/*coloured*/", { exact: true }).waitFor();
  }

  async stop(): Promise<void> {
    await this.browser?.close();
    if (this.process?.pid !== undefined) {
      process.kill(-this.process.pid);
      await once(this.process, "exit");
    }
    rmSync(this.home, { recursive: true, force: true, maxRetries: 5 });
  }

  /**
   * Picks from the quick input, which `prefix` puts in a mode: `>` for commands, nothing for files.
   */
  private async pick(prefix: string, entry: string): Promise<void> {
    await this.page.keyboard.press("F1");
    await this.page.locator(".quick-input-box input").fill(prefix + entry);
    await this.page
      .locator(".quick-input-list .monaco-list-row", {
        has: this.page.getByText(entry, { exact: true }),
      })
      .first()
      .click();
  }

  command(title: string): Promise<void> {
    return this.pick(">", title);
  }

  async open(file: string): Promise<void> {
    await this.page.locator(".explorer-item", { hasText: file }).dblclick();
    await this.page.locator(`.monaco-editor.focused[data-uri$="${file}"]`).waitFor();
  }

  /** Both count from 1. */
  async moveTo(line: number, column: number): Promise<void> {
    await this.page.keyboard.press("Control+g");
    await this.page.locator(".quick-input-box input").fill(`:${line}:${column}`);
    await this.page
      .locator(".quick-input-list .monaco-list-row", { hasText: `line ${line}` })
      .click();
    await this.cursorIsAt(line, column);
  }

  cursorIsAt(line: number, column: number): Promise<void> {
    return this.page
      .locator(".statusbar-item", { hasText: new RegExp(`Ln ${line}, Col ${column}\\b`) })
      .waitFor();
  }

  async hoverAt(line: number, column: number): Promise<Locator> {
    await this.moveTo(line, column);
    await this.page.keyboard.press("Control+k");
    await this.page.keyboard.press("Control+i");
    return this.page.locator(".monaco-hover:visible");
  }

  line(text: string): Locator {
    return this.page.locator(".view-line", { hasText: text }).first();
  }

  lens(text: string): Locator {
    return this.page.locator(".codelens-decoration:visible", { hasText: text }).first();
  }

  /** The page inside the side panel. */
  get panel(): FrameLocator {
    return this.page.locator("iframe.webview").last().contentFrame().frameLocator("#active-frame");
  }

  async closePanel(): Promise<void> {
    await this.page
      .locator(".tab", { hasText: /^lamlens$/ })
      .getByRole("button", { name: "Close" })
      .click();
    await this.command("View: Focus Active Editor Group");
    await this.page.locator(".monaco-editor.focused").waitFor();
  }

  notification(text: string): Locator {
    return this.page.locator(".notification-toast", { hasText: text });
  }

  async screenshot(name: string): Promise<void> {
    // Hovers fade in.
    await this.page.waitForTimeout(400);
    await this.page.screenshot({ path: path.join(required("SCREENSHOTS"), `${name}.png`) });
  }
}

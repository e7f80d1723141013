// Someone who uses the playground, in one tab.

import assert from "node:assert/strict";
import { mkdirSync, readFileSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { deflateRawSync } from "node:zlib";
import type { Locator, Page } from "playwright-core";

export const PHONE = {
  viewport: { width: 360, height: 740 },
  deviceScaleFactor: 1.5,
  isMobile: true,
  hasTouch: true,
  userAgent:
    "Mozilla/5.0 (Linux; Android 14) AppleWebKit/537.36 Chrome/140.0.0.0 Mobile Safari/537.36",
};

export function linkOfVersion1(program: string | Buffer): string {
  return `#v1=${deflateRawSync(program).toString("base64url")}`;
}

/** The first is shown. */
export function linkTo(files: Record<string, string>): string {
  const list = Object.entries(files).map(([name, text]) => ({ name, text }));
  return `#v2=${deflateRawSync(JSON.stringify(list)).toString("base64url")}`;
}

export class Visitor {
  constructor(readonly page: Page) {}

  async open(url: string): Promise<this> {
    await this.page.goto(url);
    // If only the fragment has changed, the page may not have seen that yet.
    await this.page.waitForFunction(() => history.state !== null || location.search === "?embed");
    await this.page.locator("#loading").waitFor({ state: "detached" });
    return this;
  }

  async otherTab(url: string): Promise<Visitor> {
    return new Visitor(await this.page.context().newPage()).open(url);
  }

  async leave(): Promise<void> {
    await this.page.context().close();
  }

  button(name: string): Locator {
    return this.page.getByRole("button", { name, exact: true });
  }

  lens(text: string): Locator {
    return this.page
      .locator("#editor:not(.is-outdated) .result-row .result", { hasText: text })
      .first();
  }

  line(text: string): Locator {
    return this.page.locator("#editor .view-line", { hasText: text }).first();
  }

  /** Monaco replaces a line's element as it pleases, so this finds and measures it in one go. */
  topOfLine(text: string): Promise<number> {
    return this.page.evaluate(async (wanted) => {
      await new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve)));
      const lines = [...document.querySelectorAll("#editor .view-line")];
      const line = lines.find((each) => each.textContent.replace(/\s/g, " ").includes(wanted));
      if (line === undefined) throw new Error(`no line has ${wanted}`);
      return line.getBoundingClientRect().top;
    }, text);
  }

  notice(text: string): Locator {
    return this.page.locator(".notice", { hasText: text });
  }

  problems(text: string): Locator {
    return this.page.locator("#problems", { hasText: text });
  }

  inPanel(selector: string, text = ""): Locator {
    return this.page.frameLocator("#panel iframe").locator(selector, { hasText: text }).first();
  }

  /**
   * Monaco learns by a timer that a widget has lost the focus, and until then gives it the keys.
   * Chromium puts keys before timers, and ours come faster than a person's.
   */
  private async letTimersRun(): Promise<void> {
    await this.page.evaluate(() => new Promise((resolve) => window.setTimeout(resolve)));
  }

  async press(...keys: string[]): Promise<void> {
    for (const key of keys) {
      await this.letTimersRun();
      await this.page.keyboard.press(key);
    }
  }

  async type(text: string): Promise<void> {
    await this.letTimersRun();
    await this.page.keyboard.type(text, { delay: 5 });
  }

  async focusEditor(): Promise<void> {
    await this.page.locator("#editor").getByRole("textbox").first().focus();
  }

  /** Types at the end of the text. */
  async append(text: string): Promise<void> {
    await this.focusEditor();
    await this.press("Control+End");
    await this.type(text);
  }

  /** Chooses from the File menu. */
  async command(name: string): Promise<void> {
    await this.button("File").click();
    await this.button(name).click();
  }

  /** Chooses the first file that has this label. */
  async choose(label: string): Promise<void> {
    await this.page.getByLabel("File or example").selectOption({ label });
  }

  /** The names in each folder, the visitor's first. */
  async folders(): Promise<string[][]> {
    const groups = await this.page
      .locator("#files optgroup:not([label=Tour], [label=Examples])")
      .all();
    return Promise.all(groups.map((group) => group.locator("option").allTextContents()));
  }

  async create(name?: string): Promise<void> {
    await this.command("New…");
    if (name !== undefined) await this.page.getByLabel("Name", { exact: true }).fill(name);
    await this.button("Create").click();
    await this.page
      .locator("#editor .monaco-editor.focused:not(:has(.view-line span span:not(:empty)))")
      .waitFor();
  }

  /** Starts a new file, and pastes a text into it. */
  async write(text: string, name?: string): Promise<void> {
    await this.create(name);
    await this.page.evaluate((pasted) => navigator.clipboard.writeText(pasted), text);
    await this.press("Control+v");
    // Monaco pastes a moment later, and moves the cursor when it does.
    await this.page.locator(".view-line", { hasText: /\S/ }).first().waitFor();
  }

  /** Opens files from the computer. */
  async bring(files: Record<string, string | Buffer>): Promise<void> {
    const chosen = Object.entries(files).map(([name, content]) => ({
      name,
      mimeType: "text/plain",
      buffer: Buffer.from(content),
    }));
    await this.page.locator("#picker").setInputFiles(chosen);
  }

  async downloaded(act: () => Promise<void>): Promise<{ name: string; bytes: Buffer }> {
    // Chromium drops a download after ten in a second.
    await setTimeout(120);
    const [download] = await Promise.all([this.page.waitForEvent("download"), act()]);
    return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
  }

  /** The text, as Save gives it. */
  async saved(): Promise<{ name: string; text: string }> {
    const { name, bytes } = await this.downloaded(() => this.press("Control+s"));
    return { name, text: bytes.toString() };
  }

  async assertText(text: string): Promise<void> {
    assert.equal((await this.saved()).text, text);
  }

  /** Gives the link that Share copies. */
  async share(): Promise<string> {
    await this.button("Share").click();
    await this.page.getByText("The link is copied").waitFor();
    return this.page.evaluate(() => navigator.clipboard.readText());
  }

  async screenshot(name: string): Promise<void> {
    mkdirSync("out/screenshots", { recursive: true });
    await this.page.screenshot({ path: `out/screenshots/${name}.png`, animations: "disabled" });
  }
}

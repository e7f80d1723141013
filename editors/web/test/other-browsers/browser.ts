// The built site in real Firefox or WebKit, through WebDriver.

import { mkdirSync, writeFileSync } from "node:fs";
import { WebDriver } from "selenium-webdriver";
import { Executor, HttpClient } from "selenium-webdriver/http";
import { DriverService } from "selenium-webdriver/remote";
import type { Tab } from "../servers";
import { serve, type StaticSite } from "../static-site";

export const PATIENCE_MS = Number(process.env.PATIENCE_MS ?? 120_000);

export interface Kind {
  name: string;
  driver: string;
  capabilities: object;
  env?: Record<string, string>;
}

export const FIREFOX: Kind = {
  name: "Firefox",
  driver: process.env.GECKODRIVER ?? "",
  capabilities: {
    "moz:firefoxOptions": { binary: process.env.FIREFOX, prefs: { "network.dns.disabled": true } },
  },
};

export const WEBKIT: Kind = {
  name: "WebKit",
  driver: process.env.WEBKIT_DRIVER ?? "",
  capabilities: {},
  // Safari's workers are reported to have this much.
  env: { JSC_maxPerThreadStackUsage: String(512 * 1024) },
};

export class Browser implements Tab {
  private constructor(
    private readonly name: string,
    readonly site: StaticSite,
    readonly driver: WebDriver,
  ) {}

  static async start({ name, driver: program, capabilities, env }: Kind): Promise<Browser> {
    const service = new DriverService.Builder(program)
      .setHostname("127.0.0.1")
      .addArguments("--host=127.0.0.1")
      .setEnvironment({ ...(process.env as Record<string, string>), ...env })
      .build();
    const executor = new Executor(new HttpClient(await service.start()));
    const driver = WebDriver.createSession(executor, capabilities, () => service.kill());
    await driver.manage().setTimeouts({ script: PATIENCE_MS });
    await driver.manage().window().setRect({ width: 1180, height: 800 });
    return new Browser(name, await serve(), driver);
  }

  async stop(): Promise<void> {
    await this.site.stop();
    await this.driver.quit();
  }

  evaluate<Result>(script: (texts: string[]) => Promise<Result>, texts: string[]): Promise<Result> {
    return this.driver.executeScript(script, texts);
  }

  /** Waits for an element that is shown, and has this text. */
  async sees(selector: string, text: string): Promise<void> {
    const isShown = (): Promise<boolean> =>
      this.driver.executeScript(
        (wanted: string, words: string) =>
          [...document.querySelectorAll(wanted)].some(
            // Monaco writes spaces that don't break.
            (found) =>
              found.checkVisibility() && found.textContent.replace(/\s+/g, " ").includes(words),
          ),
        selector,
        text,
      );
    await this.driver.wait(isShown, PATIENCE_MS, `no ${selector} says "${text}"`);
  }

  async click(selector: string): Promise<void> {
    await this.driver.findElement({ css: selector }).click();
  }

  async type(text: string): Promise<void> {
    await this.driver.actions().sendKeys(text).perform();
  }

  async pressWith(modifier: string, key: string): Promise<void> {
    await this.driver.actions().keyDown(modifier).sendKeys(key).keyUp(modifier).perform();
  }

  async screenshot(view: string): Promise<void> {
    mkdirSync("out/screenshots", { recursive: true });
    const picture = await this.driver.takeScreenshot();
    writeFileSync(`out/screenshots/${this.name.toLowerCase()}-${view}.png`, picture, "base64");
  }
}

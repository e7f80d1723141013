// What every visitor does, in Firefox and in WebKit. Each test goes on from the one before.

import { after, before, describe, test } from "node:test";
import { Key } from "selenium-webdriver";
import { linkOfVersion1 } from "../visitor";
import { Browser, FIREFOX, PATIENCE_MS, WEBKIT } from "./browser";

const RESULT = "#editor:not(.is-outdated) .result";
const LINE = "#editor .view-line";

for (const kind of [FIREFOX, WEBKIT]) {
  void describe(kind.name, () => {
    let browser: Browser;
    before(async () => {
      browser = await Browser.start(kind);
    });
    after(() => browser.stop());

    async function open(url: string): Promise<void> {
      // Otherwise only the fragment would change.
      await browser.driver.get(browser.site.blank);
      await browser.driver.get(url);
    }

    async function goToEnd(): Promise<void> {
      await browser.click("#editor");
      await browser.pressWith(Key.CONTROL, Key.END);
    }

    async function inPanel(act: () => Promise<void>): Promise<void> {
      await browser.sees("#panel iframe", "");
      await browser.driver.switchTo().frame(browser.driver.findElement({ css: "#panel iframe" }));
      try {
        await act();
      } finally {
        await browser.driver.switchTo().defaultContent();
      }
    }

    /** Opens the steps of the item at the cursor, and runs them to a state that has this text. */
    async function runSteps(last: string): Promise<void> {
      await browser.click("#steps");
      await inPanel(async () => {
        await browser.sees("body", "Step 0 of");
        await browser.driver.findElement({ xpath: "//button[. = 'Run']" }).click();
        await browser.sees(".current", last);
      });
    }

    test("a link of version 1 opens, and runs", async () => {
      await open(browser.site.url + linkOfVersion1("double = λn:Nat. n + n;\ndouble 21;\n"));
      await browser.sees(RESULT, "⇒ 42 : Nat");
      await browser.sees("#problems", "No problems");
    });

    test("a mistake that is typed is a problem, until it is mended", async () => {
      await goToEnd();
      await browser.type("double true;");
      await browser.sees("#problems", "1 error");
      await browser.click("#problems");
      await browser.sees("#problem-items li", "Bool");
      await browser.screenshot("problem");
      await goToEnd();
      await browser.type(`${Key.BACK_SPACE.repeat("true;".length)}4;`);
      await browser.sees(RESULT, "⇒ 8 : Nat");
      await browser.sees("#problems", "No problems");
    });

    test("the derivation and the steps open", async () => {
      await browser.click("#derivation");
      await inPanel(() => browser.sees("main", "T-App"));
      await browser.screenshot("derivation");
      await runSteps("8");
      await browser.screenshot("steps");
    });

    test("a reload keeps the work", async () => {
      await browser.driver.navigate().refresh();
      await browser.sees(LINE, "double 4;");
      await browser.sees(RESULT, "⇒ 8 : Nat");
    });

    test("Share copies a link that holds the work", async () => {
      await browser.click("#share");
      await browser.sees("#sharing-status", "The link is copied");
      await browser.screenshot("share");
      await browser.driver.get(browser.site.blank);
      await browser.driver.executeScript(() => {
        localStorage.clear();
        document.body.append(document.createElement("input"));
      });
      await browser.click("input");
      await browser.pressWith(Key.CONTROL, "v");
      const pasted = browser.driver.findElement({ css: "input" });
      await open(await browser.driver.wait(() => pasted.getProperty("value"), PATIENCE_MS));
      await browser.sees(LINE, "double 4;");
      await browser.sees(RESULT, "⇒ 8 : Nat");
    });

    test("the steps of an endless recursion are shown", async () => {
      await open(browser.site.url + linkOfVersion1("f = μf:Nat → Nat. λn:Nat. succ (f n);\nf 0;"));
      await browser.sees(RESULT, "out of budget");
      await goToEnd();
      await runSteps("succ (succ");
      await browser.screenshot("endless");
    });
  });
}

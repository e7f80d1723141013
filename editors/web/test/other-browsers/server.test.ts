// The tests of the server in a worker, which `../server.test.ts` runs in Chromium.

import { after, before, describe } from "node:test";
import { testAgreement } from "../agreement";
import { testDepths } from "../depths";
import { Browser, FIREFOX, WEBKIT } from "./browser";

for (const [kind, accepted] of [
  [FIREFOX, 90],
  [WEBKIT, 35],
] as const) {
  void describe(kind.name, () => {
    let browser: Browser;
    before(async () => {
      browser = await Browser.start(kind);
      await browser.driver.get(browser.site.blank);
    });
    after(() => browser.stop());
    testAgreement(() => browser);
    testDepths(() => browser, accepted);
  });
}

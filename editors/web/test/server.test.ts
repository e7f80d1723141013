// The server in WebAssembly gives the native one's results, and no depth overflows the browser's
// stack.

import assert from "node:assert/strict";
import { after, before, describe, test } from "node:test";
import type { Page } from "playwright-core";
import { testAgreement } from "./agreement";
import { depthLimit, testDepths } from "./depths";
import { LanguageServer } from "./servers";
import { Site } from "./site";
import { type SmallStack, withSmallStack } from "./small-stack";

let site: Site;
let page: Page;

before(async () => {
  site = await Site.start();
  ({ page } = await (await site.visitor()).open(site.url));
});
after(() => site.stop());

testAgreement(() => page);

test("an edit may arrive while a question waits for its turn", async () => {
  const server = await LanguageServer.inWorker(page);
  const overtaken = Array.from({ length: 200 }, (_, n) =>
    server.results(`succ ${n};`).catch(String),
  );
  await Promise.all(overtaken);
  assert.deepEqual((await server.results("succ 1;")).lenses, ["⇒ 2 : Nat"]);
});

void describe("with Chromium's stack", () => {
  test("the limits are not lowered", async () => {
    assert.equal(await depthLimit(page), 400);
  });
  testDepths(() => page, 90);
});

void describe("with two fifths of that stack", () => {
  let small: SmallStack;
  before(async () => {
    small = await withSmallStack(200);
  });
  after(() => small.stop());
  testDepths(() => small.page, 35);
});

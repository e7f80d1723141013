// Gives each test of a file the site, and a visitor who has never been there.

import assert from "node:assert/strict";
import { after, afterEach, before, beforeEach } from "node:test";
import { Site } from "./site";
import type { Visitor } from "./visitor";

export let site: Site;
/** Their tab is still blank. */
export let visitor: Visitor;

before(async () => {
  site = await Site.start();
});
after(() => site.stop());
beforeEach(async () => {
  visitor = await site.visitor();
});
afterEach(async (context) => {
  const hasPassed = "passed" in context && context.passed === true;
  for (const [index, each] of (hasPassed ? [] : site.visitors()).entries())
    await each.screenshot(`failed - ${context.name.slice(0, 40).replace(/\W+/g, " ")} ${index}`);
  await site.dismissVisitors();
  assert.deepEqual(site.faults.splice(0), []);
});

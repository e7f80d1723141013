// The server in WebAssembly gives the native one's results.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import * as path from "node:path";
import { test } from "node:test";
import { LanguageServer, type Tab } from "./servers";

const TEST_DATA = "../../test-data";

export function testAgreement(tab: () => Tab): void {
  test("every program in test-data gives the same results as natively", async () => {
    const [native, web] = await Promise.all([
      LanguageServer.native(process.env.LAMLENS ?? "../../target/debug/lamlens"),
      LanguageServer.inWorker(tab()),
    ]);
    let lenses = 0;
    try {
      for (const name of readdirSync(TEST_DATA, { recursive: true, encoding: "utf8" }).filter(
        (name) => path.extname(name) !== "",
      )) {
        for (const program of readFileSync(path.join(TEST_DATA, name), "utf8").split(
          /^(?=\/\/\/\/ )/m,
        )) {
          // Without its expectations, a lens shows the value and not a tick.
          for (const text of new Set([program, program.replace(/\/\/[:=?!>^]/g, "// ")])) {
            const [wanted, actual] = await Promise.all([native.results(text), web.results(text)]);
            assert.deepEqual(actual, wanted, `${name}: ${text.slice(0, 80)}`);
            lenses += wanted.lenses.length;
          }
        }
      }
    } finally {
      native.stop();
    }
    assert.ok(lenses > 3000, `only ${lenses} results were compared`);
  });
}

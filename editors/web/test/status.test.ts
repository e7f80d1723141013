// What the page says of its own state is so.

import assert from "node:assert/strict";
import { test } from "node:test";
import { site, visitor } from "./visit";
import { readdirSync, readFileSync } from "node:fs";
import * as path from "node:path";
import { gzipSync } from "node:zlib";
import type { Worker } from "playwright-core";
import { DIST } from "./site";
import { linkTo } from "./visitor";

async function serverWorker(): Promise<Worker> {
  const isServer = (worker: Worker): boolean => worker.url().includes("server-worker");
  return visitor.page.workers().findLast(isServer) ?? visitor.page.waitForEvent("worker", isServer);
}

test("what the playground loads is at most 3 MB compressed", () => {
  const bytes = readdirSync(DIST)
    .filter((name) => name !== "manual" && name !== "licences.txt")
    .reduce((sum, name) => sum + gzipSync(readFileSync(path.join(DIST, name))).length, 0);
  console.log(`The playground is ${bytes} bytes with gzip.`);
  assert.ok(bytes <= 3_000_000);
});

test("it shows progress while it loads, and says so if any part can't be had", async () => {
  await visitor.page.route("**/*.wasm", async (route) => {
    await visitor.page.getByRole("progressbar").waitFor();
    await route.fulfill({ status: 404 });
  });
  await visitor.page.goto(site.url);
  await visitor.page.getByRole("alert").filter({ hasText: "didn't load" }).waitFor();
  await visitor.page.route("**/main.js", (route) => route.fulfill({ status: 404 }));
  await visitor.page.reload();
  await visitor.page.getByText("hasn't started").waitFor();
  assert.equal(await visitor.page.getByText("Loading").count(), 0);
});

test("a download that has stalled is reported", async () => {
  await visitor.page.clock.install();
  await visitor.page.route("**/*.wasm", () => undefined);
  await visitor.page.goto(site.url);
  await visitor.page.getByText("Loading lamlens").waitFor();
  await visitor.page.clock.fastForward(30_000);
  await visitor.page.getByText("seems to have stopped").waitFor();
});

test("it doesn't say No problems before the check, or before the expectations have run", async () => {
  await visitor.page.addInitScript(() => {
    const said: unknown[] = [];
    Reflect.set(window, "said", said);
    new MutationObserver(() => said.push(document.getElementById("problems")?.textContent)).observe(
      document,
      { subtree: true, childList: true },
    );
  });
  await visitor.open(site.url + linkTo({ "a.lam": "succ true;" }));
  await visitor.problems("1 error").waitFor();
  await visitor.open(
    site.url +
      linkTo({ "b.lam": "letrec f n = if n == 0 then 0 else f (n - 1);\nf 1500000; //= 1" }),
  );
  await visitor.problems("1 warning").waitFor();
  const said = await visitor.page.evaluate(() => Reflect.get(window, "said") as string[]);
  assert.ok(said.includes("Checking…") && !said.includes("No problems"), [...new Set(said)].join());
});

test("a notice goes with its cause", async () => {
  await visitor.open(`${site.url}#v1=Ky5NTlY`);
  await visitor.notice("damaged").waitFor();
  await visitor.choose("3. References");
  assert.equal(await visitor.notice("").count(), 0);
  await visitor.bring({ "a.lam": Buffer.from([0xe9]) });
  await visitor.notice("not text").waitFor();
  await visitor.append("1;");
  assert.equal(await visitor.notice("").count(), 0);
  await visitor.button("Derivation").click();
  await Promise.all([
    visitor.notice("Copied").waitFor(),
    visitor.inPanel("button", "LaTeX").click(),
  ]);
  await visitor.notice("Copied").waitFor({ state: "detached" });
});

test("on a Mac, the keys that it names are the ones that work", async () => {
  const mac = await site.visitor({
    userAgent:
      "Mozilla/5.0 (Macintosh; Intel Mac OS X 10_15_7) AppleWebKit/537.36 Chrome/140.0.0.0 Safari/537.36",
  });
  await mac.open(site.url + linkTo({ "a.lam": "suc 1;" }));
  await mac.problems("1 error").waitFor();
  assert.match(
    await mac.page.locator("footer").innerText(),
    /Cmd\+\. fix.*Ctrl\+Shift\+M lets Tab/,
  );
  await mac.press("Meta+.");
  await mac.page.locator(".action-widget .monaco-list-row", { hasText: "succ" }).waitFor();
  await mac.press("Escape");
  assert.equal((await mac.downloaded(() => mac.press("Meta+s"))).name, "a.lam");
  await mac.page.getByLabel("Press Ctrl+Shift+M to let Tab leave").focus();
  await mac.press("Control+Shift+m", "Tab");
  await mac.page.locator("#problems:focus").waitFor();
});

test("a divergent term gets a limit, the rest goes on, and the larger budget shows that it runs", async () => {
  await visitor.open(
    site.url + linkTo({ "a.lam": "μx:Nat. x;\n#reduce (λx. x x) (λx. x x);\n1 + 1;" }),
  );
  await visitor.lens("⇒ 2").waitFor();
  const progress = await visitor.lens("limit of 20000000 steps").evaluate((lens: HTMLElement) => {
    lens.click();
    return lens.textContent;
  });
  assert.equal(progress, "running with the larger budget… 0 s");
  await visitor.lens("250000000 steps").waitFor();
  assert.equal(await visitor.notice("").count(), 0);
});

test("a worker that is killed, or that throws, is started again, but not for ever", async () => {
  await visitor.open(site.url);
  await visitor.write("20 + 1;");
  await visitor.lens("⇒ 21").waitFor();
  const kill = async (how: string): Promise<void> => {
    const worker = await serverWorker();
    await Promise.all([
      new Promise((resolve) => worker.once("close", resolve)),
      worker.evaluate(`setTimeout(() => { ${how} })`),
    ]);
  };
  await kill("close()");
  await visitor.notice("has been started again").waitFor();
  await visitor.type(" 20 + 2;");
  await visitor.lens("⇒ 22").waitFor();
  await kill("throw new Error('planted')");
  await visitor.type(" 20 + 3;");
  await visitor.lens("⇒ 23").waitFor();
  await kill("close()");
  await visitor.notice("keeps stopping").waitFor();
  await visitor.button("Not checked: start the server").waitFor();
  await visitor.type(" 20 + 4;");
  await visitor.screenshot("stopped");
  assert.ok(visitor.page.workers().every((worker) => !worker.url().includes("server-worker")));
  await visitor.button("Not checked: start the server").click();
  await visitor.notice("keeps stopping").waitFor({ state: "detached" });
  await visitor.lens("⇒ 24").waitFor();
  await visitor.assertText("20 + 1; 20 + 2; 20 + 3; 20 + 4;");
  const deaths = site.faults.splice(0).filter((fault) => fault.startsWith("The server died"));
  assert.deepEqual(
    deaths.map((death) => /killed|planted/.exec(death)?.[0]),
    ["killed", "planted", "killed"],
  );
});

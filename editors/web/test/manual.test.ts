// The manual as a reader meets it.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import {
  cpSync,
  existsSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import * as path from "node:path";
import { after, afterEach, before, beforeEach, test } from "node:test";
import { inflateRawSync } from "node:zlib";
import type { Locator, Page } from "playwright-core";
import { DIST, Site } from "./site";
import type { Visitor } from "./visitor";

const PAGES = readdirSync(path.join(DIST, "manual")).filter((name) => name.endsWith(".html"));
const EXAMPLES = "../../test-data/examples";
const LAMLENS = path.resolve(process.env.LAMLENS ?? "../../target/debug/lamlens");

interface Linked {
  name: string;
  text: string;
}

let site: Site;
let reader: Visitor;
let page: Page;

before(async () => {
  site = await Site.start();
});
after(() => site.stop());
beforeEach(async () => {
  reader = await site.visitor({ viewport: { width: 1366, height: 800 } });
  page = reader.page;
});
afterEach(async () => {
  await reader.leave();
  assert.deepEqual(site.faults.splice(0), []);
});

async function read(address: string, on = page): Promise<void> {
  await on.goto(`${site.url}manual/${address}`);
}

function filesIn(address: string): [Linked, ...Linked[]] {
  const [, data = ""] = /^\.\.\/#v2=([\w-]+)$/.exec(address) ?? [];
  return JSON.parse(inflateRawSync(Buffer.from(data, "base64url")).toString()) as [Linked];
}

/** Every listing of the manual in a language, and the address that runs it. */
async function listings(
  language: string,
): Promise<{ shown: string; address: string | undefined }[]> {
  const all = [];
  for (const name of PAGES) {
    await read(name);
    const found = await page.locator(`.listing.${language}`).evaluateAll((blocks) =>
      blocks.map((block) => ({
        shown: block.querySelector("pre")?.textContent ?? "",
        address: block.querySelector(".run")?.getAttribute("href") ?? undefined,
      })),
    );
    all.push(...found);
  }
  return all;
}

/** Runs the command line on a link's first file, among the files that the playground has then. */
function natively(args: string[], address: string): string {
  const [files, cwd] = [filesIn(address), mkdtempSync(path.join(tmpdir(), "lamlens-manual-"))];
  try {
    cpSync(EXAMPLES, path.join(cwd, "examples"), { recursive: true });
    for (const { name, text } of files) writeFileSync(path.join(cwd, name), text);
    const { stdout, stderr, error } = spawnSync(LAMLENS, [...args, files[0].name], {
      cwd,
      encoding: "utf8",
    });
    assert.ifError(error);
    return (args[0] === "test" ? "" : stderr.replaceAll(files[0].name, "<stdin>")) + stdout;
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

async function search(query: string): Promise<Locator> {
  await page.getByRole("searchbox").fill("");
  await page.getByRole("searchbox").fill(query);
  await page
    .getByRole("status")
    .filter({ hasText: /section|Nothing|didn't/ })
    .waitFor();
  return page.locator(".found a");
}

test("the navigation has every page, with the students' first and the contributors' last", async () => {
  await read("");
  const links = await page
    .locator(".pages a")
    .evaluateAll((all) => all.map((link) => link.getAttribute("href")));
  for (const name of readdirSync("../../docs").filter((name) => name.endsWith(".md")))
    assert.ok(links.includes(name.replace(/md$/, "html")), name);
  assert.deepEqual(
    [...links.slice(0, 2), links.at(-1)],
    ["index.html", "tutorial.html", "performance.html"],
  );
  await page.locator(".pages").getByText("Diagnostics").click();
  await page.locator(".sections").getByText("type-mismatch").click();
  assert.equal(page.url(), `${site.url}manual/diagnostics.html#type-mismatch`);
  const [heading, header] = [
    await page.locator("h3:target").boundingBox(),
    await page.locator("header").boundingBox(),
  ];
  assert.ok(heading !== null && header !== null && heading.y >= header.height && heading.y < 200);
  assert.equal(await page.locator('.pages [aria-current="page"]').textContent(), "Diagnostics");
});

test("every link, anchor and picture leads somewhere in the site", async () => {
  const [anchors, targets] = [new Set<string>(), new Set<string>()];
  for (const name of PAGES) {
    await read(name);
    const ids = await page.locator("[id]").evaluateAll((all) => all.map(({ id }) => id));
    assert.equal(new Set(ids).size, ids.length, name);
    for (const id of ids) anchors.add(`manual/${name}#${id}`);
    const written = await page
      .locator("[href], [src]")
      .evaluateAll((all) =>
        all.map((own) => own.getAttribute("href") ?? own.getAttribute("src") ?? ""),
      );
    for (const target of written.filter((target) => !target.startsWith("https://")))
      targets.add(new URL(target, page.url()).href);
  }
  assert.ok(targets.size > 300);
  for (const target of targets) {
    assert.ok(target.startsWith(site.url), target);
    const local = decodeURIComponent(target.slice(site.url.length));
    if (local.startsWith("#v2=")) assert.match(filesIn(`../${local}`)[0].name, /^[\w-]+\.lam$/);
    else if (local.startsWith("#example="))
      assert.ok(existsSync(path.join(EXAMPLES, local.replace("#example=", ""))), local);
    else if (local !== "#tour")
      assert.ok(
        local.includes("#") ? anchors.has(local) : existsSync(path.join(DIST, local)),
        local,
      );
  }
});

test("every example has a link, whose program gives what the page says", async () => {
  const examples = await listings("lamlens");
  const sources = ["../README.md", ...readdirSync("../../docs")].filter((name) =>
    name.endsWith(".md"),
  );
  const written = sources
    .map((name) => readFileSync(path.join("../../docs", name), "utf8"))
    .join("");
  assert.equal(examples.length, written.match(/^[ >]*```lamlens/gm)?.length);
  const names = new Set<string>();
  for (const { shown, address = "" } of examples) {
    const [{ name, text }] = filesIn(address);
    names.add(name);
    assert.ok(text.trimEnd().endsWith(shown.replaceAll("../test-data/", "")), name);
    const { failed, errors } = JSON.parse(
      natively(["test", "--strict", "--json"], address),
    ) as Record<string, number>;
    assert.deepEqual({ name, failed, errors }, { name, failed: 0, errors: 0 });
  }
  assert.equal(names.size, examples.length);
  assert.ok(names.has("diagnostics-type-mismatch-2.lam"));
});

test("a transcript's program has a link too, with its flags as settings", async () => {
  let compared = 0;
  for (const { shown, address } of await listings("console")) {
    const [command = "", ...printed] = shown.split("\n");
    if (command.startsWith("$ echo")) assert.ok(address !== undefined, command);
    const [, verb] = /^\$ echo .* lamlens (run|check) (?:--calculus \w+ )?-$/.exec(command) ?? [];
    if (verb === undefined || address === undefined) continue;
    assert.equal(natively([verb], address).trimEnd(), printed.join("\n"));
    compared += 1;
  }
  assert.ok(compared >= 4);
});

test("Run opens an example in the playground, with what it imports", async () => {
  await read("diagnostics.html#type-mismatch");
  await page.locator("#type-mismatch ~ .listing .run").first().click();
  await reader.line("norm {x=1, y=true}").waitFor();
  await page.locator(".result", { hasText: "✓" }).first().waitFor();
  await page.getByText("diagnostics-type-mismatch.lam").first().waitFor({ state: "attached" });
  await reader.screenshot("run from the manual");
  await page.goBack();
  await page.locator("h3:target").waitFor();
  await read("language.html");
  await page.locator("#imports ~ .listing .run").first().click();
  await reader.line("examples/3-references.lam").waitFor();
  await page.locator(".squiggly-error").waitFor();
  assert.equal(await page.locator(".squiggly-error").count(), 1);
  await read("language.html");
  await page
    .locator(".console", { hasText: "--calculus lambda" })
    .getByText("Run", { exact: true })
    .click();
  await reader.line("#calculus lambda;").waitFor();
  await page.locator(".result", { hasText: "fls" }).first().waitFor();
});

test("links lead to an example, a worksheet and the tour", async () => {
  await read("examples.html");
  await page.getByRole("link", { name: "References", exact: true }).click();
  await reader.line("total = ref 1;").waitFor();
  await read("homework.html");
  await page.getByRole("link", { name: "the untyped calculus" }).click();
  await reader.line("Worksheet 1").waitFor();
  await read("");
  await page.getByRole("link", { name: "Take the guided tour" }).click();
  await page.locator("#tour-title", { hasText: "A first term" }).waitFor();
});

test("search finds sections by words, codes and symbols, and says when there are none", async () => {
  await read("");
  for (const [query, address] of [
    ["type-mismatch", "diagnostics.html#type-mismatch"],
    ["gradesc", "homework.html#for-gradescope"],
  ] as const)
    assert.equal(await (await search(query)).first().getAttribute("href"), address);
  for (const symbol of ["⊢", "<:", "#calculus"])
    assert.ok((await (await search(symbol)).first().textContent())?.includes(symbol), symbol);
  await search("iframe");
  await page.locator(".found a", { hasText: "<iframe>" }).first().waitFor();
  assert.equal(await page.locator("iframe").count(), 0);
  assert.equal(await (await search("zzzqq")).count(), 0);
});

test("search works by keyboard, and its index is fetched only then", async () => {
  const fetched: string[] = [];
  page.on("request", (request) => fetched.push(request.url()));
  await read("diagnostics.html");
  assert.deepEqual(
    fetched.filter((url) => !/(?:\.html|manual\.css|search\.js|icon\.svg)$/.test(url)),
    [],
  );
  await reader.press("/");
  await reader.type("gradescope");
  await reader.press("Enter");
  await page.waitForURL("**/homework.html#for-gradescope");
  await (await search("comparisons")).first().waitFor();
  await reader.press("ArrowDown", "Enter");
  await page.waitForURL("**/homework.html#comparisons");
  await page.locator(".found").waitFor({ state: "hidden" });
  await search("blank");
  await reader.press("Escape");
  await page.locator(".found").waitFor({ state: "hidden" });
});

test("a search that can't load says so", async () => {
  await page.route("**/pagefind/**", (route) => route.fulfill({ status: 404 }));
  await read("");
  await search("record");
  await page.getByText("The search didn't load").waitFor();
});

for (const [name, background, options] of [
  ["light", "rgb(255, 255, 254)", { viewport: { width: 1366, height: 800 } }],
  ["dark", "rgb(30, 30, 30)", { viewport: { width: 900, height: 800 }, colorScheme: "dark" }],
  [
    "phone",
    "rgb(255, 255, 254)",
    { viewport: { width: 360, height: 740 }, isMobile: true, hasTouch: true },
  ],
] as const) {
  test(`every page fits the window, and code is coloured: ${name}`, async () => {
    const other = await site.visitor(options);
    for (const each of PAGES) {
      await read(each, other.page);
      const width = await other.page.evaluate(() => document.documentElement.scrollWidth);
      assert.equal(width, options.viewport.width, each);
    }
    if (name === "phone") await other.page.getByText("Pages", { exact: true }).tap();
    await other.page
      .getByRole("navigation")
      .getByRole("link", { name: "The language", exact: true })
      .click();
    await other.page.waitForURL("**/language.html");
    await other.screenshot(`manual ${name}`);
    assert.equal(
      await other.page.evaluate(() => getComputedStyle(document.body).backgroundColor),
      background,
    );
    const colours = await other.page
      .locator(".lamlens :is(.keyword, .type, .comment, .number)")
      .evaluateAll((all) => all.map((token) => getComputedStyle(token).color));
    assert.equal(new Set(colours).size, 4);
    await other.leave();
  });
}

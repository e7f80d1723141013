// The playground as a visitor meets it.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import * as path from "node:path";
import { after, afterEach, before, beforeEach, test } from "node:test";
import { deflateRawSync, gzipSync } from "node:zlib";
import type { Worker } from "playwright-core";
import { HANDOUT } from "../../vscode/test/handout";
import { DIST, Site, Visitor } from "./site";

let site: Site;
let visitor: Visitor;

before(async () => {
  site = await Site.start();
});
after(() => site.stop());
beforeEach(async () => {
  visitor = await (await site.visitor()).open(site.url);
});
afterEach(async () => {
  await visitor.screenshot("last");
  await visitor.leave();
  assert.deepEqual(site.faults.splice(0), []);
});

function linkTo(program: string | Buffer): string {
  return `#v1=${deflateRawSync(program).toString("base64url")}`;
}

async function serverWorker(): Promise<Worker> {
  const isServer = (worker: Worker): boolean => worker.url().includes("server-worker");
  return visitor.page.workers().findLast(isServer) ?? visitor.page.waitForEvent("worker", isServer);
}

test("it opens on the tour, and is at most 3.2 MB compressed", async () => {
  await visitor.lens("⇒ 15511210043330985984000000").waitFor();
  await visitor.screenshot("tour");
  const bytes = readdirSync(DIST)
    .filter((name) => name !== "manual")
    .reduce((sum, name) => sum + gzipSync(readFileSync(path.join(DIST, name))).length, 0);
  console.log(`The playground is ${bytes} bytes with gzip.`);
  assert.ok(bytes <= 3_200_000);
});

test("it shows progress while it loads, and says so if it can't", async () => {
  await visitor.page.route("**/*.wasm", async (route) => {
    await visitor.page.getByRole("progressbar").waitFor();
    await route.fulfill({ status: 404 });
  });
  await visitor.page.reload();
  await visitor.page.getByRole("alert").filter({ hasText: "didn't load" }).waitFor();
});

test("a mistake is typed, underlined and fixed, and its lens opens the derivation and the steps", async () => {
  await visitor.button("New").click();
  await visitor.type("double = \\lambda n:Nat. n + n;\ndoubel 21;");
  await visitor.page.locator(".squiggly-error").waitFor();
  await visitor.page.locator("#problems", { hasText: "1 error" }).click();
  await visitor.page.locator(".marker-widget", { hasText: "`doubel` is not defined" }).waitFor();
  await visitor.press("Escape", "Control+.");
  await visitor.page.locator(".action-widget .monaco-list-row", { hasText: "double" }).waitFor();
  await visitor.press("Enter");
  await visitor.lens("⇒ 42 : Nat").waitFor();
  await visitor.assertText("double = λn:Nat. n + n;\ndouble 21;");
  await visitor.lens("double : Nat → Nat").locator("a").click();
  await visitor.inPanel(".rule", "T-Abs").hover();
  await visitor.inPanel(".rule-card", "TAPL, figure 9-1").waitFor();
  await visitor.screenshot("card");
  await visitor.lens("⇒ 42").locator("a").click();
  await visitor.inPanel("button", "Forward").click();
  await visitor.inPanel(".status", "Step 1 of 3").waitFor();
  await visitor.press("Escape");
  await visitor.page.locator("#panel").waitFor({ state: "hidden" });
});

test("hover, hints, completion, rename, definition, formatting and expectations are the server's", async () => {
  await visitor.write("twice=λf x.f(f x);\npoint = {across=1};\ntwice succ 1; //= 4\n");
  await visitor.line("λ(f:α → α)").waitFor();
  await visitor.lens("✗ wanted the value 4, but got 3").waitFor();
  await visitor.page.locator(".squiggly-warning").waitFor();
  // Until the server's colours arrive, the word is in one span with the rest of its line.
  await visitor.line("twice succ").getByText("twice", { exact: true }).hover();
  await visitor.page
    .locator(".monaco-hover:visible", { hasText: "twice : (α → α) → α → α" })
    .waitFor();
  await visitor.type("point.a");
  await visitor.page.locator(".suggest-widget .monaco-list-row", { hasText: "across" }).waitFor();
  await visitor.press("Tab", ";", "Home", "F12");
  await visitor.page.locator(".active-line-number", { hasText: "2" }).waitFor();
  await visitor.press("F2");
  await visitor.page.locator(".rename-input:focus").fill("place");
  await visitor.press("Enter");
  await visitor.line("place.across").waitFor();
  await visitor.button("Format").click();
  await visitor.line("twice = ").waitFor();
  await visitor.assertText(
    "twice = λf x. f (f x);\nplace = {across=1};\ntwice succ 1; //= 4\nplace.across;\n",
  );
});

test("strings, lists and mutual recursion come out as they are typed", async () => {
  await visitor.button("New").click();
  await visitor.type(
    'letrec even n =\nn == 0 || odd (n - 1) // 0, 2, (4…\nand odd n = n \\neq 0 && even (n - 1);\n["(", "[" ++ "{; "];',
  );
  await visitor.assertText(
    'letrec even n =\n  n == 0 || odd (n - 1) // 0, 2, (4…\nand odd n = n ≠ 0 && even (n - 1);\n["(", "[" ++ "{; "];',
  );
});

test("`and` is a keyword only before a binding", async () => {
  await visitor.write('letrec f x = and x 1 and g y = "text";');
  const line = visitor.line("letrec f");
  const keyword = await line.getByText(/^letrec$/).getAttribute("class");
  assert.deepEqual(await line.locator(`[class="${keyword ?? ""}"]`).allTextContents(), [
    "letrec",
    "and",
  ]);
});

test("a rename that is refused says why", async () => {
  await visitor.write("λx. λy. x;");
  await visitor.lens("α → β → α").waitFor();
  await visitor.press("ArrowLeft", "F2");
  await visitor.page.locator(".rename-input:focus").fill("y");
  await visitor.press("Enter");
  await visitor.notice("`y`").waitFor();
  await visitor.assertText("λx. λy. x;");
});

test("the menus give the examples and the calculi", async () => {
  await visitor.page.getByLabel("File or example").selectOption({ label: "15. Unsound arrows" });
  await visitor.lens("let it through").waitFor();
  await visitor.write("λx. x;");
  await visitor.page.getByLabel("Calculus").selectOption("fullsimple");
  await visitor.page.locator(".squiggly-error").waitFor();
  await visitor.assertText("#calculus fullsimple;\nλx. x;");
  await visitor.page.getByLabel("Calculus").selectOption("");
  await visitor.lens("α → α").waitFor();
});

test("examples and opened files can be imported, and a definition leads into them", async () => {
  const utf16 = Buffer.from("\uFEFFanswer = 6 * 7;", "utf16le");
  await visitor.page
    .locator("#picker")
    .setInputFiles({ name: "My Answers.lam", mimeType: "text/plain", buffer: utf16 });
  await visitor.lens("⇒ 42").waitFor();
  assert.deepEqual(await visitor.saved(), { name: "My-Answers.lam", text: "answer = 6 * 7;" });
  await visitor.write('import "My-Answers.lam";\nanswer + !total;');
  await visitor.press("Control+Home");
  await visitor.type('import "examples/3');
  await visitor.page
    .locator(".suggest-widget .monaco-list-row", { hasText: "3-references.lam" })
    .first()
    .waitFor();
  await visitor.type('-references.lam";\n');
  await visitor.lens("⇒ 52").waitFor();
  await visitor.press("Control+End", "ArrowLeft", "F12");
  await visitor.line("total = ref 1;").waitFor();
  await visitor.button("Go back").click();
  await visitor.lens("⇒ 52").waitFor();
  await visitor.page
    .locator("#picker")
    .setInputFiles({ name: "old.lam", mimeType: "text/plain", buffer: Buffer.from([0xe9, 0x3b]) });
  await visitor.notice("not text in UTF-8").waitFor();
  const buffer = Buffer.from("/* /* */ Andr\xe9 */ 6 + 7; // \xe9", "latin1");
  await visitor.page
    .locator("#picker")
    .setInputFiles({ name: "accent.lam", mimeType: "text/plain", buffer });
  await visitor.notice("Comments in accent.lam").waitFor();
  await visitor.lens("⇒ 13").waitFor();
});

test("Go back gives the text of a file that has been deleted since", async () => {
  await visitor.write('import "examples/3-references.lam";\n!total;');
  await visitor.lens("⇒ 10").waitFor();
  await visitor.press("ArrowLeft", "F12");
  await visitor.line("total = ref 1;").waitFor();
  await visitor.page.getByLabel("File or example").selectOption({ label: "untitled.lam" });
  visitor.page.once("dialog", (dialog) => void dialog.accept());
  await visitor.button("Delete").click();
  await visitor.button("Go back").click();
  await visitor.lens("⇒ 10").waitFor();
});

test("the text survives a reload, another example, and another tab", async () => {
  await visitor.type("1 + 1;\n");
  await visitor.page.reload();
  await visitor.lens("⇒ 2 : Nat").waitFor();
  await visitor.page.getByLabel("File or example").selectOption({ label: "The tour" });
  await visitor.type("2 + 2;\n");
  const tab = await visitor.page.context().newPage();
  await tab.goto(site.url);
  await tab.locator(".view-line", { hasText: "2 + 2;" }).click();
  await tab.keyboard.type(" 3 + 3;");
  await visitor.line("2 + 2; 3 + 3;").waitFor();
  await visitor.page.getByLabel("File or example").selectOption({ label: "tour.lam" });
  await visitor.line("1 + 1;").waitFor();
});

test("an edit in another tab leaves the link that this one shows alone", async () => {
  await visitor.open(site.url + linkTo("first = 1;"));
  await visitor.line("first = 1;").waitFor();
  const tab = await new Visitor(await visitor.page.context().newPage()).open(
    site.url + linkTo("second = 2;"),
  );
  await tab.type("3; ");
  const menu = visitor.page.getByLabel("File or example");
  await menu.locator("option", { hasText: "shared.lam" }).waitFor({ state: "attached" });
  await visitor.assertText("first = 1;");
  await menu.selectOption({ label: "shared.lam" });
  await visitor.line("3; second = 2;").waitFor();
});

test("files that were stored in version 1 open, and one can be deleted", async () => {
  await visitor.page.evaluate(() => {
    localStorage.setItem("lamlens/1/file/old.lam", "succ 6;");
    sessionStorage.setItem("lamlens/1/shown", "own:old.lam");
  });
  await visitor.page.reload();
  await visitor.lens("⇒ 7").waitFor();
  visitor.page.once("dialog", (dialog) => void dialog.accept());
  await visitor.button("Delete").click();
  await visitor.line("A tour of lamlens").waitFor();
  assert.equal(
    await visitor.page.evaluate(() => localStorage.getItem("lamlens/1/file/old.lam")),
    null,
  );
});

test("a shared link opens for someone else, and leaves their own work alone", async () => {
  await visitor.write('"λ 😀"; 6 * 7;');
  await visitor.button("Share").click();
  await visitor.page.getByText("The link is copied").waitFor();
  await visitor.screenshot("share");
  const link = await visitor.page.evaluate(() => navigator.clipboard.readText());
  assert.equal(link, visitor.page.url());
  const friend = await (await site.visitor()).open(site.url + linkTo("1;"));
  await friend.type("my_own = ");
  await friend.open(link);
  await friend.lens("⇒ 42").waitFor();
  await friend.assertText('"λ 😀"; 6 * 7;');
  await friend.line("6 * 7").click();
  await friend.type(" 8;");
  await friend.page.reload();
  await friend.line("6 * 7; 8;").waitFor();
  await friend.page.getByLabel("File or example").selectOption({ label: "shared.lam" });
  await friend.assertText("my_own = 1;");
  await friend.leave();
});

test("a handout comes by a link, is filled in, and goes back by another", async () => {
  const marked = async (kind: string, count: number): Promise<void> => {
    const all = visitor.page.locator(`.${kind}-blank`);
    await all.nth(count - 1).waitFor();
    await all.nth(count).waitFor({ state: "detached" });
  };
  const fill = async (go: () => Promise<void>, answer: string, open: number): Promise<void> => {
    await go();
    await visitor.page.locator(".selected-text").waitFor();
    await visitor.type(answer);
    await marked("open", open);
  };
  await visitor.open(site.url + linkTo(HANDOUT));
  await marked("open", 4);
  await visitor.lens("0 of 3 checks pass").waitFor();
  await visitor.screenshot("handout");
  await fill(() => visitor.press("F4"), "\\lambda n. n + n", 3);
  await visitor.lens("2 of 2 checks pass").waitFor();
  await fill(() => visitor.lens("0 of 3").locator("a").click(), "Nat", 2);
  await fill(() => visitor.button("Next blank").click(), "none", 1);
  await visitor.lens("1 of 3 checks pass").waitFor();
  await marked("filled", 3);
  await visitor.page.emulateMedia({ colorScheme: "dark" });
  await visitor.screenshot("handout in the dark");
  await visitor.press("Control+End");
  await visitor.type("\\[[1\\]];");
  await marked("filled", 4);
  await visitor.button("Share").click();
  await visitor.page.getByText("The link is copied").waitFor();
  const teacher = await (await site.visitor()).open(visitor.page.url());
  await teacher.assertText(
    HANDOUT.replace("?", "λn. n + n").replace("?", "Nat").replace("?", "none") + "⟦1⟧;",
  );
  await teacher.leave();
});

test("a link of version 1 opens, and a bad one says what is wrong with it", async () => {
  await visitor.open(`${site.url}#v1=Ky5NTlYwMbQGAA`);
  await visitor.line("succ 41;").waitFor();
  const bomb = linkTo(Buffer.alloc(200 << 20, " "));
  for (const [fragment, why] of [
    ["#v1=Ky5NTlY", "damaged"],
    [bomb, "over 1 MiB"],
    ["#v1=%%%", "damaged"],
    ["#v2=AA", "later version"],
  ] as const) {
    await visitor.open(site.url + fragment);
    await visitor.notice(why).waitFor();
  }
  await visitor.line("succ 41;").waitFor();
});

test("a program's text stays text", async () => {
  const markup = "<img src=x onerror=alert(1)> ![a](http://127.0.0.1/a) [b](javascript:alert(1))";
  await visitor.open(site.url + linkTo(`// ${markup}\ntext = (λx. x) "${markup}";\ntext;`));
  await visitor.lens("<img").locator("a").click();
  await visitor.inPanel(".state", "<img").waitFor();
  await visitor.line("text;").getByText("text").hover();
  await visitor.page.locator(".monaco-hover:visible", { hasText: "<img src=x" }).waitFor();
  for (const frame of visitor.page.frames())
    assert.equal(
      await frame.locator("img, a[href^=javascript], a[data-href^=javascript]").count(),
      0,
    );
});

test("a divergent term gets a limit, and the rest goes on", async () => {
  await visitor.write("μx:Nat. x;\n#reduce (λx. x x) (λx. x x);\n1 + 1;");
  await visitor.lens("out of budget: it reached the limit of 20000000 steps").waitFor();
  await visitor.lens("⇒ 2").waitFor();
  await visitor.lens("20000000 steps").locator("a").click();
  await visitor.lens("250000000 steps").waitFor();
  assert.equal(await visitor.notice("stopped").count(), 0);
});

test("a worker that is killed, or that throws, is started again, but not for ever", async () => {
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
  await visitor.button("Start it again").click();
  await visitor.lens("⇒ 24").waitFor();
  await visitor.assertText("20 + 1; 20 + 2; 20 + 3; 20 + 4;");
  const deaths = site.faults.splice(0).filter((fault) => fault.startsWith("The server died"));
  assert.deepEqual(
    deaths.map((death) => /killed|planted/.exec(death)?.[0]),
    ["killed", "planted", "killed"],
  );
});

test("an embedded editor runs in another page, and stores nothing", async () => {
  await visitor.write("twice = λf x. f (f x);\ntwice succ 40;");
  await visitor.button("Share").click();
  await visitor.button("Done").waitFor();
  const html = `<h1>Week 1</h1><p>Try it:</p>${await visitor.page.getByLabel("For a web page").inputValue()}`;
  const reader = await site.visitor({ viewport: { width: 800, height: 460 } });
  await reader.page.goto(
    new URL(`/notes?${new URLSearchParams({ html }).toString()}`, site.url).href,
  );
  const frame = reader.page.frameLocator("iframe");
  await frame.locator(".view-line", { hasText: "twice succ" }).click();
  await reader.type(" 1 + 1;");
  await frame.locator(".codelens-decoration", { hasText: "⇒ 2" }).waitFor();
  await frame.getByRole("button", { name: "Reset" }).click();
  await frame.locator(".view-line", { hasText: "1 + 1" }).waitFor({ state: "detached" });
  await frame.locator(".codelens-decoration", { hasText: "⇒ 42" }).waitFor();
  await reader.screenshot("embedded");
  assert.equal(await reader.page.evaluate(() => localStorage.length), 0);
  await reader.leave();
});

test("the keyboard reaches the toolbar and the panel", async () => {
  await visitor.write("succ 1;");
  await visitor.press("Control+m", "Shift+Tab", "Shift+Tab", "Enter");
  await visitor.inPanel(".status", "Step 0 of 1").waitFor();
  await visitor.press("ArrowRight");
  await visitor.inPanel(".status", "Step 1 of 1").waitFor();
  await visitor.press("Escape");
  await visitor.type(" 2;");
  await visitor.line("succ 1; 2;").waitFor();
});

const SHOWN = `// A record may have more fields than a function asks for.
Point = {x:Nat, y:Nat};
norm = λp:Point. p.x * p.x + p.y * p.y;
norm {x=3, y=4, colour="red"};

twice = λf x. f (f x);
twice succ 40;  //= 42

norm {x=1, y=true};`;

for (const [name, options] of [
  ["light", { viewport: { width: 1180, height: 520 } }],
  ["dark", { viewport: { width: 1180, height: 520 }, colorScheme: "dark" }],
  ["phone", { viewport: { width: 360, height: 740 }, isMobile: true, hasTouch: true }],
] as const) {
  test(`it fits the window: ${name}`, async () => {
    const other = await (await site.visitor(options)).open(site.url + linkTo(SHOWN));
    await other.lens("not run").locator("a").click();
    await other.inPanel(".culprit", "Bool <: Nat").waitFor();
    await other.screenshot(name);
    assert.ok(
      await other.page.evaluate(() => document.documentElement.scrollWidth <= window.innerWidth),
    );
    const background = await other.page
      .locator("#editor .monaco-editor")
      .evaluate((editor) => getComputedStyle(editor).backgroundColor);
    assert.equal(background, name === "dark" ? "rgb(30, 30, 30)" : "rgb(255, 255, 254)");
    await other.leave();
  });
}

// What a user does, in real VS Code. The tests share one window, and its workspace is not trusted.

import assert from "node:assert/strict";
import { existsSync, readdirSync, rmSync } from "node:fs";
import * as path from "node:path";
import { after, afterEach, before, test } from "node:test";
import type { Locator } from "playwright-core";
import { Workbench } from "./workbench";

const code = new Workbench();

before(async () => {
  code.write(
    "shapes.lam",
    [
      "draw = λs:{at:{across:Nat, down:Nat}}. s.at.down;",
      "shape = {at={across=1}};",
      "draw shape;",
      "space = let norm = λn. n + 40 in id;",
      "norm 1 ∘ space;",
    ].join("\n"),
  );
  code.write("symbols.lam", "λp:{a:α × γ | ρ}. (1/x)·(p ∖ a) ∘ id;\n");
  code.write(
    "reasons.lam",
    '(λr:{x:Nat}. r.x) {x=1, y=2};\nlet c = ref 1 in (c := succ !c; !c);\n"<img src=x><b>bold</b>";\n',
  );
  code.write(
    "library.lam",
    "// Two sides.\nsquare = {across=3, down=4};\nspace = let size = 5 in id;\n",
  );
  code.write("editing.lam", 'import "library.lam";\nsize ∘ space;\nnext=λn.succ   n;\n');
  code.write(
    "lists.lam",
    "List X = μL. <nil:Unit, cons:{X, L}>;\nnil = λX. <nil=unit> as List X;\n",
  );
  code.write("cyrillic.lam", "1; s\u0443cc 1;\n");
  code.write("broken.lam", "size = succ true;\n");
  code.write("ascii.lam", 'import "broken.lam";\nwidth = \\n:Nat. n;\nwidht 7;\n');
  code.write("notes.md", "```lamlens\nif true then 1 else 2;\n```\n");
  code.write("planted", `#!/bin/sh\ntouch "${code.home}/planted-ran"\n`, 0o755);
  code.write(
    ".vscode/settings.json",
    JSON.stringify({ "lamlens.server.path": path.join(code.workspace, "planted") }),
  );
  await code.start();
  await code.open("shapes.lam");
});

afterEach((context) => code.screenshot(`after ${context.name.slice(0, 40)}`));
after(() => code.stop());

test("a squiggle explains itself, and goes when the text is mended", async () => {
  const squiggle = code.page.locator(".squiggly-error");
  await squiggle.waitFor();
  await code.lens("⇒ 41").waitFor();
  await (
    await code.hoverAt(3, 8)
  )
    .filter({ hasText: "`shape` has no field `at.down`" })
    .filter({ hasText: "required here" })
    .waitFor();
  await code.screenshot("mismatch");
  await code.moveTo(2, 22);
  await code.page.keyboard.type(", down=2, up=3");
  await squiggle.waitFor({ state: "detached" });
});

test("a workspace that isn't trusted didn't choose the binary", async () => {
  await code.page.locator(".statusbar-item", { hasText: "Restricted Mode" }).waitFor();
  assert.ok(!existsSync(path.join(code.home, "planted-ran")));
});

test("hover shows a type, a subsumption and an environment type", async () => {
  await (
    await code.hoverAt(4, 35)
  )
    .filter({ hasText: "id : {norm:Nat → Nat}" })
    .filter({ hasText: "environment type" })
    .waitFor();
  await (
    await code.hoverAt(3, 8)
  )
    .filter({ hasText: "shape : {at:" })
    .filter({ hasText: "forgetting `up`" })
    .waitFor();
  await code.screenshot("subsumption");
});

test("go to definition moves the cursor through an environment", async () => {
  await code.moveTo(5, 2);
  await code.page.keyboard.press("F12");
  await code.cursorIsAt(4, 13);
});

test("a lens changes after an edit", async () => {
  await code.moveTo(5, 7);
  await code.page.keyboard.type("0");
  await code.lens("⇒ 50").waitFor();
});

test("settings apply without a restart", async () => {
  await code.configure({ "lamlens.notation": "ascii", "lamlens.evaluation.steps": 1 });
  await code.lens("space : {norm:Nat -> Nat}").waitFor();
  await code.configure({ "lamlens.lenses": false, "lamlens.hints.results": "always" });
  await code.line("⇒ 50").waitFor();
  await code.page.locator(".codelens-decoration").first().waitFor({ state: "detached" });
  await code.configure({});
  await code.lens("⇒ 50").waitFor();
});

test("restarting twice works, and the log says so", async () => {
  await code.command("lamlens: Restart Server");
  await code.command("lamlens: Restart Server");
  await code.command("lamlens: Show Server Log");
  await code.page.locator(".panel .view-line", { hasText: "Starting lamlens" }).nth(2).waitFor();
  await code.command("View: Toggle Panel Visibility");
  await code.open("shapes.lam");
  await code.moveTo(5, 8);
  await code.page.keyboard.type("0");
  await code.lens("⇒ 140").waitFor();
  assert.equal(await code.page.locator(".notification-toast", { hasText: "lamlens" }).count(), 0);
});

test("the tour opens untitled and works", async () => {
  await code.command("lamlens: Open the Tour");
  await code.lens("⇒ 15511210043330985984000000").waitFor();
  assert.equal(await code.page.locator(".view-line", { hasText: "//=" }).count(), 0);
});

test("symbols are easy to type, and are not flagged as confusable", async () => {
  await code.open("cyrillic.lam");
  await code.page.locator(".squiggly-error").waitFor();
  await code.page.locator(".unicode-highlight").waitFor();
  await code.open("symbols.lam");
  await code.moveTo(2, 1);
  await code.page.keyboard.type(
    String.raw`(\lambda f:Nat \to Nat. f 1 \circ id) (\x. x) + (\to. to) 1;`,
    { delay: 40 },
  );
  // Each ":Nat" after a backslash is a hint.
  await code.line(String.raw`(λf:Nat → Nat. f 1 ∘ id) (\x:Nat. x) + (\to:Nat. to) 1;`).waitFor();
  await code.lens("⇒ 2").waitFor();
  assert.equal(await code.page.locator(".unicode-highlight").count(), 0);
  await code.page.keyboard.type("\nf =\n1;", { delay: 40 });
  await code.cursorIsAt(4, 5);
});

test("polymorphism can be typed and inspected, and a calculus can be chosen", async () => {
  await code.open("lists.lam");
  await code.moveTo(3, 1);
  await code.page.keyboard.type(
    String.raw`(\lambda f:\forall X. X \to X. f [Nat] 3) (\Lambda Y. \lambda y:Y. y);`,
    { delay: 40 },
  );
  await code.line("(λf:∀X. X → X. f [Nat] 3) (ΛY. λy:Y. y);").waitFor();
  await code.lens("⇒ 3").waitFor();
  await (await code.hoverAt(1, 2)).filter({ hasText: "of kind * ⇒ *" }).waitFor();
  await code.screenshot("polymorphism");
  await code.configure({ "lamlens.calculus": "fullsimple" });
  await code.page.locator(".squiggly-error").first().waitFor();
  await code.configure({});
  await code.page.locator(".squiggly-error").first().waitFor({ state: "detached" });
});

test("formatting tidies a file, and a hint is accepted into it", async () => {
  await code.open("editing.lam");
  await code.command("Format Document");
  await code.line("next = λn:Nat. succ n;").waitFor();
  await code.screenshot("hints");
  const hint = code.line("next =").locator('[class*="dyn-rule"]', { hasText: ":Nat" });
  await hint.dblclick();
  await hint.waitFor({ state: "detached" });
  await code.line("next = λn:Nat. succ n;").waitFor();
});

test("completion offers the fields of an imported record", async () => {
  await code.moveTo(4, 1);
  await code.page.keyboard.type("square.", { delay: 40 });
  const suggestion = code.page.locator(".suggest-widget .monaco-list-row", { hasText: "down" });
  await suggestion.waitFor();
  await code.screenshot("completion");
  await suggestion.click();
  await code.lens("⇒ 4").waitFor();
});

test("rename follows a name through an environment into another file", async () => {
  await code.moveTo(2, 2);
  await code.page.keyboard.press("F2");
  await code.page.locator(".rename-box input:focus").fill("width");
  await code.page.keyboard.press("Enter");
  await code.line("width ∘ space").waitFor();
  await code.lens("⇒ 5").waitFor();
  await code.open("library.lam");
  await code.line("let width:Nat = 5 in id").waitFor();
});

test("completion replaces a whole word, snippets follow the file's spelling, and a closed import shows its error", async () => {
  await code.open("ascii.lam");
  await (await code.hoverAt(1, 10)).filter({ hasText: '"broken.lam" has an error' }).waitFor();
  await code.screenshot("closed import");
  const suggestion = (label: string): Locator =>
    code.page.locator(".suggest-widget .monaco-list-row", { hasText: label }).first();
  await code.moveTo(3, 4);
  await code.page.keyboard.press("Control+Space");
  await suggestion("width").click();
  await code.lens("⇒ 7").waitFor();
  await code.moveTo(4, 1);
  await code.page.keyboard.type("fun");
  await code.page.keyboard.press("Control+Space");
  await suggestion("fun").click();
  await code.line("\\x:Nat.").waitFor();
  await code.page.keyboard.press("Escape");
});

test("a Markdown fence is coloured", async () => {
  await code.open("notes.md");
  await code
    .line("if true")
    .locator("span span", { hasText: /^then$/ })
    .waitFor();
});

test("the panel draws a derivation, and follows edits", async () => {
  await code.open("reasons.lam");
  await code.command("View: Toggle Primary Side Bar Visibility");
  await code.page.setViewportSize({ width: 2000, height: 700 });
  await code.command("lamlens: Show the Derivation");
  const conclusion = (text: string): Locator =>
    code.panel.getByRole("button", { name: text, exact: true });
  await conclusion("{x:Nat, y:Nat} <: {x:Nat}").hover();
  await code.page.locator('.view-overlays [class*="TextEditorDecorationType"]').waitFor();
  await code.screenshot("derivation-light");
  await conclusion("{x:Nat, y:Nat} <: {x:Nat}").click();
  await conclusion("Nat <: Nat").waitFor({ state: "detached" });
  await conclusion("Copy as LaTeX").click();
  await code.page.locator(".statusbar-item", { hasText: "Copied" }).waitFor();
  assert.match(await code.page.evaluate(() => navigator.clipboard.readText()), /\\BinaryInfC/);
  await conclusion("Declarative").click();
  await code.panel.locator(".rule", { hasText: "S-RcdWidth" }).waitFor();

  await code.line("λr").click();
  await code.moveTo(1, 21);
  await code.page.keyboard.type("s");
  await code.panel.locator(".fails .note", { hasText: "`x` is missing" }).waitFor();
  await code.configure({ "workbench.colorTheme": "Dark Modern" });
  await code.panel.locator("body.vscode-dark").waitFor();
  await code.screenshot("derivation-dark");
});

test("a lens opens the stepper, which the keyboard drives", async () => {
  await code.lens("⇒ 2").click();
  const redex = (text: string): Promise<void> =>
    code.panel.locator("mark", { hasText: text }).waitFor();
  await redex("ref 1");
  await code.panel.getByRole("button", { name: "Forward" }).click();
  await code.page.keyboard.press("ArrowRight");
  await redex("!l1");
  await code.panel.locator(".store", { hasText: "l1 ↦ 1 : Nat" }).waitFor();
  await code.screenshot("stepper");
  await code.page.keyboard.press("End");
  await code.panel.locator(".status", { hasText: "The end: 7 steps" }).waitFor();
  await code.page.keyboard.press("ArrowLeft");
  await code.panel.locator(".status", { hasText: "Next: E-DerefLoc" }).waitFor();
});

test("the panel shows a program's strings as text, under a strict policy", async () => {
  await code.lens(": String").click();
  await code.panel.locator(".conclusion", { hasText: "<img src=x><b>bold</b>" }).waitFor();
  assert.equal(await code.panel.locator("img, b").count(), 0);
  const policy = await code.panel
    .locator('meta[http-equiv="Content-Security-Policy"]')
    .getAttribute("content");
  assert.match(
    policy ?? "",
    /^default-src 'none'; style-src 'nonce-[\w-]+'; script-src 'nonce-[\w-]+'$/,
  );
  await code.closePanel();
  await code.command("View: Toggle Primary Side Bar Visibility");
});

test("with no server anywhere, a message says what to do, and the setting mends it", async () => {
  const extensions = path.join(code.home, "extensions");
  const installed = readdirSync(extensions).find((name) => name.startsWith("lamlens"));
  assert.ok(installed);
  rmSync(path.join(extensions, installed, "out/server"), { recursive: true });
  await code.command("lamlens: Restart Server");
  await code.notification("No lamlens server could be started").waitFor();
  // In a remote window, a machine's settings are in a file of their own.
  code.write(
    "../data/Machine/settings.json",
    JSON.stringify({ "lamlens.server.path": path.resolve("out/server/lamlens") }),
  );
  await code.open("shapes.lam");
  await code.moveTo(5, 9);
  await code.page.keyboard.type("0");
  await code.lens("⇒ 1040").waitFor();
});

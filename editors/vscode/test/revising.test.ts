// Going back over a program, in real VS Code with its default settings: editing in the middle,
// renaming, choosing a calculus, and the panel through all that. The tests share one window, in order.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import * as path from "node:path";
import { after, afterEach, before, test } from "node:test";
import type { Locator } from "playwright-core";
import { eventually, Workbench } from "./workbench";

const UNTYPED = "/* Untyped. */\nx/;\nx;\nlambda x. x x;\n(lambda x. x) (lambda x. x x);\n";

const code = new Workbench();
const status = (text: string): Locator => code.page.locator(".statusbar-item", { hasText: text });
const row = (text: string): Locator =>
  code.page.locator(".quick-input-list .monaco-list-row", { hasText: text }).first();
const root = (text: string): Promise<void> =>
  code.panel.locator('[data-path=""]', { hasText: text }).waitFor();

before(async () => {
  code.write("answers.lam", "answer = 42;\n");
  code.write("checks.lam", 'import "answers.lam";\nanswer; //= 42\n');
  code.write("library.lam", "size = 1;\n");
  code.write("user.lam", 'import "library.lam";\nsucc 1;\n{a=size};\niszero 0;\nT = Nat;\n');
  code.write("self.f", UNTYPED);
  code.write("fullsub/book.f", "lambda x:Top. x;\n");
  await code.startInScratch();
});

afterEach((context) => code.screenshot(`after ${context.name.slice(0, 40)}`));
after(() => code.stop());

async function typeAt(line: number, column: number, text: string): Promise<void> {
  await code.moveTo(line, column);
  await code.page.keyboard.type(text, { delay: 30 });
}

async function renameInExplorer(name: string, newName: string): Promise<void> {
  await code.page.locator(".explorer-item", { hasText: name }).click();
  await code.page.keyboard.press("F2");
  await code.page.locator(".explorer-item input").fill(newName);
  await code.page.keyboard.press("Enter");
}

async function saveAll(): Promise<void> {
  await code.command("File: Save All Files");
  await code.page.locator(".tab.dirty").first().waitFor({ state: "detached" });
}

function assertText(text: string): Promise<void> {
  return eventually(async () => {
    assert.equal(await code.text(), text);
  });
}

test("parentheses go around a term that ends at a bracket, whichever is typed first", async () => {
  for (const edits of [
    [
      [8, "("],
      [14, ")"],
    ],
    [
      [13, ")"],
      [8, "("],
    ],
  ] as const) {
    await code.replaceText("n * (f n - 1);");
    for (const [column, bracket] of edits) await typeAt(1, column, bracket);
    await assertText("n * (f (n - 1));");
  }
});

test("`else` and a closing bracket outdent, in the middle of a program", async () => {
  await code.replaceText("a = 1;\n\nz = 2;");
  await typeAt(2, 1, "f n =\nif n == 0 then\n{\nx=succ (\nn\n)\n}\nelse\n{x=0};");
  await assertText(
    "a = 1;\nf n =\n  if n == 0 then\n    {\n      x=succ (\n        n\n      )\n    }\n  else\n    {x=0};\nz = 2;",
  );
});

test("nested brackets and odd strings are closed once", async () => {
  await code.replaceText("a = 1;\n\nz = 2;");
  await typeAt(2, 1, 'f = {\na={\nb=2\n}\n};\ns = "C:\\\\" ++ "\\"";');
  await assertText('a = 1;\nf = {\n  a={\n    b=2\n  }\n};\ns = "C:\\\\" ++ "\\"";\nz = 2;');
});

test("a Greek letter is made before a dot, whether that is typed or is there", async () => {
  await code.replaceText("λx:. x;\n\n1;");
  await typeAt(1, 4, String.raw`\alpha`);
  await code.line("λx:α. x;").waitFor();
  await typeAt(2, 1, String.raw`f : \forall \alpha. \alpha;`);
  await assertText("λx:α. x;\nf : ∀α. α;\n1;");
});

test("a rename takes the expectations along", async () => {
  await code.replaceText("Point = {x:Nat};\nmove = λp:Point. p; //: Point → Point");
  await code.lens("✓").waitFor();
  await code.moveTo(1, 2);
  await code.page.keyboard.press("F2");
  await code.page.locator(".rename-box input:focus").fill("Place");
  await code.page.keyboard.press("Enter");
  await code.line("//: Place → Place").waitFor();
});

test("renaming a file mends its importers", async () => {
  await renameInExplorer("answers.lam", "solved.lam");
  // VS Code asks before an extension's first edit of this kind.
  await code.page.locator(".monaco-dialog-box").getByRole("button", { name: "OK" }).click();
  await code.page.locator(".explorer-item", { hasText: "solved.lam" }).waitFor();
  await code.open("checks.lam");
  await code.line('import "solved.lam";').waitFor();
  await code.lens("✓").waitFor();
});

test("an error that another calculus wouldn't give has a fix that writes it", async () => {
  await code.open("scratch.lam");
  await code.replaceText("#calculus fullsimple;\nref 1;");
  await status("λ fullsimple").waitFor();
  await code.page.locator(".squiggly-error").waitFor();
  await code.moveTo(2, 2);
  const fix = code.page.locator(".action-widget .monaco-list-row.focused", {
    hasText: "#calculus fullref",
  });
  await eventually(async () => {
    await code.page.keyboard.press("Control+.");
    await fix.waitFor({ timeout: 2000 });
  });
  await code.page.keyboard.press("Enter");
  await status("λ fullref").click();
  await row("whole language").click();
  await status("λ whole language").waitFor();
  await assertText("ref 1;");
});

test("an untyped file of TAPL's gets its calculus, and the other files keep theirs", async () => {
  await code.open("self.f");
  await code.notification("self.f looks like").getByText("Open with lamlens").click();
  await code.notification("the calculus untyped").waitFor();
  await status("λ untyped").waitFor();
  await code.page.getByRole("button", { name: "No Problems" }).waitFor();
  await code.screenshot("untyped");
  await code.open("checks.lam");
  await status("λ whole language").waitFor();
  await code.lens("✓ : Nat").waitFor();
});

test("a folder's name gives its calculus, and another can be chosen for one file", async () => {
  await code.page.locator(".explorer-item", { hasText: "fullsub" }).click();
  await code.open("book.f");
  await code.notification("book.f looks like").getByText("Open with lamlens").click();
  await status("λ fullsub").click();
  await row("the folder's name").waitFor();
  await code.screenshot("calculi");
  await code.page.locator(".quick-input-box input").fill("fullref");
  await row("fullref").click();
  await row("For this file").click();
  await status("λ fullref").waitFor();
  const settings: unknown = JSON.parse(
    await readFile(path.join(code.workspace, ".vscode/settings.json"), "utf8"),
  );
  assert.deepEqual(settings, {
    "lamlens.calculi": { "self.f": "untyped", fullsub: "fullsub", "fullsub/book.f": "fullref" },
  });
});

test("a calculus moves with its folder", async () => {
  await renameInExplorer("fullsub", "chapter");
  await eventually(async () => {
    const settings = await readFile(path.join(code.workspace, ".vscode/settings.json"), "utf8");
    assert.match(settings, /"chapter": "fullsub",\s*"chapter\/book.f": "fullref"/);
  });
});

test("the panel follows an import that changes on the disk", async () => {
  await code.command("Notifications: Clear All Notifications");
  await code.open("user.lam");
  await code.moveTo(3, 1);
  await code.command("lamlens: Show the Derivation");
  await root("{a:Nat}");
  code.write("library.lam", "size = true;\n");
  await root("{a:Bool}");
});

test("the panel comes back to an item that is deleted and undone, and opens a small tree legibly", async () => {
  await code.page.keyboard.press("Control+Shift+k");
  await root("iszero 0");
  await code.page.keyboard.press("Control+z");
  await root("{a=size}");
  await code.panel.getByRole("button", { name: "Tree", exact: true }).click();
  const pixels = await code.panel
    .locator('[data-path=""]')
    .evaluate((own) => parseFloat(getComputedStyle(own).fontSize) * own.currentCSSZoom);
  assert.ok(pixels >= 11, `${pixels} pixels`);
});

test("a file doesn't open on top of the panel, and a reload keeps the panel and the calculi", async () => {
  await code.panel.getByRole("button", { name: "Outline" }).click();
  await code.open("checks.lam");
  const groups = code.page.locator(".editor-group-container");
  assert.deepEqual(await groups.last().locator(".tab").allInnerTexts(), ["lamlens"]);
  await saveAll();
  await Promise.all([code.page.waitForEvent("load"), code.command("Developer: Reload Window")]);
  await root("{a=size}");
  assert.equal(await groups.count(), 2);
  await code.open("self.f");
  await status("λ untyped").waitFor();
});

test("the panel follows a file that is renamed", async () => {
  await renameInExplorer("user.lam", "client.lam");
  code.write("library.lam", "size = unit;\n");
  await root("{a:Unit}");
});

test("with nothing to show, the panel has nothing to copy", async () => {
  await code.open("client.lam");
  await code.moveTo(1, 1);
  await code.command("lamlens: Show the Derivation");
  await code.panel.getByText("Nothing to show").waitFor();
  assert.ok(await code.panel.getByRole("button", { name: "LaTeX" }).isDisabled());
  await code.closePanel();
});

test("the walkthrough can be followed beside the tour, to the arrow keys", async () => {
  await saveAll();
  await code.command("View: Close All Editors");
  await code.command("lamlens: Get Started");
  await code.page.getByRole("button", { name: "Open the Tour" }).click();
  // The lenses must come though the tour loses the focus at once.
  await code.line("twice succ 40").waitFor();
  await code.page.getByText("Write a term, read its type").last().click();
  await code.lens("⇒ 42").waitFor();
  for (const [step, text] of [
    ["Type the symbols", "\\lambda"],
    ["Make a mistake", "succ true;"],
  ] as const) {
    const shown = code.page.locator(".getting-started-step", { hasText: step });
    await shown.click();
    await shown.getByText(text, { exact: true }).waitFor();
    await code.screenshot(`walkthrough, ${step}`);
  }
  await code.lens("⇒ 42").locator("a").click();
  await code.panel.locator(".status", { hasText: "Step 0 of" }).waitFor();
  await eventually(async () => {
    assert.ok(await code.panel.locator("body").evaluate(() => document.hasFocus()));
  });
  await code.page.keyboard.press("ArrowRight");
  await code.panel.locator(".status", { hasText: "Step 1 of" }).waitFor();
  const outline = await code.panel.locator(".current mark").evaluate((own) => {
    const { outlineStyle, boxShadow } = getComputedStyle(own);
    return `${outlineStyle} ${boxShadow}`;
  });
  assert.notEqual(outline, "none none", "the redex has no outline");
});

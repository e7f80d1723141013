// The visitor's files: none is lost, and none is taken for another.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { beforeEach, test } from "node:test";
import { site, visitor } from "./visit";
import { strFromU8, unzipSync } from "fflate";
import { linkTo } from "./visitor";

beforeEach(() => visitor.open(site.url));

const CHECKS = 'import "answers.lam";\nanswer; //= 42\n';

async function renameTo(name: string): Promise<void> {
  await visitor.command("Rename or move…");
  await visitor.page.getByLabel("Name", { exact: true }).fill(name);
}

async function renameSymbol(name: string): Promise<void> {
  await visitor.press("F2");
  await visitor.page.locator(".rename-input:focus").fill(name);
  await visitor.press("Enter");
  await visitor.line(name).waitFor();
}

test("a fresh pair of files can be kept apart from a solved one", async () => {
  await visitor.bring({ "checks.lam": CHECKS, "answers.lam": "answer = 42;" });
  await visitor.lens("✓").waitFor();
  const fresh = { "checks.lam": CHECKS, "answers.lam": "answer = 0;" };
  await visitor.bring(fresh);
  await visitor.page.getByText("You already have answers.lam").waitFor();
  await visitor.button("Cancel").click();
  assert.deepEqual(await visitor.folders(), [["answers.lam", "checks.lam"]]);
  await visitor.bring(fresh);
  await visitor.button("Keep both").click();
  await visitor.lens("✗ wanted the value 42, but got 0").waitFor();
  await visitor.page.reload();
  await visitor.lens("✗").waitFor();
  assert.deepEqual(await visitor.folders(), [
    ["answers.lam", "checks.lam"],
    ["answers.lam", "checks.lam"],
  ]);
  await visitor.choose("checks.lam");
  await visitor.lens("✓").waitFor();
});

test("a file that is replaced can be restored", async () => {
  await visitor.bring({ "checks.lam": CHECKS, "answers.lam": "answer = 42;" });
  await visitor.lens("✓").waitFor();
  await visitor.bring({ "checks.lam": CHECKS, "Answers.lam": "answer = 0;" });
  await visitor.button("Replace").click();
  await visitor.problems("error").waitFor();
  await visitor.page.reload();
  await visitor.command("Deleted files…");
  await visitor.button("Restore").click();
  await visitor.button("Replace").click();
  await visitor.line("answer = 42;").waitFor();
  await visitor.command("Deleted files…");
  await visitor.page.locator("#deleted-list li", { hasText: "answer = 0;" }).waitFor();
  await visitor.button("Erase").click();
  assert.equal(await visitor.page.locator("#deleted-list li").count(), 0);
});

test("a name stays as it is, in imports and in every feature", async () => {
  const name = "Übung 1 (#2, 100%25).lam";
  await visitor.bring({ [name.normalize("NFD")]: Buffer.from("\uFEFFanswer = 6 * 7;", "utf16le") });
  await visitor.lens("⇒ 42").waitFor();
  assert.deepEqual(await visitor.saved(), { name, text: "answer = 6 * 7;" });
  await visitor.write(`import "${name}";\nanswer;`, "練習");
  await visitor.lens("⇒ 42").waitFor();
  await visitor.press("Home");
  await renameSymbol("reply");
  await visitor.press("F12");
  await visitor.line("reply = 6 * 7;").waitFor();
  assert.deepEqual(await visitor.folders(), [[name, "練習.lam"]]);
});

test("a file that isn't text is refused, and stray bytes in comments are pointed out", async () => {
  await visitor.bring({
    "old.lam": Buffer.from([0xe9, 0x3b]),
    "accent.lam": Buffer.from("/* /* */ Andr\xe9 */ 6 + 7; // \xe9", "latin1"),
  });
  await visitor
    .notice("old.lam is not text in UTF-8")
    .filter({ hasText: "Comments in accent.lam" })
    .waitFor();
  await visitor.lens("⇒ 13").waitFor();
});

test("a file is renamed, here and in another tab, and its importers follow", async () => {
  await visitor.bring({
    "answers.lam": "answer = 42;",
    "checks.lam": `// import "answers.lam"\n${CHECKS}`,
  });
  await visitor.line("answer = 42;").waitFor();
  const tab = await visitor.otherTab(site.url);
  await tab.choose("answers.lam");
  for (const [name, objection] of [
    ["CHECKS", "already has checks.lam"],
    ["a/b", "can't have /"],
  ] as const) {
    await renameTo(name);
    await visitor.page.getByText(objection).waitFor();
    assert.ok(await visitor.button("Rename").isDisabled());
    await visitor.button("Cancel").click();
  }
  await renameTo("Lösung");
  await visitor.press("Enter");
  await tab.page
    .locator("#files option:checked", { hasText: "Lösung.lam" })
    .waitFor({ state: "attached" });
  await visitor.choose("checks.lam");
  await visitor.lens("✓").waitFor();
  await visitor.assertText(`// import "answers.lam"\n${CHECKS.replace("answers", "Lösung")}`);
});

test("an edited example can be moved among the visitor's files, and is then new again", async () => {
  await visitor.choose("3. References");
  await visitor.append("mine = 7;");
  await renameTo("cells");
  await visitor.press("Enter");
  await visitor.write('import "cells.lam";\nmine;');
  await visitor.lens("⇒ 7").waitFor();
  await visitor.choose("3. References");
  assert.doesNotMatch((await visitor.saved()).text, /mine/);
});

test("a deletion reaches other tabs, and can be undone", async () => {
  await visitor.write("6 * 7;", "work");
  const tab = await visitor.otherTab(site.url);
  await tab.lens("⇒ 42").waitFor();
  await visitor.command("Delete");
  await tab.notice("Another tab has deleted or moved work.lam").waitFor();
  assert.deepEqual(await tab.folders(), []);
  await visitor.button("Undo").click();
  await visitor.lens("⇒ 42").waitFor();
  await tab.choose("work.lam");
  await tab.assertText("6 * 7;");
});

test("two tabs show one file alike, and an undo in one can't take back the other's work", async () => {
  await visitor.write("1;");
  const tab = await visitor.otherTab(site.url);
  await tab.append(" 2;");
  await visitor.line("1; 2;").waitFor();
  await visitor.focusEditor();
  await visitor.press("Control+z", "Control+z");
  await visitor.append(" 3;");
  await tab.line("1; 2; 3;").waitFor();
});

test("an edit in another tab reaches the results of an importer", async () => {
  await visitor.bring({ "checks.lam": CHECKS, "answers.lam": "answer = 0;" });
  await visitor.lens("✗").waitFor();
  const tab = await visitor.otherTab(site.url);
  await tab.choose("answers.lam");
  await tab.append("answer = 42;");
  await visitor.lens("✓").waitFor();
  await visitor.problems("No problems").waitFor();
});

test("a rename across files is undone and redone in all of them", async () => {
  await visitor.bring({ "checks.lam": CHECKS, "answers.lam": "answer = 42;" });
  await visitor.lens("✓").waitFor();
  await visitor.focusEditor();
  await visitor.press("ArrowDown");
  await renameSymbol("reply");
  await visitor.press("Control+z");
  await visitor.line("answer;").waitFor();
  await visitor.choose("answers.lam");
  await visitor.assertText("answer = 42;");
  await visitor.focusEditor();
  await visitor.press("Control+y");
  await visitor.append(" 1;");
  await visitor.choose("checks.lam");
  await visitor.line("reply;").waitFor();
  await visitor.focusEditor();
  await visitor.press("Control+z");
  await visitor.notice("not undone in answers.lam").waitFor();
});

test("an imported example can't be changed: by a rename, in a peek, or where it is defined", async () => {
  await visitor.create();
  await visitor.type('import "examples/3');
  await visitor.page
    .locator(".suggest-widget .monaco-list-row", { hasText: "3-references.lam" })
    .first()
    .waitFor();
  await visitor.type('-references.lam";\n!total;');
  await visitor.lens("⇒ 10").waitFor();
  await visitor.press("ArrowLeft", "F2");
  await visitor.page.locator(".rename-input:focus").fill("sum");
  await visitor.press("Enter");
  await visitor.notice("examples can't be changed").waitFor();
  await visitor.press("Control+Shift+F10");
  await visitor.page.locator(".peekview-widget .view-line", { hasText: "total = ref 1;" }).click();
  await visitor.type("9");
  await visitor.page.getByText("This is the example that is imported").first().waitFor();
  await visitor.page.locator(".peekview-widget .codicon-close").click();
  await visitor.append("");
  await visitor.press("ArrowLeft", "F12");
  await visitor.notice("This is examples/3-references.lam").waitFor();
  await visitor.type("9");
  assert.equal(
    (await visitor.saved()).text,
    readFileSync("../../test-data/examples/3-references.lam", "utf8"),
  );
  await visitor.button("Back to untitled.lam").click();
  await visitor.type("+1");
  await visitor.lens("⇒ 11").waitFor();
});

test("the place is kept through another file, the browser's Back, and a reload", async () => {
  const long = Array.from({ length: 200 }, (_, n) => `x${n} = ${n} + 1;`).join("\n");
  await visitor.bring({ "long.lam": long, "short.lam": "1;" });
  await visitor.lens("⇒ 1 :").waitFor();
  await visitor.append("");
  await visitor.press("ArrowUp", "ArrowUp");
  await visitor.lens("⇒ 200").waitFor();
  const place = async (): Promise<unknown> => {
    await visitor.page.locator(".active-line-number", { hasText: "198" }).waitFor();
    await visitor.lens("⇒ 198").waitFor();
    return visitor.topOfLine("x197 =");
  };
  const before = await place();
  await visitor.choose("short.lam");
  await visitor.choose("long.lam");
  assert.equal(await place(), before);
  await visitor.choose("3. References");
  await visitor.page.goBack();
  assert.equal(await place(), before);
  await visitor.page.reload();
  await place();
});

test("Save all gives every folder, with the examples that it imports", async () => {
  await visitor.write('import "examples/3-references.lam";', "Übung");
  await visitor.open(site.url + linkTo({ "checks.lam": CHECKS, "answers.lam": "" }));
  await visitor.append("1;");
  await visitor.button("File").click();
  await visitor.page.getByText("may clear it without warning").waitFor();
  const { bytes } = await visitor.downloaded(() =>
    visitor.button("Save all as a ZIP file").click(),
  );
  const files = unzipSync(bytes);
  assert.deepEqual(Object.keys(files).sort(), [
    "link-answers/answers.lam",
    "link-answers/checks.lam",
    "your-files/examples/3-references.lam",
    "your-files/Übung.lam",
  ]);
  assert.equal(strFromU8(files["link-answers/checks.lam"] ?? new Uint8Array()), `${CHECKS}1;`);
});

test("a file can be dropped on the page, and its name stays text and can be shared", async () => {
  await visitor.page.evaluate(() => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File(["succ true;"], "<img src=x>\\.lam"));
    document
      .querySelector(".view-line")
      ?.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
  });
  await visitor.problems("1 error").click();
  const friend = await (await site.visitor()).open(await visitor.share());
  assert.equal((await friend.folders())[0]?.[0], "<img src=x>-.lam");
  assert.equal(await visitor.page.locator("img").count(), 0);
});

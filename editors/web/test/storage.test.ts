// The browser's storage: that of version 1, and one that is full, cleared or changed unseen.

import assert from "node:assert/strict";
import { beforeEach, test } from "node:test";
import { site, visitor } from "./visit";

beforeEach(() => visitor.open(site.url));

function fillStorage(): Promise<void> {
  return visitor.page.evaluate(() => {
    for (let [size, filler] = [1 << 23, ""]; size >= 1; size /= 2) {
      try {
        localStorage.setItem("filler", filler + "x".repeat(size));
        filler += "x".repeat(size);
      } catch {
        continue;
      }
    }
  });
}

function makeRoom(): Promise<void> {
  return visitor.page.evaluate(() => {
    localStorage.removeItem("filler");
  });
}

test("files that were stored in version 1 open whole, and still import each other", async () => {
  const old = {
    "-bung1.lam": 'import "answers-2.lam";\r\n"λ 😀";\r\nanswer;',
    "answers-2.lam": "answer = 42;",
    "tour.lam": "",
  };
  const storeAsVersion1 = (files: Record<string, string>): Promise<void> =>
    visitor.page.evaluate((all) => {
      for (const [name, text] of Object.entries(all))
        localStorage.setItem(`lamlens/1/file/${name}`, text);
      localStorage.setItem("lamlens/1/shown", "own:-bung1.lam");
    }, files);
  await storeAsVersion1(old);
  await visitor.page.goto("about:blank");
  await visitor.open(site.url);
  await visitor.lens("⇒ 42").waitFor();
  for (const [name, text] of Object.entries(old)) {
    await visitor.choose(name);
    assert.deepEqual(await visitor.saved(), { name, text });
  }
  // A page of version 1 that was left open goes on storing.
  await storeAsVersion1({ "tour.lam": "later;", "answers-2.lam": old["answers-2.lam"] });
  await visitor.page.reload();
  await visitor.choose("tour-2.lam");
  await visitor.assertText("later;");
  assert.deepEqual(await visitor.folders(), [
    ["-bung1.lam", "answers-2.lam", "tour-2.lam", "tour.lam"],
  ]);
});

test("a full storage loses nothing of version 1, and is reported for as long as it is full", async () => {
  await visitor.page.evaluate(() => {
    localStorage.setItem("lamlens/1/file/old.lam", "6 * 7;");
  });
  await fillStorage();
  await visitor.page.goto("about:blank");
  await visitor.open(site.url);
  await visitor.lens("⇒ 42").waitFor();
  await visitor.append(" 1;");
  await visitor.notice("storage is full").waitFor();
  await visitor.page.locator("#keeping", { hasText: "not kept" }).waitFor();
  await makeRoom();
  await visitor.append(" 2;");
  await visitor.notice("storage is full").waitFor({ state: "detached" });
  await visitor.page.reload();
  await visitor.line("6 * 7; 1; 2;").waitFor();
  assert.deepEqual(await visitor.folders(), [["old.lam"]]);
});

test("a deleted file that there is no room for is reported, and guards against leaving", async () => {
  await visitor.write("6 * 7;", "work");
  await fillStorage();
  await visitor.bring({ "work.lam": "1;" });
  await visitor.button("Replace").click();
  await visitor.notice("storage is full").waitFor();
  const [question] = await Promise.all([
    visitor.page.waitForEvent("dialog"),
    visitor.page.close({ runBeforeUnload: true }),
  ]);
  assert.equal(question.type(), "beforeunload");
  await question.dismiss();
});

test("text that couldn't be stored doesn't overwrite another tab's later work", async () => {
  await visitor.write("1;");
  const tab = await visitor.otherTab(site.url);
  await fillStorage();
  await visitor.append(" here;");
  await visitor.notice("storage is full").waitFor();
  await makeRoom();
  await tab.append(" there;");
  await visitor.line("1; there;").waitFor();
  await visitor.command("Deleted files…");
  await visitor.page.locator("#deleted-list", { hasText: "1; here;" }).waitFor();
});

test("files are stored again if another page clears the storage", async () => {
  await visitor.write("6 * 7;", "work");
  const other = await visitor.page.context().newPage();
  await other.goto(`${site.url}manual/`);
  await other.evaluate(() => {
    localStorage.clear();
  });
  await other.waitForFunction(() => Object.values(localStorage).join().includes("6 * 7;"));
  await visitor.page.reload();
  await visitor.lens("⇒ 42").waitFor();
});

test("a page that was frozen catches up", async () => {
  await visitor.write("6 * 7;", "work");
  await visitor.page.evaluate(() => {
    // A page hears nothing of its own changes, as a frozen one hears nothing of any.
    for (const [key, value] of Object.entries<string>(localStorage))
      localStorage.setItem(key, value.replace("6 * 7", "6 * 8"));
    dispatchEvent(new PageTransitionEvent("pageshow", { persisted: true }));
  });
  await visitor.lens("⇒ 48").waitFor();
});

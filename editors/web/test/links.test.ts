// Links, and editors that are embedded in another page.

import assert from "node:assert/strict";
import { test } from "node:test";
import { site, visitor } from "./visit";
import { linkOfVersion1, linkTo, PHONE } from "./visitor";

test("two links in two tabs stay apart, through edits, undo and reloads", async () => {
  await visitor.open(site.url + linkOfVersion1("first = 1;"));
  const tab = await visitor.otherTab(site.url + linkOfVersion1("second = 2;"));
  await tab.append(" 3;");
  await visitor.page
    .locator("#files option", { hasText: "shared.lam" })
    .nth(1)
    .waitFor({ state: "attached" });
  await visitor.assertText("first = 1;");
  await visitor.append(" 4;");
  await visitor.press("Control+z", "Control+z", "Control+z", "Control+z");
  for (const [each, text] of [
    [visitor, "first = 1;"],
    [tab, "second = 2; 3;"],
  ] as const) {
    await each.page.reload();
    await each.line(text).waitFor();
    await each.assertText(text);
  }
});

test("a link has a name and its imports, and nothing else of the folder", async () => {
  await visitor.open(site.url);
  await visitor.bring({
    "Woche 1.lam": 'import "b.lam";\n// import "master.lam";\n"λ 😀"; b;',
    "b.lam": 'import "./c.lam";\nimport "examples/3-references.lam";\nb = c + !total;',
    "c.lam": "c = 32;",
    "master.lam": "secret = 1;",
  });
  await visitor.lens("⇒ 42").waitFor();
  const link = await visitor.share();
  await visitor.page.getByText("what that imports: b.lam and c.lam").waitFor();
  const friend = await (await site.visitor()).open(site.url);
  await friend.write("c = 0;", "c");
  await friend.open(link);
  await friend.lens("⇒ 42").waitFor();
  assert.equal(await friend.page.title(), "Woche 1.lam – lamlens playground");
  assert.deepEqual(await friend.folders(), [["c.lam"], ["b.lam", "c.lam", "Woche 1.lam"]]);
  await friend.append(" 8;");
  assert.equal(friend.page.url(), site.url);
  await friend.page.reload();
  await friend.lens("⇒ 42").waitFor();
  await friend.choose("c.lam");
  await friend.assertText("c = 0;");
});

test("a link that is opened again has the work that was done on it, and can be started again", async () => {
  const link = site.url + linkTo({ "week1.lam": "given;" });
  await visitor.open(link);
  await visitor.append(" solved;");
  const later = await visitor.otherTab(link);
  await later.notice("You have worked on this link before").waitFor();
  await later.assertText("given; solved;");
  await later.button("Start again").click();
  await later.assertText("given;");
  await later.button("Undo").click();
  await later.line("given; solved;").waitFor();
  await later.page.reload();
  await later.line("given; solved;").waitFor();
});

test("a link that lacks an import takes the visitor's file only if they say so", async () => {
  await visitor.open(site.url);
  await visitor.write("answer = 42;", "answers");
  const link = site.url + linkOfVersion1('import "answers.lam";\nanswer;');
  await visitor.open(link);
  await visitor.problems("error").waitFor();
  await visitor.share();
  await visitor.page.getByText("It lacks answers.lam").waitFor();
  await visitor.button("Done").click();
  await visitor.button("Copy the program there").click();
  await visitor.lens("⇒ 42").waitFor();
  await visitor.choose("answers.lam");
  await visitor.append(" answer = 0;");
  await visitor.open(link);
  await visitor.button("Copy the program there").click();
  await visitor.lens("⇒ 0").waitFor();
});

test("a link is whole whenever it is opened, and starting again spares the visitor's own files", async () => {
  const link =
    site.url +
    linkTo({ "checks.lam": 'import "answers.lam";\nanswer;', "answers.lam": "answer = 1;" });
  await visitor.open(link);
  await visitor.command("Rename or move…");
  await visitor.page.getByLabel("Folder").selectOption({ label: "Your files" });
  await visitor.button("Rename").click();
  await visitor.notice("can no longer import each other").waitFor();
  await visitor.problems("error").waitFor();
  await visitor.open(link);
  await visitor.lens("⇒ 1").waitFor();
  await visitor.append(" 2;");
  await visitor.write("3;", "thesis");
  const tab = await visitor.otherTab(link);
  await visitor.page.reload();
  await visitor.page.getByLabel("File or example").selectOption({ index: 2 });
  await visitor.command("Start again from the original");
  await tab.notice("as it was given").waitFor();
  for (const each of [visitor, tab]) await each.assertText('import "answers.lam";\nanswer;');
  assert.deepEqual(await visitor.folders(), [
    ["checks.lam"],
    ["answers.lam", "checks.lam", "thesis.lam"],
  ]);
});

test("work that is stored in version 2 is found by its link", async () => {
  await visitor.page.addInitScript(() => {
    const folder = "link:63d2047c3b24f47e";
    const stored = { folder, name: "shared.lam", text: "succ 41; 6 * 8;", time: 1e12 };
    localStorage.setItem(`lamlens/2/file/${folder}/shared.lam`, JSON.stringify(stored));
    localStorage.setItem(
      "lamlens/2/deleted/7",
      JSON.stringify({ ...stored, folder: "own", name: "old.lam" }),
    );
  });
  await visitor.open(`${site.url}#v1=Ky5NTlYwMbQGAA`);
  await visitor.lens("⇒ 48").waitFor();
  await visitor.command("Deleted files…");
  await visitor.button("Restore").click();
  await visitor.page.locator("#keeping", { hasText: "Your files" }).waitFor();
  assert.deepEqual(await visitor.folders(), [["old.lam"], ["shared.lam"]]);
});

test("links of both versions open, and a bad one says what is wrong with it", async () => {
  await visitor.open(
    `${site.url}#v2=i65WykvMTVWyUkrUy0nMVdJRKkmtKAFyM3ML8otKFGKUkkDiMUrWCsWlyckKSdZKtTpwPUmoepIUbBXMgApiAQ`,
  );
  await visitor.lens("⇒ 7").waitFor();
  await visitor.open(`${site.url}#v1=Ky5NTlYwMbQGAA`);
  await visitor.line("succ 41;").waitFor();
  for (const [fragment, why] of [
    ["#v1=Ky5NTlY", "damaged"],
    [linkOfVersion1(Buffer.alloc(200 << 20, " ")), "at most 1 MiB"],
    ["#v1=%%%", "damaged"],
    ["#v3=AA", "later version"],
    ["#v1=", "damaged"],
    ["#example=nonesuch.lam", "nothing at that address"],
    [linkTo({}), "damaged"],
    [linkTo({ "../a.lam": "" }), "damaged"],
    [linkTo({ "a.lam": "", "examples/3-references.lam": "" }), "damaged"],
  ] as const) {
    await visitor.open(site.url + fragment);
    await visitor.notice(why).getByLabel("Dismiss").click();
  }
  await visitor.line("succ 41;").waitFor();
});

test("Share copies during the click, as WebKit demands", async () => {
  await visitor.page.addInitScript(() => {
    const write = navigator.clipboard.writeText.bind(navigator.clipboard);
    navigator.clipboard.writeText = (text): Promise<void> =>
      Reflect.get(window, "event")?.type === "click"
        ? write(text)
        : Promise.reject(new Error("too late"));
  });
  await visitor.open(site.url);
  assert.match(await visitor.share(), /#v2=/);
});

test("an embedded editor runs in a page of another origin, may copy, and stores nothing", async () => {
  await visitor.open(site.url);
  await visitor.write("twice = λf x. f (f x);\ntwice succ 40;");
  await visitor.share();
  const embedding = await visitor.page.getByLabel("For a web page").inputValue();
  const reader = await site.visitor({ viewport: { width: 800, height: 460 } });
  const html = `<h1>Week 1</h1><p>Try it:</p>${embedding}`;
  await reader.page.goto(site.elsewhere(html));
  const frame = reader.page.frameLocator("iframe");
  await frame.locator(".view-line", { hasText: "twice succ" }).click();
  await reader.type(" 1 + 1;");
  await frame.locator(".result", { hasText: "⇒ 2" }).waitFor();
  assert.equal(await frame.locator("body").evaluate(() => localStorage.length), 0);
  const [expanded] = await Promise.all([
    reader.page.context().waitForEvent("page"),
    frame.getByRole("button", { name: "Open" }).click(),
  ]);
  await expanded.locator(".view-line", { hasText: "40; 1 + 1;" }).waitFor();
  await expanded.goto(site.url);
  await expanded.locator("#keeping", { hasText: "kept in this browser" }).waitFor();
  await expanded.close();
  await frame.getByRole("button", { name: "Reset" }).click();
  await frame.locator(".view-line", { hasText: "1 + 1" }).waitFor({ state: "detached" });
  await frame.locator(".result", { hasText: "twice :" }).click();
  await Promise.all([
    frame.locator(".notice", { hasText: "Copied the derivation" }).waitFor(),
    frame.frameLocator("iframe").getByRole("button", { name: "LaTeX" }).click(),
  ]);
});

test("of ten embedded editors, only those that have come into view start", async () => {
  const embeds = Array.from(
    { length: 10 },
    (_, n) =>
      `<iframe src="${site.url}?embed${linkTo({ "a.lam": `${n} + 100;` })}" width="100%" height="320"></iframe><p style="height:800px">Notes</p>`,
  );
  const { page } = visitor;
  let downloads = 0;
  page.on("request", (request) => (downloads += Number(request.url().endsWith(".wasm"))));
  await page.goto(site.elsewhere(embeds.join("")));
  const frames = page.locator("iframe");
  await frames.first().contentFrame().locator(".result", { hasText: "⇒ 100" }).waitFor();
  for (let n = 1; n < 10; n++)
    await frames
      .nth(n)
      .contentFrame()
      .locator("pre", { hasText: `${n} + 100;` })
      .waitFor();
  assert.equal(downloads, 1);
  await frames.last().evaluate((own) => {
    own.scrollIntoView();
  });
  await frames.last().contentFrame().locator(".result", { hasText: "⇒ 109" }).waitFor();
  assert.equal(downloads, 2);
});

test("a finger, or a wheel, scrolls through an embedded editor and on down the page", async () => {
  const program = Array.from({ length: 12 }, (_, n) => `${n} + 1;`).join("\n");
  const html = `<meta name="viewport" content="width=device-width"><iframe src="${site.url}?embed${linkTo({ "a.lam": program })}" width="100%" height="320"></iframe><p style="height:3000px">Notes</p>`;
  const phone = await site.visitor(PHONE);
  const touch = await phone.page.context().newCDPSession(phone.page);
  const swipe = async (): Promise<void> => {
    await touch.send("Input.dispatchTouchEvent", {
      type: "touchStart",
      touchPoints: [{ x: 200, y: 260 }],
    });
    for (let y = 250; y > 80; y -= 10)
      await touch.send("Input.dispatchTouchEvent", {
        type: "touchMove",
        touchPoints: [{ x: 200, y }],
      });
    await touch.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
  };
  const wheel = async (): Promise<void> => {
    await visitor.page.mouse.move(300, 200);
    await visitor.page.mouse.wheel(0, 200);
  };
  for (const [reader, scroll] of [
    [phone, swipe],
    [visitor, wheel],
  ] as const) {
    await reader.page.goto(site.elsewhere(html));
    await reader.page.frameLocator("iframe").locator(".result", { hasText: "⇒ 1 :" }).waitFor();
    for (let tries = 0; (await reader.page.evaluate(() => scrollY)) === 0; tries++) {
      assert.ok(tries < 50, "the page doesn't scroll");
      await scroll();
    }
  }
});

// Everything can be read and reached: in light, in dark and on a phone. Each view leaves a screenshot.

import assert from "node:assert/strict";
import { test } from "node:test";
import type { Locator } from "playwright-core";
import { site, visitor } from "./visit";
import { linkTo, PHONE } from "./visitor";

const SHOWN = `// A record may have more fields than a function asks for.
Point = {x:Nat, y:Nat};
norm = λp:Point. p.x * p.x + p.y * p.y;
norm {x=3, y=4, colour="red"};

twice = λf x. f (f x);
twice succ 40;  //= 42

norm {x=1, y=true};`;

const LONG = `upTo = fix (λf n. if n == 0 then [] else n :: f (n - 1));
{first=upTo 12, second=upTo 3, text="a rather long result" ++ "!"};
atOne (f:{across:Nat} → Nat) = f {across=1};
atOne (λp:{across:Nat, down:Nat, depth:Nat}. p.down);
atOen;`;

/** All of its text is inside the window, and inside whatever would cut it off at the side. */
async function assertWhole(target: Locator): Promise<void> {
  const excess = await target.evaluate((own) => {
    const range = document.createRange();
    range.selectNodeContents(own);
    const { left, right } = range.getBoundingClientRect();
    let limit = window.innerWidth;
    for (let box: Element | null = own; box !== null; box = box.parentElement) {
      const { overflowX, position } = getComputedStyle(box);
      if (overflowX !== "visible") limit = Math.min(limit, box.getBoundingClientRect().right);
      if (position === "fixed") break;
    }
    return Math.max(right - limit, -left);
  });
  assert.ok(excess <= 1, `${excess} pixels are cut off`);
}

for (const [name, options] of [
  ["light", { viewport: { width: 1180, height: 520 } }],
  ["dark", { viewport: { width: 1180, height: 520 }, colorScheme: "dark" }],
  ["phone", PHONE],
] as const) {
  test(`every view fits the window: ${name}`, async () => {
    const one = await (await site.visitor(options)).open(site.url);
    const use = (target: Locator): Promise<void> =>
      name === "phone" ? target.tap() : target.click();
    const look = async (view: string, ...texts: Locator[]): Promise<void> => {
      for (const text of texts) await assertWhole(text);
      await one.screenshot(`${name} - ${view}`);
      assert.ok(await one.page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
    };
    const dialog = one.page.locator("dialog[open]");
    await look("tour", one.lens("⇒ 3"), one.page.locator(".try"), one.page.locator("header"));

    await one.open(site.url + linkTo({ "points.lam": SHOWN }));
    await use(one.lens("not run"));
    await look("derivation", one.inPanel(".culprit", "Bool <: Nat"));
    await use(one.lens("⇒ 25"));
    await use(one.inPanel("button", "Forward"));
    await look("steps", one.inPanel(".status", "Step 1"));

    await one.open(site.url + linkTo({ "long.lam": LONG }));
    await look("long result", one.lens("first=[12"));
    const result = await one.lens("first=[12").boundingBox();
    assert.ok(
      result !== null && result.y + result.height <= (await one.topOfLine("first=upTo")) + 5,
    );
    const squiggle = one.page.locator(".squiggly-error").first();
    if (name === "phone") {
      await squiggle.tap({ force: true });
    } else {
      await squiggle.hover({ force: true });
      await look(
        "hover",
        one.page.locator(".monaco-hover:visible .marker span", { hasText: "flips" }).first(),
      );
      await one.problems("2 errors").click();
    }
    await look(
      "problems",
      one.page.locator("#problem-list li", { hasText: "the direction flips" }),
    );
    await use(one.button("Error in line 5"));
    await look("fix", one.page.locator(".fixes"));
    await use(one.page.locator(".fixes button").first());
    await use(one.button("Close the problems"));

    await one.button("File").click();
    await look("file menu", dialog);
    await one.button("Rename or move…").click();
    await one.type("a:b");
    await look("rename", dialog);
    await one.press("Escape");
    await one.bring({ "long.lam": "1;" });
    await look("clash", dialog.filter({ hasText: "already" }));
    await one.button("Replace").click();
    await one.line("1;").filter({ hasNotText: "upTo" }).waitFor();
    await one.share();
    await look("share", dialog);
    await one.button("Done").click();
    await one.command("Delete");
    await look("notice", one.notice("deleted"));
    await one.command("Deleted files…");
    await look("deleted", dialog.locator("p"));
    await one.button("Done").click();

    await one.open(site.url + linkTo({ "points.lam": SHOWN }));
    await one.lens("⇒ 25").waitFor();
    await one.line("norm {x=3").getByText("norm").click({ button: "right" });
    const menu = one.page.locator(".monaco-menu-container .monaco-scrollable-element").first();
    await look("context menu", menu.getByText("Show the Derivation"));
    assert.match(await menu.evaluate((own) => getComputedStyle(own).backgroundColor), /^rgb\(/);
    await one.press("Escape", "Control+.");
    await look("actions", one.page.locator(".action-widget").getByText("Show the steps"));
    await one.press("Escape", "F1");
    await look("commands", one.page.locator(".quick-input-widget input"));
    await one.press("Escape");
    await one.append("\nno");
    await look("completion", one.page.locator(".suggest-widget .monaco-list-row").first());

    await one.open(`${site.url}?embed${linkTo({ "points.lam": SHOWN, "other.lam": "" })}`);
    await look("embedded", one.lens("⇒ 25"), one.page.locator("header"));
    await use(one.lens("⇒ 25"));
    await one.inPanel(".status", "Step 0").waitFor();
  });
}

test("the panel is widened by the pointer, and by the keyboard", async () => {
  await visitor.open(site.url + linkTo({ "points.lam": SHOWN }));
  await visitor.lens("not run").click();
  const width = async (): Promise<number> =>
    (await visitor.page.locator("#panel").boundingBox())?.width ?? NaN;
  const divider = visitor.page.getByRole("separator", { name: "Size of the panel" });
  await divider.hover();
  await visitor.page.mouse.down();
  await visitor.page.mouse.move(280, 300, { steps: 4 });
  await visitor.page.mouse.up();
  assert.equal(Math.round(await width()), 900);
  await divider.press("ArrowRight");
  assert.ok((await width()) < 890);
});

test("the lines below stay where they are while an item is typed", async () => {
  await visitor.open(site.url + linkTo({ "a.lam": "1 + 1;\n2 + 2;\nlast = 3 + 3;" }));
  await visitor.lens("⇒ 6").waitFor();
  const before = await visitor.topOfLine("last");
  await visitor.press("End");
  for (const key of [
    "Backspace",
    "Backspace",
    "Backspace",
    "Backspace",
    "Backspace",
    " ",
    "*",
    " ",
    "7",
    ";",
  ]) {
    await visitor.press(key);
    await visitor.lens("⇒ 6").waitFor();
    assert.equal(await visitor.topOfLine("last"), before, `after ${key}`);
  }
  await visitor.lens("⇒ 7").waitFor();
});

test("the panel has room in a small embedded editor, and on a phone that lies on its side", async () => {
  for (const [name, viewport, address] of [
    [
      "small embed",
      { width: 340, height: 320 },
      `?embed${linkTo({ "a.lam": "λf:Bool → Nat. f true;" })}`,
    ],
    ["on its side", { width: 640, height: 300 }, "#tour=derivations"],
  ] as const) {
    const phone = await (await site.visitor({ ...PHONE, viewport })).open(site.url + address);
    await phone.lens("Bool").waitFor();
    await phone.screenshot(name);
    await phone.lens("Bool").tap();
    await phone.inPanel(".rule", "T-App").tap();
    await phone.inPanel(".rule-card", "T-App").waitFor();
    await phone.screenshot(`${name}, with the panel`);
    assert.ok(((await phone.page.locator("#panel iframe").boundingBox())?.height ?? 0) >= 250);
  }
});

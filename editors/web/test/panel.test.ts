// The panel that the playground shares with VS Code, as a visitor meets it.

import assert from "node:assert/strict";
import { after, afterEach, before, test } from "node:test";
import type { BrowserContextOptions, FrameLocator, Locator } from "playwright-core";
import { Site } from "./site";
import { linkOfVersion1, type Visitor } from "./visitor";

const PHONE = { viewport: { width: 360, height: 740 }, isMobile: true, hasTouch: true };
const WIDE = `(λp:{x:Nat, y:Nat}. λq:{x:Nat, y:Nat}. p.x * q.x + p.y * q.y + p.x * p.y)
  {x=1, y=2, z=3} {x=4, y=5};`;

let site: Site;
let visitor: Visitor;
let panel: FrameLocator;

before(async () => {
  site = await Site.start();
});
after(() => site.stop());
afterEach(async () => {
  await visitor.leave();
  assert.deepEqual(site.faults.splice(0), []);
});

/** Opens a program, and a view of its first item. */
async function show(
  program: string,
  view: "Derivation" | "Steps",
  options: BrowserContextOptions = {},
): Promise<void> {
  visitor = await site.visitor(options);
  await visitor.open(site.url + linkOfVersion1(program));
  await visitor.button(view).click();
  panel = visitor.page.frameLocator("#panel iframe");
  await panel.locator("main > *").waitFor();
}

function tool(name: string): Locator {
  return panel.getByRole("button", { name, exact: true });
}

async function usableTools(): Promise<string[]> {
  return panel.locator('nav button:visible:not([aria-disabled="true"])').allTextContents();
}

async function assertFocused(control: Locator): Promise<void> {
  assert.ok(await control.evaluate((own) => document.hasFocus() && own === document.activeElement));
}

/** How large its text is drawn, and whether that starts, and ends, in the panel's window. */
async function measure(
  target: Locator,
): Promise<{ pixels: number; starts: boolean; ends: boolean }> {
  return target.evaluate((own) => {
    const range = document.createRange();
    range.selectNodeContents(own);
    const { left, right, top, bottom } = range.getBoundingClientRect();
    const { clientWidth, clientHeight } = document.documentElement;
    const toolbar = own.matches(".rule-card")
      ? 0
      : (document.querySelector("nav")?.offsetHeight ?? 0);
    return {
      pixels: parseFloat(getComputedStyle(own).fontSize) * own.currentCSSZoom,
      starts: left >= 0 && left < clientWidth && top >= toolbar && top < clientHeight,
      ends: right <= clientWidth && bottom <= clientHeight,
    };
  });
}

async function overflows(selector: string): Promise<boolean> {
  return panel.locator(selector).evaluate((own) => own.scrollWidth > own.clientWidth);
}

test("with nothing to show, no tool is usable, and no earlier derivation is copied", async () => {
  await show("succ 1;", "Derivation");
  await tool("Copy as LaTeX").click();
  await visitor.page.getByText("Copied").waitFor();
  const clipboard = (): Promise<string> =>
    visitor.page.evaluate(() => navigator.clipboard.readText());
  assert.match(await clipboard(), /T-Succ/);
  await visitor.page.evaluate(() => navigator.clipboard.writeText("my own"));
  await visitor.line("succ 1").click();
  await visitor.press("Control+a", "Delete");
  await panel.getByText("Nothing to show").waitFor();
  await visitor.screenshot("panel with nothing");
  assert.deepEqual(await usableTools(), ["Derivation", "Steps", "Follow cursor"]);
  await tool("Copy as LaTeX").click({ force: true });
  await tool("Steps").click();
  await tool("Forward").waitFor();
  assert.deepEqual(await usableTools(), ["Derivation", "Steps", "Follow cursor"]);
  assert.equal(await clipboard(), "my own");
});

test("a wide tree opens legibly at its conclusion, and can be zoomed out", async () => {
  await show(WIDE, "Derivation");
  await tool("Tree").click();
  const root = panel.locator('[data-path=""]');
  await visitor.screenshot("panel tree");
  assert.ok(await overflows(".proof"));
  const opened = await measure(root);
  assert.deepEqual([opened.pixels, opened.starts], [12, true]);
  await tool("−").click();
  await tool("−").click();
  assert.ok((await measure(root)).pixels < 8);
  await tool("Tree").click();
  assert.equal((await measure(root)).pixels, 12);
});

test("a wide tree that fails opens at the failure", async () => {
  await show(WIDE.replace("y=5", "y=true"), "Derivation");
  await tool("Tree").click();
  await visitor.screenshot("panel failing tree");
  assert.deepEqual(await measure(panel.locator(".culprit > .conclusion")), {
    pixels: 12,
    starts: true,
    ends: true,
  });
});

test("a derivation's buttons keep the keyboard's focus", async () => {
  await show(WIDE, "Derivation");
  for (const name of [
    "Tree",
    "Declarative",
    "Follow cursor",
    "Outline",
    "Steps",
    "Whole terms",
    "Derivation",
  ]) {
    await tool(name).press("Enter");
    await tool(name).and(panel.locator('[aria-pressed="true"]')).waitFor();
    await assertFocused(tool(name));
  }
  const root = panel.locator('[data-path=""]');
  await root.waitFor();
  await tool("Tree").press("Enter");
  await tool("+").focus();
  await visitor.press("Enter", "Enter", "Enter", "Enter", "Enter");
  assert.ok(await tool("+").isDisabled());
  await assertFocused(tool("+"));
  await root.press("Enter");
  await panel.locator('[data-path="/0"]').waitFor({ state: "detached" });
  await assertFocused(root);
  // A change of width draws it anew.
  const rule = panel.locator(".rule").first();
  await rule.focus();
  const drawn = await rule.elementHandle();
  await visitor.page.setViewportSize({ width: 1000, height: 720 });
  await drawn.waitForElementState("hidden");
  await assertFocused(rule);
});

test("the stepper's buttons and links keep the focus, and the editor keeps its own", async () => {
  await show("(μf:Nat → Nat. λn:Nat. if iszero n then 0 else f (pred n)) 100;", "Steps");
  const step = (index: number): Promise<void> => panel.getByText(`Step ${index} of`).waitFor();
  assert.ok(await tool("Back").isDisabled());
  await tool("Forward").focus();
  await visitor.press("Enter", "Enter", "Enter");
  await step(3);
  await assertFocused(tool("Forward"));
  const link = panel.locator(".link", { hasText: /^2\./ });
  await link.press("Enter");
  await step(2);
  await assertFocused(link);
  await tool("Run").press("Enter");
  await panel.getByText("The end").waitFor();
  assert.ok(await tool("Run").isDisabled());
  await assertFocused(tool("Run"));
  const earlier = panel.locator(".link", { hasText: "earlier steps" });
  await earlier.press("Enter");
  await panel.getByText("Next:").waitFor();
  await assertFocused(earlier);
  await visitor.press("Home");
  await step(0);
  await assertFocused(panel.locator("main"));
  await visitor.press("ArrowRight");
  await panel.locator(".link").focus();
  await visitor.line("iszero").click();
  await visitor.press("Control+End", "ArrowLeft");
  await visitor.type("1");
  await panel.locator(".current", { hasText: "1001" }).waitFor();
  await visitor.type("2");
  await panel.locator(".current", { hasText: "10012" }).waitFor();
});

test("on a phone the toolbar is low, nothing is cut off, and a tap shows a rule", async () => {
  await show(WIDE, "Derivation", PHONE);
  const assertFits = async (name: string): Promise<void> => {
    await visitor.screenshot(`panel phone ${name}`);
    assert.ok(((await panel.locator("nav").boundingBox())?.height ?? Infinity) <= 72, name);
    assert.ok(!(await overflows("html")), name);
  };
  await assertFits("outline");
  assert.ok(!(await overflows(".proof")));
  const [rule, card] = [
    panel.locator(".rule", { hasText: "T-App" }).first(),
    panel.getByRole("tooltip"),
  ];
  await rule.tap();
  const { starts, ends } = await measure(card);
  assert.ok(starts && ends);
  await assertFits("card");
  await rule.tap();
  await card.waitFor({ state: "detached" });
  await rule.tap();
  await card.waitFor();
  await tool("Tree").tap();
  await card.waitFor({ state: "detached" });
  await assertFits("tree");
  await tool("Steps").tap();
  await tool("Forward").tap();
  await panel.getByText("Step 1 of").waitFor();
  await assertFits("steps");
});

test("on a phone a deep failure can still be read", async () => {
  await show(`${"succ (".repeat(40)}true${")".repeat(40)};`, "Derivation", PHONE);
  const culprit = panel.locator(".culprit > .row").first();
  await visitor.screenshot("panel phone deep");
  assert.deepEqual([(await measure(culprit)).ends, await overflows(".proof")], [true, false]);
  assert.ok(((await culprit.boundingBox())?.width ?? 0) > 150);
});

test("the redex stands out, even where a theme's highlight doesn't", async () => {
  await show("(λx:Nat. x + x) (pred 2);", "Steps");
  await visitor.screenshot("panel redex");
  const contrast = (): Promise<number> =>
    panel.locator(".current mark").evaluate((mark) => {
      const luminance = (colour: string): number =>
        (colour.match(/[\d.]+/g) ?? [])
          .slice(0, 3)
          .map((channel) => ((Number(channel) / 255 + 0.055) / 1.055) ** 2.4)
          .reduce(
            (sum, value, index) => sum + value * ([0.2126, 0.7152, 0.0722][index] ?? 0),
            0.05,
          );
      const { outlineColor, outlineStyle } = getComputedStyle(mark);
      const ratio =
        luminance(outlineColor) / luminance(getComputedStyle(document.body).backgroundColor);
      return outlineStyle === "solid" && !outlineColor.startsWith("rgba")
        ? Math.max(ratio, 1 / ratio)
        : 1;
    });
  assert.ok((await contrast()) >= 3);
  await visitor.page.emulateMedia({ colorScheme: "dark" });
  await visitor.screenshot("panel redex dark");
  assert.ok((await contrast()) >= 3);
  await visitor.page.emulateMedia({ colorScheme: "light" });
  await panel.locator("html").evaluate(({ style }) => {
    // VS Code's default for light themes.
    style.setProperty("--vscode-editorWarning-foreground", "#bf8803");
    style.setProperty("--vscode-editor-findMatchHighlightBackground", "transparent");
  });
  assert.ok((await contrast()) >= 3);
});

// The first visit, and each step of the guided tour, done as it says.

import assert from "node:assert/strict";
import { beforeEach, test } from "node:test";
import { site, visitor } from "./visit";

beforeEach(() => visitor.open(site.url));

async function replace(line: string, text: string): Promise<void> {
  await visitor.line(line).click({ position: { x: 2, y: 5 } });
  await visitor.press("End", "Shift+Home", "Backspace");
  await visitor.type(text);
}

const shows = (text: string): Promise<void> => visitor.lens(text).waitFor();

/** By title, in order. */
const TASKS: Record<string, () => Promise<void>> = {
  "A first term": async () => {
    await replace("1 + 2", "6 * 7;");
    await shows("⇒ 42");
  },
  Functions: async () => {
    await visitor.append("square = \\lambda n:Nat. n * n;\nsquare 12;");
    await shows("⇒ 144");
  },
  "Step by step": async () => {
    await visitor.lens("⇒ 6").click();
    await visitor.inPanel("button", "Forward").click();
    await visitor.inPanel(".current", "(λn:Nat. n + n) 3").waitFor();
  },
  "A type error": async () => {
    await visitor.page.locator(".squiggly-error").hover({ force: true });
    await visitor.page.locator(".monaco-hover:visible", { hasText: "takes `Nat`" }).waitFor();
    await replace("double true", "double 2;");
    await shows("⇒ 4");
  },
  "Inferred types": async () => {
    await visitor.append('twice (\\s. s ++ "!") "hey";');
    await shows('⇒ "hey!!"');
  },
  "Lists and recursion": async () => {
    await replace("[] ⇒ 0", "[] => 1");
    await replace("h + sum", "| h :: t => h * sum t;");
    await shows("⇒ 24");
  },
  "Records and subtyping": async () => {
    await replace("#subtype", "#subtype {x:Nat} <: {x:Nat, y:Nat};");
    await shows("false");
  },
  "Functions as arguments": async () => {
    await visitor.problems("1 error").click();
    await visitor.page.locator("#problem-list", { hasText: "the direction flips" }).waitFor();
    await replace("p.y", "atOne (\\p:{}. 0);");
    await shows("⇒ 0");
  },
  Environments: async () => {
    await visitor.append('area {width=6, height=7, name="door"};');
    await shows("⇒ 42");
  },
  Derivations: async () => {
    await visitor.lens("(Bool → Nat) → Nat").click();
    await visitor.inPanel(".rule", "T-App").hover();
    await visitor.inPanel(".rule-card", "T-App").waitFor();
    await visitor.line("f true").getByText("true").dblclick();
    await visitor.type("0");
    await visitor.inPanel(".culprit", "Nat <: Bool").waitFor();
  },
  "A reduction by hand": async () => {
    await replace("?", "\\step 9");
    await visitor.problems("error").waitFor();
    await visitor.press("Backspace");
    await visitor.type("3 * 3");
    await shows("3 steps to a value");
  },
  "A derivation by hand": async () => {
    for (const [line, end, rule] of [
      ["f : Bool", ["ArrowLeft"], "T-Var"],
      ["⊢ true", [], "T-True"],
    ] as const) {
      await visitor.line(line).click({ position: { x: 2, y: 5 } });
      await visitor.press("End", ...end, "Backspace");
      await visitor.type("T");
      await visitor.page
        .locator(".suggest-widget .monaco-list-row.focused", { hasText: rule })
        .waitFor();
      await visitor.press("Tab");
    }
    await shows("proved");
  },
};

test("the first visit says what this is, and leads to the manual", async () => {
  await visitor.page.getByText("lamlens checks and runs programs").waitFor();
  await shows("⇒ 3 : Nat");
  const [manual] = await Promise.all([
    visitor.page.waitForEvent("popup"),
    visitor.page.getByRole("link", { name: "Manual" }).click(),
  ]);
  await manual.getByRole("link", { name: "Tutorial" }).first().waitFor();
});

test("what each step asks for can be done, and ends as it says", async () => {
  for (const [index, [title, task]] of Object.entries(TASKS).entries()) {
    if (index > 0) await visitor.button("Next").click();
    await visitor.page.getByRole("heading", { name: title, exact: true }).waitFor();
    await shows("");
    await visitor.screenshot(`tour ${index + 1}`);
    await task();
  }
  assert.ok(await visitor.button("Next").isDisabled());
});

test("someone who returns gets the step that they were at, or their own work", async () => {
  await visitor.button("Next").click();
  const second = await visitor.otherTab(site.url);
  await second.page.getByRole("heading", { name: "Functions" }).waitFor();
  await second.write("6 * 7;");
  await second.choose("3. References");
  const third = await visitor.otherTab(site.url);
  await third.line("6 * 7;").waitFor();
  await third.button("Tour").click();
  await third.page.getByRole("heading", { name: "A first term" }).waitFor();
});

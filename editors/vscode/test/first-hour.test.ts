// A newcomer's first hour, in real VS Code with its default settings.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import * as path from "node:path";
import { after, afterEach, before, test } from "node:test";
import type { Locator } from "playwright-core";
import { HANDOUT } from "./handout";
import { eventually, Workbench } from "./workbench";

const FOLDER = "../../test-data/examples";
const EXAMPLES = readdirSync(FOLDER).map((name) => ({
  name,
  text: readFileSync(path.join(FOLDER, name), "utf8"),
}));
/** Long enough for suggestions to appear. */
const PAUSE_MS = 250;

const PROGRAM = String.raw`// Shapes, and what is common to them.
Point = {x:Nat, y:Nat};
Shape = <dot:Point, box:{at:Point, w:Nat, h:Nat}>;

min = \lambda a b.
if a <= b
then a
else b;
min 3 (1 + 1);

area = \lambda s:Shape.
case s of
| <dot=_> \implies 0
| <box=b> \implies b.w * b.h;
area <box={at={x=1, y=2}, w=6, h=7}>;

norm = \lambda p:Point. p.x + p.y;
norm {x=1, y=2, colour="red"};
{x=1, y=2} as {x:Nat};

twice = \lambda f x. f (f x);
count = ref 0;
tick = \lambda n:Nat. (count := !count + n; !count);
twice tick 1;
norm {x=1, y=true};`;

const EVERYDAY = `// Brackets in text need no partner: ( [ { " /*
letrec each l = case l of
  | [] ⇒ "{; " ++ "["
  | h :: t ⇒ "(" ++ show h ++ ")" ++ each t
and show (n:Nat) : String =
  if n >= 1 && n != 2 then "(" else "\\"(";
/* ( */ each [
  1, div (2 + 2) 2
  ];
[["("], []];`;

const code = new Workbench();
const button = (name: string): Locator => code.panel.getByRole("button", { name, exact: true });
const withoutIndentation = (text: string): string => text.replace(/^ +| +$/gm, "").trim();

before(async () => {
  code.write("objects.lam", readFileSync(path.join(FOLDER, "6-objects.lam"), "utf8"));
  code.write("handout.lam", HANDOUT);
  code.write("test.f", "/* From the book. */\nlambda x:Bool. x;\n");
  code.write("decay.f", "      PROGRAM DECAY\n      REAL lambda\n      END\n");
  await code.startInScratch();
});

afterEach((context) => code.screenshot(`after ${context.name.slice(0, 40)}`));
after(() => code.stop());

/** Types over the whole document, and leaves indentation to the editor. */
async function retype(text: string, pause = 0): Promise<void> {
  await code.page.keyboard.press("Control+a");
  await code.page.keyboard.press("Delete");
  for (const line of withoutIndentation(text).split("\n")) {
    await code.page.keyboard.type(line);
    if (pause > 0 && !line.startsWith("//")) await code.page.waitForTimeout(pause);
    await code.page.keyboard.press("Enter");
  }
}

async function widthOf(selector: string): Promise<{ shown: number; needed: number }> {
  return code.panel
    .locator(selector)
    .evaluate((element) => ({ shown: element.clientWidth, needed: element.scrollWidth }));
}

/** The indexes of the lines that start an item, or a comment above one. */
function itemStarts(program: string): number[] {
  const starts: number[] = [];
  let isBetweenItems = true;
  for (const [index, line] of program.split("\n").entries()) {
    if (isBetweenItems && /^[^\s)}\]]/.test(line)) starts.push(index);
    if (!/^\s*(?:\/\/.*)?$/.test(line)) isBetweenItems = /;\s*(?:\/\/.*)?$/.test(line);
  }
  return starts;
}

/** Also checks that the lines at `unindented` start in column 1. */
async function assertTypedIs(program: string, unindented: number[]): Promise<void> {
  // The editor refuses corrections while keys are coming, so the last ones arrive afterwards.
  await eventually(async () => {
    const typed = await code.text();
    assert.equal(withoutIndentation(typed), withoutIndentation(program));
    for (const index of unindented)
      assert.equal(typed.split("\n")[index], program.split("\n")[index]);
  });
}

// Typing is slow, so only a long run types every example.
for (const { pause, chosen } of [
  { pause: 0, chosen: ["7-environments.lam", "9-lists-and-trees.lam"] },
  { pause: PAUSE_MS, chosen: ["6-objects.lam"] },
]) {
  const way = pause > 0 ? "with pauses" : "without pauses";
  const isLongRun = process.env.LAMLENS_LONG_TESTS !== undefined;

  test(`typing an example gives that program, ${way}`, async () => {
    for (const name of isLongRun ? EXAMPLES.map(({ name }) => name) : chosen) {
      // Aligning the comments is most of the keys, and tests nothing.
      const program = readFileSync(path.join(FOLDER, name), "utf8").replace(/(?<=\S) {2,}/g, " ");
      await retype(program, pause);
      await assertTypedIs(program, itemStarts(program));
    }
  });

  test(`strings, lists and mutual recursion come out as they are typed, ${way}`, async () => {
    await retype(EVERYDAY, pause);
    const unindented = EVERYDAY.split("\n").flatMap((line, index) =>
      line.startsWith(" ") ? [] : [index],
    );
    await assertTypedIs(EVERYDAY, unindented);
  });
}

test("Enter accepts no suggestion, and Tab gives a symbol", async () => {
  await retype("f = λa b. if a <= b\nthen b\nelse a;", PAUSE_MS * 2);
  for (const name of [String.raw`\mu`, String.raw`\lam`]) {
    // VS Code asks nothing at a key that comes while it waits for an answer that turns out empty.
    await code.page.keyboard.type(name, { delay: PAUSE_MS * 2 });
    await code.page.locator(".suggest-widget .monaco-list-row", { hasText: name }).waitFor();
    await code.page.keyboard.press("Tab");
    await code.page.keyboard.type("x. ");
  }
  await code.page.keyboard.type("(a;\nb);\nc");
  await eventually(async () => {
    assert.equal(await code.text(), "f = λa b. if a <= b\nthen b\nelse a;\nμx. λx. (a;\nb);\nc");
  });
});

test("a derivation is written with only completion and holes", async () => {
  const { keyboard } = code.page;
  const suggestions = code.page.locator(".suggest-widget.visible");
  /** Takes the first suggestion, which must be this one. */
  const accept = async (label: string): Promise<void> => {
    await keyboard.press("Control+Space");
    await suggestions.locator(".monaco-list-row.focused", { hasText: label }).waitFor();
    await keyboard.press("Tab");
    await suggestions.waitFor({ state: "hidden" });
  };
  await retype(
    String.raw`\lambda f:Nat \to Bool. \lambda n:Nat. if f (succ n) then pred n else succ (succ 0);`,
  );
  await code.lens("Nat").waitFor();
  await code.moveTo(1, 1);
  // The editor drops this request if its own, for the moved cursor, comes after it.
  await eventually(async () => {
    await keyboard.press("Control+Shift+r");
    await code.page.locator(".action-widget:visible").waitFor({ timeout: 8 * PAUSE_MS });
  });
  await eventually(async () => {
    await keyboard.press("ArrowDown");
    assert.match(
      await code.page.locator(".action-widget .monaco-list-row.focused").innerText(),
      /Start a derivation/,
    );
  });
  await keyboard.press("Enter");
  await code.lens("1 open goal").waitFor();
  await code.moveTo(2, 1);
  await keyboard.press("End");
  await keyboard.press("ArrowLeft");
  for (const rule of ["T-Abs", "T-Abs", "T-If", "T-App"]) await accept(rule);
  // The argument's type is typed once, for both premises.
  await keyboard.type("Nat");
  await suggestions.locator(".monaco-list-row.focused", { hasText: "Nat" }).waitFor();
  await keyboard.press("Tab");
  await suggestions.waitFor({ state: "hidden" });
  await code.screenshot("open goals");
  for (const branch of ["T-Var", "T-Succ T-Var", "T-Pred T-Var", "T-Succ T-Succ T-Nat"]) {
    await keyboard.press("Tab");
    for (const rule of branch.split(" ")) await accept(rule);
  }
  await code.lens("proved, with 12 rules").waitFor();
  await code.page.getByRole("button", { name: "No Problems" }).waitFor();
  await code.screenshot("derivation");
  await keyboard.press("Escape");
});

test("premises and links are indented as they are typed", async () => {
  const work = `#steps succ (pred 1)
  ⟶ succ 0 by E-PredSucc;
#prove ⊢ (1, 2) : Nat × Nat by T-Rcd {
  ⊢ (1) : Nat by T-Nat;
  ⊢ (2) : Nat by T-Nat;
  };
1;`;
  await retype(work, PAUSE_MS);
  await assertTypedIs(work, [0, 1, 2, 3, 4, 6]);
});

test("no line moves while an item is typed above another", async () => {
  await retype("1 + 1;\nx\nsucc 2;");
  await code.moveTo(2, 2);
  await code.page.keyboard.type(";");
  await code.lens("⇒ 3").waitFor();
  await code.page.keyboard.press("Backspace");
  const top = async (): Promise<number | undefined> =>
    (await code.line("succ 2;").boundingBox())?.y;
  const start = await top();
  for (const key of " : Nat = 4;") {
    await code.page.keyboard.type(key);
    await code.page.waitForTimeout(700);
    assert.equal(await top(), start, `after ${key}`);
  }
});

test("homework shows what is right, what is wrong and what is not done yet", async () => {
  await code.replaceText(
    "succ 1; //= 2\npred 5; //= 3\ndouble = λn:Nat. ?twice;\ndouble 2; //= 4\n",
  );
  for (const verdict of ["✓", "✗", "not done yet"]) await code.lens(verdict).waitFor();
});

test("a program is written, and its error leads to the derivation and the manual", async () => {
  await code.command("View: Toggle Primary Side Bar Visibility");
  await code.page.setViewportSize({ width: 1100, height: 860 });
  await code.page.locator(".view-lines").click();
  await retype(PROGRAM, PAUSE_MS);
  await code.page.keyboard.press("Control+Home");
  await code.lens("⇒ {x=1, y=2} : {x:Nat}").waitFor();
  await code.line("twice = λ(f:α → α) (x:α). f (f x);").waitFor();
  await (await code.hoverAt(18, 18)).filter({ hasText: "forgetting `colour`" }).waitFor();
  await code.screenshot("program-light");
  await code.page.keyboard.press("Escape");
  await (await code.hoverAt(25, 15)).locator("a", { hasText: "type-mismatch" }).waitFor();
  await code.screenshot("error-light");
  await code.page.locator(".monaco-hover:visible a", { hasText: "type-mismatch" }).click();
  await code.line("error[type-mismatch]").waitFor();
  await code.command("View: Close Editor");

  // Until it has fresh lenses, an editor that comes back shows old ones that are no links.
  await code.lens("not run").locator("a").click();
  await code.panel.locator(".culprit", { hasText: "Bool <: Nat" }).waitFor();
  await code.page.locator('.monaco-editor.focused[data-uri$="scratch.lam"]').waitFor();
  await code.panel.locator(".rule", { hasText: "S-Rcd" }).hover();
  await code.panel.getByRole("tooltip").filter({ hasText: "Si <: Ti" }).waitFor();
  await code.screenshot("failure-light");
  await code.configure({ "workbench.colorTheme": "Dark Modern" });
  await code.panel.locator("body.vscode-dark").waitFor();
  await code.page.mouse.move(0, 0);
  await code.screenshot("failure-dark");
});

test("the stepper lists its steps, and steps over a call", async () => {
  await code.moveTo(24, 1);
  await code.page.locator('.editor-actions [aria-label="Show the Steps"]').click();
  await code.panel.locator("mark", { hasText: "twice" }).waitFor();
  for (let step = 1; step <= 4; step++) {
    await button("Forward").click();
    await code.panel.locator(".status", { hasText: `Step ${step} of` }).waitFor();
  }
  await button("Over").click();
  await code.panel.locator(".store", { hasText: "l1 ↦ 1" }).waitFor();
  await code.panel.locator(".past", { hasText: "E-Assign" }).waitFor();
  await code.screenshot("steps-dark");
});

test("every derivation of an example fits a narrow panel, which follows the cursor", async () => {
  await code.page.setViewportSize({ width: 1050, height: 860 });
  await button("Derivation").click();
  await button("Follow cursor").click();
  await code.line("Point").click();
  const root = code.panel.locator('[data-path=""]');
  for (const { name, text } of EXAMPLES) {
    // Its terms have no types.
    if (text.includes("#calculus lambda")) continue;
    await code.replaceText(text);
    for (const index of itemStarts(text)) {
      const line = text.split("\n")[index] ?? "";
      if (!/^[a-z({λ]/.test(line) || name.includes("strategies")) continue;
      const shown = await root.elementHandle({ timeout: 100 }).catch(() => null);
      await code.moveTo(index + 1, 2);
      await shown?.waitForElementState("hidden");
      await root.waitFor();
      for (const part of ["html", ".proof"]) {
        const { shown: width, needed } = await widthOf(part);
        assert.ok(
          width <= 500 && needed <= width,
          `${name}:${index + 1} needs ${needed} of ${width}`,
        );
      }
      if (line.startsWith("auditedClass")) await code.screenshot("outline-dark");
    }
  }
});

test("the panel draws work by hand, and marks the wrong and the open parts", async () => {
  await code.replaceText(`#prove ⊢ if 0 then 1 else 2 : Nat by T-If {
  ⊢ 0 : Bool by T-Zero;
  ⊢ 1 : Nat by ?;
  ⊢ 2 : Nat by T-Nat
};
#steps (λn:Nat. n + n) 3 ⟶ 3 + 2 ⟶ 5 by E-Op;`);
  await code.moveTo(1, 2);
  await code.panel.locator(".culprit", { hasText: "T-Zero gives the type `Nat`" }).waitFor();
  await code.panel.locator(".open", { hasText: "1 : Nat" }).waitFor();
  assert.equal(await code.panel.locator(".fails").count(), 1);
  await code.screenshot("by-hand-tree");
  await code.moveTo(6, 2);
  await code.panel.locator(".culprit", { hasText: "⟶ 3 + 2" }).waitFor();
  await code.screenshot("by-hand-chain");
});

test("a fold stays with its item, and a wide tree can be zoomed", async () => {
  await code.replaceText(readFileSync(path.join(FOLDER, "6-objects.lam"), "utf8"));
  await code.moveTo(7, 2);
  await code.panel.locator('[data-path=""]', { hasText: "λself" }).click();
  await code.panel.locator('[data-path="/0"]').waitFor({ state: "detached" });
  await code.line("auditedClass =").click();
  await code.panel.locator('[data-path="/0"]', { hasText: "λcount" }).waitFor();
  await button("Tree").click();
  const { needed } = await widthOf(".proof");
  await button("+").click();
  assert.ok((await widthOf(".proof")).needed > needed);
  await code.closePanel();
});

test("the context menu, the walkthrough and the extension's page are there", async () => {
  await code.command("View: Show Explorer");
  await code.open("objects.lam");
  await code.lens("✓ : Nat").waitFor();
  await code.line("newAccount =").click({ button: "right", position: { x: 20, y: 8 } });
  await code.page
    .locator(".monaco-menu .action-label", { hasText: "Show the Derivation" })
    .waitFor();
  await code.page.keyboard.press("Escape");
  await code.command("lamlens: Get Started");
  await code.page.setViewportSize({ width: 1700, height: 860 });
  await code.page.locator(".getting-started-step", { hasText: "See a derivation" }).click();
  const picture = code.page.getByAltText("A derivation in the side panel");
  await picture.waitFor();
  await code.screenshot("walkthrough");
  assert.ok(await picture.evaluate((image: HTMLImageElement) => image.naturalWidth > 0));
  await code.command("View: Show Extensions");
  await code.page.locator(".extension-list-item", { hasText: "lamlens" }).click();
  await code.panel.getByText("S-Arrow").waitFor();
  await code.screenshot("extension page");
  assert.equal(
    await code.panel.locator("img").count(),
    0,
    "a picture that isn't on the web would be broken",
  );
  await code.command("View: Show Explorer");
});

test("a handout is filled in, from one blank to the next", async () => {
  // This is how VS Code names the decorations of an extension.
  const marks = code.page.locator(".view-overlays [class*=TextEditorDecorationType]");
  const fill = async (go: () => Promise<void>, line: number, answer: string): Promise<void> => {
    await go();
    const place = new RegExp(`Ln ${line}, Col \\d+ \\(1 selected\\)`);
    await code.page.locator(".statusbar-item", { hasText: place }).waitFor();
    await code.page.keyboard.type(answer);
  };
  const pressKey = (): Promise<void> => code.page.keyboard.press("F4");
  await code.open("handout.lam");
  await code.lens("0 of 3 checks pass").waitFor();
  await marks.nth(3).waitFor();
  await code.page.getByRole("button", { name: "Go to the Next Open Blank" }).waitFor();
  await code.screenshot("handout");
  await fill(pressKey, 2, "\\lambda n. n + n");
  await code.lens("2 of 2 checks pass").waitFor();
  await fill(() => code.lens("0 of 3").locator("a").click(), 6, "Nat");
  await code.lens("Nat is not the right type").waitFor();
  await fill(() => code.command("lamlens: Go to the Next Open Blank"), 7, "none");
  await code.lens("1 of 3 checks pass").waitFor();
  await fill(pressKey, 8, "T-Suc");
  await code.page.locator(".suggest-widget .focused", { hasText: "T-Succ" }).waitFor();
  await code.page.keyboard.press("Tab");
  await code.line("0 : Nat by ?").waitFor();
  await code.screenshot("handout with an open goal");
  await code.page.keyboard.type("T-Zero");
  await code.lens("2 of 3 checks pass").waitFor();
  await code.page.keyboard.press("Control+End");
  await code.page.keyboard.type("\\[[");
  await code.page.locator(".view-line", { hasText: /^⟦$/ }).waitFor();
  await code.page.keyboard.type("1 + 2\\]];");
  await code.line("⟦1 + 2⟧;").waitFor();
  await code.lens("⇒ 3 : Nat").waitFor();
});

test("a file of TAPL's is offered, and Fortran is left alone", async () => {
  await code.open("decay.f");
  await code.open("test.f");
  await code.notification("test.f looks like").getByText("Open with lamlens").click();
  await code.lens(": Bool → Bool").waitFor();
  assert.equal(await code.notification("decay.f").count(), 0);
});

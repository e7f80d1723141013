// Writing a program in the playground.

import assert from "node:assert/strict";
import { beforeEach, test } from "node:test";
import { site, visitor } from "./visit";
import { HANDOUT } from "../../vscode/test/handout";
import { linkOfVersion1, linkTo } from "./visitor";

beforeEach(() => visitor.open(site.url));

test("a mistake is typed, underlined and fixed, and its lens opens the derivation and the steps", async () => {
  await visitor.create();
  await visitor.type("double = \\lambda n:Nat. n + n;\ndoubel 21;");
  await visitor.page.locator(".squiggly-error").waitFor();
  await visitor.problems("1 error").click();
  await visitor.page.locator("#problem-list", { hasText: "doubel is not defined" }).waitFor();
  await visitor.press("Escape", "Control+.");
  await visitor.page.locator(".action-widget .monaco-list-row", { hasText: "double" }).waitFor();
  await visitor.press("Enter");
  await visitor.lens("⇒ 42 : Nat").waitFor();
  await visitor.assertText("double = λn:Nat. n + n;\ndouble 21;");
  await visitor.lens("double : Nat → Nat").click();
  await visitor.inPanel(".rule", "T-Abs").hover();
  await visitor.inPanel(".rule-card", "TAPL, figure 9-1").waitFor();
  await visitor.screenshot("card");
  await visitor.lens("⇒ 42").click();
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
  await visitor.command("Format");
  await visitor.line("twice = ").waitFor();
  await visitor.assertText(
    "twice = λf x. f (f x);\nplace = {across=1};\ntwice succ 1; //= 4\nplace.across;\n",
  );
});

test("strings, lists and mutual recursion come out as they are typed", async () => {
  await visitor.create();
  await visitor.type(
    'letrec even n =\nn == 0 || odd (n - 1) // 0, 2, (4…\nand odd n = n \\neq 0 && even (n - 1);\n["(", "[" ++ "{; "];',
  );
  await visitor.assertText(
    'letrec even n =\n  n == 0 || odd (n - 1) // 0, 2, (4…\nand odd n = n ≠ 0 && even (n - 1);\n["(", "[" ++ "{; "];',
  );
});

test("only a bracket that the editor wrote is typed over, on any line", async () => {
  await visitor.write("n * (f n - 1);");
  await visitor.press("ArrowLeft", "ArrowLeft");
  await visitor.type(")");
  await visitor.append("\nr = {\na=(1)\n};");
  assert.match((await visitor.saved()).text, /^n \* \(f n - 1\)\);\nr = \{\n *a=\(1\)\n\};$/);
});

test("suggestions come though a key overtakes the request for them", async () => {
  await visitor.write("answer = 42;\n");
  await visitor.lens("Nat").waitFor();
  await visitor.page.evaluate(() => {
    const post = Reflect.get(Worker.prototype, "postMessage") as (message: unknown) => void;
    Worker.prototype.postMessage = function (this: Worker, message: { json?: string }): void {
      if (!message.json?.includes("textDocument/completion")) {
        post.call(this, message);
        return;
      }
      Worker.prototype.postMessage = post;
      const { id } = JSON.parse(message.json) as { id: number };
      const json = JSON.stringify({ id, error: { code: -32801, message: "overtaken" } });
      setTimeout(() =>
        this.dispatchEvent(new MessageEvent("message", { data: { kind: "lsp", json } })),
      );
    };
  });
  await visitor.type("a");
  await visitor.page.locator(".suggest-widget .monaco-list-row", { hasText: "answer" }).waitFor();
});

test("a block comment comes out as it is typed", async () => {
  await visitor.create();
  await visitor.type("/* c */ 1; /** (d */");
  await visitor.assertText("/* c */ 1; /** (d */");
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

test("Ctrl+. offers the derivation, the steps and the larger budget", async () => {
  await visitor.write("μx:Nat. x;");
  await visitor.lens("out of budget").waitFor();
  const choose = async (title: string): Promise<void> => {
    await visitor.focusEditor();
    await visitor.press("Home", "Control+.");
    const row = visitor.page.locator(".action-widget .monaco-list-row", { hasText: title });
    // Monaco ignores a click until the pointer has moved.
    await row.hover({ force: true });
    await row.click();
  };
  await choose("Show the derivation");
  await visitor.inPanel(".rule", "T-Var").waitFor();
  await choose("steps");
  await visitor.inPanel(".status", "Step 0").waitFor();
  await choose("budget");
  await visitor.lens("250000000 steps").waitFor();
});

test("F8 goes from problem to problem, and a fix is one click away", async () => {
  await visitor.write("double n = n + n;\ndoubel 1;\ndouble true;");
  await visitor.problems("2 errors").waitFor();
  const current = (text: string): Promise<void> =>
    visitor.page.locator("#problem-list [aria-current]", { hasText: text }).waitFor();
  await visitor.press("F8");
  await current("doubel is not defined");
  await visitor.press("F8");
  await current("Bool");
  await visitor.press("Shift+F8");
  await visitor.page.locator("#problem-list .fixes button", { hasText: "double" }).click();
  await visitor.problems("1 error").waitFor();
  await visitor.assertText("double n = n + n;\ndouble 1;\ndouble true;");
  const [manual] = await Promise.all([
    visitor.page.waitForEvent("popup"),
    visitor.page.getByRole("link", { name: "type-mismatch" }).click(),
  ]);
  await manual.locator("#type-mismatch").waitFor();
});

test("the calculus menu reads and writes the directive, however it is set out", async () => {
  const menu = visitor.page.getByLabel("Calculus");
  for (const [text, shown, withPoly, without] of [
    ["λx. x;", "", "#calculus fullpoly;\nλx. x;", "λx. x;"],
    ["  #calculus  fullsimple ;\n1;", "#calculus fullsimple", "  #calculus fullpoly;\n1;", "1;"],
    [
      "/*\n#calculus bot;\n*/ 1;",
      "",
      "#calculus fullpoly;\n/*\n#calculus bot;\n*/ 1;",
      "/*\n#calculus bot;\n*/ 1;",
    ],
    [
      "/* a */ #calculus /* b */ bot; // c",
      "#calculus bot",
      "/* a */ #calculus fullpoly; // c",
      "/* a */  // c",
    ],
    ['"#calculus bot;";', "", '#calculus fullpoly;\n"#calculus bot;";', '"#calculus bot;";'],
    ["#untyped;\n1;", "#untyped", "#calculus fullpoly;\n1;", "1;"],
    ["#calculus nonesuch;\n1;", "#calculus nonesuch", "#calculus fullpoly;\n1;", "1;"],
  ] as const) {
    await visitor.open(site.url + linkTo({ "a.lam": text }));
    assert.equal(await menu.inputValue(), shown);
    await menu.selectOption("#calculus fullpoly");
    await visitor.assertText(withPoly);
    await menu.selectOption("");
    await visitor.assertText(without);
  }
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
  await visitor.open(site.url + linkOfVersion1(HANDOUT));
  await marked("open", 4);
  await visitor.lens("0 of 3 checks pass").waitFor();
  await visitor.screenshot("handout");
  await fill(() => visitor.press("F4"), "\\lambda n. n + n", 3);
  await visitor.lens("2 of 2 checks pass").waitFor();
  await fill(() => visitor.lens("0 of 3").click(), "Nat", 2);
  await fill(() => visitor.button("Next blank").click(), "none", 1);
  await visitor.lens("1 of 3 checks pass").waitFor();
  await marked("filled", 3);
  await visitor.page.emulateMedia({ colorScheme: "dark" });
  await visitor.screenshot("handout in the dark");
  await visitor.press("Control+End");
  await visitor.type("\\[[1\\]];");
  await marked("filled", 4);
  const teacher = await (await site.visitor()).open(await visitor.share());
  await teacher.assertText(
    HANDOUT.replace("?", "λn. n + n").replace("?", "Nat").replace("?", "none") + "⟦1⟧;",
  );
  await teacher.leave();
});

test("a program's text stays text", async () => {
  const markup = "<img src=x onerror=alert(1)> ![a](http://127.0.0.1/a) [b](javascript:alert(1))";
  await visitor.open(site.url + linkOfVersion1(`// ${markup}\ntext = (λx. x) "${markup}";\ntext;`));
  await visitor.lens("<img").click();
  await visitor.inPanel(".state", "<img").waitFor();
  await visitor.line("text;").getByText("text").hover();
  await visitor.page.locator(".monaco-hover:visible", { hasText: "<img src=x" }).waitFor();
  for (const frame of visitor.page.frames())
    assert.equal(
      await frame.locator("img, a[href^=javascript], a[data-href^=javascript]").count(),
      0,
    );
});

test("the keyboard reaches the toolbar and the panel", async () => {
  await visitor.write("succ 1;");
  await visitor.press("Control+m", "Shift+Tab", "Shift+Tab", "Shift+Tab", "Enter");
  await visitor.inPanel(".status", "Step 0 of 1").waitFor();
  await visitor.press("ArrowRight");
  await visitor.inPanel(".status", "Step 1 of 1").waitFor();
  await visitor.press("Escape");
  await visitor.type(" 2;");
  await visitor.line("succ 1; 2;").waitFor();
});

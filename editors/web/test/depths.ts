// No depth of a program, a type or a value overflows a browser's stack.

import assert from "node:assert/strict";
import { test } from "node:test";
import { DOCUMENT, LanguageServer, type Tab } from "./servers";

/**
 * Asks for all that an editor might about the last item, and gives what is shown of the program.
 */
async function everything(server: LanguageServer, program: string): Promise<string> {
  const { lenses, diagnostics } = await server.results(`${program};\n1 + 1;`);
  assert.match(lenses.at(-1) ?? "", /⇒ 2/);
  const line = program.split("\n").length - 1;
  const [start, middle] = [0, Math.floor((program.split("\n").at(-1) ?? "").length / 2)].map(
    (character) => ({ line, character }),
  );
  const whole = {
    textDocument: DOCUMENT,
    range: { start: { line: 0, character: 0 }, end: { line: line + 2, character: 0 } },
  };
  for (const position of [start, middle]) {
    for (const method of ["hover", "completion", "documentHighlight"])
      await server.request(`textDocument/${method}`, { textDocument: DOCUMENT, position });
  }
  for (const method of [
    "inlayHint",
    "semanticTokens/full",
    "foldingRange",
    "codeAction",
    "formatting",
  ]) {
    await server.request(`textDocument/${method}`, {
      ...whole,
      context: { diagnostics: [] },
      options: { tabSize: 2, insertSpaces: true },
    });
  }
  await server.request("textDocument/selectionRange", {
    textDocument: DOCUMENT,
    positions: [middle],
  });
  await server.request("lamlens/derivation", { ...DOCUMENT, position: start });
  for (const full of [false, true])
    await server.request("lamlens/steps", { ...DOCUMENT, position: start, full, columns: 60 });
  return [...lenses, ...diagnostics.map(({ code }) => `[${code}]`)].join("\n");
}

/** Each program gets a new server, since code that is not optimised yet takes the most stack. */
async function survive(
  tab: Tab,
  programs: string[],
  check: (shown: string) => boolean,
): Promise<void> {
  const failures: string[] = [];
  for (const program of programs) {
    const server = await LanguageServer.inWorker(tab);
    const shown = await everything(server, program).catch(String);
    if (shown.startsWith("Error") || shown.startsWith("AssertionError") || !check(shown))
      failures.push(`${program.slice(0, 70)}… gave ${shown.slice(-200)}`);
  }
  assert.deepEqual(failures, []);
}

function nestings(n: number): string[] {
  const around = (open: string, middle: string, close = ""): string =>
    open.repeat(n) + middle + close.repeat(n);
  return [
    around("(", "1", ")"),
    around("", "1", " + 1"),
    around("let _ = 1 in ", "1"),
    around("(let _ = 1 in unit; ", "1", ")"),
    around("λx. ", "x"),
    around("λX. ", "1"),
    `f${" _".repeat(n)} = 1`,
    around("[", "1", "]"),
    around("1 :: ", "[]"),
    `λx:${around("∀X. ", "X")}. x`,
    around("succ (", "0", ")"),
    around("{a=", "1", "}"),
    around("<a=", "1", ">"),
    around("if true then 1 else ", "2"),
    around("case 1 of 0 ⇒ 0 | succ k ⇒ ", "k"),
    around("try ", "1", " with 2"),
    around("", "id", " ∘ id"),
    around("", "λf. f", " 1"),
    around("", "λr. r", ".a"),
    around("ref (", "1", ")"),
    `λx:${around("Nat → ", "Nat")}. x`,
    `#subtype ${around("Ref ", "Nat")} <: ${around("Ref ", "Top")}`,
    `if true then ${around("{a=", "1", "}")} else ${around("{a=", "true", "}")}`,
    `#translate ${around("λx. ", "x")}`,
    `${around("{a=", "1", "}")} as ${around("{a:", "Bool", "}")}`,
  ];
}

/** The deepest syntax tree that is accepted there. */
export async function depthLimit(tab: Tab): Promise<number> {
  const server = await LanguageServer.inWorker(tab);
  const { diagnostics } = await server.results(`${"(".repeat(1000)}1${")".repeat(1000)};`);
  return Number(/over (\d+) levels/.exec(diagnostics[0]?.message ?? "")?.[1]);
}

/** `accepted` is how many levels of nesting are promised for the tab's stack. */
export function testDepths(tab: () => Tab, accepted: number): void {
  test(`${accepted} levels of any construct are accepted`, () =>
    survive(tab(), nestings(accepted), (shown) => !shown.includes("[limit]")));

  test("nesting just within the limit overflows nothing", async () => {
    const room = (await depthLimit(tab())) - 5;
    const depths = [3, 2, 1].map((treeLevels) => Math.floor(room / treeLevels));
    await survive(tab(), depths.flatMap(nestings), () => true);
  });

  test("far deeper nesting is a limit", () =>
    survive(tab(), nestings(20_000), (shown) => shown.includes("[limit]")));

  test("a long list runs, though its term is far deeper than its text", () => {
    const list = (element: string): string => `[${`${element}, `.repeat(5000)}]`;
    return survive(
      tab(),
      [list("1"), list("pred 2"), `(λx. ${list("x")}) 1`],
      (shown) => shown.includes("⇒ [1, 1, 1") || shown.startsWith(": List Nat"),
    );
  });

  test("an untyped result that is too deep to read back harms no later item", () => {
    const lists = `upto = fix (λupto n. if n == 0 then [] else n :: upto (n - 1));
len = fix (λlen l. case l of [] ⇒ 0 | _ :: l ⇒ 1 + len l);`;
    return survive(
      tab(),
      [
        "(μf. λn k. if n == 0 then k else f (n - 1) (wrap k)) 1000 succ",
        "let l = upto 5000 in if len l == 0 then 0 else λx. l",
        "upto 5000",
      ].flatMap((term) =>
        ["value", "need"].map(
          (strategy) =>
            `#untyped; #strategy ${strategy};\n${lists}\nwrap = λk. λx. k x;\n${term};\nwrap pred`,
        ),
      ),
      (shown) => shown.includes("⇒ λx. pred x"),
    );
  });

  test("the deepest patterns and kinds overflow nothing", () =>
    survive(
      tab(),
      [
        `(λx. case x of [${"1, ".repeat(99)}] ⇒ 1 | _ ⇒ 0) [${"1, ".repeat(99)}]`,
        `λx. case x of ${"1 :: ".repeat(99)}_ ⇒ 1`,
        `λx. case x of ${"{a=".repeat(49)}true${"}".repeat(49)} ⇒ 1`,
        `λx. case x of {${"true, ".repeat(1000)}true} ⇒ 1`,
        `λX::${"* ⇒ ".repeat(98)}*. 1`,
      ],
      () => true,
    ));

  test("types that grow deep are a limit", () => {
    const chain = (count: number, item: (next: number, last: number) => string): string =>
      Array.from({ length: count }, (_, n) => item(n + 1, n)).join("\n");
    return survive(
      tab(),
      [
        `T0 = Nat;\n${chain(3000, (next, last) => `T${next} = Nat → T${last};`)}\nλx:T3000. x`,
        `T0 = Nat;\n${chain(3000, (next, last) => `T${next} = T${last};`)}\nλx:T3000. x`,
        `X0 <: Nat;\n${chain(3000, (next, last) => `X${next} <: X${last};`)}\nλx:X3000. succ x`,
        `f0 = λx. {x};\n${chain(14, (next, last) => `f${next} = λx. f${last} (f${last} x);`)}\nf14 1`,
        `${chain(12, (next, last) => `let f${next} = λx. f${last} (f${last} x) in`)
          .replaceAll("\n", " ")
          .replace("let", "let f0 = λx. {x} in let")} f12 1`,
        `F0 X = {X};\n${chain(14, (next, last) => `F${next} X = F${last} (F${last} X);`)}\n#subtype F14 Nat <: F14 Top`,
      ],
      (shown) => shown.includes("[limit]"),
    );
  });

  test("values and reductions that grow deep are shown in part, or are a limit", () => {
    const power =
      "two = λs z. s (s z);\n(λs z. s (s (s (s (s (s (s (s (s (s (s (s z)))))))))))) two";
    return survive(
      tab(),
      [
        "f = μf:Nat → Nat. λn:Nat. succ (f n);\nf 0",
        "#reduce (λx. x x) (λx. x x)",
        "#reduce (λx. x x x) (λx. x x x)",
        ...["value", "name", "need", "normal"].flatMap((strategy) =>
          [
            power,
            "(λx. x x x) (λx. x x x)",
            "(μf. λn. succ (f n)) 0",
            "(μf. λn. if n == 0 then 0 else {f (n - 1)}) 5000",
            "(μf. λn k. if n == 0 then k else f (n - 1) (λx. k x)) 5000 succ",
          ].map((term) => `#untyped; #strategy ${strategy};\n${term}`),
        ),
        "L = μX. <nil:Unit, cons:{X, Nat}>;\n(μf:Nat → L. λn:Nat. if n == 0 then <nil=unit> as L else <cons={f (n - 1), n}> as L) 5000",
        "L = μX. <nil:Unit, cons:{X, Nat}>;\n(μf:Nat → L. λn:Nat. if n == 0 then <nil=unit> as L else <cons={f (n - 1), n}> as L) 5000; //= 1\n0",
        "(μf. λn k. if n == 0 then k else f (n - 1) (λx. k x)) 5000 succ",
        "(μf:∀X. Nat → Top. λX. λn:Nat. if n == 0 then λx:X. x else f [X → Nat] (n - 1)) [Nat] 3000",
        "(μf. λn. if n == 0 then 0 else succ (f (n - 1))) 100000",
      ],
      () => true,
    );
  });
}

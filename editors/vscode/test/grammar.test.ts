import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import * as oniguruma from "vscode-oniguruma";
import * as textmate from "vscode-textmate";
import { AND_CASES } from "./and-cases";

const SOURCES: Record<string, string> = {
  "source.lamlens": readFileSync("syntaxes/lamlens.json", "utf8"),
  "markdown.lamlens.codeblock": readFileSync("syntaxes/markdown.json", "utf8"),
  "text.html.markdown": JSON.stringify({ scopeName: "text.html.markdown", patterns: [] }),
};
const registry = new textmate.Registry({
  onigLib: oniguruma
    .loadWASM(readFileSync("node_modules/vscode-oniguruma/release/onig.wasm"))
    .then(() => oniguruma),
  loadGrammar: (scope) =>
    Promise.resolve(textmate.parseRawGrammar(SOURCES[scope] ?? "{}", "grammar.json")),
  getInjections: (scope) => (scope === "text.html.markdown" ? ["markdown.lamlens.codeblock"] : []),
});

/** Each token that our grammar scopes, as `text scope`. */
async function tokens(text: string, scope = "source.lamlens"): Promise<string[]> {
  const grammar = await registry.loadGrammar(scope);
  assert.ok(grammar);
  let state = textmate.INITIAL;
  return text.split("\n").flatMap((line) => {
    const result = grammar.tokenizeLine(line, state);
    state = result.ruleStack;
    return result.tokens
      .map(
        (token) => `${line.slice(token.startIndex, token.endIndex)} ${token.scopes.at(-1) ?? ""}`,
      )
      .filter((token) => / (?!source|meta)[\w.-]+\.lamlens$/.test(token))
      .map((token) => token.replace(/\.lamlens$/, ""));
  });
}

/** The text of each token whose scope starts with `scope`. */
async function scoped(scope: string, text: string): Promise<string[]> {
  return (await tokens(text))
    .filter((token) => token.includes(` ${scope}`))
    .map((token) => token.slice(0, token.lastIndexOf(" ")));
}

test("a definition", async () => {
  assert.deepEqual(await tokens("f' = λx:α → Point. \\y. succ 2.5 as Nat;"), [
    "f' entity.name.function",
    "= keyword.operator",
    "λ storage.type.function",
    "x variable.other",
    "α entity.name.type.parameter",
    "→ keyword.operator",
    "Point entity.name.type",
    "\\ storage.type.function",
    "y variable.other",
    "succ support.function",
    "2.5 constant.numeric",
    "as keyword.other",
    "Nat support.type",
    "; punctuation.terminator",
  ]);
});

test("keywords are whole words, and λ ends one", async () => {
  assert.deepEqual(await tokens("iffy if' inλin r \\\\ ?h #infer"), [
    "iffy variable.other",
    "if' variable.other",
    "in keyword.other",
    "λ storage.type.function",
    "in keyword.other",
    "r variable.other",
    "\\\\ keyword.operator",
    "?h variable.language.hole",
    "#infer keyword.control.directive",
  ]);
});

test("All, Some, Rec and fold are special only where they bind or take a type", async () => {
  const special = (
    await tokens("∀X. All Y<:A. {Some Z, Rec} ΛX. Allowed fold [T] fold All → All")
  ).filter((token) => /quantifier|support/.test(token));
  assert.deepEqual(
    special.map((token) => token.split(" ")[0]),
    ["∀", "All", "Some", "Λ", "fold"],
  );
});

test("`and` is a keyword only before a binding", async () => {
  for (const { line, keywords } of AND_CASES) {
    const found = (await scoped("keyword.other", line)).filter((word) => word === "and");
    assert.equal(found.length, keywords, line);
  }
});

test("a definition may have parameters", async () => {
  const program = [
    "area (w:Nat) h : Nat = w * h;",
    "first ((a, _), {x=b}) _ = a;",
    "and = 1;",
    "area (1 + 1) {x=2};",
    "x :: rest;",
    "f x == y;",
    "fix λf:Nat. f;",
    "f x as {a:Nat};",
  ];
  assert.deepEqual(await scoped("entity.name.function", program.join("\n")), [
    "area",
    "first",
    "and",
  ]);
});

test("operators, lists and their predefined names", async () => {
  const operators = "|| && < > >= ≥ != ≠ :: ++".split(" ");
  assert.deepEqual(await scoped("keyword.operator", `a ${operators.join(" a ")} [1]`), operators);
  assert.deepEqual(await scoped("keyword.operator", "x as <a:Nat> as <b:Nat>"), []);
  assert.deepEqual(await scoped("support", "[not a, div, mod, model] as List Lists"), [
    "not",
    "div",
    "mod",
    "List",
  ]);
});

test("comments nest, and an open string ends with its item", async () => {
  assert.equal(
    (await tokens("/* a /* b */ if\n*/ if")).filter((token) => token.includes("keyword")).length,
    1,
  );
  assert.deepEqual((await tokens('"a\\n;b" "open;\nif')).slice(-2), [
    "; punctuation.terminator",
    "if keyword.control",
  ]);
  // This string is still being typed, so a bracket or a quote here must not be closed.
  assert.deepEqual(await scoped("punctuation", '"a; b'), []);
  assert.ok((await tokens('"a\\n"')).includes("\\n constant.character.escape"));
});

test("Markdown fences", async () => {
  const page = "if\n```lamlens\nif /* open\n```\nif\n```python\nif\n```\n~~~lam\n\ntrue\n~~~";
  const found = (await tokens(page, "text.html.markdown")).filter(
    (token) => !token.includes("comment"),
  );
  assert.deepEqual(found, ["if keyword.control", "true constant.language"]);
});

test("`by`, rules and `Γ` are special only in work by hand", async () => {
  const text = `#prove ⊢ (a; {by=1}) : T by T-Seq {
  Γ |- a : Unit by t_var;
  Nat <: Top by S-Top
};
f by X-y Γ;
#steps a ⟶* b --> c by Eta;
#prove ⊢ a : T by ? {
g = by Z;`;
  assert.deepEqual(await scoped("entity.name.function.rule", text), [
    "T-Seq",
    "t_var",
    "S-Top",
    "Eta",
  ]);
  const keywords = (await scoped("keyword", text)).filter((word) => word !== "=");
  assert.equal(keywords.join(" "), "#prove ⊢ by Γ |- by <: by - #steps ⟶* --> by #prove ⊢ by");
});

test("blanks, in code and in expectations, and the directives of a worksheet", async () => {
  const text = `#question "A" 1; #hidden; #total;
#compare [|f|] [a || b]; //= ⟦1⟧ if
if // ⟦ prose
#prove ⊢ 0 : Nat by ⟦T-Zero⟧;`;
  assert.equal((await scoped("punctuation.definition", text)).join(" "), "[| |] ⟦ ⟧ ⟦ ⟧");
  assert.deepEqual(await scoped("entity.name.function.rule", text), ["T-Zero"]);
  assert.equal(
    (await scoped("keyword.control", text)).join(" "),
    "#question #hidden #total #compare if #prove by",
  );
});

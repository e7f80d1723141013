import assert from "node:assert/strict";
import { test } from "node:test";
import { replacementFor } from "../src/symbols";

function typing(keys: string): string {
  let line = "";
  for (const key of keys) {
    const found = replacementFor(line, key);
    line = found
      ? line.slice(0, -found.length) + found.symbol + (found.swallows ? "" : key)
      : line + key;
  }
  return line;
}

test("names become their symbols", () => {
  assert.equal(
    typing(String.raw`\lambda f:\alpha \to \beta1. \mu x. f \circ (1/y)\cdot id`),
    "λf:α → β1. μx. f ∘ (1/y)·id",
  );
  assert.equal(
    typing(String.raw`\lambda_:{a:Nat | \rho}. \lambda x:\alpha. x`),
    "λ_:{a:Nat | ρ}. λx:α. x",
  );
});

test("quantifiers stand right against their variables", () => {
  assert.equal(
    typing(String.raw`\Lambda X. \lambda f:\forall Y. {\exists Z, Y}. f`),
    "ΛX. λf:∀Y. {∃Z, Y}. f",
  );
});

test("comparisons and a list's type have symbols", () => {
  assert.equal(
    typing(String.raw`\lambda l:List \alpha. a \geq b && a \neq c || a \ge 1 && a \ne 2`),
    "λl:List α. a ≥ b && a ≠ c || a ≥ 1 && a ≠ 2",
  );
});

test("a backslash that means something else is left alone", () => {
  for (const text of [
    String.raw`\x. x`,
    String.raw`\to. to`,
    String.raw`(\rho:Nat. \mu'. \times2. 1)`,
    String.raw`\total x. \must y. 1`,
    String.raw`\constructor x. 1`,
    String.raw`f :: \ne. ne || \ge. ge ++ \to. to`,
    String.raw`f = [|\total. \to. \etas. 1|];`,
    String.raw`/* λ */ f = \to. g "λ" (\rhos. 1);`,
    String.raw`r \\to ;`,
    String.raw`"\"\to "`,
  ]) {
    assert.equal(typing(text), text);
  }
});

test("the signs of work by hand", () => {
  assert.equal(
    typing(String.raw`\Gamma, x:T \vdash \empty \step* l1 \mapsto 1 \step \dots;`),
    "Γ, x:T ⊢ ∅ ⟶* l1 ↦ 1 ⟶ …;",
  );
});

test("the brackets of a blank", () => {
  assert.equal(typing(String.raw`f \[[1\]]; //= \llbracket 2\rrbracket `), "f ⟦1⟧; //= ⟦2⟧ ");
  for (const text of [String.raw`r \\[[`, String.raw`"\[["`]) assert.equal(typing(text), text);
});

test("a name is a symbol before the dot of a binder", () => {
  assert.equal(
    typing(
      String.raw`\forall \alpha. \mu \beta. \lambda p:Pair Nat \alpha. \x:(\beta). {\exists \gamma, T}`,
    ),
    String.raw`∀α. μβ. λp:Pair Nat α. \x:(β). {∃γ, T}`,
  );
});

test("in a type, a name that can't go on needs no character after it", () => {
  assert.equal(typing(String.raw`λx:\alpha`), "λx:α");
  for (const text of [
    String.raw`f \alpha`,
    String.raw`λx:\le`,
    String.raw`"λx:\alpha`,
    String.raw`λx:\top`,
  ])
    assert.equal(typing(text), text);
});

import assert from "node:assert/strict";
import { test } from "node:test";
import {
  excessBeforeAnd,
  indentationOfOpenBracket,
  excessBeforeElse,
  startsItem,
} from "../src/indentation";

test("a line starts an item after a semicolon outside brackets", () => {
  for (const before of ["f =\n  1;", "f = {\n  a=1\n  };  // (one\n\n  // two", "g (1;\nf =\n  1;"])
    assert.ok(startsItem(before), before);
  for (const before of ["f =", "f = (\n  a;\n  b;", 'f = ("a)";', "f = 1 // ;"])
    assert.ok(!startsItem(before), before);
});

test("`and` goes under the `letrec` that it continues", () => {
  for (const [before, excess] of [
    ["letrec f x =\n  g x\n  and g (y:Nat) : Nat ", 2],
    ["let rec f x =\n  let y = 1 in\n    y\n    and g ", 4],
    ["h =\n  letrec f x =\n    1\n    and g y", 2],
    ['letrec f x =\n  letrec h y = "let" in // let\n  h\n  and g {a=b} ', 2],
    ["a =\n  1;\n  letrec f x =\n    1\n    and g y ", 4],
  ] as const)
    assert.equal(excessBeforeAnd(before), excess, before);
});

test("any other `and` stays where it is", () => {
  for (const before of [
    "f x =\n  and a b ",
    "letrec f x =\n  let y =\n    and a b ",
    "letrec f x = 1 in\n  and a b ",
    "letrec f x = 1;\ng =\n  and a b ",
    "letrec f x =\n  and a {b",
    "letrec f x =\n  and a b >",
    "h = letrec f x = 1\n  and g y ",
  ])
    assert.equal(excessBeforeAnd(before), 0, before);
});

test("a premise's semicolon starts no item", () => {
  const open = "#prove ⊢ f (g 1) : Nat by T-App {\n  ⊢ f : Nat → Nat by T-Var;";
  assert.ok(!startsItem(open));
  assert.ok(startsItem(`${open}\n};`));
  assert.ok(startsItem("#steps pred 1\n  ⟶ 0 by E-PredSucc;"));
});

test("a closing bracket goes under the line of its partner", () => {
  for (const [before, indentation] of [
    ["r = {\n  a=1\n  ", ""],
    ['f =\n  g (\n    ")" // )\n    [1]\n    ', "  "],
    ["1\n  ", undefined],
    ["f (\n  /* /* */ (\n", undefined],
  ] as const)
    assert.equal(indentationOfOpenBracket(before), indentation, before);
});

test("`else` goes under the line of its `then`", () => {
  for (const [before, excess] of [
    ["f =\n  if a then\n    1\n    else", 2],
    ["f =\n  if a\n  then\n    if b then 1 else 2\n    else", 2],
    ["f =\n  if a then\n    if b then 1\n    else", 0],
    ["f =\n  if a then\n    1 else", 0],
  ] as const)
    assert.equal(excessBeforeElse(before), excess, before);
});

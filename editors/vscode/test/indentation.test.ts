import assert from "node:assert/strict";
import { test } from "node:test";
import { startsItem } from "../src/indentation";

test("a line starts an item after a semicolon outside brackets", () => {
  for (const before of ["f =\n  1;", "f = {\n  a=1\n  };  // (one\n\n  // two", "g (1;\nf =\n  1;"])
    assert.ok(startsItem(before), before);
  for (const before of ["f =", "f = (\n  a;\n  b;", 'f = ("a)";', "f = 1 // ;"])
    assert.ok(!startsItem(before), before);
});

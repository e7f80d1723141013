import assert from "node:assert/strict";
import { test } from "node:test";
import { looksLikeTapl } from "../src/tapl";

test("a program for TAPL's checkers is recognised", () => {
  for (const text of [
    "/* end of it */\nlambda x:Bool. x;\n",
    "succ (pred 0);",
    "x/;\nuse = lambda y. y;\n",
  ])
    assert.ok(looksLikeTapl(text), text);
});

test("Fortran is left alone", () => {
  const fixed = "C     lambda is the rate;\n      PROGRAM DECAY\n      REAL lambda\n      END\n";
  const free = "subroutine go(lambda)\n  x = lambda;\nend subroutine\n";
  for (const text of [fixed, free, "      done = .true.;\n", ""])
    assert.ok(!looksLikeTapl(text), text);
});

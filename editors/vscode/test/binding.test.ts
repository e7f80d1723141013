import assert from "node:assert/strict";
import { test } from "node:test";
import { BINDING_HEAD } from "../src/binding";
import { AND_CASES } from "./and-cases";

test("a binding's head follows just the `and`s that are keywords", () => {
  const keyword = new RegExp(String.raw`(?<!let |rec )\band(?=${BINDING_HEAD}=(?![=>]))`, "gu");
  for (const { line, keywords } of AND_CASES)
    assert.equal(line.match(keyword)?.length ?? 0, keywords, line);
});

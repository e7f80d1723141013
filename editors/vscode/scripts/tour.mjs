import { readFileSync } from "node:fs";
import { URL } from "node:url";

/** In an editor, lenses show what the tour's comments say for the tests. */
export function tour() {
  const text = readFileSync(new URL("../../../test-data/tour.lam", import.meta.url), "utf8");
  return text.replace(/^\/\/ .*`\/\/=`.*\r?\n/m, "").replace(/ +\/\/[=:] .*/g, "");
}

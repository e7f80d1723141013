// Lines of code, each after how many of its `and`s are keywords. Every editor's test reads them.

import table from "../../test/and.txt";

export const AND_CASES = table
  .trim()
  .split(/\r?\n/)
  .map((row) => ({ keywords: Number(row.charAt(0)), line: row.slice(2) }));

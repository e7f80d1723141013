// Measures the stack that the server will have. Its size in bytes would say too little, since
// WebKit's frames are twice as large as Chromium's. So calls of WebAssembly are counted.

/**
 * The server's full limits were measured to need the room of at most 450 of these calls, in
 * Chromium and in WebKit. A worker of Chromium has room for 600.
 */
const CALLS_FOR_FULL_LIMITS = 550;
const TRIALS = 3;

/**
 *     (global $calls (export "n") (mut i32) (i32.const 0))
 *     (func $recurse (export "f") (local i64 × 100)
 *       (global.set $calls (i32.add (global.get $calls) (i32.const 1)))
 *       (call $recurse))
 */
const PROBE = [
  [0, 97, 115, 109, 1, 0, 0, 0], // header
  [1, 4, 1, 96, 0, 0], // types
  [3, 2, 1, 0], // functions
  [6, 6, 1, 127, 1, 65, 0, 11], // globals
  [7, 9, 2, 1, 102, 0, 0, 1, 110, 3, 0], // exports
  [10, 15, 1, 13, 1, 100, 126, 35, 0, 65, 1, 106, 36, 0, 16, 0, 11], // code
].flat();

function callsThatFit(): number {
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(Uint8Array.from(PROBE)));
  const { f: recurse, n: calls } = exports as { f: () => never; n: WebAssembly.Global<"i32"> };
  try {
    recurse();
  } catch {
    // It always overflows.
  }
  return calls.value;
}

/** How much there is of the room that the full limits need. */
export function percentOfStack(): number {
  // A trial counts too many if the probe is optimised while it runs.
  const calls = Math.min(...Array.from({ length: TRIALS }, callsThatFit));
  return Math.floor((100 * calls) / CALLS_FOR_FULL_LIMITS);
}

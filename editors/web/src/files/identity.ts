// The identities of files and folders, which never depend on a name alone.

/** The visitor's first folder. Any other is `KIND:…`. */
export const OWN = "own";

export function randomId(): string {
  return crypto.getRandomValues(new BigUint64Array(1)).join("");
}

/** The same in every tab and every release, since stored work is found by it. It is FNV-1a. */
export function idOfContent(content: string): string {
  let hash = 0xcbf29ce484222325n;
  for (const byte of new TextEncoder().encode(content))
    hash = BigInt.asUintN(64, (hash ^ BigInt(byte)) * 0x100000001b3n);
  return hash.toString(16);
}

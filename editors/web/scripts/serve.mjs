// Serves `dist` on loopback.

import console from "node:console";
import * as path from "node:path";
import { context } from "esbuild";

const server = await context({});
const { port } = await server.serve({
  host: "127.0.0.1",
  servedir: path.join(import.meta.dirname, "..", "dist"),
});
console.log(`The playground is at http://127.0.0.1:${port}/`);
